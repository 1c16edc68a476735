//! The runner for a release of `regex-automata`. Its argument names one of the crate's engines.

mod protocol;

use protocol::{COMPANIONS, Fault, Items, Query, Setup, VERSION};
use regex_automata::dfa::{self, Automaton, dense, onepass, sparse};
use regex_automata::nfa::thompson::{self, backtrack, pikevm};
use regex_automata::util::{captures::Captures, iter::Searcher, look::LookMatcher, syntax};
use regex_automata::{Anchored, HalfMatch, Input, Match, MatchError, hybrid, meta};

/// Keeps a pattern with a large Unicode class from taking seconds to compile.
const DFA_BYTES: Option<usize> = Some(1 << 18);
const NFA_BYTES: Option<usize> = Some(10 << 20);

fn main() -> std::io::Result<()> {
    let name = std::env::args().nth(1).expect("the name of an engine");
    let operations = match name.as_str() {
        "hybrid" | "dense" | "sparse" => "find is_match find_all find_end earliest",
        "meta" => "find is_match find_all find_end earliest captures captures_all",
        _ => "find is_match find_all captures captures_all",
    };
    // The releases of `regex` that came with these.
    let dialect = if cfg!(feature = "since-0-4") { "rust" } else { "rust 1.9.0" };
    let mut hello = format!(
        "version {VERSION}{COMPANIONS}\ndialect {dialect}\noperations {operations}\n\
         set-operations {operations}\nlate-start {operations}\n\
         early-end\nanchored\nbytes\nline-terminator\nknobs tiny-cache no-byte-classes\n"
    );
    if let Some(Ok(letter)) = protocol::may_probe().then(|| meta::Regex::new(r"\pL")) {
        hello += &protocol::unicode_line(|text| letter.is_match(text));
    }
    protocol::serve(&hello, |setup| compile(&name, setup), ask)
}

enum Engine {
    PikeVm(pikevm::PikeVM, pikevm::Cache),
    Backtrack(backtrack::BoundedBacktracker, backtrack::Cache),
    OnePass(onepass::DFA, onepass::Cache),
    Hybrid(hybrid::regex::Regex, hybrid::regex::Cache),
    Dense(dfa::regex::Regex),
    Sparse(dfa::regex::Regex<sparse::DFA<Vec<u8>>>),
    Meta(meta::Regex),
}

fn gave_up(error: impl std::fmt::Display) -> Fault {
    Fault::GaveUp(error.to_string())
}

fn compile(name: &str, setup: &Setup) -> Result<Engine, Fault> {
    let patterns = &setup.patterns;
    let syntax = syntax::Config::new()
        .case_insensitive(setup.case_insensitive)
        .unicode(setup.unicode)
        .utf8(setup.utf8)
        .line_terminator(setup.line_terminator);
    // Once the patterns have parsed, only a limit can stop them.
    syntax::parse_many_with(patterns, &syntax).map_err(|error| {
        let reason = error.to_string().lines().last().unwrap_or_default().to_owned();
        if reason.contains("exceed") && setup.may_nest_too_deep() {
            Fault::GaveUp(reason)
        } else {
            Fault::Refused(reason)
        }
    })?;
    let mut looks = LookMatcher::new();
    looks.set_line_terminator(setup.line_terminator);
    let config = thompson::Config::new().utf8(setup.utf8).look_matcher(looks);
    let config = config.nfa_size_limit(NFA_BYTES);
    let nfa = || {
        let mut compiler = thompson::Compiler::new();
        let built = compiler.syntax(syntax).configure(config.clone()).build_many(patterns);
        built.map_err(|error| setup.too_large(error.to_string()))
    };
    let classes = !setup.has_knob("no-byte-classes");
    let cache_bytes = if setup.has_knob("tiny-cache") { 0 } else { 2 << 20 };
    Ok(match name {
        "pikevm" => {
            let engine = pikevm::PikeVM::new_from_nfa(nfa()?).map_err(gave_up)?;
            let cache = engine.create_cache();
            Engine::PikeVm(engine, cache)
        }
        "backtrack" => {
            let engine = backtrack::BoundedBacktracker::new_from_nfa(nfa()?).map_err(gave_up)?;
            let cache = engine.create_cache();
            Engine::Backtrack(engine, cache)
        }
        "onepass" => {
            let mut builder = onepass::DFA::builder();
            builder.configure(onepass::Config::new().byte_classes(classes));
            let engine = builder.build_from_nfa(nfa()?);
            let engine = engine.map_err(|error| Fault::Unsupported(error.to_string()))?;
            let cache = engine.create_cache();
            Engine::OnePass(engine, cache)
        }
        "hybrid" => {
            let lazy = hybrid::dfa::Config::new().unicode_word_boundary(true).byte_classes(classes);
            let lazy = lazy.cache_capacity(cache_bytes).skip_cache_capacity_check(true);
            let mut builder = hybrid::regex::Regex::builder();
            builder.syntax(syntax).thompson(config).dfa(lazy);
            let engine = builder.build_many(patterns).map_err(gave_up)?;
            let cache = engine.create_cache();
            Engine::Hybrid(engine, cache)
        }
        "dense" | "sparse" => {
            let full = dense::Config::new().unicode_word_boundary(true).byte_classes(classes);
            let full = full.dfa_size_limit(DFA_BYTES).determinize_size_limit(DFA_BYTES);
            let mut builder = dfa::regex::Regex::builder();
            builder.syntax(syntax).thompson(config).dense(full);
            match name {
                "dense" => Engine::Dense(builder.build_many(patterns).map_err(gave_up)?),
                _ => Engine::Sparse(builder.build_many_sparse(patterns).map_err(gave_up)?),
            }
        }
        _ => {
            let config = meta::Config::new().utf8_empty(setup.utf8).byte_classes(classes);
            let config = config.line_terminator(setup.line_terminator);
            let mut builder = meta::Regex::builder();
            builder.syntax(syntax).configure(config.hybrid_cache_capacity(cache_bytes.max(2_000)));
            Engine::Meta(builder.build_many(patterns).map_err(gave_up)?)
        }
    })
}

impl Engine {
    fn find(&mut self, input: &Input) -> Result<Option<Match>, MatchError> {
        match self {
            Engine::PikeVm(engine, cache) => Ok(engine.find(cache, input.clone())),
            Engine::Backtrack(engine, cache) => engine.try_find(cache, input.clone()),
            Engine::OnePass(engine, cache) => Ok(engine.find(cache, input.clone())),
            Engine::Hybrid(engine, cache) => engine.try_search(cache, input),
            Engine::Dense(engine) => engine.try_search(input),
            Engine::Sparse(engine) => engine.try_search(input),
            Engine::Meta(engine) => Ok(engine.search(input)),
        }
    }

    fn is_match(&mut self, input: &Input) -> Result<bool, MatchError> {
        match self {
            Engine::PikeVm(engine, cache) => Ok(engine.is_match(cache, input.clone())),
            Engine::Backtrack(engine, cache) => engine.try_is_match(cache, input.clone()),
            Engine::OnePass(engine, cache) => Ok(engine.is_match(cache, input.clone())),
            Engine::Meta(engine) => Ok(engine.is_match(input.clone())),
            _ => Ok(self.find_end(&input.clone().earliest(true))?.is_some()),
        }
    }

    fn find_end(&mut self, input: &Input) -> Result<Option<HalfMatch>, MatchError> {
        match self {
            Engine::Hybrid(engine, cache) => {
                engine.forward().try_search_fwd(cache.as_parts_mut().0, input)
            }
            Engine::Dense(engine) => engine.forward().try_search_fwd(input),
            Engine::Sparse(engine) => engine.forward().try_search_fwd(input),
            Engine::Meta(engine) => Ok(engine.search_half(input)),
            _ => unreachable!("the handshake offers no half searches for this engine"),
        }
    }

    fn captures(&mut self, input: &Input) -> Result<Captures, MatchError> {
        let mut groups;
        match self {
            Engine::PikeVm(engine, cache) => {
                groups = engine.create_captures();
                engine.search(cache, input, &mut groups);
            }
            Engine::Backtrack(engine, cache) => {
                groups = engine.create_captures();
                engine.try_search(cache, input, &mut groups)?;
            }
            Engine::OnePass(engine, cache) => {
                groups = engine.create_captures();
                engine.try_search(cache, input, &mut groups)?;
            }
            Engine::Meta(engine) => {
                groups = engine.create_captures();
                engine.search_captures(input, &mut groups);
            }
            _ => unreachable!("the handshake offers no captures for a DFA"),
        }
        Ok(groups)
    }
}

fn ask(engine: &mut Engine, _: &Setup, query: &Query, items: &mut Items) -> Result<(), Fault> {
    let mut anchored = query.anchored;
    if let Engine::OnePass(dfa, _) = engine {
        anchored |= dfa.get_nfa().is_always_start_anchored();
        if !anchored {
            return Err(Fault::Unsupported("an unanchored search of a one-pass DFA".to_owned()));
        }
    }
    let mode = if anchored { Anchored::Yes } else { Anchored::No };
    let input = Input::new(&query.haystack).range(query.start..query.end).anchored(mode);
    if query.operation == "is_match" {
        items.push(engine.is_match(&input).map_err(gave_up)?);
    } else if matches!(query.operation, "find_end" | "earliest") {
        let input = input.earliest(query.operation == "earliest");
        let found = engine.find_end(&input).map_err(gave_up)?;
        found.iter().for_each(|half| items.offset(half.pattern().as_usize(), half.offset()));
    } else {
        let mut searcher = Searcher::new(input);
        let mut groups = None;
        while let Some(found) = searcher
            .try_advance(|input| match query.operation {
                "find" | "find_all" => engine.find(input),
                _ => Ok(groups.insert(engine.captures(input)?).get_match()),
            })
            .map_err(gave_up)?
        {
            let pattern = found.pattern().as_usize();
            match &groups {
                Some(all) => items.groups(pattern, all.iter().map(|g| g.map(|s| (s.start, s.end)))),
                None => items.span(pattern, found.start(), found.end()),
            }
            if !query.operation.ends_with("_all") {
                break;
            }
        }
    }
    Ok(())
}
