//! Patterns: the tree, and its text in any syntax.

#[cfg(test)]
mod against_regex_syntax;
#[cfg(test)]
pub(crate) mod arbitrary_tree;
mod basic;
pub(crate) mod construct;
pub(crate) mod feature;
pub(crate) mod flags;
mod groups;
mod normalize;
mod parse;
pub(crate) mod print;
pub(crate) mod syntax;
pub(crate) mod template;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use feature::Features;
use flags::Flags;
pub use parse::PatternError;
use syntax::{Effect, Syntax};
use tree::Node;

/// How deep groups, repetitions and classes may nest by default: as in the `regex` crate.
pub(crate) const NEST_LIMIT: u32 = 250;

/// A pattern: a syntax tree together with its text.
///
/// [`Pattern::parse`] reads Rust's syntax, and [`Dialect::parse`](crate::dialect::Dialect::parse)
/// any other.
///
/// ```
/// use rederive::pattern::Pattern;
/// let pattern = Pattern::parse(r"(?i)a+\b")?;
/// assert_eq!(pattern.text(), r"(?i)a+\b");
/// assert!(Pattern::parse("a(b").unwrap_err().to_string().starts_with("unclosed group"));
/// # Ok::<(), rederive::pattern::PatternError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    tree: Node,
    text: String,
    features: Features,
    typed: Option<Arc<Typed>>,
    /// Set if the text was not written to be valid, and is sent as it stands. With an error, the
    /// tree is empty.
    any_text: Option<Result<(), PatternError>>,
}

/// How a pattern was typed, if not in Rust's syntax.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Typed {
    pub(crate) dialect: String,
    pub(crate) syntax: Syntax,
    /// As given.
    pub(crate) flags: String,
    /// Those that switch no mode, and what they do.
    pub(crate) plain_flags: String,
    pub(crate) effects: Vec<Effect>,
    /// Sorted.
    pub(crate) modes: Vec<String>,
    /// Whether a flag ties each search to its start.
    pub(crate) anchored: bool,
    pub(crate) nest_limit: u32,
}

impl Pattern {
    /// Reads a pattern in the syntax of the `regex` crate, nested at most 250 deep.
    pub fn parse(text: &str) -> Result<Pattern, PatternError> {
        Pattern::parse_nested(text, NEST_LIMIT)
    }

    pub(crate) fn parse_nested(text: &str, nest_limit: u32) -> Result<Pattern, PatternError> {
        Ok(Pattern::new(parse::parse(text, Syntax::rust(), &[], nest_limit)?, text, None))
    }

    pub(crate) fn typed(text: &str, typed: Typed) -> Result<Pattern, PatternError> {
        let tree = parse::parse(text, &typed.syntax, &typed.effects, typed.nest_limit)?;
        Ok(Pattern::new(tree, text, Some(Arc::new(typed))))
    }

    /// The tree of `text` with no flags beside it.
    pub(crate) fn tree_in(text: &str, syntax: &Syntax) -> Result<Node, PatternError> {
        parse::parse(text, syntax, &[], NEST_LIMIT)
    }

    fn new(tree: Node, text: &str, typed: Option<Arc<Typed>>) -> Pattern {
        Pattern {
            features: Features::of(&tree),
            tree,
            text: text.to_owned(),
            typed,
            any_text: None,
        }
    }

    /// A pattern for any text at all, unless it passes a limit of ours.
    pub(crate) fn of_any_text(
        text: &str,
        typed: Option<Arc<Typed>>,
    ) -> Result<Pattern, PatternError> {
        let unread = Pattern::new(Node::Empty, text, typed);
        let syntax = unread.typing().map_or(Syntax::rust(), |typed| &typed.syntax);
        Ok(match unread.reread(syntax) {
            Ok(tree) => {
                Pattern { any_text: Some(Ok(())), ..Pattern::new(tree, text, unread.typed) }
            }
            Err(error) if error.is_limit() => return Err(error),
            Err(error) => Pattern { any_text: Some(Err(error)), ..unread },
        })
    }

    /// Another text, read as this one was.
    pub(crate) fn with_text(&self, text: &str) -> Option<Pattern> {
        Pattern::of_any_text(text, self.typed.clone()).ok()
    }

    /// The same text without the flags beside it, but for those that choose modes.
    pub(crate) fn without_flags(&self) -> Option<Pattern> {
        let typed = self.typing().filter(|typed| !typed.plain_flags.is_empty())?;
        let flags = typed.flags.replace(|letter| typed.plain_flags.contains(letter), "");
        let typed =
            Typed { flags, plain_flags: String::new(), effects: Vec::new(), ..typed.clone() };
        Pattern::of_any_text(&self.text, Some(Arc::new(typed))).ok()
    }

    pub(crate) fn is_any_text(&self) -> bool {
        self.any_text.is_some()
    }

    /// Why it has no tree.
    pub(crate) fn error(&self) -> Option<&PatternError> {
        self.any_text.as_ref()?.as_ref().err()
    }

    /// The tree that the text has in another release or mode of its syntax.
    pub(crate) fn reread(&self, syntax: &Syntax) -> Result<Node, PatternError> {
        let (effects, limit) =
            self.typing().map_or((&[][..], NEST_LIMIT), |it| (&it.effects, it.nest_limit));
        parse::parse(&self.text, syntax, effects, limit)
    }

    /// The pattern for any tree, mended where it would not read back from its text.
    pub(crate) fn from_tree(tree: Node) -> Pattern {
        let mut pattern = Pattern::new(normalize::normalize(tree), "", None);
        let syntax = if pattern.is_rusts() { Syntax::rust() } else { Syntax::extended() };
        let printed = print::print(&pattern.tree, syntax, Flags::default());
        pattern.text = printed.map_or_else(|what| format!("(?#{what})"), |(text, _)| text);
        pattern
    }

    /// The text in its [`syntax`](Self::syntax); exactly as typed, if it was typed.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The name of the dialect that it was typed in. A pattern that was generated is in `rust`, or
    /// if that lacks one of its constructs, in `extended`, which takes PCRE2's spelling for those.
    pub fn syntax(&self) -> &str {
        let own = if self.is_rusts() { "rust" } else { "extended" };
        self.typing().map_or(own, |typed| &typed.dialect)
    }

    /// The flags that were typed beside it.
    pub fn flags(&self) -> &str {
        self.typing().map_or("", |typed| &typed.flags)
    }

    pub(crate) fn is_rusts(&self) -> bool {
        self.typed.is_none() && self.features.minus(Features::RUST).is_empty()
    }

    pub(crate) fn typing(&self) -> Option<&Typed> {
        self.typed.as_deref()
    }

    pub(crate) fn features(&self) -> Features {
        self.features
    }

    pub(crate) fn tree(&self) -> &Node {
        &self.tree
    }
}

impl fmt::Debug for Typed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Typed").field(&self.dialect).field(&self.flags).finish()
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl FromStr for Pattern {
    type Err = PatternError;

    fn from_str(text: &str) -> Result<Pattern, PatternError> {
        Pattern::parse(text)
    }
}
