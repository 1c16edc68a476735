//! Entries of formats 1 and 2, which describe their bug by `when` rules and named cures.
//!
//! Users' lists in those formats keep working as they did. Nothing else needs this module.

mod rule;
mod shape;
#[cfg(test)]
mod tests;

use serde::Deserialize;

use super::affects::{Affects, family};
use super::entry::{Entry, Seen};
use super::example::{Example, Standing};
use crate::case::Case;
use crate::check::{CheckError, Stalls};
use crate::engine::EngineInfo;
use crate::finding::baseline::Age;
use crate::finding::cure::Cure;
use crate::finding::triage::Lead;
use crate::finding::trial::{Effect, Trial, careful, hasty};
use crate::finding::{Panel, kin};
use crate::pattern::Pattern;
use crate::pattern::feature::Features;
use crate::shrink::{Failing, Material, shrink};
use rule::Rule;

#[derive(Clone, Debug)]
pub(in crate::finding) struct Rules {
    /// One for each kind of case of the bug.
    when: Vec<Rule>,
    /// One of these must cure a finding.
    cures: Vec<Cure>,
    /// None of these may.
    persists: Vec<Cure>,
    /// Format 1 asks for no evidence.
    goes_by_looks: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredEntry {
    /// An entry that `accept` has carried into a newer list states its own.
    format: Option<u64>,
    id: String,
    reason: String,
    upstream: Option<String>,
    debatable: Option<String>,
    affects: Affects,
    #[serde(default)]
    seen: Seen,
    example: Example,
    #[serde(default)]
    cures: Vec<Cure>,
    #[serde(default)]
    persists: Vec<Cure>,
    when: Vec<Rule>,
}

impl StoredEntry {
    /// `format` is that of the list.
    pub(super) fn entry(self, format: u64) -> Result<Entry, String> {
        let StoredEntry { id, when, cures, persists, seen, .. } = self;
        let goes_by_looks = self.format.unwrap_or(format) < 2;
        let case =
            self.example.case().map_err(|cause| format!("the example of `{id}`: {cause}"))?;
        let misfits: Vec<_> = when.iter().filter_map(|rule| rule.misfit(case.as_ref()?)).collect();
        if misfits.len() == when.len() {
            return Err(format!("no `when` of `{id}` fits its example: {}", misfits.join("; ")));
        } else if cures.is_empty() && when.iter().any(Rule::needs_cure) {
            return Err(format!("`{id}` allows `anything`, which needs `cures` or a `message`"));
        } else if goes_by_looks && !(cures.is_empty() && persists.is_empty()) {
            return Err(format!("`{id}` names cures, which need `format = 2`"));
        } else if !goes_by_looks && seen.wrong.is_empty() {
            return Err(format!("`{id}` needs a version in `seen.wrong`"));
        }
        Ok(Entry {
            reason: self.reason,
            upstream: self.upstream,
            debatable: self.debatable,
            same_as: None,
            affects: self.affects,
            examples: vec![self.example],
            rules: Some(Rules { when, cures, persists, goes_by_looks }),
            is_built_in: false,
            studies: Default::default(),
            id,
            seen,
        })
    }
}

impl Rules {
    pub(super) fn go_by_looks(&self) -> bool {
        self.goes_by_looks
    }

    /// Whether a shrunk case looks like this bug.
    fn fit(&self, failing: &Failing) -> bool {
        self.when.iter().any(|rule| rule.holds(failing))
    }

    /// Whether a case has all that this bug needs. Without a cure to try, it must fit as it is.
    fn may_be_in(&self, failing: &Failing) -> bool {
        self.when.iter().any(|rule| match self.cures.is_empty() {
            true => rule.quotes() && rule.holds(failing),
            false => rule.is_within(failing),
        })
    }

    pub(in crate::finding) fn are_cures_of(
        &self,
        failing: &Failing,
        trial: &mut Trial<'_>,
    ) -> Result<bool, CheckError> {
        Ok(self.cures.is_empty()
            || best_effect(&self.cures, failing, hasty(&failing.seen), trial)? == Effect::Cured)
    }
}

/// Says whether an entry with rules has `lead`, which is then shrunk. Otherwise `lead` may have
/// been narrowed to a bug that such an entry would hide.
pub(in crate::finding) fn recognise<'a>(
    panel: &mut Panel<'a>,
    lead: &mut Lead<'a>,
) -> Result<bool, CheckError> {
    let is_kin =
        |engine: &EngineInfo| kin(&engine.name) == kin(&panel.engines[lead.index].info().name);
    let mut engines = panel.engines.iter().map(|engine| engine.info()).filter(|it| is_kin(it));
    if !engines.any(|info| panel.known.for_engine(info).any(|entry| entry.rules.is_some())) {
        return Ok(false);
    }
    let shrunk = follow(panel, lead.clone())?;
    let Some(entry) = shrunk.entry else { return Ok(false) };
    match behind(panel, entry, lead.clone())? {
        Some(hidden) => *lead = hidden,
        None => *lead = shrunk,
    }
    Ok(lead.entry.is_some())
}

/// The same for a stall that is not confirmed. Only a cure can tell, and a large case may be too
/// large for that.
pub(in crate::finding) fn recognise_unshrunk<'a>(
    panel: &mut Panel<'a>,
    lead: &mut Lead<'a>,
) -> Result<bool, CheckError> {
    let (known, info) = (panel.known, panel.engines[lead.index].info().clone());
    let mut all = known.for_engine(&info).filter_map(|entry| entry.rules.as_ref());
    lead.entry = first_that_holds(panel, lead, Rules::may_be_in, Stalls::Believe)?;
    if lead.entry.is_none() && all.any(|rules| rules.may_be_in(&lead.failing)) {
        let trial = &mut panel.trial(lead.index);
        let judge = &mut |it: &Case| {
            Ok(trial.judge_under(it, Stalls::Believe, &lead.conditions)?.verdict())
        };
        lead.failing = shrink(lead.failing.clone(), Material::AnyParts, &info.abilities, judge)?;
        lead.entry = first_that_holds(panel, lead, Rules::may_be_in, Stalls::Believe)?;
    }
    Ok(lead.entry.is_some())
}

/// The rules describe the simplest case of any parts.
fn follow<'a>(panel: &mut Panel<'a>, mut lead: Lead<'a>) -> Result<Lead<'a>, CheckError> {
    if panel.trial(lead.index).repeats(&lead.failing)? {
        panel.shrink(&mut lead, Material::AnyParts)?;
        if let Some(theirs) = panel.among_kin(&lead)? {
            return follow(panel, theirs);
        }
    }
    lead.entry = first_that_holds(panel, &lead, Rules::fit, careful(&lead.failing.seen))?;
    Ok(lead)
}

fn first_that_holds<'a>(
    panel: &mut Panel<'a>,
    lead: &Lead<'a>,
    looks_like: fn(&Rules, &Failing) -> bool,
    stalls: Stalls,
) -> Result<Option<&'a Entry>, CheckError> {
    let (known, info) = (panel.known, panel.engines[lead.index].info().clone());
    for entry in known.for_engine(&info) {
        if let Some(rules) = entry.rules.as_ref().filter(|rules| looks_like(rules, &lead.failing))
            && (lead.age == Age::Old
                || rules.goes_by_looks
                || is_borne_out((entry, rules), lead, stalls, &mut panel.trial(lead.index))?)
        {
            return Ok(Some(entry));
        }
    }
    Ok(None)
}

fn is_borne_out(
    (entry, rules): (&Entry, &Rules),
    Lead { failing, mended_in, .. }: &Lead<'_>,
    stalls: Stalls,
    trial: &mut Trial<'_>,
) -> Result<bool, CheckError> {
    let engine = trial.engine.info();
    // The words of a crash or a refusal are evidence enough. Looks alone are, on the very versions
    // that were examined.
    let was_seen = entry.was_seen_on(engine);
    let needs_no_cure = was_seen || rules.when.iter().any(|it| it.quotes() && it.holds(failing));
    // A release that has the listed bug would not get a case of it right.
    let is_mended_early = mended_in.as_ref().is_some_and(|it| entry.was_seen_on(&it.info));
    if is_mended_early || (rules.cures.is_empty() && !needs_no_cure) {
        return Ok(false);
    }
    let may_be_gone = family(entry.engine()) == family(&engine.name) && !was_seen;
    if may_be_gone && matches!(entry.examples[0].standing(trial)?, Standing::Right) {
        return Ok(false);
    }
    Ok((rules.cures.is_empty()
        || best_effect(&rules.cures, failing, stalls, trial)? == Effect::Cured)
        && best_effect(&rules.persists, failing, stalls, trial)? != Effect::Cured)
}

/// The effect of whichever of `cures` does the most.
fn best_effect(
    cures: &[Cure],
    failing: &Failing,
    stalls: Stalls,
    trial: &mut Trial<'_>,
) -> Result<Effect, CheckError> {
    let mut best = Effect::Unclear;
    for cure in cures {
        if best != Effect::Cured {
            best = best.max(trial.effect(cure, failing, stalls)?);
        }
    }
    Ok(best)
}

/// A case may shrink from a new bug into a listed one. The listed one's cures then do not cure it,
/// and it is shrunk again among the cases that they do not cure.
fn behind<'a>(
    panel: &mut Panel<'a>,
    entry: &Entry,
    mut lead: Lead<'a>,
) -> Result<Option<Lead<'a>>, CheckError> {
    let cures = entry.rules.as_ref().map_or(&[][..], |rules| &rules.cures);
    let (trial, stalls) = (&mut panel.trial(lead.index), hasty(&lead.failing.seen));
    if cures.is_empty() || lead.age != Age::Unasked {
        return Ok(None);
    }
    match best_effect(cures, &lead.failing, stalls, trial)? {
        Effect::Cured => return Ok(None),
        // A cure with nothing to rewrite is a sign too, but a hang is too dear to shrink on a sign.
        Effect::Unclear if lead.failing.seen.is_hang() => return Ok(None),
        _ => {}
    }
    let info = trial.engine.info().clone();
    let resists = &mut |case: &Case| {
        let mut judged = trial.judge_under(case, stalls, &lead.conditions)?;
        for seen in std::mem::take(&mut judged.wrong) {
            let failing = Failing::new(case.clone(), seen);
            let effect = best_effect(cures, &failing, stalls, trial)?;
            judged.wrong.extend((effect != Effect::Cured).then_some(failing.seen));
        }
        Ok(judged.verdict())
    };
    lead.failing = shrink(lead.failing.clone(), Material::AnyParts, &info.abilities, resists)?;
    let further = follow(panel, lead.clone())?;
    if further.entry.is_none() {
        return Ok(Some(further));
    }
    // If it only lost parts, those had got in the way of the cure.
    if features(&further.failing.case).minus(features(&lead.failing.case)).is_empty() {
        return Ok(None);
    }
    // Two listed bugs may meet in one case.
    let budget = panel.budget;
    for (case, _) in cures.iter().flat_map(|cure| cure.apply(&lead.failing, &info, budget)) {
        let Some(seen) = panel.wrong(&case, lead.index)? else { continue };
        let rest = panel.lead(&case, seen, lead.index, Stalls::Confirm)?;
        if follow(panel, rest)?.entry.is_some_and(|other| other.id != entry.id) {
            return Ok(None);
        }
        break;
    }
    let as_it_stands = first_that_holds(panel, &lead, Rules::fit, careful(&lead.failing.seen))?;
    Ok(as_it_stands.is_none().then_some(lead))
}

fn features(case: &Case) -> Features {
    case.patterns.iter().map(Pattern::features).fold(Features::default(), Features::union)
}
