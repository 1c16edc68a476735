//! Which of a case's questions an engine can be asked.

use super::round::Round;
use super::{Reference, Verdict};
use crate::case::{Case, Search};
use crate::engine::{Abilities, Query};

/// The queries that the engine can take, and the index of each one's search.
pub(super) fn plan<'a>(
    case: &'a Case,
    reference: &Reference<'_>,
    can: &Abilities,
    round: &mut Round<'_>,
) -> (Vec<Query<'a>>, Vec<usize>) {
    let offered = if case.patterns.len() == 1 { &can.operations } else { &can.set_operations };
    let asked: Vec<_> = case.operations.iter().filter(|it| offered.contains(it)).collect();
    let room = case.searches.len() * asked.len();
    let (mut queries, mut searches) = (Vec::with_capacity(room), Vec::with_capacity(room));
    for (index, search) in case.searches.iter().enumerate() {
        if let Some(reason) = obstacle(case, search, can).or(reference.gap(index)) {
            round.skip(Verdict::Unsupported(reason.to_owned()), index, 1);
            continue;
        }
        let partial = search.starts_late() || search.ends_early() || search.anchored;
        for &&operation in &asked {
            let starts_right = !search.starts_late() || can.late_start.contains(&operation);
            if starts_right && !(partial && operation.rewrites_haystack()) {
                queries.push(Query { operation, search });
                searches.push(index);
            }
        }
    }
    (queries, searches)
}

/// Why the engine cannot be asked about this search at all.
fn obstacle(case: &Case, search: &Search, can: &Abilities) -> Option<&'static str> {
    Some(match () {
        () if case.patterns.len() != 1 && can.set_operations.is_empty() => {
            "several patterns at once"
        }
        () if !case.modes.iter().all(|mode| can.modes.contains(mode)) => "a mode that it lacks",
        () if !case.options.utf8 && !can.bytes => "searching bytes",
        () if case.options.line_terminator != b'\n' && !can.line_terminator => {
            "a custom line terminator"
        }
        () if search.anchored && !can.anchored => "an anchored search",
        () if search.ends_early() && !can.early_end => "a search that ends early",
        () if search.starts_late() && can.late_start.is_empty() => "a search that starts late",
        () => return None,
    })
}
