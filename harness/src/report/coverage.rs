//! The summary that ends a campaign: what was covered, and what was not.

use super::words::{count, number};
use crate::campaign::summary::{Counts, Summary};
use crate::escape;
use crate::pattern::feature::Feature;

pub(crate) fn text(summary: &Summary) -> String {
    let mut lines = vec![format!(
        "{} and {} in {:.1} s (seed {}, {})",
        count(summary.patterns, "pattern"),
        count(summary.comparisons(), "comparison"),
        summary.seconds,
        summary.seed,
        count(summary.jobs as u64, "job"),
    )];
    let width = summary.engines.keys().map(|name| name.len().min(40)).fold(6, usize::max);
    let mut table = |name: &str, [a, b, c]: [String; 3]| {
        lines.push(format!("  {:<width$} {a:>13} {b:>12} {c:>10}", escape::line(name)));
    };
    table("engine", ["comparisons", "unsupported", "undecided"].map(str::to_owned));
    let [mut unsupported, mut undecided, mut weakened] = [(); 3].map(|()| Counts::new());
    for (name, engine) in &summary.engines {
        let totals = [&engine.operations, &engine.unsupported, &engine.undecided];
        table(name, totals.map(|counts| number(counts.values().sum())));
        for (all, own) in [
            (&mut unsupported, totals[1]),
            (&mut undecided, totals[2]),
            (&mut weakened, &engine.weakened),
        ] {
            own.iter().for_each(|(reason, n)| *all.entry(reason.clone()).or_default() += n);
        }
    }
    let searches = summary.searches_with_match + summary.searches_without_match;
    let share = 100 * summary.searches_with_match / searches.max(1);
    let rows = [
        ("searches", format!("{}, {share}% with a match", number(searches))),
        ("features", format!("{} of {}", summary.features.len(), Feature::ALL.len())),
        ("sources", commonest(&summary.sources, 6)),
        ("proofs", commonest(&summary.proofs, 7)),
        ("unsupported", commonest(&unsupported, 3)),
        ("compared in part", commonest(&weakened, 3)),
        ("undecided", commonest(&undecided, 3)),
    ];
    let filled = rows.into_iter().filter(|(_, text)| !text.is_empty());
    lines.extend(filled.map(|(label, text)| format!("  {label}: {text}")));
    for each in super::undecided::cases(summary).into_iter().take(3) {
        // One case can be undecided for several reasons.
        let line = format!("    as in: {}", each.commands[0]);
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    for (name, engine) in summary.engines.iter().filter(|(_, engine)| !engine.modes.is_empty()) {
        let modes = commonest(&engine.modes, usize::MAX);
        lines.push(format!("  comparisons in the modes of {}: {modes}", escape::line(name)));
    }
    lines.extend(super::reach::lines(summary).into_iter().map(|line| format!("  {line}")));
    if summary.not_shrunk > 0 {
        let repeats = count(summary.not_shrunk, "disagreement");
        lines.push(format!("  not shrunk: {repeats} like an earlier one, or like the baseline's"));
    }
    if summary.cut_off > 0 {
        lines.push(format!("  cut off when the time was up: {}", count(summary.cut_off, "case")));
    }
    lines.join("\n")
}

fn commonest(counts: &Counts, most: usize) -> String {
    let mut sorted: Vec<_> = counts.iter().collect();
    sorted.sort_by_key(|&(_, &count)| std::cmp::Reverse(count));
    let item =
        |(name, &count): (&String, &u64)| format!("{} ({})", escape::line(name), number(count));
    let mut items: Vec<_> = sorted.into_iter().take(most).map(item).collect();
    items.extend((counts.len() > most).then(|| format!("{} more", counts.len() - most)));
    items.join("; ")
}
