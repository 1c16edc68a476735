//! The built-in list of known bugs, held against the real engines and against `docs/bugs.md`.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use rederive_oracle::Budget;

use super::{BUILT_IN, Entry, KnownList};
use crate::check::{Verdict, check};
use crate::engine::open;
use crate::escape;
use crate::finding::{Finding, triage};
use crate::report::words;

#[test]
fn each_example_is_wrong_on_its_engine_and_is_recognised_and_in_the_manual() {
    let (known, page) = (KnownList::builtin(), page());
    let mut faults = Vec::new();
    for entry in known.entries() {
        match finding(entry, &known, &page) {
            Err(fault) => faults.push(format!("{}: {fault}", entry.id)),
            Ok(None) => {}
            Ok(Some(finding)) => {
                let wanted = row(entry, &finding);
                // The page may speak of another version, whose wrong answer may be another.
                let is_right = |row: &Vec<&str>| {
                    *row == wanted || (row[0] == wanted[0] && row[1] != wanted[1])
                };
                if !rows(&page).iter().any(is_right) {
                    faults.push(format!("docs/bugs.md needs\n| {} |", wanted.join(" | ")));
                }
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_manual_has_one_row_for_each_entry_and_counts_them() {
    let (known, page) = (KnownList::builtin(), page());
    let rows = rows(&page);
    let mut listed: Vec<_> = rows.iter().map(|row| row[0].trim_matches('`')).collect();
    let mut ids: Vec<_> = known.entries().iter().map(|entry| entry.id.as_str()).collect();
    listed.sort_unstable();
    ids.sort_unstable();
    assert_eq!(listed, ids);
    let engines: BTreeSet<_> = rows.iter().map(|row| row[1].split([' ', '/']).next()).collect();
    let count = format!("{} bugs in {} engines", rows.len(), engines.len());
    assert!(page.contains(&count), "docs/bugs.md must say: {count}");
}

/// A later list would silently replace the entry of an earlier one.
#[test]
fn no_two_built_in_lists_share_an_id() {
    let tables: usize = BUILT_IN.iter().map(|(_, text)| text.matches("[[known]]").count()).sum();
    assert_eq!(KnownList::builtin().entries().len(), tables);
}

/// The entry's example, shrunk. `None` if no version that has the bug can be run here.
fn finding(entry: &Entry, known: &KnownList, page: &str) -> Result<Option<Finding>, String> {
    let Entry { example, engine, .. } = entry;
    let mut engines = match open(engine) {
        Ok(engines) => engines,
        Err(error) => {
            assert!(std::env::var_os("CI").is_none(), "CI must have every engine: {error}");
            let _ = writeln!(std::io::stderr(), "skipped the example of {}: {error}", entry.id);
            return Ok(None);
        }
    };
    engines.retain(|engine| entry.affects(&engine.info().name, &engine.info().version));
    let is_wrong = |verdict| matches!(verdict, Verdict::Disagree(_));
    let index = engines.iter_mut().position(|e| is_wrong(check(example, &mut **e).unwrap()));
    let Some(index) = index else {
        let Some(info) = engines.first().map(|engine| engine.info()) else { return Ok(None) };
        let fault = format!("right at {}, so narrow `affects`", info.version);
        // This machine may have a later release than the page, with the fix.
        let is_of_another_version = |row: &Vec<&str>| {
            row[0].trim_matches('`') == entry.id && !row[1].ends_with(release(&info.version))
        };
        if !rows(page).iter().any(is_of_another_version) {
            return Err(fault);
        }
        let _ = writeln!(std::io::stderr(), "{} is {fault}", entry.id);
        return Ok(None);
    };
    let finding = triage(example, &mut engines[index..=index], 0, known, Budget::default());
    let finding = finding.unwrap().unwrap();
    if finding.known.as_ref() != Some(&entry.id) {
        return Err(format!("not recognised in\n{finding}"));
    }
    Ok(Some(finding))
}

/// A version without its companions.
fn release(version: &str) -> &str {
    version.split_once(" (").map_or(version, |(release, _)| release)
}

fn page() -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/bugs.md")).unwrap()
}

fn rows(page: &str) -> Vec<Vec<&str>> {
    let rows = page.lines().filter(|line| line.starts_with("| `"));
    rows.map(|line| line.trim_matches(['|', ' ']).split(" | ").collect()).collect()
}

/// The cells that the page must have for this entry.
fn row(entry: &Entry, finding: &Finding) -> [String; 7] {
    let code = |text: &str| match text {
        "" => "the empty text".to_owned(),
        _ if text.contains('`') => format!("`` {text} ``"),
        _ => format!("`{text}`"),
    };
    let patterns: Vec<_> = finding.spelled.iter().map(|text| code(&escape::line(text))).collect();
    let searches = finding.case.searches.iter();
    let haystacks: Vec<_> = searches.map(|each| code(&escape::haystack(&each.haystack))).collect();
    let mut case = vec![format!("{} on {}", patterns.join(" and "), haystacks.join(", then "))];
    case.extend((!finding.flags.is_empty()).then(|| format!("flag `{}`", finding.flags)));
    let settings = words::settings(&finding.case);
    let is_spelled = |flag: &&String| *flag == "--ignore-case" && finding.flags.contains('i');
    case.extend(settings.iter().filter(|flag| !is_spelled(flag)).map(|flag| code(flag)));
    let is_set = finding.case.patterns.len() != 1;
    [
        code(&entry.id),
        format!("{} {}", finding.engine, release(&finding.version)),
        format!("`{}`: {}", finding.operation.name(), case.join(", ")),
        words::answer(&finding.expected, is_set),
        words::reply(&finding.actual, is_set).replace('<', "&lt;"),
        entry.reason.clone(),
        entry.upstream.as_ref().map_or("none found".into(), |link| format!("[report]({link})")),
    ]
    .map(|cell| cell.replace('|', r"\|"))
}
