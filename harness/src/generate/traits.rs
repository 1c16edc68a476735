//! What a case is made of: its features, options, kinds of letter, operations and knobs.

use serde::{Deserialize, Serialize};

use super::{Choices, Scope, Swarm, alphabet};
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
/// The first bit of the operations. No two of them meet, so they stand last but for the knobs.
pub(crate) const OPERATIONS: u32 = SETTINGS + Invalid as u32 + 1;
pub(crate) const KNOBS: u32 = OPERATIONS + Operation::ALL.len() as u32;
const _: () = assert!(KNOBS + 32 <= u128::BITS);

/// A set of traits, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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

    /// All that any part of the case has.
    pub(crate) fn of_case(case: &Case, scope: &Scope) -> Traits {
        let knobs = scope.can.knobs.iter().zip(KNOBS..).filter(|it| case.tuning.contains(it.0));
        let shared = Traits::of_patterns(case)
            | Traits::of_operations(case.operations.iter().copied())
            | Traits::of_bits(knobs.map(|(_, bit)| bit));
        case.searches.iter().map(Traits::of_search).fold(shared, |all, own| all | own)
    }

    /// All but the knobs that a case for the scope can have.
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

    fn has(self, setting: Setting) -> bool {
        self.includes(Traits::of_settings([(setting, true)]))
    }

    fn features(self) -> Features {
        let mut features = Features::default();
        let own = Feature::ALL.iter().filter(|&&feature| self.0 >> feature as u32 & 1 == 1);
        own.for_each(|&feature| features.add(feature));
        features
    }

    /// Whether the patterns of `case` have the features among these traits.
    pub(crate) fn are_written_in(self, case: &Case) -> bool {
        Traits::of_patterns(case).includes(Traits::of_features(self.features()))
    }

    /// Takes from `case` a knob or the operations that these traits name. False if they name
    /// nothing that a case can do without.
    pub(crate) fn take_from(self, case: &mut Case, scope: &Scope) -> bool {
        if let Some(knob) = self.bits().find_map(|bit| bit.checked_sub(KNOBS)) {
            case.tuning.retain(|name| scope.can.knobs.get(knob as usize) != Some(name));
            return true;
        }
        // A shrunk case has the plainest operation that shows its bug, so plainer ones do not.
        let named = |&operation: &Operation| self.includes(Traits::of_operations([operation]));
        let place = case.operations.iter().position(named);
        match place {
            Some(0) | None => {}
            // Later operations are built on these.
            Some(place) if case.operations[place] <= Operation::CapturesAll => {
                case.operations.truncate(place);
            }
            Some(place) => _ = case.operations.remove(place),
        }
        place != Some(0)
    }
}

impl<'a> Swarm<'a> {
    /// A swarm in which cases with all the traits of `aim` are likely.
    pub(crate) fn aimed(c: &mut impl Choices, scope: &'a Scope, aim: Traits) -> Self {
        let mut features = aim.features();
        if aim.has(CaseInsensitive) {
            features.add(Feature::IgnoreCase);
        }
        let mut swarm = Swarm::draw_with(c, scope, features);
        let options = &mut swarm.options;
        options.case_insensitive |= aim.has(CaseInsensitive);
        options.unicode &= !aim.has(NoUnicode);
        options.utf8 &= !aim.has(Bytes) && !aim.has(Invalid);
        if aim.has(LineTerminator) {
            options.line_terminator = c.pick(&[0, b'a', b'\r', b'-']);
            swarm.alphabet.strangers.push(options.line_terminator.into());
        }
        swarm.sets |= aim.has(Set);
        swarm.bounds |= aim.has(LateStart) || aim.has(EarlyEnd);
        swarm.anchors |= aim.has(Anchored);
        swarm.size = swarm.size.max(5);
        for kind in [Capital, NotWord, LineEnd, TwoBytes, ThreeBytes, FourBytes] {
            let is_of_kind = |it: &char| Traits::of_search(&Search::new(it.to_string())).has(kind);
            let mut draw = || match kind {
                Capital | NotWord | LineEnd => alphabet::ascii(c),
                _ => alphabet::beyond_ascii(c, swarm.features),
            };
            let tries = (0..64).take_while(|_| aim.has(kind));
            if let Some(letter) = tries.map(|_| draw()).find(is_of_kind) {
                swarm.alphabet.strangers.push(letter);
                if letter.is_ascii() || swarm.has(Feature::NonAscii) {
                    swarm.alphabet.letters.push(letter);
                }
            }
        }
        swarm
    }
}
