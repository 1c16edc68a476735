//! A release or a checkout of a Rust crate, as `--engine` spells it.

use std::path::{Path, PathBuf};

use semver::Version;

use crate::engine::manifest::{self, Manifest, Series};
use crate::engine::spec::LATEST;

/// A crate that has a runner.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct Crate {
    pub(crate) name: &'static str,
    pub(crate) keys: &'static manifest::Crate,
}

#[derive(Clone, Debug, Hash)]
pub(crate) enum Origin {
    /// A published version, with the companions that it shipped with.
    Published(Version),
    /// A published version, with the companions that cargo picks for a new user.
    Current(Version),
    /// The newest published version, which cargo has not been asked for yet.
    Latest,
    /// The folder with the crate's manifest.
    Checkout(PathBuf),
}

/// `CRATE@VERSION` or `CRATE@PATH`, then any of `,COMPANION@VERSION` and `,+FEATURE`.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Release {
    pub(crate) krate: Crate,
    pub(crate) origin: Origin,
    pub(crate) pins: Vec<(String, Version)>,
    pub(crate) features: Vec<String>,
}

impl Release {
    /// Reads what follows the `@`, or takes the current release if there is none.
    pub(crate) fn parse(krate: Crate, text: Option<&str>) -> Result<Self, String> {
        let default = krate.keys.default.as_ref().map(Version::to_string).unwrap_or_default();
        let mut parts = text.unwrap_or(&default).split(',');
        let first = parts.next().unwrap_or_default();
        let origin = match Version::parse(first) {
            Ok(version) if text.is_none() => Origin::Current(version),
            Ok(version) => Origin::Published(krate.supported(version)?),
            Err(_) if first == LATEST => Origin::Latest,
            Err(_) => Origin::Checkout(checkout(krate, first)?),
        };
        let (mut pins, mut features) = (Vec::new(), Vec::new());
        for part in parts {
            let pin = part.split_once('@').and_then(|(name, v)| Some((name, v.parse().ok()?)));
            match (part.strip_prefix('+'), pin) {
                (Some(feature), _) if is_name(feature) => features.push(feature.to_owned()),
                (None, Some((name, _)))
                    if name == krate.name || pins.iter().any(|(n, _)| n == name) =>
                {
                    return Err(format!("`{name}` is given two versions"));
                }
                (None, Some((name, version))) if is_name(name) => {
                    pins.push((name.to_owned(), version))
                }
                _ => {
                    return Err(format!(
                        "`{part}` is neither a pin such as `regex-syntax@0.8.2` nor a feature such \
                         as `+perf-dfa-full`"
                    ));
                }
            }
        }
        pins.sort();
        features.sort();
        features.dedup();
        Ok(Self { krate, origin, pins, features })
    }

    /// What follows the crate's name in a spec that opens this again, from any working directory.
    pub(crate) fn suffix(&self) -> String {
        let mut suffix = match &self.origin {
            Origin::Current(_) => return String::new(),
            Origin::Published(version) => format!("@{version}"),
            Origin::Latest => format!("@{LATEST}"),
            Origin::Checkout(path) => format!("@{}", path.display()),
        };
        suffix.extend(self.pins.iter().map(|(name, version)| format!(",{name}@{version}")));
        suffix.extend(self.features.iter().map(|feature| format!(",+{feature}")));
        suffix
    }

    /// The spec that opens this again, or one of its parts.
    pub(crate) fn spec(&self, part: Option<&str>) -> String {
        let part = part.map(|part| format!("/{part}")).unwrap_or_default();
        format!("{}{part}{}", self.krate.name, self.suffix())
    }

    /// The published `version`, with these features and its own companions.
    pub(crate) fn at(&self, version: Version) -> Release {
        let is_current =
            self.krate.keys.default.as_ref() == Some(&version) && self.features.is_empty();
        let origin = if is_current { Origin::Current(version) } else { Origin::Published(version) };
        Release { origin, pins: Vec::new(), ..self.clone() }
    }
}

impl Crate {
    pub(crate) fn all() -> impl Iterator<Item = Crate> {
        let each = Manifest::shipped().iter();
        each.filter_map(|it| Some(Crate { name: &it.name, keys: it.krate.as_ref()? }))
    }

    pub(crate) fn named(name: &str) -> Option<Crate> {
        Crate::all().find(|krate| krate.name == name)
    }

    pub(crate) fn has_part(&self, name: &str) -> bool {
        self.keys.parts.iter().any(|part| part == name)
    }

    pub(super) fn source(&self) -> &'static str {
        crate::shipped::file(&format!("{}/{}", self.name, self.keys.runner)).unwrap_or_default()
    }

    pub(super) fn supported(&self, version: Version) -> Result<Version, String> {
        let Series(major, minor) = self.keys.oldest;
        if Series::of(&version) < self.keys.oldest {
            return Err(format!("the runner needs {} {major}.{minor} or later", self.name));
        }
        Ok(version)
    }
}

/// The crate's folder: `text` itself, or its child of that name in a workspace.
fn checkout(krate: Crate, text: &str) -> Result<PathBuf, String> {
    let folders = [Path::new(text).join(krate.name), PathBuf::from(text)];
    let folder = folders.iter().find(|f| !text.is_empty() && f.join("Cargo.toml").is_file());
    folder.and_then(|folder| folder.canonicalize().ok()).ok_or_else(|| {
        format!(
            "`{text}` is neither a full version, such as 1.10.1, nor a folder with a Cargo.toml"
        )
    })
}

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}
