//! Other builds of an engine, asked whether they have a wrong answer too.

use std::fmt;
use std::sync::{Arc, Mutex};

use rederive_oracle::Budget;

use super::record::Tries;
use super::trial::{Sighting, Trial};
use crate::case::{Case, History, Operation};
use crate::check::{CheckError, Disagreement, Judged, Stalls, Symptom, Tally, Verdict};
use crate::dialect::Dialect;
use crate::engine::{self, Engine, EngineInfo, Failure, held_to};
use crate::shrink::{Failing, Material, Parts, shrink};
use crate::sync::lock;

/// How a wrong answer stands to the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Age {
    /// There is none.
    Unasked,
    /// It gives the same wrong answer, or an unsteady one.
    Old,
    New,
}

/// An engine that any job may ask.
pub(crate) struct Witness {
    pub(crate) info: EngineInfo,
    /// A job that finds none here opens another by its name.
    idle: Mutex<Vec<Box<dyn Engine>>>,
    /// The shrunk cases that it has got wrong too.
    shown: Mutex<Vec<(Operation, Symptom, Parts)>>,
}

/// How many kinds of case a witness remembers.
const MOST_SHOWN: usize = 4096;
/// The effort of a [poll](Trial::poll) where an answer may be unsteady.
const THOROUGH: usize = 8;

/// What a witness makes of a question that another engine got wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Testimony {
    SameWrongAnswer,
    OtherWrongAnswer(Box<Disagreement>),
    Right,
    /// It lacks something, or reached a limit.
    Silent,
}

impl fmt::Debug for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.info.name)
    }
}

fn open(spec: &str, like: &EngineInfo) -> Result<Box<dyn Engine>, CheckError> {
    let engine = engine::open(spec).map_err(|error| error.to_string());
    let engine = engine.and_then(|mut all| all.pop().ok_or("it names no engine".to_owned()));
    let engine = engine.map_err(|cause| CheckError::Unavailable { engine: spec.into(), cause })?;
    Ok(held_to(engine, like.dialect_flag.as_ref().map(|_| &like.dialect)))
}

impl Witness {
    pub(crate) fn new(engine: Box<dyn Engine>) -> Arc<Self> {
        let info = engine.info().clone();
        Arc::new(Self { info, idle: Mutex::new(vec![engine]), shown: Mutex::default() })
    }

    /// The first of `specs` that can be run, to be compared with `engine`. Each is opened once.
    pub(crate) fn among(
        specs: impl IntoIterator<Item = String>,
        engine: &EngineInfo,
    ) -> Option<Arc<Self>> {
        type Key = (String, Option<Dialect>);
        static MET: Mutex<Vec<(Key, Option<Arc<Witness>>)>> = Mutex::new(Vec::new());
        specs.into_iter().find_map(|spec| {
            let (mut met, key) =
                (lock(&MET), (spec, engine.dialect_flag.as_ref().map(|_| engine.dialect.clone())));
            if let Some((_, witness)) = met.iter().find(|(other, _)| *other == key) {
                return witness.clone();
            }
            let witness = open(&key.0, engine).ok().map(Witness::new);
            met.push((key, witness.clone()));
            witness
        })
    }

    pub(crate) fn ask<T>(
        &self,
        budget: Budget,
        work: impl FnOnce(&mut Trial<'_>) -> Result<T, CheckError>,
    ) -> Result<T, CheckError> {
        let idle = lock(&self.idle).pop();
        let mut engine = idle.map_or_else(|| open(&self.info.name, &self.info), Ok)?;
        let tally = &mut Tally::default();
        let outcome = work(&mut Trial { engine: &mut *engine, tally, budget, deadline: None });
        lock(&self.idle).push(engine);
        outcome
    }

    /// One testimony for each of `wrong`, which are replies to `case`.
    pub(super) fn testify(
        &self,
        case: &Case,
        wrong: &[Disagreement],
        budget: Budget,
        stalls: Stalls,
    ) -> Result<Vec<Testimony>, CheckError> {
        // A baseline that needs the long try for a hard case is no faster to speak of.
        let is_race = case.asking.must_answer && stalls == Stalls::Confirm;
        let stalls = if is_race { Stalls::Suspect } else { stalls };
        self.ask(budget, |trial| {
            let whole = trial.judge(case, stalls)?;
            let is_lone = case.searches.len() == 1 && case.operations.len() == 1;
            let testimony = |seen: &Disagreement| match Testimony::of(&whole, seen) {
                // A fault, a limit or a lack elsewhere in the case may have kept it from this question.
                Testimony::Right | Testimony::Silent if !is_lone => {
                    let alone = trial.judge(&case.alone(seen.search, seen.operation), stalls)?;
                    Ok(Testimony::of(&alone, &Disagreement { search: 0, ..seen.clone() }))
                }
                said => Ok(said),
            };
            wrong.iter().map(testimony).collect()
        })
    }

    /// Remembers a shrunk case that it gets wrong too.
    pub(super) fn has_shown(&self, Failing { case, seen }: &Failing) {
        let kind = (seen.operation, seen.symptom, constructs(case));
        let mut shown = lock(&self.shown);
        if shown.len() < MOST_SHOWN && !shown.contains(&kind) {
            shown.push(kind);
        }
    }

    /// Whether it goes wrong like `failing` on a piece of that case, or has done so on a shrunk
    /// case that needs all its constructs. A bug that reads stale memory can show there every time,
    /// and in `failing` only in one state of one process.
    pub(super) fn has_its_like(
        &self,
        Failing { case, seen }: &Failing,
        budget: Budget,
    ) -> Result<bool, CheckError> {
        let parts = constructs(case);
        if lock(&self.shown).iter().any(|(operation, symptom, theirs)| {
            (*operation, *symptom) == (seen.operation, seen.symptom) && theirs.has_all(&parts)
        }) {
            return Ok(true);
        }
        let case = Case { asking: Default::default(), ..case.alone(seen.search, seen.operation) };
        let whole = Failing { case, seen: Disagreement { search: 0, ..seen.clone() } };
        self.ask(budget, |trial| {
            let judge = &mut |piece: &Case| {
                let mut judged = trial.judge(piece, Stalls::Pass)?;
                judged
                    .wrong
                    .retain(|it| (it.operation, it.symptom) == (seen.operation, seen.symptom));
                Ok(judged.verdict())
            };
            let piece = shrink(whole.clone(), Material::OwnParts, &self.info.abilities, judge)?;
            Ok(piece.case != whole.case)
        })
    }

    /// Asks both builds again and again, since one right answer from the baseline proves nothing
    /// of a bug that rests on what a process did before. `trail` has the cases that shrinking
    /// passed through.
    pub(super) fn cross_examine(
        &self,
        (failing, is_steady): (&Failing, bool),
        trail: &[Sighting],
        own: &mut Trial<'_>,
    ) -> Result<(Age, Tries), CheckError> {
        let effort = if is_steady { 1 } else { THOROUGH };
        let history = trail.last().map(|last| last.history.clone()).unwrap_or_default();
        let shows_it = |said: &[Testimony]| is_unsteady(said) || !is_steady && wrong(said)[0] > 0;
        let mut theirs =
            self.ask(own.budget, |it| it.poll(failing, &history, effort, &shows_it))?;
        // A baseline that is wrong in another way may pick its wrong answer anew in each process.
        if is_steady && !shows_it(&theirs) && wrong(&theirs)[0] > 0 {
            theirs = self.ask(own.budget, |it| it.poll(failing, &history, THOROUGH, &shows_it))?;
        }
        let mut is_old = shows_it(&theirs);
        for Sighting { failing, history } in trail {
            if !is_old {
                let said =
                    self.ask(own.budget, |it| it.poll(failing, history, effort / 4, &is_unsteady))?;
                is_old = is_unsteady(&said);
                theirs.extend(said.into_iter().filter(|_| is_old));
            }
        }
        let mine =
            own.poll(failing, &history, effort, &|said| is_old && said.len() >= theirs.len())?;
        let tries = Tries { own: wrong(&mine), baseline: wrong(&theirs) };
        Ok((if is_old { Age::Old } else { Age::New }, tries))
    }
}

/// The parts without the haystack's, which cannot be shrunk once the wrong answer is gone.
fn constructs(case: &Case) -> Parts {
    Parts::written_in(&Case { searches: Vec::new(), ..case.clone() })
}

/// Whether a baseline that at first did not give the wrong answer has given it, or two answers.
fn is_unsteady(said: &[Testimony]) -> bool {
    let mut answers = said.iter().filter(|&it| *it != Testimony::Silent);
    let first = answers.clone().next();
    answers.any(|it| *it == Testimony::SameWrongAnswer || Some(it) != first)
}

/// How many of the answers are wrong, and how many there are.
fn wrong(said: &[Testimony]) -> [u32; 2] {
    let answers = said.iter().filter(|&it| *it != Testimony::Silent);
    [answers.clone().filter(|&it| *it != Testimony::Right).count(), answers.count()]
        .map(|n| n as u32)
}

impl Trial<'_> {
    /// The answers to one question, until they are `enough`: as the process is, in fresh ones, after
    /// each of the last requests of `history`, and after all of them. An `effort` of 0 starts no
    /// process.
    fn poll(
        &mut self,
        Failing { case, seen }: &Failing,
        history: &History,
        effort: usize,
        enough: &dyn Fn(&[Testimony]) -> bool,
    ) -> Result<Vec<Testimony>, CheckError> {
        enum Way<'h> {
            AsItIs,
            Fresh,
            After(&'h Arc<str>),
            AfterAll,
        }
        let mut once = case.clone();
        once.asking.retries = 0;
        let mut plain = once.clone();
        plain.asking.history = None;
        let ways = (0..2 + effort * effort * 2).map(|_| Way::AsItIs);
        let ways = (ways.chain((0..2 * effort).map(|_| Way::Fresh)))
            .chain(history.requests.iter().rev().take(4 + effort * effort * 4).map(Way::After))
            .chain((effort > 1).then_some(Way::AfterAll));
        let mut said = Vec::new();
        for way in ways {
            let case = match way {
                _ if enough(&said) => break,
                Way::AsItIs => &plain,
                Way::Fresh => {
                    self.engine.restart();
                    &once
                }
                Way::After(request) => {
                    // A crash in there is not an answer to this question.
                    let _ = self.engine.send(&History::of(vec![request.clone()]));
                    &plain
                }
                Way::AfterAll => &plain.after(History::of(history.requests.clone())),
            };
            said.push(Testimony::of(&self.judge(case, Stalls::Pass)?, seen));
        }
        Ok(said)
    }
}

impl Testimony {
    /// What `judged` says of the question of `seen`.
    fn of(judged: &Judged, seen: &Disagreement) -> Testimony {
        // A failure may be that of the whole job, which is charged to its first question.
        let is_it = |own: &&Disagreement| {
            (own.search, own.operation) == (seen.search, seen.operation)
                || own.actual.is_err() && is_same_wrong_answer(own, seen)
        };
        match judged.wrong.iter().find(is_it) {
            Some(own) if is_same_wrong_answer(own, seen) => Testimony::SameWrongAnswer,
            Some(own) if own.actual.is_err() => {
                // The words of a crash may hold an address that is never the same.
                let actual = Err(Failure::Crashed(String::new()));
                Testimony::OtherWrongAnswer(Box::new(Disagreement { actual, ..own.clone() }))
            }
            Some(own) => Testimony::OtherWrongAnswer(Box::new(own.clone())),
            None if judged.rest == Verdict::Agree => Testimony::Right,
            None => Testimony::Silent,
        }
    }
}

pub(crate) fn is_same_wrong_answer(own: &Disagreement, seen: &Disagreement) -> bool {
    /// The place of a panic moves with every edit of its file, and an address with every run.
    fn words(failure: &Failure) -> Vec<String> {
        let text = failure.to_string().replace(failure.panic_place().unwrap_or_default(), "");
        let is_word = |it: &&str| !it.contains(|c: char| c.is_ascii_digit() || c == '/');
        let has_numbers = matches!(failure, Failure::Crashed(_)) && !failure.is_nonsense();
        text.split(' ').filter(|it| !has_numbers || is_word(it)).map(str::to_owned).collect()
    }
    match (&own.actual, &seen.actual) {
        _ if own.is_hang() || seen.is_hang() => own.is_hang() == seen.is_hang(),
        (Err(own), Err(theirs)) if own.panic_place().is_none() && own.site().is_some() => {
            own.site() == theirs.site()
        }
        (Err(own), Err(theirs)) => words(own) == words(theirs),
        (own, theirs) => own == theirs,
    }
}
