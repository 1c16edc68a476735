//! The table that tells the parser and the printer how one engine writes patterns.

mod effect;
mod flaw;
mod form;
pub(crate) mod property;
mod template;

use std::sync::LazyLock;

use serde::Deserialize;
use toml::de::{DeTable, Deserializer};

use super::feature::{Feature, Features};
use super::tree::Flag;
use crate::layered::{Layered, Set, choices, table};
use crate::sourced;
pub(crate) use effect::{Effect, FlagTable, intern};
pub(crate) use flaw::Flaw;
pub(crate) use form::Form;
pub(crate) use template::{Leftover, TemplateForm, TemplateNumbers};

/// The file of the dialect `rust`, whose syntax is that of [`Pattern::parse`](super::Pattern::parse).
pub(crate) const RUST_FILE: &str = include_str!("../../../engines/regex/dialect.toml");

table! {
    Syntax / SyntaxEdit {
        /// Text that was typed in a syntax goes unchanged to every engine whose syntax has its name.
        name: String,
        /// Whether a pattern in Rust's syntax mostly means the same as it stands.
        reads_rust: bool,
        /// Whether the engine is given flags beside the pattern.
        flags_apart: bool,
        /// What campaigns may use, as far as the forms can spell it.
        features: Set<Feature>,
        forms: Set<Form>,
        /// In the pattern, and beside it.
        flags: FlagTable,
        /// Beside the pattern only.
        outer_flags: FlagTable,
        /// Settings that only the start of a pattern may hold, such as `(*UCP)`.
        settings: FlagTable,
        /// The modes of a pattern that is typed with no flag.
        typed_modes: Vec<String>,
        digit_escapes: DigitEscapes,
        control_escapes: ControlEscapes,
        needless_escapes: Needless,
        brackets: Brackets,
        spaces: Spaces,
        names: Names,
        properties: Properties,
        /// What the engine must refuse.
        errors: Set<Flaw>,
        templates: Set<TemplateForm>,
        template_numbers: TemplateNumbers,
        missing_groups: Leftover,
        missing_names: Leftover,
        /// A `$` or a backslash that starts none of the forms of a template.
        stray_signs: Leftover,
    }
}

choices! {
    /// How a backslash and digits are told apart as a reference or as octal.
    DigitEscapes {
        Absent,
        /// A reference below 10, or if so many groups have opened; else up to three octal digits.
        Perl,
        /// Octal after `\0` or with three digits; else a reference of one or two.
        Python,
        /// Octal only after `\0`; a reference takes digits while so many groups have opened.
        Java,
        /// Always a reference.
        Decimal,
        /// The same, but `\0` is NUL.
        Javascript,
        /// A reference if the pattern has so many groups; else octal.
        Web,
        /// Octal, of two digits or more unless it is `\0`.
        Octal,
        /// A reference of one digit.
        Posix,
        /// As `Perl`, but octal ends at `\377`.
        PerlBytes,
    }

    /// What may follow `\c`.
    ControlEscapes {
        Absent,
        /// A letter.
        Letters,
        /// A letter, and in a class a digit or `_`; else the backslash stands for itself.
        Web,
        /// Any printable ASCII, made a capital first.
        Perl,
        /// Any letter, as it is.
        Java,
        /// Any ASCII, masked; `\C-x` too.
        Ruby,
    }

    /// What a backslash may come before, to no effect.
    Needless {
        /// ASCII other than letters and digits.
        AsciiPunctuation,
        /// Anything other than ASCII letters and digits.
        Punctuation,
        /// What is special somewhere, and `/`.
        Special,
        /// Anything; so a malformed escape is its own letters.
        Anything,
    }

    /// The edge cases of `[...]`.
    Brackets {
        Perl,
        /// A first `]` or `-` starts no range.
        Rust,
        /// A `-` beside a named class takes the next member with it.
        Web,
        /// As JavaScript's flag `v`: one operator a class, one item an operand, more to escape.
        Sets,
        /// A `-` before a nested class is a member.
        Java,
    }

    /// What the `x` flag skips, beside comments.
    Spaces {
        Ascii,
        /// Without the vertical tab.
        Ruby,
        /// Pattern_White_Space.
        Pattern,
        /// White_Space, inside escapes and group openers too.
        Rust,
        /// Space, `\t`, `\n` and `\r`.
        Plain,
    }

    /// What a group's name is made of.
    Names {
        /// ASCII letters, digits and `_`.
        Ascii,
        /// Letters, digits and `_`, not starting with a digit.
        Word,
        /// Those and `.`, `[` and `]`.
        Rust,
        /// ASCII letters and digits, starting with a letter.
        Java,
        /// An identifier, with `$` and `\u` escapes.
        Javascript,
    }

    /// Which Unicode properties there are, and their names.
    Properties {
        Absent,
        Rust,
        /// Short categories and long script names.
        Re2,
        /// Those and `L&`, `Cn` and `C`.
        OldPcre,
        Pcre,
        Perl,
        Javascript,
        Java,
        Oniguruma,
        PythonRegex,
    }
}

impl Syntax {
    pub(crate) fn rust() -> &'static Syntax {
        static RUST: LazyLock<Syntax> = LazyLock::new(|| Syntax::default().with(RUST_FILE));
        &RUST
    }

    /// Rust's, with a spelling for every other construct: for patterns that no dialect owns.
    pub(crate) fn extended() -> &'static Syntax {
        static EXTENDED: LazyLock<Syntax> =
            LazyLock::new(|| Syntax::rust().clone().with(include_str!("extended.toml")));
        &EXTENDED
    }

    fn with(mut self, file: &str) -> Syntax {
        #[derive(Deserialize)]
        struct File {
            syntax: SyntaxEdit,
        }
        let read = || {
            let mut table = DeTable::parse(file).ok()?;
            sourced::strip(table.get_mut()).ok()?;
            File::deserialize(Deserializer::from(table)).ok()
        };
        self.apply(&read().expect("a test reads each built-in file").syntax);
        self
    }

    #[inline]
    pub(crate) fn has(&self, form: Form) -> bool {
        self.forms.has(form)
    }

    pub(crate) fn has_any(&self, forms: &[Form]) -> bool {
        forms.iter().any(|&form| self.has(form))
    }

    /// The modes that a flag inside a pattern can switch.
    pub(crate) fn mode_flags(&self) -> Vec<Flag> {
        let first = self.flags.iter().filter_map(|(_, effects)| match effects.first()? {
            Effect::Switch(flag @ Flag::Mode(_)) => Some(*flag),
            Effect::Mode(name, true) => Some(Flag::Mode(name)),
            _ => None,
        });
        first.collect()
    }

    /// The flags in `letters`, as they are given beside a pattern.
    pub(crate) fn split_flags(&self, mut letters: &str) -> Result<Vec<(&str, &[Effect])>, String> {
        let mut flags = Vec::new();
        while let Some(first) = letters.chars().next() {
            let Some(flag) = self.outer_flags.read(letters).or(self.flags.read(letters)) else {
                let all = self.flags.iter().chain(self.outer_flags.iter());
                let all: Vec<_> =
                    all.filter(|it| it.1 != [Effect::Unsupported]).map(|it| it.0).collect();
                return Err(format!(
                    "{first:?} is not a flag of this syntax, which has {}",
                    all.join(", ")
                ));
            };
            letters = &letters[flag.0.len()..];
            flags.push(flag);
        }
        Ok(flags)
    }

    /// The listed features that the printer can spell, directly or by other means.
    pub(crate) fn usable_features(&self) -> Features {
        let mut features = Features::default();
        self.features.iter().filter(|&it| self.spells(it)).for_each(|it| features.add(it));
        features
    }

    fn spells(&self, feature: Feature) -> bool {
        use Form::*;
        let flag = |flag| self.flags.letter(flag).or(self.outer_flags.letter(flag)).is_some();
        let any_of: &[Form] = match feature {
            Feature::Lazy | Feature::SwapGreed => &[Lazy],
            Feature::WordEdge => &[WordAngles, WordBraces, WordLetters, LookBehind],
            Feature::WordHalf => &[WordBraces, LookBehind],
            Feature::PosixClass => {
                return self.has(PosixClass) || self.properties == Properties::Java;
            }
            Feature::Property => return self.properties != Properties::Absent,
            Feature::NestedClass => &[NestedClass],
            Feature::SetOperation => &[Intersection],
            Feature::UnicodeFlag => return flag(Flag::Unicode),
            Feature::Crlf => return flag(Flag::Crlf),
            Feature::ScopedFlags => &[GroupFlags],
            // Without `(?:`, the printer's own groups would shift the numbers.
            Feature::Reference => {
                let has_digits =
                    !matches!(self.digit_escapes, DigitEscapes::Absent | DigitEscapes::Octal);
                return has_digits && self.has(Plain);
            }
            Feature::Possessive => &[Possessive],
            Feature::Conditional => &[IfNumber],
            Feature::Call => &[Call, CallG],
            Feature::SearchStart => &[SearchStart],
            Feature::ClassString => &[Strings],
            Feature::FinalLineEnd => &[FinalLineEnd],
            Feature::SpaceClass => &[HorizontalSpace, VerticalSpace],
            Feature::HexClass => &[HexDigit],
            Feature::Comment => &[Comment],
            Feature::OddSpelling => return self.digit_escapes != DigitEscapes::Absent,
            Feature::ModeFlag => return self.has(GroupFlags) && !self.mode_flags().is_empty(),
            Feature::RepeatedName => &[RepeatedName],
            _ => {
                return Features::RUST.has(feature)
                    || super::construct::forms_of(feature).any(|form| self.has(form));
            }
        };
        self.has_any(any_of)
    }
}
