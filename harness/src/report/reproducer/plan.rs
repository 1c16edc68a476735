//! What a reproducer asks and expects, in any language.

use rederive_oracle::search::{Match, Span};

use super::Reproducer;
use crate::case::{Operation, Search};
use crate::check::Meaning;
use crate::dialect::Specified;
use crate::engine::runner::offsets::{Ruler, Unit};
use crate::engine::{Answer, Failure};
use crate::escape;
use crate::finding::Finding;

/// What the programs of one language have in common.
pub(super) struct Language {
    pub(super) name: &'static str,
    pub(super) file_name: &'static str,
    pub(super) comment: &'static str,
    /// What the engine's offsets count.
    pub(super) unit: Unit,
    /// Of the statements in the main function.
    pub(super) indent: &'static str,
    /// The left side of the statement that sets the haystack.
    pub(super) haystack: &'static str,
    /// What comes before an expression whose value is not needed.
    pub(super) discard: &'static str,
    pub(super) terminator: &'static str,
    pub(super) literal: fn(&[u8]) -> String,
}

pub(super) struct Plan<'a> {
    pub(super) finding: &'a Finding,
    pub(super) steps: Vec<Step<'a>>,
    /// Whether the steps hold the wrong answer, because more than one is right.
    pub(super) rejects: bool,
}

/// One question to the engine.
pub(super) struct Step<'a> {
    pub(super) search: &'a Search,
    pub(super) operation: Operation,
    pub(super) shows_groups: bool,
    /// `None` if it is asked only for the state that it leaves, or to see the engine survive.
    pub(super) answer: Option<Answer>,
}

impl<'a> Plan<'a> {
    pub(super) fn of(finding: &'a Finding) -> Self {
        let (case, operation, specified) = (&finding.case, finding.operation, specified(finding));
        let is_fixed = match operation {
            Operation::IsMatch | Operation::Which | Operation::Overlapping => true,
            Operation::Earliest => finding.expected == Answer::Offsets(Vec::new()),
            Operation::Replace => specified == Specified::Groups,
            _ => specified > Specified::Existence,
        };
        let step = |search, operation| {
            let has_groups = matches!(operation, Operation::Captures | Operation::CapturesAll);
            let shows_groups = has_groups && specified == Specified::Groups;
            Step { search, operation, shows_groups, answer: None }
        };
        let earlier = case.searches.iter().rev().skip(1).rev();
        let mut steps: Vec<_> = earlier
            .flat_map(|search| case.operations.iter().map(move |&asked| step(search, asked)))
            .collect();
        let before = case.operations.iter().take_while(|&&asked| asked != operation);
        steps.extend(before.map(|&asked| step(finding.search(), asked)));
        steps.retain(Step::is_a_question);
        let answer =
            if is_fixed { Some(finding.expected.clone()) } else { finding.actual.clone().ok() };
        steps.push(Step { answer, ..step(finding.search(), operation) });
        Self { finding, steps, rejects: !is_fixed }
    }

    pub(super) fn pattern(&self) -> &[u8] {
        self.finding.spelled.first().map_or(b"", |pattern| pattern.as_bytes())
    }

    pub(super) fn is_set(&self) -> bool {
        self.finding.spelled.len() != 1
    }

    pub(super) fn fewest_groups(&self) -> usize {
        meaning(self.finding).map_or(0, |meaning| meaning.fewest_groups())
    }

    /// The name of the second parameter of the program's `check`, and the test for a failure.
    pub(super) fn criterion(&self) -> (&'static str, &'static str) {
        if self.rejects { ("wrong", "==") } else { ("expected", "!=") }
    }

    /// The statements that ask each step. `ask` gives an expression for the answer as text.
    pub(super) fn body(
        &self,
        language: &Language,
        mut ask: impl FnMut(&Step<'_>, Span) -> Option<String>,
    ) -> Option<String> {
        let Language { indent, haystack, discard, terminator, literal, unit, .. } = *language;
        let (mut body, mut current) = (String::new(), None);
        for (index, step) in self.steps.iter().enumerate() {
            let Search { haystack: text, bounds, .. } = step.search;
            let ruler = Ruler::new(unit, text);
            let bounds = Span::new(ruler.to_units(bounds.start)?, ruler.to_units(bounds.end)?);
            let Some(question) = ask(step, bounds) else {
                // The checker leaves out what an engine cannot be asked, and so does the program.
                (step.answer.is_none() && index + 1 < self.steps.len()).then_some(())?;
                continue;
            };
            if current.replace(text) != Some(text) {
                body += &format!("{indent}{haystack} = {}{terminator}\n", literal(text));
            }
            let statement = match &step.answer {
                Some(answer) => {
                    format!("check({question}, {})", literal(&self.text(answer, step, &ruler)))
                }
                None => format!("{discard}{question}"),
            };
            body += &format!("{indent}{statement}{terminator}\n");
        }
        Some(body)
    }

    /// An answer as every program writes it: `1..3, 4..4`, or with groups `0:1..3 2:1..2`.
    fn text(&self, answer: &Answer, step: &Step<'_>, ruler: &Ruler) -> Vec<u8> {
        let offset = |bytes| ruler.to_units(bytes).unwrap_or(bytes);
        let span = |span: &Span| format!("{}..{}", offset(span.start), offset(span.end));
        let names_pattern = self.is_set() && step.operation != Operation::FindStart;
        let tag = |pattern| if names_pattern { format!("#{pattern} ") } else { String::new() };
        let found = |found: &Match| {
            let mut text = tag(found.pattern) + if step.shows_groups { "0:" } else { "" };
            text += &span(&found.span);
            for (number, group) in (1..).zip(&found.groups).filter(|_| step.shows_groups) {
                text.extend(group.iter().map(|group| format!(" {number}:{}", span(group))));
            }
            text
        };
        let items: Vec<String> = match answer {
            Answer::Text(text) => return text.clone(),
            Answer::Bool(value) => vec![value.to_string()],
            Answer::Matches(matches) => matches.iter().map(found).collect(),
            Answer::Offsets(offsets) => {
                let mut offsets = offsets.clone();
                offsets.sort_unstable_by_key(|&(pattern, at)| (at, pattern));
                offsets.iter().map(|&(id, at)| format!("{}{}", tag(id), offset(at))).collect()
            }
            Answer::Patterns(patterns) => patterns.iter().map(usize::to_string).collect(),
            Answer::Pieces(pieces) => pieces.iter().map(span).collect(),
        };
        items.join(", ").into_bytes()
    }

    /// `code` under a comment that says what it shows and which `commands` run it.
    pub(super) fn program(&self, language: &Language, commands: &[&str], code: &str) -> Reproducer {
        let Finding { engine, version, operation, symptom, .. } = self.finding;
        let unit = match language.unit {
            Unit::Bytes => "bytes",
            Unit::Utf16 => "UTF-16 units",
            Unit::CodePoints => "code points",
        };
        let mut lines = vec![
            format!("{engine} {version}: {} in {}.", symptom.name(), operation.name()),
            format!("This fails while the bug is there. Offsets count {unit}."),
        ];
        if self.finding.is_hang() {
            lines.push("It should end at once, and the engine hangs.".to_owned());
        }
        if self.finding.flaky {
            lines.push("The engine did not repeat this answer every time.".to_owned());
        }
        lines.push(format!("Save it as {}, and run:", language.file_name));
        // In a comment, Java still reads `\u000a`, and C still joins lines.
        let comment = |line: &String| {
            format!("{} {}\n", language.comment, escape::line(line).replace('\\', "/"))
        };
        // A backslash of a command is inside quotes or before one, where `''` changes nothing.
        let command = |command: &&str| {
            format!("{}   $ {}\n", language.comment, escape::line(command).replace(r"\u", r"\''u"))
        };
        let head: String = lines.iter().map(comment).chain(commands.iter().map(command)).collect();
        let source = head + "\n" + code;
        Reproducer { file_name: language.file_name, language: language.name, source }
    }
}

impl Step<'_> {
    pub(super) fn is_whole(&self) -> bool {
        !self.search.starts_late() && !self.search.ends_early() && !self.search.anchored
    }

    pub(super) fn wants_all(&self) -> bool {
        matches!(self.operation, Operation::FindAll | Operation::CapturesAll)
    }

    pub(super) fn wants_matches(&self) -> bool {
        self.wants_all() || matches!(self.operation, Operation::Find | Operation::Captures)
    }

    /// The name of the program's function that writes this step's matches as text.
    pub(super) fn show(&self) -> &'static str {
        if self.shows_groups { "groups" } else { "spans" }
    }

    fn is_a_question(&self) -> bool {
        self.is_whole() || !self.operation.rewrites_haystack()
    }
}

fn specified(finding: &Finding) -> Specified {
    // An answer that cannot be, such as a backward span, does not end the program. It can only be
    // told from one that is right.
    if finding.actual.as_ref().is_err_and(Failure::is_nonsense) {
        return Specified::Groups;
    }
    meaning(finding).map_or(Specified::Groups, |meaning| meaning.specified)
}

fn meaning(finding: &Finding) -> Option<Meaning> {
    Meaning::of(&finding.case, &finding.own_dialect()?).ok()
}

/// Those of the `definitions` whose name `code` mentions, or a later definition that is kept does.
pub(super) fn needed(definitions: &[(&str, &str)], code: &str) -> String {
    let mut kept = String::new();
    for (name, definition) in definitions.iter().rev() {
        let is_in = |text: &str| {
            let is_word = |letter: char| letter.is_ascii_alphanumeric() || "_.".contains(letter);
            text.match_indices(name).any(|(at, _)| {
                let after = &text[at + name.len()..];
                !text[..at].ends_with(is_word) && !after.starts_with(|c| c != '.' && is_word(c))
            })
        };
        if is_in(code) || is_in(&kept) {
            kept.insert_str(0, definition);
        }
    }
    kept
}
