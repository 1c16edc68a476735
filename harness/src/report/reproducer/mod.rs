//! A finding as a program in the engine's own language, which needs nothing of ours.
//!
//! Each writer calls its engine as the adapter or the runner does, and has one file.

mod exec;
mod go;
mod issue;
mod java;
mod literal;
mod node;
mod oniguruma;
mod pcre2;
mod perl;
mod plan;
mod posix;
mod python;
mod re2;
mod ruby;
mod rust;
mod setup;
#[cfg(test)]
mod tests;

use crate::finding::Finding;
pub(crate) use issue::issue;
use plan::Plan;

/// A program that exits with a status other than 0 while the bug is there.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Reproducer {
    /// The name that the commands in its first comment expect.
    pub(crate) file_name: &'static str,
    /// As the info string of a Markdown code block.
    pub(crate) language: &'static str,
    pub(crate) source: String,
}

impl Reproducer {
    /// `None` for an engine that exists only in rederive, or a question that it does not have.
    pub(crate) fn of(finding: &Finding) -> Option<Self> {
        write(&Plan::of(finding))
    }
}

fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let engine = plan.finding.engine.as_str();
    if let Some(command) = engine.strip_prefix("exec:") {
        return exec::write(plan, command);
    }
    match plan.family() {
        "go" => go::write(plan),
        "java" => java::write(plan),
        "node" | "bun" => node::write(plan),
        "oniguruma" => oniguruma::write(plan),
        "pcre2" | "pcre2-jit" => pcre2::write(plan),
        "perl" => perl::write(plan),
        "posix" => posix::write(plan),
        "python" | "python-regex" => python::write(plan),
        "re2" => re2::write(plan),
        "ruby" => ruby::write(plan),
        _ => rust::write(plan),
    }
}
