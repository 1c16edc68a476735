//! Cases in any syntax, one JSON object a line.

use std::path::Path;

use rederive_oracle::search::{Match, Span};
use serde::Deserialize;

use crate::finding::file::{Stored, Test};
use crate::textfile::{self, FileError};

#[derive(Deserialize)]
struct Line {
    syntax: Option<String>,
    pattern: String,
    #[serde(default)]
    flags: Option<String>,
    haystack: String,
    /// `None` for no match. The key itself is required.
    #[serde(deserialize_with = "Option::deserialize")]
    groups: Option<Vec<Option<[usize; 2]>>>,
}

/// The syntax and the flags that a line names.
pub(crate) type Typing = (Option<String>, Option<String>);

type Read = Result<(Stored, Typing), FileError>;

pub(crate) fn is_json_lines(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("jsonl"))
}

/// Each case of the file, or why it cannot be read.
pub(crate) fn read(path: &Path, most_bytes: u64) -> Result<Vec<Read>, FileError> {
    let lines = textfile::read_lines(path, most_bytes)?.into_iter();
    let lines = lines.filter(|line| !line.as_ref().is_ok_and(|line| line.text.trim().is_empty()));
    let cases = lines.map(|line| {
        let line = line?;
        let (test, typing) =
            case(&line.text).map_err(|cause| FileError::new(path, Some(line.number), cause))?;
        Ok((Stored { line: line.number, test, note: None }, typing))
    });
    Ok(cases.collect())
}

fn case(text: &str) -> Result<(Test, Typing), String> {
    let Line { syntax, pattern, flags, haystack, groups } =
        serde_json::from_str(text).map_err(|error| error.to_string().replace(" line 1 ", " "))?;
    let first = groups.map(|groups| {
        let mut spans =
            groups.into_iter().map(|span| span.map(|[start, end]| Span::new(start, end)));
        let span =
            spans.next().flatten().ok_or("`groups` must start with the span of the match")?;
        Ok::<_, String>(Match { pattern: 0, span, groups: spans.collect() })
    });
    Ok((Test::of_first_match(pattern, haystack, first.transpose()?), (syntax, flags)))
}
