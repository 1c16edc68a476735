//! Our reading of Rust's syntax against that of `regex_syntax::ast`, which shares no code with it.

use regex_syntax::ast::{self, Ast};

use super::Pattern;
use super::tree::*;

const TOKENS: &str = r"a b 1 2 0 é - - ^ $ . | ( ( ) ) [ [ ] ] { } , * + ? \ \\ : & && -- ~~ # = ! < >
    (?x) (?x) (?: (? (?i (?-s) (?P<n> (?<m> (?P< [^ [:alpha:] [:^word:] [: :] {1} {1,2} {2,} {,1}
    \d \W \b \B \A \z \< \b{start} \b{ end-half \x \x41 \x{ \u00e9 \u{e9} \U \p \pL \P{Greek} \p{ sc=
    \n \a \v \e \- \% \1 \0 \Q U x";

#[test]
fn both_take_the_same_texts_for_the_same_trees() {
    let tokens: Vec<_> = TOKENS.split_whitespace().chain([" ", " ", " ", "\n"]).collect();
    let (mut rng, mut valid) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..150_000 {
        let text: String = (0..rng.u8(1..9)).map(|_| tokens[rng.usize(..tokens.len())]).collect();
        let limit = [250, 250, 2][rng.usize(..3)];
        let theirs = ast::parse::ParserBuilder::new().nest_limit(limit).build().parse(&text);
        let ours = Pattern::parse_nested(&text, limit).ok().map(|pattern| pattern.tree().clone());
        assert_eq!(ours, theirs.ok().map(|ast| node(&ast, &mut 0)), "{text:?}");
        valid += usize::from(ours.is_some());
    }
    assert!(valid > 20_000, "{valid}");
}

fn node(ast: &Ast, groups: &mut u32) -> Node {
    match ast {
        Ast::Empty(_) => Node::Empty,
        Ast::Flags(set) => Node::Flags(flag_change(&set.flags)),
        Ast::Literal(x) => Node::Literal(literal(x, "]}")),
        Ast::Dot(_) => Node::Dot,
        Ast::Assertion(x) => Node::Assertion(assertion(&x.kind)),
        Ast::ClassUnicode(x) => Node::Property(property(x)),
        Ast::ClassPerl(x) => Node::Perl(perl(x)),
        Ast::ClassBracketed(x) => Node::Bracket(bracket(x)),
        Ast::Repetition(x) => {
            let quantifier = Quantifier::new(count(&x.op.kind), !x.greedy);
            Node::Repeat(Box::new(node(&x.ast, groups)), quantifier)
        }
        Ast::Group(x) => Node::Group(group_kind(&x.kind, groups), Box::new(node(&x.ast, groups))),
        Ast::Alternation(x) => Node::Alt(x.asts.iter().map(|part| node(part, groups)).collect()),
        Ast::Concat(x) => Node::Concat(x.asts.iter().map(|part| node(part, groups)).collect()),
    }
}

fn literal(literal: &ast::Literal, special: &str) -> Literal {
    use ast::{HexLiteralKind as Hex, LiteralKind as Kind};
    let spelling = match literal.kind {
        Kind::Verbatim if special.contains(literal.c) => Spelling::Bare,
        Kind::Verbatim | Kind::Meta | Kind::Special(_) | Kind::Octal => Spelling::Plain,
        Kind::Superfluous => Spelling::Escaped,
        Kind::HexFixed(Hex::X) => Spelling::Hex2,
        Kind::HexFixed(Hex::UnicodeShort) => Spelling::Hex4,
        Kind::HexFixed(Hex::UnicodeLong) => Spelling::Hex8,
        Kind::HexBrace(_) => Spelling::HexBraces,
    };
    Literal { letter: literal.c, spelling }
}

fn assertion(kind: &ast::AssertionKind) -> Assertion {
    use ast::AssertionKind as Kind;
    match kind {
        Kind::StartLine => Assertion::Caret,
        Kind::EndLine => Assertion::Dollar,
        Kind::StartText => Assertion::TextStart,
        Kind::EndText => Assertion::TextEnd,
        Kind::WordBoundary => Assertion::WordBoundary,
        Kind::NotWordBoundary => Assertion::NotWordBoundary,
        Kind::WordBoundaryStart => Assertion::WordStart,
        Kind::WordBoundaryEnd => Assertion::WordEnd,
        Kind::WordBoundaryStartAngle => Assertion::WordStartAngle,
        Kind::WordBoundaryEndAngle => Assertion::WordEndAngle,
        Kind::WordBoundaryStartHalf => Assertion::WordStartHalf,
        Kind::WordBoundaryEndHalf => Assertion::WordEndHalf,
    }
}

fn count(kind: &ast::RepetitionKind) -> Count {
    use ast::{RepetitionKind as Kind, RepetitionRange as Range};
    match *kind {
        Kind::ZeroOrOne => Count::Question,
        Kind::ZeroOrMore => Count::Star,
        Kind::OneOrMore => Count::Plus,
        Kind::Range(Range::Exactly(n)) => Count::Exactly(n),
        Kind::Range(Range::AtLeast(n)) => Count::AtLeast(n),
        Kind::Range(Range::Bounded(min, max)) => Count::Between(min, max),
    }
}

fn group_kind(kind: &ast::GroupKind, groups: &mut u32) -> GroupKind {
    *groups += u32::from(!matches!(kind, ast::GroupKind::NonCapturing(_)));
    match kind {
        ast::GroupKind::CaptureIndex(_) => GroupKind::Capture(GroupId(*groups), None),
        ast::GroupKind::CaptureName { starts_with_p, name } => {
            let style = if *starts_with_p { NameStyle::WithP } else { NameStyle::Angled };
            GroupKind::Capture(GroupId(*groups), Some(Name::new(&name.name, style)))
        }
        ast::GroupKind::NonCapturing(flags) => GroupKind::Plain(flag_change(flags)),
    }
}

fn flag_change(flags: &ast::Flags) -> FlagChange {
    let mut change = FlagChange::default();
    let mut side = &mut change.on;
    for item in &flags.items {
        match item.kind {
            ast::FlagsItemKind::Negation => side = &mut change.off,
            ast::FlagsItemKind::Flag(flag) => side.push(match flag {
                ast::Flag::CaseInsensitive => Flag::IgnoreCase,
                ast::Flag::MultiLine => Flag::MultiLine,
                ast::Flag::DotMatchesNewLine => Flag::DotAll,
                ast::Flag::SwapGreed => Flag::SwapGreed,
                ast::Flag::Unicode => Flag::Unicode,
                ast::Flag::CRLF => Flag::Crlf,
                ast::Flag::IgnoreWhitespace => Flag::Verbose,
            }),
        }
    }
    change
}

fn perl(class: &ast::ClassPerl) -> PerlClass {
    let kind = match class.kind {
        ast::ClassPerlKind::Digit => PerlKind::Digit,
        ast::ClassPerlKind::Space => PerlKind::Space,
        ast::ClassPerlKind::Word => PerlKind::Word,
    };
    PerlClass { kind, negated: class.negated }
}

fn property(class: &ast::ClassUnicode) -> Property {
    use ast::{ClassUnicodeKind as Kind, ClassUnicodeOpKind as Op};
    let query = match &class.kind {
        Kind::OneLetter(letter) => letter.to_string(),
        Kind::Named(name) => name.clone(),
        Kind::NamedValue { op: Op::Equal, name, value } => format!("{name}={value}"),
        Kind::NamedValue { op: Op::Colon, name, value } => format!("{name}:{value}"),
        Kind::NamedValue { op: Op::NotEqual, name, value } => format!("{name}!={value}"),
    };
    Property { query, braces: !matches!(class.kind, Kind::OneLetter(_)), negated: class.negated }
}

fn bracket(class: &ast::ClassBracketed) -> Bracket {
    Bracket { negated: class.negated, set: class_set(&class.kind) }
}

fn class_set(set: &ast::ClassSet) -> ClassSet {
    use ast::ClassSetBinaryOpKind as Kind;
    match set {
        ast::ClassSet::Item(item) => ClassSet::Union(items(item)),
        ast::ClassSet::BinaryOp(operation) => {
            let operator = match operation.kind {
                Kind::Intersection => SetOperator::Intersection,
                Kind::Difference => SetOperator::Difference,
                Kind::SymmetricDifference => SetOperator::SymmetricDifference,
            };
            let right = match class_set(&operation.rhs) {
                ClassSet::Union(items) => items,
                set => vec![ClassItem::Bracket(Bracket { negated: false, set })],
            };
            ClassSet::Operation(Box::new(class_set(&operation.lhs)), operator, right)
        }
    }
}

fn items(item: &ast::ClassSetItem) -> Vec<ClassItem> {
    use ast::ClassSetItem as Item;
    vec![match item {
        Item::Empty(_) => return Vec::new(),
        Item::Union(union) => return union.items.iter().flat_map(items).collect(),
        Item::Literal(x) => ClassItem::Literal(literal(x, "]-^&~")),
        Item::Range(range) => {
            ClassItem::Range(literal(&range.start, "]-^&~"), literal(&range.end, "]-^&~"))
        }
        Item::Ascii(class) => {
            let is_it = |name: &&str| {
                ast::ClassAsciiKind::from_name(name).is_some_and(|kind| kind == class.kind)
            };
            let name = POSIX_NAMES.into_iter().find(is_it).expect("all 14 classes have a name");
            ClassItem::Posix { name, negated: class.negated }
        }
        Item::Unicode(x) => ClassItem::Property(property(x)),
        Item::Perl(x) => ClassItem::Perl(perl(x)),
        Item::Bracketed(x) => ClassItem::Bracket(bracket(x)),
    }]
}
