//! Which of an engine's modes a swarm is in.

use super::{Choices, Scope};

/// The same engines in other modes: each mode alone, and each two that go together.
#[derive(Clone, Debug, Default)]
pub(super) struct Modes {
    /// The modes that the scope itself is in.
    pub(super) current: Vec<String>,
    singles: Vec<Scope>,
    pairs: Vec<Scope>,
}

impl Modes {
    pub(super) fn of(plain: &Scope) -> Modes {
        let names = &plain.can.modes;
        let scope = |current: Vec<String>| {
            let dialect = plain.dialect.in_modes(&current).ok()?;
            let modes = Modes { current, ..Modes::default() };
            Some(Scope { dialect, modes, ..plain.clone() })
        };
        let pairs = names.iter().enumerate().flat_map(|(index, first)| {
            names[index + 1..].iter().map(move |second| vec![first.clone(), second.clone()])
        });
        Modes {
            current: Vec::new(),
            singles: names.iter().map(|name| vec![name.clone()]).filter_map(scope).collect(),
            pairs: pairs.filter_map(scope).collect(),
        }
    }
}

impl Scope {
    /// This scope or one of its modes. An engine without modes uses up no choice.
    pub(super) fn in_some_mode(&self, c: &mut impl Choices) -> &Scope {
        let Modes { singles, pairs, .. } = &self.modes;
        if singles.is_empty() {
            return self;
        }
        // The plain mode is the one that most programs use, so it keeps two fifths or more.
        let weights = [(4, &[][..]), (singles.len().clamp(2, 5), singles), (1, pairs)];
        match c.weighted(&weights) {
            [] => self,
            scopes => &scopes[c.below(scopes.len())],
        }
    }
}
