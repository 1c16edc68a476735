//! `init`: a new engine folder, from the files in `harness/starters`.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use minijinja::context;
use serde::Deserialize;
use serde_json::json;

use super::output::Output;
use super::status::{Error, Outcome, Status};
use crate::dialect::Dialect;
use crate::engine::manifest::{self, Manifest};
use crate::engine::runner::revision::Repository;
use crate::report::reproducer::environment;
use crate::{FileError, escape, shipped};

const STARTERS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/starters.rs"));
/// In each language's folder. The other files there are copied, without an `.in` at the end.
const RECIPE: &str = "starter.toml";
const MARK: &str = "YOUR ENGINE STARTS HERE";

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder, which is created if need be
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// The runner's: rust, c, cpp, go, java, javascript, python or csharp
    #[arg(long, value_name = "L")]
    language: String,
    /// The built-in dialect nearest to your engine's, or a dialect file to copy
    /// [default: that of the engine which stands in for yours]
    #[arg(long, value_name = "D")]
    dialect: Option<String>,
    /// The engine's name [default: the folder's]
    #[arg(long)]
    name: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Recipe {
    dialect: String,
    #[serde(default)]
    build: String,
    run: String,
    /// Lines for `.gitignore`.
    #[serde(default)]
    ignore: Vec<String>,
    /// Files of `engines/common` that the runner needs.
    #[serde(default)]
    shared: Vec<String>,
}

fn starter(path: &str) -> Option<&'static str> {
    STARTERS.iter().find(|file| file.0 == path).map(|file| file.1)
}

/// The language's folder, and its recipe.
fn recipe(typed: &str) -> Result<(String, Recipe), Error> {
    let language = match &*typed.to_lowercase() {
        "c++" | "cxx" => "cpp".to_owned(),
        "c#" | "cs" => "csharp".to_owned(),
        "js" => "javascript".to_owned(),
        other => other.to_owned(),
    };
    let text = starter(&format!("{language}/{RECIPE}")).ok_or_else(|| {
        let all =
            STARTERS.iter().filter_map(|(path, _)| path.strip_suffix(RECIPE)?.strip_suffix('/'));
        format!(
            "there is no runner in `{typed}`: the languages are {}",
            Vec::from_iter(all).join(", ")
        )
    })?;
    Ok((language, toml::from_str(text)?))
}

/// The folder's own name if it can be an engine's. A shipped engine's would make that the baseline.
fn name_of(folder: &Path) -> String {
    let own = folder.file_name().unwrap_or_default().to_string_lossy();
    let own = own.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_', "-");
    let is_taken = Manifest::named(&own).is_some() || Dialect::named(&own).is_some();
    if manifest::check_name(&own).is_ok() && !is_taken { own } else { "mine".to_owned() }
}

/// As `--engine` takes a folder.
fn spec_of(folder: &Path) -> String {
    let text = folder.to_string_lossy();
    match &*text {
        "" => ".".to_owned(),
        _ if text.starts_with(['.', '/']) => text.into_owned(),
        _ => format!("./{text}"),
    }
}

pub(super) fn run(args: Args, output: Output) -> Outcome {
    let (language, recipe) = recipe(&args.language)?;
    let dialect = Dialect::named_or_in_file(args.dialect.as_ref().unwrap_or(&recipe.dialect))?;
    args.name.iter().try_for_each(|name| manifest::check_name(name))?;
    let at_folder = |error| FileError::new(&args.folder, None, error);
    fs::create_dir_all(&args.folder).map_err(at_folder)?;
    let whole = args.folder.canonicalize().map_err(at_folder)?;
    // GitHub reads workflows only at the top of a repository.
    let top = Repository::around(&whole).map_or(whole.clone(), |it| it.top().to_owned());
    let inside = spec_of(whole.strip_prefix(&top).unwrap_or(&whole));
    let name = args.name.unwrap_or_else(|| name_of(&whole));
    let fill = |file: &str| {
        let facts = context! {
            name => &name,
            dialect => dialect.name(),
            build => &recipe.build,
            run => &recipe.run,
            spec => ".",
            // JSON is YAML too.
            folder => json!(inside).to_string(),
            version => env!("CARGO_PKG_VERSION"),
        };
        environment().render_str(starter(&format!("common/{file}.j2")).unwrap_or_default(), facts)
    };

    let here = |file: &str| args.folder.join(file);
    let own_dialect =
        dialect.own_file().map_or_else(|| fill("dialect.toml"), |text| Ok(text.to_owned()));
    let workflows = if top == whole { &args.folder } else { &top }.join(".github/workflows");
    let mut files = vec![
        (here(manifest::FILE_NAME), fill(manifest::FILE_NAME)?),
        (here("dialect.toml"), own_dialect?),
        (here("known.toml"), fill("known.toml")?),
        (workflows.join(format!("rederive-{name}.yml")), fill("workflow.yml")?),
    ];
    let own = STARTERS
        .iter()
        .filter_map(|(path, text)| Some((path.strip_prefix(&language)?.strip_prefix('/')?, *text)));
    let shared = recipe
        .shared
        .iter()
        .filter_map(|it| Some((&**it, shipped::file(&format!("common/{it}"))?)));
    let copied = own.filter(|(path, _)| *path != RECIPE).chain(shared);
    files.extend(copied.map(|(path, text)| (here(path.trim_end_matches(".in")), text.to_owned())));
    let taken = files.iter().filter(|(path, _)| path.symlink_metadata().is_ok());
    let taken = Vec::from_iter(taken.map(|(path, _)| path.display().to_string()));
    if !taken.is_empty() {
        return Err(format!(
            "nothing was written, since init would overwrite {}",
            taken.join(", ")
        )
        .into());
    }
    if here(".gitignore").symlink_metadata().is_err() {
        let lines = recipe.ignore.iter().map(String::as_str).chain(["rederive-out/"]);
        files.push((here(".gitignore"), lines.map(|line| format!("{line}\n")).collect()));
    }

    for (path, text) in &files {
        let written = path.parent().map_or(Ok(()), fs::create_dir_all);
        let written = written.and_then(|()| File::create_new(path)?.write_all(text.as_bytes()));
        written.map_err(|error| FileError::new(path, None, error))?;
        output.text(escape::line(&format!("  wrote {}", path.display())))?;
    }
    let runner = files
        .iter()
        .find(|(_, text)| text.contains(MARK))
        .map(|(path, _)| path.display().to_string());
    output.text(format!(
        "\nThe workflow needs rederive's URL in the repository variable REDERIVE_GIT.\n\
         In {}, put your engine after `{MARK}`. Then run:\n  rederive fuzz --engine {}",
        escape::line(runner.as_deref().unwrap_or_default()),
        escape::argument(&spec_of(&args.folder)),
    ))?;
    let paths = Vec::from_iter(files.iter().map(|(path, _)| path.to_string_lossy()));
    output.json(&json!({ "name": name, "runner": runner, "files": paths }))?;
    Ok(Status::Holds)
}
