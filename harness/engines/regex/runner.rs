//! The runner for a release of `regex`. The `since-*` features say which API it has.

#![allow(deprecated)]

mod protocol;

use std::convert::identity;

use protocol::{COMPANIONS, Fault, Items, Query, Setup, VERSION};

/// Small enough that the lazy DFA clears its cache, or gives way to another engine.
const TINY_CACHE: usize = 2_000;

fn main() -> std::io::Result<()> {
    let mut hello = format!(
        "version {VERSION}{COMPANIONS}\ndialect rust {VERSION}\nbytes\n\
         knobs tiny-cache as-set escaped-dollar\n\
         operations find is_match captures find_all captures_all earliest which split replace \
         replace_literal substitute split_at_most named_groups\n\
         set-operations is_match which\n"
    );
    hello += if cfg!(feature = "since-1-9") {
        "late-start find is_match captures find_all captures_all earliest which\n\
         early-end\nanchored\nline-terminator\nany-text\n"
    } else {
        "late-start find is_match earliest\n"
    };
    if let Some(Ok(letter)) = protocol::may_probe().then(|| regex::Regex::new(r"\pL")) {
        hello += &protocol::unicode_line(|text| letter.is_match(text));
    }
    protocol::serve(&hello, compile, ask)
}

/// The forms of one job's patterns, each built when it is first needed.
#[derive(Default)]
struct Compiled {
    text: Option<regex::Regex>,
    text_set: Option<regex::RegexSet>,
    bytes: Option<regex::bytes::Regex>,
    bytes_set: Option<regex::bytes::RegexSet>,
    #[cfg(feature = "since-1-9")]
    meta: meta::Compiled,
}

/// The regex in `$slot`, after building it if the slot is empty.
macro_rules! built {
    ($slot:expr, $builder:expr, $setup:expr) => {
        match &mut $slot {
            Some(regex) => regex,
            empty => {
                let mut builder = $builder;
                builder.case_insensitive($setup.case_insensitive).unicode($setup.unicode);
                #[cfg(feature = "since-1-9")]
                builder.line_terminator($setup.line_terminator);
                if $setup.has_knob("tiny-cache") {
                    builder.dfa_size_limit(TINY_CACHE);
                }
                empty.insert(builder.build().map_err(|error| refusal(&error.to_string(), $setup))?)
            }
        }
    };
}

impl Compiled {
    fn text(&mut self, setup: &Setup) -> Result<&regex::Regex, Fault> {
        Ok(built!(self.text, regex::RegexBuilder::new(&setup.patterns[0]), setup))
    }

    fn text_set(&mut self, setup: &Setup) -> Result<&regex::RegexSet, Fault> {
        Ok(built!(self.text_set, regex::RegexSetBuilder::new(&setup.patterns), setup))
    }

    fn bytes(&mut self, setup: &Setup) -> Result<&regex::bytes::Regex, Fault> {
        Ok(built!(self.bytes, regex::bytes::RegexBuilder::new(&setup.patterns[0]), setup))
    }

    fn bytes_set(&mut self, setup: &Setup) -> Result<&regex::bytes::RegexSet, Fault> {
        Ok(built!(self.bytes_set, regex::bytes::RegexSetBuilder::new(&setup.patterns), setup))
    }
}

fn refusal(message: &str, setup: &Setup) -> Fault {
    const LACKING: [&str; 2] = ["not currently support", "empty character classes are not allowed"];
    // The last line is the reason; those before it quote the pattern.
    let reason = message.trim_end().lines().last().unwrap_or(message);
    if reason.contains("exceed") && !message.starts_with("regex parse error") {
        setup.too_large(reason.to_owned())
    } else if reason.contains("exceed") && setup.may_nest_too_deep() {
        Fault::GaveUp(reason.to_owned())
    } else if LACKING.iter().any(|phrase| reason.contains(phrase)) {
        Fault::Unsupported(reason.to_owned())
    } else {
        Fault::Refused(reason.to_owned())
    }
}

fn compile(setup: &Setup) -> Result<Compiled, Fault> {
    let mut compiled = Compiled::default();
    match (setup.patterns.len(), setup.utf8) {
        (1, true) => compiled.text(setup).map(drop),
        (1, false) => compiled.bytes(setup).map(drop),
        (_, true) => compiled.text_set(setup).map(drop),
        (_, false) => compiled.bytes_set(setup).map(drop),
    }?;
    Ok(compiled)
}

/// Asks a `Regex` or a `bytes::Regex`, which have the same methods and no common trait.
macro_rules! ask_regex {
    ($regex:expr, $haystack:expr, $text:path, $literal:path, $setup:expr, $query:expr, $items:expr) => {{
        let (regex, haystack, start, items) = ($regex, $haystack, $query.start, $items);
        match $query.operation {
            "is_match" if start == 0 => items.push(regex.is_match(haystack)),
            "is_match" => items.push(regex.is_match_at(haystack, start)),
            "find" => {
                let found = match start {
                    0 => regex.find(haystack),
                    _ => regex.find_at(haystack, start),
                };
                found.into_iter().for_each(|m| items.span(0, m.start(), m.end()));
            }
            "captures" => {
                let found = match start {
                    0 => regex.captures(haystack),
                    #[cfg(feature = "since-1-9")]
                    _ => regex.captures_at(haystack, start),
                    #[cfg(not(feature = "since-1-9"))]
                    _ => return $query.unsupported(),
                };
                if let Some(groups) = found {
                    items.groups(0, groups.iter().map(|g| g.map(|m| (m.start(), m.end()))));
                }
            }
            "earliest" => {
                let found = match start {
                    0 => regex.shortest_match(haystack),
                    _ => regex.shortest_match_at(haystack, start),
                };
                found.into_iter().for_each(|end| items.offset(0, end));
            }
            "find_all" => regex.find_iter(haystack).for_each(|m| items.span(0, m.start(), m.end())),
            "captures_all" => regex.captures_iter(haystack).for_each(|groups| {
                items.groups(0, groups.iter().map(|g| g.map(|m| (m.start(), m.end()))))
            }),
            "split" => {
                regex.split(haystack).for_each(|p| items.piece(&$query.haystack, p.as_ref()))
            }
            "split_at_most" => regex
                .splitn(haystack, $query.limit() + 1)
                .for_each(|p| items.piece(&$query.haystack, p.as_ref())),
            "named_groups" => regex.captures(haystack).iter().for_each(|all| {
                let named = $query.names().into_iter().map(|name| all.name(&name));
                let groups = all.get(0).into_iter().map(Some).chain(named);
                items.groups(0, groups.map(|g| g.map(|m| (m.start(), m.end()))));
            }),
            "substitute" => {
                let (limit, template) = ($query.limit(), $query.template());
                items.text((*regex.replacen(haystack, limit, $text(template.as_str()))).as_ref())
            }
            "replace" => items.text((*regex.replace_all(haystack, $text("<$0|${1}>"))).as_ref()),
            "replace_literal" if $setup.has_knob("escaped-dollar") => {
                items.text((*regex.replace_all(haystack, $text("$$"))).as_ref())
            }
            "replace_literal" => {
                items.text((*regex.replace_all(haystack, $literal($text("$")))).as_ref())
            }
            _ => return $query.unsupported(),
        }
    }};
}

macro_rules! ask_set {
    ($set:expr, $haystack:expr, $query:expr, $items:expr) => {
        match ($query.operation, $query.start) {
            ("is_match", 0) => $items.push($set.is_match($haystack)),
            ("is_match", start) => $items.push($set.is_match_at($haystack, start)),
            ("which", 0) => $set.matches($haystack).iter().for_each(|id| $items.push(id)),
            #[cfg(feature = "since-1-9")]
            ("which", at) => $set.matches_at($haystack, at).iter().for_each(|id| $items.push(id)),
            _ => return $query.unsupported(),
        }
    };
}

fn ask(all: &mut Compiled, setup: &Setup, query: &Query, items: &mut Items) -> Result<(), Fault> {
    #[cfg(feature = "since-1-9")]
    if query.anchored
        || query.end < query.haystack.len()
        || (query.start > 0 && query.operation.ends_with("_all"))
    {
        return all.meta.ask(setup, query, items);
    }
    if cfg!(not(feature = "since-1-9"))
        && setup.utf8
        && !query.text()?.is_char_boundary(query.start)
    {
        return Err(Fault::Unsupported("a start inside a character".to_owned()));
    }
    let as_set = setup.patterns.len() != 1
        || query.operation == "which"
        || (query.operation == "is_match" && setup.has_knob("as-set"));
    let bytes = &query.haystack[..];
    match (as_set, setup.utf8) {
        (false, true) => {
            let regex = all.text(setup)?;
            ask_regex!(regex, query.text()?, identity, regex::NoExpand, setup, query, items)
        }
        (false, false) => {
            let regex = all.bytes(setup)?;
            ask_regex!(regex, bytes, str::as_bytes, regex::bytes::NoExpand, setup, query, items)
        }
        (true, true) => ask_set!(all.text_set(setup)?, query.text()?, query, items),
        (true, false) => ask_set!(all.bytes_set(setup)?, bytes, query, items),
    }
    Ok(())
}

/// Searches that `regex` has no method for, put to the engine that it wraps, set up as it does.
#[cfg(feature = "since-1-9")]
mod meta {
    use regex_automata::{Anchored, Input, MatchKind, PatternSet, meta::Regex, util::syntax};

    use super::{Fault, Items, Query, Setup, TINY_CACHE};

    #[derive(Default)]
    pub struct Compiled {
        first: Option<Regex>,
        all: Option<Regex>,
    }

    fn build(setup: &Setup, kind: MatchKind) -> Result<Regex, Fault> {
        let syntax = syntax::Config::new()
            .case_insensitive(setup.case_insensitive)
            .unicode(setup.unicode)
            .utf8(setup.utf8)
            .line_terminator(setup.line_terminator);
        let mut config = Regex::config()
            .match_kind(kind)
            .utf8_empty(setup.utf8)
            .line_terminator(setup.line_terminator);
        if setup.has_knob("tiny-cache") {
            config = config.hybrid_cache_capacity(TINY_CACHE);
        }
        // `regex` took these patterns, so only a limit can stop them here.
        let built = Regex::builder().syntax(syntax).configure(config).build_many(&setup.patterns);
        built.map_err(|error| Fault::GaveUp(error.to_string()))
    }

    impl Compiled {
        pub fn ask(
            &mut self,
            setup: &Setup,
            query: &Query,
            items: &mut Items,
        ) -> Result<(), Fault> {
            let (slot, kind) = match query.operation {
                "which" => (&mut self.all, MatchKind::All),
                _ => (&mut self.first, MatchKind::LeftmostFirst),
            };
            let regex = match slot {
                Some(regex) => regex,
                empty => empty.insert(build(setup, kind)?),
            };
            let mode = if query.anchored { Anchored::Yes } else { Anchored::No };
            let input = Input::new(&query.haystack).range(query.start..query.end).anchored(mode);
            let limit = if query.operation.ends_with("_all") { usize::MAX } else { 1 };
            match query.operation {
                "is_match" => items.push(regex.is_match(input)),
                "find" => regex.find(input).iter().for_each(|m| items.span(0, m.start(), m.end())),
                "find_all" => {
                    regex.find_iter(input).for_each(|m| items.span(0, m.start(), m.end()))
                }
                "captures" | "captures_all" => {
                    for groups in regex.captures_iter(input).take(limit) {
                        items.groups(0, groups.iter().map(|g| g.map(|s| (s.start, s.end))));
                    }
                }
                "earliest" => {
                    let found = regex.search_half(&input.earliest(true));
                    found.iter().for_each(|half| items.offset(0, half.offset()));
                }
                "which" => {
                    let mut which = PatternSet::new(regex.pattern_len());
                    regex.which_overlapping_matches(&input, &mut which);
                    which.iter().for_each(|id| items.push(id.as_usize()));
                }
                _ => return query.unsupported(),
            }
            Ok(())
        }
    }
}
