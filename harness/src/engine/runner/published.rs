//! The releases of a crate, as cargo's resolver knows them.

use std::process::Command;

use semver::Version;

use super::cache::{self, Folder, at};
use super::release::Crate;
use crate::engine::manifest::Series;

/// Every release that the runner can drive and that is not yanked, oldest first.
///
/// Cargo has no command that lists them, so it is asked for the newest below each in turn.
pub(crate) fn versions(krate: Crate) -> Result<Vec<Version>, String> {
    let (mut found, oldest) = (vec![newest(krate, "*")?], krate.keys.oldest);
    loop {
        match newest(krate, &format!("<{}", found[found.len() - 1])) {
            Ok(version) if Series::of(&version) >= oldest => found.push(version),
            Ok(_) => break,
            // The crate's first release has none before it.
            Err(_) if found.last().map(Series::of) == Some(oldest) => break,
            Err(error) => return Err(error),
        }
    }
    found.reverse();
    Ok(found)
}

/// The newest release that meets `requirement`.
pub(crate) fn newest(krate: Crate, requirement: &str) -> Result<Version, String> {
    let folder = Folder::new("versions", krate.name)?;
    folder.locked(|| resolve(&folder, krate, requirement))
}

fn resolve(folder: &Folder, krate: Crate, requirement: &str) -> Result<Version, String> {
    let name = krate.name;
    let manifest = format!(
        "[package]\nname = \"versions\"\nversion = \"0.0.0\"\nedition = \"2021\"\n\
         [lib]\npath = \"lib.rs\"\n[workspace]\n\
         [dependencies]\n{name} = {{ version = \"{requirement}\", default-features = false }}\n"
    );
    folder.write("lib.rs", "")?;
    folder.write("Cargo.toml", &manifest)?;
    cache::run(
        Command::new("cargo").args(["generate-lockfile", "--quiet"]).current_dir(&folder.path),
    )?;
    let path = folder.path.join("Cargo.lock");
    let lock = std::fs::read_to_string(&path).map_err(at(&path))?.parse::<toml::Table>();
    let version = lock.ok().and_then(|lock| {
        let mut packages = lock.get("package")?.as_array()?.iter();
        let package =
            packages.find(|it| it.get("name").and_then(|it| it.as_str()) == Some(name))?;
        package.get("version")?.as_str()?.parse().ok()
    });
    version.ok_or_else(|| format!("cargo did not resolve {name} {requirement}"))
}
