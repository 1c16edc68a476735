//! `java.util.regex`.

use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::case::Operation;
use crate::engine::runner::offsets::Unit;

const JAVA: Language = Language {
    name: "java",
    file_name: "Reproducer.java",
    comment: "//",
    unit: Unit::Utf16,
    indent: "        ",
    haystack: "haystack",
    discard: "ignored = ",
    terminator: ";",
    literal: literal::java,
};

const REGION: &str = r#"    static Matcher region(Matcher matcher, int start, int end) {
        return matcher.region(start, end).useTransparentBounds(true).useAnchoringBounds(false);
    }

"#;

const FIRST: &str = r#"    static Stream<MatchResult> lookingAt(Matcher matcher) {
        return matcher.lookingAt() ? Stream.of(matcher) : Stream.empty();
    }

"#;

const WHOLE: &str = r#"    static Stream<MatchResult> whole(Matcher matcher) {
        return matcher.matches() ? Stream.of(matcher) : Stream.empty();
    }

"#;

const FLAGS: [(&str, &str); 7] = [
    ("i", "Pattern.CASE_INSENSITIVE"),
    ("m", "Pattern.MULTILINE"),
    ("s", "Pattern.DOTALL"),
    ("x", "Pattern.COMMENTS"),
    ("unicode-case", "Pattern.UNICODE_CASE"),
    ("unicode-class", "Pattern.UNICODE_CHARACTER_CLASS"),
    ("unix-lines", "Pattern.UNIX_LINES"),
];

const SPANS: &str = r#"    static String spans(Stream<MatchResult> matches, int origin) {
        return matches.map(m -> (m.start() - origin) + ".." + (m.end() - origin))
                .collect(Collectors.joining(", "));
    }

"#;

const GROUPS: &str = r#"    static String groups(Stream<MatchResult> matches, int origin) {
        return matches.map(m -> IntStream.rangeClosed(0, m.groupCount())
                        .filter(i -> m.start(i) >= 0)
                        .mapToObj(i -> i + ":" + (m.start(i) - origin) + ".." + (m.end(i) - origin))
                        .collect(Collectors.joining(" ")))
                .collect(Collectors.joining(", "));
    }

"#;

const MARKED: &str = r#"    static String marked(Matcher matcher) {
        return matcher.replaceAll(matcher.groupCount() > 0 ? "<$0|$1>" : "<$0|>");
    }

"#;

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let body = plan.body(&JAVA, |step, bounds| {
        let mut matcher = "regex.matcher(haystack)".to_owned();
        let is_part = step.search.starts_late() || step.search.ends_early();
        let origin =
            usize::from(plan.has("region") && !is_part && step.operation != Operation::Replace);
        if origin > 0 {
            matcher =
                format!(r#"regex.matcher("a" + haystack + "a").region(1, {})"#, 1 + bounds.end);
        } else if is_part {
            matcher = format!("region({matcher}, {}, {})", bounds.start, bounds.end);
        }
        let (anchored, show) = (step.search.anchored, step.show());
        Some(match step.operation {
            Operation::IsMatch if plan.has("matches") => {
                format!("String.valueOf({matcher}.matches())")
            }
            Operation::IsMatch if anchored => format!("String.valueOf({matcher}.lookingAt())"),
            Operation::IsMatch => format!("String.valueOf({matcher}.find())"),
            Operation::Replace => format!("marked({matcher})"),
            _ if step.wants_all() => format!("{show}({matcher}.results(), {origin})"),
            _ if !step.wants_matches() => return None,
            _ if plan.has("matches") => format!("{show}(whole({matcher}), {origin})"),
            _ if anchored => format!("{show}(lookingAt({matcher}), {origin})"),
            _ => format!("{show}({matcher}.results().limit(1), {origin})"),
        })
    })?;
    let helpers = [
        ("region", REGION),
        ("lookingAt", FIRST),
        ("whole", WHOLE),
        ("spans", SPANS),
        ("groups", GROUPS),
        ("marked", MARKED),
    ];
    let (helpers, pattern) = (needed(&helpers, &body), literal::java(plan.pattern()));
    let flags = plan.settings(&FLAGS).join(" | ");
    let comma = if flags.is_empty() { "" } else { ", " };
    let ignored = needed(&[("ignored", ", ignored")], &body);
    let (goal, not) = (plan.criterion().0, if plan.rejects { "" } else { "!" });
    let code = format!(
        r#"import java.util.regex.*;
import java.util.stream.*;

public class Reproducer {{
    public static void main(String[] arguments) {{
        Pattern regex = Pattern.compile({pattern}{comma}{flags});
        String haystack{ignored};
{body}    }}

{helpers}    static void check(String actual, String {goal}) {{
        System.out.printf("got \"%s\", {goal} \"%s\"%n", actual, {goal});
        if ({not}actual.equals({goal})) System.exit(1);
    }}
}}
"#
    );
    if plan.place().is_none() {
        return Some(plan.program(&JAVA, &["java Reproducer.java"], &code));
    }
    // The chosen runtime may have no compiler.
    let run = format!("{} -cp . Reproducer", plan.runtime("java"));
    Some(plan.program(&JAVA, &["javac --release 11 Reproducer.java", &run], &code))
}
