//! Keeps a built-in engine that hangs, overflows its stack or aborts from taking its case with it.
//!
//! Built-in engines run in this process, under `watch`. When one fails there, the command starts
//! again with that engine behind `serve` in a child, where a fault is pinned as in any runner.

mod drill;
mod serve;
mod signals;
mod watch;

use std::path::PathBuf;

use super::runner::{Launch, Runner};
use super::{Engine, builtin};
pub(crate) use serve::serve;
pub(crate) use watch::{leave_note, start_watching, take_note};

/// The built-in engines that `spec` names, in this process and unwatched.
pub(crate) fn in_process(spec: &str) -> Option<Vec<Box<dyn Engine>>> {
    builtin::open(spec).or_else(|| Some(vec![Box::new(drill::Drill::named(spec)?)]))
}

/// The built-in engines that `spec` names, if it names any, each watched or isolated.
pub(super) fn open(spec: &str) -> Option<Result<Vec<Box<dyn Engine>>, String>> {
    let isolated = spec.strip_prefix("isolated:");
    let engines = in_process(isolated.unwrap_or(spec))?.into_iter().map(|engine| {
        let name = &engine.info().name;
        // The oracle is given meanings, which the protocol does not carry, and has its own limits.
        if super::builtin::is_oracle(name) {
            Ok(engine)
        } else if isolated.is_some() || watch::has_failed(name) {
            isolate(name)
        } else {
            Ok(watch::watched(engine))
        }
    });
    Some(engines.collect())
}

/// It keeps its name, so that its findings are grouped and recognised as they are in process.
fn isolate(name: &str) -> Result<Box<dyn Engine>, String> {
    if !watch::is_on() {
        return Err("only the `rederive` command can isolate an engine".to_owned());
    }
    let program = this_program()?;
    let words = [program.as_os_str(), "serve".as_ref(), name.as_ref()];
    let launch = Launch::stand_in(words, builtin::open(name).is_some());
    Ok(Box::new(Runner::connect(name, launch)?))
}

/// Where it can, the very file that is running, which may have been upgraded since.
fn this_program() -> Result<PathBuf, String> {
    let running = PathBuf::from("/proc/self/exe");
    if running.exists() {
        return Ok(running);
    }
    std::env::current_exe().map_err(|error| format!("cannot find this program: {error}"))
}
