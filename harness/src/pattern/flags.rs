//! The flags in force at a place in a pattern.

use super::tree::{Flag, FlagChange};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    plain: u8,
    /// Sorted.
    modes: Vec<&'static str>,
}

impl Flags {
    pub(crate) fn has(&self, flag: Flag) -> bool {
        match flag {
            Flag::Mode(name) => self.modes.contains(&name),
            _ => self.plain & bit(flag) != 0,
        }
    }

    pub(crate) fn modes(&self) -> &[&'static str] {
        &self.modes
    }

    pub(crate) fn set(&mut self, flag: Flag, on: bool) {
        match flag {
            Flag::Mode(name) => match (self.modes.binary_search(&name), on) {
                (Err(place), true) => self.modes.insert(place, name),
                (Ok(place), false) => drop(self.modes.remove(place)),
                _ => {}
            },
            _ if on => self.plain |= bit(flag),
            _ => self.plain &= !bit(flag),
        }
    }

    pub(crate) fn apply(&mut self, change: &FlagChange) {
        change.on.iter().for_each(|&flag| self.set(flag, true));
        change.off.iter().for_each(|&flag| self.set(flag, false));
    }

    /// The change that leads from these flags to `wanted`.
    pub(crate) fn change_to(&self, wanted: &Flags) -> FlagChange {
        use Flag::*;
        let modes = self.modes.iter().chain(&wanted.modes).map(|&name| Mode(name));
        let all =
            [IgnoreCase, MultiLine, DotAll, SwapGreed, Crlf, Verbose].into_iter().chain(modes);
        let differing = all.filter(|&flag| self.has(flag) != wanted.has(flag));
        let (on, off) = differing.partition(|&flag| wanted.has(flag));
        FlagChange { on, off }
    }
}

fn bit(flag: Flag) -> u8 {
    match flag {
        Flag::IgnoreCase => 1,
        Flag::MultiLine => 2,
        Flag::DotAll => 4,
        Flag::SwapGreed => 8,
        Flag::Unicode => 16,
        Flag::Crlf => 32,
        Flag::Verbose => 64,
        Flag::Mode(_) => 0,
    }
}
