//! What a dialect file lists under `quirks`.

use crate::layered::members;

members! {
    /// A fact about one engine or release that fits no key, rule or definition.
    Quirk {
        /// The `u` flag is accepted and does nothing.
        IgnoresUnicodeFlag = "ignores-unicode-flag",
        /// Takes `(?P<name>` only, with a name of ASCII letters, digits and `_`.
        NoModernNames = "no-modern-names",
        /// Numbers the groups with names after the others. A pattern with both kinds has only its
        /// whole matches judged.
        NamedGroupsLast = "named-groups-last",
        /// Some assertions hand the pattern to a machine with another rule for empty iterations.
        TwoLoopRules = "two-loop-rules",
        /// Every word assertion does so, and not only the half edges.
        WordBoundariesBacktrack = "word-boundaries-backtrack",
        /// Outside look-around, `(?m)^` does not match after a final `\n`.
        NoLineAfterLastNewline = "no-line-after-last-newline",
        /// It takes haystacks that are not UTF-8, and matches only within their valid stretches.
        SkipsInvalidUtf8 = "skips-invalid-utf8",
        /// A conditional with two empty branches is an assertion of its condition.
        NoEmptyConditional = "no-empty-conditional",
        /// Refuses a group that may call itself before it takes a letter, or that must call itself.
        NoEndlessRecursion = "no-endless-recursion",
        /// In a look-behind, branches of different fixed widths are each a look-behind of their own.
        SplitsLookBehind = "splits-look-behind",
        /// A look-around under a count with no most runs at most once more than the least.
        RepeatsLookOnceMore = "repeats-look-once-more",
        /// A call to a number that several groups share is refused, or its target is not documented.
        NoCallToSharedNumber = "no-call-to-shared-number",
        /// U+200C and U+200D are word letters, beside the alphabetic ones.
        JoinersAreWordLetters = "joiners-are-word-letters",
        /// Where `i` widens `\p{Lu}`, it widens `\p{Lt}` alike. Without this, that may be left out.
        TitlecaseWidens = "titlecase-widens",
        /// As `pcre2pattern` lists its POSIX classes: `[:print:]` lacks U+180E,
        /// and `i` does to `[:upper:]` what it does to `\p{Lu}`.
        PosixClassesAsListed = "posix-classes-as-listed",
    }
}
