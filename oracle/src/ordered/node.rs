//! Patterns over symbols, with each side's rules written into the nodes that they govern.
//!
//! Equal nodes are one node, whichever side they come from.

use super::arena::Arena;
use crate::Repeat;
use crate::alphabet::Symbols;
use crate::search::EmptyLoop;

/// A position that a match records. Group `n` has the tags `2n - 1` and `2n`.
pub(super) type Tag = u32;

/// The tag of the match's own start.
pub(super) const START_TAG: Tag = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub(super) u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Letters(Symbols),
    Guard(Guard),
    /// No part is itself a concatenation.
    Concat(Vec<NodeId>),
    Alt(Vec<NodeId>),
    /// The rule for an empty iteration is `None` where it changes nothing.
    Repeat(NodeId, Repeat, Option<EmptyLoop>),
    /// Sets the tag to the position, or clears it.
    Tag(Tag, bool),
    /// The body's first match.
    First(NodeId),
    /// The body's longest match, which ends the pattern.
    Longest(NodeId),
}

/// A formula about one position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Guard {
    /// For each context, what may follow.
    Atoms(Vec<Symbols>),
    Ahead(NodeId),
    /// An index into [`Nodes::behind`].
    Behind(usize),
    Not(Box<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

/// What is known of a node or a term without running it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    /// The fewest letters of a match, taking every guard to hold; `u32::MAX` if there is none.
    pub(super) shortest: u32,
    /// Bit `tag % 64` is set if a match may set or clear the tag.
    pub(super) tags: u64,
}

impl Summary {
    pub(super) const NOTHING: Self = Self { shortest: u32::MAX, tags: 0 };

    pub(super) fn then(self, rest: Self) -> Self {
        Self { shortest: self.shortest.saturating_add(rest.shortest), tags: self.tags | rest.tags }
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self { shortest: self.shortest.min(other.shortest), tags: self.tags | other.tags }
    }

    pub(super) fn times(self, count: u32) -> Self {
        Self { shortest: self.shortest.saturating_mul(count), ..self }
    }

    pub(super) fn may_touch(self, tag: Tag) -> bool {
        self.tags >> (tag % 64) & 1 == 1
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Nodes {
    /// Each with its place, which is 0 unless equal copies must be kept apart.
    all: Arena<(Node, u32)>,
    summaries: Vec<Summary>,
    /// The body of each look-behind.
    pub(super) behind: Arena<NodeId>,
}

impl Nodes {
    pub(super) fn get(&self, id: NodeId) -> &Node {
        &self.all[id.0].0
    }

    pub(super) fn len(&self) -> usize {
        self.summaries.len()
    }

    pub(super) fn summary(&self, id: NodeId) -> Summary {
        self.summaries[id.0 as usize]
    }

    pub(super) fn add(&mut self, node: Node, place: u32) -> NodeId {
        let node = match node {
            Node::Concat(parts) => Node::Concat(self.flatten(parts, true)),
            Node::Alt(parts) => Node::Alt(self.flatten(parts, false)),
            other => other,
        };
        let of = |id: &NodeId| self.summary(*id);
        let summary = match &node {
            Node::Concat(parts) | Node::Alt(parts) if parts.len() == 1 => return parts[0],
            Node::Repeat(body, Repeat { min: 1, max: Some(1), .. }, _) => return *body,
            Node::Letters(symbols) if symbols.is_empty() => Summary::NOTHING,
            Node::Letters(_) => Summary { shortest: 1, tags: 0 },
            Node::Guard(_) => Summary::default(),
            Node::Concat(parts) => parts.iter().map(of).fold(Summary::default(), Summary::then),
            Node::Alt(parts) => parts.iter().map(of).fold(Summary::NOTHING, Summary::or),
            Node::Repeat(body, repeat, _) => of(body).times(repeat.min),
            Node::Tag(tag, _) => Summary { shortest: 0, tags: 1 << (tag % 64) },
            Node::First(body) | Node::Longest(body) => of(body),
        };
        let (id, is_new) = self.all.add((node, place));
        self.summaries.extend(is_new.then_some(summary));
        NodeId(id)
    }

    fn flatten(&self, parts: Vec<NodeId>, concat: bool) -> Vec<NodeId> {
        let mut flat = Vec::with_capacity(parts.len());
        for part in parts {
            match (self.get(part), concat) {
                (Node::Concat(inner), true) | (Node::Alt(inner), false) => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        flat
    }
}
