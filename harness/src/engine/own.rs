//! An engine folder or a checkout of a crate, at other commits of its repository.

use super::runner::release::{Origin, Release};
use super::runner::revision::Repository;
use super::{Engine, EngineInfo, held_by_flag, open, release};

/// How a baseline that is a commit starts.
pub(crate) const GIT: &str = "git:";

pub(crate) struct OwnBuild<'a> {
    pub(crate) repository: Repository,
    today: &'a EngineInfo,
    /// With the part of it, if it is a crate.
    checkout: Option<(Release, Option<&'a str>)>,
}

impl<'a> OwnBuild<'a> {
    /// `None` if rederive does not know how to build `engine` from a folder.
    pub(crate) fn of(engine: &'a EngineInfo) -> Option<Result<OwnBuild<'a>, String>> {
        let checkout = release(&engine.name);
        let folder = match (&engine.manifest, &checkout) {
            (Some(manifest), _) => manifest.folder.as_ref()?,
            (_, Some((Release { origin: Origin::Checkout(folder), .. }, _))) => folder,
            _ => return None,
        };
        Some(Repository::around(folder).map(|repository| OwnBuild {
            repository,
            today: engine,
            checkout,
        }))
    }

    /// The engine as it was in `commit`. It is held to today's dialect, so that an edit of the
    /// dialect file does not change what counts as wrong in one build only.
    pub(crate) fn at(&self, commit: &str) -> Result<Box<dyn Engine>, String> {
        let folder = self.repository.check_out(commit)?;
        let spec = match &self.checkout {
            Some((release, part)) => {
                Release { origin: Origin::Checkout(folder), ..release.clone() }.spec(*part)
            }
            None => folder.display().to_string(),
        };
        let old =
            open(&spec).map_err(|error| error.to_string())?.pop().ok_or("it names no engine")?;
        let EngineInfo { dialect, dialect_flag, .. } = self.today;
        let is_other = dialect_flag.is_some() || old.info().dialect.file() != dialect.file();
        Ok(held_by_flag(old, Some(dialect).filter(|_| is_other), dialect_flag.as_deref()))
    }
}
