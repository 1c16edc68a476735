//! Go's `regexp`.

use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::case::Operation;
use crate::engine::runner::offsets::Unit;

const GO: Language = Language {
    name: "go",
    file_name: "reproducer.go",
    comment: "//",
    unit: Unit::Bytes,
    indent: "\t",
    haystack: "haystack",
    discard: "_ = ",
    terminator: "",
    literal: literal::fixed_width,
};

const SPANS: &str = r#"func spans(matches ...[]int) string {
	var shown []string
	for _, m := range matches {
		if m != nil {
			shown = append(shown, fmt.Sprintf("%d..%d", m[0], m[1]))
		}
	}
	return strings.Join(shown, ", ")
}

"#;

const GROUPS: &str = r#"func groups(matches ...[]int) string {
	var shown []string
	for _, m := range matches {
		var parts []string
		for i := 0; i < len(m); i += 2 {
			if m[i] >= 0 {
				parts = append(parts, fmt.Sprintf("%d:%d..%d", i/2, m[i], m[i+1]))
			}
		}
		shown = append(shown, strings.Join(parts, " "))
	}
	return strings.Join(shown, ", ")
}

"#;

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let (form, text) = match plan.has("reader") {
        true => ("Reader", "strings.NewReader(haystack)"),
        false => ("String", "haystack"),
    };
    let body = plan.body(&GO, |step, _| {
        let show = step.show();
        Some(match step.operation {
            Operation::IsMatch => format!("fmt.Sprint(regex.Match{form}({text}))"),
            Operation::Find => format!("{show}(regex.Find{form}Index({text}))"),
            Operation::Captures => format!("{show}(regex.Find{form}SubmatchIndex({text}))"),
            Operation::FindAll => format!("{show}(regex.FindAllStringIndex(haystack, -1)...)"),
            Operation::CapturesAll => {
                format!("{show}(regex.FindAllStringSubmatchIndex(haystack, -1)...)")
            }
            Operation::Replace => r#"regex.ReplaceAllString(haystack, "<${0}|${1}>")"#.to_owned(),
            _ => return None,
        })
    })?;
    let helpers = needed(&[("spans", SPANS), ("groups", GROUPS)], &body);
    // Go refuses an import that is not used, and a haystack may spell any word.
    let uses_strings = !helpers.is_empty()
        || plan.has("reader") && plan.steps.iter().any(|step| step.operation == Operation::IsMatch);
    let strings = if uses_strings { "\t\"strings\"\n" } else { "" };
    let pattern = literal::fixed_width(&plan.with_inline_flags(plan.pattern()));
    let longest = if plan.has("longest") { "\tregex.Longest()\n" } else { "" };
    let (goal, fails) = plan.criterion();
    let code = format!(
        r#"package main

import (
	"fmt"
	"os"
	"regexp"
{strings})

func main() {{
	regex := regexp.MustCompile({pattern})
{longest}	var haystack string
{body}}}

{helpers}func check(actual, {goal} string) {{
	fmt.Printf("got %q, {goal} %q\n", actual, {goal})
	if actual {fails} {goal} {{
		os.Exit(1)
	}}
}}
"#
    );
    Some(plan.program(&GO, &[&format!("{} run reproducer.go", plan.runtime("go"))], &code))
}
