//! Quantifiers, and what they may follow.

use super::Flaw;
use super::{Parser, Result, height};
use crate::pattern::syntax::{Form, Spaces};
use crate::pattern::tree::*;

const NO_BODY: &str = "repetition operator missing expression";

impl Parser<'_> {
    /// The quantifier that starts here, if one does.
    pub(super) fn quantifier(&mut self) -> Result<Option<Quantifier>> {
        let start = self.at;
        let count = match self.next() {
            Some('?') => Some(Count::Question),
            Some('*') => Some(Count::Star),
            Some('+') => Some(Count::Plus),
            Some('{') => self.braces()?,
            _ => None,
        };
        let Some(count) = count else {
            self.at = start;
            return Ok(None);
        };
        match count {
            Count::Between(min, max) if min > max && self.has(Form::ReversedCount) => {
                let count = Count::Between(max, min);
                Ok(Some(Quantifier { count, lazy: false, possessive: true }))
            }
            // Of the engines that take a bare `{`, some take this too, each in its own way.
            Count::Between(min, max) if min > max && self.is_lenient(Flaw::ReversedCount) => {
                self.unsupported("a count whose least is above its most")
            }
            Count::Between(min, max) if min > max => self.invalid(
                Flaw::ReversedCount,
                "invalid repetition count range: the least is above the most",
            ),
            _ => self.suffix(count).map(Some),
        }
    }

    /// Whether the syntax takes a bare `{`, and does not say that this flaw is an error.
    fn is_lenient(&self, flaw: Flaw) -> bool {
        self.has(Form::BareBrace) && !self.syntax.errors.has(flaw)
    }

    fn suffix(&mut self, count: Count) -> Result<Quantifier> {
        let is_sign = matches!(count, Count::Question | Count::Star | Count::Plus);
        if self.has(Form::SpacedSuffix) {
            if self.skip_ignored()? && self.has(Form::LooseSpaces) {
                return self.unsupported("a comment after a quantifier");
            }
        } else if !is_sign {
            self.skip_inner_spaces();
        }
        let never_lazy = matches!(count, Count::Exactly(_)) && self.has(Form::OptionalExactly);
        let lazy = !self.quoting && !never_lazy && self.eat_form(Form::Lazy, "?");
        if lazy && is_sign && self.has(Form::NoPlusAfterLazy) && self.peek() == Some('+') {
            return self.invalid(Flaw::BadRepeat, "`+` after a lazy quantifier");
        }
        let form = if is_sign { Form::Possessive } else { Form::PossessiveCount };
        Ok(Quantifier {
            count,
            lazy,
            possessive: !lazy && !self.quoting && self.eat_form(form, "+"),
        })
    }

    /// After a `{`. `None` if that is a literal.
    fn braces(&mut self) -> Result<Option<Count>> {
        if self.has(Form::Fuzzy) && is_fuzzy(self.rest()) {
            return self.unsupported("fuzzy matching");
        }
        let min = self.number()?;
        let count = match (min, self.eat(",")) {
            (min, false) => min.map(Count::Exactly),
            (min, true) => match (min, self.number()?) {
                (Some(min), Some(max)) => Some(Count::Between(min, max)),
                (Some(min), None) => Some(Count::AtLeast(min)),
                (None, Some(max)) => self.has(Form::AtMost).then_some(Count::AtMost(max)),
                (None, None) => self.has(Form::Unbounded).then_some(Count::AtLeast(0)),
            },
        };
        match count {
            Some(count) if self.eat("}") => Ok(Some(count)),
            _ if self.has(Form::BareBrace) => Ok(None),
            None if self.peek().is_some() => {
                self.invalid(Flaw::BadCount, "a repetition count needs a number")
            }
            _ => self.invalid(Flaw::BadCount, "unclosed counted repetition"),
        }
    }

    /// A count's number, with the spaces around it.
    fn number(&mut self) -> Result<Option<u32>> {
        self.skip_inner_spaces();
        let before = self.at;
        self.skip_padding()?;
        let mut digits = String::new();
        while let digit @ [_] = self.digits(1, 10).as_bytes() {
            digits.push(digit[0].into());
            self.skip_inner_spaces();
        }
        self.skip_padding()?;
        let is_padded = digits.len() > 1 && digits.starts_with('0');
        if is_padded && self.has(Form::NoPaddedCount) {
            return self.unsupported("a count with a leading zero");
        }
        if is_padded && self.has(Form::PaddedCountIsText) {
            self.at = before;
            return Ok(None);
        }
        if digits.is_empty() {
            // Rust takes spaces only beside a number.
            self.at = if self.syntax.spaces == Spaces::Rust { before } else { self.at };
            return Ok(None);
        }
        match digits.parse() {
            Ok(number) => Ok(Some(number)),
            // ECMAScript sets no limit.
            Err(_) if self.has(Form::EmptyClass) => {
                self.unsupported("a count above the engine's limit")
            }
            Err(_) => self.invalid(Flaw::BadCount, "a repetition count is too large"),
        }
    }

    fn skip_padding(&mut self) -> Result<()> {
        if self.has(Form::VerboseCount) {
            self.skip_spaces();
            while self.eat_form(Form::CommentInCount, "(?#") {
                self.comment()?;
                self.skip_spaces();
            }
            if self.has(Form::Comment) && self.rest().starts_with("(?#") {
                return self.unsupported("a comment inside the braces of a quantifier");
            }
        }
        if self.has(Form::SpacedCount) {
            let any = self.syntax.spaces == Spaces::Rust;
            self.take(usize::MAX, |c| matches!(c, ' ' | '\t') || (any && c.is_whitespace()));
        }
        Ok(())
    }

    /// Puts `quantifier` on the last of `parts`.
    pub(super) fn repeat(&self, parts: &mut Vec<Node>, quantifier: Quantifier) -> Result<()> {
        while parts.pop_if(|last| *last == Node::Comment).is_some() {}
        let Some(body) = parts.pop_if(|last| !matches!(last, Node::Flags(_))) else {
            let wraps = self.has(Form::WrappingFlags) && self.text[..self.item].ends_with(')');
            return match self.text[self.item..].starts_with('{') {
                false if !parts.is_empty() || wraps => self.invalid(Flaw::RepeatedFlags, NO_BODY),
                true if self.is_lenient(Flaw::LoneCount) => {
                    self.unsupported("a count with nothing before it")
                }
                true if !parts.is_empty() => self.invalid(Flaw::RepeatedFlags, NO_BODY),
                true => self.invalid(Flaw::LoneCount, NO_BODY),
                false => self.invalid(Flaw::NothingToRepeat, NO_BODY),
            };
        };
        let is_sign = matches!(quantifier.count, Count::Question | Count::Star | Count::Plus);
        let needs = match &body {
            Node::Repeat(_, Quantifier { count: Count::Exactly(_), .. })
                if quantifier.count == Count::Question && self.has(Form::OptionalExactly) =>
            {
                None
            }
            Node::Repeat(..) if is_sign => Some(Form::Stacked),
            Node::Repeat(..) => Some(Form::StackedCount),
            Node::Assertion(Assertion::SearchStart) => {
                return self.unsupported(r"a quantifier on \G");
            }
            Node::Token(token, _) if token.is_zero_width() => {
                return self.unsupported(r"a quantifier on \K or a verb");
            }
            Node::Assertion(_) => Some(Form::RepeatedAssertion),
            Node::Group(GroupKind::Look { behind: false, .. }, _) => Some(Form::RepeatedLookAhead),
            Node::Group(GroupKind::Look { behind: true, .. }, _) => Some(Form::RepeatedLookBehind),
            Node::Literal(only) if only.letter.len_utf16() == 2 && self.has(Form::CodeUnits) => {
                return self.unsupported("half of a character past U+FFFF");
            }
            _ => None,
        };
        if needs.is_some_and(|form| !self.has(form)) {
            return self.invalid(Flaw::BadRepeat, "a quantifier on something that cannot repeat");
        }
        if matches!(body, Node::Repeat(..)) {
            self.allow_depth(height(&body))?;
        }
        parts.push(Node::Repeat(Box::new(body), quantifier));
        Ok(())
    }
}

/// Whether a `{` before `rest` opens limits on errors, as in `{e<=1}` or `{1i+2d<3}`.
fn is_fuzzy(rest: &str) -> bool {
    let after = rest.trim_start_matches(|c: char| "0123456789eids<=+,".contains(c));
    rest[..rest.len() - after.len()].contains(['e', 'i', 'd', 's'])
}
