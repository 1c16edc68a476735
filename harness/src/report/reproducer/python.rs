//! Python's `re`, and the module `regex` from PyPI.

use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::case::Operation;
use crate::engine::runner::offsets::Unit;
use crate::escape;

pub(super) const PYTHON: Language = Language {
    name: "python",
    file_name: "reproducer.py",
    comment: "#",
    unit: Unit::CodePoints,
    indent: "",
    haystack: "haystack",
    discard: "",
    terminator: "",
    literal: literal::fixed_width,
};

const SPANS: &str = r#"def spans(matches):
    return ", ".join(f"{m.start()}..{m.end()}" for m in matches if m)


"#;

const GROUPS: &str = r#"def groups(matches):
    def show(m):
        return " ".join(f"{i}:{a}..{b}" for i, (a, b) in enumerate(m.regs) if a >= 0)

    return ", ".join(show(m) for m in matches if m)


"#;

pub(super) fn check(plan: &Plan<'_>) -> String {
    let (goal, fails) = plan.criterion();
    format!(
        r#"def check(actual, {goal}):
    print(f"got {{actual!a}}, {goal} {{{goal}!a}}")
    if actual {fails} {goal}:
        sys.exit(1)


"#
    )
}

const PIECES: &str = r#"def pieces(text):
    gaps = (len(m[0]) for m in regex.finditer(text))
    shown, start = [], 0
    for piece in regex.split(text)[:: regex.groups + 1]:
        assert text[start : start + len(piece)] == piece
        shown.append(f"{start}..{start + len(piece)}")
        start += len(piece) + next(gaps, 0)
    return ", ".join(shown)


"#;

const FLAGS: [(&str, &str); 6] = [
    ("i", "re.I"),
    ("m", "re.M"),
    ("s", "re.S"),
    ("x", "re.X"),
    ("ascii", "re.ASCII"),
    ("version1", "re.VERSION1"),
];

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let (encode, decode) = if plan.has("bytes") {
        (r#".encode("latin-1")"#, r#".decode("latin-1")"#)
    } else {
        ("", "")
    };
    let body = plan.body(&PYTHON, |step, bounds| {
        let place = match bounds.start {
            start if plan.has("endpos") => {
                format!(r#"(haystack + "a\n"){encode}, {start}, {}"#, bounds.end)
            }
            0 => format!("haystack{encode}"),
            start => format!("haystack{encode}, {start}"),
        };
        let method = match () {
            () if plan.has("fullmatch") => "fullmatch",
            () if step.search.anchored => "match",
            () => "search",
        };
        let (first, show) = (format!("regex.{method}({place})"), step.show());
        Some(match step.operation {
            Operation::IsMatch => format!(r#""true" if {first} else "false""#),
            Operation::Replace => {
                let template = r#"(r"<\g<0>|\g<1>>" if regex.groups else r"<\g<0>|>")"#;
                format!("regex.sub({template}{encode}, haystack{encode}){decode}")
            }
            Operation::Split => format!("pieces(haystack{encode})"),
            _ if step.wants_all() => format!("{show}(regex.finditer({place}))"),
            _ if step.wants_matches() => format!("{show}([{first}])"),
            _ => return None,
        })
    })?;
    let check = check(plan);
    let helpers = [("spans", SPANS), ("groups", GROUPS), ("pieces", PIECES), ("check", &check)];
    let (helpers, pattern) = (needed(&helpers, &body), literal::fixed_width(plan.pattern()));
    let flags = plan.settings(&FLAGS).join(" | ");
    let comma = if flags.is_empty() { "" } else { ", " };
    let is_pypi = plan.family() == "python-regex";
    let imports =
        if is_pypi { "import sys\n\nimport regex as re" } else { "import re\nimport sys" };
    let code = format!(
        "{imports}\n\n\n{helpers}regex = re.compile({pattern}{encode}{comma}{flags})\n{body}"
    );
    if is_pypi && plan.place().is_none() {
        let release = escape::shell(&format!("regex=={}", plan.finding.version));
        let install = format!("python3 -m pip install --quiet --target site {release}");
        return Some(plan.program(
            &PYTHON,
            &[&install, "PYTHONPATH=site python3 reproducer.py"],
            &code,
        ));
    }
    Some(plan.program(&PYTHON, &[&format!("{} reproducer.py", plan.runtime("python3"))], &code))
}
