//! Builds each DFA of a pattern, walks it, and confirms what the walk finds.

use rederive_oracle::search::{Input, Matcher, Rules, Scan, Searcher, Span, Table};
use rederive_oracle::{Budget, Class, Expr, LetterSet, Test, Unit};
use regex_automata::Anchored;
use regex_automata::nfa::thompson::{NFA, WhichCaptures};

use super::lockstep::{Guide, Walked, walk};
use super::proof::{Form, Part, Proof};
use super::subject::{Full, Recipe, Subject, minimizing_steps, too_large};
use crate::case::{Case, Operation, Search};
use crate::engine::builtin::automata::{dfa::Role, knob};
use crate::engine::reference::Facts;
use crate::engine::{Answer, Failure};
use crate::prove::decoder::Decoder;
use crate::prove::outcome::{Counterexample, Haystacks, Outcome};
use crate::prove::prepare::{compiled, guarded, meaning, oracle};

/// The DFAs of a pattern, in the order that they are proved.
const ROLES: [Role; 3] = [Role::Forward, Role::Overlapping, Role::Reverse];

/// A state of the oracle's table stands for several of a DFA, which would soon outgrow its limit.
const DFA_STATES_PER_STATE: u64 = 8;

/// What the reverse DFA may cost before its NFA is shrunk. Reversed, a Unicode class has hundreds of
/// branches, and each state of the DFA holds them all.
const PLAIN_REVERSE_STEPS: u64 = 5_000_000;

/// Once a pattern is sure to stay undecided, minimizing gets only one part in so many of the steps.
const LOST_CAUSE_SHARE: u64 = 20;

/// Proves the DFAs of the case's one pattern, built with its options and tuning.
///
/// Each automaton and each walk may take the whole budget.
pub(crate) fn prove(case: &Case, budget: Budget) -> Proof {
    let expr = &match meaning(case) {
        Ok(expr) => expr,
        Err(reason) => return Proof::Unsupported(reason),
    };
    let mut case = case.clone();
    if budget.steps > PLAIN_REVERSE_STEPS && !has_small_reverse(&case, budget) {
        case.tuning.push(knob::SHRINK_NFA.into());
    }
    let forward = compile(&case, Role::Forward);
    let quits = forward.as_ref().is_ok_and(|nfa| nfa.look_set_any().contains_word_unicode());
    let prover = Prover::new(&case, expr, quits, budget);
    let mut parts: Vec<Part> = Vec::new();
    for role in ROLES {
        let nfa = if role == Role::Reverse { compile(&case, role) } else { forward.clone() };
        let is_lost = parts.iter().any(|part| matches!(part.outcome, Outcome::Undecided(_)));
        let outcomes = match nfa.and_then(|nfa| prover.prove_forms(&nfa, role, is_lost)) {
            Ok(outcomes) => outcomes,
            Err(Failure::Unsupported(reason)) => return Proof::Unsupported(reason),
            Err(failure) => Form::ALL.map(|form| prover.failed(failure.clone(), role, form)),
        };
        let part = |(form, outcome)| Part { role, form, outcome };
        parts.extend(Form::ALL.into_iter().zip(outcomes).map(part));
    }
    let reverse_shrunk = is_on(&case, knob::SHRINK_NFA);
    Proof::Tried { haystacks: prover.haystacks, reverse_shrunk, parts }
}

/// The NFA from which the DFAs of this role are built.
fn compile(case: &Case, role: Role) -> Result<NFA, Failure> {
    compiled(case, |parsed| {
        if role == Role::Reverse { parsed.reverse_nfa() } else { parsed.nfa(WhichCaptures::None) }
    })
}

/// Any failure but a limit counts as small, so that the proof meets it again and reports it.
fn has_small_reverse(case: &Case, budget: Budget) -> bool {
    let (role, budget) = (Role::Reverse, Budget::new(budget.states, PLAIN_REVERSE_STEPS));
    let byte_classes = !is_on(case, knob::NO_BYTE_CLASSES);
    let build = |nfa| guarded(|| Recipe { nfa: &nfa, role, byte_classes, budget }.dense());
    !matches!(compile(case, role).and_then(build), Err(Failure::GaveUp(_)))
}

fn is_on(case: &Case, knob: &str) -> bool {
    case.tuning.iter().any(|on| on == knob)
}

pub(super) struct Prover<'a> {
    case: &'a Case,
    /// What the pattern means on `haystacks`.
    expr: Expr,
    haystacks: Haystacks,
    budget: Budget,
}

impl<'a> Prover<'a> {
    pub(super) fn new(case: &'a Case, expr: &Expr, quits: bool, budget: Budget) -> Self {
        let (haystacks, expr) = match case.options.utf8 {
            _ if quits => (Haystacks::Ascii, on_ascii(expr)),
            true => (Haystacks::Utf8, expr.clone()),
            false => (Haystacks::Bytes, expr.clone()),
        };
        Self { case, expr, haystacks, budget }
    }

    fn prove_forms(&self, nfa: &NFA, role: Role, is_lost: bool) -> Result<[Outcome; 4], Failure> {
        let guide = self.guide(role)?;
        let byte_classes = !is_on(self.case, knob::NO_BYTE_CLASSES);
        let recipe = Recipe { nfa, role, byte_classes, budget: self.budget };
        // The other forms are no smaller, so they are not tried without it.
        let dense = guarded(|| recipe.dense())?;
        let is_dear = minimizing_steps(&dense) > self.budget.steps / LOST_CAUSE_SHARE;
        Ok(Form::ALL.map(|form| {
            let outcome = guarded(|| match form {
                Form::Dense => self.judge(&mut Full(&dense), &guide, form),
                Form::Sparse => {
                    let sparse = dense.to_sparse().map_err(|_| too_large())?;
                    self.judge(&mut Full(sparse), &guide, form)
                }
                Form::Minimized if is_lost && is_dear => {
                    Err(Failure::GaveUp("not minimized, since another DFA is undecided".into()))
                }
                Form::Minimized => self.judge(&mut Full(recipe.minimized(&dense)?), &guide, form),
                Form::Lazy => self.judge(&mut recipe.lazy()?, &guide, form),
            });
            outcome.unwrap_or_else(|failure| self.failed(failure, role, form))
        }))
    }

    pub(super) fn guide(&self, role: Role) -> Result<Guide, Failure> {
        let scans: &[Scan] = match role {
            Role::Forward => &[Scan::FirstAnywhere, Scan::FirstAnchored],
            Role::Overlapping => &[Scan::EveryEnd],
            Role::Reverse => &[Scan::EveryStart],
        };
        let unit = if self.haystacks == Haystacks::Bytes { Unit::Byte } else { Unit::Char };
        let budget = Budget::new(self.budget.states / DFA_STATES_PER_STATE, self.budget.steps);
        let table = |&scan| Ok((scan, Table::new(&self.expr, scan, unit, &budget)?));
        let tables: Vec<_> = scans.iter().map(table).collect::<Result<_, _>>().map_err(oracle)?;
        let mut decoder = Decoder::forward(tables[0].1.alphabet(), self.haystacks);
        if role == Role::Reverse {
            decoder = decoder.reversed();
        }
        let mut inside = Input::new("é");
        (inside.bounds, inside.utf8) = (Span::new(1, 1), false);
        let may_split = self.searcher()?.find(&inside).map_err(oracle)?.is_some();
        Ok(Guide { role, tables, decoder, may_split })
    }

    pub(super) fn judge(
        &self,
        dfa: &mut impl Subject,
        guide: &Guide,
        form: Form,
    ) -> Result<Outcome, Failure> {
        Ok(match walk(dfa, guide, self.budget)? {
            Walked::Agrees { pairs, met_split } => {
                Outcome::Proved { pairs, except_splits: met_split }
            }
            Walked::Differs(search) if self.confirms(dfa, guide.role, &search)? => {
                Outcome::Refuted(self.counterexample(search, guide.role, form))
            }
            Walked::Differs(_) => {
                Outcome::Undecided("the automata differ where no search shows it".into())
            }
        })
    }

    /// Whether the crate's own search with `dfa` differs from the oracle's searcher.
    fn confirms(
        &self,
        dfa: &mut impl Subject,
        role: Role,
        search: &Search,
    ) -> Result<bool, Failure> {
        let input = search.input(&self.case.options);
        let expected = Facts::default().answer(&mut self.searcher()?, &input, operation(role));
        let Answer::Offsets(expected) = expected.map_err(oracle)? else { return Ok(false) };
        let input = regex_automata::Input::new(&search.haystack)
            .span(search.bounds.start..search.bounds.end)
            .anchored(if search.anchored { Anchored::Yes } else { Anchored::No });
        let actual =
            dfa.search(&input, role).map_err(|error| Failure::GaveUp(error.to_string()))?;
        Ok(actual.map(|found| found.offset()) != expected.last().map(|&(_, offset)| offset))
    }

    fn searcher(&self) -> Result<Searcher<'_>, Failure> {
        Searcher::new(std::slice::from_ref(&self.expr), Rules::default(), self.budget)
            .map_err(oracle)
    }

    /// A panic, or the refusal of a valid pattern, needs no haystack to be wrong.
    fn failed(&self, failure: Failure, role: Role, form: Form) -> Outcome {
        match failure {
            Failure::Refused(_) | Failure::Crashed(_) => {
                Outcome::Refuted(self.counterexample(Search::new(""), role, form))
            }
            Failure::GaveUp(reason)
            | Failure::Unsupported(reason)
            | Failure::Stalled(reason)
            | Failure::Unavailable(reason) => Outcome::Undecided(reason),
        }
    }

    fn counterexample(&self, search: Search, role: Role, form: Form) -> Counterexample {
        let built_with = [knob::NO_BYTE_CLASSES, knob::SHRINK_NFA];
        let mut case = self.case.clone();
        case.tuning.retain(|on| built_with.contains(&on.as_str()));
        case.tuning.extend((form == Form::Minimized).then(|| knob::MINIMIZE.to_owned()));
        (case.searches, case.operations) = (vec![search], vec![operation(role)]);
        Counterexample { engine: form.engine(), case }
    }
}

fn operation(role: Role) -> Operation {
    match role {
        Role::Forward => Operation::FindEnd,
        Role::Overlapping => Operation::Overlapping,
        Role::Reverse => Operation::FindStart,
    }
}

/// The same matches on ASCII haystacks, where bytes and code points are one.
fn on_ascii(expr: &Expr) -> Expr {
    fn class(class: &Class) -> Class {
        Class::chars(class.set.intersection(&LetterSet::range(0, 0x7F)))
    }
    fn test(formula: &Test) -> Test {
        match formula {
            Test::Previous(letters) => Test::Previous(class(letters)),
            Test::Next(letters) => Test::Next(class(letters)),
            Test::Not(inner) => !test(inner),
            Test::All(tests) => Test::All(tests.iter().map(test).collect()),
            Test::Any(tests) => Test::Any(tests.iter().map(test).collect()),
            Test::Start | Test::End | Test::Rest(_) => formula.clone(),
        }
    }
    match expr {
        Expr::Class(letters) => Expr::Class(class(letters)),
        Expr::Test(formula) => Expr::Test(test(formula)),
        Expr::Concat(parts) => Expr::Concat(parts.iter().map(on_ascii).collect()),
        Expr::Alt(branches) => Expr::Alt(branches.iter().map(on_ascii).collect()),
        Expr::Repeat(body, repeat) => Expr::Repeat(Box::new(on_ascii(body)), *repeat),
        Expr::Capture(_, body) => on_ascii(body),
        Expr::And(_) | Expr::Not(_) => expr.clone(),
    }
}
