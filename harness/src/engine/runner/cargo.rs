//! Generates the runner crate for a [`Release`], and builds it with cargo.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use semver::{Version, VersionReq};
use serde::Deserialize;
use toml::Value;

use super::cache::{self, Folder, at};
use super::launch::{Launch, Probe};
use super::release::{Crate, Origin, Release};
use crate::engine::manifest::Series;

const PROTOCOL: &str = include_str!("../../../engines/common/protocol.rs");

/// Release semantics, as users have them, at the lowest level that still searches quickly.
const PROFILE: &str = "[profile.release]\nopt-level = 2\nlto = \"off\"\n";

fn folder(release: &Release) -> Result<Folder, String> {
    Folder::new(release.krate.name, (release, release.krate.source(), PROTOCOL, PROFILE))
}

/// Whether [`prepare`] has nothing to build.
pub(crate) fn is_built(release: &Release) -> bool {
    folder(release).is_ok_and(|folder| folder.is_built())
}

#[cfg(feature = "cli")]
pub(crate) fn is_installed() -> Result<(), String> {
    cache::run(Command::new("cargo").arg("--version")).map(drop)
}

/// Builds the runner on its first use, and a checkout's whenever the checkout has changed.
pub(crate) fn prepare(release: &Release) -> Result<Launch, String> {
    let project = Project { release, folder: folder(release)? };
    match release.origin {
        Origin::Checkout(_) => project.folder.locked(|| project.build())?,
        _ => project.folder.build_once(|| {
            let name = format!("{}{}", release.krate.name, release.suffix());
            eprintln!("building the runner for {name}, once");
            project.build()
        })?,
    }
    let is_stock = !matches!(release.origin, Origin::Checkout(_));
    Ok(Launch { probe: Probe::Made, is_stock, ..Launch::new([project.folder.path.join("runner")]) })
}

struct Project<'a> {
    release: &'a Release,
    folder: Folder,
}

impl Project<'_> {
    fn build(&self) -> Result<(), String> {
        let krate = self.release.krate;
        self.folder.write("main.rs", krate.source())?;
        self.folder.write("protocol.rs", PROTOCOL)?;
        self.folder.write("Cargo.toml", &self.manifest(None))?;
        let packages = self.resolve()?;
        let package = find(&packages, krate.name).ok_or("cargo did not resolve the crate")?;
        krate.supported(package.version.clone())?;
        self.folder.write("Cargo.toml", &self.manifest(Some(package)))?;

        // Releases share one target folder, and with it the dependencies that they have in common.
        let mut command = self.cargo("build");
        command.args(["--release", "--message-format=json-render-diagnostics", "--target-dir"]);
        command.arg(cache::root()?.join("target"));
        command.env("ENGINE_VERSION", package.version.to_string());
        command.env("ENGINE_COMPANIONS", self.remark(&packages));
        let messages = cache::run(&mut command)?;
        let executable = |line| serde_json::from_str::<Message>(line).ok()?.executable;
        let built = messages.lines().rev().find_map(executable).ok_or("cargo built no program")?;
        fs::rename(&built, self.folder.path.join("runner")).map_err(at(&built))
    }

    /// Locks the crate and its companions to their versions, and returns all that is locked.
    ///
    /// `--precise` also reaches yanked versions, which a requirement in the manifest does not.
    fn resolve(&self) -> Result<Vec<Package>, String> {
        let Release { krate, origin, pins, .. } = self.release;
        if let Origin::Published(version) | Origin::Current(version) = origin {
            self.pin(krate.name, version)?;
        }
        for name in &krate.keys.companions {
            let pinned = pins.iter().find(|(pinned, _)| pinned == name).map(|(_, v)| v.clone());
            let version = match (pinned, origin) {
                (None, Origin::Published(_)) => shipped(&self.packages()?, krate.name, name),
                (pinned, _) => pinned,
            };
            version.map_or(Ok(()), |version| self.pin(name, &version))?;
        }
        let mut others = pins.iter().filter(|(name, _)| !krate.keys.companions.contains(name));
        others.try_for_each(|(name, version)| self.pin(name, version))?;
        self.packages()
    }

    fn pin(&self, name: &str, version: &Version) -> Result<(), String> {
        let mut command = self.cargo("update");
        let pinned = cache::run(command.args(["-p", name, "--precise", &version.to_string()]));
        pinned.map(drop).map_err(|error| format!("cannot get {name} {version}: {error}"))
    }

    fn packages(&self) -> Result<Vec<Package>, String> {
        let json = cache::run(self.cargo("metadata").arg("--format-version=1"))?;
        let metadata = serde_json::from_str::<Metadata>(&json);
        Ok(metadata.map_err(|error| format!("cannot read cargo's metadata: {error}"))?.packages)
    }

    fn cargo(&self, subcommand: &str) -> Command {
        let mut command = Command::new("cargo");
        command.args([subcommand, "--quiet", "--color=never"]).current_dir(&self.folder.path);
        command
    }

    /// Without `package`, only enough to find out which version it is.
    fn manifest(&self, package: Option<&Package>) -> String {
        let Release { krate, origin, features, .. } = self.release;
        let source = match origin {
            Origin::Checkout(path) => format!("path = {}", Value::from(&*path.to_string_lossy())),
            Origin::Latest => "version = \"*\"".to_owned(),
            Origin::Published(version) | Origin::Current(version) => match version {
                _ if !version.pre.is_empty() => format!("version = \"={version}\""),
                Version { major: 0, minor, .. } => format!("version = \"0.{minor}\""),
                Version { major, .. } => format!("version = \"{major}\""),
            },
        };
        let mut dependencies =
            format!("{} = {{ {source}, features = {features:?} }}\n", krate.name);
        let mut switches = String::new();
        let mut reached = Vec::new();
        for &milestone @ Series(major, minor) in &krate.keys.milestones {
            switches += &format!("since-{major}-{minor} = []\n");
            if package.is_some_and(|p| Series::of(&p.version) >= milestone) {
                reached.push(format!("since-{major}-{minor}"));
            }
        }
        // A feature of the crate may add API too.
        for feature in features {
            switches += &format!("with-{feature} = []\n");
            reached.push(format!("with-{feature}"));
        }
        let inner = package.and_then(|package| package.needs(krate.keys.wraps.as_ref()?));
        if let Some(Dependency { name, req, path, .. }) = inner {
            let source = match path {
                Some(path) => format!("path = {}", Value::from(path.as_str())),
                None => format!("version = \"{req}\""),
            };
            dependencies += &format!("{name} = {{ {source}, default-features = false }}\n");
        }
        let name = self.folder.name();
        format!(
            "[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"2021\"\n\n\
             [[bin]]\nname = \"{name}\"\npath = \"main.rs\"\n\n[dependencies]\n{dependencies}\n\
             [features]\ndefault = {reached:?}\n{switches}\n{PROFILE}\n[workspace]\n"
        )
    }

    /// As in ` (regex-automata 0.4.2, regex-syntax 0.8.2)`.
    fn remark(&self, packages: &[Package]) -> String {
        let found =
            self.release.krate.keys.companions.iter().filter_map(|name| find(packages, name));
        let versions: Vec<_> = found.map(|p| format!("{} {}", p.name, p.version)).collect();
        if versions.is_empty() { String::new() } else { format!(" ({})", versions.join(", ")) }
    }
}

/// The version of `companion` that the locked release of `krate` was published with.
///
/// That is the one in the release's own lock file. A release without one was published with the
/// oldest that it accepts, since these crates are released together and raise that bound as they go.
fn shipped(packages: &[Package], krate: &str, companion: &str) -> Option<Version> {
    let resolved = &find(packages, companion)?.version;
    let wanted = packages.iter().filter_map(|package| package.needs(companion));
    let wanted: Vec<_> = wanted.map(|needed| &needed.req).filter(|r| r.matches(resolved)).collect();
    let oldest = wanted.iter().filter_map(|requirement| {
        let bound = requirement.comparators.first()?;
        Some(Version::new(bound.major, bound.minor.unwrap_or(0), bound.patch.unwrap_or(0)))
    });
    let understated = packages.iter().flat_map(|package| {
        let all = Crate::named(&package.name).into_iter().flat_map(|it| &it.keys.understates);
        all.filter(|it| it.companion == companion && it.versions.matches(&package.version))
    });
    let oldest = oldest.chain(understated.map(|it| it.oldest.clone()));
    let lock_file = find(packages, krate)?.manifest_path.with_file_name("Cargo.lock");
    let lock =
        fs::read_to_string(lock_file).ok().and_then(|text| toml::from_str::<Lock>(&text).ok());
    let locked = lock.into_iter().flat_map(|lock| lock.package).filter(|p| p.name == companion);
    let locked = locked.map(|package| package.version);
    locked.filter(|version| wanted.iter().all(|r| r.matches(version))).max().or(oldest.max())
}

fn find<'p>(packages: &'p [Package], name: &str) -> Option<&'p Package> {
    packages.iter().find(|package| package.name == name)
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: Version,
    manifest_path: PathBuf,
    dependencies: Vec<Dependency>,
}

impl Package {
    fn needs(&self, name: &str) -> Option<&Dependency> {
        self.dependencies.iter().find(|needed| needed.name == name && needed.kind.is_none())
    }
}

#[derive(Deserialize)]
struct Dependency {
    name: String,
    req: VersionReq,
    /// `None` unless it is only for tests or build scripts.
    kind: Option<String>,
    path: Option<String>,
}

#[derive(Deserialize)]
struct Lock {
    package: Vec<Locked>,
}

#[derive(Deserialize)]
struct Locked {
    name: String,
    version: Version,
}

#[derive(Deserialize)]
struct Message {
    executable: Option<PathBuf>,
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn without_a_lock_file_a_companion_is_the_oldest_that_compiles() {
        for (release, bound, expected) in
            [("0.3.0", "0.7.0", "0.7.3"), ("0.3.6", "0.7.4", "0.7.4"), ("0.4.0", "0.7.1", "0.7.1")]
        {
            let package = |name, version, dependencies| {
                json!({ "name": name, "version": version, "manifest_path": "absent/Cargo.toml",
                    "dependencies": dependencies })
            };
            let packages = json!([
                package(
                    "regex-automata",
                    release,
                    json!([{ "name": "regex-syntax", "req": bound }])
                ),
                package("regex-syntax", "0.7.5", json!([])),
            ]);
            let packages: Vec<Package> = serde_json::from_value(packages).unwrap();
            let version = shipped(&packages, "regex-automata", "regex-syntax").unwrap();
            assert_eq!(version.to_string(), expected);
        }
    }
}
