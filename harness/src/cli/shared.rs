//! Flags that several commands take.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rederive_oracle::search::Span;

use super::limits::Limits;
use super::misread;
use super::status::Error;
use super::syntax::SyntaxArgs;
use crate::case::{Arguments, Case, Operation, Options, Search};
use crate::check::Meaning;
use crate::dialect::{Dialect, Untranslatable};
use crate::engine::{self, Engine};
use crate::escape;
use crate::finding::KnownList;
use crate::pattern::{Pattern, PatternError};

/// The engines that `specs` name, each once; the built-in Rust engines if there is none.
pub(super) fn open_engines(specs: &[String]) -> Result<Vec<Box<dyn Engine>>, Error> {
    let defaults = engine::builtin::NAMES
        .iter()
        .filter(|&&name| name != engine::builtin::ORACLE && specs.is_empty());
    let mut all: Vec<Box<dyn Engine>> = Vec::new();
    for spec in specs.iter().map(String::as_str).chain(defaults.copied()) {
        for engine in engine::open(spec)? {
            if all.iter().all(|earlier| earlier.info().name != engine.info().name) {
                all.push(engine);
            }
        }
    }
    Ok(all)
}

#[derive(clap::Args)]
pub(super) struct KnownArgs {
    /// Add a list of known findings to the built-in one
    #[arg(long, value_name = "FILE")]
    known: Vec<PathBuf>,
    /// Leave out the built-in list, the list and baseline of a manifest, and the stock engine that a
    /// build of your own is compared with
    #[arg(long)]
    pub(super) no_known: bool,
}

impl KnownArgs {
    pub(super) fn list(
        &self,
        engines: &[Box<dyn Engine>],
        limits: &Limits,
    ) -> Result<KnownList, Error> {
        let mut list = if self.no_known { KnownList::empty() } else { KnownList::builtin() };
        for engine in engines.iter().filter(|_| !self.no_known) {
            list.add_list_of(engine.info(), limits.max_file_bytes)?;
        }
        for path in &self.known {
            list.add_file(path, limits.max_file_bytes)?;
        }
        Ok(list)
    }

    /// The last list that was named, or a name for a first one.
    pub(super) fn own_list(&self, engines: &[Box<dyn Engine>]) -> PathBuf {
        let in_manifest =
            || engines.iter().find_map(|it| it.info().manifest.as_ref()?.known_list());
        self.known.last().cloned().or_else(in_manifest).unwrap_or_else(|| "known.toml".into())
    }
}

/// One case, as typed.
#[derive(clap::Args)]
pub(super) struct CaseArgs {
    /// In the syntax of Rust's regex crate, unless --syntax names another
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// The text to search
    #[arg(allow_hyphen_values = true)]
    haystack: std::ffi::OsString,
    #[command(flatten)]
    syntax: SyntaxArgs,
    /// Read \xNN, \n, \r, \t, \0 and \\ in the haystack
    #[arg(long)]
    unescape: bool,
    /// Read the same in the patterns, where each backslash is then doubled
    #[arg(long)]
    unescape_pattern: bool,
    /// Compile another pattern together with the first
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    also: Vec<String>,
    /// Search only these bytes; assertions still see the rest
    #[arg(long, value_name = "START..END", value_parser = bounds)]
    bounds: Option<Span>,
    /// A match must start where the search does
    #[arg(long)]
    anchored: bool,
    /// Match any bytes, not whole code points [default if the haystack is not UTF-8]
    #[arg(long)]
    bytes: bool,
    /// Start with the i flag on
    #[arg(long)]
    ignore_case: bool,
    /// Start with the u flag off
    #[arg(long)]
    no_unicode: bool,
    /// The byte that ends a line, as a number
    #[arg(long, value_name = "BYTE", default_value_t = b'\n')]
    line_terminator: u8,
    /// Run in one of the engine's modes, which `rederive engines ENGINE` lists
    #[arg(long)]
    mode: Vec<String>,
    /// Turn one of the engine's switches [default: none, then each alone]
    #[arg(long)]
    knob: Vec<String>,
    /// Also replace the matches by this template, in each engine's own syntax
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    template: Option<String>,
    /// Also replace and split at no more than this many matches
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    limit: u32,
    /// Send the pattern even if it is not valid, and check that the engine refuses it then
    #[arg(long)]
    any_text: bool,
}

fn bounds(text: &str) -> Result<Span, &'static str> {
    match text.split_once("..").and_then(|(start, end)| start.parse().ok().zip(end.parse().ok())) {
        Some((start, end)) if start <= end => Ok(Span::new(start, end)),
        _ => Err("bounds are two byte offsets in order, such as 1..4"),
    }
}

fn check_offered(kind: &str, wanted: &[String], offered: BTreeSet<&String>) -> Result<(), Error> {
    match wanted.iter().find(|name| !offered.contains(name)) {
        Some(unknown) => {
            Err(format!("no engine here has the {kind} `{unknown}`; they have {offered:?}").into())
        }
        None => Ok(()),
    }
}

impl CaseArgs {
    /// The case for each engine, or why its syntax gives none. At least one has a case, or a pattern
    /// that only the oracle lacks.
    pub(super) fn cases(
        &self,
        limits: &Limits,
        engines: &[Box<dyn Engine>],
    ) -> Result<Vec<Result<Case, PatternError>>, Error> {
        let meant = |text: &String| match self.unescape_pattern {
            true => String::from_utf8(escape::unescape(text)),
            false => Ok(text.clone()),
        };
        let texts = std::iter::once(&self.pattern).chain(&self.also).map(meant);
        let texts: Vec<_> = (texts.collect::<Result<_, _>>())
            .map_err(|_| "with --unescape-pattern, the pattern is not UTF-8")?;
        let texts = || texts.iter();
        if !self.syntax.is_given() {
            texts().for_each(|text| misread::mind_slashes(text));
        }
        let dialects: Vec<_> = engines.iter().map(|engine| &engine.info().dialect).collect();
        let mut cases: Vec<Result<Case, PatternError>> = Vec::new();
        for (index, &own) in dialects.iter().enumerate() {
            if let Some(earlier) = dialects[..index].iter().position(|&other| other == own) {
                cases.push(cases[earlier].clone());
                continue;
            }
            let read = |text: &String| match self.syntax.is_given() {
                _ if self.any_text => {
                    self.syntax.reader(Some(own))?.read_any(&self.mode, text, limits)
                }
                true => self.syntax.reader(Some(own))?.try_read_in(&self.mode, text, limits),
                false => misread::read(text, &self.syntax.flags, own, limits),
            };
            cases.push(match texts().map(read).collect::<Result<Result<Vec<_>, _>, _>>()? {
                Ok(patterns) => Ok(own.fit(self.case(patterns, engines)?)),
                Err(error) => Err(error),
            });
        }
        let is_invalid =
            |case: &Result<_, PatternError>| case.as_ref().is_err_and(|it| !it.is_unsupported());
        match cases.first() {
            Some(Err(error)) if cases.iter().all(is_invalid) => Err(self.refusal(error).into()),
            _ => Ok(cases),
        }
    }

    /// The error, and the way out if the text is valid in another syntax.
    fn refusal(&self, error: &PatternError) -> String {
        let takes = |name: &&str| {
            Dialect::named(name).is_some_and(|it| it.parse(&self.pattern, "").is_ok())
        };
        match Dialect::names_by_reach().into_iter().find(takes) {
            Some(name) if !self.syntax.is_given() => {
                format!("{error}\nIt is valid with --syntax {name}.")
            }
            _ => error.to_string(),
        }
    }

    fn case(&self, patterns: Vec<Pattern>, engines: &[Box<dyn Engine>]) -> Result<Case, Error> {
        let haystack = match self.haystack.to_str() {
            Some(text) if self.unescape => escape::unescape(text),
            _ => self.haystack.as_encoded_bytes().to_vec(),
        };
        let whole = Search::new(haystack);
        let search = Search {
            bounds: self.bounds.unwrap_or(whole.bounds),
            anchored: self.anchored,
            ..whole
        };
        if search.bounds.end > search.haystack.len() {
            let (bounds, length) = (search.bounds, search.haystack.len());
            return Err(format!("the bounds {bounds:?} pass the haystack's {length} bytes").into());
        }
        let can = || engines.iter().map(|engine| &engine.info().abilities);
        check_offered("knob", &self.knob, can().flat_map(|can| &can.knobs).collect())?;
        check_offered("mode", &self.mode, can().flat_map(|can| &can.modes).collect())?;
        let modes = Vec::from_iter(BTreeSet::from_iter(self.mode.iter().cloned()));
        let options = Options {
            case_insensitive: self.ignore_case,
            unicode: !self.no_unicode,
            utf8: !self.bytes && str::from_utf8(&search.haystack).is_ok(),
            line_terminator: self.line_terminator,
        };
        let (tuning, operations) = (self.knob.clone(), Operation::EVERY.to_vec());
        let (searches, asking) = (vec![search], Default::default());
        let arguments = Arguments { template: self.template.clone(), limit: self.limit };
        let mut case =
            Case { patterns, options, modes, tuning, operations, searches, arguments, asking };
        if self.any_text || !case.patterns.iter().all(Pattern::is_rusts) {
            return Ok(case);
        }
        // A pattern that can match a part of a letter is one for `regex::bytes`.
        let invalid = |case: &Case| match Meaning::of(
            &Case { modes: Vec::new(), ..case.clone() },
            &Dialect::rust(),
        ) {
            Err(Untranslatable::Invalid(reason)) => Some(reason),
            _ => None,
        };
        if invalid(&case).is_some() {
            case.options.utf8 = false;
        }
        invalid(&case)
            .map_or(Ok(case), |reason| Err(format!("the pattern is invalid: {reason}").into()))
    }
}
