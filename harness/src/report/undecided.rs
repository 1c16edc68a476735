//! The cases that a campaign left undecided, each as a command that asks it again.

use super::command;
use crate::campaign::Summary;

pub(crate) struct Undecided<'s> {
    pub(crate) engine: &'s str,
    pub(crate) reason: &'s str,
    /// The smallest first.
    pub(crate) commands: Vec<String>,
}

/// Each reason that has cases kept, the commonest first.
pub(crate) fn cases(summary: &Summary) -> Vec<Undecided<'_>> {
    let mut all = Vec::new();
    for (engine, counts) in &summary.engines {
        for (reason, &count) in &counts.undecided {
            let samples = counts.undecided_cases.of(reason).iter();
            let commands: Vec<_> = samples.map(|sample| command::check(engine, sample)).collect();
            all.extend(
                (!commands.is_empty()).then_some((count, Undecided { engine, reason, commands })),
            );
        }
    }
    all.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
    all.into_iter().map(|(_, each)| each).collect()
}
