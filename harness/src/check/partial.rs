//! Partial matches: whether more text could make a match, or change one.
//!
//! PCRE2's are the matches of another pattern, which also accepts wherever this one would read past
//! the end. So they need no rule of their own in either reference.

use rederive_oracle::search::{Input, Match, Preference, Span, Tree, Verb};
use rederive_oracle::{Test, Undecided};

use super::Meaning;
use super::entry::Finder;
use crate::case::{Case, Operation, Search};
use crate::dialect::axes::{Extent, Newline};
use crate::engine::Answer;
use crate::pattern::feature::Feature;

/// For `hit_end`, each text of so many of the pattern's first few characters is put after the haystack.
const LONGEST_ADDITION: usize = 2;
const CHARACTERS: usize = 4;
const LONGEST_HAYSTACK: usize = 64;

pub(super) fn gap(
    (case, search): (&Case, &Search),
    meaning: &Meaning,
    operation: Operation,
) -> Option<&'static str> {
    let (dialect, tree) = (meaning.dialect(), &meaning.expressions[0]);
    let axes = dialect.axes();
    if search.ends_early() || axes.extent != Extent::Anywhere || !case.options.utf8 {
        return Some("a partial match of a search that must end at a given place, or on bytes");
    }
    if operation == Operation::HitEnd {
        return (search.haystack.len() > LONGEST_HAYSTACK).then_some("hit_end past 64 bytes");
    }
    // The edge of a word, or half of one, is sent as look-around, though it means one test.
    let used = case.patterns[0].features();
    let has_edge = used.has(Feature::WordEdge) || used.has(Feature::WordHalf);
    let (mut is_plain, mut sees_last_newline) = (!has_edge, false);
    tree.walk(&mut |tree| match tree {
        Tree::Class(class) => is_plain &= !class.set.is_empty(),
        Tree::Test(test) => sees_last_newline |= reads(test, &|it| matches!(it, Test::Rest(_))),
        Tree::Concat(_) | Tree::Alt(_) | Tree::Repeat(..) | Tree::Capture(..) | Tree::Atomic(_) => {
        }
        _ => is_plain = false,
    });
    let is_usual = axes.definitions.is_empty()
        && axes.newline == Newline::Lf
        && dialect.rules().preference == Preference::LeftmostFirst;
    match () {
        () if !is_plain => Some("a partial match with look-around, a reference, a call or a verb"),
        () if !is_usual => Some("a partial match in this mode"),
        () if sees_last_newline && search.haystack.ends_with(b"\n") => {
            Some("a partial match where `$` may stand before a last newline")
        }
        () => None,
    }
}

/// `first` is the first whole match.
pub(super) fn answers(
    meaning: &Meaning,
    input: &Input<'_>,
    first: Option<&Match>,
    operation: Operation,
    find: &mut Finder<'_>,
) -> Result<Vec<Answer>, Undecided> {
    let whole =
        Answer::Matches(Vec::from_iter(first.map(|it| Match::new(it.span.start, it.span.end))));
    if operation == Operation::PartialSoft && first.is_some() {
        return Ok(vec![whole]);
    }
    let tree = &meaning.expressions[0];
    let flag = tree.last_group() + 1;
    let hit = vec![Tree::Test(Test::End), Tree::EPSILON.capture(flag), Verb::Accept.into()];
    let pattern = Tree::Concat(vec![
        or_hit(tree, &Tree::Concat(hit)),
        Tree::NOTHING.capture(flag).repeat(0, Some(0)),
    ]);
    Ok(match find(&[pattern], input)?.filter(|found| found.groups[flag as usize - 1].is_some()) {
        // Whether one that holds no character counts depends on the release.
        Some(found) if found.span.is_empty() => vec![whole, Answer::Partial(found.span)],
        Some(found) => vec![Answer::Partial(found.span)],
        None => vec![whole],
    })
}

/// The tree with `hit` tried before each part that looks at the next character.
fn or_hit(tree: &Tree, hit: &Tree) -> Tree {
    let each = |trees: &[Tree]| trees.iter().map(|tree| or_hit(tree, hit)).collect();
    match tree {
        // The start of a line is known from the text before it.
        Tree::Test(test)
            if reads(test, &|it| *it == Test::Start)
                && !reads(test, &|it| matches!(it, Test::Next(_))) =>
        {
            tree.clone()
        }
        Tree::Concat(parts) => Tree::Concat(each(parts)),
        Tree::Alt(branches) => Tree::Alt(each(branches)),
        Tree::Repeat(body, repeat) => Tree::Repeat(Box::new(or_hit(body, hit)), *repeat),
        Tree::Capture(group, body) => or_hit(body, hit).capture(*group),
        Tree::Atomic(body) => or_hit(body, hit).atomic(),
        _ => Tree::Alt(vec![hit.clone(), tree.clone()]),
    }
}

fn reads(test: &Test, is_it: &dyn Fn(&Test) -> bool) -> bool {
    match test {
        Test::Not(test) => reads(test, is_it),
        Test::All(tests) | Test::Any(tests) => tests.iter().any(|test| reads(test, is_it)),
        primitive => is_it(primitive),
    }
}

/// An engine may always say that it read to the end. It must if more text changes the first match.
pub(super) fn hit_end(
    meaning: &Meaning,
    input: &Input<'_>,
    first: Option<&Match>,
    find: &mut Finder<'_>,
) -> Result<Vec<Answer>, Undecided> {
    let mut letters = vec!['a'];
    meaning.expressions[0].walk(&mut |tree| {
        if let Tree::Class(class) = tree {
            let letter = class.set.letters().find_map(char::from_u32);
            letters
                .extend(letter.filter(|it| letters.len() <= CHARACTERS && !letters.contains(it)));
        }
    });
    let mut haystacks = vec![input.haystack.to_vec()];
    for _ in 0..LONGEST_ADDITION {
        let longer = |old: &Vec<u8>| {
            Vec::from_iter(letters.iter().map(|it| [old, it.to_string().as_bytes()].concat()))
        };
        haystacks = haystacks.iter().flat_map(longer).collect();
        for haystack in haystacks.iter().filter(|it| meaning.covers(it).is_ok()) {
            let mut more = *input;
            (more.haystack, more.bounds) =
                (haystack, Span::new(input.bounds.start, haystack.len()));
            if find(&meaning.expressions, &more)?.map(|it| it.span) != first.map(|it| it.span) {
                return Ok(vec![Answer::Bool(true)]);
            }
        }
    }
    Ok(vec![Answer::Bool(false), Answer::Bool(true)])
}
