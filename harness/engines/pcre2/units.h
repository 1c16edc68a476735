/* Text in the code units of the library for 8, 16 or 32 bits. */

#define IS_WIDE (PCRE2_CODE_UNIT_WIDTH > 8)

typedef struct {
    PCRE2_UCHAR *start;
    size_t length;
} Units;

/* A copy with no unit to spare. */
static Units units_of(Text text) {
    PCRE2_UCHAR *all = malloc((text.length + 1) * sizeof *all);
    size_t length = 0;
    for (size_t at = 0; at < text.length;) {
        uint32_t letter = (unsigned char)text.bytes[at++];
        int more = !IS_WIDE || letter < 0x80 ? 0 : letter < 0xE0 ? 1 : letter < 0xF0 ? 2 : 3;
        if (more > 0) letter &= 0x3Fu >> more;
        while (more-- > 0) letter = letter << 6 | (text.bytes[at++] & 0x3F);
        if (PCRE2_CODE_UNIT_WIDTH == 16 && letter > 0xFFFF) {
            all[length++] = (PCRE2_UCHAR)(0xD7C0 + (letter >> 10));
            letter = 0xDC00 | (letter & 0x3FF);
        }
        all[length++] = (PCRE2_UCHAR)letter;
    }
    /* An empty text lies just past a block. */
    return (Units){(PCRE2_UCHAR *)realloc(all, (length + (length == 0)) * sizeof *all) + (length == 0), length};
}

static inline void free_units(Units units) { free(units.start - (units.length == 0)); }

/* The same as bytes, with a NUL after them. */
static inline Text text_of(Units units) {
    Text text = {calloc(4 * units.length + 1, 1), 0};
    for (size_t at = 0; at < units.length; at++) {
        uint32_t letter = units.start[at];
        if (letter >> 10 == 0x36 && at + 1 < units.length) {
            letter = (letter - 0xD7C0) << 10 | (units.start[++at] & 0x3FF);
        }
        int more = !IS_WIDE || letter < 0x80 ? 0 : letter < 0x800 ? 1 : letter < 0x10000 ? 2 : 3;
        text.bytes[text.length++] = (char)((more > 0 ? 0xFF80u >> more : 0) | letter >> 6 * more);
        while (more-- > 0) text.bytes[text.length++] = (char)(0x80 | (letter >> 6 * more & 0x3F));
    }
    return text;
}

/* A message of the library. It lasts until the next call. */
static char *ascii(PCRE2_SPTR units) {
    static char text[256];
    for (size_t at = 0; (text[at] = (char)units[at]) != '\0';) at++;
    return text;
}
