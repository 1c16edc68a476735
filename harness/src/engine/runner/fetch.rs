//! Releases of engines from conda-forge, npm and PyPI, installed in the cache.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use super::build::find_program;
use super::cache::{Folder, at, run};
use crate::engine::manifest::{Manifest, Source};

/// What to install so that a release can be fetched and run.
pub(crate) fn needs(source: &Source, is_a_library: bool) -> String {
    let installer = match source {
        Source::Conda(_) => "micromamba, which fetches it from conda-forge",
        Source::Npm(_) => "npm",
        Source::Pypi(_) => "Python with pip (Debian: python3-pip)",
    };
    let compiler = if is_a_library { ", a compiler and pkg-config" } else { "" };
    format!("a version that is published, {installer}{compiler}")
}

/// The words of the command that installs `version` in `folder`, or the newest release without one.
/// `python` is for PyPI.
pub(crate) fn command(
    source: &Source,
    version: Option<&str>,
    folder: &Path,
    python: &Path,
) -> Vec<OsString> {
    let (program, options, name, joint) = match source {
        Source::Conda(name) => (
            "micromamba".as_ref(),
            "create --yes --override-channels -c conda-forge --prefix",
            name,
            "=",
        ),
        Source::Npm(name) => {
            ("npm".as_ref(), "install --no-audit --no-fund --global --prefix", name, "@")
        }
        Source::Pypi(name) => (python, "-m pip install --quiet --upgrade --target", name, "=="),
    };
    let wanted = version.map_or(name.clone(), |version| format!("{name}{joint}{version}"));
    let words = [program.into()].into_iter().chain(options.split(' ').map(OsString::from));
    words.chain([folder.into(), wanted.into()]).collect()
}

fn start(words: &[OsString]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    command
}

fn python(manifest: &Manifest, source: &Source) -> Result<PathBuf, String> {
    let program = manifest.program.as_ref().filter(|_| matches!(source, Source::Pypi(_)));
    program.map_or(Ok(PathBuf::new()), |program| find_program(program, None))
}

/// The folder that has `version` installed.
pub(super) fn install(
    manifest: &Manifest,
    source: &Source,
    version: &str,
) -> Result<PathBuf, String> {
    let python = python(manifest, source)?;
    // A module is compiled for one version of Python.
    let python_version = match source {
        Source::Pypi(_) => run(Command::new(&python).arg("--version"))?,
        _ => String::new(),
    };
    let folder = Folder::new("release", (source, version, python_version))?;
    let installed = folder.path.join("installed");
    folder.build_once(|| {
        eprintln!("fetching {} {version}, once", manifest.name);
        // An installer that was stopped halfway has left a part.
        if installed.exists() {
            std::fs::remove_dir_all(&installed).map_err(at(&installed))?;
        }
        run(&mut start(&command(source, Some(version), &installed, &python))).map(drop)
    })?;
    Ok(installed)
}

/// The number of the newest release that can be installed here.
pub(crate) fn latest(manifest: &Manifest) -> Result<String, String> {
    let source = &manifest.package.as_ref().ok_or("it has no releases to fetch")?.source;
    let unused = Folder::new("latest", source)?.path;
    let mut rehearsal = start(&command(source, None, &unused, &python(manifest, source)?));
    let json = |said: String| serde_json::from_str::<Value>(&said).unwrap_or_default();
    let version = match source {
        Source::Conda(name) => {
            let plan = json(run(rehearsal.args(["--dry-run", "--json"]))?);
            let mut packages = plan["actions"]["LINK"].as_array().into_iter().flatten();
            packages.find(|it| it["name"] == **name).map(|it| it["version"].clone())
        }
        Source::Npm(name) => {
            Some(json(run(Command::new("npm").args(["view", "--json", name, "version"]))?))
        }
        Source::Pypi(_) => {
            let report = json(run(rehearsal.args(["--dry-run", "--no-deps", "--report", "-"]))?);
            Some(report["install"][0]["metadata"]["version"].clone())
        }
    };
    let version = version.as_ref().and_then(Value::as_str).map(str::to_owned);
    version.ok_or_else(|| "its installer did not say which release is the newest".to_owned())
}
