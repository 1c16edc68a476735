//! Ruby's `Regexp`.

use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::case::Operation;
use crate::engine::runner::offsets::Unit;

const RUBY: Language = Language {
    name: "ruby",
    file_name: "reproducer.rb",
    comment: "#",
    unit: Unit::CodePoints,
    indent: "",
    haystack: "haystack",
    discard: "",
    terminator: "",
    literal: literal::ruby,
};

const SPANS: &str = r#"def spans(matches)
  matches.compact.map { |m| m.offset(0).join("..") }.join(", ")
end

"#;

const GROUPS: &str = r##"def groups(matches)
  show = ->(m) { (0...m.size).select { |i| m[i] }.map { |i| "#{i}:#{m.offset(i).join("..")}" } }
  matches.compact.map { |m| show.call(m).join(" ") }.join(", ")
end

"##;

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let body = plan.body(&RUBY, |step, bounds| {
        let (start, show) = (bounds.start, step.show());
        Some(match step.operation {
            Operation::IsMatch => format!("regex.match?(haystack, {start}).to_s"),
            Operation::Replace => r##"haystack.gsub(regex) { "<#{$&}|#{$1}>" }"##.to_owned(),
            _ if step.wants_all() && start > 0 => return None,
            _ if step.wants_all() => format!("{show}(haystack.to_enum(:scan, regex).map {{ $~ }})"),
            _ if step.wants_matches() => format!("{show}([regex.match(haystack, {start})])"),
            _ => return None,
        })
    })?;
    let helpers = needed(&[("spans", SPANS), ("groups", GROUPS)], &body);
    let names =
        [("i", "Regexp::IGNORECASE"), ("m", "Regexp::MULTILINE"), ("x", "Regexp::EXTENDED")];
    let mode = plan.settings(&[("ascii", "(?a)"), ("unicode", "(?u)")]).concat();
    let (pattern, flags) = (
        literal::ruby(&[mode.as_bytes(), plan.pattern()].concat()),
        plan.settings(&names).join(" | "),
    );
    let comma = if flags.is_empty() { "" } else { ", " };
    let (goal, fails) = plan.criterion();
    let code = format!(
        r#"{helpers}def check(actual, {goal})
  puts "got #{{actual.dump}}, {goal} #{{{goal}.dump}}"
  exit 1 if actual {fails} {goal}
end

regex = Regexp.new({pattern}{comma}{flags})
{body}"#
    );
    Some(plan.program(&RUBY, &[&format!("{} reproducer.rb", plan.runtime("ruby"))], &code))
}
