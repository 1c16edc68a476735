//! Stored cases, held against the oracle and then put to engines. See `docs/formats.md`.

mod files;
pub(crate) mod lines;
mod lineup;
mod stored;

use rederive_oracle::Budget;

use crate::case::{Case, Operation, Search};
use crate::check::{CheckError, Meaning, Tally, Verdict, check_each_knob, unjudged};
use crate::dialect::{Dialect, Specified, Untranslatable};
use crate::engine::{Engine, Failure, Job, Query, panics};
use crate::finding::file::{Stored, Test, show_matches};
use crate::finding::{Finding, KnownList, Panel};
use crate::pattern::Pattern;
pub(crate) use files::case_files;
pub(crate) use lineup::Lineup;
use stored::Held;
pub(crate) use stored::Home;

/// How one case went, on all its engines together.
#[derive(Debug)]
pub(crate) enum Replayed {
    /// At least one engine was judged on all that the case lists, and none was wrong.
    Passed,
    Failed(Vec<Fault>),
    /// No engine could be asked, or judged on all that the case lists.
    Unsupported(String),
    /// No engine was judged, and a limit was in the way.
    Undecided(String),
}

#[derive(Debug)]
pub(crate) enum Fault {
    /// A wrong answer.
    Engine(Box<Finding>),
    /// The file and the oracle differ, or an engine takes what it should refuse.
    Other(String),
}

impl Replayed {
    fn failed(why: String) -> Replayed {
        Replayed::Failed(vec![Fault::Other(why)])
    }

    fn and(self, other: Replayed) -> Replayed {
        use Replayed::*;
        match (self, other) {
            (Failed(mut faults), Failed(more)) => {
                for fault in more {
                    if !faults.iter().any(|old| old.is_same_complaint(&fault)) {
                        faults.push(fault);
                    }
                }
                Failed(faults)
            }
            (first @ Failed(_), _) | (_, first @ Failed(_)) => first,
            (Passed, _) | (_, Passed) => Passed,
            (first @ Undecided(_), _) | (_, first @ Undecided(_)) | (first, _) => first,
        }
    }
}

impl Fault {
    /// A finding names the other engines that are wrong too, so they need none of their own.
    fn is_same_complaint(&self, other: &Fault) -> bool {
        match (self, other) {
            (Fault::Other(one), Fault::Other(other)) => one == other,
            (Fault::Engine(one), Fault::Engine(other)) => {
                one.known == other.known && one.wrong_engines.contains(&other.engine)
            }
            _ => false,
        }
    }
}

pub(crate) struct Replayer {
    pub(crate) lineup: Lineup,
    pub(crate) known: KnownList,
    pub(crate) budget: Budget,
}

impl Replayer {
    /// `patterns` are the test's regexes as read, or their syntax error. `Err` is for bad input and
    /// for an engine that cannot be run.
    pub(crate) fn replay(
        &mut self,
        home: &Home,
        stored: &Stored,
        patterns: Result<Vec<Pattern>, String>,
    ) -> Result<Replayed, String> {
        let Stored { test, note, .. } = stored;
        let (patterns, syntax_error) = (patterns.clone().unwrap_or_default(), patterns.err());
        let mut case = test.case(patterns)?;
        let mut listed = unjudged::held_by(&test.matches());
        if let Some(note) = note {
            case = note.complete(case)?;
            // A finding lists whole matches whatever it is about, and claims only that.
            listed = listed.min(unjudged::shown_by(&case.operations));
            // After its own operations, whose order may matter to an engine with state.
            let rest = Operation::EVERY.iter().filter(|each| !case.operations.contains(each));
            case.operations.extend(rest.copied().collect::<Vec<_>>());
        }
        let homes = &home.versions;
        let engines = self.lineup.engines_for(note.as_ref(), &homes[0])?;
        let (is_finding, known, budget) = (note.is_some(), &self.known, self.budget);
        let replay = Replay { test, case, listed, is_finding, syntax_error, homes, known, budget };
        let mut outcome: Option<Replayed> = None;
        for index in 0..engines.len() {
            let next = replay.on(engines, index).map_err(|error| error.to_string())?;
            outcome = Some(match outcome {
                Some(so_far) => so_far.and(next),
                None => next,
            });
        }
        outcome.ok_or_else(|| "no engine to ask".to_owned())
    }
}

/// One case, ready for any engine.
struct Replay<'a> {
    test: &'a Test,
    case: Case,
    /// How much must be judged for the case to pass.
    listed: Specified,
    is_finding: bool,
    syntax_error: Option<String>,
    /// The dialect that the stored matches were written in, at each version that it may have had.
    homes: &'a [Dialect],
    known: &'a KnownList,
    budget: Budget,
}

impl Replay<'_> {
    fn on(&self, engines: &mut [Box<dyn Engine>], index: usize) -> Result<Replayed, CheckError> {
        let engine = &mut *engines[index];
        let is_oracle = crate::engine::builtin::is_oracle(&engine.info().name);
        let dialect = &engine.info().dialect;
        if !self.test.compiles && !self.is_finding {
            return self.must_refuse(engine, is_oracle);
        }
        if let Some(error) = &self.syntax_error {
            return Ok(Replayed::failed(format!("the pattern does not compile: {error}")));
        }
        if let Some(outcome) = self.obstacle(dialect) {
            return Ok(outcome);
        }
        let (case, tally) = (dialect.fit(self.case.clone()), &mut Tally::default());
        let specified = Meaning::of(&case, dialect).map_or(Specified::Groups, |it| it.specified);
        // Where the dialect allows several matches, a finding lists the oracle's as an example.
        let is_example = self.is_finding
            && self.listed < Specified::Groups
            && dialect.name() == self.homes[0].name();
        let open = unjudged::by_dialect(self.listed, specified).filter(|_| !is_example);
        let passed_unless = |unjudged: Option<&str>| {
            unjudged.map_or(Replayed::Passed, |why| Replayed::Unsupported(why.to_owned()))
        };
        let (case, verdict) = check_each_knob(&case, engine, self.budget, tally)?;
        Ok(match verdict {
            Verdict::Agree => passed_unless(open.or(unjudged::by_engine(self.listed, tally))),
            Verdict::Disagree(seen) => {
                match Panel::new(engines, self.known, self.budget).describe(&case, *seen, index)? {
                    Some(finding) => Replayed::Failed(vec![Fault::Engine(Box::new(finding))]),
                    None => {
                        Replayed::Undecided("a wrong answer that could not be confirmed".into())
                    }
                }
            }
            // The derivatives have given the stored matches, though the naive matcher cannot.
            _ if is_oracle => passed_unless(open),
            Verdict::Unsupported(reason) => Replayed::Unsupported(reason),
            Verdict::Undecided(reason) => Replayed::Undecided(reason),
        })
    }

    /// The outcome, unless the oracle gives the stored matches in `dialect`.
    fn obstacle(&self, dialect: &Dialect) -> Option<Replayed> {
        let hold = |dialect| stored::hold(self.test, &self.case, dialect, self.budget);
        let why = match hold(dialect) {
            Held::Agrees => return None,
            Held::Unsupported(reason) => return Some(Replayed::Unsupported(reason)),
            Held::Undecided(reason) => return Some(Replayed::Undecided(reason)),
            Held::Invalid(cause) => format!("the pattern does not compile: {cause}"),
            Held::Differs(matches) => format!(
                "the file has the matches {}, and the oracle finds {} in the dialect {}",
                show_matches(&self.test.matches()),
                show_matches(&matches),
                dialect.name()
            ),
        };
        let is_home = self.homes[0].name() == dialect.name();
        let home = self.homes[0].name();
        let at_home: Vec<_> = self.homes.iter().map(hold).collect();
        let is_wrong_at_home =
            at_home.iter().all(|h| matches!(h, Held::Differs(_) | Held::Invalid(_)));
        Some(if is_home && at_home.contains(&Held::Agrees) {
            Replayed::Unsupported(format!("its matches are those of another version of {home}"))
        } else if let (true, Some(Held::Unsupported(reason))) = (is_home, at_home.first()) {
            Replayed::Unsupported(reason.clone())
        } else if is_home || is_wrong_at_home {
            Replayed::failed(why)
        } else {
            Replayed::Unsupported(format!("its matches are those of the dialect {home}"))
        })
    }

    /// For `compiles = false`.
    fn must_refuse(
        &self,
        engine: &mut dyn Engine,
        is_oracle: bool,
    ) -> Result<Replayed, CheckError> {
        let (info, options) = (engine.info().clone(), self.case.options);
        let home = self.homes[0].name();
        if info.dialect.name() != home {
            return Ok(Replayed::Unsupported(format!("a pattern that the dialect {home} refuses")));
        }
        let is_invalid = self.syntax_error.is_some()
            || matches!(Meaning::of(&self.case, &info.dialect), Err(Untranslatable::Invalid(_)));
        let texts: Vec<_> = self.test.regexes().iter().map(String::as_str).collect();
        let can = &info.abilities;
        let offered = if texts.len() == 1 { &can.operations } else { &can.set_operations };
        let can_ask = (options.utf8 || can.bytes)
            && (options.line_terminator == b'\n' || can.line_terminator);
        let operation = match offered.first() {
            _ if is_oracle && is_invalid => return Ok(Replayed::Passed),
            _ if is_oracle => return Ok(Replayed::failed("the pattern is valid".into())),
            Some(&operation) if can_ask => operation,
            _ => return Ok(Replayed::Unsupported("these settings".into())),
        };
        let search = &Search::new("");
        let queries = &[Query::new(operation, search)];
        let job = Job {
            patterns: &texts,
            flags: "",
            options,
            modes: &[],
            tuning: &[],
            queries,
            meanings: &[],
        };
        let name = info.name;
        Ok(
            match panics::catch(|| engine.run(&job))
                .unwrap_or_else(|panic| Err(Failure::Crashed(panic)))
            {
                Ok(_) => Replayed::failed(format!("{name} takes a pattern that it should refuse")),
                Err(crash @ Failure::Crashed(_)) => Replayed::failed(format!("{name} {crash}")),
                Err(Failure::Unavailable(cause)) => {
                    return Err(CheckError::Unavailable { engine: name, cause });
                }
                Err(Failure::Stalled(why)) => Replayed::Undecided(why),
                Err(Failure::Refused(_) | Failure::Unsupported(_) | Failure::GaveUp(_)) => {
                    Replayed::Passed
                }
            },
        )
    }
}
