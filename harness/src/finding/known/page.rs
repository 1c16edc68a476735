//! Writes `docs/bugs.md` from the known lists.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::Entry;
use super::affects::family;
use crate::dialect::Dialect;
use crate::escape;
use crate::finding::Finding;
use crate::report::words;

/// The part of the page between these is generated.
pub(super) const MARKS: [&str; 2] = [
    "<!-- Generated from harness/engines: start -->\n",
    "<!-- Generated from harness/engines: end -->\n",
];

/// Starts the one line of an entry that needs its engine, and so differs between machines.
pub(super) const ANSWERS: &str = "  Asked ";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Present,
    Fixed,
    Debatable,
}

impl State {
    fn of(entry: &Entry) -> State {
        match entry.debatable {
            Some(_) => State::Debatable,
            None if entry.affects(
                entry.engine(),
                "9999.0.0 (regex-automata 9999.0.0, regex-syntax 9999.0.0)",
            ) =>
            {
                State::Present
            }
            None => State::Fixed,
        }
    }
}

/// `regex-automata/dense@0.4.13` is listed under `regex-automata`, and the JIT under `pcre2`.
fn heading(entry: &Entry) -> &str {
    let name = family(entry.engine());
    name.split('/').next().unwrap_or(name).trim_end_matches("-jit")
}

/// `answers` has the line of [`answers`] for each id that it knows.
pub(super) fn generated(entries: &[Entry], answers: &BTreeMap<String, String>) -> String {
    let engines: BTreeSet<_> = entries.iter().map(heading).collect();
    let of = |engine: Option<&str>, state| {
        let is_wanted = |entry: &&Entry| {
            engine.is_none_or(|it| heading(entry) == it) && State::of(entry) == state
        };
        entries.iter().filter(is_wanted).collect::<Vec<_>>()
    };
    let states = [State::Present, State::Fixed, State::Debatable];
    let counts = |engine| {
        let once = |state| of(engine, state).into_iter().filter(|it| it.same_as.is_none());
        let reported = states.into_iter().flat_map(once).filter(|it| it.upstream.is_some());
        let [present, fixed, debatable] = states.map(|state| once(state).count());
        format!("{present} | {fixed} | {debatable} | {}", reported.count())
    };
    let mut page =
        "\n| engine | still present | fixed upstream | debatable | of all these, with a report |\n\
                    | --- | --- | --- | --- | --- |\n"
            .to_owned();
    for &engine in &engines {
        let _ = writeln!(page, "| [{engine}](#{engine}) | {} |", counts(Some(engine)));
    }
    let _ = writeln!(page, "| all | {} |", counts(None));
    for &engine in &engines {
        let _ = writeln!(page, "\n## {engine}");
        for (state, title) in
            states.into_iter().zip(["Still present", "Fixed in a later release", "Debatable"])
        {
            let entries = of(Some(engine), state);
            page.extend((!entries.is_empty()).then(|| format!("\n### {title}\n")));
            page.extend(entries.iter().map(|entry| item(entry, answers.get(&entry.id))));
        }
    }
    page + "\n"
}

fn item(entry: &Entry, answers: Option<&String>) -> String {
    let mut text = format!("\n- **{}**: {}\\\n", entry.id, case(entry));
    text.extend(answers.map(|line| format!("{line}\n")));
    let _ = writeln!(text, "  {}\\", prose(&entry.reason));
    text.extend(entry.debatable.iter().map(|why| format!("  Debatable: {}\\\n", prose(why))));
    text.extend(
        entry.same_as.iter().map(|id| format!("  The same bug as `{id}`, and counted there.\\\n")),
    );
    let _ = write!(text, "  Wrong in {} {}", family(entry.engine()), entry.seen.wrong.join(", "));
    text.extend(
        (!entry.seen.right.is_empty())
            .then(|| format!("; right in {}", entry.seen.right.join(", "))),
    );
    text.extend(entry.upstream.iter().map(|link| format!(". [Report]({link})")));
    text + ".\n"
}

/// The example as its engine is sent it.
fn case(entry: &Entry) -> String {
    let case = &entry.examples[0].case().unwrap().unwrap();
    let dialect =
        Dialect::named(heading(entry)).unwrap_or_else(Dialect::rust).with_every_construct();
    let dialect = dialect.in_modes(&case.modes).unwrap_or(dialect);
    let spelled = case.patterns.iter().map(|pattern| {
        dialect
            .spelling(pattern, &case.options)
            .unwrap_or_else(|_| (pattern.text().to_owned(), String::new()))
    });
    let (patterns, flags): (Vec<_>, BTreeSet<_>) =
        spelled.map(|(text, flags)| (code(&escape::line(&text)), flags)).unzip();
    let haystacks: Vec<_> =
        case.searches.iter().map(|each| code(&escape::haystack(&each.haystack))).collect();
    let mut parts = vec![format!("{} on {}", patterns.join(" and "), haystacks.join(", then "))];
    parts.extend(
        flags.iter().filter(|flags| !flags.is_empty()).map(|flags| format!("flags `{flags}`")),
    );
    let is_spelled =
        |flag: &String| flag == "--ignore-case" && flags.iter().any(|it| it.contains('i'));
    parts.extend(
        words::settings(case).iter().filter(|flag| !is_spelled(flag)).map(|flag| code(flag)),
    );
    parts.join(", ")
}

/// What the engine should have answered to the example, and what it did.
pub(super) fn answers(finding: &Finding) -> String {
    let is_set = finding.case.patterns.len() != 1;
    let (right, wrong) =
        (words::answer(&finding.expected, is_set), words::reply(&finding.actual, is_set));
    format!(
        "{ANSWERS}`{}`, it gives {}, where the right answer is {}.\\",
        finding.operation.name(),
        code(&wrong),
        code(&right)
    )
}

fn code(text: &str) -> String {
    const MOST: usize = 120;
    match text.chars().count() {
        0 => "the empty text".to_owned(),
        length @ MOST.. => format!(
            "{} ({length} characters in all)",
            code(&text.chars().take(MOST / 2).collect::<String>())
        ),
        _ if text.contains('`') => format!("`` {text} ``"),
        _ => format!("`{text}`"),
    }
}

/// Outside its code spans, a `<` must not open a tag.
fn prose(text: &str) -> String {
    let parts = text.split('`').enumerate();
    let parts = parts.map(
        |(index, part)| if index % 2 == 0 { part.replace('<', "&lt;") } else { part.to_owned() },
    );
    parts.collect::<Vec<_>>().join("`")
}
