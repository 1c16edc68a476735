//! The syntax that a pattern uses. Dialects say which features they have, the generator switches
//! them on and off, and known-finding rules name them.

use super::tree::*;
use crate::layered::members;

members! {
    /// A feature's name is the one in summaries, dialect files and known-finding lists.
    Feature {
        Alternation = "alternation",
        /// An empty branch, group or pattern.
        Empty = "empty",
        Dot = "dot",
        NonAscii = "non-ascii-literal",
        /// A literal in any spelling but the plain one.
        Escape = "escape",
        Optional = "optional",
        /// `*` or `+`.
        Loop = "loop",
        Counted = "counted",
        Lazy = "lazy",
        /// A quantifier straight on a quantifier or an assertion: `a**`, `^*`.
        StackedRepeat = "stacked-repeat",
        Capture = "capture",
        NamedGroup = "named-group",
        /// `^` or `$`.
        Anchor = "anchor",
        /// `\A` or `\z`.
        TextAnchor = "text-anchor",
        WordBoundary = "word-boundary",
        NotWordBoundary = "not-word-boundary",
        /// `\b{start}`, `\b{end}`, `\<` or `\>`.
        WordEdge = "word-edge",
        /// `\b{start-half}` or `\b{end-half}`.
        WordHalf = "word-half",
        Bracket = "bracket",
        Range = "range",
        /// Any negated class: `[^a]`, `\W`, `\PL`, `[:^alpha:]`.
        Negation = "negation",
        PerlClass = "perl-class",
        PosixClass = "posix-class",
        Property = "property",
        NestedClass = "nested-class",
        SetOperation = "set-operation",
        IgnoreCase = "flag-i",
        MultiLine = "flag-m",
        DotAll = "flag-s",
        SwapGreed = "flag-U",
        /// The `u` flag, on or off.
        UnicodeFlag = "flag-u",
        Crlf = "flag-R",
        Verbose = "flag-x",
        /// Flags anywhere but in one `(?flags)` at the very start.
        ScopedFlags = "scoped-flags",
        // Rust's syntax ends here. An engine gets the rest only if it asks for them.
        LookAhead = "look-ahead",
        LookBehind = "look-behind",
        Reference = "back-reference",
        Atomic = "atomic-group",
        Possessive = "possessive",
        Conditional = "conditional",
        /// A call of a group or of the whole pattern.
        Call = "call",
        BranchReset = "branch-reset",
        /// `\K`
        ResetStart = "reset-start",
        /// `\G`
        SearchStart = "search-start",
        /// `[\q{ab}]`
        ClassString = "class-string",
        /// `\R`
        LineBreak = "line-break",
        /// `\Z`
        FinalLineEnd = "final-line-end",
        /// `\h` or `\v` as kinds of space.
        SpaceClass = "space-class",
        /// `\h` as the hexadecimal digits.
        HexClass = "hex-class",
        /// `\N` or `\O`.
        Wildcard = "wildcard",
        Comment = "comment",
        /// Octal, `\cJ`, `\Q..\E`, a bare `]`, `{,n}`, `(?'name'` and the like.
        OddSpelling = "odd-spelling",
        /// A flag that switches a mode, such as Python's `(?a:`.
        ModeFlag = "mode-flag",
        RepeatedName = "repeated-name",
        // `syntax full` ends here. An engine gets each of the rest only if it names it.
        /// `(*PRUNE)` and its kin, with marks.
        Verb = "verb",
        NonAtomicLook = "non-atomic-look",
        /// `\X`
        Cluster = "grapheme-cluster",
        ScriptRun = "script-run",
        /// `\y` or `\Y`.
        SegmentBoundary = "segment-boundary",
    }
}

/// A set of [`Feature`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Features(u64);

impl Features {
    pub(crate) const ALL: Features = Features((1 << Feature::ALL.len()) - 1);
    /// Those that Rust's syntax can spell. Version 1 of each format knows no others.
    pub(crate) const RUST: Features = Features((1 << Feature::LookAhead as u32) - 1);

    /// Those that `syntax full` and [`Dialect::with_all_constructs`] ask for.
    ///
    /// [`Dialect::with_all_constructs`]: crate::dialect::Dialect::with_all_constructs
    pub(crate) const FULL: Features = Features((1 << Feature::Verb as u32) - 1);

    pub(crate) const fn minus(self, other: Features) -> Features {
        Features(self.0 & !other.0)
    }

    pub(crate) const fn within(self, other: Features) -> Features {
        Features(self.0 & other.0)
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) const fn without(mut self, mut features: &[Feature]) -> Features {
        while let [first, rest @ ..] = features {
            self.0 &= !(1 << *first as u32);
            features = rest;
        }
        self
    }

    pub(crate) fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 == 1
    }

    pub(crate) fn add(&mut self, feature: Feature) {
        self.0 |= 1 << feature as u32;
    }

    pub(crate) fn union(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.has(feature))
    }

    /// The features that `tree` uses.
    pub(crate) fn of(tree: &Node) -> Features {
        let mut leading = tree;
        while let Node::Concat(parts) | Node::Alt(parts) = leading {
            let Some(first) = parts.first() else { break };
            leading = first;
        }
        let mut found = Features::default();
        tree.walk(&mut |node| {
            found.add_node(node, std::ptr::eq(node, leading));
            if let Node::Bracket(bracket) = node {
                bracket.walk(&mut |item| found.add_item(item));
            }
        });
        found
    }

    /// Those of the node itself, without its parts.
    pub(crate) fn of_node(node: &Node, leading: bool) -> Features {
        let mut found = Features::default();
        found.add_node(node, leading);
        found
    }

    pub(crate) fn of_item(item: &ClassItem) -> Features {
        let mut found = Features::default();
        found.add_item(item);
        found
    }

    fn add_if(&mut self, present: bool, feature: Feature) {
        self.0 |= u64::from(present) << feature as u32;
    }

    fn add_node(&mut self, node: &Node, leading: bool) {
        match node {
            Node::Empty => self.add(Feature::Empty),
            Node::Literal(literal) => self.add_literal(literal),
            Node::Dot => self.add(Feature::Dot),
            Node::Assertion(assertion) => self.add(assertion.feature()),
            Node::Perl(class) => self.add_class(class.kind.feature(), class.negated),
            Node::Property(class) => self.add_class(Feature::Property, class.negated),
            Node::Bracket(bracket) => self.add_bracket(bracket),
            Node::Flags(change) => self.add_flags(change, !leading),
            Node::Group(GroupKind::Plain(change), _) => self.add_flags(change, true),
            Node::Group(GroupKind::Capture(_, name), _) => {
                self.add(Feature::Capture);
                if let Some(name) = name {
                    self.add(Feature::NamedGroup);
                    self.add_if(name.repeated, Feature::RepeatedName);
                    self.add_if(name.style == NameStyle::Quoted, Feature::OddSpelling);
                }
            }
            Node::Group(kind, _) => {
                kind.row().iter().flat_map(|row| row.features).for_each(|&it| self.add(it));
            }
            Node::Token(token, _) => self.add(token.row().feature),
            Node::Comment => self.add(Feature::Comment),
            Node::Reference(_) => self.add(Feature::Reference),
            Node::Call(_) => self.add(Feature::Call),
            Node::Conditional(..) => self.add(Feature::Conditional),
            Node::Repeat(body, quantifier) => {
                self.add(match quantifier.count {
                    Count::Question => Feature::Optional,
                    Count::Star | Count::Plus => Feature::Loop,
                    _ => Feature::Counted,
                });
                self.add_if(quantifier.lazy, Feature::Lazy);
                self.add_if(quantifier.possessive, Feature::Possessive);
                self.add_if(matches!(quantifier.count, Count::AtMost(_)), Feature::OddSpelling);
                let stacked = matches!(**body, Node::Repeat(..) | Node::Assertion(_));
                self.add_if(stacked, Feature::StackedRepeat);
            }
            Node::Concat(_) => {}
            Node::Alt(_) => self.add(Feature::Alternation),
        }
    }

    fn add_literal(&mut self, literal: &Literal) {
        self.add_if(!literal.letter.is_ascii(), Feature::NonAscii);
        self.add_if(!matches!(literal.spelling, Spelling::Plain | Spelling::Bare), Feature::Escape);
        self.add_if(literal.is_odd(), Feature::OddSpelling);
    }

    fn add_class(&mut self, feature: Feature, negated: bool) {
        self.add(feature);
        self.add_if(negated, Feature::Negation);
    }

    fn add_flags(&mut self, change: &FlagChange, scoped: bool) {
        for flag in change.on.iter().chain(&change.off) {
            self.add(flag.feature());
            self.add_if(scoped, Feature::ScopedFlags);
        }
    }

    fn add_bracket(&mut self, bracket: &Bracket) {
        self.add_class(Feature::Bracket, bracket.negated);
        self.add_if(matches!(bracket.set, ClassSet::Operation(..)), Feature::SetOperation);
    }

    fn add_item(&mut self, item: &ClassItem) {
        match item {
            ClassItem::Literal(literal) => self.add_literal(literal),
            ClassItem::Range(low, high) => {
                self.add(Feature::Range);
                self.add_literal(low);
                self.add_literal(high);
            }
            ClassItem::Posix { negated, .. } => self.add_class(Feature::PosixClass, *negated),
            ClassItem::Perl(class) => self.add_class(class.kind.feature(), class.negated),
            ClassItem::Strings(strings) => {
                self.add(Feature::ClassString);
                strings.iter().flatten().for_each(|literal| self.add_literal(literal));
            }
            ClassItem::Property(class) => self.add_class(Feature::Property, class.negated),
            ClassItem::Bracket(bracket) => {
                self.add(Feature::NestedClass);
                self.add_bracket(bracket);
            }
        }
    }
}

impl Assertion {
    pub(crate) fn feature(self) -> Feature {
        use Assertion::*;
        match self {
            Caret | Dollar => Feature::Anchor,
            TextStart | TextEnd => Feature::TextAnchor,
            WordBoundary => Feature::WordBoundary,
            NotWordBoundary => Feature::NotWordBoundary,
            WordStart | WordEnd | WordStartAngle | WordEndAngle => Feature::WordEdge,
            WordStartHalf | WordEndHalf => Feature::WordHalf,
            FinalLineEnd => Feature::FinalLineEnd,
            SearchStart => Feature::SearchStart,
        }
    }
}

impl PerlKind {
    pub(crate) fn feature(self) -> Feature {
        match self {
            PerlKind::Digit | PerlKind::Space | PerlKind::Word => Feature::PerlClass,
            PerlKind::Horizontal | PerlKind::Vertical => Feature::SpaceClass,
            PerlKind::Hex => Feature::HexClass,
        }
    }
}

impl Flag {
    pub(crate) fn feature(self) -> Feature {
        match self {
            Flag::IgnoreCase => Feature::IgnoreCase,
            Flag::MultiLine => Feature::MultiLine,
            Flag::DotAll => Feature::DotAll,
            Flag::SwapGreed => Feature::SwapGreed,
            Flag::Unicode => Feature::UnicodeFlag,
            Flag::Crlf => Feature::Crlf,
            Flag::Verbose => Feature::Verbose,
            Flag::Mode(_) => Feature::ModeFlag,
        }
    }
}
