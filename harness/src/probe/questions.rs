//! The questions. None has a right answer of its own: each dialect predicts one.

use crate::dialect::axes::*;
use crate::layered::Layered;
use crate::pattern::syntax::{ControlEscapes, DigitEscapes, Form, Needless};

/// A pattern in no syntax in particular, its flags, and a haystack.
pub(super) type Question = (&'static str, &'static str, &'static str);

/// A key of a dialect file, its values, and the questions that tell them apart.
pub(super) struct Axis {
    pub(super) table: &'static str,
    pub(super) key: &'static str,
    /// As Rust spells them.
    pub(super) values: &'static [&'static str],
    pub(super) questions: &'static [Question],
}

const YES_NO: &[&str] = &["true", "false"];

const fn meaning(
    key: &'static str,
    values: &'static [&'static str],
    questions: &'static [Question],
) -> Axis {
    Axis { table: "meaning", key, values, questions }
}

const fn syntax(
    key: &'static str,
    values: &'static [&'static str],
    questions: &'static [Question],
) -> Axis {
    Axis { table: "syntax", key, values, questions }
}

/// Each choice has several questions, so that one wrong answer is not taken for a design.
#[rustfmt::skip]
pub(super) const AXES: &[Axis] = &[
    syntax("flags-apart", YES_NO, &[("a", "i", "A"), ("^b", "m", "a\nb"), (".", "s", "\n")]),
    meaning("preference", Preference::VALUES, &[("a|ab", "", "ab"), ("(b|bc)c?d?", "", "bccd"), ("x?(xy)?", "", "xy")]),
    meaning("iteration", Iteration::VALUES, &[("a*", "", "baab"), ("x*|b", "", "abc"), ("b?", "", "abba")]),
    // Not `Java`, nor `Lowercase` below: those are listed bugs.
    meaning("empty-loop", &["Nfa", "Javascript", "Python", "Perl", "Pcre", "Onigmo"], &[
        ("(a?b??)*", "", "ab"), ("(a||b)*", "", "ab"), ("(|a){0,2}b", "", "ab"), ("(a*)+", "", "aab"),
        ("(|a)+", "", "aa"), ("(|a){2}b", "", "ab"), ("(a|){1,3}b", "", "ab"), ("(a*)*", "", "b"),
        ("(^|a){2}b", "", "ab"),
    ]),
    meaning("iterations-clear-groups", YES_NO, &[("((a)|b)*", "", "ab"), ("(x(y)?)+", "", "xyx")]),
    meaning("lines", Lines::VALUES, &[
        (".", "", "\n\r\u{85}\u{2028}"), ("$", "", "a\n"), ("a$", "", "a\r\n"), ("^", "m", "a\n"),
        ("^.", "m", "a\rb\u{2028}c"), ("[^a]", "m", "\n"), ("^", "m", ""), (".", "m", "\n"),
    ]),
    meaning("word", Word::VALUES, &[
        (r"\w", "", "aé\u{301}٣²‿Ⅰ"), (r"\W", "", "aé\u{301}٣²‿Ⅰ"), (r"\w", "i", "\u{212A}ſé"),
    ]),
    meaning("boundary", Word::VALUES, &[
        (r"a\b", "", "aé a² a‿ aⅠ a٣"), (r"a\B", "", "aé a² a‿ aⅠ a٣"), (r"a\b", "i", "aſ"), (r"a\b", "", "a\u{301}"),
    ]),
    meaning("digit", Digit::VALUES, &[(r"\d", "", "1٣²"), (r"\D", "", "1٣²")]),
    meaning("space", Space::VALUES, &[
        (r"\s", "", " \x0B\x1C\u{85}\u{A0}\u{180E}\u{FEFF}"), (r"\S", "", " \x0B\x1C\u{85}\u{A0}\u{180E}\u{FEFF}"),
    ]),
    meaning("posix-classes", PosixClasses::VALUES, &[
        ("[[:alpha:]]", "", "aéⅠ"), ("[[:punct:]]", "", "$¡"), ("[[:xdigit:]]", "", "a٣Ａ"), ("[[:upper:]]", "", "AÉⒶ"),
    ]),
    meaning("folding", Folding::VALUES, &[
        ("é", "i", "É"), ("ж", "i", "Ж"), ("k", "i", "\u{212A}"), ("s", "i", "ſ"), ("i", "i", "ıİ"),
        ("σ", "i", "ς"), ("ss", "i", "ß"), ("ff", "i", "ﬀ"),
    ]),
    meaning("caseless-names", CaselessNames::VALUES, &[
        (r"\p{Lu}", "i", "aé"), (r"\P{Lu}", "i", "aA1"), (r"\p{Lowercase}", "i", "A"), (r"\p{Ll}", "i", "ǅℂ"),
    ]),
    meaning("look-behind-width", Width::VALUES, &[
        ("(?<=a|bc)d", "", "bcd"), ("(?<=a{1,2})b", "", "ab"), ("(?<=x(a|bc))d", "", "xad"), ("(?<=(ab)+)c", "", "abc"),
    ]),
    meaning("look-behind", LookBehind::VALUES, &[
        ("(?<=(a|aa))b", "", "aab"), ("(?<=(aa|a))b", "", "aab"), ("(?<=(.){2})c", "", "abc"), ("(?<=(a)|(aa))b", "", "aab"),
    ]),
    meaning("references-to", ReferencesTo::VALUES, &[
        (r"\2b|(a)(c)", "", "ac"), (r"(a|\1b)", "", "a"), (r"\k<n>b|(?<n>a)", "", "a"),
    ]),
    meaning("unset-references", UnsetReferences::VALUES, &[(r"(a)?b\1", "", "b"), (r"(a)|b\1", "", "b")]),
    meaning("open-groups", OpenGroups::VALUES, &[(r"(a\1?){2}", "", "aaa"), (r"(a|b\1)+", "", "aba")]),
    meaning("reference-folding", &["AsLetters"], &[(r"(s)\1", "i", "sſ"), (r"(σ)\1", "i", "σς")]),
    meaning("possessive", Possessive::VALUES, &[("(a|ab){2}+", "", "aba"), ("(b|bc){2,3}+", "", "bcb")]),
    meaning("calls", Calls::VALUES, &[
        (r"(a|b)\g<1>", "", "ab"), ("(a|b)(?1)", "", "ab"), ("(a|ab)(?1)c", "", "aabc"), (r"(a|ab)\g<1>c", "", "aabc"),
    ]),
    syntax("digit-escapes", DigitEscapes::VALUES, &[
        (r"(a)\1", "", "aa"), (r"\141", "", "a"), (r"\0141", "", "a\x0C1"), (r"\12", "", "\n"), (r"\07", "", "\x07"),
    ]),
    syntax("control-escapes", ControlEscapes::VALUES, &[(r"\cJ", "", "\n"), (r"\cj", "", "\n*"), (r"\c!", "", "a\x01")]),
    syntax("needless-escapes", Needless::VALUES, &[(r"\%", "", "%"), (r"\é", "", "é"), (r"\j", "", "j"), (r"\!", "", "!")]),
];

/// Each shows whether an engine has the form.
#[rustfmt::skip]
pub(super) const FORMS: &[(Form, &str, &str)] = {
    use Form::{self as F, *};
    &[
        (Plain, "(?:ab)+", "abab"), (Newline, r"\t\n", "\t\n"), (Bell, r"\a", "a\x07"), (Escape, r"\e", "e\x1B"),
        (VerticalTab, r"\v", "\n\x0B"), (VerticalSpace, r"\V", "\na"), (Backspace, r"[\b]", "b\x08"),
        (Hex2, r"\x61", "a"), (ShortHex, r"\xAz", "\nz"), (HexBraces, r"\x{61}", "a"), (Hex4, r"\u0061", "a"),
        (Hex4Braces, r"\u{61}", "a"), (Hex8, r"\U00000061", "a"), (Hex8Braces, r"\U{61}", "a"),
        (SurrogatePair, r"\uD83D\uDE00", "😀"), (OctalBraces, r"\o{141}", "a"), (NumberedLetter, r"\N{U+61}", "a"),
        (Quote, r"\Q.\E", "a."), (QuoteInClass, r"[\Q]\E]", "]"), (BareClosers, "a]", "a]"), (BareBrace, "a{b", "a{b"),
        (F::Digit, r"\d", "d1"), (HorizontalSpace, r"\h", "h\tf"), (HexDigit, r"\H", "a\t"), (NotNewline, r"\N", "\na"),
        (AnyLetter, r"\O", "\n"), (LineBreak, r"\R", "R\r\n"), (ShortProperty, r"\pL", "1a"),
        (CaretProperty, r"\p{^L}", "a1"), (EscapeInClass, r"[\]]", "a]"), (EmptyClass, "[^]a", "ba"),
        (PosixClass, "[[:digit:]]", "d]1"), (NegatedPosixClass, "[[:^digit:]]", "1a"), (NestedClass, "[a[b]]", "b["),
        (Intersection, "[a-c&&b-d]", "a&b"), (Difference, "[a-c--b]", "b-a"), (SymmetricDifference, "[ab~~bc]", "b~a"),
        (VerboseClass, "(?x)[a b]", " a"), (AlwaysMultiLine, "^b", "a\nb"), (TextStart, r"\Aa", "aAa"),
        (TextEnd, r"a\z", "aza"), (CapitalTextEnd, r"a\Z", "aZa"), (FinalLineEnd, r"a\Z", "a\n"),
        (GnuAnchors, r"\`a", "a`a"), (WordAngles, r"\<a", "ba <a"), (WordBraces, r"\b{start}a", "ba a"),
        (WordLetters, r"\ma", "ma a"), (SearchStart, r"\Ga", "aaba"), (ResetStart, r"a\Kb", "ab"),
        (Lazy, "a+?", "aa"), (F::Possessive, "a*+a", "aa"), (PossessiveCount, "a{1,2}+a", "aa"),
        (OptionalExactly, "a{2}?b", "b"), (AtMost, "a{,2}b", "aab"), (Stacked, "a**", "aa"),
        (StackedCount, "a{2}{2}", "aaaa"), (RepeatedAssertion, "^*a", "ba"), (RepeatedLookAhead, "(?=a)*b", "b"),
        (RepeatedLookBehind, "(?<=a)*b", "b"), (GroupFlags, "(?i:a)b", "AB Ab"), (Flags, "a(?i)b|c", "C aB"),
        (NameWithP, "(?P<n>a)", "a"), (NameAngled, "(?<n>a)", "a"), (NameQuoted, "(?'n'a)", "a"),
        (RepeatedName, "(?<n>a)|(?<n>b)", "a"), (NamesExclude, "(a)(?<n>b)", "ab"), (Comment, "a(?#c)b", "ab"),
        (LookAhead, "a(?=b)", "aab"), (F::LookBehind, "(?<=a)b", "bab"), (Atomic, "(?>a|ab)c", "abc ac"),
        (BranchReset, "(?|(a)|(b))", "b"), (ReferenceG, r"(a)\g{-1}", "aa"), (ReferenceAngled, r"(?<n>a)\k<n>", "aa"),
        (ReferenceQuoted, r"(?<n>a)\k'n'", "aa"), (ReferenceBraced, r"(?<n>a)\k{n}", "aa"),
        (ReferenceKNumber, r"(a)\k<-1>", "aa"), (ReferenceWithP, "(?P<n>a)(?P=n)", "aa"), (Call, "(a)(?1)b", "aab"),
        (CallWithP, "(?P<n>a)(?P>n)b", "aab"), (CallG, r"([ab])\g<1>|c", "abc"), (IfNumber, "(a)?(?(1)b|c)", "c"),
        (IfDistance, "(a)?(?(-1)b|c)", "c"), (IfBareName, "(?P<n>a)?(?(n)b|c)", "ab"), (IfName, "(?<n>a)?(?(<n>)b|c)", "ab"),
        (IfLook, "(?(?=a)ab|c)", "ab"), (IfInCall, "(?(R)a|b)", "b"), (IfDefine, "(?(DEFINE)a)b", "b"),
        (IfPattern, "(?(a+)b|c)", "aab"), (BooleanOperators, "a+&aa", "aaa"),
    ]
};

/// An engine that refuses all of a feature's patterns lacks it.
#[rustfmt::skip]
pub(super) const FEATURES: &[(&str, &[&str])] = &[
    ("empty", &["a|", "(|a)b"]),
    ("counted", &["a{2}", "a{1,2}"]),
    ("lazy", &["a+?", "a*?b"]),
    ("set-operation", &["[a-c&&[b-d]]", "[a-c--b]"]),
    ("capture", &["(a)", "b(a)"]),
    ("anchor", &["^a", "a$"]),
    ("word-boundary", &[r"\ba", r"a\b"]),
    ("not-word-boundary", &[r"\Ba", r"a\B"]),
    ("word-half", &[r"\b{start-half}a", r"a\b{end-half}"]),
    ("perl-class", &[r"\w", r"\s"]),
    ("property", &[r"\p{L}", r"\p{Nd}"]),
    ("flag-u", &["(?-u)a", "(?-u:a)"]),
    ("flag-R", &["(?R)a", "(?R:a)"]),
];

/// The same for flags, on a haystack where each shows that its flag has an effect.
#[rustfmt::skip]
pub(super) const FLAGS: &[(&str, &[&str], &str)] = &[
    ("flag-i", &["(?i)a", "(?i:a)"], "A"),
    ("flag-m", &["(?m)^b", "(?m:^b)"], "a\nb"),
    ("flag-s", &["(?s).", "(?s:.)"], "\n"),
    ("flag-x", &["(?x)a b", "(?x:a b)"], "ab"),
    ("flag-U", &["(?U)a+", "(?U:a+)"], "aa"),
];
