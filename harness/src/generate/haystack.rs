//! Haystacks made from an expression, and the searches in them.

use rederive_oracle::automaton::Dfa;
use rederive_oracle::search::{EmptyLoop, Matcher, Searcher, Span, Tree};
use rederive_oracle::{Budget, Expr};

use super::word::{Palette, Piece};
use super::{Choices, Swarm};
use crate::case::{Case, Options, Search};
use crate::check::Meaning;

/// Compiling costs far more than searching, so each pattern gets several haystacks.
const SEARCHES: usize = 8;
/// A backtracker may take time exponential in these lengths, to the base of their index plus one.
const SHORT: [usize; 6] = [14, 12, 8, 7, 6, 5];
const SHORTEST: usize = 4;
const LONGEST_MEMBER: usize = 256;
/// How often a haystack is drawn again if it is not wanted.
const REDRAWS: usize = 8;
/// What the oracle may spend on all matches, besides a few passes: some tenths of a second.
const STEPS_OF_AN_ITERATION: u64 = 30_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Member,
    /// A member with junk before it, after it or both.
    AmongJunk,
    /// A member with one piece changed, added or lost.
    NearMiss,
    /// Members side by side.
    Adjacent,
    /// A member that starts inside a false start, or inside another member.
    Overlapping,
    Junk,
    /// Members far into a haystack.
    Long,
}

/// Gives `case` its searches. `exprs` are the meanings of its patterns.
pub(crate) fn add_searches(
    c: &mut impl Choices,
    swarm: &Swarm<'_>,
    case: &mut Case,
    exprs: &[Tree],
) {
    add_where(c, swarm, case, exprs, &|_| true);
}

/// The same, with few haystacks on which the dialect fixes no answer, since those are never sent,
/// and few that would hold an honest engine for seconds.
pub(crate) fn add_judged_searches(
    c: &mut impl Choices,
    swarm: &Swarm<'_>,
    case: &mut Case,
    meaning: &Meaning,
) {
    let options = case.options;
    add_where(c, swarm, case, &meaning.expressions, &|haystack| {
        meaning.covers(haystack).is_ok() && !iterates_slowly(meaning, &options, haystack)
    });
}

/// Whether finding every match takes far more than linear time, as it does where each search
/// reads to the end before it settles for a short match. A built-in engine would seem to hang.
fn iterates_slowly(meaning: &Meaning, options: &Options, haystack: &[u8]) -> bool {
    if haystack.len() <= LONGEST_MEMBER {
        return false;
    }
    let one_pass = (meaning.size_by(|_| 1) as u64).saturating_mul(haystack.len() as u64);
    if one_pass.saturating_mul(haystack.len() as u64) <= STEPS_OF_AN_ITERATION {
        return false;
    }
    let steps = STEPS_OF_AN_ITERATION.saturating_add(one_pass.saturating_mul(8));
    let (rules, budget) = (meaning.dialect().rules(), Budget::new(Budget::default().states, steps));
    let search = Search::new(haystack);
    Searcher::of_trees(&meaning.expressions, rules, budget)
        .is_ok_and(|mut searcher| searcher.find_all(&search.input(options)).is_err())
}

fn add_where(
    c: &mut impl Choices,
    swarm: &Swarm<'_>,
    case: &mut Case,
    exprs: &[Tree],
    is_wanted: &dyn Fn(&[u8]) -> bool,
) {
    c.turn_to_haystacks();
    let utf8 = case.options.utf8;
    let mut maker = Maker::new(c, swarm, exprs, utf8);
    case.searches.reserve(SEARCHES);
    for _ in 0..SEARCHES {
        let mut haystack = Vec::new();
        for _ in 0..=REDRAWS {
            let kind = maker.choose_kind(c, swarm);
            haystack = maker.haystack(c, kind);
            if is_wanted(&haystack) {
                break;
            }
        }
        case.searches.push(search(c, swarm, haystack, utf8));
    }
    let contexts = super::contexts::searches(c, swarm, case);
    case.searches.extend(contexts.into_iter().filter(|it| is_wanted(&it.haystack)));
    if swarm.covers {
        let regular = exprs.first().and_then(|tree| Expr::try_from(tree).ok());
        let mut words = regular.map(|expr| covering_words(c, &expr)).unwrap_or_default();
        words.retain(|word| (!utf8 || str::from_utf8(word).is_ok()) && is_wanted(word));
        case.searches.extend(words.into_iter().map(Search::new));
    }
    super::arguments::add(c, swarm, case);
}

pub(super) struct Maker<'a> {
    exprs: &'a [Tree],
    palette: Palette,
    /// The most pieces that the engine is likely to get through, unless it takes any number.
    longest: Option<usize>,
    pieces: Vec<Piece>,
}

impl<'a> Maker<'a> {
    pub(super) fn new(
        c: &mut impl Choices,
        swarm: &Swarm<'_>,
        exprs: &'a [Tree],
        utf8: bool,
    ) -> Self {
        let backtracks = swarm.scope.dialect.rules().empty_loop != EmptyLoop::Nfa
            || !exprs.iter().all(Tree::is_regular);
        let choices = exprs.iter().map(|expr| choices_in_loops(expr, false)).max().unwrap_or(0);
        // Each choice inside a loop is one more way to match each piece.
        let longest = SHORT.get(choices / 10).unwrap_or(&SHORTEST);
        let longest = (backtracks && choices > 2).then_some(*longest);
        let palette = Palette::new(c, swarm, exprs, utf8);
        Self { exprs, palette, longest, pieces: Vec::with_capacity(32) }
    }

    fn choose_kind(&self, c: &mut impl Choices, swarm: &Swarm<'_>) -> Kind {
        c.weighted(&[
            (2, Kind::Member),
            (6, Kind::AmongJunk),
            (4, Kind::NearMiss),
            (2, Kind::Adjacent),
            (4, Kind::Overlapping),
            (4, Kind::Junk),
            (3 * usize::from(swarm.long_haystacks && self.longest.is_none()), Kind::Long),
        ])
    }

    pub(super) fn haystack(&mut self, c: &mut impl Choices, kind: Kind) -> Vec<u8> {
        self.pieces.clear();
        match kind {
            Kind::Member => self.member(c),
            Kind::AmongJunk => {
                let sides = c.pick(&[(1, 0), (0, 1), (1, 1), (2, 0), (3, 2)]);
                self.junk(c, sides.0);
                self.member(c);
                self.junk(c, sides.1);
            }
            Kind::NearMiss => {
                let before = c.pick(&[0, 0, 1]);
                self.junk(c, before);
                self.member(c);
                self.spoil(c);
            }
            Kind::Adjacent => {
                for _ in 0..c.between(2, 3) {
                    self.member(c);
                    let between = c.pick(&[0, 0, 1]);
                    self.junk(c, between);
                }
            }
            Kind::Overlapping => self.overlapping(c),
            Kind::Junk => {
                let length = c.below(7);
                self.junk(c, length);
            }
            Kind::Long => self.long(c),
        }
        if let Some(longest) = self.longest {
            self.pieces.truncate(longest);
        }
        let mut haystack = Vec::with_capacity(self.pieces.len() + 4);
        self.pieces.iter().for_each(|piece| piece.write(&mut haystack));
        haystack
    }

    fn member(&mut self, c: &mut impl Choices) {
        if let Some(expr) = self.exprs.get(c.below(self.exprs.len().max(1))) {
            let most = self.pieces.len() + LONGEST_MEMBER;
            self.palette.member(c, expr, &mut self.pieces, most);
        }
    }

    fn junk(&mut self, c: &mut impl Choices, length: usize) {
        self.pieces.extend((0..length).map(|_| self.palette.any(c)));
    }

    fn spoil(&mut self, c: &mut impl Choices) {
        let at = c.below(self.pieces.len() + 1);
        let piece = self.palette.any(c);
        match c.below(4) {
            0 if at < self.pieces.len() => _ = self.pieces.remove(at),
            1 if at < self.pieces.len() => self.pieces[at] = piece,
            2 => self.pieces.insert(at, piece),
            _ => self.pieces.truncate(at.min(self.pieces.len().saturating_sub(1))),
        }
    }

    fn overlapping(&mut self, c: &mut impl Choices) {
        let before = c.pick(&[0, 0, 1]);
        self.junk(c, before);
        self.member(c);
        if c.chance(1, 2) {
            self.pieces.truncate(c.below(self.pieces.len() + 1));
            return self.member(c);
        }
        let first = self.pieces.len();
        self.member(c);
        self.pieces.drain(first..c.between(first, self.pieces.len()));
    }

    fn long(&mut self, c: &mut impl Choices) {
        // Past the widths of vector registers, and past the limits of backtrackers' tables.
        let most = c.weighted(&[(16, 40), (8, 140), (2, 600), (1, 3000)]);
        for _ in 0..c.between(1, 2) {
            let (filler, length) = (self.palette.any(c), c.between(most / 4, most));
            match c.below(3) {
                0 => self.pieces.extend(std::iter::repeat_n(filler, length)),
                1 => self.junk(c, length.min(600)),
                _ => {
                    let start = self.pieces.len();
                    self.member(c);
                    self.pieces.pop();
                    let stretch = self.pieces.get(start..).unwrap_or_default().to_vec();
                    self.pieces.extend(stretch.iter().cycle().take(length.min(600)));
                }
            }
            self.member(c);
        }
        let after = c.pick(&[0, 1, 20]);
        self.junk(c, after);
    }
}

/// How many loops a backtracker must try in combination; many, if a loop holds a choice.
fn choices_in_loops(expr: &Tree, in_loop: bool) -> usize {
    let (own, is_loop) = match expr {
        Tree::Repeat(_, repeat) => {
            (usize::from(repeat.max != Some(repeat.min)), repeat.max.is_none_or(|max| max > 1))
        }
        Tree::Alt(_) => (usize::from(in_loop), false),
        // Recursion is a loop around the whole group.
        Tree::Call(_) => return 20,
        _ => (0, false),
    };
    let own = if in_loop { 10 * own } else { own * usize::from(is_loop) };
    let inner = expr.children().map(|child| choices_in_loops(child, in_loop || is_loop));
    own + inner.sum::<usize>()
}

/// For each transition of the oracle's automaton, a word that ends in it; a sample if they are many.
pub(super) fn covering_words(c: &mut impl Choices, expr: &Expr) -> Vec<Vec<u8>> {
    const MOST: usize = 48;
    let Ok(dfa) = Dfa::brzozowski(expr, &Budget::new(400, 20_000)) else { return Vec::new() };
    let (alphabet, ways_in) = (dfa.alphabet(), Vec::from_iter(dfa.representatives()));
    let symbols = alphabet.symbols().len();
    let total = ways_in.len() * symbols;
    let word = |index| {
        let index = if total > MOST { c.below(total) } else { index };
        [&ways_in[index / symbols][..], &alphabet.spell(&[index % symbols])].concat()
    };
    (0..total.min(MOST)).map(word).collect()
}

fn search(c: &mut impl Choices, swarm: &Swarm<'_>, haystack: Vec<u8>, utf8: bool) -> Search {
    let mut search = Search::new(haystack);
    search.anchored = swarm.anchors && c.chance(1, 2);
    if swarm.bounds && c.chance(1, 2) {
        let (can, haystack) = (&swarm.scope.can, &search.haystack);
        let is_inside_letter =
            |at: usize| utf8 && haystack.get(at).is_some_and(|b| b & 0xC0 == 0x80);
        let whole = |at: usize| (0..=at).rfind(|&at| !is_inside_letter(at)).unwrap_or(0);
        let length = haystack.len();
        let start = if can.late_start.is_empty() { 0 } else { whole(c.below(length.min(6) + 1)) };
        let cut = match if can.early_end { c.below(8) } else { 0 } {
            0..=3 => 0,
            4..=6 => c.below((length - start).min(4) + 1),
            _ => length - start,
        };
        search.bounds = Span::new(start, whole(length - cut));
    }
    search
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Dialect;

    #[test]
    fn only_a_long_haystack_that_each_search_reads_to_the_end_is_too_slow() {
        let is_slow = |pattern: &str, length: usize| {
            let case = Case::new(pattern.parse().unwrap(), "");
            let meaning = Meaning::of(&case, &Dialect::rust()).unwrap();
            iterates_slowly(&meaning, &case.options, &vec![b'a'; length])
        };
        assert!(is_slow("(?:.?){20}.*b|a", 6000));
        assert!(!is_slow("(?:.?){20}.*b|a", 600));
        assert!(!is_slow("a|(?:.?){20}.*b", 6000) && !is_slow("(?:.?){20}.*b", 6000));
    }
}
