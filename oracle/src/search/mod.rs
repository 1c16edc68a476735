//! Finding matches: spans and groups, not only membership.
//!
//! Three [`Matcher`]s answer the same questions. [`Searcher`] steps ordered, tagged partial
//! derivatives. [`Backtracker`] tries one path at a time, as the definition reads, and remembers
//! nothing. Both take any [`Tree`]. [`NaiveSearcher`] takes only regular patterns, where it is safe
//! to skip a state that has been tried.
//!
//! ```
//! use rederive_oracle::search::{Input, Matcher, Rules, Searcher, Span};
//! use rederive_oracle::{Budget, Expr};
//!
//! let patterns = [Expr::Alt(vec![Expr::word("a"), Expr::word("ab")])];
//! let mut searcher = Searcher::new(&patterns, Rules::default(), Budget::default())?;
//! assert_eq!(searcher.find(&Input::new("cab"))?.unwrap().span, Span::new(1, 2));
//! # Ok::<(), rederive_oracle::Undecided>(())
//! ```

mod attempts;
mod backtrack;
mod body;
mod cached;
mod constructs;
mod decoder;
mod derive;
mod deriver;
mod first;
mod found;
mod matcher;
mod mirror;
mod naive;
mod posix;
mod product;
mod product_beyond;
mod rules;
mod searcher;
mod source;
mod table;
mod tags;
mod terms;
mod text;
mod tree;

pub use backtrack::Backtracker;
pub use constructs::{
    Behind, Call, Choice, Condition, Conditional, Folding, Look, Reference, Scripts, Verb,
};
pub use found::{Input, Match, Span};
pub use matcher::Matcher;
pub use naive::NaiveSearcher;
pub use rules::{EmptyLoop, Iteration, Preference, Rules};
pub use searcher::Searcher;
pub use table::{Scan, Table, first_difference};
pub use tree::Tree;
