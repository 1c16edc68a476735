//! Writing classes.

use super::letter::Place;
use super::{Printer, Result};
use crate::pattern::syntax::{Brackets, Form, Properties, Syntax, property};
use crate::pattern::tree::*;
use crate::unicode;

impl Printer<'_> {
    pub(super) fn perl(&mut self, class: PerlClass, in_class: bool) -> Result {
        let (form, letter) = match class.kind {
            PerlKind::Digit => (Form::Digit, 'd'),
            PerlKind::Space => (Form::Word, 's'),
            PerlKind::Word => (Form::Word, 'w'),
            PerlKind::Horizontal => (Form::HorizontalSpace, 'h'),
            PerlKind::Vertical => (Form::VerticalSpace, 'v'),
            PerlKind::Hex => (Form::HexDigit, 'h'),
        };
        let negation = if class.negated { "^" } else { "" };
        if in_class && !self.has(Form::EscapeInClass) {
            return Err("a backslash class in brackets");
        } else if self.has(form) {
            let letter = if class.negated { letter.to_ascii_uppercase() } else { letter };
            self.write(format_args!(r"\{letter}"));
        } else if class.kind == PerlKind::Digit {
            self.write(format_args!("[{negation}[:digit:]]"));
        } else if class.kind == PerlKind::Hex && std::ptr::eq(self.syntax, Syntax::extended()) {
            self.write(format_args!("[{negation}[:xdigit:]]"));
        } else {
            return Err("this backslash class");
        }
        Ok(())
    }

    pub(super) fn property(&mut self, class: &Property) -> Result {
        let (query, negated) = match self.syntax.properties {
            Properties::Rust => (class.query.clone(), class.negated),
            style => {
                let (table, unequal) =
                    unicode::lookup(&class.query).ok_or("this Unicode property")?;
                (
                    property::name(style, table).ok_or("this Unicode property")?,
                    class.negated != unequal,
                )
            }
        };
        self.push(if negated { r"\P" } else { r"\p" });
        if class.braces || query.chars().count() > 1 || !self.has(Form::ShortProperty) {
            self.write(format_args!("{{{query}}}"));
        } else {
            self.push(&query);
        }
        Ok(())
    }

    pub(super) fn bracket(&mut self, bracket: &Bracket) -> Result {
        if self.has(Form::EmptyClass) && *bracket == Bracket::of_all(bracket.negated) {
            self.push(if bracket.negated { "[]" } else { "[^]" });
            return Ok(());
        }
        if bracket.negated
            && bracket.set.may_hold_strings()
            && self.syntax.brackets == Brackets::Sets
        {
            return Err("strings in a negated class");
        }
        self.push(if bracket.negated { "[^" } else { "[" });
        self.class_start = self.text.len();
        self.set(&bracket.set)?;
        self.push("]");
        Ok(())
    }

    fn set(&mut self, set: &ClassSet) -> Result {
        let (left, operator, right) = match set {
            ClassSet::Union(items) => return self.items(items),
            ClassSet::Operation(left, operator, right) => (left, *operator, right),
        };
        let (form, sign) = match operator {
            SetOperator::Intersection => (Form::Intersection, "&&"),
            SetOperator::Difference => (Form::Difference, "--"),
            SetOperator::SymmetricDifference => (Form::SymmetricDifference, "~~"),
        };
        let style = self.syntax.brackets;
        if style != Brackets::Rust && set.unions().iter().any(|items| items.is_empty()) {
            return Err("a set operation with an empty side");
        }
        match &**left {
            ClassSet::Union(items) if style == Brackets::Sets => self.operand(items)?,
            ClassSet::Operation(_, other, _)
                if matches!(style, Brackets::Sets | Brackets::Perl) && *other != operator =>
            {
                self.bracket(&Bracket { negated: false, set: (**left).clone() })?;
            }
            left => self.set(left)?,
        }
        if operator == SetOperator::Difference && !self.has(form) {
            self.push_form(Form::Intersection, "&&", "set operations")?;
            return self.bracket(&Bracket { negated: true, set: ClassSet::Union(right.clone()) });
        }
        self.push_form(form, sign, "this set operation")?;
        match style {
            Brackets::Rust => self.items(right),
            Brackets::Sets => self.operand(right),
            _ => self.bracket(&Bracket { negated: false, set: ClassSet::Union(right.clone()) }),
        }
    }

    /// One side of an operation, where that must be one item and no range.
    fn operand(&mut self, items: &[ClassItem]) -> Result {
        match items {
            [only] if !matches!(only, ClassItem::Range(..)) => self.item(only, Place::Inside),
            _ => self.bracket(&Bracket { negated: false, set: ClassSet::Union(items.to_vec()) }),
        }
    }

    fn items(&mut self, items: &[ClassItem]) -> Result {
        if self.syntax.has_any(&[Form::EscapeInClass, Form::Collating]) {
            return self.items_in_order(items);
        }
        // Only their places can make these members: `]` first, and `[`, `^` and `-` last.
        let rank = |item: &ClassItem| match item {
            ClassItem::Literal(it) => "]\0[^-".find(it.letter).unwrap_or(1),
            _ => 1,
        };
        let mut items = items.to_vec();
        items.sort_by_key(rank);
        items.dedup_by(|one, other| rank(one) != 1 && rank(one) == rank(other));
        self.items_in_order(&items)
    }

    fn items_in_order(&mut self, items: &[ClassItem]) -> Result {
        for (index, item) in items.iter().enumerate() {
            if index > 0 && self.has(Form::VerboseClass) {
                self.gap();
            }
            let place = match index {
                _ if index + 1 == items.len() => Place::Last,
                0 => Place::First,
                _ => Place::Inside,
            };
            self.item(item, place)?;
        }
        Ok(())
    }

    fn item(&mut self, item: &ClassItem, place: Place) -> Result {
        match item {
            ClassItem::Literal(literal) => self.literal(literal, place),
            ClassItem::Range(low, high) => {
                self.literal(low, Place::RangeEnd)?;
                self.push("-");
                self.literal(high, Place::RangeEnd)
            }
            ClassItem::Posix { name, negated } => self.posix(name, *negated),
            ClassItem::Perl(class) => self.perl(*class, true),
            ClassItem::Property(class) => self.property(class),
            ClassItem::Bracket(_) if !self.has(Form::NestedClass) => Err("a class in a class"),
            ClassItem::Bracket(bracket) => self.bracket(bracket),
            ClassItem::Strings(strings) => {
                self.push_form(Form::Strings, r"\q{", "strings in a class")?;
                for (index, string) in strings.iter().enumerate() {
                    self.push(if index > 0 { "|" } else { "" });
                    string.iter().try_for_each(|literal| self.string_letter(literal))?;
                }
                self.push("}");
                Ok(())
            }
        }
    }

    fn string_letter(&mut self, literal: &Literal) -> Result {
        let spelling =
            if "|}".contains(literal.letter) { Spelling::Hex2 } else { literal.spelling };
        self.literal(&Literal { spelling, ..*literal }, Place::Inside)
    }

    fn posix(&mut self, name: &str, negated: bool) -> Result {
        let is_standard = !negated && !matches!(name, "word" | "ascii");
        if self.has(if is_standard { Form::PosixClass } else { Form::NegatedPosixClass }) {
            self.write(format_args!("[:{}{name}:]", if negated { "^" } else { "" }));
        } else if self.syntax.properties != Properties::Java {
            return Err("this POSIX class");
        } else if name == "word" {
            self.perl(PerlClass { kind: PerlKind::Word, negated }, true)?;
        } else {
            let sign = if negated { 'P' } else { 'p' };
            self.write(format_args!(r"\{sign}{{{}}}", property::java_posix_name(name)));
        }
        Ok(())
    }
}
