//! The search for a new bug behind the known one that a case has shrunk into.

use super::Panel;
use super::history::Suspect;
use super::known::Entry;
use super::triage::Lead;
use super::trial::{Condition, Effect, hasty};
use crate::case::Case;
use crate::check::CheckError;
use crate::pattern::Pattern;
use crate::pattern::feature::Features;
use crate::shrink::Failing;

impl<'a> Panel<'a> {
    /// A case may shrink from a new bug into a known one. The known one's cures then do not cure it,
    /// and it is shrunk again among the cases that they do not cure.
    pub(super) fn behind(
        &mut self,
        entry: &Entry,
        mut start: Suspect,
        index: usize,
    ) -> Result<Option<Lead<'a>>, CheckError> {
        let trial = &mut self.trial(index);
        let effect = trial.best_effect(&entry.cures, &start.failing, hasty(&start.failing.seen))?;
        // A cure with nothing to rewrite is a sign too, but a hang is too dear to shrink on a sign.
        let is_too_dear = effect == Effect::Unclear && start.failing.seen.is_hang();
        if effect == Effect::Cured || entry.cures.is_empty() || is_too_dear {
            return Ok(None);
        }
        start.failing = trial.shrink(start.failing, None, &[Condition::Resists(&entry.cures)])?;
        let lead = self.follow(start.clone(), index)?;
        if lead.entry.is_none() {
            return Ok(Some(lead));
        }
        // If it only lost parts, those had got in the way of the cure.
        if features(&lead.suspect.failing.case).minus(features(&start.failing.case)).is_empty() {
            return Ok(None);
        }
        if self.leaves_a_known_bug(entry, &start.failing, index)? {
            return Ok(None);
        }
        Ok(Some(self.as_it_stands(start, index)?).filter(|lead| lead.entry.is_none()))
    }

    /// Whether what a cure of `entry` leaves wrong is another known bug. Two may meet in one case.
    fn leaves_a_known_bug(
        &mut self,
        entry: &Entry,
        failing: &Failing,
        index: usize,
    ) -> Result<bool, CheckError> {
        let (known, info, budget) = (self.known, self.engines[index].info().clone(), self.budget);
        for (case, _) in entry.cures.iter().flat_map(|cure| cure.apply(failing, &info, budget)) {
            let Some(seen) = self.wrong(&case, index)? else { continue };
            let rest = Suspect::pick(&case, seen, known, &mut self.trial(index))?;
            return Ok(self.follow(rest, index)?.entry.is_some_and(|other| other.id != entry.id));
        }
        Ok(false)
    }
}

fn features(case: &Case) -> Features {
    case.patterns.iter().map(Pattern::features).fold(Features::default(), Features::union)
}

#[cfg(all(test, feature = "rust-engines"))]
mod tests {
    use rederive_oracle::Budget;

    use super::*;
    use crate::case::Operation;
    use crate::finding::{KnownList, triage};

    #[test]
    fn a_cure_is_not_undone_by_a_limit_in_another_question() {
        // Only the DFA for `which` is too large.
        let patterns =
            [".a...", "(?:b...)?", "(?R).*", "c.*"].map(|it| Pattern::parse(it).unwrap());
        let mut case = Case::new(patterns[0].clone(), "a");
        (case.patterns, case.tuning) = (patterns.into(), vec!["overlapping-reverse".into()]);
        case.operations = vec![Operation::FindStart, Operation::Which];
        case.searches[0].bounds.start = 1;
        let engines = &mut crate::engine::open("regex-automata/dense").unwrap();
        let found = triage(&case, engines, 0, &KnownList::builtin(), Budget::default());
        assert_eq!(found.unwrap().unwrap().known.unwrap(), "overlapping-reverse-second-start");
    }

    #[test]
    fn two_known_bugs_in_one_case_are_no_new_one() {
        let engines = &mut crate::engine::open("regex-syntax").unwrap();
        for pattern in [r"(?:a?)?|[^\d\D]", "(?:(?:a|[b&&a])?)?", "(?:a?)?|[a--a]"] {
            let tuning = vec!["lengths".into(), "printed".into()];
            let case = Case { tuning, ..Case::new(pattern.parse().unwrap(), "a") };
            let found = triage(&case, engines, 0, &KnownList::builtin(), Budget::default());
            assert!(found.unwrap().unwrap().known.is_some(), "{pattern}");
        }
    }
}
