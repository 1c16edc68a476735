/* The runner's side of the protocol, shared by the runners in C and C++. */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Bytes that may hold NUL. */
typedef struct {
    char *bytes;
    size_t length;
} Text;

typedef struct {
    const char *operation;
    Text haystack;
    size_t start, end;
    bool anchored;
    /* The fields that only some operations have, as they came. */
    char *more[2];
} Query;

/* A `compile` request. Its lists are as they came. */
typedef struct {
    char *patterns;
    const char *flags, *options, *knobs;
} Setup;

/* Set by `compile` for an engine that reads single bytes: each letter up to U+00FF is one. */
static bool in_latin1;

/* Each prints one reply, without its newline. `ask` is called only after `compile` succeeded, and no
   NUL follows its haystack. */
static bool compile(const Setup *setup);
static void ask(const Query *query);

static inline int hex_digit(char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; }

/* Decodes a hex field in place, and puts a NUL after it. */
static inline Text unhex(char *field) {
    Text text = {field, (strlen(field) - 1) / 2};
    for (size_t i = 0; i < text.length; i++) {
        field[i] = (char)(hex_digit(field[2 * i + 1]) * 16 + hex_digit(field[2 * i + 2]));
    }
    field[text.length] = '\0';
    return text;
}

/* A copy with no byte to spare on either side, so that a sanitizer sees any read past it. */
static inline Text exact_copy(Text text) {
    /* malloc(0) may give a byte that can be read. */
    char *block = (char *)malloc(text.length + (text.length == 0));
    Text copy = {block + (text.length == 0), text.length};
    memcpy(copy.bytes, text.bytes, text.length);
    return copy;
}

static inline void free_copy(Text copy) { free(copy.bytes - (copy.length == 0)); }

static inline void print_hex(const char *bytes, size_t length) {
    printf(" x");
    for (size_t i = 0; i < length; i++) {
        unsigned byte = (unsigned char)bytes[i];
        if (in_latin1 && byte >= 0x80) printf("%02x%02x", 0xC0 | byte >> 6, 0x80 | (byte & 63));
        else printf("%02x", byte);
    }
}

/* Whether an item of `list` is `prefix` and then `name`. */
static inline bool lists(const char *list, const char *prefix, const char *name) {
    size_t before = strlen(prefix), length = before + strlen(name);
    for (;; list++) {
        size_t item = strcspn(list, ",");
        if (item == length && strncmp(list, prefix, before) == 0 &&
            strncmp(list + before, name, length - before) == 0) {
            return true;
        }
        list += item;
        if (*list == '\0') return false;
    }
}

static inline bool has_mode(const Setup *setup, const char *name) {
    return lists(setup->options, "mode=", name);
}

static inline bool has_knob(const Setup *setup, const char *name) {
    return lists(setup->knobs, "", name);
}

/* Prints the reply if the setup has a flag that is not among `letters`. */
static inline bool lacks_flag(const Setup *setup, const char *letters) {
    char flag = setup->flags[strspn(setup->flags, letters)];
    if (flag == '\0' || flag == '-') return false;
    printf("unsupported the flag %c", flag);
    return true;
}

/* Recodes UTF-8 in place if `in_latin1`. Prints the reply if a letter does not fit. */
static inline bool narrow(Text *text) {
    if (!in_latin1) return true;
    size_t length = 0;
    for (size_t i = 0; i < text->length; i++) {
        unsigned byte = (unsigned char)text->bytes[i];
        if (byte > 0xC3) {
            printf("unsupported a character past U+00FF");
            return false;
        }
        if (byte >= 0x80) byte = byte << 6 | (text->bytes[++i] & 63);
        text->bytes[length++] = (char)byte;
    }
    text->bytes[text->length = length] = '\0';
    return true;
}

/* From an offset in a request to the engine's, before the haystack is narrowed. */
static inline size_t inward(Text text, size_t at) {
    size_t letters = 0;
    for (size_t i = 0; in_latin1 && i < at; i++) letters += (text.bytes[i] & 0xC0) != 0x80;
    return in_latin1 ? letters : at;
}

/* From the engine's offset to the one in a reply. -1 stays. */
static inline long outward(Text text, long at) {
    long wide = 0;
    for (long i = 0; in_latin1 && i < at && i < (long)text.length; i++) {
        wide += (text.bytes[i] & 0x80) != 0;
    }
    return at + wide;
}

static inline bool asks(const Query *query, const char *operation) {
    return strcmp(query->operation, operation) == 0;
}

static inline bool asks_all(const Query *query) {
    return asks(query, "find_all") || asks(query, "captures_all");
}

static inline bool asks_groups(const Query *query) {
    return asks(query, "captures") || asks(query, "captures_all");
}

/* For `substitute`: how many matches to replace, or 0 for all. */
static inline int limit_of(const Query *query) { return atoi(query->more[0]); }

/* Takes the next text off a list of patterns or names. `bytes` is NULL after the last. */
static inline Text next_text(char **list) {
    char *field = *list;
    Text none = {NULL, 0};
    if (field == NULL) return none;
    if ((*list = strchr(field, ',')) != NULL) *(*list)++ = '\0';
    return unhex(field);
}

/* The offset of the character after the one at `at`. */
static inline size_t next_character(Text text, size_t at) {
    do at++;
    while (!in_latin1 && at < text.length && (text.bytes[at] & 0xC0) == 0x80);
    return at;
}

/* Prints the handshake line for the newest Unicode version whose letters pass `is_letter`. */
static inline void print_unicode_version(bool (*is_letter)(unsigned code_point)) {
    static const struct {
        const char *version;
        unsigned new_letter;
    } versions[] = {{"17.0", 0x323B0}, {"16.0", 0x105C0}, {"15.1", 0x2EBF0},
                    {"15.0", 0x31350}, {"14.0", 0x870},   {"13.0", 0x30000},
                    {"12.1", 0x10FE0}, {"11.0", 0x10D00}, {"10.0", 0x2CEB0}};
    for (size_t i = 0; i < sizeof versions / sizeof *versions; i++) {
        if (is_letter(versions[i].new_letter)) {
            printf("unicode %s\n", versions[i].version);
            return;
        }
    }
}

/* Ends the handshake and answers requests until the input ends. */
static inline int serve(void) {
    char *line = NULL;
    size_t capacity = 0;
    bool compiled = false;
    puts("ready");
    fflush(stdout);
    while (getline(&line, &capacity, stdin) > 0) {
        char *fields[7];
        for (int i = 0; i < 7; i++) fields[i] = strtok(i == 0 ? line : NULL, " \n");
        if (fields[4] == NULL) {
            puts("end");
            fflush(stdout);
            continue;
        }
        if (strcmp(fields[0], "compile") == 0) {
            Setup setup = {fields[1], fields[2], fields[3], fields[4]};
            compiled = compile(&setup);
        } else if (compiled) {
            Text text = unhex(fields[1]);
            Query query = {fields[0], text, inward(text, strtoul(fields[2], NULL, 10)),
                           inward(text, strtoul(fields[3], NULL, 10)),
                           strcmp(fields[4], "anchored") == 0, {fields[5], fields[6]}};
            if (narrow(&query.haystack)) {
                query.haystack = exact_copy(query.haystack);
                ask(&query);
                free_copy(query.haystack);
            }
        } else {
            printf("refused");
        }
        putchar('\n');
    }
    free(line);
    return 0;
}
