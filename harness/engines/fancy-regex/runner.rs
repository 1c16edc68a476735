//! The runner for a release of `fancy-regex`. The `since-*` features say which API it has.

mod protocol;

use fancy_regex::{Error, Regex, RegexBuilder};
use protocol::{COMPANIONS, Fault, Items, Query, Setup, VERSION};

/// As a rule a tenth of the default, so that the engine stops before its process is stopped.
fn backtrack_limit() -> usize {
    protocol::timeout_ms().saturating_mul(1000)
}

fn main() -> std::io::Result<()> {
    let mut hello = format!("version {VERSION}{COMPANIONS}\ndialect fancy-regex {VERSION}\n");
    hello += "syntax full\noperations find is_match captures find_all captures_all";
    hello += if cfg!(feature = "since-0-14") {
        " split replace replace_literal substitute split_at_most named_groups\n"
    } else {
        "\n"
    };
    hello += if cfg!(feature = "since-0-21") {
        "late-start find is_match captures find_all captures_all\nearly-end\nanchored\n\
         knobs no-optimize seek escaped-dollar\nmodes bytes oniguruma\n\
         any-text\nset-operations find captures which\n"
    } else {
        "late-start find captures\n"
    };
    if let Some(Ok(letter)) = protocol::may_probe().then(|| Regex::new(r"\p{L}")) {
        hello += &protocol::unicode_line(|text| letter.is_match(text).unwrap_or(false));
    }
    protocol::serve(&hello, compile, ask)
}

enum Compiled {
    One(Regex),
    #[cfg(feature = "since-0-21")]
    Set(fancy_regex::RegexSet),
}

/// Sets up a `RegexBuilder` or a `RegexOptionsBuilder`, which have the same methods.
macro_rules! configured {
    ($builder:expr, $setup:expr) => {{
        let mut builder = $builder;
        builder.backtrack_limit(backtrack_limit());
        #[cfg(feature = "since-0-21")]
        {
            builder.oniguruma_mode($setup.has_mode("oniguruma"));
            if $setup.has_mode("bytes") {
                builder.bytes_mode(fancy_regex::BytesMode::Ascii);
            }
            if $setup.has_knob("no-optimize") {
                builder.optimize(false);
            }
            if $setup.has_knob("seek") {
                builder.seek(true);
            }
        }
        builder
    }};
}

fn compile(setup: &Setup) -> Result<Compiled, Fault> {
    let flags = if setup.flags.is_empty() { String::new() } else { format!("(?{})", setup.flags) };
    let flagged = |pattern: &String| format!("{flags}{pattern}");
    #[cfg(feature = "since-0-21")]
    if setup.patterns.len() != 1 {
        if setup.has_mode("bytes") {
            return Err(Fault::Unsupported("a set in the mode `bytes`".to_owned()));
        }
        let options = configured!(fancy_regex::RegexOptionsBuilder::new(), setup);
        let patterns = setup.patterns.iter().map(flagged);
        let set = fancy_regex::RegexSet::new_with_options(patterns, &options);
        return set.map(Compiled::Set).map_err(refusal);
    }
    let builder = configured!(RegexBuilder::new(&flagged(&setup.patterns[0])), setup);
    builder.build().map(Compiled::One).map_err(refusal)
}

fn refusal(error: Error) -> Fault {
    // Only the debug form names the limit that an inner engine reached.
    let detail = format!("{error:?}");
    if ["Exceeded", "TooBig", "TooLarge", "TooMany"].iter().any(|word| detail.contains(word)) {
        Fault::GaveUp(error.to_string())
    } else if detail.contains("TargetNotRepeatable") && !cfg!(feature = "since-0-21") {
        // Older releases have no `(?:^)?`.
        Fault::Unsupported("a repeated assertion".to_owned())
    } else if detail.contains("FeatureNotYetSupported") {
        Fault::Unsupported(error.to_string())
    } else {
        Fault::Refused(error.to_string())
    }
}

/// Every error of a search is a limit on its work, which an easy case must not reach.
impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Fault::Stalled(error.to_string())
    }
}

/// Writes each result of a search. `Captures` changed its type parameters between releases.
macro_rules! write_all {
    (spans $found:expr, $items:expr) => {
        for found in $found {
            let found = found?;
            $items.span(0, found.start(), found.end());
        }
    };
    (groups $found:expr, $items:expr) => {
        for found in $found {
            $items.groups(0, found?.iter().map(|group| group.map(|m| (m.start(), m.end()))));
        }
    };
}

/// Each letter up to U+00FF is one byte to the engine.
#[cfg(feature = "since-0-21")]
fn ask_bytes(regex: &Regex, query: &Query, items: &mut Items) -> Result<(), Fault> {
    let text = query.text()?;
    let bytes = text.chars().map(u8::try_from).collect::<Result<Vec<u8>, _>>();
    let bytes = bytes.map_err(|_| Fault::Unsupported("a letter past U+00FF".to_owned()))?;
    let offsets: Vec<usize> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
    let inward = |at: usize| text[..at].chars().count();
    let input = fancy_regex::RegexInput::new(&bytes[..]);
    let input = input.range(inward(query.start)..inward(query.end)).anchored(query.anchored);
    let limit = if query.operation.ends_with("_all") { usize::MAX } else { 1 };
    match query.operation {
        _ if query.anchored && limit > 1 && !text.is_ascii() => return query.unsupported(),
        "is_match" => items.push(regex.is_match_input(input)?),
        "find" | "find_all" => {
            for found in regex.find_iter_input(input).take(limit) {
                let found = found?;
                items.span(0, offsets[found.start()], offsets[found.end()]);
            }
        }
        "captures" | "captures_all" => {
            for found in regex.captures_iter_input(input).take(limit) {
                let found = found?;
                let groups = (0..found.len()).map(|number| found.get(number));
                items.groups(0, groups.map(|g| g.map(|g| (offsets[g.start()], offsets[g.end()]))));
            }
        }
        _ => return query.unsupported(),
    }
    Ok(())
}

#[cfg(feature = "since-0-21")]
fn ask_set(set: &fancy_regex::RegexSet, query: &Query, items: &mut Items) -> Result<(), Fault> {
    let text = query.text()?;
    if query.operation == "which" {
        if query.start > 0 || query.end < text.len() || query.anchored {
            return Err(Fault::Unsupported("`which` on a part of the haystack".to_owned()));
        }
        set.matches(text)?.iter().for_each(|pattern| items.push(pattern));
        return Ok(());
    }
    let input = fancy_regex::RegexInput::new(text);
    // In a set, `\G` holds at this position, and not at the start of the range.
    let input = input.range(query.start..query.end).from_pos(query.start).anchored(query.anchored);
    // Of the patterns that match at the leftmost place, the first.
    let Some(found) = set.find_input(input)?.and_then(|mut all| all.next()) else { return Ok(()) };
    let found = found?;
    match query.operation {
        "find" => items.span(found.pattern(), found.start(), found.end()),
        "captures" => {
            let groups = found.captures().iter().map(|group| group.map(|m| (m.start(), m.end())));
            items.groups(found.pattern(), groups);
        }
        _ => return query.unsupported(),
    }
    Ok(())
}

fn ask(all: &mut Compiled, setup: &Setup, query: &Query, items: &mut Items) -> Result<(), Fault> {
    match all {
        Compiled::One(regex) => ask_one(regex, setup, query, items),
        #[cfg(feature = "since-0-21")]
        Compiled::Set(set) => ask_set(set, query, items),
    }
}

#[cfg_attr(not(feature = "since-0-21"), allow(unused_variables))]
fn ask_one(regex: &Regex, setup: &Setup, query: &Query, items: &mut Items) -> Result<(), Fault> {
    #[cfg(feature = "since-0-21")]
    if setup.has_mode("bytes") {
        return ask_bytes(regex, query, items);
    }
    let (text, start) = (query.text()?, query.start);
    #[cfg(feature = "since-0-21")]
    if start > 0 || query.end < text.len() || query.anchored {
        // After an empty match it moves on by a letter, where the protocol stops inside a wide one.
        if query.anchored && query.operation.ends_with("_all") && !text.is_ascii() {
            return query.unsupported();
        }
        let input = fancy_regex::RegexInput::new(text);
        let input = input.range(start..query.end).anchored(query.anchored);
        match query.operation {
            "is_match" => items.push(regex.is_match_input(input)?),
            "find" => write_all!(spans regex.find_input(input).transpose().into_iter(), items),
            "captures" => {
                write_all!(groups regex.captures_input(input).transpose().into_iter(), items)
            }
            "find_all" => write_all!(spans regex.find_iter_input(input), items),
            "captures_all" => write_all!(groups regex.captures_iter_input(input), items),
            _ => return query.unsupported(),
        }
        return Ok(());
    }
    match query.operation {
        "is_match" => items.push(regex.is_match(text)?),
        "find" => write_all!(spans regex.find_from_pos(text, start).transpose().into_iter(), items),
        "captures" => {
            write_all!(groups regex.captures_from_pos(text, start).transpose().into_iter(), items)
        }
        "find_all" => write_all!(spans regex.find_iter(text), items),
        "captures_all" => write_all!(groups regex.captures_iter(text), items),
        #[cfg(feature = "since-0-14")]
        "split" => {
            for piece in regex.split(text) {
                items.piece(text.as_bytes(), piece?.as_bytes());
            }
        }
        #[cfg(feature = "since-0-14")]
        "split_at_most" => {
            for piece in regex.splitn(text, query.limit() + 1) {
                items.piece(text.as_bytes(), piece?.as_bytes());
            }
        }
        "named_groups" => regex.captures(text)?.iter().for_each(|all| {
            let named = query.names().into_iter().map(|name| all.name(&name));
            let groups = all.get(0).into_iter().map(Some).chain(named);
            items.groups(0, groups.map(|g| g.map(|m| (m.start(), m.end()))));
        }),
        #[cfg(feature = "since-0-14")]
        "substitute" => {
            items.text(regex.try_replacen(text, query.limit(), query.template())?.as_bytes())
        }
        #[cfg(feature = "since-0-14")]
        "replace" => items.text(regex.try_replacen(text, 0, "<$0|${1}>")?.as_bytes()),
        #[cfg(feature = "since-0-14")]
        "replace_literal" if setup.has_knob("escaped-dollar") => {
            items.text(regex.try_replacen(text, 0, "$$")?.as_bytes())
        }
        #[cfg(feature = "since-0-14")]
        "replace_literal" => {
            items.text(regex.try_replacen(text, 0, fancy_regex::NoExpand("$"))?.as_bytes())
        }
        _ => return query.unsupported(),
    }
    Ok(())
}
