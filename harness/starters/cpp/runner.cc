// Puts rederive's questions to a regex engine.

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "protocol.h"

// Thrown with a reply such as "refused WHY", "gave-up WHY" or "unsupported WHAT".
struct Failure {
    std::string reply;
};

// YOUR ENGINE STARTS HERE. The C library's regexec stands in for it.

#include <locale.h>
#include <regex.h>

static const char kVersion[] = "0.1";

class Engine {
  public:
    // `flags` has letters such as `i`.
    Engine(std::string_view pattern, std::string_view flags) {
        setlocale(LC_ALL, "C.UTF-8");
        if (pattern.find('\0') != pattern.npos) throw Failure{"unsupported NUL in a pattern"};
        int options = REG_EXTENDED;
        if (flags.find('i') != flags.npos) options |= REG_ICASE;
        if (flags.find('m') != flags.npos) options |= REG_NEWLINE;
        int error = regcomp(&regex_, std::string(pattern).c_str(), options);
        if (error != 0) throw Failure{error == REG_ESPACE ? "gave-up out of memory" : "refused by regcomp"};
    }

    ~Engine() { regfree(&regex_); }

    // The first match: its start and end in bytes, and then each group's, or -1 twice if it is
    // unset. Empty for no match.
    std::vector<long> search(std::string_view haystack) {
        std::vector<regmatch_t> found(regex_.re_nsub + 1);
        int result = regexec(&regex_, std::string(haystack).c_str(), found.size(), found.data(), 0);
        if (result == REG_NOMATCH) return {};
        if (result != 0) throw Failure{"gave-up out of memory"};
        std::vector<long> offsets;
        for (regmatch_t group : found) offsets.insert(offsets.end(), {group.rm_so, group.rm_eo});
        return offsets;
    }

  private:
    regex_t regex_;
};

// YOUR ENGINE ENDS HERE.

static std::unique_ptr<Engine> engine;

static bool compile(const Setup *setup) {
    Text pattern = exact_copy(unhex(setup->patterns));
    engine.reset();
    try {
        engine = std::make_unique<Engine>(std::string_view(pattern.bytes, pattern.length), setup->flags);
        printf("ok");
    } catch (const Failure &failure) {
        printf("%s", failure.reply.c_str());
    }
    free_copy(pattern);
    return engine != nullptr;
}

static void ask(const Query *query) {
    try {
        std::vector<long> offsets = engine->search({query->haystack.bytes, query->haystack.length});
        printf("ok");
        for (size_t i = 0; i < offsets.size() && (i < 2 || asks_groups(query)); i++) {
            printf("%c%ld", i == 0 ? ' ' : ',', offsets[i]);
        }
    } catch (const Failure &failure) {
        printf("%s", failure.reply.c_str());
    }
}

int main() {
    printf("rederive-runner 1\nversion %s\noperations find captures\n", kVersion);
    return serve();
}
