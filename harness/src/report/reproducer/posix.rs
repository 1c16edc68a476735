//! The C library's `regexec`.

use super::pcre2::C;
use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::case::Operation;

/// No haystack holds a NUL.
const LANGUAGE: Language = Language { literal: literal::c, ..C };

const SPANS: &str = r#"static const char *spans(size_t at, size_t count, int all) {
    char *shown;
    size_t length;
    FILE *out = open_memstream(&shown, &length);
    while (at <= strlen(haystack) && search(at, count)) {
        fprintf(out, "%s%d..%d", ftell(out) > 0 ? ", " : "", (int)found->rm_so, (int)found->rm_eo);
        if (!all) break;
        at = found->rm_eo;
        if (found->rm_so == found->rm_eo) at += haystack[at] ? mblen(haystack + at, 4) : 1;
    }
    fclose(out);
    return shown;
}

"#;

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let body = plan.body(&LANGUAGE, |step, bounds| match step.operation {
        Operation::IsMatch => Some(format!(r#"search({}, 0) ? "true" : "false""#, bounds.start)),
        Operation::Find => Some(format!("spans({}, 1, 0)", bounds.start)),
        Operation::FindAll => Some(format!("spans({}, 1, 1)", bounds.start)),
        // The groups are asked for, and no dialect fixes what they hold.
        Operation::Captures | Operation::CapturesAll if !step.shows_groups => Some(format!(
            "spans({}, 1 + regex.re_nsub, {})",
            bounds.start,
            u8::from(step.wants_all())
        )),
        _ => None,
    })?;
    let (helpers, pattern) = (needed(&[("spans", SPANS)], &body), literal::c(plan.pattern()));
    let flags = plan.settings(&[("i", " | REG_ICASE"), ("m", " | REG_NEWLINE")]).concat();
    let (goal, fails) = plan.criterion();
    let code = format!(
        r#"#include <locale.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static regex_t regex;
static regmatch_t *found;
static const char *haystack;

static int search(size_t at, size_t count) {{
    found = calloc(count + 1, sizeof *found);
    *found = (regmatch_t){{at, strlen(haystack)}};
    return regexec(&regex, haystack, count, found, REG_STARTEND | (at ? REG_NOTBOL : 0)) == 0;
}}

{helpers}static void check(const char *actual, const char *{goal}) {{
    printf("got \"%s\", {goal} \"%s\"\n", actual, {goal});
    if (strcmp(actual, {goal}) {fails} 0) exit(1);
}}

int main(void) {{
    if (setlocale(LC_ALL, "C.UTF-8") == NULL) return puts("no locale C.UTF-8"), 2;
    int error = regcomp(&regex, {pattern}, REG_EXTENDED{flags});
    if (error != 0) return printf("regcomp failed with %d\n", error), 1;
{body}}}
"#
    );
    Some(plan.program(&LANGUAGE, &["cc reproducer.c -o reproducer", "./reproducer"], &code))
}
