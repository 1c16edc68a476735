//! The first wrong and the first right published release of a crate.

use semver::Version;
use serde_json::json;

use crate::check::{Disagreement, Tally, Verdict, check_counting};
use crate::cli::limits::Limits;
use crate::cli::output::Output;
use crate::cli::status::{Error, Outcome, Status};
use crate::engine::runner::published;
use crate::engine::runner::release::{Crate, Origin, Release};
use crate::finding::bisect::{self, Lifetime, Outcome as Tried};
use crate::finding::{Finding, is_same_wrong_answer};
use crate::{engine, escape};

pub(super) fn run(
    finding: &Finding,
    spec: Option<&str>,
    limits: &Limits,
    output: Output,
) -> Outcome {
    let (like, part) = target(spec, finding)?;
    let mut versions = published::versions(like.krate)?;
    let start = match &like.origin {
        // A yanked release is not listed, and can still be run.
        Origin::Published(version) => versions.binary_search(version).unwrap_or_else(|place| {
            versions.insert(place, version.clone());
            place
        }),
        _ => versions.len() - 1,
    };
    let (mut first, mut tried) = (None::<Box<Disagreement>>, Vec::new());
    let ask = |place: usize| -> Result<Tried, Error> {
        let spec = like.at(versions[place].clone()).spec(part.as_deref());
        let verdict = match engine::open(&spec) {
            Ok(mut engines) => {
                let engine = &mut **engines.last_mut().ok_or("no engine")?;
                check_counting(&finding.case, engine, limits.budget(), &mut Tally::default())?
            }
            Err(error) => {
                Verdict::Undecided(error.to_string().lines().next().unwrap_or("").to_owned())
            }
        };
        let (outcome, words) = match verdict {
            Verdict::Disagree(seen)
                if is_same_wrong_answer(first.get_or_insert(seen.clone()), &seen) =>
            {
                (Tried::Wrong, "wrong".to_owned())
            }
            Verdict::Disagree(_) => (Tried::WrongOtherwise, "wrong in another way".to_owned()),
            Verdict::Agree => (Tried::Right, "right".to_owned()),
            Verdict::Unsupported(why) => (Tried::Unsupported, format!("unsupported: {why}")),
            Verdict::Undecided(why) => (Tried::Untried, format!("skipped: {why}")),
        };
        output.text(escape::line(&format!("  {:<10} {words}", versions[place].to_string())))?;
        tried.push(json!({ "version": versions[place], "verdict": words }));
        Ok(outcome)
    };
    let lifetime = bisect::lifetime(versions.len(), start, ask)?;
    let (name, life) = (like.krate.name, lifetime.as_ref());
    output.text(life.map_or(format!("No release of {name} that was tried is wrong."), |it| {
        story(name, it, &versions)
    }))?;
    output.json(&json!({
        "first_wrong": life.map(|it| &versions[it.first_wrong]),
        "last_wrong": life.map(|it| &versions[it.last_wrong]),
        "first_right": life.and_then(|it| Some(&versions[it.first_right?])),
        "tried": tried,
    }))?;
    Ok(if life.is_some() { Status::Holds } else { Status::Undecided })
}

fn story(name: &str, life: &Lifetime, versions: &[Version]) -> String {
    let oldest = if life.first_wrong == 0 { ", the oldest that can be run" } else { "" };
    let right =
        life.first_right.map_or("none yet".to_owned(), |it| format!("{name}@{}", versions[it]));
    format!("first wrong: {name}@{}{oldest}\nfirst right: {right}", versions[life.first_wrong])
}

/// The crate, with the release to start from and its features, and which of its engines.
fn target(spec: Option<&str>, finding: &Finding) -> Result<(Release, Option<String>), Error> {
    let crate_of = |spec: &str| Crate::named(spec.split(['@', '/']).next()?);
    let named = spec.unwrap_or(&finding.engine);
    let krate = crate_of(named).ok_or_else(|| {
        let names: Vec<_> = Crate::all().map(|krate| krate.name).collect();
        format!("`{named}` has no releases to bisect; --engine takes {}, or with --good an engine folder or a checkout", names.join(", "))
    })?;
    let is_own = crate_of(&finding.engine).is_some_and(|own| own.name == krate.name);
    let specs = || spec.into_iter().chain(is_own.then_some(finding.engine.as_str()));
    let part =
        specs().find_map(|spec| spec.split('@').next()?.split_once('/')).map(|(_, part)| part);
    if part.map_or(!krate.keys.parts.is_empty(), |part| !krate.has_part(part)) {
        return Err(
            format!("name one engine of {}, of these: {:?}", krate.name, krate.keys.parts).into()
        );
    }
    let given = spec.and_then(|spec| Some(spec.split_once('@')?.1));
    let own =
        [finding.engine.split_once('@').map(|(_, rest)| rest), finding.version.split(' ').next()];
    let is_published = |release: &Release| matches!(release.origin, Origin::Published(_));
    let mut own = own
        .into_iter()
        .flatten()
        .filter(|_| is_own)
        .filter_map(|it| Release::parse(krate, Some(it)).ok());
    let release = match given {
        Some(text) => Release::parse(krate, Some(text))?,
        None => own.find(is_published).unwrap_or(Release {
            krate,
            origin: Origin::Current(Version::new(0, 0, 0)),
            pins: Vec::new(),
            features: Vec::new(),
        }),
    };
    Ok((release, part.map(str::to_owned)))
}
