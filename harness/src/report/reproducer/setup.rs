//! How the engine of a finding was set up: its flags, modes and knobs, and which copy it was.

use std::path::Path;

use super::plan::Plan;
use crate::engine::manifest::{self, Manifest, Source};
use crate::engine::runner::build::{pkg_config_path, program_in};
use crate::engine::runner::fetch;
use crate::engine::spec::is_numbers;
use crate::escape;

/// Where a reproducer's commands install a release.
const INSTALLED: &str = "engine";

/// The shell's words that get the copy of an engine which a finding names.
#[derive(Default)]
pub(super) struct Copy {
    /// Commands to run first.
    pub(super) setup: Vec<String>,
    /// Starts its runtime.
    pub(super) program: String,
    /// The compiler's flags for its library.
    pub(super) library: String,
}

impl Plan<'_> {
    /// The engine's name, without what chooses a part or a copy of it.
    fn name(&self) -> &str {
        self.finding.engine.split(['@', '/']).next().unwrap_or_default()
    }

    /// What follows the `@`.
    pub(super) fn release(&self) -> Option<&str> {
        self.finding.engine.split_once('@').map(|(_, copy)| copy)
    }

    /// The shipped engine that the finding is about, unless a folder of the user's has its name.
    pub(super) fn shipped(&self) -> Option<&'static Manifest> {
        let is_own = self.place().is_some_and(|it| it.join(manifest::FILE_NAME).is_file());
        Manifest::named(self.name()).filter(|_| !is_own).map(|it| &**it)
    }

    pub(super) fn lacks_a_folder(&self) -> String {
        match self.place().map(|folder| escape::argument(&folder.to_string_lossy())) {
            Some(folder) => {
                format!("a manifest is not read on a file's word alone; add --engine {folder}")
            }
            None => format!("`{}` has no folder with templates", self.finding.engine),
        }
    }

    /// Whether the knob or the mode of this name is on.
    pub(super) fn has(&self, name: &str) -> bool {
        let case = &self.finding.case;
        case.tuning.iter().chain(&case.modes).any(|on| on == name)
    }

    /// The knobs, modes and flags that are on. A flag that is given twice is there as `xx` too.
    pub(super) fn settings(&self) -> Vec<String> {
        let (case, letters) = (&self.finding.case, self.letters());
        let flags = letters.chars().flat_map(|it| {
            (1..=letters.matches(it).count().min(2)).map(move |times| it.to_string().repeat(times))
        });
        flags.chain(case.tuning.iter().chain(&case.modes).cloned()).collect()
    }

    /// The flags. They go into source code, so nothing but letters is taken from the file.
    pub(super) fn letters(&self) -> String {
        self.finding.flags.chars().filter(char::is_ascii_alphabetic).collect()
    }

    /// Where the chosen copy of the engine is, if the finding names one.
    pub(super) fn place(&self) -> Option<&Path> {
        self.release().map(Path::new).filter(|path| path.is_absolute())
    }

    pub(super) fn copy(&self, manifest: Option<&Manifest>) -> Copy {
        let Some(manifest) = manifest else { return Copy::default() };
        let quoted = |path: &Path| escape::argument(&path.to_string_lossy());
        let name = manifest.program.as_ref().map_or("", |it| &it.name);
        let library = manifest.library.as_ref().map_or("", |it| &it.name);
        let mut copy = Copy {
            setup: Vec::new(),
            program: name.to_owned(),
            library: format!("$(pkg-config --cflags --libs {library})"),
        };
        let installed_in = |description: String, libraries: String| {
            format!(
                "$(PKG_CONFIG_PATH={description} pkg-config --cflags --libs {library}) -Wl,-rpath,{libraries}"
            )
        };
        if manifest.folder.is_some() {
            return copy;
        } else if manifest.krate.is_some() {
            copy.setup = self.cargo_commands(self.name(), &[]);
        } else if let Some(prefix) = self.place() {
            copy.program = quoted(&program_in(prefix, name));
            copy.library =
                installed_in(quoted(&pkg_config_path(prefix)), quoted(&prefix.join("lib")));
        } else if let Some(package) = &manifest.package
            && (self.release().is_some() || package.default.is_some())
        {
            // An installer takes addresses as versions too, so only numbers come from the file.
            let stated = self.finding.version.split(' ').next();
            let version = self.release().into_iter().chain(stated).find(|it| is_numbers(it));
            let folder = Path::new(".").join(INSTALLED);
            let words = fetch::command(&package.source, version, &folder, Path::new(name));
            copy.setup = vec![Vec::from_iter(words.iter().map(|it| quoted(it.as_ref()))).join(" ")];
            copy.program = match package.source {
                Source::Pypi(_) => format!("PYTHONPATH={INSTALLED} {name}"),
                _ => format!("{INSTALLED}/bin/{name}"),
            };
            copy.library = installed_in(
                format!("{INSTALLED}/lib/pkgconfig"),
                format!("\"$PWD/{INSTALLED}/lib\""),
            );
        }
        copy
    }

    /// Makes a package with the finding's release of `krate`, and with the `more` features.
    /// `--precise` also reaches a yanked version, which `cargo add` does not.
    pub(super) fn cargo_commands(&self, krate: &str, more: &[&str]) -> Vec<String> {
        let features =
            self.release().unwrap_or_default().split(',').filter_map(|it| it.strip_prefix('+'));
        let features =
            features.chain(more.iter().copied()).map(|it| format!(" -F {}", escape::argument(it)));
        let mut commands = vec![
            "cargo new reproducer && cp reproducer.rs reproducer/src/main.rs && cd reproducer"
                .into(),
            format!(
                "cargo add {}{}",
                self.cargo_source(krate, krate),
                features.collect::<String>()
            ),
        ];
        commands.extend(self.pins(krate).iter().map(|(name, version)| {
            format!(
                "cargo update -p {} --precise {}",
                escape::argument(name),
                escape::argument(version)
            )
        }));
        commands
    }

    /// What `cargo add` takes for `name`, which is `krate` or a companion of it.
    pub(super) fn cargo_source(&self, krate: &str, name: &str) -> String {
        let pins = self.pins(krate);
        match (self.checkout(), pins.iter().find(|(pinned, _)| pinned == name)) {
            (Some(path), _) if name == krate => format!("{name} --path {}", escape::argument(path)),
            (Some(path), _) => {
                format!("{name} --path {}", escape::argument(&format!("{path}/{name}")))
            }
            // Cargo looks features up in the oldest release that the requirement admits.
            (None, Some((_, version))) => {
                format!("{name}@{}", Vec::from_iter(version.split('.').take(2)).join("."))
            }
            (None, None) => name.to_owned(),
        }
    }

    fn checkout(&self) -> Option<&str> {
        self.release()?.split(',').next().filter(|first| first.contains('/'))
    }

    /// The versions of `krate` and its dependencies. A checkout brings its own companions.
    fn pins(&self, krate: &str) -> Vec<(String, String)> {
        // As in `1.9.0 (regex-automata 0.3.0, regex-syntax 0.7.3)`.
        let versions = format!("{krate} {}", self.finding.version.replace(" (", ", "));
        let stated =
            versions.trim_end_matches(')').split(", ").filter_map(|pin| pin.split_once(' '));
        let mut pins: Vec<_> = stated.filter(|_| self.checkout().is_none()).collect();
        let asked = self
            .release()
            .unwrap_or_default()
            .split(',')
            .skip(1)
            .filter_map(|it| it.split_once('@'));
        let asked: Vec<_> =
            asked.filter(|(name, _)| pins.iter().all(|pin| pin.0 != *name)).collect();
        pins.extend(asked);
        pins.retain(|(_, version)| semver::Version::parse(version).is_ok());
        pins.into_iter().map(|(name, version)| (name.to_owned(), version.to_owned())).collect()
    }
}
