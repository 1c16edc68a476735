//! What was asked, and what makes the engine right, in the words of the engine's own manual.

use std::sync::Arc;

use super::cure::Cure;
use super::kin;
use super::trial::{Trial, hasty};
use crate::case::{Case, Operation, Search};
use crate::check::{CheckError, Meaning};
use crate::engine::EngineInfo;
use crate::engine::manifest::Manifest;
use crate::escape;
use crate::shrink::Failing;

/// Rewrites that touch the least come first, and later ones seldom tell more.
const MOST_REWRITES: usize = 3;
/// A longer rewritten case shows less than the name of its rewrite.
const LONGEST: usize = 80;

/// The `terms` of an engine's manifest, and then those of its family's.
pub(super) struct Terms(Vec<Arc<Manifest>>);

impl Terms {
    pub(super) fn of(info: &EngineInfo) -> Terms {
        if let Some(own) = &info.manifest {
            return Terms(vec![own.clone()]);
        }
        let name = info.name.trim_start_matches("isolated:");
        let own = Manifest::named(name.split(['@', '/']).next().unwrap_or(name));
        // Crates of one family have each their own functions.
        let family = Manifest::named(kin(name).0).filter(|it| it.krate.is_none());
        Terms(own.into_iter().chain(family).cloned().collect())
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find_map(|manifest| manifest.terms.get(name)).map(String::as_str)
    }

    fn knob(&self, name: &str) -> String {
        self.get(name).map_or_else(|| format!("--knob={name}"), str::to_owned)
    }

    /// `by pcre2_match, with PCRE2_UCP`.
    pub(super) fn call(&self, case: &Case, operation: Operation) -> Option<String> {
        let modes = case.modes.iter().map(|mode| self.get(mode));
        // A set, an anchor or a mode without a term may take another function.
        let is_usual = case.patterns.len() == 1
            && !case.searches.last().is_some_and(|search| search.anchored)
            && modes.clone().all(|term| term.is_some());
        let function = self.get(operation.name()).filter(|_| is_usual);
        let options = modes.chain(case.tuning.iter().map(|knob| self.get(knob)));
        let options = Vec::from_iter(options.flatten()).join(" and ");
        let by = function.map(|function| format!("by {function}"));
        let with = (!options.is_empty()).then(|| format!("with {options}"));
        Some(Vec::from_iter(by.into_iter().chain(with)).join(", ")).filter(|it| !it.is_empty())
    }
}

impl Trial<'_> {
    /// Each of `cures` as the end of a sentence that starts with "It is right with".
    pub(super) fn in_words(
        &mut self,
        cures: &[Cure],
        failing: &Failing,
    ) -> Result<Vec<String>, CheckError> {
        let (terms, mut phrases, mut rewrites) = (Terms::of(self.engine.info()), Vec::new(), 0);
        for cure in cures {
            let phrase = match cure {
                Cure::Knob(knob) if failing.case.tuning.contains(knob) => {
                    format!("{} left out", terms.knob(knob))
                }
                Cure::Knob(knob) => terms.knob(knob),
                Cure::Operation(other) => match terms.get(other.name()) {
                    Some(own) if Some(own) != terms.get(failing.seen.operation.name()) => {
                        format!("{own} in its place")
                    }
                    _ => format!("the operation {} in its place", other.name()),
                },
                Cure::Rewrites(_) if rewrites == MOST_REWRITES => continue,
                Cure::Rewrites(_) => {
                    rewrites += 1;
                    let right = self.experiment(cure, failing, hasty(&failing.seen))?.1;
                    right
                        .and_then(|right| change(&failing.case, &right, self.engine.info()))
                        .unwrap_or_else(|| format!("the rewrite {cure}"))
                }
            };
            phrases.extend((!phrases.contains(&phrase)).then_some(phrase));
        }
        Ok(phrases)
    }
}

/// How `right` differs from `wrong`, if its patterns and haystack say all of that in one line.
fn change(wrong: &Case, right: &Case, info: &EngineInfo) -> Option<String> {
    let (old, new) = (wrong.searches.last()?, right.searches.last()?);
    let is_whole = |search: &Search| !search.starts_late() && !search.ends_early();
    let has_same_bounds = old.bounds == new.bounds || is_whole(old) && is_whole(new);
    let meanings = [wrong, right].map(|case| Meaning::of(case, &info.dialect).ok());
    let [Some(before), Some(after)] = &meanings else { return None };
    if !has_same_bounds
        || old.anchored != new.anchored
        || wrong.options != right.options
        || before.flags() != after.flags()
    {
        return None;
    }
    let texts = Vec::from_iter(after.texts().map(escape::line)).join(" and ");
    let pattern = before.texts().ne(after.texts()).then(|| format!("the pattern {texts}"));
    let haystack = (old.haystack != new.haystack)
        .then(|| format!("the haystack \"{}\"", escape::haystack(&new.haystack)));
    let phrase = Vec::from_iter(pattern.into_iter().chain(haystack)).join(" and ");
    Some(phrase).filter(|it| (1..=LONGEST).contains(&it.chars().count()))
}

#[cfg(all(test, feature = "rust-engines"))]
mod tests {
    use super::*;
    use crate::dialect::Dialect;

    fn call(engine: &str, modes: &[&str], knobs: &[&str]) -> Option<String> {
        let mut case = Case::new("a".parse().unwrap(), "a");
        case.modes = modes.iter().map(|it| it.to_string()).collect();
        case.tuning = knobs.iter().map(|it| it.to_string()).collect();
        Terms::of(&EngineInfo::new(engine, "1", Dialect::rust())).call(&case, Operation::Find)
    }

    #[test]
    fn a_call_is_named_only_where_it_is_the_one_that_is_made() {
        assert_eq!(
            call("pcre2-jit@10.47", &["ucp"], &["no-auto-possess"]).unwrap(),
            "by pcre2_match, with PCRE2_UCP and PCRE2_NO_AUTO_POSSESS"
        );
        assert_eq!(call("pcre2", &["dfa", "ucp"], &[]).unwrap(), "with PCRE2_UCP");
        assert_eq!(call("regex", &[], &[]).unwrap(), "by Regex::find");
        assert_eq!(
            [call("regex-automata/dense", &[], &[]), call("exec:x", &[], &[])],
            [None, None]
        );
    }

    #[test]
    fn each_knob_of_a_shipped_engine_has_a_term() {
        for manifest in Manifest::shipped() {
            let Ok(engines) = crate::engine::open(&manifest.name) else {
                assert!(std::env::var_os("CI").is_none(), "CI must have {}", manifest.name);
                eprintln!("skipped: {} cannot run", manifest.name);
                continue;
            };
            for info in engines.iter().map(|engine| engine.info()) {
                for knob in &info.abilities.knobs {
                    assert!(Terms::of(info).get(knob).is_some(), "{}: {knob}", info.name);
                }
            }
        }
    }
}
