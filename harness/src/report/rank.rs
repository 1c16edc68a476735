//! The order in which to read new findings: furthest point first, as in Chen et al., "Taming
//! Compiler Fuzzers" (2013). Several groups may be one bug, and this puts the repeats last.

use std::collections::BTreeSet;

use super::merged::Group;
use crate::finding::{Bug, KnownList, kin};

/// Puts the new groups first, each the one least like anything listed or before it.
pub(crate) fn sort(groups: &mut Vec<Group>, list: &KnownList) {
    groups.sort_by(|one, other| one.finding.group.cmp(&other.finding.group));
    let (mut new, known): (Vec<_>, Vec<_>) =
        std::mem::take(groups).into_iter().partition(|group| group.finding.known.is_none());
    let of = |group: &Group| (group.finding.engine.clone(), Bug::of_finding(&group.finding));
    let mut shown: Vec<_> = known.iter().map(of).collect();
    let mut engines = BTreeSet::new();
    for Group { finding, .. } in new.iter().filter(|it| engines.insert(it.finding.engine.clone())) {
        shown.extend(list.listed_for(finding).into_iter().map(|bug| (finding.engine.clone(), bug)));
    }
    let distance = |(engine, bug): &(String, Bug), (theirs, other): &(String, Bug)| {
        if kin(engine) == kin(theirs) { bug.distance(other) } else { 1.0 }
    };
    let mut bugs: Vec<_> = new.iter().map(of).collect();
    let nearest = |bug| shown.iter().map(|other| distance(bug, other)).fold(1.0, f64::min);
    let mut gaps: Vec<f64> = bugs.iter().map(nearest).collect();
    // Of two that are as far, the simpler goes first.
    let is_better = |gaps: &[f64], new: &[Group], one: usize, other: usize| {
        gaps[one] > gaps[other]
            || gaps[one] == gaps[other] && new[one].finding.is_simpler_than(&new[other].finding)
    };
    while let Some(best) = (0..new.len())
        .reduce(|best, next| if is_better(&gaps, &new, next, best) { next } else { best })
    {
        let (bug, _) = (bugs.remove(best), gaps.remove(best));
        groups.push(new.remove(best));
        gaps.iter_mut().zip(&bugs).for_each(|(gap, other)| *gap = gap.min(distance(other, &bug)));
    }
    groups.extend(known);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::Finding;
    use crate::finding::file::tests::sample;

    #[test]
    fn a_finding_like_a_known_one_or_an_earlier_one_comes_late() {
        let group = |(pattern, is_known): (&str, bool)| {
            let (known, group) = (is_known.then(|| "listed".to_owned()), pattern.to_owned());
            Group {
                finding: Finding { known, group, ..sample(pattern, "a") },
                file: "".into(),
                count: 1,
            }
        };
        let all =
            [("a+?", true), ("a+?b", false), (r"\bab", false), (r"\ba", false), ("(a|b)", false)];
        let mut groups = all.map(group).into();
        sort(&mut groups, &KnownList::empty());
        let order: Vec<_> = groups.iter().map(|it| it.finding.group.as_str()).collect();
        assert_eq!(order, ["(a|b)", r"\ba", "a+?b", r"\bab", "a+?"]);
    }
}
