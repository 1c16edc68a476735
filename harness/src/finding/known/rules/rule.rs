//! The conditions that a shrunk finding must meet to be a case of a known bug.

use std::fmt;

use rederive_oracle::search::{Input, Searcher};
use rederive_oracle::{Budget, Expr};
use serde::Deserialize;

use super::shape::{Trait, traits};
use crate::case::{Case, Operation, Options};
use crate::check::{Disagreement, Symptom};
use crate::dialect::Dialect;
use crate::pattern::Pattern;
use crate::shrink::Failing;

/// One `when` table. Every condition in it must hold.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rule {
    symptoms: Vec<Symptom>,
    operations: Option<Vec<Operation>>,
    #[serde(default)]
    needs: Vec<Need>,
    /// What shrinking could not remove is part of the cause, so all else is ruled out.
    #[serde(default)]
    allows: Vec<Trait>,
    #[serde(default)]
    lacks: Vec<Trait>,
    pattern: Option<Text>,
    haystack: Option<Text>,
    message: Option<Text>,
}

impl Rule {
    /// Whether it asks for words of the engine's own.
    pub(super) fn quotes(&self) -> bool {
        self.message.is_some()
    }

    /// Whether it allows any trait at all, and has no words of the engine's to go by.
    pub(super) fn needs_cure(&self) -> bool {
        self.allows.contains(&Trait::Anything) && !self.quotes()
    }

    pub(super) fn holds(&self, failing: &Failing) -> bool {
        self.describes(&failing.seen) && self.misfit(&failing.case).is_none()
    }

    /// Whether it may hold once the case is shrunk.
    pub(super) fn is_within(&self, failing: &Failing) -> bool {
        self.describes(&failing.seen) && {
            let present = traits(&failing.case);
            self.needs.iter().all(|needed| needed.is_met(&present))
        }
    }

    fn describes(&self, seen: &Disagreement) -> bool {
        let says = |text: &Text| {
            seen.actual.as_ref().is_err_and(|failure| text.is_in(failure.to_string().as_bytes()))
        };
        self.symptoms.contains(&seen.symptom)
            && self.operations.as_ref().is_none_or(|all| all.contains(&seen.operation))
            && self.message.as_ref().is_none_or(says)
    }

    /// The first condition on the case itself that fails.
    pub(super) fn misfit(&self, case: &Case) -> Option<String> {
        let present = traits(case);
        if let Some(missing) = self.needs.iter().find(|needed| !needed.is_met(&present)) {
            return Some(format!("it lacks `{missing}`"));
        }
        let is_allowed = |each: &Trait| {
            !self.lacks.contains(each)
                && (each.is_structure()
                    || self.needs.iter().flat_map(|need| &need.0).any(|needed| needed.covers(each))
                    || self.allows.iter().any(|allowed| allowed.covers(each)))
        };
        if let Some(extra) = present.iter().find(|each| !is_allowed(each)) {
            return Some(format!("it has `{extra}`"));
        }
        let in_a_pattern =
            |text: &Text| case.patterns.iter().any(|p| text.is_in(p.text().as_bytes()));
        if !self.pattern.as_ref().is_none_or(in_a_pattern) {
            return Some("`pattern` does not match".into());
        }
        let in_haystack =
            |text: &Text| case.searches.last().is_some_and(|s| text.is_in(&s.haystack));
        (!self.haystack.as_ref().is_none_or(in_haystack))
            .then(|| "`haystack` does not match".into())
    }
}

/// Traits joined by ` or `, of which a case must have one.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
struct Need(Vec<Trait>);

impl Need {
    fn is_met(&self, present: &[Trait]) -> bool {
        self.0.iter().any(|wanted| present.contains(wanted))
    }
}

impl TryFrom<String> for Need {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.split(" or ")
            .map(|name| name.to_owned().try_into())
            .collect::<Result<_, _>>()
            .map(Need)
    }
}

impl fmt::Display for Need {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(Trait::to_string)).join(" or "))
    }
}

/// A regex in Rust's syntax. The oracle matches it, since the `regex` crate is under test.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
struct Text(Expr);

impl TryFrom<String> for Text {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let pattern = Pattern::parse(&text).map_err(|error| error.to_string())?;
        let options = Options { utf8: false, ..Options::default() };
        let meaning = Dialect::rust().expression(&pattern, &options);
        Ok(Self(meaning.map_err(|error| error.to_string())?))
    }
}

impl Text {
    /// A search that reaches a limit excuses nothing.
    fn is_in(&self, bytes: &[u8]) -> bool {
        let mut input = Input::new(bytes);
        input.utf8 = false;
        Searcher::new(std::slice::from_ref(&self.0), Default::default(), Budget::default())
            .and_then(|mut searcher| searcher.is_match(&input))
            .unwrap_or(false)
    }
}
