//! Finding matches: spans and groups, not only membership.
//!
//! Two [`Matcher`]s answer the same questions. [`Searcher`] steps ordered, tagged partial
//! derivatives in time linear in the haystack; [`NaiveSearcher`] tries one path at a time, as the
//! definition reads. They share the [`Rules`] and nothing of how they match.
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

mod cached;
mod constructs;
mod decoder;
mod derive;
mod found;
mod matcher;
mod mirror;
mod naive;
mod rules;
mod searcher;
mod table;
mod terms;
mod tree;

pub use constructs::{Behind, Call, Choice, Condition, Conditional, Folding, Look, Reference};
pub use found::{Input, Match, Span};
pub use matcher::Matcher;
pub use naive::NaiveSearcher;
pub use rules::{EmptyLoop, Iteration, Preference, Rules};
pub use searcher::Searcher;
pub use table::{Scan, Table, first_difference};
pub use tree::Tree;
