//! Gives each reference, call and condition of a finished tree a group to point at.

use super::Choices;
use super::tree::Builder;
use crate::pattern::feature::Feature;
use crate::pattern::tree::{By, Condition, GroupId, GroupKind, Name, NameStyle, Node};

/// Stands in a pointer until the tree is whole.
pub(super) const UNAIMED: GroupId = GroupId(u32::MAX - 1);
/// The groups of patterns that people wrote have smaller identities than this.
const FIRST_ID: u32 = 1 << 20;

/// Where a walk of the tree has come to.
#[derive(Default)]
struct Seen {
    all: Vec<GroupId>,
    closed: Vec<GroupId>,
    /// The groups that something points at by name.
    named: Vec<GroupId>,
    /// Whether a call is to a group that has not closed.
    recurs: bool,
}

impl<C: Choices> Builder<'_, C> {
    /// An identity that no other group has.
    pub(super) fn new_group(&mut self) -> GroupId {
        self.groups += 1;
        GroupId(FIRST_ID + self.groups)
    }

    pub(super) fn aimed(&mut self, mut tree: Node) -> Node {
        if ![Feature::Reference, Feature::Conditional, Feature::Call]
            .iter()
            .any(|&f| self.swarm.has(f))
        {
            return tree;
        }
        let (mut seen, mut is_wanting) = (Seen::default(), false);
        tree.walk_mut(&mut |node| match node {
            Node::Group(GroupKind::Capture(id, _), _) => {
                if *id == GroupId::FRESH || seen.all.contains(id) {
                    *id = self.new_group();
                }
                seen.all.push(*id);
            }
            // With no group before it, it would have to point forwards.
            _ => {
                is_wanting |=
                    seen.all.is_empty() && node.pointer().is_some_and(|p| p.group == UNAIMED)
            }
        });
        is_wanting |= !self.swarm.scope.dialect.axes().points_forwards()
            && first_of_pointer_and_group_end(&tree).is_some_and(|it| it.pointer().is_some());
        if is_wanting && (seen.all.is_empty() || !self.points_anywhere()) {
            let (id, body) = (self.new_group(), self.of_any_kind());
            let group = self.perhaps_skipped(super::construct::numbered(id, body));
            seen.all.push(id);
            tree = Node::Concat(vec![group, tree]);
        }
        self.aim(&mut tree, &mut seen);
        // Each further call multiplies the work of a recursion at every level, for the oracle too.
        if seen.recurs && !self.swarm.many_calls {
            let mut is_first = true;
            tree.walk_mut(&mut |node| {
                if matches!(node, Node::Call(_)) && !std::mem::take(&mut is_first) {
                    *node = Node::Empty;
                }
            });
        }
        tree.walk_mut(&mut |node| {
            if let Node::Group(GroupKind::Capture(id, name @ None), _) = node
                && seen.named.contains(id)
            {
                *name = Some(Name::new("n", NameStyle::Angled));
            }
        });
        tree
    }

    /// Whether this pointer may be to a group that has not closed.
    fn points_anywhere(&mut self) -> bool {
        self.swarm.scope.dialect.axes().points_forwards() && self.c.chance(1, 4)
    }

    /// A small tree that points at nothing.
    fn of_any_kind(&mut self) -> Node {
        let body = if self.c.chance(1, 2) { self.class() } else { self.word(2) };
        if self.c.chance(1, 3) { self.repeated(body) } else { body }
    }

    fn aim(&mut self, node: &mut Node, seen: &mut Seen) {
        let runs = matches!(node, Node::Call(_) | Node::Conditional(Condition::InCall(_), _));
        if let Some(pointer) = node.pointer_mut() {
            if pointer.group == UNAIMED {
                let is_free = seen.closed.is_empty() || self.points_anywhere();
                pointer.group = match () {
                    () if runs && self.c.chance(1, 4) => GroupId::WHOLE,
                    () if is_free => self.c.pick(&seen.all),
                    () => self.c.pick(&seen.closed),
                };
            }
            seen.recurs |= runs && !seen.closed.contains(&pointer.group);
            seen.named.extend((pointer.by == By::Name).then_some(pointer.group));
        }
        node.children_mut().iter_mut().for_each(|child| self.aim(child, seen));
        if let Node::Group(GroupKind::Capture(id, _), _) = node {
            seen.closed.push(*id);
        }
    }
}

/// The first pointer that is still to be aimed, or the first group to close if that comes earlier.
fn first_of_pointer_and_group_end(node: &Node) -> Option<&Node> {
    if node.pointer().is_some_and(|it| it.group == UNAIMED) {
        return Some(node);
    }
    let inside = node.children().iter().find_map(first_of_pointer_and_group_end);
    inside.or(matches!(node, Node::Group(GroupKind::Capture(..), _)).then_some(node))
}
