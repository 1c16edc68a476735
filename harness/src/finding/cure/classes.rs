//! Rewrites of letters and classes.

use rederive_oracle::{Expr, LetterSet};

use super::edit::{self, absent_letters};
use crate::case::Case;
use crate::dialect::Dialect;
use crate::pattern::Pattern;
use crate::pattern::tree::{
    Bracket, ClassItem, ClassSet, Flag, FlagChange, GroupKind, Literal, Node, Spelling,
};

/// `\x61` becomes `a`.
pub(super) fn plain_escapes(case: &Case, _: &Dialect) -> Vec<Case> {
    edit::trees(case, |tree| edit::literals(tree, &mut |it, _| it.spelling = Spelling::Plain))
}

/// `[ab]` becomes `(?:[a]|[b])`.
pub(super) fn split(case: &Case, _: &Dialect) -> Vec<Case> {
    edit::nodes(case, |node| {
        if let Node::Bracket(Bracket { negated: false, set: ClassSet::Union(items) }) = node
            && items.len() > 1
        {
            *node = Node::Alt(items.drain(..).map(|item| class(vec![item])).collect()).grouped();
        }
    })
}

/// Each class becomes the plain list of its ranges.
pub(super) fn spell(case: &Case, dialect: &Dialect) -> Vec<Case> {
    edit::trees(case, |tree| Speller { case, dialect, folds: false }.node(tree, &mut Vec::new()))
}

/// Under `i`, each letter and class becomes the list of all that it matches, and the flag goes.
pub(super) fn fold_by_hand(case: &Case, dialect: &Dialect) -> Vec<Case> {
    let mut cases = edit::trees(case, |tree| {
        Speller { case, dialect, folds: true }.node(tree, &mut Vec::new());
        tree.walk_mut(&mut |node| {
            if let Node::Flags(change) | Node::Group(GroupKind::Plain(change), _) = node {
                change.on.retain(|&flag| flag != Flag::IgnoreCase);
            }
        });
    });
    cases.iter_mut().for_each(|case| case.options.case_insensitive = false);
    cases
}

fn class(items: Vec<ClassItem>) -> Node {
    Node::Bracket(Bracket { negated: false, set: ClassSet::Union(items) })
}

struct Speller<'a> {
    case: &'a Case,
    dialect: &'a Dialect,
    /// Whether to spell all that is under `i` and nothing else.
    folds: bool,
}

impl Speller<'_> {
    /// `changes` are those of the flags so far.
    fn node(&self, node: &mut Node, changes: &mut Vec<FlagChange>) {
        match node {
            Node::Flags(change) => changes.push(change.clone()),
            Node::Group(kind, body) => {
                let mut inside = changes.clone();
                if let GroupKind::Plain(change) = kind {
                    inside.push(change.clone());
                }
                self.node(body, &mut inside);
            }
            Node::Literal(_) if !self.folds => {}
            Node::Literal(_) | Node::Perl(_) | Node::Property(_) | Node::Bracket(_) => {
                let at_start = self.case.options.case_insensitive;
                let is_caseless =
                    changes.iter().fold(at_start, |on, it| it.leaves_on(Flag::IgnoreCase, on));
                if let Some(spelled) =
                    (is_caseless || !self.folds).then(|| self.spelled(node, changes)).flatten()
                {
                    *node = spelled;
                }
            }
            _ => node.children_mut().iter_mut().for_each(|child| self.node(child, changes)),
        }
    }

    fn spelled(&self, node: &Node, changes: &[FlagChange]) -> Option<Node> {
        let flags = changes.iter().cloned().map(Node::Flags);
        let alone = Pattern::from_tree(Node::Concat(flags.chain([node.clone()]).collect()));
        let mut letters = LetterSet::empty();
        self.dialect.expression(&alone, &self.case.options).ok()?.walk(&mut |expr| {
            if let Expr::Class(class) = expr {
                letters = class.set.clone();
            }
        });
        // Without the `u` flag, this spelling names a byte.
        let literal = |code: u32| {
            let spelling =
                if matches!(code, 0x80..=0xFF) { Spelling::Hex2 } else { Spelling::Plain };
            Some(Literal { letter: char::from_u32(code)?, spelling })
        };
        let item = |&(low, high): &(u32, u32)| match low == high {
            true => literal(low).map(ClassItem::Literal),
            false => Some(ClassItem::Range(literal(low)?, literal(high)?)),
        };
        match letters.ranges() {
            [] => absent_letters(self.case).next().map(Node::letter),
            ranges => ranges.iter().map(item).collect::<Option<_>>().map(class),
        }
    }
}
