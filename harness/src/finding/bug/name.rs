//! A bug in a few words.

use super::{Bug, CONTEXT, Cause};
use crate::case::Operation;
use crate::finding::cure::Cure;

/// Marks that pick a way to search. The rest of the case only steers the engine down that way.
const OWN_PATH: [&str; 3] = ["anchored", "set", "as-set"];
/// Marks with code of their own in an engine, the rarest first.
const OWN_CODE: [&str; 6] =
    ["broken-utf8", "posix", "property", "verbose", "class-algebra", "lines"];
/// Marks of what only a backtracker has.
const CONSTRUCTS: [&str; 11] = [
    "look-ahead",
    "look-behind",
    "reference",
    "atomic",
    "conditional",
    "call",
    "shared-group",
    "reset-start",
    "search-start",
    "class-string",
    "line-break",
];
/// Rewrites of one construct. The first that works names the place of the fault.
const OF_A_PART: [&str; 6] = [
    "plain-escapes",
    "drop-dead-parts",
    "spell-classes",
    "fold-by-hand",
    "pad-branches",
    "branch-optionals",
];
/// The same, but these also disturb an engine's literals, so they say nothing where those matter.
const OF_A_SHAPE: [&str; 7] = [
    "unroll",
    "pad-loops",
    "unroll-all",
    "split-classes",
    "drop-groups",
    "pad-groups",
    "pad-sequences",
];
/// The rewrite that hides all literals.
const OF_LITERALS: &str = "extra-branch";

impl Bug {
    /// The name of its group. It has only what all cases of one bug are likely to share, since too
    /// fine a name shows one bug many times.
    pub(in crate::finding) fn name(&self) -> String {
        let Cause { manner, is_unsteady, site } = &self.cause;
        let mut words = Vec::from_iter(is_unsteady.then(|| "flaky".to_owned()));
        words.extend((*manner != "wrong").then(|| (*manner).to_owned()));
        match site {
            Some(place) => words.push(place.clone()),
            None if *is_unsteady => {}
            None => words.extend(self.needs()),
        }
        words.join("-")
    }

    fn needs(&self) -> Vec<String> {
        let has = |mark: &&str| self.marks.contains(*mark);
        let cures: Vec<_> = self.cures.iter().map(Cure::to_string).collect();
        let is_cured = |cure: &&str| cures.iter().any(|it| it == cure);
        let marks = self.marks.iter().map(String::as_str);
        let mut words: Vec<_> = marks.filter(|mark| !CONTEXT.contains(mark)).collect();
        if let Some(path) = OWN_PATH.into_iter().find(has) {
            let which = self.parts.has_operation(Operation::Which).then_some("which");
            words = [path.trim_start_matches("as-")].into_iter().chain(which).collect();
            return words.into_iter().map(str::to_owned).collect();
        } else if self.parts.has("empty-loop") && is_cured(&"unroll-all") && !is_cured(&"pad-loops")
        {
            // Any construct will do to hand such a loop to a backtracker.
            words = vec!["empty-loop"];
        } else if CONSTRUCTS.iter().any(has) {
            // Few rewrites apply to these, and one fault in them has every symptom.
            words.extend(self.parts.has("own-group").then_some("own-group"));
            words.extend(["spell-classes", "pad-loops", OF_LITERALS].into_iter().find(is_cured));
        } else {
            let shapes = OF_A_SHAPE.into_iter().filter(|_| !is_cured(&OF_LITERALS));
            let place = OF_A_PART.into_iter().chain(shapes).find(is_cured);
            words = OWN_CODE.into_iter().find(has).map_or(words, |mark| vec![mark]);
            words.extend(place);
            if place.is_none() {
                words.extend(["boundary", "anchor"].into_iter().find(has));
                words.extend(is_cured(&OF_LITERALS).then_some("literals"));
                // One wrong step in an iteration shows as any symptom, by what comes after it.
                let is_first = !self.parts.has("iteration") && !self.parts.has("late-start");
                let symptoms =
                    self.symptoms.iter().map(|it| if is_first { it.name() } else { "iteration" });
                words.extend(symptoms.filter(|_| self.cause.manner == "wrong"));
            }
        }
        words
            .extend((is_cured(&"narrow-haystack") && !self.parts.has("large")).then_some("astral"));
        let own_entry =
            Operation::EVERY.iter().find(|it| it.is_opt_in() && self.parts.has_operation(**it));
        words.extend(own_entry.map(|operation| operation.name()));
        words.extend(cures.iter().find_map(|cure| cure.strip_prefix("knob:")));
        words.into_iter().map(str::to_owned).collect()
    }
}
