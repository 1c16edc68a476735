//! Tags: the positions that a partial derivative carries, and where each is kept.

use super::Span;

/// A tag that holds no position.
pub(super) const UNSET: usize = usize::MAX;
/// Where the match starts.
pub(super) const START: u32 = 0;

/// The places of the tags: first those of the match, then those of the groups, and last those
/// that belong to one call, with those of the verbs among them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) groups: u32,
    /// How many names marks have, if there is any verb.
    pub(super) marks: Option<u32>,
}

/// The verb by which a body was left before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Accept,
    Commit,
    Prune,
    Skip,
    Then,
}

impl Layout {
    pub(super) fn start(group: u32) -> u32 {
        2 * group - 1
    }

    /// Unset if the group is.
    pub(super) fn end(group: u32) -> u32 {
        2 * group
    }

    /// Set if the group has opened since it last closed.
    pub(super) fn reopened(self, group: u32) -> u32 {
        2 * self.groups + group
    }

    /// The first tag that a call keeps to itself.
    pub(super) fn first_local(self) -> usize {
        3 * self.groups as usize + 1
    }

    /// Where the group opened, until it closes.
    pub(super) fn opened(self, group: u32) -> u32 {
        3 * self.groups + group
    }

    /// This tag and the next hold the group's span as it was when the iteration at `depth` began.
    pub(super) fn earlier(self, group: u32, depth: u32) -> u32 {
        (4 + 2 * depth) * self.groups + self.of_verbs() + Self::start(group)
    }

    /// How many tags the verbs have.
    pub(super) fn of_verbs(self) -> u32 {
        self.marks.map_or(0, |marks| 2 + marks)
    }

    /// Holds an [`Exit`].
    pub(super) fn exit(self) -> u32 {
        4 * self.groups + 1
    }

    /// Where the search goes on after [`Exit::Skip`].
    pub(super) fn skip(self) -> u32 {
        self.exit() + 1
    }

    pub(super) fn mark(self, name: u32) -> u32 {
        self.exit() + 2 + name
    }

    pub(super) fn is_mark(self, tag: usize) -> bool {
        self.marks.is_some_and(|marks| (self.mark(0)..self.mark(marks)).contains(&(tag as u32)))
    }

    pub(super) fn exit_in(self, tags: &[usize]) -> Option<Exit> {
        use Exit::*;
        self.marks?;
        [Accept, Commit, Prune, Skip, Then].get(tags[self.exit() as usize]).copied()
    }
}

/// The span in `start` and the tag after it.
pub(super) fn span(tags: &[usize], start: u32) -> Option<Span> {
    let (start, end) = (tags[start as usize], tags[start as usize + 1]);
    (end != UNSET).then(|| Span::new(start, end))
}
