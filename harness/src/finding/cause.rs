//! A name for the cause of a wrong answer, from experiments: what the shrinker could not take
//! away, and what cures it.
//!
//! Too fine a name shows one bug many times. Too coarse a name hides a bug behind a simpler one.

use super::Finding;
use crate::case::{Case, Operation};
use crate::check::Symptom;
use crate::pattern::tree::{GroupKind, Node};
use crate::shrink::{Ending, marks};

/// Marks with code of their own in an engine, the rarest first. Whatever else a case needs only
/// brings a fault there to light.
const OWN_CODE: [&str; 6] =
    ["broken-utf8", "posix", "property", "verbose", "class-algebra", "lines"];
/// Marks that pick a way to search. The rest of the case only steers the engine down that way.
const OWN_PATH: [&str; 2] = ["reuse", "anchored"];
/// Marks that change which literals an engine sees, but not how it finds a start.
const MERE_SPELLING: [&str; 4] = ["group", "lazy", "case", "non-ascii"];
/// Marks of what only a backtracker has. Few cures apply to these, and one fault in them has every
/// symptom, so they name the cause themselves.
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
/// Marks that only bring a fault in a construct to light.
const MERE_CONTEXT: [&str; 4] = ["group", "bounds", "anchor", "boundary"];
/// Cures of one construct. The first that works names the place of the fault.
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
/// The cure that hides all literals.
const OF_LITERALS: &str = "extra-branch";
/// A shrunk pattern or haystack past this length has crossed a threshold of the engine.
const LARGE: usize = 16;

/// The words that name the cause.
pub(super) fn words(finding: &Finding) -> Vec<&str> {
    let uses_construct = marks(&finding.case).iter().any(|mark| CONSTRUCTS.contains(mark));
    let mut words = Vec::from_iter(match finding.symptom {
        _ if finding.is_hang() => Some("hang"),
        symptom => (symptom >= Symptom::Refusal).then(|| symptom.name()),
    });
    words.extend(if uses_construct { of_construct(finding) } else { of_regular(finding) });
    let is_astral = finding.evidence.cures.iter().any(|cure| cure == "narrow-haystack");
    words.extend(is_astral.then_some("astral"));
    let mut knobs = finding.evidence.cures.iter().filter_map(|cure| cure.strip_prefix("knob:"));
    words.extend(knobs.find(|knob| !finding.case.tuning.iter().any(|on| on == knob)));
    words
}

fn of_construct(finding: &Finding) -> Vec<&str> {
    let is_cured = |cure: &str| finding.evidence.cures.iter().any(|it| it == cure);
    let has = |test: fn(&Node) -> bool| finding.case.patterns.iter().any(|it| it.tree().any(test));
    let mut words = marks(&finding.case);
    words.retain(|mark| !MERE_CONTEXT.contains(mark));
    // Any construct will do to hand such a loop to the backtracker.
    if has(is_empty_loop) && is_cured("unroll-all") && !is_cured("pad-loops") {
        words.retain(|mark| !CONSTRUCTS.contains(mark));
        return [words, vec!["empty-loop"]].concat();
    }
    let shapes = [
        ("own-group", has(points_at_itself)),
        ("branches", has(holds_branches)),
        ("spell-classes", is_cured("spell-classes")),
        ("pad-loops", is_cured("pad-loops")),
        ("literals", is_cured(OF_LITERALS)),
    ];
    words.extend(shapes.into_iter().filter_map(|(word, holds)| holds.then_some(word)));
    words
}

fn is_empty_loop(node: &Node) -> bool {
    node.most_iterations() > Some(1) && node.children().iter().any(Node::may_be_empty)
}

fn points_at_itself(node: &Node) -> bool {
    matches!(node, Node::Group(GroupKind::Capture(own, _), body)
        if body.any(|it| it.pointer().is_some_and(|pointer| pointer.group == *own)))
}

fn holds_branches(node: &Node) -> bool {
    matches!(node, Node::Conditional(..) | Node::Group(GroupKind::Look { .. }, _))
        && node.any(|it| matches!(it, Node::Alt(_)))
}

fn of_regular(finding: &Finding) -> Vec<&str> {
    let is_cured = |cure: &&str| finding.evidence.cures.iter().any(|it| it == cure);
    let rests_on_literals = is_cured(&OF_LITERALS);
    let shapes = OF_A_SHAPE.into_iter().filter(|_| !rests_on_literals);
    let place = OF_A_PART.into_iter().chain(shapes).find(is_cured);
    let kind = match finding.symptom {
        // One fault in one place has every symptom.
        _ if place.is_some() || finding.symptom >= Symptom::Refusal => None,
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
    fn a_construct_names_its_cause_whatever_the_symptom() {
        let cause = |pattern: &str, symptom, cures: &str| {
            let typed = crate::dialect::Dialect::named("pcre2").unwrap().parse(pattern, "");
            let cures = cures.split(' ').map(str::to_owned).collect();
            let evidence = Evidence { cures, ..Evidence::default() };
            let case = Case::new(typed.unwrap(), "a");
            words(&Finding { symptom, evidence, case, ..sample("a", "a") }).join("-")
        };
        let open = cause("((?(1)a))", MissedMatch, "drop-groups");
        assert_eq!(open, cause("((?(1)|a))", FalseMatch, ""));
        assert_ne!(open, cause("()?(?(1)(?:a|b))", MissedMatch, "drop-groups"));
        assert_eq!(
            cause(r"(?:\K|a)*", WrongEnd, "unroll-all"),
            cause("(a?+)*", WrongGroup, "unroll-all")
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
        assert_ne!(
            cause("(?i)[a𐐀]", MissedMatch, "fold-by-hand narrow-haystack"),
            cause("(?i)[a-Ꭵ]", MissedMatch, "fold-by-hand")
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
