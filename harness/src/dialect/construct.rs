//! A construct as a dialect file names it: by an example, such as `\Z`, `[:punct:]` or `\p{Greek}`.

use std::fmt;

use crate::pattern::flags::Flags;
use crate::pattern::syntax::Syntax;
use crate::pattern::tree::*;
use crate::pattern::{Pattern, print};
use crate::unicode;

/// A class and its negation are one construct, and so are the spellings of a property.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Construct {
    /// One with no parts: an assertion, a dot, or a token such as `\R`.
    Atom(Node),
    Perl(PerlKind),
    Posix(&'static str),
    /// The kind of its table, and the value. `None` is any value.
    Property(&'static str, Option<&'static str>),
    /// A literal, or a range in brackets, with a character of these ranges.
    Literals(Vec<(char, char)>),
}

impl Construct {
    pub(super) fn read(text: &str) -> Result<Construct, String> {
        let any_value = text.strip_prefix(r"\p{").and_then(|rest| rest.strip_suffix("=*}"));
        if let Some(kind) = any_value {
            let unknown = || format!("`{kind}` is not a Unicode property with values");
            return Ok(Construct::Property(unicode::kind(kind).ok_or_else(unknown)?, None));
        }
        let bracketed = if text.starts_with("[:") { format!("[{text}]") } else { text.to_owned() };
        let range = |item: &ClassItem| match Construct::of_item(item)? {
            Construct::Literals(ranges) => ranges.first().copied(),
            _ => None,
        };
        let found = match &reference_pattern(&bracketed)? {
            Node::Bracket(Bracket { negated: false, set: ClassSet::Union(items) }) => {
                match &items[..] {
                    [only @ ClassItem::Posix { .. }] => Construct::of_item(only),
                    _ => items.iter().map(range).collect::<Option<_>>().map(Construct::Literals),
                }
            }
            node => Construct::of_node(node),
        };
        found.ok_or_else(|| {
            format!(r"`{text}` is not one construct, such as `$`, `\R`, `\w`, `[:alpha:]` or `\pL`")
        })
    }

    pub(super) fn of_node(node: &Node) -> Option<Construct> {
        match node {
            Node::Literal(Literal { letter, .. }) => Some(Self::Literals(vec![(*letter, *letter)])),
            Node::Perl(class) => Some(Self::Perl(class.kind)),
            Node::Property(class) => Self::of_property(class),
            Node::Dot | Node::Assertion(_) => Some(Self::Atom(node.clone())),
            // A verb is one construct under every label.
            Node::Token(token, _) => {
                let label = token.spelling(false).is_none().then_some(Label(0));
                Some(Self::Atom(Node::Token(*token, label)))
            }
            _ => None,
        }
    }

    pub(super) fn of_item(item: &ClassItem) -> Option<Construct> {
        match item {
            ClassItem::Literal(only) => Some(Self::Literals(vec![(only.letter, only.letter)])),
            ClassItem::Range(low, high) => Some(Self::Literals(vec![(low.letter, high.letter)])),
            ClassItem::Posix { name, .. } => Some(Self::Posix(name)),
            ClassItem::Perl(class) => Some(Self::Perl(class.kind)),
            ClassItem::Property(class) => Self::of_property(class),
            ClassItem::Bracket(_) | ClassItem::Strings(_) => None,
        }
    }

    fn of_property(class: &Property) -> Option<Construct> {
        unicode::lookup(&class.query).map(|(it, _)| Self::Property(it.kind, Some(it.long_name())))
    }

    /// Whether `found`, which is in a pattern, is one that this names.
    pub(super) fn covers(&self, found: &Construct) -> bool {
        match (self, found) {
            (Self::Property(kind, None), Self::Property(other, _)) => kind == other,
            (Self::Literals(ranges), Self::Literals(others)) => {
                ranges.iter().any(|it| others.iter().any(|to| it.0 <= to.1 && to.0 <= it.1))
            }
            _ => self == found,
        }
    }

    /// Whether it is a named set of characters, which may stand in brackets.
    pub(crate) fn is_class(&self) -> bool {
        matches!(self, Self::Perl(_) | Self::Posix(_) | Self::Property(_, Some(_)))
    }
}

impl fmt::Display for Construct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelled = |node: &Node| print::print(node, Syntax::extended(), Flags::default());
        let hex = |letter: char| format!(r"\x{{{:X}}}", u32::from(letter));
        match self {
            Self::Atom(node) => f.write_str(&spelled(node).unwrap_or_default().0),
            Self::Perl(kind) => {
                let class = Node::Perl(PerlClass { kind: *kind, negated: false });
                f.write_str(&spelled(&class).unwrap_or_default().0)
            }
            Self::Posix(name) => write!(f, "[:{name}:]"),
            Self::Property("gc" | "binary", Some(value)) => write!(f, r"\p{{{value}}}"),
            Self::Property(kind, value) => write!(f, r"\p{{{kind}={}}}", value.unwrap_or("*")),
            Self::Literals(ranges) => {
                let range = |&(low, high): &(char, char)| match low == high {
                    true => hex(low),
                    false => format!("{}-{}", hex(low), hex(high)),
                };
                write!(f, "[{}]", ranges.iter().map(range).collect::<String>())
            }
        }
    }
}

/// Each use of a definition copies it.
const LONGEST_TEXT: usize = 2000;

/// The tree of a pattern in a dialect file: Rust's syntax, with PCRE2's for what that lacks.
pub(super) fn reference_pattern(text: &str) -> Result<Node, String> {
    if text.len() > LONGEST_TEXT {
        return Err(format!("a pattern of {} bytes: the most is {LONGEST_TEXT}", text.len()));
    }
    let tree = Pattern::tree_in(text, Syntax::extended())
        .map_err(|error| format!("in `{text}`: {}", error.cause()))?;
    let mut properties = Vec::new();
    tree.walk(&mut |node| match node {
        Node::Property(class) => properties.push(class),
        Node::Bracket(bracket) => bracket.walk(&mut |item| {
            if let ClassItem::Property(class) = item {
                properties.push(class);
            }
        }),
        _ => {}
    });
    match properties.iter().find(|class| unicode::lookup(&class.query).is_none()) {
        Some(class) => Err(format!("in `{text}`: `{}` is not a Unicode property", class.query)),
        None => Ok(tree),
    }
}

/// The same for a pattern that matches one character of a set.
pub(super) fn reference_class(text: &str) -> Result<Bracket, String> {
    let item = match reference_pattern(text)? {
        Node::Bracket(bracket) if !bracket.set.may_hold_strings() => return Ok(bracket),
        Node::Literal(literal) => ClassItem::Literal(literal),
        Node::Perl(class) => ClassItem::Perl(class),
        Node::Property(class) => ClassItem::Property(class),
        _ => return Err(format!(r"`{text}` is not one class, such as `[a-z]` or `\pL`")),
    };
    Ok(Bracket { negated: false, set: ClassSet::Union(vec![item]) })
}
