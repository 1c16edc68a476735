//! The name of a finding's group.

use super::known::BASELINE;
use super::{Bug, Finding};
use crate::engine::manifest::Manifest;

/// The engine, and then the listed bug or the name of the [`Bug`] that the finding shows.
pub(super) fn name(finding: &Finding) -> String {
    let is_regression = finding.evidence.is_regression;
    if let Some(id) = finding.known.as_ref().filter(|id| *id != BASELINE) {
        // A known bug is one group, whichever engine of one code shows it.
        let (family, release) = kin(&finding.engine);
        let at = if release.is_empty() { "" } else { "@" };
        let age = if is_regression { "-not-in-baseline" } else { "" };
        return format!("{}-{}{age}", slug(&format!("{family}{at}{release}")), slug(id));
    }
    // An old bug must not stand for a new one that is like it.
    let age = match finding.known {
        Some(_) => "old-",
        None if is_regression => "new-",
        None if finding.evidence.mended_in.is_some() => "fixed-",
        None => "",
    };
    let cause = match finding.evidence.is_untriaged {
        true => format!("untriaged-{}", finding.symptom.name()),
        false => Bug::of_finding(finding).name(),
    };
    format!("{}-{age}{}", slug(&finding.engine), slug(&cause))
}

/// The part of a new finding's group that names its bug.
pub(super) fn cause_in(finding: &Finding) -> &str {
    let rest = finding.group.strip_prefix(&slug(&finding.engine)).unwrap_or(&finding.group);
    rest.trim_start_matches('-').trim_start_matches("new-").trim_start_matches("fixed-")
}

/// Short and fit for a file name, yet different for different texts.
fn slug(text: &str) -> String {
    const MOST: usize = 72;
    let is_kept = |letter: char| letter.is_ascii_alphanumeric() || "._@".contains(letter);
    let words: Vec<_> = text.split(|letter| !is_kept(letter)).filter(|w| !w.is_empty()).collect();
    let mut slug = words.join("-");
    if slug.len() > MOST || slug.len() != text.len() {
        slug.truncate(MOST);
        slug = format!("{slug}-{:08x}", fnv1a(text));
    }
    slug
}

/// Names are stored, so the hash must never change.
fn fnv1a(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// Engines that are built from the same code have the same kin, and share their bugs.
pub(crate) fn kin(engine: &str) -> (&str, &str) {
    let (name, release) = engine.split_once('@').unwrap_or((engine, ""));
    let manifest = name.split('/').next().and_then(Manifest::named);
    (manifest.map_or(name, |it| it.family.as_ref().unwrap_or(&it.name)), release)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_safe_and_tell_engines_apart() {
        assert_eq!(slug("regex-automata/dense"), "regex-automata-dense");
        let long = |end| slug(&format!("exec:{}{end}", "a/".repeat(100)));
        assert!(long(1) != long(2) && long(1).len() < 90 && !long(1).contains('/'));
        assert_eq!(fnv1a("a"), 0xE40C_292C);
    }

    /// Which later releases are in the cache differs from one machine to the next.
    #[test]
    fn a_name_does_not_say_which_release_has_the_fix() {
        let mended_in = |version: &str| {
            let mut finding = crate::finding::file::tests::sample("a+?", "aa");
            (finding.known, finding.evidence.mended_in) = (None, Some(version.to_owned()));
            name(&finding)
        };
        assert!(mended_in("1.2.0") == mended_in("1.3.0") && mended_in("1.2.0").contains("-fixed-"));
    }

    #[test]
    fn other_releases_and_other_crates_are_not_kin() {
        assert_eq!(kin("regex"), kin("regex-automata/dense"));
        assert_ne!(kin("regex"), kin("regex@1.9.0"));
        assert_ne!(kin("regex"), kin("regex-lite"));
    }
}
