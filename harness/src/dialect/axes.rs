//! The axes on which the meanings of engines differ: the table `[meaning]` of a dialect file.

use rederive_oracle::search::{self, Rules};
use serde::Deserialize;

use super::definition::Definitions;
use super::quirk::Quirk;
use crate::layered::{Set, choices, replaced, table};
use crate::unicode::{RECORDED, Version};

table! {
    Axes / AxesEdit {
        /// Whether the engine promises time linear in the haystack.
        linear_time: bool,
        /// Whether it is given the [`Options`](crate::case::Options) themselves.
        takes_options: bool,
        preference: Preference,
        empty_loop: EmptyLoop,
        iterations_clear_groups: bool,
        iteration: Iteration,
        extent: Extent,
        /// Whether the engine may pass over a start from which it sees that nothing matches. It
        /// then never meets a `(*COMMIT)` or `(*SKIP)` there.
        skips_starts: bool,
        letters: Letters,
        lines: Lines,
        /// What ends a line, where `lines` says `\n`.
        newline: Newline,
        word: Word,
        /// The word letters of `\b` and `\B`.
        boundary: Word,
        digit: Digit,
        space: Space,
        posix_classes: PosixClasses,
        folding: Folding,
        reference_folding: ReferenceFolding,
        caseless_names: CaselessNames,
        unicode: Versions,
        largest_count: u32,
        /// Whether nested counts multiply towards that limit.
        counts_multiply: bool,
        look_behind: LookBehind,
        look_behind_width: Width,
        /// In letters, where the width is not fixed. With any width, 0 is no limit.
        longest_look_behind: u32,
        references_to: ReferencesTo,
        unset_references: UnsetReferences,
        open_groups: OpenGroups,
        repeated_names: RepeatedNames,
        shared_names: SharedNames,
        possessive: Possessive,
        calls: Calls,
        rules: super::rule::Rules,
        definitions: Definitions,
        quirks: Set<Quirk>,
    }
}

choices! {
    Preference {
        LeftmostFirst,
        LeftmostLongest,
        /// The same, with POSIX's groups. See [`search::Preference::Posix`].
        Posix,
    }

    /// See [`search::EmptyLoop`].
    EmptyLoop {
        Nfa,
        Javascript,
        Python,
        Perl,
        Pcre,
        /// A listed bug of Java, for files that name it.
        Java,
        Onigmo,
    }

    /// See [`search::Iteration`].
    Iteration {
        Skip,
        Bump,
        Retry,
    }

    /// Where a match must lie.
    Extent {
        Anywhere,
        /// It ends where the haystack does.
        ToEnd,
        /// It is the whole haystack.
        Whole,
    }

    /// The letters that the engine can be given.
    Letters {
        Unicode,
        /// Those up to U+00FF, each as one byte.
        Latin1,
        /// The same in a haystack, and only ASCII in a pattern.
        AsciiOnLatin1,
    }

    Newline {
        Lf,
        Cr,
        Nul,
        /// The pair, and neither of its letters alone.
        Crlf,
        /// The pair, and either letter.
        AnyCrlf,
        /// Those, `\v`, `\f`, U+0085, U+2028 and U+2029.
        Any,
    }

    /// What `.`, `^` and `$` do.
    Lines {
        /// `.` excludes `\n`; `$` is the end; `(?m)^` matches after a final `\n`.
        Lf,
        /// As `Lf`, and `$` also matches before a final `\n`.
        Python,
        /// As `Python`, but `(?m)^` does not match after a final `\n`.
        Perl,
        /// As `Lf` with the terminators `\n`, `\r`, U+2028 and U+2029.
        Javascript,
        /// Those and U+0085, CRLF as one; `$` also before a final one; `(?m)^` never at the end.
        Java,
        /// The same with `\n` alone.
        JavaUnix,
        /// `.` and `[^a]` match `\n` unless `m` (`REG_NEWLINE`) is on.
        Posix,
    }

    Word {
        Ascii,
        /// ASCII, and under `i` the letters that fold to it: the Kelvin sign and ſ.
        FoldedAscii,
        /// UTS #18: Alphabetic, marks, Nd, Pc and Join_Control.
        Unicode,
        /// The same without Join_Control.
        Alphabetic,
        /// L, N and `_`.
        LettersNumbers,
        /// L, N, Mn and Pc.
        LettersNumbersMarks,
        /// L, Nd and `_`.
        LettersDigits,
    }

    Digit {
        Ascii,
        /// Nd.
        Unicode,
    }

    Space {
        Ascii,
        /// Space, `\t`, `\n`, `\f` and `\r`.
        AsciiWithoutVerticalTab,
        /// The White_Space property.
        Unicode,
        /// White_Space and U+001C to U+001F.
        Python,
        /// White_Space and U+180E.
        Pcre,
        /// White_Space without U+0085, with U+FEFF.
        Javascript,
    }

    /// What `[:alpha:]` and its kin hold past ASCII.
    PosixClasses {
        Ascii,
        /// General categories, as `pcre2pattern` lists them.
        Pcre,
        /// The same, with `[:xdigit:]` in ASCII.
        OldPcre,
        /// The POSIX-compatible column of UTS #18, annex C, with Unicode's digits.
        Perl,
        /// Its standard column.
        Java,
        /// That with `[:xdigit:]` in ASCII; digits, spaces and words follow `\d`, `\s` and `\w`.
        /// Symbols are punctuation.
        Oniguruma,
        /// As Perl, with `[:xdigit:]` in ASCII.
        Onigmo,
        /// As Perl, with ASCII's digits only, and with symbols as punctuation.
        PythonRegex,
    }

    Folding {
        Ascii,
        Simple,
        /// Simple, and i, I, ı and İ are all one letter.
        SimpleAndTurkish,
        /// Simple. What ı and İ equal is left out of comparisons.
        SimpleOpenTurkish,
        /// Letters with one capital are equal, except across the edge of ASCII.
        Uppercase,
        /// ß matches ss, where that is a run of literals.
        Full,
        /// No letter of ASCII matches one outside it. The characters that expand are left out.
        FullAsciiApart,
    }

    /// How a back-reference compares under `i`.
    ReferenceFolding {
        AsLetters,
        /// Each side is put in lower case: a listed bug of Python, for files that name it.
        Lowercase,
    }

    /// What the `i` flag does to `\p{Lu}` and `[:upper:]`.
    CaselessNames {
        /// The class is folded, and then negated.
        FoldFirst,
        /// `\P{Lu}` is negated, and then folded.
        NegateFirst,
        /// A class of one case becomes the class of all cases; no other changes.
        Widen,
        /// In ASCII, `[:upper:]` and `[:lower:]` become `[:alpha:]`; nothing else changes.
        WidenPosixOnly,
        /// As `Widen` for categories and POSIX classes; binary properties do not change.
        WidenCategories,
        /// A bracket is folded as a whole, before its own `^`. A property outside one stays.
        WholeBracket,
        /// The same, and a property outside a bracket counts as one.
        WholeClass,
        /// No named class changes.
        Unchanged,
    }

    /// See [`search::Behind`].
    LookBehind {
        ByBranch,
        Backwards,
        ShortestFirst,
        LongestFirst,
    }

    /// How many letters the body of a look-behind may match.
    Width {
        Fixed,
        /// Each of its outermost branches has one width.
        FixedBranches,
        Bounded,
        Any,
        /// As `FixedBranches`, or else as `Bounded`: only a width that varies has the small limit.
        FixedBranchesOrBounded,
        /// As `Bounded`, or else its only quantifiers are `?`, and a greedy `*` or `+` on one class.
        BoundedOrClassLoops,
    }

    /// The groups that a back-reference may read.
    ReferencesTo {
        AnyGroup,
        ClosedGroups,
        GroupsNotOpen,
        /// A name must have been given before.
        NumbersOrEarlierNames,
    }

    UnsetReferences {
        Fail,
        MatchEmpty,
    }

    /// What a group holds while it is being matched again.
    OpenGroups {
        KeepLastText,
        Unset,
    }

    /// Where two groups may have one name.
    RepeatedNames {
        Nowhere,
        SameNumber,
        /// Where no match passes both.
        OtherBranches,
        Anywhere,
    }

    /// Which of them a reference reads. See [`search::Choice`].
    SharedNames {
        FirstSet,
        LastMatching,
    }

    Possessive {
        /// `x{m,n}+` is `(?>x{m,n})`.
        Atomic,
        /// It is `(?>(?>x){m,n})`.
        EachIteration,
    }

    Calls {
        /// On return, the groups are as before the call.
        RestoreGroups,
        /// The same, and only the call's first match counts.
        Atomic,
        KeepGroups,
    }
}

/// The oldest and newest Unicode versions that the engine may have: `"15.0"` or `"13.0 to 16.0"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Versions(pub(crate) Version, pub(crate) Version);

replaced!(Versions);

impl Default for Versions {
    fn default() -> Self {
        Versions(RECORDED.0, RECORDED.1)
    }
}

impl TryFrom<String> for Versions {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let version = |text: &str| {
            let (major, minor) = text.split_once('.').unwrap_or((text, "0"));
            Some((major.parse().ok()?, minor.parse().ok()?))
        };
        let (oldest, newest) = text.split_once(" to ").unwrap_or((&text, &text));
        let versions =
            version(oldest).zip(version(newest)).filter(|(oldest, newest)| oldest <= newest);
        versions.map(|(oldest, newest)| Versions(oldest, newest)).ok_or_else(|| {
            format!("`{text}` is not a Unicode version: expected one like `15.0` or `13.0 to 16.0`")
        })
    }
}

impl Axes {
    pub(crate) fn search_rules(&self) -> Rules {
        Rules {
            empty_loop: match self.empty_loop {
                EmptyLoop::Nfa => search::EmptyLoop::Nfa,
                EmptyLoop::Javascript => search::EmptyLoop::JavaScript,
                EmptyLoop::Python => search::EmptyLoop::Python,
                EmptyLoop::Perl => search::EmptyLoop::Perl,
                EmptyLoop::Pcre => search::EmptyLoop::Pcre,
                EmptyLoop::Java => search::EmptyLoop::Java,
                EmptyLoop::Onigmo => search::EmptyLoop::Onigmo,
            },
            iterations_clear_groups: self.iterations_clear_groups,
            iteration: match self.iteration {
                Iteration::Skip => search::Iteration::Skip,
                Iteration::Bump => search::Iteration::Bump,
                Iteration::Retry => search::Iteration::Retry,
            },
            preference: match self.preference {
                Preference::LeftmostFirst => search::Preference::LeftmostFirst,
                Preference::LeftmostLongest => search::Preference::LeftmostLongest,
                Preference::Posix => search::Preference::Posix,
            },
        }
    }
}
