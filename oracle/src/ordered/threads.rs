//! A pattern's ordered derivatives one at a time, to hold another nondeterministic automaton against.

use std::sync::Arc;

use super::Side;
use super::condition::Condition;
use super::system::{Past, Position, System};
use super::term::Term;
use crate::search::{Rules, Tree};
use crate::{Alphabet, Budget, Class, Expr, Symbol, Test, Undecided};

/// What is left of a pattern to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thread(Term);

/// One way for a [`Thread`] to go on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The tags that it sets to this position, ascending. Group `n` has `2n - 1` and `2n`.
    pub tags: Vec<u32>,
    /// What is left after the next letter; `None` if the match ends before it.
    pub rest: Option<Thread>,
}

/// The threads of an expression under the default [`Rules`]. There are no more than it has letters
/// once its counts are written out, however large its DFA is.
///
/// ```
/// use rederive_oracle::{Budget, Expr, ordered::Threads};
/// let mut threads = Threads::new(&Expr::char('a').star(), &[], &Budget::default())?;
/// let a = threads.alphabet().read(b"a").unwrap()[0];
/// let moves = threads.moves(threads.start(), None, Some(a))?;
/// assert_eq!([moves[0].rest, moves[1].rest], [Some(threads.start()), None]);
/// # Ok::<(), rederive_oracle::Undecided>(())
/// ```
#[derive(Clone, Debug)]
pub struct Threads {
    system: System,
    start: Thread,
}

impl Threads {
    /// The threads of `expr`, over an alphabet that also tells apart each of `classes`, before a
    /// position and after it.
    pub fn new(expr: &Expr, classes: &[Class], budget: &Budget) -> Result<Self, Undecided> {
        let tree = Tree::from(expr);
        let behind = |class: &Class| Expr::Test(Test::Previous(class.clone()));
        let more = classes.iter().flat_map(|class| [behind(class), Expr::Class(class.clone())]);
        let sides = [Side::new(&tree, Rules::default())];
        let more: Vec<_> = more.collect();
        let (system, [start]) = System::new(sides, &more, |it| it.as_written(), budget)?;
        Ok(Self { system, start: Thread(start) })
    }

    /// The symbols that the threads read.
    pub fn alphabet(&self) -> &Alphabet {
        &self.system.alphabet
    }

    /// The whole pattern.
    pub fn start(&self) -> Thread {
        self.start
    }

    /// The first symbol that is like `symbol` to every test that looks back at it.
    pub fn context(&self, symbol: Symbol) -> Symbol {
        let alphabet = self.alphabet();
        alphabet.contexts()[alphabet.context_after(symbol)].first().unwrap_or(symbol)
    }

    /// The fewest letters that a thread needs, if every test holds; `None` if no word will do.
    pub fn shortest(&self, thread: Thread) -> Option<u32> {
        Some(self.system.terms.summary(thread.0).shortest).filter(|&count| count < u32::MAX)
    }

    /// The moves between two letters, the most preferred first. `None` is an end of the haystack.
    pub fn moves(
        &mut self,
        thread: Thread,
        behind: Option<Symbol>,
        ahead: Option<Symbol>,
    ) -> Result<Vec<Move>, Undecided> {
        let system = &mut self.system;
        let past = behind.map_or(Past::NONE, |symbol| {
            Past(system.pasts.add((system.alphabet.context_after(symbol), Arc::default())).0)
        });
        let ways =
            system.walk(thread.0, Position::new(past, ahead.unwrap_or(system.alphabet.end())))?;
        if ways.iter().any(|way| way.when != Condition::TRUE) {
            return Err(Undecided::Unsupported("an assertion looks past the next character"));
        }
        let tags = |marks: u32| system.marks[marks].iter().map(|mark| mark.0).collect();
        Ok(ways
            .iter()
            .map(|way| Move { tags: tags(way.marks.0), rest: way.rest.map(Thread) })
            .collect())
    }
}
