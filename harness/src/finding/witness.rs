//! Other releases of an engine, asked whether they have a wrong answer too.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rederive_oracle::Budget;

use crate::case::Case;
use crate::check::{CheckError, Disagreement, Judged, Stalls, Tally, Verdict, judge};
use crate::engine::runner::release::{Origin, Release};
use crate::engine::{self, Engine, EngineInfo, Failure};

/// An engine that any job may ask.
pub(crate) struct Witness {
    pub(super) info: EngineInfo,
    /// A job that finds none here opens another by its name.
    idle: Mutex<Vec<Box<dyn Engine>>>,
}

/// What a witness makes of a question that another engine got wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Testimony {
    SameWrongAnswer,
    OtherWrongAnswer,
    Right,
    /// It lacks something, or reached a limit.
    Silent,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl fmt::Debug for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.info.name)
    }
}

impl Witness {
    pub(crate) fn new(engine: Box<dyn Engine>) -> Arc<Self> {
        Arc::new(Self { info: engine.info().clone(), idle: Mutex::new(vec![engine]) })
    }

    /// The engine that `spec` names, opened once in a process; `None` if it cannot be run.
    fn named(spec: &str) -> Option<Arc<Self>> {
        static MET: Mutex<BTreeMap<String, Option<Arc<Witness>>>> = Mutex::new(BTreeMap::new());
        let open = || Some(Witness::new(engine::open(spec).ok()?.pop()?));
        lock(&MET).entry(spec.to_owned()).or_insert_with(open).clone()
    }

    fn judge(&self, case: &Case, budget: Budget, stalls: Stalls) -> Result<Judged, CheckError> {
        let (name, idle) = (&self.info.name, lock(&self.idle).pop());
        let open = || {
            let cause = match engine::open(name).map(|mut engines| engines.pop()) {
                Ok(Some(engine)) => return Ok(engine),
                Ok(None) => "it names no engine".to_owned(),
                Err(error) => error.to_string(),
            };
            Err(CheckError::Unavailable { engine: name.clone(), cause })
        };
        let mut engine = idle.map_or_else(open, Ok)?;
        let judged = judge(case, &mut *engine, budget, stalls, &mut Tally::default());
        lock(&self.idle).push(engine);
        judged
    }

    /// One testimony for each of `wrong`, which are replies to `case`.
    pub(super) fn testify(
        &self,
        case: &Case,
        wrong: &[Disagreement],
        budget: Budget,
        stalls: Stalls,
    ) -> Result<Vec<Testimony>, CheckError> {
        let whole = self.judge(case, budget, stalls)?;
        let is_lone = case.searches.len() == 1 && case.operations.len() == 1;
        let testimony = |seen: &Disagreement| {
            let is_it =
                |own: &&Disagreement| (own.search, own.operation) == (seen.search, seen.operation);
            let own = whole.wrong.iter().find(is_it);
            if own.is_some() || is_lone {
                return Ok(compare(seen, own, &whole.rest));
            }
            // A fault or a limit elsewhere in the case may have kept it from this question.
            let searches = vec![case.searches[seen.search].clone()];
            let lone = Case { searches, operations: vec![seen.operation], ..case.clone() };
            let judged = self.judge(&lone, budget, stalls)?;
            Ok(compare(seen, judged.wrong.first(), &judged.rest))
        };
        wrong.iter().map(testimony).collect()
    }
}

pub(crate) fn is_same_wrong_answer(own: &Disagreement, seen: &Disagreement) -> bool {
    /// The place of a panic moves with every edit of its file.
    fn words(failure: &Failure) -> String {
        failure.to_string().replace(failure.panic_place().unwrap_or_default(), "")
    }
    match (&own.actual, &seen.actual) {
        _ if own.is_hang() || seen.is_hang() => own.is_hang() == seen.is_hang(),
        (Err(own), Err(theirs)) => words(own) == words(theirs),
        (own, theirs) => own == theirs,
    }
}

fn compare(seen: &Disagreement, own: Option<&Disagreement>, rest: &Verdict) -> Testimony {
    match own {
        Some(own) if is_same_wrong_answer(own, seen) => Testimony::SameWrongAnswer,
        Some(_) => Testimony::OtherWrongAnswer,
        None if *rest == Verdict::Agree => Testimony::Right,
        None => Testimony::Silent,
    }
}

/// The release that `engine` is, and which of its parts.
fn release_of(engine: &EngineInfo) -> Option<(Release, Option<&str>)> {
    let (release, part) = engine::release(&engine.name)?;
    Some((release.ok()?, part))
}

pub(crate) fn is_checkout(engine: &EngineInfo) -> bool {
    release_of(engine).is_some_and(|(release, _)| matches!(release.origin, Origin::Checkout(_)))
}

/// The published release that a checkout has the number of, or else the newest that we know.
pub(crate) fn last_release(checkout: &EngineInfo) -> Option<Arc<Witness>> {
    let (release, part) = release_of(checkout)?;
    let versions = [version_of(checkout), newest_version(&release)].into_iter().flatten();
    versions.into_iter().find_map(|version| Witness::named(&release.at(version).spec(part)))
}

/// The releases after `engine` that take no building, and the newest that we know; oldest first.
pub(crate) fn later_releases(engine: &EngineInfo) -> Vec<Arc<Witness>> {
    static FOUND: Mutex<BTreeMap<String, Vec<Arc<Witness>>>> = Mutex::new(BTreeMap::new());
    let find = || {
        let (release, part) = release_of(engine)?;
        let Origin::Published(own) = &release.origin else { return None };
        let mut built = engine::runner::cargo::built_like(&release);
        built.retain(|version, _| version > own);
        let mut specs: BTreeMap<_, _> =
            built.into_iter().map(|(v, it)| (v, it.spec(part))).collect();
        if let Some(newest) = newest_version(&release).filter(|newest| newest > own) {
            let bare = Release { origin: Origin::Current(newest.clone()), ..release.clone() };
            specs.entry(newest).or_insert_with(|| bare.spec(part));
        }
        Some(specs.values().filter_map(|spec| Witness::named(spec)).collect())
    };
    lock(&FOUND).entry(engine.name.clone()).or_insert_with(|| find().unwrap_or_default()).clone()
}

fn version_of(engine: &EngineInfo) -> Option<semver::Version> {
    engine.version.split(' ').next()?.parse().ok()
}

/// The release that the crate's bare name means.
fn newest_version(release: &Release) -> Option<semver::Version> {
    match release.krate.current {
        Some(current) => current.parse().ok(),
        None => version_of(engine::builtin::open(release.krate.name)?.first()?.info()),
    }
}
