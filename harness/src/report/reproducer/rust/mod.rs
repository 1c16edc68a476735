//! The Rust crates: the frame of a program, and the cargo commands that get the right release.

mod automata;
mod backtrackers;
mod regex;
#[cfg(feature = "rust-engines")]
mod syntax;

use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::engine::runner::offsets::Unit;
use crate::escape;

const TEXT: Language = Language {
    name: "rust",
    file_name: "reproducer.rs",
    comment: "//",
    unit: Unit::Bytes,
    indent: "    ",
    haystack: "let haystack",
    discard: "let _ = ",
    terminator: ";",
    literal: literal::braced,
};
const BYTES: Language = Language { literal: literal::rust_bytes, ..TEXT };

const LIST: &str = r#"
fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
"#;

const SPAN: &str = r#"
fn span(start: usize, end: usize) -> String {
    format!("{start}..{end}")
}
"#;

const GROUPS: &str = r#"
fn groups(all: impl Iterator<Item = Option<String>>) -> String {
    let numbered = all.enumerate().filter_map(|(i, group)| Some(format!("{i}:{}", group?)));
    numbered.collect::<Vec<_>>().join(" ")
}
"#;

const PIECE: &str = r#"
fn piece(haystack: &[u8], piece: &[u8]) -> String {
    let start = (piece.as_ptr() as usize).wrapping_sub(haystack.as_ptr() as usize);
    let start = start.min(haystack.len());
    span(start, start + piece.len())
}
"#;

const WATCHDOG: &str = r#"    std::thread::spawn(|| {
        std::thread::sleep(std::time::Duration::from_secs(2));
        println!("no answer after 2 seconds");
        std::process::exit(1);
    });
"#;

/// What a writer makes.
struct Code {
    /// `use` lines, and functions of the writer's own.
    items: String,
    main: String,
}

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let engine = plan.finding.engine.as_str();
    let (name, release) = engine.split_once('@').map_or((engine, None), |(n, r)| (n, Some(r)));
    let (krate, part) = name.split_once('/').unwrap_or((name, ""));
    let Code { items, main } = match krate {
        "regex" => regex::write(plan, release.is_some()),
        "regex-lite" => regex::write_lite(plan),
        "regex-automata" => automata::write(plan, part, release.is_some()),
        #[cfg(feature = "rust-engines")]
        "regex-syntax" => syntax::write(plan),
        "fancy-regex" => backtrackers::write_fancy_regex(plan),
        "regress" => backtrackers::write_regress(plan),
        _ => None,
    }?;
    let (goal, fails) = plan.criterion();
    let check = format!(
        r#"
fn check(actual: impl AsRef<[u8]>, {goal}: impl AsRef<[u8]>) {{
    let (actual, {goal}) = (actual.as_ref(), {goal}.as_ref());
    println!("got \"{{}}\", {goal} \"{{}}\"", actual.escape_ascii(), {goal}.escape_ascii());
    if actual {fails} {goal} {{
        std::process::exit(1);
    }}
}}
"#
    );
    let helpers =
        [("list", LIST), ("span", SPAN), ("groups", GROUPS), ("piece", PIECE), ("check", &check)];
    let watchdog = when(plan.finding.is_hang(), WATCHDOG);
    let code = format!("#![allow(unused)]\n\n{items}\nfn main() {{\n{watchdog}{main}}}\n");
    let commands = commands(plan, krate, release, items.contains("regex_automata"));
    let commands: Vec<_> = commands.iter().map(String::as_str).collect();
    Some(plan.program(
        backtrackers::language(plan),
        &commands,
        &format!("{code}{}", needed(&helpers, &code)),
    ))
}

fn language(plan: &Plan<'_>) -> &'static Language {
    if plan.finding.case.options.utf8 { &TEXT } else { &BYTES }
}

fn pattern(plan: &Plan<'_>) -> String {
    literal::braced(plan.pattern())
}

fn patterns(plan: &Plan<'_>) -> String {
    let each = plan.finding.spelled.iter().map(|pattern| literal::braced(pattern.as_bytes()));
    format!("[{}]", each.collect::<Vec<_>>().join(", "))
}

/// `text` if `condition` holds.
fn when(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

/// `--precise` also reaches a yanked version, which `cargo add` does not.
fn commands(plan: &Plan<'_>, krate: &str, release: Option<&str>, uses_meta: bool) -> Vec<String> {
    let mut parts = release.unwrap_or_default().split(',');
    let checkout = parts.next().filter(|first| first.contains('/'));
    let mut features: Vec<_> = parts.clone().filter_map(|part| part.strip_prefix('+')).collect();
    if krate == "regex" && release.is_none() {
        // The linked-in `regex` shares its `regex-automata` with the adapter for full DFAs.
        features.push("perf-dfa-full");
    }
    // As in `1.9.0 (regex-automata 0.3.0, regex-syntax 0.7.3)`.
    let versions = format!("{krate} {}", plan.finding.version.replace(" (", ", "));
    let mut pins: Vec<_> =
        versions.trim_end_matches(')').split(", ").filter_map(|pin| pin.split_once(' ')).collect();
    let others: Vec<_> = parts.filter_map(|part| part.split_once('@')).collect();
    pins.extend(others.iter().filter(|(name, _)| !versions.contains(&format!("{name} "))));
    pins.retain(|(_, version)| semver::Version::parse(version).is_ok());

    let source = |name: &str| match (checkout, pins.iter().find(|(pinned, _)| *pinned == name)) {
        (Some(path), _) if name == krate => format!("{name} --path {}", escape::argument(path)),
        (Some(path), _) => format!("{name} --path {}", escape::argument(&format!("{path}/{name}"))),
        (None, Some((_, version))) => {
            // Cargo looks features up in the oldest release that the requirement admits.
            let series = version.split('.').take(2);
            format!("{name}@{}", series.collect::<Vec<_>>().join("."))
        }
        (None, None) => name.to_owned(),
    };
    let features = features.iter().map(|feature| format!(" -F {}", escape::argument(feature)));
    let mut commands = vec![
        "cargo new reproducer && cp reproducer.rs reproducer/src/main.rs && cd reproducer".into(),
        format!("cargo add {}{}", source(krate), features.collect::<String>()),
    ];
    if krate == "regex" && uses_meta {
        commands.push(format!("cargo add {} --no-default-features", source("regex-automata")));
    }
    if krate == "regex-syntax" {
        commands.push("cargo add regex-automata@0.4".to_owned());
    }
    // A checkout brings its own companions.
    let pins = if checkout.is_some() { &others } else { &pins };
    commands.extend(pins.iter().map(|(name, version)| {
        format!(
            "cargo update -p {} --precise {}",
            escape::argument(name),
            escape::argument(version)
        )
    }));
    commands.push("cargo run --release".to_owned());
    commands
}
