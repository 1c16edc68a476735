//! Writing a tree in any syntax. Where that lacks a spelling, the nearest with one meaning is used.

mod capturing;
mod class;
mod flags;
mod letter;
mod pointer;

use std::fmt::Write;

use super::flags::Flags;
use super::syntax::{Brackets, Form, Syntax};
use super::tree::*;
pub(crate) use capturing::as_captured;
use capturing::stacked;
use letter::Place;
pub(crate) use letter::control_escape;

/// `Err` names what the syntax cannot spell.
type Result<T = ()> = std::result::Result<T, &'static str>;

/// The pattern's text, and the letters of the flags to pass beside it. `start` holds the flags
/// that are on before the tree sets any.
pub(crate) fn print(tree: &Node, syntax: &Syntax, start: Flags) -> Result<(String, String)> {
    let mut printer = Printer {
        syntax,
        text: String::with_capacity(32),
        wanted: start.clone(),
        written: start,
        groups: Groups::of(tree),
        last_number: 0,
        writes_names: true,
        open_number: 0,
        open_quote: 0,
        class_start: 0,
    };
    printer.choose_names()?;
    let apart = printer.flags_apart(tree);
    printer.branches(tree, false)?;
    if syntax.has(Form::Basic) {
        printer.text = super::basic::from_extended(&printer.text, syntax)?;
    }
    Ok((printer.text, apart))
}

struct Printer<'a> {
    syntax: &'a Syntax,
    text: String,
    /// The flags that the tree has here.
    wanted: Flags,
    /// The flags that the engine has here, by the text so far.
    written: Flags,
    groups: Groups<'a>,
    /// The number that a distance counts from.
    last_number: u32,
    writes_names: bool,
    /// The length of the text when it last ended in `\1`, which a digit must not follow.
    open_number: usize,
    /// The length of the text when it last ended in `\E`, which the next `\Q` may undo.
    open_quote: usize,
    /// The length of the text when a class last opened.
    class_start: usize,
}

impl Printer<'_> {
    fn has(&self, form: Form) -> bool {
        self.syntax.has(form)
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn write(&mut self, text: std::fmt::Arguments<'_>) {
        self.text.write_fmt(text).expect("writing to a string cannot fail");
    }

    /// Writes `text` if the syntax has `form`.
    fn push_form(&mut self, form: Form, text: &str, construct: &'static str) -> Result {
        self.push(text);
        if self.has(form) { Ok(()) } else { Err(construct) }
    }

    /// The whole pattern, or the body of a group.
    fn branches(&mut self, node: &Node, resets_numbers: bool) -> Result {
        let one = std::slice::from_ref;
        let branches = if let Node::Alt(branches) = node { branches } else { one(node) };
        let (first, mut highest) = (self.last_number, self.last_number);
        for (index, branch) in branches.iter().enumerate() {
            if index > 0 {
                self.gap();
                self.push("|");
            }
            if resets_numbers {
                highest = highest.max(std::mem::replace(&mut self.last_number, first));
            }
            self.branch(if let Node::Concat(parts) = branch { parts } else { one(branch) })?;
        }
        self.last_number = self.last_number.max(highest);
        Ok(())
    }

    fn branch(&mut self, parts: &[Node]) -> Result {
        let (outside, mut open) = (self.written.clone(), 0);
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                self.gap();
            }
            // Without `(?i)`, a group carries the flags to the end of each branch.
            if !matches!(part, Node::Flags(_)) && self.wanted != self.written {
                open += usize::from(self.catch_up()?);
            }
            self.node(part)?;
        }
        if open > 0 {
            self.push(&")".repeat(open));
            self.written = outside;
        }
        Ok(())
    }

    /// Under the `x` flag, something for the engine to skip.
    fn gap(&mut self) {
        if self.written.has(Flag::Verbose) && !self.would_part_digits() {
            self.push(match self.text.len() % 16 {
                15 => "#)\n",
                1 | 6 | 11 => "",
                _ => " ",
            });
        }
    }

    /// Some engines read the digits of an escape on past white space.
    fn would_part_digits(&self) -> bool {
        let stem = self.text.trim_end_matches(|it: char| it.is_ascii_digit());
        self.has(Form::LooseSpaces) && stem.len() < self.text.len() && stem.ends_with('\\')
    }

    fn node(&mut self, node: &Node) -> Result {
        match node {
            Node::Empty => Ok(()),
            Node::Literal(literal) => self.literal(literal, Place::Outside),
            Node::Dot => {
                self.push(".");
                Ok(())
            }
            Node::Assertion(assertion) => self.assertion(*assertion),
            Node::Perl(class) => self.perl(*class, false),
            Node::Property(class) => self.property(class),
            Node::Bracket(bracket) => self.bracket(bracket),
            Node::Flags(change) => self.set_flags(change),
            Node::Group(kind, body) => self.group(kind, body),
            Node::Repeat(body, quantifier) => self.repeat(body, *quantifier),
            Node::Concat(_) | Node::Alt(_) => self.branches(node, false),
            Node::Token(token, label) => self.token(*token, *label),
            Node::Comment => self.push_form(Form::Comment, "(?#*|)", "a comment"),
            Node::Reference(pointer) => self.reference(*pointer),
            Node::Call(pointer) => self.call(*pointer),
            Node::Conditional(condition, parts) => self.conditional(*condition, parts),
        }
    }

    fn token(&mut self, token: Token, label: Option<Label>) -> Result {
        let text = token.spelling(label.is_some()).ok_or("this verb")?;
        self.push_form(token.row().form, text, text)?;
        if let Some(Label(number)) = label {
            self.text.pop();
            match char::from_digit(number + 10, 36) {
                Some(letter) => self.write(format_args!("{letter})")),
                None => self.write(format_args!("m{number})")),
            }
        }
        Ok(())
    }

    fn group(&mut self, kind: &GroupKind, body: &Node) -> Result {
        let outside = (self.wanted.clone(), self.written.clone());
        match kind {
            GroupKind::Plain(change) => {
                self.wanted.apply(change);
                self.open(change)?;
            }
            GroupKind::Capture(_, name) => self.open_capture(name.as_ref()),
            _ => {
                let row = kind.row().ok_or("this kind of group")?;
                self.push("(");
                self.push_form(row.form, row.spellings[0], row.name)?;
            }
        }
        self.branches(body, *kind == GroupKind::BranchReset)?;
        self.push(")");
        (self.wanted, self.written) = outside;
        Ok(())
    }

    fn grouped(&mut self, body: &Node) -> Result {
        self.group(&GroupKind::Plain(FlagChange::default()), body)
    }

    fn repeat(&mut self, body: &Node, quantifier: Quantifier) -> Result {
        let Quantifier { count, lazy, possessive } = quantifier;
        let is_sign = matches!(count, Count::Question | Count::Star | Count::Plus);
        let suffix = if is_sign { Form::Possessive } else { Form::PossessiveCount };
        if possessive && !self.has(suffix) {
            return self.group(
                &GroupKind::Atomic,
                &Node::Repeat(
                    Box::new(body.clone()),
                    Quantifier::new(count, self.wanted.has(Flag::SwapGreed)),
                ),
            );
        }
        // Engines that take `a**` or `^*` mostly give them meanings of their own.
        let stacks = self.syntax.brackets == Brackets::Rust
            && self.has(Form::Stacked)
            && !self.has(Form::NoPlusAfterLazy);
        let stacked = stacked(self.syntax, body, count);
        let body = stacked.unwrap_or(body);
        let stands_bare = match body {
            _ if stacked.is_some() => true,
            Node::Assertion(Assertion::SearchStart) => false,
            Node::Repeat(..) | Node::Assertion(_) => stacks,
            Node::Group(GroupKind::Look { behind: false, .. }, _) => {
                self.has(Form::RepeatedLookAhead)
            }
            Node::Group(GroupKind::Look { behind: true, .. }, _) => {
                self.has(Form::RepeatedLookBehind)
            }
            Node::Literal(only) => only.letter.len_utf16() == 1 || !self.has(Form::CodeUnits),
            _ => true,
        };
        if stands_bare {
            self.node(body)?
        } else {
            self.grouped(body)?
        }
        let lazy = !possessive
            && lazy ^ (self.wanted.has(Flag::SwapGreed) != self.written.has(Flag::SwapGreed));
        match count {
            Count::Question => self.push("?"),
            Count::Star => self.push("*"),
            Count::Plus => self.push("+"),
            Count::Exactly(n) if lazy && self.has(Form::OptionalExactly) => {
                self.write(format_args!("{{{n},{n}}}"))
            }
            Count::Exactly(n) => self.write(format_args!("{{{n}}}")),
            Count::AtLeast(n) => self.write(format_args!("{{{n},}}")),
            Count::Between(min, max) => self.write(format_args!("{{{min},{max}}}")),
            Count::AtMost(n) if self.has(Form::AtMost) => self.write(format_args!("{{,{n}}}")),
            Count::AtMost(n) => self.write(format_args!("{{0,{n}}}")),
        }
        self.push(if possessive { "+" } else { "" });
        if lazy { self.push_form(Form::Lazy, "?", "a lazy quantifier") } else { Ok(()) }
    }

    fn assertion(&mut self, assertion: Assertion) -> Result {
        use Assertion::*;
        use Form::{LookBehind, Word, WordAngles, WordBraces, WordLetters};
        let at_lines = self.has(Form::AlwaysMultiLine) || self.written.has(Flag::MultiLine);
        let is_whole_text = at_lines && !self.wanted.has(Flag::MultiLine);
        // The ways to write it, the nearest first. Every syntax has `\w`, which stands for "always".
        let ways: &[(Form, &str)] = match assertion {
            Caret if is_whole_text => &[(Form::TextStart, r"\A")],
            Dollar if is_whole_text => &[(Form::FinalLineEnd, r"\Z")],
            Caret => &[(Word, "^")],
            Dollar => &[(Word, "$")],
            TextStart => &[
                (Form::TextStart, r"\A"),
                (Form::GnuAnchors, r"\`"),
                if at_lines { (Form::EmptyClass, "(?<![^])") } else { (Word, "^") },
            ],
            TextEnd => &[
                (Form::CapitalTextEnd, r"\Z"),
                (Form::TextEnd, r"\z"),
                (Form::GnuAnchors, r"\'"),
                (Form::EmptyClass, if at_lines { "(?![^])" } else { "$" }),
            ],
            WordBoundary => &[(Word, r"\b")],
            NotWordBoundary => &[(Word, r"\B")],
            WordStart | WordStartAngle => &[
                if assertion == WordStart {
                    (WordBraces, r"\b{start}")
                } else {
                    (WordAngles, r"\<")
                },
                (WordAngles, r"\<"),
                (WordBraces, r"\b{start}"),
                (WordLetters, r"\m"),
                (LookBehind, r"(?<!\w)(?=\w)"),
            ],
            WordEnd | WordEndAngle => &[
                if assertion == WordEnd { (WordBraces, r"\b{end}") } else { (WordAngles, r"\>") },
                (WordAngles, r"\>"),
                (WordBraces, r"\b{end}"),
                (WordLetters, r"\M"),
                (LookBehind, r"(?<=\w)(?!\w)"),
            ],
            WordStartHalf => &[(WordBraces, r"\b{start-half}"), (LookBehind, r"(?<!\w)")],
            WordEndHalf => &[(WordBraces, r"\b{end-half}"), (Form::LookAhead, r"(?!\w)")],
            FinalLineEnd => &[(Form::FinalLineEnd, r"\Z")],
            SearchStart => &[(Form::SearchStart, r"\G")],
        };
        let (_, text) = ways.iter().find(|(form, _)| self.has(*form)).ok_or("this assertion")?;
        self.push(text);
        Ok(())
    }
}
