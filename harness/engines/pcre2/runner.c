/* The runner for PCRE2. The argument `jit` selects the JIT compiler. */

#define _GNU_SOURCE
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "../common/protocol.h"

/* Low enough that the engine gives up before its process is stopped. */
enum { MATCH_LIMIT = 200000, JIT_STACK_BYTES = 1 << 20, DFA_WORKSPACE = 1 << 14 };

static bool use_jit, use_dfa, takes_bytes, reads_search_start;
static uint32_t match_options;
static pcre2_compile_context *compile_context;
static pcre2_match_context *match_context;
static pcre2_code *code;
static pcre2_match_data *data;

static void print_error(const char *status, int error) {
    PCRE2_UCHAR message[256];
    pcre2_get_error_message(error, message, sizeof message);
    printf("%s %s", status, (const char *)message);
}

static void print_match_error(int error) {
    bool is_limit = error == PCRE2_ERROR_MATCHLIMIT || error == PCRE2_ERROR_DEPTHLIMIT ||
                    error == PCRE2_ERROR_HEAPLIMIT || error == PCRE2_ERROR_JIT_STACKLIMIT ||
                    error == PCRE2_ERROR_NOMEMORY || error == PCRE2_ERROR_RECURSELOOP ||
                    error == PCRE2_ERROR_DFA_WSSIZE || error == PCRE2_ERROR_DFA_RECURSE;
    bool is_lacking = error == PCRE2_ERROR_DFA_UITEM || error == PCRE2_ERROR_DFA_UCOND;
    print_error(is_limit ? "gave-up" : is_lacking ? "unsupported" : "crashed", error);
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
    PCRE2_UCHAR message[256];
    pcre2_get_error_message(error, message, sizeof message);
    return strncmp((const char *)message, "internal error", 14) == 0 ? "crashed" : "refused";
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
    in_latin1 = has_mode(setup, "no-utf");
    if (lacks_flag(setup, "imsxnU") || !narrow(&pattern)) return false;
    takes_bytes = lists(setup->options, "", "bytes");
    use_dfa = has_mode(setup, "dfa");
    match_options = (has_mode(setup, "notbol") ? PCRE2_NOTBOL : 0) |
                    (has_mode(setup, "noteol") ? PCRE2_NOTEOL : 0);
    reads_search_start = memmem(pattern.bytes, pattern.length, "\\G", 2) != NULL;
    uint32_t options = compile_options(setup);
    pcre2_set_newline(compile_context, newline(setup));
    pcre2_code_free(code);
    pcre2_match_data_free(data);
    data = NULL;
    int error;
    PCRE2_SIZE offset;
    pattern = exact_copy(pattern);
    code = pcre2_compile((PCRE2_SPTR)pattern.bytes, pattern.length, options, &error, &offset,
                         compile_context);
    free_copy(pattern);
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

static int match(const Query *query, size_t start, uint32_t options) {
    static int workspace[DFA_WORKSPACE];
    PCRE2_SPTR text = (PCRE2_SPTR)query->haystack.bytes;
    size_t length = query->haystack.length;
    options |= match_options;
    if (!use_dfa) return pcre2_match(code, text, length, start, options, data, match_context);
    /* The longest match comes first. */
    return pcre2_dfa_match(code, text, length, start, options, data, match_context, workspace,
                           DFA_WORKSPACE);
}

/* Returns 0, or the error that ended it. PCRE2 itself moves on after an empty match, so that \G
   stays where that match was. */
static int write_matches(const Query *query, FILE *out) {
    const PCRE2_SIZE *offsets = pcre2_get_ovector_pointer(data);
    uint32_t pairs = asks_groups(query) ? pcre2_get_ovector_count(data) : 1;
    uint32_t options = query->anchored ? PCRE2_ANCHORED : 0;
    size_t at = query->start;
    /* No more can be right, and an engine that never advances must not fill the memory. */
    for (size_t left = 2 * query->haystack.length + 2; left > 0; left--) {
        int result = match(query, at, options);
        if (result < 0) return result == PCRE2_ERROR_NOMATCH ? 0 : result;
        for (uint32_t i = 0; i < 2 * pairs; i++) {
            fprintf(out, "%c%ld", i == 0 ? ' ' : ',', outward(query->haystack, (long)offsets[i]));
        }
        if (!asks_all(query)) break;
        at = offsets[1];
        options = offsets[0] == at ? PCRE2_NOTEMPTY_ATSTART : 0;
    }
    return 0;
}

static void replace(const Query *query) {
    /* At most two matches a byte, each with three marks and two copies of its text. */
    PCRE2_SIZE length = 16 * (query->haystack.length + 1);
    PCRE2_UCHAR *text = malloc(length);
    uint32_t options = match_options | PCRE2_SUBSTITUTE_GLOBAL | PCRE2_SUBSTITUTE_UNKNOWN_UNSET |
                       PCRE2_SUBSTITUTE_UNSET_EMPTY;
    int result = pcre2_substitute(code, (PCRE2_SPTR)query->haystack.bytes, query->haystack.length,
                                  0, options, data, match_context, (PCRE2_SPTR) "<$0|$1>",
                                  PCRE2_ZERO_TERMINATED, text, &length);
    if (result < 0) {
        print_match_error(result);
    } else {
        printf("ok");
        print_hex((const char *)text, length);
    }
    free(text);
}

static bool starts_inside_letter(const Query *query) {
    const unsigned char *text = (const unsigned char *)query->haystack.bytes;
    size_t at = query->start;
    return at > 0 && at < query->haystack.length && text[at - 1] >= 0x80 && text[at] >> 6 == 2;
}

static void ask(const Query *query) {
    if (query->anchored && (asks_all(query) || asks(query, "replace"))) {
        printf("unsupported anchored iteration");
    } else if (query->anchored && takes_bytes) {
        printf("unsupported an anchor, which moves past invalid UTF-8");
    } else if (takes_bytes && starts_inside_letter(query)) {
        printf("unsupported a start inside a letter, which hides the text before it");
    } else if (use_dfa && (asks_groups(query) || asks(query, "replace"))) {
        printf("unsupported groups in the DFA matcher");
    } else if (asks(query, "replace") && reads_search_start) {
        printf("unsupported \\G in pcre2_substitute, which moves it after an empty match");
    } else if (asks(query, "replace")) {
        replace(query);
    } else {
        char *items;
        size_t length;
        FILE *out = open_memstream(&items, &length);
        int error = write_matches(query, out);
        fclose(out);
        if (error != 0) print_match_error(error);
        else if (asks(query, "is_match")) printf("ok %s", length > 0 ? "true" : "false");
        else printf("ok%s", items);
        free(items);
    }
}

int main(int count, char **arguments) {
    use_jit = count > 1 && strcmp(arguments[1], "jit") == 0;
    uint32_t has_jit = 0;
    pcre2_config(PCRE2_CONFIG_JIT, &has_jit);
    if (use_jit && !has_jit) {
        fputs("this PCRE2 was built without its JIT compiler\n", stderr);
        return 1;
    }
    compile_context = pcre2_compile_context_create(NULL);
    match_context = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(match_context, MATCH_LIMIT);
    if (use_jit) {
        pcre2_jit_stack *stack = pcre2_jit_stack_create(JIT_STACK_BYTES, JIT_STACK_BYTES, NULL);
        pcre2_jit_stack_assign(match_context, NULL, stack);
    }

    char version[64], unicode[64];
    pcre2_config(PCRE2_CONFIG_VERSION, version);
    pcre2_config(PCRE2_CONFIG_UNICODE_VERSION, unicode);
    version[strcspn(version, " ")] = '\0';
    printf("rederive-runner 1\nversion %s\ndialect pcre2 %s\nunicode %s\n", version, version, unicode);
    puts("operations find is_match captures find_all captures_all replace");
    puts("late-start find is_match captures find_all captures_all");
    /* PCRE2_ANCHORED at match time falls back to the interpreter. */
    if (!use_jit) puts("anchored");
    puts("syntax full\nbytes\nknobs no-start-optimize no-auto-possess no-dotstar-anchor");
    printf("modes ucp no-utf invalid-utf unset-references dupnames notbol noteol end-anchored "
           "newline-cr newline-crlf newline-anycrlf newline-any newline-nul%s\n",
           use_jit ? "" : " dfa");
    return serve();
}
