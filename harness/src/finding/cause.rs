//! A name for the cause of a wrong answer, from experiments: what the shrinker could not take
//! away, and what cures it.
//!
//! Too fine a name shows one bug many times. Too coarse a name hides a bug behind a simpler one.

use super::Finding;
use crate::case::{Case, Operation};
use crate::check::Symptom;
use crate::engine::Failure;
use crate::shrink::{Ending, marks};

/// Marks with code of their own in an engine, the rarest first. Whatever else a case needs only
/// brings a fault there to light.
const OWN_CODE: [&str; 6] =
    ["broken-utf8", "posix", "property", "verbose", "class-algebra", "lines"];
/// Marks that pick a way to search. The rest of the case only steers the engine down that way.
const OWN_PATH: [&str; 2] = ["reuse", "anchored"];
/// Marks that change which literals an engine sees, but not how it finds a start.
const MERE_SPELLING: [&str; 4] = ["group", "lazy", "case", "non-ascii"];
/// Cures of one construct. The first that works names the place of the fault.
const OF_A_PART: [&str; 8] = [
    "plain-escapes",
    "drop-dead-parts",
    "spell-classes",
    "fold-by-hand",
    "drop-atomic",
    "branch-conditions",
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
/// The cure that hides all literals.
const OF_LITERALS: &str = "extra-branch";
/// A shrunk pattern or haystack past this length has crossed a threshold of the engine.
const LARGE: usize = 16;

/// The words that name the cause.
pub(super) fn words(finding: &Finding) -> Vec<&str> {
    let is_cured = |cure: &&str| finding.evidence.cures.iter().any(|it| it == cure);
    let rests_on_literals = is_cured(&OF_LITERALS);
    let shapes = OF_A_SHAPE.into_iter().filter(|_| !rests_on_literals);
    let place = OF_A_PART.into_iter().chain(shapes).find(is_cured);
    let kind = match finding.symptom {
        _ if matches!(finding.actual, Err(Failure::Stalled(_))) => Some("hang"),
        symptom if symptom >= Symptom::Refusal => Some(symptom.name()),
        // One fault in one place has every symptom.
        _ if place.is_some() => None,
        Symptom::MissedMatch | Symptom::FalseMatch if !is_first_match(finding) => {
            Some("wrong-match")
        }
        Symptom::WrongStart | Symptom::WrongEnd if !is_first_match(finding) => Some("wrong-match"),
        symptom => Some(symptom.name()),
    };
    let mut words = Vec::from_iter(kind);
    words.extend(needs(finding, place.is_some()));
    words.extend(place);
    // Only optionals are expanded both for an engine's literals and for its loops.
    if rests_on_literals && place.is_none_or(|place| place == "branch-optionals") {
        // With its suffix hidden, an engine may take an inner literal for one, and be wrong again.
        let has_suffix = finding.symptom == Symptom::WrongStart
            && Ending::of(&finding.case) == Ending::OneLetter;
        words.push(match place {
            None if is_cured(&"pad-start") => "prefix",
            None if is_cured(&"pad-end") || has_suffix => "suffix",
            _ => "literals",
        });
    }
    let mut knobs = finding.evidence.cures.iter().filter_map(|cure| cure.strip_prefix("knob:"));
    words.extend(knobs.find(|knob| !finding.case.tuning.iter().any(|on| on == knob)));
    words
}

/// Otherwise one wrong step shows as a missed, false or moved match, by what comes after it.
fn is_first_match(finding: &Finding) -> bool {
    !matches!(finding.operation, Operation::FindAll | Operation::CapturesAll)
        && !finding.search().starts_late()
}

/// What sets the case apart, and could not be taken away.
fn needs(finding: &Finding, has_place: bool) -> Vec<&str> {
    let mut marks = marks(&finding.case);
    let first_of = |names: &[&'static str]| names.iter().copied().find(|it| marks.contains(it));
    let is_set = finding.operation == Operation::Which || first_of(&["set", "as-set"]).is_some();
    let path: Vec<_> = first_of(&OWN_PATH).into_iter().chain(is_set.then_some("set")).collect();
    if !path.is_empty() {
        return path;
    }
    if let Some(mark) = first_of(&OWN_CODE) {
        return [mark].into_iter().chain(first_of(&["boundary", "anchor"])).collect();
    }
    // A group often stays only because it stops an optimisation that would hide the bug.
    marks.retain(|&mark| !matches!(mark, "group" | "bounds"));
    marks.extend((!is_first_match(finding) || finding.search().ends_early()).then_some("inside"));
    marks.extend((!has_place && is_large(&finding.case)).then_some("large"));
    marks
}

/// Whether only its ending can tell a wrong start from that of another bug.
pub(super) fn rests_on_ending(case: &Case, symptom: Symptom) -> bool {
    symptom == Symptom::WrongStart && marks(case).iter().all(|mark| MERE_SPELLING.contains(mark))
}

fn is_large(case: &Case) -> bool {
    let length = |text: &str| text.chars().count().saturating_sub(4 * text.matches("(?:").count());
    case.patterns.iter().any(|pattern| length(pattern.text()) > LARGE)
        || case.searches.iter().any(|search| search.haystack.len() > LARGE)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::file::tests::sample;
    use crate::finding::record::Evidence;
    use Symptom::*;

    fn cause(pattern: &str, symptom: Symptom, cures: &str) -> String {
        let cures = cures.split(' ').map(str::to_owned).collect();
        let evidence = Evidence { cures, ..Evidence::default() };
        words(&Finding { symptom, evidence, ..sample(pattern, "a") }).join("-")
    }

    #[test]
    fn the_faces_of_one_fault_have_one_cause() {
        assert_eq!(
            cause("[a[:^word:]]", MissedMatch, "spell-classes split-classes"),
            cause("[^a--[:^word:]]?", WrongEnd, "spell-classes")
        );
        let factored = "pad-branches pad-loops extra-branch";
        assert_eq!(cause("a?a|a?b", WrongEnd, factored), cause("a?a|a?()", WrongGroup, factored));
        assert_eq!(
            cause("(?:ab)?ba*", WrongStart, "unroll-all extra-branch"),
            cause("(?:ab)?b.", WrongStart, "extra-branch")
        );
    }

    #[test]
    fn faults_that_look_alike_are_told_apart() {
        assert_ne!(
            cause("[[:word:]]a?", WrongEnd, "spell-classes"),
            cause("[[:word:]]a?", WrongEnd, "pad-loops")
        );
        assert_ne!(
            cause("a|.aa", WrongStart, "pad-end extra-branch"),
            cause("a|.ab", WrongStart, "extra-branch")
        );
        assert_ne!(cause("a?", WrongEnd, "knob:no-jit"), cause("a?", WrongEnd, ""));
        assert_ne!(
            cause("aa??", WrongEnd, "branch-optionals"),
            cause("a?a", WrongEnd, "branch-optionals")
        );
        assert_ne!(
            cause(r"\p{Cf}", Refusal, "spell-classes"),
            cause(r"\p{Cf}", MissedMatch, "spell-classes")
        );
    }
}
