//! The limits that an engine puts on whole patterns. One that it may refuse is never sent.

use rederive_oracle::search::{Condition, Look, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::dialect::axes::{Axes, ReferencesTo, RepeatedNames, Width};
use crate::dialect::translation::{Result, unsupported};
use crate::pattern::tree::{Count, GroupKind, Groups, Node};

pub(super) const REFUSED_WIDTH: &str = "a look-behind of a width that the engine refuses";

/// What the generator must know to keep within these limits.
impl Axes {
    pub(crate) fn looks_behind_for_uneven_branches(&self) -> bool {
        self.look_behind_width != Width::Fixed
    }

    pub(crate) fn looks_behind_for_counts(&self) -> bool {
        !matches!(self.look_behind_width, Width::Fixed | Width::FixedBranches)
    }

    pub(crate) fn looks_behind_for_loops(&self) -> bool {
        self.look_behind_width == Width::Any
    }

    pub(crate) fn looks_behind_for_class_loops(&self) -> bool {
        self.look_behind_width == Width::BoundedOrClassLoops
    }

    pub(crate) fn points_forwards(&self) -> bool {
        self.references_to != ReferencesTo::ClosedGroups
    }
}

pub(super) fn check_counts(tree: &Tree, most: u32, multiply: bool) -> Result<()> {
    let Tree::Repeat(body, repeat) = tree else {
        return tree.children().try_for_each(|child| check_counts(child, most, multiply));
    };
    match repeat.max.unwrap_or(repeat.min) {
        count if count > most => unsupported("a count above the engine's limit"),
        count => check_counts(body, if multiply { most / count.max(1) } else { most }, multiply),
    }
}

pub(super) fn check_look_behinds(whole: &Tree, axes: &Axes) -> Result<()> {
    let minds_counts = axes.look_behind_width == Width::FixedBranches;
    let (mut ruler, mut all_fit) =
        (Ruler { whole, minds_counts, groups: FxHashMap::default() }, true);
    whole.walk(&mut |tree| {
        let Some(Look { behind: Some(_), body, .. }) = look_of(tree) else { return };
        let is_fixed = |(least, most): Widths| most == Some(least) && least <= u16::MAX.into();
        let is_short =
            |(_, most): Widths| most.is_some_and(|most| most <= axes.longest_look_behind.into());
        all_fit &= match axes.look_behind_width {
            Width::Any if axes.longest_look_behind == 0 => true,
            Width::Any => {
                let (least, most) = ruler.widths(body);
                most.unwrap_or(least) <= axes.longest_look_behind.into()
            }
            Width::Fixed => is_fixed(ruler.widths(body)),
            Width::FixedBranches => {
                branches(body).iter().all(|branch| is_fixed(ruler.widths(branch)))
            }
            Width::Bounded => is_short(ruler.widths(body)),
            Width::FixedBranchesOrBounded => {
                is_short(ruler.widths(body))
                    || branches(body).iter().all(|branch| is_fixed(ruler.widths(branch)))
            }
            Width::BoundedOrClassLoops => is_short(ruler.widths(body)) || has_only_free_loops(body),
        };
    });
    if all_fit { Ok(()) } else { unsupported(REFUSED_WIDTH) }
}

/// Whether each repetition is optional or a greedy loop, and nothing takes another group's width.
fn has_only_free_loops(tree: &Tree) -> bool {
    match tree {
        Tree::Look(_) => true,
        Tree::Reference(_) | Tree::Call(_) => false,
        Tree::Repeat(_, repeat) if repeat.max.is_none() => repeat.greedy,
        Tree::Repeat(_, repeat) if (repeat.min, repeat.max) != (0, Some(1)) => false,
        _ => tree.children().all(has_only_free_loops),
    }
}

/// Whether each loop outside look-around is a plain `*` or `+` on one class. The oracle's tree
/// cannot tell `a+` from `(?:a)+`, and Java can.
pub(super) fn loops_only_on_classes(node: &Node) -> bool {
    match node {
        Node::Group(GroupKind::Look { .. }, _) => true,
        Node::Repeat(body, quantifier) if quantifier.count.bounds().1.is_none() => {
            matches!(quantifier.count, Count::Star | Count::Plus)
                && !quantifier.possessive
                && body.is_one_class()
        }
        _ => node.children().iter().all(loops_only_on_classes),
    }
}

/// A tree that is no alternation is its own only branch.
fn branches(tree: &Tree) -> &[Tree] {
    if let Tree::Alt(all) = tree { all } else { std::slice::from_ref(tree) }
}

/// The letters in each match of a tree that points to no group outside itself.
pub(super) fn fixed_width(tree: &Tree) -> Option<u64> {
    let (least, most) =
        Ruler { whole: tree, minds_counts: true, groups: FxHashMap::default() }.widths(tree);
    most.filter(|&most| most == least)
}

fn look_of(tree: &Tree) -> Option<&Look> {
    match tree {
        Tree::Look(look) => Some(look),
        Tree::Conditional(conditional) => match &conditional.condition {
            Condition::Look(look) => Some(look),
            _ => None,
        },
        _ => None,
    }
}

/// The fewest letters of a match, and the most if there is a bound.
type Widths = (u64, Option<u64>);

const UNBOUNDED: Widths = (0, None);

struct Ruler<'t> {
    whole: &'t Tree,
    /// Whether a count that varies is refused even where its body takes no letter.
    minds_counts: bool,
    /// A group is unbounded while it is being measured, which ends a recursion.
    groups: FxHashMap<u32, Widths>,
}

impl Ruler<'_> {
    fn widths(&mut self, tree: &Tree) -> Widths {
        let either = |(a, b): Widths, (c, d): Widths| (a.min(c), b.zip(d).map(|(b, d)| b.max(d)));
        match tree {
            Tree::Class(_) => (1, Some(1)),
            // It takes no letter, but may lead back to a group that is being measured.
            Tree::Look(Look { behind: Some(_), body, .. }) if self.widths(body).1.is_none() => {
                UNBOUNDED
            }
            Tree::Test(_) | Tree::Look(_) | Tree::ResetStart | Tree::SearchStart => (0, Some(0)),
            Tree::Concat(parts) => parts.iter().fold((0, Some(0)), |(least, most), part| {
                let (more, at_most) = self.widths(part);
                (least.saturating_add(more), most.zip(at_most).map(|(a, b)| a.saturating_add(b)))
            }),
            Tree::Alt(branches) => {
                branches.iter().map(|it| self.widths(it)).reduce(either).unwrap_or((0, Some(0)))
            }
            Tree::Conditional(it) if it.condition == Condition::Never => (0, Some(0)),
            Tree::Conditional(it) => {
                either(self.widths(&it.branches[0]), self.widths(&it.branches[1]))
            }
            Tree::Repeat(body, repeat)
                if self.minds_counts
                    && repeat.max != Some(repeat.min)
                    && !matches!(**body, Tree::Look(Look { behind: None, .. })) =>
            {
                UNBOUNDED
            }
            Tree::Repeat(body, repeat) => {
                let (least, most) = self.widths(body);
                // The body is measured even under `{0}`.
                if self.minds_counts && most != Some(least) {
                    return UNBOUNDED;
                }
                let most =
                    most.zip(repeat.max).map(|(most, count)| most.saturating_mul(count.into()));
                (least.saturating_mul(repeat.min.into()), most)
            }
            Tree::Capture(_, body) | Tree::Atomic(body) | Tree::ScriptRun(body, _) => {
                self.widths(body)
            }
            Tree::Call(call) => self.of_group(call.group),
            Tree::Reference(reference) => match reference.groups[..] {
                [only] if !reference.unset_is_empty && self.is_alone(only) => self.of_group(only),
                _ => UNBOUNDED,
            },
            _ => UNBOUNDED,
        }
    }

    fn is_alone(&self, number: u32) -> bool {
        let mut count = 0;
        self.whole.walk(&mut |tree| {
            count += u32::from(matches!(tree, Tree::Capture(own, _) if *own == number))
        });
        count == 1
    }

    fn of_group(&mut self, number: u32) -> Widths {
        if let Some(&known) = self.groups.get(&number) {
            return known;
        }
        // A long chain of calls must not exhaust the stack.
        if self.groups.len() > 200 {
            return UNBOUNDED;
        }
        self.groups.insert(number, UNBOUNDED);
        let widths = self.whole.group(number).map_or(UNBOUNDED, |group| self.widths(group));
        self.groups.insert(number, widths);
        widths
    }
}

pub(super) fn check_names(tree: &Node, groups: &Groups<'_>, rule: RepeatedNames) -> Result<()> {
    let (mut numbers, mut names) = (FxHashMap::default(), FxHashMap::default());
    let are_apart = std::cell::LazyCell::new(|| names_apart(tree).is_some());
    for (number, name) in &groups.all {
        let Some(name) = name else { continue };
        if *names.entry(number).or_insert(&name.text) != &name.text {
            return unsupported("two names for one group");
        }
        let is_allowed = match rule {
            RepeatedNames::Nowhere => !name.repeated,
            RepeatedNames::SameNumber => *numbers.entry(&name.text).or_insert(number) == number,
            RepeatedNames::OtherBranches => !name.repeated || *are_apart,
            RepeatedNames::Anywhere => true,
        };
        if !is_allowed {
            return unsupported("two groups with one name");
        }
    }
    Ok(())
}

/// The names in `node`, or `None` if one way through it passes two groups with the same.
fn names_apart(node: &Node) -> Option<FxHashSet<&str>> {
    let mut all = FxHashSet::default();
    if let Node::Group(GroupKind::Capture(_, Some(name)), _) = node {
        all.insert(name.text.as_str());
    }
    for child in node.children() {
        let mut more = names_apart(child)?;
        if more.len() > all.len() {
            std::mem::swap(&mut all, &mut more);
        }
        for name in more {
            (all.insert(name) || matches!(node, Node::Alt(_))).then_some(())?;
        }
    }
    Some(all)
}
