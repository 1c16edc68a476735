//! Patterns and haystacks in templates, and the filters that write them in each language.

use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use minijinja::value::{Object, ObjectRepr};
use minijinja::{Environment, Error, ErrorKind, Value};

use super::context::CANNOT;
use super::literal;

/// What a [`Text`] leaves if no filter has written it. No filter's output has a NUL.
pub(super) const UNESCAPED: &str = "\0unescaped\0";

/// Any bytes. Only a filter can put them into a template's output.
#[derive(Debug)]
pub(super) struct Text(Arc<[u8]>, Range<usize>);

impl Text {
    pub(super) fn value(bytes: impl AsRef<[u8]>) -> Value {
        Text::part(&bytes.as_ref().into(), 0, bytes.as_ref().len())
    }

    /// Each match of a long haystack has one, so it is no copy.
    pub(super) fn part(whole: &Arc<[u8]>, start: usize, end: usize) -> Value {
        Value::from_object(Text(whole.clone(), start..end))
    }

    fn bytes(&self) -> &[u8] {
        self.0.get(self.1.clone()).unwrap_or_default()
    }
}

impl Object for Text {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn is_true(self: &Arc<Self>) -> bool {
        !self.bytes().is_empty()
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(UNESCAPED)
    }
}

/// The filters take a template's own strings too.
fn bytes(value: &Value) -> Result<&[u8], Error> {
    let text = value.downcast_object_ref::<Text>().map(Text::bytes);
    let plain = value.as_str().filter(|it| !it.contains(UNESCAPED)).map(str::as_bytes);
    text.or(plain).ok_or_else(|| Error::new(ErrorKind::InvalidOperation, "the filter needs a text"))
}

pub(super) fn add(environment: &mut Environment<'_>) {
    type Write = fn(&[u8]) -> String;
    let literals: [(&str, Write); 11] = [
        ("c", literal::c),
        ("csharp", literal::csharp),
        ("go", literal::fixed_width),
        ("java", literal::java),
        ("javascript", literal::braced),
        ("perl", literal::perl),
        ("python", literal::fixed_width),
        ("ruby", literal::ruby),
        ("rust", literal::braced),
        ("rust_bytes", literal::rust_bytes),
        ("hex", |text| text.iter().map(|byte| format!("{byte:02x}")).collect()),
    ];
    for (name, write) in literals {
        environment.add_filter(name, move |text: &Value| bytes(text).map(write));
    }
    environment.add_filter("latin1", |text: &Value| {
        bytes(text).map(|it| Text::value(literal::latin1(it)))
    });
    environment.add_filter("characters", |text: &Value| {
        let each = |it: &[u8]| {
            let all = String::from_utf8_lossy(it);
            Vec::from_iter(all.chars().map(|letter| Text::value(letter.to_string().into_bytes())))
        };
        bytes(text).map(each)
    });
    environment.add_filter("after", |text: &Value, start: &Value| {
        Ok::<_, Error>(Text::value([bytes(start)?, bytes(text)?].concat()))
    });
    // A backslash is special in a haystack, and in a pattern it must stay.
    environment.add_filter("braced_hex", |text: &Value, special: &str, is_data: Option<bool>| {
        let special =
            if is_data == Some(false) { special.to_owned() } else { format!(r"\{special}") };
        bytes(text).map(|text| braced_hex(text, &special))
    });
    environment.add_test("plain", |text: &Value, special: &str| {
        bytes(text).map(|it| is_plain(it, special))
    });
    environment.add_filter("plain", |text: &Value, special: &str| match bytes(text)? {
        text if is_plain(text, special) => Ok(String::from_utf8_lossy(text).into_owned()),
        _ => Err(Error::new(CANNOT, "the format has no way to write a character of this case")),
    });
}

fn is_plain(text: &[u8], special: &str) -> bool {
    text.iter().all(|&byte| matches!(byte, b' '..=b'~') && !special.contains(char::from(byte)))
}

/// Without quotes: `\x{H}` for what is not printable ASCII or is `special`, and `\xHH` for a stray byte.
fn braced_hex(text: &[u8], special: &str) -> String {
    let mut written = String::new();
    for chunk in text.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                ' '..='~' if !special.contains(letter) => written.push(letter),
                _ => _ = write!(written, r"\x{{{:02x}}}", u32::from(letter)),
            }
        }
        chunk.invalid().iter().for_each(|byte| _ = write!(written, r"\x{byte:02x}"));
    }
    written
}
