//! Another commit of the repository that a folder is in, checked out in the cache.
//!
//! The user's repository is only read: the copy is a repository of its own that borrows its objects.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::cache::{self, Folder, at};
use crate::engine::manifest::FILE_NAME;

/// A build that was made with other values of these must not be used again.
const COMPILER_SETTINGS: [&str; 7] =
    ["CC", "CXX", "CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "RUSTFLAGS"];
/// Git sets these for its hooks, and they would point every command at the user's own files.
const PLACES: [&str; 5] =
    ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"];
const CACHE_NAME: &str = "git";

fn git(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    let mut command = Command::new("git");
    PLACES.iter().for_each(|name| _ = command.env_remove(name));
    command.arg("-C").arg(folder).args(["-c", "core.hooksPath=/dev/null"]).args(arguments);
    cache::run(&mut command).map(|said| said.trim_end_matches('\n').to_owned())
}

/// A folder in a git repository.
pub(crate) struct Repository {
    top: PathBuf,
    /// The folder's path from `top`.
    inside: PathBuf,
}

impl Repository {
    pub(crate) fn around(folder: &Path) -> Result<Repository, String> {
        let ask = |what| git(folder, &["rev-parse", what]).map(PathBuf::from);
        let top = ask("--show-toplevel")
            .map_err(|why| format!("{} is not in a git repository: {why}", folder.display()))?;
        Ok(Repository { top, inside: ask("--show-prefix")? })
    }

    pub(crate) fn top(&self) -> &Path {
        &self.top
    }

    /// The full name of the commit that `revision` names now.
    pub(crate) fn commit(&self, revision: &str) -> Result<String, String> {
        let name = format!("{revision}^{{commit}}");
        git(&self.top, &["rev-parse", "--verify", "--quiet", "--end-of-options", &name]).map_err(
            |_| {
                let is_shallow = git(&self.top, &["rev-parse", "--is-shallow-repository"]);
                let hint = match is_shallow.as_deref() {
                    Ok("true") => {
                        "; the clone is shallow, so fetch more (`fetch-depth: 0` on GitHub)"
                    }
                    _ => "",
                };
                format!("{} has no commit `{revision}`{hint}", self.top.display())
            },
        )
    }

    /// A commit's short name and subject.
    pub(crate) fn describe(&self, commit: &str) -> Result<String, String> {
        git(&self.top, &["log", "--max-count=1", "--no-show-signature", "--format=%h %s", commit])
    }

    /// The commits that lead to `bad` and to none of `good`, first the one that halves them best.
    pub(crate) fn suspects(&self, bad: &str, good: &[String]) -> Result<Vec<String>, String> {
        let mut arguments = vec!["rev-list", "--bisect-all", bad, "--not"];
        arguments.extend(good.iter().map(String::as_str));
        let listed = git(&self.top, &arguments)?;
        Ok(listed.lines().filter_map(|line| line.split(' ').next()).map(str::to_owned).collect())
    }

    /// The folder as it was in `commit`, with the rest of the repository around it.
    pub(crate) fn check_out(&self, commit: &str) -> Result<PathBuf, String> {
        let own = self.top.join(&self.inside);
        let manifest = self.inside.join(FILE_NAME);
        let had_manifest =
            git(&self.top, &["cat-file", "-e", &format!("{commit}:{}", manifest.display())]);
        let borrowed = match had_manifest {
            Err(_) if own.join(FILE_NAME).is_file() => self.files_added_since(commit)?,
            _ => Vec::new(),
        };
        let settings = COMPILER_SETTINGS.map(std::env::var_os);
        let name = format!("{CACHE_NAME}/{}", &commit[..commit.len().min(12)]);
        let folder = Folder::new(&name, (&self.top, &self.inside, commit, settings, &borrowed))?;
        let tree = folder.path.join("tree");
        folder.build_once(|| {
            if tree.exists() {
                fs::remove_dir_all(&tree).map_err(at(&tree))?;
            }
            // First, so that a build tool takes none of them for newer than the old sources.
            for (path, text) in &borrowed {
                let (from, to) = (self.top.join(path), Path::new("tree").join(path));
                folder.write(&to.to_string_lossy(), text)?;
                let rights = fs::metadata(&from).map_err(at(&from))?.permissions();
                fs::set_permissions(folder.path.join(to), rights).map_err(at(&from))?;
            }
            export(&self.top, commit, &tree)
        })?;
        match tree.join(&self.inside) {
            old if old.is_dir() => Ok(old),
            _ => Err(format!("the commit {commit} has no folder {}", self.inside.display())),
        }
    }

    /// The folder's text files that `commit` lacks, with which a commit from before the manifest
    /// can be built. A binary file may be a program built from today's sources.
    fn files_added_since(&self, commit: &str) -> Result<Vec<(String, String)>, String> {
        let own = self.top.join(&self.inside);
        let old = git(&self.top, &["ls-tree", "-r", "-z", "--name-only", commit])?;
        let old: std::collections::HashSet<_> = old.split('\0').collect();
        let now = git(
            &own,
            &["ls-files", "-z", "--full-name", "--cached", "--others", "--exclude-standard"],
        )?;
        let is_result = |path: &str| path.split('/').any(|part| part == "rederive-out");
        let added = now.split('\0').filter(|path| !old.contains(path) && !is_result(path));
        let read =
            |path: &str| Some((path.to_owned(), fs::read_to_string(self.top.join(path)).ok()?));
        Ok(added.filter_map(read).filter(|(_, text)| !text.contains('\0')).collect())
    }
}

/// Checks out `commit` of the repository in `source`, and each submodule that is there to be read.
fn export(source: &Path, commit: &str, to: &Path) -> Result<(), String> {
    let path = |name| git(source, &["rev-parse", "--git-path", name]).map(|it| source.join(it));
    fs::create_dir_all(to).map_err(at(to))?;
    let hash = if commit.len() > 40 { &["--object-format=sha256"][..] } else { &[] };
    git(to, &[&["init", "--quiet", "--template="], hash].concat())?;
    let alternates = to.join(".git/objects/info/alternates");
    fs::write(&alternates, path("objects")?.as_os_str().as_encoded_bytes())
        .map_err(at(&alternates))?;
    let shallow = path("shallow")?;
    if shallow.is_file() {
        fs::copy(&shallow, to.join(".git/shallow")).map_err(at(&shallow))?;
    }
    git(to, &["checkout", "--quiet", "--force", "--detach", commit])?;
    for entry in git(to, &["ls-tree", "-r", "-z", commit])?.split('\0') {
        if let Some((commit, path)) =
            entry.strip_prefix("160000 commit ").and_then(|it| it.split_once('\t'))
            && source.join(path).join(".git").exists()
        {
            export(&source.join(path), commit, &to.join(path))
                .map_err(|why| format!("in the submodule {path}: {why}"))?;
        }
    }
    Ok(())
}

/// Where to note that `folder` has been built, if it is an old commit and so cannot change.
pub(super) fn build_marker(folder: &Path) -> Option<Folder> {
    let all = cache::root().ok()?.join(CACHE_NAME).canonicalize().ok()?;
    let name = folder.strip_prefix(&all).ok()?.components().next()?;
    Some(Folder { path: all.join(name).join("build") })
}
