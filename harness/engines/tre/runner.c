/* The runner for TRE, in the locale C.UTF-8. TRE cannot start inside a text and
   still see what lies before, so it is asked for first matches only. */

#define _GNU_SOURCE
#include <locale.h>
#include <tre/tre.h>
#include <wctype.h>

#include "../common/protocol.h"

static regex_t regex;
static bool is_compiled, is_wide;
static int matcher;

static bool compile(const Setup *setup) {
    if (lacks_flag(setup, "in")) return false;
    if (is_compiled) tre_regfree(&regex);
    int options = (has_mode(setup, "basic") ? 0 : REG_EXTENDED) | (strchr(setup->flags, 'i') ? REG_ICASE : 0) |
                  (strchr(setup->flags, 'n') ? REG_NEWLINE : 0);
    is_wide = has_knob(setup, "wide");
    matcher = has_knob(setup, "backtracking") ? REG_BACKTRACKING_MATCHER : 0;
    Text pattern = exact_copy(unhex(setup->patterns));
    int error = tre_regncomp(&regex, pattern.bytes, pattern.length, options);
    free_copy(pattern);
    char message[256];
    tre_regerror(error, &regex, message, sizeof message);
    if (error == REG_OK) printf("ok");
    else printf("%s %s", error == REG_ESPACE ? "gave-up" : "refused", message);
    return is_compiled = error == REG_OK;
}

/* Searches the text as wide characters, and gives offsets in bytes. */
static int search_wide(Text text, size_t spans, regmatch_t *found) {
    size_t length = 0, *offsets = malloc((text.length + 1) * sizeof *offsets);
    for (size_t at = 0; at < text.length; at = next_character(text, at)) offsets[length++] = at;
    offsets[length] = text.length;
    wchar_t *wide = malloc(length * sizeof *wide + (length == 0));
    for (size_t i = 0; i < length; i++) mbtowc(&wide[i], text.bytes + offsets[i], offsets[i + 1] - offsets[i]);
    int result = tre_regwnexec(&regex, wide, length, spans, found, matcher);
    for (size_t i = 0; result == REG_OK && i < 2 * spans; i++) {
        regoff_t *at = i % 2 ? &found[i / 2].rm_eo : &found[i / 2].rm_so;
        if (*at >= 0) *at = (regoff_t)((size_t)*at <= length ? offsets[*at] : text.length + 1);
    }
    free(wide);
    free(offsets);
    return result;
}

static void ask(const Query *query) {
    Text text = query->haystack;
    size_t spans = asks(query, "is_match") ? 0 : asks_groups(query) ? 1 + regex.re_nsub : 1;
    regmatch_t *found = calloc(spans + 1, sizeof *found);
    int result = is_wide ? search_wide(text, spans, found)
                         : tre_regnexec(&regex, text.bytes, text.length, spans, found, matcher);
    if (result != REG_OK && result != REG_NOMATCH) {
        printf(result == REG_ESPACE ? "stalled out of memory" : "crashed an error from regexec");
    } else if (asks(query, "is_match")) {
        printf("ok %s", result == REG_OK ? "true" : "false");
    } else {
        printf("ok");
        for (size_t i = 0; result == REG_OK && i < spans; i++) {
            printf("%c%d,%d", i == 0 ? ' ' : ',', found[i].rm_so, found[i].rm_eo);
        }
    }
    free(found);
}

static bool is_letter(unsigned code_point) { return iswalpha((wint_t)code_point); }

int main(void) {
    if (setlocale(LC_ALL, "C.UTF-8") == NULL) {
        fputs("the locale C.UTF-8 is not installed\n", stderr);
        return 1;
    }
    char *version;
    tre_config(TRE_CONFIG_VERSION, &version);
    printf("rederive-runner 1\nversion %s\ndialect tre %s\n", version, version);
    print_unicode_version(is_letter);
    puts("operations find is_match captures\nsyntax full\nany-text\nmodes basic\nknobs wide backtracking");
    return serve();
}
