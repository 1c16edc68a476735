//! Why the oracle answers as it does: its derivatives step by step, and the automaton.

use rederive_oracle::search::{Match, Span};

use super::{code, table};
use crate::engine::Answer;
use crate::finding::Finding;
use crate::report::automaton::{DerivationStep, derivation, inline_svg};

/// One span that the two answers differ on.
struct Disputed {
    whose: &'static str,
    pattern: usize,
    span: Span,
}

pub(super) fn sections(finding: &Finding) -> String {
    let dialect = finding.own_dialect();
    let meaning = |index: usize| {
        let pattern = finding.case.patterns.get(index)?;
        Some((pattern, dialect.as_ref()?.expression(pattern, &finding.case.options).ok()?))
    };
    let disputed = disputed(finding);
    let steps = disputed.iter().filter_map(|&Disputed { whose, pattern, span }| {
        let (pattern, expr) = meaning(pattern)?;
        let steps = derivation(pattern, &expr, &finding.search().haystack, span)?;
        let verdict = if steps.last()?.accepts { "matches" } else { "cannot match" };
        let table = table("steps", &["read", "what remains", "may end"], steps.iter().map(row));
        Some(format!("<h3>{whose} {span:?}: the pattern {verdict} it</h3>\n{table}"))
    });
    let mut html: String = steps.collect();
    if !html.is_empty() {
        let usual = "Of the spans that the pattern matches, the leftmost wins, and then the one \
                     that the dialect prefers.";
        let rule = super::group::prose(finding.evidence.rule.as_deref().unwrap_or(usual));
        html = format!(
            "<details{}><summary>The oracle's derivation</summary>\n{html}\
             <p class=note>{rule}</p></details>\n",
            if finding.known.is_none() { " open" } else { "" }
        );
    }
    let pattern = meaning(disputed.first().map_or(0, |first| first.pattern));
    if let Some(svg) = pattern.and_then(|(pattern, expr)| inline_svg(pattern, &expr)) {
        html += &format!("<details><summary>The minimal automaton</summary>\n{svg}\n</details>\n");
    }
    html
}

fn row(step: &DerivationStep) -> String {
    let read = if step.read.is_empty() { "start".to_owned() } else { code(&step.read) };
    let accepts = if step.accepts { "yes" } else { "no" };
    format!("<td>{read}</td><td>{}</td><td>{accepts}</td>", code(&step.remains))
}

/// The first match that differs on each side. Where neither names a span, the whole search.
fn disputed(finding: &Finding) -> Vec<Disputed> {
    let (right, wrong): (&[Match], &[Match]) = match (&finding.expected, &finding.actual) {
        (Answer::Matches(right), Ok(Answer::Matches(wrong))) => (right, wrong),
        _ => (&finding.matches, &[]),
    };
    let same = right.iter().zip(wrong).take_while(|(right, wrong)| right == wrong).count();
    let sides = [("The oracle's span", right.get(same)), ("The engine's span", wrong.get(same))];
    let mut all: Vec<_> = sides
        .into_iter()
        .filter_map(|(whose, found)| {
            Some(Disputed { whose, pattern: found?.pattern, span: found?.span })
        })
        .collect();
    all.dedup_by_key(|each| (each.pattern, each.span));
    if all.is_empty() {
        all.push(Disputed { whose: "The whole search", pattern: 0, span: finding.search().bounds });
    }
    all
}
