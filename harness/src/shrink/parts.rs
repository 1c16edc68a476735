//! What a case is made of, in finer detail than its [marks](super::marks()).
//!
//! What shrinking cannot take away is what the bug needs, so these tell a bug in `+?` from one in
//! `??`, and a bug in `\b` at `_` from one at a digit.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashSet;

use super::letters::{self, Piece};
use super::respell::unswap;
use crate::case::{Case, Operation};
use crate::check::Disagreement;
use crate::engine::Answer;
use crate::pattern::feature::{Feature, Features};
use crate::pattern::tree::*;

/// A shrunk pattern or haystack past this length has crossed a threshold of the engine.
const LARGE: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Part {
    Feature(Feature),
    /// A kind of construct, of character or of search.
    Kind(&'static str),
    /// A kind of construct inside another, or a quantifier with its suffix.
    Pair(&'static str, &'static str),
    Assertion(Assertion),
    Class(PerlKind, bool),
    Spelling(Spelling),
    Condition(Discriminant<Condition>),
    Operator(SetOperator),
    /// One for which the shrinker has no plainer stand-in of its kind.
    Character(char),
    Sign(char),
    /// A knob, a mode, a Unicode property, or a word of the engine's message.
    Name(String),
    Operation(Operation),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parts(FxHashSet<Part>);

impl Parts {
    /// Those that stand in the case itself. Engines have code of their own for what is empty, so an
    /// empty group, branch or iteration is a part too, though deleting can bring it about.
    pub(crate) fn written_in(case: &Case) -> Parts {
        let mut parts = Parts::default();
        for pattern in &case.patterns {
            use Feature::*;
            let is_by_product = |it: &Feature| match it {
                // In Ruby's syntax every pattern has this flag.
                MultiLine => !pattern.features().has(Anchor),
                _ => matches!(it, StackedRepeat | ScopedFlags),
            };
            let features = pattern.features().iter().filter(|it| !is_by_product(it));
            parts.0.extend(features.map(Part::Feature));
            parts.add_node(pattern.tree(), &mut Vec::new());
            // A quantifier is no less lazy for being made so by a flag.
            if pattern.features().has(SwapGreed) {
                let mut tree = pattern.tree().clone();
                unswap(&mut tree);
                parts.0.extend(Features::of(&tree).has(Lazy).then_some(Part::Feature(Lazy)));
                parts.add_node(&tree, &mut Vec::new());
            }
            if let Some(error) = pattern.error() {
                parts.0.insert(Part::Name(error.cause().to_owned()));
                parts.add_signs(pattern.text());
            }
            // A tree does not have these.
            let may_have_comments = pattern.error().is_some() || pattern.features().has(Verbose);
            let has_comment = pattern.text().split_once('#').is_some_and(|it| it.1.contains('\n'));
            parts.add_if(may_have_comments && has_comment, "line-comment");
            parts.add_if(pattern.tree().any(is_empty_loop), "empty-loop");
        }
        let options = case.options;
        case.arguments.template.iter().for_each(|template| parts.add_signs(template));
        parts.add_if(case.arguments.limit > 0, "limit");
        parts.0.extend(options.case_insensitive.then_some(Part::Feature(Feature::IgnoreCase)));
        parts.0.extend((!options.unicode).then_some(Part::Feature(Feature::UnicodeFlag)));
        parts.0.extend(case.modes.iter().chain(&case.tuning).cloned().map(Part::Name));
        parts.add_if(case.patterns.len() > 1, "set");
        parts.add_if(!options.utf8, "bytes");
        parts.add_if(options.line_terminator != b'\n', "line-terminator");
        for search in &case.searches {
            parts.add_if(search.anchored, "anchored");
            parts.add_if(search.starts_late(), "late-start");
            parts.add_if(search.ends_early(), "early-end");
            for (_, piece) in letters::split(&search.haystack) {
                match piece {
                    Piece::Letter(letter) => parts.add_character(letter),
                    Piece::Byte(_) => parts.add_if(true, "stray-byte"),
                }
            }
        }
        parts
    }

    /// Those, and what follows from how they are put together and asked.
    pub(crate) fn asked(case: &Case, operation: Operation) -> Parts {
        use Operation::*;
        let mut parts = Parts::written_in(case);
        let has = |test: fn(&Node) -> bool| case.patterns.iter().any(|it| it.tree().any(test));
        parts.add_if(has(points_at_itself), "own-group");
        parts.add_if(is_large(case), "large");
        parts.add_if(case.searches.len() > 1, "reuse");
        parts.add_if(matches!(operation, Captures | CapturesAll | Replace), "groups");
        parts.add_if(operation.iterates(), "iteration");
        if !matches!(operation, Find | Captures | FindAll | CapturesAll) {
            parts.0.insert(Part::Operation(operation));
        }
        parts
    }

    /// Those, and what the wrong answer shows.
    pub(crate) fn of(case: &Case, seen: &Disagreement) -> Parts {
        let mut parts = Parts::asked(case, seen.operation);
        parts.add_if(is_about_an_empty_span(seen), "empty-span");
        if let (Err(failure), false) = (&seen.actual, seen.is_hang()) {
            let message = failure.to_string();
            let words = message.split(|it: char| !it.is_ascii_alphanumeric());
            // Numbers and addresses differ from one case to the next.
            let words =
                words.filter(|it| it.len() > 3 && it.bytes().all(|b| b.is_ascii_alphabetic()));
            parts.0.extend(words.map(|word| Part::Name(word.to_owned())));
        }
        parts
    }

    pub(crate) fn has(&self, kind: &'static str) -> bool {
        self.0.contains(&Part::Kind(kind))
    }

    pub(crate) fn has_operation(&self, operation: Operation) -> bool {
        self.0.contains(&Part::Operation(operation))
    }

    pub(crate) fn has_all(&self, other: &Parts) -> bool {
        self.0.is_superset(&other.0)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn shared_with(&self, other: &Parts) -> Parts {
        Parts(self.0.intersection(&other.0).cloned().collect())
    }

    pub(crate) fn without(&self, other: &Parts) -> Parts {
        Parts(self.0.difference(&other.0).cloned().collect())
    }

    pub(crate) fn shared_by<'p>(all: impl IntoIterator<Item = &'p Parts>) -> Parts {
        all.into_iter().cloned().reduce(|all, next| all.shared_with(&next)).unwrap_or_default()
    }

    /// For a text that has no tree: its punctuation, and each letter after a backslash.
    fn add_signs(&mut self, text: &str) {
        let before = std::iter::once(' ').chain(text.chars());
        let is_sign = |&(before, letter): &(char, char)| {
            !letter.is_ascii_alphanumeric() || (before == '\\' && letter.is_alphabetic())
        };
        self.0.extend(before.zip(text.chars()).filter(is_sign).map(|it| Part::Sign(it.1)));
    }

    fn add_if(&mut self, is_there: bool, kind: &'static str) {
        self.0.extend(is_there.then_some(Part::Kind(kind)));
    }

    /// `around` has the kinds of the constructs that hold `node`.
    fn add_node(&mut self, node: &Node, around: &mut Vec<&'static str>) {
        let mut kinds = kinds(node);
        for &kind in &kinds {
            self.0.insert(Part::Kind(kind));
            self.0.extend(around.iter().map(|&outer| Part::Pair(outer, kind)));
        }
        match node {
            Node::Literal(literal) => self.add_literal(literal),
            Node::Assertion(assertion) => _ = self.0.insert(Part::Assertion(*assertion)),
            Node::Perl(class) => self.add_item(&ClassItem::Perl(*class)),
            Node::Property(class) => _ = self.0.insert(Part::Name(class.query.clone())),
            Node::Bracket(bracket) => self.add_bracket(bracket),
            Node::Conditional(test, _) => _ = self.0.insert(Part::Condition(discriminant(test))),
            Node::Repeat(_, quantifier) => self.add_quantifier(*quantifier),
            _ => {}
        }
        let depth = around.len();
        kinds.retain(|kind| !around.contains(kind));
        around.extend(kinds);
        node.children().iter().for_each(|child| self.add_node(child, around));
        around.truncate(depth);
    }

    fn add_quantifier(&mut self, Quantifier { count, lazy, possessive }: Quantifier) {
        let sign = match count {
            Count::Question => "?",
            Count::Star => "*",
            Count::Plus => "+",
            Count::Exactly(_) => "{n}",
            Count::AtLeast(_) => "{n,}",
            Count::AtMost(_) | Count::Between(..) => "{n,m}",
        };
        self.0.insert(Part::Kind(sign));
        self.0.extend(lazy.then_some(Part::Pair(sign, "lazy")));
        self.0.extend(possessive.then_some(Part::Pair(sign, "possessive")));
        self.add_if(count.bounds().1 == Some(0), "zero-count");
    }

    fn add_bracket(&mut self, bracket: &Bracket) {
        let mut set = &bracket.set;
        while let ClassSet::Operation(left, operator, _) = set {
            self.0.insert(Part::Operator(*operator));
            set = left;
        }
        bracket.set.unions().into_iter().flatten().for_each(|item| self.add_item(item));
    }

    fn add_item(&mut self, item: &ClassItem) {
        match item {
            ClassItem::Literal(literal) => self.add_literal(literal),
            ClassItem::Range(low, high) => {
                [low, high].into_iter().for_each(|it| self.add_literal(it))
            }
            ClassItem::Posix { name, .. } => _ = self.0.insert(Part::Pair("posix", name)),
            ClassItem::Perl(class) => _ = self.0.insert(Part::Class(class.kind, class.negated)),
            ClassItem::Property(class) => _ = self.0.insert(Part::Name(class.query.clone())),
            ClassItem::Bracket(bracket) => self.add_bracket(bracket),
            ClassItem::Strings(_) => {}
        }
    }

    fn add_literal(&mut self, &Literal { letter, spelling }: &Literal) {
        self.0.extend((spelling != Spelling::Plain).then_some(Part::Spelling(spelling)));
        self.add_character(letter);
    }

    fn add_character(&mut self, letter: char) {
        let kind = match letter {
            'a'..='z' => return,
            'A'..='Z' => "capital",
            '0'..='9' => "digit",
            '_' => "underscore",
            '\n' => "newline",
            ' '..='~' => "punctuation",
            ..='\x7F' => "control",
            _ => "non-ascii",
        };
        self.0.insert(Part::Kind(kind));
        self.add_if(letter > '\u{FFFF}', "astral");
        self.add_if(matches!(letter, '\u{D7FF}' | '\u{E000}'), "beside-surrogates");
        self.0.extend((!letters::is_plain(letter)).then_some(Part::Character(letter)));
    }
}

/// The kinds of construct that `node` is, as far as it matters what lies inside what.
fn kinds(node: &Node) -> Vec<&'static str> {
    let look = |behind| if behind { "look-behind" } else { "look-ahead" };
    match *node {
        Node::Repeat(_, Quantifier { lazy, possessive, .. }) => {
            let is_loop = node.most_iterations() > Some(1);
            let all = [(true, "repeat"), (is_loop, "loop"), (lazy, "lazy"), (possessive, "atomic")];
            all.into_iter().filter_map(|(is_it, kind)| is_it.then_some(kind)).collect()
        }
        Node::Group(GroupKind::Look { behind, negated: true, .. }, _) => {
            vec![look(behind), "negated"]
        }
        Node::Group(GroupKind::Look { behind, .. }, _) => vec![look(behind), "positive"],
        Node::Group(GroupKind::Capture(..), _) => vec!["capture"],
        Node::Group(GroupKind::Atomic, _) => vec!["atomic"],
        Node::Group(ref kind, _) => Vec::from_iter(kind.row().map(|row| row.features[0].name())),
        Node::Alt(ref branches) if branches.len() > 1 => vec!["alternation"],
        Node::Conditional(..) => vec!["conditional"],
        Node::Assertion(_) => vec!["assertion"],
        Node::Reference(_) => vec!["reference"],
        Node::Call(_) => vec!["call"],
        Node::Token(token, _) if token.is_verb() => vec![token.row().spellings[0]],
        Node::Token(token, _) if token.is_zero_width() => vec![token.row().feature.name()],
        _ => Vec::new(),
    }
}

/// Whether the first match or group on which the two answers differ is empty where it should be,
/// or where it is reported if it should not be at all.
pub(super) fn is_about_an_empty_span(seen: &Disagreement) -> bool {
    let (Answer::Matches(right), Ok(Answer::Matches(wrong))) = (&seen.expected, &seen.actual)
    else {
        return false;
    };
    let [right, wrong] = [right, wrong].map(|matches| {
        let spans =
            matches.iter().flat_map(|it| [Some(it.span)].into_iter().chain(it.groups.clone()));
        spans.collect::<Vec<_>>()
    });
    let same = right.iter().zip(&wrong).take_while(|(right, wrong)| right == wrong).count();
    let disputed = [right, wrong].into_iter().find_map(|spans| *spans.get(same)?);
    disputed.is_some_and(|span| span.start == span.end)
}

fn is_empty_loop(node: &Node) -> bool {
    node.most_iterations() > Some(1) && node.children().iter().any(Node::may_be_empty)
}

fn points_at_itself(node: &Node) -> bool {
    matches!(node, Node::Group(GroupKind::Capture(own, _), body)
        if body.any(|it| it.pointer().is_some_and(|pointer| pointer.group == *own)))
}

fn is_large(case: &Case) -> bool {
    let length = |text: &str| text.chars().count().saturating_sub(4 * text.matches("(?:").count());
    case.patterns.iter().any(|pattern| length(pattern.text()) > 2 * LARGE)
        || case.searches.iter().any(|search| search.haystack.len() > LARGE)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(pattern: &str, haystack: &str) -> Parts {
        Parts::written_in(&Case::new(pattern.parse().unwrap(), haystack))
    }

    #[test]
    fn a_piece_has_no_new_part_and_a_sibling_or_an_empty_one_has() {
        let whole = parts(r"x(?:(b+?)|\b)*\w", "_ é");
        for (pattern, haystack) in [("a+?", "aa"), ("(a)*", ""), (r"a|\b", "_"), (r"\w", "é")] {
            assert!(whole.has_all(&parts(pattern, haystack)), "{pattern}");
        }
        for (pattern, haystack) in [
            ("a??", ""),
            ("a*?", ""),
            ("(a|b)", ""),
            ("()", ""),
            (r"\B", ""),
            (r"\W", ""),
            ("a", "0"),
        ] {
            assert!(!whole.has_all(&parts(pattern, haystack)), "{pattern} {haystack}");
        }
    }

    #[test]
    fn a_quantifier_that_a_flag_makes_lazy_has_the_parts_of_a_lazy_one() {
        assert!(parts("(?U)a?", "a").has_all(&parts("a??", "a")));
        assert!(!parts("(?U)a", "a").has_all(&parts("a??", "a")));
    }

    #[test]
    fn a_pattern_has_the_same_parts_in_every_syntax() {
        for syntax in ["ruby", "oniguruma", "pcre2", "perl", "python", "java", "go"] {
            let dialect = crate::dialect::Dialect::named(syntax).unwrap();
            let typed = Case::new(dialect.parse("(a|b)+c?", "").unwrap(), "ab");
            assert_eq!(Parts::written_in(&typed), parts("(a|b)+c?", "ab"), "{syntax}");
        }
    }
}
