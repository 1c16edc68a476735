//! A finding as a program in the engine's own language, or as a case for its own tests.
//!
//! Each comes from a template in the engine's folder. Only the linked-in engines have code here.

mod context;
mod filters;
mod issue;
mod linked;
mod literal;
mod plan;
mod setup;
mod template;
#[cfg(test)]
mod tests;

use crate::engine::manifest::Manifest;
use crate::finding::Finding;
pub(crate) use issue::issue;
use plan::Plan;
pub(crate) use template::environment;

/// A program that exits with a status other than 0 while the bug is there, or a test that fails.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Reproducer {
    /// The name that the commands in its first comment expect.
    pub(crate) file_name: String,
    /// As the info string of a Markdown code block.
    pub(crate) language: String,
    pub(crate) source: String,
}

impl Reproducer {
    /// The program, or why there is none. `own` is the engine's folder, if it is the user's and
    /// they have named it.
    pub(crate) fn of(finding: &Finding, own: Option<&Manifest>) -> Result<Self, String> {
        write(&Plan::of(finding), own)
    }

    /// The same for a case in the format of the engine's test suite.
    pub(crate) fn test(finding: &Finding, own: Option<&Manifest>) -> Result<Self, String> {
        let plan = Plan::of_test(finding);
        let manifest = own.or_else(|| plan.shipped()).ok_or_else(|| plan.lacks_a_folder())?;
        let no_key = || format!("the manifest of {} names no `test` template", manifest.name);
        template::render(&plan, manifest, manifest.test.as_deref().ok_or_else(no_key)?)
    }

    fn named(file_name: &str, source: String) -> Self {
        let language = match file_name.rsplit_once('.').map_or("text", |(_, extension)| extension) {
            "cc" => "cpp",
            "cs" => "csharp",
            "js" | "cjs" | "mjs" => "javascript",
            "pl" => "perl",
            "py" => "python",
            "rb" => "ruby",
            "rs" => "rust",
            other => other,
        };
        Self { file_name: file_name.to_owned(), language: language.to_owned(), source }
    }
}

fn write(plan: &Plan<'_>, own: Option<&Manifest>) -> Result<Reproducer, String> {
    if let Some(command) = plan.finding.engine.strip_prefix("exec:").filter(|_| own.is_none()) {
        return template::through_the_runner(plan, command);
    }
    let manifest = own.or_else(|| plan.shipped()).ok_or_else(|| plan.lacks_a_folder())?;
    match (&manifest.reproducer, &manifest.folder, &manifest.run) {
        (Some(name), ..) => template::render(plan, manifest, name),
        (None, Some(folder), Some(run)) => {
            let folder = crate::escape::shell(&folder.to_string_lossy());
            template::through_the_runner(plan, &format!("cd {folder} && {run}"))
        }
        _ => linked::write(plan).ok_or_else(|| plan.cannot_be_asked()),
    }
}
