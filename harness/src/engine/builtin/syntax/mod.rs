//! `regex-syntax` as an engine: the oracle searches with its HIR, and keeps the matches that its
//! claims allow. A false claim then shows as a wrong answer on a haystack, like any other.

mod claims;
pub(crate) mod knob;
mod meaning;
#[cfg(test)]
mod tests;

use rederive_oracle::search::{Matcher, Rules, Searcher};
use rederive_oracle::{Budget, Undecided};

use super::admit::admit;
use super::linked;
use crate::case::Operation::{Captures, Find, FindAll};
use crate::dialect::Dialect;
use crate::engine::{Abilities, Answer, Engine, EngineInfo, Failure, Job, Query, Reply};
pub(crate) use claims::Claims;
pub(crate) use meaning::literal;

pub(crate) const NAME: &str = "regex-syntax";

pub(super) struct Syntax(EngineInfo);

impl Syntax {
    pub(super) fn new() -> Self {
        let mut info = EngineInfo::new(NAME, &*linked::REGEX_SYNTAX, Dialect::rust());
        let full = Abilities::full(&[Find, Captures, FindAll], knob::ALL);
        info.abilities = Abilities { set_operations: Vec::new(), ..full };
        Self(info)
    }
}

impl Engine for Syntax {
    fn info(&self) -> &EngineInfo {
        &self.0
    }

    fn is_stock(&self) -> bool {
        true
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        admit(job)?;
        let gave_up = |undecided: Undecided| Failure::GaveUp(undecided.to_string());
        let [pattern] = job.patterns else {
            return Err(Failure::Unsupported("several patterns at once".into()));
        };
        let claims = Claims::new(pattern, &job.options, job.tuning)?;
        let exprs = std::slice::from_ref(&claims.expr);
        let mut searcher =
            Searcher::new(exprs, Rules::default(), Budget::default()).map_err(gave_up)?;
        let ask = |&Query { operation, search, .. }: &Query<'_>| {
            let input = search.input(&job.options);
            let found = match operation {
                Find | Captures => searcher.find(&input).map(Vec::from_iter),
                FindAll => searcher.find_all(&input),
                other => return Err(Failure::lacks(other)),
            };
            let mut matches = found.map_err(gave_up)?;
            matches.retain(|found| claims.allow(found, search));
            if operation != Captures {
                matches.iter_mut().for_each(|found| found.groups.clear());
            }
            Ok(Answer::Matches(matches))
        };
        Ok(job.queries.iter().map(ask).collect())
    }
}
