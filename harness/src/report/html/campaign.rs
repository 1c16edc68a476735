//! What the runs covered, and what they skipped.

use super::{code, table};
use crate::campaign::Summary;
use crate::campaign::summary::Counts;
use crate::pattern::feature::Feature;
use crate::report::markup::{block, line};
use crate::report::merged::Merged;
use crate::report::words::{count, number};

pub(super) fn section(merged: &Merged) -> String {
    if merged.runs.is_empty() {
        return String::new();
    }
    let total = &merged.total;
    let searches = total.searches_with_match.saturating_add(total.searches_without_match);
    let share = 100.0 * total.searches_with_match as f64 / searches.max(1) as f64;
    let mut operations = Counts::new();
    for (name, &count) in total.engines.values().flat_map(|engine| &engine.operations) {
        *operations.entry(name.clone()).or_default() += count;
    }
    let unused = Feature::ALL.iter().map(|feature| (feature.name().to_owned(), 0));
    let features: Counts = unused.chain(total.features.clone()).collect();
    let charts = [
        bars("feature", "patterns", &features),
        [
            bars("operation", "comparisons", &operations),
            bars("source", "patterns", &total.sources),
            bars("proof", "patterns", &total.proofs),
        ]
        .concat(),
    ];
    format!(
        "<h2>Covered</h2>\n{}<p>{} searches, {share:.0}% of them with a match.</p>\n\
         <div class=columns><div>{}</div></div>\n<h2>Skipped</h2>\n{}<h2>Runs</h2>\n{}",
        engines(total),
        number(searches),
        charts.join("</div><div>"),
        skipped(total),
        runs(merged),
    )
}

fn figure(count: u64) -> String {
    format!("<td class=number>{}</td>", number(count))
}

fn engines(total: &Summary) -> String {
    let rows = total.engines.iter().map(|(name, engine)| {
        let [name, version, dialect] = [name, &engine.version, &engine.dialect].map(|it| line(it));
        let totals = [&engine.operations, &engine.unsupported, &engine.undecided];
        let totals = totals.map(|counts| figure(counts.values().sum())).concat();
        format!("<th scope=row>{name}</th><td>{version}</td><td>{dialect}</td>{totals}")
    });
    let headings = ["engine", "version", "dialect", "comparisons", "unsupported", "undecided"];
    table("engines", &headings, rows)
}

fn bars(what: &str, unit: &str, counts: &Counts) -> String {
    let mut sorted: Vec<_> = counts.iter().collect();
    sorted.sort_by_key(|&(_, &count)| std::cmp::Reverse(count));
    let Some(most) = sorted.first().map(|&(_, &most)| most.max(1)) else { return String::new() };
    let rows = sorted.into_iter().map(|(name, &count)| {
        let width = 100.0 * count as f64 / most as f64;
        let bar = format!("<td class=bar><div style=\"width:{width:.1}%\"></div></td>");
        format!("<th scope=row>{}</th>{}{bar}", line(name), figure(count))
    });
    table("bars", &[what, unit, ""], rows)
}

fn skipped(total: &Summary) -> String {
    let mut all = Vec::new();
    for (name, engine) in &total.engines {
        for (verdict, counts) in [
            ("undecided", &engine.undecided),
            ("unsupported", &engine.unsupported),
            ("compared in part", &engine.weakened),
        ] {
            all.extend(counts.iter().map(|(reason, &count)| (name, verdict, reason, count)));
        }
    }
    let mut html = match all.len() {
        0 => "<p>Every question was asked and answered.</p>\n".to_owned(),
        _ => {
            let rows = all.into_iter().map(|(name, verdict, reason, count)| {
                let (name, reason) = (line(name), line(reason));
                format!(
                    "<th scope=row>{name}</th><td>{verdict}</td><td>{reason}</td>{}",
                    figure(count)
                )
            });
            let table = table("skipped", &["engine", "verdict", "reason", "questions"], rows);
            format!("<p>None of these counts as full agreement.</p>\n{table}")
        }
    };
    for each in crate::report::undecided::cases(total) {
        let (engine, reason) = (line(each.engine), line(each.reason));
        html += &format!(
            "<details><summary>Undecided on {engine}: {reason}</summary><pre>{}</pre></details>\n",
            block(&each.commands.join("\n"))
        );
    }
    if total.not_shrunk > 0 {
        let repeats = count(total.not_shrunk, "disagreement");
        html +=
            &format!("<p>Not shrunk: {repeats} like an earlier one, or like the baseline's.</p>\n");
    }
    html
}

fn runs(merged: &Merged) -> String {
    let rows = merged.runs.iter().map(|(file, run)| {
        let (file, seed, shard) = (code(&file.to_string_lossy()), run.seed, line(&run.shard));
        let figures =
            [run.jobs as u64, run.seconds.round() as u64, run.patterns].map(figure).concat();
        format!("<td>{file}</td><td>{seed}</td><td>{shard}</td>{figures}")
    });
    table("runs", &["file", "seed", "shard", "jobs", "seconds", "patterns"], rows)
}
