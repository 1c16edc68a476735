//! The search for a witness where there is no decision: references, recursion, or too many states.

use super::judge::{Judge, Witness};
use super::sample::Sampler;
use super::{Claim, has};
use crate::search::Tree;
use crate::{Alphabet, Budget, Undecided, Unit};

/// How far a search looked without finding a witness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reach {
    /// It tried every haystack shorter than this, over a letter or two of each class.
    pub shorter_than: usize,
    /// How many haystacks it tried in all.
    pub haystacks: u64,
}

/// Looks for a witness among about `effort` haystacks: all the short ones, and then longer ones
/// drawn from the patterns. With `groups`, a difference in a group counts. It proves nothing.
///
/// ```
/// use rederive_oracle::ordered::{Claim, Same, Side, refute};
/// use rederive_oracle::search::{Reference, Rules, Tree};
/// let letter = Tree::Alt(vec![Tree::char('a'), Tree::char('b')]);
/// let twice = Tree::Concat(vec![letter.clone().capture(1), Reference::to([1]).into()]);
/// let two = letter.repeat(2, Some(2));
/// let [left, right] = [&twice, &two].map(|tree| Side::new(tree, Rules::default()));
/// let claim = Claim::equivalent(left, right, Same::Matches);
/// assert_eq!(refute(claim, false, 1000, &Default::default())?.unwrap().haystack, b"ab");
/// # Ok::<(), rederive_oracle::Undecided>(())
/// ```
pub fn refute(
    claim: Claim<'_>,
    groups: bool,
    effort: u64,
    budget: &Budget,
) -> Result<Result<Witness, Reach>, Undecided> {
    // All the haystacks together may take about as many steps as one decision.
    let each = Budget::new(budget.states, budget.steps / effort.clamp(1, 1000));
    let mut judge =
        Judge::new(claim, groups, &each).or_else(|_| Judge::new(claim, groups, budget))?;
    let letters = letters(claim, &judge.alphabet);
    if letters.is_empty() {
        return Ok(judge.witness(b"", 0)?.ok_or(Reach { shorter_than: 1, haystacks: 1 }));
    }
    let (mut reach, mut words) = (Reach::default(), vec![Vec::new()]);
    loop {
        for word in &words {
            reach.haystacks += 1;
            if let Some(witness) = judge.witness(word, 0)? {
                return Ok(Ok(witness));
            }
        }
        reach.shorter_than += 1;
        if reach.haystacks + (words.len() * letters.len()) as u64 > effort / 2 {
            break;
        }
        let longer =
            words.iter().flat_map(|word| letters.iter().map(move |l| [&word[..], l].concat()));
        words = longer.collect();
        // With one letter there is one word of each length, and the count bounds nothing.
        if reach.shorter_than > 64 {
            break;
        }
    }
    let (mut sampler, mut spent) = (Sampler::new(&letters), 0);
    for side in [claim.left, claim.right].into_iter().cycle() {
        let haystack = sampler.haystack(side.tree);
        spent += 1 + haystack.len() as u64 / 16;
        if spent > effort / 2 {
            break;
        }
        reach.haystacks += 1;
        if let Some(witness) = judge.witness(&haystack.concat(), 0)? {
            return shorten(&mut judge, haystack, witness).map(Ok);
        }
    }
    Ok(Err(reach))
}

/// A letter of each symbol. A reference can tell two of one symbol apart, so it gets a second.
fn letters(claim: Claim<'_>, alphabet: &Alphabet) -> Vec<Vec<u8>> {
    let reads_text = |tree: &Tree| matches!(tree, Tree::Reference(_));
    let two = has(claim.left.tree, reads_text) || has(claim.right.tree, reads_text);
    let symbols = claim.symbols(alphabet);
    let mut letters: Vec<_> = symbols.iter().map(|&symbol| alphabet.spell(&[symbol])).collect();
    for (index, &symbol) in symbols.iter().enumerate().filter(|_| two) {
        let class = alphabet.class(symbol);
        let Some((first, _)) = class.unit.first(&letters[index]) else { continue };
        // The other case is the one that a caseless reference takes for the same.
        let other_case = u8::try_from(first).ok().filter(u8::is_ascii_alphabetic).map(|l| l ^ 0x20);
        let other_case = other_case.map(u32::from).filter(|&letter| class.set.contains(letter));
        let next = class.set.letters().find(|&letter| letter > first);
        for letter in next.into_iter().chain(other_case.filter(|&other| Some(other) != next)) {
            letters.extend(match class.unit {
                Unit::Byte => Some(vec![letter as u8]),
                Unit::Char => char::from_u32(letter).map(|letter| letter.to_string().into_bytes()),
            });
        }
    }
    letters
}

/// Drops one or two letters at a time while the claim stays false. Two, since a reference and its
/// group shrink together.
fn shorten(
    judge: &mut Judge<'_>,
    mut letters: Vec<Vec<u8>>,
    mut witness: Witness,
) -> Result<Witness, Undecided> {
    let mut tries = 0..5000;
    'shorter: loop {
        let count = letters.len();
        let pairs = (0..count).flat_map(|gap| (0..count - gap).map(move |at| (at, at + gap)));
        for ((one, other), _) in pairs.zip(&mut tries) {
            let mut fewer = letters.clone();
            fewer.remove(other);
            if one != other {
                fewer.remove(one);
            }
            if let Some(found) = judge.witness(&fewer.concat(), 0)? {
                (letters, witness) = (fewer, found);
                continue 'shorter;
            }
        }
        return Ok(witness);
    }
}
