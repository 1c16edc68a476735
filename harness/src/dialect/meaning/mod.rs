//! From a syntax tree to the oracle's tree, as one dialect reads it.

mod assertion;
mod case;
mod class;
mod construct;
mod defined;
mod expanding;
mod named;
mod newline;
mod onigmo;
mod open;
mod posix;
mod recursion;
mod search;
mod segments;
mod strings;
mod validity;

use rederive_oracle::Repeat;
use rederive_oracle::search::Tree;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Dialect;
use super::axes::{Axes, Letters, Possessive, RepeatedNames};
use super::caveat::Caveat;
use super::quirk::Quirk;
use super::rule::Address;
use super::translation::{OpenGroups, Result, Specified, Translation, Validity, unsupported};
use crate::case::Options;
use crate::pattern::feature::Feature;
use crate::pattern::flags::Flags;
use crate::pattern::syntax::Form;
use crate::pattern::tree::*;
pub(super) use defined::Haystacks;
use defined::Reading;

/// From so many classes on, a pattern's equal ones are built once.
const MANY_CLASSES: u32 = 16;

/// The translation of `tree`, still without its text.
pub(super) fn read(
    dialect: &Dialect,
    tree: &Node,
    options: &Options,
    haystacks: Haystacks,
) -> Result<Translation> {
    let mut reader = Reader { haystacks, ..Reader::new(dialect, tree, options) };
    reader.check_comments()?;
    let meaning = reader.node(tree)?;
    let axes = dialect.axes();
    validity::check_counts(&meaning, axes.largest_count, axes.counts_multiply)?;
    validity::check_names(tree, &reader.groups, reader.repeated_names)?;
    if reader.has_look_behind && reader.uses_definition {
        // The engine measures the construct, and not the look-around that defines it.
        let mut plain =
            Reader { reading: Reading::Undefined, ..Reader::new(dialect, tree, options) };
        reader.check_look_behinds(&plain.node(tree)?)?;
    } else if reader.has_look_behind {
        reader.check_look_behinds(&meaning)?;
    }
    reader.switched = None;
    reader.leave_out_joins();
    reader.apply_rules()?;
    reader.mind_empty_loops(&meaning);
    if reader.has(Quirk::NoEndlessRecursion) && recursion::may_never_end(&meaning) {
        return unsupported("recursion that may never end");
    }
    reader.compare_less(&meaning)?;
    let meaning = reader.whole_search(meaning)?;
    let Reader { specified, open_groups, caveats, has_open_starts, .. } = reader;
    let (text, flags, validity) = (String::new(), String::new(), Validity::Valid);
    Ok(Translation {
        text,
        flags,
        meaning,
        specified,
        open_groups,
        has_open_starts,
        validity,
        caveats,
    })
}

struct Reader<'a> {
    outer: &'a Dialect,
    /// The dialect here, if a flag has switched one of its modes.
    switched: Option<Dialect>,
    options: &'a Options,
    flags: Flags,
    groups: Groups<'a>,
    /// How many groups have opened, and which of them have not closed.
    opened: u32,
    open: Vec<GroupId>,
    has_repeated_name: bool,
    /// The strictest rule at a group that repeats a name.
    repeated_names: RepeatedNames,
    classes: u32,
    built: FxHashMap<(&'a Bracket, Flags), Tree>,
    specified: Specified,
    open_groups: OpenGroups,
    caveats: Vec<Caveat>,
    /// False where no group is ever judged. A reference then reads whichever text lets it match.
    reports_groups: bool,
    empty_classes: FxHashSet<Address>,
    switches_modes: bool,
    reading: Reading,
    haystacks: Haystacks,
    /// Whether the text is the dialect file's, to which the engine's limits do not apply.
    is_in_file: bool,
    uses_definition: bool,
    has_line_edge: bool,
    /// How many look-arounds are open, and how many of those look behind.
    looks: u32,
    behinds: u32,
    /// How many quantifiers that allow a second iteration are open.
    repeats: u32,
    edges: Vec<expanding::Edges>,
    whole: &'a Node,
    has_look_behind: bool,
    has_open_starts: bool,
    /// Whether an assertion hands the pattern to the other machine of [`Quirk::TwoLoopRules`].
    changes_machine: bool,
}

impl<'a> Reader<'a> {
    fn new(dialect: &'a Dialect, tree: &'a Node, options: &'a Options) -> Self {
        Reader {
            outer: dialect,
            switched: None,
            options,
            flags: dialect.flags_at_start(options),
            groups: Groups::of(tree),
            opened: 0,
            open: Vec::new(),
            has_repeated_name: false,
            repeated_names: dialect.axes().repeated_names,
            classes: 0,
            built: FxHashMap::default(),
            specified: Specified::Groups,
            open_groups: OpenGroups::Only(Vec::new()),
            caveats: Vec::new(),
            reports_groups: true,
            empty_classes: FxHashSet::default(),
            switches_modes: false,
            reading: Reading::Pattern,
            haystacks: Haystacks::All,
            is_in_file: false,
            uses_definition: false,
            has_line_edge: false,
            looks: 0,
            behinds: 0,
            repeats: 0,
            edges: Vec::new(),
            whole: tree,
            has_look_behind: false,
            has_open_starts: false,
            changes_machine: false,
        }
    }

    fn axes(&self) -> &Axes {
        self.switched.as_ref().unwrap_or(self.outer).axes()
    }

    fn has(&self, quirk: Quirk) -> bool {
        self.axes().quirks.has(quirk)
    }

    fn node(&mut self, node: &'a Node) -> Result<Tree> {
        if matches!(node, Node::Token(Token::Cluster, _)) {
            self.leave_out_conjuncts();
        }
        let tree = match self.defined(node)? {
            Some(tree) => tree,
            None => self.undefined(node)?,
        };
        if node.is_one_class() && matches!(&tree, Tree::Class(class) if class.set.is_empty()) {
            self.empty_classes.insert(std::ptr::from_ref(node).cast());
        }
        Ok(tree)
    }

    fn undefined(&mut self, node: &'a Node) -> Result<Tree> {
        Ok(match node {
            Node::Empty | Node::Comment => Tree::EPSILON,
            Node::Flags(change) => {
                self.apply(change)?;
                Tree::EPSILON
            }
            Node::Literal(_) if self.folds_runs() => {
                self.folded_run(std::slice::from_ref(node))?.remove(0)
            }
            Node::Literal(literal) => Tree::Class(self.literal(literal)?),
            Node::Dot => self.dot(self.flags.has(Flag::DotAll))?,
            Node::Token(token, label) => self.token(*token, *label)?,
            Node::Perl(class) => self.perl(class).map(|set| self.class(set))?,
            Node::Property(class) => self.property(class).map(|set| self.class(set))?,
            Node::Bracket(class) => self.outer_bracket(class)?,
            Node::Assertion(assertion) => {
                let is_anchor =
                    matches!(assertion.feature(), Feature::Anchor | Feature::TextAnchor);
                let edges = [Form::WordAngles, Form::WordBraces, Form::WordLetters];
                let is_look_around = assertion.feature() == Feature::WordEdge
                    && !self.outer.syntax().has_any(&edges);
                self.changes_machine |=
                    is_look_around || (!is_anchor && self.has(Quirk::WordBoundariesBacktrack));
                self.assertion(*assertion)?
            }
            Node::Group(kind, body) => self.group(kind, body)?,
            Node::Repeat(body, quantifier) => self.repeat(body, *quantifier)?,
            Node::Concat(parts) => self.sequence(parts)?,
            Node::Alt(branches) => Tree::Alt(self.nodes(branches)?),
            Node::Reference(pointer) => self.reference(*pointer)?,
            Node::Call(pointer) => self.call(*pointer)?,
            Node::Conditional(condition, parts) => self.conditional(*condition, parts)?,
        })
    }

    fn nodes(&mut self, nodes: &'a [Node]) -> Result<Vec<Tree>> {
        let mut trees = Vec::with_capacity(nodes.len());
        for node in nodes {
            trees.push(self.node(node)?);
        }
        Ok(trees)
    }

    fn apply(&mut self, change: &FlagChange) -> Result<()> {
        self.flags.apply(change);
        self.check_comments()?;
        if change.on.iter().chain(&change.off).any(|flag| matches!(flag, Flag::Mode(_))) {
            let offered = self.outer.modes();
            if !self.flags.modes().iter().all(|mode| offered.contains(mode)) {
                return unsupported("this flag");
            }
            self.switches_modes = true;
            self.switched = Some(self.outer.in_just(self.flags.modes()));
        }
        Ok(())
    }

    /// Reads a part whose flags end with it.
    fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outside = (self.flags.clone(), self.switched.clone());
        let inside = read(self)?;
        (self.flags, self.switched) = outside;
        Ok(inside)
    }

    fn outer_bracket(&mut self, bracket: &'a Bracket) -> Result<Tree> {
        self.classes += 1;
        let key = (self.classes > MANY_CLASSES).then(|| (bracket, self.flags.clone()));
        if let Some(built) = key.as_ref().and_then(|key| self.built.get(key)) {
            return Ok(built.clone());
        }
        let mut tree = self.bracket(bracket).map(|set| self.class(set))?;
        if bracket.set.may_hold_strings() && !bracket.negated {
            tree = self.class_with_strings(bracket, tree)?;
        }
        self.built.extend(key.map(|key| (key, tree.clone())));
        Ok(tree)
    }

    fn group(&mut self, kind: &GroupKind, body: &'a Node) -> Result<Tree> {
        self.scoped(|this| match kind {
            GroupKind::Capture(id, name) => this.capture(*id, name.as_ref(), body),
            GroupKind::Plain(change) => this.apply(change).and_then(|()| this.node(body)),
            GroupKind::Look { behind, negated, atomic } => {
                let look = this.look(*behind, *negated, body)?;
                Ok(this.split_look_behind(look.atomic(*atomic)))
            }
            GroupKind::ScriptRun { atomic } => {
                let body = this.node(body)?;
                Ok(this.script_run(if *atomic { body.atomic() } else { body }))
            }
            GroupKind::Atomic => Ok(this.node(body)?.atomic()),
            GroupKind::BranchReset => this.node(body),
        })
    }

    fn capture(&mut self, id: GroupId, name: Option<&Name>, body: &'a Node) -> Result<Tree> {
        if let Some(Name { text, style, repeated }) = name {
            let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            if self.has(Quirk::NoModernNames) && !(*style == NameStyle::WithP && is_plain) {
                return unsupported("this spelling of a group's name");
            }
            if !text.is_ascii() && self.axes().letters != Letters::Unicode {
                return unsupported("a name past ASCII, where characters are bytes");
            }
            // A flag that allows it later does not excuse an earlier group.
            if *repeated
                && (!std::mem::replace(&mut self.has_repeated_name, true)
                    || self.repeated_names == RepeatedNames::Anywhere)
            {
                self.repeated_names = self.axes().repeated_names;
            }
        }
        self.opened += 1;
        self.open.push(id);
        let body = self.node(body)?;
        self.open.pop();
        Ok(body.capture(self.groups.number(id)))
    }

    fn repeat(&mut self, body: &'a Node, quantifier: Quantifier) -> Result<Tree> {
        let (min, mut max) = quantifier.count.bounds();
        // A repeated look-behind keeps its open count where its width is asked for.
        let has_groups = || body.any(|it| matches!(it, Node::Group(GroupKind::Capture(..), _)));
        if matches!(body, Node::Group(GroupKind::Look { behind, .. }, _) if !behind || (self.behinds == 0 && has_groups()))
            && self.has(Quirk::RepeatsLookOnceMore)
        {
            max = max.or(min.checked_add(1));
        }
        if max != quantifier.count.bounds().1
            && matches!(body, Node::Group(GroupKind::Look { behind: true, .. }, _))
            && self.whole.any(points_from_behind)
        {
            return unsupported("a loop on a look-behind whose width another may ask for");
        }
        let greedy = quantifier.possessive || quantifier.lazy == self.flags.has(Flag::SwapGreed);
        let repeats = u32::from(max.is_none_or(|max| max > 1));
        self.repeats += repeats;
        let mut body = self.node(body)?;
        self.repeats -= repeats;
        if quantifier.possessive && min > 1 && self.axes().possessive == Possessive::EachIteration {
            body = body.atomic();
        }
        let repetition = self.repetition(body, Repeat { min, max, greedy })?;
        Ok(if quantifier.possessive { repetition.atomic() } else { repetition })
    }
}

fn points_from_behind(node: &Node) -> bool {
    matches!(node, Node::Group(GroupKind::Look { behind: true, .. }, body)
        if body.any(|it| matches!(it, Node::Reference(_) | Node::Call(_))))
}
