//! One case, put to an engine and judged reply by reply.

use std::time::Instant;

use rederive_oracle::Budget;

use super::plan::plan;
use super::round::{Judged, Round};
use super::stall::{self, Stalls};
use super::{CheckError, Meaning, Reference, Tally, Verdict, add_reason, open};
use crate::case::Case;
use crate::dialect::{Specified, Untranslatable};
use crate::engine::{Engine, Failure, Job, Reply};

/// Checks one case on any number of engines of one dialect, which share the oracle's answers.
pub(crate) struct Checker<'a> {
    case: &'a Case,
    /// `Err` holds the verdict that every engine gets.
    reference: Result<Reference<'a>, Verdict>,
    pub(crate) stalls: Stalls,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(
        case: &'a Case,
        meaning: &'a Result<Meaning, Untranslatable>,
        budget: Budget,
    ) -> Self {
        let reference = match meaning {
            Ok(meaning) => Reference::new(case, meaning, budget)
                .map_err(|undecided| Verdict::Undecided(format!("the oracle: {undecided}"))),
            Err(reason) => Err(Verdict::Unsupported(reason.to_string())),
        };
        Self { case, reference, stalls: Stalls::Confirm }
    }

    /// How many of the searches that were answered had a match, and how many had none.
    pub(crate) fn hits_and_misses(&self) -> (u64, u64) {
        self.reference.as_ref().map_or((0, 0), Reference::hits_and_misses)
    }

    /// `hear` gets each reply that is judged.
    pub(crate) fn judge(
        &mut self,
        engine: &mut dyn Engine,
        tally: &mut Tally,
        hear: &mut dyn FnMut(&Reply),
    ) -> Result<Judged, CheckError> {
        let case = self.case;
        let mut round = Round::new(case, tally);
        let reference = match &mut self.reference {
            Ok(reference) => reference,
            Err(verdict) => {
                round.skip(verdict.clone(), 0, 1);
                return Ok(round.end());
            }
        };
        let (queries, searches) = plan(case, reference, &engine.info().abilities, &mut round);
        if queries.is_empty() {
            return Ok(round.end());
        }
        let meaning = reference.meaning;
        let patterns: Vec<_> = meaning.texts().collect();
        let job = Job {
            patterns: &patterns,
            flags: meaning.flags(),
            options: case.options,
            modes: &case.modes,
            tuning: &case.tuning,
            queries: &queries,
            meanings: &meaning.expressions,
        };
        let started = Instant::now();
        let (outcome, hang) = {
            let history = case.asking.history.as_ref().inspect(|_| engine.restart());
            match history.map(|history| engine.send(history)) {
                Some(Err(failure)) => (Err(failure), None),
                _ => stall::run(engine, &job, meaning, self.stalls, case.asking.must_answer),
            }
        };
        round.tally.engine_time += started.elapsed();

        // A failure of the whole job stands for each of its queries.
        let (replies, weight) = match outcome {
            Ok(replies) if replies.len() == queries.len() => (replies, 1),
            Ok(_) => (vec![Err(Failure::Crashed("gave the wrong number of replies".into()))], 1),
            Err(failure) => (vec![Err(failure)], queries.len() as u64),
        };
        let may_decline = !case.asking.must_answer;
        let may_choose = meaning.specified < Specified::Groups && !case.tuning.is_empty();
        let mut choices = Vec::new();
        for (place, ((query, search), reply)) in
            queries.iter().zip(searches).zip(replies).enumerate()
        {
            let skipped = match reply {
                Err(Failure::GaveUp(reason)) if reason == Failure::NOT_ASKED => {
                    Verdict::Undecided(reason)
                }
                Err(Failure::Unsupported(reason)) if may_decline => Verdict::Unsupported(reason),
                Err(Failure::GaveUp(reason)) if may_decline => Verdict::Undecided(reason),
                Err(Failure::Stalled(reason)) if hang != Some(place) => Verdict::Undecided(reason),
                Err(Failure::Unavailable(cause)) => {
                    let engine = engine.info().name.clone();
                    return Err(CheckError::Unavailable { engine, cause });
                }
                reply => {
                    hear(&reply);
                    let is_choice = may_choose && open::is_one_choice(meaning, query.operation);
                    let choice = reply.as_ref().ok().filter(|_| is_choice).cloned();
                    match reference.judge(search, query.operation, reply) {
                        Ok(judgement) => {
                            round.compared = true;
                            round.tally.operations[query.operation as usize] += 1;
                            case.modes
                                .iter()
                                .for_each(|m| add_reason(&mut round.tally.modes, m, 1));
                            match judgement {
                                Ok(Some(why)) => {
                                    add_reason(&mut round.tally.weakened, why, 1);
                                    choices.extend(choice.map(|answer| (*query, search, answer)));
                                }
                                Ok(None) => {}
                                Err(seen) => round.wrong.push(*seen),
                            }
                            continue;
                        }
                        Err(undecided) => {
                            let verdict = Verdict::Undecided(format!("the oracle: {undecided}"));
                            round.skip(verdict, search, weight);
                            continue;
                        }
                    }
                }
            };
            round.declined += weight;
            round.skip(skipped, search, weight);
        }
        if round.wrong.is_empty() && !choices.is_empty() {
            round.wrong = open::changed_by_knobs(choices, engine, job, reference);
        }
        Ok(round.end())
    }
}
