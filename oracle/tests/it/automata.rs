//! All constructions against each other and against the naive matcher.

use fastrand::Rng;
use rederive_oracle::automaton::{Dfa, Minimizer, Nfa, Solver};
use rederive_oracle::laws::{Via, fundamental, round_trip};
use rederive_oracle::{Budget, Expr, Undecided, decide, naive, textbook};

use crate::random::{LETTERS, Shapes, expression, words};

fn minimal(expr: &Expr) -> Dfa {
    let budget = Budget::default();
    Dfa::brzozowski(expr, &budget).unwrap().minimize(Minimizer::Hopcroft, &budget).unwrap()
}

#[test]
fn all_constructions_give_isomorphic_minimal_automata() {
    let (mut rng, budget, words) = (Rng::with_seed(6), Budget::default(), words(&LETTERS, 2));
    let mut largest = 0;
    for round in 0..1000 {
        let shapes = if round % 3 == 0 { Shapes::EXTENDED } else { Shapes::GUARDED };
        let expr = expression(&mut rng, 5, shapes);
        let reference = minimal(&expr);
        largest = largest.max(reference.states().len());
        for word in words.iter().map(String::as_bytes) {
            assert_eq!(reference.accepts(word), naive::matches(&expr, word), "{expr:?} {word:?}");
        }
        let mut nfas = vec![Nfa::antimirov(&expr, &budget).unwrap(), reference.to_nfa()];
        nfas.extend((!shapes.boolean).then(|| Nfa::thompson(&expr, &budget).unwrap()));
        let mut dfas: Vec<_> = nfas.iter().map(|nfa| Dfa::subsets(nfa, &budget).unwrap()).collect();
        dfas.push(Dfa::brzozowski(&expr, &budget).unwrap());
        for dfa in &dfas {
            for minimizer in [Minimizer::Hopcroft, Minimizer::Marking] {
                assert!(
                    dfa.minimize(minimizer, &budget).unwrap().is_isomorphic(&reference),
                    "{expr:?}"
                );
            }
        }
    }
    assert!(largest > 20, "{largest}");
}

#[test]
fn minimal_automata_are_isomorphic_only_if_the_languages_are_equal() {
    let mut rng = Rng::with_seed(7);
    let mut same = 0;
    for _ in 0..3000 {
        let [left, right] = [(); 2].map(|()| expression(&mut rng, 2, Shapes::GUARDED));
        let equal = decide::equivalent(&left, &right, &Budget::default()).unwrap().holds();
        assert_eq!(minimal(&left).is_isomorphic(&minimal(&right)), equal, "{left:?} {right:?}");
        same += usize::from(equal);
    }
    assert!(same > 100, "{same}");
}

#[test]
fn an_automaton_comes_back_as_an_equivalent_expression() {
    let (mut rng, budget) = (Rng::with_seed(8), Budget::default());
    for _ in 0..400 {
        let expr = expression(&mut rng, 3, Shapes::GUARDED);
        let mut results = vec![fundamental(&expr, &budget)];
        for &via in Via::ALL {
            results.extend(
                [Solver::Elimination, Solver::Kleene].map(|s| round_trip(&expr, via, s, &budget)),
            );
        }
        for back in results {
            assert!(
                decide::equivalent(&expr, &back.unwrap(), &budget).unwrap().holds(),
                "{expr:?}"
            );
        }
    }
}

#[test]
fn each_myhill_nerode_class_has_its_shortest_word() {
    let (_, [expr]) = textbook::read(["(a+b)*abb"], "").unwrap();
    assert_eq!(
        minimal(&expr).representatives().collect::<Vec<_>>(),
        [&b""[..], b"a", b"ab", b"abb"]
    );
}

#[test]
fn constructions_stop_at_the_budget() {
    let (_, [wide, long, not]) =
        textbook::read(["(a+b)*a(a+b){40}", "(a{1000}){1000}", "~a"], "").unwrap();
    let (small, limit) =
        (Budget::new(5000, u64::MAX), Undecided::Limit { what: "states", limit: 5000 });
    assert_eq!(Dfa::brzozowski(&wide, &small).unwrap_err(), limit);
    let nfa = Nfa::antimirov(&wide, &small).unwrap();
    assert_eq!(nfa.states().len(), 42);
    assert_eq!(Dfa::subsets(&nfa, &small).unwrap_err(), limit);
    assert_eq!(Nfa::antimirov(&long, &small).unwrap_err(), limit);
    assert_eq!(Nfa::thompson(&long, &small).unwrap_err(), limit);
    assert!(matches!(Nfa::thompson(&not, &small), Err(Undecided::Unsupported(_))));
}

#[test]
fn the_expression_of_an_automaton_keeps_each_class_in_memory_once() {
    let (_, [expr]) = textbook::read(["(a+b)*a(a+b)(a+b)"], "").unwrap();
    let back = minimal(&expr).to_nfa().to_expr(Solver::Elimination, &Budget::default()).unwrap();
    let mut copies = Vec::new();
    back.walk(&mut |part| {
        if let Expr::Class(class) = part {
            copies.push(class.set.clone());
        }
    });
    assert!(copies.len() > 20, "{}", copies.len());
    for class in &copies {
        let first = copies.iter().find(|other| *other == class).unwrap();
        assert!(std::ptr::eq(first.ranges(), class.ranges()), "{class:?}");
    }
}
