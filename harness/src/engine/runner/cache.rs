//! The folder where runners are built, and the tools that build them.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::process::Group;

/// How many of a failed tool's first and last lines go into the error.
const LINES_OF_ERROR: usize = 30;

pub(super) fn root() -> Result<PathBuf, String> {
    let variable = |name| std::env::var_os(name).filter(|v| !v.is_empty()).map(PathBuf::from);
    let root = variable("REDERIVE_CACHE")
        .or_else(|| Some(variable("XDG_CACHE_HOME").filter(|p| p.is_absolute())?.join("rederive")))
        .or_else(|| Some(variable("HOME")?.join(".cache/rederive")))
        .ok_or("there is no cache folder: set REDERIVE_CACHE, XDG_CACHE_HOME or HOME")?;
    std::path::absolute(&root).map_err(at(&root))
}

/// One runner's folder. Whatever decides its content is in its name, so it is never stale.
pub(super) struct Folder {
    pub(super) path: PathBuf,
}

impl Folder {
    pub(super) fn new(name: &str, content: impl Hash) -> Result<Self, String> {
        let mut hasher = DefaultHasher::new();
        content.hash(&mut hasher);
        Ok(Self { path: root()?.join(format!("{name}-{:016x}", hasher.finish())) })
    }

    /// The folder's own name, which no other runner has.
    pub(super) fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub(super) fn is_built(&self) -> bool {
        self.path.join("built").exists()
    }

    /// Runs `build` unless it has succeeded before. Of two first uses, one waits for the other.
    pub(super) fn build_once(
        &self,
        build: impl FnOnce() -> Result<(), String>,
    ) -> Result<(), String> {
        if self.is_built() {
            return Ok(());
        }
        self.locked(|| {
            if self.is_built() { Ok(()) } else { build().and_then(|()| self.write("built", "")) }
        })
    }

    pub(super) fn locked<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        let lock = fs::create_dir_all(&self.path)
            .and_then(|()| File::create(self.path.join("lock")))
            .and_then(|file| file.lock().map(|()| file));
        let _held = lock.map_err(|error| {
            format!("{} (REDERIVE_CACHE chooses another cache folder)", at(&self.path)(error))
        })?;
        work()
    }

    /// Leaves a file alone that already has this text, so that build tools see no change.
    pub(super) fn write(&self, name: &str, text: &str) -> Result<(), String> {
        let path = self.path.join(name);
        if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(at(&path))?;
        fs::write(&path, text).map_err(at(&path))
    }
}

pub(super) fn at(path: &Path) -> impl Fn(io::Error) -> String + '_ {
    move |error| format!("{}: {error}", path.display())
}

/// Runs a tool to its end and returns its standard output.
pub(super) fn run(command: &mut Command) -> Result<String, String> {
    let tool = command.get_program().to_string_lossy().into_owned();
    run_as(&format!("`{tool}`"), command)
}

/// The same, where an error calls it `what`.
pub(super) fn run_as(what: &str, command: &mut Command) -> Result<String, String> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let output = Group::new().and_then(|group| group.spawn(command)?.wait_with_output());
    let output = output.map_err(|error| match error.kind() {
        ErrorKind::NotFound => format!("{what} is not on the PATH"),
        _ => format!("cannot run {what}: {error}"),
    })?;
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    if output.status.success() {
        return Ok(stdout.into_owned());
    }
    // A compiler's first error matters most, and a build tool names the failed step last.
    let said = if stderr.trim().is_empty() { stdout } else { stderr };
    let mut lines: Vec<&str> = said.lines().collect();
    if lines.len() > 2 * LINES_OF_ERROR {
        lines.splice(LINES_OF_ERROR..lines.len() - LINES_OF_ERROR, ["…"]);
    }
    Err(format!("{what} failed ({}):\n{}", output.status, lines.join("\n")))
}
