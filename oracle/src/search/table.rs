//! The automaton of ordered partial derivatives: every search of a pattern at once.
//!
//! A state is a list of terms in order of preference, and what the tests can see behind the
//! position. [`Deriver`] fills in each entry on a haystack of two letters, so this file holds no
//! rule of matching.

use std::hash::Hash;
use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::deriver::{Deriver, Residuals};
use super::mirror::mirror;
use super::terms::{TermId, Terms};
use super::{Input, Rules, Span};
use crate::alphabet::{Context, START};
use crate::meter::Meter;
use crate::{Alphabet, Budget, Class, Expr, Symbol, Undecided, Unit};

/// Which positions a [`Table`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scan {
    /// The ends that a leftmost-first search passes. The last is the end of its match.
    FirstAnywhere,
    /// The same, for a match that starts where the scan does.
    FirstAnchored,
    /// The end of every match that starts where the scan does: the language.
    EveryEnd,
    /// Reading backwards, the start of every match that ends where the scan starts.
    EveryStart,
}

/// A deterministic automaton that says where matches end, under the default [`Rules`].
///
/// A test may look at the next letter, so a match is reported by the step that leaves its end.
///
/// ```
/// use rederive_oracle::search::{Scan, Table};
/// use rederive_oracle::{Budget, Expr, Unit};
/// let expr = Expr::Alt(vec![Expr::word("a"), Expr::word("aa")]);
/// let table = Table::new(&expr, Scan::FirstAnchored, Unit::Char, &Budget::default())?;
/// let a = table.alphabet().read(b"a").unwrap()[0];
/// let (_, after_one) = table.step(table.start(None), a);
/// let (matched, after_two) = table.step(after_one, a);
/// assert!(matched && !table.matches_at_end(after_two));
/// # Ok::<(), rederive_oracle::Undecided>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    alphabet: Alphabet,
    /// By context.
    starts: Vec<usize>,
    /// For each state, an entry for each symbol and one for the end.
    entries: Vec<(bool, u32)>,
    seeking: Vec<bool>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    terms: Vec<TermId>,
    context: Context,
    /// Whether a match may still start here.
    seeking: bool,
}

impl Table {
    /// The automaton of `expr` over haystacks of this unit: valid UTF-8, or any bytes.
    pub fn new(expr: &Expr, scan: Scan, unit: Unit, budget: &Budget) -> Result<Self, Undecided> {
        let meter = &mut Meter::new(budget);
        let (mut alphabet, [mut expr]) = in_unit([expr], unit, meter)?;
        if scan == Scan::EveryStart {
            // Only now are the bytes of a code point apart, to be reversed with the rest.
            (alphabet, [expr]) = in_unit([&mirror(&expr)], unit, meter)?;
        }
        Self::build(alphabet, &expr, scan, budget, meter)
    }

    /// The symbols that it reads.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The first state, given the letter that lies behind the scan, if any does.
    pub fn start(&self, behind: Option<Symbol>) -> usize {
        self.starts[behind.map_or(START, |symbol| self.alphabet.context_after(symbol))]
    }

    /// Whether a match is reported just before `symbol`, and the state after it.
    #[inline]
    pub fn step(&self, state: usize, symbol: Symbol) -> (bool, usize) {
        let (matched, next) = self.entries[state * (self.alphabet.len() + 1) + symbol];
        (matched, next as usize)
    }

    /// Whether a match is reported if the haystack ends here.
    pub fn matches_at_end(&self, state: usize) -> bool {
        self.step(state, self.alphabet.end()).0
    }

    /// Whether a match may still start: the scan is not anchored and has reported nothing.
    pub fn is_seeking(&self, state: usize) -> bool {
        self.seeking[state]
    }

    fn build(
        alphabet: Alphabet,
        expr: &Expr,
        scan: Scan,
        budget: &Budget,
        meter: &mut Meter,
    ) -> Result<Self, Undecided> {
        let terms = Terms::new(std::slice::from_ref(expr), Rules::default(), *budget)?;
        let (mut deriver, mut out) = (Deriver::new(&terms, *budget), Residuals::default());
        let ordered = matches!(scan, Scan::FirstAnywhere | Scan::FirstAnchored);
        let seeking = scan == Scan::FirstAnywhere;
        let mut states = Numbered::default();
        let first = if seeking { Vec::new() } else { vec![terms.root] };
        let contexts = 0..alphabet.contexts().len();
        let starts = contexts.map(|context| State { terms: first.clone(), context, seeking });
        let starts = starts.map(|state| states.number(state)).collect();

        let letters: Vec<_> = alphabet.symbols().map(|symbol| alphabet.spell(&[symbol])).collect();
        let (mut entries, mut seen) = (Vec::new(), FxHashSet::default());
        let mut done = 0;
        while let Some(state) = states.all.get(done).cloned() {
            done += 1;
            meter.keep(8 * (state.terms.len() + letters.len()) + 96);
            meter.allow_states(states.all.len())?;
            let mut haystack = alphabet.spell(example_of(&alphabet, state.context).as_slice());
            let at = haystack.len();
            for symbol in 0..=alphabet.end() {
                haystack.truncate(at);
                haystack.extend(letters.get(symbol).into_iter().flatten());
                let mut matched = false;
                let mut accept = |_, _: &[usize]| {
                    matched = true;
                    if ordered { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                };
                out.clear();
                deriver.next_position();
                let place = (&Input::new(&haystack), at);
                let mut summands = state.terms.iter().chain(state.seeking.then_some(&terms.root));
                let _ = summands.try_for_each(|&term| {
                    deriver.derive(&terms, (term, &mut []), place, &mut out, &mut accept)
                });
                meter.spend(16 + 4 * std::mem::take(&mut deriver.steps) as usize)?;

                seen.clear();
                let rest = out.terms.iter().map(|&(term, _)| term);
                let mut rest: Vec<_> = rest.filter(|&term| seen.insert(term)).collect();
                if !ordered {
                    rest.sort_unstable();
                }
                let seeking = state.seeking && !matched && symbol != alphabet.end();
                let goes_on = seeking || !rest.is_empty();
                let context = if goes_on { alphabet.context_after(symbol) } else { START };
                let next = states.number(State { terms: rest, context, seeking });
                entries.push((matched, next as u32));
            }
        }
        let seeking = states.all.iter().map(|state| state.seeking).collect();
        Ok(Self { alphabet, starts, entries, seeking })
    }
}

/// A shortest haystack, and bounds in it, where an anchored leftmost-first search tells the two
/// expressions apart. With `None`, they give the same spans in every search of this unit.
///
/// ```
/// use rederive_oracle::search::{Span, first_difference};
/// use rederive_oracle::{Budget, Expr, Unit};
/// let either = |first, second| Expr::Alt(vec![Expr::word(first), Expr::word(second)]);
/// let (short, long) = (either("a", "ab"), either("ab", "a"));
/// let found = first_difference(&short, &long, Unit::Char, &Budget::default())?;
/// assert_eq!(found, Some((b"ab".to_vec(), Span::new(0, 2))));
/// # Ok::<(), rederive_oracle::Undecided>(())
/// ```
pub fn first_difference(
    left: &Expr,
    right: &Expr,
    unit: Unit,
    budget: &Budget,
) -> Result<Option<(Vec<u8>, Span)>, Undecided> {
    let meter = &mut Meter::new(budget);
    let (alphabet, [left, right]) = in_unit([left, right], unit, meter)?;
    let mut table = |expr| Table::build(alphabet.clone(), expr, Scan::FirstAnchored, budget, meter);
    let (left, right) = (table(&left)?, table(&right)?);

    // For each pair, the pair before it and the letter between; or, for a start, the letter behind.
    let (mut pairs, mut trail) = (Numbered::default(), Vec::new());
    for context in 0..alphabet.contexts().len() {
        pairs.number((left.starts[context], right.starts[context]));
        trail.push((None, example_of(&alphabet, context)));
    }
    let mut at = 0;
    while let Some(&(one, other)) = pairs.all.get(at) {
        meter.keep(96);
        meter.spend(alphabet.len())?;
        for symbol in std::iter::once(alphabet.end()).chain(alphabet.symbols()) {
            let (one, other) = (left.step(one, symbol), right.step(other, symbol));
            let ahead = (symbol != alphabet.end()).then_some(symbol);
            if one.0 != other.0 {
                let mut steps: Vec<_> =
                    std::iter::successors(Some(trail[at]), |step| step.0.map(|from| trail[from]))
                        .map(|(_, symbol)| alphabet.spell(symbol.as_slice()))
                        .collect();
                steps.reverse();
                let mut haystack = steps.concat();
                let bounds = Span::new(steps[0].len(), haystack.len());
                haystack.extend(alphabet.spell(ahead.as_slice()));
                return Ok(Some((haystack, bounds)));
            }
            if ahead.is_some() && pairs.number((one.1, other.1)) == trail.len() {
                trail.push((Some(at), ahead));
            }
        }
        at += 1;
    }
    Ok(None)
}

/// A symbol that leads to `context`; none leads to the start.
fn example_of(alphabet: &Alphabet, context: Context) -> Option<Symbol> {
    alphabet.contexts()[context].iter().next()
}

/// One alphabet of `unit` for the expressions, and each of them in that unit.
fn in_unit<const N: usize>(
    exprs: [&Expr; N],
    unit: Unit,
    meter: &mut Meter,
) -> Result<(Alphabet, [Expr; N]), Undecided> {
    let any_letter = Expr::Class(Class { unit, set: unit.alphabet() });
    let (alphabet, unified) = Alphabet::of(&[&exprs[..], &[&any_letter]].concat(), meter)?;
    if alphabet.unit() != unit {
        return Err(Undecided::Unsupported("the expression tells apart the bytes of a code point"));
    }
    Ok((alphabet, std::array::from_fn(|index| unified[index].as_ref().clone())))
}

/// Values numbered in the order that they are met.
struct Numbered<T> {
    all: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self { all: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.all.push(value.clone());
            self.all.len() - 1
        })
    }
}
