//! The ways in which a text can fail to be a pattern.

use crate::layered::members;

members! {
    /// A dialect file lists those that its engine documents as errors. A text with any other is
    /// unspecified.
    Flaw {
        /// `(a`
        UnclosedGroup = "unclosed-group",
        /// `a)`
        UnopenedGroup = "unopened-group",
        /// `[a`
        UnclosedClass = "unclosed-class",
        /// `(?#a`
        UnclosedComment = "unclosed-comment",
        /// `(?<a`
        UnclosedName = "unclosed-name",
        /// `a\`
        UnfinishedEscape = "unfinished-escape",
        /// `\y`
        UnknownEscape = "unknown-escape",
        /// `\é`
        EscapedNonAscii = "escaped-non-ascii",
        /// `\x{g}`
        BadDigits = "bad-digits",
        /// `\x{110000}`
        NotACharacter = "not-a-character",
        /// `\x{D800}`
        Surrogate = "surrogate",
        /// `\c1`
        BadControl = "bad-control",
        /// `]`, where that needs a backslash.
        Unescaped = "unescaped",
        /// `[\A]`
        EscapeInClass = "escape-in-class",
        /// `[b-a]`
        ReversedRange = "reversed-range",
        /// `[a-\d]`
        BadRange = "bad-range",
        /// `[[:nope:]]`
        BadPosixClass = "bad-posix-class",
        /// `[a&&b--c]` or `[^\q{ab}]`, under JavaScript's `v`.
        BadSet = "bad-set",
        /// `a{2,1}`
        ReversedCount = "reversed-count",
        /// `a{1`
        BadCount = "bad-count",
        /// `*a`
        NothingToRepeat = "nothing-to-repeat",
        /// `{1}a`
        LoneCount = "lone-count",
        /// `a(?i)*`
        RepeatedFlags = "repeated-flags",
        /// `a**` or `^*`
        BadRepeat = "bad-repeat",
        /// `(?~`
        UnknownGroup = "unknown-group",
        /// `(?ii)` or `(?-)`
        BadFlags = "bad-flags",
        /// `(?)`
        EmptyFlags = "empty-flags",
        /// `(?<-a>)`
        BadName = "bad-name",
        /// `(?<a>)(?<a>)`
        RepeatedName = "repeated-name",
        /// `(a)\2`
        MissingGroup = "missing-group",
        /// `(?(2)a)`
        MissingCondition = "missing-condition",
        /// `(?(1)a|b|c)`
        BadConditional = "bad-conditional",
    }
}
