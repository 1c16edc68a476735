//! `bisect`: the release of a crate, or the commit, that brought a finding's bug.

mod commits;
mod releases;

use std::path::PathBuf;

use super::limits::Limits;
use super::output::Output;
use super::status::Outcome;
use crate::engine::own::GIT;
use crate::engine::spec::Spec;
use crate::finding::Finding;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A saved finding; of several in one file, the first
    #[arg(value_name = "FINDING.toml")]
    file: PathBuf,
    /// A crate, where CRATE@VERSION starts at a release that is wrong; or to find a commit, an
    /// engine folder or CRATE@PATH [default: the finding's crate]
    #[arg(long, value_name = "E")]
    engine: Option<String>,
    /// Find the commit: this one is right [default: the manifest's baseline]
    #[arg(long, value_name = "REVISION", requires = "engine")]
    good: Option<String>,
    /// A later commit that is wrong
    #[arg(long, value_name = "REVISION", default_value = "HEAD", requires = "engine")]
    bad: String,
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let findings = Finding::read_within(&args.file, limits.max_file_bytes)?;
    let finding =
        findings.first().ok_or_else(|| format!("{} holds no finding", args.file.display()))?;
    let spec = args.engine.as_deref();
    let good = match spec.map(Spec::parse) {
        Some(Ok(Spec::Folder(manifest, _))) if manifest.folder.is_some() && args.good.is_none() => {
            let baseline = manifest.baseline_spec().filter(|it| it.starts_with(GIT));
            Some(baseline.ok_or("name a commit that gets the finding right, with --good")?)
        }
        _ => args.good,
    };
    match (spec, &good) {
        (Some(spec), Some(good)) => {
            let ends = [good, &args.bad].map(|it| it.strip_prefix(GIT).unwrap_or(it));
            commits::run(finding, spec, ends, limits, output)
        }
        _ => releases::run(finding, spec, limits, output),
    }
}
