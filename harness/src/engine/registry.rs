//! From the spelling of an engine to the engine.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::runner::foreign::{Choice, FOREIGN, Foreign};
use super::runner::release::{CRATES, Origin, Release};
use super::runner::{Launch, Runner, cargo};
use super::{Engine, EngineInfo, builtin};

const CARGO_NEEDS: &str = "cargo, and its registry for the first build";
/// The file with which `scripts/newest.sh` marks a folder that it has filled.
const STOCK_MARKER: &str = ".rederive-stock";

/// Why [`open`] gave no engine.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// The text does not spell an engine.
    #[error("`{spec}` is not an engine: {reason}")]
    #[non_exhaustive]
    Misspelled {
        /// The text given.
        spec: String,
        /// What is wrong with it, or what the choices are.
        reason: String,
    },
    /// The engine's runner cannot be built or started here.
    #[error("cannot run `{spec}`: {cause}\nIt needs {needs}.")]
    #[non_exhaustive]
    Unavailable {
        /// The text given.
        spec: String,
        /// What went wrong.
        cause: String,
        /// What to install.
        needs: String,
    },
}

/// Opens the engines that `spec` names, as `--engine` spells them. Most specs name one.
///
/// A runner is built on its first use, which for a release of a crate can take a minute. Later
/// calls are cheap, and each gives engines of its own, so that every thread can have one.
///
/// ```
/// let engines = rederive::engine::open("oracle")?;
/// assert_eq!(engines[0].info().name, "oracle");
/// # Ok::<(), rederive::engine::OpenError>(())
/// ```
pub fn open(spec: &str) -> Result<Vec<Box<dyn Engine>>, OpenError> {
    /// Runners that have shaken hands before, without their processes.
    static MET: Mutex<BTreeMap<String, Vec<Runner>>> = Mutex::new(BTreeMap::new());

    #[cfg(feature = "cli")]
    if let Some(engines) = super::isolation::open(spec) {
        return engines.map_err(unavailable(spec, "to start rederive as a child process"));
    }
    #[cfg(not(feature = "cli"))]
    if let Some(engines) = builtin::open(spec) {
        return Ok(engines);
    }
    let siblings = |runners: &[Runner]| runners.iter().map(Runner::sibling).collect::<Vec<_>>();
    let met = || crate::sync::lock(&MET);
    let known = met().get(spec).map(|runners| siblings(runners));
    let runners = match known {
        Some(runners) => runners,
        None => {
            let runners = connect(spec)?;
            met().insert(spec.to_owned(), siblings(&runners));
            runners
        }
    };
    Ok(runners.into_iter().map(|runner| Box::new(runner) as _).collect())
}

/// Every spec that is a plain name.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    let crates = CRATES.iter().filter(|krate| krate.current.is_some()).map(|krate| krate.name);
    builtin::NAMES.iter().copied().chain(crates).chain(FOREIGN.iter().map(|engine| engine.name))
}

/// The version that `spec` names, if opening it would wait for cargo. Builds nothing.
#[cfg(feature = "cli")]
pub(crate) fn unbuilt_version(spec: &str) -> Result<Option<String>, OpenError> {
    let Some((Ok(release), _)) = release(spec) else { return Ok(None) };
    if cargo::is_built(&release) {
        return Ok(None);
    }
    cargo::is_installed().map_err(unavailable(spec, CARGO_NEEDS))?;
    Ok(release.krate.current.map(str::to_owned))
}

/// The release or checkout that `spec` names, if it is a crate's, and which of its parts.
pub(crate) fn release(spec: &str) -> Option<(Result<Release, String>, Option<&str>)> {
    fn split(text: &str, at: char) -> (&str, Option<&str>) {
        text.split_once(at).map_or((text, None), |(first, rest)| (first, Some(rest)))
    }
    let (name, rest) = split(spec, '@');
    let (name, part) = split(name, '/');
    let krate = CRATES.iter().find(|krate| krate.name == name)?;
    let is_known = part.is_none_or(|part| krate.parts.contains(&part));
    (is_known && (rest.is_some() || krate.current.is_some()))
        .then(|| (Release::parse(krate, rest), part))
}

/// Whether `spec` is a spelling that [`open`] knows, unlike the name of an engine in a test.
pub(crate) fn can_open(spec: &str) -> bool {
    let name = spec.split(['@', '/']).next();
    spec.starts_with("exec:") || names().chain(["drill"]).any(|it| Some(it) == name)
}

/// Whether `spec` names a build that is linked in, fetched by version, or the system's own.
pub(super) fn is_stock(spec: &str) -> bool {
    match (Foreign::parse(spec), release(spec)) {
        (Some((_, Ok(Choice::At(path)))), _) => path.join(STOCK_MARKER).is_file(),
        (Some((_, choice)), _) => choice.is_ok(),
        (_, Some((release, _))) => {
            release.is_ok_and(|it| !matches!(it.origin, Origin::Checkout(_)))
        }
        _ => builtin::NAMES.iter().any(|&name| spec.split('/').next() == Some(name)),
    }
}

/// The stock builds that have the name of an own build, the likeliest to be its last release first.
pub(crate) fn stock_specs(own: &EngineInfo) -> Vec<String> {
    let name = own.name.split('@').next().unwrap_or_default();
    let Some((Ok(release), part)) = release(&own.name) else {
        return Vec::from_iter(names().any(|it| it == name).then(|| name.to_owned()));
    };
    let versions = [version_of(own), newest_version(&release)].into_iter().flatten();
    versions.map(|version| release.at(version).spec(part)).collect()
}

/// The newest release that we know of a crate, if `engine` is an older one.
pub(crate) fn newest_release(engine: &EngineInfo) -> Option<String> {
    let (Ok(release), part) = release(&engine.name)? else { return None };
    let Origin::Published(own) = &release.origin else { return None };
    let newest = newest_version(&release).filter(|newest| newest > own)?;
    Some(Release { origin: Origin::Current(newest), ..release }.spec(part))
}

fn version_of(engine: &EngineInfo) -> Option<semver::Version> {
    engine.version.split(' ').next()?.parse().ok()
}

/// The release that the crate's bare name means.
fn newest_version(release: &Release) -> Option<semver::Version> {
    match release.krate.current {
        Some(current) => current.parse().ok(),
        None => version_of(builtin::open(release.krate.name)?.first()?.info()),
    }
}

fn connect_to_release(release: &Release, only: Option<&str>) -> Result<Vec<Runner>, String> {
    let (krate, suffix) = (release.krate, release.suffix());
    let launch = cargo::prepare(release)?;
    if krate.parts.is_empty() {
        return Ok(vec![Runner::connect(&format!("{}{suffix}", krate.name), launch)?]);
    }
    let parts = krate.parts.iter().filter(|&&part| only.is_none_or(|only| only == part));
    let connect =
        |part| Runner::connect(&format!("{}/{part}{suffix}", krate.name), launch.with(part));
    parts.copied().map(connect).collect()
}

fn unavailable<'a>(spec: &'a str, needs: &'a str) -> impl Fn(String) -> OpenError + 'a {
    move |cause| OpenError::Unavailable { spec: spec.to_owned(), cause, needs: needs.to_owned() }
}

fn connect(spec: &str) -> Result<Vec<Runner>, OpenError> {
    let misspelled = |reason| OpenError::Misspelled { spec: spec.to_owned(), reason };
    if let Some(command) = spec.strip_prefix("exec:") {
        let runner = Runner::connect(spec, Launch::shell(command));
        let needs = "a shell command that speaks the protocol of docs/runner-protocol.md";
        return Ok(vec![runner.map_err(unavailable(spec, needs))?]);
    }
    if let Some((engine, choice)) = Foreign::parse(spec) {
        let choice = choice.map_err(misspelled)?;
        let name = engine.spec(&choice);
        let runner = engine.prepare(&choice).and_then(|launch| Runner::connect(&name, launch));
        return Ok(vec![runner.map_err(unavailable(spec, engine.needs))?]);
    }
    if let Some((release, part)) = release(spec) {
        let runners = connect_to_release(&release.map_err(misspelled)?, part);
        return runners.map_err(unavailable(spec, CARGO_NEEDS));
    }
    let names: Vec<_> = names().filter(|name| !name.starts_with("oracle/")).collect();
    Err(misspelled(format!(
        "the engines are {}, CRATE@VERSION, CRATE@PATH, ENGINE@PATH, isolated:BUILT-IN and exec:COMMAND",
        names.join(", ")
    )))
}
