//! Rules: this feature, in this place, is refused or is unspecified. The tables `[meaning.rules.NAME]`.

mod description;
mod parts;
mod proposal;
mod shape;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, IntoDeserializer};

use super::construct::{Construct, reference_class};
use crate::layered::{ABSENT, Layered};
use crate::pattern::syntax::intern;
use crate::pattern::tree::Bracket;
use description::{Chain, Description, Word};
pub(super) use parts::{Address, Parts};

/// What a rule says of the patterns that it applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Ruling {
    /// The engine calls them errors.
    Refused,
    /// Nothing fixes their answer.
    Unspecified,
    /// Only whether they match is fixed.
    SpansUnspecified,
    /// Only where they match is fixed.
    GroupsUnspecified,
    /// Their constructs need their definitions only on the rule's haystacks.
    Defined,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    /// It applies if any of these fits. With none, it applies to every pattern.
    descriptions: Vec<Description>,
    /// It applies only to haystacks that hold such a character.
    pub(super) haystack: Option<Bracket>,
    pub(super) ruling: Ruling,
    /// What summaries count its cases under.
    pub(super) about: &'static str,
}

impl Rule {
    pub(super) fn is_for_every_pattern(&self) -> bool {
        self.descriptions.is_empty()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    feature: Option<AnyOf<Description>>,
    #[serde(rename = "in")]
    place: Option<AnyOf<Chain>>,
    haystack: Option<String>,
    is: Ruling,
    about: Option<String>,
}

impl TryFrom<Keys> for Rule {
    type Error = String;

    fn try_from(Keys { feature, place, haystack, is, about }: Keys) -> Result<Rule, String> {
        let refusal = match (is, &feature, &haystack) {
            (_, None, _) if place.is_some() => Some("a rule with `in` needs a `feature`"),
            (Ruling::Refused | Ruling::Unspecified, None, None) => {
                Some("this rule would leave out every case: give it a `feature` or a `haystack`")
            }
            (Ruling::Defined, None, _) | (Ruling::Defined, _, None) => {
                Some(r#"a rule with `is = "defined"` needs a `feature` and a `haystack`"#)
            }
            (Ruling::Unspecified | Ruling::Defined, ..) | (.., None) => None,
            _ => Some(r#"a rule with a `haystack` must have `is = "unspecified"` or `"defined"`"#),
        };
        refusal.map_or(Ok(()), Err)?;
        let mut descriptions = feature.map_or_else(Vec::new, |it| it.0);
        if let Some(AnyOf(places)) = place {
            let placed = |it: Description| Vec::from_iter(places.iter().map(|at| it.inside(at)));
            descriptions = descriptions.into_iter().flat_map(placed).collect();
        }
        let about = about.unwrap_or_else(|| {
            let patterns = Vec::from_iter(descriptions.iter().map(ToString::to_string));
            let haystack = haystack.iter().map(|class| format!("{class} in the haystack"));
            let patterns = (!patterns.is_empty()).then(|| patterns.join(", or "));
            Vec::from_iter(patterns.into_iter().chain(haystack)).join(", with ")
        });
        let haystack = haystack.as_deref().map(reference_class).transpose()?;
        Ok(Rule { descriptions, haystack, ruling: is, about: intern(&crate::escape::line(&about)) })
    }
}

/// A dialect's rules, by their names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Rules(BTreeMap<String, Arc<Rule>>);

impl Rules {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the construct's definition is needed only on some haystacks.
    pub(super) fn limit_definition_of(&self, construct: &Construct) -> bool {
        let rules = self.iter().filter(|rule| rule.ruling == Ruling::Defined);
        let mut words = rules.flat_map(|rule| &rule.descriptions).flat_map(|it| &it.0[0].0[0]);
        words.any(|(word, holds)| *holds && matches!(word, Word::Construct(it) if it == construct))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Arc<Rule>> {
        self.0.values()
    }
}

impl Layered for Rules {
    type Edit = BTreeMap<String, RuleEdit>;

    fn apply(&mut self, edit: &Self::Edit) {
        for (name, RuleEdit(rule)) in edit {
            match rule {
                Some(rule) => self.0.insert(name.clone(), rule.clone()),
                None => self.0.remove(name),
            };
        }
    }
}

/// A rule, or the word `absent`, which removes the base's rule of that name.
#[derive(Clone, Debug)]
pub(crate) struct RuleEdit(pub(super) Option<Arc<Rule>>);

// These two are written out because an untagged enum hides the cause and the line of a mistake.
impl<'de> Deserialize<'de> for RuleEdit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl<'de> de::Visitor<'de> for Visitor {
            type Value = RuleEdit;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "a rule's table, or \"{ABSENT}\"")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<RuleEdit, E> {
                let other = || E::invalid_value(de::Unexpected::Str(text), &self);
                (text == ABSENT).then_some(RuleEdit(None)).ok_or_else(other)
            }

            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<RuleEdit, A::Error> {
                let keys = Keys::deserialize(MapAccessDeserializer::new(map))?;
                Ok(RuleEdit(Some(Rule::try_from(keys).map_err(de::Error::custom)?.into())))
            }
        }

        deserializer.deserialize_any(Visitor)
    }
}

/// One value, or a list of them.
struct AnyOf<T>(Vec<T>);

/// `feature` and `in` multiply.
const MOST_IN_A_LIST: usize = 64;

impl<'de, T: Deserialize<'de>> Deserialize<'de> for AnyOf<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Visitor<T> {
            type Value = Vec<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "a text, or a list of 1 to {MOST_IN_A_LIST} texts")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<T>, E> {
                T::deserialize(text.into_deserializer()).map(|one| vec![one])
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<Vec<T>, A::Error> {
                let all = Vec::deserialize(SeqAccessDeserializer::new(list))?;
                match all.len() {
                    1..=MOST_IN_A_LIST => Ok(all),
                    length => Err(de::Error::invalid_length(length, &self)),
                }
            }
        }

        deserializer.deserialize_any(Visitor(PhantomData)).map(AnyOf)
    }
}
