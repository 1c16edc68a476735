//! The first commit of an engine folder or a checkout that gets a finding wrong.

use serde_json::json;

use crate::check::{Tally, Verdict, check_counting};
use crate::cli::limits::Limits;
use crate::cli::output::Output;
use crate::cli::status::{Error, Outcome, Status};
use crate::engine::own::OwnBuild;
use crate::finding::Finding;
use crate::{engine, escape};

/// `ends` are a revision that is right, and a later one that is wrong.
pub(super) fn run(
    finding: &Finding,
    spec: &str,
    ends: [&str; 2],
    limits: &Limits,
    output: Output,
) -> Outcome {
    let engines = engine::open(spec)?;
    let part = |name: &str| name.split('@').next().map(str::to_owned);
    let namesake = engines.iter().find(|it| part(&it.info().name) == part(&finding.engine));
    let today = namesake.or(engines.first()).ok_or("it names no engine")?.info();
    let own = OwnBuild::of(today)
        .ok_or_else(|| format!("`{spec}` is no engine folder and no checkout of a crate"))??;
    let repository = &own.repository;
    let (good, mut bad) = (repository.commit(ends[0])?, repository.commit(ends[1])?);

    let mut tried = Vec::new();
    // Whether the commit is wrong, if that can be told.
    let mut ask = |commit: &str| -> Result<Option<bool>, Error> {
        let verdict = match own.at(commit) {
            Ok(mut old) => {
                check_counting(&finding.case, &mut *old, limits.budget(), &mut Tally::default())?
            }
            Err(why) => Verdict::Undecided(why.lines().next().unwrap_or_default().to_owned()),
        };
        let (is_wrong, words) = match verdict {
            Verdict::Disagree(_) => (Some(true), "wrong".to_owned()),
            Verdict::Agree => (Some(false), "right".to_owned()),
            Verdict::Unsupported(why) | Verdict::Undecided(why) => {
                (None, format!("skipped: {why}"))
            }
        };
        output.text(escape::line(&format!("  {}: {words}", repository.describe(commit)?)))?;
        tried.push(json!({ "commit": commit, "verdict": words }));
        Ok(is_wrong)
    };
    let (mut suspects, mut obstacle) = (Vec::new(), None);
    if ask(&bad)? != Some(true) {
        obstacle =
            Some(format!("{} is not wrong: is the fault committed? --bad names another", ends[1]));
    } else if ask(&good)? != Some(false) {
        obstacle =
            Some(format!("{} is not right: --good must name an earlier commit that is", ends[0]));
    } else {
        let (mut right, mut skipped) = (vec![good], Vec::new());
        suspects = loop {
            let left = repository.suspects(&bad, &right)?;
            let Some(next) = left.iter().find(|it| **it != bad && !skipped.contains(*it)) else {
                break left;
            };
            match ask(next)? {
                Some(true) => bad = next.clone(),
                Some(false) => right.push(next.clone()),
                None => skipped.push(next.clone()),
            }
        };
    }
    let named: Vec<_> =
        suspects.iter().map(|it| repository.describe(it)).collect::<Result<_, _>>()?;
    let story = match (&named[..], obstacle) {
        (_, Some(obstacle)) => obstacle,
        ([], _) => {
            format!("{} comes before {}, so there is no commit between them", ends[1], ends[0])
        }
        ([only], _) => format!("first wrong: {only}"),
        (several, _) => format!(
            "some commits were skipped, so the first wrong is one of: {}",
            several.join("; ")
        ),
    };
    output.text(escape::line(&story))?;
    let first_wrong = suspects.first().filter(|_| suspects.len() == 1);
    output.json(&json!({ "first_wrong": first_wrong, "suspects": suspects, "tried": tried }))?;
    Ok(if first_wrong.is_some() { Status::Holds } else { Status::Undecided })
}
