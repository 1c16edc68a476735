//! From the texts of two patterns to whether a claim holds.

mod brics;
mod pairs;
mod peers;
mod smt;

use std::time::Duration;

use rederive::case::Options;
use rederive::oracle::Budget;
use rederive::oracle::decide::{Claim, Method, Relation, decide};
use serde_json::json;

use crate::workload::{Workload, best_time};
use crate::{clock, read};
use pairs::Pair;

/// Anything that answers questions of equivalence and inclusion.
pub trait Decider {
    fn name(&self) -> &'static str;

    /// Whether the claim holds; `None` if the decider refuses the patterns or gives up.
    fn decide(&self, left: &str, relation: Relation, right: &str) -> Option<bool>;
}

impl Decider for Method {
    fn name(&self) -> &'static str {
        Method::name(*self)
    }

    fn decide(&self, left: &str, relation: Relation, right: &str) -> Option<bool> {
        let (left, right) = (read(left, &Options::default())?, read(right, &Options::default())?);
        let claim = Claim { left: &left, relation, right: &right };
        decide(claim, *self, &Budget::default()).ok().map(|verdict| verdict.holds())
    }
}

/// Our methods, the default first, and then the peers.
pub fn all() -> Vec<&'static dyn Decider> {
    let own = Method::ALL.iter().map(|method| method as &dyn Decider);
    own.chain(peers::ALL).collect()
}

/// A few pairs of each family, so small that no decider needs a time limit.
pub fn sample() -> impl Iterator<Item = Workload> {
    let is_small = |pair: &Pair| {
        let fits = |text| crate::constructions::peer_dfa(text, 1 << 16).is_some();
        fits(&pair.left) && fits(&pair.right)
    };
    let pairs = pairs::all().leak();
    pairs.sort_by(|a, b| a.family.cmp(&b.family));
    pairs.chunk_by(|a, b| a.family == b.family).map(move |family| {
        let few = &*Vec::from_iter(family.iter().filter(|pair| is_small(pair)).take(8)).leak();
        let mut workload = Workload::new(&family[0].family, few.len(), Duration::ZERO);
        for decider in all() {
            let is_right = move |pair: &&&Pair| pair.put_to(decider) == Some(pair.holds);
            workload.add(decider.name(), move || Some(few.iter().filter(is_right).count()));
        }
        workload
    })
}

pub fn print_pairs() {
    for pair in pairs::all() {
        let mut line = json!(pair);
        let sides = || [&pair.left, &pair.right].map(|text| read(text, &Options::default()));
        line["reading_seconds"] = json!(best_time(Duration::from_millis(3), || drop(sides())).1);
        line["brics"] = json!(brics::question(&pair));
        line["smt"] = json!(smt::question(&pair));
        println!("{line}");
    }
}

/// Puts `count` random pairs to the default method and to each peer, and prints a line for each of
/// them: how many it got right and wrong, and the shortest that it got wrong.
pub fn audit(count: usize) {
    let pairs = Vec::from_iter(pairs::random(1).take(count));
    for decider in [&Method::Antichain as &dyn Decider].into_iter().chain(peers::ALL) {
        let answered = pairs.iter().filter_map(|pair| Some((pair, pair.put_to(decider)?)));
        let (right, wrong): (Vec<_>, _) = answered.partition(|&(pair, holds)| pair.holds == holds);
        let shortest = wrong.iter().min_by_key(|(pair, _)| pair.left.len() + pair.right.len());
        let line = json!({
            "decider": decider.name(), "right": right.len(), "wrong": wrong.len(),
            "shortest": shortest.map(|(pair, _)| pair),
        });
        println!("{line}");
    }
}

/// For each pair, prints the answer and the best time. The process ends at a pair that takes more
/// than `limit` seconds, since a peer cannot be stopped in any other way.
pub fn serve(name: &str, limit: f64) {
    let decider = all().into_iter().find(|each| each.name() == name).expect("a decider's name");
    for line in std::io::stdin().lines() {
        let pair: Pair = serde_json::from_str(&line.unwrap()).unwrap();
        clock::end_after(Duration::from_secs_f64(limit));
        let (holds, mut seconds) = best_time(Duration::ZERO, || pair.put_to(decider));
        clock::end_after(Duration::ZERO);
        if seconds < 0.01 {
            seconds = seconds.min(best_time(Duration::from_millis(3), || pair.put_to(decider)).1);
        }
        println!("{}", json!([holds, seconds]));
    }
}
