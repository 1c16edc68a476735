//! `rederive replay`: stored findings and suites, asked again.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::{Value, json};

use super::limits::Limits;
use super::output::{self, Output};
use super::shared::KnownArgs;
use super::status::{Outcome, Status};
use super::syntax::{DialectArg, SyntaxArgs};
use crate::dialect::Dialect;
use crate::finding::file::{Stored, read_tests};
use crate::replay::lines::{self, Typing};
use crate::replay::{Fault, Home, Lineup, Replayed, Replayer, case_files};
use crate::{FileError, escape, textfile};

/// How many of the cases skipped for one reason are named in the text.
const NAMED_SKIPS: usize = 15;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files in the `regex-test` format or in JSON Lines, or folders of them, such as that of `fuzz --out`
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// An engine to ask [default: a finding's own; for other cases, the built-in ones]
    #[arg(long = "engine", value_name = "ENGINE")]
    engines: Vec<String>,
    #[command(flatten)]
    dialect: DialectArg,
    #[command(flatten)]
    syntax: SyntaxArgs,
    #[command(flatten)]
    known: KnownArgs,
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let lineup = Lineup::new(args.engines.clone(), args.dialect.dialect()?)?;
    let named = if args.engines.is_empty() {
        Vec::new()
    } else {
        super::shared::open_engines(&args.engines)?
    };
    let known = args.known.list(&named, limits)?;
    let mut replay = Replay {
        replayer: Replayer { lineup, known, budget: limits.budget() },
        typed: args
            .syntax
            .is_given()
            .then(|| args.syntax.reader(None))
            .transpose()?
            .map(|it| it.dialect),
        flags: &args.syntax.flags,
        homes: BTreeMap::new(),
        limits,
        results: Results::default(),
    };
    // Nothing is printed before the end: the command starts again if a built-in engine dies.
    for file in args.paths.iter().flat_map(|path| case_files(path)) {
        let replayed = file.and_then(|path| replay.file(&path));
        replay.results.errors.extend(replayed.err());
    }
    let results = replay.results;
    results.errors.iter().for_each(output::complain);
    output.text(&results)?;
    output.json(&results.to_json())?;
    Ok(results.status())
}

struct Replay<'a> {
    replayer: Replayer,
    /// The syntax and the flags of the cases that name none.
    typed: Option<Dialect>,
    flags: &'a str,
    /// By the syntax and the flags that cases name.
    homes: BTreeMap<Typing, Rc<Home>>,
    limits: &'a Limits,
    results: Results,
}

impl Replay<'_> {
    fn file(&mut self, path: &Path) -> Result<(), FileError> {
        let most_bytes = self.limits.max_file_bytes;
        if lines::is_json_lines(path) {
            return self.each(path, lines::read(path, most_bytes)?.into_iter(), "it has no case");
        }
        let text = textfile::read_with_holes(path, most_bytes)?;
        let tests = read_tests(path, &text).map(|stored| Ok((stored?, Typing::default())));
        self.each(path, tests, "it has no `[[test]]` table")
    }

    fn each(
        &mut self,
        path: &Path,
        cases: impl Iterator<Item = Result<(Stored, Typing), FileError>>,
        if_none: &str,
    ) -> Result<(), FileError> {
        let mut cases = cases.peekable();
        cases.peek().ok_or_else(|| FileError::new(path, None, if_none))?;
        for case in cases {
            let replayed = case.and_then(|(stored, typing)| {
                let outcome = self
                    .case(path, &stored, typing)
                    .map_err(|cause| FileError::new(path, Some(stored.line), cause))?;
                let Stored { line, test, .. } = stored;
                self.results.add(Place { path: path.to_owned(), line, name: test.name }, outcome);
                Ok(())
            });
            self.results.errors.extend(replayed.err());
        }
        Ok(())
    }

    fn case(&mut self, path: &Path, stored: &Stored, typing: Typing) -> Result<Replayed, String> {
        let home = match &stored.note {
            Some(note) => Rc::new(Home::of_finding(note)?),
            None => self.home(path, typing)?,
        };
        let (texts, nesting) = (stored.test.regexes(), self.limits.max_nesting);
        texts
            .iter()
            .try_for_each(|text| self.limits.admit(text))
            .map_err(|error| error.to_string())?;
        // A test may expect a syntax error.
        let parse = |text: &String| match stored.note.as_ref().is_some_and(|note| note.any_text) {
            true => home.syntax.parse_any(text, &home.flags),
            false => home.syntax.parse_nested(text, &home.flags, nesting),
        };
        let patterns = match texts.iter().map(parse).collect() {
            Ok(patterns) => Ok(patterns),
            Err(error) if error.is_limit() => return Err(format!("{error} (--max-nesting)")),
            Err(error) if error.is_unsupported() => {
                return Ok(Replayed::Unsupported(error.cause().to_owned()));
            }
            Err(error) => Err(error.to_string()),
        };
        self.replayer.replay(&home, stored, patterns)
    }

    fn home(&mut self, path: &Path, typing: Typing) -> Result<Rc<Home>, String> {
        if typing == Typing::default() && self.typed.is_none() && self.flags.is_empty() {
            return Ok(Rc::new(Home::of_file(path)));
        }
        if let Some(known) = self.homes.get(&typing) {
            return Ok(known.clone());
        }
        let dialect = match (&typing.0, &self.typed) {
            (Some(name), Some(typed)) if name == typed.name() => typed.clone(),
            (Some(name), _) => Dialect::stored(name, None, "")?,
            (None, typed) => typed.clone().unwrap_or_else(Dialect::rust),
        };
        let home =
            Rc::new(Home::of_syntax(dialect, typing.1.as_deref().unwrap_or(self.flags).to_owned()));
        self.homes.insert(typing, home.clone());
        Ok(home)
    }
}

struct Place {
    path: PathBuf,
    line: usize,
    name: String,
}

impl Place {
    fn to_json(&self, key: &str, value: Value) -> Value {
        json!({ "file": self.path.to_string_lossy(), "line": self.line, "name": self.name, key: value })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}:{} {}", self.path.display(), self.line, self.name);
        f.write_str(&escape::line(text.trim_end()))
    }
}

#[derive(Default)]
struct Results {
    passed: usize,
    failures: Vec<(Place, Vec<Fault>)>,
    /// By reason.
    skips: BTreeMap<String, Vec<Place>>,
    undecided: usize,
    errors: Vec<FileError>,
}

impl Results {
    fn add(&mut self, place: Place, outcome: Replayed) {
        let reason = match outcome {
            Replayed::Passed => return self.passed += 1,
            Replayed::Failed(faults) => return self.failures.push((place, faults)),
            Replayed::Unsupported(reason) => format!("unsupported: {reason}"),
            Replayed::Undecided(reason) => {
                self.undecided += 1;
                format!("undecided: {reason}")
            }
        };
        self.skips.entry(reason).or_default().push(place);
    }

    fn skipped(&self) -> usize {
        self.skips.values().map(Vec::len).sum()
    }

    fn status(&self) -> Status {
        match () {
            () if !self.errors.is_empty() => Status::Error,
            () if !self.failures.is_empty() => Status::Fails,
            () if self.undecided > 0 || (self.passed == 0 && self.skipped() > 0) => {
                Status::Undecided
            }
            () => Status::Holds,
        }
    }

    fn to_json(&self) -> Value {
        let fault = |fault: &Fault| match fault {
            Fault::Engine(finding) => finding.to_json(),
            Fault::Other(reason) => json!({ "reason": reason }),
        };
        let failures = (self.failures.iter())
            .map(|(place, faults)| place.to_json("faults", faults.iter().map(fault).collect()));
        let skips = self.skips.iter().flat_map(|(reason, places)| {
            places.iter().map(move |place| place.to_json("reason", json!(reason)))
        });
        json!({
            "passed": self.passed,
            "failed": self.failures.len(),
            "skipped": self.skipped(),
            "failures": failures.collect::<Value>(),
            "skips": skips.collect::<Value>(),
            "errors": self.errors.iter().map(FileError::to_string).collect::<Value>(),
        })
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (reason, places) in &self.skips {
            writeln!(f, "skipped {}, {}", places.len(), escape::line(reason))?;
            places.iter().take(NAMED_SKIPS).try_for_each(|place| writeln!(f, "  {place}"))?;
            if places.len() > NAMED_SKIPS {
                writeln!(f, "  and {} more, which --json lists", places.len() - NAMED_SKIPS)?;
            }
            writeln!(f)?;
        }
        for (place, faults) in &self.failures {
            writeln!(f, "FAILED {place}")?;
            faults.iter().try_for_each(|fault| match fault {
                Fault::Engine(finding) => {
                    writeln!(f, "{}\n", output::finding(finding, Some(&place.path)).trim())
                }
                Fault::Other(reason) => writeln!(f, "  {}\n", escape::line(reason)),
            })?;
        }
        let (failed, skipped) = (self.failures.len(), self.skipped());
        write!(f, "{} passed, {failed} failed, {skipped} skipped", self.passed)?;
        if !self.errors.is_empty() {
            write!(f, ", {} not run for an error", self.errors.len())?;
        }
        Ok(())
    }
}
