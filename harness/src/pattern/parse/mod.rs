//! Reading a pattern in any syntax, by recursive descent. A [`Syntax`] makes every choice.

mod class;
mod count;
mod cursor;
mod error;
mod escape;
mod flags;
mod group;
mod letter;
mod pointer;

use super::syntax::{Brackets, Effect, Flaw, Form, Properties, Syntax};
use super::tree::*;
pub(crate) use error::Kind;
pub use error::PatternError;
use escape::Escape;
use pointer::Target;

type Result<T> = std::result::Result<T, PatternError>;

/// The tree of `text`. The flags given beside it, `outer`, become its first node.
pub(super) fn parse(
    text: &str,
    syntax: &Syntax,
    outer: &[Effect],
    nest_limit: u32,
) -> Result<Node> {
    let extended = syntax.has(Form::Basic).then(|| super::basic::to_extended(text, syntax));
    let text = extended.as_deref().unwrap_or(text);
    let mut parser = Parser::new(text, syntax, nest_limit, Census::default());
    let mut tree = parser.pattern(outer);
    let census = parser.census();
    if parser.used_census || (census.has_names() && syntax.has(Form::NamesExclude)) {
        parser = Parser::new(text, syntax, nest_limit, census);
        tree = parser.pattern(outer);
    }
    let mut tree = tree?;
    parser.resolve(&mut tree)?;
    Ok(tree)
}

/// The groups of the whole pattern. In some syntaxes they decide what earlier text means, and it
/// is then read a second time.
#[derive(Default)]
struct Census {
    groups: u32,
    names: Vec<String>,
}

impl Census {
    fn has_names(&self) -> bool {
        !self.names.is_empty()
    }
}

/// The flags that change how text is read. Each holds to the end of its group.
#[derive(Clone, Copy, Default)]
struct Scope {
    verbose: bool,
    verbose_classes: bool,
    no_capture: bool,
}

struct Parser<'a> {
    text: &'a str,
    syntax: &'a Syntax,
    at: usize,
    /// Where the item that is being read began, for errors.
    item: usize,
    nest_limit: u32,
    /// How many groups and classes are open.
    depth: u32,
    scope: Scope,
    /// Between `\Q` and `\E`.
    quoting: bool,
    /// The number of each group so far, in the order of their identities.
    numbers: Vec<u32>,
    /// The first group with each name.
    names: rustc_hash::FxHashMap<String, GroupId>,
    /// The number of each verb's label that is not one small letter.
    labels: rustc_hash::FxHashMap<&'a str, u32>,
    last_number: u32,
    /// What each pointer says, and where. Until they are resolved, a pointer holds an index here.
    targets: Vec<(Target, usize)>,
    known: Census,
    used_census: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, syntax: &'a Syntax, nest_limit: u32, known: Census) -> Self {
        Self {
            text,
            syntax,
            at: 0,
            item: 0,
            nest_limit,
            depth: 0,
            scope: Scope::default(),
            quoting: false,
            numbers: Vec::new(),
            names: Default::default(),
            labels: Default::default(),
            last_number: 0,
            targets: Vec::new(),
            known,
            used_census: false,
        }
    }

    fn census(&self) -> Census {
        let groups = self.numbers.iter().copied().max().unwrap_or(0);
        Census { groups, names: self.names.keys().cloned().collect() }
    }

    fn whole(&mut self) -> &Census {
        self.used_census = true;
        &self.known
    }

    fn pattern(&mut self, outer: &[Effect]) -> Result<Node> {
        let start = self.starting_flags(outer)?;
        let tree = self.alternation()?;
        if self.at < self.text.len() {
            self.item = self.at;
            return self.invalid(Flaw::UnopenedGroup, "unopened group");
        }
        self.allow_depth(height(&tree))?;
        Ok(if start.is_empty() { tree } else { tree.under_flags(start) })
    }

    fn alternation(&mut self) -> Result<Node> {
        Ok(Node::any_of(self.branches(false)?))
    }

    /// Up to a `)` or the end.
    fn branches(&mut self, resets_numbers: bool) -> Result<Vec<Node>> {
        let (first, mut highest) = (self.last_number, self.last_number);
        let mut branches = vec![self.branch()?];
        while self.eat("|") {
            if resets_numbers {
                highest = highest.max(std::mem::replace(&mut self.last_number, first));
            }
            branches.push(self.branch()?);
        }
        self.last_number = self.last_number.max(highest);
        Ok(branches)
    }

    fn branch(&mut self) -> Result<Node> {
        let mut parts = Vec::new();
        loop {
            if self.skip_ignored()? {
                parts.push(Node::Comment);
            }
            self.item = self.at;
            let Some(letter) = self.peek() else { break };
            let closes = letter == ')' && (self.depth > 0 || !self.has(Form::BareParenthesis));
            if self.quoting {
                self.next();
                parts.push(Node::Literal(Literal { letter, spelling: Spelling::Quoted }));
            } else if letter == '|' || closes {
                break;
            } else if let Some(quantifier) = self.quantifier()? {
                self.repeat(&mut parts, quantifier)?;
            } else {
                self.next();
                parts.push(self.atom(letter)?);
            }
        }
        Ok(Node::each_of(parts))
    }

    /// Passes all that matches nothing and repeats nothing. Returns whether that had a `(?#)`.
    fn skip_ignored(&mut self) -> Result<bool> {
        let mut has_comment = false;
        loop {
            self.skip_spaces();
            if !self.quoting && self.eat_form(Form::Comment, "(?#") {
                self.comment()?;
                has_comment = true;
            } else if !(self.has(Form::Quote) && self.eat_quote_mark()) {
                return Ok(has_comment);
            }
        }
    }

    /// What starts with `first`, which has been eaten.
    fn atom(&mut self, first: char) -> Result<Node> {
        Ok(match first {
            '(' => self.group()?,
            '[' => self.outer_bracket()?,
            '.' => Node::Dot,
            '^' => Node::Assertion(Assertion::Caret),
            '$' => Node::Assertion(Assertion::Dollar),
            '\\' => match self.escape(false)? {
                Escape::Letter(code, spelling) => match char::from_u32(code) {
                    Some(letter) => Node::Literal(Literal { letter, spelling }),
                    // No text holds half a letter.
                    None => Node::Bracket(Bracket::of_all(true)),
                },
                Escape::Class(ClassItem::Perl(class)) => Node::Perl(class),
                Escape::Class(ClassItem::Property(class)) => Node::Property(class),
                Escape::Class(ClassItem::Bracket(class)) => Node::Bracket(class),
                Escape::Class(item) => {
                    let set = ClassSet::Union(vec![item]);
                    let class = Node::Bracket(Bracket { negated: false, set });
                    // Oniguruma folds what is in brackets, and this is not.
                    let change = FlagChange { on: Vec::new(), off: vec![Flag::IgnoreCase] };
                    match self.syntax.properties {
                        Properties::Oniguruma => {
                            Node::Group(GroupKind::Plain(change), Box::new(class))
                        }
                        _ => class,
                    }
                }
                Escape::Other(node) => node,
            },
            ']' | '}' if !self.has(Form::BareClosers) => {
                return self.invalid(Flaw::Unescaped, format!("`{first}` without a backslash"));
            }
            '&' | '~' | '_' if self.has(Form::BooleanOperators) => {
                return self.unsupported("intersection, complement or `_`");
            }
            '{' if self.has(Form::NoBraceAfterEscape)
                && ends_in_escape(&self.text[..self.item]) =>
            {
                return self.invalid(Flaw::Unescaped, "`{` needs a backslash after an escape");
            }
            space
                if space.is_whitespace()
                    && !space.is_ascii()
                    && self.scope.verbose
                    && self.has(Form::LooseSpaces) =>
            {
                return self.unsupported("white space past ASCII, under the x flag");
            }
            letter => Node::Literal(self.as_typed(letter, "]}")),
        })
    }

    /// A letter that had no backslash. Rust's syntax would print one before those of `special`.
    fn as_typed(&self, letter: char, special: &str) -> Literal {
        let is_bare = self.syntax.brackets == Brackets::Rust && special.contains(letter);
        Literal { letter, spelling: if is_bare { Spelling::Bare } else { Spelling::Plain } }
    }
}

/// Whether the text ends in a backslash and a letter.
fn ends_in_escape(text: &str) -> bool {
    let before = text.strip_suffix(|last: char| last.is_ascii_alphabetic()).unwrap_or_default();
    before.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
}

/// How deep the tree nests, counted as the `regex` crate does for its own limit.
fn height(node: &Node) -> u32 {
    fn of_items(items: &[ClassItem]) -> u32 {
        let nested = items.iter().map(|item| match item {
            ClassItem::Bracket(bracket) => 1 + of_set(&bracket.set),
            _ => 0,
        });
        u32::from(items.len() > 1) + nested.max().unwrap_or(0)
    }
    fn of_set(set: &ClassSet) -> u32 {
        match set {
            ClassSet::Union(items) => of_items(items),
            ClassSet::Operation(left, _, right) => 1 + of_set(left).max(of_items(right)),
        }
    }
    match node {
        Node::Bracket(bracket) => 1 + of_set(&bracket.set),
        _ => node.children().iter().map(|child| 1 + height(child)).max().unwrap_or(0),
    }
}
