//! The facts of a finding in Markdown, for a person who writes a report of it.

use super::Reproducer;
use crate::check::Symptom;
use crate::escape;
use crate::finding::Finding;
use crate::report::markdown::{fenced_as, text};
use crate::report::terminal::row;

/// The rows that mean something to a reader who does not have rederive.
const FACTS: [&str; 8] =
    ["pattern", "after", "haystack", "characters", "settings", "asked for", "expected", "actual"];

/// The title is the first line.
pub(crate) fn issue(finding: &Finding, reproducer: &Reproducer) -> String {
    let family = finding.engine.split('@').next().unwrap_or_default();
    let engine = if finding.engine.starts_with("exec:") { "The engine" } else { family };
    let patterns = finding.spelled.join("  ");
    let symptom = finding.symptom.name().replace('-', " ");

    let mut rows = vec![("version", escape::line(&finding.version))];
    rows.extend(finding.rows(None).into_iter().filter(|(label, _)| FACTS.contains(label)));
    rows.push(("offsets", "in UTF-8 bytes".to_owned()));
    rows.push((
        "rule",
        escape::line(finding.evidence.rule.as_deref().unwrap_or(rule(finding.symptom))),
    ));
    rows.extend(finding.flaky.then(|| ("repeats", "not every time".to_owned())));
    let rows: Vec<_> = rows.iter().map(|(label, text)| row(label, text)).collect();
    [
        format!("# {}: {symptom} for {}", text(engine), text(&patterns)),
        fenced_as("text", &rows.join("\n")),
        fenced_as(&reproducer.language, reproducer.source.trim_end()),
    ]
    .join("\n\n")
}

/// What an answer with this symptom breaks.
fn rule(symptom: Symptom) -> &'static str {
    match symptom {
        Symptom::MissedMatch => {
            "The pattern matches at the expected place, so a search must report it."
        }
        Symptom::FalseMatch => {
            "No way through the pattern gives the reported match in this search."
        }
        Symptom::WrongStart => "A search must report the match that starts leftmost.",
        Symptom::WrongEnd => {
            "Of the matches from one start, a search must report the preferred one."
        }
        Symptom::WrongPattern => "A match belongs to the first pattern that gives it.",
        Symptom::WrongGroup => "A group must hold what it matched on the way that gave the match.",
        Symptom::WrongOutput => "The result must follow from the matches in turn.",
        Symptom::Refusal => "The pattern is valid in the engine's syntax.",
        Symptom::Acceptance => "The engine's documentation calls this an error.",
        Symptom::GaveUp => "An earlier build answers this.",
        _ => "A valid pattern must get an answer, or an error that names a limit.",
    }
}
