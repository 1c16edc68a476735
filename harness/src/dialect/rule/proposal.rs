//! The words in which a rule or a definition would name what one pattern has.

use super::description::{Chain, Description, Quality, Step, Word};
use super::parts::{Part, Parts, Piece};
use crate::dialect::construct::Construct;
use crate::pattern::feature::Feature;
use crate::pattern::tree::Node;

impl Parts<'_> {
    /// The constructs in the pattern, in order.
    pub(in crate::dialect) fn constructs(&self) -> Vec<Construct> {
        self.all.iter().filter_map(Part::construct).collect()
    }

    /// A description of all that is notable in the pattern, which is best kept small.
    pub(in crate::dialect) fn description(&self) -> Option<String> {
        let steps: Vec<_> = self.all.iter().map(|part| self.notable_words(part)).collect();
        let around = |at: usize| std::iter::successors(Some(at), |&at| self.all[at].parent);
        let (mut is_told, mut chains) = (vec![false; steps.len()], Vec::new());
        for at in (0..steps.len()).rev() {
            if is_told[at] || steps[at].is_empty() {
                continue;
            }
            around(at).for_each(|outer| is_told[outer] = true);
            let steps = around(at).map(|at| steps[at].clone()).filter(|step| !step.is_empty());
            let chain = Chain(steps.collect());
            chains.extend((!chains.contains(&chain)).then_some(chain));
        }
        chains.reverse();
        (!chains.is_empty()).then(|| Description(chains).to_string())
    }

    fn notable_words(&self, part: &Part<'_>) -> Step {
        use Quality::*;
        let is_plain = |it: &&crate::pattern::tree::Literal| it.letter.is_ascii_alphanumeric();
        let features = part.features.iter().map(Word::Feature);
        let (qualities, mut words): (&[_], Vec<_>) = match part.construct() {
            _ if matches!(part.piece, Piece::Node(Node::Flags(_))) => (&[], features.collect()),
            Some(Construct::Literals(_)) if part.literals().iter().all(is_plain) => {
                (&[], features.collect())
            }
            Some(construct) => {
                let negation = features.filter(|it| *it == Word::Feature(Feature::Negation));
                (
                    &[Caseless, MultiLine, DotAll],
                    negation.chain([Word::Construct(construct)]).collect(),
                )
            }
            None => (&[Negative, EmptyClass], features.collect()),
        };
        words.retain(|word| *word != Word::Feature(Feature::Empty) || part.role.is_branch);
        let qualities = qualities.iter().chain(&[Repeated]).filter(|&&it| self.is(part, it));
        let qualities = Vec::from_iter(qualities.filter(|_| !words.is_empty()));
        qualities
            .into_iter()
            .map(|&it| Word::Quality(it))
            .chain(words)
            .map(|it| (it, true))
            .collect()
    }
}
