//! The runners in the language of the runtime that holds their engine.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Choice;
use super::build::{Source, build, source, words};
use crate::engine::runner::Launch;
use crate::engine::runner::cache::run;
use crate::engine::runner::launch::MEMORY_CAP;

/// The release that the bare name `python-regex` means.
const PYTHON_REGEX: &str = "2026.12.10";

/// `path` itself, or if it is a folder the program `name` in it or in its `bin`.
pub(crate) fn program_in(path: &Path, name: &str) -> PathBuf {
    let inside = [path.join("bin").join(name), path.join(name)];
    inside.into_iter().find(|program| program.is_file()).unwrap_or_else(|| path.to_owned())
}

fn program(choice: &Choice, name: &str) -> OsString {
    choice.path().map_or(name.into(), |path| program_in(path, name).into())
}

pub(super) fn go(choice: &Choice) -> Result<Launch, String> {
    let go = program(choice, "go");
    // The library is linked in, so another Go needs another build.
    let version = run(Command::new(&go).arg("version"))?;
    let command = words(go, "build -o runner runner.go");
    Ok(Launch::new([build("go", &[source!("runner.go")], &version, &command)?.path.join("runner")]))
}

fn interpreter(choice: &Choice) -> Result<OsString, String> {
    if choice.path().is_some() {
        return Ok(program(choice, "python3"));
    }
    // A version manager's shim can take longer to start than the interpreter behind it.
    let found = run(Command::new("python3").args(["-c", "import sys; print(sys.executable)"]))?;
    Ok(found.trim_end().into())
}

pub(super) fn python(choice: &Choice) -> Result<Launch, String> {
    script("python", source!("runner.py"), words(interpreter(choice)?, "-I -S"))
}

/// A release, which pip puts in the cache, or whichever the chosen Python has.
pub(super) fn python_regex(choice: &Choice) -> Result<Launch, String> {
    let python = interpreter(choice)?;
    let runner = |options| script("python", source!("runner.py"), words(&python, options));
    let version = match choice {
        Choice::At(_) => return Ok(runner("-I")?.with("regex")),
        Choice::Usual => PYTHON_REGEX,
        Choice::Version(version) => version,
    };
    let install = format!("-m pip install --quiet --upgrade --target site regex=={version}");
    // The module is compiled for one version of Python.
    let key = run(Command::new(&python).arg("--version"))?;
    let site = build("python-regex", &[], &key, &words(&python, &install))?.path.join("site");
    let mut launch = runner("-I -S")?.with("regex");
    launch.words.push(site.into());
    Ok(launch)
}

pub(super) fn node(choice: &Choice) -> Result<Launch, String> {
    let options = "--max-old-space-size=256 --single-threaded-gc";
    script("node", source!("runner.cjs"), words(program(choice, "node"), options))
}

pub(super) fn bun(choice: &Choice) -> Result<Launch, String> {
    let command = words(program(choice, "bun"), "--smol --no-install");
    let mut launch = script("node", source!("runner.cjs"), command)?;
    // JavaScriptCore reserves over 2 GiB for its compiler, and silently interprets if it cannot.
    launch.memory_cap = Some(4 * MEMORY_CAP);
    Ok(launch)
}

pub(super) fn perl(choice: &Choice) -> Result<Launch, String> {
    script("perl", source!("runner.pl"), words(program(choice, "perl"), ""))
}

pub(super) fn ruby(choice: &Choice) -> Result<Launch, String> {
    script("ruby", source!("runner.rb"), words(program(choice, "ruby"), "--disable-gems"))
}

pub(super) fn java(choice: &Choice) -> Result<Launch, String> {
    let java = program(choice, "java");
    // A runtime without a compiler runs what the one on the `PATH` made.
    let beside = choice.path().map(|_| Path::new(&java).with_file_name("javac"));
    let javac = beside.filter(|javac| javac.is_file()).unwrap_or_else(|| "javac".into());
    let command = words(javac, "--release 11 Runner.java");
    let folder = build("java", &[source!("Runner.java")], "", &command)?;
    // One collector thread and the quick compiler keep a start cheap and its processor time honest.
    // By default it reserves 1 GiB for classes, and cannot start under a cap on address space.
    let options = "-Xmx256m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData \
                   -XX:CompressedClassSpaceSize=32m -cp";
    let mut launch = Launch::new(words(java, options));
    launch.words.extend([folder.path.into(), "Runner".into()]);
    Ok(launch)
}

fn script(name: &str, source: Source, interpreter: Vec<OsString>) -> Result<Launch, String> {
    let mut launch = Launch::new(interpreter);
    launch.words.push(build(name, &[source], "", &[])?.path.join(source.0).into());
    Ok(launch)
}
