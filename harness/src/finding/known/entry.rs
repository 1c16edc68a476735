//! One known bug.

use std::sync::{Arc, Mutex};

use serde::Deserialize;

use super::affects::Affects;
use super::example::{Example, Standing};
use super::rules::Rules;
use crate::case::Operation;
use crate::check::CheckError;
use crate::dialect::{Dialect, release};
use crate::engine::EngineInfo;
use crate::finding::bug::{Bug, manner};
use crate::finding::kin;
use crate::finding::trial::Trial;
use crate::shrink::{Failing, Parts};
use crate::sync::lock;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    /// A short name, unique in its list.
    pub(crate) id: String,
    /// What goes wrong, and why it is a bug.
    #[serde(default)]
    pub(crate) reason: String,
    /// Where it is reported.
    pub(crate) upstream: Option<String>,
    /// Why it may not be a bug at all.
    pub(crate) debatable: Option<String>,
    /// The entry of which this is another symptom, or a copy in a fork of the engine.
    #[serde(rename = "same-as")]
    pub(crate) same_as: Option<String>,
    pub(super) affects: Affects,
    #[serde(default)]
    pub(crate) seen: Seen,
    /// Cases that show it; never empty. The first stands for it in reports.
    pub(crate) examples: Vec<Example>,
    /// Set if it is in format 1 or 2, whose rules then decide in place of its examples.
    #[serde(skip)]
    pub(in crate::finding) rules: Option<Rules>,
    #[serde(skip)]
    pub(in crate::finding) is_built_in: bool,
    #[serde(skip)]
    pub(super) studies: Arc<Mutex<Vec<Study>>>,
}

/// The versions on which the first example has been run.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Seen {
    pub(crate) wrong: Vec<String>,
    pub(crate) right: Vec<String>,
}

/// What the examples come to on one engine. Experiments are made when a finding first needs them.
#[derive(Debug)]
pub(super) struct Study {
    engine: (String, Dialect),
    /// Of each example, as far as they can be told without asking the engine.
    parts: Vec<Parts>,
    shared: Parts,
    by_manner: Vec<(&'static str, Vec<Bug>)>,
}

impl Entry {
    /// Why the entry cannot be right, if it cannot.
    pub(super) fn check(&self) -> Result<(), String> {
        let Entry { id, affects, seen, .. } = self;
        if id.is_empty() || !id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            return Err(format!("the id `{id}` must be made of ASCII letters, digits and `-`"));
        } else if self.examples.is_empty() {
            return Err(format!("`{id}` has no example"));
        } else if self.engine().is_empty() {
            return Err(format!("`{id}` affects no engine"));
        }
        for example in &self.examples {
            example.case().map_err(|cause| format!("the example of `{id}`: {cause}"))?;
        }
        if let Some(version) = seen.wrong.iter().find(|it| !affects.includes(self.engine(), it)) {
            return Err(format!("`{id}` was seen wrong on {version}, which `affects` leaves out"));
        }
        match seen.right.iter().find(|it| affects.includes(self.engine(), it)) {
            Some(it) => {
                Err(format!("`{id}` was seen right on {it}, so `affects` must leave that out"))
            }
            None => Ok(()),
        }
    }

    /// The engine that the first example and the versions seen are about.
    pub(crate) fn engine(&self) -> &str {
        let own = self.examples.first().and_then(|first| first.engine.as_deref());
        own.or(self.affects.engines().next()).unwrap_or_default()
    }

    /// Whether the bug is in this engine at this version.
    pub(crate) fn affects(&self, engine: &str, version: &str) -> bool {
        self.affects.includes(engine, version)
    }

    /// Whether its first example has been run on this very version, and was wrong.
    pub(in crate::finding) fn was_seen_on(&self, engine: &EngineInfo) -> bool {
        let is_it = |seen: &String| match release(seen) {
            Some(numbers) => release(&engine.version) == Some(numbers),
            None => *seen == engine.version,
        };
        kin(self.engine()).0 == kin(&engine.name).0 && self.seen.wrong.iter().any(is_it)
    }

    pub(in crate::finding) fn may_be_a_hang(&self) -> bool {
        self.examples.iter().any(Example::may_be_a_hang)
    }

    pub(in crate::finding) fn may_need_earlier_searches(&self) -> bool {
        self.examples.iter().any(Example::has_earlier_searches)
    }

    /// Whether an example has just these parts.
    pub(in crate::finding) fn has_example_of(&self, parts: &Parts, engine: &EngineInfo) -> bool {
        self.with_study(engine, |study| study.parts.contains(parts))
    }

    fn with_study<T>(&self, info: &EngineInfo, work: impl FnOnce(&mut Study) -> T) -> T {
        let (engine, studies) =
            ((info.name.clone(), info.dialect.clone()), &mut lock(&self.studies));
        let place = studies.iter().position(|study| study.engine == engine).unwrap_or_else(|| {
            let cases = self.examples.iter().flat_map(|it| it.case_for(&info.dialect));
            let parts: Vec<_> = cases.map(|case| Parts::written_in(&case)).collect();
            let shared = Parts::shared_by(&parts);
            studies.push(Study { engine, parts, shared, by_manner: Vec::new() });
            studies.len() - 1
        });
        work(&mut studies[place])
    }

    /// What its examples have in common on the engine of `trial`, as far as `failing` may be like
    /// them: one bug, unless they fail unlike each other. An example that no longer fails has no
    /// part in that.
    pub(in crate::finding) fn bugs(
        &self,
        (failing, parts): (&Failing, &Parts),
        trial: &mut Trial<'_>,
    ) -> Result<Vec<Bug>, CheckError> {
        if self.rules.is_some() {
            return Ok(Vec::new());
        }
        let (info, manner) = (trial.engine.info().clone(), manner(&failing.seen));
        self.with_study(&info, |study| {
            if !parts.has_all(&study.shared) {
                return Ok(Vec::new());
            } else if let Some((_, bugs)) = study.by_manner.iter().find(|it| it.0 == manner) {
                return Ok(bugs.clone());
            }
            let bugs = self.study(manner, trial)?;
            study.by_manner.push((manner, bugs.clone()));
            Ok(bugs)
        })
    }

    fn study(&self, wanted: &str, trial: &mut Trial<'_>) -> Result<Vec<Bug>, CheckError> {
        // Experiments on a bug that comes and goes would say something else each time.
        let is_unsteady = self.examples.iter().any(|example| example.unsteady);
        let (mut bugs, mut alike, mut all) = (Vec::new(), Vec::new(), Vec::new());
        let mut may_restart = true;
        for example in &self.examples {
            let Ok(case) = example.case_for(&trial.engine.info().dialect) else { continue };
            let failing = match example.as_stated(&case) {
                Some(seen) if is_unsteady => Failing { case, seen },
                // To see a hang takes too long for what it would teach of another case.
                Some(seen) if seen.is_hang() && manner(&seen) != wanted => continue,
                _ => match example.standing_in_turn(trial, &mut may_restart)? {
                    Standing::Fails(failing) => *failing,
                    // Engines of one code show a bug in different ways, each only some of them.
                    _ if trial.engine.is_stock() && example.is_of_kin(trial.engine.info()) => {
                        let operation =
                            case.operations.first().filter(|_| example.symptom.is_some());
                        all.push(Parts::asked(
                            &case,
                            operation.copied().unwrap_or(Operation::Find),
                        ));
                        continue;
                    }
                    _ => continue,
                },
            };
            all.push(Parts::asked(&failing.case, failing.seen.operation));
            if manner(&failing.seen) == wanted {
                alike.extend(all.last().cloned());
                let cures = if is_unsteady { Vec::new() } else { trial.cures(&failing)? };
                Bug::of(&failing.case, &failing.seen, cures, example.unsteady).join(&mut bugs);
            }
        }
        let chance = Parts::shared_by(&alike).without(&Parts::shared_by(&all));
        Bug::make_siblings(&mut bugs, &chance);
        Ok(bugs)
    }
}
