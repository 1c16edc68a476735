//! Which engines a stored case is put to.

use std::collections::HashMap;

use crate::dialect::Dialect;
use crate::engine::builtin::{self, Oracle};
use crate::engine::manifest::Manifest;
use crate::engine::spec::is_published;
use crate::engine::{self, Engine, OpenError, held_to};
use crate::finding::file::Note;
use crate::unicode;

type Engines = Vec<Box<dyn Engine>>;

/// The engines' names, and what else decides how they are opened.
type Choice = (Vec<String>, Dialect, Option<String>);

/// Opens each choice of engines once.
pub(crate) struct Lineup {
    /// From `--engine`. Without any, each case picks its own.
    asked: Vec<String>,
    /// From `--dialect`.
    held_to: Option<Dialect>,
    opened: HashMap<Choice, Result<Engines, OpenError>>,
}

impl Lineup {
    /// Fails at once for an engine that cannot be opened.
    pub(crate) fn new(asked: Vec<String>, held_to: Option<Dialect>) -> Result<Lineup, String> {
        let mut lineup = Lineup { asked, held_to, opened: HashMap::new() };
        if !lineup.asked.is_empty() {
            lineup.engines_for(None, &Dialect::rust())?;
        }
        Ok(lineup)
    }

    pub(super) fn engines_for(
        &mut self,
        note: Option<&Note>,
        home: &Dialect,
    ) -> Result<&mut Engines, String> {
        let specs = match note {
            _ if !self.asked.is_empty() => self.asked.clone(),
            Some(Note { engine, .. }) if is_published(engine) => vec![engine.clone()],
            Some(Note { engine, .. }) => {
                return Err(format!(
                    "the finding is from `{engine}`, which is not run on a file's word alone; name \
                     it with --engine"
                ));
            }
            None if *home == Dialect::rust() => {
                let real = builtin::NAMES.iter().filter(|&&name| name != builtin::ORACLE);
                real.map(|&name| name.to_owned()).collect()
            }
            None if home.own_file().is_some() => vec![builtin::ORACLE.into()],
            None => Vec::from_iter(Manifest::with_dialect(home.name()).map(|it| it.name.clone())),
        };
        // The plain `oracle` reads each case in its own dialect, and so does a finding's engine if it
        // was held to another than it claims.
        let finder = note.map(|note| note.engine.clone()).filter(|engine| specs.contains(engine));
        let was_held = home.own_file().is_some() || note.is_some_and(|note| note.dialect_chosen);
        let finder = finder.filter(|engine| was_held || engine.starts_with("exec:"));
        let has_oracle = specs.iter().any(|spec| spec == builtin::ORACLE);
        let dialect = if has_oracle || finder.is_some() { home.clone() } else { Dialect::rust() };
        let chosen = self.held_to.as_ref();
        let opened = self.opened.entry((specs, dialect, finder)).or_insert_with_key(
            |(specs, home, finder)| {
                let mut all = Engines::new();
                for spec in specs {
                    if spec == builtin::ORACLE {
                        let (major, minor) = unicode::CURRENT;
                        let dialect =
                            chosen.unwrap_or(home).clone().with_unicode_version(major, minor);
                        all.push(Box::new(Oracle::new(spec, dialect)));
                        continue;
                    }
                    for engine in engine::open(spec)? {
                        let is_other = home.own_file().is_some()
                            || engine.info().dialect.name() != home.name();
                        let dialect =
                            chosen.or((finder.as_ref() == Some(spec) && is_other).then_some(home));
                        all.push(held_to(engine, dialect));
                    }
                }
                Ok(all)
            },
        );
        opened.as_mut().map_err(|error| error.to_string())
    }
}
