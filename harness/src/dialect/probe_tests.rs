//! The oracle against what real engines answered: `../shared/dialects/probes.jsonl`.

#[path = "../../tests/it/suites.rs"]
mod suites;

use std::collections::BTreeSet;

use rederive_oracle::Budget;
use rederive_oracle::search::{Input, Matcher, Searcher, Span};
use serde_json::{Value, json};

use super::{Dialect, Specified};
use crate::case::Options;
use crate::engine::reference::SecondOpinion;
use crate::pattern::Pattern;
use crate::pattern::tree::Groups;

/// The engine's name in the file, its dialect, its version, its Unicode version, and how many
/// probes are reproduced. `--nocapture` lists those that are outside the dialect, with reasons.
const ENGINES: [(&str, &str, &str, u32, usize); 14] = [
    ("regex", "rust", "1.13.2", 16, 90),
    ("regex-lite", "regex-lite", "0.1.9", 16, 88),
    ("fancy-regex", "fancy-regex", "0.21.0", 16, 84),
    ("regress", "regress", "0.12.0", 17, 81),
    ("node", "node", "20.20.2", 17, 80),
    ("python", "python", "3.11.7", 14, 80),
    ("java", "java", "17.0.15", 13, 78),
    ("perl", "perl", "5.36.0", 14, 79),
    ("pcre2", "pcre2", "10.42", 14, 82),
    ("pcre2-ucp", "pcre2-ucp", "10.42", 14, 82),
    ("pcre2-jit", "pcre2", "10.42", 14, 82),
    ("re2", "re2", "", 15, 76),
    ("go", "go", "1.19.8", 13, 78),
    ("glibc", "posix", "2.36", 14, 48),
];

/// Engines, and a pattern on which their recorded answer is not the oracle's.
const EXCEPTIONS: &[(&str, &str)] = &[
    // A documented limit on the size of the compiled pattern.
    ("regex regex-lite fancy-regex", "x{1000000}"),
    // A bug: under the flag `u`, V8 matches between the halves of a surrogate pair.
    ("node", r"\B"),
    // A bug: an empty first iteration ends the loop, and the match on `ab` is lost.
    ("java", "(?:^|a){2}b"),
    // The same bug: the second iteration is the empty one.
    ("java", "(|a){2}b"),
    // Bugs: an empty match falls inside a letter.
    ("java re2", r"\B"),
    ("java", ""),
    // Debatable: the empty iteration is dropped, and the group stays unset.
    ("java", "()*"),
    // Bugs: an earlier group does not take the longest text that it can.
    ("glibc", "(a|ab)(c|bcd)(d*)"),
    ("glibc", "(a|ab)(b?)"),
    // Bugs: the group is not the last iteration, or that is empty where it need not be.
    ("glibc", "(a*){2,}"),
    ("glibc", "(a?){2,3}"),
    ("glibc", "(|a){0,2}b"),
    // A bug: it matches one `x`.
    ("perl", "x{0}"),
];

#[test]
fn the_oracle_reproduces_the_probes() {
    let Some(path) = suites::shared("dialects/probes.jsonl") else { return };
    let lines = std::fs::read_to_string(path).unwrap();
    let probes: Vec<Value> = lines.lines().map(|l| serde_json::from_str(l).unwrap()).collect();
    let mut differing = BTreeSet::new();
    for (engine, name, version, unicode, reproduced) in ENGINES {
        let dialect = Dialect::named(name).unwrap();
        let dialect = dialect.for_version(version).with_unicode_version(unicode, 0);
        let mut agreed = 0;
        for probe in &probes {
            let pattern = probe["pattern"].as_str().unwrap();
            match agrees(&dialect, probe, &probe["results"][engine]) {
                Ok(true) => agreed += 1,
                Ok(false) => drop(differing.insert((engine, pattern))),
                Err(reason) => println!("  {engine} {pattern:?} is outside: {reason}"),
            }
        }
        assert_eq!(agreed, reproduced, "{engine}");
    }
    let listed = EXCEPTIONS
        .iter()
        .flat_map(|&(engines, pattern)| engines.split(' ').map(move |engine| (engine, pattern)));
    assert_eq!(differing, listed.collect());
}

/// Whether both matchers give the observed answer, or why the probe is outside the dialect.
fn agrees(dialect: &Dialect, probe: &Value, observed: &Value) -> Result<bool, String> {
    let field = |key: &str| probe[key].as_str().unwrap();
    let flags =
        if field("flags").is_empty() { String::new() } else { format!("(?{})", field("flags")) };
    let pattern = Pattern::parse(&(flags + field("pattern"))).map_err(|_| "not Rust's syntax")?;
    let translation = dialect.translate(&pattern, &Options::default());
    let translation = translation.map_err(|reason| reason.to_string())?;
    // A probe is in the engine's syntax, so it counts only where that is also how we spell it.
    let plain = |text: &str| text.replace("(?:", "(");
    if probe["topic"] == "syntax" && plain(&translation.text) != plain(field("pattern"))
        || (field("pattern").contains(r"\z") && !translation.text.contains(r"\z"))
    {
        return Err(format!("we write it {}", translation.text));
    }
    dialect.covers(&translation, field("haystack").as_bytes())?;
    if observed.get("all").is_none() {
        return Ok(false);
    }

    let (meaning, rules) =
        (std::slice::from_ref(&translation.meaning), dialect.rules_with_groups());
    let input = Input::new(field("haystack"));
    let all =
        Searcher::of_trees(meaning, rules, Budget::default()).and_then(|mut s| s.find_all(&input));
    let all = all.map_err(|limit| limit.to_string())?;
    assert_eq!(
        SecondOpinion::new(meaning, rules, Budget::default()).find_all(&input).unwrap(),
        all
    );

    let pair = |span: Span| json!([span.start, span.end]);
    let spans: Value = all.iter().map(|found| pair(found.span)).collect();
    let mut groups = all.first().into_iter().flat_map(|found| &found.groups).enumerate();
    // The recordings leave out a group that stands for `(?:`, and its number with it.
    let adds_groups =
        translation.meaning.last_group() as usize > Groups::of(pattern.tree()).all.len();
    Ok(match translation.specified {
        Specified::Groups if adds_groups => spans == observed["all"],
        Specified::Existence => all.is_empty() == observed["captures"].is_null(),
        Specified::Spans => spans == observed["all"],
        Specified::Groups => {
            spans == observed["all"]
                && groups.all(|(i, group)| observed["captures"][i + 1] == json!(group.map(pair)))
        }
    })
}
