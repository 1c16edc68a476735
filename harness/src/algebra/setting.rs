//! The sense and the dialects of a stored claim.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Reader, Sense, Syntax};
use crate::dialect::Dialect;
use crate::escape;

/// What a certificate of version 2 adds to its claim.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Setting {
    pub(crate) same: Sense,
    pub(crate) sides: [StoredSyntax; 2],
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct StoredSyntax {
    pub(crate) syntax: String,
    pub(crate) flags: String,
    /// The text of the dialect's file, if it is not built in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) file: Option<String>,
}

impl StoredSyntax {
    pub(super) fn of(Syntax { dialect, flags, .. }: &Syntax) -> Self {
        let file = dialect.own_file().map(str::to_owned);
        Self { syntax: dialect.name().into(), flags: flags.clone(), file }
    }

    pub(super) fn open(&self, reader: Reader<'_>) -> Result<Syntax, String> {
        let dialect = match &self.file {
            Some(text) => Dialect::from_toml(text).map_err(|error| error.to_string()),
            None => {
                Dialect::named(&self.syntax).ok_or(format!("no dialect is named `{}`", self.syntax))
            }
        };
        let syntax = Syntax::new(dialect?, &self.flags);
        Ok(syntax.within(reader.nest_limit, reader.most_bytes))
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sense = match self.same {
            Sense::Words => "words",
            Sense::Matches => "matches",
            Sense::Groups => "matches and groups",
        };
        match &self.sides {
            [left, right] if left == right => write!(f, "{sense}, in {left}"),
            [left, right] => write!(f, "{sense}, in {left} and in {right}"),
        }
    }
}

impl fmt::Display for StoredSyntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let origin = if self.file.is_some() { "the certificate's own dialect " } else { "" };
        let flags = if self.flags.is_empty() { "" } else { " with the flags " };
        write!(f, "{origin}{}{flags}{}", escape::line(&self.syntax), escape::line(&self.flags))
    }
}
