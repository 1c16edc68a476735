//! An engine held to another dialect than the one that it claims.

use std::ops::DerefMut;

use super::builtin::Oracle;
use super::{Allowance, Engine, EngineInfo, Failure, Job, Reply};
use crate::case::History;
use crate::dialect::Dialect;

/// `E` is a box or a reference.
pub(crate) struct Redialect<E> {
    engine: E,
    info: EngineInfo,
}

impl<'e, E: DerefMut<Target = dyn Engine + 'e>> Redialect<E> {
    pub(crate) fn new(engine: E, dialect: &Dialect) -> Self {
        let mut info = engine.info().clone();
        info.dialect = dialect.instead_of(&info.dialect, &info.version);
        Self { engine, info }
    }
}

impl<'e, E: DerefMut<Target = dyn Engine + 'e> + Send> Engine for Redialect<E> {
    fn info(&self) -> &EngineInfo {
        &self.info
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        self.engine.run(job)
    }

    fn allow(&mut self, allowance: Allowance) -> bool {
        self.engine.allow(allowance)
    }

    fn restart(&mut self) {
        self.engine.restart();
    }

    fn history(&self) -> History {
        self.engine.history()
    }

    fn send(&mut self, history: &History) -> Result<(), Failure> {
        self.engine.send(history)
    }

    fn is_stock(&self) -> bool {
        self.engine.is_stock()
    }
}

/// `engine`, held to `dialect` if there is one.
pub(crate) fn held_to(engine: Box<dyn Engine>, dialect: Option<&Dialect>) -> Box<dyn Engine> {
    held_by_flag(engine, dialect, None)
}

/// As [`held_to`], where `flag` is what `--dialect` takes to name that dialect.
pub(crate) fn held_by_flag(
    mut engine: Box<dyn Engine>,
    dialect: Option<&Dialect>,
    flag: Option<&str>,
) -> Box<dyn Engine> {
    let Some(dialect) = dialect else { return engine };
    // The oracle is given the dialect's meanings, so it must search by the same rules.
    if super::builtin::is_oracle(&engine.info().name) {
        engine = Box::new(Oracle::new(&engine.info().name, dialect.clone()));
    }
    let mut held = Redialect::new(engine, dialect);
    held.info.dialect_flag = Some(flag.unwrap_or(dialect.name()).to_owned());
    Box::new(held)
}
