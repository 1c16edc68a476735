//! Simpler classes.

use super::cuts;
use crate::pattern::tree::{
    Bracket, ClassItem, ClassSet, Literal, Node, POSIX_NAMES, PerlClass, PerlKind, Property,
};

/// What might stand for a class. `letters` are those of the haystack.
pub(super) fn replacements(node: &Node, letters: &[char]) -> Vec<Node> {
    let mut all: Vec<_> = match node {
        Node::Bracket(bracket) => {
            let parts = bracket.set.unions().concat().into_iter().take(4).filter_map(node_of);
            parts.chain(brackets(bracket, letters).into_iter().map(Node::Bracket)).collect()
        }
        Node::Perl(class) => perl_classes(class.negated).map(Node::Perl).collect(),
        Node::Property(class) => properties(class).into_iter().map(Node::Property).collect(),
        _ => Vec::new(),
    };
    // What a class does in one haystack, a list of its letters does too.
    let list = |letters: &[char], negated| {
        let items = letters.iter().map(|&each| ClassItem::Literal(Literal::plain(each)));
        Node::Bracket(Bracket { negated, set: ClassSet::Union(items.collect()) })
    };
    for (index, &letter) in letters.iter().enumerate().take(4) {
        all.push(list(&[letter], true));
        let partners = letters[index + 1..].iter().take(3).chain(&['a', 'b']);
        all.extend(partners.map(|&other| list(&[letter, other], false)));
    }
    all.push(list(&['a'], true));
    if holds_named_class(node) {
        all.extend(perl_classes(true).map(Node::Perl));
    }
    all
}

/// A list of letters is not worth trading for `\w`, whose DFA takes a thousand times as long.
fn holds_named_class(node: &Node) -> bool {
    let is_listed = |item: &ClassItem| matches!(item, ClassItem::Literal(_) | ClassItem::Range(..));
    match node {
        Node::Bracket(bracket) => !bracket.set.unions().concat().iter().all(is_listed),
        other => matches!(other, Node::Property(_)),
    }
}

fn node_of(item: ClassItem) -> Option<Node> {
    match item {
        ClassItem::Literal(literal) | ClassItem::Range(literal, _) => Some(Node::Literal(literal)),
        ClassItem::Perl(class) => Some(Node::Perl(class)),
        ClassItem::Property(class) => Some(Node::Property(class)),
        ClassItem::Bracket(bracket) => Some(Node::Bracket(bracket)),
        ClassItem::Strings(strings) => {
            Some(Node::Concat(strings.first()?.iter().copied().map(Node::Literal).collect()))
        }
        ClassItem::Posix { .. } => None,
    }
}

fn perl_classes(with_negated: bool) -> impl Iterator<Item = PerlClass> {
    let signs = if with_negated { &[false, true][..] } else { &[false] };
    let kinds = [PerlKind::Space, PerlKind::Digit, PerlKind::Word];
    signs.iter().flat_map(move |&negated| kinds.map(|kind| PerlClass { kind, negated }))
}

fn properties(class: &Property) -> Vec<Property> {
    let named =
        |query: &str| Property { query: query.into(), braces: false, negated: class.negated };
    vec![Property { negated: false, ..class.clone() }, named("L"), named("N"), named(&class.query)]
}

fn brackets(bracket: &Bracket, letters: &[char]) -> Vec<Bracket> {
    let same_sign = sets(&bracket.set, letters).into_iter().map(|set| Bracket { set, ..*bracket });
    let positive = bracket.negated.then(|| Bracket { negated: false, ..bracket.clone() });
    same_sign.chain(positive).collect()
}

fn sets(set: &ClassSet, letters: &[char]) -> Vec<ClassSet> {
    match set {
        ClassSet::Union(items) => unions(items, letters).into_iter().map(ClassSet::Union).collect(),
        ClassSet::Operation(left, operator, right) => {
            let mut all = vec![(**left).clone(), ClassSet::Union(right.clone())];
            all.push(ClassSet::Union(set.unions().concat()));
            let join = |left, right| ClassSet::Operation(Box::new(left), *operator, right);
            all.extend(sets(left, letters).into_iter().map(|left| join(left, right.clone())));
            all.extend(
                unions(right, letters).into_iter().map(|right| join((**left).clone(), right)),
            );
            all
        }
    }
}

fn unions(items: &[ClassItem], letters: &[char]) -> Vec<Vec<ClassItem>> {
    // A long list must lose items before each of them is worth an edit.
    const FEW: usize = 8;
    let mut all: Vec<_> = cuts(items).filter(|rest| !rest.is_empty()).take(16 * FEW).collect();
    for (index, item) in items.iter().enumerate().take(FEW) {
        let with = |new: &[ClassItem]| [&items[..index], new, &items[index + 1..]].concat();
        if let ClassItem::Bracket(Bracket { set: ClassSet::Union(inner), .. }) = item {
            all.push(with(inner));
        }
        all.extend(simpler_items(item, letters).into_iter().map(|new| with(&[new])));
        if index > 0 {
            let mut swapped = items.to_vec();
            swapped.swap(index - 1, index);
            all.push(swapped);
        }
    }
    all
}

fn simpler_items(item: &ClassItem, letters: &[char]) -> Vec<ClassItem> {
    let plain = || letters.iter().take(3).chain(&['a', 'b']).map(|&each| Literal::plain(each));
    let mut all: Vec<_> = plain().map(ClassItem::Literal).collect();
    match item {
        ClassItem::Literal(literal) => all.push(ClassItem::Literal(Literal::plain(literal.letter))),
        &ClassItem::Range(low, high) => {
            all.extend([low, high].map(ClassItem::Literal));
            let middle = char::from_u32(u32::midpoint(low.letter.into(), high.letter.into()));
            let ends = [low.letter, high.letter].into_iter().chain(middle).map(Literal::plain);
            for end in ends.chain(plain()) {
                all.extend([ClassItem::Range(end, high), ClassItem::Range(low, end)]);
            }
        }
        &ClassItem::Posix { name, negated } => {
            all.push(ClassItem::Posix { name, negated: false });
            all.extend(POSIX_NAMES.map(|name| ClassItem::Posix { name, negated }));
            all.extend(perl_classes(negated).map(ClassItem::Perl));
        }
        ClassItem::Perl(class) => all.extend(perl_classes(class.negated).map(ClassItem::Perl)),
        ClassItem::Property(class) => {
            all.extend(properties(class).into_iter().map(ClassItem::Property));
            all.extend(perl_classes(true).map(ClassItem::Perl));
        }
        ClassItem::Strings(strings) => {
            all.extend(cuts(strings).map(ClassItem::Strings));
            for (index, string) in strings.iter().enumerate().take(4) {
                let respelled =
                    string.iter().map(|literal| Literal::plain(literal.letter)).collect();
                all.extend(cuts(string).chain([respelled]).map(|new| {
                    ClassItem::Strings([&strings[..index], &[new], &strings[index + 1..]].concat())
                }));
            }
        }
        ClassItem::Bracket(inner) => {
            all.extend(brackets(inner, letters).into_iter().map(ClassItem::Bracket));
        }
    }
    all
}
