//! Terms, which are what is left to match, and lists of them.

use std::sync::Arc;

use super::arena::Arena;
use super::condition::Condition;
use super::node::{Node, NodeId, Nodes, Summary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term(u32);

impl Term {
    /// ε
    pub(super) const ACCEPT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Accept,
    /// `node · rest`, where the node is no concatenation and no repetition.
    Then(NodeId, Term),
    /// What is left of a repetition after so many iterations, and then the rest.
    Loop(NodeId, u32, Term),
    /// The end of an iteration whose emptiness matters. With `None`, an empty one fails.
    Leave {
        if_empty: Option<Term>,
        otherwise: Term,
    },
    /// The first match of one term, and then the other.
    Cut(Term, Term),
    /// The longest match of any of the list.
    Longest(List),
}

/// Terms, each of which counts only where its condition holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct List(u32);

impl List {
    pub(super) const EMPTY: Self = Self(0);
}

pub(super) type Members = Arc<[(Term, Condition)]>;

#[derive(Clone, Debug)]
pub(super) struct Terms {
    pub(super) nodes: Arc<Nodes>,
    shapes: Arena<Shape>,
    summaries: Vec<Summary>,
    lists: Arena<Members>,
    /// Memory taken since it was last put on the meter.
    pub(super) unpaid: usize,
}

impl Terms {
    pub(super) fn new(nodes: Nodes) -> Self {
        Self {
            nodes: Arc::new(nodes),
            shapes: Arena::of([Shape::Accept]),
            summaries: vec![Summary::default()],
            lists: Arena::of([Members::default()]),
            unpaid: 0,
        }
    }

    pub(super) fn shape(&self, term: Term) -> Shape {
        self.shapes[term.0]
    }

    pub(super) fn summary(&self, term: Term) -> Summary {
        self.summaries[term.0 as usize]
    }

    pub(super) fn members(&self, list: List) -> Members {
        self.lists[list.0].clone()
    }

    pub(super) fn list(&mut self, members: &[(Term, Condition)]) -> List {
        let (number, is_new) = self.lists.add(members.into());
        self.unpaid += if is_new { 64 + size_of_val(members) } else { 0 };
        List(number)
    }

    /// `node · rest`
    pub(super) fn then(&mut self, node: NodeId, rest: Term) -> Term {
        match self.nodes.get(node) {
            Node::Concat(parts) => {
                parts.clone().into_iter().rfold(rest, |rest, part| self.then(part, rest))
            }
            Node::Repeat(..) => self.add(Shape::Loop(node, 0, rest)),
            _ => self.add(Shape::Then(node, rest)),
        }
    }

    pub(super) fn add(&mut self, shape: Shape) -> Term {
        let summary = match shape {
            Shape::Accept => return Term::ACCEPT,
            Shape::Then(node, rest) => self.nodes.summary(node).then(self.summary(rest)),
            Shape::Loop(node, done, rest) => match *self.nodes.get(node) {
                Node::Repeat(body, repeat, _) if repeat.max.is_none_or(|max| done < max) => {
                    let required = repeat.min.saturating_sub(done);
                    self.nodes.summary(body).times(required).then(self.summary(rest))
                }
                _ => return rest,
            },
            Shape::Leave { otherwise, .. } => self.summary(otherwise),
            Shape::Cut(Term::ACCEPT, rest) => return rest,
            Shape::Cut(first, rest) => self.summary(first).then(self.summary(rest)),
            Shape::Longest(list) => {
                let each = self.lists[list.0].iter().map(|&(term, _)| self.summary(term));
                each.fold(Summary::NOTHING, Summary::or)
            }
        };
        let (number, is_new) = self.shapes.add(shape);
        if is_new {
            self.summaries.push(summary);
            self.unpaid += 80;
        }
        Term(number)
    }
}
