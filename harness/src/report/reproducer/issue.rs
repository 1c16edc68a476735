//! A finding as a report for the engine's maintainers, in Markdown.

use super::Reproducer;
use crate::check::Symptom;
use crate::escape;
use crate::finding::Finding;
use crate::report::markdown::{fenced_as, text};
use crate::report::terminal::row;

/// Rows that mean nothing to a reader who does not have rederive.
const OWN_ROWS: [&str; 3] = ["reproduce", "flaky", "looks like"];

/// The title is the first line.
pub(crate) fn issue(finding: &Finding, reproducer: &Reproducer) -> String {
    let family = finding.engine.split('@').next().unwrap_or_default();
    let engine = if finding.engine.starts_with("exec:") { "The engine" } else { family };
    let patterns = finding.spelled.join("  ");
    let symptom = finding.symptom.name().replace('-', " ");

    let mut rows = vec![("version", escape::line(&finding.version))];
    rows.extend(finding.rows(None).into_iter().filter(|(label, _)| !OWN_ROWS.contains(label)));
    // The engine's own spelling is the pattern, to its maintainers.
    if rows.iter().any(|(label, _)| *label == "spelled") {
        rows.retain(|(label, _)| *label != "pattern");
    }
    let line = |(label, text): &(&str, String)| match *label {
        "spelled" => row("pattern", text),
        label => row(label, text),
    };
    let mut parts = vec![
        format!("# {}: {symptom} for {}", text(engine), text(&patterns)),
        fenced_as("text", &rows.iter().map(line).collect::<Vec<_>>().join("\n")),
        format!(
            "The operation is `{}`. Offsets above count UTF-8 bytes. {}",
            finding.operation.name(),
            rule(finding.symptom)
        ),
    ];
    parts.extend(finding.flaky.then(|| "The engine did not give this answer every time.".into()));
    parts.extend(finding.known.iter().map(|id| {
        format!("rederive already lists this as {}, so it may have been reported.", text(id))
    }));
    parts.extend([
        "## To reproduce".to_owned(),
        fenced_as(reproducer.language, reproducer.source.trim_end()),
        format!(
            "Found by rederive {}, which computes the expected answer by the rules of its {} dialect.",
            env!("CARGO_PKG_VERSION"),
            text(&finding.dialect)
        ),
    ]);
    parts.join("\n\n")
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
        Symptom::GaveUp => "An earlier build answers this.",
        _ => "A valid pattern must get an answer, or an error that names a limit.",
    }
}
