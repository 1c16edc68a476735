//! Cases that differ from a shrunk one in one part. Those that go wrong too show that the bug does
//! not need that part.

use super::letters::splice;
use crate::case::{Case, Search};
use crate::pattern::Pattern;
use crate::pattern::tree::{Count, Node};

/// A shrunk case has few quantifiers, and one that could not be shrunk is not worth many tries.
const MOST_QUANTIFIERS: usize = 4;

/// For each part, the cases without it, of which one is enough.
pub(crate) fn relatives(case: &Case) -> Vec<Vec<Case>> {
    let edited = |edit: &mut dyn FnMut(&mut Node)| {
        let pattern = |pattern: &Pattern| {
            let mut tree = pattern.tree().clone();
            edit(&mut tree);
            Pattern::from_tree(tree)
        };
        Case { patterns: case.patterns.iter().map(pattern).collect(), ..case.clone() }
    };
    let longer = |case: &Case, before: &str, after: &str| {
        let search = |search: &Search| {
            let at = search.bounds.start;
            let mut longer = splice(search, at..at, before.as_bytes());
            longer.bounds.start = at;
            splice(&longer, longer.bounds.end..longer.bounds.end, after.as_bytes())
        };
        Case { searches: case.searches.iter().map(search).collect(), ..case.clone() }
    };
    let around = |case: &Case| {
        let additions = [("", ""), ("a", ""), ("", "a"), ("a", "a")];
        additions.map(|(before, after)| longer(case, before, after))
    };
    let x = Node::letter('x');
    let led = edited(&mut |tree| *tree = Node::Concat(vec![x.clone(), tree.clone().grouped()]));
    let followed =
        edited(&mut |tree| *tree = Node::Concat(vec![tree.clone().grouped(), x.clone()]));
    let fill = &mut |node: &mut Node| {
        if *node == Node::Empty {
            *node = Node::letter('a');
        }
    };
    let filled = edited(&mut |tree| tree.walk_mut(fill));
    let mut all =
        vec![vec![longer(&led, "x", ""), longer(&followed, "", "x")], around(&filled).into()];
    for place in 0..MOST_QUANTIFIERS {
        let counts = [Count::Question, Count::Star, Count::Plus, Count::Between(1, 2)];
        let recounted = counts.map(|count| {
            let mut number = 0;
            edited(&mut |tree| {
                tree.walk_mut(&mut |node| {
                    if let Node::Repeat(_, quantifier) = node {
                        quantifier.count = if number == place { count } else { quantifier.count };
                        number += 1;
                    }
                });
            })
        });
        all.extend(recounted.iter().map(|case| around(case).into()));
    }
    let own = edited(&mut |_| {}).patterns;
    all.iter_mut().for_each(|cases: &mut Vec<Case>| cases.retain(|it| it.patterns != own));
    all
}
