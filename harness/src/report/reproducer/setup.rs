//! How the engine of a finding was set up: its flags, modes and knobs, and which copy it was.

use std::path::Path;

use super::plan::Plan;
use crate::engine::runner::foreign::{pkg_config_path, program_in};
use crate::escape;

impl Plan<'_> {
    /// The engine's name, without what chooses a copy of it.
    pub(super) fn family(&self) -> &str {
        self.finding.engine.split('@').next().unwrap_or_default()
    }

    /// Whether the knob or the mode of this name is on.
    pub(super) fn has(&self, name: &str) -> bool {
        let case = &self.finding.case;
        case.tuning.iter().chain(&case.modes).any(|on| on == name)
    }

    /// The engine's spelling of each setting that is on. A name of one letter, or of one letter
    /// twice, is a flag; any other is a knob or a mode.
    pub(super) fn settings<'n>(&self, names: &[(&str, &'n str)]) -> Vec<&'n str> {
        let is_on = |name: &str| match name.as_bytes() {
            [letter] => self.letters().contains(char::from(*letter)),
            [letter, again] if letter == again => {
                self.letters().matches(char::from(*letter)).count() > 1
            }
            _ => self.has(name),
        };
        names.iter().filter(|(name, _)| is_on(name)).map(|&(_, spelling)| spelling).collect()
    }

    /// The flags. They go into source code, so nothing but letters is taken from the file.
    pub(super) fn letters(&self) -> String {
        self.finding.flags.chars().filter(char::is_ascii_alphabetic).collect()
    }

    /// The pattern with its flags in front, for engines that take them no other way.
    pub(super) fn with_inline_flags(&self, pattern: &[u8]) -> Vec<u8> {
        match self.letters() {
            flags if flags.is_empty() => pattern.to_vec(),
            flags => [b"(?", flags.as_bytes(), b")", pattern].concat(),
        }
    }

    /// JavaScript's flags: the letters, and the one that stands for the mode.
    pub(super) fn javascript_flags(&self) -> String {
        let unicode = match () {
            () if self.has("v") => "v",
            () if self.has("legacy") => "",
            () => "u",
        };
        format!("{unicode}{}", self.letters())
    }

    /// Where the chosen copy of the engine is, if the finding names one.
    pub(super) fn place(&self) -> Option<&Path> {
        let (_, copy) = self.finding.engine.split_once('@')?;
        Some(Path::new(copy)).filter(|path| path.is_absolute())
    }

    /// The shell's word for the runtime that is usually called `name`.
    pub(super) fn runtime(&self, name: &str) -> String {
        let chosen = |path| escape::argument(&program_in(path, name).to_string_lossy());
        self.place().map_or_else(|| name.to_owned(), chosen)
    }

    /// The shell's words for the compiler's flags for the library `name`.
    pub(super) fn library(&self, name: &str) -> String {
        let Some(prefix) = self.place() else {
            return format!("$(pkg-config --cflags --libs {name})");
        };
        let quoted = |path: &Path| escape::argument(&path.to_string_lossy());
        let (folder, libraries) = (quoted(&pkg_config_path(prefix)), quoted(&prefix.join("lib")));
        format!(
            "$(PKG_CONFIG_PATH={folder} pkg-config --cflags --libs {name}) -Wl,-rpath,{libraries}"
        )
    }
}
