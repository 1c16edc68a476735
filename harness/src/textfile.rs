//! Text files as people save them: with a byte-order mark, in UTF-16, with CRLF.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::escape;

/// The default limit on the size of an input file.
pub(crate) const MOST_BYTES: u64 = 256 << 20;

/// What is wrong with a file or with one of its lines.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{}: {cause}", escape::line(&path.to_string_lossy()), line.map(|line| format!(":{line}")).unwrap_or_default())]
pub struct FileError {
    pub(crate) path: PathBuf,
    pub(crate) line: Option<usize>,
    pub(crate) cause: String,
}

impl FileError {
    pub(crate) fn new(path: &Path, line: Option<usize>, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), line, cause: cause.to_string() }
    }
}

/// A line that is not empty, without its line ending. Nothing else is trimmed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    /// From 1.
    pub(crate) number: usize,
    pub(crate) text: String,
}

/// The whole text, with LF at the end of its lines.
pub(crate) fn read(path: &Path, most_bytes: u64) -> Result<String, FileError> {
    read_within(path, most_bytes, LIMIT_FLAG)
}

/// As [`read`]. `source` says where the limit comes from, such as `for a dialect file`.
pub(crate) fn read_within(path: &Path, most_bytes: u64, source: &str) -> Result<String, FileError> {
    let bytes = as_utf8(path, bytes_within(path, most_bytes, source)?)?;
    let text = std::str::from_utf8(&bytes).map_err(|error| {
        let before = bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        FileError::new(path, Some(before + 1), NOT_TEXT)
    })?;
    Ok(with_line_feeds(text))
}

/// As [`read`], but with [`HOLE`] for what is not text, so that the rest can still be used.
#[cfg(feature = "cli")]
pub(crate) fn read_with_holes(path: &Path, most_bytes: u64) -> Result<String, FileError> {
    let mut text = String::new();
    for chunk in as_utf8(path, read_bytes(path, most_bytes)?)?.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend((!chunk.invalid().is_empty()).then_some(HOLE));
    }
    Ok(with_line_feeds(&text))
}

fn with_line_feeds(text: &str) -> String {
    let ending = if text.contains('\n') { "\r\n" } else { "\r" };
    text.replace(ending, "\n").replace(&format!("\n{MARK}"), "\n")
}

/// Each line, or why it cannot be read: one bad line does not lose the others.
pub(crate) fn read_lines(
    path: &Path,
    most_bytes: u64,
) -> Result<Vec<Result<Line, FileError>>, FileError> {
    let bytes = as_utf8(path, read_bytes(path, most_bytes)?)?;
    let ending = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = bytes.split(|&byte| byte == ending).zip(1..).filter_map(|(line, number)| {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        // Each of several files that were joined brings its own mark.
        let line = line.strip_prefix(MARK.as_bytes()).unwrap_or(line);
        (!line.is_empty()).then(|| match std::str::from_utf8(line) {
            Ok(text) => Ok(Line { number, text: text.to_owned() }),
            Err(_) => Err(FileError::new(path, Some(number), NOT_TEXT)),
        })
    });
    Ok(lines.collect())
}

const LIMIT_FLAG: &str = "(--max-file-bytes)";
const MARK: &str = "\u{FEFF}";
/// No TOML text may hold this letter.
pub(crate) const HOLE: char = '\0';
pub(crate) const NOT_TEXT: &str = "the text is neither UTF-8 nor UTF-16; save the file as UTF-8";

/// The files of `folder` that have this extension, in the order of their names.
pub(crate) fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, FileError> {
    let paths = folder.read_dir().and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|error| FileError::new(folder, None, error))?;
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    Ok(paths)
}

pub(crate) fn read_bytes(path: &Path, most_bytes: u64) -> Result<Vec<u8>, FileError> {
    bytes_within(path, most_bytes, LIMIT_FLAG)
}

fn bytes_within(path: &Path, most_bytes: u64, source: &str) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(most_bytes.saturating_add(1)).read_to_end(&mut bytes))
        .map_err(|error| FileError::new(path, None, error))?;
    if bytes.len() as u64 > most_bytes {
        let cause = format!("larger than the limit of {most_bytes} bytes {source}");
        return Err(FileError::new(path, None, cause));
    }
    Ok(bytes)
}

/// UTF-16 is converted. What is not valid in either encoding comes out as invalid UTF-8.
fn as_utf8(path: &Path, bytes: Vec<u8>) -> Result<Vec<u8>, FileError> {
    // Without a mark, UTF-16 shows in the zero byte beside each ASCII letter.
    let zeros = |side| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let has_high_bytes = |side| zeros(side) > bytes.len() / 8 && zeros(side) > 4 * zeros(1 - side);
    Ok(match &bytes[..] {
        [0xEF, 0xBB, 0xBF, rest @ ..] => rest.to_vec(),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [_, 0, 0, 0, ..] | [0, 0, 0, ..] => {
            return Err(FileError::new(path, None, NOT_TEXT));
        }
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        _ if has_high_bytes(1) => from_utf16(&bytes, u16::from_le_bytes),
        _ if has_high_bytes(0) => from_utf16(&bytes, u16::from_be_bytes),
        _ => bytes,
    })
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    const INVALID: u8 = 0xFF;
    let (pairs, odd) = bytes.as_chunks();
    let mut out = Vec::with_capacity(pairs.len());
    for letter in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match letter {
            Ok(letter) => out.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes()),
            Err(_) => out.push(INVALID),
        }
    }
    out.extend(odd.iter().map(|_| INVALID));
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines_of(bytes: &[u8], most_bytes: u64) -> Result<Vec<Result<Line, FileError>>, FileError> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        read_lines(file.path(), most_bytes)
    }

    #[test]
    fn every_way_to_save_a_file_reads_the_same() {
        let line = |number, text: &str| Ok(Line { number, text: text.into() });
        let wanted = Ok(vec![line(1, " a "), line(3, "é")]);
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(order).collect()
        };
        for saved in [
            " a \n\né\n".into(),
            "\u{FEFF} a \r\n\r\né".into(),
            " a \r\ré\r".into(),
            utf16("\u{FEFF} a \r\n\r\né\r\n", u16::to_le_bytes),
            utf16("\u{FEFF} a \n\né", u16::to_be_bytes),
            utf16(" a \n\né", u16::to_le_bytes),
            "\u{FEFF} a \n\n\u{FEFF}é".into(),
        ] {
            assert_eq!(lines_of(&saved, MOST_BYTES), wanted, "{saved:?}");
        }
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(lines_of(&utf16("中+\n", order), MOST_BYTES), Ok(vec![line(1, "中+")]));
        }
    }

    #[test]
    fn utf32_is_refused_and_not_taken_for_utf16() {
        for order in [u32::to_le_bytes, u32::to_be_bytes] {
            for text in ["\u{FEFF}a\n", "a\n"] {
                let saved: Vec<_> = text.chars().flat_map(|letter| order(letter.into())).collect();
                assert_eq!(lines_of(&saved, MOST_BYTES).unwrap_err().cause, NOT_TEXT);
            }
        }
    }

    #[test]
    fn a_bad_line_is_named_and_the_others_are_kept() {
        let lines = lines_of(b"a\n\xE9\nb", MOST_BYTES).unwrap();
        assert!(lines[1].as_ref().unwrap_err().to_string().contains(":2: the text is neither"));
        assert_eq!(lines.iter().flatten().count(), 2);
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        assert!(lines_of(b"abcd", 3).unwrap_err().cause.contains("limit of 3 bytes"));
    }
}
