//! One group: its case, both answers marked in the haystack, and how to get it again.

use std::sync::LazyLock;

use rederive_oracle::search::Span;

use super::{code, reasoning};
use crate::escape;
use crate::finding::{BASELINE, Finding, KnownList};
use crate::report::markup::{block, line};
use crate::report::merged::Group;
use crate::report::reproducer::Reproducer;
use crate::report::{excerpt, words};

pub(super) fn badge(finding: &Finding) -> &'static str {
    match (&finding.known, finding.flaky) {
        (Some(_), _) => "<span class=\"badge known\">known</span>",
        _ if finding.evidence.is_untriaged => "<span class=\"badge known\">not triaged</span>",
        (None, true) => "<span class=\"badge new\">flaky</span>",
        (None, false) => "<span class=\"badge new\">new</span>",
    }
}

pub(super) fn article(index: usize, group: &Group, classes: &str) -> String {
    let Group { finding, file, count } = group;
    let is_set = finding.case.patterns.len() > 1;
    let answer = |class, spans: Vec<Span>, text: String| match &spans[..] {
        [] => line(&text),
        _ if excerpt::is_long(&finding.search().haystack) => line(&text),
        _ => format!("{} {}", marked(&finding.search().haystack, &spans, class), line(&text)),
    };
    let mut rows: Vec<_> = finding.rows(Some(file));
    for (label, text) in &mut rows {
        *text = match *label {
            "expected" => {
                let expected = &finding.expected;
                answer("right", words::spans(expected), words::answer(expected, is_set))
            }
            "actual" => {
                let spans = finding.actual.as_ref().map(words::spans).unwrap_or_default();
                answer("wrong", spans, words::reply(&finding.actual, is_set))
            }
            "right on" | "wrong on" | "differs on" | "characters" | "asked for" | "regression"
            | "old" | "flaky" => line(text),
            "why" => prose(text),
            _ => code(text),
        };
    }
    rows.extend(finding.known.as_deref().map(known).map(|text| ("known", text)));
    let (times, seconds) = (words::count(*count, "time"), finding.found_after_seconds);
    let first = if seconds > 0.0 { format!(", first after {seconds:.1} s") } else { String::new() };
    rows.extend([("seen", times + &first), ("file", code(&file.to_string_lossy()))]);
    let rows: String =
        rows.iter().map(|(dt, dd)| format!("<dt>{dt}</dt><dd>{dd}</dd>\n")).collect();

    let reproducer = Reproducer::of(finding, None).ok().map(|program| {
        listing(&format!("Standalone reproducer, {}", code(&program.file_name)), &program.source)
    });
    format!(
        "<article id=group-{number} class=\"{classes}\">\n<h2>{number}. {headline} {badge}</h2>\n<dl>\n{rows}</dl>\n\
         {reasoning}{reproducer}{test}</article>\n",
        number = index + 1,
        headline = line(&finding.title()),
        badge = badge(finding),
        reasoning = reasoning::sections(finding),
        reproducer = reproducer.unwrap_or_default(),
        test = listing("As a test in the <code>regex-test</code> format", &finding.to_toml()),
    )
}

fn listing(summary: &str, text: &str) -> String {
    format!("<details><summary>{summary}</summary><pre>{}</pre></details>\n", block(text))
}

fn known(id: &str) -> String {
    static LIST: LazyLock<KnownList> = LazyLock::new(KnownList::builtin);
    if id == BASELINE {
        return "The baseline gives the same wrong answer.".to_owned();
    }
    let Some(entry) = LIST.entries().iter().find(|entry| entry.id == id) else {
        return code(id);
    };
    let upstream =
        entry.upstream.as_deref().map(line).map(|place| match place.starts_with("https://") {
            true => format!(" <a href=\"{place}\" rel=noreferrer>{place}</a>"),
            false => format!(" {place}"),
        });
    let reason = entry.reason.split_whitespace().collect::<Vec<_>>().join(" ");
    let doubt = entry.debatable.as_deref().map(|why| format!(" Debatable: {}", prose(why)));
    let twin = entry.same_as.as_deref().map(|other| format!(" The same bug as {}.", code(other)));
    format!(
        "{}: {}{}{}{}",
        code(id),
        prose(&reason),
        twin.unwrap_or_default(),
        doubt.unwrap_or_default(),
        upstream.unwrap_or_default()
    )
}

/// Text with code between backticks.
pub(super) fn prose(text: &str) -> String {
    if !text.matches('`').count().is_multiple_of(2) || text.contains("``") {
        return line(text);
    }
    text.split('`').zip([line, code].iter().cycle()).map(|(piece, show)| show(piece)).collect()
}

fn marked(haystack: &[u8], spans: &[Span], class: &str) -> String {
    let piece = |(bytes, is_marked): (&[u8], bool)| match line(&escape::haystack(bytes)) {
        text if is_marked => format!("<mark class={class}>{text}</mark>"),
        text => text,
    };
    format!(
        "<code class=haystack>{}</code>",
        words::pieces(haystack, spans).into_iter().map(piece).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn backticks_make_code_only_in_pairs() {
        assert_eq!(super::prose("<a> `<b>` c"), "&lt;a&gt; <code>&lt;b&gt;</code> c");
        assert_eq!(super::prose("a ` <b>"), "a ` &lt;b&gt;");
    }
}
