//! The targets that put cases to the linked-in engines.

use std::sync::LazyLock;

use super::{Fault, Trial, oracle};
use crate::case::Case;
use crate::check::Meaning;
use crate::dialect::Dialect;
use crate::engine::{Engine, builtin};
use crate::generate::{self, Choices, Scope, Swarm};
use crate::prove::laws::Pair;
use crate::prove::{self, CAMPAIGN_BUDGET};

/// An input is for one engine, so that its coverage says something of that engine. The first two
/// hold most of the optimisations, and get most of the inputs.
const WEIGHTS: [(usize, &str); 9] = [
    (4, "regex"),
    (5, "regex-automata/meta"),
    (1, "regex-automata/pikevm"),
    (1, "regex-automata/backtrack"),
    (1, "regex-automata/onepass"),
    (1, "regex-automata/hybrid"),
    (1, "regex-automata/dense"),
    (1, "regex-automata/sparse"),
    (1, "regex-syntax"),
];

/// The whole DFA of a larger pattern takes the time of a thousand other inputs.
const LARGEST_FOR_A_DFA: usize = 60;

pub(super) fn open() -> Vec<Box<dyn Engine>> {
    WEIGHTS.iter().filter_map(|(_, name)| builtin::open(name)).flatten().collect()
}

fn scope_of(name: &str) -> &'static Scope {
    static SCOPES: LazyLock<Vec<(String, Scope)>> = LazyLock::new(|| {
        open().iter().map(|one| (one.info().name.clone(), Scope::of(&[one.info()]))).collect()
    });
    &SCOPES.iter().find(|(own, _)| own == name).expect("it is linked in").1
}

fn is_large(case: &Case) -> bool {
    Meaning::of(case, &Dialect::rust()).is_ok_and(|meaning| meaning.size() > LARGEST_FOR_A_DFA)
}

/// The lazy DFA stands in on a large pattern: it determinizes by the same code, as far as needed.
fn trial(engine: &'static str, case: Case) -> Trial {
    match engine {
        "regex-automata/dense" | "regex-automata/sparse" if is_large(&case) => {
            Trial { engine: "regex-automata/hybrid", case }
        }
        _ => Trial { engine, case },
    }
}

pub(super) fn search(c: &mut impl Choices) -> Trial {
    let engine = c.weighted(&WEIGHTS);
    trial(engine, generate::case(c, scope_of(engine)))
}

/// The haystacks on which a proof fails.
pub(super) fn prove(c: &mut impl Choices) -> Vec<Trial> {
    let swarm = Swarm::draw(c, scope_of("regex-automata/dense"));
    let pattern = swarm.pattern(c);
    let case = generate::draft_of(c, &swarm, vec![pattern]);
    if is_large(&case) {
        return Vec::new();
    }
    let proof = prove::prove(&case, CAMPAIGN_BUDGET);
    let nfa = prove::nfa::prove(&case, CAMPAIGN_BUDGET).ok();
    let wrong = proof.counterexamples().chain(nfa.iter().filter_map(|it| it.counterexample()));
    wrong.map(|it| Trial { engine: it.engine, case: it.case.clone() }).collect()
}

pub(super) fn laws(c: &mut impl Choices) -> Result<Vec<Trial>, Fault> {
    let engine = c.weighted(&WEIGHTS);
    let scope = scope_of(engine);
    let swarm = Swarm::draw(c, scope);
    let pair = Pair::draw(c, &swarm, &scope.dialect).map_err(|error| error.to_string())?;
    let Some(pair) = pair else { return Ok(Vec::new()) };
    oracle::deciders(&pair, &scope.dialect)?;
    Ok(pair.cases.map(|case| trial(engine, case)).into())
}
