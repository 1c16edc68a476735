//! Values stored once each, and named by number.

use std::hash::Hash;
use std::ops::Index;

use rustc_hash::FxHashMap;

/// Equal values have one number, so comparing numbers compares values.
#[derive(Clone, Debug)]
pub(super) struct Arena<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Arena<T> {
    /// An arena that starts with these values, numbered from 0.
    pub(super) fn of(values: impl IntoIterator<Item = T>) -> Self {
        let mut arena = Self::default();
        values.into_iter().for_each(|value| _ = arena.add(value));
        arena
    }

    /// The value's number, and whether it is new.
    pub(super) fn add(&mut self, value: T) -> (u32, bool) {
        let next = self.values.len() as u32;
        let number = *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            next
        });
        (number, number == next)
    }

    pub(super) fn contains(&self, value: &T) -> bool {
        self.numbers.contains_key(value)
    }

    pub(super) fn all(&self) -> &[T] {
        &self.values
    }
}

impl<T> Index<u32> for Arena<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}
