//! What still holds of an answer that the dialect leaves open.

use rederive_oracle::search::{Input, Match, Matcher, Rules, Searcher, Span, Tree, Verb};
use rederive_oracle::{Budget, Class, Undecided, Unit};

use super::{Disagreement, Meaning, Reference, Symptom};
use crate::case::Operation::{self, *};
use crate::dialect::OpenGroups;
use crate::engine::{Answer, Engine, Job, Query, Reply};

/// Whether each group that is not open is the oracle's, and each other holds nothing or a text that
/// its body can match. `wanted` are the oracle's matches.
pub(super) fn are_possible_groups(
    (actual, wanted): (&[Match], &[Match]),
    meaning: &Meaning,
    input: &Input<'_>,
    budget: Budget,
) -> Result<bool, Undecided> {
    for (index, found) in actual.iter().enumerate() {
        let Some(pattern) = meaning.expressions.get(found.pattern) else { return Ok(false) };
        let wanted =
            wanted.get(index).filter(|it| (it.pattern, it.span) == (found.pattern, found.span));
        for (place, &group) in found.groups.iter().enumerate() {
            let (number, own) = (place as u32 + 1, wanted.and_then(|it| it.groups.get(place)));
            let is_possible = match (meaning.open_groups(found.pattern), group) {
                (OpenGroups::Renumbered, _) => true,
                _ if own == Some(&group) => true,
                (OpenGroups::Only(open), _) if own.is_some() && !open.contains(&number) => false,
                (_, Some(span)) => can_hold(pattern, number, span, input, budget)?,
                (_, None) => true,
            };
            if !is_possible {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn can_hold(
    pattern: &Tree,
    group: u32,
    span: Span,
    input: &Input<'_>,
    budget: Budget,
) -> Result<bool, Undecided> {
    let (mut bodies, mut ends_anywhere) = (Vec::new(), false);
    pattern.walk(&mut |tree| match tree {
        Tree::Capture(number, body) if *number == group => bodies.push(widened(body)),
        _ => ends_anywhere |= *tree == Tree::Verb(Verb::Accept),
    });
    if span.start > span.end || span.end > input.haystack.len() {
        return Ok(false);
    }
    if ends_anywhere {
        return Ok(true);
    }
    let (bodies, mut text) = ([Tree::Alt(bodies)], *input);
    (text.bounds, text.anchored) = (span, true);
    let mut searcher = Searcher::of_trees(&bodies, Rules::default(), budget)?;
    Ok(searcher.match_ends(&text)?.iter().any(|it| it.span == span))
}

/// A regular pattern that matches all that `tree` can, whatever the groups hold.
fn widened(tree: &Tree) -> Tree {
    let each = |trees: &[Tree]| trees.iter().map(widened).collect();
    match tree {
        Tree::Class(_) | Tree::Test(_) | Tree::Unordered(_) => tree.clone(),
        Tree::Concat(parts) => Tree::Concat(each(parts)),
        Tree::Alt(branches) => Tree::Alt(each(branches)),
        Tree::Conditional(it) => Tree::Alt(each(&it.branches)),
        Tree::Repeat(body, repeat) => Tree::Repeat(Box::new(widened(body)), *repeat),
        Tree::Capture(_, body) | Tree::Atomic(body) | Tree::ScriptRun(body, _) => widened(body),
        Tree::Look(_) | Tree::ResetStart | Tree::SearchStart | Tree::Verb(_) => Tree::EPSILON,
        _ => Tree::Class(Class::bytes(Unit::Byte.alphabet())).star(),
    }
}

/// Whether an engine that may choose its answer must choose alike with any knobs.
pub(super) fn is_one_choice(meaning: &Meaning, operation: Operation) -> bool {
    // A knob that turns off an optimiser changes which starts are passed over.
    matches!(operation, Find | Captures | FindAll | CapturesAll) && !meaning.has_open_starts()
}

/// Asks again without knobs, and gives each open answer that is then another. `choices` are the
/// queries, the index of each one's search, and the answers with knobs.
pub(super) fn changed_by_knobs(
    choices: Vec<(Query<'_>, usize, Answer)>,
    engine: &mut dyn Engine,
    job: Job<'_>,
    reference: &mut Reference<'_>,
) -> Vec<Disagreement> {
    let queries = Vec::from_iter(choices.iter().map(|it| it.0));
    let plain = engine.run(&Job { tuning: &[], queries: &queries, ..job }).unwrap_or_default();
    let changed = |((Query { operation, .. }, search, tuned), plain): ((_, _, Answer), Reply)| {
        let expected = plain.ok().filter(|plain| *plain != tuned)?;
        // A wrong answer without knobs is a finding of the case without them.
        reference.is_right(search, operation, &expected).ok()?.then(|| {
            let actual = Ok(tuned);
            let symptom = Symptom::of(operation, &expected, &actual);
            Disagreement { search, operation, expected, actual, symptom }
        })
    };
    choices.into_iter().zip(plain).filter_map(changed).collect()
}
