//! Puts a witness to the engine of each side, where that is installed.

use std::collections::BTreeMap;
use std::fmt;

use rederive_oracle::ordered::{self, Claim, Same, Side};
use rederive_oracle::search::{Match, Tree};
use rederive_oracle::{Budget, Test};
use serde::Serialize;

use super::sentence;
use crate::algebra::{Difference, Reading, Sense, Syntax};
use crate::case::{Case, Operation};
use crate::check::{Checker, Meaning, Sample, Tally, Verdict};
use crate::cli::status::Error;
use crate::dialect::Dialect;
use crate::engine::{self, Answer, Engine};
use crate::escape;
use crate::report::command;

/// The ways in which dialects tie a pattern to both ends of the haystack.
const WHOLE: [(&str, &str); 4] =
    [(r"\A(?:", r")\Z"), (r"\A(?:", r")\z"), (r"(?<![\s\S])(?:", r")(?![\s\S])"), ("^(", ")$")];

/// The engines by dialect, each opened when it is first needed.
pub(super) struct Engines(BTreeMap<String, Result<Box<dyn Engine>, String>>);

/// What one side's engine says of a witness.
#[derive(Serialize)]
pub(super) struct Confirmation {
    engine: String,
    version: Option<String>,
    /// `None` if it was not asked, or gave no answer.
    pub(super) confirms: Option<bool>,
    /// What it found instead, or why it has no say.
    reason: Option<String>,
    /// If it contradicts, the command that holds its answer against the oracle's.
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<String>,
}

impl Engines {
    /// The engines of `specs` stand in for the installed ones of their dialects.
    pub(super) fn new(specs: &[String], syntaxes: &[Syntax; 2]) -> Result<Self, Error> {
        let mut engines = BTreeMap::new();
        for spec in specs {
            let Some(engine) = engine::open(spec)?.into_iter().next() else { continue };
            let name = engine.info().dialect.name().to_owned();
            if syntaxes.iter().all(|syntax| syntax.dialect.name() != name) {
                return Err(format!(
                    "the engine `{spec}` has the dialect {name}, and neither side does"
                )
                .into());
            }
            engines.insert(name, Ok(engine));
        }
        Ok(Self(engines))
    }

    pub(super) fn confirm(
        &mut self,
        reading: &Reading,
        syntax: &Syntax,
        sense: Sense,
        (difference, side): (&Difference, usize),
        budget: Budget,
    ) -> Confirmation {
        let name = syntax.dialect.name().to_owned();
        let engine = match self.0.entry(name.clone()).or_insert_with(|| open(&syntax.dialect)) {
            Ok(engine) => engine,
            Err(why) => {
                return Confirmation {
                    engine: name,
                    version: None,
                    confirms: None,
                    reason: Some(why.clone()),
                    command: None,
                };
            }
        };
        let whole = (sense == Sense::Words).then(|| whole(reading, syntax, budget));
        let case = (whole.transpose())
            .map(|whole| case(whole.as_ref().unwrap_or(reading), sense, &difference.haystack));
        let found = case.clone().and_then(|case| ask(&mut **engine, &case, budget));
        // Of a whole word, only that it matches is claimed: `\K` may move the start.
        let whole = |_| Match::new(0, difference.haystack.len());
        let found = found.map(|found| if sense == Sense::Words { found.map(whole) } else { found });
        let expected = sentence::found(difference.found[side].as_ref(), sense);
        let (confirms, reason) = match found.map(|found| sentence::found(found.as_ref(), sense)) {
            Ok(found) if found == expected => (Some(true), None),
            Ok(found) => (Some(false), Some(format!("it finds {found}, not {expected}"))),
            Err(why) => (None, Some(why)),
        };
        let info = engine.info();
        let command = (case.ok().filter(|_| confirms == Some(false)))
            .map(|case| command::check(&info.name, &Sample::put_to(&case, info)));
        let (engine, version) = (info.name.clone(), Some(info.version.clone()));
        Confirmation { engine, version, confirms, reason, command }
    }
}

impl fmt::Display for Confirmation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let who = escape::line(
            format!("{} {}", self.engine, self.version.as_deref().unwrap_or("")).trim(),
        );
        let reason = escape::line(self.reason.as_deref().unwrap_or(""));
        match self.confirms {
            Some(true) => write!(f, "confirmed by {who}"),
            Some(false) => write!(
                f,
                "CONTRADICTED by {who}: {reason}; to see whose fault that is, run: {}",
                self.command.as_deref().unwrap_or_default()
            ),
            None => write!(f, "not put to {who}: {reason}"),
        }
    }
}

fn open(dialect: &Dialect) -> Result<Box<dyn Engine>, String> {
    let name = engine::manifest::Manifest::with_dialect(dialect.name()).map_or("", |it| &it.name);
    if name.is_empty() || dialect.own_file().is_some() {
        return Err("no engine is known to have this dialect".into());
    }
    let first_line =
        |error: engine::OpenError| error.to_string().lines().take(1).collect::<String>();
    // Nobody who compares two patterns expects to wait for a compiler.
    if engine::unbuilt_version(name).map_err(first_line)?.is_some() {
        return Err(format!(
            "it is not built yet, which `rederive check a a --engine {name}` does"
        ));
    }
    engine::open(name).map_err(first_line)?.into_iter().next().ok_or_else(String::new)
}

/// The pattern between both ends of the haystack, in a spelling that is proved to mean that.
fn whole(reading: &Reading, syntax: &Syntax, budget: Budget) -> Result<Reading, String> {
    let meant =
        Tree::Concat(vec![Tree::Test(Test::Start), reading.tree().clone(), Tree::Test(Test::End)]);
    let meant = Side::new(&meant, reading.dialect.rules());
    let text = reading.pattern.text();
    let mut spellings =
        WHOLE.iter().filter_map(|(open, close)| syntax.read(&format!("{open}{text}{close}")).ok());
    let is_meant = |spelling: &Reading| {
        let verdict =
            ordered::decide(Claim::equivalent(meant, spelling.side(), Same::Matches), &budget);
        verdict.is_ok_and(|verdict| verdict.proof().is_some())
    };
    spellings.find(is_meant).ok_or_else(|| "the pattern cannot be tied to both ends".into())
}

fn case(reading: &Reading, sense: Sense, haystack: &[u8]) -> Case {
    let mut case = Case::new(reading.pattern.clone(), haystack);
    case.options.utf8 = reading.options.utf8 && str::from_utf8(haystack).is_ok();
    case.modes = reading.dialect.active_modes().iter().map(|&mode| mode.to_owned()).collect();
    case.searches[0].anchored = reading.pattern.typing().is_some_and(|typed| typed.anchored);
    case.operations =
        vec![if sense == Sense::Groups { Operation::Captures } else { Operation::Find }];
    case
}

fn ask(engine: &mut dyn Engine, case: &Case, budget: Budget) -> Result<Option<Match>, String> {
    // The text is the engine's own, so it goes as typed, whatever the runner has asked to be sent.
    let dialect = engine.info().dialect.clone().with_all_constructs();
    let (meaning, mut heard) = (Meaning::of(case, &dialect), None);
    let judged = Checker::new(case, &meaning, budget)
        .judge(engine, &mut Tally::default(), &mut |reply| heard = Some(reply.clone()))
        .map_err(|error| error.to_string())?;
    match (heard, judged.verdict()) {
        (Some(Ok(Answer::Matches(found))), _) => Ok(found.into_iter().next()),
        (Some(Err(failure)), _) => Err(failure.to_string()),
        (_, Verdict::Unsupported(why) | Verdict::Undecided(why)) => Err(why),
        _ => Err("it gave no answer".into()),
    }
}
