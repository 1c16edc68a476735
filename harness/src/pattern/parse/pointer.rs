//! References and calls, and finding the group that each points at.

use super::Flaw;
use rustc_hash::FxHashMap;

use super::{Kind, Parser, Result};
use crate::pattern::syntax::{DigitEscapes, Form};
use crate::pattern::tree::*;

/// A group as the text gives it.
pub(super) enum Target {
    Whole,
    Number(u32),
    Name(String),
}

impl Parser<'_> {
    pub(super) fn point(&mut self, target: Target, by: By, spelling: u8) -> Pointer {
        self.targets.push((target, self.item));
        Pointer { group: GroupId(self.targets.len() as u32 - 1), by, spelling }
    }

    pub(super) fn by_name(&mut self, text: &str, spelling: u8) -> Result<Pointer> {
        let name = self.name(text)?;
        Ok(self.point(Target::Name(name), By::Name, spelling))
    }

    /// `None` if `text` is no number.
    pub(super) fn by_number(
        &mut self,
        text: &str,
        signed: bool,
        spelling: u8,
    ) -> Result<Option<Pointer>> {
        let digits = text.strip_prefix(['+', '-']).filter(|_| signed).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(None);
        }
        let number = digits.parse().unwrap_or(u32::MAX);
        let (number, by) = match text.as_bytes()[0] {
            b'+' => (self.last_number.checked_add(number), By::Distance),
            b'-' => ((self.last_number + 1).checked_sub(number), By::Distance),
            _ if number == 0 && digits.len() > 1 => return self.unsupported("a 0 with more zeros"),
            _ if number == 0 => return Ok(Some(self.point(Target::Whole, By::Number, spelling))),
            _ => (Some(number), By::Number),
        };
        match number {
            _ if digits.bytes().all(|digit| digit == b'0') => self.unsupported("a distance of 0"),
            Some(number @ 1..) => Ok(Some(self.point(Target::Number(number), by, spelling))),
            _ => self.invalid(Flaw::MissingGroup, "there is no such group"),
        }
    }

    /// By number, distance or name.
    pub(super) fn by_any(&mut self, text: &str, spelling: u8) -> Result<Pointer> {
        if self.has(Form::CallG) && text.chars().skip(1).any(|letter| matches!(letter, '+' | '-')) {
            return self.unsupported("a reference to a level of recursion");
        }
        match self.by_number(text, true, spelling)? {
            Some(pointer) => Ok(pointer),
            None => self.by_name(text, spelling),
        }
    }

    /// After `(?`: a call or a reference that is written as a group.
    pub(super) fn pointing_group(&mut self) -> Result<Option<Node>> {
        let digits = self.rest().strip_prefix(['+', '-']).unwrap_or(self.rest());
        let is_number = digits.starts_with(|first: char| first.is_ascii_digit());
        Ok(Some(if self.eat_form(Form::ReferenceWithP, "P=") {
            let text = self.until(')')?;
            Node::Reference(self.by_name(text, 3)?)
        } else if self.eat_form(Form::CallWithP, "P>") || self.eat_form(Form::Call, "&") {
            let text = self.until(')')?;
            Node::Call(self.by_name(text, 0)?)
        } else if self.syntax.flags.read("R").is_none() && self.eat_form(Form::Call, "R)") {
            Node::Call(self.point(Target::Whole, By::Number, 0))
        } else if is_number && self.has(Form::Call) {
            let text = self.until(')')?;
            Node::Call(self.by_any(text, 0)?)
        } else {
            return Ok(None);
        }))
    }

    /// After `\k`.
    pub(super) fn k_escape(&mut self) -> Result<Option<Node>> {
        // Without a named group, JavaScript on the web reads `\k` as `k`.
        if self.syntax.digit_escapes == DigitEscapes::Web && !self.whole().has_names() {
            return Ok(None);
        }
        let ways = [
            (Form::ReferenceAngled, "<", '>'),
            (Form::ReferenceQuoted, "'", '\''),
            (Form::ReferenceBraced, "{", '}'),
        ];
        for (spelling, (form, open, close)) in (0..).zip(ways) {
            if self.eat_form(form, open) {
                let text = self.until(close)?;
                return Ok(Some(Node::Reference(match self.has(Form::ReferenceKNumber) {
                    true => self.by_any(text, spelling)?,
                    false => self.by_name(self.unpadded(text, close), spelling)?,
                })));
            }
        }
        match self.has(Form::ReferenceAngled) && !self.has(Form::NamesExclude) {
            true => self.invalid(Flaw::BadName, r"\k needs a group's name"),
            false => Ok(None),
        }
    }

    /// After `\g`.
    pub(super) fn g_escape(&mut self) -> Result<Option<Node>> {
        for (open, close) in [("<", '>'), ("'", '\'')] {
            if self.eat_form(Form::CallG, open) {
                let text = self.until(close)?;
                return Ok(Some(Node::Call(self.by_any(text, 1)?)));
            }
        }
        let text = if self.eat_form(Form::ReferenceGAngled, "<") {
            if self.rest().starts_with(['+', '-']) {
                return self.unsupported(r"a distance in \g<>");
            }
            self.until('>')?
        } else if self.eat_form(Form::ReferenceG, "{") {
            let text = self.until('}')?;
            self.unpadded(text, '}')
        } else if self.has(Form::ReferenceG) {
            let start = self.at;
            self.take(1, |sign| matches!(sign, '+' | '-'));
            self.digits(usize::MAX, 10);
            &self.text[start..self.at]
        } else {
            return Ok(None);
        };
        Ok(Some(Node::Reference(self.by_any(text, 1)?)))
    }

    /// The releases that take spaces in a count take them in all braces.
    pub(super) fn unpadded<'t>(&self, text: &'t str, close: char) -> &'t str {
        if close == '}' && self.has(Form::SpacedCount) {
            text.trim_matches([' ', '\t'])
        } else {
            text
        }
    }

    /// Gives each pointer the identity of its group.
    pub(super) fn resolve(&self, tree: &mut Node) -> Result<()> {
        let mut outcome = Ok(());
        if !self.targets.is_empty() {
            // A number that several groups have stands for the first.
            let groups = self.numbers.iter().enumerate().rev();
            let ids = groups.map(|(index, &number)| (number, GroupId(index as u32 + 1))).collect();
            tree.walk_mut(&mut |node| {
                let takes_whole =
                    matches!(node, Node::Call(_) | Node::Conditional(Condition::InCall(_), _));
                let is_condition = matches!(node, Node::Conditional(..));
                let flaw = if is_condition { Flaw::MissingCondition } else { Flaw::MissingGroup };
                let Some(pointer) = node.pointer_mut().filter(|_| outcome.is_ok()) else { return };
                outcome = self
                    .group_of(*pointer, (takes_whole, flaw), &ids)
                    .map(|group| pointer.group = group);
            });
        }
        outcome
    }

    fn group_of(
        &self,
        pointer: Pointer,
        (takes_whole, flaw): (bool, Flaw),
        ids: &FxHashMap<u32, GroupId>,
    ) -> Result<GroupId> {
        let (target, at) = &self.targets[pointer.group.0 as usize];
        let group = match target {
            Target::Whole => takes_whole.then_some(GroupId::WHOLE),
            Target::Number(_) if self.has(Form::NamesExclude) && !self.names.is_empty() => {
                let cause = "groups cannot be given by number where one has a name";
                // Onigmo checks that only for some spellings of a condition.
                let kind = if flaw == Flaw::MissingGroup {
                    Kind::Invalid(flaw)
                } else {
                    Kind::Unsupported
                };
                return Err(self.error(kind, cause, *at));
            }
            Target::Number(number) => ids.get(number).copied(),
            Target::Name(name) => self.names.get(name).copied(),
        };
        // Java compiles such a number, and it never matches.
        let is_taken = self.syntax.digit_escapes == DigitEscapes::Java && pointer.by == By::Number;
        let kind = if is_taken { Kind::Unsupported } else { Kind::Invalid(flaw) };
        group.ok_or_else(|| self.error(kind, "there is no such group", *at))
    }
}
