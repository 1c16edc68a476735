//! One case of a listed bug, as a list stores it.

use serde::{Deserialize, Serialize};

use super::affects::family;
use crate::case::{Arguments, Asking, Case, Operation, Search};
use crate::check::{CheckError, Disagreement, Stalls, Symptom, Verdict};
use crate::dialect::Dialect;
use crate::engine::{Answer, EngineInfo, Failure};
use crate::escape;
use crate::finding::file::{StoredSearch, Test};
use crate::finding::trial::Trial;
use crate::finding::{Finding, kin};
use crate::shrink::Failing;

/// The `syntax` of a pattern that is read in the dialect of the engine under test.
const NATIVE: &str = "native";
/// The `symptom` of a crash that is a hang.
const HANG: &str = "hang";
/// More earlier requests than this stay in the finding, and out of the list.
const MOST_REQUESTS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Example {
    /// The keys of a `regex-test` table, without `matches`.
    #[serde(flatten)]
    test: toml::Table,
    /// The dialect that `regex` is typed in, and the flags beside it.
    syntax: Option<String>,
    flags: String,
    modes: Vec<String>,
    tuning: Vec<String>,
    template: Option<String>,
    limit: Option<u32>,
    /// Whether `regex` need not be valid.
    #[serde(rename = "any-text")]
    any_text: bool,
    /// What to search first.
    earlier: Vec<Earlier>,
    pub(crate) engine: Option<String>,
    operations: Vec<Operation>,
    /// How it goes wrong. An example that now goes wrong in another way is of another bug.
    pub(super) symptom: Option<String>,
    /// Whether its answer comes and goes. It is then taken at its word, with its `message`.
    pub(super) unsteady: bool,
    message: Option<String>,
    asking: Option<Asking>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "`earlier` must list haystacks")]
enum Earlier {
    Haystack(String),
    Search(StoredSearch),
}

/// What an engine makes of an example today.
pub(super) enum Standing {
    Fails(Box<Failing>),
    /// With the words for what it does now.
    Changed(String),
    Right,
    /// It cannot be asked, for this reason.
    Unknown(String),
}

impl Example {
    pub(super) fn of(finding: &Finding) -> Example {
        let Finding { case, evidence, flaky, .. } = finding;
        let is_rusts = finding.is_in_rusts_syntax();
        let earlier = case.searches.iter().rev().skip(1).rev().filter(|_| !flaky);
        let earlier = earlier.map(|search| match *search == Search::new(&*search.haystack) {
            true => Earlier::Haystack(escape::haystack(&search.haystack)),
            false => Earlier::Search(search.into()),
        });
        let is_short =
            case.asking.history.as_ref().is_none_or(|it| it.requests.len() <= MOST_REQUESTS);
        let mut example = Example {
            test: Test::keys_of(&finding.texts(), case, finding.search()),
            syntax: (!is_rusts).then(|| finding.dialect.clone()),
            flags: if is_rusts { String::new() } else { finding.flags.clone() },
            modes: case.modes.clone(),
            tuning: case.tuning.clone(),
            template: case.arguments.template.clone(),
            limit: Some(case.arguments.limit).filter(|&limit| limit > 0),
            any_text: finding.needs_any_text(),
            earlier: earlier.collect(),
            engine: None,
            operations: if *flaky { vec![finding.operation] } else { case.operations.clone() },
            symptom: Some(symptom_name(&finding.seen()).to_owned()),
            unsteady: *flaky,
            message: finding.actual.as_ref().err().filter(|_| *flaky).map(Failure::to_string),
            asking: Some(case.asking.clone()).filter(|it| !it.is_plain() && is_short),
        };
        if !is_rusts && (evidence.dialect_file.is_some() || example.case().is_err()) {
            example.syntax = Some(NATIVE.to_owned());
        }
        example
    }

    /// The case, or `None` if only the engine under test can say how to read it.
    pub(crate) fn case(&self) -> Result<Option<Case>, String> {
        let known = |name: &String| name == HANG || symptom_named(name).is_some();
        if let Some(name) = self.symptom.as_ref().filter(|name| !known(name)) {
            return Err(format!("`{name}` is not a symptom"));
        }
        match self.syntax.as_deref() {
            Some(NATIVE) => self.test().map(|_| None),
            Some(name) => match Dialect::named(name) {
                Some(dialect) => self.case_in(&dialect.with_every_construct()).map(Some),
                None => Err(format!("there is no dialect `{name}`")),
            },
            None if self.flags.is_empty() => {
                self.complete(self.test()?.case_in(&Dialect::rust(), "", self.any_text)?).map(Some)
            }
            None => Err("`flags` needs a `syntax`".to_owned()),
        }
    }

    pub(super) fn case_for(&self, dialect: &Dialect) -> Result<Case, String> {
        let own = self.syntax.as_ref().filter(|it| *it == dialect.name());
        match own.and_then(|_| self.case_in(dialect).ok()) {
            Some(case) => Ok(case),
            None => self.case()?.map_or_else(|| self.case_in(dialect), Ok),
        }
    }

    fn test(&self) -> Result<Test, String> {
        let mut table = self.test.clone();
        table.insert("matches".into(), toml::Value::Array(Vec::new()));
        table.try_into().map_err(|error| error.message().to_owned())
    }

    fn case_in(&self, dialect: &Dialect) -> Result<Case, String> {
        let dialect = dialect.in_modes(&self.modes).map_err(|why| why.to_string())?;
        let letters = dialect.letters_of_modes().replace(|it| self.flags.contains(it), "");
        self.complete(self.test()?.case_in(
            &dialect,
            &(self.flags.clone() + &letters),
            self.any_text,
        )?)
    }

    fn complete(&self, mut case: Case) -> Result<Case, String> {
        case.arguments =
            Arguments { template: self.template.clone(), limit: self.limit.unwrap_or(0) };
        case.tuning.clone_from(&self.tuning);
        case.modes.clone_from(&self.modes);
        case.modes.sort();
        case.modes.dedup();
        let earlier = self.earlier.iter().map(|earlier| match earlier {
            Earlier::Haystack(haystack) => Ok(Search::new(escape::unescape(haystack))),
            Earlier::Search(search) => search.search(),
        });
        case.searches.splice(..0, earlier.collect::<Result<Vec<_>, _>>()?);
        if !self.operations.is_empty() {
            case.operations.clone_from(&self.operations);
        }
        case.asking = self.asking.clone().unwrap_or_default();
        Ok(case)
    }

    /// Whether the two differ in their `engine` at most.
    pub(super) fn is_same_case(&self, other: &Example) -> bool {
        Example { engine: other.engine.clone(), ..self.clone() } == *other
    }

    /// Whether it was found on another engine that is built from the same code as `engine`.
    pub(super) fn is_of_kin(&self, engine: &EngineInfo) -> bool {
        let own = self.engine.as_ref().filter(|it| family(it) != family(&engine.name));
        own.is_some_and(|it| kin(it).0 == kin(&engine.name).0)
    }

    pub(super) fn has_earlier_searches(&self) -> bool {
        !self.earlier.is_empty() || self.asking.as_ref().is_some_and(|it| it.history.is_some())
    }

    pub(super) fn may_be_a_hang(&self) -> bool {
        self.symptom.as_ref().is_none_or(|symptom| symptom == HANG)
    }

    /// How it says that it goes wrong, with no answers.
    pub(crate) fn as_stated(&self, case: &Case) -> Option<Disagreement> {
        let name = self.symptom.as_deref()?;
        let (symptom, words) =
            (symptom_named(name).unwrap_or(Symptom::Crash), self.message.clone());
        let words =
            words.map(|it| it.trim_start_matches("crashed: ").to_owned()).unwrap_or_default();
        let (search, expected) = (case.searches.len() - 1, Answer::Bool(true));
        let actual = match symptom {
            _ if name == HANG => Err(Failure::Stalled(words)),
            Symptom::Crash => Err(Failure::Crashed(words)),
            _ => Ok(Answer::Bool(false)),
        };
        Some(Disagreement {
            search,
            operation: *case.operations.last()?,
            expected,
            actual,
            symptom,
        })
    }

    pub(super) fn standing(&self, trial: &mut Trial<'_>) -> Result<Standing, CheckError> {
        self.standing_in_turn(trial, &mut true)
    }

    /// For one of several examples of a bug. Once a fresh process has not brought one of them back,
    /// the rest get none: a build without the bug would start a process for each.
    pub(super) fn standing_in_turn(
        &self,
        trial: &mut Trial<'_>,
        may_restart: &mut bool,
    ) -> Result<Standing, CheckError> {
        let mut case = match self.case_for(&trial.engine.info().dialect) {
            Ok(_) if self.unsteady && self.asking.is_none() => {
                return Ok(Standing::Unknown("nothing is known to bring it back".into()));
            }
            Ok(case) => Case { asking: case.asking.clone(), ..trial.asking_all(&case) },
            Err(cause) => return Ok(Standing::Unknown(cause)),
        };
        // A slow machine must not make a hang of an example that is none.
        let stalls = if self.may_be_a_hang() { Stalls::Suspect } else { Stalls::Confirm };
        let mut judged = trial.judge(&case, stalls)?;
        if judged.wrong.is_empty() && *may_restart {
            // What earlier cases have left in the process may hide it.
            trial.engine.restart();
            judged = trial.judge(&case, stalls)?;
            *may_restart = !judged.wrong.is_empty();
        }
        // What one engine always does, such as compiling to machine code, is a knob of its kin.
        let info = trial.engine.info().clone();
        let is_of_kin = trial.engine.is_stock() && self.is_of_kin(&info);
        for knob in info.abilities.knobs.iter().filter(|_| is_of_kin) {
            if judged.wrong.is_empty() && !case.tuning.contains(knob) {
                let mut tuned = case.clone();
                tuned.tuning.push(knob.clone());
                let again = trial.judge(&tuned, stalls)?;
                if !again.wrong.is_empty() {
                    (case, judged) = (tuned, again);
                }
            }
        }
        let is_as_stated = |seen: &Disagreement| {
            self.unsteady || self.symptom.as_ref().is_none_or(|it| it == symptom_name(seen))
        };
        let (same, other): (Vec<_>, Vec<_>) = judged.wrong.into_iter().partition(is_as_stated);
        Ok(match (Disagreement::plainest(same), other.first(), judged.rest) {
            (Some(seen), ..) => Standing::Fails(Box::new(Failing::new(case, seen))),
            (_, Some(seen), _) => Standing::Changed(symptom_name(seen).to_owned()),
            (.., Verdict::Unsupported(why) | Verdict::Undecided(why)) => Standing::Unknown(why),
            _ => Standing::Right,
        })
    }

    /// On one line, with the pattern first and without the keys that say nothing.
    pub(super) fn to_toml(&self) -> toml_edit::InlineTable {
        const ORDER: [&str; 4] = ["syntax", "regex", "flags", "haystack"];
        let mut keys = Vec::from_iter(toml::Table::try_from(self).unwrap_or_default());
        keys.retain(|(key, value)| match value {
            toml::Value::Array(items) => !items.is_empty(),
            _ => {
                self.test.contains_key(key)
                    || key == "template"
                    || value.as_str() != Some("") && value.as_bool() != Some(false)
            }
        });
        keys.sort_by_key(|(key, _)| ORDER.iter().position(|it| it == key).unwrap_or(ORDER.len()));
        keys.into_iter().map(|(key, value)| (key, super::accept::value(&value))).collect()
    }
}

fn symptom_name(seen: &Disagreement) -> &'static str {
    if seen.is_hang() { HANG } else { seen.symptom.name() }
}

fn symptom_named(name: &str) -> Option<Symptom> {
    toml::Value::from(name).try_into().ok()
}
