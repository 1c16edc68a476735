//! JUnit XML: a suite for each engine, with a test for its comparisons and one for each group.

use super::markup::{block, line};
use super::merged::{Group, Merged};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Pass,
    Failure,
    Skip,
    Error,
}

struct Test {
    name: String,
    ending: Ending,
    message: String,
    details: String,
}

pub(crate) fn document(merged: &Merged) -> String {
    let mut suites = Vec::new();
    for engine in merged.engines() {
        let run = merged.total.engines.get(engine);
        let comparisons = run.map(|run| Test {
            name: "comparisons were made".into(),
            ending: if run.comparisons() > 0 { Ending::Pass } else { Ending::Skip },
            message: "nothing could be compared".into(),
            details: String::new(),
        });
        let groups = merged.groups.iter().filter(|group| group.finding.engine == engine);
        let tests: Vec<_> = comparisons.into_iter().chain(groups.map(of_group)).collect();
        suites.push((engine, run.map_or(0.0, |run| run.seconds), tests));
    }
    let gap = |name: String| Test {
        ending: Ending::Error,
        message: name.clone(),
        details: String::new(),
        name,
    };
    suites.push(("report", 0.0, merged.gaps().into_iter().map(gap).collect()));
    suites.retain(|(.., tests)| !tests.is_empty());

    let totals = counts(suites.iter().flat_map(|(.., tests)| tests));
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        format!(r#"<testsuites name="rederive" {totals} time="{:.3}">"#, merged.total.seconds),
    ];
    for (name, seconds, tests) in &suites {
        let (name, totals) = (line(name), counts(tests.iter()));
        let skipped = tests.iter().filter(|test| test.ending == Ending::Skip).count();
        lines.push(format!(
            r#"  <testsuite name="{name}" {totals} skipped="{skipped}" time="{seconds:.3}">"#
        ));
        lines.extend(tests.iter().map(|test| element(&name, test)));
        lines.push("  </testsuite>".into());
    }
    lines.join("\n") + "\n</testsuites>\n"
}

/// A known finding is skipped: it is not a pass, and must not fail the build.
fn of_group(Group { finding, file, .. }: &Group) -> Test {
    Test {
        name: finding.group.clone(),
        ending: if finding.known.is_some() { Ending::Skip } else { Ending::Failure },
        message: finding.headline(),
        details: format!(
            "{}\n{}",
            finding.details(Some(file)),
            super::terminal::row("file", &file.to_string_lossy())
        ),
    }
}

fn counts<'a>(tests: impl Iterator<Item = &'a Test> + Clone) -> String {
    let ending = |wanted| tests.clone().filter(|test| test.ending == wanted).count();
    let (failures, errors) = (ending(Ending::Failure), ending(Ending::Error));
    format!(r#"tests="{}" failures="{failures}" errors="{errors}""#, tests.count())
}

fn element(suite: &str, test: &Test) -> String {
    let open = format!(r#"    <testcase classname="{suite}" name="{}""#, line(&test.name));
    let tag = match test.ending {
        Ending::Pass => return open + "/>",
        Ending::Failure => "failure",
        Ending::Skip => "skipped",
        Ending::Error => "error",
    };
    let (message, details) = (line(&test.message), block(&test.details));
    format!("{open}>\n      <{tag} message=\"{message}\">{details}</{tag}>\n    </testcase>")
}
