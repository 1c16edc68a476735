//! The traits of a case that a rule can name.

use std::fmt;

use rederive_oracle::{Expr, LetterSet};
use serde::Deserialize;

use crate::case::{Case, Search};
use crate::dialect::Dialect;
use crate::pattern::feature::{Feature, Features};
use crate::pattern::tree::{GroupKind, Node};
use crate::unicode;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(super) enum Trait {
    Syntax(Feature),
    /// Stands in `allows` for every feature of Rust's syntax, which are all that format 1 knew.
    AnySyntax,
    /// Stands in `allows` for every trait. It leaves the decision to a cure or a message.
    Anything,
    /// A name in [`SETTINGS`].
    Setting(Name),
    Knob(String),
    Mode(String),
    /// A name in [`STRUCTURES`].
    Structure(Name),
    /// A feature that is used inside a place of [`PLACES`].
    Inside(Feature, Name),
}

type Name = &'static str;
type Named<T> = (Name, fn(&T) -> bool);

/// How the search is set up.
const SETTINGS: &[Named<Case>] = &[
    ("several-patterns", |case| case.patterns.len() != 1),
    ("earlier-searches", |case| case.searches.len() > 1),
    ("bytes", |case| !case.options.utf8),
    ("line-terminator", |case| case.options.line_terminator != b'\n'),
    ("late-start", |case| case.searches.iter().any(Search::starts_late)),
    ("early-end", |case| case.searches.iter().any(Search::ends_early)),
    ("anchored", |case| case.searches.iter().any(|search| search.anchored)),
    ("invalid-utf8", |case| case.searches.iter().any(|s| str::from_utf8(&s.haystack).is_err())),
];

/// How the parts of a pattern are put together.
const STRUCTURES: &[Named<Node>] = &[
    ("matches-empty", Node::may_be_empty),
    ("empty-loop", |tree| has_loop(tree, Node::may_be_empty)),
    ("group-in-loop", |tree| has_loop(tree, |body| body.any(is_capture))),
    ("branch-in-loop", |tree| has_loop(tree, |body| body.any(|n| matches!(n, Node::Alt(_))))),
    ("nested-repeat", |tree| has_repeat(tree, |body| has_repeat(body, |_| true))),
    ("assertion-in-repeat", |tree| has_repeat(tree, |body| body.any(is_assertion))),
    ("zero-count", |tree| tree.any(|node| node.most_iterations() == Some(0))),
    ("shared-prefix", |tree| tree.any(branches_start_alike)),
];

/// The constructs that a feature can be inside of.
const PLACES: &[Named<Node>] = &[
    ("repeat", |node| matches!(node, Node::Repeat(..))),
    ("capture", is_capture),
    ("look-ahead", |node| matches!(node, Node::Group(GroupKind::Look { behind: false, .. }, _))),
    ("look-behind", |node| matches!(node, Node::Group(GroupKind::Look { behind: true, .. }, _))),
    ("negative-look", |node| matches!(node, Node::Group(GroupKind::Look { negated: true, .. }, _))),
    ("atomic", |node| match node {
        Node::Repeat(_, quantifier) => quantifier.possessive,
        _ => matches!(node, Node::Group(GroupKind::Atomic, _)),
    }),
    ("conditional", |node| matches!(node, Node::Conditional(..))),
    ("branch-reset", |node| matches!(node, Node::Group(GroupKind::BranchReset, _))),
];

/// Structures of the letters that literals and classes match, which rest on the case's options.
const LETTERS: &[Named<[LetterSet]>] =
    &[("empty-class", |sets| sets.iter().any(LetterSet::is_empty)), ("case-twins", has_case_twins)];

/// Every trait that the case has.
pub(super) fn traits(case: &Case) -> Vec<Trait> {
    let trees = || case.patterns.iter().map(|pattern| pattern.tree());
    let features = trees().map(Features::of).fold(Features::default(), Features::union);
    let mut traits: Vec<_> = features.iter().map(Trait::Syntax).collect();
    traits.extend(case.options.case_insensitive.then_some(Trait::Syntax(Feature::IgnoreCase)));
    traits.extend((!case.options.unicode).then_some(Trait::Syntax(Feature::UnicodeFlag)));
    traits.extend(SETTINGS.iter().filter(|(_, holds)| holds(case)).map(|s| Trait::Setting(s.0)));
    traits.extend(case.tuning.iter().cloned().map(Trait::Knob));
    traits.extend(case.modes.iter().cloned().map(Trait::Mode));
    let structures = STRUCTURES.iter().filter(|(_, holds)| trees().any(holds));
    traits.extend(structures.map(|(name, _)| Trait::Structure(name)));
    for (place, is_it) in PLACES {
        let inside =
            trees().map(|it| inside(it, *is_it)).fold(Features::default(), Features::union);
        traits.extend(inside.iter().map(|feature| Trait::Inside(feature, place)));
    }
    let sets = letter_sets(case);
    traits.extend(LETTERS.iter().filter(|(_, holds)| holds(&sets)).map(|s| Trait::Structure(s.0)));
    traits
}

impl Trait {
    /// A structure follows from the syntax, so a rule need not allow it.
    pub(super) fn is_structure(&self) -> bool {
        matches!(self, Trait::Structure(_) | Trait::Inside(..))
    }

    pub(super) fn covers(&self, other: &Trait) -> bool {
        self == other
            || *self == Trait::Anything
            || matches!((self, other), (Trait::Inside(own, _), Trait::Syntax(it)) if own == it)
            || matches!((self, other), (Trait::AnySyntax, &Trait::Syntax(it)) if Features::RUST.has(it))
    }
}

impl fmt::Display for Trait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Trait::Syntax(feature) => f.write_str(feature.name()),
            Trait::AnySyntax => f.write_str("any-syntax"),
            Trait::Anything => f.write_str("anything"),
            Trait::Inside(feature, place) => write!(f, "{} in {place}", feature.name()),
            Trait::Setting(name) | Trait::Structure(name) => f.write_str(name),
            Trait::Knob(name) => write!(f, "knob:{name}"),
            Trait::Mode(name) => write!(f, "mode:{name}"),
        }
    }
}

impl TryFrom<String> for Trait {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if let Some(knob) = name.strip_prefix("knob:") {
            return Ok(Trait::Knob(knob.to_owned()));
        }
        if let Some(mode) = name.strip_prefix("mode:") {
            return Ok(Trait::Mode(mode.to_owned()));
        }
        if let Some((feature, place)) = name.split_once(" in ") {
            let places = || PLACES.iter().map(|(name, _)| *name);
            return match (Trait::try_from(feature.to_owned())?, places().find(|it| *it == place)) {
                (Trait::Syntax(feature), Some(place)) => Ok(Trait::Inside(feature, place)),
                _ => Err(format!(
                    "`{name}` must have a feature of syntax, `in`, and one of {}",
                    Vec::from_iter(places()).join(", ")
                )),
            };
        }
        let all = (Feature::ALL.iter().copied().map(Trait::Syntax))
            .chain([Trait::AnySyntax, Trait::Anything])
            .chain(SETTINGS.iter().map(|(name, _)| Trait::Setting(name)))
            .chain(STRUCTURES.iter().map(|(name, _)| Trait::Structure(name)))
            .chain(LETTERS.iter().map(|(name, _)| Trait::Structure(name)));
        all.clone().find(|each| each.to_string() == name).ok_or_else(|| {
            let names: Vec<_> = all.map(|each| each.to_string()).collect();
            format!(
                "`{name}` is not a trait; they are {}, FEATURE in PLACE, mode:NAME and knob:NAME",
                names.join(", ")
            )
        })
    }
}

/// The features below the nodes that are a place.
fn inside(node: &Node, is_place: fn(&Node) -> bool) -> Features {
    let of = |child| if is_place(node) { Features::of(child) } else { inside(child, is_place) };
    node.children().iter().map(of).fold(Features::default(), Features::union)
}

fn letter_sets(case: &Case) -> Vec<LetterSet> {
    let mut sets = Vec::new();
    for expr in case.patterns.iter().flat_map(|p| Dialect::rust().expression(p, &case.options)) {
        expr.walk(&mut |part| {
            if let Expr::Class(class) = part {
                sets.push(class.set.clone());
            }
        });
    }
    sets.sort_unstable();
    sets.dedup();
    sets
}

/// Whether one set is the cases of a letter, and another holds only some of them.
fn has_case_twins(sets: &[LetterSet]) -> bool {
    let is_one_letter = |set: &&LetterSet| {
        let cases = set.letters().next().map(|first| unicode::fold(&LetterSet::one(first)));
        cases.is_some_and(|cases| set.difference(&cases).is_empty())
    };
    let splits = |cases: &LetterSet, other: &LetterSet| {
        !cases.intersection(other).is_empty() && !cases.difference(other).is_empty()
    };
    let several = sets.iter().filter(|set| set.letters().nth(1).is_some());
    several.filter(is_one_letter).any(|cases| sets.iter().any(|other| splits(cases, other)))
}

fn has_repeat(tree: &Node, body_is: fn(&Node) -> bool) -> bool {
    tree.any(|node| matches!(node, Node::Repeat(body, _) if body_is(body)))
}

/// A loop is a repetition that can go round twice.
fn has_loop(tree: &Node, body_is: fn(&Node) -> bool) -> bool {
    tree.any(|node| node.most_iterations() > Some(1) && node.children().iter().any(body_is))
}

fn is_capture(node: &Node) -> bool {
    matches!(node, Node::Group(GroupKind::Capture(..), _))
}

fn is_assertion(node: &Node) -> bool {
    matches!(node, Node::Assertion(_))
}

fn branches_start_alike(node: &Node) -> bool {
    fn first(node: &Node) -> &Node {
        match node {
            Node::Concat(_) | Node::Group(GroupKind::Plain(_), _) => {
                let mut parts = node.children().iter();
                parts.find(|part| !matches!(part, Node::Flags(_))).map_or(node, first)
            }
            _ => node,
        }
    }
    let mut seen = std::collections::HashSet::new();
    matches!(node, Node::Alt(branches) if !branches.iter().all(|branch| seen.insert(first(branch))))
}
