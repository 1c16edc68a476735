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

/// The dialect that a stored case's matches were written in, and how to read its patterns.
pub(crate) struct Home {
    /// At each version that it may have had, the likeliest first; never empty.
    pub(super) versions: Vec<Dialect>,
    pub(crate) syntax: Dialect,
    pub(crate) flags: String,
}

impl Home {
    pub(crate) fn of_finding(note: &Note) -> Result<Home, String> {
        let newest = Dialect::stored(&note.dialect, note.dialect_file.as_deref(), "")?;
        let (syntax, flags) = note.typing()?;
        Ok(Home { versions: vec![note.own_dialect()?, newest], syntax, flags })
    }

    /// A test is in Rust's syntax, and has Rust's matches unless its file is named after a dialect.
    pub(crate) fn of_file(path: &Path) -> Home {
        let named = path.file_stem().and_then(|stem| Dialect::named(stem.to_str()?));
        Home {
            versions: vec![named.unwrap_or_else(Dialect::rust)],
            syntax: Dialect::rust(),
            flags: String::new(),
        }
    }

    /// For cases in the syntax of `dialect`, which may be from any of its releases.
    pub(crate) fn of_syntax(dialect: Dialect, flags: String) -> Home {
        let earlier = dialect.earlier_versions().into_iter().filter(|_| !dialect.is_rusts());
        let earlier = earlier.map(|version| dialect.clone().for_version(&version));
        Home {
            versions: [dialect.clone()].into_iter().chain(earlier).collect(),
            syntax: dialect,
            flags,
        }
    }
}

pub(super) fn hold(test: &Test, case: &Case, dialect: &Dialect, budget: Budget) -> Held {
    let case = &dialect.fit(case.clone());
    match Meaning::of(case, dialect) {
        Ok(meaning) => compare(test, case, &meaning, budget)
            .unwrap_or_else(|limit| Held::Undecided(format!("the oracle: {limit}"))),
        Err(Untranslatable::Invalid(cause)) => Held::Invalid(cause),
        Err(Untranslatable::Unsupported(reason)) => Held::Unsupported(reason),
    }
}

fn compare(test: &Test, case: &Case, meaning: &Meaning, budget: Budget) -> Result<Held, Undecided> {
    let last = case.searches.len() - 1;
    if let Err(reason) = Reference::new(case, meaning, budget)?.covers(last) {
        return Ok(Held::Unsupported(reason.to_owned()));
    }
    let mut rules = meaning.dialect().rules_with_groups();
    match test.match_kind {
        MatchKind::All => rules.preference = Preference::Last,
        MatchKind::LeftmostLongest if rules.preference == Preference::Posix => {}
        MatchKind::LeftmostLongest => rules.preference = Preference::LeftmostLongest,
        MatchKind::LeftmostFirst => {}
    }
    let mut searcher = Searcher::of_trees(&meaning.expressions, rules, budget)?;
    let input = case.searches[last].input(&case.options);
    let mut found = match test.search_kind {
        SearchKind::Leftmost if test.match_limit == Some(1) => {
            searcher.find(&input).map(Vec::from_iter)
        }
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
    let is_listed = |found: &Vec<Match>| match meaning.specified {
        Specified::Existence => found.is_empty() == listed.is_empty(),
        _ => found.len() == listed.len() && found.iter().zip(&listed).all(same),
    };
    let most = test.match_limit.unwrap_or(usize::MAX);
    Ok(match is_listed(&found) {
        true => Held::Agrees,
        false
            if meaning.has_open_starts()
                && searcher.find_with_any_starts(&input, most)?.iter().any(is_listed) =>
        {
            Held::Unsupported("one of several matches, as the engine may pass over starts".into())
        }
        false => Held::Differs(found),
    })
}
