//! What it takes to get a wrong answer again in a fresh process, as its reproducer must.

use super::bug::manner;
use super::trial::{Condition, Sighting, Trial};
use crate::case::{Asking, Case, History};
use crate::check::{CheckError, Disagreement, Stalls, Symptom};
use crate::shrink::{Failing, Material, history};

/// Engines compile a pattern to machine code, or build a table for it, after so many searches.
const WARM_UPS: [usize; 4] = [1, 15, 255, 4095];
/// For an answer that is wrong now and then, in one process and in a fresh one each time.
const RETRIES: [u8; 2] = [63, 11];
/// The most earlier requests that are sent again for a crash.
const MOST_REQUESTS: u32 = 1 << 18;
/// The requests that a finding keeps if they do not bring it back.
const KEPT_IN_VAIN: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Steadiness {
    Steady,
    /// It is wrong once the pattern has been used so many times.
    Hot(usize),
    /// It is steady, but was shrunk to a case that is wrong only in a used process.
    Misled,
    /// Its case says which earlier requests, or how many tries, it takes.
    Unsteady,
    /// It did not come again.
    Lost,
}

impl Trial<'_> {
    /// Whether `failing` comes every time, in fresh processes and in used ones.
    pub(super) fn is_steady(&mut self, failing: &Failing) -> Result<bool, CheckError> {
        // A hang is confirmed in a fresh process before anyone hears of it.
        if failing.seen.is_hang() || failing.case.asking.is_unsteady() {
            return Ok(failing.seen.is_hang());
        }
        let mut is_steady = self.comes(&failing.case, &failing.seen, 3)?.is_some();
        for _ in 0..3 {
            is_steady = is_steady && self.repeats(failing)?;
        }
        Ok(is_steady)
    }

    /// The first of `sightings` that can be brought back, as a case that does so.
    pub(super) fn settle(
        &mut self,
        sightings: [&Sighting; 2],
    ) -> Result<(Failing, Steadiness), CheckError> {
        let [Sighting { failing, history }, _] = sightings;
        if self.is_steady(failing)? {
            return Ok((failing.clone(), Steadiness::Steady));
        } else if failing.case.asking.is_unsteady() {
            return Ok((failing.clone(), Steadiness::Unsteady));
        }
        let first = &sightings[1].failing;
        let is_twice = failing.case == first.case;
        for sighting in &sightings[usize::from(is_twice)..] {
            if let Some(settled) = self.heat(&sighting.failing)? {
                return Ok(settled);
            } else if sighting.failing.case != first.case && self.is_steady(first)? {
                return Ok((first.clone(), Steadiness::Misled));
            } else if let Some(again) = self.bring_back(sighting)? {
                return Ok((again, Steadiness::Unsteady));
            }
        }
        let latest = history.requests.iter().rev().take(KEPT_IN_VAIN).rev().cloned().collect();
        let mut case = failing.case.after(History::of(latest));
        case.asking.retries = RETRIES[1];
        Ok((Failing { case, ..failing.clone() }, Steadiness::Lost))
    }

    fn heat(
        &mut self,
        Failing { case, seen }: &Failing,
    ) -> Result<Option<(Failing, Steadiness)>, CheckError> {
        let alone = case.alone(seen.search, seen.operation);
        for count in
            WARM_UPS.into_iter().filter(|it| it * alone.searches[0].haystack.len() < 1 << 20)
        {
            if let Some(hot) = self.comes(&warmed(&alone, count), seen, 4)? {
                let count = hot.seen.search;
                let how = if count == 0 { Steadiness::Steady } else { Steadiness::Hot(count) };
                return Ok(Some((hot, how)));
            }
        }
        Ok(None)
    }

    fn bring_back(
        &mut self,
        Sighting { failing: Failing { case, seen }, history }: &Sighting,
    ) -> Result<Option<Failing>, CheckError> {
        // Only a crash is worth more requests than were kept, since a leak needs their number.
        let most = match seen.symptom {
            Symptom::Crash => history.count.saturating_mul(2).min(MOST_REQUESTS),
            _ => history.requests.len() as u32,
        };
        let after = history::ends(history, most).map(|history| {
            let times = if history.count < 1000 { 5 } else { 2 };
            (Asking { history: Some(history), ..case.asking.clone() }, times)
        });
        let retried = RETRIES.into_iter().zip([None, Some(History::default())]);
        let retried = retried
            .map(|(retries, history)| (Asking { history, retries, ..case.asking.clone() }, 1));
        for (asking, times) in after.chain(retried) {
            if let Some(again) = self.comes(&Case { asking, ..case.clone() }, seen, times)? {
                return Ok(Some(again));
            }
        }
        Ok(None)
    }

    /// `case` up to its wrong answer, if that is `like` this one and at one place in each of so
    /// many fresh processes.
    fn comes(
        &mut self,
        case: &Case,
        like: &Disagreement,
        times: usize,
    ) -> Result<Option<Failing>, CheckError> {
        let mut first: Option<Disagreement> = None;
        for _ in 0..times {
            if self.is_late() && case.asking.is_unsteady() {
                return Ok(None);
            }
            self.engine.restart();
            let mut wrong = self.judge(case, Stalls::Pass)?.wrong;
            wrong.retain(|seen| manner(seen) == manner(like));
            match Disagreement::plainest(wrong) {
                Some(seen) if first.as_ref().is_none_or(|it| it.search == seen.search) => {
                    first = Some(seen);
                }
                _ => return Ok(None),
            }
        }
        Ok(first.map(|seen| Failing::new(case.clone(), seen)))
    }

    /// Shrinks a case that [`settle`](Self::settle) has made, and its earlier requests.
    pub(super) fn shrink_settled(
        &mut self,
        mut failing: Failing,
        steadiness: Steadiness,
        conditions: &[Condition],
    ) -> Result<Failing, CheckError> {
        match steadiness {
            Steadiness::Steady | Steadiness::Lost => return Ok(failing),
            Steadiness::Hot(count) => return self.shrink_hot(failing, count, conditions),
            Steadiness::Misled => return self.shrink_afresh(failing, conditions),
            Steadiness::Unsteady => failing = self.shrink_history(failing)?,
        }
        // With requests to spare, a leak does not hold on to the queries of its last case.
        let mut spare = failing.clone();
        if let Some(history) =
            spare.case.asking.history.as_mut().filter(|it| it.requests.len() == 1)
        {
            history.count = history.count.saturating_mul(2);
        }
        let shrunk = self.shrink(spare, Material::OwnParts, conditions, &mut Vec::new())?;
        let shrunk = self.shrink_history(shrunk)?;
        Ok(self.comes(&shrunk.case, &shrunk.seen, 1)?.unwrap_or(failing))
    }

    /// Every try gets a fresh process, so that none profits from what an earlier one left behind.
    fn shrink_afresh(
        &mut self,
        steady: Failing,
        conditions: &[Condition],
    ) -> Result<Failing, CheckError> {
        let apart = Failing { case: steady.case.after(History::default()), ..steady.clone() };
        let mut shrunk = self.shrink(apart, Material::OwnParts, conditions, &mut Vec::new())?;
        shrunk.case.asking = steady.case.asking.clone();
        Ok(if self.is_steady(&shrunk)? { shrunk } else { steady })
    }

    fn shrink_history(&mut self, Failing { case, seen }: Failing) -> Result<Failing, CheckError> {
        let Some(start) = case.asking.history.clone() else { return Ok(Failing { case, seen }) };
        let works =
            &mut |it: &History| Ok(self.comes(&case.after(it.clone()), &seen, 1)?.is_some());
        Ok(Failing { case: case.after(history::shrink(start, works)?), seen })
    }

    /// An engine may keep what it has compiled, so every try is warmed up, needed or not.
    fn shrink_hot(
        &mut self,
        hot: Failing,
        count: usize,
        conditions: &[Condition],
    ) -> Result<Failing, CheckError> {
        let can = self.engine.info().abilities.clone();
        let case = hot.case.alone(hot.seen.search, hot.seen.operation);
        let cold = Failing { case, seen: Disagreement { search: 0, ..hot.seen.clone() } };
        let judge = &mut |case: &Case| {
            let mut judged = self.judge_under(&warmed(case, count), Stalls::Pass, conditions)?;
            judged.wrong.retain(|seen| seen.search >= count);
            judged.wrong.iter_mut().for_each(|seen| seen.search -= count);
            Ok(judged.verdict())
        };
        let shrunk = crate::shrink::shrink(cold, Material::OwnParts, &can, judge)?;
        Ok(self.comes(&warmed(&shrunk.case, count), &hot.seen, 1)?.unwrap_or(hot))
    }
}

/// `case` with its first search made `count` more times.
fn warmed(case: &Case, count: usize) -> Case {
    let again = case.searches.iter().take(1).cycle().take(count);
    Case { searches: again.chain(&case.searches).cloned().collect(), ..case.clone() }
}
