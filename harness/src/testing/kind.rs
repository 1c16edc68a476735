//! Each kind of generated value, as a view of a case. So one generator and one shrinker serve all.

use rederive_oracle::laws::Law;

use crate::case::{Case, Options, Search};
use crate::check::Meaning;
use crate::dialect::Dialect;
use crate::engine::EngineInfo;
use crate::generate::{self, Choices, Scope, Swarm};
use crate::pattern::Pattern;
use crate::prove::laws;

/// Two patterns that a law of Kleene algebra makes equivalent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct EquivalentPair {
    /// The law. Its [`keeps`](Law::keeps) says whether the two also prefer the same match.
    pub law: Law,
    /// Its left side.
    pub left: Pattern,
    /// Its right side.
    pub right: Pattern,
}

pub(super) trait Kind: Clone {
    type Value;
    /// What the value needs beside its case. It does not shrink.
    type Fixed: Copy;

    fn draw(&self, c: &mut impl Choices) -> (Self::Fixed, Case);

    /// `None` if the case, drawn or shrunk, is no value of this kind.
    fn view(&self, fixed: Self::Fixed, case: &Case) -> Option<Self::Value>;

    /// Draws until there is a value. Nearly every draw gives one, unless the dialect forbids all.
    fn sample(&self, c: &mut impl Choices) -> Option<(Self::Fixed, Case, Self::Value)> {
        (0..100).find_map(|_| {
            let (fixed, case) = self.draw(c);
            self.view(fixed, &case).map(|value| (fixed, case, value))
        })
    }
}

/// Single patterns with default options, and whole UTF-8 haystacks.
pub(super) fn plain_scope(dialect: &Dialect) -> Scope {
    Scope::of(&[&EngineInfo::new("", "", dialect.clone())])
}

fn is_valid(pattern: &Pattern, scope: &Scope) -> bool {
    scope.dialect.translate(pattern, &Options::default()).is_ok()
}

#[derive(Clone, Debug)]
pub(super) struct Patterns(pub(super) Scope);

impl Kind for Patterns {
    type Value = Pattern;
    type Fixed = ();

    fn draw(&self, c: &mut impl Choices) -> ((), Case) {
        ((), Case::new(Swarm::draw(c, &self.0).pattern(c), ""))
    }

    fn view(&self, (): (), case: &Case) -> Option<Pattern> {
        case.patterns.first().filter(|pattern| is_valid(pattern, &self.0)).cloned()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Haystacks(pub(super) Scope, pub(super) Pattern);

impl Kind for Haystacks {
    type Value = String;
    type Fixed = ();

    fn draw(&self, c: &mut impl Choices) -> ((), Case) {
        let Self(scope, pattern) = self;
        let mut case = Case { searches: Vec::new(), ..Case::new(pattern.clone(), "") };
        let meaning = crate::check::Meaning::of(&case, &scope.dialect);
        let trees = meaning.as_ref().map_or(&[][..], |meaning| &meaning.expressions);
        let swarm = Swarm::draw(c, scope);
        generate::add_searches(c, &swarm, &mut case, trees);
        case.searches.truncate(1);
        ((), case)
    }

    fn view(&self, (): (), case: &Case) -> Option<String> {
        let Search { haystack, .. } = case.searches.first()?;
        String::from_utf8(haystack.clone()).ok()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Cases(pub(super) Scope);

impl Kind for Cases {
    type Value = Case;
    type Fixed = ();

    fn draw(&self, c: &mut impl Choices) -> ((), Case) {
        ((), generate::case(c, &self.0))
    }

    fn view(&self, (): (), case: &Case) -> Option<Case> {
        let is_text = |search: &Search| str::from_utf8(&search.haystack).is_ok();
        let fits_options = !case.options.utf8 || case.searches.iter().all(is_text);
        (fits_options && Meaning::of(case, &self.0.dialect).is_ok()).then(|| case.clone())
    }
}

/// The case's patterns are the law's three variables, so the sides stay equivalent as they shrink.
#[derive(Clone, Debug)]
pub(super) struct Pairs(pub(super) Scope);

impl Kind for Pairs {
    type Value = EquivalentPair;
    type Fixed = Law;

    fn draw(&self, c: &mut impl Choices) -> (Law, Case) {
        let swarm = Swarm::draw(c, &self.0);
        let (law, values) = laws::law_and_values(c, &swarm);
        let patterns = values.map(Pattern::from_tree);
        (law, Case { patterns: patterns.to_vec(), ..Case::new(patterns[0].clone(), "") })
    }

    fn view(&self, law: Law, case: &Case) -> Option<EquivalentPair> {
        let values: &[Pattern; 3] = case.patterns[..].try_into().ok()?;
        let (left, right) = laws::sides(law, values.each_ref().map(|value| value.tree().clone()));
        (is_valid(&left, &self.0) && is_valid(&right, &self.0)).then_some(EquivalentPair {
            law,
            left,
            right,
        })
    }
}
