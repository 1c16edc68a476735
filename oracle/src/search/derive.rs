//! The ordered, tagged partial derivative at one position, one rule an arm.
//!
//! ∂(e) is a list, the most preferred first, and `++` joins lists. Each entry is a term that is
//! left to match, the offset that it goes on from, and its tags. [`Deriver`] keeps the list and
//! drops its repeats.

use std::ops::ControlFlow::{self, Break, Continue};

use super::body::Looked;
use super::deriver::{Deriver, Residuals, Summand};
use super::tags::{self, Exit, Layout, UNSET};
use super::terms::{FAIL, Factor, Term, TermId, Terms};
use super::{Input, Span, text};
use crate::Undecided;

/// What one rule makes of a term.
pub(super) enum Step {
    /// The empty list.
    Nothing,
    /// The derivative of this summand, at the same position.
    Derive(Summand),
    /// The empty list, and everything less preferred is dropped.
    Cut,
}

impl Deriver {
    /// Appends ∂(`term`) by the letter at `at` to `out`, and calls `accept` at the place in that
    /// order where the term accepts the empty word. `Break` from `accept` drops everything less
    /// preferred. So does a limit, which [`Deriver::check`] then reports.
    #[inline]
    pub(super) fn derive(
        &mut self,
        terms: &Terms<'_>,
        (term, tags): (TermId, &mut [usize]),
        (input, at): (&Input<'_>, usize),
        out: &mut Residuals,
        accept: &mut impl FnMut(usize, &[usize]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.forget_later();
        let mut next = Some(Summand { term, empty: 0 });
        while let Some(summand) = next.take().or_else(|| self.next_later(tags, at, out)) {
            if self.is_repeat(terms, summand, tags)? {
                continue;
            }
            let empty = summand.empty;
            let derive = |term| Some(Summand { term, empty });
            next = match terms.all[summand.term as usize] {
                // ∂(∅) = []
                Term::Fail => None,
                // ∂(ε) = [], and a match ends here.
                Term::Accept(pattern) => {
                    accept(pattern as usize, tags)?;
                    None
                }
                // ∂(C·r) = [r] if the letter is in C, and [] otherwise.
                Term::Letter(class, rest) => {
                    if let Some(len) = class.starts(input.rest(at)) {
                        self.steps += tags.len() as u64 / 8;
                        out.push(rest, at + len, tags);
                    }
                    None
                }
                // ∂(t·r) = ∂(r) if the test holds, and [] otherwise.
                Term::Guard(test, rest) if test.holds(input.haystack, at) => derive(rest),
                Term::Guard(..) => None,
                // ∂(e + f) = ∂(e) ++ ∂(f). A star is e·e* + ε, or ε + e·e* if it is lazy.
                Term::Prefer(first, second) => {
                    self.later(Summand { term: second, empty });
                    derive(first)
                }
                // ∂(tag·r) = ∂(r), with the position in the tag.
                Term::Tag(tag, rest) => {
                    self.set(tags, tag, at);
                    derive(rest)
                }
                // ∂(untag·r) = ∂(r), with nothing in the tag.
                Term::Untag(tag, rest) => {
                    self.set(tags, tag, UNSET);
                    derive(rest)
                }
                // An iteration is empty if it is entered and left within one derivative.
                Term::Enter(body) => Some(Summand { term: body, empty: empty + 1 }),
                Term::Leave { otherwise, .. } if empty == 0 => derive(otherwise),
                Term::Leave { if_empty, .. } => Some(Summand { term: if_empty, empty: empty - 1 }),
                Term::Beyond(factor, rest) => {
                    let (factor, rest) =
                        (&terms.factors[factor as usize], Summand { term: rest, empty });
                    match self.derive_beyond(terms, (factor, rest, tags), (input, at), out) {
                        Ok(Step::Nothing) => None,
                        Ok(Step::Derive(summand)) => Some(summand),
                        Ok(Step::Cut) => return Break(()),
                        Err(undecided) => return self.give_up(undecided),
                    }
                }
            };
        }
        Continue(())
    }

    /// ∂(`factor` · `rest`). Below, `r@j` is `∂(r)` if `j` is the position, and otherwise `[r]`,
    /// which waits in its place in the order until the search has come to `j`.
    fn derive_beyond(
        &mut self,
        terms: &Terms<'_>,
        (factor, rest, tags): (&Factor<'_>, Summand, &mut [usize]),
        (input, at): (&Input<'_>, usize),
        out: &mut Residuals,
    ) -> Result<Step, Undecided> {
        let layout = terms.layout;
        let either = |holds: bool, otherwise: TermId| {
            Step::Derive(if holds { rest } else { Summand { term: otherwise, ..rest } })
        };
        let mut rest_at = |end: Option<usize>, tags: &[usize]| match end {
            Some(end) if end == at => Step::Derive(rest),
            Some(end) => {
                out.push(rest.term, end, tags);
                Step::Nothing
            }
            None => Step::Nothing,
        };
        Ok(match *factor {
            // From right to left, ∂(C·r) = [r] if the letter before is in C.
            Factor::LetterBefore(class) => rest_at(text::letter_before(class, input, at), tags),
            // ∂(open·r) = ∂(r). The group keeps its old span until it closes.
            Factor::Open(group) => {
                self.set(tags, layout.opened(group), at);
                self.set(tags, layout.reopened(group), 0);
                Step::Derive(rest)
            }
            // ∂(close·r) = ∂(r), with the group set to what lies between its two ends.
            Factor::Close(group) => {
                let opened = tags[layout.opened(group) as usize];
                self.set(tags, Layout::start(group), opened.min(at));
                self.set(tags, Layout::end(group), opened.max(at));
                self.set(tags, layout.opened(group), UNSET);
                self.set(tags, layout.reopened(group), UNSET);
                Step::Derive(rest)
            }
            // ∂(\G·r) = ∂(r) where the search began.
            Factor::SearchStart => either(at == input.origin(), FAIL),
            // ∂(\n·r) = r@j, if the group's text lies between the position and j.
            Factor::Reference(reference, direction) => {
                let span = |&group: &u32| group_span(layout, tags, group, reference.open_is_unset);
                let spans = reference.groups.iter().filter_map(span);
                let end = text::again(reference, spans, direction, (input, at), &mut self.steps);
                rest_at(end, tags)
            }
            // ∂((?(?=e)r|s)) = ∂(r) with the tags of e's first match, and ∂(s) if it has none.
            // A plain look-around has ∅ for one of the two.
            Factor::Look { ref bodies, otherwise, lets_verbs_out } => {
                match self.look(terms, (bodies, lets_verbs_out), tags, (input, at))? {
                    Looked::Matched => Step::Derive(rest),
                    Looked::Failed => either(false, otherwise),
                    Looked::Stopped => either(false, terms.stop),
                }
            }
            // ∂((*napla:e)·r) = ∂(r) ++ ∂(r) ++ …, with the tags of each match of e in order.
            Factor::LookAgain(ref bodies) => {
                self.look_again(terms, bodies, (rest, tags), (input, at))?;
                Step::Nothing
            }
            // ∂((?>e)·r) = r@j, where e's first match ends at j. For a script run or a branch it
            // is r@j₁ ++ r@j₂ ++ …, for the matches that count.
            Factor::Nested { body, kind, accept } => {
                self.nested(terms, (body, kind, accept), (rest, tags), (input, at))?;
                Step::Nothing
            }
            // ∂(exit) = [], and the body ends here. Only `(*ACCEPT)` leaves what is less preferred.
            Factor::Exit(exit, name) => {
                let skip = name.map_or(at, |name| tags[layout.mark(name) as usize]);
                if skip == UNSET {
                    return Ok(Step::Nothing);
                }
                self.set(tags, layout.exit(), exit as usize);
                self.set(tags, layout.skip(), skip);
                out.push(Residuals::FINISHED, at, tags);
                if exit == Exit::Accept { Step::Nothing } else { Step::Cut }
            }
            Factor::MayEnd => either(input.may_end(at), FAIL),
            // ∂((?n)·r) = r@j₁ ++ r@j₂ ++ …, where the group's matches end at j₁, j₂, … in order.
            Factor::Call(call, routine) => {
                self.call(terms, (call, routine), (rest, tags), (input, at))?;
                Step::Nothing
            }
            // ∂((?(n)r|s)) = ∂(r) if the group is set, and ∂(s) otherwise.
            Factor::IfSet { groups, and_closed, otherwise } => {
                let is_set = |&group: &u32| group_span(layout, tags, group, and_closed).is_some();
                either(groups.iter().any(is_set), otherwise)
            }
            // ∂((?(R)r|s)) = ∂(r) inside such a call, and ∂(s) otherwise.
            Factor::IfInCall { groups, otherwise } => {
                let is_named = |group| groups.is_none_or(|groups| groups.contains(&group));
                either(self.within.call.is_some_and(is_named), otherwise)
            }
            Factor::Remember { ref groups, depth } => {
                for &group in groups {
                    let (start, earlier) = (Layout::start(group), layout.earlier(group, depth));
                    self.set(tags, earlier, tags[start as usize]);
                    self.set(tags, earlier + 1, tags[start as usize + 1]);
                }
                Step::Derive(rest)
            }
            // See `EmptyLoop::Onigmo`.
            Factor::IfChanged { ref groups, depth, exit } => {
                let changed = groups.iter().filter_map(|&group| {
                    let earlier = tags::span(tags, layout.earlier(group, depth));
                    (earlier != tags::span(tags, Layout::start(group))).then_some(earlier)
                });
                match changed.map(|earlier| earlier.is_none_or(|span| !span.is_empty())).max() {
                    None => either(false, exit),
                    Some(is_news) => either(is_news, FAIL),
                }
            }
            // ∂(ε) = [], and a match of the body ends here.
            Factor::Return { .. } if self.within.end.is_some_and(|end| end != at) => Step::Nothing,
            Factor::Return { only_first } => {
                out.push(Residuals::FINISHED, at, tags);
                if only_first { Step::Cut } else { Step::Nothing }
            }
        })
    }
}

fn group_span(layout: Layout, tags: &[usize], group: u32, only_closed: bool) -> Option<Span> {
    let is_open = tags[layout.reopened(group) as usize] != UNSET;
    tags::span(tags, Layout::start(group)).filter(|_| !(only_closed && is_open))
}
