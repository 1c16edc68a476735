//! Random trees that obey no rule, to test what must mend or refuse them.

use fastrand::Rng;

use super::tree::*;

pub(crate) fn tree(rng: &mut Rng, depth: u32) -> Node {
    use Assertion::*;
    let list = |rng: &mut Rng| (0..rng.u8(..4)).map(|_| tree(rng, depth - 1)).collect();
    match rng.u8(..if depth == 0 { 8 } else { 20 }) {
        0 => pick(rng, &[Node::Empty, Node::Dot]),
        1 | 2 => Node::Literal(literal(rng)),
        3 => Node::Assertion(pick(
            rng,
            &[Caret, Dollar, TextEnd, WordBoundary, NotWordBoundary, WordEnd, WordStartAngle],
        )),
        4 => Node::Perl(perl(rng)),
        5 => Node::Property(property(rng)),
        6 => Node::Bracket(bracket(rng, 2)),
        7 => Node::Flags(flags(rng)),
        8..11 => {
            let name = pick(rng, &["x", "n1", "", "1"]).to_owned();
            let name = Name::new(name, pick(rng, &[NameStyle::WithP, NameStyle::Angled]));
            let named = GroupKind::Capture(GroupId::FRESH, Some(name));
            let kinds = [GroupKind::CAPTURE, named, GroupKind::Plain(flags(rng))];
            Node::Group(pick(rng, &kinds), Box::new(tree(rng, depth - 1)))
        }
        11..14 => {
            let (m, n) = (rng.u32(..3), rng.u32(..3));
            let counted = pick(rng, &[Count::Exactly(m), Count::AtLeast(m), Count::Between(m, n)]);
            let count = pick(rng, &[Count::Question, Count::Star, Count::Plus, counted]);
            Node::Repeat(Box::new(tree(rng, depth - 1)), Quantifier::new(count, rng.bool()))
        }
        14..18 => Node::Concat(list(rng)),
        _ => Node::Alt(list(rng)),
    }
}

/// The same, with what Rust's syntax lacks put in at random places.
pub(crate) fn extended(rng: &mut Rng, depth: u32) -> Node {
    let mut whole = tree(rng, depth);
    extend(rng, &mut whole);
    whole
}

fn extend(rng: &mut Rng, node: &mut Node) {
    use Spelling::*;
    node.children_mut().iter_mut().for_each(|child| extend(rng, child));
    let odd =
        |rng: &mut Rng| pick(rng, &[Octal, OctalBraces, Control, Mnemonic, Quoted, Bare, Bare]);
    let by = pick(rng, &[By::Number, By::Distance, By::Name]);
    let pointer = Pointer { group: GroupId(rng.u32(..3)), by, spelling: rng.u8(..) };
    let look = GroupKind::look(rng.bool(), rng.bool());
    match node {
        Node::Flags(change) | Node::Group(GroupKind::Plain(change), _) => {
            for side in [&mut change.on, &mut change.off] {
                side.retain(|flag| !matches!(flag, Flag::Unicode | Flag::Crlf));
            }
        }
        Node::Literal(literal) if rng.bool() => literal.spelling = odd(rng),
        Node::Bracket(Bracket { set: ClassSet::Union(items), .. }) => {
            for item in items {
                match item {
                    ClassItem::Literal(one) | ClassItem::Range(one, _) => one.spelling = odd(rng),
                    ClassItem::Posix { .. } if rng.bool() => {
                        let string =
                            |rng: &mut Rng| (0..rng.u8(..3)).map(|_| literal(rng)).collect();
                        *item = ClassItem::Strings(vec![string(rng), string(rng)]);
                    }
                    _ => {}
                }
            }
        }
        Node::Group(GroupKind::Capture(id, _), _) => *id = pointer.group,
        Node::Repeat(_, quantifier) => quantifier.possessive = rng.u8(..4) == 0,
        Node::Empty | Node::Property(_) => {
            *node = pick(
                rng,
                &[Node::Reference(pointer), Node::Reference(pointer), Node::Call(pointer)],
            );
        }
        Node::Dot => {
            let anchors = [Assertion::FinalLineEnd, Assertion::SearchStart].map(Node::Assertion);
            let others = [
                Node::Token(Token::NotNewline, None),
                Node::Token(Token::LineBreak, None),
                Node::Comment,
            ];
            let token = pick(rng, Token::ALL);
            let label = token.spelling(false).is_none().then(|| Label(rng.u32(..3)));
            *node = pick(
                rng,
                &[&anchors[..], &others, &[Node::Dot, Node::Token(token, label)]].concat(),
            );
        }
        Node::Alt(branches) if branches.len() == 3 && rng.bool() => {
            let conditions =
                [Condition::Set(pointer), Condition::InCall(pointer), Condition::Matches];
            let [test, yes, no] = std::mem::take(branches).try_into().unwrap();
            let parts = [Node::Group(look, Box::new(test)), yes, no];
            *node = Node::Conditional(pick(rng, &conditions), Box::new(parts));
        }
        Node::Alt(_) | Node::Concat(_) if rng.u8(..3) == 0 => {
            let kinds = [
                look,
                GroupKind::Atomic,
                GroupKind::BranchReset,
                GroupKind::Capture(pointer.group, None),
            ];
            *node = Node::Group(pick(rng, &kinds), Box::new(node.clone()));
        }
        _ => {}
    }
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

fn literal(rng: &mut Rng) -> Literal {
    use Spelling::*;
    let odd = ['a', 'K', ' ', '#', ':', 'é', 'ſ', '\u{85}', '\u{301}', '\u{2028}', '\u{10FFFF}'];
    Literal {
        letter: if rng.bool() { rng.char('\0'..='\x7F') } else { pick(rng, &odd) },
        spelling: pick(rng, &[Plain, Plain, Plain, Escaped, Hex2, Hex4, Hex8, HexBraces]),
    }
}

fn perl(rng: &mut Rng) -> PerlClass {
    let kind = pick(rng, &[PerlKind::Digit, PerlKind::Space, PerlKind::Word]);
    PerlClass { kind, negated: rng.bool() }
}

fn property(rng: &mut Rng) -> Property {
    let query = pick(rng, &["N", "Lt", "Greek", "sc!=Grek", "gc : Title case letter"]).to_owned();
    Property { query, braces: rng.bool(), negated: rng.bool() }
}

fn flags(rng: &mut Rng) -> FlagChange {
    use Flag::*;
    let all = [IgnoreCase, MultiLine, DotAll, SwapGreed, Unicode, Unicode, Crlf, Verbose];
    let mut side = || (0..rng.u8(..3)).map(|_| pick(rng, &all)).collect();
    FlagChange { on: side(), off: side() }
}

fn bracket(rng: &mut Rng, depth: u32) -> Bracket {
    use SetOperator::*;
    let items = |rng: &mut Rng| (0..rng.u8(..4)).map(|_| item(rng, depth)).collect();
    let mut set = ClassSet::Union(items(rng));
    while rng.u8(..4) == 0 {
        let operator = pick(rng, &[Intersection, Difference, SymmetricDifference]);
        set = ClassSet::Operation(Box::new(set), operator, items(rng));
    }
    Bracket { negated: rng.bool(), set }
}

fn item(rng: &mut Rng, depth: u32) -> ClassItem {
    match rng.u8(..8) {
        0 | 1 => ClassItem::Range(literal(rng), literal(rng)),
        2 => ClassItem::Posix { name: pick(rng, &POSIX_NAMES), negated: rng.bool() },
        3 if rng.bool() => ClassItem::Perl(perl(rng)),
        3 => ClassItem::Property(property(rng)),
        4 if depth > 0 => ClassItem::Bracket(bracket(rng, depth - 1)),
        _ => ClassItem::Literal(literal(rng)),
    }
}
