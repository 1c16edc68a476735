//! One view of [`Expr`] and [`Tree`], so that a search can borrow from either.

use std::borrow::Cow;

use super::Tree;
use crate::{Class, Expr, Repeat, Test};

pub(super) enum Shape<'e, S> {
    Class(&'e Class),
    Test(&'e Test),
    Concat(&'e [S]),
    Alt(&'e [S]),
    Repeat(&'e S, Repeat),
    Capture(u32, &'e S),
    Unordered,
    /// A node that only a tree has.
    Beyond(&'e Tree),
}

pub(super) trait Source: Sized {
    fn shape(&self) -> Shape<'_, Self>;
    fn may_be_empty(&self) -> bool;
    fn last_group(&self) -> u32;
    /// This pattern, if it is not regular.
    fn beyond(&self) -> Option<&Tree>;
    fn tree(&self) -> Cow<'_, Tree>;

    /// Appends the numbers of its groups, with those in look-arounds or without.
    fn groups_into(&self, in_looks: bool, out: &mut Vec<u32>) {
        match self.shape() {
            Shape::Class(_) | Shape::Test(_) | Shape::Unordered => {}
            Shape::Concat(parts) | Shape::Alt(parts) => {
                parts.iter().for_each(|part| part.groups_into(in_looks, out));
            }
            Shape::Repeat(body, _) => body.groups_into(in_looks, out),
            Shape::Capture(number, body) => {
                out.push(number);
                body.groups_into(in_looks, out);
            }
            Shape::Beyond(Tree::Look(_)) if !in_looks => {}
            Shape::Beyond(Tree::Conditional(conditional)) if !in_looks => {
                conditional.branches.iter().for_each(|branch| branch.groups_into(in_looks, out));
            }
            Shape::Beyond(tree) => tree.children().for_each(|c| c.groups_into(in_looks, out)),
        }
    }
}

impl Source for Expr {
    fn shape(&self) -> Shape<'_, Self> {
        match self {
            Expr::Class(class) => Shape::Class(class),
            Expr::Test(test) => Shape::Test(test),
            Expr::Concat(parts) => Shape::Concat(parts),
            Expr::Alt(branches) => Shape::Alt(branches),
            Expr::Repeat(body, repeat) => Shape::Repeat(body, *repeat),
            Expr::Capture(number, body) => Shape::Capture(*number, body),
            Expr::And(_) | Expr::Not(_) => Shape::Unordered,
        }
    }

    fn may_be_empty(&self) -> bool {
        Expr::may_be_empty(self)
    }

    fn last_group(&self) -> u32 {
        Expr::last_group(self)
    }

    fn beyond(&self) -> Option<&Tree> {
        None
    }

    fn tree(&self) -> Cow<'_, Tree> {
        Cow::Owned(self.into())
    }
}

impl Source for Tree {
    fn shape(&self) -> Shape<'_, Self> {
        match self {
            Tree::Class(class) => Shape::Class(class),
            Tree::Test(test) => Shape::Test(test),
            Tree::Concat(parts) => Shape::Concat(parts),
            Tree::Alt(branches) => Shape::Alt(branches),
            Tree::Repeat(body, repeat) => Shape::Repeat(body, *repeat),
            Tree::Capture(number, body) => Shape::Capture(*number, body),
            Tree::Unordered(_) => Shape::Unordered,
            beyond => Shape::Beyond(beyond),
        }
    }

    fn may_be_empty(&self) -> bool {
        Tree::may_be_empty(self)
    }

    fn last_group(&self) -> u32 {
        Tree::last_group(self)
    }

    fn beyond(&self) -> Option<&Tree> {
        (!self.is_regular()).then_some(self)
    }

    fn tree(&self) -> Cow<'_, Tree> {
        Cow::Borrowed(self)
    }
}
