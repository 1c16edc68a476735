//! The runners in C and C++, each linked with its engine's library.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::Choice;
use super::build::{Source, build, source, words};
use crate::engine::runner::Launch;
use crate::engine::runner::cache::run;

pub(super) fn pcre2(choice: &Choice, matcher: &str) -> Result<Launch, String> {
    let library = Library::find(choice, "libpcre2-8", "-lpcre2-8")?;
    Ok(native("pcre2", ("CC", "cc"), source!("pcre2.c"), &library)?.with(matcher))
}

pub(super) fn oniguruma(choice: &Choice) -> Result<Launch, String> {
    let library = Library::find(choice, "oniguruma", "-lonig")?;
    native("oniguruma", ("CC", "cc"), source!("oniguruma.c"), &library)
}

pub(super) fn re2(choice: &Choice) -> Result<Launch, String> {
    let mut library = Library::find(choice, "re2", "-pthread -lre2")?;
    library.flags += " -std=c++17 -fPIC -ldl";
    if let Some(version) = library.version.split_whitespace().next() {
        library.flags += &format!(" -DLIBRARY_VERSION=\"{version}\"");
    }
    native("re2", ("CXX", "c++"), source!("re2.cc"), &library)
}

pub(super) fn posix(_: &Choice) -> Result<Launch, String> {
    native("posix", ("CC", "cc"), source!("posix.c"), &Library::default())
}

/// `compiler` is the variable that names one, and the one to use without it.
fn native(
    name: &str,
    compiler: (&str, &str),
    source: Source,
    with: &Library,
) -> Result<Launch, String> {
    let chosen = std::env::var(compiler.0).unwrap_or_default();
    let mut chosen = chosen.split_whitespace();
    let program = chosen.next().unwrap_or(compiler.1);
    let options = chosen.collect::<Vec<_>>().join(" ");
    let command = words(program, &format!("{options} -O1 -o runner {} {}", source.0, with.flags));
    let folder = build(name, &[source, source!("protocol.h")], &with.version, &command)?;
    Ok(Launch::new([folder.path.join("runner")]))
}

/// The folder of the `.pc` files of what is installed in `prefix`.
pub(crate) fn pkg_config_path(prefix: &Path) -> PathBuf {
    let usual = ["lib/pkgconfig", "lib64/pkgconfig"].map(|below| prefix.join(below));
    usual.into_iter().find(|folder| folder.is_dir()).unwrap_or_else(|| prefix.to_owned())
}

#[derive(Default)]
struct Library {
    flags: String,
    /// An upgrade may remove the shared library that an earlier build was linked to.
    version: String,
}

impl Library {
    fn find(choice: &Choice, name: &str, usual_flags: &str) -> Result<Self, String> {
        let ask = |options: &[&str]| {
            let mut command = Command::new("pkg-config");
            command.envs(choice.path().map(|prefix| ("PKG_CONFIG_PATH", pkg_config_path(prefix))));
            run(command.args(options).arg(name))
        };
        let (flags, version) = (ask(&["--cflags", "--libs"]), ask(&["--modversion"]));
        let Some(prefix) = choice.path() else {
            let flags = flags.unwrap_or_else(|_| usual_flags.to_owned());
            return Ok(Self { flags, version: version.unwrap_or_default() });
        };
        // pkg-config would go on to the system's copy, and so would the loader.
        let description = pkg_config_path(prefix).join(format!("{name}.pc"));
        let changed = description.metadata().and_then(|file| file.modified());
        let changed = changed.map_err(|error| format!("{}: {error}", description.display()))?;
        let folders = ask(&["--libs-only-L"])?.replace("-L/", "-Wl,-rpath,/");
        Ok(Self {
            flags: format!("{} {folders}", flags?),
            version: format!("{} {changed:?}", version?),
        })
    }
}
