//! The cases that a campaign left undecided, each as a command that asks it again.

use super::{excerpt, words};
use crate::campaign::Summary;
use crate::check::Sample;
use crate::escape;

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
            let commands: Vec<_> = samples.map(|sample| command(engine, sample)).collect();
            all.extend(
                (!commands.is_empty()).then_some((count, Undecided { engine, reason, commands })),
            );
        }
    }
    all.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
    all.into_iter().map(|(_, each)| each).collect()
}

/// A long haystack is abridged; the file of the run has all of it.
fn command(engine: &str, sample: &Sample) -> String {
    let (setting, word) = (sample.setting(), |text: &str| escape::shell(&escape::line(text)));
    let haystack = match &setting.searches[0].haystack {
        long if excerpt::is_long(long) => excerpt::quoted(long, &[]),
        _ => word(&sample.haystack),
    };
    let mut patterns = sample.patterns.iter().map(|pattern| word(pattern));
    let mut all =
        vec![patterns.next().unwrap_or_default(), haystack, format!("--engine {}", word(engine))];
    let (syntax, flags) = &sample.syntax;
    all.extend((syntax != "rust").then(|| format!("--syntax {}", word(syntax))));
    all.extend((!flags.is_empty()).then(|| format!("--flags {}", word(flags))));
    all.extend(sample.haystack.contains('\\').then(|| "--unescape".to_owned()));
    all.extend(patterns.map(|other| format!("--also={other}")).chain(words::settings(&setting)));
    format!("rederive check {}", all.join(" "))
}
