//! Finding the dialect that explains an engine.
//!
//! Every built-in dialect and release predicts the answers to the same small questions, and the best
//! becomes the base. One key at a time is then changed, but only to a value that predicts all of
//! that key's answers and spoils no others. Every value is some engine's documented design, so an
//! answer that none predicts stays a disagreement, and a campaign reports it.

mod ignored;
mod memo;
mod questions;
#[cfg(test)]
mod tests;
mod trial;

use std::fmt::Write;

use crate::check::CheckError;
use crate::dialect::{Dialect, DialectError};
use crate::engine::Engine;
use crate::escape;
use crate::layered::kebab;
use ignored::Ignored;
use questions::{AXES, FEATURES, FLAGS, FORMS, Question};
use trial::{Outcome, in_words, quote, trial};

pub(crate) struct Probed {
    pub(crate) file: String,
    /// Each question and answer that the file does not predict.
    pub(crate) unexplained: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ProbeError {
    #[error(transparent)]
    Engine(#[from] CheckError),
    #[error("the probed file, {0}")]
    File(#[from] DialectError),
}

/// Designs that the oracle lacks, and so models by leaving out what depends on them.
const LEAVE_OUT: [&str; 2] = ["full", "+a&~b"];

/// One thing to decide, and the ways in which a file may differ from its base in it.
struct Topic {
    table: &'static str,
    key: &'static str,
    /// As TOML. For a list, these are its items.
    values: Vec<String>,
    questions: Vec<Question>,
}

impl Topic {
    fn all() -> Vec<Topic> {
        let quoted = |text: String| toml::Value::String(text).to_string();
        let forms = FORMS.iter().map(|&(form, text, haystack)| Topic {
            table: "syntax",
            key: "forms",
            values: ["+", "-"].map(|sign| quoted(format!("{sign}{}", form.name()))).into(),
            questions: vec![(text, "", haystack)],
        });
        let features = FEATURES.iter().map(|&(name, texts)| (name, texts, "a"));
        let features = features.chain(FLAGS.iter().copied()).map(|(name, texts, haystack)| Topic {
            table: "syntax",
            key: "features",
            values: vec![quoted(format!("-{name}"))],
            questions: texts.iter().map(|&text| (text, "", haystack)).collect(),
        });
        let value = |name: &&str| {
            if name.starts_with(char::is_lowercase) {
                (*name).to_owned()
            } else {
                quoted(kebab(name))
            }
        };
        let axes = AXES.iter().map(|axis| Topic {
            table: axis.table,
            key: axis.key,
            values: axis.values.iter().map(value).collect(),
            questions: axis.questions.to_vec(),
        });
        forms.chain(features).chain(axes).collect()
    }

    fn is_list(&self) -> bool {
        matches!(self.key, "forms" | "features")
    }

    fn outcomes(
        &self,
        engine: &mut dyn Engine,
        dialect: &Dialect,
    ) -> Result<Vec<Outcome>, CheckError> {
        let is_about_validity = matches!(self.key, "look-behind-width" | "references-to");
        self.questions
            .iter()
            .map(|&question| trial(engine, dialect, question, is_about_validity))
            .collect()
    }
}

/// A file in the making.
#[derive(Clone)]
struct Draft<'t> {
    name: &'t str,
    base: &'static str,
    version: Option<String>,
    /// Each with its value and the answer that decided it.
    choices: Vec<(&'t Topic, &'t str, String)>,
}

impl Draft<'_> {
    fn text(&self) -> String {
        let quoted = |text: &str| toml::Value::from(text).to_string();
        let observed = |value, why| format!("{{ value = {value}, observed = {} }}", quoted(why));
        let mut text =
            format!("format = 2\nname = {}\nbase = \"{}\"\n", quoted(self.name), self.base);
        text.extend(
            self.version.iter().map(|version| format!("base-version = {}\n", quoted(version))),
        );
        for table in ["syntax", "meaning"] {
            let choices: Vec<_> =
                self.choices.iter().filter(|choice| choice.0.table == table).collect();
            let mut lines = String::new();
            if table == "syntax" && !choices.is_empty() {
                let _ = writeln!(lines, "name = {}", quoted(self.name));
            }
            if table == "meaning" && !self.choices.is_empty() {
                lines += "# No question shows this. Make it true if the engine promises linear time.\nlinear-time = false\n";
            }
            for (topic, value, why) in choices.iter().filter(|choice| !choice.0.is_list()) {
                let _ = writeln!(lines, "{} = {}", topic.key, observed(value, why));
            }
            for key in ["features", "forms"] {
                let items = choices.iter().filter(|choice| choice.0.key == key);
                let items: String =
                    items.map(|(_, value, why)| format!("  {},\n", observed(value, why))).collect();
                if !items.is_empty() {
                    let _ = writeln!(lines, "{key} = [\n{items}]");
                }
            }
            if !lines.is_empty() {
                let _ = write!(text, "\n[{table}]\n{lines}");
            }
        }
        text
    }

    fn dialect(&self) -> Result<Dialect, DialectError> {
        Dialect::from_toml(&self.text())
    }
}

/// The outcomes of each topic's questions.
type Sheet = Vec<Vec<Outcome>>;

fn sheet(
    engine: &mut dyn Engine,
    dialect: &Dialect,
    topics: &[Topic],
) -> Result<Sheet, CheckError> {
    topics.iter().map(|topic| topic.outcomes(engine, dialect)).collect()
}

fn count(sheet: &Sheet, wanted: Outcome) -> usize {
    sheet.iter().flatten().filter(|&&outcome| outcome == wanted).count()
}

pub(crate) fn probe(engine: &mut dyn Engine, name: &str) -> Result<Probed, ProbeError> {
    let (mut topics, engine) = (Topic::all(), &mut memo::Memo::new(engine));
    let ignored = Ignored::by(engine)?;
    topics.iter_mut().for_each(|topic| topic.questions.retain(|it| !ignored.spoils(it)));
    let (mut draft, mut outcomes) = best_base(engine, name, &topics)?;
    // One choice may be what lets another's questions be asked.
    let singles: Vec<_> = (0..topics.len()).map(|index| vec![index]).collect();
    // An engine that only lists all matches shows its preference and its iteration in every answer.
    let place = |key| topics.iter().position(|topic| topic.key == key);
    let pair = [["preference", "iteration"].into_iter().filter_map(place).collect()];
    loop {
        let before = draft.choices.len();
        for indexes in singles.iter().chain(&pair) {
            if let Some(better) = improve(engine, (&draft, &outcomes), &topics, indexes)? {
                (draft, outcomes) = better;
            }
        }
        if draft.choices.len() == before {
            break;
        }
    }
    let (dialect, mut unexplained) = (draft.dialect()?, Vec::new());
    for &question in &ignored.shown_by {
        unexplained.push(quote(engine, question)? + ", as if the flag were not there");
    }
    // The file is held to every question, also those that could not choose it.
    let topics = Topic::all();
    let outcomes = sheet(engine, &dialect, &topics)?;
    let questions = topics.iter().flat_map(|topic| &topic.questions);
    for (&question, _) in
        questions.zip(outcomes.iter().flatten()).filter(|it| *it.1 == Outcome::Contradicted)
    {
        if !ignored.shown_by.contains(&question) {
            unexplained.push(in_words(engine, &dialect, question)?);
        }
    }
    let (info, predicted) = (engine.info(), count(&outcomes, Outcome::Predicted));
    let mut file = format!(
        "# {} {}\n# This file predicts {predicted} of its answers, and contradicts {}.\n{}",
        escape::line(&info.name),
        escape::line(&info.version),
        unexplained.len(),
        draft.text()
    );
    if !unexplained.is_empty() {
        file += "\n# No documented choice explains these, so a campaign may report them:\n";
        file.extend(unexplained.iter().map(|answer| format!("#   {answer}\n")));
    }
    Ok(Probed { file, unexplained })
}

/// Of equally good bases the first is taken, so the engine's own claim and version come first.
fn best_base<'t>(
    engine: &mut dyn Engine,
    name: &'t str,
    topics: &[Topic],
) -> Result<(Draft<'t>, Sheet), ProbeError> {
    let info = engine.info().clone();
    let own_version =
        crate::dialect::release(&info.version).map(|[a, b, c]| format!("{a}.{b}.{c}"));
    let mut bases: Vec<_> = Dialect::names().collect();
    bases.sort_by_key(|&base| base != info.dialect.name());
    let (mut best, mut tried) = (None, Vec::new());
    for base in bases {
        let earlier =
            Dialect::named(base).map_or_else(Vec::new, |dialect| dialect.earlier_versions());
        let own = own_version.clone().filter(|_| !earlier.is_empty());
        for version in own.map(Some).into_iter().chain([None]).chain(earlier.into_iter().map(Some))
        {
            let draft = Draft { name, base, version, choices: Vec::new() };
            let dialect = draft.dialect()?;
            if tried.contains(&dialect) {
                continue;
            }
            let outcomes = sheet(engine, &dialect, topics)?;
            let score = count(&outcomes, Outcome::Predicted) as i64
                - 2 * count(&outcomes, Outcome::Contradicted) as i64;
            if best.as_ref().is_none_or(|(most, _)| score > *most) {
                best = Some((score, (draft, outcomes)));
            }
            tried.push(dialect);
        }
    }
    Ok(best.expect("there are built-in dialects").1)
}

/// The draft with a choice for each topic at `indexes`, if those are called for and explain them.
fn improve<'t>(
    engine: &mut dyn Engine,
    (draft, outcomes): (&Draft<'t>, &Sheet),
    topics: &'t [Topic],
    indexes: &[usize],
) -> Result<Option<(Draft<'t>, Sheet)>, ProbeError> {
    let (mut drafts, mut deciding) = (vec![draft.clone()], Vec::new());
    for &index in indexes {
        let topic = &topics[index];
        let is_chosen = draft.choices.iter().any(|choice| std::ptr::eq(choice.0, topic));
        let wrong = outcomes[index].iter().position(|&outcome| outcome == Outcome::Contradicted);
        let Some(wrong) = wrong.filter(|_| !is_chosen) else { return Ok(None) };
        deciding.push(topic.questions[wrong]);
        let with = |draft: &Draft<'t>, value: &'t String| {
            let mut changed = draft.clone();
            changed.choices.push((topic, value, String::new()));
            changed
        };
        drafts =
            drafts.iter().flat_map(|it| topic.values.iter().map(|value| with(it, value))).collect();
    }
    'drafts: for mut changed in drafts {
        let (dialect, first_new) = (changed.dialect()?, draft.choices.len());
        for (&index, (topic, value, _)) in indexes.iter().zip(&changed.choices[first_new..]) {
            // A value under which a question is left out explains nothing, unless that is its point.
            let is_explained = |(old, new): (&Outcome, &Outcome)| match (old, new) {
                (_, Outcome::Contradicted) => false,
                (Outcome::Contradicted, Outcome::Open) => {
                    LEAVE_OUT.contains(&value.trim_matches(['"', '\'']))
                }
                _ => true,
            };
            if !outcomes[index].iter().zip(&topic.outcomes(engine, &dialect)?).all(is_explained) {
                continue 'drafts;
            }
        }
        let new = sheet(engine, &dialect, topics)?;
        if count(&new, Outcome::Contradicted) < count(outcomes, Outcome::Contradicted) {
            for (choice, &question) in changed.choices[first_new..].iter_mut().zip(&deciding) {
                choice.2 = in_words(engine, &dialect, question)?;
            }
            return Ok(Some((changed, new)));
        }
    }
    Ok(None)
}
