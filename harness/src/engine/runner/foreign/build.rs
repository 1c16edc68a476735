//! Putting a runner's sources in the cache, and building them there.

use std::ffi::OsString;
use std::process::Command;

use crate::engine::runner::cache::{Folder, run};

/// A file's name and text.
pub(super) type Source = (&'static str, &'static str);

/// A file in `harness/runners/`.
macro_rules! source {
    ($name:literal) => {
        ($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/runners/", $name)))
    };
}
pub(super) use source;

/// Writes `sources` to a folder and runs `command` there, if it has words. `key` stands for
/// whatever else decides the result.
pub(super) fn build(
    name: &str,
    sources: &[Source],
    key: &str,
    command: &[OsString],
) -> Result<Folder, String> {
    let folder = Folder::new(name, (sources, key, command))?;
    folder.build_once(|| {
        sources.iter().try_for_each(|(file, text)| folder.write(file, text))?;
        let Some((program, arguments)) = command.split_first() else { return Ok(()) };
        run(Command::new(program).args(arguments).current_dir(&folder.path)).map(drop)
    })?;
    Ok(folder)
}

/// `program`, and then the `arguments` that spaces separate.
pub(super) fn words(program: impl Into<OsString>, arguments: &str) -> Vec<OsString> {
    [program.into()].into_iter().chain(arguments.split_whitespace().map(Into::into)).collect()
}
