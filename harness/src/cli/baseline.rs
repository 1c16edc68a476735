//! The engines that say which wrong answers of a campaign are old.

use std::collections::BTreeMap;

use super::output;
use super::status::Error;
use super::syntax::DialectArg;
use crate::engine::own::{GIT, OwnBuild};
use crate::engine::{self, Engine};
use crate::finding::{KnownList, Witness};

/// What the command line says of baselines.
pub(super) struct Chosen<'a> {
    pub(super) specs: &'a [String],
    pub(super) dialect: &'a DialectArg,
    /// Whether a manifest's baseline counts, if no spec is given.
    pub(super) reads_manifests: bool,
}

impl Chosen<'_> {
    /// Adds the baselines to `known`, and builds every release that triage may ask, so that none
    /// takes the campaign's time. Gives the baseline of each engine that has one.
    pub(super) fn prepare(
        &self,
        engines: &[Box<dyn Engine>],
        known: &mut KnownList,
    ) -> Result<BTreeMap<String, String>, Error> {
        let mut revisions = BTreeMap::new();
        let mut add = |spec: &str, engines: &[Box<dyn Engine>]| -> Result<(), Error> {
            for (baseline, revision) in self.open(spec, engines)? {
                revisions.extend(revision.map(|it| (baseline.info().name.clone(), it)));
                known.add_baseline(baseline);
            }
            Ok(())
        };
        self.specs.iter().try_for_each(|spec| add(spec, engines))?;
        for engine in engines.iter().filter(|_| self.specs.is_empty() && self.reads_manifests) {
            if let Some(spec) = engine.info().manifest.as_ref().and_then(|it| it.baseline_spec()) {
                add(&spec, std::slice::from_ref(engine))?;
            }
        }
        Ok(announce(engines, known, &revisions, !self.specs.is_empty()))
    }

    /// The engines that `spec` names, each with the words for its commit if it is one.
    fn open(&self, spec: &str, engines: &[Box<dyn Engine>]) -> Result<Vec<Opened>, Error> {
        let Some(revision) = spec.strip_prefix(GIT) else {
            let baselines = self.dialect.hold(engine::open(spec)?)?;
            let dialect = |engine: &dyn Engine| engine.info().dialect.name().to_owned();
            if !baselines
                .iter()
                .any(|old| engines.iter().any(|new| dialect(&**new) == dialect(&**old)))
            {
                return Err(format!(
                    "the baseline `{spec}` has the dialect of no engine under test"
                )
                .into());
            }
            return Ok(baselines.into_iter().map(|it| (it, None)).collect());
        };
        let mut opened = Vec::new();
        for info in engines.iter().map(|engine| engine.info()) {
            let Some(own) = OwnBuild::of(info).transpose()? else { continue };
            let commit = own.repository.commit(revision)?;
            let words = format!("{spec} ({})", own.repository.describe(&commit)?);
            opened.push((
                own.at(&commit).map_err(|why| format!("the baseline {words}: {why}"))?,
                Some(words),
            ));
        }
        if opened.is_empty() {
            return Err(format!(
                "`{spec}` needs an engine folder or a checkout of a crate to be a commit of"
            )
            .into());
        }
        Ok(opened)
    }
}

type Opened = (Box<dyn Engine>, Option<String>);

/// Says which engines are compared with a stock build, or with nothing. `revisions` has the words
/// for each baseline that is a commit.
fn announce(
    engines: &[Box<dyn Engine>],
    known: &KnownList,
    revisions: &BTreeMap<String, String>,
    is_given: bool,
) -> BTreeMap<String, String> {
    let mut baselines = BTreeMap::new();
    for engine in engines {
        let info @ engine::EngineInfo { name, .. } = engine.info();
        Witness::among(engine::newest_release(info), info);
        match (known.baseline_for(&**engine), known.stock_specs(&**engine).last()) {
            (Some(baseline), _) => {
                let build = revisions.get(&baseline.info.name).cloned();
                let build = build
                    .unwrap_or_else(|| format!("{} {}", baseline.info.name, baseline.info.version));
                if known.given_baseline(info).is_none() {
                    output::note(format!(
                        "{name} is a build of your own, so it is compared with the stock {build} \
                         (--baseline names another)"
                    ));
                }
                baselines.insert(name.clone(), build);
            }
            (None, Some(stock)) => output::warn(format!(
                "{name} is a build of your own, and the stock {stock} cannot be run to compare it \
                 with, so only your own lists can pass a finding"
            )),
            _ if is_given => output::warn(format!("{name} has no baseline of its own")),
            _ => {}
        }
    }
    baselines
}
