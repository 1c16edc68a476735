//! Which listed bug a wrong answer is a case of, and whether that passes it.

use std::cmp::Reverse;

use super::baseline::Age;
use super::bug::{Bug, Form};
use super::known::Entry;
use super::triage::Lead;
use super::{Finding, Panel};
use crate::case::Case;
use crate::check::{CheckError, Disagreement, Stalls};
use crate::shrink::{Material, Parts};

impl<'a> Panel<'a> {
    /// Resemblance is no evidence about a build that may have bugs which nobody has seen, so there
    /// a built-in entry only names what the baseline has passed.
    fn may_pass(&self, entry: &Entry, lead: &Lead<'_>) -> bool {
        match lead.age {
            _ if !entry.is_built_in => true,
            Age::Unasked => self.engines[lead.index].is_stock(),
            age => age == Age::Old,
        }
    }

    pub(super) fn may_be_listed(&self, lead: &Lead<'_>) -> bool {
        let info = self.engines[lead.index].info();
        self.known.for_engine(info).any(|entry| self.may_pass(entry, lead))
    }

    /// Sets the entry of `lead`, or its hint, and says whether an entry passes it.
    pub(super) fn recognise(
        &mut self,
        lead: &mut Lead<'a>,
        form: Form,
    ) -> Result<bool, CheckError> {
        if let Some((entry, _)) = self.listed(lead, form)? {
            *(if self.may_pass(entry, lead) { &mut lead.entry } else { &mut lead.hint }) =
                Some(entry);
        }
        Ok(lead.entry.is_some())
    }

    /// The listed bug that `lead` is a case of.
    ///
    /// A user's entry goes before a built-in one. Next comes one with an example of just these
    /// parts, and then a narrow one before a wide one.
    fn listed(
        &mut self,
        lead: &Lead<'a>,
        form: Form,
    ) -> Result<Option<(&'a Entry, Bug)>, CheckError> {
        let (known, info) = (self.known, self.engines[lead.index].info().clone());
        let parts = Parts::of(&lead.failing.case, &lead.failing.seen);
        let mut candidates = Vec::new();
        for entry in known.for_engine(&info) {
            // A release that has the listed bug would not get a case of it right.
            let is_mended = lead.mended_in.as_ref().is_some_and(|it| entry.was_seen_on(&it.info));
            // A hint is not worth experiments on every large case.
            if !is_mended && (form == Form::Shrunk || self.may_pass(entry, lead)) {
                let bugs = entry.bugs((&lead.failing, &parts), &mut self.trial(lead.index))?;
                candidates.extend(bugs.into_iter().map(|bug| (entry, bug)));
            }
        }
        let written = Parts::written_in(&lead.failing.case);
        candidates.sort_by_cached_key(|(entry, bug)| {
            let has_its_like = entry.has_example_of(&written, &info);
            (entry.is_built_in, Reverse((has_its_like, bug.narrowness())))
        });
        for (entry, bug) in candidates {
            if bug.includes((&lead.failing, &parts), form, &mut self.trial(lead.index))? {
                return Ok(Some((entry, bug)));
            }
        }
        Ok(None)
    }

    /// For a case that is shrunk within its own parts. If it has more than an entry allows, the
    /// rest may be only what it took to show the bug with those parts.
    ///
    /// A mistake on a stock build lets no regression ship, so there less evidence will do.
    pub(super) fn recognise_shrunk(&mut self, lead: &mut Lead<'a>) -> Result<(), CheckError> {
        let is_hunt = lead.age == Age::Unasked && self.engines[lead.index].is_stock();
        if self.recognise(lead, Form::Shrunk)?
            || !self.may_be_listed(lead)
            || is_hunt && self.recognise(lead, Form::BehindItsKnobs)?
        {
            return Ok(());
        }
        let mut plainest = lead.clone();
        self.shrink(&mut plainest, Material::AnyParts)?;
        if plainest.failing.case == lead.failing.case {
            return Ok(());
        }
        let listed = self.listed(&plainest, Form::Shrunk)?;
        let Some((entry, bug)) = listed.filter(|(entry, _)| self.may_pass(entry, lead)) else {
            return Ok(());
        };
        let own = (&lead.failing, &Parts::of(&lead.failing.case, &lead.failing.seen));
        if self.listed(lead, Form::Unshrunk)?.is_some()
            || is_hunt && bug.includes(own, Form::ShrinksIntoIt, &mut self.trial(lead.index))?
        {
            *lead = plainest;
            lead.entry = Some(entry);
        } else {
            lead.hint = Some(entry);
        }
        Ok(())
    }

    /// Nobody waits for the smallest form of a listed bug that needs a large case.
    pub(super) fn recognise_if_large(&mut self, lead: &mut Lead<'a>) -> Result<bool, CheckError> {
        if lead.failing.seen.is_hang() || !self.may_be_listed(lead) {
            return Ok(false);
        }
        let Some(failing) = self.trial(lead.index).bisected(&lead.failing, &lead.conditions)?
        else {
            return Ok(false);
        };
        let mut large = lead.clone();
        large.failing = failing;
        if self.recognise(&mut large, Form::Shrunk)? {
            *lead = large;
        }
        Ok(lead.entry.is_some())
    }

    /// Whether `lead`, as it came, is another case of the bug of `finding`.
    pub(crate) fn is_case_of(
        &mut self,
        lead: &Lead<'a>,
        finding: &Finding,
    ) -> Result<bool, CheckError> {
        let (failing, parts) = (&lead.failing, Parts::of(&lead.failing.case, &lead.failing.seen));
        let known = self.known;
        let trial = &mut self.trial(lead.index);
        let bugs = match known.entries().iter().find(|it| Some(&it.id) == finding.known.as_ref()) {
            Some(Entry { rules: Some(rules), .. }) => return rules.are_cures_of(failing, trial),
            Some(entry) => entry.bugs((failing, &parts), trial)?,
            None => vec![Bug::of_finding(finding)],
        };
        for bug in bugs {
            if bug.includes((failing, &parts), Form::Unshrunk, trial)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A stall as a finding, if it is a listed hang. To confirm one takes seconds, which a campaign
    /// cannot spend each time that it meets such a one.
    pub(crate) fn listed_hang(
        &mut self,
        case: &Case,
        seen: &Disagreement,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        let (known, info) = (self.known, self.engines[index].info().clone());
        if !known.for_engine(&info).any(Entry::may_be_a_hang) {
            return Ok(None);
        }
        let alone = case.alone(seen.search, seen.operation);
        let wrong = self.trial(index).judge(&alone, Stalls::Believe)?.wrong.pop();
        let Some(seen) = wrong.filter(Disagreement::is_hang) else { return Ok(None) };
        let mut lead = self.lead(&alone, seen, index, Stalls::Believe)?;
        let is_listed = super::known::rules::recognise_unshrunk(self, &mut lead)?
            || self.recognise(&mut lead, Form::Unshrunk)?;
        if is_listed { self.finding(lead, &[]) } else { Ok(None) }
    }
}
