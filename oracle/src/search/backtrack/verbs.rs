//! What a verb does when a path passes it, and when the search comes back to it.

use std::rc::Rc;

use super::machine::{Machine, Outcome};
use super::path::{Path, Task};
use crate::search::Verb;

impl<'e> Machine<'e, '_> {
    pub(super) fn pass(&mut self, verb: Verb, mut path: Path<'e>) -> Outcome<'e> {
        match verb {
            Verb::Accept => return self.accept(path),
            Verb::Mark(name) => drop(Rc::make_mut(&mut path.marks).insert(name, path.at)),
            Verb::SkipToMark(name) => {
                let skip = |&at| Path { at, ..path.clone() }.doing(Task::Backtracked(Verb::Skip));
                self.untried.extend(path.marks.get(&name).map(skip));
            }
            Verb::Commit | Verb::Prune | Verb::Skip | Verb::Then => {
                self.untried.push(path.clone().doing(Task::Backtracked(verb)));
            }
        }
        Ok(Some(path))
    }

    /// Passes over all that is left of the innermost call or look-around, or of the pattern, but
    /// for the ends of groups.
    fn accept(&mut self, mut path: Path<'e>) -> Outcome<'e> {
        while let Some(link) = path.then.take() {
            path.then = link.then.clone();
            match link.task {
                Task::Close { .. } => match self.perform(&link.task, path)? {
                    Some(closed) => path = closed,
                    None => return Ok(None),
                },
                Task::Looked { untried, .. } => {
                    self.untried.truncate(untried);
                    return self.perform(&link.task, path);
                }
                Task::Return { .. } => return self.perform(&link.task, path),
                _ => {}
            }
        }
        Ok(Some(path))
    }

    /// Forgets the paths that the verb rules out. `path` stands at the verb.
    pub(super) fn backtrack_into(&mut self, verb: Verb, path: &Path<'e>) {
        let kept = path.tasks().find_map(|task| match *task {
            Task::Branched(untried) if verb == Verb::Then => Some(untried),
            Task::Looked { untried, holds_verbs_in, .. }
                if holds_verbs_in || verb == Verb::Then =>
            {
                Some(untried)
            }
            Task::Return { untried, .. } => Some(untried),
            _ => None,
        });
        self.untried.truncate(kept.unwrap_or(0));
        match (kept, verb) {
            (None, Verb::Commit) => self.next_start = usize::MAX,
            (None, Verb::Skip) => self.next_start = path.at,
            _ => {}
        }
    }
}
