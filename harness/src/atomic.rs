//! Writing a file so that, whatever stops the process, it is whole or as it was.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::FileError;

/// Replaces the file, and makes its folder if that is missing.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    // The crate `tempfile` would bring seven crates into the build of every conformance test.
    let name = format!(".tmp{:016x}", fastrand::Rng::new().u64(..) ^ u64::from(std::process::id()));
    write_through(&path.with_file_name(name), path, bytes)
}

/// The same by way of `draft`, which must be on the same file system and used by nobody else.
pub(crate) fn write_through(draft: &Path, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let write = || -> io::Result<()> {
        let folder = path.parent().filter(|folder| *folder != Path::new(""));
        let folder = folder.unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut file = File::create(draft)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        drop(file);
        fs::rename(draft, path)?;
        // This makes the new name outlast a power cut. Not every system can open a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    };
    write().map_err(|error| {
        let _ = fs::remove_file(draft);
        FileError::new(path, None, format!("cannot write: {error}"))
    })
}
