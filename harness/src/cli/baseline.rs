//! The engines that say which wrong answers of a campaign are old.

use super::output;
use super::status::Error;
use super::syntax::DialectArg;
use crate::engine::{self, Engine};
use crate::finding::{KnownList, is_checkout, later_releases, predecessor};

/// Adds the baselines of `specs` to `known`, and builds every release that triage may ask, so that
/// none takes the campaign's time.
pub(super) fn prepare(
    specs: &[String],
    dialect: &DialectArg,
    engines: &[Box<dyn Engine>],
    known: &mut KnownList,
) -> Result<(), Error> {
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
    for info in engines.iter().map(|engine| engine.info()) {
        later_releases(info);
        if predecessor(info, known).is_some() {
            continue;
        }
        if !specs.is_empty() {
            output::warn(format!("{} has no baseline of its own", info.name));
        } else if is_checkout(info) && known.has_built_in_for(info) {
            output::warn(format!(
                "the last release of {} cannot be run, so no built-in bug is excused",
                info.name
            ));
        }
    }
    Ok(())
}
