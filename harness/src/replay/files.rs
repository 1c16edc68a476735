//! The files that a path on the command line stands for.

use std::fs;
use std::path::{Path, PathBuf};

use super::lines::is_json_lines;
use crate::FileError;

/// The file itself, or each `.toml` and `.jsonl` file at any depth of the folder, in the order of their names.
pub(crate) fn case_files(path: &Path) -> Vec<Result<PathBuf, FileError>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let mut entries = match fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(entries) => entries,
        Err(error) => return vec![Err(FileError::new(path, None, error))],
    };
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    let files = entries.iter().flat_map(|entry| {
        let path = entry.path();
        let is_toml = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        let has_cases = is_toml || is_json_lines(&path);
        // A link to a folder is not followed, since it may lead back up.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            case_files(&path)
        } else {
            has_cases.then_some(Ok(path)).into_iter().collect()
        }
    });
    files.collect()
}
