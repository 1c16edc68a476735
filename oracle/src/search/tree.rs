//! The tree that searches read: regular expressions, and what backtracking engines add to them.

use super::constructs::{Call, Condition, Conditional, Look, Reference, Scripts, Verb};
use crate::{Class, Expr, LetterSet, Repeat, Test, Undecided};

/// A pattern to search for. Each node on which dialects differ carries its dialect's choice.
///
/// An [`Expr`] is the regular part of this, and the only part that automata take.
///
/// ```
/// use rederive_oracle::Expr;
/// use rederive_oracle::search::{Reference, Tree};
/// let twice = Tree::Concat(vec![Tree::word("ab").capture(1), Reference::to([1]).into()]);
/// assert!(Expr::try_from(&twice).is_err());
/// assert_eq!(Expr::try_from(&Tree::word("ab")), Ok(Expr::word("ab")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tree {
    /// One letter of the class.
    Class(Class),
    /// The empty word, where the test holds.
    Test(Test),
    /// Each part in turn; ε when there is none.
    Concat(Vec<Tree>),
    /// Any branch, earlier ones preferred; ∅ when there is none.
    Alt(Vec<Tree>),
    /// Counted repetition.
    Repeat(Box<Tree>, Repeat),
    /// The body, with its span recorded as the group of this number (from 1) when it ends.
    /// Several groups may share a number.
    Capture(u32, Box<Tree>),
    /// The empty word, where the body matches (or does not) ahead or behind.
    Look(Look),
    /// The first match of the body, and no other.
    Atomic(Box<Tree>),
    /// The text of a group again.
    Reference(Reference),
    /// One of two branches, as a condition decides.
    Conditional(Box<Conditional>),
    /// The pattern of a group, or the whole pattern, again.
    Call(Call),
    /// `\K`: the empty word. The match is reported as starting here.
    ResetStart,
    /// `\G`: the empty word, where this search began.
    SearchStart,
    /// An intersection or complement. It has no preference order, so searches refuse it.
    Unordered(Box<Expr>),
    /// The empty word, with an effect on backtracking.
    Verb(Verb),
    /// Those matches of the body whose text is a script run.
    ScriptRun(Box<Tree>, Scripts),
}

impl Tree {
    /// ε, which matches the empty word.
    pub const EPSILON: Tree = Tree::Concat(Vec::new());
    /// ∅, which matches nothing.
    pub const NOTHING: Tree = Tree::Alt(Vec::new());

    /// One code point.
    pub fn char(letter: char) -> Tree {
        Tree::Class(Class::chars(LetterSet::one(letter.into())))
    }

    /// The code points of `text` in turn.
    pub fn word(text: &str) -> Tree {
        Tree::Concat(text.chars().map(Tree::char).collect())
    }

    /// Greedy `self{min,max}`.
    pub fn repeat(self, min: u32, max: Option<u32>) -> Tree {
        Tree::Repeat(Box::new(self), Repeat { min, max, greedy: true })
    }

    /// Greedy `self*`.
    pub fn star(self) -> Tree {
        self.repeat(0, None)
    }

    /// `self` as the group of this number.
    pub fn capture(self, number: u32) -> Tree {
        Tree::Capture(number, Box::new(self))
    }

    /// `(?>self)`.
    pub fn atomic(self) -> Tree {
        Tree::Atomic(Box::new(self))
    }

    /// The direct subtrees, in the order that they are written. A conditional has the body of its
    /// look-around, if it has one, and then its two branches.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Tree> + Clone {
        let (first, rest): (Option<&Tree>, &[Tree]) = match self {
            Tree::Concat(parts) | Tree::Alt(parts) => (None, parts),
            Tree::Repeat(body, _)
            | Tree::Capture(_, body)
            | Tree::Atomic(body)
            | Tree::ScriptRun(body, _) => (Some(body), &[]),
            Tree::Look(look) => (Some(&look.body), &[]),
            Tree::Conditional(conditional) => match &conditional.condition {
                Condition::Look(look) => (Some(&look.body), &conditional.branches),
                _ => (None, &conditional.branches),
            },
            Tree::Class(_)
            | Tree::Test(_)
            | Tree::Reference(_)
            | Tree::Call(_)
            | Tree::ResetStart
            | Tree::SearchStart
            | Tree::Verb(_)
            | Tree::Unordered(_) => (None, &[]),
        };
        first.into_iter().chain(rest)
    }

    /// Calls `visit` on this tree and all below it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Tree)) {
        visit(self);
        self.children().for_each(|child| child.walk(visit));
    }

    /// Whether the empty word could match, taking every test, reference and call to allow it, and
    /// no verb to end the match.
    pub fn may_be_empty(&self) -> bool {
        match self {
            Tree::Class(_) => false,
            Tree::Concat(parts) => parts.iter().all(Tree::may_be_empty),
            Tree::Alt(branches) => branches.iter().any(Tree::may_be_empty),
            Tree::Repeat(body, repeat) => repeat.min == 0 || body.may_be_empty(),
            Tree::Capture(_, body) | Tree::Atomic(body) | Tree::ScriptRun(body, _) => {
                body.may_be_empty()
            }
            Tree::Conditional(conditional) => conditional.branches.iter().any(Tree::may_be_empty),
            Tree::Unordered(expr) => expr.may_be_empty(),
            Tree::Test(_)
            | Tree::Look(_)
            | Tree::Reference(_)
            | Tree::Call(_)
            | Tree::ResetStart
            | Tree::SearchStart
            | Tree::Verb(_) => true,
        }
    }

    /// Whether this tree, or one below it, passes `test`.
    pub(super) fn any(&self, test: &impl Fn(&Tree) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    pub(super) fn has_verbs(&self) -> bool {
        self.any(&|tree| matches!(tree, Tree::Verb(_)))
    }

    /// The highest group number, or 0 if there is no group.
    pub fn last_group(&self) -> u32 {
        let own = match self {
            Tree::Capture(number, _) => *number,
            Tree::Unordered(expr) => expr.last_group(),
            _ => 0,
        };
        self.children().map(Tree::last_group).fold(own, u32::max)
    }

    /// Whether an [`Expr`] can say the same.
    pub fn is_regular(&self) -> bool {
        self.construct().is_none() && self.children().all(Tree::is_regular)
    }

    /// The first group of this number, which is the one that a call runs; 0 is the whole tree.
    pub fn group(&self, number: u32) -> Option<&Tree> {
        match self {
            _ if number == 0 => Some(self),
            Tree::Capture(own, _) if *own == number => Some(self),
            _ => self.children().find_map(|child| child.group(number)),
        }
    }

    /// Why no [`Expr`] has this node, if none has.
    fn construct(&self) -> Option<&'static str> {
        Some(match self {
            Tree::Class(_)
            | Tree::Test(_)
            | Tree::Concat(_)
            | Tree::Alt(_)
            | Tree::Repeat(..)
            | Tree::Capture(..)
            | Tree::Unordered(_) => return None,
            Tree::Look(_) => "automata do not take look-around",
            Tree::Atomic(_) => "automata do not take atomic groups or possessive counts",
            Tree::Reference(_) => "automata do not take back-references",
            Tree::Conditional(_) => "automata do not take conditionals",
            Tree::Call(_) => "automata do not take calls or recursion",
            Tree::ResetStart => r"automata do not take \K",
            Tree::SearchStart => r"automata do not take \G",
            Tree::Verb(_) => "automata do not take verbs",
            Tree::ScriptRun(..) => "automata do not take script runs",
        })
    }
}

impl From<&Expr> for Tree {
    fn from(expr: &Expr) -> Tree {
        match expr {
            Expr::Class(class) => Tree::Class(class.clone()),
            Expr::Test(test) => Tree::Test(test.clone()),
            Expr::Concat(parts) => Tree::Concat(parts.iter().map(Tree::from).collect()),
            Expr::Alt(branches) => Tree::Alt(branches.iter().map(Tree::from).collect()),
            Expr::Repeat(body, repeat) => Tree::Repeat(Box::new(Tree::from(&**body)), *repeat),
            Expr::Capture(number, body) => Tree::from(&**body).capture(*number),
            Expr::And(_) | Expr::Not(_) => Tree::Unordered(Box::new(expr.clone())),
        }
    }
}

/// The error is [`Undecided::Unsupported`], and names the first construct that is not regular.
impl TryFrom<&Tree> for Expr {
    type Error = Undecided;

    fn try_from(tree: &Tree) -> Result<Expr, Undecided> {
        let each = |trees: &[Tree]| trees.iter().map(Expr::try_from).collect::<Result<_, _>>();
        let boxed = |tree: &Tree| Expr::try_from(tree).map(Box::new);
        Ok(match tree {
            Tree::Class(class) => Expr::Class(class.clone()),
            Tree::Test(test) => Expr::Test(test.clone()),
            Tree::Concat(parts) => Expr::Concat(each(parts)?),
            Tree::Alt(branches) => Expr::Alt(each(branches)?),
            Tree::Repeat(body, repeat) => Expr::Repeat(boxed(body)?, *repeat),
            Tree::Capture(number, body) => Expr::Capture(*number, boxed(body)?),
            Tree::Unordered(expr) => (**expr).clone(),
            other => return Err(Undecided::Unsupported(other.construct().unwrap_or_default())),
        })
    }
}

impl From<Look> for Tree {
    fn from(look: Look) -> Tree {
        Tree::Look(look)
    }
}

impl From<Reference> for Tree {
    fn from(reference: Reference) -> Tree {
        Tree::Reference(reference)
    }
}

impl From<Conditional> for Tree {
    fn from(conditional: Conditional) -> Tree {
        Tree::Conditional(Box::new(conditional))
    }
}

impl From<Call> for Tree {
    fn from(call: Call) -> Tree {
        Tree::Call(call)
    }
}

impl From<Verb> for Tree {
    fn from(verb: Verb) -> Tree {
        Tree::Verb(verb)
    }
}
