//! The linked-in engines, whose programs call them as their adapters do.

mod automata;
mod regex;
mod syntax;

use rederive_oracle::search::Span;

use super::plan::{Heading, Plan, Step};
use super::{Reproducer, literal};
use crate::engine::runner::offsets::{Ruler, Unit};

const FILE_NAME: &str = "reproducer.rs";

const LIST: &str = r#"
fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
"#;

const SPAN: &str = r#"
fn span(start: usize, end: usize) -> String {
    format!("{start}..{end}")
}
"#;

const GROUPS: &str = r#"
fn groups(all: impl Iterator<Item = Option<String>>) -> String {
    let numbered = all.enumerate().filter_map(|(i, group)| Some(format!("{i}:{}", group?)));
    numbered.collect::<Vec<_>>().join(" ")
}
"#;

const PIECE: &str = r#"
fn piece(haystack: &[u8], piece: &[u8]) -> String {
    let start = (piece.as_ptr() as usize).wrapping_sub(haystack.as_ptr() as usize);
    let start = start.min(haystack.len());
    span(start, start + piece.len())
}
"#;

const WATCHDOG: &str = r#"    std::thread::spawn(|| {
        std::thread::sleep(std::time::Duration::from_secs(2));
        println!("no answer after 2 seconds");
        std::process::exit(1);
    });
"#;

/// What a writer makes.
struct Code {
    /// `use` lines, and functions of the writer's own.
    items: String,
    main: String,
}

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let (name, is_release) = (plan.finding.engine.split('@').next()?, plan.release().is_some());
    let (krate, part) = name.split_once('/').unwrap_or((name, ""));
    let Code { items, main } = match krate {
        "regex" => regex::write(plan, is_release),
        "regex-automata" => automata::write(plan, part, is_release),
        "regex-syntax" => syntax::write(plan),
        _ => None,
    }?;
    let (goal, fails) = plan.criterion();
    let check = format!(
        r#"
fn check(actual: impl AsRef<[u8]>, {goal}: impl AsRef<[u8]>) {{
    let (actual, {goal}) = (actual.as_ref(), {goal}.as_ref());
    println!("got \"{{}}\", {goal} \"{{}}\"", actual.escape_ascii(), {goal}.escape_ascii());
    if actual {fails} {goal} {{
        std::process::exit(1);
    }}
}}
"#
    );
    let helpers =
        [("list", LIST), ("span", SPAN), ("groups", GROUPS), ("piece", PIECE), ("check", &check)];
    let watchdog = when(plan.finding.is_hang(), WATCHDOG);
    let code = format!("#![allow(unused)]\n\n{items}\nfn main() {{\n{watchdog}{main}}}\n");
    let commands = commands(plan, krate, items.contains("regex_automata"));
    let heading = Heading::of(plan.finding).text("//", Unit::Bytes, FILE_NAME, &commands);
    Some(Reproducer::named(FILE_NAME, format!("{heading}\n{code}{}", needed(&helpers, &code))))
}

fn commands(plan: &Plan<'_>, krate: &str, uses_automata: bool) -> Vec<String> {
    // The linked-in `regex` shares its `regex-automata` with the adapter for full DFAs.
    let is_linked = krate == "regex" && plan.release().is_none();
    let mut commands = plan.cargo_commands(krate, if is_linked { &["perf-dfa-full"] } else { &[] });
    let companion = match krate {
        "regex" if uses_automata => {
            Some(plan.cargo_source(krate, "regex-automata") + " --no-default-features")
        }
        "regex-syntax" => Some("regex-automata@0.4".to_owned()),
        _ => None,
    };
    commands.splice(2..2, companion.map(|source| format!("cargo add {source}")));
    commands.push("cargo run --release".to_owned());
    commands
}

/// The statements that ask each step. `ask` gives an expression for the answer as text.
fn body(plan: &Plan<'_>, mut ask: impl FnMut(&Step<'_>, Span) -> Option<String>) -> Option<String> {
    let literal =
        if plan.finding.case.options.utf8 { literal::braced } else { literal::rust_bytes };
    let (mut body, mut current) = (String::new(), None);
    for (index, step) in plan.steps.iter().enumerate() {
        let haystack = &step.search.haystack;
        let Some(question) = ask(step, step.search.bounds) else {
            // The checker leaves out what an engine cannot be asked, and so does the program.
            (step.answer.is_none() && index + 1 < plan.steps.len()).then_some(())?;
            continue;
        };
        if current.replace(haystack) != Some(haystack) {
            body += &format!("    let haystack = {};\n", literal(haystack));
        }
        body += &match &step.answer {
            Some(answer) => {
                let text = plan.text(answer, step, &Ruler::new(Unit::Bytes, haystack));
                format!("    check({question}, {});\n", literal(&text))
            }
            None => format!("    let _ = {question};\n"),
        };
    }
    Some(body)
}

fn pattern(plan: &Plan<'_>) -> String {
    literal::braced(plan.pattern())
}

fn patterns(plan: &Plan<'_>) -> String {
    let each = plan.finding.spelled.iter().map(|pattern| literal::braced(pattern.as_bytes()));
    format!("[{}]", each.collect::<Vec<_>>().join(", "))
}

/// `text` if `condition` holds.
fn when(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

/// Those of the `definitions` whose name `code` mentions, or a later definition that is kept does.
fn needed(definitions: &[(&str, &str)], code: &str) -> String {
    let mut kept = String::new();
    for (name, definition) in definitions.iter().rev() {
        let is_in = |text: &str| {
            let is_word = |letter: char| letter.is_ascii_alphanumeric() || "_.".contains(letter);
            text.match_indices(name).any(|(at, _)| {
                let after = &text[at + name.len()..];
                !text[..at].ends_with(is_word) && !after.starts_with(|c| c != '.' && is_word(c))
            })
        };
        if is_in(code) || is_in(&kept) {
            kept.insert_str(0, definition);
        }
    }
    kept
}
