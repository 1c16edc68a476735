//! The folder that findings are kept in. See `docs/formats.md`.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{Bug, Finding};
use crate::atomic::write_through;
use crate::textfile::{self, FileError, MOST_BYTES};

/// How many other cases of a group are kept.
const MOST_VARIANTS: usize = 8;
/// The same with those of a new bug that lack something which all simpler ones have. An entry
/// that `accept` writes learns from these what its bug does not need.
const MOST_UNLIKE: usize = 40;

/// A folder with the simplest finding of each group in `findings/`, and others in `variants/`.
///
/// Any number of threads and processes may save into one folder.
#[derive(Clone, Debug)]
pub(crate) struct Store {
    folder: PathBuf,
}

/// What a store's `findings/` holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loaded {
    /// Each finding with its file, in the order of their names.
    pub(crate) findings: Vec<(PathBuf, Finding)>,
    /// The files that cannot be read.
    pub(crate) errors: Vec<FileError>,
}

impl Store {
    /// Makes the folder if it is missing, and fails now if it cannot be written.
    pub(crate) fn open(folder: impl Into<PathBuf>) -> Result<Store, FileError> {
        let store = Store { folder: folder.into() };
        let findings = store.folder.join("findings");
        fs::create_dir_all(&findings).map_err(|error| FileError::new(&findings, None, error))?;
        store.lock()?;
        Ok(store)
    }

    /// Keeps `finding` as its group's simplest or as a variant, unless enough simpler ones are kept.
    /// Gives the file of the group's simplest.
    pub(crate) fn save(&self, finding: &Finding) -> Result<PathBuf, FileError> {
        let _lock = self.lock()?;
        let name = file_name(&finding.group);
        let [path, variants_path] =
            ["findings", "variants"].map(|f| self.folder.join(f).join(&name));
        let old_simplest = self.read_or_set_aside(&path)?;
        let old_variants = self.read_or_set_aside(&variants_path)?;

        let mut all = Vec::new();
        let mut finding = finding.clone();
        let found_after_seconds = finding.found_after_seconds;
        let variants = std::mem::take(&mut finding.evidence.variants).into_iter();
        let new = variants.map(|it| Finding { found_after_seconds, ..it }).chain([finding]);
        for each in old_simplest.iter().chain(&old_variants).cloned().chain(new) {
            insert(&mut all, each);
        }
        let times = all.iter().map(|each| each.found_after_seconds);
        all[0].found_after_seconds = times.fold(f64::INFINITY, f64::min);
        let (mut bugs, mut kept) = (Vec::new(), 0);
        all.retain(|each| {
            let teaches = each.known.is_none() && Bug::of_finding(each).join(&mut bugs);
            let stays = kept <= if teaches { MOST_UNLIKE } else { MOST_VARIANTS };
            kept += usize::from(stays);
            stays
        });
        let (simplest, variants) = all.split_at(1);

        // The variants first, so that a displaced finding is on disk before its file is replaced.
        if variants != old_variants {
            let named = |(number, each): (usize, &Finding)| {
                each.to_toml_named(&format!("{}-{number}", each.group))
            };
            let tables: Vec<_> = (2..).zip(variants).map(named).collect();
            self.write(&variants_path, &tables.join("\n"))?;
        }
        if simplest != old_simplest {
            self.write(&path, &simplest[0].to_toml())?;
        }
        Ok(path)
    }

    /// Reads the simplest finding of each group in `folder`, and changes nothing.
    #[cfg(any(test, feature = "cli"))]
    pub(crate) fn load(folder: &Path, most_bytes: u64) -> Result<Loaded, FileError> {
        Store::load_part(&folder.join("findings"), most_bytes)
    }

    /// Every finding in `folder`, with the variants last; none if there is no such folder.
    pub(crate) fn load_all(folder: &Path) -> Result<Vec<(PathBuf, Finding)>, FileError> {
        let mut all = Vec::new();
        for part in ["findings", "variants"].map(|part| folder.join(part)) {
            let loaded = if part.exists() {
                Store::load_part(&part, MOST_BYTES)?
            } else {
                Loaded::default()
            };
            loaded.errors.into_iter().try_for_each(Err)?;
            all.extend(loaded.findings);
        }
        Ok(all)
    }

    fn load_part(part: &Path, most_bytes: u64) -> Result<Loaded, FileError> {
        let mut loaded = Loaded::default();
        for path in textfile::files_in(part, "toml")? {
            match Finding::read_within(&path, most_bytes) {
                Ok(all) => loaded.findings.extend(all.into_iter().map(|one| (path.clone(), one))),
                Err(error) => loaded.errors.push(error),
            }
        }
        Ok(loaded)
    }

    /// Held until the file is dropped, or its process dies.
    fn lock(&self) -> Result<File, FileError> {
        let path = self.folder.join(".lock");
        let file = File::options().create(true).append(true).open(&path);
        file.and_then(|file| file.lock().map(|()| file))
            .map_err(|error| FileError::new(&path, None, format!("cannot lock: {error}")))
    }

    /// The lock lets all writers share one draft, so killed runs leave no pile of them.
    fn write(&self, path: &Path, text: &str) -> Result<(), FileError> {
        if text.is_empty() {
            return fs::remove_file(path).map_err(|error| FileError::new(path, None, error));
        }
        write_through(&self.folder.join(".draft"), path, text.as_bytes())
    }

    /// A file that was edited by hand or by a newer release is renamed, never written over.
    fn read_or_set_aside(&self, path: &Path) -> Result<Vec<Finding>, FileError> {
        match File::open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            Err(error) => return Err(FileError::new(path, None, error)),
            Ok(_) => {}
        }
        Finding::read(path).or_else(|unreadable| {
            let mut names = (1..).map(|n| path.with_extension(format!("toml.unreadable-{n}")));
            let moved = names.find(|name| !name.exists()).map(|name| fs::rename(path, name));
            if matches!(moved, Some(Ok(()))) { Ok(Vec::new()) } else { Err(unreadable) }
        })
    }
}

/// Keeps `all` sorted. A case that is there already takes the newer labels and the earlier time.
fn insert(all: &mut Vec<Finding>, mut finding: Finding) {
    let same = |old: &&mut Finding| old.engine == finding.engine && old.case == finding.case;
    if let Some(old) = all.iter_mut().find(same) {
        finding.found_after_seconds = finding.found_after_seconds.min(old.found_after_seconds);
        *old = finding;
    } else {
        let place = all.iter().position(|old| finding.is_simpler_than(old));
        all.insert(place.unwrap_or(all.len()), finding);
    }
}

fn file_name(group: &str) -> String {
    let is_safe = |letter: char| letter.is_ascii_alphanumeric() || "-_.@".contains(letter);
    let safe = group.chars().take(200).map(|letter| if is_safe(letter) { letter } else { '-' });
    format!("{}.toml", safe.collect::<String>().trim_start_matches('.'))
}

#[cfg(test)]
mod tests {
    use std::process::{Command, Stdio};

    use super::*;
    use crate::finding::file::tests::sample;

    fn of_length(length: usize) -> Finding {
        let word = "a".repeat(length);
        Finding { found_after_seconds: 1000.0 - length as f64, ..sample(&word, &word) }
    }

    fn lengths(folder: &Path, part: &str) -> Vec<usize> {
        let findings = Finding::read(&folder.join(part).join("group.toml")).unwrap();
        findings.iter().map(|finding| finding.search().haystack.len()).collect()
    }

    fn store() -> (tempfile::TempDir, Store) {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path()).unwrap();
        (folder, store)
    }

    #[test]
    fn the_simplest_is_the_finding_and_a_rerun_changes_nothing() {
        let (folder, store) = store();
        let run = || {
            [5, 12, 3, 3, 9, 1, 11, 2, 4, 10, 6, 8, 7].map(|n| store.save(&of_length(n)).unwrap())
        };
        let texts = || {
            ["findings", "variants"]
                .map(|f| fs::read(folder.path().join(f).join("group.toml")).unwrap())
        };
        assert!(run().iter().all(|path| path.ends_with("findings/group.toml")));
        assert_eq!(lengths(folder.path(), "variants"), [2, 3, 4, 5, 6, 7, 8, 9]);
        let loaded = Store::load(folder.path(), MOST_BYTES).unwrap().findings;
        assert_eq!(loaded[0].1, Finding { found_after_seconds: 988.0, ..of_length(1) });

        let before = texts();
        regex_test::RegexTests::new().load_slice("variants", &before[1]).unwrap();
        run();
        assert_eq!(texts(), before);
    }

    #[test]
    fn an_unreadable_file_is_reported_and_never_written_over() {
        let (folder, store) = store();
        let path = store.save(&of_length(1)).unwrap();
        store.save(&Finding { group: "../other".into(), ..of_length(1) }).unwrap();
        fs::write(&path, "my notes").unwrap();
        let loaded = Store::load(folder.path(), MOST_BYTES).unwrap();
        assert_eq!((loaded.findings.len(), loaded.errors.len()), (1, 1));
        store.save(&of_length(2)).unwrap();
        assert_eq!(fs::read(path.with_extension("toml.unreadable-1")).unwrap(), b"my notes");
        assert_eq!(lengths(folder.path(), "findings"), [2]);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_an_error_and_harms_nothing() {
        let (folder, store) = store();
        store.save(&of_length(2)).unwrap();
        std::os::unix::fs::symlink("/dev/full", folder.path().join(".draft")).unwrap();
        assert!(store.save(&of_length(1)).unwrap_err().cause.contains("No space left"));
        assert_eq!(lengths(folder.path(), "findings"), [2]);
        store.save(&of_length(1)).unwrap();
        assert_eq!(lengths(folder.path(), "variants"), [2]);
    }

    #[test]
    fn writers_at_once_lose_nothing() {
        let (folder, _) = store();
        std::thread::scope(|scope| {
            for length in 1..=9 {
                let store = Store::open(folder.path()).unwrap();
                scope.spawn(move || store.save(&of_length(length)).unwrap());
            }
        });
        assert_eq!(lengths(folder.path(), "findings"), [1]);
        assert_eq!(lengths(folder.path(), "variants"), [2, 3, 4, 5, 6, 7, 8, 9]);
    }

    /// The test starts itself twice as a writer of ever simpler findings.
    #[test]
    fn killed_writers_leave_whole_files_and_no_lock() {
        const FOLDER: &str = "REDERIVE_TEST_WRITER";
        if let Some(folder) = std::env::var_os(FOLDER) {
            let store = Store::open(folder).unwrap();
            return (2..500).rev().for_each(|length| drop(store.save(&of_length(length)).unwrap()));
        }
        let (folder, store) = store();
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.arg("killed_writers_leave").env(FOLDER, folder.path()).stdout(Stdio::null());
        let mut writers = [(); 2].map(|()| command.spawn().unwrap());
        while Store::load(folder.path(), MOST_BYTES).unwrap().findings.is_empty()
            || lengths(folder.path(), "findings")[0] > 480
        {
            assert!(writers[0].try_wait().unwrap().is_none_or(|status| status.success()));
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        for writer in &mut writers {
            writer.kill().unwrap();
            writer.wait().unwrap();
        }
        let simplest = lengths(folder.path(), "findings")[0];
        store.save(&of_length(1)).unwrap();
        assert_eq!(lengths(folder.path(), "variants")[..3], [simplest, simplest + 1, simplest + 2]);
        assert_eq!(fs::read_dir(folder.path().join("findings")).unwrap().count(), 1);
    }
}
