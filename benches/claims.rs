//! From the texts of two patterns to a proof that they find the same matches, or the same words
//! with look-around. Every claim here is true, so no subject can stop early.

use std::time::Duration;

use rederive::algebra::{Reading, Syntax};
use rederive::dialect::Dialect;
use rederive::oracle::automaton::Minimizer;
use rederive::oracle::ordered::{self, Claim, Same, Verdict};
use rederive::oracle::search::first_difference;
use rederive::oracle::{Budget, Undecided, Unit};
use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::start;
use rustc_hash::FxHashSet;

use crate::constructions::{BUDGET, PEER_BYTES};
use crate::workload::Workload;

struct Family {
    name: &'static str,
    same: Same,
    /// Whether Rust's syntax has the patterns, so that plain automata take them.
    is_plain: bool,
    pair: fn(usize) -> [String; 2],
    sizes: [usize; 4],
}

const FAMILIES: [Family; 5] = [
    Family {
        name: "a gap, unrolled",
        same: Same::Matches,
        is_plain: true,
        pair: |n| [format!("(f)[a-z]{{0,{n}}}b"), format!("(f)(?:[a-z][a-z]{{0,{}}})?b", n - 1)],
        sizes: [4, 16, 64, 256],
    },
    Family {
        name: "a factored prefix",
        same: Same::Matches,
        is_plain: true,
        pair: |n| {
            [
                joined(n, "|", |k| format!("id{k};")),
                format!("id(?:{});", joined(n, "|", |k| k.to_string())),
            ]
        },
        sizes: [4, 16, 64, 256],
    },
    Family {
        name: "possessive counts",
        same: Same::Matches,
        is_plain: false,
        pair: |n| [r"([a-z]+)-\d+;".repeat(n), r"([a-z]++)-\d++;".repeat(n)],
        sizes: [1, 4, 16, 64],
    },
    Family {
        name: "look-behind",
        same: Same::Matches,
        is_plain: false,
        pair: |n| [format!("(?<=a[ab]{{{n}}})c"), format!("(?<=[ab]{{{n}}})(?<=a.{{{n}}})c")],
        sizes: [1, 2, 4, 8],
    },
    Family {
        name: "look-aheads, as words",
        same: Same::Words,
        is_plain: false,
        pair: |n| {
            [
                joined(n, "", |k| format!("(?=.*{k})")) + ".*",
                joined(n, "", |k| format!("(?![^{k}]*\\z)")) + ".*",
            ]
        },
        sizes: [1, 2, 4, 8],
    },
];

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

pub fn all() -> impl Iterator<Item = Workload> {
    FAMILIES.iter().flat_map(|family| family.sizes.map(|size| family.at(size)))
}

pub fn sample() -> impl Iterator<Item = Workload> {
    FAMILIES.iter().map(|family| family.at(family.sizes[0]))
}

type Decide = fn(Claim<'_>, &Budget) -> Result<Verdict, Undecided>;

impl Family {
    /// Each subject counts the size of its proof.
    fn at(&self, size: usize) -> Workload {
        let mut workload = Workload::new(self.name, size, Duration::from_millis(20));
        let (texts, same): (&'static [String; 2], _) =
            (Box::leak((self.pair)(size).into()), self.same);
        let dialect = Dialect::named(if self.is_plain { "rust" } else { "pcre2" }).unwrap();
        let syntax: &'static Syntax = Box::leak(Syntax::new(dialect, "").into());
        let read = move || texts.each_ref().map(|text| syntax.read(text).expect("a valid pattern"));
        let proved = move |decide: Decide, checks: bool| {
            let [left, right] = read();
            let claim = Claim::equivalent(left.side(), right.side(), same);
            let verdict = decide(claim, &BUDGET).ok()?;
            let proof = verdict.proof().expect("a true claim");
            (!checks || proof.certificate().check(claim, &BUDGET).is_ok()).then(|| proof.goals())
        };
        workload.add("ordered derivatives", move || proved(ordered::decide, false));
        workload
            .add("the same, and its certificate checked", move || proved(ordered::decide, true));
        if same == Same::Matches {
            workload.add("the same with groups", move || proved(ordered::decide_groups, false));
        }
        workload.add("minimal automata", move || minimal_automata(&read(), same));
        if self.is_plain {
            workload.add("leftmost-first tables", move || tables(texts));
            workload.add("regex-automata product", move || product(texts));
        }
        workload
    }
}

fn minimal_automata(sides: &[Reading; 2], same: Same) -> Option<usize> {
    let minimal = |side: &Reading| {
        ordered::automaton(side.side(), same, &BUDGET)
            .ok()?
            .minimize(Minimizer::Hopcroft, &BUDGET)
            .ok()
    };
    let (left, right) = (minimal(&sides[0])?, minimal(&sides[1])?);
    assert!(left.is_isomorphic(&right));
    Some(left.states().len())
}

/// It does not say how large its tables are.
fn tables(texts: &[String; 2]) -> Option<usize> {
    let [left, right] = texts.each_ref().map(|text| crate::read(text, &Default::default()));
    assert_eq!(first_difference(&left?, &right?, Unit::Char, &BUDGET).ok()?, None);
    Some(0)
}

/// The pairs of states of two anchored leftmost-first DFAs, which must report the same ends.
fn product(texts: &[String; 2]) -> Option<usize> {
    let config = dense::Config::new().start_kind(StartKind::Anchored).accelerate(false);
    let config = config.dfa_size_limit(Some(PEER_BYTES)).determinize_size_limit(Some(PEER_BYTES));
    let build = |text: &str| dense::Builder::new().configure(config.clone()).build(text).ok();
    let dfas = [build(&texts[0])?, build(&texts[1])?];
    let mut bytes = Vec::from_iter(0..=u8::MAX);
    bytes.dedup_by_key(|byte| dfas.each_ref().map(|dfa| dfa.byte_classes().get(*byte)));
    let start = start::Config::new().anchored(Anchored::Yes);
    let start = [dfas[0].start_state(&start).ok()?, dfas[1].start_state(&start).ok()?];
    let (mut todo, mut seen) = (vec![start], FxHashSet::from_iter([start]));
    while let Some(pair) = todo.pop() {
        let reports = [0, 1].map(|n| {
            [pair[n], dfas[n].next_eoi_state(pair[n])].map(|it| dfas[n].is_match_state(it))
        });
        assert_eq!(reports[0], reports[1]);
        let next = bytes.iter().map(|&byte| [0, 1].map(|n| dfas[n].next_state(pair[n], byte)));
        todo.extend(next.filter(|&pair| seen.insert(pair)));
    }
    Some(seen.len())
}
