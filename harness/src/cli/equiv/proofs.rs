//! The file that `--certificate` names.

use std::path::Path;

use crate::algebra::StoredCertificate;
use crate::atomic::write_atomically;
use crate::cli::status::Error;
use crate::escape;
use crate::textfile::FileError;

/// Certificates on their way to a file, one a line.
pub(super) struct Proofs<'a> {
    path: &'a Path,
    lines: Vec<u8>,
    count: usize,
}

impl<'a> Proofs<'a> {
    pub(super) fn new(path: &'a Path, pairs: Option<&Path>) -> Result<Self, FileError> {
        let input = pairs.and_then(|file| file.canonicalize().ok());
        if input.is_some() && input == path.canonicalize().ok() {
            return Err(FileError::new(path, None, "the certificates would replace the pairs"));
        }
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return Err(FileError::new(path, None, "a certificate needs a regular file"));
        }
        Ok(Self { path, lines: Vec::new(), count: 0 })
    }

    /// Refuses to make a file that `verify` would not read under the same limits.
    pub(super) fn add(
        &mut self,
        certificate: &StoredCertificate,
        most_bytes: u64,
    ) -> Result<(), Error> {
        serde_json::to_writer(&mut self.lines, certificate)?;
        self.lines.push(b'\n');
        self.count += 1;
        if self.lines.len() as u64 > most_bytes {
            let cause = format!("larger than the limit of {most_bytes} bytes (--max-file-bytes)");
            return Err(FileError::new(self.path, None, cause).into());
        }
        Ok(())
    }

    /// Says what became of the file.
    pub(super) fn finish(self) -> Result<String, FileError> {
        let Self { path, lines, count } = self;
        if count == 0 {
            return Ok("nothing was proved, so no certificate is written".into());
        }
        write_atomically(path, &lines)?;
        let noun = if count == 1 { "certificate" } else { "certificates" };
        Ok(format!("{count} {noun} in {}", escape::line(&path.to_string_lossy())))
    }
}
