//! Between a dialect's text and a pattern: reading what was typed, and spelling what an engine is sent.

use std::borrow::Cow;
use std::sync::Arc;

use super::axes::Newline;
use super::meaning::Haystacks;
use super::translation::{Result, Translation, Validity, unsupported};
use super::{Dialect, meaning};
use crate::case::Options;
use crate::pattern::feature::{Feature, Features};
use crate::pattern::flags::Flags;
use crate::pattern::syntax::{Effect, Form, Syntax, intern};
use crate::pattern::tree::{Flag, Node};
use crate::pattern::{NEST_LIMIT, Pattern, PatternError, Typed, print};

impl Dialect {
    /// Reads a pattern in this dialect's own syntax, with its engine's letters for flags.
    ///
    /// An engine with the same syntax is sent the text unchanged. Any other gets its own spelling.
    ///
    /// ```
    /// use rederive::dialect::Dialect;
    /// let pattern = Dialect::named("node").unwrap().parse(r"(?<=\$)\d+", "u")?;
    /// assert_eq!((pattern.syntax(), pattern.flags()), ("node", "u"));
    /// assert!(Dialect::named("pcre2").unwrap().parse("a(?C1)b", "").unwrap_err().is_unsupported());
    /// # Ok::<(), rederive::pattern::PatternError>(())
    /// ```
    pub fn parse(&self, text: &str, flags: &str) -> std::result::Result<Pattern, PatternError> {
        self.parse_nested(text, flags, NEST_LIMIT)
    }

    pub(crate) fn parse_nested(
        &self,
        text: &str,
        flags: &str,
        nest_limit: u32,
    ) -> std::result::Result<Pattern, PatternError> {
        match self.typing(text, flags, nest_limit)? {
            (text, None) => Pattern::parse_nested(&text, nest_limit),
            (text, Some(typed)) => Pattern::typed(&text, typed),
        }
    }

    /// As [`parse`](Self::parse), for a text that need not be valid. The error is one in the flags,
    /// or a limit.
    pub(crate) fn parse_any(
        &self,
        text: &str,
        flags: &str,
    ) -> std::result::Result<Pattern, PatternError> {
        let (text, typed) = self.typing(text, flags, NEST_LIMIT)?;
        Pattern::of_any_text(&text, typed.map(Arc::new))
    }

    /// The text to read, and how, unless that is in Rust's syntax.
    fn typing(
        &self,
        text: &str,
        flags: &str,
        nest_limit: u32,
    ) -> std::result::Result<(String, Option<Typed>), PatternError> {
        let mut modes = self.flags_at_start(&Options::default());
        self.syntax().typed_modes.iter().for_each(|mode| modes.set(Flag::Mode(intern(mode)), true));
        let (mut plain, mut effects, mut anchored) = (String::new(), Vec::new(), false);
        for (letters, each) in self.syntax().split_flags(flags).map_err(PatternError::in_flags)? {
            let before = effects.len();
            for &effect in each {
                match effect {
                    Effect::Mode(mode, on) => modes.set(Flag::Mode(mode), on),
                    Effect::Switch(mode @ Flag::Mode(_)) => modes.set(mode, true),
                    Effect::Anchored => anchored = true,
                    _ => effects.push(effect),
                }
            }
            plain += if effects.len() > before { letters } else { "" };
        }
        if self.is_rusts() {
            let flags = if plain.is_empty() { plain } else { format!("(?{plain})") };
            return Ok((flags + text, None));
        }
        let dialect = self.in_just(modes.modes());
        let typed = Typed {
            dialect: self.name().to_owned(),
            syntax: dialect.syntax().clone(),
            flags: flags.to_owned(),
            plain_flags: plain,
            effects,
            modes: modes.modes().iter().map(|&mode| mode.to_owned()).collect(),
            anchored,
            nest_limit,
        };
        Ok((text.to_owned(), Some(typed)))
    }

    /// The pattern as its engine is sent it: the text, and the flags to pass beside that.
    ///
    /// ```
    /// use rederive::{case::Options, dialect::Dialect};
    /// let python = Dialect::named("python").unwrap();
    /// let (text, flags) = python.spelling(&"(?m)a(?i)b".parse()?, &Options::default())?;
    /// assert_eq!((&*text, &*flags), ("a(?i:b)", "m"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn spelling(&self, pattern: &Pattern, options: &Options) -> Result<(String, String)> {
        self.translate(pattern, options).map(|it| (it.text, it.flags))
    }

    /// Reads what [`spelling`](Self::spelling) gave: the flags say nothing of the modes that are on.
    pub(crate) fn parse_spelling(
        &self,
        text: &str,
        flags: &str,
    ) -> std::result::Result<Pattern, PatternError> {
        self.parse(text, &(flags.to_owned() + &self.letters_of_modes()))
    }

    /// The flags beside a pattern that would give the active modes, as far as any do.
    pub(crate) fn letters_of_modes(&self) -> String {
        let is_on = |mode: &str| self.active_modes().contains(&mode);
        let fits = |effects: &[Effect]| {
            let holds =
                |effect: &Effect| matches!(*effect, Effect::Mode(mode, on) if is_on(mode) == on);
            !effects.is_empty() && effects.iter().all(holds)
        };
        let fitting = self.syntax().outer_flags.iter().filter(|(_, effects)| fits(effects));
        fitting
            .max_by_key(|(_, effects)| effects.len())
            .map_or("", |(letters, _)| letters)
            .to_owned()
    }

    /// Whether the pattern was typed in this dialect's syntax, which is not Rust's.
    pub(crate) fn owns(&self, pattern: &Pattern) -> bool {
        pattern.typing().is_some_and(|typed| typed.syntax.name == self.syntax().name)
    }

    pub(crate) fn is_rusts(&self) -> bool {
        self.syntax().name == Syntax::rust().name
    }

    /// The pattern as the engine spells it and means it.
    pub(crate) fn translate(&self, pattern: &Pattern, options: &Options) -> Result<Translation> {
        let is_own = self.owns(pattern) || (self.is_rusts() && pattern.typing().is_none());
        if !(pattern.is_any_text() && is_own) {
            return match pattern.error() {
                Some(_) => unsupported("a text that is no pattern, in another syntax"),
                None => self.translate_valid(pattern, options),
            };
        }
        self.check_options(options)?;
        let validity = match pattern.reread(self.syntax()) {
            // The parser ends a comment at `\n`.
            _ if pattern.text().contains('#')
                && self.may_end_comments_otherwise(pattern.text()) =>
            {
                Validity::Unspecified
            }
            Err(error) if error.flaw().is_some_and(|flaw| self.syntax().errors.has(flaw)) => {
                Validity::Invalid(error.cause().to_owned())
            }
            Ok(_) if pattern.error().is_none() => match self.translate_valid(pattern, options) {
                Ok(translation) => return Ok(translation),
                Err(_) => Validity::Unspecified,
            },
            _ => Validity::Unspecified,
        };
        let flags = pattern.typing().map_or("", |typed| &typed.plain_flags);
        let (text, flags) = self.with_flags(pattern.text().to_owned(), flags.to_owned(), options);
        Ok(Translation::without_meaning(text, flags, validity))
    }

    fn may_end_comments_otherwise(&self, text: &str) -> bool {
        let has_other_end = text.contains(['\r', '\u{85}', '\u{2028}', '\u{2029}']);
        self.axes().newline != Newline::Lf
            || (has_other_end && self.syntax().has(Form::LooseSpaces))
    }

    fn translate_valid(&self, pattern: &Pattern, options: &Options) -> Result<Translation> {
        let tree = self.own_tree(pattern, options)?;
        let mut translation = meaning::read(self, &tree, options, Haystacks::All)?;
        let syntax = self.syntax();
        let (text, flags) = match pattern.typing() {
            Some(typed) if self.owns(pattern) && self.takes_flags(&typed.plain_flags) => {
                (pattern.text().to_owned(), typed.plain_flags.clone())
            }
            None if self.reads_as_it_stands(pattern) => (pattern.text().to_owned(), String::new()),
            _ => match print::print(&tree, syntax, self.flags_at_start(options)) {
                Ok((text, _)) if self.lacks_spelling(&text) => {
                    return unsupported("a spelling that the dialect lacks");
                }
                // Those flags have the option already, unless the pattern starts by turning it off.
                Ok((text, flags))
                    if syntax.flags_apart && syntax.flags.letter(Flag::IgnoreCase).is_some() =>
                {
                    return Ok(Translation { text, flags, ..translation });
                }
                printed => printed.or_else(unsupported)?,
            },
        };
        (translation.text, translation.flags) = self.with_flags(text, flags, options);
        Ok(translation)
    }

    /// The text and the flags beside it, each with what it must say of the flags and the options.
    fn with_flags(
        &self,
        mut text: String,
        mut flags: String,
        options: &Options,
    ) -> (String, String) {
        let syntax = self.syntax();
        if options.case_insensitive && !self.axes().takes_options {
            let letter = syntax.flags.letter(Flag::IgnoreCase).unwrap_or("i");
            flags += if flags.contains(letter) { "" } else { letter };
        }
        if !syntax.flags_apart && !flags.is_empty() {
            text.insert_str(0, &format!("(?{})", std::mem::take(&mut flags)));
        }
        (text, flags)
    }

    /// The translation without its text, for a use that may leave rare haystacks out.
    pub(crate) fn read(&self, pattern: &Pattern, options: &Options) -> Result<Translation> {
        meaning::read(self, &*self.own_tree(pattern, options)?, options, Haystacks::Usual)
    }

    /// The first protocol promised a runner no flags but these.
    fn takes_flags(&self, letters: &str) -> bool {
        self.has_all_constructs() || letters.chars().all(|letter| "ims".contains(letter))
    }

    fn reads_as_it_stands(&self, pattern: &Pattern) -> bool {
        let (syntax, used) = (self.syntax(), pattern.features());
        syntax.reads_rust
            && pattern.is_rusts()
            && !syntax.has(Form::BooleanOperators)
            && (syntax.has(Form::VerboseClass) || !used.has(Feature::Verbose))
            && (syntax.has(Form::Stacked) || !used.has(Feature::StackedRepeat))
            && (syntax.has(Form::SpacedCount) || !has_spaced_count(pattern.text()))
            && !self.lacks_spelling(pattern.text())
    }

    /// A user's file may take away any form, so its own syntax must read what is sent. Tests hold
    /// the built-in files to that.
    fn lacks_spelling(&self, text: &str) -> bool {
        self.own_file().is_some()
            && Pattern::tree_in(text, self.syntax()).is_err_and(|error| !error.is_limit())
    }

    pub(super) fn flags_at_start(&self, options: &Options) -> Flags {
        let mut flags = Flags::default();
        flags.set(Flag::IgnoreCase, options.case_insensitive);
        flags.set(Flag::Unicode, options.unicode);
        self.active_modes().iter().for_each(|mode| flags.set(Flag::Mode(mode), true));
        flags
    }

    /// The tree, if the dialect has all that it needs. Text in this syntax is read again if the
    /// engine's release or mode reads differently from the one that it was typed for.
    fn own_tree<'p>(&self, pattern: &'p Pattern, options: &Options) -> Result<Cow<'p, Node>> {
        self.check_options(options)?;
        let (tree, has) = match pattern.typing().filter(|_| self.owns(pattern)) {
            Some(typed) if typed.syntax == *self.syntax() => {
                (Cow::Borrowed(pattern.tree()), self.0.selection.wanted)
            }
            Some(_) => match pattern.reread(self.syntax()) {
                Ok(tree) => (Cow::Owned(tree), self.0.selection.wanted),
                Err(error) => {
                    return unsupported(&format!("in this release or mode: {}", error.cause()));
                }
            },
            None => (Cow::Borrowed(pattern.tree()), self.features()),
        };
        let used =
            if let Cow::Owned(tree) = &tree { Features::of(tree) } else { pattern.features() };
        let mut lacking = used.minus(has);
        if !self.owns(pattern) {
            // The printer has a plainer spelling for each odd one.
            lacking = lacking.without(&[Feature::OddSpelling]);
        }
        match lacking.iter().next() {
            Some(feature) => unsupported(&format!("the feature {}", feature.name())),
            None if self.owns(pattern) => Ok(tree),
            None => Ok(print::as_captured(&tree, self.syntax()).map_or(tree, Cow::Owned)),
        }
    }

    fn check_options(&self, options: &Options) -> Result<()> {
        let takes_options = self.axes().takes_options;
        if !options.utf8 && !self.takes_bytes() {
            return unsupported("searching bytes");
        }
        if !options.unicode && !self.features().has(Feature::UnicodeFlag) {
            return unsupported("switching Unicode off");
        }
        // Custom terminators came to the `regex` crate together with the `R` flag.
        if options.line_terminator != b'\n'
            && !(takes_options && self.features().has(Feature::Crlf))
        {
            return unsupported("a custom line terminator");
        }
        Ok(())
    }
}

/// Whether the text holds something like `{1, 2}`. It may err towards yes.
fn has_spaced_count(text: &str) -> bool {
    text.split('{').skip(1).any(|rest| {
        rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',')
            .starts_with(char::is_whitespace)
    })
}
