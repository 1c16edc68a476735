//! The partial derivatives of the patterns, laid out once in an arena.
//!
//! A partial derivative of an expression is a product `e₁·e₂·…·eₙ` of its subexpressions: what is
//! left to match. Each is stored as its first factor and the id of the rest.

use super::tags::{Exit, Layout};
use super::{Call, Reference, Scripts};
use crate::{Class, Test};

pub(super) type TermId = u32;

/// ∅, which is always the first term.
pub(super) const FAIL: TermId = 0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Term<'e> {
    /// ∅
    Fail,
    /// ε: the pattern with this index has matched.
    Accept(u32),
    /// `class · rest`
    Letter(&'e Class, TermId),
    /// `test · rest`
    Guard(&'e Test, TermId),
    /// `first + second`, in that order.
    Prefer(TermId, TermId),
    /// Records the position in a tag.
    Tag(u32, TermId),
    /// Clears a tag.
    Untag(u32, TermId),
    /// Begins an iteration whose emptiness matters.
    Enter(TermId),
    /// Ends the innermost such iteration.
    Leave { if_empty: TermId, otherwise: TermId },
    /// `factor · rest`, where the factor has this index in [`Terms::factors`].
    Beyond(u32, TermId),
}

/// A first factor that reads the tags, runs a body of its own, or reads from right to left.
#[derive(Clone, Debug)]
pub(super) enum Factor<'e> {
    LetterBefore(&'e Class),
    Open(u32),
    Close(u32),
    SearchStart,
    Reference(&'e Reference, Direction),
    /// Goes on with the rest if one of `bodies` matches, and with `otherwise` if none does.
    Look {
        bodies: Vec<Body>,
        otherwise: TermId,
        /// Whether a verb inside can make more than the body fail.
        lets_verbs_out: bool,
    },
    /// The same, once for each match of each body.
    LookAgain(Vec<Body>),
    /// Goes on after each match of the body, or with `accept` after `(*ACCEPT)`.
    Nested {
        body: Body,
        kind: Nesting<'e>,
        accept: TermId,
    },
    /// ε: this verb ends the body. With a mark's name, it skips to that.
    Exit(Exit, Option<u32>),
    /// Holds where the search lets a match end.
    MayEnd,
    /// The body has this index in [`Terms::routines`].
    Call(Call, usize),
    IfSet {
        groups: &'e [u32],
        and_closed: bool,
        otherwise: TermId,
    },
    /// With no groups named, any call will do.
    IfInCall {
        groups: Option<&'e [u32]>,
        otherwise: TermId,
    },
    /// Notes the spans of the groups as an iteration at this depth begins.
    Remember {
        groups: Vec<u32>,
        depth: u32,
    },
    /// Onigmo's rule for an empty iteration. The rest is the loop.
    IfChanged {
        groups: Vec<u32>,
        depth: u32,
        exit: TermId,
    },
    /// ε: a body has matched. With `only_first`, what is less preferred is dropped.
    Return {
        only_first: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Nesting<'e> {
    Atomic,
    /// A branch that `(*THEN)` may leave.
    Branch,
    ScriptRun(&'e Scripts),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forwards,
    Backwards,
}

/// A term that is run apart from its rest, and ends in [`Factor::Return`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Body {
    pub(super) term: TermId,
    pub(super) direction: Direction,
    /// For a look-behind that reads forwards: it starts earlier, and must end at the position.
    pub(super) starts: Option<Starts>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Starts {
    pub(super) most_bytes_back: usize,
    pub(super) farthest_first: bool,
}

#[derive(Debug)]
pub(super) struct Terms<'e> {
    pub(super) all: Vec<Term<'e>>,
    pub(super) factors: Vec<Factor<'e>>,
    /// The bodies of the groups that are called.
    pub(super) routines: Vec<Body>,
    /// The sum of the patterns, in order.
    pub(super) root: TermId,
    /// If the pattern has verbs, it is run as this body from each start.
    pub(super) attempt: Option<Body>,
    /// Ends a body by the exit that the tags hold.
    pub(super) stop: TermId,
    /// The deepest nesting of [`Term::Enter`].
    pub(super) loop_depth: usize,
    /// How many groups each pattern has.
    pub(super) groups: Vec<u32>,
    pub(super) layout: Layout,
    /// How many tags a search for groups carries.
    pub(super) width: usize,
    /// The tags that what is left to match may depend on.
    pub(super) read: Vec<u32>,
    /// Whether a pattern has a node that no [`Expr`](crate::Expr) has.
    pub(super) beyond: bool,
}

impl Terms<'_> {
    /// Whether a derivative depends on nothing but the term and the letters around the position.
    pub(super) fn are_regular(&self) -> bool {
        self.factors.is_empty() && !self.beyond
    }
}
