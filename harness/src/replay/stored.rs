//! Whether the oracle finds the matches that a test lists.

use std::path::Path;

use rederive_oracle::search::{Match, Matcher, Preference, Searcher};
use rederive_oracle::{Budget, Undecided};

use crate::case::Case;
use crate::check::{Meaning, Reference};
use crate::dialect::{Dialect, Specified, Untranslatable};
use crate::finding::file::{MatchKind, Note, SearchKind, Test};

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Held {
    Agrees,
    /// With the oracle's matches.
    Differs(Vec<Match>),
    Invalid(String),
    Unsupported(String),
    Undecided(String),
}

/// The dialect that a case is written in, the likeliest version first; never empty.
///
/// A finding states it. Any other test is in Rust's, unless its file is named after another.
pub(super) fn home_dialects(path: &Path, note: Option<&Note>) -> Result<Vec<Dialect>, String> {
    let Some(Note { dialect: name, version, .. }) = note else {
        let named = path.file_stem().and_then(|stem| Dialect::named(stem.to_str()?));
        return Ok(vec![named.unwrap_or_else(Dialect::rust)]);
    };
    let newest = Dialect::named(name).ok_or_else(|| format!("`{name}` is not a dialect"))?;
    // Rust's releases differ in syntax alone, and each crate numbers them in its own way.
    let then = (newest != Dialect::rust()).then(|| newest.clone().for_version(version));
    Ok(then.into_iter().chain([newest]).collect())
}

pub(super) fn hold(test: &Test, case: &Case, dialect: &Dialect, budget: Budget) -> Held {
    match Meaning::of(case, dialect) {
        Ok(meaning) => compare(test, case, dialect, &meaning, budget)
            .unwrap_or_else(|limit| Held::Undecided(format!("the oracle: {limit}"))),
        Err(Untranslatable::Invalid(cause)) => Held::Invalid(cause),
        Err(Untranslatable::Unsupported(reason)) => Held::Unsupported(reason),
    }
}

fn compare(
    test: &Test,
    case: &Case,
    dialect: &Dialect,
    meaning: &Meaning,
    budget: Budget,
) -> Result<Held, Undecided> {
    let last = case.searches.len() - 1;
    if let Err(reason) = Reference::new(case, meaning, budget)?.covers(last) {
        return Ok(Held::Unsupported(reason.to_owned()));
    }
    let mut rules = dialect.rules();
    match test.match_kind {
        MatchKind::All => rules.preference = Preference::Last,
        MatchKind::LeftmostLongest => rules.preference = Preference::LeftmostLongest,
        MatchKind::LeftmostFirst => {}
    }
    let mut searcher = Searcher::of_trees(&meaning.expressions, rules, budget)?;
    let input = case.searches[last].input(&case.options);
    let mut found = match test.search_kind {
        SearchKind::Leftmost => searcher.find_all(&input),
        SearchKind::Earliest => searcher.find_all_earliest(&input),
        SearchKind::Overlapping => searcher.overlapping(&input),
    }?;
    found.truncate(test.match_limit.unwrap_or(usize::MAX));

    let listed = test.matches();
    let same = |(found, listed): (&Match, &Match)| {
        // A test may leave out all groups, or those at the end that took no part.
        let rest = found.groups.strip_prefix(&listed.groups[..]);
        (found.pattern, found.span) == (listed.pattern, listed.span)
            && (meaning.specified < Specified::Groups
                || listed.groups.is_empty()
                || rest.is_some_and(|rest| rest.iter().all(Option::is_none)))
    };
    let agrees = match meaning.specified {
        Specified::Existence => found.is_empty() == listed.is_empty(),
        _ => found.len() == listed.len() && found.iter().zip(&listed).all(same),
    };
    Ok(if agrees { Held::Agrees } else { Held::Differs(found) })
}
