//! A wrong answer held against the second reference, and against the other engines.

use rederive_oracle::Budget;

use super::record::Evidence;
use super::terms::Terms;
use super::trial::careful;
use super::{Finding, Panel, explain, group};
use crate::case::{Case, Operation};
use crate::check::{self, CheckError, Meaning, Reference, Symptom, Verdict};
use crate::dialect::Specified;
use crate::engine::{Answer, EngineInfo, Reply};
use crate::escape;
use crate::shrink::Failing;

impl Finding {
    /// The finding for an engine that cannot be asked again, without the second reference.
    pub(crate) fn as_seen(failing: Failing, info: &EngineInfo, budget: Budget) -> Option<Finding> {
        let Failing { case, seen } = failing;
        let meaning = Meaning::of(&case, &info.dialect).ok()?;
        let mut matches =
            Reference::new(&case, &meaning, budget).ok()?.matches(seen.search).ok()?.to_vec();
        if meaning.specified < Specified::Groups {
            matches.iter_mut().for_each(|found| found.groups.clear());
        }
        let call = Terms::of(info).call(&case, seen.operation);
        Some(Finding {
            dialect: info.dialect.name().to_owned(),
            engine: info.name.clone(),
            version: info.version.clone(),
            operation: seen.operation,
            expected: seen.expected,
            actual: seen.actual,
            symptom: seen.symptom,
            spelled: meaning.texts().map(str::to_owned).collect(),
            flags: meaning.flags().to_owned(),
            known: None,
            group: String::new(),
            found_after_seconds: 0.0,
            case,
            matches,
            right_engines: Vec::new(),
            wrong_engines: Vec::new(),
            flaky: false,
            evidence: Evidence {
                dialect_file: info.dialect.own_file().map(str::to_owned),
                is_held: info.dialect_flag.is_some(),
                call,
                ..Evidence::default()
            },
        })
    }

    /// The same for a disagreement that there is no time to look into.
    pub(crate) fn untriaged(
        failing: Failing,
        info: &EngineInfo,
        budget: Budget,
    ) -> Option<Finding> {
        let mut finding = Finding::as_seen(failing, info, budget)?;
        finding.evidence.is_untriaged = true;
        Some(finding.named())
    }

    pub(crate) fn named(self) -> Finding {
        Finding { group: group::name(&self), ..self }
    }
}

impl Panel<'_> {
    /// The finding, still without its labels. `None` if the second reference uses up `budget`.
    pub(crate) fn confirmed(
        &mut self,
        failing: Failing,
        index: usize,
        budget: Budget,
    ) -> Result<Option<Finding>, CheckError> {
        let (Failing { case, seen }, info) = (&failing, self.engines[index].info().clone());
        let Ok(meaning) = Meaning::of(case, &info.dialect) else { return Ok(None) };
        let reference = Reference::new(case, &meaning, self.budget);
        match reference.and_then(|mut it| it.confirm(seen.search, seen.operation, budget)) {
            Ok(true) if !crate::engine::builtin::is_oracle(&info.name) => {}
            Ok(_) => return Err(references_differ(case, info.dialect.name())),
            Err(_) => return Ok(None),
        }
        let stalls = careful(seen);
        let Some(mut finding) = Finding::as_seen(failing, &info, self.budget) else {
            return Ok(None);
        };
        if let Some(rule) = self.rule_for_open_answer(&finding, &meaning) {
            finding.evidence.rule = Some(rule.to_owned());
        } else if meaning.specified > Specified::Existence {
            finding.evidence.rule = explain::rule(&finding, meaning.dialect(), self.budget);
        }
        for other in (0..self.engines.len()).filter(|&other| other != index) {
            let mut case = self.trial(other).asking_all(&finding.case);
            case.asking.must_answer = false;
            let verdict = self.trial(other).judge(&case, stalls)?.verdict();
            let theirs = self.engines[other].info();
            let (name, is_alike) = (theirs.name.clone(), theirs.dialect == info.dialect);
            let (list, reply) = match verdict {
                Verdict::Agree if is_alike => (&mut finding.right_engines, None),
                Verdict::Agree => {
                    let reply = self.own_answer(&finding, other)?;
                    (&mut finding.right_engines, reply)
                }
                Verdict::Disagree(seen) => (&mut finding.wrong_engines, Some(seen.actual)),
                _ => continue,
            };
            list.push(name.clone());
            finding.evidence.answers.extend(reply.map(|reply| (name, reply)));
        }
        Ok(Some(finding))
    }

    /// Why an answer is wrong though the dialect allows several, if that is the finding's kind.
    fn rule_for_open_answer(&self, finding: &Finding, meaning: &Meaning) -> Option<&'static str> {
        let actual =
            finding.actual.as_ref().ok().filter(|_| meaning.specified < Specified::Groups)?;
        let reference = Reference::new(&finding.case, meaning, self.budget);
        let search = finding.seen().search;
        match reference.and_then(|mut it| it.is_right(search, finding.operation, actual)) {
            Ok(true) => Some(
                "Either answer is allowed, but a knob must not change it. \
                 The expected one is the engine's own without knobs.",
            ),
            _ if finding.symptom == Symptom::WrongGroup => Some(
                "Some groups may hold other texts than the expected ones, \
                 but only texts that their bodies can match.",
            ),
            _ => None,
        }
    }

    /// What an engine of another dialect answers, unless that is the finding's right answer.
    fn own_answer(&mut self, finding: &Finding, other: usize) -> Result<Option<Reply>, CheckError> {
        let first = Answer::Matches(finding.matches.iter().take(1).cloned().collect());
        for (operation, right) in
            [(finding.operation, &finding.expected), (Operation::Find, &first)]
        {
            let alone = finding.case.alone(finding.seen().search, operation);
            let case = Case { asking: Default::default(), ..alone };
            if let Some(reply) = check::reply(&case, &mut *self.engines[other], self.budget)? {
                let is_right = reply.as_ref().is_ok_and(|answer| says_the_same(answer, right));
                return Ok((!is_right).then_some(reply));
            }
        }
        Ok(None)
    }
}

/// Groups count only where both answers have them.
fn says_the_same(one: &Answer, other: &Answer) -> bool {
    let (Answer::Matches(one), Answer::Matches(other)) = (one, other) else { return one == other };
    one.len() == other.len()
        && one.iter().zip(other).all(|(one, other)| {
            one.span == other.span && one.groups.iter().zip(&other.groups).all(|(a, b)| a == b)
        })
}

fn references_differ(case: &Case, dialect: &str) -> CheckError {
    let patterns: Vec<_> = case.patterns.iter().map(|each| escape::line(each.text())).collect();
    let search = case.searches.last().map(|last| {
        format!(
            "{} at {:?}, anchored: {}",
            escape::haystack(&last.haystack),
            last.bounds,
            last.anchored
        )
    });
    let (patterns, search, options) =
        (patterns.join(" and "), search.unwrap_or_default(), case.options);
    CheckError::ReferencesDiffer(format!("{patterns} in {search} (dialect {dialect}, {options:?})"))
}
