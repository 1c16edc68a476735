//! All that starts with `(`.

use super::Flaw;
use super::pointer::Target;
use super::{Kind, Parser, PatternError, Result};
use crate::pattern::construct::OPENERS;
use crate::pattern::syntax::{Form, Names};
use crate::pattern::tree::*;

const UNSUPPORTED: [(Form, &str, &str); 8] = [
    (Form::Callout, "{", "a callout or embedded code"),
    (Form::Callout, "?{", "a callout or embedded code"),
    (Form::Callout, "C", "a callout or embedded code"),
    (Form::Absent, "~", "the absent operator"),
    (Form::ExtendedClass, "[", "an extended class"),
    (Form::NamedLook, "*", "a look-around that is not atomic"),
    (Form::NamedLook, "<*", "a look-around that is not atomic"),
    (Form::Grapheme, "y{", "a boundary of text segments"),
];

impl<'a> Parser<'a> {
    /// After a `(`.
    pub(super) fn group(&mut self) -> Result<Node> {
        let open = self.item;
        self.skip_inner_spaces();
        if let Some(kind) = self.opener()? {
            return self.body(kind, open);
        }
        let names_verb = |c: char| c.is_ascii_alphabetic() || c == ':' || c == '{';
        if self.has(Form::Verb)
            && self.rest().strip_prefix('*').is_some_and(|r| r.starts_with(names_verb))
        {
            return self.verb();
        }
        if !self.eat_form(Form::Plain, "?") {
            let only_named = self.has(Form::NamesExclude) && self.known.has_names();
            let kind = match self.scope.no_capture || only_named {
                true => GroupKind::Plain(FlagChange::default()),
                false => self.capture(None)?,
            };
            return self.body(kind, open);
        }
        if let Some(found) =
            UNSUPPORTED.iter().find(|it| self.has(it.0) && self.rest().starts_with(it.1))
        {
            return self.unsupported(found.2);
        }
        if self.eat_form(Form::IfNumber, "(") {
            return self.conditional(open);
        }
        if let Some(node) = self.pointing_group()? {
            return Ok(node);
        }
        for (form, opener, end, style) in [
            (Form::NameWithP, "P<", '>', NameStyle::WithP),
            (Form::NameAngled, "<", '>', NameStyle::Angled),
            (Form::NameQuoted, "'", '\'', NameStyle::Quoted),
        ] {
            if self.eat_form(form, opener) {
                let text = self.until(end)?;
                let kind = self.capture(Some(Name::new(self.name(text)?, style)))?;
                return self.body(kind, open);
            }
        }
        self.flag_group(open)
    }

    /// The kind of group that the table of openers has here, if any.
    fn opener(&mut self) -> Result<Option<GroupKind>> {
        if !self.has(Form::Plain) {
            return Ok(None);
        }
        for row in OPENERS {
            let is_here = |(index, text): &(usize, &&str)| {
                self.rest().starts_with(**text)
                    && (*index == 0 || !text.starts_with('*') || self.has(Form::NamedLook))
            };
            let Some((_, text)) = row.spellings.iter().enumerate().find(is_here) else { continue };
            return match row.form {
                form if self.eat_form(form, text) => Ok(Some(row.kind.clone())),
                Form::Atomic => {
                    self.invalid(Flaw::UnknownGroup, "this syntax has no atomic groups")
                }
                Form::LookAhead | Form::LookBehind => {
                    self.invalid(Flaw::UnknownGroup, "look-around is not supported in this syntax")
                }
                _ => Ok(None),
            };
        }
        Ok(None)
    }

    /// At the `*` of `(*`.
    fn verb(&mut self) -> Result<Node> {
        if self.eat("*F)") || self.eat("*FAIL)") {
            return Ok(Node::Group(GroupKind::look(false, true), Box::new(Node::Empty)));
        }
        let inside = self.rest().split_once(')').map_or("", |(inside, _)| inside);
        let label = inside.split_once(':').map(|(_, label)| label);
        let text = format!("({})", &inside[..inside.len() - label.map_or(0, str::len)]);
        let is_it = |it: &&Token| it.row().spellings.contains(&&*text) && self.has(it.row().form);
        if let Some(&token) = Token::ALL.iter().find(is_it).filter(|_| label != Some("")) {
            self.at += inside.len() + 1;
            return Ok(Node::Token(token, label.map(|label| self.label(label))));
        }
        self.next();
        let name = self.take(32, |c| c.is_ascii_lowercase() || c == '_');
        self.unsupported(match name {
            "sr" | "asr" | "script_run" | "atomic_script_run" => "a script run",
            "scs" | "scan_substring" => "a scan of a substring",
            "" => "a verb",
            _ => "a look-around that is not atomic",
        })
    }

    fn label(&mut self, text: &'a str) -> Label {
        let next = 26 + self.labels.len() as u32;
        Label(match text.as_bytes() {
            &[letter @ b'a'..=b'z'] => u32::from(letter - b'a'),
            _ => *self.labels.entry(text).or_insert(next),
        })
    }

    fn flag_group(&mut self, open: usize) -> Result<Node> {
        let (outside, is_plain) = (self.scope, self.peek() == Some(':'));
        let change = self.flags()?;
        let node = if self.eat(":") {
            if !is_plain && !self.has(Form::GroupFlags) {
                return self.invalid(Flaw::UnknownGroup, "this syntax has no flags on groups");
            }
            self.body(GroupKind::Plain(change), open)?
        } else if self.eat_form(Form::WrappingFlags, ")") {
            let body = self.nested(Self::alternation)?;
            Node::Group(GroupKind::Plain(change), Box::new(body))
        } else if self.has(Form::Flags)
            || (self.has(Form::FirstFlags) && self.is_first(open, &change))
        {
            self.next();
            return Ok(Node::Flags(change));
        } else {
            return self.invalid(Flaw::BadFlags, "flags cannot be set here");
        };
        self.scope = outside;
        Ok(node)
    }

    /// Whether only flags come before `open`, and `change` switches no plain flag off.
    fn is_first(&self, open: usize, change: &FlagChange) -> bool {
        let is_flags = |part: &str| {
            let letters = part.trim_start().strip_prefix("(?");
            letters.is_some_and(|it| it.starts_with('#') || it.chars().all(char::is_alphabetic))
        };
        let before =
            if self.scope.verbose { self.text[..open].trim_end() } else { &self.text[..open] };
        change.off.iter().all(|flag| matches!(flag, Flag::Mode(_)))
            && (before.is_empty()
                || before.strip_suffix(')').is_some_and(|it| it.split(')').all(is_flags)))
    }

    fn capture(&mut self, mut name: Option<Name>) -> Result<GroupKind> {
        self.last_number += 1;
        self.numbers.push(self.last_number);
        let id = GroupId(self.numbers.len() as u32);
        if let Some(name) = &mut name {
            name.repeated = *self.names.entry(name.text.clone()).or_insert(id) != id;
            if name.repeated && !self.has(Form::RepeatedName) {
                return self.invalid(Flaw::RepeatedName, "duplicate capture group name");
            }
        }
        Ok(GroupKind::Capture(id, name))
    }

    /// The name that `text` spells, if the syntax takes it.
    pub(super) fn name(&self, text: &str) -> Result<String> {
        let names = self.syntax.names;
        let name = if names == Names::Javascript { self.unescaped(text)? } else { text.to_owned() };
        let is_part = |c: char| match names {
            Names::Ascii => c.is_ascii_alphanumeric() || c == '_',
            Names::Word => c.is_alphanumeric() || c == '_',
            Names::Rust => c.is_alphanumeric() || "_.[]".contains(c),
            Names::Java => c.is_ascii_alphanumeric(),
            Names::Javascript => {
                let identifiers = crate::unicode::find(&["binary"], "IDC");
                "$\u{200C}\u{200D}".contains(c)
                    || identifiers.is_some_and(|it| it.letters().contains(c.into()))
            }
        };
        let may_start = |c: char| names == Names::Ascii || c.is_alphabetic() || "_$".contains(c);
        if name.starts_with(may_start) && name.chars().all(is_part) {
            return Ok(name);
        }
        self.invalid(Flaw::BadName, "invalid capture group name")
    }

    /// After `(?#`.
    pub(super) fn comment(&mut self) -> Result<()> {
        let escapes = self.has(Form::EscapeInComment);
        loop {
            match self.next() {
                Some(')') => return Ok(()),
                Some('\\') if escapes => drop(self.next()),
                Some(_) => {}
                None => return self.invalid(Flaw::UnclosedComment, "unclosed comment"),
            }
        }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outside = self.scope;
        self.depth += 1;
        self.allow_depth(self.depth)?;
        let inside = read(self)?;
        (self.depth, self.scope) = (self.depth - 1, outside);
        Ok(inside)
    }

    fn close(&mut self, open: usize) -> Result<()> {
        if self.eat(")") {
            Ok(())
        } else {
            Err(self.error(Kind::Invalid(Flaw::UnclosedGroup), "unclosed group", open))
        }
    }

    fn body(&mut self, kind: GroupKind, open: usize) -> Result<Node> {
        let branches = self.nested(|this| this.branches(kind == GroupKind::BranchReset))?;
        self.close(open)?;
        Ok(Node::Group(kind, Box::new(Node::any_of(branches))))
    }

    /// After `(?(`.
    fn conditional(&mut self, open: usize) -> Result<Node> {
        let (condition, test, mut branches) = self.nested(|this| {
            let (condition, test) = this.condition()?;
            Ok((condition, test, this.branches(false)?))
        })?;
        self.close(open)?;
        self.item = open;
        let (yes, is_lenient) = (branches.remove(0), self.has(Form::IfPattern));
        if branches.len() > usize::from(condition != Condition::Define) && !is_lenient {
            return self.invalid(Flaw::BadConditional, "a conditional has too many branches");
        }
        if is_lenient
            && condition == Condition::Matches
            && yes == Node::Empty
            && branches.is_empty()
        {
            return self.unsupported("a pattern as a condition, with no branch");
        }
        let is_check = is_lenient && condition != Condition::Define;
        let no = match is_check && yes == Node::Empty && branches.is_empty() {
            true => Node::Bracket(Bracket::of_all(true)),
            false => Node::any_of(branches),
        };
        Ok(Node::Conditional(condition, Box::new([test, yes, no])))
    }

    fn condition(&mut self) -> Result<(Condition, Node)> {
        let start = self.at;
        if self.has(Form::IfLook) && self.rest().starts_with(['?', '*']) {
            return match self.group()? {
                test @ Node::Group(GroupKind::Look { atomic: true, .. }, _) => {
                    Ok((Condition::Matches, test))
                }
                _ => self.invalid(Flaw::BadConditional, "a condition must be a look-around"),
            };
        }
        if self.has(Form::Callout) && self.rest().starts_with(['?', '*']) {
            return self.unsupported("a callout or embedded code");
        }
        let text = self.until(')')?;
        let as_condition = |error: PatternError| error.with_flaw(Flaw::BadConditional);
        if let Some(condition) = self.group_condition(text).map_err(as_condition)? {
            return Ok((condition, Node::Empty));
        }
        let starts_pointer = |first: char| first.is_ascii_digit() || "<'+-".contains(first);
        if self.has(Form::IfPattern) && text.chars().next().is_none_or(starts_pointer) {
            return self.unsupported(
                "a condition that is empty, or starts as a group's name or number does",
            );
        }
        if !self.has(Form::IfPattern) {
            return self.invalid(Flaw::BadConditional, "this is not a condition");
        }
        self.at = start;
        Ok(match self.body(GroupKind::Plain(FlagChange::default()), start)? {
            Node::Group(_, only) if matches!(*only, Node::Group(..)) => (Condition::Matches, *only),
            test => (Condition::Matches, test),
        })
    }

    fn group_condition(&mut self, text: &str) -> Result<Option<Condition>> {
        let is_name = self.has(Form::IfBareName) && self.whole().names.iter().any(|it| it == text);
        if text == "DEFINE" && self.has(Form::IfDefine) {
            return Ok(Some(Condition::Define));
        }
        if text.starts_with("VERSION") && self.has(Form::IfInCall) && !is_name {
            return self.unsupported("a condition on the engine's version");
        }
        if let Some(called) =
            text.strip_prefix('R').filter(|_| self.has(Form::IfInCall) && !is_name)
        {
            let pointer = match called.strip_prefix('&') {
                Some(name) => Some(self.by_name(name, 0)?),
                None if called.is_empty() => Some(self.point(Target::Whole, By::Number, 0)),
                None => self.by_number(called, false, 0)?,
            };
            if let Some(pointer) = pointer {
                return Ok(Some(Condition::InCall(pointer)));
            }
        }
        let enclosed = |open, close| text.strip_prefix(open)?.strip_suffix(close);
        let inner = enclosed('<', '>').or(enclosed('\'', '\'')).filter(|_| self.has(Form::IfName));
        let is_level = |text: &str| {
            text.split_once(['+', '-']).is_some_and(|(group, level)| {
                group.parse::<u32>().is_ok() && level.parse::<u32>().is_ok()
            })
        };
        if self.has(Form::IfPattern) && is_level(text) {
            return self.unsupported("a reference to a level of recursion");
        }
        let takes_distance = self.has(Form::IfDistance);
        let pointer = match inner {
            Some(inner) if self.has(Form::ReferenceKNumber) => Some(self.by_any(inner, 0)?),
            Some(inner) => Some(self.by_name(inner, 0)?),
            None => match self.by_number(text, takes_distance, 0)? {
                None if self.has(Form::IfBareName) => Some(self.by_name(text, 0)?),
                pointer => pointer,
            },
        };
        Ok(pointer.map(Condition::Set))
    }
}
