//! The sizes of a large case, each as a number that can be bisected.
//!
//! A bug at a threshold needs the whole of some size, and the other passes would try to cut each
//! of its thousands of parts in turn.

use std::ops::Range;

use super::letters::{self, splice};
use crate::case::Case;
use crate::pattern::Pattern;
use crate::pattern::feature::{Feature, Features};
use crate::pattern::tree::{ClassSet, Count, Node};

/// The other passes are quick enough for sizes up to this.
const SMALL: usize = 16;
/// About how many parts an engine makes of a class of Unicode letters.
const WIDE_CLASS: usize = 100;

/// One size of a case.
pub(super) struct Size<'a> {
    /// How much of it could go.
    pub(super) most: usize,
    /// The case with so much less.
    pub(super) without: Box<dyn Fn(usize) -> Case + 'a>,
}

type Measure = for<'a> fn(&'a Case) -> Option<Size<'a>>;

const MEASURES: [Measure; 10] = [
    |case| patterns(case, Side::Back),
    |case| patterns(case, Side::Front),
    |case| parts(case, Side::Back),
    |case| parts(case, Side::Front),
    depth,
    |case| count(case, true),
    |case| count(case, false),
    |case| haystack(case, Side::Back),
    |case| haystack(case, Side::Front),
    |case| haystack(case, Side::Middle),
];
pub(super) const SIZES: usize = MEASURES.len();

/// Size number `index`, if the case is large in that way.
pub(super) fn size(case: &Case, index: usize) -> Option<Size<'_>> {
    MEASURES[index](case).filter(|size| size.most > SMALL)
}

/// The most that could go of any one size, or 0 if the case is small in every way.
pub(super) fn largest(case: &Case) -> usize {
    (0..SIZES).filter_map(|index| Some(size(case, index)?.most)).max().unwrap_or(0)
}

/// How many parts the patterns have once each repetition is written out.
pub(super) fn written_out(case: &Case) -> usize {
    fn parts(node: &Node) -> usize {
        let inner = node.children().iter().map(parts).fold(0, usize::saturating_add);
        let is_wide = || {
            let used = Features::of(node);
            used.has(Feature::Property) || used.has(Feature::PerlClass)
        };
        match node {
            Node::Repeat(_, quantifier) => {
                let (least, most) = quantifier.count.bounds();
                inner.saturating_mul(most.unwrap_or(least).max(1) as usize)
            }
            Node::Perl(_) | Node::Property(_) | Node::Bracket(_) if is_wide() => WIDE_CLASS,
            _ => inner.max(1),
        }
    }
    case.patterns.iter().map(|pattern| parts(pattern.tree())).fold(0, usize::saturating_add)
}

#[derive(Clone, Copy)]
enum Side {
    Front,
    Middle,
    Back,
}

impl Side {
    fn stretch(self, length: usize, amount: usize) -> Range<usize> {
        let start = match self {
            Side::Front => 0,
            Side::Middle => (length - amount) / 2,
            Side::Back => length - amount,
        };
        start..start + amount
    }
}

fn patterns(case: &Case, side: Side) -> Option<Size<'_>> {
    let without = move |amount| {
        let mut case = case.clone();
        case.patterns.drain(side.stretch(case.patterns.len(), amount));
        case
    };
    Some(Size { most: case.patterns.len().checked_sub(1)?, without: Box::new(without) })
}

fn haystack(case: &Case, side: Side) -> Option<Size<'_>> {
    let haystack = &case.searches.last()?.haystack;
    let starts = letters::split(haystack).map(|(range, _)| range.start);
    let edges: Vec<_> = starts.chain([haystack.len()]).collect();
    let most = edges.len() - 1;
    let without = move |amount| {
        let cut = side.stretch(most, amount);
        without_bytes(case.clone(), edges[cut.start]..edges[cut.end])
    };
    Some(Size { most, without: Box::new(without) })
}

fn without_bytes(mut case: Case, bytes: Range<usize>) -> Case {
    if let Some(search) = case.searches.last_mut() {
        *search = splice(search, bytes, &[]);
    }
    case
}

fn with_tree(case: &Case, index: usize, tree: Node) -> Case {
    let mut case = case.clone();
    case.patterns[index] = Pattern::from_tree(tree);
    case
}

/// The greatest `measure` of any node of any pattern, with `edit` applied to that node.
fn of_largest_node<'a>(
    case: &'a Case,
    measure: fn(&Node) -> usize,
    edit: impl Fn(&mut Node, usize) + 'a,
) -> Option<Size<'a>> {
    let greatest = |pattern: &Pattern| {
        let mut most = 0;
        pattern.tree().walk(&mut |node| most = most.max(measure(node)));
        most
    };
    let (most, index) = case.patterns.iter().map(greatest).zip(0..).max()?;
    let without = move |amount| {
        let (mut tree, mut is_done) = (case.patterns[index].tree().clone(), false);
        tree.walk_mut(&mut |node| {
            if !is_done && measure(node) == most {
                is_done = true;
                edit(node, amount);
            }
        });
        with_tree(case, index, tree)
    };
    Some(Size { most, without: Box::new(without) })
}

/// The parts of a sequence, the branches of an alternation or the items of a class.
fn parts(case: &Case, side: Side) -> Option<Size<'_>> {
    let spare = |node: &Node| match node {
        Node::Bracket(bracket) => match &bracket.set {
            ClassSet::Union(items) => items.len().saturating_sub(1),
            ClassSet::Operation(..) => 0,
        },
        _ => node.children().len().saturating_sub(1),
    };
    of_largest_node(case, spare, move |node, amount| match node {
        Node::Concat(parts) | Node::Alt(parts) => {
            _ = parts.drain(side.stretch(parts.len(), amount))
        }
        Node::Bracket(bracket) => {
            if let ClassSet::Union(items) = &mut bracket.set {
                items.drain(side.stretch(items.len(), amount));
            }
        }
        _ => {}
    })
}

fn depth(case: &Case) -> Option<Size<'_>> {
    fn deepest_path(node: &Node) -> Vec<&Node> {
        let mut path =
            node.children().iter().map(deepest_path).max_by_key(Vec::len).unwrap_or_default();
        path.push(node);
        path
    }
    let paths = case.patterns.iter().map(|pattern| deepest_path(pattern.tree()));
    let (index, path) = paths.enumerate().max_by_key(|(_, path)| path.len())?;
    let most = path.len() - 1;
    let without = move |amount: usize| with_tree(case, index, path[most - amount].clone());
    Some(Size { most, without: Box::new(without) })
}

/// The largest count; `jointly`, with as many iterations cut from the middle of the haystack.
fn count(case: &Case, jointly: bool) -> Option<Size<'_>> {
    let largest = |node: &Node| match node {
        Node::Repeat(_, quantifier) => {
            let (min, max) = quantifier.count.bounds();
            max.unwrap_or(min) as usize
        }
        _ => 0,
    };
    let alone = of_largest_node(case, largest, |node, amount| {
        let Node::Repeat(_, quantifier) = node else { return };
        let less = |n: u32| n.saturating_sub(amount as u32);
        quantifier.count = match quantifier.count {
            Count::Exactly(n) => Count::Exactly(less(n)),
            Count::AtLeast(n) => Count::AtLeast(less(n)),
            Count::Between(min, max) => Count::Between(less(min), less(max)),
            other => other,
        };
    })?;
    if !jointly {
        return Some(alone);
    }
    let haystack = &case.searches.last()?.haystack;
    let width = (haystack.len() + alone.most / 2).checked_div(alone.most).filter(|&it| it > 0)?;
    let most = alone.most.min(haystack.len() / width);
    let without = move |amount| {
        let cut = Side::Middle.stretch(haystack.len(), amount * width);
        let back = (0..cut.start).take_while(|it| haystack[cut.start - it] & 0xC0 == 0x80).count();
        without_bytes((alone.without)(amount), cut.start - back..cut.end - back)
    };
    Some(Size { most, without: Box::new(without) })
}
