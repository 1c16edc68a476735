//! Flags that an engine takes and then ignores. No design does that, so nothing is learnt from a
//! question that has one.

use super::questions::Question;
use super::trial::ask;
use crate::check::CheckError;
use crate::engine::{Answer, Engine};

/// Each matches only with its flag: beside the pattern, and written into it.
const CONTROLS: [(Question, &str); 4] = [
    (("a", "i", "A"), "(?i)a"),
    (("^b", "m", "a\nb"), "(?m)^b"),
    ((".", "s", "\n"), "(?s)."),
    (("a b", "x", "ab"), "(?x)a b"),
];

#[derive(Default)]
pub(super) struct Ignored {
    /// The letters that do nothing when they are given as the engine's own dialect says.
    given: Vec<&'static str>,
    /// Those that do nothing inside the pattern.
    inline: Vec<&'static str>,
    /// The questions that show it, as they were sent.
    pub(super) shown_by: Vec<Question>,
}

impl Ignored {
    pub(super) fn by(engine: &mut dyn Engine) -> Result<Self, CheckError> {
        let (takes_apart, mut ignored) =
            (engine.info().dialect.syntax().flags_apart, Self::default());
        for (apart @ (_, letter, haystack), text) in CONTROLS {
            let inline = (text, "", haystack);
            let in_text = finds(engine, inline)?;
            // The protocol promises a runner no other letter beside the pattern.
            let beside = if letter == "x" { None } else { finds(engine, apart)? };
            if takes_apart && beside == Some(false) {
                ignored.given.push(letter);
                ignored.shown_by.push(apart);
            }
            if in_text == Some(false) {
                ignored.inline.push(letter);
            }
            if !takes_apart && in_text == Some(false) && beside != Some(true) {
                ignored.given.push(letter);
                ignored.shown_by.push(inline);
            }
        }
        Ok(ignored)
    }

    pub(super) fn spoils(&self, &(text, flags, _): &Question) -> bool {
        self.given.iter().any(|letter| flags.contains(letter))
            || self.inline.iter().any(|letter| text.contains(&format!("(?{letter}")))
    }
}

/// Whether the engine finds a match, if it answers.
fn finds(engine: &mut dyn Engine, question: Question) -> Result<Option<bool>, CheckError> {
    Ok(match ask(engine, question)? {
        Ok(Answer::Bool(found)) => Some(found),
        Ok(Answer::Matches(all)) => Some(!all.is_empty()),
        Ok(Answer::Offsets(all)) => Some(!all.is_empty()),
        _ => None,
    })
}
