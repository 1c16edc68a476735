//! Rewrite rules: two patterns with placeholders, tried with small patterns in order of size.

use rederive_oracle::Budget;
use rederive_oracle::decide::Relation;

use super::values::{Value, Values};
use super::{Comparison, Decision, Groups, ReadError, Reading, Sense, Syntax, read_sides};
use crate::pattern::tree::{Literal, Node, Spelling};

/// A letter for private use, to see where the parser puts one occurrence of a placeholder.
const PROBE: char = '\u{F8FF}';
/// Each occurrence costs a parse of the whole text.
const MOST_OCCURRENCES: usize = 1000;

/// The claim that two patterns are the same whatever pattern stands for each placeholder.
///
/// ```
/// use rederive::algebra::{Rule, Sense, Syntax};
/// use rederive::dialect::Dialect;
/// let rust = Syntax::new(Dialect::rust(), "");
/// let rule = Rule::new([&rust, &rust], ["(?:x+?)*", "(?:x+?)?"], "x", Sense::Matches)?;
/// let found = rule.try_instances(1000, &Default::default()).counterexample.unwrap();
/// assert_eq!(found.values, [('x', "a".to_owned())]);
/// assert_eq!(found.decision.difference().unwrap().haystack, b"aa");
/// # Ok::<(), rederive::algebra::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rule {
    syntaxes: [Syntax; 2],
    templates: [Vec<Piece>; 2],
    placeholders: Vec<char>,
    relation: Relation,
    sense: Sense,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Piece {
    Letter(char),
    Placeholder(usize),
}

/// What came of trying a [`Rule`]. With no counterexample it is still not proved.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trial {
    /// The smallest values for which the rule is false, among those that were decided.
    pub counterexample: Option<Counterexample>,
    /// The smallest for which a rule about matches keeps the spans and changes a group.
    pub changes_groups: Option<Counterexample>,
    /// Every instance was tried whose values have at most this many nodes together.
    pub size: usize,
    /// How many instances were proved.
    pub proved: u64,
    /// How many were not decided, or not valid in a dialect.
    pub skipped: u64,
}

/// An instance of a [`Rule`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// Each placeholder, and the pattern that stands for it.
    pub values: Vec<(char, String)>,
    /// Both sides with those written in.
    pub texts: [String; 2],
    /// Their comparison.
    pub decision: Decision,
    pub(crate) readings: [Reading; 2],
}

impl Rule {
    /// The most instances that are tried, since all the values of one size are kept.
    pub const MOST_INSTANCES: u64 = 500_000;

    /// Each letter of `placeholders` is one wherever it would else be a literal outside a class.
    pub fn new(
        syntaxes: [&Syntax; 2],
        texts: [&str; 2],
        placeholders: &str,
        sense: Sense,
    ) -> Result<Self, ReadError> {
        let syntaxes = syntaxes.map(Syntax::clone);
        read_sides(&syntaxes, texts)?;
        let mut placeholders: Vec<_> = placeholders.chars().filter(|&it| it != ',').collect();
        placeholders.sort_unstable();
        placeholders.dedup();
        if placeholders.is_empty() || !placeholders.iter().all(|it| it.is_alphabetic()) {
            return Err(ReadError::invalid("placeholders are letters, such as `xy`"));
        }
        if texts.concat().matches(&placeholders[..]).count() > MOST_OCCURRENCES {
            let cause = format!("a rule may have {MOST_OCCURRENCES} placeholders, and no more");
            return Err(ReadError::invalid(cause));
        }
        let templates = [0, 1].map(|side| template(&syntaxes[side], texts[side], &placeholders));
        let occurs = |index| templates.iter().flatten().any(|&it| it == Piece::Placeholder(index));
        if let Some(index) = (0..placeholders.len()).find(|&index| !occurs(index)) {
            let cause = format!("the placeholder `{}` is on neither side", placeholders[index]);
            return Err(ReadError::invalid(cause));
        }
        Ok(Self { syntaxes, templates, placeholders, relation: Relation::Equivalent, sense })
    }

    /// Sets what is claimed, as [`Comparison::relation`] does.
    #[must_use]
    pub fn relation(self, relation: Relation) -> Self {
        Self { relation, ..self }
    }

    /// Decides at most `most` instances, the smallest first. Each may take the whole budget.
    pub fn try_instances(&self, most: u64, budget: &Budget) -> Trial {
        let mut values = Values::new(|text| self.syntaxes.iter().all(|it| it.read(text).is_ok()));
        let (mut trial, most) = (Trial::default(), most.min(Self::MOST_INSTANCES));
        for size in self.placeholders.len().. {
            let mut attempt = |chosen: &[&Value]| {
                trial.proved + trial.skipped < most
                    && self.attempt(chosen, &values, budget, &mut trial)
            };
            if !each_choice(&values, self.placeholders.len(), size, &mut Vec::new(), &mut attempt) {
                break;
            }
            trial.size = size;
            values.grow();
        }
        trial
    }

    /// Says whether to go on.
    fn attempt(
        &self,
        chosen: &[&Value],
        values: &Values,
        budget: &Budget,
        trial: &mut Trial,
    ) -> bool {
        let write = |piece: &Piece| match *piece {
            Piece::Letter(letter) => letter.to_string(),
            Piece::Placeholder(index) => values.enclosed(chosen[index]),
        };
        let texts = self.templates.each_ref().map(|it| it.iter().map(write).collect::<String>());
        let Ok(readings) = read_sides(&self.syntaxes, [&texts[0], &texts[1]]) else {
            trial.skipped += 1;
            return true;
        };
        let comparison = Comparison::new(&readings[0], &readings[1], self.sense);
        let decision = comparison.relation(self.relation).decide(budget);
        let holds = decision.holds();
        trial.proved += u64::from(holds == Some(true));
        trial.skipped += u64::from(holds.is_none());
        let place = match decision.groups() {
            _ if holds == Some(false) => &mut trial.counterexample,
            Groups::Differ(_) => &mut trial.changes_groups,
            _ => return true,
        };
        let texts_of = chosen.iter().map(|value| value.text.clone());
        let values = self.placeholders.iter().copied().zip(texts_of).collect();
        place.get_or_insert(Counterexample { values, texts, decision, readings });
        holds != Some(false)
    }
}

/// Visits each way to choose `count` more values of `size` nodes in all, while `visit` agrees.
fn each_choice<'a>(
    values: &'a Values,
    count: usize,
    size: usize,
    chosen: &mut Vec<&'a Value>,
    visit: &mut impl FnMut(&[&Value]) -> bool,
) -> bool {
    let Some(later) = count.checked_sub(1) else { return size > 0 || visit(chosen) };
    let least = if later == 0 { size } else { 1 };
    (least..=size - later).all(|own| {
        values.of_size(own).iter().all(|value| {
            chosen.push(value);
            let goes_on = each_choice(values, later, size - own, chosen, visit);
            chosen.pop();
            goes_on
        })
    })
}

/// The dialect's own parser says which occurrences are literals: not that of `\x41`, `[x]` or `(?x)`.
fn template(syntax: &Syntax, text: &str, placeholders: &[char]) -> Vec<Piece> {
    let probes = |text: &str| {
        let mut count = 0;
        syntax.parse(text).ok()?.tree().walk(&mut |node| {
            let probe = Node::Literal(Literal { letter: PROBE, spelling: Spelling::Plain });
            count += usize::from(*node == probe);
        });
        Some(count)
    };
    let before = probes(text);
    let piece = |(at, letter): (usize, char)| {
        let probed = || format!("{}{PROBE}{}", &text[..at], &text[at + letter.len_utf8()..]);
        match placeholders.iter().position(|&it| it == letter) {
            Some(index) if !is_escaped(&text[..at]) && probes(&probed()) > before => {
                Piece::Placeholder(index)
            }
            _ => Piece::Letter(letter),
        }
    };
    text.char_indices().map(piece).collect()
}

/// Some dialects read a needless escape as the plain letter.
fn is_escaped(before: &str) -> bool {
    before.chars().rev().take_while(|&letter| letter == '\\').count() % 2 == 1
}
