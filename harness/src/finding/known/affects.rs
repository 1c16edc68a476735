//! Which engines have a bug, and at which versions.

use std::collections::BTreeMap;

use semver::{Version, VersionReq};
use serde::Deserialize;

/// A requirement for each family of engines.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct Affects(BTreeMap<String, Requirement>);

/// `<1.2`, or `regex-syntax <0.8.3` for a bug that lives in a companion of the engine.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
struct Requirement {
    companion: Option<String>,
    versions: VersionReq,
}

impl TryFrom<String> for Requirement {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let named = text.split_once(' ').filter(|(name, _)| name.starts_with(char::is_alphabetic));
        let versions = named.map_or(&*text, |(_, versions)| versions).parse();
        Ok(Self {
            companion: named.map(|(name, _)| name.to_owned()),
            versions: versions.map_err(|error| {
                format!("`{text}` is not a requirement such as `*` or `>=1.2, <1.4`: {error}")
            })?,
        })
    }
}

impl Affects {
    pub(super) fn engines(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub(super) fn includes(&self, engine: &str, version: &str) -> bool {
        let family = family(engine);
        let is_command = family.starts_with("exec:");
        let whole = family.split_once('/').filter(|_| !is_command).map_or(family, |(name, _)| name);
        let requirement = self.0.get(family).or(self.0.get(whole));
        let requirement = requirement.or(self.0.get("exec").filter(|_| is_command));
        requirement.is_some_and(|requirement| requirement.admits(version))
    }
}

/// An engine's name without its release.
pub(super) fn family(engine: &str) -> &str {
    let engine = engine.strip_prefix("isolated:").unwrap_or(engine);
    engine.split_once('@').filter(|_| !engine.starts_with("exec:")).map_or(engine, |(name, _)| name)
}

impl Requirement {
    /// `version` is as the engine states it: `1.13.2 (regex-automata 0.4.19, ...)`.
    fn admits(&self, version: &str) -> bool {
        let mut words = version.split([' ', '(', ')', ',']);
        let stated = match &self.companion {
            Some(name) => words.find(|word| word == name).and_then(|_| words.next()),
            None => version.split('(').next(),
        };
        self.versions == VersionReq::STAR
            || stated.and_then(first_numbers).is_some_and(|version| self.versions.matches(&version))
    }
}

fn first_numbers(text: &str) -> Option<Version> {
    let [major, minor, patch] = crate::dialect::release(text)?.map(u64::from);
    Some(Version::new(major, minor, patch))
}
