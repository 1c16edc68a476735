//! What a reproducer asks and expects, in any language.

use rederive_oracle::search::{Match, Span};

use crate::case::{Operation, Search};
use crate::check::Meaning;
use crate::check::Symptom;
use crate::dialect::{Specified, Validity};
use crate::engine::runner::offsets::{Ruler, Unit};
use crate::engine::{Answer, Failure};
use crate::escape;
use crate::finding::Finding;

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
        let is_in_groups = finding.symptom == Symptom::WrongGroup;
        let is_fixed = match operation {
            _ if is_in_groups && specified < Specified::Groups => false,
            Operation::IsMatch | Operation::Which | Operation::Overlapping => true,
            Operation::Earliest => finding.expected == Answer::Offsets(Vec::new()),
            _ if operation.is_opt_in() => true,
            Operation::Replace => specified == Specified::Groups,
            _ => specified > Specified::Existence,
        };
        let step = |search, operation| {
            let has_groups = matches!(
                operation,
                Operation::Captures | Operation::CapturesAll | Operation::NamedGroups
            );
            let shows_groups = has_groups && (specified == Specified::Groups || is_in_groups);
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
        let answer = answer.filter(|it| *it != Answer::Unspecified);
        steps.push(Step { answer, ..step(finding.search(), operation) });
        steps.retain(|_| !finding.must_refuse_pattern());
        Self { finding, steps, rejects: !is_fixed }
    }

    /// A test states the right answer. Where several are, it can still ask whether there is a match.
    pub(super) fn of_test(finding: &'a Finding) -> Self {
        let mut plan = Plan::of(finding);
        let is_match = !finding.matches.is_empty();
        let shows_it = match &finding.actual {
            Ok(Answer::Matches(wrong)) => wrong.is_empty() == is_match,
            other => other.is_err(),
        };
        if let Some(last) =
            plan.steps.last_mut().filter(|it| plan.rejects && it.wants_matches() && shows_it)
        {
            (last.operation, last.answer, plan.rejects) =
                (Operation::IsMatch, Some(Answer::Bool(is_match)), false);
        }
        plan
    }

    pub(super) fn pattern(&self) -> &[u8] {
        self.finding.spelled.first().map_or(b"", |pattern| pattern.as_bytes())
    }

    pub(super) fn is_set(&self) -> bool {
        self.finding.spelled.len() != 1
    }

    /// The names of the first pattern's groups.
    pub(super) fn names(&self) -> Vec<String> {
        meaning(self.finding).and_then(|it| Some(it.groups()?.names.clone())).unwrap_or_default()
    }

    /// Whether the engine is right to refuse the pattern.
    pub(super) fn may_refuse(&self) -> bool {
        meaning(self.finding).is_some_and(|meaning| *meaning.validity() != Validity::Valid)
    }

    pub(super) fn fewest_groups(&self) -> usize {
        meaning(self.finding).map_or(0, |meaning| meaning.fewest_groups())
    }

    /// The name of the second parameter of the program's `check`, and the test for a failure.
    pub(super) fn criterion(&self) -> (&'static str, &'static str) {
        if self.rejects { ("wrong", "==") } else { ("expected", "!=") }
    }

    /// The first match of the last search, as a list of none or one, if only that one is right.
    pub(super) fn first_match(&self) -> Option<&[Match]> {
        let all = &self.finding.matches;
        (all.is_empty() || specified(self.finding) > Specified::Existence)
            .then(|| &all[..all.len().min(1)])
    }

    /// Fit for a function's name in any language.
    pub(super) fn test_name(&self) -> String {
        let name = self.finding.known.as_deref().unwrap_or(self.finding.symptom.name());
        let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        if name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name
        } else {
            format!("bug_{name}")
        }
    }

    pub(super) fn cannot_be_asked(&self) -> String {
        let Finding { engine, operation, .. } = self.finding;
        format!("nothing outside rederive can ask this {} of `{engine}`", operation.name())
    }

    /// An answer as every program writes it: `1..3, 4..4`, or with groups `0:1..3 2:1..2`.
    pub(super) fn text(&self, answer: &Answer, step: &Step<'_>, ruler: &Ruler) -> Vec<u8> {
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
            Answer::Partial(found) => vec![format!("partial {}", span(found))],
            Answer::Refusal(_) | Answer::Unspecified => vec!["error".to_owned()],
        };
        items.join(", ").into_bytes()
    }
}

/// The first comment of a program: what it shows, and how to run it.
pub(super) struct Heading {
    title: String,
    remarks: Vec<&'static str>,
}

impl Heading {
    pub(super) fn of(finding: &Finding) -> Self {
        let Finding { engine, version, operation, symptom, .. } = finding;
        let remarks = [
            (finding.is_hang(), "It should end at once, and the engine hangs."),
            (finding.flaky, "The engine did not repeat this answer every time."),
        ];
        Self {
            title: format!("{engine} {version}: {} in {}.", symptom.name(), operation.name()),
            remarks: remarks
                .into_iter()
                .filter_map(|(holds, remark)| holds.then_some(remark))
                .collect(),
        }
    }

    /// `comment` is how a line of one starts.
    pub(super) fn text(
        &self,
        comment: &str,
        unit: Unit,
        file_name: &str,
        commands: &[String],
    ) -> String {
        let unit = match unit {
            Unit::Bytes => "bytes",
            Unit::Utf16 => "UTF-16 units",
            Unit::CodePoints => "code points",
        };
        let mut lines = vec![
            self.title.clone(),
            format!("This fails while the bug is there. Offsets count {unit}."),
        ];
        lines.extend(self.remarks.iter().map(ToString::to_string));
        lines.push(format!("Save it as {file_name}, and run:"));
        // In a comment, Java still reads `\u000a`, and C still joins lines.
        let line = |line: &String| format!("{comment} {}\n", escape::line(line).replace('\\', "/"));
        // A backslash of a command is inside quotes or before one, where `''` changes nothing.
        let command = |command: &String| {
            format!("{comment}   $ {}\n", escape::line(command).replace(r"\u", r"\''u"))
        };
        lines.iter().map(line).chain(commands.iter().map(command)).collect()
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

    fn is_a_question(&self) -> bool {
        self.is_whole() || !self.operation.needs_whole_haystack()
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
