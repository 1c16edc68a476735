//! Choosing a dialect for an engine, a finding or a typed case.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::Path;

use super::{Dialect, unknown};
use crate::case::Case;

impl Dialect {
    /// A built-in dialect by its name, or the one in a file.
    pub(crate) fn named_or_in_file(spec: &str) -> Result<Dialect, String> {
        match Dialect::named(spec) {
            Some(dialect) => Ok(dialect),
            None if spec.contains(['/', '\\', '.']) || Path::new(spec).exists() => {
                Dialect::from_file(Path::new(spec)).map_err(|error| error.to_string())
            }
            None => Err(unknown(spec)),
        }
    }

    /// The built-in dialects, those with the most spellings first: they are the best known.
    pub(crate) fn names_by_reach() -> Vec<&'static str> {
        let forms = |name| Dialect::named(name).map_or(0, |it| it.syntax().forms.iter().count());
        let mut names = Vec::from_iter(Dialect::names());
        names.sort_by_cached_key(|&name| Reverse(forms(name)));
        names
    }

    /// The dialect that a finding names or carries, with all of its constructs.
    pub(crate) fn stored(name: &str, file: Option<&str>, version: &str) -> Result<Dialect, String> {
        let dialect = match file {
            Some(text) => {
                Dialect::from_toml(text).map_err(|error| format!("its dialect, {error}"))?
            }
            None => Dialect::named(name).ok_or_else(|| unknown(name))?,
        };
        // Rust's releases differ in syntax alone, and each crate numbers them in its own way.
        Ok(if dialect == Dialect::rust() {
            dialect
        } else {
            dialect.for_version(version).with_every_construct()
        })
    }

    /// This dialect, for an engine of `version` that has `claimed` another. What the engine said of
    /// its Unicode tables still holds, and so does its asking for all constructs.
    pub(crate) fn instead_of(&self, claimed: &Dialect, version: &str) -> Dialect {
        let claimed = &claimed.0.selection;
        self.changed(|it| {
            it.unicode = it.unicode.or(claimed.unicode);
            it.wanted = it.wanted.union(claimed.wanted);
            // A built-in file's releases are those of its own engine only.
            it.release = it.release.or(match it.file.is_built_in {
                true => claimed.release.filter(|_| claimed.file.name() == it.file.name()),
                false => super::release(version),
            });
        })
    }

    /// The last version before each at which the dialect changed, the newest first.
    pub(crate) fn earlier_versions(&self) -> Vec<String> {
        let before = |bound: [u32; 3]| match bound {
            [major, minor, patch] if patch > 0 => format!("{major}.{minor}.{}", patch - 1),
            [major, minor, _] if minor > 0 => format!("{major}.{}.99", minor - 1),
            [major, ..] => format!("{}.99", major.saturating_sub(1)),
        };
        BTreeSet::from_iter(self.0.selection.file.bounds()).into_iter().rev().map(before).collect()
    }

    /// `case` with what the flags of its typed patterns ask of an engine with this dialect.
    pub(crate) fn fit(&self, mut case: Case) -> Case {
        for pattern in &case.patterns {
            let Some(typed) = pattern.typing() else { continue };
            let is_needed = |mode: &&String| {
                self.owns(pattern) && !self.active_modes().contains(&mode.as_str())
            };
            case.modes.extend(typed.modes.iter().filter(is_needed).cloned());
            case.searches.iter_mut().for_each(|search| search.anchored |= typed.anchored);
        }
        case.modes.sort();
        case.modes.dedup();
        case
    }
}
