//! Every named class against every code point.
//!
//! The members of a class go into one haystack and the other letters into another. One search of
//! each then tests them all, even on an engine that can only find a first match.

use std::collections::BTreeSet;
use std::sync::Arc;

use rederive_oracle::{Expr, Letter, LetterSet};

use super::{Scope, Swept, case, has, keep_fixed};
use crate::case::Options;
use crate::pattern::Pattern;
use crate::pattern::tree::POSIX_NAMES;
use crate::unicode;

/// A runner's time for one request must be enough for a block, in the slowest of engines.
const BLOCK: Letter = 0x4000;
const BLOCKS: Letter = 0x11_0000 / BLOCK;
/// Some engines take stack for each iteration.
const LONGEST_HAYSTACK: usize = 2048;

/// A pattern, and the class that sorts letters into those that it treats alike.
#[derive(Debug)]
struct Subject {
    pattern: String,
    class: String,
}

#[derive(Clone, Debug)]
pub(in crate::generate) struct ClassSweep {
    subject: Arc<Subject>,
    /// `None` for the letters on each side of each edge of the class.
    block: Option<Letter>,
}

impl ClassSweep {
    /// The sweeps that come first, in their order, and the long tail.
    pub(in crate::generate) fn all(scope: &Scope) -> [Vec<ClassSweep>; 2] {
        let run = |flags: &str, class: &str| Subject {
            pattern: format!("{flags}{class}+"),
            class: format!("{flags}{class}"),
        };
        let between = |pattern: &str, class: &str| Subject {
            pattern: pattern.to_owned(),
            class: class.to_owned(),
        };
        let supported = |subjects: Vec<Subject>| -> Vec<Arc<Subject>> {
            subjects.into_iter().filter(|it| has(scope, &it.pattern)).map(Arc::new).collect()
        };
        let mut core = Vec::from([r"\w", r"\d", r"\s", "."].map(|class| run("", class)));
        core.push(between(r"(?s).\b.", r"\w"));
        let mut common = Vec::from([r"\W", r"\D", r"\S", "[^a]"].map(|class| run("", class)));
        common.extend([r"[\w]", r"[\d]", r"[\s]"].map(|class| run("", class)));
        common.extend([run("(?s)", "."), run("(?i)", "[a-z]"), run("(?i)", r"\w")]);
        common.extend([between("(?ms).^.", "."), between("(?ms).$.", ".")]);

        let mut named = Vec::from(POSIX_NAMES.map(|name| run("", &format!("[[:{name}:]]"))));
        let mut variants = Vec::new();
        for query in unicode::every_property() {
            named.push(run("", &format!(r"\p{{{query}}}")));
            variants.push(run("", &format!(r"\P{{{query}}}")));
        }
        let [core, common, named, variants] = [core, common, named, variants].map(supported);

        let sweeps = |subjects: &[Arc<Subject>], blocks: &[Option<Letter>]| -> Vec<ClassSweep> {
            let each = |&block| subjects.iter().map(move |it| Self { subject: it.clone(), block });
            blocks.iter().flat_map(each).collect()
        };
        // Planes 0, 1 and 14 hold nearly all that sets one letter apart from its neighbours.
        let (busy, quiet): (Vec<_>, Vec<_>) =
            (0..BLOCKS).map(Some).partition(|block| matches!(block, Some(0..8 | 56)));
        let first = [
            sweeps(&core, &[None]),
            sweeps(&common, &[None]),
            sweeps(&core, &busy),
            sweeps(&named, &[None]),
            sweeps(&common, &busy),
            sweeps(&core, &quiet),
            sweeps(&variants, &[None]),
        ];
        let tail = [sweeps(&common, &quiet), sweeps(&named, &busy), sweeps(&named, &quiet)];
        [first.concat(), tail.concat()]
    }

    pub(in crate::generate) fn list(&self) -> &'static str {
        if self.block.is_some() { "class blocks" } else { "class edges" }
    }

    #[cfg(test)]
    pub(super) fn is_of(&self, pattern: &str) -> bool {
        self.subject.pattern == pattern
    }

    pub(in crate::generate) fn cost(&self) -> u64 {
        if self.block.is_some() { 9000 } else { 1000 }
    }

    pub(in crate::generate) fn case(&self, scope: &Scope) -> Option<Swept> {
        let [pattern, class] = [&self.subject.pattern, &self.subject.class].map(|it| it.parse());
        let (pattern, class): (Pattern, Pattern) = (pattern.ok()?, class.ok()?);
        let mut members = LetterSet::empty();
        scope.dialect.expression(&class, &Options::default()).ok()?.walk(&mut |expr| {
            if let Expr::Class(class) = expr {
                members = class.set.clone();
            }
        });
        let mut letters: Vec<char> = match self.block {
            Some(block) => {
                (block * BLOCK..(block + 1) * BLOCK).filter_map(char::from_u32).collect()
            }
            None => edges(&members).into_iter().filter_map(char::from_u32).collect(),
        };
        let left_out = keep_fixed(scope, &pattern, &mut letters);
        let (inside, outside): (Vec<_>, Vec<_>) =
            letters.into_iter().partition(|&letter| members.contains(letter.into()));
        let haystacks = [inside, outside].into_iter().flat_map(|letters| {
            // A letter that is alone is doubled, since an assertion lies between two.
            let text = |part: &[char]| part.iter().cycle().take(part.len().max(2)).collect();
            letters.chunks(LONGEST_HAYSTACK).map(text).collect::<Vec<String>>()
        });
        Some(Swept { case: case(scope, pattern, haystacks.collect()), left_out })
    }
}

/// Latin-1, and the letters on each side of each end of a range.
fn edges(set: &LetterSet) -> BTreeSet<Letter> {
    let around = |&(low, high): &(Letter, Letter)| [low.saturating_sub(1), low, high, high + 1];
    set.ranges().iter().flat_map(around).chain(0..0x100).collect()
}
