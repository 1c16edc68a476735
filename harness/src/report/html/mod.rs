//! One page that needs no other file, no script and no network.

mod campaign;
mod filter;
mod group;
mod reasoning;

use super::markup::line;
use super::merged::{Group, Merged};
use filter::Filter;

/// Even a slip in escaping could then run no script and fetch nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

pub(crate) fn page(merged: &Merged) -> String {
    let (headline, extent) = (line(&merged.headline()), line(&merged.extent()));
    let gap = |gap: &String| format!("<p class=gap><b>Incomplete:</b> {}</p>\n", line(gap));
    let gaps: String = merged.gaps().iter().map(gap).collect();
    let filter = Filter::of(&merged.groups);
    let article = |(index, group)| group::article(index, group, &filter.classes(group));
    let groups: String = merged.groups.iter().enumerate().map(article).collect();
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>rederive: {headline}</title>
<style>
{style}{hiding}</style>
</head>
<body>
<header>
<h1>{headline}</h1>
<p>{extent}</p>
{gaps}</header>
<main>
{index}{groups}{matrix}{campaign}</main>
<footer>rederive {version}. Offsets count bytes of UTF-8.</footer>
</body>
</html>
"#,
        style = include_str!("style.css"),
        hiding = filter.style(),
        index = index(&merged.groups, &filter),
        matrix = matrix(merged, &filter),
        campaign = campaign::section(merged),
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn code(text: &str) -> String {
    format!("<code>{}</code>", line(text))
}

/// `headings` and `rows` are markup already.
fn table(class: &str, headings: &[&str], rows: impl Iterator<Item = String>) -> String {
    let headings: String = headings.iter().map(|it| format!("<th scope=col>{it}</th>")).collect();
    let rows: String = rows.map(|cells| format!("<tr>{cells}</tr>\n")).collect();
    format!(
        "<div class=scroll><table class={class}>\n<thead><tr>{headings}</tr></thead>\n\
         <tbody>\n{rows}</tbody></table></div>\n"
    )
}

/// The group's number and patterns, as a link to it.
fn link(index: usize, group: &Group, filter: &Filter<'_>) -> String {
    let rows = group.finding.rows(None);
    let patterns = rows.iter().filter(|(label, _)| *label == "pattern");
    let patterns: Vec<_> = patterns.map(|(_, text)| code(text)).collect();
    let (number, classes, patterns) = (index + 1, filter.classes(group), patterns.join(" "));
    format!(
        "<th scope=row class=\"{classes}\"><a href=\"#group-{number}\">{number}. {patterns}</a></th>"
    )
}

fn index(groups: &[Group], filter: &Filter<'_>) -> String {
    if groups.len() < 2 {
        return String::new();
    }
    let row = |(index, group): (usize, &Group)| {
        let finding = &group.finding;
        let (engine, symptom) = (line(&finding.engine), finding.symptom_words());
        let (link, badge) = (link(index, group, filter), group::badge(finding));
        format!("<td>{badge}</td>{link}<td>{engine}</td><td>{symptom}</td>")
    };
    let rows = groups.iter().enumerate().map(row);
    filter.buttons() + &table("index", &["state", "pattern", "engine", "symptom"], rows)
}

fn matrix(merged: &Merged, filter: &Filter<'_>) -> String {
    if merged.groups.is_empty() {
        return String::new();
    }
    let engines = merged.engines();
    let row = |(index, group): (usize, &Group)| {
        let finding = &group.finding;
        let cell = |&engine: &&str| {
            let is_among = |names: &[String]| names.iter().any(|name| name == engine);
            if finding.engine == engine || is_among(&finding.wrong_engines) {
                "<td class=wrong title=wrong>✗</td>"
            } else if finding.evidence.answer_of(engine).is_some() {
                "<td class=none title=\"another answer, right in its dialect\">≠</td>"
            } else if is_among(&finding.right_engines) {
                "<td class=right title=right>✓</td>"
            } else {
                "<td class=none title=\"not compared\">·</td>"
            }
        };
        link(index, group, filter) + &engines.iter().map(cell).collect::<String>()
    };
    let names: Vec<_> = engines.iter().map(|name| format!("<span>{}</span>", line(name))).collect();
    let headings: Vec<_> = ["group"].into_iter().chain(names.iter().map(String::as_str)).collect();
    format!(
        "<h2>Which engines agree</h2>\n<p>Each engine is held to the oracle in its own dialect: \
         ✓ right, ≠ right with another answer, ✗ wrong, · not asked or not able.</p>\n{}",
        table("matrix", &headings, merged.groups.iter().enumerate().map(row))
    )
}
