/* The runner for the C library's regexec, in the locale C.UTF-8. */

#define _GNU_SOURCE
#include <locale.h>
#include <regex.h>
#include <wctype.h>

#include "../common/protocol.h"

#ifdef __GLIBC__
#include <gnu/libc-version.h>
#endif

static regex_t regex;
static bool is_compiled;

static bool compile(const Setup *setup) {
    Text pattern = unhex(setup->patterns);
    if (lacks_flag(setup, "ims")) return false;
    if (is_compiled) regfree(&regex);
    is_compiled = false;
    if (strlen(pattern.bytes) != pattern.length) {
        printf("unsupported NUL in a pattern");
        return false;
    }
    int options = has_mode(setup, "basic") ? 0 : REG_EXTENDED;
    if (strchr(setup->flags, 'i')) options |= REG_ICASE;
    if (strchr(setup->flags, 'm')) options |= REG_NEWLINE;
    char *exact = strdup(pattern.bytes);
    int error = regcomp(&regex, exact, options);
    free(exact);
    if (error != 0) {
        bool is_limit = error == REG_ESPACE;
#ifdef __GLIBC__
        is_limit |= error == REG_ESIZE;
#endif
        char message[256];
        regerror(error, &regex, message, sizeof message);
        printf("%s %s", is_limit ? "gave-up" : "refused", message);
        return false;
    }
    printf("ok");
    return is_compiled = true;
}

/* With REG_STARTEND, assertions at `start` see the text before it. */
static int search(const char *text, size_t start, size_t spans, regmatch_t *found) {
    found->rm_so = (regoff_t)start;
    found->rm_eo = (regoff_t)strlen(text);
    int options = REG_STARTEND | (start > 0 ? REG_NOTBOL : 0);
    return regexec(&regex, text, spans, found, options);
}

/* glibc takes another path when it is asked for no span, for one, and for the groups too. */
static void ask(const Query *query) {
    if (memchr(query->haystack.bytes, 0, query->haystack.length) != NULL) {
        printf("unsupported NUL in a haystack");
        return;
    }
    size_t spans = asks(query, "is_match") ? 0 : asks_groups(query) ? 1 + regex.re_nsub : 1;
    regmatch_t *found = calloc(spans + 1, sizeof *found);
    char *text = strndup(query->haystack.bytes, query->haystack.length);
    int result = search(text, query->start, spans, found);
    if (result != 0 && result != REG_NOMATCH) {
        printf(result == REG_ESPACE ? "stalled out of memory" : "crashed an error from regexec");
    } else if (asks(query, "is_match")) {
        printf("ok %s", result == 0 ? "true" : "false");
    } else {
        printf("ok");
        while (result == 0) {
            for (size_t i = 0; i < spans; i++) {
                printf("%c%ld,%ld", i == 0 ? ' ' : ',', (long)found[i].rm_so, (long)found[i].rm_eo);
            }
            size_t at = (size_t)found->rm_eo;
            if (found->rm_so == found->rm_eo) at = next_character(query->haystack, at);
            if (!asks_all(query) || at > query->haystack.length) break;
            result = search(text, at, spans, found);
        }
    }
    free(found);
    free(text);
}

static bool is_letter(unsigned code_point) { return iswalpha((wint_t)code_point); }

int main(void) {
    if (setlocale(LC_ALL, "C.UTF-8") == NULL) {
        fputs("the locale C.UTF-8 is not installed\n", stderr);
        return 1;
    }
    puts("rederive-runner 1");
#ifdef __GLIBC__
    printf("version %s (glibc)\ndialect posix %s\n", gnu_get_libc_version(), gnu_get_libc_version());
#else
    puts("version unknown\ndialect posix");
#endif
    print_unicode_version(is_letter);
    puts("operations find is_match captures find_all captures_all");
    puts("late-start find is_match captures find_all captures_all");
    puts("syntax full\nany-text\nmodes basic");
    return serve();
}
