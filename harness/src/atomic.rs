//! Writing a file so that, whatever stops the process, it is whole or as it was.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::{Builder, NamedTempFile, TempPath};

use crate::FileError;

/// Replaces the file, and makes its folder if that is missing.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    // Opened here, since `tempfile` would let only the owner read it.
    replace(path, bytes, |folder| Builder::new().make_in(folder, |draft| File::create_new(draft)))
}

/// The same by way of `draft`, which must be on the same file system and used by nobody else.
pub(crate) fn write_through(draft: &Path, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes, |_| {
        Ok(NamedTempFile::from_parts(File::create(draft)?, TempPath::try_from_path(draft)?))
    })
}

fn replace(
    path: &Path,
    bytes: &[u8],
    new_draft: impl FnOnce(&Path) -> io::Result<NamedTempFile>,
) -> Result<(), FileError> {
    let write = || -> io::Result<()> {
        let folder = path.parent().filter(|folder| *folder != Path::new(""));
        let folder = folder.unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut draft = new_draft(folder)?;
        draft.write_all(bytes)?;
        draft.as_file().sync_all()?;
        draft.persist(path)?;
        // This makes the new name outlast a power cut. Not every system can open a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    };
    write().map_err(|error| FileError::new(path, None, format!("cannot write: {error}")))
}
