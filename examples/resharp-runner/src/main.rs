//! Puts rederive's questions to the crate `resharp`. See `docs/runner-protocol.md`.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use resharp::{Error, Regex, RegexOptions, UnicodeMode};

fn main() -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    // `regex-lite` is only a first guess: Rust's syntax, with every option written in the pattern.
    writeln!(out, "rederive-runner 1\nversion 0.7.6\ndialect regex-lite\nunicode 16.0")?;
    writeln!(out, "operations find_all is_match\nready")?;
    out.flush()?;
    let mut regex = None;
    for line in io::stdin().lines() {
        let line = line?;
        let mut fields = line.split(' ');
        let request = fields.next().unwrap_or_default();
        if request == "end" {
            writeln!(out, "end")?;
            out.flush()?;
            continue;
        }
        let text = fields.next().and_then(|field| hex::decode(field.get(1..)?).ok());
        let reply = || answer(&mut regex, request, &text.unwrap_or_default());
        match catch_unwind(AssertUnwindSafe(reply)) {
            Ok(Ok(items)) => writeln!(out, "ok{items}"),
            Ok(Err(error)) => writeln!(out, "{} {:?}", status(&error), error.to_string()),
            Err(_) => writeln!(out, "crashed it panicked"),
        }?;
    }
    Ok(())
}

fn answer(regex: &mut Option<Regex>, request: &str, text: &[u8]) -> Result<String, Error> {
    if request == "compile" {
        *regex = None;
        let options = RegexOptions::default().unicode(UnicodeMode::Full).multiline(false);
        *regex = Some(Regex::with_options(&String::from_utf8_lossy(text), options)?);
        return Ok(String::new());
    }
    let Some(regex) = regex else { return Ok(String::new()) };
    if request == "is_match" {
        return Ok(format!(" {}", regex.is_match(text)?));
    }
    Ok(regex.find_all(text)?.iter().map(|it| format!(" {},{}", it.start, it.end)).collect())
}

/// Its parser also turns down valid patterns that it has no automaton for, so no error is a refusal.
fn status(error: &Error) -> &'static str {
    match error {
        Error::Parse(_) | Error::Algebra(_) => "unsupported",
        Error::InternalError(_) => "crashed",
        _ => "gave-up",
    }
}
