//! From the spelling of an engine to the engine.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::manifest::Manifest;
use super::runner::build::{self, Copy};
use super::runner::release::{Origin, Release};
use super::runner::{Launch, Runner, cargo, fetch, published};
use super::spec::{Spec, names};
use super::{Engine, EngineInfo, builtin};

const CARGO_NEEDS: &str = "cargo, and its registry for the first build";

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

/// The version that `spec` names, if opening it would wait for cargo. Builds nothing.
#[cfg(feature = "cli")]
pub(crate) fn unbuilt_version(spec: &str) -> Result<Option<String>, OpenError> {
    let Some((release, _)) = release(spec).filter(|(it, _)| !cargo::is_built(it)) else {
        return Ok(None);
    };
    cargo::is_installed().map_err(unavailable(spec, CARGO_NEEDS))?;
    Ok(release.krate.keys.default.as_ref().map(ToString::to_string))
}

/// The release or checkout that `spec` names, if it is a crate's, and which of its parts.
pub(crate) fn release(spec: &str) -> Option<(Release, Option<&str>)> {
    let Ok(Spec::Crate(release, part)) = Spec::parse(spec) else { return None };
    Some((release, part))
}

/// The stock builds that have the name of an own build, the likeliest to be its last release first.
pub(crate) fn stock_specs(own: &EngineInfo) -> Vec<String> {
    let name = own.name.split('@').next().unwrap_or_default();
    let Some((release, part)) = release(&own.name) else {
        return Vec::from_iter(names().any(|it| it == name).then(|| name.to_owned()));
    };
    let versions = [version_of(own), newest_version(&release)].into_iter().flatten();
    versions.map(|version| release.at(version).spec(part)).collect()
}

/// The newest release that we know of a crate, if `engine` is an older one.
pub(crate) fn newest_release(engine: &EngineInfo) -> Option<String> {
    let (release, part) = release(&engine.name)?;
    let Origin::Published(own) = &release.origin else { return None };
    let newest = newest_version(&release).filter(|newest| newest > own)?;
    Some(Release { origin: Origin::Current(newest), ..release }.spec(part))
}

fn version_of(engine: &EngineInfo) -> Option<semver::Version> {
    engine.version.split(' ').next()?.parse().ok()
}

/// The release that the crate's bare name means.
fn newest_version(release: &Release) -> Option<semver::Version> {
    let linked = || version_of(builtin::open(release.krate.name)?.first()?.info());
    release.krate.keys.default.clone().or_else(linked)
}

fn connect_to_release(release: Release, only: Option<&str>) -> Result<Vec<Runner>, String> {
    let release = match release.origin {
        Origin::Latest => {
            Release { origin: Origin::Published(published::newest(release.krate, "*")?), ..release }
        }
        _ => release,
    };
    let (launch, parts) = (cargo::prepare(&release)?, &release.krate.keys.parts);
    if parts.is_empty() {
        return Ok(vec![Runner::connect(&release.spec(None), launch)?]);
    }
    let parts = parts.iter().filter(|&part| only.is_none_or(|only| only == part));
    parts.map(|part| Runner::connect(&release.spec(Some(part)), launch.with(part))).collect()
}

fn connect_to_folder(manifest: &Arc<Manifest>, copy: Copy) -> Result<Runner, String> {
    let copy = match copy {
        Copy::Latest => Copy::Release(fetch::latest(manifest)?),
        other => other,
    };
    let name = match (&manifest.folder, &copy) {
        (Some(path), _) | (None, Copy::At(path)) => format!("{}@{}", manifest.name, path.display()),
        (None, Copy::Release(version)) => format!("{}@{version}", manifest.name),
        (None, _) => manifest.name.clone(),
    };
    Runner::connect(&name, build::prepare(manifest, &copy)?)
}

fn unavailable<'a>(spec: &'a str, needs: &'a str) -> impl Fn(String) -> OpenError + 'a {
    move |cause| OpenError::Unavailable { spec: spec.to_owned(), cause, needs: needs.to_owned() }
}

fn connect(spec: &str) -> Result<Vec<Runner>, OpenError> {
    let misspelled = |reason| OpenError::Misspelled { spec: spec.to_owned(), reason };
    match Spec::parse(spec).map_err(misspelled)? {
        Spec::Command(command) => {
            let runner = Runner::connect(spec, Launch::shell(command));
            let needs = "a shell command that speaks the protocol of docs/runner-protocol.md";
            Ok(vec![runner.map_err(unavailable(spec, needs))?])
        }
        Spec::Crate(release, part) => {
            connect_to_release(release, part).map_err(unavailable(spec, CARGO_NEEDS))
        }
        Spec::Folder(manifest, copy) => {
            let own = "the `build` and `run` commands of its rederive.toml to work";
            let mut needs = manifest.needs.as_deref().unwrap_or(own).to_owned();
            if let (Copy::Latest | Copy::Release(_), Some(package)) = (&copy, &manifest.package) {
                needs = fetch::needs(&package.source, manifest.library.is_some());
            }
            Ok(vec![connect_to_folder(&manifest, copy).map_err(unavailable(spec, &needs))?])
        }
    }
}
