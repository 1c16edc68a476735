//! The oracle's answer to each operation, from what one of its matchers finds.

use rederive_oracle::search::{
    Backtracker, EmptyLoop, Input, Match, Matcher, NaiveSearcher, Rules, Span, Tree,
};
use rederive_oracle::{Budget, Expr, Undecided};

use super::Answer;
use crate::case::Operation;

/// The matchers that check the derivatives.
pub(crate) struct SecondOpinion<'a> {
    patterns: &'a [Tree],
    /// The same, if no group is read, so that a state which has failed once may be skipped.
    regular: Option<Vec<Expr>>,
    rules: Rules,
    budget: Budget,
}

impl<'a> SecondOpinion<'a> {
    pub(crate) fn new(patterns: &'a [Tree], rules: Rules, budget: Budget) -> Self {
        let regular = patterns.iter().map(|tree| Expr::try_from(tree).ok());
        let regular = (rules.empty_loop != EmptyLoop::Onigmo).then(|| regular.collect()).flatten();
        Self { patterns, regular, rules, budget }
    }

    pub(crate) fn backtracks(&self) -> bool {
        self.regular.is_none()
    }

    fn ask<T>(
        &self,
        backtracks_first: bool,
        question: impl Fn(&mut dyn Matcher) -> Result<T, Undecided>,
    ) -> Result<T, Undecided> {
        let backtrack = || question(&mut Backtracker::new(self.patterns, self.rules, self.budget));
        let Some(exprs) = &self.regular else { return backtrack() };
        let naive = || question(&mut NaiveSearcher::new(exprs, self.rules, self.budget));
        if self.rules.empty_loop == EmptyLoop::Nfa && self.patterns.iter().any(has_empty_loop) {
            return naive();
        }
        match backtracks_first {
            true => backtrack().or_else(|_| naive()),
            false => naive().or_else(|_| backtrack()),
        }
    }
}

/// A long match has too many states to keep. Few choices are left open in most.
fn is_long(input: &Input<'_>) -> bool {
    input.haystack.len() > 1 << 12
}

pub(crate) fn has_empty_loop(tree: &Tree) -> bool {
    matches!(tree, Tree::Repeat(body, repeat) if repeat.max.is_none() && body.may_be_empty())
        || tree.children().any(has_empty_loop)
}

impl Matcher for SecondOpinion<'_> {
    fn rules(&self) -> Rules {
        self.rules
    }

    fn find(&mut self, input: &Input<'_>) -> Result<Option<Match>, Undecided> {
        self.ask(is_long(input), |matcher| matcher.find(input))
    }

    fn match_ends(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        self.ask(false, |matcher| matcher.match_ends(input))
    }

    fn find_all(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        self.ask(is_long(input), |matcher| matcher.find_all(input))
    }
}

/// What a matcher has found in one search. Each part is computed once, when first needed.
#[derive(Debug, Default)]
pub(crate) struct Facts {
    all: Option<Vec<Match>>,
    ends: Option<Vec<Match>>,
    answers: Vec<(Operation, Answer)>,
}

impl Facts {
    /// For a search that has these matches.
    pub(crate) fn of(all: Vec<Match>) -> Self {
        Self { all: Some(all), ..Self::default() }
    }

    /// Every match in turn, with groups.
    pub(crate) fn all(
        &mut self,
        matcher: &mut impl Matcher,
        input: &Input<'_>,
    ) -> Result<&[Match], Undecided> {
        let all = self.all.take().map_or_else(|| matcher.find_all(input), Ok)?;
        Ok(self.all.insert(all))
    }

    /// Whether there is a match, if that is known yet.
    pub(crate) fn matched(&self) -> Option<bool> {
        self.all.as_ref().map(|all| !all.is_empty())
    }

    /// See [`Matcher::match_ends`].
    pub(crate) fn ends(
        &mut self,
        matcher: &mut impl Matcher,
        input: &Input<'_>,
    ) -> Result<&[Match], Undecided> {
        if self.matched() == Some(false) {
            return Ok(&[]);
        }
        let ends = self.ends.take().map_or_else(|| matcher.match_ends(input), Ok)?;
        Ok(self.ends.insert(ends))
    }

    /// As [`Facts::answer`], for an answer that several engines are held to.
    pub(crate) fn kept_answer(
        &mut self,
        matcher: &mut impl Matcher,
        input: &Input<'_>,
        operation: Operation,
    ) -> Result<&Answer, Undecided> {
        let place = self.answers.iter().position(|(kept, _)| *kept == operation);
        let place = place.unwrap_or(self.answers.len());
        if place == self.answers.len() {
            let answer = self.answer(matcher, input, operation)?;
            self.answers.push((operation, answer));
        }
        Ok(&self.answers[place].1)
    }

    pub(crate) fn answer(
        &mut self,
        matcher: &mut impl Matcher,
        input: &Input<'_>,
        operation: Operation,
    ) -> Result<Answer, Undecided> {
        use Operation::*;
        let matches = match operation {
            FindStart if input.anchored => return start_of_match_at_end(matcher, input),
            Earliest | Which | Overlapping => self.ends(matcher, input)?,
            _ => self.all(matcher, input)?,
        };
        let first = &matches[..matches.len().min(1)];
        let spans = |matches: &[Match]| {
            Answer::Matches(matches.iter().map(|m| Match { groups: Vec::new(), ..*m }).collect())
        };
        let ends = |matches: &[Match]| {
            Answer::Offsets(matches.iter().map(|m| (m.pattern, m.span.end)).collect())
        };
        Ok(match operation {
            IsMatch => Answer::Bool(!first.is_empty()),
            Find => spans(first),
            FindAll => spans(matches),
            Captures => Answer::Matches(first.to_vec()),
            CapturesAll => Answer::Matches(matches.to_vec()),
            FindEnd | Earliest => ends(first),
            Overlapping => ends(matches),
            FindStart => Answer::Offsets(first.iter().map(|m| (0, m.span.start)).collect()),
            Which => {
                let mut patterns: Vec<_> = matches.iter().map(|m| m.pattern).collect();
                patterns.sort_unstable();
                patterns.dedup();
                Answer::Patterns(patterns)
            }
            Split => Answer::Pieces(pieces(matches, input.haystack).collect()),
            Replace => Answer::Text(replaced(matches, input.haystack)),
            ReplaceLiteral => {
                let text = |piece: Span| &input.haystack[piece.start..piece.end];
                Answer::Text(Vec::from_iter(pieces(matches, input.haystack).map(text)).join(&b'$'))
            }
            Substitute | SplitAtMost | NamedGroups | GroupTexts | PartialSoft | PartialHard
            | HitEnd => {
                return Err(Undecided::Unsupported("the matches alone do not answer this"));
            }
        })
    }
}

/// A reverse search is anchored at the end of its bounds, not at the start.
fn start_of_match_at_end(
    matcher: &mut impl Matcher,
    input: &Input<'_>,
) -> Result<Answer, Undecided> {
    let mut anywhere = *input;
    anywhere.anchored = false;
    let ends = matcher.match_ends(&anywhere)?;
    let at_end = ends.iter().filter(|m| m.span.end == input.bounds.end);
    Ok(Answer::Offsets(at_end.map(|m| (0, m.span.start)).min().into_iter().collect()))
}

pub(crate) fn pieces(matches: &[Match], haystack: &[u8]) -> impl Iterator<Item = Span> {
    let starts = std::iter::once(0).chain(matches.iter().map(|m| m.span.end));
    let ends = matches.iter().map(|m| m.span.start).chain([haystack.len()]);
    starts.zip(ends).map(|(start, end)| Span::new(start, end))
}

fn replaced(matches: &[Match], haystack: &[u8]) -> Vec<u8> {
    let text = |span: Span| &haystack[span.start..span.end];
    let mut out = Vec::with_capacity(haystack.len() * 2 + matches.len() * 3);
    for (index, piece) in pieces(matches, haystack).enumerate() {
        out.extend_from_slice(text(piece));
        if let Some(found) = matches.get(index) {
            let group = found.groups.first().copied().flatten().map_or(&[][..], text);
            for part in [b"<", text(found.span), b"|", group, b">"] {
                out.extend_from_slice(part);
            }
        }
    }
    out
}
