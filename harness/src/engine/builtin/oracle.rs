//! The second opinion as an engine, so that every command can hold the references to each other.

use rederive_oracle::Budget;
use rederive_oracle::search::Tree;

use crate::case::Operation;
use crate::dialect::{Dialect, Untranslatable};
use crate::engine::reference::{Facts, SecondOpinion};
use crate::engine::{Abilities, Engine, EngineInfo, Failure, Job, Reply};

/// A backtracker may need exponential time, and as an engine it may give up.
const BUDGET: Budget = Budget::new(1_000_000, 10_000_000);

pub(crate) struct Oracle(EngineInfo);

impl Oracle {
    pub(crate) fn new(name: &str, dialect: Dialect) -> Self {
        let bytes = dialect == Dialect::rust();
        let modes = dialect.modes().into_iter().map(str::to_owned).collect();
        let mut info =
            EngineInfo::new(name, env!("CARGO_PKG_VERSION"), dialect.with_every_construct());
        let all = Operation::ALL;
        info.abilities =
            Abilities { bytes, line_terminator: bytes, modes, ..Abilities::full(all, &[]) };
        Self(info)
    }
}

impl Engine for Oracle {
    fn info(&self) -> &EngineInfo {
        &self.0
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let dialect = self
            .0
            .dialect
            .in_modes(job.modes)
            .map_err(|why| Failure::Unsupported(why.to_string()))?;
        let own = job.meanings.is_empty().then(|| read(job, &dialect)).transpose()?;
        let meanings = own.as_deref().unwrap_or(job.meanings);
        let mut plain = SecondOpinion::new(meanings, dialect.rules_with_groups(), BUDGET);
        // Every operation starts from the same matches, so a search that was too much stays so.
        let mut too_much = None;
        let replies = job.queries.iter().map(|query| {
            let input = query.search.input(&job.options);
            let answer = match too_much.take().filter(|(search, _)| *search == query.search) {
                Some((_, undecided)) => Err(undecided),
                None => Facts::default().answer(&mut plain, &input, query.operation),
            };
            too_much = answer.as_ref().err().map(|undecided| (query.search, undecided.clone()));
            answer.map_err(|undecided| Failure::GaveUp(undecided.to_string()))
        });
        Ok(replies.collect())
    }
}

/// The meanings of a job that has only text, as the probe's has.
fn read(job: &Job<'_>, dialect: &Dialect) -> Result<Vec<Tree>, Failure> {
    let meaning = |text: &&str| {
        let pattern = dialect.parse_spelling(text, job.flags).map_err(|error| {
            let failure =
                if error.is_unsupported() { Failure::Unsupported } else { Failure::Refused };
            failure(error.cause().to_owned())
        })?;
        dialect.tree(&pattern, &job.options).map_err(|why| match why {
            Untranslatable::Invalid(why) => Failure::Refused(why),
            Untranslatable::Unsupported(why) => Failure::Unsupported(why),
        })
    };
    job.patterns.iter().map(meaning).collect()
}

#[cfg(test)]
mod tests {
    use crate::case::Case;
    use crate::check::{Verdict, check};
    use crate::dialect::Dialect;
    use crate::engine::{held_to, open};

    #[test]
    fn held_to_another_dialect_it_searches_by_that_ones_rules() {
        for dialect in Dialect::names().filter_map(Dialect::named) {
            let mut oracle = held_to(open("oracle").unwrap().remove(0), Some(&dialect));
            // The preference, the iteration and an empty loop.
            for pattern in ["a|ab", "b*", "(|a)+"] {
                let verdict = check(&Case::new(pattern.parse().unwrap(), "aba"), &mut *oracle);
                assert_eq!(verdict, Ok(Verdict::Agree), "{pattern} in {}", dialect.name());
            }
        }
    }
}
