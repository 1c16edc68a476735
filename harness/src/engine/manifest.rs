//! `rederive.toml`, which makes a folder an engine. See `docs/engine-folders.md`.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use semver::{Version, VersionReq};
use serde::Deserialize;

use crate::dialect::Dialect;
use crate::{FileError, shipped, textfile};

pub(crate) const FILE_NAME: &str = "rederive.toml";
const FORMAT: u32 = 1;
const MOST_BYTES: u64 = 1 << 20;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Manifest {
    #[serde(rename = "format")]
    _format: u32,
    pub(crate) name: String,
    /// The engine whose code this one shares, and with that its findings.
    pub(crate) family: Option<String>,
    /// What to install for it.
    pub(crate) needs: Option<String>,
    pub(crate) program: Option<Program>,
    pub(crate) library: Option<Library>,
    pub(crate) build: Option<String>,
    /// A command whose output, if it changes, makes a cached build stale.
    pub(crate) rebuild_if_changed: Option<String>,
    pub(crate) run: Option<String>,
    pub(crate) time_limit_ms: Option<NonZero<u32>>,
    pub(crate) compile_limit_ms: Option<NonZero<u32>>,
    pub(crate) memory_limit_mb: Option<NonZero<u32>>,
    dialect: Option<String>,
    known: Option<String>,
    baseline: Option<String>,
    pub(crate) reproducer: Option<String>,
    pub(crate) test: Option<String>,
    /// What the engine's own manual calls each operation, mode and knob.
    #[serde(default)]
    pub(crate) terms: BTreeMap<String, String>,
    pub(crate) package: Option<Package>,
    #[serde(rename = "crate")]
    pub(crate) krate: Option<Crate>,
    /// `None` if it comes with rederive.
    #[serde(skip)]
    pub(crate) folder: Option<PathBuf>,
}

/// The runtime that holds the engine.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Program {
    pub(crate) name: String,
    /// A command that prints where the one on the `PATH` really is.
    pub(crate) locate: Option<String>,
}

/// The C or C++ library that holds the engine.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Library {
    /// As pkg-config calls it.
    pub(crate) name: String,
    /// For a system without pkg-config.
    pub(crate) flags: Option<String>,
}

/// Where releases come from.
#[derive(Debug, Deserialize)]
pub(crate) struct Package {
    #[serde(flatten)]
    pub(crate) source: Source,
    /// The release that the bare name means. Without one, it means the system's own.
    pub(crate) default: Option<String>,
}

#[derive(Debug, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Source {
    Conda(String),
    Npm(String),
    Pypi(String),
}

/// An engine that is a Rust crate with the manifest's name.
#[derive(Debug, Hash, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Crate {
    pub(crate) runner: String,
    /// The release that the bare name means, unless the crate is linked in.
    pub(crate) default: Option<Version>,
    /// The first release with the API that the runner needs.
    pub(crate) oldest: Series,
    /// Later releases that added API. Each is a `since-MAJOR-MINOR` feature of the runner.
    #[serde(default)]
    pub(crate) milestones: Vec<Series>,
    /// The engines in it, if there are several. `CRATE/PART@VERSION` is one of them.
    #[serde(default)]
    pub(crate) parts: Vec<String>,
    /// The crates that hold part of its engine, each before those that it depends on.
    #[serde(default)]
    pub(crate) companions: Vec<String>,
    /// The companion that the runner calls too.
    pub(crate) wraps: Option<String>,
    #[serde(default)]
    pub(crate) understates: Vec<Understatement>,
}

/// Releases that accept an older companion than they compile with.
#[derive(Debug, Hash, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Understatement {
    pub(crate) versions: VersionReq,
    pub(crate) companion: String,
    pub(crate) oldest: Version,
}

/// A major and a minor version.
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Series(pub(crate) u64, pub(crate) u64);

impl Series {
    pub(crate) fn of(version: &Version) -> Series {
        Series(version.major, version.minor)
    }
}

impl TryFrom<String> for Series {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let version = format!("{text}.0").parse();
        version.map(|it| Series::of(&it)).map_err(|_| format!("`{text}` is not like `1.9`"))
    }
}

impl Manifest {
    /// Those that come with rederive, in the order of their names.
    pub(crate) fn shipped() -> &'static [Arc<Manifest>] {
        static ALL: LazyLock<Vec<Arc<Manifest>>> = LazyLock::new(|| {
            let read = |(path, text)| {
                Arc::new(Manifest::parse(Path::new(path), text).expect("the tests read each one"))
            };
            let mut all: Vec<_> = shipped::ending(FILE_NAME).map(read).collect();
            all.sort_by(|one, other| one.name.cmp(&other.name));
            all
        });
        &ALL
    }

    pub(crate) fn named(name: &str) -> Option<&'static Arc<Manifest>> {
        Manifest::shipped().iter().find(|manifest| manifest.name == name)
    }

    /// The user's manifest in `folder`.
    pub(crate) fn read(folder: &Path) -> Result<Manifest, FileError> {
        let path = folder.join(FILE_NAME);
        let text = textfile::read_within(&path, MOST_BYTES, "for a manifest")?;
        let folder = folder.canonicalize().map_err(|error| FileError::new(folder, None, error))?;
        let manifest = Manifest { folder: Some(folder), ..Manifest::parse(&path, &text)? };
        match &manifest.run {
            Some(run) if !run.trim().is_empty() => Ok(manifest),
            _ => Err(FileError::new(
                &path,
                None,
                "`run` must give the command that starts the runner",
            )),
        }
    }

    fn parse(path: &Path, text: &str) -> Result<Manifest, FileError> {
        #[derive(Deserialize)]
        struct Head {
            format: u32,
        }
        let mistake = |error: toml::de::Error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            FileError::new(path, Some(line), error.message().trim_end())
        };
        // A later format may have keys that this one would call mistakes.
        let Head { format } = toml::from_str(text).map_err(mistake)?;
        if format != FORMAT {
            let cause =
                format!("the manifest has format {format}, and this rederive reads {FORMAT}");
            return Err(FileError::new(path, None, cause));
        }
        let manifest: Manifest = toml::from_str(text).map_err(mistake)?;
        check_name(&manifest.name).map_err(|cause| FileError::new(path, None, cause))?;
        Ok(manifest)
    }

    /// The shipped engine that has `dialect` for its own.
    pub(crate) fn with_dialect(dialect: &str) -> Option<&'static Arc<Manifest>> {
        let text = Dialect::named(dialect)?.file().to_owned();
        let (path, _) = shipped::FILES.iter().find(|file| file.1 == text)?;
        Manifest::named(path.split('/').next()?)
    }

    /// The text of a file that the manifest names.
    pub(crate) fn file(&self, name: &str) -> Result<String, FileError> {
        match &self.folder {
            Some(folder) => textfile::read_within(&folder.join(name), MOST_BYTES, "for a template"),
            None => shipped::file(&format!("{}/{name}", self.name))
                .map(str::to_owned)
                .ok_or_else(|| FileError::new(Path::new(name), None, "no such file is built in")),
        }
    }

    pub(crate) fn known_list(&self) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(self.known.as_ref()?))
    }

    /// Its `baseline`, as `--baseline` would take it in any working directory.
    pub(crate) fn baseline_spec(&self) -> Option<String> {
        let (spec, folder) = (self.baseline.as_ref()?, self.folder.as_ref()?);
        let from_here = |path: &str| folder.join(path).display().to_string();
        Some(match spec.split_once('@') {
            _ if spec.starts_with("exec:") => {
                format!(
                    "exec:cd {} && {}",
                    crate::escape::shell(&from_here("")),
                    &spec["exec:".len()..]
                )
            }
            _ if spec.contains(':') => spec.clone(),
            _ if spec.starts_with('.') || (spec.contains('/') && folder.join(spec).is_dir()) => {
                from_here(spec)
            }
            Some((name, path)) if path.starts_with('.') || path.contains('/') => {
                format!("{name}@{}", from_here(path))
            }
            _ => spec.clone(),
        })
    }

    /// The dialect that takes the place of the handshake's. A shipped runner names its own file.
    pub(crate) fn dialect(&self) -> Result<Option<Dialect>, FileError> {
        let (Some(folder), Some(name)) = (&self.folder, &self.dialect) else { return Ok(None) };
        match Dialect::named(name) {
            None if name.contains(['/', '.']) || folder.join(name).is_file() => {
                Dialect::from_file(&folder.join(name)).map(Some)
            }
            None => {
                Err(FileError::new(&folder.join(FILE_NAME), None, crate::dialect::unknown(name)))
            }
            named => Ok(named),
        }
    }
}

/// A name goes into specs, file names and lists of known bugs.
pub(crate) fn check_name(name: &str) -> Result<(), String> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) || !name.chars().all(is_plain) {
        let name = crate::escape::line(name);
        return Err(format!(
            "`{name}` is not a name: use ASCII letters, digits, `-` and `_`, a letter first"
        ));
    } else if ["exec", "oracle", "drill", "isolated", "git"].contains(&name) {
        return Err(format!("the name `{name}` means something else to --engine"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shipped_manifest_has_its_folder_s_name_and_the_files_that_it_names() {
        assert_eq!(Manifest::shipped().len(), shipped::ending(FILE_NAME).count());
        for manifest in Manifest::shipped() {
            let Manifest { name, dialect, known, reproducer, test, krate, .. } = &**manifest;
            let dialect = dialect.iter().filter(|it| Dialect::named(it).is_none());
            let runner = krate.iter().map(|it| &it.runner);
            let files = dialect.chain(known).chain(reproducer).chain(test).chain(runner);
            for file in files.map(String::as_str).chain([FILE_NAME]) {
                assert!(manifest.file(file).is_ok(), "{name} lacks {file}");
            }
        }
    }
}
