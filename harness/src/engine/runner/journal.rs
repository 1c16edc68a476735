//! The latest requests that a process has had, so that a crash which needs them can be repeated.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::case::History;

const MOST_BYTES: usize = 4 << 20;

#[derive(Default)]
pub(super) struct Journal {
    latest: VecDeque<Arc<str>>,
    bytes: usize,
    /// How many came before those.
    dropped: u32,
}

impl Journal {
    pub(super) fn push(&mut self, request: Arc<str>) {
        self.bytes += request.len();
        self.latest.push_back(request);
        while self.bytes > MOST_BYTES
            && let Some(oldest) = self.latest.pop_front()
        {
            self.bytes -= oldest.len();
            self.dropped = self.dropped.saturating_add(1);
        }
    }

    pub(super) fn count(&self) -> u32 {
        self.dropped.saturating_add(self.latest.len() as u32)
    }

    /// The first `count` requests. Those that are kept stand in for those that are not.
    pub(super) fn first(&self, count: u32) -> History {
        let kept = self.latest.iter().take(count.saturating_sub(self.dropped) as usize);
        // Queries without their `compile` would be about another pattern.
        let requests: Vec<_> = kept.skip_while(|it| !it.starts_with("compile")).cloned().collect();
        History { count: if requests.is_empty() { 0 } else { count }, requests }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_history_keeps_its_length_and_its_end() {
        let mut journal = Journal::default();
        let request = |number| format!("compile {number} {}", "x".repeat(MOST_BYTES / 4));
        (0..8).for_each(|number| journal.push(request(number).into()));
        let history = journal.first(7);
        assert_eq!(String::from_iter(history.sent().map(|it| &it[8..9])), "6565656");
    }
}
