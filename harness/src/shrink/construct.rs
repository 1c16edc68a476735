//! Simpler tokens, references, calls, conditionals and look-arounds.

use crate::pattern::tree::{
    Assertion, Condition, Count, GroupId, GroupKind, Label, Node, Pointer, Quantifier, Token, Width,
};

/// What might stand for a reference, a call or a conditional of the tree `root`.
pub(super) fn replacements(root: &Node, node: &Node) -> Vec<Node> {
    let mut all = Vec::new();
    if let Node::Conditional(_, parts) = node {
        let [test, yes, no] = (**parts).clone();
        all.extend([
            Node::Alt(vec![yes.clone(), no.clone()]),
            Node::Concat(vec![test.clone(), yes.clone()]),
        ]);
        let with =
            |condition, yes, no| Node::Conditional(condition, Box::new([test.clone(), yes, no]));
        all.push(with(Condition::Set(Pointer::to(GroupId(1))), yes.clone(), no.clone()));
        if let Node::Conditional(condition, _) = node {
            all.push(with(*condition, no, yes));
        }
    }
    let Some(pointer) = node.pointer() else { return all };
    let aimed = |new: Pointer| {
        let mut node = node.clone();
        node.pointer_mut().into_iter().for_each(|pointer| *pointer = new);
        node
    };
    all.push(aimed(Pointer::to(pointer.group)));
    all.push(aimed(Pointer { spelling: 0, ..pointer }));
    // Other groups: the one that it leaves may then go.
    all.extend((0..=3).map(|group| aimed(Pointer { group: GroupId(group), ..pointer })));
    all.push(Node::Reference(Pointer::to(pointer.group)));
    root.walk(&mut |group| {
        if let Node::Group(GroupKind::Capture(id, _), body) = group
            && *id == pointer.group
        {
            all.push((**body).clone());
        }
    });
    all
}

/// A newline for a token of varying width, and for a verb each other that has a plainer label.
pub(super) fn plainer_tokens(token: Token, label: Option<Label>) -> impl Iterator<Item = Node> {
    let newline = (token.row().width == Width::Varying).then(|| Node::letter('\n'));
    let verbs = Token::ALL.iter().filter(move |it| it.is_verb() && token.is_verb());
    let verbs = verbs.filter_map(move |&verb| match verb.spelling(false) {
        Some(_) => Some(Node::Token(verb, None)),
        None => label.map(|_| Node::Token(verb, Some(Label(0)))),
    });
    newline.into_iter().chain(verbs)
}

/// What may do the same as this group without being one of its kind.
pub(super) fn plainer_groups(kind: &GroupKind, body: &Node) -> Vec<Node> {
    use Assertion::*;
    let possessive = |body: &Node, count| {
        Node::Repeat(Box::new(body.clone()), Quantifier { count, lazy: false, possessive: true })
    };
    match (kind, body) {
        (GroupKind::Look { .. }, _) => {
            [Caret, Dollar, WordBoundary, NotWordBoundary].map(Node::Assertion).into()
        }
        (GroupKind::Atomic, Node::Repeat(inner, quantifier)) => {
            vec![possessive(inner, quantifier.count)]
        }
        (GroupKind::Atomic, _) => vec![possessive(body, Count::Question)],
        _ => Vec::new(),
    }
}
