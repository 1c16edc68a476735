/* The runner for PCRE2. The argument `jit` selects the JIT compiler, and so does that knob in the
   libraries for wider code units. */

#define _GNU_SOURCE
#ifndef PCRE2_CODE_UNIT_WIDTH
#define PCRE2_CODE_UNIT_WIDTH 8
#endif
#include <pcre2.h>

#include "../common/protocol.h"
#include "units.h"

/* Low enough that the engine gives up before its process is stopped. */
enum { MATCH_LIMIT = 200000, JIT_STACK_BYTES = 1 << 20, DFA_WORKSPACE = 1 << 14 };

static bool is_always_jit, use_jit, use_dfa, takes_bytes;
/* Whether it matters where a search starts, which pcre2_substitute moves after an empty match. */
static bool minds_search_start;
static uint32_t match_options;
static pcre2_compile_context *compile_context;
static pcre2_match_context *match_context;
static pcre2_code *code;
static pcre2_match_data *data;

static const char *message_of(int error) {
    PCRE2_UCHAR message[256];
    if (pcre2_get_error_message(error, message, 256) == PCRE2_ERROR_BADDATA) {
        static char unknown[40];
        snprintf(unknown, sizeof unknown, "unknown error code %d", error);
        return unknown;
    }
    return ascii(message);
}

static void print_error(const char *status, int error) {
    printf("%s %s", status, message_of(error));
}

static void print_match_error(int error) {
    uint32_t has_code_unit = 0;
    pcre2_pattern_info(code, PCRE2_INFO_HASBACKSLASHC, &has_code_unit);
    if (error == PCRE2_ERROR_BADUTFOFFSET && has_code_unit) {
        return (void)printf("unsupported a search from inside a character, where \\C has ended a match");
    }
    bool is_limit = error == PCRE2_ERROR_MATCHLIMIT || error == PCRE2_ERROR_DEPTHLIMIT ||
                    error == PCRE2_ERROR_HEAPLIMIT || error == PCRE2_ERROR_JIT_STACKLIMIT ||
                    error == PCRE2_ERROR_NOMEMORY || error == PCRE2_ERROR_RECURSELOOP ||
                    error == PCRE2_ERROR_DFA_WSSIZE || error == PCRE2_ERROR_DFA_RECURSE;
    bool is_lacking = error == PCRE2_ERROR_DFA_UITEM || error == PCRE2_ERROR_DFA_UCOND;
    bool is_bad_template = error == PCRE2_ERROR_BADREPLACEMENT || error == PCRE2_ERROR_NOSUBSTRING ||
                           error == PCRE2_ERROR_REPMISSINGBRACE;
    print_error(is_limit ? "gave-up" : is_lacking ? "unsupported" : is_bad_template ? "refused" : "crashed", error);
}

static const char *compile_status(int error) {
    switch (error) {
    case PCRE2_ERROR_PATTERN_TOO_LARGE:
    case PCRE2_ERROR_PATTERN_TOO_COMPLICATED:
    case PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP:
    case PCRE2_ERROR_QUERY_BARJX_NEST_TOO_DEEP:
    case PCRE2_ERROR_QUANTIFIER_TOO_BIG:
    case PCRE2_ERROR_LOOKBEHIND_TOO_LONG:
    case PCRE2_ERROR_LOOKBEHIND_TOO_COMPLICATED:
    case PCRE2_ERROR_SUBPATTERN_NAME_TOO_LONG:
    case PCRE2_ERROR_SUBPATTERN_NUMBER_TOO_BIG:
    case PCRE2_ERROR_TOO_MANY_NAMED_SUBPATTERNS:
    case PCRE2_ERROR_TOO_MANY_CAPTURES:
#ifdef PCRE2_ERROR_MAX_VAR_LOOKBEHIND_EXCEEDED
    case PCRE2_ERROR_MAX_VAR_LOOKBEHIND_EXCEEDED:
#endif
    case PCRE2_ERROR_HEAP_FAILED:
        return "gave-up";
    }
    /* Each release has other codes for these, and all have the same first words. */
    return strncmp(message_of(error), "internal error", 14) == 0 ? "crashed" : "refused";
}

static const char *jit_status(int error) {
#ifdef PCRE2_ERROR_JIT_UNSUPPORTED
    if (error == PCRE2_ERROR_JIT_UNSUPPORTED) return "unsupported";
#endif
    return error == PCRE2_ERROR_NOMEMORY ? "gave-up" : "crashed";
}

static uint32_t compile_options(const Setup *setup) {
    uint32_t options = has_mode(setup, "no-utf") ? 0 : PCRE2_UTF;
    if (strchr(setup->flags, 'i')) options |= PCRE2_CASELESS;
    if (strchr(setup->flags, 'm')) options |= PCRE2_MULTILINE;
    if (strchr(setup->flags, 's')) options |= PCRE2_DOTALL;
    if (strchr(setup->flags, 'x')) options |= PCRE2_EXTENDED;
    if (strchr(setup->flags, 'x') != strrchr(setup->flags, 'x')) options |= PCRE2_EXTENDED_MORE;
    if (strchr(setup->flags, 'n')) options |= PCRE2_NO_AUTO_CAPTURE;
    if (strchr(setup->flags, 'U')) options |= PCRE2_UNGREEDY;
    if (has_mode(setup, "ucp")) options |= PCRE2_UCP;
    if (has_mode(setup, "invalid-utf")) options |= PCRE2_MATCH_INVALID_UTF;
    if (has_mode(setup, "unset-references")) options |= PCRE2_MATCH_UNSET_BACKREF;
    if (has_mode(setup, "dupnames")) options |= PCRE2_DUPNAMES;
    if (has_mode(setup, "end-anchored")) options |= PCRE2_ENDANCHORED;
    if (has_mode(setup, "every-start")) options |= PCRE2_NO_START_OPTIMIZE;
    if (has_knob(setup, "no-start-optimize")) options |= PCRE2_NO_START_OPTIMIZE;
    if (has_knob(setup, "no-auto-possess")) options |= PCRE2_NO_AUTO_POSSESS;
    if (has_knob(setup, "no-dotstar-anchor")) options |= PCRE2_NO_DOTSTAR_ANCHOR;
    return options;
}

static uint32_t newline(const Setup *setup) {
    if (has_mode(setup, "newline-cr")) return PCRE2_NEWLINE_CR;
    if (has_mode(setup, "newline-crlf")) return PCRE2_NEWLINE_CRLF;
    if (has_mode(setup, "newline-anycrlf")) return PCRE2_NEWLINE_ANYCRLF;
    if (has_mode(setup, "newline-any")) return PCRE2_NEWLINE_ANY;
    return has_mode(setup, "newline-nul") ? PCRE2_NEWLINE_NUL : PCRE2_NEWLINE_LF;
}

static bool compile(const Setup *setup) {
    Text pattern = unhex(setup->patterns);
    in_latin1 = !IS_WIDE && has_mode(setup, "no-utf");
    if (lacks_flag(setup, "imsxnU") || !narrow(&pattern)) return false;
    takes_bytes = lists(setup->options, "", "bytes");
    use_dfa = has_mode(setup, "dfa");
    use_jit = is_always_jit || has_knob(setup, "jit");
    match_options = (has_mode(setup, "notbol") ? PCRE2_NOTBOL : 0) |
                    (has_mode(setup, "noteol") ? PCRE2_NOTEOL : 0);
    minds_search_start = memmem(pattern.bytes, pattern.length, "\\G", 2) ||
                         memmem(pattern.bytes, pattern.length, "(*COMMIT", 8) ||
                         memmem(pattern.bytes, pattern.length, "(*SKIP", 6);
    uint32_t options = compile_options(setup);
    pcre2_set_newline(compile_context, newline(setup));
    pcre2_code_free(code);
    pcre2_match_data_free(data);
    data = NULL;
    int error;
    PCRE2_SIZE offset;
    Units source = units_of(pattern);
    code = pcre2_compile(source.start, source.length, options, &error, &offset, compile_context);
    free_units(source);
    if (code == NULL) {
        print_error(compile_status(error), error);
        return false;
    }
    if (use_jit && (error = pcre2_jit_compile(code, PCRE2_JIT_COMPLETE)) != 0) {
        print_error(jit_status(error), error);
        return false;
    }
    data = pcre2_match_data_create_from_pattern(code, NULL);
    printf("ok");
    return true;
}

static int match(Units text, size_t start, uint32_t options) {
    static int workspace[DFA_WORKSPACE];
    options |= match_options;
    if (!use_dfa) return pcre2_match(code, text.start, text.length, start, options, data, match_context);
    /* The longest match comes first. */
    return pcre2_dfa_match(code, text.start, text.length, start, options, data, match_context,
                           workspace, DFA_WORKSPACE);
}

static void write_span(const Query *query, char separator, uint32_t group, FILE *out) {
    const PCRE2_SIZE *offsets = pcre2_get_ovector_pointer(data) + 2 * group;
    fprintf(out, "%c%ld,%ld", separator, outward(query->haystack, (long)offsets[0]),
            outward(query->haystack, (long)offsets[1]));
}

/* Returns 0, or the error. */
static int write_named_groups(const Query *query, FILE *out) {
    char *names = query->more[0];
    for (Text name; (name = next_text(&names)).bytes != NULL;) {
        /* With its NUL. */
        name.length++;
        Units units = units_of(name);
        int number = pcre2_substring_number_from_name(code, units.start);
        free_units(units);
        if (number < 0) return number;
        write_span(query, ',', (uint32_t)number, out);
    }
    return 0;
}

/* Returns 0, or the error that ended it. PCRE2 itself moves on after an empty match, so that \G
   stays where that match was. */
static int write_matches(const Query *query, Units text, FILE *out) {
    const PCRE2_SIZE *offsets = pcre2_get_ovector_pointer(data);
    uint32_t pairs = asks_groups(query) ? pcre2_get_ovector_count(data) : 1;
    uint32_t options = query->anchored ? PCRE2_ANCHORED : 0;
    bool is_soft = asks(query, "partial_soft");
    if (is_soft || asks(query, "partial_hard")) {
        options |= is_soft ? PCRE2_PARTIAL_SOFT : PCRE2_PARTIAL_HARD;
        if (use_jit) pcre2_jit_compile(code, is_soft ? PCRE2_JIT_PARTIAL_SOFT : PCRE2_JIT_PARTIAL_HARD);
    }
    size_t at = query->start;
    /* No more can be right, and an engine that never advances must not fill the memory. */
    for (size_t left = 2 * text.length + 2; left > 0; left--) {
        int result = match(text, at, options);
        if (result == PCRE2_ERROR_PARTIAL) fputs(" partial", out);
        else if (result < 0) return result == PCRE2_ERROR_NOMATCH ? 0 : result;
        for (uint32_t i = 0; i < pairs; i++) write_span(query, i == 0 ? ' ' : ',', i, out);
        if (asks(query, "named_groups")) return write_named_groups(query, out);
        if (!asks_all(query)) break;
        at = offsets[1];
        options = offsets[0] == at ? PCRE2_NOTEMPTY_ATSTART : 0;
    }
    return 0;
}

static void substitute(Units text, Text given, uint32_t options) {
    Units template = units_of(given);
    /* A first try with too little room gives the length. */
    PCRE2_SIZE length = 16 * (text.length + 1);
    options |= match_options | PCRE2_SUBSTITUTE_UNSET_EMPTY | PCRE2_SUBSTITUTE_OVERFLOW_LENGTH;
    PCRE2_UCHAR *replaced = NULL;
    int result = PCRE2_ERROR_NOMEMORY;
    for (int tries = 0; tries < 2 && result == PCRE2_ERROR_NOMEMORY; tries++) {
        replaced = realloc(replaced, length * sizeof *replaced);
        result = pcre2_substitute(code, text.start, text.length, 0, options, data, match_context,
                                  template.start, template.length, replaced, &length);
    }
    if (result < 0) {
        print_match_error(result);
    } else {
        Text bytes = text_of((Units){replaced, length});
        printf("ok");
        print_hex(bytes.bytes, bytes.length);
        free(bytes.bytes);
    }
    free(replaced);
    free_units(template);
}

static bool starts_inside_letter(const Query *query) {
    const unsigned char *text = (const unsigned char *)query->haystack.bytes;
    size_t at = query->start;
    return at > 0 && at < query->haystack.length && text[at - 1] >= 0x80 && text[at] >> 6 == 2;
}

static void ask_in_units(const Query *query, Units text) {
    if (asks(query, "replace")) {
        char marks[] = "<$0|$1>";
        uint32_t options = PCRE2_SUBSTITUTE_GLOBAL | PCRE2_SUBSTITUTE_UNKNOWN_UNSET;
        substitute(text, (Text){marks, sizeof marks - 1}, options);
    } else if (asks(query, "substitute")) {
        Text template = unhex(query->more[1]);
        if (narrow(&template)) substitute(text, template, limit_of(query) ? 0 : PCRE2_SUBSTITUTE_GLOBAL);
    } else {
        char *items;
        size_t length;
        FILE *out = open_memstream(&items, &length);
        int error = write_matches(query, text, out);
        fclose(out);
        if (error != 0) print_match_error(error);
        else if (asks(query, "is_match")) printf("ok %s", length > 0 ? "true" : "false");
        else printf("ok%s", items);
        free(items);
    }
}

static void ask(const Query *query) {
    bool replaces = asks(query, "replace") || asks(query, "substitute");
    if (query->anchored && (asks_all(query) || replaces)) {
        printf("unsupported anchored iteration");
    } else if (query->anchored && takes_bytes) {
        printf("unsupported an anchor, which moves past invalid UTF-8");
    } else if (takes_bytes && starts_inside_letter(query)) {
        printf("unsupported a start inside a letter, which hides the text before it");
    } else if (use_dfa && (asks_groups(query) || asks(query, "named_groups") || replaces)) {
        printf("unsupported groups in the DFA matcher");
    } else if (replaces && minds_search_start) {
        printf("unsupported \\G or a verb in pcre2_substitute, which moves the start after an empty match");
    } else if (asks(query, "substitute") && limit_of(query) > 1) {
        printf("unsupported a limit above 1");
    } else {
        Units text = units_of(query->haystack);
        ask_in_units(query, text);
        free_units(text);
    }
}

int main(int count, char **arguments) {
    is_always_jit = count > 1 && strcmp(arguments[1], "jit") == 0;
    uint32_t has_jit = 0;
    pcre2_config(PCRE2_CONFIG_JIT, &has_jit);
    if (is_always_jit && !has_jit) {
        fputs("this PCRE2 was built without its JIT compiler\n", stderr);
        return 1;
    }
    compile_context = pcre2_compile_context_create(NULL);
    match_context = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(match_context, MATCH_LIMIT);
    if (has_jit) {
        pcre2_jit_stack *stack = pcre2_jit_stack_create(JIT_STACK_BYTES, JIT_STACK_BYTES, NULL);
        pcre2_jit_stack_assign(match_context, NULL, stack);
    }

    PCRE2_UCHAR text[64];
    pcre2_config(PCRE2_CONFIG_VERSION, text);
    const char *version = strtok(ascii(text), " ");
    printf("rederive-runner 1\nversion %s\ndialect pcre2 %s\n", version, version);
    pcre2_config(PCRE2_CONFIG_UNICODE_VERSION, text);
    printf("unicode %s\noffsets %s\n", ascii(text),
           !IS_WIDE ? "bytes" : PCRE2_CODE_UNIT_WIDTH == 16 ? "utf-16" : "code-points");
    puts("operations find is_match captures find_all captures_all replace "
         "substitute named_groups partial_soft partial_hard");
    puts("late-start find is_match captures find_all captures_all partial_soft partial_hard");
    /* PCRE2_ANCHORED at match time falls back to the interpreter. */
    if (!is_always_jit) puts("anchored");
    if (!IS_WIDE) puts("bytes");
    puts("syntax full\nany-text\nconstructs verb non-atomic-look grapheme-cluster script-run");
    printf("knobs no-start-optimize no-auto-possess no-dotstar-anchor%s\n", IS_WIDE && has_jit ? " jit" : "");
    printf("modes ucp no-utf%s unset-references dupnames notbol noteol end-anchored "
           "every-start newline-cr newline-crlf newline-anycrlf newline-any newline-nul%s\n",
           IS_WIDE ? "" : " invalid-utf", is_always_jit ? "" : " dfa");
    return serve();
}
