//! The answer to one claim, as JSON and as text.

use rederive_oracle::Undecided;
use rederive_oracle::decide::Verdict;
use rederive_oracle::ordered::Reach;
use rederive_oracle::search::{Match, Span};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::confirm::Confirmation;
use super::sentence;
use crate::algebra::{
    Counterexample, Decision, Difference, Groups, ReadError, RelationName, Sense, Speller, Trial,
};
use crate::cli::notation::explain;
use crate::cli::status::Status;
use crate::escape;

#[derive(Default, Serialize)]
pub(super) struct Answer {
    pub(super) holds: Option<bool>,
    #[serde(flatten)]
    witness: Shown,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    undecided: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) error: Option<String>,
    /// Why a side does not take a pattern of a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) refused: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) line: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) engines: Vec<Confirmation>,
    /// Whether both engines answer as the witness says; absent unless both answered, or one differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) confirmed: Option<bool>,
    /// The keys that only some kinds of claim have.
    #[serde(flatten)]
    more: Map<String, Value>,
    #[serde(skip)]
    is_unsupported: bool,
    #[serde(skip)]
    pub(super) sentence: String,
}

/// A difference, or the nulls that stand for none.
#[derive(Default, Serialize)]
struct Shown {
    /// With `\xNN` escapes if it is not UTF-8, which `witness_escaped` then says.
    witness: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    witness_escaped: bool,
    witness_in: Option<&'static str>,
    #[serde(flatten)]
    more: Map<String, Value>,
}

impl Shown {
    fn of(difference: &Difference, sense: Sense) -> Self {
        let text = String::from_utf8(difference.haystack.clone()).ok();
        let mut more = Map::new();
        let pair = |span: Span| [span.start, span.end];
        let groups = |found: &Match| found.groups.iter().map(|it| it.map(pair)).collect::<Vec<_>>();
        for (side, found) in ["left", "right"].into_iter().zip(&difference.found) {
            if sense != Sense::Words {
                more.insert(format!("{side}_span"), json!(found.as_ref().map(|it| pair(it.span))));
            }
            if sense == Sense::Groups {
                more.insert(format!("{side}_groups"), json!(found.as_ref().map(groups)));
            }
        }
        more.extend((!difference.is_shortest).then(|| ("shortest".into(), json!(false))));
        more.extend((difference.start > 0).then(|| ("start".into(), json!(difference.start))));
        Self {
            witness_escaped: text.is_none(),
            witness: text.or_else(|| Some(escape::haystack(&difference.haystack))),
            witness_in: match difference.found {
                [Some(_), None] => Some("left"),
                [None, Some(_)] => Some("right"),
                _ => None,
            },
            more,
        }
    }
}

impl Answer {
    pub(super) fn unreadable(cause: impl Into<String>) -> Self {
        Self { error: Some(cause.into()), ..Self::default() }
    }

    pub(super) fn of_error(error: &ReadError) -> Self {
        match error.is_unsupported() {
            true => {
                Self { is_unsupported: true, ..Self::undecided(first_line(&error.to_string())) }
            }
            false => Self::unreadable(error.to_string()),
        }
    }

    pub(super) fn of_languages(
        verdict: &Result<Verdict, Undecided>,
        relation: RelationName,
        speller: &Speller,
    ) -> Self {
        match verdict {
            Ok(Verdict::Holds(_)) => Self::holding(relation, Sense::Words),
            Ok(Verdict::Fails(witness)) => {
                let mut difference = Difference::of_word(witness.clone());
                difference.haystack = speller.word(&witness.word);
                Self::failing(&difference, relation, Sense::Words)
            }
            Err(why) => Self::undecided(explain(why)),
        }
    }

    pub(super) fn of(decision: &Decision, relation: RelationName, sense: Sense) -> Self {
        if let Some(difference) = decision.difference() {
            return Self::failing(difference, relation, sense);
        }
        if let Some((why, reach)) = decision.undecided() {
            let mut answer = Self::undecided(explain(why));
            reach
                .into_iter()
                .for_each(|it| answer.add("searched", searched(it), sentence::reach(it)));
            return answer;
        }
        let mut answer = Self::holding(relation, sense);
        if let reasons @ [_, ..] = decision.left_out() {
            answer.add("except", json!(reasons), format!("except where {}", reasons.join(", or ")));
        }
        if let Some(later) = decision.later_difference() {
            let words = sentence::difference(&later, sense);
            answer.add(
                "later",
                json!(Shown::of(&later, sense)),
                format!("but not from every start: {words}"),
            );
        }
        if sense == Sense::Matches {
            answer.add_groups(decision.groups(), "");
        }
        answer
    }

    pub(super) fn of_trial(trial: &Trial, relation: RelationName, sense: Sense) -> Self {
        let Trial { size, proved, skipped, .. } = *trial;
        let mut answer = match &trial.counterexample {
            Some(found) => {
                let mut answer = Self::of(&found.decision, relation, sense);
                let [left, right] = found.texts.each_ref().map(|text| escape::line(text));
                let words = format!("with {}: `{left}` against `{right}`", sentence::values(found));
                answer.add("counterexample", instance(found), words);
                answer
            }
            None => Self::undecided(format!(
                "no counterexample with up to {size} nodes in the placeholders: \
                 {proved} instances proved, {skipped} skipped (--instances)"
            )),
        };
        if let (None, Some(found)) = (&trial.counterexample, &trial.changes_groups) {
            answer
                .add_groups(found.decision.groups(), &format!(" with {}", sentence::values(found)));
            answer.more["groups"]["counterexample"] = instance(found);
        }
        answer
            .more
            .insert("tried".into(), json!({ "size": size, "proved": proved, "skipped": skipped }));
        answer
    }

    pub(super) fn after(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// The same, where a pattern that cannot be read is a result and no error.
    pub(super) fn excusing_refusal(self) -> Self {
        match self.error.as_ref().or(self.undecided.as_ref().filter(|_| self.is_unsupported)) {
            Some(cause) => Self {
                refused: Some(first_line(cause)),
                sentence: format!("not taken {}", first_line(cause)),
                ..Self::default()
            },
            None => self,
        }
    }

    pub(super) fn add_engines(&mut self, engines: [Confirmation; 2]) {
        let verdicts = engines.each_ref().map(|engine| engine.confirms);
        self.confirmed = if verdicts.contains(&Some(false)) {
            Some(false)
        } else {
            verdicts[0].and(verdicts[1])
        };
        let mut lines = engines.each_ref().map(Confirmation::to_string).to_vec();
        lines.dedup();
        lines.iter().for_each(|line| self.sentence += &format!("\n  {line}"));
        self.engines = engines.into();
    }

    pub(super) fn status(&self) -> Status {
        match self.holds {
            Some(true) => Status::Holds,
            Some(false) => Status::Fails,
            None if self.error.is_some() => Status::Error,
            None => Status::Undecided,
        }
    }

    fn holding(relation: RelationName, sense: Sense) -> Self {
        let [yes, _, meaning] = sentence::names(relation, sense);
        Self { holds: Some(true), sentence: format!("{yes}: {meaning}"), ..Self::default() }
    }

    fn failing(difference: &Difference, relation: RelationName, sense: Sense) -> Self {
        let (no, words) =
            (sentence::names(relation, sense)[1], sentence::difference(difference, sense));
        let witness = Shown::of(difference, sense);
        Self { holds: Some(false), witness, sentence: format!("{no}: {words}"), ..Self::default() }
    }

    fn undecided(why: String) -> Self {
        Self { sentence: format!("undecided: {why}"), undecided: Some(why), ..Self::default() }
    }

    /// One more key, and one more line.
    fn add(&mut self, key: &str, value: Value, line: String) {
        self.more.insert(key.into(), value);
        self.sentence += &format!("\n  {line}");
    }

    fn add_groups(&mut self, groups: &Groups, given: &str) {
        let (verdict, mut value, line) = match groups {
            Groups::Moot => return,
            Groups::Proved => ("proved", json!({}), "groups: proved the same".into()),
            Groups::Searched(why, reach) => (
                "searched",
                json!({ "reason": explain(why), "searched": searched(*reach) }),
                format!(
                    "groups: only searched, since {}: {}",
                    explain(why),
                    sentence::reach(*reach)
                ),
            ),
            Groups::Differ(difference) => (
                "differ",
                json!(Shown::of(difference, Sense::Groups)),
                format!(
                    "groups differ{given}: {}",
                    sentence::difference(difference, Sense::Groups)
                ),
            ),
            Groups::Skipped(why) => {
                ("skipped", json!({ "reason": why }), format!("groups: not compared, since {why}"))
            }
        };
        value["verdict"] = json!(verdict);
        self.add("groups", value, line);
    }
}

fn searched(reach: Reach) -> Value {
    json!({ "haystacks": reach.haystacks, "shorter_than": reach.shorter_than })
}

fn instance(found: &Counterexample) -> Value {
    let values: Map<_, _> =
        found.values.iter().map(|(name, text)| (name.to_string(), json!(text))).collect();
    json!({ "values": values, "left": found.texts[0], "right": found.texts[1] })
}

fn first_line(message: &str) -> String {
    escape::line(message.lines().next().unwrap_or_default())
}
