//! What the letters of flags do.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use serde::Deserialize;

use crate::layered::Layered;
use crate::pattern::tree::Flag;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Effect {
    /// On, or off after a `-`.
    Switch(Flag),
    /// The mode on or off. Such a letter cannot follow a `-`.
    Mode(&'static str, bool),
    /// Spaces and tabs in classes are skipped.
    VerboseClasses,
    /// Only named groups capture.
    NoCapture,
    /// Each search is tied to its start.
    Anchored,
    Unsupported,
}

const NAMED: [(&str, Effect); 11] = [
    ("ignore-case", Effect::Switch(Flag::IgnoreCase)),
    ("multi-line", Effect::Switch(Flag::MultiLine)),
    ("dot-all", Effect::Switch(Flag::DotAll)),
    ("swap-greed", Effect::Switch(Flag::SwapGreed)),
    ("unicode", Effect::Switch(Flag::Unicode)),
    ("crlf", Effect::Switch(Flag::Crlf)),
    ("verbose", Effect::Switch(Flag::Verbose)),
    ("verbose-classes", Effect::VerboseClasses),
    ("no-capture", Effect::NoCapture),
    ("anchored", Effect::Anchored),
    ("unsupported", Effect::Unsupported),
];

/// A flag's effects, written as words. `None` is the word `absent`, which removes the base's flag.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Effects(Option<Vec<Effect>>);

impl TryFrom<String> for Effects {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let effect = |word: &str| {
            if let Some(mode) = word.strip_prefix("mode:") {
                return Ok(Effect::Switch(Flag::Mode(intern(mode))));
            }
            if let Some(mode) = word.strip_prefix(['+', '-']) {
                return Ok(Effect::Mode(intern(mode), word.starts_with('+')));
            }
            NAMED.iter().find(|(name, _)| *name == word).map(|named| named.1).ok_or_else(|| {
                let names = NAMED.map(|(name, _)| format!("`{name}`")).join(", ");
                format!(
                    "unknown effect `{word}`, expected `absent` or some of {names}, `mode:NAME`, \
                     `+NAME`, `-NAME`"
                )
            })
        };
        if text == crate::layered::ABSENT {
            return Ok(Effects(None));
        }
        Ok(Effects(Some(text.split_whitespace().map(effect).collect::<Result<_, _>>()?)))
    }
}

/// A name that lasts, such as a mode's for a [`Flag`] to hold. Dialect files have few.
pub(crate) fn intern(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = crate::sync::lock(&NAMES);
    names.get(name).copied().unwrap_or_else(|| {
        let name = &*String::leak(name.to_owned());
        names.insert(name);
        name
    })
}

/// Flags by their letters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FlagTable(BTreeMap<String, Vec<Effect>>);

impl Layered for FlagTable {
    type Edit = BTreeMap<String, Effects>;

    fn apply(&mut self, edit: &Self::Edit) {
        for (letters, effects) in edit.iter().filter(|(letters, _)| !letters.is_empty()) {
            match &effects.0 {
                Some(effects) => self.0.insert(letters.clone(), effects.clone()),
                None => self.0.remove(letters),
            };
        }
    }
}

impl FlagTable {
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &[Effect])> {
        self.0.iter().map(|(letters, effects)| (letters.as_str(), effects.as_slice()))
    }

    /// The longest flag that `text` starts with.
    pub(crate) fn read(&self, text: &str) -> Option<(&str, &[Effect])> {
        self.iter().filter(|(letters, _)| text.starts_with(letters)).last()
    }

    /// The flag that does nothing but switch `flag`.
    pub(crate) fn letter(&self, flag: Flag) -> Option<&str> {
        self.iter().find(|(_, effects)| *effects == [Effect::Switch(flag)]).map(|found| found.0)
    }
}
