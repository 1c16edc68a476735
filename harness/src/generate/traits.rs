//! What a case is made of: its features, options, kinds of letter and operations.

use super::Scope;
use crate::case::{Case, Operation, Search};
use crate::pattern::feature::{Feature, Features};

/// Options of a case or a search, and kinds of letter in a haystack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Setting {
    CaseInsensitive,
    NoUnicode,
    Bytes,
    LineTerminator,
    Set,
    LateStart,
    EarlyEnd,
    Anchored,
    Capital,
    NotWord,
    LineEnd,
    TwoBytes,
    ThreeBytes,
    FourBytes,
    Invalid,
}
use Setting::*;

const SETTINGS: u32 = Feature::ALL.len() as u32;
/// The first bit of the operations. No two of them meet, so they stand last.
pub(crate) const OPERATIONS: u32 = SETTINGS + Invalid as u32 + 1;
pub(crate) const TRAITS: u32 = OPERATIONS + Operation::ALL.len() as u32;
const _: () = assert!(TRAITS <= u128::BITS);

/// A set of traits, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Traits(pub(crate) u128);

impl std::ops::BitOr for Traits {
    type Output = Traits;

    fn bitor(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }
}

impl Traits {
    fn of_bits(bits: impl IntoIterator<Item = u32>) -> Traits {
        Traits(bits.into_iter().fold(0, |all, bit| all | 1u128.checked_shl(bit).unwrap_or(0)))
    }

    fn of_settings<const N: usize>(settings: [(Setting, bool); N]) -> Traits {
        Traits::of_bits(settings.into_iter().filter(|it| it.1).map(|it| SETTINGS + it.0 as u32))
    }

    fn of_features(features: Features) -> Traits {
        Traits::of_bits(features.iter().map(|feature| feature as u32))
    }

    pub(crate) fn of_operations(operations: impl IntoIterator<Item = Operation>) -> Traits {
        let usual = operations.into_iter().filter(|operation| !operation.is_opt_in());
        Traits::of_bits(usual.map(|operation| OPERATIONS + operation as u32))
    }

    /// The features and options, which all searches of the case share.
    pub(crate) fn of_patterns(case: &Case) -> Traits {
        let each = case.patterns.iter().map(|pattern| pattern.features());
        let options = case.options;
        Traits::of_features(each.fold(Features::default(), Features::union))
            | Traits::of_settings([
                (CaseInsensitive, options.case_insensitive),
                (NoUnicode, !options.unicode),
                (Bytes, !options.utf8),
                (LineTerminator, options.line_terminator != b'\n'),
                (Set, case.patterns.len() > 1),
            ])
    }

    pub(crate) fn of_search(search: &Search) -> Traits {
        let mut kinds = 0u32;
        for byte in &search.haystack {
            kinds |= match byte {
                b'a'..=b'z' | b'0'..=b'9' | b'_' | 0x80..0xC0 => 0,
                b'A'..=b'Z' => 1 << Capital as u32,
                b'\n' | b'\r' => 1 << LineEnd as u32,
                0..0x80 => 1 << NotWord as u32,
                0xC0..0xE0 => 1 << TwoBytes as u32,
                0xE0..0xF0 => 1 << ThreeBytes as u32,
                0xF0.. => 1 << FourBytes as u32,
            };
        }
        Traits(u128::from(kinds) << SETTINGS)
            | Traits::of_settings([
                (LateStart, search.starts_late()),
                (EarlyEnd, search.ends_early()),
                (Anchored, search.anchored),
                (Invalid, str::from_utf8(&search.haystack).is_err()),
            ])
    }

    /// All that a case for the scope can have.
    pub(crate) fn of_scope(scope: &Scope) -> Traits {
        let (can, features) = (&scope.can, scope.dialect.features());
        let letters = [Capital, NotWord, LineEnd, TwoBytes, ThreeBytes, FourBytes];
        Traits::of_features(features)
            | Traits::of_operations(can.operations.iter().chain(&can.set_operations).copied())
            | Traits::of_settings(letters.map(|kind| (kind, true)))
            | Traits::of_settings([
                (CaseInsensitive, features.has(Feature::IgnoreCase)),
                (NoUnicode, features.has(Feature::UnicodeFlag)),
                (Bytes, can.bytes),
                (Invalid, can.bytes),
                (LineTerminator, can.line_terminator && features.has(Feature::Crlf)),
                (Set, !can.set_operations.is_empty()),
                (LateStart, !can.late_start.is_empty()),
                (EarlyEnd, can.early_end),
                (Anchored, can.anchored),
            ])
    }

    /// The settings with which the engines of the scope cannot be asked `operation`.
    pub(crate) fn against(operation: Operation, scope: &Scope) -> Traits {
        let rewrites = operation.rewrites_haystack();
        Traits::of_settings([
            (Set, !scope.can.set_operations.contains(&operation)),
            (LateStart, rewrites || !scope.can.late_start.contains(&operation)),
            (EarlyEnd, rewrites),
            (Anchored, rewrites),
        ])
    }

    pub(crate) fn includes(self, other: Traits) -> bool {
        self.0 & other.0 == other.0
    }

    pub(crate) fn bits(self) -> impl Iterator<Item = u32> {
        let rests = std::iter::successors(Some(self.0), |&rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(u128::trailing_zeros)
    }
}
