//! Trying more lines on top of a dialect's file, and the words in which to write them.

use super::construct::Construct;
use super::file::{File, Origin};
use super::rule::Parts;
use super::{Dialect, DialectError};
use crate::case::Options;
use crate::pattern::Pattern;

impl Dialect {
    /// The dialect as if its file had these tables too.
    pub(crate) fn amended(&self, lines: &str) -> Result<Dialect, DialectError> {
        let text = format!("format = 2\nname = '{}'\nbase-version = 'own'\n{lines}", self.name());
        let file = File::read(&text, Origin::Over(self.0.selection.file.clone()))?;
        Ok(self.changed(|it| it.file = file))
    }

    /// A rule's `feature` for patterns like this one, unless it is plain text.
    pub(crate) fn describe(&self, pattern: &Pattern, options: &Options) -> Option<String> {
        Parts::of(pattern.tree(), self.flags_at_start(options)).description()
    }

    /// The named classes in the pattern, as a definition's keys.
    pub(crate) fn classes_in(&self, pattern: &Pattern) -> Vec<String> {
        let all = Parts::of(pattern.tree(), self.flags_at_start(&Options::default())).constructs();
        all.into_iter().filter(Construct::is_class).map(|class| class.to_string()).collect()
    }
}
