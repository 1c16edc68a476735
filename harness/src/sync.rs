//! Locking that outlives a panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// An engine's panic is a finding, so a lock that it has poisoned must stay usable.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
