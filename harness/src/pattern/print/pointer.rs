//! Writing groups' names, and the references, calls and conditions that point at groups.

use super::{Printer, Result};
use crate::pattern::syntax::{DigitEscapes, Form, Names};
use crate::pattern::tree::*;

/// A form, and what goes before and after the name or number.
type Way = (Form, &'static str, &'static str);

impl Printer<'_> {
    /// Groups go unnamed where a name would be refused, or would stop others from capturing.
    pub(super) fn choose_names(&mut self) -> Result {
        let names = || self.groups.all.iter().map(|(_, name)| *name);
        let is_portable = |name: &Name| {
            name.text.len() <= 32
                && name.text.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.text.chars().all(|letter| letter.is_ascii_alphanumeric())
        };
        let writes_names = self.syntax.has_any(&[Form::NameWithP, Form::NameAngled])
            && (self.syntax.names == Names::Rust || names().flatten().all(is_portable))
            && !(self.has(Form::NamesExclude) && names().any(|name| name.is_none()));
        if names().flatten().any(|name| name.repeated)
            && !(writes_names && self.has(Form::RepeatedName))
        {
            return Err("two groups with one name");
        }
        self.writes_names = writes_names;
        Ok(())
    }

    pub(super) fn open_capture(&mut self, name: Option<&Name>) {
        self.last_number += 1;
        let Some(Name { text, style, .. }) = name.filter(|_| self.writes_names) else {
            return self.push("(");
        };
        match style {
            NameStyle::Quoted if self.has(Form::NameQuoted) => {
                self.write(format_args!("(?'{text}'"))
            }
            NameStyle::WithP if self.has(Form::NameWithP) => {
                self.write(format_args!("(?P<{text}>"))
            }
            _ if self.has(Form::NameAngled) => self.write(format_args!("(?<{text}>")),
            _ => self.write(format_args!("(?P<{text}>")),
        }
    }

    /// Writes `pointer` in the first of its own kind, by name, by distance and by number that the
    /// syntax has a way for. Returns whether it has any.
    fn point(&mut self, pointer: Pointer, [named, distant, numbered]: [&[Way]; 3]) -> bool {
        let number = self.groups.number(pointer.group);
        let name = self.groups.name(pointer.group).filter(|_| self.writes_names);
        let is_shared = self.groups.shares_name(pointer.group);
        let by_name = name.map(|name| (name.to_owned(), named));
        let distance = match number.checked_sub(self.last_number + 1) {
            Some(ahead) => format!("+{}", ahead + 1),
            None => format!("-{}", self.last_number + 1 - number),
        };
        let choices = match pointer.by {
            By::Name if is_shared => [by_name, None],
            _ if name.is_some() && self.has(Form::NamesExclude) => {
                [by_name.filter(|_| !is_shared), None]
            }
            By::Name => [by_name, Some((number.to_string(), numbered))],
            By::Distance if number > 0 => {
                [Some((distance, distant)), Some((number.to_string(), numbered))]
            }
            _ => [Some((number.to_string(), numbered)), None],
        };
        for (text, ways) in choices.into_iter().flatten() {
            let ways: Vec<_> = ways.iter().filter(|way| self.has(way.0)).collect();
            if let Some((_, before, after)) =
                ways.get(usize::from(pointer.spelling) % ways.len().max(1))
            {
                self.write(format_args!("{before}{text}{after}"));
                self.open_number = if after.is_empty() { self.text.len() } else { 0 };
                return true;
            }
        }
        false
    }

    pub(super) fn reference(&mut self, pointer: Pointer) -> Result {
        use Form::*;
        let named = [
            (ReferenceAngled, r"\k<", ">"),
            (ReferenceQuoted, r"\k'", "'"),
            (ReferenceBraced, r"\k{", "}"),
            (ReferenceWithP, "(?P=", ")"),
            (ReferenceG, r"\g{", "}"),
            (ReferenceGAngled, r"\g<", ">"),
        ];
        let number = self.groups.number(pointer.group);
        // Few engines count forwards in a reference.
        let distant =
            [(ReferenceG, r"\g{", "}"), (ReferenceG, r"\g", ""), (ReferenceKNumber, r"\k<", ">")];
        let distant = if number <= self.last_number { &distant[..] } else { &[] };
        let has_digits = match self.syntax.digit_escapes {
            DigitEscapes::Absent | DigitEscapes::Octal => false,
            DigitEscapes::Posix => number < 10,
            DigitEscapes::Perl | DigitEscapes::PerlBytes | DigitEscapes::Java => {
                number < 10 || number <= self.last_number
            }
            DigitEscapes::Python => number < 100,
            DigitEscapes::Decimal | DigitEscapes::Javascript | DigitEscapes::Web => true,
        };
        let numbered = [
            (Plain, "\\", ""),
            (ReferenceG, r"\g{", "}"),
            (ReferenceG, r"\g", ""),
            (ReferenceKNumber, r"\k<", ">"),
            (ReferenceGAngled, r"\g<", ">"),
        ];
        let numbered = &numbered[usize::from(!has_digits)..];
        if self.point(pointer, [&named, distant, numbered]) {
            Ok(())
        } else {
            Err("this back-reference")
        }
    }

    pub(super) fn call(&mut self, pointer: Pointer) -> Result {
        use Form::{Call, CallG, CallWithP};
        // Where `R` is a flag, `(?R)` sets it.
        let has_r = self.has(Call) && self.syntax.flags.read("R").is_none();
        if pointer.group == GroupId::WHOLE && pointer.spelling == 0 && has_r {
            self.push("(?R)");
            return Ok(());
        }
        let named = [
            (Call, "(?&", ")"),
            (CallG, r"\g<", ">"),
            (CallWithP, "(?P>", ")"),
            (CallG, r"\g'", "'"),
        ];
        let numbered = [(Call, "(?", ")"), (CallG, r"\g<", ">"), (CallG, r"\g'", "'")];
        if self.point(pointer, [&named, &numbered, &numbered]) { Ok(()) } else { Err("this call") }
    }

    pub(super) fn conditional(&mut self, condition: Condition, parts: &[Node; 3]) -> Result {
        use Form::*;
        let [test, yes, no] = parts;
        let outside = (self.wanted.clone(), self.written.clone());
        self.push("(?");
        let is_written = match (condition, test) {
            (Condition::Set(pointer), _) => {
                let named = [(IfName, "(<", ">)"), (IfBareName, "(", ")"), (IfName, "('", "')")];
                self.point(pointer, [&named, &[(IfDistance, "(", ")")], &[(IfNumber, "(", ")")]])
            }
            (Condition::InCall(Pointer { group: GroupId::WHOLE, .. }), _) => {
                self.push_form(IfInCall, "(R)", "").is_ok()
            }
            (Condition::InCall(pointer), _) => {
                self.point(pointer, [&[(IfInCall, "(R&", ")")], &[], &[(IfInCall, "(R", ")")]])
            }
            (Condition::Define, _) => self.push_form(IfDefine, "(DEFINE)", "").is_ok(),
            (Condition::Matches, Node::Group(GroupKind::Look { .. }, _)) if self.has(IfLook) => {
                self.node(test)?;
                true
            }
            (Condition::Matches, _) => {
                // Inside a group, the test cannot be taken for a number or a name.
                self.push("(");
                if matches!(test, Node::Group(..)) {
                    self.node(test)?
                } else {
                    self.grouped(test)?
                }
                self.push(")");
                self.has(IfPattern)
            }
        };
        if !is_written {
            return Err("this condition");
        }
        self.branches(yes, false)?;
        let reads_as_check = *yes == Node::Empty && self.has(IfPattern);
        if condition != Condition::Define && (*no != Node::Empty || reads_as_check) {
            self.push("|");
            self.branches(no, false)?;
        }
        self.push(")");
        (self.wanted, self.written) = outside;
        Ok(())
    }
}
