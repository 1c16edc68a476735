//! The settings of a few cases in a row. Most features are off, so those that are on meet each
//! other often.

use super::alphabet::Alphabet;
use super::construct::{CONSTRUCTS, LETTERS};
use super::{Choices, Scope};
use crate::case::Options;
use crate::dialect::axes::Folding;
use crate::pattern::feature::Feature::{self, *};
use crate::pattern::feature::Features;
use crate::unicode;

/// Features that most patterns have, each with its chance in 8.
const COMMON: [(usize, Feature); 9] = [
    (6, Alternation),
    (5, Optional),
    (5, Loop),
    (4, Dot),
    (4, Bracket),
    (3, Capture),
    (2, Counted),
    (3, Lazy),
    (2, Empty),
];

/// The rest, each with its weight and the features without which it does nothing.
const RARE: [(usize, (Feature, &[Feature])); 25] = [
    (4, (Anchor, &[])),
    (5, (WordBoundary, &[])),
    (5, (NonAscii, &[])),
    (5, (Negation, &[Bracket])),
    (4, (IgnoreCase, &[])),
    (3, (Range, &[Bracket])),
    (3, (PerlClass, &[])),
    (3, (MultiLine, &[Anchor])),
    (3, (UnicodeFlag, &[])),
    (2, (NotWordBoundary, &[])),
    (2, (PosixClass, &[Bracket])),
    (2, (SetOperation, &[Bracket])),
    (2, (NestedClass, &[Bracket])),
    (2, (StackedRepeat, &[])),
    (2, (ScopedFlags, &[])),
    (1, (TextAnchor, &[])),
    (1, (WordEdge, &[])),
    (1, (WordHalf, &[])),
    (1, (Property, &[])),
    (1, (Escape, &[])),
    (1, (NamedGroup, &[Capture])),
    (1, (DotAll, &[Dot])),
    (1, (SwapGreed, &[Loop])),
    (1, (Crlf, &[MultiLine, Anchor])),
    (1, (Verbose, &[])),
];

#[derive(Clone, Debug)]
pub(crate) struct Swarm<'a> {
    pub(super) scope: &'a Scope,
    pub(super) features: Features,
    pub(super) alphabet: Alphabet,
    pub(super) options: Options,
    /// The most leaves in a free tree.
    pub(super) size: usize,
    /// How often a leaf is a class, and an assertion, against 4 for a literal.
    pub(super) class_weight: usize,
    pub(super) assertion_weight: usize,
    /// Chances in 8 that a part is repeated, and that a subtree is one made earlier.
    pub(super) repeat_chance: usize,
    pub(super) reuse_chance: usize,
    /// Whether patterns come in sets, searches have bounds or anchors, and knobs are turned.
    pub(super) sets: bool,
    pub(super) bounds: bool,
    pub(super) anchors: bool,
    pub(super) knobs: bool,
    /// Whether some haystacks are long enough for vector code and cache resets.
    pub(super) long_haystacks: bool,
    /// Whether haystacks cover the transitions of the oracle's automaton.
    pub(super) covers: bool,
    /// Whether a recursive pattern may have more than one call.
    pub(super) many_calls: bool,
}

impl<'a> Swarm<'a> {
    pub(crate) fn draw(c: &mut impl Choices, scope: &'a Scope) -> Self {
        let scope = scope.in_some_mode(c);
        let features = features(c, scope.dialect.features());
        let options = options(c, scope, features);
        let can = &scope.can;
        let has_bounds = (can.early_end || !can.late_start.is_empty()) && !scope.matches_whole();
        let bounds = has_bounds && c.chance(1, 4);
        let mut swarm = Swarm {
            scope,
            features,
            options,
            alphabet: Alphabet::draw(c, features, options.line_terminator),
            size: c.weighted(&[(3, 3), (6, 5), (5, 8), (2, 12), (1, 24)]),
            class_weight: c.pick(&[2, 1, 3, 5]),
            assertion_weight: c.pick(&[1, 2]),
            repeat_chance: c.pick(&[2, 1, 3, 5]),
            reuse_chance: c.pick(&[0, 0, 1, 2]),
            sets: !can.set_operations.is_empty() && c.chance(1, 8),
            bounds,
            // A caller that sets one of the two mostly sets both.
            anchors: can.anchored && c.chance(if bounds { 3 } else { 1 }, 6),
            knobs: !can.knobs.is_empty() && c.chance(1, 2),
            long_haystacks: c.chance(1, 6),
            covers: c.chance(1, 12),
            many_calls: features.has(Call) && c.chance(1, 8),
        };
        swarm.widen_alphabet(c);
        swarm
    }

    /// Adds the letters that the swarm's constructs and spellings treat apart.
    fn widen_alphabet(&mut self, c: &mut impl Choices) {
        for &(feature, letters) in LETTERS {
            if self.has(feature) {
                self.alphabet.letters.push(c.pick(letters));
            }
        }
        if self.has(IgnoreCase)
            && self.scope.dialect.axes().folding == Folding::Full
            && c.chance(1, 4)
        {
            // The few that expand to ASCII have code of their own in most engines.
            let is_wanted = c.chance(1, 2);
            let all = unicode::EXPANDING.letters().letters().filter_map(char::from_u32);
            let all = Vec::from_iter(
                all.filter(|it| it.to_uppercase().all(|it| it.is_ascii()) == is_wanted),
            );
            let one = c.pick(&all);
            self.alphabet.letters.truncate(1);
            self.alphabet.letters.push(one);
            self.alphabet.letters.extend(one.to_uppercase().flat_map(char::to_lowercase));
        }
    }

    /// The swarm without what Rust's syntax lacks. The laws of Kleene algebra hold of no more.
    pub(crate) fn regular(&self) -> Self {
        Swarm { features: self.features.within(Features::RUST), ..self.clone() }
    }

    pub(super) fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    /// `weight` if the feature is on, or else 0.
    pub(super) fn weight(&self, feature: Feature, weight: usize) -> usize {
        usize::from(self.has(feature)) * weight
    }
}

fn features(c: &mut impl Choices, allowed: Features) -> Features {
    let mut wanted = Vec::new();
    for (times, feature) in COMMON {
        wanted.extend(c.chance(times, 8).then_some(feature));
    }
    let rare = RARE.map(|(weight, entry)| (weight * usize::from(allowed.has(entry.0)), entry));
    for _ in 0..c.weighted(&[(5, 0), (5, 1), (4, 2), (3, 3), (2, 5), (1, 12)]) {
        let (feature, needs) = c.weighted(&rare);
        wanted.push(feature);
        wanted.extend(needs);
    }
    if !allowed.minus(Features::RUST).is_empty() {
        let all = CONSTRUCTS.iter();
        let all =
            Vec::from_iter(all.map(|&(weight, it)| (weight * usize::from(allowed.has(it.0)), it)));
        // A third have none, since an engine has other machines for regular patterns.
        for _ in 0..c.weighted(&[(6, 0), (4, 1), (5, 2), (2, 3), (1, 6)]) {
            let (feature, needs) = c.weighted(&all);
            wanted.push(feature);
            wanted.extend(needs);
        }
        if wanted.contains(&Reference) && c.chance(1, 4) {
            wanted.push(c.pick(&[IgnoreCase, NamedGroup]));
        }
    }
    // Each kind of class has a negated form, and scoping needs some flag to scope.
    if [PerlClass, PosixClass, Property, NestedClass, SpaceClass, HexClass]
        .iter()
        .any(|kind| wanted.contains(kind))
    {
        wanted.extend(c.chance(1, 2).then_some(Negation));
    }
    if wanted.contains(&ScopedFlags) {
        wanted.push(c.pick(&[IgnoreCase, MultiLine, DotAll, UnicodeFlag, SwapGreed]));
    }
    let mut features = Features::default();
    wanted.into_iter().filter(|&each| allowed.has(each)).for_each(|each| features.add(each));
    features
}

fn options(c: &mut impl Choices, scope: &Scope, features: Features) -> Options {
    let mut options = Options::default();
    if features.has(UnicodeFlag) {
        options.utf8 = !(scope.can.bytes && c.chance(3, 4));
        options.unicode = !c.chance(1, 4);
    } else if scope.can.bytes && scope.dialect.takes_bytes() {
        // A mode that takes bytes is there for them.
        options.utf8 = !c.chance(if scope.modes.current.is_empty() { 1 } else { 12 }, 16);
    }
    options.case_insensitive = features.has(IgnoreCase) && c.chance(1, 8);
    let has_terminators = scope.can.line_terminator && scope.dialect.features().has(Crlf);
    if has_terminators && (features.has(MultiLine) || features.has(DotAll)) && c.chance(1, 4) {
        // A word letter and a byte past ASCII each change how a DFA picks its start state.
        let last = if options.utf8 { b'-' } else { 0xFF };
        options.line_terminator = c.pick(&[0, b'a', b'\r', last]);
    }
    options
}
