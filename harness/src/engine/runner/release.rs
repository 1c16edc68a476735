//! A release or a checkout of a Rust crate, as `--engine` spells it.

use std::path::{Path, PathBuf};

use semver::Version;

/// A crate that has a runner.
#[derive(Debug, Hash)]
pub(crate) struct Crate {
    pub(crate) name: &'static str,
    /// The release that the bare name means, unless the crate is linked in.
    pub(crate) current: Option<&'static str>,
    /// The first release, as major and minor, with the API that the runner needs.
    pub(super) oldest: (u64, u64),
    /// Later releases that added API. Each is a `since-MAJOR-MINOR` feature of the runner.
    pub(super) milestones: &'static [(u64, u64)],
    /// The engines in it, if there are several. `CRATE/PART@VERSION` is one of them.
    pub(crate) parts: &'static [&'static str],
    pub(super) source: &'static str,
}

pub(crate) const CRATES: &[Crate] = &[
    Crate {
        name: "regex",
        current: None,
        oldest: (1, 0),
        milestones: &[(1, 9)],
        parts: &[],
        source: include_str!("../../../runners/rust/regex.rs"),
    },
    Crate {
        name: "regex-automata",
        current: None,
        oldest: (0, 3),
        milestones: &[(0, 4)],
        parts: &["pikevm", "backtrack", "onepass", "hybrid", "dense", "sparse", "meta"],
        source: include_str!("../../../runners/rust/regex_automata.rs"),
    },
    Crate {
        name: "regex-lite",
        current: Some("0.1.9"),
        oldest: (0, 1),
        milestones: &[],
        parts: &[],
        source: include_str!("../../../runners/rust/regex_lite.rs"),
    },
    Crate {
        name: "fancy-regex",
        current: Some("0.21.0"),
        oldest: (0, 5),
        milestones: &[(0, 14), (0, 21)],
        parts: &[],
        source: include_str!("../../../runners/rust/fancy_regex.rs"),
    },
    Crate {
        name: "regress",
        current: Some("0.12.0"),
        oldest: (0, 5),
        milestones: &[(0, 11)],
        parts: &[],
        source: include_str!("../../../runners/rust/regress.rs"),
    },
];

#[derive(Clone, Debug, Hash)]
pub(crate) enum Origin {
    /// A published version, with the companions that it shipped with.
    Published(Version),
    /// A published version, with the companions that cargo picks for a new user.
    Current(Version),
    /// The folder with the crate's manifest.
    Checkout(PathBuf),
}

/// `CRATE@VERSION` or `CRATE@PATH`, then any of `,COMPANION@VERSION` and `,+FEATURE`.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Release {
    pub(crate) krate: &'static Crate,
    pub(crate) origin: Origin,
    pub(crate) pins: Vec<(String, Version)>,
    pub(crate) features: Vec<String>,
}

impl Release {
    /// Reads what follows the `@`, or takes the current release if there is none.
    pub(crate) fn parse(krate: &'static Crate, text: Option<&str>) -> Result<Self, String> {
        let mut parts = text.or(krate.current).unwrap_or_default().split(',');
        let first = parts.next().unwrap_or_default();
        let origin = match Version::parse(first) {
            Ok(version) if text.is_none() => Origin::Current(version),
            Ok(version) => Origin::Published(krate.supported(version)?),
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
            self.krate.current == Some(&version.to_string()) && self.features.is_empty();
        let origin = if is_current { Origin::Current(version) } else { Origin::Published(version) };
        Release { origin, pins: Vec::new(), ..self.clone() }
    }
}

impl Crate {
    pub(super) fn supported(&self, version: Version) -> Result<Version, String> {
        let (major, minor) = self.oldest;
        if (version.major, version.minor) < self.oldest {
            return Err(format!("the runner needs {} {major}.{minor} or later", self.name));
        }
        Ok(version)
    }
}

/// The crate's folder: `text` itself, or its child of that name in a workspace.
fn checkout(krate: &Crate, text: &str) -> Result<PathBuf, String> {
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
