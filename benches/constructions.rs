//! From pattern text to an automaton of its whole words.

use std::time::Duration;

use rederive::case::Options;
use rederive::oracle::Budget;
use rederive::oracle::automaton::{Construction, Minimizer};
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{NFA, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

use crate::states::reachable_states;
use crate::workload::Workload;
use crate::{read, shared};

/// Both limits let a construction run for about a tenth of a second.
pub const BUDGET: Budget = Budget::new(100_000, 50_000_000);
pub const PEER_BYTES: usize = 8 << 20;

struct Family {
    name: &'static str,
    pattern: fn(usize) -> String,
    sizes: [usize; 5],
}

const FAMILIES: [Family; 5] = [
    Family {
        name: "exponential",
        pattern: |n| format!("[ab]*a[ab]{{{n}}}"),
        sizes: [2, 4, 7, 10, 13],
    },
    Family { name: "nested stars", pattern: nested_stars, sizes: [2, 4, 8, 16, 32] },
    Family {
        name: "counted repeats",
        pattern: |n| format!("(?:[a-z]{{1,8}}-){{{n}}}"),
        sizes: [1, 4, 16, 64, 256],
    },
    Family { name: "literal sets", pattern: literal_set, sizes: [4, 16, 64, 256, 1024] },
    Family {
        name: "Unicode classes",
        pattern: |n| format!(r"(?:\p{{Lu}}\w+\s\d){{{n}}}"),
        sizes: [1, 2, 4, 8, 16],
    },
];

/// For a checkout without `../shared`.
const EVERYDAY: [&str; 4] = [
    r"[0-9]{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])",
    r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+",
    r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?",
    r#""(?:[^"\\]|\\.)*""#,
];

/// `((a*b)*c)*` and so on.
fn nested_stars(depth: usize) -> String {
    let letters = ('b'..='z').cycle().take(depth - 1);
    letters.fold("a*".into(), |inner, letter| format!("(?:{inner}{letter})*"))
}

fn literal_set(words: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let word = |_| (0..rng.usize(4..10)).map(|_| rng.lowercase()).collect::<String>();
    (0..words).map(word).collect::<Vec<_>>().join("|")
}

/// Each family at each size, and then real patterns.
pub fn all() -> impl Iterator<Item = Workload> {
    let grown = FAMILIES.iter().flat_map(|family| family.sizes.map(|size| family.at(size)));
    let real = match shared("patterns/regexlib.txt") {
        Some(list) => list.lines().step_by(25).map(String::from).collect(),
        None => EVERYDAY.map(String::from).to_vec(),
    };
    let valid = real.into_iter().filter(|text| read(text, &Options::default()).is_some());
    grown.chain(valid.enumerate().map(|(index, text)| workload("real patterns", index, &text)))
}

pub fn sample() -> impl Iterator<Item = Workload> {
    let grown = FAMILIES.iter().map(|family| family.at(family.sizes[2]));
    grown.chain([workload("real patterns", "e-mail", EVERYDAY[1])])
}

impl Family {
    fn at(&self, size: usize) -> Workload {
        workload(self.name, size, &(self.pattern)(size))
    }
}

fn workload(family: &str, input: impl ToString, text: &str) -> Workload {
    let mut workload = Workload::new(family, input, Duration::from_millis(1));
    let text: &'static str = String::leak(text.into());
    let build = move |by: Construction| by.build(&read(text, &Options::default())?, &BUDGET).ok();
    for &construction in Construction::ALL {
        workload.add(construction.name(), move || Some(build(construction)?.states().len()));
    }
    for &minimizer in Minimizer::ALL {
        workload.add(&format!("brzozowski + {}", minimizer.name()), move || {
            Some(build(Construction::Brzozowski)?.minimize(minimizer, &BUDGET).ok()?.states().len())
        });
    }
    workload.add("regex-automata NFA", move || Some(peer_nfa(text, PEER_BYTES)?.states().len()));
    // Counting takes a walk over the table, which is no part of the construction.
    let mut states = None;
    workload.add("regex-automata DFA", move || {
        let (dfa, _) = peer_dfa(text, PEER_BYTES)?;
        Some(*states.get_or_insert_with(|| reachable_states(&dfa)))
    });
    workload
}

fn peer_nfa(text: &str, most_bytes: usize) -> Option<NFA> {
    let config = NFA::config().which_captures(WhichCaptures::None).nfa_size_limit(Some(most_bytes));
    NFA::compiler().configure(config).build(text).ok()
}

pub type Dense = dense::DFA<Vec<u32>>;

/// The dense DFA of the whole words, and its start.
pub fn peer_dfa(text: &str, most_bytes: usize) -> Option<(Dense, StateID)> {
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let config = config.dfa_size_limit(Some(most_bytes)).determinize_size_limit(Some(most_bytes));
    let nfa = peer_nfa(text, most_bytes)?;
    let dfa =
        dense::Builder::new().configure(config.accelerate(false)).build_from_nfa(&nfa).ok()?;
    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
    Some((dfa, start))
}
