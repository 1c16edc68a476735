//! What a dialect file would have to say for a finding to be none.
//!
//! Only an engine's maintainer knows what is by design. So this proposes lines, from the most
//! exact kind to the least, and keeps the first under which the recorded reply passes.

use super::Finding;
use crate::case::{Case, Operation};
use crate::check::{Symptom, Verdict, check};
use crate::dialect::Dialect;
use crate::dialect::axes::Axes;
use crate::engine::{self, Abilities, Engine, EngineInfo, Failure, Job, Reply};
use crate::layered::kebab;
use crate::pattern::Pattern;
use crate::pattern::syntax::{Flaw, Form, Syntax};

/// Values that reproduce listed bugs, for old files that name them.
const BUGS: [(&str, &str); 2] = [("empty_loop", "Java"), ("reference_folding", "Lowercase")];
/// A shrunk case is far smaller. A larger one would give lines that fit nothing else.
const MOST_CHARACTERS: usize = 200;

/// An engine that knows one reply.
struct Recorded(EngineInfo, Reply);

impl Engine for Recorded {
    fn info(&self) -> &EngineInfo {
        &self.0
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        Ok(vec![self.1.clone(); job.queries.len()])
    }
}

fn quoted(text: &str) -> String {
    match text.contains('\\') && !text.contains('\'') {
        true => format!("'{text}'"),
        false => toml::Value::from(text).to_string(),
    }
}

impl Finding {
    /// Whether its dialect is the user's to change.
    pub(crate) fn has_own_dialect(&self) -> bool {
        let name = self.engine.split('@').next().unwrap_or_default();
        self.evidence.dialect_file.is_some() || !engine::spec::is_published(name)
    }

    /// Whether some built-in dialect calls the wrong reply right, for the text that was sent.
    pub(crate) fn is_right_elsewhere(&self) -> bool {
        let Some(text) = self.spelled.first() else { return false };
        let others = Dialect::names().filter(|&name| name != self.dialect);
        others.filter_map(Dialect::named).map(Dialect::with_all_constructs).any(|dialect| {
            match dialect.parse_spelling(text, &self.flags) {
                Ok(pattern) => {
                    self.verdict(dialect, Case::new(pattern, "")) == Some(Verdict::Agree)
                }
                Err(error) => self.symptom == Symptom::Refusal && !error.is_unsupported(),
            }
        })
    }

    /// The lines that would make this answer right, or else leave out the cases like this one.
    pub(crate) fn lines_if_by_design(&self) -> Option<String> {
        let [pattern] = &self.case.patterns[..] else { return None };
        let is_large = pattern.text().len().max(self.search().haystack.len()) > MOST_CHARACTERS;
        let is_unshrunk = is_large || self.evidence.is_untriaged;
        if is_unshrunk || self.flaky || matches!(self.symptom, Symptom::Crash | Symptom::GaveUp) {
            return None;
        }
        let (dialect, is_refusal) = (self.own_dialect()?, self.symptom == Symptom::Refusal);
        let verdict =
            |lines: &String| self.verdict(dialect.amended(lines).ok()?, self.case.clone());
        let is_right = |lines: &String| verdict(lines) == Some(Verdict::Agree);
        let is_left_out = |lines: &String| matches!(verdict(lines), Some(Verdict::Unsupported(_)));
        if self.must_refuse_pattern() {
            let lines = |flaw: &Flaw| format!("[syntax]\nerrors = [\"-{}\"]", flaw.name());
            return Flaw::ALL.iter().map(lines).find(is_right);
        }
        let exact = match is_refusal {
            true => limits().find(is_left_out).or_else(|| self.lacking_form(&dialect, pattern)),
            false => choices().chain(self.definitions(&dialect, pattern)).find(is_right),
        };
        exact.or_else(|| self.rules(&dialect, pattern).find(|it| is_left_out(it) || is_right(it)))
    }

    /// The verdict on the recorded reply, for the patterns and settings of `case`.
    fn verdict(&self, dialect: Dialect, case: Case) -> Option<Verdict> {
        let mut info = EngineInfo::new("", "", dialect);
        info.abilities = Abilities::full(Operation::ALL, &[]);
        info.abilities.any_text = true;
        let (searches, operations) = (vec![self.search().clone()], vec![self.operation]);
        // The dialect is in the case's modes already.
        let case = Case { searches, operations, modes: Vec::new(), tuning: Vec::new(), ..case };
        check(&case, &mut Recorded(info, self.actual.clone())).ok()
    }

    /// The one form without which a pattern of one construct could not be written as it was.
    fn lacking_form(&self, dialect: &Dialect, pattern: &Pattern) -> Option<String> {
        let description = dialect.describe(pattern, &self.case.options).unwrap_or_default();
        if description.contains(" in ") || description.contains(" with ") {
            return None;
        }
        let (text, syntax) = (self.spelled.first()?, dialect.syntax());
        let as_it_was = Pattern::tree_in(text, syntax).ok()?;
        let forms = Form::ALL.iter().filter(|&&form| syntax.has(form));
        let mut needed = forms
            .map(|form| format!("[syntax]\nforms = [{}]", quoted(&format!("-{}", form.name()))))
            .filter(|lines| {
                let reads = |it: Dialect| Pattern::tree_in(text, it.syntax()).ok();
                dialect.amended(lines).ok().and_then(reads).as_ref() != Some(&as_it_was)
            });
        needed.next().filter(|_| needed.next().is_none())
    }

    /// The characters of the haystack that are not plain, as a class spells them.
    fn odd_characters(&self) -> Vec<String> {
        let mut all = Vec::from_iter(String::from_utf8_lossy(&self.search().haystack).chars());
        all.retain(|it| !it.is_ascii_alphanumeric());
        all.sort_unstable();
        all.dedup();
        all.into_iter().map(|it| format!(r"\x{{{:X}}}", u32::from(it))).collect()
    }

    /// Each named class of the pattern, with one character of the haystack more or less.
    fn definitions(&self, dialect: &Dialect, pattern: &Pattern) -> Vec<String> {
        let mut all = Vec::new();
        for class in dialect.classes_in(pattern) {
            for (letter, sign) in self.odd_characters().iter().flat_map(|it| [(it, ""), (it, "--")])
            {
                let meaning = quoted(&format!("[{class}{sign}{letter}]"));
                all.push(format!("[meaning.definitions]\n{} = {meaning}", quoted(&class)));
            }
        }
        all
    }

    /// Rules for patterns like this one, those that leave out less first.
    fn rules(&self, dialect: &Dialect, pattern: &Pattern) -> impl Iterator<Item = String> {
        let description = dialect.describe(pattern, &self.case.options);
        let feature = description.map(|it| format!("feature = {}\n", quoted(&it)));
        let odd = Some(self.odd_characters().concat()).filter(|odd| !odd.is_empty());
        let haystack = odd.map(|odd| format!("haystack = '[{odd}]'\n"));
        let rulings = match self.symptom {
            Symptom::Refusal => vec![(None, "refused")],
            _ => vec![(None, "groups-unspecified"), (haystack, "unspecified")],
        };
        let name =
            crate::escape::line(&self.group).replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        rulings.into_iter().filter_map(move |(haystack, ruling)| {
            let keys = String::from_iter(feature.iter().cloned().chain(haystack));
            (!keys.is_empty()).then(|| format!("[meaning.rules.{name}]\n{keys}is = \"{ruling}\""))
        })
    }
}

fn lines_for(table: &str, keys: &'static [(&str, &[&str])]) -> Vec<(&'static str, String)> {
    let pairs = keys.iter().flat_map(|&(key, values)| values.iter().map(move |&it| (key, it)));
    let line = |(key, value)| (key, format!("[{table}]\n{} = \"{}\"", kebab(key), kebab(value)));
    pairs.filter(|pair| !BUGS.contains(pair)).map(line).collect()
}

/// Every other value of one key of `[meaning]`. An extent is a mode's, and fits by chance.
fn choices() -> impl Iterator<Item = String> {
    let all = lines_for("meaning", Axes::CHOICES).into_iter();
    all.filter(|(key, _)| *key != "extent").map(|(_, lines)| lines)
}

/// The values of the keys that say which patterns there are.
fn limits() -> impl Iterator<Item = String> {
    let all = [lines_for("meaning", Axes::CHOICES), lines_for("syntax", Syntax::CHOICES)].concat();
    let keys = ["look_behind_width", "references_to", "repeated_names", "names"];
    // Within a key, the later values mostly allow more.
    all.into_iter().rev().filter(move |(key, _)| keys.contains(key)).map(|(_, lines)| lines)
}

#[cfg(test)]
mod tests {
    use rederive_oracle::search::Match;

    use super::*;
    use crate::engine::Answer;
    use crate::finding::file::tests::sample;

    fn lines(text: &str, haystack: &str, reply: Reply) -> Option<String> {
        let mut finding = sample("a", haystack);
        let dialect = Dialect::named("pcre2").unwrap().with_all_constructs();
        finding.case.patterns = vec![dialect.parse(text, "").unwrap()];
        (finding.dialect, finding.version) = ("pcre2".into(), "10.47".into());
        (finding.spelled, finding.group) = (vec![text.into()], "g".into());
        finding.symptom = match reply {
            Err(Failure::Refused(_)) => Symptom::Refusal,
            Err(_) => Symptom::Crash,
            Ok(_) => Symptom::WrongEnd,
        };
        finding.actual = reply;
        finding.lines_if_by_design()
    }

    #[test]
    fn the_most_exact_lines_that_pass_the_reply_are_proposed() {
        let found = |end| Ok(Answer::Matches(vec![Match::new(0, end)]));
        let (none, refused) = (Ok(Answer::Matches(Vec::new())), Err(Failure::Refused("no".into())));
        for (text, haystack, reply, wanted) in [
            ("a|ab", "ab", found(2), "[meaning]\npreference = \"leftmost-longest\""),
            (r"\d", "-", found(1), "[meaning.definitions]\n'\\d' = '[\\d\\x{2D}]'"),
            (r"\pL", "", refused.clone(), "[syntax]\nforms = ['-\\pL']"),
            ("(?<=a?)", "", refused.clone(), "[meaning]\nlook-behind-width = \"fixed-branches\""),
            (
                r"(?!\b)",
                "",
                refused.clone(),
                "[meaning.rules.g]\nfeature = '\\b in negative look-ahead'\nis = \"refused\"",
            ),
            (
                "a+-",
                "a-",
                none,
                "[meaning.rules.g]\nfeature = 'loop with [\\x{2D}]'\nhaystack = '[\\x{2D}]'\nis = \"unspecified\"",
            ),
        ] {
            assert_eq!(lines(text, haystack, reply).as_deref(), Some(wanted), "{text}");
        }
        assert_eq!(lines("a+", "a", Err(Failure::Crashed("died".into()))), None);
    }
}
