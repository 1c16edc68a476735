//! Definitions: a construct means this pattern. The table `[meaning.definitions]` of a dialect file.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::construct::{Construct, reference_class, reference_pattern};
use crate::layered::{ABSENT, Layered};
use crate::pattern::flags::Flags;
use crate::pattern::tree::{Flag, FlagChange, GroupKind, Node};

/// What is defined: a construct, perhaps only where some flags are on or off, as in `(?m)^`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Defined {
    construct: Construct,
    flags: FlagChange,
}

impl Defined {
    fn read(key: &str) -> Result<Defined, String> {
        let end = key.find(')').filter(|_| key.starts_with("(?")).map_or(0, |at| at + 1);
        let mut flags = match reference_pattern(&key[..end])? {
            Node::Flags(change) => change,
            Node::Empty => FlagChange::default(),
            _ => return Err(format!("`{key}` is not one construct, with or without flags")),
        };
        for side in [&mut flags.on, &mut flags.off] {
            side.sort_by_key(|flag| flag.feature());
        }
        match Construct::read(&key[end..])? {
            Construct::Literals(_) | Construct::Property(_, None) => {
                Err(format!("`{key}` cannot be defined: it is no assertion, dot or named class"))
            }
            construct if construct.is_class() && is_negated(&key[end..]) => {
                Err(format!("define `{construct}` in place of `{key}`: its negation follows"))
            }
            construct => Ok(Defined { construct, flags }),
        }
    }

    fn holds_under(&self, flags: &Flags) -> bool {
        let is_on = |flag: &Flag| flags.has(*flag);
        self.flags.on.iter().all(is_on) && !self.flags.off.iter().any(is_on)
    }
}

fn is_negated(class: &str) -> bool {
    class.contains(['^', '!']) || class[1..].starts_with(|c: char| c.is_ascii_uppercase())
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Definitions(Vec<(Defined, Arc<Node>)>);

impl Definitions {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Of several that apply, the one that names the most flags. A class's is a bracket.
    pub(super) fn of(&self, construct: &Construct, flags: &Flags) -> Option<Arc<Node>> {
        let all = self.0.iter().filter(|(it, _)| it.construct == *construct);
        all.filter(|(it, _)| it.holds_under(flags))
            .max_by_key(|(it, _)| it.flags.on.len() + it.flags.off.len())
            .map(|(_, pattern)| pattern.clone())
    }
}

/// `None` removes the base's definition.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "BTreeMap<String, String>")]
pub(crate) struct DefinitionsEdit(Vec<(Defined, Option<Arc<Node>>)>);

impl TryFrom<BTreeMap<String, String>> for DefinitionsEdit {
    type Error = String;

    fn try_from(table: BTreeMap<String, String>) -> Result<Self, String> {
        let entry = |(key, text): (String, String)| {
            let defined = Defined::read(&key)?;
            let pattern = match defined.construct.is_class() {
                _ if text == ABSENT => return Ok((defined, None)),
                true => reference_class(&text).map(Node::Bracket),
                false => reference_pattern(&text).and_then(without_groups),
            };
            let pattern = pattern.map_err(|why| format!("the definition of `{key}`: {why}"))?;
            Ok((defined, Some(Arc::new(pattern))))
        };
        table.into_iter().map(entry).collect::<Result<_, _>>().map(DefinitionsEdit)
    }
}

/// A group would shift the numbers of the pattern's own.
fn without_groups(pattern: Node) -> Result<Node, String> {
    let is_or_needs_group = |node: &Node| {
        matches!(node, Node::Group(GroupKind::Capture(..), _) | Node::Conditional(..))
            || node.pointer().is_some()
    };
    match pattern.any(is_or_needs_group) {
        true => Err("it may not capture, refer back, call or have a conditional".to_owned()),
        false => Ok(pattern),
    }
}

impl Layered for Definitions {
    type Edit = DefinitionsEdit;

    fn apply(&mut self, edit: &DefinitionsEdit) {
        for (defined, pattern) in &edit.0 {
            self.0.retain(|(old, _)| old != defined);
            self.0.extend(pattern.iter().map(|pattern| (defined.clone(), pattern.clone())));
        }
    }
}
