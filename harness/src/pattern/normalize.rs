//! Turns any tree into one that reads back from its own text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::print::control_escape;
use super::tree::*;

pub(super) fn normalize(tree: Node) -> Node {
    let mut tree = reshape(tree);
    if identify(&mut tree) {
        tree = reshape(tree);
    }
    Repairs::default().node(&mut tree);
    tree
}

/// Gives the groups the identities 1, 2, ... Returns whether it dropped a pointer to no group.
fn identify(tree: &mut Node) -> bool {
    let (mut new_ids, mut last, mut has_pointer) = (FxHashMap::default(), 0, false);
    tree.walk_mut(&mut |node| {
        has_pointer |= node.pointer().is_some();
        if let Node::Group(GroupKind::Capture(id, _), _) = node {
            last += 1;
            new_ids.entry(*id).or_insert(GroupId(last));
            *id = GroupId(last);
        }
    });
    let mut dropped = false;
    if has_pointer {
        tree.walk_mut(&mut |node| {
            let takes_whole =
                matches!(node, Node::Call(_) | Node::Conditional(Condition::InCall(_), _));
            let Some(pointer) = node.pointer_mut() else { return };
            if pointer.group == GroupId::WHOLE && takes_whole {
                return;
            }
            if let Some(&id) = new_ids.get(&pointer.group) {
                pointer.group = id;
                return;
            }
            dropped = true;
            *node = Node::Alt(node.children().iter().skip(1).cloned().collect());
        });
    }
    dropped
}

/// Gives the tree the shape that the parser would: flat lists, and groups where precedence asks.
fn reshape(node: Node) -> Node {
    match node {
        Node::Flags(change) if change.is_empty() => Node::Empty,
        Node::Group(kind, mut body) => {
            *body = reshape(*body);
            Node::Group(kind, body)
        }
        Node::Repeat(mut body, mut quantifier) => {
            if let Count::Between(min, max) = quantifier.count {
                quantifier.count = Count::Between(min.min(max), min.max(max));
            }
            quantifier.lazy &= !quantifier.possessive;
            *body = reshape(*body);
            let needs_group = match &*body {
                Node::Empty | Node::Flags(_) | Node::Concat(_) | Node::Alt(_) => true,
                Node::Comment => true,
                Node::Token(token, _) => token.is_zero_width(),
                // The `?` would be read as making the inner quantifier lazy.
                Node::Repeat(_, inner) => !inner.lazy && quantifier.count == Count::Question,
                _ => false,
            };
            Node::Repeat(if needs_group { Box::new(body.grouped()) } else { body }, quantifier)
        }
        Node::Concat(parts) => {
            let mut flat = Vec::with_capacity(parts.len());
            for part in parts {
                match reshape(part) {
                    Node::Empty => {}
                    Node::Concat(inner) => flat.extend(inner),
                    part => flat.push(part),
                }
            }
            if flat.len() > 1 {
                for part in flat.iter_mut().filter(|part| matches!(part, Node::Alt(_))) {
                    *part = std::mem::replace(part, Node::Empty).grouped();
                }
            }
            Node::each_of(flat)
        }
        Node::Alt(branches) => {
            let mut flat = Vec::with_capacity(branches.len());
            for branch in branches {
                match reshape(branch) {
                    Node::Alt(inner) => flat.extend(inner),
                    branch => flat.push(branch),
                }
            }
            Node::any_of(flat)
        }
        Node::Conditional(condition, parts) => {
            // A bare `|` would end the branch, and flags would leak into the next one.
            let [test, yes, no] = (*parts).map(|part| match reshape(part) {
                part @ Node::Alt(_) => part.grouped(),
                part if sets_flags(&part) => part.grouped(),
                part => part,
            });
            let test = if condition == Condition::Matches { test } else { Node::Empty };
            let no = if condition == Condition::Define { Node::Empty } else { no };
            Node::Conditional(condition, Box::new([test, yes, no]))
        }
        leaf => leaf,
    }
}

fn sets_flags(branch: &Node) -> bool {
    match branch {
        Node::Concat(parts) => parts.iter().any(sets_flags),
        only => matches!(only, Node::Flags(_)),
    }
}

/// Mends names, flags and spellings, in the order that they are written.
#[derive(Default)]
struct Repairs {
    verbose: bool,
    names: FxHashSet<String>,
}

impl Repairs {
    fn node(&mut self, node: &mut Node) {
        match node {
            Node::Literal(literal) => self.literal(literal, "]}{"),
            Node::Property(property) => self.property(property),
            Node::Bracket(bracket) => self.set(&mut bracket.set, true),
            Node::Flags(change) => self.flags(change),
            Node::Group(kind, body) => {
                let outside = self.verbose;
                match kind {
                    GroupKind::Capture(_, Some(name)) => self.name(name),
                    GroupKind::Plain(change) => self.flags(change),
                    _ => {}
                }
                self.node(body);
                self.verbose = outside;
            }
            _ => node.children_mut().iter_mut().for_each(|child| self.node(child)),
        }
    }

    fn flags(&mut self, change: &mut FlagChange) {
        let mut seen = Vec::new();
        for side in [&mut change.on, &mut change.off] {
            side.retain(|&flag| {
                let is_new = !seen.contains(&flag);
                seen.push(flag);
                is_new
            });
        }
        self.verbose = change.leaves_on(Flag::Verbose, self.verbose);
    }

    fn name(&mut self, name: &mut Name) {
        name.repeated &= self.names.contains(&name.text);
        if name.repeated {
            return;
        }
        let name = &mut name.text;
        let mut number = self.names.len();
        while !is_group_name(name) || self.names.contains(name) {
            *name = format!("n{number}");
            number += 1;
        }
        self.names.insert(name.clone());
    }

    /// `bare` has the special letters that need no backslash in this place.
    fn literal(&self, literal: &mut Literal, bare: &str) {
        let letter = literal.letter;
        let fits = match literal.spelling {
            Spelling::Escaped => " !\"%',/:;=@_`".contains(letter),
            Spelling::Hex2 => letter <= '\u{FF}',
            Spelling::Hex4 => letter <= '\u{FFFF}',
            Spelling::Hex8 | Spelling::HexBraces => true,
            Spelling::Plain => false,
            Spelling::Octal => letter <= '\u{FF}',
            Spelling::Control => ('\x01'..='\x1A').contains(&letter),
            Spelling::OctalBraces | Spelling::Mnemonic => true,
            Spelling::Quoted => is_visible(letter),
            Spelling::Bare => bare.contains(letter),
        };
        literal.spelling = match literal.spelling {
            spelling if fits => spelling,
            Spelling::Hex2 | Spelling::Hex4 => Spelling::HexBraces,
            _ if letter == ' ' && self.verbose => Spelling::Escaped,
            _ if is_visible(letter) || control_escape(letter).is_some() => Spelling::Plain,
            _ if letter.is_ascii() => Spelling::Hex2,
            _ => Spelling::HexBraces,
        };
    }

    fn property(&self, property: &mut Property) {
        if self.verbose {
            property.query.retain(|letter| !letter.is_whitespace());
        }
        property.braces |= !matches!(property.query.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z']);
    }

    /// `closes` says whether the class ends with `set`.
    fn set(&self, set: &mut ClassSet, closes: bool) {
        let (items, opens) = match set {
            ClassSet::Union(items) => (items, true),
            ClassSet::Operation(left, _, items) => {
                self.set(left, false);
                (items, false)
            }
        };
        if items.is_empty() {
            // A typed operation may have an empty side, and must keep its meaning.
            items.push(match opens && closes {
                true => ClassItem::Literal(Literal::plain('a')),
                false => ClassItem::Bracket(Bracket::of_all(true)),
            });
        }
        let last = items.len() - 1;
        for (index, item) in items.iter_mut().enumerate() {
            let bare = match index {
                0 if opens && (closes || last > 0) => "]-",
                0 => "",
                _ if index == last && closes => "-^&~",
                // Two of a kind in a row would be an operator.
                _ if index + 1 < last || (index < last && !closes) => ["^&", "^~"][index % 2],
                _ => "^",
            };
            self.item(item, bare);
        }
    }

    fn item(&self, item: &mut ClassItem, bare: &str) {
        match item {
            ClassItem::Literal(literal) => self.literal(literal, bare),
            ClassItem::Range(low, high) => {
                if low.letter > high.letter {
                    std::mem::swap(low, high);
                }
                self.literal(low, "");
                self.literal(high, "");
            }
            ClassItem::Property(property) => self.property(property),
            ClassItem::Bracket(bracket) => {
                self.set(&mut bracket.set, true);
                // `[[:word:]]` would be read as a POSIX class, not as a class in a class.
                let colon = Literal::plain(':');
                if let ClassSet::Union(items) = &mut bracket.set
                    && let [ClassItem::Literal(first), _, .., ClassItem::Literal(last)] =
                        &mut items[..]
                    && (*first, *last) == (colon, colon)
                {
                    first.spelling = Spelling::Hex2;
                }
            }
            ClassItem::Strings(strings) => {
                if strings.is_empty() {
                    strings.push(Vec::new());
                }
                strings.iter_mut().flatten().for_each(|literal| self.literal(literal, ""));
            }
            ClassItem::Posix { .. } | ClassItem::Perl(_) => {}
        }
    }
}

fn is_group_name(name: &str) -> bool {
    name.starts_with(|first: char| first == '_' || first.is_alphabetic())
        && name.chars().all(|letter| letter.is_alphanumeric() || "_.[]".contains(letter))
}
