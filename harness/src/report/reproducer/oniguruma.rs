//! Oniguruma.

use super::Reproducer;
use super::pcre2::C;
use super::plan::{Plan, needed};
use crate::case::Operation;

const SEARCH: &str = r#"static int search(size_t at, int how, OnigRegion *found) {
    const OnigUChar *text = (OnigUChar *)haystack.bytes, *end = text + haystack.length;
    int result = how & ANCHORED ? onig_match(regex, text, end, text + at, found, ONIG_OPTION_NONE)
                                : onig_search(regex, text, end, text + at, end, found, ONIG_OPTION_NONE);
    if (result < ONIG_MISMATCH) fail(result, NULL);
    return result >= 0;
}

"#;

const MATCHES: &str = r#"static Text matches(size_t at, int how) {
    Text shown;
    FILE *out = open_memstream(&shown.bytes, &shown.length);
    OnigRegion *found = onig_region_new();
    while (at <= haystack.length && search(at, how, found)) {
        if (ftell(out) > 0) fputs(", ", out);
        fprintf(out, "%s%d..%d", how & GROUPS ? "0:" : "", found->beg[0], found->end[0]);
        for (int i = 1; how & GROUPS && i < found->num_regs; i++) {
            if (found->beg[i] >= 0) fprintf(out, " %d:%d..%d", i, found->beg[i], found->end[i]);
        }
        if (!(how & ALL)) break;
        at = found->end[0];
        if (found->beg[0] < found->end[0]) continue;
        do at++;
        while (at < haystack.length && (haystack.bytes[at] & 0xC0) == 0x80);
    }
    fclose(out);
    return shown;
}

"#;

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let body = plan.body(&C, |step, bounds| {
        let count = if step.wants_all() { "ALL" } else { "FIRST" };
        let groups = if step.shows_groups { " | GROUPS" } else { "" };
        let anchored = if step.search.anchored { " | ANCHORED" } else { "" };
        let place = format!("{}, {count}{groups}{anchored}", bounds.start);
        Some(match step.operation {
            Operation::IsMatch => {
                format!(r#"search({place}, NULL) ? TEXT("true") : TEXT("false")"#)
            }
            _ if step.wants_matches() => format!("matches({place})"),
            _ => return None,
        })
    })?;
    let helpers = needed(&[("search", SEARCH), ("matches", MATCHES)], &body);
    let options = plan.settings(&[
        ("i", "ONIG_OPTION_IGNORECASE"),
        ("m", "ONIG_OPTION_MULTILINE"),
        ("x", "ONIG_OPTION_EXTEND"),
        ("ascii-word", "ONIG_OPTION_WORD_IS_ASCII"),
        ("ascii-digit", "ONIG_OPTION_DIGIT_IS_ASCII"),
        ("ascii-space", "ONIG_OPTION_SPACE_IS_ASCII"),
        ("ascii-posix", "ONIG_OPTION_POSIX_IS_ASCII"),
    ]);
    let options = if options.is_empty() { "ONIG_OPTION_NONE".into() } else { options.join(" | ") };
    let (pattern, check) = ((C.literal)(plan.pattern()), super::pcre2::check(plan));
    let code = format!(
        r#"#include <oniguruma.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {{
    char *bytes;
    size_t length;
}} Text;
#define TEXT(literal) ((Text){{literal, sizeof literal - 1}})
enum {{ FIRST = 0, ALL = 1, GROUPS = 2, ANCHORED = 4 }};

static OnigRegex regex;
static Text haystack;

static void fail(int error, OnigErrorInfo *info) {{
    OnigUChar message[ONIG_MAX_ERROR_MESSAGE_LEN];
    onig_error_code_to_str(message, error, info);
    printf("%s\n", (char *)message);
    exit(1);
}}

{helpers}{check}int main(void) {{
    Text pattern = {pattern};
    OnigEncoding utf8 = ONIG_ENCODING_UTF8;
    OnigErrorInfo info;
    onig_initialize(&utf8, 1);
    int error = onig_new(&regex, (OnigUChar *)pattern.bytes, (OnigUChar *)pattern.bytes + pattern.length,
                         {options}, utf8, ONIG_SYNTAX_ONIGURUMA, &info);
    if (error != ONIG_NORMAL) fail(error, &info);
{body}}}
"#
    );
    let build = format!("cc reproducer.c -o reproducer {}", plan.library("oniguruma"));
    Some(plan.program(&C, &[&build, "./reproducer"], &code))
}
