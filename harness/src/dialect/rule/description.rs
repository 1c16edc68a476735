//! How a rule describes the patterns that it is about: `capture in negative look-behind with call`.

use std::fmt;

use serde::Deserialize;

use crate::dialect::construct::Construct;
use crate::layered::members;
use crate::pattern::feature::Feature;

members! {
    /// What a rule can say of a part of a pattern, beside its features. The manual explains each.
    Quality {
        Literal = "literal",
        Repeat = "repeat",
        Assertion = "assertion",
        EmptyClass = "empty-class",
        NeedlessEscape = "needless-escape",
        Negative = "negative",
        Blank = "blank",
        Nullable = "nullable",
        Capturing = "capturing",
        VaryingCount = "varying-count",
        Unbounded = "unbounded",
        VaryingWidth = "varying-width",
        Repeated = "repeated",
        Branch = "branch",
        RepeatedBranch = "repeated-branch",
        Leading = "leading",
        Condition = "condition",
        Caseless = "caseless",
        MultiLine = "multi-line",
        DotAll = "dot-all",
        Verbose = "verbose",
        NonUnicode = "non-unicode",
        OnBytes = "on-bytes",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Word {
    Feature(Feature),
    Quality(Quality),
    Construct(Construct),
}

impl Word {
    fn read(text: &str) -> Result<Word, String> {
        if !text.starts_with(|first: char| first.is_ascii_alphabetic()) {
            return Construct::read(text).map(Word::Construct);
        }
        let features = Feature::ALL.iter().map(|&it| Word::Feature(it));
        let all = Vec::from_iter(features.chain(Quality::ALL.iter().map(|&it| Word::Quality(it))));
        all.iter().find(|word| word.to_string() == text).cloned().ok_or_else(|| {
            let names = Vec::from_iter(all.iter().map(|word| format!("`{word}`"))).join(", ");
            format!(r"unknown word `{text}`, expected a construct such as `\b`, or one of {names}")
        })
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Word::Feature(feature) => f.write_str(feature.name()),
            Word::Quality(quality) => f.write_str(quality.name()),
            Word::Construct(construct) => construct.fmt(f),
        }
    }
}

/// Words for one part, each with whether it must hold or, after a `!`, must not.
pub(super) type Step = Vec<(Word, bool)>;

/// A part, and then those that it lies in, from the inside out.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Chain(pub(super) Vec<Step>);

/// A part, and others that the pattern has anywhere.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Description(pub(super) Vec<Chain>);

/// Each word is tried on each part of each pattern.
const MOST_WORDS: usize = 40;

fn words(text: &str) -> Result<Vec<&str>, String> {
    let all = Vec::from_iter(text.split_whitespace());
    if all.len() > MOST_WORDS {
        return Err(format!("a description of {} words: the most is {MOST_WORDS}", all.len()));
    }
    Ok(all)
}

impl Chain {
    fn read(words: &[&str]) -> Result<Chain, String> {
        let word = |text: &&str| match text.strip_prefix('!') {
            Some(rest) => Word::read(rest).map(|word| (word, false)),
            None => Word::read(text).map(|word| (word, true)),
        };
        let step = |words: &[&str]| match words {
            [] => Err("a feature is missing, perhaps beside `in` or `with`".to_owned()),
            _ => words.iter().map(word).collect(),
        };
        words.split(|&word| word == "in").map(step).collect::<Result<_, _>>().map(Chain)
    }
}

impl TryFrom<String> for Chain {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Chain::read(&words(&text)?)
    }
}

impl TryFrom<String> for Description {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let words = words(&text)?;
        let chains = words.split(|&word| word == "with").map(Chain::read);
        chains.collect::<Result<_, _>>().map(Description)
    }
}

impl Description {
    /// The same, with its first part inside `place`.
    pub(super) fn inside(&self, place: &Chain) -> Description {
        let mut placed = self.clone();
        placed.0[0].0.extend_from_slice(&place.0);
        placed
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word =
            |(word, holds): &(Word, bool)| format!("{}{word}", if *holds { "" } else { "!" });
        let step = |step: &Step| Vec::from_iter(step.iter().map(word)).join(" ");
        let chain = |chain: &Chain| Vec::from_iter(chain.0.iter().map(step)).join(" in ");
        f.write_str(&Vec::from_iter(self.0.iter().map(chain)).join(" with "))
    }
}
