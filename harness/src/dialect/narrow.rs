//! A dialect with fewer features, for an engine that does not have them all yet.

use super::Dialect;
use crate::pattern::feature::{Feature, Features};

/// A name that is not a feature's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a feature: the features are {all}", all = all_names())]
pub struct UnknownFeature(String);

fn all_names() -> String {
    Feature::ALL.iter().map(|feature| feature.name()).collect::<Vec<_>>().join(", ")
}

fn named(names: &[&str]) -> Result<Vec<Feature>, UnknownFeature> {
    let find = |&name: &&str| {
        let found = Feature::ALL.iter().find(|feature| feature.name() == name);
        found.copied().ok_or_else(|| UnknownFeature(name.to_owned()))
    };
    names.iter().map(find).collect()
}

impl Dialect {
    /// The dialect without these features. Cases that need one are neither made nor compared.
    ///
    /// ```
    /// use rederive::dialect::Dialect;
    /// assert!(Dialect::rust().without(&["lazy", "word-boundary"]).is_ok());
    /// let error = Dialect::rust().without(&["greedy"]).unwrap_err();
    /// assert!(error.to_string().contains("the features are alternation, "));
    /// ```
    pub fn without(self, features: &[&str]) -> Result<Dialect, UnknownFeature> {
        let features = named(features)?;
        Ok(self.changed(|it| it.wanted = it.wanted.without(&features)))
    }

    /// The dialect with none but these features, beside ASCII literals and `(?:...)`.
    pub fn only(self, features: &[&str]) -> Result<Dialect, UnknownFeature> {
        let others: Vec<_> = Features::ALL.without(&named(features)?).iter().collect();
        Ok(self.changed(|it| it.wanted = it.wanted.without(&others)))
    }
}
