//! The folder where runners are built, and the tools that build them.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::process::Group;

/// How many of a failed tool's last lines go into the error.
const LINES_OF_ERROR: usize = 25;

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
        fs::write(&path, text).map_err(at(&path))
    }
}

pub(super) fn at(path: &Path) -> impl Fn(io::Error) -> String + '_ {
    move |error| format!("{}: {error}", path.display())
}

/// Runs a tool to its end and returns its standard output.
pub(super) fn run(command: &mut Command) -> Result<String, String> {
    let tool = command.get_program().to_string_lossy().into_owned();
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let output = Group::new().and_then(|group| group.spawn(command)?.wait_with_output());
    let output = output.map_err(|error| match error.kind() {
        ErrorKind::NotFound => format!("`{tool}` is not on the PATH"),
        _ => format!("cannot run `{tool}`: {error}"),
    })?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let stderr = String::from_utf8_lossy(&output.stderr);
    let lines: Vec<&str> = stderr.lines().collect();
    let last = lines[lines.len().saturating_sub(LINES_OF_ERROR)..].join("\n");
    Err(format!("`{tool}` failed ({}):\n{last}", output.status))
}
