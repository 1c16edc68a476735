/* The runner for Oniguruma: its own syntax, on UTF-8. */

#define _GNU_SOURCE
#include <oniguruma.h>

#include "../common/protocol.h"

/* Low enough that the engine gives up before its process is stopped. */
enum { RETRY_LIMIT = 200000, STACK_LIMIT = 1 << 20 };
/* Unlike any result of a search. */
enum { START_MOVED = -100000 };

static OnigRegex regex;
/* In place of `regex`, for several patterns and with the knob `regset`. */
static OnigRegSet *set;
static OnigRegSetLead lead;
static OnigRegion *region;
static bool reads_search_start;

static void print_error(const char *otherwise, int error, OnigErrorInfo *info) {
    bool is_limit = error == ONIGERR_RETRY_LIMIT_IN_MATCH_OVER || error == ONIGERR_MEMORY ||
                    error == ONIGERR_RETRY_LIMIT_IN_SEARCH_OVER ||
                    error == ONIGERR_MATCH_STACK_LIMIT_OVER ||
                    error == ONIGERR_PARSE_DEPTH_LIMIT_OVER ||
                    error == ONIGERR_TOO_BIG_NUMBER || error == ONIGERR_TOO_BIG_BACKREF_NUMBER ||
                    error == ONIGERR_TOO_BIG_NUMBER_FOR_REPEAT_RANGE ||
                    error == ONIGERR_TOO_MANY_CAPTURES ||
                    error == ONIGERR_TOO_MANY_MULTI_BYTE_RANGES;
    if (error == ONIGERR_TYPE_BUG || error == ONIGERR_PARSER_BUG) otherwise = "crashed";
    OnigUChar message[ONIG_MAX_ERROR_MESSAGE_LEN];
    onig_error_code_to_str(message, error, info);
    /* A name in the message may hold a newline. */
    printf("%s %.*s", is_limit ? "gave-up" : otherwise, (int)strcspn((char *)message, "\r\n"), message);
}

static bool compile(const Setup *setup) {
    if (lacks_flag(setup, "imx")) return false;
    OnigOptionType options = ONIG_OPTION_NONE;
    if (strchr(setup->flags, 'i')) options |= ONIG_OPTION_IGNORECASE;
    /* Despite its name, this lets `.` match a newline. */
    if (strchr(setup->flags, 'm')) options |= ONIG_OPTION_MULTILINE;
    if (strchr(setup->flags, 'x')) options |= ONIG_OPTION_EXTEND;
    if (has_mode(setup, "ascii-word")) options |= ONIG_OPTION_WORD_IS_ASCII;
    if (has_mode(setup, "ascii-digit")) options |= ONIG_OPTION_DIGIT_IS_ASCII;
    if (has_mode(setup, "ascii-space")) options |= ONIG_OPTION_SPACE_IS_ASCII;
    if (has_mode(setup, "ascii-posix")) options |= ONIG_OPTION_POSIX_IS_ASCII;
    onig_free(regex);
    if (set != NULL) onig_regset_free(set);
    regex = NULL, set = NULL, reads_search_start = false;
    if (strchr(setup->patterns, ',') || has_knob(setup, "regset")) onig_regset_new(&set, 0, NULL);
    lead = has_knob(setup, "regex-lead") ? ONIG_REGSET_REGEX_LEAD : ONIG_REGSET_POSITION_LEAD;
    char *sources = setup->patterns;
    for (Text source; (source = next_text(&sources)).bytes != NULL;) {
        OnigErrorInfo info;
        Text pattern = exact_copy(source);
        reads_search_start |= memmem(pattern.bytes, pattern.length, "\\G", 2) != NULL;
        const OnigUChar *text = (const OnigUChar *)pattern.bytes;
        int error = onig_new(&regex, text, text + pattern.length, options, ONIG_ENCODING_UTF8,
                             ONIG_SYNTAX_ONIGURUMA, &info);
        if (error != ONIG_NORMAL) print_error("refused", error, &info);
        free_copy(pattern);
        if (error != ONIG_NORMAL) return false;
        if (set != NULL) onig_regset_add(set, regex), regex = NULL;
    }
    return printf("ok"), true;
}

/* For a set, a result of 0 or more is the number of the pattern. */
static int search(const Query *query, size_t at, OnigRegion *found) {
    const OnigUChar *text = (const OnigUChar *)query->haystack.bytes;
    const OnigUChar *end = text + query->haystack.length;
    if (set != NULL) {
        int start, number = onig_regset_search(set, text, end, text + at, end, lead, ONIG_OPTION_NONE, &start);
        if (number >= 0 && found != NULL) onig_region_copy(found, onig_regset_get_region(set, number));
        return number;
    }
    if (query->anchored) return onig_match(regex, text, end, text + at, found, ONIG_OPTION_NONE);
    return onig_search(regex, text, end, text + at, end, found, ONIG_OPTION_NONE);
}

/* Moves on by a letter after an empty match. Returns what the last search did. */
static int write_matches(const Query *query, FILE *out) {
    int result = ONIG_MISMATCH;
    for (size_t at = query->start; at <= query->haystack.length;) {
        if ((result = search(query, at, region)) < 0) break;
        fprintf(out, " %d:%d,%d", set != NULL ? result : 0, region->beg[0], region->end[0]);
        for (int i = 1; asks_groups(query) && i < region->num_regs; i++) {
            fprintf(out, ",%d,%d", region->beg[i], region->end[i]);
        }
        if (!asks_all(query)) break;
        size_t end = (size_t)region->end[0];
        at = region->beg[0] == region->end[0] ? next_character(query->haystack, end) : end;
        if (reads_search_start && at != end && at <= query->haystack.length) return START_MOVED;
    }
    return result;
}

static void ask(const Query *query) {
    if (query->anchored && (asks_all(query) || set != NULL)) {
        printf("unsupported an anchor for an iteration or a set");
        return;
    }
    char *items;
    size_t length;
    FILE *out = open_memstream(&items, &length);
    int result = asks(query, "is_match") ? search(query, query->start, NULL) : write_matches(query, out);
    fclose(out);
    if (result == START_MOVED) printf("unsupported \\G after an empty match, which moves it");
    else if (result < ONIG_MISMATCH) print_error("crashed", result, NULL);
    else if (asks(query, "is_match")) printf("ok %s", result >= 0 ? "true" : "false");
    else printf("ok%s", items);
    free(items);
}

static bool is_letter(unsigned code_point) {
    return ONIGENC_IS_CODE_ALPHA(ONIG_ENCODING_UTF8, code_point);
}

int main(void) {
    OnigEncoding encoding = ONIG_ENCODING_UTF8;
    onig_initialize(&encoding, 1);
    onig_set_retry_limit_in_match(RETRY_LIMIT);
    onig_set_retry_limit_in_search(RETRY_LIMIT);
    onig_set_match_stack_limit_size(STACK_LIMIT);
    region = onig_region_new();
    printf("rederive-runner 1\nversion %s\ndialect oniguruma %s\n", onig_version(), onig_version());
    print_unicode_version(is_letter);
    puts("operations find is_match captures find_all captures_all");
    puts("late-start find is_match captures find_all captures_all");
    puts("set-operations find captures\nknobs regset regex-lead\nany-text\nconstructs grapheme-cluster segment-boundary");
    puts("anchored\nsyntax full\nmodes ascii-word ascii-digit ascii-space ascii-posix");
    return serve();
}
