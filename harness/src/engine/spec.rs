//! How `--engine` spells an engine that has a runner.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::builtin;
use super::manifest::{self, Manifest};
use super::runner::build::Copy;
use super::runner::release::{Crate, Release};

pub(crate) enum Spec<'a> {
    /// `exec:COMMAND`.
    Command(&'a str),
    /// A folder of the user's, or a copy of a shipped engine.
    Folder(Arc<Manifest>, Copy),
    /// A crate, and which of its engines.
    Crate(Release, Option<&'a str>),
}

fn split(text: &str, at: char) -> (&str, Option<&str>) {
    text.split_once(at).map_or((text, None), |(first, rest)| (first, Some(rest)))
}

/// Every spec that is a plain name: the linked-in engines first.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    let runs =
        |it: &&Arc<Manifest>| it.run.is_some() || it.krate.iter().any(|it| it.default.is_some());
    let shipped = Manifest::shipped().iter().filter(runs).map(|it| it.name.as_str());
    builtin::NAMES.iter().copied().chain(shipped)
}

/// Whether `spec` names an engine by its name and perhaps a version, and so no command and no
/// folder. Only such a one is run on a file's word.
pub(crate) fn is_published(spec: &str) -> bool {
    let (name, release) = split(spec.strip_prefix("isolated:").unwrap_or(spec), '@');
    let release = release.map(|it| split(it, ',').0);
    is_known_name(name)
        && release.is_none_or(|it| is_numbers(it) || it.parse::<semver::Version>().is_ok())
}

fn is_known_name(name: &str) -> bool {
    let (whole, _) = split(name, '/');
    ["oracle", "drill"].contains(&whole) || Manifest::named(whole).is_some()
}

pub(crate) fn is_numbers(text: &str) -> bool {
    text.split('.').all(|part| part.parse::<u32>().is_ok())
}

/// Whether `spec` is a spelling that can be opened, unlike the name of an engine in a test.
pub(crate) fn can_open(spec: &str) -> bool {
    let (name, place) = split(spec, '@');
    spec.starts_with("exec:") || is_known_name(name) || place.is_some_and(|it| it.starts_with('/'))
}

impl<'a> Spec<'a> {
    /// Runs nothing. `Err` says what is wrong with it.
    pub(crate) fn parse(spec: &'a str) -> Result<Spec<'a>, String> {
        if let Some(command) = spec.strip_prefix("exec:") {
            return Ok(Spec::Command(command));
        }
        let (name, copy) = split(spec, '@');
        let own = |folder: &str| Manifest::read(Path::new(folder)).map_err(|it| it.to_string());
        // A version that a file states must never lead to a folder.
        let is_path =
            |it: &&str| !it.starts_with(|first: char| first.is_ascii_digit()) && *it != LATEST;
        if spec.starts_with(['.', '/']) || (name.contains('/') && !is_known_name(name)) {
            return Ok(Spec::Folder(Arc::new(own(spec)?), Copy::Usual));
        } else if let Some(folder) = copy.filter(is_path)
            && Path::new(folder).join(manifest::FILE_NAME).is_file()
        {
            match own(folder)? {
                own if own.name == name => return Ok(Spec::Folder(Arc::new(own), Copy::Usual)),
                _ if is_known_name(name) => {}
                own => return Err(format!("the engine in that folder is called `{}`", own.name)),
            }
        }
        let (name, part) = split(name, '/');
        let krate = Crate::named(name).filter(|it| part.is_none_or(|part| it.has_part(part)));
        match (krate, Manifest::named(name)) {
            (Some(krate), _) if copy.is_some() || krate.keys.default.is_some() => {
                Ok(Spec::Crate(Release::parse(krate, copy)?, part))
            }
            (_, Some(manifest)) if manifest.run.is_some() && part.is_none() => {
                let copy = copy.map_or(Ok(Copy::Usual), |text| choose(manifest, text))?;
                Ok(Spec::Folder(manifest.clone(), copy))
            }
            _ if Path::new(spec).join(manifest::FILE_NAME).is_file() => {
                Err(format!("for the folder of that name, write `./{spec}`"))
            }
            _ => Err(format!(
                "the engines are {}, ENGINE@VERSION, ENGINE@latest, ENGINE@PATH, ./FOLDER, \
                 isolated:BUILT-IN and exec:COMMAND",
                Vec::from_iter(names()).join(", ")
            )),
        }
    }
}

pub(super) const LATEST: &str = "latest";

/// What follows the `@`.
fn choose(manifest: &Manifest, text: &str) -> Result<Copy, String> {
    let as_path = format!("a path that starts with a digit is written `./{text}`");
    let is_release = text == LATEST || is_numbers(text);
    if is_release && manifest.package.is_some() {
        return Ok(if text == LATEST { Copy::Latest } else { Copy::Release(text.to_owned()) });
    } else if manifest.program.is_none() && manifest.library.is_none() {
        return Err("it is always the one that the compiler links with; `CC` chooses that".into());
    } else if is_release {
        return Err(format!("no registry has releases of it to fetch, and {as_path}"));
    } else if text.starts_with(|first: char| first.is_ascii_digit()) {
        return Err(format!("a version is numbers with dots between them, and {as_path}"));
    }
    // Links stay as they are: a virtual environment's Python is one.
    std::path::absolute(text).ok().filter(|path: &PathBuf| path.exists()).map(Copy::At).ok_or_else(
        || format!("`{text}` is neither a program nor a folder that it is installed in"),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_name_and_a_version_are_taken_on_a_file_s_word() {
        for spec in ["go", "pcre2@10.47", "regex@1.9.0,+std", "oracle/go", "isolated:regex"] {
            assert!(is_published(spec), "{spec}");
        }
        for spec in [".", "./go", "a/b", "mine@/a", "go@.", "go@1/../x", "go@latest", "exec:go"] {
            assert!(!is_published(spec), "{spec}");
        }
        assert!(Spec::parse("regex/../..").is_err());
    }
}
