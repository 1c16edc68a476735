//! The cases that a campaign left undecided, each as a command that asks it again.

use super::words;
use crate::campaign::Summary;
use crate::check::Sample;
use crate::escape;

pub(crate) struct Undecided<'s> {
    pub(crate) engine: &'s str,
    pub(crate) reason: &'s str,
    /// The smallest first.
    pub(crate) commands: Vec<String>,
}

/// Each reason that has cases kept, the commonest first.
pub(crate) fn cases(summary: &Summary) -> Vec<Undecided<'_>> {
    let mut all = Vec::new();
    for (engine, counts) in &summary.engines {
        for (reason, &count) in &counts.undecided {
            let samples = counts.undecided_cases.of(reason).iter();
            let commands: Vec<_> = samples.map(|sample| command(engine, sample)).collect();
            all.extend(
                (!commands.is_empty()).then_some((count, Undecided { engine, reason, commands })),
            );
        }
    }
    all.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
    all.into_iter().map(|(_, each)| each).collect()
}

/// The `check` command that asks `sample` again.
pub(crate) fn command(engine: &str, sample: &Sample) -> String {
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
