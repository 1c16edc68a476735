//! The engines outside Rust whose runners ship in this crate, and how `--engine` spells them.

mod build;
mod libraries;
mod runtimes;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use super::Launch;
pub(crate) use libraries::pkg_config_path;
pub(crate) use runtimes::program_in;

/// An engine with a runner that ships in this crate.
pub(crate) struct Foreign {
    pub(crate) name: &'static str,
    /// What to install for it.
    pub(crate) needs: &'static str,
    /// Builds the runner if this is its first use.
    prepare: fn(&Choice) -> Result<Launch, String>,
}

/// Which copy of an engine to run: what follows the `@`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// The one that the `PATH` or pkg-config finds.
    Usual,
    /// A program, or the folder that a runtime or a library is installed in.
    At(PathBuf),
    /// A release of `python-regex`.
    Version(String),
}

const PCRE2_NEEDS: &str = "a C compiler and PCRE2's headers (Debian: gcc pkg-config libpcre2-dev)";

const fn engine(
    name: &'static str,
    prepare: fn(&Choice) -> Result<Launch, String>,
    needs: &'static str,
) -> Foreign {
    Foreign { name, needs, prepare }
}

pub(crate) const FOREIGN: &[Foreign] = &[
    engine("pcre2", |choice| libraries::pcre2(choice, "interpreter"), PCRE2_NEEDS),
    engine("pcre2-jit", |choice| libraries::pcre2(choice, "jit"), PCRE2_NEEDS),
    engine(
        "re2",
        libraries::re2,
        "a C++ compiler and RE2's headers (Debian: g++ pkg-config libre2-dev)",
    ),
    engine("go", runtimes::go, "Go (Debian: golang-go)"),
    engine("python", runtimes::python, "Python 3.8 or later (Debian: python3)"),
    engine("node", runtimes::node, "Node 16 or later (Debian: nodejs)"),
    engine("java", runtimes::java, "a JDK, 11 or later (Debian: default-jdk)"),
    engine("perl", runtimes::perl, "Perl 5.22 or later (Debian: perl)"),
    engine("posix", libraries::posix, "a C compiler and glibc (Debian: gcc)"),
    engine(
        "oniguruma",
        libraries::oniguruma,
        "a C compiler and Oniguruma's headers (Debian: gcc pkg-config libonig-dev)",
    ),
    engine("ruby", runtimes::ruby, "Ruby 2.6 or later (Debian: ruby)"),
    engine(
        "python-regex",
        runtimes::python_regex,
        "Python with pip (Debian: python3-pip), and its registry for the first use",
    ),
    engine("bun", runtimes::bun, "Bun (npm install --global bun)"),
];

impl Foreign {
    /// The engine that `spec` names, if it is one of these, and which copy of it.
    pub(crate) fn parse(spec: &str) -> Option<(&'static Foreign, Result<Choice, String>)> {
        let (name, copy) = spec.split_once('@').map_or((spec, None), |(n, c)| (n, Some(c)));
        let engine = FOREIGN.iter().find(|engine| engine.name == name)?;
        Some((engine, copy.map_or(Ok(Choice::Usual), |copy| engine.choose(copy))))
    }

    fn choose(&self, text: &str) -> Result<Choice, String> {
        let is_version = text.split('.').all(|part| part.parse::<u32>().is_ok());
        match self.name {
            "posix" => Err("it is always the C library that `CC` links with".to_owned()),
            "python-regex" if is_version => Ok(Choice::Version(text.to_owned())),
            // `replay` trusts a version in a file, so nothing that looks like one may name a program.
            _ if text.starts_with(|first: char| first.is_ascii_digit()) => {
                Err(format!("it takes a path, and one that starts with a digit as `./{text}`"))
            }
            // Links stay as they are: a virtual environment's Python is one.
            _ => match std::path::absolute(text) {
                Ok(path) if path.exists() => Ok(Choice::At(path)),
                _ => Err(format!(
                    "`{text}` is neither a program nor a folder that it is installed in"
                )),
            },
        }
    }

    /// The spec that opens this copy again, from any working directory.
    pub(crate) fn spec(&self, choice: &Choice) -> String {
        match choice {
            Choice::Usual => self.name.to_owned(),
            Choice::At(path) => format!("{}@{}", self.name, path.display()),
            Choice::Version(version) => format!("{}@{version}", self.name),
        }
    }

    pub(crate) fn prepare(&self, choice: &Choice) -> Result<Launch, String> {
        (self.prepare)(choice)
    }
}

impl Choice {
    fn path(&self) -> Option<&Path> {
        if let Choice::At(path) = self { Some(path) } else { None }
    }
}

#[cfg(test)]
pub(super) fn python() -> Result<Launch, String> {
    runtimes::python(&Choice::Usual)
}
