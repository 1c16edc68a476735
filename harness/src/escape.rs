//! Patterns and haystacks as text that is safe to show and can be typed back.

use std::fmt::Write;

use crate::pattern::tree::is_visible;

/// A haystack as `--unescape` and the `regex-test` format read it.
pub(crate) fn haystack(bytes: &[u8]) -> String {
    let mut out = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '\\' => out.push_str(r"\\"),
                '\n' => out.push_str(r"\n"),
                '\r' => out.push_str(r"\r"),
                '\t' => out.push_str(r"\t"),
                _ if letter.is_ascii_graphic() || is_visible(letter) => out.push(letter),
                _ => push_hex(&mut out, letter.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        push_hex(&mut out, chunk.invalid());
    }
    out
}

fn push_hex(out: &mut String, bytes: &[u8]) {
    for byte in bytes {
        let _ = write!(out, r"\x{byte:02X}");
    }
}

/// Reads `\xNN`, `\n`, `\r`, `\t`, `\0` and `\\`. Any other backslash stands for itself.
pub(crate) fn unescape(text: &str) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    let mut out = Vec::with_capacity(text.len());
    let mut rest = text.as_bytes();
    while let [first, after @ ..] = rest {
        let escaped = match (first, after) {
            (b'\\', [b'x', high, low, ..]) => {
                digit(high).zip(digit(low)).map(|(high, low)| (high << 4 | low, 4))
            }
            (b'\\', [b'n', ..]) => Some((b'\n', 2)),
            (b'\\', [b'r', ..]) => Some((b'\r', 2)),
            (b'\\', [b't', ..]) => Some((b'\t', 2)),
            (b'\\', [b'0', ..]) => Some((0, 2)),
            (b'\\', [b'\\', ..]) => Some((b'\\', 2)),
            _ => None,
        };
        let (byte, length) = escaped.unwrap_or((*first, 1));
        out.push(byte);
        rest = &rest[length..];
    }
    out
}

/// A pattern or a message on one line, with what cannot be seen written as a regex escape.
pub(crate) fn line(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '\n' => out.push_str(r"\n"),
            '\r' => out.push_str(r"\r"),
            '\t' => out.push_str(r"\t"),
            _ if is_visible(letter) => out.push(letter),
            _ => _ = write!(out, r"\x{{{:X}}}", u32::from(letter)),
        }
    }
    out
}

/// One argument for a POSIX shell.
pub(crate) fn shell(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./@,:=".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// As [`shell`], on one line and with nothing that cannot be seen. It loses a last newline.
pub(crate) fn argument(word: &str) -> String {
    if word.chars().all(is_visible) {
        return shell(word);
    }
    let mut format = String::new();
    for letter in word.chars() {
        if is_visible(letter) && !"%\\'-".contains(letter) {
            format.push(letter);
        } else {
            letter.to_string().bytes().for_each(|byte| _ = write!(format, r"\{byte:03o}"));
        }
    }
    format!("\"$(printf '{format}')\"")
}

/// The same for a path, which must not be taken for a flag.
pub(crate) fn shell_path(path: &str) -> String {
    argument(&format!("{}{path}", if path.starts_with('-') { "./" } else { "" }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_read_back_from_their_escaped_form() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let pool = b"\\xn0A\n\r\t\x1b\x00\x7f\xff\xc3\xa9\xe2\x80\xae";
            let bytes: Vec<_> = (0..6).map(|_| pool[random.usize(..pool.len())]).collect();
            let shown = haystack(&bytes);
            assert!(shown.chars().all(is_visible), "{shown:?}");
            assert_eq!(unescape(&shown), bytes);
        }
    }

    #[test]
    fn an_unknown_escape_stands_for_itself() {
        assert_eq!(unescape(r"\q\xZ1\"), br"\q\xZ1\");
    }

    #[test]
    fn controls_and_quotes_stay_text() {
        assert_eq!(line("a\u{1b}[2J\n"), r"a\x{1B}[2J\n");
        assert_eq!(shell("it's $(x)"), r"'it'\''s $(x)'");
        assert_eq!(shell(""), "''");
    }
}
