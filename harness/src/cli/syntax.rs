//! `--syntax`, `--flags` and `--dialect`: whose text a pattern is, and what an engine is held to.

use super::limits::Limits;
use super::status::Error;
use crate::dialect::Dialect;
use crate::engine::{Engine, held_by_flag};
use crate::pattern::{Pattern, PatternError};

const NATIVE: &str = "native";

#[derive(Clone, Default, clap::Args)]
pub(super) struct SyntaxArgs {
    /// The dialect that patterns are typed in: a name, a file, or `native` for each engine's own
    /// [default: rust]
    #[arg(long, value_name = "DIALECT")]
    syntax: Option<String>,
    /// Flags beside the pattern, in that syntax's own letters
    #[arg(long, value_name = "LETTERS", default_value = "", hide_default_value = true)]
    pub(super) flags: String,
}

impl SyntaxArgs {
    pub(super) fn is_given(&self) -> bool {
        self.syntax.is_some()
    }

    /// How to read patterns for an engine with the dialect `own`, or for none.
    pub(super) fn reader(&self, own: Option<&Dialect>) -> Result<Reader, Error> {
        Reader::new(self.syntax.as_deref(), &self.flags, own)
    }
}

/// Reads patterns in one syntax.
#[derive(Clone)]
pub(super) struct Reader {
    pub(super) dialect: Dialect,
    flags: String,
}

impl Reader {
    pub(super) fn new(
        syntax: Option<&str>,
        flags: &str,
        own: Option<&Dialect>,
    ) -> Result<Reader, Error> {
        let dialect = match (syntax, own) {
            (None, _) => Dialect::rust(),
            (Some(NATIVE), Some(own)) => own.clone(),
            (Some(NATIVE), None) => {
                return Err("`--syntax native` needs an engine; name a dialect".into());
            }
            // The engine's own release decides how its syntax is read.
            (Some(name), Some(own)) if name == own.name() => own.clone(),
            (Some(spec), _) => Dialect::named_or_in_file(spec)?.with_all_constructs(),
        };
        dialect.parse("", flags)?;
        Ok(Reader { dialect, flags: flags.to_owned() })
    }

    /// As [`Reader::try_read`], for a text that may have a form which only `modes` bring.
    pub(super) fn try_read_in(
        &self,
        modes: &[String],
        text: &str,
        limits: &Limits,
    ) -> Result<Result<Pattern, PatternError>, Error> {
        match (self.try_read(text, limits)?, self.dialect.in_modes(modes)) {
            (Err(_), Ok(dialect)) if !modes.is_empty() => {
                let flags = self.flags.clone() + &dialect.letters_of_modes();
                Reader { dialect, flags }.try_read(text, limits)
            }
            (read, _) => Ok(read),
        }
    }

    /// The same for a text that need not be valid.
    pub(super) fn read_any(
        &self,
        modes: &[String],
        text: &str,
        limits: &Limits,
    ) -> Result<Result<Pattern, PatternError>, Error> {
        limits.admit(text)?;
        let dialect = self.dialect.in_modes(modes).unwrap_or_else(|_| self.dialect.clone());
        let letters = dialect.letters_of_modes().replace(|it| self.flags.contains(it), "");
        let letters = if modes.is_empty() { "" } else { &letters };
        Ok(Ok(dialect.parse_any(text, &(self.flags.clone() + letters))?))
    }

    /// The outer error is a limit of ours, and the inner one is about the pattern.
    pub(super) fn try_read(
        &self,
        text: &str,
        limits: &Limits,
    ) -> Result<Result<Pattern, PatternError>, Error> {
        limits.admit(text)?;
        match self.dialect.parse_nested(text, &self.flags, limits.max_nesting) {
            Err(error) if error.is_limit() => Err(format!("{error} (--max-nesting)").into()),
            read => Ok(read),
        }
    }

    pub(super) fn read(&self, text: &str, limits: &Limits) -> Result<Pattern, Error> {
        Ok(self.try_read(text, limits)??)
    }
}

#[derive(clap::Args)]
pub(super) struct DialectArg {
    /// Hold the engines to this dialect, whichever they claim
    #[arg(long, value_name = "NAME|FILE")]
    dialect: Option<String>,
}

impl DialectArg {
    pub(super) fn dialect(&self) -> Result<Option<Dialect>, Error> {
        Ok(self.dialect.as_deref().map(Dialect::named_or_in_file).transpose()?)
    }

    pub(super) fn hold(
        &self,
        engines: Vec<Box<dyn Engine>>,
    ) -> Result<Vec<Box<dyn Engine>>, Error> {
        let dialect = self.dialect()?;
        // A report's commands may be run from another folder.
        let is_file = dialect.as_ref().is_some_and(|it| it.own_file().is_some());
        let file =
            self.dialect.as_ref().filter(|_| is_file).and_then(|it| std::path::absolute(it).ok());
        let flag = file.as_ref().and_then(|path| path.to_str()).or(self.dialect.as_deref());
        Ok(engines.into_iter().map(|it| held_by_flag(it, dialect.as_ref(), flag)).collect())
    }
}
