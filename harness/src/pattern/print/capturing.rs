//! Syntaxes in which every group captures, such as POSIX's.

use crate::pattern::normalize::normalize;
use crate::pattern::syntax::{Form, Syntax};
use crate::pattern::tree::{Count, GroupKind, Node};

/// The tree with a capture group wherever the printer writes parentheses, if `syntax` has no others.
pub(crate) fn as_captured(tree: &Node, syntax: &Syntax) -> Option<Node> {
    (!syntax.has(Form::Plain)).then(|| {
        let mut tree = tree.clone();
        capture(&mut tree, syntax);
        normalize(tree)
    })
}

fn capture(node: &mut Node, syntax: &Syntax) {
    let captured = |body: Node| Node::Group(GroupKind::CAPTURE, Box::new(body));
    match node {
        Node::Group(GroupKind::Plain(change), body) => {
            *node =
                captured(std::mem::replace(&mut **body, Node::Empty).under_flags(change.clone()));
        }
        Node::Repeat(body, quantifier) => match stacked(syntax, body, quantifier.count) {
            Some(inner) => **body = inner.clone(),
            None if matches!(**body, Node::Repeat(..) | Node::Assertion(_)) => {
                **body = captured(std::mem::replace(&mut **body, Node::Empty));
            }
            None => {}
        },
        _ => {}
    }
    node.children_mut().iter_mut().for_each(|child| capture(child, syntax));
}

/// The repetition in `body`, if `count` can follow it directly, so that no group is added.
pub(super) fn stacked<'n>(syntax: &Syntax, body: &'n Node, count: Count) -> Option<&'n Node> {
    use Form::{Lazy, Plain, Possessive, PossessiveCount, Stacked, StackedCount};
    let inner = match body {
        Node::Group(GroupKind::Plain(change), inner) if change.is_empty() => inner,
        _ => body,
    };
    let is_sign = matches!(count, Count::Question | Count::Star | Count::Plus);
    let is_safe = syntax.has(if is_sign { Stacked } else { StackedCount })
        && !syntax.has_any(&[Plain, Lazy, Possessive, PossessiveCount]);
    (is_safe && matches!(inner, Node::Repeat(..))).then_some(inner)
}
