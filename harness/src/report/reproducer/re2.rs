//! RE2 and `RE2::Set`.

use super::pcre2::C;
use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::case::Operation;
use crate::engine::runner::offsets::Unit;

const CPP: Language = Language {
    name: "cpp",
    file_name: "reproducer.cc",
    literal: |text| literal::c(text) + "s",
    ..C
};

const LATIN1: Language = Language {
    unit: Unit::CodePoints,
    literal: |text| (CPP.literal)(&literal::latin1(text)),
    ..CPP
};

const OPTIONS: [(&str, &str); 3] = [
    ("tiny-memory", "    options.set_max_mem(24 << 10);\n"),
    ("longest", "    options.set_longest_match(true);\n"),
    ("latin-1", "    options.set_encoding(RE2::Options::EncodingLatin1);\n"),
];

const MATCHES: &str = r#"enum { kFirst = 0, kAll = 1, kSubmatches = 2 };

// The loop of RE2::GlobalReplace.
static std::string matches(const RE2 &regex, size_t at, size_t end, RE2::Anchor anchor, int how) {
    std::vector<re2::StringPiece> found(how & kSubmatches ? 1 + regex.NumberOfCapturingGroups() : 1);
    std::string shown;
    const char *last_end = nullptr;
    while (at <= end && regex.Match(haystack, at, end, anchor, found.data(), found.size())) {
        if (found[0].empty() && found[0].data() == last_end) {
            bool is_utf8 = regex.options().encoding() == RE2::Options::EncodingUTF8;
            do at++;
            while (is_utf8 && at < haystack.size() && (haystack[at] & 0xC0) == 0x80);
            continue;
        }
        for (size_t i = 0; i < found.size(); i++) {
            if (found[i].data() == nullptr) continue;
            size_t start = found[i].data() - haystack.data();
            shown += i > 0 ? " " : shown.empty() ? "" : ", ";
            if (how & kSubmatches) shown += std::to_string(i) + ":";
            shown += std::to_string(start) + ".." + std::to_string(start + found[i].size());
        }
        if (!(how & kAll)) break;
        last_end = found[0].data() + found[0].size();
        at = last_end - haystack.data();
    }
    return shown;
}

"#;

const MARKED: &str = r#"static std::string marked(const RE2 &regex) {
    std::string text = haystack;
    RE2::GlobalReplace(&text, regex, regex.NumberOfCapturingGroups() ? "<\\0|\\1>" : "<\\0|>");
    return text;
}

"#;

const WHICH: &str = r#"static std::string which(const RE2::Set &set) {
    std::vector<int> ids;
    set.Match(haystack, &ids);
    std::sort(ids.begin(), ids.end());
    std::string shown;
    for (int id : ids) shown += (shown.empty() ? "" : ", ") + std::to_string(id);
    return shown;
}

"#;

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let language = if plan.has("latin-1") { &LATIN1 } else { &CPP };
    let body = plan.body(language, |step, bounds| {
        let anchor = if step.search.anchored { "RE2::ANCHOR_START" } else { "RE2::UNANCHORED" };
        let place = format!("{}, {}, {anchor}", bounds.start, bounds.end);
        let count = if step.wants_all() { "kAll" } else { "kFirst" };
        let groups = if step.shows_groups { " | kSubmatches" } else { "" };
        Some(match step.operation {
            Operation::Which => "which(set)".to_owned(),
            Operation::IsMatch if plan.is_set() => {
                r#"set.Match(haystack, nullptr) ? "true" : "false""#.to_owned()
            }
            _ if plan.is_set() => return None,
            Operation::IsMatch => {
                format!(r#"regex.Match(haystack, {place}, nullptr, 0) ? "true" : "false""#)
            }
            Operation::Replace => "marked(regex)".to_owned(),
            _ if step.wants_matches() => format!("matches(regex, {place}, {count}{groups})"),
            _ => return None,
        })
    })?;
    let spell = |pattern: &[u8]| (language.literal)(&plan.with_inline_flags(pattern));
    let regex = format!(
        "    RE2 regex({}, options);\n    if (!regex.ok()) return 1;\n",
        spell(plan.pattern())
    );
    let mut set = "    RE2::Set set(options, RE2::UNANCHORED);\n".to_owned();
    for pattern in &plan.finding.spelled {
        set += &format!("    if (set.Add({}, nullptr) < 0) return 1;\n", spell(pattern.as_bytes()));
    }
    set += "    if (!set.Compile()) return 1;\n";
    let built = needed(&[("regex", &regex), ("set", &set)], &body);
    let helpers = needed(&[("matches", MATCHES), ("marked", MARKED), ("which", WHICH)], &body);
    let options = plan.settings(&OPTIONS).concat();
    let (goal, fails) = plan.criterion();
    let code = format!(
        r#"#include <re2/re2.h>
#include <re2/set.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

using namespace std::string_literals;

static std::string haystack;

{helpers}static void check(const std::string &actual, const std::string &{goal}) {{
    std::printf("got \"%s\", {goal} \"%s\"\n", actual.c_str(), {goal}.c_str());
    if (actual {fails} {goal}) std::exit(1);
}}

int main() {{
    RE2::Options options;
{options}{built}{body}}}
"#
    );
    let build = format!("c++ reproducer.cc -o reproducer {} -std=c++17", plan.library("re2"));
    Some(plan.program(language, &[&build, "./reproducer"], &code))
}
