//! From expressions to terms and back.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Node, Term, Terms};
use crate::{Class, Expr, Undecided};

/// Terms share their parts and trees do not, so a small term can be too large to write out.
const MAX_TREE_SIZE: u32 = 200_000;
const MAX_TREE_DEPTH: u32 = 1000;

impl Terms {
    /// The term of an expression from which the alphabet was made.
    pub(crate) fn add(&mut self, expr: &Expr) -> Result<Term, Undecided> {
        self.spend(1)?;
        Ok(match expr {
            Expr::Class(class) => self.letters(self.alphabet.symbols_of(&class.set).clone()),
            Expr::Test(test) => self.test(test),
            Expr::Concat(_) => self.add_before(expr, Term::EPSILON)?,
            Expr::Alt(branches) => {
                let branches = self.add_each(branches)?;
                self.union(&branches)
            }
            Expr::Repeat(body, repeat) => {
                let body = self.add(body)?;
                self.repeat(body, repeat.min, repeat.max)
            }
            Expr::Capture(_, body) => self.add(body)?,
            Expr::And(parts) => {
                let parts = self.add_each(parts)?;
                self.and(&parts)
            }
            Expr::Not(body) => {
                let body = self.add(body)?;
                self.not(body)
            }
        })
    }

    fn add_each(&mut self, exprs: &[Expr]) -> Result<SmallVec<[Term; 8]>, Undecided> {
        exprs.iter().map(|expr| self.add(expr)).collect()
    }

    /// `expr · rest`, without making a term of each nested concatenation on the way.
    fn add_before(&mut self, expr: &Expr, rest: Term) -> Result<Term, Undecided> {
        match expr {
            Expr::Concat(_) | Expr::Capture(..) => {
                expr.children().iter().try_rfold(rest, |rest, part| self.add_before(part, rest))
            }
            _ => {
                let first = self.add(expr)?;
                Ok(self.concat(first, rest))
            }
        }
    }

    /// The term as a tree, without its context.
    pub(crate) fn expr(&self, term: Term) -> Result<Expr, Undecided> {
        self.allow_tree(term)?;
        Ok(self.tree(term, &mut FxHashMap::default()))
    }

    pub(crate) fn allow_tree(&self, term: Term) -> Result<(), Undecided> {
        let facts = self.facts(term);
        if facts.size > MAX_TREE_SIZE {
            Err(Undecided::Limit { what: "nodes in one expression", limit: MAX_TREE_SIZE.into() })
        } else if facts.depth > MAX_TREE_DEPTH {
            Err(Undecided::Limit { what: "levels of nesting", limit: MAX_TREE_DEPTH.into() })
        } else {
            Ok(())
        }
    }

    /// The copies of a class share its ranges, since the limit counts a class as one node.
    fn tree(&self, term: Term, classes: &mut FxHashMap<Term, Class>) -> Expr {
        let mut tree = |part| self.tree(part, classes);
        match *self.node(term) {
            Node::Nothing => Expr::NOTHING,
            Node::Epsilon => Expr::EPSILON,
            Node::Letters(ref symbols) => Expr::Class(
                classes.entry(term).or_insert_with(|| self.alphabet.class_of(symbols)).clone(),
            ),
            Node::Test(test) => Expr::Test(self.tests[test].0.clone()),
            Node::Concat(..) => Expr::Concat(self.factors(term).map(tree).collect()),
            Node::Union(ref parts) => Expr::Alt(parts.iter().copied().map(tree).collect()),
            Node::Repeat(body, min, max) => tree(body).repeat(min, max),
            Node::And(ref parts) => Expr::And(parts.iter().copied().map(tree).collect()),
            Node::Not(body) => Expr::Not(Box::new(tree(body))),
            Node::After(_, body) => tree(body),
        }
    }
}
