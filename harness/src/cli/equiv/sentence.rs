//! The words in which a claim is answered.

use rederive_oracle::ordered::Reach;
use rederive_oracle::search::Match;

use crate::algebra::{Counterexample, Difference, RelationName, Sense};
use crate::escape;

/// What a true claim is called, what a false one is, and what the true one means.
pub(super) fn names(relation: RelationName, sense: Sense) -> [&'static str; 3] {
    match (relation, sense) {
        (RelationName::Equiv, Sense::Words) => {
            ["equivalent", "not equivalent", "both match the same words"]
        }
        (RelationName::Subset, Sense::Words) => {
            ["a subset", "not a subset", "the right matches all that the left does"]
        }
        (RelationName::Equiv, Sense::Matches) => {
            ["same matches", "different matches", "a search finds the same span in every haystack"]
        }
        (RelationName::Subset, _) => [
            "a subset",
            "not a subset",
            "wherever the left finds a match, the right finds the same",
        ],
        (RelationName::Equiv, Sense::Groups) => [
            "same groups",
            "different groups",
            "a search finds the same span and groups in every haystack",
        ],
    }
}

pub(super) fn difference(difference: &Difference, sense: Sense) -> String {
    let haystack = escape::haystack(&difference.haystack);
    if sense == Sense::Words {
        let side = if difference.found[0].is_some() { "left" } else { "right" };
        return format!("only the {side} matches \"{haystack}\"");
    }
    let from =
        if difference.start > 0 { format!(" from {}", difference.start) } else { String::new() };
    let [left, right] = difference.found.each_ref().map(|it| found(it.as_ref(), sense));
    format!("in \"{haystack}\"{from} the left finds {left} and the right {right}")
}

pub(super) fn found(found: Option<&Match>, sense: Sense) -> String {
    let Some(Match { span, groups, .. }) = found else { return "nothing".into() };
    if sense != Sense::Groups || groups.is_empty() {
        return format!("{span:?}");
    }
    let groups =
        groups.iter().map(|group| group.map_or("unset".into(), |span| format!("{span:?}")));
    format!("{span:?} (groups {})", groups.collect::<Vec<_>>().join(", "))
}

pub(super) fn reach(reach: Reach) -> String {
    let (count, length) = (reach.haystacks, reach.shorter_than.saturating_sub(1));
    format!(
        "no difference in {count} haystacks, among them every kind of up to {length} characters"
    )
}

pub(super) fn values(found: &Counterexample) -> String {
    let each = found.values.iter().map(|(name, text)| format!("{name} = `{}`", escape::line(text)));
    each.collect::<Vec<_>>().join(", ")
}
