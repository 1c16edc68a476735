//! Bringing the engine's flags up to the tree's, by whatever means the syntax has.

use super::{Printer, Result};
use crate::pattern::syntax::{Effect, Form, Syntax};
use crate::pattern::tree::{Flag, FlagChange, Node};

impl Printer<'_> {
    /// Moves the tree's first flags beside the pattern, where it could not hold them as they are.
    pub(super) fn flags_apart(&mut self, tree: &Node) -> String {
        use Flag::{DotAll, IgnoreCase, MultiLine};
        if !self.syntax.flags_apart {
            return String::new();
        }
        let mut leading = tree;
        while let Node::Concat(parts) | Node::Alt(parts) = leading {
            leading = &parts[0];
        }
        let mut letters = String::new();
        for flag in [IgnoreCase, MultiLine, DotAll] {
            let Some(letter) = self.syntax.flags.letter(flag) else { continue };
            if let (Node::Flags(change), false) = (leading, self.has(Form::Flags)) {
                self.written.set(flag, change.leaves_on(flag, self.written.has(flag)));
            }
            letters += if self.written.has(flag) { letter } else { "" };
        }
        letters
    }

    /// `(?i)`, where there is such a thing.
    pub(super) fn set_flags(&mut self, change: &FlagChange) -> Result {
        self.wanted.apply(change);
        if self.has(Form::Flags) {
            let letters = self.letters(change)?;
            if !letters.is_empty() {
                self.write(format_args!("(?{letters})"));
            }
        }
        Ok(())
    }

    /// Opens a group with the flags that the engine still lacks. Returns whether there were any.
    pub(super) fn catch_up(&mut self) -> Result<bool> {
        let letters = self.letters(&self.written.change_to(&self.wanted))?;
        if self.written.modes() != self.wanted.modes() {
            return Err("these flags together");
        }
        if letters.is_empty() {
            return Ok(false);
        }
        self.push_form(Form::GroupFlags, &format!("(?{letters}:"), "flags inside the pattern")?;
        Ok(true)
    }

    /// Opens a group that does not capture, where there are such groups.
    pub(super) fn open(&mut self, change: &FlagChange) -> Result {
        if !self.has(Form::Plain) {
            self.push("(");
            return Ok(());
        }
        let letters =
            if self.has(Form::GroupFlags) { self.letters(change)? } else { String::new() };
        self.write(format_args!("(?{letters}:"));
        Ok(())
    }

    /// The `i-s` for as much of `change` as the syntax has letters for, taken as written. The
    /// printer itself resolves the greed, the lines and the spaces of the others.
    fn letters(&mut self, change: &FlagChange) -> Result<String> {
        let (mut sides, mut has_exclusive) = ([String::new(), String::new()], false);
        let (on, off) =
            (change.on.iter().map(|&f| (f, true)), change.off.iter().map(|&f| (f, false)));
        for (flag, on) in on.chain(off) {
            let side = &mut sides[usize::from(!on)];
            match (self.syntax.flags.letter(flag), flag) {
                (Some(letter), _) => *side += letter,
                (None, Flag::Mode(name)) if std::ptr::eq(self.syntax, Syntax::extended()) => {
                    *side += &format!("{{{name}}}");
                }
                (None, Flag::Mode(name)) => {
                    let mut flags = self.syntax.flags.iter();
                    let found =
                        flags.find(|(_, effects)| effects.first() == Some(&Effect::Mode(name, on)));
                    let (letter, effects) = found.filter(|_| !has_exclusive).ok_or("this flag")?;
                    for effect in effects {
                        if let Effect::Mode(name, on) = *effect {
                            self.written.set(Flag::Mode(name), on);
                        }
                    }
                    sides[0] += letter;
                    has_exclusive = true;
                }
                (None, Flag::SwapGreed | Flag::Verbose | Flag::Unicode) => continue,
                (None, Flag::MultiLine) if self.has(Form::AlwaysMultiLine) => continue,
                (None, _) => return Err("this flag"),
            }
            self.written.set(flag, on);
        }
        let [on, off] = sides;
        Ok(if off.is_empty() { on } else { format!("{on}-{off}") })
    }
}
