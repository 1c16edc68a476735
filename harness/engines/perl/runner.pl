# The runner for Perl, with the modifier /u unless a mode names another.
use strict;
use warnings;
use Config;
use IO::Handle;

my ($regex, $upgrade, %compilers);

# Past this limit Perl warns and goes on to a wrong answer. Its other warnings are advice.
$SIG{__WARN__} = sub { die $_[0] if $_[0] =~ /^Complex regular subexpression recursion limit/ };

sub unhex {
    my $text = pack 'H*', substr $_[0], 1;
    utf8::decode($text);
    return $text;
}

sub compile {
    my ($source, $flags, $options, $knobs) = @_;
    undef $regex;
    return "unsupported the flag $1" if $flags =~ /([^imsxn-])/;
    $flags =~ tr/-//d;
    $flags .= $options =~ /mode=(aa?)\b/ ? $1 : 'u';
    # Under /u, how a string is stored must not change the answer.
    $upgrade = $knobs =~ /upgrade-haystack/;
    utf8::upgrade($source) if $knobs =~ /upgrade-pattern/;
    $regex = ($compilers{$flags} //= eval "sub { qr/\$_[0]/$flags }")->($source);
    return 'ok';
}

# A template is Perl code, so only one of groups and plain text is run.
my $VARIABLE = qr/\$[1-9]\d{0,2}(?!\w)|\\[1-9](?!\w)|\$[&`'](?![\w\x{e9}])|\$\+\{[A-Za-z]\w*\}/a;
my $TEMPLATE = qr/\A(?:$VARIABLE(?![\[{]|->)|\\\\|[\w <>|{}\x{e9}-])*\z/a;

sub substitute {
    my ($text, $limit, $template) = @_;
    return 'unsupported a limit above 1' if $limit > 1;
    return 'unsupported a template with more than groups and plain text' if $template !~ $TEMPLATE;
    utf8::upgrade($template);
    my $all = $limit ? '' : 'g';
    eval "no warnings; \$text =~ s/\$regex/$template/$all; 1" or die $@;
    utf8::encode($text);
    return 'ok x' . unpack 'H*', $text;
}

sub ask {
    my ($operation, $text, $start, $limit, $template) = @_;
    return 'refused' unless defined $regex;
    utf8::upgrade($text) if $upgrade;
    return substitute($text, $limit, unhex($template)) if $operation eq 'substitute';
    if ($operation eq 'replace') {
        $text =~ s/$regex/'<' . $& . '|' . ($1 \/\/ '') . '>'/ge;
        utf8::encode($text);
        return 'ok x' . unpack 'H*', $text;
    }
    pos($text) = $start;
    if ($operation eq 'is_match') {
        return ($start == 0 ? $text =~ $regex : $text =~ /$regex/g) ? 'ok true' : 'ok false';
    }
    my ($all, $with_groups) = (index($operation, '_all') >= 0, index($operation, 'captures') == 0);
    my $reply = 'ok';
    while ($text =~ /$regex/g) {
        my $last = $with_groups ? $#+ : 0;
        $reply .= ' ' . join ',', map { defined $-[$_] ? ($-[$_], $+[$_]) : (-1, -1) } 0 .. $last;
        last unless $all;
    }
    return $reply;
}

sub failure {
    my ($status, $error) = @_;
    # What follows the reason is a copy of the pattern, or a place in this file.
    $error =~ s/(?: in regex| at (?:\(eval \d+\)|\S+) line \d).*//s;
    $error =~ s/[^ -~]/?/g;
    $status = 'gave-up' if $error =~ /recursion limit|Infinite recursion|exceeded limit|bigger than|Too many nested|Regexp out of space/;
    $status = 'crashed' if $error =~ /^panic|^Internal (?:error|disaster|urp)|^corrupted regexp|^regexp memory corruption/;
    return "$status $error";
}

binmode $_ for *STDIN, *STDOUT;
my $version = sprintf '%vd', $^V;
print "rederive-runner 1\nversion $version\ndialect perl $version\noffsets code-points\n";
if (open my $file, '<', "$Config{privlibexp}/unicore/version") {
    print 'unicode ', <$file> =~ /([\d.]+)/, "\n";
}
print "operations find is_match captures find_all captures_all replace substitute\n";
print "late-start find is_match captures find_all captures_all\n";
print "any-text\nconstructs verb grapheme-cluster script-run\n";
print "knobs upgrade-haystack upgrade-pattern\nmodes a aa\nsyntax full\nready\n";
STDOUT->flush;
while (my $line = <STDIN>) {
    my ($request, @fields) = split ' ', $line;
    if ($request eq 'end') {
        print "end\n";
        STDOUT->flush;
    } elsif ($request eq 'compile') {
        print eval { compile(unhex($fields[0]), @fields[1 .. 3]) } // failure('refused', $@), "\n";
    } else {
        print eval { ask($request, unhex($fields[0]), @fields[1, 4, 5]) } // failure('crashed', $@), "\n";
    }
}
