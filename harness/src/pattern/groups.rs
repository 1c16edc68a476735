//! Groups that capture, and what points at them.
//!
//! A group has an identity, and gets its number only when it is printed or given a meaning. So no
//! edit of a tree can turn a reference to another group.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{GroupKind, Node};

/// A group's identity. In a pattern, groups have 1, 2, ... in the order that they open.
///
/// A tree that is being built may use any. Where several groups have the same, pointers are to the
/// first; a pointer to none is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GroupId(pub(crate) u32);

impl GroupId {
    /// The whole pattern, which can only be called.
    pub(crate) const WHOLE: GroupId = GroupId(0);
    /// For a new group to which nothing points.
    pub(crate) const FRESH: GroupId = GroupId(u32::MAX);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) style: NameStyle,
    /// Whether an earlier group has this name on purpose. If not, the later one is renamed.
    pub(crate) repeated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NameStyle {
    /// `(?P<name>`
    WithP,
    /// `(?<name>`
    Angled,
    /// `(?'name'`
    Quoted,
}

impl Name {
    pub(crate) fn new(text: impl Into<String>, style: NameStyle) -> Self {
        Self { text: text.into(), style, repeated: false }
    }
}

/// The group that a reference, a call or a condition is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pointer {
    pub(crate) group: GroupId,
    pub(crate) by: By,
    /// Picks among the ways that a syntax has to write it, counting round; 0 is the usual one.
    pub(crate) spelling: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum By {
    Number,
    /// `\g{-1}`
    Distance,
    /// This points at every group with the name, and by number if the group has none.
    Name,
}

impl Pointer {
    pub(crate) const fn to(group: GroupId) -> Self {
        Self { group, by: By::Number, spelling: 0 }
    }
}

/// What picks the branch of a conditional.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    /// `(?(1)`: the group has matched.
    Set(Pointer),
    /// `(?(?=a)`: the test matches. Some dialects take a test that is no look-around.
    Matches,
    /// `(?(R1)`: the innermost call is to this group; `(?(R)`, for the whole, is true in any call.
    InCall(Pointer),
    /// `(?(DEFINE)`: never.
    Define,
}

impl Node {
    pub(crate) fn pointer(&self) -> Option<Pointer> {
        match self {
            Node::Reference(pointer)
            | Node::Call(pointer)
            | Node::Conditional(Condition::Set(pointer) | Condition::InCall(pointer), _) => {
                Some(*pointer)
            }
            _ => None,
        }
    }

    pub(crate) fn pointer_mut(&mut self) -> Option<&mut Pointer> {
        match self {
            Node::Reference(pointer)
            | Node::Call(pointer)
            | Node::Conditional(Condition::Set(pointer) | Condition::InCall(pointer), _) => {
                Some(pointer)
            }
            _ => None,
        }
    }
}

/// The number and name of each group of a pattern's tree.
#[derive(Debug, Default)]
pub(crate) struct Groups<'a> {
    /// In the order of their identities.
    pub(crate) all: Vec<(u32, Option<&'a Name>)>,
    /// The numbers of each name. Few patterns point at a name, so it is made when one does.
    by_name: OnceCell<FxHashMap<String, Vec<u32>>>,
}

impl<'a> Groups<'a> {
    pub(crate) fn of(tree: &'a Node) -> Self {
        let mut groups = Groups::default();
        groups.add(tree, 0);
        groups
    }

    /// Numbers the groups of `node` after `last`, and returns the last number then used.
    fn add(&mut self, node: &'a Node, mut last: u32) -> u32 {
        match node {
            Node::Group(GroupKind::Capture(_, name), _) => {
                last += 1;
                self.all.push((last, name.as_ref()));
            }
            Node::Group(GroupKind::BranchReset, body) if matches!(**body, Node::Alt(_)) => {
                let ends = body.children().iter().map(|branch| self.add(branch, last));
                return ends.fold(last, u32::max);
            }
            _ => {}
        }
        node.children().iter().fold(last, |last, child| self.add(child, last))
    }

    pub(crate) fn number(&self, group: GroupId) -> u32 {
        group.0.checked_sub(1).map_or(0, |index| self.all[index as usize].0)
    }

    pub(crate) fn name(&self, group: GroupId) -> Option<&'a str> {
        Some(&self.all[group.0.checked_sub(1)? as usize].1?.text)
    }

    /// The numbers of the groups that `pointer` is about, each once, in the order that they open.
    pub(crate) fn numbers(&self, pointer: Pointer) -> Vec<u32> {
        let Some(wanted) = self.name(pointer.group).filter(|_| pointer.by == By::Name) else {
            return vec![self.number(pointer.group)];
        };
        self.namesakes(wanted).to_vec()
    }

    /// Whether groups of other numbers have this group's name.
    pub(crate) fn shares_name(&self, group: GroupId) -> bool {
        self.name(group).is_some_and(|name| self.namesakes(name).len() > 1)
    }

    fn namesakes(&self, name: &str) -> &[u32] {
        let by_name = self.by_name.get_or_init(|| {
            let (mut by_name, mut seen) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
            for &(number, name) in &self.all {
                if let Some(name) = name.filter(|name| seen.insert((&name.text, number))) {
                    by_name.entry(name.text.clone()).or_default().push(number);
                }
            }
            by_name
        });
        &by_name[name]
    }
}
