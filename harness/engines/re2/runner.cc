// The runner for RE2.

#include <dlfcn.h>
#include <re2/re2.h>
#include <re2/set.h>

#include <memory>
#include <string>
#include <vector>

#include "../common/protocol.h"

// What pkg-config calls the library, if it is linked in.
#ifndef LIBRARY_VERSION
#define LIBRARY_VERSION "unknown"
#endif

// Leaves the DFA so little room that it resets its cache or gives way to another engine.
static const int64_t kTinyMemory = 24 << 10;

static RE2::Options options;
static std::vector<std::string> sources;
static std::unique_ptr<RE2> regex;
static std::unique_ptr<RE2::Set> set;

static bool compile(const Setup *setup) {
    char *patterns = setup->patterns;
    const char *flags = setup->flags;
    options = RE2::Options(RE2::Quiet);
    if (has_knob(setup, "tiny-memory")) options.set_max_mem(kTinyMemory);
    options.set_longest_match(has_mode(setup, "longest"));
    in_latin1 = has_mode(setup, "latin-1");
    if (in_latin1) options.set_encoding(RE2::Options::EncodingLatin1);
    std::string prefix = flags[0] == '-' ? "" : "(?" + std::string(flags) + ")";
    sources.clear();
    set.reset();
    for (char *field; (field = strsep(&patterns, ",")) != nullptr && field[0] == 'x';) {
        Text pattern = unhex(field);
        if (!narrow(&pattern)) return false;
        sources.push_back(prefix + std::string(pattern.bytes, pattern.length));
        regex = std::make_unique<RE2>(sources.back(), options);
        if (!regex->ok()) {
            RE2::ErrorCode code = regex->error_code();
            // It has one code for a count past its limit and for bounds in the wrong order.
            int least, most;
            bool is_reversed = sscanf(regex->error_arg().c_str(), "{%d,%d}", &least, &most) == 2 && least > most;
            bool is_limit = code == RE2::ErrorPatternTooLarge || (code == RE2::ErrorRepeatSize && !is_reversed);
            // What follows the colon is a piece of the pattern, which may hold a newline.
            std::string reason = regex->error().substr(0, regex->error().find(':'));
            const char *otherwise = code == RE2::ErrorInternal ? "crashed" : "refused";
            printf("%s %s", is_limit ? "gave-up" : otherwise, reason.c_str());
            return false;
        }
    }
    printf("ok");
    return true;
}

static void ask_set(const Query *query, re2::StringPiece text) {
    if (!set) {
        set = std::make_unique<RE2::Set>(options, RE2::UNANCHORED);
        for (const std::string &source : sources) set->Add(source, nullptr);
        if (!set->Compile()) set.reset();
    }
    std::vector<int> ids;
    RE2::Set::ErrorInfo error = {RE2::Set::kOutOfMemory};
    bool found = set && set->Match(text, asks(query, "which") ? &ids : nullptr, &error);
    if (!found && error.kind != RE2::Set::kNoError) {
        printf(error.kind == RE2::Set::kOutOfMemory ? "gave-up out of memory" : "crashed Set::Match");
    } else if (asks(query, "is_match")) {
        printf("ok %s", found ? "true" : "false");
    } else {
        printf("ok");
        for (int id : ids) printf(" %d", id);
    }
}

// RE2 has no iterator. This is the loop of its GlobalReplace.
static void print_matches(const Query *query, re2::StringPiece text, RE2::Anchor anchor) {
    std::vector<re2::StringPiece> groups(1 + asks_groups(query) * regex->NumberOfCapturingGroups());
    size_t at = query->start, last_end = std::string::npos;
    printf("ok");
    while (at <= query->end &&
           regex->Match(text, at, query->end, anchor, groups.data(), groups.size())) {
        size_t end = groups[0].data() - text.data() + groups[0].size();
        if (groups[0].empty() && end == last_end) {
            at = next_character(query->haystack, at);
            continue;
        }
        char separator = ' ';
        for (re2::StringPiece group : groups) {
            long start = group.data() == nullptr ? -1 : group.data() - text.data();
            printf("%c%ld,%ld", separator, outward(query->haystack, start),
                   outward(query->haystack, start + (long)group.size()));
            separator = ',';
        }
        if (!asks_all(query)) break;
        at = last_end = end;
    }
}

static void substitute(const Query *query, std::string text) {
    Text given = unhex(query->more[1]);
    if (!narrow(&given)) return;
    std::string rewrite(given.bytes, given.length), error;
    if (limit_of(query) > 1) {
        printf("unsupported a limit above 1");
    } else if (!regex->CheckRewriteString(rewrite, &error)) {
        printf("refused %s", error.c_str());
    } else {
        if (limit_of(query) == 1) RE2::Replace(&text, *regex, rewrite);
        else RE2::GlobalReplace(&text, *regex, rewrite);
        printf("ok");
        print_hex(text.data(), text.size());
    }
}

static void ask(const Query *query) {
    re2::StringPiece text(query->haystack.bytes, query->haystack.length);
    RE2::Anchor anchor = query->anchored ? RE2::ANCHOR_START : RE2::UNANCHORED;
    bool is_plain = query->start == 0 && query->end == text.size() && !query->anchored;
    bool needs_set = sources.size() != 1 || asks(query, "which");
    if (!is_plain && (needs_set || asks(query, "replace"))) {
        printf("unsupported bounds or an anchor for this operation");
    } else if (query->anchored && asks_all(query)) {
        printf("unsupported anchored iteration");
    } else if (needs_set) {
        ask_set(query, text);
    } else if (asks(query, "is_match")) {
        bool found = regex->Match(text, query->start, query->end, anchor, nullptr, 0);
        printf("ok %s", found ? "true" : "false");
    } else if (asks(query, "substitute")) {
        substitute(query, std::string(text.data(), text.size()));
    } else if (asks(query, "replace")) {
        std::string result(text.data(), text.size());
        const char *rewrite = regex->NumberOfCapturingGroups() > 0 ? "<\\0|\\1>" : "<\\0|>";
        RE2::GlobalReplace(&result, *regex, rewrite);
        printf("ok");
        print_hex(result.data(), result.size());
    } else {
        print_matches(query, text, anchor);
    }
}

static bool is_letter(unsigned code_point) {
    // The letters asked about all need three or four bytes.
    std::string text = code_point < 0x10000
                           ? std::string{char(0xE0 | code_point >> 12)}
                           : std::string{char(0xF0 | code_point >> 18), char(0x80 | (code_point >> 12 & 63))};
    text += {char(0x80 | (code_point >> 6 & 63)), char(0x80 | (code_point & 63))};
    static const RE2 letter("\\pL");
    return RE2::FullMatch(text, letter);
}

// RE2 cannot be asked its version. The number of its shared library is the nearest thing.
static std::string version() {
    Dl_info library;
    const char *suffix = nullptr;
    if (dladdr(reinterpret_cast<void *>(&RE2::GlobalReplace), &library) != 0) {
        suffix = strstr(library.dli_fname, ".so.");
    }
    return suffix == nullptr ? LIBRARY_VERSION : std::string(suffix + 4) + " (libre2" + suffix + ")";
}

int main() {
    printf("rederive-runner 1\nversion %s\ndialect re2\n", version().c_str());
    print_unicode_version(is_letter);
    puts("operations find is_match captures find_all captures_all which replace substitute\nany-text");
    puts("set-operations is_match which");
    puts("late-start find is_match captures find_all captures_all");
    puts("early-end\nanchored\nknobs tiny-memory\nmodes longest latin-1");
    return serve();
}
