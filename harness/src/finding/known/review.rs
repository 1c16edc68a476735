//! Whether the entries of a user's list still do their job.

use std::fmt;

use serde::Serialize;

use super::affects::family;
use super::example::{Example, Standing};
use super::{Entry, KnownList};
use crate::check::CheckError;
use crate::finding::Panel;

/// What the user should know of one entry.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Notice {
    pub(crate) id: String,
    /// Whether no example of it fails any more.
    pub(crate) can_go: bool,
    pub(crate) reason: String,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the entry `{}`: {}", self.id, self.reason)
    }
}

impl KnownList {
    /// Runs the examples of the user's entries on the engines of `panel` that they affect.
    pub(crate) fn review(&self, panel: &mut Panel<'_>) -> Result<Vec<Notice>, CheckError> {
        let mut notices = Vec::new();
        for entry in self.entries.iter().filter(|entry| !entry.is_built_in) {
            let (mut gone, mut reasons) = (0, Vec::new());
            for (number, example) in (1..).zip(&entry.examples) {
                if let Some((is_right, words)) = complaint(entry, example, panel)? {
                    gone += usize::from(is_right);
                    reasons.push(format!("example {number} {words}"));
                }
            }
            let can_go = gone == entry.examples.len();
            if can_go {
                reasons = vec!["no longer fails on any of its examples, so it can go".to_owned()];
            }
            if !reasons.is_empty() {
                notices.push(Notice { id: entry.id.clone(), can_go, reason: reasons.join("; ") });
            }
        }
        Ok(notices)
    }
}

/// What is amiss with `example`, if anything, and whether that is that the engines get it right.
fn complaint(
    entry: &Entry,
    example: &Example,
    panel: &mut Panel<'_>,
) -> Result<Option<(bool, String)>, CheckError> {
    let mut complaint = None;
    for index in 0..panel.engines.len() {
        let info = panel.engines[index].info().clone();
        let is_for_it = example.engine.as_ref().is_none_or(|it| family(it) == family(&info.name));
        if !is_for_it || !entry.affects(&info.name, &info.version) || panel.trial(index).is_late() {
            continue;
        }
        complaint = match example.standing(&mut panel.trial(index))? {
            // One that `accept` wrote is shrunk already, and is a case of its entry by definition.
            Standing::Fails(_) if example.symptom.is_some() => return Ok(None),
            Standing::Fails(failing) => {
                let shrunk = panel.look_into(&failing.case, failing.seen, index)?;
                let is_listed = |id: &String| id != super::BASELINE;
                let unlisted = shrunk.filter(|it| !it.known.as_ref().is_some_and(is_listed));
                return Ok(unlisted.map(|it| {
                    let (patterns, haystack) = (it.texts().join("`, `"), &it.search().haystack);
                    let haystack = crate::escape::haystack(haystack);
                    (
                        false,
                        format!(
                            "is not recognised by it: it shrinks to `{patterns}` on `{haystack}`"
                        ),
                    )
                }));
            }
            Standing::Right => complaint.or(Some((true, "no longer fails".to_owned()))),
            Standing::Changed(symptom) => {
                Some((false, format!("now fails in another way: {symptom}")))
            }
            Standing::Unknown(_) if example.unsteady => complaint,
            Standing::Unknown(why) => {
                Some((false, format!("cannot be asked of {}: {why}", info.name)))
            }
        };
    }
    Ok(complaint)
}
