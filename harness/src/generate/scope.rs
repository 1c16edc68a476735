//! What the engines of one dialect can take.

use super::modes::Modes;
use crate::case::Operation;
use crate::dialect::Dialect;
use crate::dialect::axes::Extent;
use crate::engine::{Abilities, EngineInfo};

/// One dialect, and all that at least one of its engines can be asked.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub(crate) dialect: Dialect,
    pub(super) can: Abilities,
    pub(super) modes: Modes,
}

impl Scope {
    /// The scope of `engines`, in the dialect of the first.
    pub(crate) fn of(engines: &[&EngineInfo]) -> Scope {
        let mut can = Abilities::default();
        for theirs in engines.iter().map(|engine| &engine.abilities) {
            merge(&mut can.operations, &theirs.operations);
            merge(&mut can.set_operations, &theirs.set_operations);
            merge(&mut can.late_start, &theirs.late_start);
            merge(&mut can.knobs, &theirs.knobs);
            can.knob_gaps.extend_from_slice(&theirs.knob_gaps);
            merge(&mut can.modes, &theirs.modes);
            can.early_end |= theirs.early_end;
            can.anchored |= theirs.anchored;
            can.bytes |= theirs.bytes;
            can.any_text |= theirs.any_text;
            can.line_terminator |= theirs.line_terminator;
        }
        let dialect = engines.first().map_or_else(Dialect::rust, |first| first.dialect.clone());
        let plain = Scope { dialect, can, modes: Modes::default() };
        Scope { modes: Modes::of(&plain), ..plain }
    }

    pub(crate) fn reads_any_text(&self) -> bool {
        self.can.any_text
    }

    /// What to ask of every case with so many patterns, the plainest first.
    pub(super) fn operations(&self, patterns: usize) -> Vec<Operation> {
        let all = if patterns == 1 { &self.can.operations } else { &self.can.set_operations };
        all.iter().copied().filter(|&it| !it.is_opt_in() && self.suits(it)).collect()
    }

    /// Whether a match must be the whole haystack, as for Java's `matches()`. No engine has bounds
    /// or iteration for such a call.
    pub(super) fn matches_whole(&self) -> bool {
        self.dialect.axes().extent == Extent::Whole
    }

    /// Whether `operation` is a question at all in this mode.
    pub(super) fn suits(&self, operation: Operation) -> bool {
        use Operation::*;
        match operation {
            PartialSoft | PartialHard | HitEnd => self.dialect.axes().extent == Extent::Anywhere,
            _ => !(operation.iterates() && self.matches_whole()),
        }
    }
}

fn merge<T: Clone + Ord>(all: &mut Vec<T>, more: &[T]) {
    all.extend_from_slice(more);
    all.sort();
    all.dedup();
}
