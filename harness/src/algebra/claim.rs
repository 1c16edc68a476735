//! A claim as it is typed.

use std::fmt;

use rederive_oracle::decide::Relation;
use serde::{Deserialize, Serialize};

use crate::escape;

/// A [`Relation`], by the name of the command that decides it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum RelationName {
    Equiv,
    Subset,
}

impl From<RelationName> for Relation {
    fn from(name: RelationName) -> Relation {
        match name {
            RelationName::Equiv => Relation::Equivalent,
            RelationName::Subset => Relation::Subset,
        }
    }
}

/// In what two patterns are claimed to be the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Sense {
    /// The whole words that they match
    #[default]
    Words,
    /// The span that a search finds, in every haystack
    Matches,
    /// That span, and the span of each group by its number
    Groups,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Question {
    pub(crate) relation: RelationName,
    pub(crate) left: String,
    pub(crate) right: String,
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.relation == RelationName::Equiv { '=' } else { '⊆' };
        write!(f, "`{}` {sign} `{}`", escape::line(&self.left), escape::line(&self.right))
    }
}
