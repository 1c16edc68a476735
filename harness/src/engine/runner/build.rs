//! From a manifest to a runner that can be started.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use super::cache::{Folder, run, run_as};
use super::launch::Launch;
use super::{fetch, revision};
use crate::engine::manifest::{Library, Manifest, Program, Source};
use crate::shipped;

/// Which copy of a shipped engine to run: what follows the `@`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Copy {
    /// The one that the `PATH` or pkg-config finds, or the manifest's default release.
    Usual,
    /// A program, or the folder that a runtime or a library is installed in.
    At(PathBuf),
    Release(String),
    /// The newest release, which the registry has not been asked for yet.
    Latest,
}

/// Builds the runner: a user's every time, since their build knows what has changed, and any other
/// on its first use.
pub(crate) fn prepare(manifest: &Arc<Manifest>, copy: &Copy) -> Result<Launch, String> {
    let setting = Setting::of(manifest, copy)?;
    let build = |folder: &Path| {
        let Some(build) = &manifest.build else { return Ok(()) };
        // Some build tools write their errors to standard output.
        let mut command = setting.shell(&format!("exec >&2\n{build}"));
        run_as(&format!("the build command `{build}`"), command.current_dir(folder)).map(drop)
    };
    let folder = match &manifest.folder {
        Some(folder) if manifest.build.is_none() => folder.clone(),
        Some(folder) => {
            match revision::build_marker(folder) {
                Some(marker) => marker.build_once(|| build(folder))?,
                None => Folder::new("lock", folder)?.locked(|| build(folder))?,
            }
            folder.clone()
        }
        None => {
            let cached = Folder::new(
                &manifest.name,
                (sources().collect::<Vec<_>>(), setting.key(manifest)?),
            )?;
            let folder = cached.path.join(&manifest.name);
            cached.build_once(|| {
                sources().try_for_each(|(path, text)| cached.write(path, text))?;
                build(&folder)
            })?;
            folder
        }
    };
    // A sanitizer maps terabytes.
    let is_sanitized = settings_in(manifest).any(|it| it.to_string_lossy().contains("-fsanitize"));
    let memory_cap = manifest.memory_limit_mb.filter(|_| !is_sanitized);
    Ok(Launch {
        memory_cap: memory_cap.map(|megabytes| u64::from(megabytes.get()) << 20),
        is_stock: manifest.folder.is_none() && !matches!(copy, Copy::At(_)),
        folder: Some(folder),
        variables: setting.variables,
        manifest: Some(manifest.clone()),
        ..Launch::shell(manifest.run.as_deref().unwrap_or_default())
    })
}

/// All shipped files that a build may read, since one engine's folder may use another's runner.
fn sources() -> impl Iterator<Item = (&'static str, &'static str)> {
    let is_data =
        |path: &str| ["known.toml", "dialect.toml", ".j2"].iter().any(|it| path.ends_with(it));
    shipped::FILES.iter().copied().filter(move |(path, _)| !is_data(path))
}

/// The values of the environment's variables that the build command names, such as `$CFLAGS`.
fn settings_in(manifest: &Manifest) -> impl Iterator<Item = OsString> {
    let names =
        manifest.build.iter().flat_map(|build| build.split('$').skip(1)).filter_map(|rest| {
            let is_end = |letter: char| !letter.is_ascii_alphanumeric() && letter != '_';
            rest.trim_start_matches('{').split(is_end).next().filter(|name| !name.is_empty())
        });
    names.map(|name| std::env::var_os(name).unwrap_or_default())
}

/// Where the chosen copy of the engine is, as the variables that the manifest's commands get.
#[derive(Default)]
struct Setting {
    variables: Vec<(&'static str, OsString)>,
    /// Changes when that copy is installed anew.
    stamp: String,
}

impl Setting {
    fn of(manifest: &Manifest, copy: &Copy) -> Result<Setting, String> {
        let package = manifest.package.as_ref().filter(|_| manifest.folder.is_none());
        let (mut prefix, version) = match copy {
            Copy::At(path) => (Some(path.clone()), None),
            Copy::Release(version) => (None, Some(version)),
            _ => (None, package.and_then(|it| it.default.as_ref())),
        };
        let (mut setting, mut modules) = (Setting::default(), OsString::new());
        if let (Some(package), Some(version)) = (package, version) {
            let installed = fetch::install(manifest, &package.source, version)?;
            match package.source {
                Source::Pypi(_) => modules = installed.into(),
                _ => prefix = Some(installed),
            }
        }
        setting.variables.push(("ENGINE_MODULES", modules));
        if let Some(program) = &manifest.program {
            setting
                .variables
                .push(("ENGINE_PROGRAM", find_program(program, prefix.as_deref())?.into()));
        }
        if let Some(library) = &manifest.library {
            setting.find_library(library, prefix.as_deref())?;
        }
        Ok(setting)
    }

    fn find_library(&mut self, library: &Library, prefix: Option<&Path>) -> Result<(), String> {
        let ask = |options: &[&str]| {
            let mut command = Command::new("pkg-config");
            command.envs(prefix.map(|prefix| ("PKG_CONFIG_PATH", pkg_config_path(prefix))));
            run(command.args(options).arg(&library.name)).map(|it| it.trim().to_owned())
        };
        let (mut flags, version) = (ask(&["--cflags", "--libs"]), ask(&["--modversion"]));
        if let Some(prefix) = prefix {
            // pkg-config would go on to the system's copy, and so would the loader.
            let description = pkg_config_path(prefix).join(format!("{}.pc", library.name));
            let changed = description.metadata().and_then(|file| file.modified());
            let changed = changed.map_err(|error| format!("{}: {error}", description.display()))?;
            let folders = ask(&["--libs-only-L"])?.replace("-L/", "-Wl,-rpath,/");
            (flags, self.stamp) = (Ok(format!("{} {folders}", flags?)), format!("{changed:?}"));
        }
        let flags = flags.or_else(|error| library.flags.clone().ok_or(error))?;
        // An upgrade may remove the shared library that an earlier build was linked to.
        let version = version.unwrap_or_default();
        self.variables.extend([("ENGINE_FLAGS", flags.into()), ("ENGINE_VERSION", version.into())]);
        Ok(())
    }

    fn shell(&self, line: &str) -> Command {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", line]).envs(self.variables.iter().cloned());
        command
    }

    /// All that decides a shipped engine's build, beside its sources.
    fn key(&self, manifest: &Manifest) -> Result<Vec<OsString>, String> {
        if manifest.build.is_none() {
            return Ok(Vec::new());
        }
        let mut key: Vec<_> = self.variables.iter().map(|(_, value)| value.clone()).collect();
        key.extend(settings_in(manifest).chain([self.stamp.clone().into()]));
        for line in manifest.rebuild_if_changed.iter() {
            key.push(run_as(&format!("`{line}`"), &mut self.shell(line))?.into());
        }
        Ok(key)
    }
}

/// The program in `prefix`, or else the one on the `PATH`.
pub(super) fn find_program(program: &Program, prefix: Option<&Path>) -> Result<PathBuf, String> {
    let name = &program.name;
    if let Some(prefix) = prefix {
        return Ok(program_in(prefix, name));
    }
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let mut found = std::env::split_paths(&folders).map(|folder| folder.join(name));
    let found = found.find(|it| it.is_file()).and_then(|it| std::path::absolute(it).ok());
    match (found, &program.locate) {
        (None, _) => Err(format!("`{name}` is not on the PATH")),
        (Some(path), None) => Ok(path),
        (_, Some(line)) => {
            let said = run_as(&format!("`{line}`"), &mut Setting::default().shell(line))?;
            Ok(said.trim_end().into())
        }
    }
}

/// `path` itself, or if it is a folder the program `name` in it, in its `bin` or in `lib/NAME`.
pub(crate) fn program_in(path: &Path, name: &str) -> PathBuf {
    let inside = ["bin", "", &format!("lib/{name}")].map(|folder| path.join(folder).join(name));
    inside.into_iter().find(|program| program.is_file()).unwrap_or_else(|| path.to_owned())
}

/// The folder of the `.pc` files of what is installed in `prefix`.
pub(crate) fn pkg_config_path(prefix: &Path) -> PathBuf {
    let usual = ["lib/pkgconfig", "lib64/pkgconfig"].map(|below| prefix.join(below));
    usual.into_iter().find(|folder| folder.is_dir()).unwrap_or_else(|| prefix.to_owned())
}
