//! Each engine of `regex-automata`.

use super::{Code, body, needed, patterns, when};
use crate::case::Operation::*;
use crate::report::reproducer::plan::{Plan, Step};

pub(super) fn write(plan: &Plan<'_>, part: &str, is_release: bool) -> Option<Code> {
    let body = body(plan, |step, _| match part {
        "meta" => ask_meta(plan, step, "regex"),
        "pikevm" | "backtrack" | "onepass" => ask_with_groups(plan, step, part),
        "hybrid" | "dense" | "sparse" => ask_dfa(plan, step, part == "hybrid"),
        _ => None,
    })?;
    let built = match part {
        "meta" => build_meta(plan, "regex", is_release, &body),
        _ => build(plan, part, &body),
    };
    let modules = match part {
        "meta" => "meta",
        "pikevm" | "backtrack" => "nfa::thompson",
        "hybrid" => "hybrid, nfa::thompson",
        _ => "dfa, dfa::Automaton, nfa::thompson",
    };
    Some(Code { items: items(plan, modules, &body), main: built + &body })
}

/// The imports, and the functions that write answers as text.
pub(super) fn items(plan: &Plan<'_>, modules: &str, body: &str) -> String {
    let tagged = |pattern: &str, text: &str| match plan.is_set() {
        true => format!("format!(\"#{{}} {{}}\", {pattern}.as_usize(), {text})"),
        false => text.to_owned(),
    };
    let function = |name, parameter, pattern, text| {
        format!("\nfn {name}(m: {parameter}) -> String {{\n    {}\n}}\n", tagged(pattern, text))
    };
    let whole = function("whole", "Match", "m.pattern()", "span(m.start(), m.end())");
    let half = function("half", "HalfMatch", "m.pattern()", "m.offset().to_string()");
    let groups = "groups(m.iter().map(|g| g.map(|g| span(g.start, g.end))))";
    let captured = function("captured", "util::captures::Captures", "m.pattern().unwrap()", groups);
    format!(
        "use regex_automata::{{{modules}, util}};\n\
         use regex_automata::{{Anchored, HalfMatch, Input, Match, MatchKind, PatternSet}};\n{}",
        needed(&[("whole", &whole), ("half", &half), ("captured", &captured)], body)
    )
}

/// The definitions that every engine starts from.
fn syntax(plan: &Plan<'_>) -> String {
    let options = plan.finding.case.options;
    format!(
        "    let patterns = {};\n    let syntax = util::syntax::Config::new(){}{}{}{};\n",
        patterns(plan),
        when(options.case_insensitive, ".case_insensitive(true)"),
        when(!options.unicode, ".unicode(false)"),
        when(!options.utf8, ".utf8(false)"),
        line_terminator(plan),
    )
}

fn line_terminator(plan: &Plan<'_>) -> String {
    let byte = plan.finding.case.options.line_terminator;
    when(byte != b'\n', &format!(".line_terminator({byte})")).to_owned()
}

/// The calls that stand for those of the knobs that are on.
fn switches(plan: &Plan<'_>, knobs: &[(&str, &str)]) -> String {
    knobs.iter().map(|(knob, call)| when(plan.has(knob), call)).collect()
}

const NO_BYTE_CLASSES: (&str, &str) = ("no-byte-classes", ".byte_classes(false)");
const PREFILTER: (&str, &str) = ("prefilter", ".prefilter(prefilter(kind))");

pub(super) fn build_meta(plan: &Plan<'_>, name: &str, is_release: bool, body: &str) -> String {
    let tiny = format!(".hybrid_cache_capacity({})", if is_release { 2_000 } else { 1 << 11 });
    let knobs = [
        NO_BYTE_CLASSES,
        ("no-prefilter", ".auto_prefilter(false)"),
        ("no-hybrid", ".hybrid(false)"),
        ("no-onepass", ".onepass(false)"),
        ("no-backtrack", ".backtrack(false)"),
        ("tiny-cache", &tiny),
    ];
    let config = format!(
        "    let config = meta::Config::new(){}{}{}{};\n",
        when(!plan.finding.case.options.utf8, ".utf8_empty(false)"),
        line_terminator(plan),
        when(!is_release && !plan.has("full-dfa"), ".dfa(false)"),
        switches(plan, &knobs),
    );
    let built = |name: &str, kind: &str| {
        format!(
            "    let {name} = meta::Regex::builder().syntax(syntax).configure(config.clone(){kind})\
             .build_many(&patterns).unwrap();\n"
        )
    };
    let cache = format!("    let mut cache = {name}.create_cache();\n");
    let (first, every) = (built(name, ""), built("every", ".match_kind(MatchKind::All)"));
    syntax(plan) + &config + &needed(&[(name, &first), ("every", &every), ("cache", &cache)], body)
}

fn build(plan: &Plan<'_>, part: &str, body: &str) -> String {
    let options = plan.finding.case.options;
    let mut nfa = String::new();
    let mut looks = "";
    if options.line_terminator != b'\n' {
        nfa += "    let mut looks = util::look::LookMatcher::new();\n";
        nfa += &format!("    looks.set_line_terminator({});\n", options.line_terminator);
        looks = ".look_matcher(looks)";
    }
    nfa += &format!("    let nfa = thompson::Config::new().utf8({}){looks};\n", options.utf8);
    let prefilter = "    let hirs = util::syntax::parse_many_with(&patterns, &syntax).unwrap();\n    \
         let prefilter = |kind| util::prefilter::Prefilter::from_hirs_prefix(kind, &hirs);\n";
    let dfa = |more: &[_]| {
        let knobs = switches(plan, &[&[NO_BYTE_CLASSES], more].concat());
        let prefilter =
            when(plan.has("prefilter"), ".prefilter(prefilter(kind).filter(|_| !reversed))");
        format!(".match_kind(kind).unicode_word_boundary(true){prefilter}{knobs}")
    };
    let (module, config) = match part {
        "pikevm" => {
            ("thompson::pikevm", format!(".match_kind(kind){}", switches(plan, &[PREFILTER])))
        }
        "backtrack" => ("thompson::backtrack", switches(plan, &[PREFILTER])),
        "onepass" => ("dfa::onepass", switches(plan, &[NO_BYTE_CLASSES])),
        "hybrid" => {
            let tiny = ("tiny-cache", ".cache_capacity(0)");
            ("hybrid::dfa", dfa(&[tiny]) + ".skip_cache_capacity_check(true)")
        }
        _ => {
            let knobs = [("minimize", ".minimize(true)"), ("no-accelerate", ".accelerate(false)")];
            ("dfa::dense", dfa(&knobs))
        }
    };
    let mut lines = vec![
        format!("let config = {module}::Config::new(){config};"),
        format!("let nfa = nfa.clone().reverse(reversed){};", switches(plan, &[("shrink-nfa", ".shrink(reversed)")])),
        format!("let mut builder = {module}::Builder::new();"),
        "let built = builder.syntax(syntax).thompson(nfa).configure(config).build_many(&patterns).unwrap();".into(),
    ];
    if part == "sparse" {
        lines.push("let built = built.to_sparse().unwrap();".into());
    }
    if plan.has("round-trip") && matches!(part, "dense" | "sparse") {
        lines.extend([
            when(part == "dense", "let (bytes, padding) = built.to_bytes_native_endian();").to_owned()
                + when(part == "sparse", "let (bytes, padding) = (built.to_bytes_native_endian(), 0);"),
            format!("let mut copy = dfa::{part}::DFA::from_bytes(&bytes[padding..]).unwrap().0.to_owned();"),
            "copy.set_prefilter(built.get_prefilter().cloned());".into(),
            "let built = copy;".into(),
        ]);
    }
    let lines: String = lines.iter().map(|line| format!("        {line}\n")).collect();
    let build = format!(
        "    let build = |kind: MatchKind, reversed: bool| {{\n{lines}        built\n    }};\n"
    );

    let (forward, reverse) =
        ("build(MatchKind::LeftmostFirst, false)", "build(MatchKind::All, true)");
    let regex = match part {
        "hybrid" => format!("hybrid::regex::Builder::new().build_from_dfas({forward}, {reverse})"),
        "dense" | "sparse" => {
            format!("dfa::regex::Builder::new().build_from_dfas({forward}, {reverse})")
        }
        _ => forward.to_owned(),
    };
    let definitions = [
        ("regex", &*format!("    let regex = {regex};\n")),
        ("cache", "    let mut cache = regex.create_cache();\n"),
        ("every", "    let every = build(MatchKind::All, false);\n"),
        ("every_cache", "    let mut every_cache = every.create_cache();\n"),
    ];
    let prefilter = when(plan.has("prefilter"), prefilter);
    [&*syntax(plan), &nfa, prefilter, &build, &needed(&definitions, body)].concat()
}

pub(super) fn input(step: &Step<'_>) -> String {
    let search = step.search;
    format!(
        "Input::new(haystack){}{}{}",
        when(search.starts_late() || search.ends_early(), &format!(".span({:?})", search.bounds)),
        when(search.anchored, ".anchored(Anchored::Yes)"),
        when(step.operation == Earliest, ".earliest(true)"),
    )
}

fn cache(plan: &Plan<'_>, regex: &str) -> String {
    if plan.has("fresh-cache") { format!("{regex}.create_cache()") } else { "cache".to_owned() }
}

/// `search` fills `found`, a `PatternSet`.
fn which(search: &str) -> String {
    let list = "list(found.iter().map(|id| id.as_usize()))";
    format!("{{ let mut found = PatternSet::new(patterns.len()); {search}; {list} }}")
}

/// `search` fills `found`, a `Captures`.
fn captures(regex: &str, search: &str) -> String {
    let list = "list(found.is_match().then(|| captured(found)))";
    format!("{{ let mut found = {regex}.create_captures(); {search}; {list} }}")
}

pub(super) fn ask_meta(plan: &Plan<'_>, step: &Step<'_>, regex: &str) -> Option<String> {
    let (input, cache) = (input(step), cache(plan, regex));
    Some(match step.operation {
        IsMatch => format!("{regex}.is_match({input}).to_string()"),
        Find => format!("list({regex}.search_with(&mut {cache}, &{input}).map(whole))"),
        FindEnd | Earliest => {
            format!("list({regex}.search_half_with(&mut {cache}, &{input}).map(half))")
        }
        Captures => captures(
            regex,
            &format!("{regex}.search_captures_with(&mut {cache}, &{input}, &mut found)"),
        ),
        FindAll => format!("list({regex}.find_iter({input}).map(whole))"),
        CapturesAll => format!("list({regex}.captures_iter({input}).map(captured))"),
        Split => format!("list({regex}.split({input}).map(|p| span(p.start, p.end)))"),
        Which => which(&format!("every.which_overlapping_matches(&{input}, &mut found)")),
        _ => return None,
    })
}

fn ask_with_groups(plan: &Plan<'_>, step: &Step<'_>, part: &str) -> Option<String> {
    let (input, cache) = (input(step), cache(plan, "regex"));
    let (attempt, unwrap) = if part == "backtrack" { ("try_", ".unwrap()") } else { ("", "") };
    let call = |method| format!("regex.{attempt}{method}(&mut {cache}, {input})");
    // The one-pass DFA has no iterators of its own.
    let all = match part {
        "onepass" => format!(
            "util::iter::Searcher::new({input}).into_captures_iter(regex.create_captures(), \
             |input, found| regex.try_search(&mut cache, input, found)).infallible()"
        ),
        _ => call("captures_iter") + when(part == "backtrack", ".map(Result::unwrap)"),
    };
    Some(match step.operation {
        IsMatch => format!("{}{unwrap}.to_string()", call("is_match")),
        Find => format!("list({}{unwrap}.map(whole))", call("find")),
        Earliest => {
            format!(
                "list({}{unwrap}.map(|m| half(HalfMatch::new(m.pattern(), m.end()))))",
                call("find")
            )
        }
        Captures => {
            let search =
                format!("regex.{attempt}captures(&mut {cache}, {input}, &mut found){unwrap}");
            captures("regex", &search)
        }
        FindAll if part == "onepass" => {
            format!("list({all}.filter_map(|m| m.get_match()).map(whole))")
        }
        FindAll => format!("list({}.map(|m| whole(m{unwrap})))", call("find_iter")),
        CapturesAll => format!("list({all}.map(captured))"),
        Which if part == "pikevm" => which(&format!(
            "every.which_overlapping_matches(&mut every_cache, &{input}, &mut found)"
        )),
        _ => return None,
    })
}

fn ask_dfa(plan: &Plan<'_>, step: &Step<'_>, is_lazy: bool) -> Option<String> {
    let (input, cache) = (input(step), cache(plan, "regex"));
    // The first argument of each method of a lazy DFA.
    let lazy = |argument: String| if is_lazy { argument + ", " } else { String::new() };
    let (both, every) = (lazy(format!("&mut {cache}")), lazy("&mut every_cache".into()));
    let part = |index| lazy(format!("{cache}.as_parts_mut().{index}"));
    let forward =
        |input: &str| format!("regex.forward().try_search_fwd({}&{input}).unwrap()", part(0));
    Some(match step.operation {
        IsMatch => format!("{}.is_some().to_string()", forward(&format!("{input}.earliest(true)"))),
        FindEnd | Earliest => format!("list({}.map(half))", forward(&input)),
        FindStart if plan.has("overlapping-reverse") => format!(
            "{{
        let mut state = {}dfa::OverlappingState::start();
        {}
        let starts = std::iter::from_fn(|| {{
            regex.reverse().try_search_overlapping_rev({}&{input}, &mut state).unwrap();
            state.get_match()
        }});
        list(starts.map(|m| m.offset()).min())
    }}",
            when(is_lazy, "hybrid::"),
            when(is_lazy, &format!("let caches = &mut {cache};")),
            lazy("caches.as_parts_mut().1".into()),
        ),
        FindStart => {
            format!(
                "list(regex.reverse().try_search_rev({}&{input}).unwrap().map(|m| m.offset()))",
                part(1)
            )
        }
        Find => format!("list(regex.try_search({both}&{input}).unwrap().map(whole))"),
        FindAll => format!("list(regex.find_iter({both}{input}).map(whole))"),
        Which => which(&format!(
            "every.try_which_overlapping_matches({every}&{input}, &mut found).unwrap()"
        )),
        Overlapping => format!(
            "{{
        let mut state = {}dfa::OverlappingState::start();
        let mut found = Vec::from_iter(std::iter::from_fn(|| {{
            every.try_search_overlapping_fwd({every}&{input}, &mut state).unwrap();
            state.get_match()
        }}));
        found.sort_by_key(|m| (m.offset(), m.pattern()));
        list(found.into_iter().map(half))
    }}",
            when(is_lazy, "hybrid::"),
        ),
        _ => return None,
    })
}
