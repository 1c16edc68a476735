# The runner for Ruby's Regexp, which is Onigmo, on UTF-8.
require "rbconfig"

# Warnings about a pattern are advice.
$VERBOSE = nil

FLAGS = { "i" => Regexp::IGNORECASE, "m" => Regexp::MULTILINE, "x" => Regexp::EXTENDED, "-" => 0 }.freeze
# Only the pattern can choose these.
MODES = { "ascii" => "(?a)", "unicode" => "(?u)" }.freeze
LIMITS = /too big (number|backref number|compiled program)|too many (capture|multibyte)|limit over/

def unhex(field)
  [field[1..]].pack("H*").force_encoding(Encoding::UTF_8)
end

def spans(match, with_groups)
  (0...(with_groups ? match.size : 1)).flat_map { |i| match.offset(i).map { |at| at || -1 } }.join(",")
end

def compile(source, letters, options)
  @regex = nil
  return "unsupported the flags #{letters}" unless letters.chars.all? { |letter| FLAGS.key?(letter) }

  @regex = Regexp.new(MODES.fetch(options[/mode=(\w+)/, 1], "") + source, letters.chars.map(&FLAGS).reduce(:|))
  "ok"
end

def substitute(text, limit, template)
  return "unsupported a limit above 1" if limit > 1

  "ok x#{(limit == 1 ? text.sub(@regex, template) : text.gsub(@regex, template)).unpack1("H*")}"
rescue IndexError => e
  "refused #{e.message.b.tr("^ -~", "?")}"
end

def by_name(match, names)
  [0, *names.split(",").map { |name| unhex(name) }].flat_map { |it| match.offset(it).map { |at| at || -1 } }.join(",")
end

def ask(operation, text, start, more)
  return "refused" unless @regex

  with_groups = operation.start_with?("captures")
  found = []
  moves_start = operation.match?(/_all|replace|substitute/) && @regex.source.include?("\\G") &&
                text.to_enum(:scan, @regex).any? { $&.empty? && $~.end(0) < text.size }
  return "unsupported \\G after an empty match, which moves it" if moves_start

  case operation
  when "substitute" then return substitute(text, more[0].to_i, unhex(more[1]))
  when "named_groups" then @regex.match(text) { |match| found << by_name(match, more[0]) }
  when "is_match" then found << @regex.match?(text, start)
  when "replace" then found << "x#{text.gsub(@regex) { "<#{$&}|#{$1}>" }.unpack1("H*")}"
  when "find", "captures" then @regex.match(text, start) { |match| found << spans(match, with_groups) }
  else text.scan(@regex) { found << spans($~, with_groups) }
  end
  ["ok", *found].join(" ")
end

def answer(request, *fields)
  request == "compile" ? compile(unhex(fields[0]), *fields[1, 2]) : ask(request, unhex(fields[0]), fields[1].to_i, fields[4..])
rescue StandardError, NoMemoryError, SystemStackError => e
  # What follows the reason is a copy of the pattern.
  reason = e.message.b.split(": /").first.tr("^ -~", "?")
  return "stalled #{reason}" if e.is_a?(NoMemoryError) || reason.include?("failed to allocate memory")
  # Other errors have such words too: a span that runs backwards gives an ArgumentError.
  return "gave-up #{reason}" if e.is_a?(SystemStackError) || (e.is_a?(RegexpError) && reason.match?(LIMITS))

  is_refusal = request == "compile" && e.is_a?(RegexpError) && !reason.end_with?("(bug)")
  "#{is_refusal ? "refused" : "crashed"} #{reason}"
end

puts "rederive-runner 1", "version #{RUBY_VERSION}", "dialect ruby #{RUBY_VERSION}"
puts "unicode #{RbConfig::CONFIG["UNICODE_VERSION"]}", "offsets code-points", "syntax full"
puts "operations find is_match captures find_all captures_all replace substitute named_groups"
puts "any-text", "constructs grapheme-cluster"
puts "late-start find is_match captures", "modes #{MODES.keys.join(" ")}", "ready"
$stdout.flush
$stdin.each_line do |line|
  fields = line.split
  puts fields == ["end"] ? "end" : answer(*fields)
  $stdout.flush if fields == ["end"]
end
