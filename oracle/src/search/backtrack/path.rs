//! A match in progress, and its continuation.
//!
//! A continuation is a list of tasks and not a closure, so that a long match needs no deep stack.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::Repeat;
use crate::search::{Call, Scripts, Span, Tree, Verb};

#[derive(Clone)]
pub(super) struct Path<'e> {
    pub(super) at: usize,
    /// Where the match is said to start.
    pub(super) start: usize,
    pub(super) groups: Groups,
    pub(super) marks: Marks,
    pub(super) mode: Mode,
    pub(super) then: Continuation<'e>,
}

/// The latest place of each name.
pub(super) type Marks = Rc<BTreeMap<u32, usize>>;

/// By number, from 0, which is not used.
pub(super) type Groups = Rc<Vec<Group>>;

#[derive(Clone, Copy, Default)]
pub(super) struct Group {
    pub(super) span: Option<Span>,
    /// Whether it has opened since it last closed.
    pub(super) open: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    pub(super) backwards: bool,
    /// A look-around sees past the bounds of the search.
    pub(super) looking: bool,
}

pub(super) type Continuation<'e> = Option<Rc<Link<'e>>>;

pub(super) struct Link<'e> {
    pub(super) task: Task<'e>,
    pub(super) then: Continuation<'e>,
    pub(super) length: usize,
}

#[derive(Clone)]
pub(super) enum Task<'e> {
    Match(&'e Tree),
    /// Match each in turn.
    Parts(&'e [Tree]),
    /// Match one, the first preferred.
    Branches(&'e [Tree]),
    Close {
        group: u32,
        opened: usize,
    },
    /// Choose whether to iterate again, after `done` iterations.
    Loop {
        body: &'e Tree,
        repeat: Repeat,
        done: u32,
    },
    /// Iteration `number` has matched. It began at `began`, with these groups.
    Iterated {
        body: &'e Tree,
        repeat: Repeat,
        number: u32,
        began: usize,
        groups: Groups,
    },
    /// An atomic group has matched: forget all but this many of the paths that are left to try,
    /// and all but these marks.
    Cut(usize, Marks),
    /// A branch has matched. So many paths were left to try when it began.
    Branched(usize),
    /// Fail unless the text since this offset is a script run.
    Ran(&'e Scripts, usize),
    /// All that followed this verb has failed.
    Backtracked(Verb),
    /// Match the body up to the present position, from `tried` bytes short of the first start.
    Behind {
        body: &'e Tree,
        farthest_first: bool,
        tried: usize,
    },
    /// Fail, except at this offset.
    EndAt(usize),
    /// The body of a look-around has matched: go back to where it began.
    Looked {
        at: usize,
        start: usize,
        mode: Mode,
        marks: Marks,
        /// How many paths were left to try when the body began. The last is for its failure.
        untried: usize,
        atomic: bool,
        /// Whether it is a condition or is negative.
        holds_verbs_in: bool,
    },
    /// A call has matched. It was made at `at`, with these groups.
    Return {
        call: Call,
        at: usize,
        groups: Groups,
        untried: usize,
    },
    Fail,
}

impl<'e> Path<'e> {
    /// The path that does `task` first.
    pub(super) fn doing(mut self, task: Task<'e>) -> Self {
        let length = self.then.as_ref().map_or(1, |link| link.length + 1);
        self.then = Some(Rc::new(Link { task, then: self.then, length }));
        self
    }

    pub(super) fn matching(self, tree: &'e Tree) -> Self {
        self.doing(Task::Match(tree))
    }

    pub(super) fn moved(self, len: usize) -> Self {
        Self { at: if self.mode.backwards { self.at - len } else { self.at + len }, ..self }
    }

    pub(super) fn group_mut(&mut self, number: u32) -> &mut Group {
        &mut Rc::make_mut(&mut self.groups)[number as usize]
    }

    /// The span of a group, unless it is unset, or is open again and that counts as unset.
    pub(super) fn span(&self, number: u32, open_is_unset: bool) -> Option<Span> {
        let group = self.groups.get(number as usize)?;
        group.span.filter(|_| !(group.open && open_is_unset))
    }

    /// What it has left to do, the next task first.
    pub(super) fn tasks(&self) -> impl Iterator<Item = &Task<'e>> {
        let links = std::iter::successors(self.then.as_deref(), |link| link.then.as_deref());
        links.map(|link| &link.task)
    }

    /// The group and the position of each call under way, the innermost first.
    pub(super) fn calls(&self) -> impl Iterator<Item = (u32, usize)> {
        self.tasks().filter_map(|task| match *task {
            Task::Return { call, at, .. } => Some((call.group, at)),
            _ => None,
        })
    }
}
