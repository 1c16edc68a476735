//! What a dialect file lists under `quirks`.

use crate::layered::members;

members! {
    /// A fact about one engine or release that fits no axis.
    Quirk {
        /// The `u` flag is accepted and does nothing.
        IgnoresUnicodeFlag = "ignores-unicode-flag",
        /// Refuses a branch that holds nothing to match or test.
        NoEmptyBranch = "no-empty-branch",
        /// Refuses a class with no letter.
        NoEmptyClass = "no-empty-class",
        /// Refuses `(?:)*`.
        NoRepeatedEmpty = "no-repeated-empty",
        /// Takes `(?P<name>` only, with a name of ASCII letters, digits and `_`.
        NoModernNames = "no-modern-names",
        /// Refuses a backslash that is not needed.
        NoNeedlessEscape = "no-needless-escape",
        /// Refuses a letter outside ASCII where the `u` flag is off.
        NoCodePointAmongBytes = "no-code-point-among-bytes",
        /// Refuses `(?-u:\B)` where matches must be UTF-8.
        NoAsciiNotBoundaryInText = "no-ascii-not-boundary-in-text",
        /// Has categories, scripts, ages and the core binary properties only.
        FewProperties = "few-properties",
        /// `\B` fails on the empty haystack.
        NotBoundaryNeedsText = "not-boundary-needs-text",
        /// Where matches may be any bytes, `\B` may match inside a UTF-8 sequence, or beside a stray byte.
        NotBoundarySplitsBytes = "not-boundary-splits-bytes",
        /// A nonspacing mark is a word letter for `\b` if the letter that it sits on is.
        MarksJoinWords = "marks-join-words",
        /// A C library: the locale decides classes and case past ASCII, and NUL ends a string.
        Locale = "locale",
        /// What a group inside a repetition holds after backtracking is not documented.
        LooseGroupsInRepeats = "loose-groups-in-repeats",
        /// No group is compared.
        LooseGroups = "loose-groups",
        /// What the `i` flag does to a named class inside a bracket is not documented.
        LooseCaselessNamesInBrackets = "loose-caseless-names-in-brackets",
        /// A loop may go on after an empty iteration that set a group which is read.
        LoopsWatchGroups = "loops-watch-groups",
        /// Some assertions hand the pattern to a machine with another rule for empty iterations.
        TwoLoopRules = "two-loop-rules",
        /// Every word assertion does so, and not only the half edges.
        WordBoundariesBacktrack = "word-boundaries-backtrack",
        /// `\h` follows Unicode, in which U+180E has been no space since 6.3.
        NoMongolianSpace = "no-mongolian-space",
        /// `^` does not match at the start of the haystack. `\A` does.
        StartBeginsNoLine = "start-begins-no-line",
        /// `$` does not match at its end, nor without the `m` flag before a last newline.
        EndEndsNoLine = "end-ends-no-line",
        /// Outside look-around, `(?m)^` does not match after a final `\n`.
        NoLineAfterLastNewline = "no-line-after-last-newline",
        /// It takes haystacks that are not UTF-8, and matches only within their valid stretches.
        SkipsInvalidUtf8 = "skips-invalid-utf8",
        /// Whether the `i` flag reaches letters past ASCII is not documented.
        LooseCasePastAscii = "loose-case-past-ascii",
        /// Whether a property, or `\R`, holds letters past ASCII is not documented.
        LoosePropertiesPastAscii = "loose-properties-past-ascii",
        /// Refuses to repeat an assertion, alone or as a branch of a group that does not capture.
        NoRepeatedAssertion = "no-repeated-assertion",
        /// Refuses to repeat a look-around, `\K` or `\G`, even in a group that does not capture.
        NoRepeatedLook = "no-repeated-look",
        /// A conditional with two empty branches is an assertion of its condition.
        NoEmptyConditional = "no-empty-conditional",
        /// Refuses a group that may call itself before it takes a letter, or that must call itself.
        NoEndlessRecursion = "no-endless-recursion",
        /// `\G` is documented to work only at the start of a pattern.
        SearchStartComesFirst = "search-start-comes-first",
        /// In a look-behind, refuses any count but `?` on a body with a branch or an open count.
        NoRepeatedChoiceInLookBehind = "no-repeated-choice-in-look-behind",
        /// `\Z` holds before any number of last newlines, and not only before one.
        FinalLineEndSkipsAll = "final-line-end-skips-all",
        /// It searches UTF-16 units, so a letter past U+FFFF is two.
        CodeUnits = "code-units",
        /// `\R` may give back the `\n` of a CRLF.
        LineBreakBacktracks = "line-break-backtracks",
        /// In a look-behind, branches of different fixed widths are each a look-behind of their own.
        SplitsLookBehind = "splits-look-behind",
        /// A look-around under a count with no most runs at most once more than the least.
        RepeatsLookOnceMore = "repeats-look-once-more",
        /// A call to a number that several groups share is refused, or its target is not documented.
        NoCallToSharedNumber = "no-call-to-shared-number",
        /// What a negative look-around leaves in its groups, as a condition, is not documented.
        LooseGroupsInConditions = "loose-groups-in-conditions",
        /// `[:punct:]` lacks `$`, `+`, `~` and the other symbols.
        SymbolsAreNoPunctuation = "symbols-are-no-punctuation",
        /// What a group holds in a look-behind of varying width is not documented.
        LooseGroupsInLookBehind = "loose-groups-in-look-behind",
        /// U+200C and U+200D are word letters, beside the alphabetic ones.
        JoinersAreWordLetters = "joiners-are-word-letters",
        /// Refuses `\z` and `\Z` inside a look-behind.
        NoTextEndInLookBehind = "no-text-end-in-look-behind",
        /// Refuses a group that captures inside `(?<!`.
        NoGroupInNegativeLookBehind = "no-group-in-negative-look-behind",
        /// Where `i` widens `\p{Lu}`, it widens `\p{Lt}` alike. Without this, that may be left out.
        TitlecaseWidens = "titlecase-widens",
        /// As `pcre2pattern` lists its POSIX classes: `[:print:]` lacks U+180E,
        /// and `i` does to `[:upper:]` what it does to `\p{Lu}`.
        PosixClassesAsListed = "posix-classes-as-listed",
    }
}
