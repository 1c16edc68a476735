//! Which choice decides between the right match and the engine's, where the pattern allows both.
//!
//! Each choice is turned in turn, until the oracle gives the engine's answer.

use rederive_oracle::Budget;
use rederive_oracle::search::{EmptyLoop, Match, Preference};

use super::Finding;
use crate::case::Case;
use crate::check::{Meaning, Reference};
use crate::dialect::Dialect;
use crate::engine::Answer;
use crate::pattern::Pattern;
use crate::pattern::tree::{Count, Node};

/// A pattern with more nodes than this is not explained. A shrunk one has far fewer.
const MOST_NODES: usize = 60;
const MOST_ROUNDS: u32 = 3;
const POSIX_GROUPS: &str = "Each part of the pattern, from the left, takes the longest text that \
    still allows the match, and only the last iteration's groups are set.";

/// The rule, as a sentence with code between backticks.
pub(super) fn rule(finding: &Finding, dialect: &Dialect, budget: Budget) -> Option<String> {
    let (Answer::Matches(right), Ok(Answer::Matches(wrong))) = (&finding.expected, &finding.actual)
    else {
        return None;
    };
    let place = right.iter().zip(wrong).position(|(right, wrong)| !is_like(right, wrong))?;
    let (right, wrong) = (&right[place], &wrong[place]);
    // A verb overrules each of the rules below.
    if finding.case.has_verb() {
        return None;
    }
    if right.span.start != wrong.span.start {
        return Some(match right.span.start < wrong.span.start {
            true => format!("The leftmost match wins, and one starts at {}.", right.span.start),
            false if place == 0 => format!("No match starts at {}.", wrong.span.start),
            false => return None,
        });
    }
    if right.pattern != wrong.pattern {
        return Some("Of the patterns that match at one place, the first wins.".into());
    }
    if dialect.rules_with_groups().preference == Preference::Posix && right.span == wrong.span {
        return Some(POSIX_GROUPS.into());
    }
    if dialect.rules().preference == Preference::LeftmostLongest {
        return Some(match right.span.end > wrong.span.end {
            true => "Of the matches that start at one place, the longest wins.".into(),
            false => format!("The pattern cannot match {:?}.", wrong.span),
        });
    }
    let gives_it = |case: &Case, dialect: &Dialect| {
        let answer = || {
            let meaning = Meaning::of(case, dialect).ok()?;
            let mut reference = Reference::new(case, &meaning, budget).ok()?;
            Some(is_like(reference.matches(case.searches.len() - 1).ok()?.get(place)?, wrong))
        };
        answer() == Some(true)
    };
    let (case, mut nodes) = (&finding.case, Vec::new());
    let tree = case.patterns.get(right.pattern)?.tree();
    tree.walk(&mut |node| nodes.push(node));
    let is_empty_loop = |node: &&Node| matches!(node, Node::Repeat(body, _) if body.may_be_empty());
    let by_rule = nodes.iter().copied().find(is_empty_loop).and_then(|node| {
        let others = Dialect::names_by_reach().into_iter().filter_map(Dialect::named);
        let mut others = others.filter(|it| it.rules().empty_loop != dialect.rules().empty_loop);
        let other = others.find(|other| gives_it(case, other))?;
        Some(format!(
            "`{}` can go round without taking a character. Here {}. The engine answers as the dialect {} would.",
            text(node),
            empty_round(dialect.rules().empty_loop)?,
            other.name(),
        ))
    });
    let by_choice = || {
        let few = nodes.iter().enumerate().filter(|_| nodes.len() <= MOST_NODES);
        let mut turns = few.flat_map(|(at, node)| turns(node).into_iter().map(move |it| (at, it)));
        turns.find_map(|(at, (rule, turned))| {
            let mut edited = case.clone();
            edited.patterns[right.pattern] = Pattern::from_tree(replaced(tree, at, &turned));
            gives_it(&edited, dialect)
                .then(|| format!("{rule} The engine answers as if it were `{}`.", text(&turned)))
        })
    };
    by_rule.or_else(by_choice).or_else(|| wrong_group(right, wrong, dialect))
}

/// An answer may leave out groups.
fn is_like(right: &Match, given: &Match) -> bool {
    (right.pattern, right.span) == (given.pattern, given.span)
        && right.groups.iter().zip(&given.groups).all(|(right, given)| right == given)
}

fn text(node: &Node) -> String {
    Pattern::from_tree(node.clone()).text().to_owned()
}

/// `tree` with `new` for its node number `at`.
fn replaced(tree: &Node, at: usize, new: &Node) -> Node {
    let (mut tree, mut number) = (tree.clone(), 0);
    tree.walk_mut(&mut |node| {
        if number == at {
            *node = new.clone();
        }
        number += 1;
    });
    tree
}

/// Each way to choose otherwise at `node`, with the rule that it breaks.
fn turns(node: &Node) -> Vec<(String, Node)> {
    match node {
        Node::Alt(branches) => {
            let first = |later: usize| {
                let mut turned = branches.clone();
                turned[..=later].rotate_right(1);
                (
                    format!("In `{}`, the first branch that leads to a match wins.", text(node)),
                    Node::Alt(turned),
                )
            };
            (1..branches.len()).map(first).collect()
        }
        Node::Repeat(body, quantifier) if !quantifier.possessive => {
            let ((min, max), lazy) = (quantifier.count.bounds(), quantifier.lazy);
            let rule = match lazy {
                true => {
                    format!("`{}` is lazy: it stops as soon as that leads to a match.", text(node))
                }
                false => {
                    format!("`{}` is greedy: it goes on while that leads to a match.", text(node))
                }
            };
            let rounds =
                (min..=min.saturating_add(MOST_ROUNDS)).filter(|&n| max.is_none_or(|max| n <= max));
            let counts =
                rounds.map(|n| if lazy { Count::Exactly(n) } else { Count::Between(min, n) });
            let quantifiers =
                std::iter::once((quantifier.count, !lazy)).chain(counts.map(|it| (it, false)));
            let turned = |(count, lazy)| {
                let mut turned = *quantifier;
                (turned.count, turned.lazy) = (count, lazy);
                (rule.clone(), Node::Repeat(body.clone(), turned))
            };
            quantifiers.map(turned).collect()
        }
        _ => Vec::new(),
    }
}

fn empty_round(rule: EmptyLoop) -> Option<&'static str> {
    Some(match rule {
        EmptyLoop::Nfa => "no part of the pattern is entered twice at one offset",
        EmptyLoop::JavaScript => "such a round fails once the minimum is met",
        EmptyLoop::Python => "such a round past the minimum counts, and ends the loop",
        EmptyLoop::Perl => "such a round counts, and ends the loop once the minimum is met",
        EmptyLoop::Pcre => "such a round counts, and ends a loop that has no maximum",
        EmptyLoop::Java => "such a round counts, and ends the loop",
        _ => return None,
    })
}

fn wrong_group(right: &Match, wrong: &Match, dialect: &Dialect) -> Option<String> {
    let mut pairs = right.groups.iter().zip(&wrong.groups).filter(|_| right.span == wrong.span);
    let place = pairs.position(|(right, wrong)| right != wrong)?;
    let cleared = match dialect.rules().iterations_clear_groups {
        true => " Each round of a loop clears the groups inside it.",
        false => "",
    };
    let fact = match right.groups[place] {
        Some(span) => format!("last matches {span:?}"),
        None => "holds nothing".to_owned(),
    };
    Some(format!(
        "A group holds what it matched last on the way that wins, where group {} {fact}.{cleared}",
        place + 1
    ))
}

#[cfg(test)]
mod tests {
    use rederive_oracle::search::Span;

    use super::*;
    use crate::finding::file::tests::sample;

    fn explained(pattern: &str, haystack: &str, right: Match, wrong: Match) -> String {
        let (expected, actual) = (Answer::Matches(vec![right]), Ok(Answer::Matches(vec![wrong])));
        let finding = Finding { expected, actual, ..sample(pattern, haystack) };
        rule(&finding, &Dialect::rust(), Budget::default()).unwrap_or_default()
    }

    #[test]
    fn the_choice_that_gives_the_wrong_answer_is_named() {
        for (pattern, haystack, right, wrong, words) in [
            ("ab??", "ab", 1, 2, "`b??` is lazy"),
            ("(a+?)*", "aa", 2, 1, "as if it were `(a+?){0,1}`"),
            ("c(?:a|ab)", "cab", 2, 3, "In `a|ab`, the first branch"),
            ("(?:a||b)*", "ab", 2, 1, "as the dialect pcre2 would"),
        ] {
            let said = explained(pattern, haystack, Match::new(0, right), Match::new(0, wrong));
            assert!(said.contains(words), "{pattern}: {said}");
        }
        assert_eq!(explained("a", "ab", Match::new(0, 1), Match::new(0, 2)), "");
        let group = |start| Match { groups: vec![Some(Span::new(start, 2))], ..Match::new(0, 2) };
        assert!(explained("(a)+", "aa", group(1), group(0)).contains("group 1 last matches 1..2"));
    }
}
