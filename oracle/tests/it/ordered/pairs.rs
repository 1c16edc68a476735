//! Seeded pairs of patterns: unrelated ones, and ones that a rewrite leads from one to the other.

use fastrand::Rng;
use rederive_oracle::search::{
    Behind, Condition, Conditional, EmptyLoop, Look, Preference, Rules, Tree,
};
use rederive_oracle::{Repeat, Test};

use crate::random::class;

#[derive(Debug)]
pub struct Pair {
    pub trees: [Tree; 2],
    pub rules: [Rules; 2],
    /// One letter of each class that the trees can tell apart.
    pub letters: &'static [&'static str],
}

/// Of each six seeds, three give a rewrite and two have look-around.
pub fn pair(seed: u64) -> Pair {
    let mut rng = Rng::with_seed(seed);
    let (lines, looks) = (rng.u8(..5) == 0, seed.is_multiple_of(3));
    let mut draw = Draw { rng, lines, looks, groups: 0 };
    let left = draw.whole();
    draw.groups = 0;
    let right = if seed.is_multiple_of(2) { draw.rewritten(&left) } else { draw.whole() };
    let first = draw.rules();
    let rules = [first, if draw.rng.u8(..4) == 0 { draw.rules() } else { first }];
    let letters: &[_] = if lines { &["a", "b", "\n"] } else { &["a", "b"] };
    Pair { trees: [left, right], rules, letters }
}

struct Draw {
    rng: Rng,
    lines: bool,
    looks: bool,
    groups: u32,
}

impl Draw {
    fn rules(&mut self) -> Rules {
        use EmptyLoop::*;
        let empty_loop = self.rng.choice([Nfa, Nfa, JavaScript, Python, Perl, Pcre, Java, Onigmo]);
        let longest = self.rng.u8(..12) == 0;
        Rules {
            empty_loop: empty_loop.unwrap(),
            iterations_clear_groups: empty_loop == Some(JavaScript),
            preference: if longest {
                Preference::LeftmostLongest
            } else {
                Preference::LeftmostFirst
            },
            ..Rules::default()
        }
    }

    fn whole(&mut self) -> Tree {
        loop {
            let depth = self.rng.u32(2..5);
            let (tree, mut has_look) = (self.tree(depth), false);
            tree.walk(&mut |tree| has_look |= matches!(tree, Tree::Look(_)));
            if has_look == self.looks {
                return tree;
            }
            self.groups = 0;
        }
    }

    fn tree(&mut self, depth: u32) -> Tree {
        let below = |draw: &mut Self| draw.tree(depth - 1);
        match if depth == 0 { u8::MAX } else { self.rng.u8(..20) } {
            0..=4 => Tree::Concat(vec![below(self), below(self)]),
            5..=7 => Tree::Alt(vec![below(self), below(self)]),
            8..=11 => Tree::Repeat(Box::new(below(self)), self.repeat()),
            12 => {
                self.groups += 1;
                let number = self.groups;
                below(self).capture(number)
            }
            13 | 14 if self.looks => self.look(depth - 1).into(),
            15 | 16 if self.looks => below(self).atomic(),
            17 if self.looks && self.rng.bool() => {
                let condition = Condition::Look(self.look(depth - 1));
                Conditional::new(condition, below(self), below(self)).into()
            }
            _ => self.leaf(),
        }
    }

    fn look(&mut self, depth: u32) -> Look {
        use Behind::*;
        let body = self.tree(depth);
        let look = match self.rng.choice([Backwards, ShortestFirst, LongestFirst, ByBranch]) {
            Some(rule) if self.rng.bool() => Look::behind(rule, body),
            _ => Look::ahead(body),
        };
        look.negated(self.rng.bool())
    }

    fn repeat(&mut self) -> Repeat {
        let counts =
            [(0, None), (0, None), (1, None), (0, Some(1)), (2, None), (1, Some(3)), (2, Some(2))];
        let (min, max) = self.rng.choice(counts).unwrap();
        Repeat { min, max, greedy: self.rng.u8(..3) > 0 }
    }

    fn leaf(&mut self) -> Tree {
        match self.rng.u8(..24) {
            0 => Tree::Test(Test::Start),
            1 => Tree::Test(Test::End),
            2 => Tree::Test(Test::word_boundary(&class("a"))),
            3 | 4 => Tree::EPSILON,
            5 | 6 => Tree::Class(class("").complement()),
            7 | 8 if self.lines => Tree::Test(Test::Any(vec![Test::End, Test::Rest(b"\n".into())])),
            9 | 10 if self.lines => Tree::char('\n'),
            11 if self.looks && self.rng.u8(..4) == 0 => Tree::ResetStart,
            18.. => Tree::Class(class("a").complement()),
            _ => Tree::char('a'),
        }
    }

    /// The tree with one part rewritten, as an optimiser might, rightly or not.
    fn rewritten(&mut self, tree: &Tree) -> Tree {
        let descend = self.rng.u8(..3) > 0;
        match tree {
            Tree::Concat(parts) | Tree::Alt(parts) if descend && !parts.is_empty() => {
                let (mut parts, at) = (parts.clone(), self.rng.usize(..parts.len()));
                parts[at] = self.rewritten(&parts[at]);
                if matches!(tree, Tree::Alt(_)) { Tree::Alt(parts) } else { Tree::Concat(parts) }
            }
            Tree::Repeat(body, count) if descend => {
                Tree::Repeat(self.rewritten(body).into(), *count)
            }
            Tree::Capture(number, body) if descend => self.rewritten(body).capture(*number),
            Tree::Atomic(body) if descend => self.rewritten(body).atomic(),
            Tree::Look(look) if descend => {
                let mut look = look.clone();
                *look.body = self.rewritten(&look.body);
                look.into()
            }
            _ => self.rewrite(tree.clone()),
        }
    }

    fn rewrite(&mut self, tree: Tree) -> Tree {
        let then = |first: &Tree, second: &Tree| Tree::Concat(vec![first.clone(), second.clone()]);
        match (self.rng.u8(..6), &tree) {
            (0..=2, Tree::Concat(parts)) if parts.len() == 2 => match (&parts[0], &parts[1]) {
                (x, Tree::Alt(ends)) => Tree::Alt(ends.iter().map(|end| then(x, end)).collect()),
                (Tree::Alt(starts), x) => Tree::Alt(starts.iter().map(|s| then(s, x)).collect()),
                (x, y) if self.looks => then(&x.clone().atomic(), y),
                (x, y) => then(y, x),
            },
            (0..=2, Tree::Alt(branches)) => Tree::Alt(branches.iter().rev().cloned().collect()),
            (0 | 1, Tree::Repeat(body, Repeat { min, max, greedy })) => {
                let (fewer, max) = (min.saturating_sub(1), max.map(|max| max - 1));
                let rest = Tree::Repeat(body.clone(), Repeat { min: fewer, max, greedy: *greedy });
                let optional = Repeat { min: (*min).min(1), max: Some(1), greedy: *greedy };
                Tree::Repeat(then(body, &rest).into(), optional)
            }
            (2, Tree::Repeat(body, _)) => Tree::Repeat(body.clone(), self.repeat()),
            (3, Tree::Repeat(..)) => Tree::Repeat(tree.into(), self.repeat()),
            (0..=2, Tree::Atomic(body) | Tree::Capture(_, body)) => (**body).clone(),
            (0..=2, Tree::Look(look)) if look.behind.is_none() => {
                Look::ahead(Look::ahead((*look.body).clone()).negated(true).into())
                    .negated(!look.negated)
                    .into()
            }
            (3, _) if self.looks => then(&Look::ahead(tree.clone()).into(), &tree),
            (4, _) => Tree::Alt(vec![tree.clone(), then(&tree, &self.leaf())]),
            (5, _) => self.leaf(),
            _ => Tree::Alt(vec![then(&tree, &self.leaf()), tree]),
        }
    }
}
