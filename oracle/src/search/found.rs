//! What a search is given and what it finds. All offsets count bytes.

use std::fmt;

/// The bytes from `start` up to, and not including, `end`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first offset.
    pub start: usize,
    /// The offset just past the last.
    pub end: usize,
}

impl Span {
    /// The span `start..end`.
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// Whether the span holds no byte.
    pub const fn is_empty(self) -> bool {
        self.start >= self.end
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

/// One match.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Match {
    /// The index of the pattern that matched.
    pub pattern: usize,
    /// The whole match.
    pub span: Span,
    /// Groups 1 and up; `None` for a group that took no part.
    pub groups: Vec<Option<Span>>,
}

impl Match {
    /// A match of the first pattern, without groups.
    pub const fn new(start: usize, end: usize) -> Self {
        Self { pattern: 0, span: Span::new(start, end), groups: Vec::new() }
    }
}

/// A haystack and the part of it to search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Input<'h> {
    /// The whole haystack, all of which assertions see.
    pub haystack: &'h [u8],
    /// Where matches must lie. A span that runs backwards or past the haystack holds no match.
    pub bounds: Span,
    /// Whether a match must start at `bounds.start`.
    pub anchored: bool,
    /// Whether an empty match inside a UTF-8 sequence is passed over.
    pub utf8: bool,
    /// Whether an empty match at `bounds.start` is passed over, as [`Iteration::Retry`] needs.
    ///
    /// [`Iteration::Retry`]: super::Iteration::Retry
    pub(super) retrying: bool,
    /// Where `\G` holds, if not at `bounds.start`: in an iteration, at the end of the last match.
    pub(super) origin: Option<usize>,
}

impl<'h> Input<'h> {
    /// An unanchored search of the whole haystack, in UTF-8 mode.
    pub fn new(haystack: &'h (impl AsRef<[u8]> + ?Sized)) -> Self {
        let haystack = haystack.as_ref();
        let bounds = Span::new(0, haystack.len());
        Self { haystack, bounds, anchored: false, utf8: true, retrying: false, origin: None }
    }

    /// Where `\G` holds.
    pub(super) fn origin(&self) -> usize {
        self.origin.unwrap_or(self.bounds.start)
    }

    /// What a look-around sees.
    pub(super) fn unbounded(&self) -> Self {
        Self { bounds: Span::new(0, self.haystack.len()), origin: Some(self.origin()), ..*self }
    }

    /// The offsets that a search visits.
    pub(super) fn offsets(&self) -> std::ops::Range<usize> {
        let in_range = self.bounds.end <= self.haystack.len();
        if in_range { self.bounds.start..self.bounds.end + 1 } else { 0..0 }
    }

    /// Whether a match may start at `at`.
    #[inline]
    pub(super) fn may_start(&self, at: usize) -> bool {
        (!self.anchored || at == self.bounds.start) && !self.splits_letter(at)
    }

    /// Whether a match may end at `at`.
    #[inline]
    pub(super) fn may_end(&self, at: usize) -> bool {
        !(self.retrying && at == self.bounds.start)
    }

    /// The bytes from `at` that a match may take.
    #[inline]
    pub(super) fn rest(&self, at: usize) -> &'h [u8] {
        &self.haystack[at..self.bounds.end]
    }

    #[inline]
    pub(super) fn splits_letter(&self, at: usize) -> bool {
        self.utf8 && self.haystack.get(at).is_some_and(|byte| byte & 0xC0 == 0x80)
    }
}
