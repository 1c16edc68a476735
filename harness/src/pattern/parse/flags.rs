//! Flags: beside the pattern, at its start, and inside it.

use super::Flaw;
use super::{Parser, Result, Scope};
use crate::pattern::syntax::{Effect, Form, Names};
use crate::pattern::tree::{Flag, FlagChange};

impl Parser<'_> {
    pub(super) fn starting_flags(&mut self, outer: &[Effect]) -> Result<FlagChange> {
        let mut change = FlagChange::default();
        if self.has(Form::AlwaysMultiLine) {
            change.on.push(Flag::MultiLine);
        }
        self.take_effect(outer, true, &mut change)?;
        while let Some((text, effects)) = self.syntax.settings.read(self.rest()) {
            self.at += text.len();
            self.take_effect(effects, true, &mut change)?;
            // A limit, as in `(*LIMIT_MATCH=10)`.
            if !text.ends_with(')') {
                self.until(')')?;
            }
        }
        Ok(change)
    }

    /// After `(?`, up to the `:` or `)`.
    pub(super) fn flags(&mut self) -> Result<FlagChange> {
        let (mut change, mut on, mut seen) = (FlagChange::default(), true, Vec::<&str>::new());
        let resets = self.eat_form(Form::ResetFlags, "^");
        if resets {
            self.scope = Scope::default();
            change.off = vec![Flag::IgnoreCase, Flag::MultiLine, Flag::DotAll, Flag::Verbose];
        }
        let loose = self.has(Form::LooseFlags);
        while !self.rest().starts_with([':', ')']) {
            if on && !resets && self.eat("-") {
                on = false;
                continue;
            }
            let Some((letters, effects)) = self.syntax.flags.read(self.rest()) else {
                return match self.peek() {
                    Some(_) => {
                        self.invalid(Flaw::UnknownGroup, "unrecognized flag or kind of group")
                    }
                    None => self.invalid(Flaw::UnclosedGroup, "unclosed group"),
                };
            };
            if seen.contains(&letters) && !loose {
                return self.invalid(Flaw::BadFlags, "duplicate flag");
            }
            // A third `x` does not undo the second.
            let is_weaker = seen
                .iter()
                .any(|earlier| earlier.len() > letters.len() && earlier.starts_with(letters));
            seen.push(letters);
            self.at += letters.len();
            if !(on && is_weaker) {
                self.take_effect(effects, on, &mut change)?;
            }
        }
        if seen.is_empty() && on && self.peek() == Some(')') && !self.has(Form::ResetFlags) {
            return self.invalid(Flaw::EmptyFlags, "a flag is missing");
        }
        // Only JavaScript takes `(?i-:`.
        let dangles = !on && change.off.is_empty();
        let is_strict = self.syntax.names != Names::Javascript || seen.is_empty();
        if !loose && dangles && is_strict {
            return self.invalid(Flaw::BadFlags, "a flag is missing");
        }
        Ok(change)
    }

    fn take_effect(&mut self, effects: &[Effect], on: bool, change: &mut FlagChange) -> Result<()> {
        for &effect in effects {
            match effect {
                Effect::Switch(flag) => {
                    if flag == Flag::Verbose {
                        (self.scope.verbose, self.scope.verbose_classes) = (on, false);
                    }
                    change.set(flag, on);
                }
                Effect::Mode(..) if !on => {
                    return self.invalid(Flaw::BadFlags, "this flag cannot be switched off");
                }
                Effect::Mode(name, on) => change.set(Flag::Mode(name), on),
                Effect::VerboseClasses => self.scope.verbose_classes = on,
                Effect::NoCapture => self.scope.no_capture = on,
                Effect::Anchored | Effect::Unsupported => {
                    return self.unsupported("a flag that is not modelled");
                }
            }
        }
        Ok(())
    }
}
