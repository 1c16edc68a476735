//! Long haystacks, read up to their first match: each derivative is taken once and kept in a table.
//!
//! A state is a set of terms and what the tests can see behind the position. A missing entry is
//! filled in by [`Deriver`] at the real position, so this file holds no rule of matching.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Input;
use super::decoder::{Decoder, UNFINISHED};
use super::deriver::{Deriver, Residuals};
use super::terms::{Term, TermId, Terms};
use crate::{Budget, Class, Letter, Test, Undecided, Unit};

/// The table is emptied once it and its states hold this many 32-bit words.
const CAPACITY: usize = 1 << 21;
/// How far the hot loop runs before it is asked whether any match is under way. With the letter
/// that follows, that is a prime, so that a periodic haystack is not always asked at one phase.
const STRIDE: usize = 1020;
const UNKNOWN: u32 = u32::MAX;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct State {
    terms: Vec<TermId>,
    behind: SmallVec<[bool; 16]>,
}

#[derive(Debug)]
pub(super) struct CachedDerivatives<'e> {
    /// What to read at a time, or `None` if no one unit serves every class and test.
    unit: Option<Unit>,
    /// Classes that look at the next letter, and those that look at the previous one.
    ahead: Vec<&'e Class>,
    behind: Vec<&'e Class>,
    has_tests: bool,
    /// Letters that every class treats alike share a column of the table.
    columns: FxHashMap<SmallVec<[bool; 16]>, u32>,
    byte_columns: [u32; 256],
    decoder: Decoder,
    row_length: usize,
    table: Vec<u32>,
    states: Vec<State>,
    rows: FxHashMap<State, u32>,
    stored: usize,
    utf8: bool,
}

impl<'e> CachedDerivatives<'e> {
    pub(super) fn new(terms: &Terms<'e>) -> Self {
        let (mut read, mut ahead, mut behind) = (Vec::new(), Vec::new(), Vec::new());
        let (mut has_tests, mut looks_far) = (false, false);
        for term in &terms.all {
            match term {
                Term::Letter(class, _) => read.push(*class),
                Term::Guard(test, _) => {
                    has_tests = true;
                    test.for_each_primitive(&mut |primitive| match primitive {
                        Test::Next(class) => ahead.push(class),
                        Test::Previous(class) => behind.push(class),
                        other => looks_far |= matches!(other, Test::Rest(_)),
                    });
                }
                _ => {}
            }
        }
        let unit = if looks_far {
            None
        } else if [&read, &ahead, &behind].iter().all(|classes| all_read(classes, Unit::Byte)) {
            Some(Unit::Byte)
        } else {
            all_read(&read, Unit::Char).then_some(Unit::Char)
        };
        ahead.extend(read);
        let mut cached = Self {
            unit,
            ahead: distinct(ahead),
            behind: distinct(behind),
            has_tests,
            columns: FxHashMap::default(),
            byte_columns: [0; 256],
            decoder: Decoder::new(),
            row_length: 0,
            table: Vec::new(),
            states: Vec::new(),
            rows: FxHashMap::default(),
            stored: 0,
            utf8: true,
        };
        for byte in 0..=u8::MAX {
            let column = cached.column_of(&[byte]);
            cached.byte_columns[usize::from(byte)] = column;
            let may_lead = unit == Some(Unit::Char) && (0xC2..=0xF4).contains(&byte);
            if !may_lead {
                cached.decoder.learn(&[byte], 1, column);
            }
        }
        cached.reset();
        cached
    }

    /// Reading code points visits no offset inside one, so none there may matter.
    pub(super) fn applies_to(&self, input: &Input<'_>) -> bool {
        let inside = |at| Input { utf8: true, ..*input }.splits_letter(at);
        let whole_letters = !inside(input.bounds.start) && !inside(input.bounds.end);
        match self.unit {
            _ if input.anchored => false,
            Some(Unit::Byte) => true,
            Some(Unit::Char) => whole_letters && (input.utf8 || !self.has_tests),
            None => false,
        }
    }

    /// `None` if there is no match, or else an offset before which none starts.
    pub(super) fn skip_to_match(
        &mut self,
        terms: &Terms<'e>,
        deriver: &mut Deriver,
        input: &Input<'_>,
        budget: Budget,
    ) -> Result<Option<usize>, Undecided> {
        if std::mem::replace(&mut self.utf8, input.utf8) != input.utf8 {
            self.reset();
        }
        let mut at = input.bounds.start;
        let mut row = self.row_of(Vec::new(), input, at);
        let mut idle = at;
        loop {
            let stop = input.bounds.end.min(at + STRIDE);
            (row, at) = self.follow_table(row, &input.haystack[..stop], at);
            if self.states[row as usize / self.row_length].terms.is_empty() {
                idle = at;
            }
            let letter = (at < input.bounds.end).then(|| self.learn_letter(input.rest(at)));
            let place = letter.filter(|&(column, _)| (column as usize) < self.row_length);
            if let Some((column, len)) = place
                && self.table[(row + column) as usize] != UNKNOWN
            {
                (row, at) = (self.table[(row + column) as usize], at + len);
                continue;
            }
            let from = &self.states[row as usize / self.row_length].terms;
            let Some(derivative) = derive_set(terms, deriver, from, input, at) else {
                return Ok(Some(idle));
            };
            budget.allow_steps(deriver.steps)?;
            let Some((column, len)) = letter else { return Ok(None) };
            at += len;
            let fits = self.stored < CAPACITY && place.is_some();
            if !fits {
                self.reset();
            }
            let target = self.row_of(derivative, input, at);
            if fits {
                self.table[(row + column) as usize] = target;
            }
            row = target;
        }
    }

    /// The hot loop: follows known entries, and stops before the first letter that has none.
    fn follow_table(&self, mut row: u32, haystack: &[u8], mut at: usize) -> (u32, usize) {
        let mut node = 0;
        while let Some(&byte) = haystack.get(at) {
            let entry = self.decoder.step(node, byte);
            match self.table[row as usize + entry.column as usize] {
                UNKNOWN => break,
                target => (row, node, at) = (target, entry.node, at + 1),
            }
        }
        if node != 0 {
            at = haystack[..at].iter().rposition(|byte| byte & 0xC0 != 0x80).unwrap_or(0);
        }
        (row, at)
    }

    /// The column and length of the first letter of `rest`, which is not empty.
    fn learn_letter(&mut self, rest: &[u8]) -> (u32, usize) {
        match self.unit.and_then(|unit| unit.first(rest)) {
            Some((letter, len)) if len > 1 => {
                let column = self.column_of(&rest[..len]);
                if (column as usize) < self.row_length {
                    self.decoder.learn(&rest[..len], self.alike_from(letter), column);
                }
                (column, len)
            }
            _ => (self.byte_columns[usize::from(rest[0])], 1),
        }
    }

    /// How many letters from this one on differ only in their last byte, and in no class.
    fn alike_from(&self, letter: Letter) -> usize {
        let last_alike = |class: &&Class| {
            let ranges = class.set.ranges();
            match ranges.get(ranges.partition_point(|&(_, high)| high < letter)) {
                _ if !all_read(&[class], Unit::Char) => letter,
                Some(&(low, _)) if letter < low => low - 1,
                Some(&(_, high)) => high,
                None => Letter::MAX,
            }
        };
        let last = self.ahead.iter().chain(&self.behind).map(last_alike);
        (last.fold(letter | 0x3F, Letter::min) - letter) as usize + 1
    }

    fn column_of(&mut self, letter: &[u8]) -> u32 {
        let ahead = self.ahead.iter().map(|class| class.starts(letter).is_some());
        let behind = self.behind.iter().map(|class| class.ends(letter));
        let continues = Input::new(letter).splits_letter(0);
        let fresh = UNFINISHED + 1 + self.columns.len() as u32;
        *self.columns.entry(ahead.chain(behind).chain([continues]).collect()).or_insert(fresh)
    }

    fn row_of(&mut self, terms: Vec<TermId>, input: &Input<'_>, at: usize) -> u32 {
        let behind = self.behind.iter().map(|class| class.ends(&input.haystack[..at]));
        let state = State { terms, behind: behind.chain([at == 0]).collect() };
        *self.rows.entry(state).or_insert_with_key(|state| {
            let row = self.table.len();
            self.table.resize(row + self.row_length, UNKNOWN);
            self.table[row + UNFINISHED as usize] = row as u32;
            self.stored += self.row_length + 2 * state.terms.len() + 32;
            self.states.push(state.clone());
            row as u32
        })
    }

    fn reset(&mut self) {
        // Spare columns are for the code points still to be met.
        self.row_length = 2 * (self.columns.len() + 1);
        self.table.clear();
        self.states.clear();
        self.rows.clear();
        self.stored = 0;
    }
}

/// The derivative of a set of terms and of a match starting here, or `None` if one accepts.
fn derive_set(
    terms: &Terms<'_>,
    deriver: &mut Deriver,
    from: &[TermId],
    input: &Input<'_>,
    at: usize,
) -> Option<Vec<TermId>> {
    let mut out = Residuals::default();
    deriver.next_position();
    for &term in from.iter().chain(input.may_start(at).then_some(&terms.root)) {
        let mut accept = |_, _: &[usize]| ControlFlow::Break(());
        deriver
            .derive(terms, (term, &mut []), (input, at), &mut out, &mut accept)
            .continue_value()?;
    }
    let mut derivative: Vec<_> = out.terms.into_iter().map(|(term, _)| term).collect();
    derivative.sort_unstable();
    derivative.dedup();
    Some(derivative)
}

/// Whether each class reads exactly one `unit`. An ASCII class does so for both.
fn all_read(classes: &[&Class], unit: Unit) -> bool {
    let is_ascii = |class: &Class| class.set.ranges().last().is_none_or(|&(_, high)| high < 0x80);
    classes.iter().all(|class| class.unit == unit || is_ascii(class))
}

fn distinct(mut classes: Vec<&Class>) -> Vec<&Class> {
    let mut seen = FxHashSet::default();
    classes.retain(|class| seen.insert(*class));
    classes
}
