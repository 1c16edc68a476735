//! Keeps patterns that would take gigabytes away from the engines in this process.

use rederive_oracle::search::Tree;

use crate::engine::{Failure, Job};

/// `regex-syntax` copies each class, and only then does any size limit apply. The automaton for so
/// many ranges is past that limit anyway, unless the classes merge.
const MOST_RANGES: usize = 2_000_000;

pub(super) fn admit(job: &Job<'_>) -> Result<(), Failure> {
    fn ranges(tree: &Tree) -> usize {
        match tree {
            Tree::Class(class) => class.set.ranges().len(),
            _ => tree.children().map(ranges).sum(),
        }
    }
    if job.meanings.iter().map(ranges).sum::<usize>() <= MOST_RANGES {
        return Ok(());
    }
    Err(Failure::GaveUp(format!(
        "not asked: its classes have over {MOST_RANGES} ranges of characters"
    )))
}

#[cfg(test)]
mod tests {
    use crate::case::Case;
    use crate::check::{Verdict, check};

    #[test]
    fn thousands_of_wide_classes_are_undecided_and_a_few_are_asked() {
        for spec in ["regex", "regex-automata/pikevm", "regex-syntax"] {
            let engine = &mut *super::super::open(spec).unwrap()[0];
            let mut verdict = |count| {
                check(&Case::new(r"\pL".repeat(count).parse().unwrap(), "ab"), engine).unwrap()
            };
            assert_eq!(verdict(2), Verdict::Agree);
            assert!(matches!(verdict(4000), Verdict::Undecided(why) if why.contains("ranges")));
        }
    }
}
