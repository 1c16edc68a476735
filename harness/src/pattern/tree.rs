//! The syntax tree of a pattern. It keeps how each thing is spelled, since bugs hide in spellings.

pub(crate) use super::construct::{Label, Token, Width};
pub(crate) use super::groups::*;

/// A pattern in any syntax, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Empty,
    Literal(Literal),
    Dot,
    Assertion(Assertion),
    Perl(PerlClass),
    Property(Property),
    Bracket(Bracket),
    /// `(?i)`: holds to the end of the enclosing group, later branches included.
    Flags(FlagChange),
    Group(GroupKind, Box<Node>),
    Repeat(Box<Node>, Quantifier),
    Concat(Vec<Node>),
    Alt(Vec<Node>),
    /// Such as `\R` or `(*PRUNE)`. Only a verb has a label.
    Token(Token, Option<Label>),
    /// `(?#...)`
    Comment,
    /// `\1`: the text that the group holds.
    Reference(Pointer),
    /// `(?1)`: the group's pattern again.
    Call(Pointer),
    /// `(?(test)yes|no)`, in that order. The test is empty unless it is a [`Condition::Matches`].
    Conditional(Condition, Box<[Node; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub(crate) letter: char,
    pub(crate) spelling: Spelling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spelling {
    /// The letter itself, or the usual escape where it needs one: `\.`, `\n`.
    Plain,
    /// A backslash that is not needed: `\%`.
    Escaped,
    /// `\xNN`. Without the `u` flag this one spelling names a byte, not a code point.
    Hex2,
    /// `\uNNNN`
    Hex4,
    /// `\UNNNNNNNN`
    Hex8,
    /// `\x{N}`
    HexBraces,
    /// `\012`. A syntax that lacks this spelling, or a later one, gets the nearest that it has.
    Octal,
    /// `\o{12}`
    OctalBraces,
    /// `\cJ`
    Control,
    /// `\e`, `[\b]` or `\N{U+A}`.
    Mnemonic,
    /// `\Q.\E`
    Quoted,
    /// Without its usual backslash, where that is allowed: `]`, `{`, `[]a]`, `[a-]`.
    Bare,
}

impl Literal {
    /// Whether it is one byte where the `u` flag is off.
    pub(crate) fn names_byte(self) -> bool {
        self.letter.is_ascii() || self.spelling == Spelling::Hex2
    }

    /// Whether Rust's syntax lacks its spelling.
    pub(crate) fn is_odd(self) -> bool {
        use Spelling::*;
        match self.spelling {
            Bare => self.letter == '{',
            other => matches!(other, Octal | OctalBraces | Control | Mnemonic | Quoted),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Assertion {
    /// `^`
    Caret,
    /// `$`
    Dollar,
    /// `\A`
    TextStart,
    /// `\z`
    TextEnd,
    /// `\b`
    WordBoundary,
    /// `\B`
    NotWordBoundary,
    /// `\b{start}`
    WordStart,
    /// `\b{end}`
    WordEnd,
    /// `\<`
    WordStartAngle,
    /// `\>`
    WordEndAngle,
    /// `\b{start-half}`
    WordStartHalf,
    /// `\b{end-half}`
    WordEndHalf,
    /// `\Z` in Perl: the end, or before a last line terminator.
    FinalLineEnd,
    /// `\G`
    SearchStart,
}

/// `\d`, `\s`, `\w` and their negations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PerlClass {
    pub(crate) kind: PerlKind,
    pub(crate) negated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PerlKind {
    Digit,
    Space,
    Word,
    /// `\h` in Perl.
    Horizontal,
    /// `\v` in Perl.
    Vertical,
    /// `\h` in Oniguruma.
    Hex,
}

/// A Unicode property class.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Property {
    /// In Rust's syntax: `L`, `Greek`, `sc=Greek`, `sc:Greek` or `sc!=Greek`.
    pub(crate) query: String,
    /// `\p{L}` rather than `\pL`.
    pub(crate) braces: bool,
    /// `\P` rather than `\p`.
    pub(crate) negated: bool,
}

/// `[...]` or `[^...]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bracket {
    pub(crate) negated: bool,
    pub(crate) set: ClassSet,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ClassSet {
    Union(Vec<ClassItem>),
    /// The operators share one precedence and group to the left, so the right side is a union.
    Operation(Box<ClassSet>, SetOperator, Vec<ClassItem>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SetOperator {
    /// `&&`
    Intersection,
    /// `--`
    Difference,
    /// `~~`
    SymmetricDifference,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ClassItem {
    Literal(Literal),
    Range(Literal, Literal),
    /// `[:alpha:]`, with a name from [`POSIX_NAMES`].
    Posix {
        name: &'static str,
        negated: bool,
    },
    Perl(PerlClass),
    Property(Property),
    Bracket(Bracket),
    /// `\q{ab|c}`
    Strings(Vec<Vec<Literal>>),
}

pub(crate) const POSIX_NAMES: [&str; 14] = [
    "alpha", "digit", "lower", "upper", "alnum", "word", "space", "blank", "punct", "xdigit",
    "ascii", "cntrl", "graph", "print",
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum GroupKind {
    Capture(GroupId, Option<Name>),
    /// `(?:...)` or `(?i:...)`.
    Plain(FlagChange),
    /// `(?=...)`, `(?!...)`, `(?<=...)` or `(?<!...)`.
    Look {
        behind: bool,
        negated: bool,
        /// Only a positive one can lack this.
        atomic: bool,
    },
    /// `(?>...)`
    Atomic,
    /// `(?|...)`: each branch numbers its groups from the same start.
    BranchReset,
    /// `(*sr:...)`, or `(*asr:...)`, whose body is atomic.
    ScriptRun {
        atomic: bool,
    },
}

impl GroupKind {
    /// `(...)`, to which nothing points.
    pub(crate) const CAPTURE: GroupKind = GroupKind::Capture(GroupId::FRESH, None);

    pub(crate) const fn look(behind: bool, negated: bool) -> GroupKind {
        GroupKind::Look { behind, negated, atomic: true }
    }
}

/// The `i-s` of `(?i-s)`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FlagChange {
    pub(crate) on: Vec<Flag>,
    pub(crate) off: Vec<Flag>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Flag {
    /// `i`
    IgnoreCase,
    /// `m`
    MultiLine,
    /// `s`
    DotAll,
    /// `U`
    SwapGreed,
    /// `u`
    Unicode,
    /// `R`
    Crlf,
    /// `x`
    Verbose,
    /// A flag that switches the dialect's mode of this name, such as Python's `a`.
    Mode(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Quantifier {
    pub(crate) count: Count,
    /// Whether a `?` follows. The `U` flag swaps what that means.
    pub(crate) lazy: bool,
    /// Whether a `+` follows. Such a count is never lazy.
    pub(crate) possessive: bool,
}

impl Quantifier {
    pub(crate) const fn new(count: Count, lazy: bool) -> Self {
        Self { count, lazy, possessive: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Count {
    Question,
    Star,
    Plus,
    Exactly(u32),
    AtLeast(u32),
    Between(u32, u32),
    /// `{,n}`
    AtMost(u32),
}

impl Count {
    /// The fewest and the most iterations.
    pub(crate) fn bounds(self) -> (u32, Option<u32>) {
        match self {
            Count::Question => (0, Some(1)),
            Count::Star => (0, None),
            Count::Plus => (1, None),
            Count::Exactly(n) => (n, Some(n)),
            Count::AtLeast(n) => (n, None),
            Count::Between(min, max) => (min, Some(max)),
            Count::AtMost(max) => (0, Some(max)),
        }
    }
}

impl Literal {
    pub(crate) fn plain(letter: char) -> Self {
        Self { letter, spelling: Spelling::Plain }
    }
}

impl Node {
    pub(crate) fn letter(letter: char) -> Node {
        Node::Literal(Literal::plain(letter))
    }

    /// The parts in turn, with no list around fewer than two.
    pub(crate) fn each_of(mut parts: Vec<Node>) -> Node {
        if parts.len() > 1 { Node::Concat(parts) } else { parts.pop().unwrap_or(Node::Empty) }
    }

    /// Any of the branches, with no list around fewer than two.
    pub(crate) fn any_of(mut branches: Vec<Node>) -> Node {
        if branches.len() > 1 { Node::Alt(branches) } else { branches.pop().unwrap_or(Node::Empty) }
    }

    /// `(?:self)`
    pub(crate) fn grouped(self) -> Node {
        Node::Group(GroupKind::Plain(FlagChange::default()), Box::new(self))
    }

    /// `(?flags)self`. Flags reach into later branches, so an alternation needs no group.
    pub(crate) fn under_flags(mut self, change: FlagChange) -> Node {
        let first = match &mut self {
            Node::Alt(branches) if !branches.is_empty() => &mut branches[0],
            whole => whole,
        };
        let mut parts = vec![Node::Flags(change)];
        match std::mem::replace(first, Node::Empty) {
            Node::Empty => {}
            Node::Concat(rest) => parts.extend(rest),
            only => parts.push(only),
        }
        *first = Node::each_of(parts);
        self
    }

    pub(crate) fn is_one_class(&self) -> bool {
        matches!(
            self,
            Node::Literal(_) | Node::Dot | Node::Perl(_) | Node::Property(_) | Node::Bracket(_)
        )
    }

    /// Whether it is one construct that never takes a character.
    pub(crate) fn is_assertion(&self) -> bool {
        matches!(self, Node::Assertion(_) | Node::Group(GroupKind::Look { .. }, _))
            || matches!(self, Node::Token(token, _) if token.is_zero_width())
    }

    pub(crate) fn children(&self) -> &[Node] {
        match self {
            Node::Group(_, body) | Node::Repeat(body, _) => std::slice::from_ref(body),
            Node::Concat(parts) | Node::Alt(parts) => parts,
            Node::Conditional(_, parts) => &parts[..],
            _ => &[],
        }
    }

    /// Whether the node can match without taking a letter, if its assertions hold.
    pub(crate) fn may_be_empty(&self) -> bool {
        self.may_be_empty_where(&|_| true)
    }

    /// The same, given which references may be.
    pub(crate) fn may_be_empty_where(&self, is_empty: &impl Fn(Pointer) -> bool) -> bool {
        let may = |node: &Node| node.may_be_empty_where(is_empty);
        match self {
            Node::Empty | Node::Flags(_) | Node::Assertion(_) => true,
            Node::Comment | Node::Call(_) => true,
            Node::Reference(pointer) => is_empty(*pointer),
            Node::Group(GroupKind::Look { .. }, _) => true,
            Node::Literal(_) | Node::Dot | Node::Perl(_) | Node::Property(_) => false,
            Node::Token(token, _) => token.is_zero_width(),
            Node::Bracket(bracket) => bracket.set.lists_empty_string(),
            Node::Conditional(_, parts) => parts[1..].iter().any(may),
            Node::Repeat(body, quantifier) => quantifier.count.bounds().0 == 0 || may(body),
            Node::Group(..) | Node::Concat(_) => self.children().iter().all(may),
            Node::Alt(branches) => branches.iter().any(may),
        }
    }

    /// `None` for anything but a repetition.
    pub(crate) fn most_iterations(&self) -> Option<u32> {
        let Node::Repeat(_, quantifier) = self else { return None };
        Some(quantifier.count.bounds().1.unwrap_or(u32::MAX))
    }

    pub(crate) fn children_mut(&mut self) -> &mut [Node] {
        match self {
            Node::Group(_, body) | Node::Repeat(body, _) => std::slice::from_mut(body),
            Node::Concat(parts) | Node::Alt(parts) => parts,
            Node::Conditional(_, parts) => &mut parts[..],
            _ => &mut [],
        }
    }

    /// Calls `visit` on this node and all below it, in the order that they are written.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    /// Whether this node, or one below it, passes `test`.
    pub(crate) fn any(&self, test: impl Fn(&Node) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |node| found = found || test(node));
        found
    }

    pub(crate) fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        visit(self);
        self.children_mut().iter_mut().for_each(|child| child.walk_mut(visit));
    }
}

impl Bracket {
    /// Calls `visit` on each item, and on those of nested classes.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a ClassItem)) {
        let mut set = &self.set;
        loop {
            let (ClassSet::Union(items) | ClassSet::Operation(_, _, items)) = set;
            for item in items {
                visit(item);
                if let ClassItem::Bracket(inner) = item {
                    inner.walk(visit);
                }
            }
            let ClassSet::Operation(left, ..) = set else { return };
            set = left;
        }
    }

    /// The class of every letter, or if `negated` of none.
    pub(crate) fn of_all(negated: bool) -> Bracket {
        let end = |letter, spelling| Literal { letter, spelling };
        let all = ClassItem::Range(end('\0', Spelling::Hex2), end(char::MAX, Spelling::HexBraces));
        Bracket { negated, set: ClassSet::Union(vec![all]) }
    }
}

impl ClassSet {
    /// Whether its spelling allows a member that is not one letter, as ECMAScript judges that.
    pub(crate) fn may_hold_strings(&self) -> bool {
        let (ClassSet::Union(items) | ClassSet::Operation(_, _, items)) = self;
        let listed = items.iter().any(|item| match item {
            ClassItem::Strings(strings) => strings.iter().any(|string| string.len() != 1),
            ClassItem::Bracket(inner) => inner.set.may_hold_strings(),
            _ => false,
        });
        match self {
            ClassSet::Union(_) => listed,
            ClassSet::Operation(left, SetOperator::Intersection, _) => {
                listed && left.may_hold_strings()
            }
            ClassSet::Operation(left, SetOperator::Difference, _) => left.may_hold_strings(),
            ClassSet::Operation(left, ..) => listed || left.may_hold_strings(),
        }
    }

    fn lists_empty_string(&self) -> bool {
        let (ClassSet::Union(items) | ClassSet::Operation(_, _, items)) = self;
        matches!(self, ClassSet::Operation(left, ..) if left.lists_empty_string())
            || items.iter().any(|item| match item {
                ClassItem::Strings(strings) => strings.iter().any(Vec::is_empty),
                ClassItem::Bracket(inner) => inner.set.lists_empty_string(),
                _ => false,
            })
    }

    /// The unions that the operators join, from the left.
    pub(crate) fn unions(&self) -> Vec<&[ClassItem]> {
        match self {
            ClassSet::Union(items) => vec![items],
            ClassSet::Operation(left, _, right) => [left.unions(), vec![right]].concat(),
        }
    }
}

impl FlagChange {
    pub(crate) fn set(&mut self, flag: Flag, on: bool) {
        self.on.retain(|&each| each != flag);
        self.off.retain(|&each| each != flag);
        if on { &mut self.on } else { &mut self.off }.push(flag);
    }

    /// Whether `flag` is on after this change, given whether it was before.
    pub(crate) fn leaves_on(&self, flag: Flag, was_on: bool) -> bool {
        self.on.contains(&flag) || (was_on && !self.off.contains(&flag))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.on.is_empty() && self.off.is_empty()
    }
}

/// Whether a letter can be seen on its own: no control, combining mark or odd white space.
pub(crate) fn is_visible(letter: char) -> bool {
    if letter.is_ascii() { !letter.is_ascii_control() } else { letter.escape_debug().len() == 1 }
}
