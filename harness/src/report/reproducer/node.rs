//! `RegExp` in Node and in Bun.

use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::case::Operation;
use crate::engine::runner::offsets::Unit;

const JAVASCRIPT: Language = Language {
    name: "javascript",
    file_name: "reproducer.js",
    comment: "//",
    unit: Unit::Utf16,
    indent: "",
    haystack: "haystack",
    discard: "",
    terminator: ";",
    literal: literal::braced,
};

const SPANS: &str = r#"const spans = (matches) =>
  matches.filter(Boolean).map((m) => `${m.index}..${m.index + m[0].length}`).join(", ");
"#;

const GROUPS: &str = r#"const group = (span, i) => (span ? [`${i}:${span[0]}..${span[1]}`] : []);
const groups = (matches) =>
  matches.filter(Boolean).map((m) => m.indices.flatMap(group).join(" ")).join(", ");
"#;

const MARK: &str =
    "const mark = (all, first) => `<${all}|${typeof first === \"string\" ? first : \"\"}>`;\n";

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let body = plan.body(&JAVASCRIPT, |step, bounds| {
        let name = if step.search.anchored { "sticky" } else { "regex" };
        let (regex, show) = (format!("from({name}, {})", bounds.start), step.show());
        Some(match step.operation {
            Operation::IsMatch => format!("String({regex}.test(haystack))"),
            Operation::Replace => format!("haystack.replace({regex}, mark)"),
            _ if step.wants_all() => format!("{show}([...haystack.matchAll({regex})])"),
            _ if step.wants_matches() => format!("{show}([{regex}.exec(haystack)])"),
            _ => return None,
        })
    })?;
    let (pattern, flags) = (literal::braced(plan.pattern()), plan.javascript_flags());
    let compile =
        |name, mode| format!("const {name} = new RegExp({pattern}, \"d{flags}{mode}\");\n");
    let regexes =
        needed(&[("regex", &compile("regex", "g")), ("sticky", &compile("sticky", "gy"))], &body);
    let helpers = needed(&[("spans", SPANS), ("groups", GROUPS), ("mark", MARK)], &body);
    let (goal, fails) = plan.criterion();
    let body: String = body.lines().map(|line| format!("  {line}\n")).collect();
    let code = format!(
        r#"{helpers}const from = (regex, lastIndex) => Object.assign(regex, {{ lastIndex }});

function check(actual, {goal}) {{
  said.push(`got ${{JSON.stringify(actual)}}, {goal} ${{JSON.stringify({goal})}}`);
  if (actual {fails}= {goal}) process.exit(1);
}}

{regexes}let haystack, said;
process.on("exit", () => console.log(said.join("\n")));
// The engine interprets a regex at first, and compiles it once it has been used.
for (let round = 0; round < 2; round++) {{
  said = [];
{body}}}
"#
    );
    Some(plan.program(
        &JAVASCRIPT,
        &[&format!("{} reproducer.js", plan.runtime(plan.family()))],
        &code,
    ))
}
