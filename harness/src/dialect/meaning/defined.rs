//! What a dialect file's own rules and definitions do to a pattern.

use rederive_oracle::search::{Look, Tree};
use rederive_oracle::{LetterSet, Test, Unit};
use rustc_hash::FxHashSet;

use super::Reader;
use crate::dialect::axes::UnsetReferences;
use crate::dialect::construct::Construct;
use crate::dialect::rule::{Parts, Ruling};
use crate::dialect::translation::{Result, Specified, unsupported};
use crate::pattern::tree::{Bracket, Flag, GroupKind, Node, Pointer};

/// Whose text is being read. A definition sees those of the classes only, so none can go round.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reading {
    Pattern,
    Definition,
    /// A class in the file, or a pattern as if the file defined nothing.
    Undefined,
}

/// On which haystacks a meaning must hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dialect) enum Haystacks {
    All,
    /// Not those of a rule that is [`Ruling::Defined`]. Its definitions may look far around, and a
    /// pattern with them would have no automaton.
    Usual,
}

impl Reader<'_> {
    /// Refuses the pattern, or notes what is not to be compared.
    pub(super) fn apply_rules(&mut self) -> Result<()> {
        // A flag in the pattern may switch to a mode that has rules.
        if self.axes().rules.is_empty() && !self.switches_modes {
            return Ok(());
        }
        let mut parts = Parts::of(self.whole, self.outer.flags_at_start(self.options));
        parts.is_on_bytes = !self.options.utf8;
        parts.empty_classes = std::mem::take(&mut self.empty_classes);
        parts.solid_references = self.solid_references();
        for modes in parts.mode_sets() {
            let dialect = self.outer.in_just(modes);
            for rule in dialect.axes().rules.iter().filter(|rule| parts.come_under(rule, modes)) {
                match (rule.ruling, &rule.haystack) {
                    (Ruling::Defined, _) if self.haystacks == Haystacks::All => {}
                    (_, Some(class)) => {
                        let letters = self.class_in_file(class)?;
                        self.leave_out(letters, rule.about);
                    }
                    (Ruling::Refused | Ruling::Unspecified | Ruling::Defined, _) => {
                        return unsupported(rule.about);
                    }
                    (Ruling::SpansUnspecified, _) => self.specified = Specified::Existence,
                    (Ruling::GroupsUnspecified, _) => {
                        let groups = parts.groups_under(rule, modes);
                        self.leave_open(
                            groups.map(|it| it.iter().map(|&id| self.groups.number(id)).collect()),
                        );
                        self.reports_groups &= !rule.is_for_every_pattern();
                    }
                }
            }
        }
        Ok(())
    }

    /// The references that fail where their groups are unset, and whose groups are never empty.
    fn solid_references(&self) -> FxHashSet<Pointer> {
        let (mut references, mut nullable) = (FxHashSet::default(), FxHashSet::default());
        if self.axes().unset_references != UnsetReferences::MatchEmpty {
            self.whole.walk(&mut |node| {
                if let Node::Reference(pointer) = node {
                    references.insert(*pointer);
                }
            });
        }
        if !references.is_empty() {
            self.whole.walk(&mut |node| match node {
                Node::Group(GroupKind::Capture(id, _), body) if body.may_be_empty() => {
                    nullable.insert(self.groups.number(*id));
                }
                _ => {}
            });
        }
        references.retain(|&it| !self.groups.numbers(it).iter().any(|it| nullable.contains(it)));
        references
    }

    /// The meaning of an assertion, a dot or `\R`, if the file defines it.
    pub(super) fn defined(&mut self, node: &Node) -> Result<Option<Tree>> {
        let definitions = &self.axes().definitions;
        if definitions.is_empty() || self.reading != Reading::Pattern {
            return Ok(None);
        }
        let is_needed = |it: &Construct| {
            self.haystacks == Haystacks::All || !self.axes().rules.limit_definition_of(it)
        };
        let construct =
            Construct::of_node(node).filter(|it| matches!(it, Construct::Atom(_)) && is_needed(it));
        let Some(pattern) = construct.and_then(|it| definitions.of(&it, &self.flags)) else {
            return Ok(None);
        };
        self.uses_definition = true;
        self.in_file(Reading::Definition, &pattern, |inner| inner.node(&pattern))
            .map(with_tests)
            .map(Some)
    }

    /// The characters of a named class, if the file defines it. Bytes keep their ASCII classes.
    pub(super) fn defined_class(
        &mut self,
        construct: impl FnOnce() -> Option<Construct>,
    ) -> Result<Option<LetterSet>> {
        let definitions = &self.axes().definitions;
        if definitions.is_empty() || self.reading == Reading::Undefined || self.unit() == Unit::Byte
        {
            return Ok(None);
        }
        match construct().and_then(|it| definitions.of(&it, &self.flags)).as_deref() {
            Some(Node::Bracket(class)) => self.class_in_file(class).map(Some),
            _ => Ok(None),
        }
    }

    fn class_in_file(&mut self, class: &Bracket) -> Result<LetterSet> {
        self.in_file(Reading::Undefined, &Node::Empty, |inner| {
            inner.flags.set(Flag::Unicode, true);
            inner.flags.set(Flag::MultiLine, false);
            inner.bracket(class)
        })
    }

    /// Reads a text of the dialect file, under the flags here but for `i` and `U`.
    pub(super) fn in_file<'t, T>(
        &mut self,
        reading: Reading,
        text: &'t Node,
        read: impl FnOnce(&mut Reader<'t>) -> Result<T>,
    ) -> Result<T>
    where
        Self: 't,
    {
        let mut inner = Reader::new(self.outer, text, self.options);
        (inner.reading, inner.is_in_file) = (reading, true);
        (inner.flags, inner.switched) = (self.flags.clone(), self.switched.clone());
        inner.flags.set(Flag::IgnoreCase, false);
        inner.flags.set(Flag::SwapGreed, false);
        inner.caveats = std::mem::take(&mut self.caveats);
        let found = read(&mut inner);
        self.caveats = inner.caveats;
        self.has_line_edge |= inner.has_line_edge;
        found
    }
}

/// The tree with a test for each part that only looks at the two neighbouring characters, or for
/// one of a few ends of the text. So a pattern with such a definition stays regular.
fn with_tests(tree: Tree) -> Tree {
    match (as_test(&tree), tree) {
        (Some(test), _) => Tree::Test(test),
        (_, Tree::Concat(parts)) => Tree::Concat(parts.into_iter().map(with_tests).collect()),
        (_, Tree::Alt(branches)) => Tree::Alt(branches.into_iter().map(with_tests).collect()),
        (_, other) => other,
    }
}

fn as_test(tree: &Tree) -> Option<Test> {
    let each = |trees: &[Tree]| trees.iter().map(as_test).collect::<Option<_>>();
    match tree {
        Tree::Test(test) => Some(test.clone()),
        Tree::Concat(parts) => each(parts).map(Test::All),
        Tree::Alt(branches) => each(branches).map(Test::Any),
        Tree::Look(Look { behind, negated, body, .. }) => {
            let test = looked_for(body, behind.is_some())?;
            Some(if *negated { !test } else { test })
        }
        _ => None,
    }
}

fn looked_for(body: &Tree, behind: bool) -> Option<Test> {
    match body {
        Tree::Class(class) if behind => Some(Test::Previous(class.clone())),
        Tree::Class(class) => Some(Test::Next(class.clone())),
        Tree::Concat(parts) if parts.len() == 1 => looked_for(&parts[0], behind),
        Tree::Concat(parts) if !behind && parts.last() == Some(&Tree::Test(Test::End)) => {
            let rests = few_words(&Tree::Concat(parts[..parts.len() - 1].to_vec()));
            let is_rest =
                |word: String| if word.is_empty() { Test::End } else { Test::Rest(word.into()) };
            rests
                .map(|all| Test::Any(all.into_iter().map(is_rest).collect()))
                .or_else(|| as_test(body))
        }
        Tree::Alt(branches) => {
            branches.iter().map(|it| looked_for(it, behind)).collect::<Option<_>>().map(Test::Any)
        }
        _ => as_test(body),
    }
}

const MOST_WORDS: usize = 16;

/// All that the tree matches, if that is a few plain words.
fn few_words(tree: &Tree) -> Option<Vec<String>> {
    let words: Vec<_> = match tree {
        Tree::Class(class) if class.unit == Unit::Char => {
            let letters = class.set.letters().filter_map(char::from_u32);
            letters.take(MOST_WORDS + 1).map(String::from).collect()
        }
        Tree::Repeat(body, repeat) if (repeat.min, repeat.max) == (0, Some(1)) => {
            [vec![String::new()], few_words(body)?].concat()
        }
        Tree::Alt(branches) => branches.iter().map(few_words).collect::<Option<Vec<_>>>()?.concat(),
        Tree::Concat(parts) => parts.iter().try_fold(vec![String::new()], |starts, part| {
            let ends = few_words(part)?;
            let joined =
                starts.iter().flat_map(|start| ends.iter().map(move |end| start.clone() + end));
            Some(Vec::from_iter(joined)).filter(|all| all.len() <= MOST_WORDS)
        })?,
        _ => return None,
    };
    (words.len() <= MOST_WORDS).then_some(words)
}
