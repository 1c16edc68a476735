//! String literals, in printable ASCII alone, so that no text can end one or be re-encoded.

/// Quotes `letters`. `escape` spells those that are not printable ASCII, or are in `special`.
fn quoted(
    letters: impl Iterator<Item = u32>,
    special: &str,
    escape: impl Fn(u32) -> String,
) -> String {
    let spell = |code| match char::from_u32(code) {
        Some('\n') => r"\n".to_owned(),
        Some(letter) if "\\\"".contains(letter) || special.contains(letter) => {
            format!(r"\{letter}")
        }
        Some(letter @ ' '..='~') => letter.to_string(),
        _ => escape(code),
    };
    format!("\"{}\"", letters.map(spell).collect::<String>())
}

fn of_text(text: &[u8], special: &str, escape: impl Fn(u32) -> String) -> String {
    quoted(String::from_utf8_lossy(text).chars().map(u32::from), special, escape)
}

fn of_bytes(text: &[u8], special: &str, escape: impl Fn(u32) -> String) -> String {
    quoted(text.iter().map(|&byte| byte.into()), special, escape)
}

/// For Rust and JavaScript.
pub(super) fn braced(text: &[u8]) -> String {
    of_text(text, "", |code| format!(r"\u{{{code:X}}}"))
}

pub(super) fn ruby(text: &[u8]) -> String {
    of_text(text, "#", |code| format!(r"\u{{{code:X}}}"))
}

/// Each letter up to U+00FF as one byte. No engine is asked about any other in such a mode.
pub(super) fn latin1(text: &[u8]) -> Vec<u8> {
    String::from_utf8_lossy(text)
        .chars()
        .map(|letter| u8::try_from(letter).unwrap_or(b'?'))
        .collect()
}

pub(super) fn rust_bytes(text: &[u8]) -> String {
    format!("b{}", of_bytes(text, "", |byte| format!(r"\x{byte:02X}")))
}

/// For Python and Go.
pub(super) fn fixed_width(text: &[u8]) -> String {
    of_text(text, "", |code| match code {
        ..=0xFFFF => format!(r"\u{code:04X}"),
        _ => format!(r"\U{code:08X}"),
    })
}

/// Java reads `\u000D` before it reads the literal, so controls are octal.
pub(super) fn java(text: &[u8]) -> String {
    quoted(String::from_utf8_lossy(text).encode_utf16().map(u32::from), "", |unit| match unit {
        ..0x80 => format!(r"\{unit:03o}"),
        _ => format!(r"\u{unit:04X}"),
    })
}

pub(super) fn csharp(text: &[u8]) -> String {
    quoted(String::from_utf8_lossy(text).encode_utf16().map(u32::from), "", |unit| {
        format!(r"\u{unit:04X}")
    })
}

/// `\N` makes the string UTF-8 inside, as the runner's are when they are not ASCII.
pub(super) fn perl(text: &[u8]) -> String {
    of_text(text, "$@", |code| match code {
        ..0x80 => format!(r"\x{code:02X}"),
        _ => format!(r"\N{{U+{code:X}}}"),
    })
}

/// Octal, since a hex escape would swallow the digits after it. `??)` would be a trigraph.
pub(super) fn c(text: &[u8]) -> String {
    let special = if text.windows(2).any(|pair| pair == b"??") { "?" } else { "" };
    of_bytes(text, special, |byte| format!(r"\{byte:03o}"))
}
