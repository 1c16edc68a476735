//! The engines that say which wrong answers of a campaign are old.

use std::collections::BTreeMap;

use super::output;
use super::status::Error;
use super::syntax::DialectArg;
use crate::engine::{self, Engine};
use crate::finding::{KnownList, Witness};

/// Adds the baselines of `specs` to `known`, and builds every release that triage may ask, so that
/// none takes the campaign's time. Gives the baseline of each engine that has one.
pub(super) fn prepare(
    specs: &[String],
    dialect: &DialectArg,
    engines: &[Box<dyn Engine>],
    known: &mut KnownList,
) -> Result<BTreeMap<String, String>, Error> {
    for spec in specs {
        let baselines = dialect.hold(engine::open(spec)?)?;
        let is_like = |old: &dyn Engine| {
            engines.iter().any(|new| new.info().dialect.name() == old.info().dialect.name())
        };
        if !baselines.iter().any(|old| is_like(&**old)) {
            return Err(
                format!("the baseline `{spec}` has the dialect of no engine under test").into()
            );
        }
        baselines.into_iter().for_each(|baseline| known.add_baseline(baseline));
    }
    let mut baselines = BTreeMap::new();
    for engine in engines {
        let info @ engine::EngineInfo { name, .. } = engine.info();
        Witness::among(engine::newest_release(info), info);
        match (known.baseline_for(&**engine), known.stock_specs(&**engine).last()) {
            (Some(baseline), _) => {
                let build = format!("{} {}", baseline.info.name, baseline.info.version);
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
            _ if !specs.is_empty() => output::warn(format!("{name} has no baseline of its own")),
            _ => {}
        }
    }
    Ok(baselines)
}
