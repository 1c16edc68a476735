//! The parts of a pattern, each in its place, and which descriptions fit them.

use rustc_hash::FxHashSet;

use super::Rule;
use super::description::{Chain, Description, Quality, Step, Word};
use super::shape::{fixed_width, is_blank, is_capturing, is_void};
use crate::dialect::construct::Construct;
use crate::pattern::feature::{Feature, Features};
use crate::pattern::flags::Flags;
use crate::pattern::tree::*;

/// Where a node or an item of a class lies in memory, which tells it from an equal one elsewhere.
pub(in crate::dialect) type Address = *const ();

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Node(&'a Node),
    Item(&'a ClassItem),
}

/// What a part is to those around it. A group that does not capture passes that on to its body.
#[derive(Clone, Copy, Default)]
pub(super) struct Role {
    is_repeated: bool,
    pub(super) is_branch: bool,
    is_repeated_branch: bool,
    is_leading: bool,
    is_condition: bool,
}

pub(super) struct Part<'a> {
    pub(super) piece: Piece<'a>,
    /// It comes earlier in the list.
    pub(super) parent: Option<usize>,
    pub(super) role: Role,
    flags: Flags,
    pub(super) features: Features,
}

pub(in crate::dialect) struct Parts<'a> {
    pub(super) all: Vec<Part<'a>>,
    /// Those of all the parts, to pass over most rules at once.
    features: Features,
    pub(in crate::dialect) empty_classes: FxHashSet<Address>,
    /// The references that cannot match the empty text.
    pub(in crate::dialect) solid_references: FxHashSet<Pointer>,
    pub(in crate::dialect) is_on_bytes: bool,
}

impl<'a> Parts<'a> {
    pub(in crate::dialect) fn of(tree: &'a Node, mut flags: Flags) -> Parts<'a> {
        let mut parts = Parts {
            all: Vec::new(),
            features: Features::default(),
            empty_classes: FxHashSet::default(),
            solid_references: FxHashSet::default(),
            is_on_bytes: false,
        };
        parts.add(tree, None, Role { is_leading: true, ..Role::default() }, &mut flags);
        parts
    }

    fn push(&mut self, part: Part<'a>) -> Option<usize> {
        self.features = self.features.union(part.features);
        self.all.push(part);
        Some(self.all.len() - 1)
    }

    fn add(&mut self, node: &'a Node, parent: Option<usize>, role: Role, flags: &mut Flags) {
        let mut features = Features::of_node(node, role.is_leading);
        if matches!(node, Node::Repeat(_, it) if it.count.bounds() == (0, Some(1))) {
            features.add(Feature::Optional);
        }
        let piece = Piece::Node(node);
        let parent = self.push(Part { piece, parent, role, flags: flags.clone(), features });
        let (plain, first) =
            (Role::default(), Role { is_leading: role.is_leading, ..Role::default() });
        match node {
            Node::Flags(change) => flags.apply(change),
            Node::Bracket(bracket) => self.add_items(bracket, parent, flags),
            Node::Group(kind, body) => {
                let mut inside = flags.clone();
                let role = match kind {
                    GroupKind::Plain(change) => {
                        inside.apply(change);
                        role
                    }
                    GroupKind::BranchReset => role,
                    GroupKind::Look { .. } => plain,
                    _ => first,
                };
                self.add(body, parent, role, &mut inside);
            }
            Node::Repeat(body, _) => {
                self.add(body, parent, Role { is_repeated: true, ..plain }, flags)
            }
            Node::Alt(branches) => {
                let is_repeated_branch = role.is_repeated || role.is_repeated_branch;
                let role = Role { is_branch: true, is_repeated_branch, ..first };
                branches.iter().for_each(|branch| self.add(branch, parent, role, flags));
            }
            Node::Concat(parts) => {
                let mut solid = (0..parts.len()).filter(|&at| !is_void(&parts[at]));
                let (start, is_alone) = (solid.next(), solid.next().is_none());
                for (at, part) in parts.iter().enumerate() {
                    let role = match start {
                        Some(start) if at == start && is_alone => role,
                        Some(start) if at > start => plain,
                        _ => first,
                    };
                    self.add(part, parent, role, flags);
                }
            }
            Node::Conditional(_, parts) => {
                let mut inside = flags.clone();
                if parts[0] != Node::Empty {
                    self.add(&parts[0], parent, Role { is_condition: true, ..plain }, &mut inside);
                }
                parts[1..].iter().for_each(|part| self.add(part, parent, plain, &mut inside));
            }
            _ => {}
        }
    }

    fn add_items(&mut self, bracket: &'a Bracket, parent: Option<usize>, flags: &Flags) {
        for item in bracket.set.unions().into_iter().flatten() {
            let (piece, role, features) =
                (Piece::Item(item), Role::default(), Features::of_item(item));
            let own = self.push(Part { piece, parent, role, flags: flags.clone(), features });
            if let ClassItem::Bracket(inner) = item {
                self.add_items(inner, own, flags);
            }
        }
    }

    /// Each set of modes that is on somewhere in the pattern.
    pub(in crate::dialect) fn mode_sets(&self) -> Vec<&[&'static str]> {
        let mut sets = Vec::new();
        for modes in self.all.iter().map(|part| part.flags.modes()) {
            sets.extend((!sets.contains(&modes)).then_some(modes));
        }
        sets
    }

    /// Whether a rule of the dialect in these `modes` applies: to a part where just those are on.
    pub(in crate::dialect) fn come_under(&self, rule: &Rule, modes: &[&str]) -> bool {
        rule.is_for_every_pattern() || self.described(rule, modes).next().is_some()
    }

    /// The groups that the rule describes, with those inside them. `None` if it describes another
    /// kind of part too.
    pub(in crate::dialect) fn groups_under(
        &self,
        rule: &Rule,
        modes: &[&str],
    ) -> Option<Vec<GroupId>> {
        let mut groups = Vec::new();
        for part in self.described(rule, modes) {
            let Piece::Node(group @ Node::Group(GroupKind::Capture(..), _)) = part.piece else {
                return None;
            };
            group.walk(&mut |node| {
                if let Node::Group(GroupKind::Capture(id, _), _) = node {
                    groups.push(*id);
                }
            });
        }
        (!rule.is_for_every_pattern()).then_some(groups)
    }

    fn described<'s>(
        &'s self,
        rule: &'s Rule,
        modes: &'s [&str],
    ) -> impl Iterator<Item = &'s Part<'a>> {
        rule.descriptions.iter().flat_map(move |Description(chains)| {
            let mut parts = self.fitting(&chains[0]);
            parts.retain(|part| part.flags.modes() == modes);
            let has_others = || chains[1..].iter().all(|chain| !self.fitting(chain).is_empty());
            if !parts.is_empty() && has_others() { parts } else { Vec::new() }
        })
    }

    fn fitting(&self, Chain(steps): &Chain) -> Vec<&Part<'a>> {
        let is_lacking = |(word, holds): &(Word, bool)| {
            *holds && matches!(word, Word::Feature(feature) if !self.features.has(*feature))
        };
        if steps.iter().flatten().any(is_lacking) {
            return Vec::new();
        }
        // Whether each part lies in parts that fit the steps so far, from the outside in.
        let mut is_placed = vec![true; self.all.len()];
        for step in steps[1..].iter().rev() {
            let mut holds = Vec::with_capacity(self.all.len());
            for (part, is_placed) in self.all.iter().zip(&mut is_placed) {
                let is_inside = part.parent.is_some_and(|parent| holds[parent]);
                holds.push(is_inside || (*is_placed && self.fits(part, step)));
                *is_placed = is_inside;
            }
        }
        let placed = self.all.iter().zip(is_placed).filter(|it| it.1).map(|it| it.0);
        placed.filter(|part| self.fits(part, &steps[0])).collect()
    }

    fn fits(&self, part: &Part<'_>, step: &Step) -> bool {
        step.iter().all(|(word, holds)| {
            *holds
                == match word {
                    Word::Feature(Feature::NonAscii) if part.names_bytes() => false,
                    Word::Feature(feature) => part.features.has(*feature),
                    Word::Quality(quality) => self.is(part, *quality),
                    Word::Construct(named) => part.construct().is_some_and(|it| named.covers(&it)),
                }
        })
    }

    pub(super) fn is(&self, part: &Part<'_>, quality: Quality) -> bool {
        use Quality as Q;
        let (role, flags) = (part.role, &part.flags);
        let node = if let Piece::Node(node) = part.piece { Some(node) } else { None };
        let bounds =
            || if let Node::Repeat(_, it) = node? { Some(it.count.bounds()) } else { None };
        match quality {
            Q::Literal => !part.literals().is_empty(),
            Q::Repeat => bounds().is_some(),
            Q::Assertion => node.is_some_and(Node::is_assertion),
            Q::EmptyClass => self.empty_classes.contains(&part.address()),
            Q::NeedlessEscape => part.literals().iter().any(|it| {
                it.spelling == Spelling::Escaped && !(it.letter == ' ' && flags.has(Flag::Verbose))
            }),
            Q::Negative => {
                matches!(node, Some(Node::Group(GroupKind::Look { negated: true, .. }, _)))
            }
            Q::Blank => node.is_some_and(is_blank),
            Q::Nullable => node.is_some_and(|node| {
                node.may_be_empty_where(&|pointer| !self.solid_references.contains(&pointer))
            }),
            Q::Capturing => node.is_some_and(is_capturing),
            Q::VaryingCount => bounds().is_some_and(|(min, max)| max != Some(min)),
            Q::Unbounded => bounds().is_some_and(|(_, max)| max.is_none()),
            // The width of a reference or a call is that of a group elsewhere.
            Q::VaryingWidth => node.is_some_and(|node| {
                fixed_width(node).is_none()
                    && !node.any(|it| matches!(it, Node::Reference(_) | Node::Call(_)))
            }),
            Q::Repeated => role.is_repeated,
            Q::Branch => role.is_branch,
            Q::RepeatedBranch => role.is_repeated_branch,
            Q::Leading => role.is_leading,
            Q::Condition => role.is_condition,
            Q::Caseless => flags.has(Flag::IgnoreCase),
            Q::MultiLine => flags.has(Flag::MultiLine),
            Q::DotAll => flags.has(Flag::DotAll),
            Q::Verbose => flags.has(Flag::Verbose),
            Q::NonUnicode => !flags.has(Flag::Unicode),
            Q::OnBytes => self.is_on_bytes,
        }
    }
}

impl Part<'_> {
    fn address(&self) -> Address {
        match self.piece {
            Piece::Node(node) => std::ptr::from_ref(node).cast(),
            Piece::Item(item) => std::ptr::from_ref(item).cast(),
        }
    }

    pub(super) fn construct(&self) -> Option<Construct> {
        match self.piece {
            Piece::Node(node) => Construct::of_node(node),
            Piece::Item(item) => Construct::of_item(item),
        }
    }

    pub(super) fn literals(&self) -> Vec<&Literal> {
        match self.piece {
            Piece::Node(Node::Literal(only)) | Piece::Item(ClassItem::Literal(only)) => vec![only],
            Piece::Item(ClassItem::Range(low, high)) => vec![low, high],
            _ => Vec::new(),
        }
    }

    /// `\xFF` is no character where the flag `u` is off.
    fn names_bytes(&self) -> bool {
        !self.flags.has(Flag::Unicode) && self.literals().iter().all(|it| it.names_byte())
    }
}
