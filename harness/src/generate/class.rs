//! Every way to spell a class.

use super::tree::Builder;
use super::{Choices, alphabet};
use crate::pattern::feature::Feature;
use crate::pattern::tree::{
    Bracket, ClassItem, ClassSet, Literal, Node, POSIX_NAMES, PerlClass, PerlKind, Property,
    SetOperator, Spelling,
};
use crate::unicode::SAMPLE_PROPERTIES;

/// Sets of letters that people write as ranges, and the widest of each length in UTF-8.
const RANGES: [(char, char); 7] = [
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    (' ', '~'),
    ('\0', '\x7F'),
    ('\u{80}', '\u{10FFFF}'),
    ('\0', '\u{10FFFF}'),
];

impl<C: Choices> Builder<'_, C> {
    /// A class of one of the swarm's kinds, or a literal if it has none.
    pub(super) fn class(&mut self) -> Node {
        let swarm = self.swarm;
        let make = self.c.weighted::<fn(&mut Self) -> Node>(&[
            (0, |this| Node::Literal(this.literal())),
            (swarm.weight(Feature::Dot, 4 * usize::from(self.may_be_wide())), |_| Node::Dot),
            (swarm.weight(Feature::Bracket, 3), |this| Node::Bracket(this.bracket(2, 2))),
            (self.perl_weight(), |this| Node::Perl(this.perl())),
            (self.property_weight(), |this| Node::Property(this.property())),
            (swarm.weight(Feature::Wildcard, 4), |this| this.token(Feature::Wildcard)),
        ]);
        make(self)
    }

    /// `[^x]` or `.`, or any class where those are invalid.
    pub(super) fn all_but(&mut self, letter: Literal) -> Node {
        if !self.may_be_wide() {
            return self.class();
        }
        if self.maybe(Feature::Dot, 1, 3) {
            return Node::Dot;
        }
        let mut items = vec![ClassItem::Literal(self.in_class(letter.letter))];
        items.extend(self.c.chance(1, 4).then(|| ClassItem::Literal(self.class_literal())));
        Node::Bracket(Bracket { negated: true, set: ClassSet::Union(items) })
    }

    pub(super) fn can_spell_no_letter(&self) -> bool {
        let negates = self.swarm.has(Feature::Negation) && self.may_be_wide();
        self.swarm.has(Feature::SetOperation) || (negates && self.swarm.has(Feature::PerlClass))
    }

    /// A class without any member, such as `[a--a]` or `[^\s\S]`.
    pub(super) fn no_letter(&mut self) -> Node {
        if self.swarm.has(Feature::SetOperation) {
            let items = self.items(1, 0);
            let left = Box::new(ClassSet::Union(items.clone()));
            let set = ClassSet::Operation(left, SetOperator::Difference, items);
            return Node::Bracket(Bracket { negated: false, set });
        }
        let kind = self.perl().kind;
        let items = [false, true].map(|negated| ClassItem::Perl(PerlClass { kind, negated }));
        Node::Bracket(Bracket { negated: true, set: ClassSet::Union(items.into()) })
    }

    /// A bracket of about `width` items, nested up to `depth` deep.
    pub(super) fn bracket(&mut self, width: usize, depth: usize) -> Bracket {
        use SetOperator::*;
        let mut set = ClassSet::Union(self.items(width, depth));
        for layer in 0..3 {
            if !self.maybe(Feature::SetOperation, 2, 3 << layer) {
                break;
            }
            let operator = self.c.pick(&[Intersection, Difference, SymmetricDifference]);
            set = ClassSet::Operation(Box::new(set), operator, self.items(width, depth));
        }
        // A set of strings has no complement.
        Bracket { negated: self.negated() && !set.may_hold_strings(), set }
    }

    fn items(&mut self, width: usize, depth: usize) -> Vec<ClassItem> {
        let count = self.c.between(1, width) + usize::from(self.c.chance(1, 2));
        let mut items: Vec<_> = (0..count).map(|_| self.item(depth)).collect();
        // Items that touch, or leave a gap of one, are where sets of ranges merge and split.
        if let Some(ClassItem::Literal(end) | ClassItem::Range(_, end)) = items.last()
            && self.c.chance(1, if end.letter.is_ascii() { 12 } else { 3 })
        {
            let next = alphabet::stepped(end.letter, self.c.pick(&[1, -1, 2]));
            items.push(ClassItem::Literal(self.in_class(next)));
        }
        if self.unicode && self.maybe(Feature::NonAscii, 1, 6) {
            items.extend(alphabet::seam(self.c).map(|it| ClassItem::Literal(self.in_class(it))));
        }
        // Whether such a letter is a member or syntax depends on its place.
        if self.c.chance(1, 24) {
            let letter = self.c.pick(&['-', '-', ']', '^', '&', '~']);
            let place = self.c.pick(&[items.len(), 0, 1]);
            items.insert(place, ClassItem::Literal(Literal { letter, spelling: Spelling::Bare }));
        }
        items
    }

    fn item(&mut self, depth: usize) -> ClassItem {
        let swarm = self.swarm;
        let make = self.c.weighted::<fn(&mut Self, usize) -> ClassItem>(&[
            (6, |this, _| ClassItem::Literal(this.class_literal())),
            (swarm.weight(Feature::Range, 6), |this, _| this.range()),
            (swarm.weight(Feature::PosixClass, 6), |this, _| ClassItem::Posix {
                name: this.c.pick(&POSIX_NAMES),
                negated: this.negated(),
            }),
            (self.perl_weight(), |this, _| ClassItem::Perl(this.perl())),
            (self.property_weight(), |this, _| ClassItem::Property(this.property())),
            (swarm.weight(Feature::NestedClass, 2 * depth), |this, depth| {
                ClassItem::Bracket(this.bracket(2, depth - 1))
            }),
            (swarm.weight(Feature::ClassString, 6), |this, _| this.strings()),
        ]);
        make(self, depth)
    }

    fn strings(&mut self) -> ClassItem {
        let count = self.c.between(1, 3);
        let string = |_| (0..self.c.pick(&[2, 2, 1, 3, 0])).map(|_| self.class_literal()).collect();
        ClassItem::Strings((0..count).map(string).collect())
    }

    fn perl_weight(&self) -> usize {
        let kinds = [Feature::PerlClass, Feature::SpaceClass, Feature::HexClass];
        if kinds.iter().any(|&kind| self.swarm.has(kind)) { 3 } else { 0 }
    }

    /// Mostly a letter of the alphabet; a stranger makes a class that is more than its literals.
    fn class_literal(&mut self) -> Literal {
        let alphabet = &self.swarm.alphabet;
        let pool = if self.c.chance(1, 5) { &alphabet.strangers } else { &alphabet.letters };
        let letter = self.c.pick(pool);
        self.in_class(letter)
    }

    /// Without the `u` flag, a class holds ASCII and raw bytes only.
    fn in_class(&mut self, letter: char) -> Literal {
        match () {
            () if self.unicode || letter.is_ascii() => self.spelled(letter),
            () if self.takes_raw_bytes() => self.raw_byte(),
            () => Literal::plain('a'),
        }
    }

    fn range(&mut self) -> ClassItem {
        let low = self.c.pick(&self.swarm.alphabet.letters);
        let (low, high) = match self.c.below(6) {
            0 | 1 => (low, self.c.pick(&self.swarm.alphabet.letters)),
            2 => (low, alphabet::neighbour(self.c, low)),
            3 => (low, alphabet::ascii(self.c)),
            4 if self.swarm.has(Feature::NonAscii) => {
                (low, alphabet::beyond_ascii(self.c, self.swarm.features))
            }
            _ => self.c.pick(&RANGES),
        };
        ClassItem::Range(self.in_class(low), self.in_class(high))
    }

    fn perl(&mut self) -> PerlClass {
        use PerlKind::*;
        let kinds = [Word, Digit, Space, Horizontal, Vertical, Hex];
        let kind = self.c.weighted(&kinds.map(|kind| (self.swarm.weight(kind.feature(), 1), kind)));
        PerlClass { kind, negated: self.negated() }
    }

    fn property_weight(&self) -> usize {
        self.swarm.weight(Feature::Property, 3 * usize::from(self.unicode))
    }

    fn property(&mut self) -> Property {
        // The list starts with the properties that most engines have.
        let among = self.c.pick(&[6, 16, SAMPLE_PROPERTIES.len()]);
        let query = self.c.pick(&SAMPLE_PROPERTIES[..among]).to_owned();
        Property { query, braces: self.c.chance(1, 2), negated: self.negated() }
    }

    fn negated(&mut self) -> bool {
        self.may_be_wide() && self.maybe(Feature::Negation, 1, 2)
    }

    /// Whether `.` and negation are valid: in UTF-8 mode they must not match a lone byte.
    fn may_be_wide(&self) -> bool {
        self.unicode || !self.swarm.options.utf8
    }
}
