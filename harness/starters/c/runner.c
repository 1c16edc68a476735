/* Puts rederive's questions to a regex engine. */

#define _GNU_SOURCE
#include "protocol.h"

/* YOUR ENGINE STARTS HERE. The C library's regexec stands in for it. */

#include <locale.h>
#include <regex.h>

#define VERSION "0.1"

static regex_t regex;
static bool is_compiled;

/* Returns NULL, or a reply such as "refused WHY" or "gave-up WHY". `flags` has letters such as `i`. */
static const char *engine_compile(Text pattern, const char *flags) {
    setlocale(LC_ALL, "C.UTF-8");
    if (is_compiled) regfree(&regex);
    is_compiled = false;
    if (memchr(pattern.bytes, 0, pattern.length)) return "unsupported NUL in a pattern";
    char *text = strndup(pattern.bytes, pattern.length);
    int options = (strchr(flags, 'i') ? REG_ICASE : 0) | (strchr(flags, 'm') ? REG_NEWLINE : 0);
    int error = regcomp(&regex, text, REG_EXTENDED | options);
    free(text);
    is_compiled = error == 0;
    return is_compiled ? NULL : error == REG_ESPACE ? "gave-up out of memory" : "refused by regcomp";
}

/* The first match: its start and end in bytes, and then each group's, or -1 twice if it is unset.
   Returns how many offsets it has written, which is 0 for no match, or -1 if the engine gave up. */
static int engine_search(Text haystack, long *offsets, size_t room) {
    size_t count = regex.re_nsub + 1;
    if (2 * count > room) return -1;
    regmatch_t *found = calloc(count, sizeof *found);
    char *text = strndup(haystack.bytes, haystack.length);
    int result = regexec(&regex, text, count, found, 0);
    for (size_t i = 0; i < count; i++) {
        offsets[2 * i] = found[i].rm_so;
        offsets[2 * i + 1] = found[i].rm_eo;
    }
    free(text);
    free(found);
    return result == 0 ? (int)(2 * count) : result == REG_NOMATCH ? 0 : -1;
}

/* YOUR ENGINE ENDS HERE. */

static bool compile(const Setup *setup) {
    Text pattern = exact_copy(unhex(setup->patterns));
    const char *failure = engine_compile(pattern, setup->flags);
    free_copy(pattern);
    printf("%s", failure ? failure : "ok");
    return failure == NULL;
}

static void ask(const Query *query) {
    static long offsets[1 << 17];
    int count = engine_search(query->haystack, offsets, sizeof offsets / sizeof *offsets);
    printf(count < 0 ? "gave-up a limit of the engine" : "ok");
    for (int i = 0; i < count && (i < 2 || asks_groups(query)); i++) {
        printf("%c%ld", i == 0 ? ' ' : ',', offsets[i]);
    }
}

int main(void) {
    puts("rederive-runner 1\nversion " VERSION "\noperations find captures");
    return serve();
}
