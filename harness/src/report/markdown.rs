//! Markdown for a job's summary or a comment.

use super::merged::{Group, Merged};
use super::words::{count, number};
use crate::escape;

/// GitHub drops a summary of more than 1 MiB, so groups stop well before.
const MOST_BYTES_OF_GROUPS: usize = 512 << 10;
const MOST_UNDECIDED: usize = 10;

pub(crate) fn summary(merged: &Merged) -> String {
    let mut parts = vec![format!("## rederive: {}", merged.headline()), merged.extent()];
    parts.extend(merged.gaps().iter().map(|gap| format!("> **Incomplete:** {}", text(gap))));
    parts.extend(
        super::merged::passed_regressions(&merged.groups).map(|it| format!("> {}", text(&it))),
    );

    let (mut room, mut left_out) = (MOST_BYTES_OF_GROUPS, 0);
    for section in merged.groups.iter().map(group) {
        match room.checked_sub(section.len()) {
            Some(rest) => {
                room = rest;
                parts.push(section);
            }
            None => left_out += 1,
        }
    }
    if left_out > 0 {
        parts
            .push(format!("No room here for {}; the HTML page has all.", count(left_out, "group")));
    }
    if !merged.total.engines.is_empty() {
        parts.extend(["### Covered and skipped".into(), engines(merged)]);
    }
    for each in super::undecided::cases(&merged.total).iter().take(MOST_UNDECIDED) {
        let (engine, reason) = (text(each.engine), text(each.reason));
        parts.push(format!(
            "Undecided on {engine}, {reason}:\n\n{}",
            fenced(&each.commands.join("\n"))
        ));
    }
    parts.join("\n\n") + "\n"
}

/// A known finding is folded away.
fn group(Group { finding, file, .. }: &Group) -> String {
    let details = fenced(&finding.details(Some(file)));
    match finding.known {
        None => format!("### {}\n\n{details}", text(&finding.headline())),
        Some(_) => {
            let headline = super::markup::line(&finding.headline());
            format!("<details><summary>{headline}</summary>\n\n{details}\n\n</details>")
        }
    }
}

fn engines(merged: &Merged) -> String {
    let mut rows = vec![
        "| engine | version | comparisons | unsupported | undecided | compared in part |"
            .to_owned(),
        "| --- | --- | ---: | ---: | ---: | ---: |".to_owned(),
    ];
    for (name, engine) in &merged.total.engines {
        let totals = [&engine.operations, &engine.unsupported, &engine.undecided, &engine.weakened];
        let totals = totals.map(|counts| number(counts.values().sum())).join(" | ");
        rows.push(format!("| {} | {} | {totals} |", text(name), text(&engine.version)));
    }
    rows.join("\n")
}

/// Inline text that means nothing to Markdown, in a table too.
pub(super) fn text(text: &str) -> String {
    let mut out = String::new();
    for letter in escape::line(text).chars() {
        out.extend(r"\`*_[]<>|&~#$!@".contains(letter).then_some('\\'));
        out.push(letter);
    }
    out
}

fn fenced(lines: &str) -> String {
    fenced_as("text", lines)
}

/// The fence is longer than any run of backticks inside.
pub(super) fn fenced_as(language: &str, lines: &str) -> String {
    let longest = lines.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{lines}\n{fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text() {
        assert_eq!(text("<b>*a*|[x](y)\n"), r"\<b\>\*a\*\|\[x\](y)\\n");
        assert_eq!(fenced("a\n````"), "`````text\na\n````\n`````");
    }
}
