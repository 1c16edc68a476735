//! How much of the finite work a campaign has done, in words.

use super::words::{count, number};
use crate::campaign::checklist::Checklist;
use crate::campaign::reach::Exhaustive;
use crate::campaign::summary::Summary;
use crate::escape;
use crate::generate::LETTERS;

/// Rounded down, so that 100% means all.
fn share(name: &str, list: &Checklist) -> String {
    format!("{name} {}% of {}", 100 * list.done() / list.of.max(1), number(list.of))
}

pub(crate) fn lines(summary: &Summary) -> Vec<String> {
    let (reach, mut lines) = (&summary.reach, Vec::new());
    for (dialect, lists) in &reach.covered {
        let place = match reach.covered.len() {
            1 => String::new(),
            _ => format!(" in {}", escape::line(dialect)),
        };
        let (met, swept): (Vec<_>, Vec<_>) =
            lists.iter().partition(|(name, _)| ["pairs", "triples"].contains(&name.as_str()));
        for (label, lists) in [("sweeps", swept), ("interactions", met)] {
            let shares: Vec<_> = lists.iter().map(|it| share(&escape::line(it.0), it.1)).collect();
            lines.push(format!("{label}{place}: {}", shares.join("; ")));
        }
    }
    if reach.letters_left_out > 0 {
        let letters = count(reach.letters_left_out, "character");
        lines.push(format!("left out of sweeps: {letters} on which the dialect fixes no answer"));
    }
    if reach.huge_left_out > 0 {
        let cases = count(reach.huge_left_out, "case");
        lines.push(format!("left out to save memory: {cases} with very many states and groups"));
    }
    if reach.steered_round > 0 {
        lines.push(format!("steered round a frequent bug: {}", count(reach.steered_round, "case")));
    }
    lines
}

/// For each engine of an exhaustive run, a sentence that says no more than was compared.
pub(crate) fn claims(summary: &Summary) -> Vec<String> {
    let claim = |(name, run): (&String, &Exhaustive)| {
        let engine = summary.engines.get(name)?;
        let operations: Vec<_> = engine.operations.keys().map(String::as_str).collect();
        Some(escape::line(&claim(&format!("{name} {}", engine.version), &operations, run)))
    };
    summary.reach.exhaustive.iter().filter_map(claim).collect()
}

fn claim(engine: &str, operations: &[&str], run: &Exhaustive) -> String {
    let all = run.right + run.partly + run.wrong + run.unsupported + run.undecided;
    let (done, batches) = (run.batches.done(), run.batches.of);
    let which = match done == batches {
        true if run.right == all => format!("all {}", count(all, "pattern")),
        true => format!("{} of the {}", number(run.right), count(all, "pattern")),
        false => count(run.right, "pattern"),
    };
    let letters = LETTERS.map(|letter| escape::haystack(letter.to_string().as_bytes())).join(" ");
    let asked = if operations.is_empty() { "no operation".into() } else { operations.join(", ") };
    let mut text = format!(
        "{engine} agrees with the oracle on {which} of at most {} made from {}, up to swapping a \
         and b, on all {} of at most {} from {letters}, in {asked}.",
        count(run.nodes.into(), "node"),
        run.parts.join(" "),
        count(run.haystacks, "haystack"),
        count(run.length.into(), "character"),
    );
    for (patterns, verdict) in [
        (run.wrong, "It is wrong on"),
        (run.partly, "It is right as far as it could be asked on"),
        (run.unsupported, "It could not be asked about"),
        (run.undecided, "A limit was reached on"),
    ] {
        if patterns > 0 {
            text += &format!(" {verdict} {}.", count(patterns, "other pattern"));
        }
    }
    if done < batches {
        text += &format!(" Incomplete: {} of {} batches ran.", number(done), number(batches));
    }
    text
}
