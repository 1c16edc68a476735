//! The deterministic automaton of a pattern's words, or of its matches.

use super::condition::Condition;
use super::lower::Tags;
use super::node::START_TAG;
use super::system::{Past, Position, System};
use super::term::List;
use super::{Same, Side};
use crate::automaton::Dfa;
use crate::{Budget, Expr, Symbol, Undecided, Unit};

/// The letter that stands where a match starts, in an [`automaton`] of matches.
pub const MATCH_OPENS: char = '⟨';
/// The letter that stands where a match ends.
pub const MATCH_CLOSES: char = '⟩';

/// The automaton of a pattern, which may have look-around and atomic groups.
///
/// That of its matches accepts each haystack that has one, with [`MATCH_OPENS`] and
/// [`MATCH_CLOSES`] around the match that a search gives. Those two stand for nothing else.
///
/// ```
/// use rederive_oracle::ordered::{Same, Side, automaton};
/// use rederive_oracle::search::{Rules, Tree};
/// let tree = Tree::char('a').repeat(1, None);
/// let dfa = automaton(Side::new(&tree, Rules::default()), Same::Matches, &Default::default())?;
/// assert!(dfa.accepts("b⟨aa⟩ba".as_bytes()) && !dfa.accepts("b⟨a⟩aba".as_bytes()));
/// # Ok::<(), rederive_oracle::Undecided>(())
/// ```
pub fn automaton(side: Side<'_>, same: Same, budget: &Budget) -> Result<Dfa, Undecided> {
    match same {
        Same::Words => of_words(side, budget),
        Same::Matches => of_matches(side, budget),
    }
}

fn of_words(side: Side<'_>, budget: &Budget) -> Result<Dfa, Undecided> {
    let (mut system, [root]) = System::new([side], &[], |it| it.whole_word(), budget)?;
    let (alphabet, start) = (system.alphabet.clone(), (Past::NONE, system.matches(root)));
    Dfa::explore(alphabet.clone(), start, |&(past, condition), successors| {
        for symbol in alphabet.symbols() {
            let at = Position::new(past, symbol);
            successors.push(match system.advance(condition, at)? {
                Condition::FALSE => (Past::NONE, Condition::FALSE),
                condition => (system.past_after(at)?, condition),
            });
        }
        system.conditions.meter.keep(256 + 4 * successors.len());
        system.spend(1)?;
        Ok(system.advance(condition, Position::new(past, alphabet.end()))? == Condition::TRUE)
    })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    past: Past,
    /// The search so far, until both marks are settled.
    list: List,
    /// What must hold of the rest for the settled marks to be right.
    condition: Condition,
    /// How many marks have been read, and how many of them before the last letter.
    marks: u8,
    settled: u8,
}

const DEAD: State = State {
    past: Past::NONE,
    list: List::EMPTY,
    condition: Condition::FALSE,
    marks: 0,
    settled: 0,
};

fn of_matches(side: Side<'_>, budget: &Budget) -> Result<Dfa, Undecided> {
    let marks = [MATCH_OPENS, MATCH_CLOSES].map(Expr::char);
    let (mut system, [root]) =
        System::new([side], &marks, |it| it.unanchored(Tags::Start), budget)?;
    let alphabet = system.alphabet.clone();
    let marks = alphabet.read(String::from_iter([MATCH_OPENS, MATCH_CLOSES]).as_bytes());
    let Some(marks) = marks.filter(|_| alphabet.unit() == Unit::Char) else {
        return Err(Undecided::Unsupported("among bytes, no character is free to mark a match"));
    };
    let list = system.terms.list(&[(root, Condition::TRUE)]);
    let start = State { list, condition: Condition::TRUE, ..DEAD };
    Dfa::explore(alphabet.clone(), start, |&state, successors| {
        for symbol in alphabet.symbols() {
            successors.push(match marks.iter().position(|&mark| mark == symbol) {
                _ if state == DEAD => DEAD,
                Some(mark) if mark == state.marks.into() => {
                    State { marks: state.marks + 1, ..state }
                }
                Some(_) => DEAD,
                None => read(&mut system, state, symbol)?,
            });
        }
        system.conditions.meter.keep(256 + 4 * successors.len());
        system.spend(1)?;
        Ok(state.marks == 2 && read(&mut system, state, alphabet.end())? != DEAD)
    })
}

fn read(system: &mut System, state: State, symbol: Symbol) -> Result<State, Undecided> {
    let at = Position::new(state.past, symbol);
    let ways = system.ways(&system.terms.members(state.list), at)?;
    let mut condition = system.advance(state.condition, at)?;
    for mark in state.settled..state.marks {
        let here = if mark == 0 {
            system.tags_here(&ways, START_TAG)?
        } else {
            system.ends_here(&ways)?
        };
        condition = system.conditions.and(condition, here)?;
    }
    let list = if state.marks == 2 { List::EMPTY } else { system.survivors(&ways)? };
    if condition == Condition::FALSE || (list == List::EMPTY && state.marks < 2) {
        return Ok(DEAD);
    }
    Ok(State { past: system.past_after(at)?, list, condition, settled: state.marks, ..state })
}
