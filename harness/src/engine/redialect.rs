//! An engine held to another dialect than the one that it claims.

use std::ops::DerefMut;

use super::{Allowance, Engine, EngineInfo, Failure, Job, Reply};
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
}

/// `engine`, held to `dialect` if there is one.
pub(crate) fn held_to(engine: Box<dyn Engine>, dialect: Option<&Dialect>) -> Box<dyn Engine> {
    match dialect {
        Some(dialect) => Box::new(Redialect::new(engine, dialect)),
        None => engine,
    }
}
