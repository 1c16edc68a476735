//! PCRE2, interpreted or compiled.

use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::case::Operation;
use crate::engine::runner::offsets::Unit;

pub(super) const C: Language = Language {
    name: "c",
    file_name: "reproducer.c",
    comment: "//",
    unit: Unit::Bytes,
    indent: "    ",
    haystack: "haystack",
    discard: "",
    terminator: ";",
    literal: |text| format!("TEXT({})", literal::c(text)),
};

const LATIN1: Language =
    Language { unit: Unit::CodePoints, literal: |text| (C.literal)(&literal::latin1(text)), ..C };

const COMPILE_OPTIONS: [(&str, &str); 15] = [
    ("i", "PCRE2_CASELESS"),
    ("m", "PCRE2_MULTILINE"),
    ("s", "PCRE2_DOTALL"),
    ("x", "PCRE2_EXTENDED"),
    ("xx", "PCRE2_EXTENDED_MORE"),
    ("n", "PCRE2_NO_AUTO_CAPTURE"),
    ("U", "PCRE2_UNGREEDY"),
    ("ucp", "PCRE2_UCP"),
    ("invalid-utf", "PCRE2_MATCH_INVALID_UTF"),
    ("unset-references", "PCRE2_MATCH_UNSET_BACKREF"),
    ("dupnames", "PCRE2_DUPNAMES"),
    ("end-anchored", "PCRE2_ENDANCHORED"),
    ("no-start-optimize", "PCRE2_NO_START_OPTIMIZE"),
    ("no-auto-possess", "PCRE2_NO_AUTO_POSSESS"),
    ("no-dotstar-anchor", "PCRE2_NO_DOTSTAR_ANCHOR"),
];

const NEWLINES: [(&str, &str); 5] = [
    ("newline-cr", "CR"),
    ("newline-crlf", "CRLF"),
    ("newline-anycrlf", "ANYCRLF"),
    ("newline-any", "ANY"),
    ("newline-nul", "NUL"),
];

const MATCHES: &str = r#"static Text matches(size_t at, uint32_t options, int how) {
    Text shown;
    FILE *out = open_memstream(&shown.bytes, &shown.length);
    PCRE2_SIZE *offsets = pcre2_get_ovector_pointer(data);
    for (size_t left = 2 * haystack.length + 2; left > 0 && search(at, options); left--) {
        if (ftell(out) > 0) fputs(", ", out);
        fprintf(out, "%s%zu..%zu", how & GROUPS ? "0:" : "", offsets[0], offsets[1]);
        for (uint32_t i = 1; how & GROUPS && i < pcre2_get_ovector_count(data); i++) {
            if (offsets[2 * i] == PCRE2_UNSET) continue;
            fprintf(out, " %u:%zu..%zu", i, offsets[2 * i], offsets[2 * i + 1]);
        }
        if (!(how & ALL)) break;
        at = offsets[1];
        options = offsets[0] == at ? PCRE2_NOTEMPTY_ATSTART : 0;
    }
    fclose(out);
    return shown;
}

"#;

const SEARCH: &str = r#"static int search(size_t at, uint32_t options) {
    int result = pcre2_match(code, (PCRE2_SPTR)haystack.bytes, haystack.length, at,
                             options | MATCH_OPTIONS, data, NULL);
    if (result < PCRE2_ERROR_NOMATCH) fail(result);
    return result >= 0;
}

"#;

const DFA_SEARCH: &str = r#"// The longest match comes first.
static int search(size_t at, uint32_t options) {
    static int workspace[1 << 14];
    int result = pcre2_dfa_match(code, (PCRE2_SPTR)haystack.bytes, haystack.length, at,
                                 options | MATCH_OPTIONS, data, NULL, workspace, 1 << 14);
    if (result < PCRE2_ERROR_NOMATCH) fail(result);
    return result >= 0;
}

"#;

const MARKED: &str = r#"static Text marked(void) {
    Text text = {malloc(16 * haystack.length + 16), 16 * haystack.length + 16};
    uint32_t options = MATCH_OPTIONS | PCRE2_SUBSTITUTE_GLOBAL | PCRE2_SUBSTITUTE_UNKNOWN_UNSET |
                       PCRE2_SUBSTITUTE_UNSET_EMPTY;
    int result = pcre2_substitute(code, (PCRE2_SPTR)haystack.bytes, haystack.length, 0, options,
                                  data, NULL, (PCRE2_SPTR) "<$0|$1>", PCRE2_ZERO_TERMINATED,
                                  (PCRE2_UCHAR *)text.bytes, &text.length);
    if (result < 0) fail(result);
    return text;
}

"#;

/// The function `check` of a program in C.
pub(super) fn check(plan: &Plan<'_>) -> String {
    let (goal, not) = (plan.criterion().0, if plan.rejects { "" } else { "!" });
    format!(
        r#"static void check(Text actual, Text {goal}) {{
    printf("got \"%s\", {goal} \"%s\"\n", actual.bytes, {goal}.bytes);
    int same = actual.length == {goal}.length && !memcmp(actual.bytes, {goal}.bytes, actual.length);
    if ({not}same) exit(1);
}}

"#
    )
}

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let language = if plan.has("no-utf") { &LATIN1 } else { &C };
    let body = plan.body(language, |step, bounds| {
        let options = if step.search.anchored { "PCRE2_ANCHORED" } else { "0" };
        let (start, count) = (bounds.start, if step.wants_all() { "ALL" } else { "FIRST" });
        let groups = if step.shows_groups { " | GROUPS" } else { "" };
        Some(match step.operation {
            Operation::IsMatch => {
                format!(r#"search({start}, {options}) ? TEXT("true") : TEXT("false")"#)
            }
            Operation::Replace | Operation::Captures | Operation::CapturesAll
                if plan.has("dfa") =>
            {
                return None;
            }
            Operation::Replace => "marked()".to_owned(),
            _ if step.wants_matches() => format!("matches({start}, {options}, {count}{groups})"),
            _ => return None,
        })
    })?;
    let search = if plan.has("dfa") { DFA_SEARCH } else { SEARCH };
    let helpers = needed(&[("search", search), ("matches", MATCHES), ("marked", MARKED)], &body);
    let any_of =
        |options: Vec<&str>| if options.is_empty() { "0".into() } else { options.join(" | ") };
    let mut options = plan.settings(&COMPILE_OPTIONS);
    options.splice(..0, (!plan.has("no-utf")).then_some("PCRE2_UTF"));
    let (pattern, options) = ((language.literal)(plan.pattern()), any_of(options));
    let match_options =
        any_of(plan.settings(&[("notbol", "PCRE2_NOTBOL"), ("noteol", "PCRE2_NOTEOL")]));
    let newline = plan.settings(&NEWLINES).first().copied().unwrap_or("LF");
    let jit = match plan.family() {
        "pcre2-jit" => {
            "    if ((error = pcre2_jit_compile(code, PCRE2_JIT_COMPLETE))) fail(error);\n"
        }
        _ => "",
    };
    let check = check(plan);
    let code = format!(
        r#"#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {{
    char *bytes;
    size_t length;
}} Text;
#define TEXT(literal) ((Text){{literal, sizeof literal - 1}})
enum {{ FIRST = 0, ALL = 1, GROUPS = 2, MATCH_OPTIONS = {match_options} }};

static pcre2_code *code;
static pcre2_match_data *data;
static Text haystack;

static void fail(int error) {{
    PCRE2_UCHAR message[256];
    pcre2_get_error_message(error, message, sizeof message);
    printf("%s\n", (char *)message);
    exit(1);
}}

{helpers}{check}int main(void) {{
    Text pattern = {pattern};
    int error;
    PCRE2_SIZE offset;
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    pcre2_set_newline(context, PCRE2_NEWLINE_{newline});
    uint32_t options = {options};
    code = pcre2_compile((PCRE2_SPTR)pattern.bytes, pattern.length, options, &error, &offset, context);
    if (code == NULL) fail(error);
{jit}    data = pcre2_match_data_create_from_pattern(code, NULL);
{body}}}
"#
    );
    let build = format!("cc reproducer.c -o reproducer {}", plan.library("libpcre2-8"));
    Some(plan.program(language, &[&build, "./reproducer"], &code))
}
