//! Fills an engine's template with a finding. See "Templates" in `docs/engine-folders.md`.

use std::path::Path;

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, UndefinedBehavior, Value, context};

use super::filters::{self, Text};
use super::plan::Plan;
use super::{Reproducer, context};
use crate::engine::manifest::Manifest;
use crate::engine::runner::request;
use crate::{shipped, textfile};

/// The end of a template's name that the file made from it does not have.
const SUFFIX: &str = ".j2";
/// No template may run for ever. One step of a plan takes a few hundred.
const FUEL: u64 = 10_000_000;

pub(super) fn render(
    plan: &Plan<'_>,
    manifest: &Manifest,
    name: &str,
) -> Result<Reproducer, String> {
    let text = manifest.file(name).map_err(|error| error.to_string())?;
    if plan.may_refuse() && !text.contains("may_refuse") {
        return Err("the format has no way to write a pattern that need not be valid".to_owned());
    }
    fill(plan, Some(manifest), (name, &text), context! {})
}

/// A program for an engine whose language is unknown: Python that talks to its runner.
pub(super) fn through_the_runner(plan: &Plan<'_>, command: &str) -> Result<Reproducer, String> {
    const NAME: &str = "common/reproducer.py.j2";
    let (finding, case) = (plan.finding, &plan.finding.case);
    let patterns: Vec<_> = finding.spelled.iter().map(String::as_str).collect();
    let request =
        request::compile(&patterns, &finding.flags, case.options, &case.modes, &case.tuning);
    let more =
        context! { command => Text::value(command), request => Text::value(request.trim_end()) };
    fill(plan, None, (NAME, shipped::file(NAME).unwrap_or_default()), more)
}

fn fill(
    plan: &Plan<'_>,
    manifest: Option<&Manifest>,
    (name, text): (&str, &str),
    more: Value,
) -> Result<Reproducer, String> {
    let file_name = name.rsplit('/').next().unwrap_or(name).trim_end_matches(SUFFIX);
    let mut environment = environment();
    // Beside the template, or among the parts that the shipped templates share.
    let beside = manifest.and_then(|it| Some(it.folder.as_ref()?.join(name).parent()?.to_owned()));
    environment.set_loader(move |name: &str| {
        let own = beside.as_ref().map(|folder| folder.join(name)).filter(|path| path.is_file());
        match own {
            Some(path) => read(&path).map(Some),
            None => Ok(shipped::file(name).map(str::to_owned)),
        }
    });
    context::add(&mut environment, plan, manifest, file_name);
    let source = environment.render_named_str(name, text, more).map_err(|error| {
        // The innermost error is the one that says what is wrong.
        let causes = std::iter::successors(Some(&error), |&it| {
            std::error::Error::source(it)?.downcast_ref()
        });
        let cause = causes.last().unwrap_or(&error);
        match cause.detail() {
            Some(why) if cause.kind() == context::CANNOT => why.to_owned(),
            _ => format!("a mistake in a template: {cause}"),
        }
    })?;
    if source.contains(filters::UNESCAPED) {
        return Err(format!(
            "{name} writes a pattern or a haystack without a filter, such as `| c`"
        ));
    }
    Ok(Reproducer::named(file_name, source))
}

fn read(path: &Path) -> Result<String, Error> {
    let text = textfile::read_within(path, 1 << 20, "for a template");
    text.map_err(|error| Error::new(ErrorKind::BadInclude, error.to_string()))
}

/// A line with nothing but a tag leaves nothing, and a name that is not defined is a mistake.
pub(crate) fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    let mut syntax = SyntaxConfig::builder();
    syntax.trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true);
    environment.set_syntax(syntax.build().expect("the delimiters are the usual ones"));
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_auto_escape_callback(|_| AutoEscape::None);
    environment.set_fuel(Some(FUEL));
    filters::add(&mut environment);
    environment
}
