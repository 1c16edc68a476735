//! `check` and `minimize`: one case, on each engine.

use std::path::PathBuf;

use rederive_oracle::search::Match;
use serde_json::json;

use super::limits::Limits;
use super::output::{self, Output};
use super::shared::{CaseArgs, KnownArgs, open_engines};
use super::status::{Error, Outcome, Status};
use super::syntax::DialectArg;
use crate::case::Case;
use crate::check::{Meaning, Reference, Tally, Verdict, check_each_knob, unjudged};
use crate::dialect::{Specified, Validity};
use crate::engine::{Answer, EngineInfo};
use crate::escape;
use crate::finding::{Finding, Panel, Store, kin};
use crate::report::{terminal, words};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// An engine to ask [default: the built-in Rust engines]
    #[arg(long = "engine", value_name = "E")]
    engines: Vec<String>,
    #[command(flatten)]
    dialect: DialectArg,
    /// Save the findings in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    known: KnownArgs,
}

/// Whether a wrong case is shown as it was typed, or shrunk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Check,
    Minimize,
}

pub(super) fn run(args: Args, mode: Mode, limits: &Limits, output: Output) -> Outcome {
    let mut engines = args.dialect.hold(open_engines(&args.engines)?)?;
    let (known, budget) = (args.known.list(&engines, limits)?, limits.budget());
    let cases = args.case.cases(limits, &engines)?;
    let store = args.out.map(Store::open).transpose()?;
    let width = engines.iter().map(|engine| engine.info().name.len()).max().unwrap_or(0);

    let (mut status, mut compared) = (Status::Holds, false);
    let (mut results, mut findings, mut dialects) = (Vec::new(), Vec::<Finding>::new(), Vec::new());
    for (index, case) in cases.iter().enumerate() {
        let info = engines[index].info().clone();
        let right = case.as_ref().ok().and_then(|case| Right::of(case, &info, limits));
        if let Ok(case) = case
            && !dialects.contains(&info.dialect)
        {
            if let Some(answer) = right.as_ref().map(|right| right.in_words(case)) {
                output.text(format!("In the {} dialect: {answer}", info.dialect.name()))?;
            }
            dialects.push(info.dialect.clone());
        }
        let tally = &mut Tally::default();
        let (verdict, reason) = match case {
            Err(error) => ("unsupported", Some(error.to_string())),
            Ok(case) => match check_each_knob(case, &mut *engines[index], budget, tally)? {
                (_, Verdict::Agree) => ("agree", right.and_then(|right| right.unjudged(tally))),
                (_, Verdict::Unsupported(reason)) => ("unsupported", Some(reason)),
                (_, Verdict::Undecided(reason)) => ("undecided", Some(reason)),
                (asked, Verdict::Disagree(seen)) => {
                    let mut panel = Panel::new(&mut engines, &known, budget);
                    let finding = match mode {
                        Mode::Check => panel.describe(&asked, *seen, index)?,
                        Mode::Minimize => panel.look_into(&asked, *seen, index)?,
                    };
                    let unconfirmed =
                        "the naive matcher cannot confirm a disagreement within its budget";
                    let verdict = finding
                        .as_ref()
                        .map_or(("undecided", Some(unconfirmed.into())), |_| ("disagree", None));
                    findings.extend(
                        finding.filter(|new| !findings.iter().any(|old| is_same(old, new))),
                    );
                    verdict
                }
            },
        };
        compared |= verdict == "agree";
        status = status.and(match verdict {
            "disagree" => Status::Fails,
            "undecided" => Status::Undecided,
            _ => Status::Holds,
        });
        let why = reason.iter().map(|reason| format!(": {reason}")).collect::<String>();
        output.text(escape::line(&format!("  {:<width$}  {verdict}{why}", info.name)))?;
        results.push(json!({ "engine": info.name, "verdict": verdict, "reason": reason }));
    }

    let findings: Result<Vec<_>, Error> =
        findings.iter().map(|each| show(each, store.as_ref(), output)).collect();
    output.json(&json!({ "results": results, "findings": findings? }))?;
    Ok(if compared { status } else { status.and(Status::Undecided) })
}

/// Engines of one code that give one wrong answer are shown once.
fn is_same(one: &Finding, other: &Finding) -> bool {
    kin(&one.engine) == kin(&other.engine)
        && (&one.case.patterns, one.search(), &one.actual)
            == (&other.case.patterns, other.search(), &other.actual)
}

pub(super) fn show(
    finding: &Finding,
    store: Option<&Store>,
    output: Output,
) -> Result<serde_json::Value, Error> {
    let file = store.map(|store| store.save(finding)).transpose()?;
    output.text(output::finding(finding, file.as_deref()))?;
    let mut object = finding.to_json();
    if let Some(file) = file.as_ref().map(|file| file.to_string_lossy()) {
        output.text(terminal::row("file", &escape::line(&file)))?;
        object["file"] = file.into();
    }
    Ok(object)
}

/// The oracle's answer to a case in one dialect.
struct Right {
    meaning: Meaning,
    matches: Vec<Match>,
}

impl Right {
    /// `None` if the dialect or the budget gives no answer.
    fn of(case: &Case, info: &EngineInfo, limits: &Limits) -> Option<Right> {
        let meaning = Meaning::of(case, &info.dialect).ok()?;
        let mut reference = Reference::new(case, &meaning, limits.budget()).ok()?;
        reference.covers(0).ok()?;
        let matches = reference.matches(0).ok()?.to_vec();
        drop(reference);
        Some(Right { meaning, matches })
    }

    /// What the comparisons in `tally` left out of it, if anything.
    fn unjudged(&self, tally: &Tally) -> Option<String> {
        let wanted = unjudged::held_by(&self.matches);
        let specified = self.meaning.specified;
        unjudged::by_engine(wanted.min(specified), tally)
            .or(unjudged::by_dialect(wanted, specified))
            .map(str::to_owned)
    }

    fn in_words(&self, case: &Case) -> String {
        let (meaning, mut matches) = (&self.meaning, self.matches.clone());
        match meaning.validity() {
            Validity::Invalid(cause) => return format!("invalid: {}", escape::line(cause)),
            Validity::Unspecified => return "unspecified: only a crash or a hang is wrong".into(),
            Validity::Valid => {}
        }
        if meaning.specified < Specified::Groups {
            matches.iter_mut().for_each(|found| found.groups.clear());
        }
        let is_open = meaning.specified == Specified::Existence && !matches.is_empty();
        let answer = Answer::Matches(matches);
        let marked = words::marked(&case.searches[0].haystack, &words::spans(&answer));
        let mut text = format!("{marked}  {}", words::answer(&answer, case.patterns.len() > 1));
        if is_open {
            text += ", or any other match from the same start";
        }
        for (spelled, pattern) in meaning.texts().zip(&case.patterns) {
            if spelled != pattern.text() {
                let flags = if meaning.flags().is_empty() { "" } else { "  with flags " };
                text += &format!("\n  spelled {}{flags}{}", escape::line(spelled), meaning.flags());
            }
        }
        text
    }
}
