//! Search where verbs decide which starts are tried: one attempt at a time.

use super::matcher::after;
use super::searcher::read_match;
use super::tags::{Exit, START};
use super::terms::Body;
use super::{Input, Match, Preference, Searcher};
use crate::Undecided;

/// More would be too many to hold an engine to.
const MOST_ANSWERS: usize = 256;

/// How the attempt from one start ends.
enum Attempt {
    Matched(Match),
    /// The next is from this offset.
    Failed(usize),
    /// No other is made.
    Committed,
}

impl Searcher<'_> {
    /// Each list of at most `most` matches that an engine may find in turn, if it may pass over any
    /// start from which there is no match. Only `(*COMMIT)` and `(*SKIP)` make that more than one.
    ///
    /// ```
    /// use rederive_oracle::Budget;
    /// use rederive_oracle::search::{Input, Match, Matcher, Rules, Searcher, Tree, Verb};
    /// let (patterns, input) = ([Tree::Concat(vec![Verb::Commit.into(), Tree::char('b')])], Input::new("ab"));
    /// let mut searcher = Searcher::of_trees(&patterns, Rules::default(), Budget::default())?;
    /// assert_eq!(searcher.find(&input)?, None);
    /// assert_eq!(searcher.find_with_any_starts(&input, 1)?, [vec![], vec![Match::new(1, 2)]]);
    /// # Ok::<(), rederive_oracle::Undecided>(())
    /// ```
    pub fn find_with_any_starts(
        &mut self,
        input: &Input<'_>,
        most: usize,
    ) -> Result<Vec<Vec<Match>>, Undecided> {
        self.deriver.steps = 0;
        let (mut answers, mut unfinished) = (Vec::new(), vec![(*input, Vec::new())]);
        while let Some((input, matches)) = unfinished.pop() {
            let firsts = match self.terms.attempt {
                _ if matches.len() >= most => vec![None],
                Some(body) => self.first_with_any_starts(body, &input)?,
                None => vec![self.preferred(&input)?],
            };
            for first in firsts {
                let mut matches = matches.clone();
                self.deriver.steps += matches.len() as u64;
                match first {
                    Some(found) => {
                        let next = after(self.rules.iteration, &input, found, &mut matches);
                        unfinished.push((next, matches));
                    }
                    None => answers.push(matches),
                }
            }
            if answers.len() + unfinished.len() > MOST_ANSWERS {
                let limit = MOST_ANSWERS as u64;
                return Err(Undecided::Limit { what: "allowed answers", limit });
            }
        }
        answers.sort();
        answers.dedup();
        Ok(answers)
    }

    /// The first match, where every start is tried that no verb rules out.
    pub(super) fn first_by_attempts(
        &mut self,
        body: Body,
        input: &Input<'_>,
    ) -> Result<Option<Match>, Undecided> {
        let mut next = 0;
        for at in input.offsets().filter(|&at| input.may_start(at)) {
            if at >= next {
                match self.attempt(body, input, at)? {
                    Attempt::Matched(found) => return Ok(Some(found)),
                    Attempt::Failed(after) => next = after,
                    Attempt::Committed => break,
                }
            }
        }
        Ok(None)
    }

    fn first_with_any_starts(
        &mut self,
        body: Body,
        input: &Input<'_>,
    ) -> Result<Vec<Option<Match>>, Undecided> {
        let (mut firsts, mut may_find_none) = (Vec::new(), false);
        // The offsets that an attempt may have handed on to.
        let mut due = vec![input.bounds.start];
        for at in input.offsets().filter(|&at| input.may_start(at)) {
            if due.iter().all(|&from| from > at) {
                continue;
            }
            due.retain(|&from| from > at);
            match self.attempt(body, input, at)? {
                Attempt::Matched(found) => firsts.push(Some(found)),
                Attempt::Failed(next) if due.contains(&next) => due.push(at + 1),
                Attempt::Failed(next) => due.extend([next, at + 1]),
                Attempt::Committed => {
                    may_find_none = true;
                    due.push(at + 1);
                }
            }
            self.deriver.steps += due.len() as u64;
        }
        firsts.extend((may_find_none || !due.is_empty()).then_some(None));
        Ok(firsts)
    }

    fn attempt(&mut self, body: Body, input: &Input<'_>, at: usize) -> Result<Attempt, Undecided> {
        if self.rules.preference != Preference::LeftmostFirst {
            return Err(super::rules::VERBS_NEED_ORDER);
        }
        let (layout, mut tags) = (self.terms.layout, self.fresh.clone());
        tags[START as usize] = at;
        self.deriver.calls.clear();
        self.deriver.forget_later();
        let end = self.deriver.first_end(&self.terms, body, &mut tags, (input, at))?;
        Ok(match (end, layout.exit_in(&tags)) {
            (Some(end), None) => Attempt::Matched(read_match(0, &tags, end, self.terms.groups[0])),
            (_, Some(Exit::Commit)) => Attempt::Committed,
            (_, Some(Exit::Skip)) => Attempt::Failed(tags[layout.skip() as usize].max(at + 1)),
            _ => Attempt::Failed(at + 1),
        })
    }
}
