//! The constructs that are one fixed piece of text, or one fixed opener of a group.
//!
//! The parser, the printer, the features and the shrinker read these two tables, so a new row is
//! all that they need.

use super::feature::Feature;
use super::syntax::Form;
use super::tree::GroupKind;

/// How many characters a token takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Zero,
    One,
    Varying,
}

/// The name after a verb's colon. Below 26 it is that small letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label(pub(crate) u32);

pub(crate) struct TokenRow {
    /// The first is the one that is printed. In a verb, `:)` has a label between the two.
    pub(crate) spellings: &'static [&'static str],
    pub(crate) form: Form,
    pub(crate) feature: Feature,
    pub(crate) width: Width,
}

macro_rules! tokens {
    ($($name:ident: $spellings:expr, $form:ident, $feature:ident, $width:ident;)*) => {
        /// A construct with no parts.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Token { $($name,)* }

        impl Token {
            pub(crate) const ALL: &[Token] = &[$(Token::$name,)*];

            pub(crate) fn row(self) -> TokenRow {
                match self {$(
                    Token::$name => TokenRow {
                        spellings: &$spellings,
                        form: Form::$form,
                        feature: Feature::$feature,
                        width: Width::$width,
                    },
                )*}
            }
        }
    };
}

tokens! {
    NotNewline: [r"\N"], NotNewline, Wildcard, One;
    AnyLetter: [r"\O"], AnyLetter, Wildcard, One;
    LineBreak: [r"\R"], LineBreak, LineBreak, Varying;
    ResetStart: [r"\K"], ResetStart, ResetStart, Zero;
    Cluster: [r"\X"], Grapheme, Cluster, Varying;
    Boundary: [r"\y"], SegmentBoundary, SegmentBoundary, Zero;
    NotBoundary: [r"\Y"], SegmentBoundary, SegmentBoundary, Zero;
    Accept: ["(*ACCEPT)", "(*ACCEPT:)"], ControlVerbs, Verb, Zero;
    Commit: ["(*COMMIT)", "(*COMMIT:)"], ControlVerbs, Verb, Zero;
    Prune: ["(*PRUNE)", "(*PRUNE:)"], ControlVerbs, Verb, Zero;
    Skip: ["(*SKIP)"], ControlVerbs, Verb, Zero;
    Then: ["(*THEN)", "(*THEN:)"], ControlVerbs, Verb, Zero;
    Mark: ["(*MARK:)", "(*:)"], ControlVerbs, Verb, Zero;
    SkipToMark: ["(*SKIP:)"], ControlVerbs, Verb, Zero;
}

impl Token {
    /// Its first spelling that has a label, or that has none.
    pub(crate) fn spelling(self, has_label: bool) -> Option<&'static str> {
        self.row().spellings.iter().copied().find(|text| text.ends_with(":)") == has_label)
    }

    pub(crate) fn is_verb(self) -> bool {
        self.row().feature == Feature::Verb
    }

    pub(crate) fn is_zero_width(self) -> bool {
        self.row().width == Width::Zero
    }
}

pub(crate) struct OpenerRow {
    pub(crate) kind: GroupKind,
    /// What follows `(`. The first is the one that is printed. The later ones that start with `*`
    /// need [`Form::NamedLook`] too.
    pub(crate) spellings: &'static [&'static str],
    pub(crate) form: Form,
    /// For messages.
    pub(crate) name: &'static str,
    pub(crate) features: &'static [Feature],
}

#[rustfmt::skip]
pub(crate) static OPENERS: &[OpenerRow] = {
    use Feature::*;
    const fn row(kind: GroupKind, spellings: &'static [&str], form: Form, name: &'static str, features: &'static [Feature]) -> OpenerRow {
        OpenerRow { kind, spellings, form, name, features }
    }
    const fn again(behind: bool) -> GroupKind {
        GroupKind::Look { behind, negated: false, atomic: false }
    }
    &[
        row(GroupKind::look(false, false), &["?=", "*pla:", "*positive_lookahead:"], Form::LookAhead, "look-ahead", &[LookAhead]),
        row(GroupKind::look(false, true), &["?!", "*nla:", "*negative_lookahead:"], Form::LookAhead, "look-ahead", &[LookAhead]),
        row(GroupKind::look(true, false), &["?<=", "*plb:", "*positive_lookbehind:"], Form::LookBehind, "look-behind", &[LookBehind]),
        row(GroupKind::look(true, true), &["?<!", "*nlb:", "*negative_lookbehind:"], Form::LookBehind, "look-behind", &[LookBehind]),
        row(GroupKind::Atomic, &["?>", "*atomic:"], Form::Atomic, "an atomic group", &[Atomic]),
        row(GroupKind::BranchReset, &["?|"], Form::BranchReset, "a branch reset", &[BranchReset]),
        row(again(false), &["*napla:", "*non_atomic_positive_lookahead:", "?*"], Form::NonAtomicLook, "a look-around that is not atomic", &[NonAtomicLook, LookAhead]),
        row(again(true), &["*naplb:", "*non_atomic_positive_lookbehind:", "?<*"], Form::NonAtomicLook, "a look-around that is not atomic", &[NonAtomicLook, LookBehind]),
        row(GroupKind::ScriptRun { atomic: false }, &["*sr:", "*script_run:"], Form::ScriptRun, "a script run", &[ScriptRun]),
        row(GroupKind::ScriptRun { atomic: true }, &["*asr:", "*atomic_script_run:"], Form::ScriptRun, "a script run", &[ScriptRun, Atomic]),
    ]
};

impl GroupKind {
    /// `None` for a group that captures or is plain.
    pub(crate) fn row(&self) -> Option<&'static OpenerRow> {
        match self {
            GroupKind::Capture(..) | GroupKind::Plain(_) => None,
            _ => OPENERS.iter().find(|row| row.kind == *self),
        }
    }
}

/// The forms of the rows whose own feature this is.
pub(crate) fn forms_of(feature: Feature) -> impl Iterator<Item = Form> {
    let tokens = Token::ALL.iter().map(|it| it.row()).map(|it| (it.feature, it.form));
    let openers = OPENERS.iter().map(|it| (it.features[0], it.form));
    tokens.chain(openers).filter(move |it| it.0 == feature).map(|it| it.1)
}
