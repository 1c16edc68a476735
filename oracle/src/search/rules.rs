//! The choices on which engines differ by design, once classes and assertions are fixed.

use crate::Undecided;

/// How a dialect chooses among matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rules {
    /// What an iteration that matches the empty word does.
    pub empty_loop: EmptyLoop,
    /// Whether each iteration forgets the groups inside it, as in JavaScript.
    pub iterations_clear_groups: bool,
    /// Where the next search starts after a match.
    pub iteration: Iteration,
    /// Which match a search reports.
    pub preference: Preference,
}

impl Rules {
    /// These rules, for a search that has no automaton's states.
    pub(super) fn for_backtracking(self) -> Self {
        match self.empty_loop {
            EmptyLoop::Nfa => Self { empty_loop: EmptyLoop::Pcre, ..self },
            _ => self,
        }
    }
}

/// What happens when iteration `k` (from 1) of `x{min,max}` matches the empty word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EmptyLoop {
    /// Nothing special, but a depth-first search never visits one state twice at one position.
    ///
    /// `x+` is `x` and then a choice to go back. `x*` is `(?:x+)?` if `x` may be empty, and a
    /// plain loop otherwise. `x{n,}` is `n - 1` copies and `x+`; `x{n,m}` is `n` copies and nested
    /// optionals. A pattern that is not regular has no such states, and takes PCRE's rule.
    #[default]
    Nfa,
    /// The path fails if `k > min`.
    JavaScript,
    /// The iteration is kept and the loop ends, if `k > min`.
    Python,
    /// The iteration is kept and the loop ends, if `k ≥ min`.
    Perl,
    /// As Perl, but only where `max` is unbounded.
    Pcre,
    /// The iteration is kept and the loop ends, even below `min`.
    Java,
    /// Where `k > min` and `max` is unbounded, the body's groups decide, but for those in
    /// look-arounds. If none has changed, the iteration is kept and the loop ends. If one that was
    /// unset or not empty has changed, the loop goes on. Otherwise the path fails.
    Onigmo,
}

/// Where the next search starts after a match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Iteration {
    /// As [`Iteration::Bump`], and an empty match at the end of the last one is dropped.
    #[default]
    Skip,
    /// At its end, or one letter further if it was empty.
    Bump,
    /// At its end; after an empty match, only a non-empty one may start there.
    Retry,
}

/// Which match a search reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preference {
    /// The leftmost start, and from there the first match in preference order.
    #[default]
    LeftmostFirst,
    /// The leftmost start, and from there the longest match.
    LeftmostLongest,
    /// The last end of any match, with the leftmost start that reaches it: `MatchKind::All`.
    Last,
    /// As `LeftmostLongest`, with POSIX's groups if the pattern is regular.
    ///
    /// Each part of the pattern, from the left, takes the longest text that still allows the match.
    /// Of equally long branches the first wins. An iteration is empty only to reach the least
    /// count, or when the whole repetition is empty and its body can be. Only the last iteration's
    /// groups are set.
    Posix,
}

pub(super) const NO_PREFERENCE: Undecided =
    Undecided::Unsupported("intersection and complement have no preferred match");
pub(super) const NO_GROUP_ZERO: Undecided = Undecided::Unsupported("groups are numbered from 1");
pub(super) const NO_SUCH_GROUP: Undecided =
    Undecided::Unsupported("the pattern names a group that it does not have");
pub(super) const LEFT_RECURSION: Undecided =
    Undecided::Unsupported("a group calls itself without having moved");
pub(super) const RESET_IN_LOOK: Undecided =
    Undecided::Unsupported(r"\K in a look-around has no agreed meaning");
pub(super) const VERBS_NEED_ORDER: Undecided =
    Undecided::Unsupported("verbs are defined only for the first match of one pattern");
pub(super) const VERB_BEHIND: Undecided =
    Undecided::Unsupported("a verb in a look-behind depends on the starts that an engine tries");
