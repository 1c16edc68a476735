//! A pattern as one dialect spells it and means it.

use rederive_oracle::LetterSet;
use rederive_oracle::search::Tree;

use super::caveat::Caveat;

#[derive(Clone, Debug)]
pub(crate) struct Translation {
    /// The pattern in the engine's own syntax.
    pub(crate) text: String,
    /// The letters of the flags that the engine takes apart from the text.
    pub(crate) flags: String,
    /// Not simplified; groups are numbered from 1.
    pub(crate) meaning: Tree,
    pub(crate) specified: Specified,
    pub(crate) open_groups: OpenGroups,
    /// Whether the answer may depend on which starts the engine passes over.
    pub(crate) has_open_starts: bool,
    pub(crate) validity: Validity,
    pub(super) caveats: Vec<Caveat>,
}

/// Which groups the dialect does not fix, where it fixes less than [`Specified::Groups`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum OpenGroups {
    /// Those with these numbers.
    Only(Vec<u32>),
    All,
    /// All, and the engine reports them in another order.
    Renumbered,
}

/// What an engine must make of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Validity {
    Valid,
    /// It must refuse it, for this reason.
    Invalid(String),
    /// It may take it or refuse it.
    Unspecified,
}

impl Translation {
    pub(super) fn without_meaning(text: String, flags: String, validity: Validity) -> Self {
        let (meaning, specified, caveats) = (Tree::NOTHING, Specified::Groups, Vec::new());
        let (open_groups, has_open_starts) = (OpenGroups::All, false);
        Self { text, flags, meaning, specified, open_groups, has_open_starts, validity, caveats }
    }

    /// Each kind of letter on which the dialect fixes no answer, and why.
    pub(crate) fn open_letters(&self) -> impl Iterator<Item = (&LetterSet, &'static str)> {
        self.caveats.iter().filter_map(|caveat| match *caveat {
            Caveat::Letters(ref open, reason) => Some((open, reason)),
            Caveat::Table(..) => None,
        })
    }
}

/// How much of the answer the dialect pins down for a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Specified {
    /// Whether there is a match.
    Existence,
    /// Where each match lies.
    Spans,
    /// Its groups too.
    Groups,
}

/// Why a dialect has no translation of a pattern. The reasons are constant, to be tallied.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Untranslatable {
    /// It is not a valid pattern with these options.
    #[error("{0}")]
    Invalid(String),
    /// It is valid, and the dialect lacks something that it needs.
    #[error("{0}")]
    Unsupported(String),
}

pub(super) type Result<T> = std::result::Result<T, Untranslatable>;

pub(super) fn invalid<T>(reason: &str) -> Result<T> {
    Err(Untranslatable::Invalid(reason.to_owned()))
}

pub(super) fn unsupported<T>(reason: &str) -> Result<T> {
    Err(Untranslatable::Unsupported(reason.to_owned()))
}
