//! A case as a command line.

use super::words;
use crate::check::Sample;
use crate::escape;

/// The `check` command that asks `sample` again.
pub(crate) fn check(engine: &str, sample: &Sample) -> String {
    // A regex escape would not do for a control character: it may end a comment, or be quoted.
    let is_escaped = sample.patterns.iter().any(|text| escape::line(text) != *text);
    let mut patterns = sample.patterns.iter().map(|text| match is_escaped {
        true => escape::haystack(text.as_bytes()),
        false => text.clone(),
    });
    let case = [patterns.next().unwrap_or_default(), sample.haystack.clone()];
    let (syntax, letters) = &sample.syntax;
    let flag = |name: &str, value: &str| format!("--{name} {}", escape::argument(value));
    let mut flags = vec![flag("engine", engine)];
    flags.extend(sample.dialect.iter().map(|dialect| flag("dialect", dialect)));
    flags.extend((syntax != "rust").then(|| flag("syntax", syntax)));
    flags.extend((!letters.is_empty()).then(|| flag("flags", letters)));
    flags.extend(sample.any_text.then(|| "--any-text".to_owned()));
    flags.extend(sample.haystack.contains('\\').then(|| "--unescape".to_owned()));
    flags.extend(is_escaped.then(|| "--unescape-pattern".to_owned()));
    flags.extend(patterns.map(|other| format!("--also={}", escape::argument(&other))));
    flags.extend(words::settings(&sample.setting()));
    let looks_like_a_flag = case.iter().any(|text| text.starts_with('-'));
    let (flags, case) = (flags.join(" "), case.map(|text| escape::argument(&text)).join(" "));
    match looks_like_a_flag {
        true => format!("rederive check {flags} -- {case}"),
        false => format!("rederive check {case} {flags}"),
    }
}
