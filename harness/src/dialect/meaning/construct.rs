//! Tokens, look-around, references, calls and conditionals, each with its dialect's choices as data.

use rederive_oracle::LetterSet;
use rederive_oracle::search::{
    self, Behind, Call, Choice, Conditional, Look, Reference, Tree, Verb,
};

use super::validity::{REFUSED_WIDTH, loops_only_on_classes};
use super::{Reader, named};
use crate::dialect::axes::{
    Calls, Letters, LookBehind, OpenGroups, ReferencesTo, SharedNames, UnsetReferences, Width,
};
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{Result, unsupported};
use crate::pattern::feature::{Feature, Features};
use crate::pattern::syntax::Form;
use crate::pattern::tree::{By, Condition, Flag, GroupId, GroupKind, Label, Node, Pointer, Token};

impl<'a> Reader<'a> {
    pub(super) fn token(&mut self, token: Token, label: Option<Label>) -> Result<Tree> {
        let name = label.map_or(0, |label| label.0);
        match token {
            Token::NotNewline | Token::AnyLetter => self.scoped(|this| {
                this.flags.set(Flag::Crlf, false);
                this.dot(token == Token::AnyLetter)
            }),
            Token::LineBreak => {
                let letters = match self.axes().letters {
                    Letters::AsciiOnLatin1 => LetterSet::range(0x0A, 0x0D),
                    _ => named::vertical_space(),
                };
                Ok(Tree::Alt(vec![Tree::word("\r\n"), self.class(letters)]).atomic())
            }
            Token::ResetStart => Ok(Tree::ResetStart),
            Token::Cluster | Token::Boundary | Token::NotBoundary => self.by_clusters(token),
            Token::Accept => self.verb(Verb::Accept),
            Token::Commit => self.verb(Verb::Commit),
            Token::Prune => self.verb(Verb::Prune),
            Token::Skip => self.verb(Verb::Skip),
            Token::Then => self.verb(Verb::Then),
            Token::Mark => self.verb(Verb::Mark(name)),
            Token::SkipToMark => self.verb(Verb::SkipToMark(name)),
        }
    }

    fn verb(&mut self, verb: Verb) -> Result<Tree> {
        if self.behinds > 0 {
            return unsupported("a verb in a look-behind");
        }
        let moves_start = matches!(verb, Verb::Commit | Verb::Skip | Verb::SkipToMark(_));
        self.has_open_starts |= moves_start && self.axes().skips_starts;
        Ok(verb.into())
    }

    pub(super) fn look(&mut self, behind: bool, negated: bool, body: &'a Node) -> Result<Look> {
        if self.is_in_file {
            let tree = self.scoped(|this| this.node(body))?;
            let look =
                if behind { Look::behind(Behind::Backwards, tree) } else { Look::ahead(tree) };
            return Ok(look.negated(negated));
        }
        let axes = self.axes();
        if behind && axes.references_to == ReferencesTo::ClosedGroups {
            let mut reads_own_group = false;
            body.walk(&mut |node| {
                reads_own_group |= node.pointer().is_some_and(|it| it.group.0 > self.opened);
            });
            if reads_own_group {
                return unsupported("a reference to a group of the same look-behind");
            }
        }
        if behind
            && axes.look_behind_width != Width::Any
            && Features::of(body).has(Feature::Reference)
            && Features::of(self.whole).has(Feature::BranchReset)
        {
            return unsupported("a reference in a look-behind, where a number may have two widths");
        }
        if behind && axes.looks_behind_for_class_loops() && !loops_only_on_classes(body) {
            return unsupported(REFUSED_WIDTH);
        }
        let rule = match axes.look_behind {
            LookBehind::ByBranch => Behind::ByBranch,
            LookBehind::Backwards => Behind::Backwards,
            LookBehind::ShortestFirst => Behind::ShortestFirst,
            LookBehind::LongestFirst => Behind::LongestFirst,
        };
        self.has_look_behind |= behind;
        (self.looks, self.behinds) = (self.looks + 1, self.behinds + u32::from(behind));
        let mut tree = self.scoped(|this| this.node(body))?;
        (self.looks, self.behinds) = (self.looks - 1, self.behinds - u32::from(behind));
        // Only the branches that are written at the top may differ in width.
        if behind && !matches!(body, Node::Alt(_)) {
            tree = Tree::Concat(vec![tree]);
        }
        Ok(if behind { Look::behind(rule, tree) } else { Look::ahead(tree) }.negated(negated))
    }

    /// Where names exclude numbers, a pointer to a named group is written by name.
    fn is_by_name(&self, pointer: Pointer) -> bool {
        pointer.by == By::Name
            || (self.outer.syntax().has(Form::NamesExclude)
                && self.groups.name(pointer.group).is_some())
    }

    pub(super) fn reference(&mut self, pointer: Pointer) -> Result<Tree> {
        let (is_ahead, number) = (pointer.group.0 > self.opened, self.groups.number(pointer.group));
        let is_open = self.open.iter().any(|&group| self.groups.number(group) == number);
        let is_allowed = match self.axes().references_to {
            ReferencesTo::AnyGroup => true,
            ReferencesTo::ClosedGroups => !is_ahead && !is_open,
            ReferencesTo::GroupsNotOpen => !is_open,
            ReferencesTo::NumbersOrEarlierNames => !is_ahead || !self.is_by_name(pointer),
        };
        if !is_allowed {
            return unsupported("a reference to a group that has not ended");
        }
        let axes = self.axes();
        self.check_namesakes(pointer)?;
        if self.behinds > 0 && self.flags.has(Flag::IgnoreCase) && self.has(Quirk::SplitsLookBehind)
        {
            return unsupported("a caseless reference in a look-behind");
        }
        let reference = Reference::to(self.groups.numbers(pointer))
            .choice(match axes.shared_names {
                SharedNames::FirstSet => Choice::FirstSet,
                SharedNames::LastMatching => Choice::LastMatching,
            })
            .unset_is_empty(axes.unset_references == UnsetReferences::MatchEmpty)
            .open_is_unset(axes.open_groups == OpenGroups::Unset);
        Ok(Tree::Reference(match self.reference_folding() {
            Some((folding, unit)) => reference.caseless(folding, unit),
            None => reference,
        }))
    }

    /// An engine that reads a name where it stands knows nothing of later groups with that name.
    fn check_namesakes(&self, pointer: Pointer) -> Result<()> {
        let numbers = self.groups.numbers(pointer);
        let is_later = |&number: &u32| number > self.groups.number(GroupId(self.opened));
        if self.axes().references_to == ReferencesTo::NumbersOrEarlierNames
            && numbers.len() > 1
            && numbers.iter().any(is_later)
        {
            return unsupported("a name that a later group has too");
        }
        Ok(())
    }

    pub(super) fn call(&self, pointer: Pointer) -> Result<Tree> {
        let (calls, number) = (self.axes().calls, self.groups.number(pointer.group));
        let groups = || self.groups.all.iter();
        if self.has(Quirk::NoCallToSharedNumber) && groups().filter(|it| it.0 == number).count() > 1
        {
            return unsupported("a call to a number that several groups share");
        }
        if self.groups.numbers(pointer).iter().any(|&namesake| namesake < number) {
            return unsupported("a call by a name that an earlier group has");
        }
        if self.outer.syntax().has(Form::NamesExclude) {
            let is_shared = self.groups.numbers(Pointer { by: By::Name, ..pointer }).len() > 1;
            if is_shared || (number == 0 && groups().any(|it| it.1.is_some())) {
                return unsupported("a call that no one name can stand for");
            }
        }
        let call = Call::to(number).keeps_groups(calls == Calls::KeepGroups);
        Ok(call.atomic(calls == Calls::Atomic).into())
    }

    pub(super) fn conditional(
        &mut self,
        condition: Condition,
        parts: &'a [Node; 3],
    ) -> Result<Tree> {
        let [test, yes, no] = parts;
        let mut taken = None;
        if let Condition::Set(pointer) = condition {
            self.check_namesakes(pointer)?;
        }
        let condition = match (condition, test) {
            (Condition::Set(pointer), _)
                if pointer.group.0 > self.opened
                    && self.is_by_name(pointer)
                    && matches!(
                        self.axes().references_to,
                        ReferencesTo::ClosedGroups | ReferencesTo::NumbersOrEarlierNames
                    ) =>
            {
                return unsupported("a condition on a name that has not been given");
            }
            (Condition::Set(pointer), _) => match self.axes().open_groups {
                OpenGroups::KeepLastText => search::Condition::Set(self.groups.numbers(pointer)),
                OpenGroups::Unset => search::Condition::SetAndClosed(self.groups.numbers(pointer)),
            },
            (Condition::InCall(Pointer { group: GroupId::WHOLE, .. }), _) => {
                search::Condition::InAnyCall
            }
            (Condition::InCall(pointer), _) => {
                search::Condition::InCallTo(self.groups.numbers(pointer))
            }
            (Condition::Define, _) => search::Condition::Never,
            (Condition::Matches, Node::Group(GroupKind::Look { behind, negated, .. }, body))
                if self.outer.syntax().has(Form::IfLook) =>
            {
                search::Condition::Look(self.look(*behind, *negated, body)?)
            }
            // Any other test keeps the text of its first match. It is asked in the negative, so that
            // its groups are set only once.
            (Condition::Matches, _) => {
                let test = self.scoped(|this| this.node(test))?;
                taken = Some(test.clone().atomic());
                search::Condition::Look(Look::ahead(Look::ahead(test).negated(true).into()))
            }
        };
        let (yes, no) = self.scoped(|this| Ok((this.node(yes)?, this.node(no)?)))?;
        if self.has(Quirk::NoEmptyConditional)
            && condition != search::Condition::Never
            && [&yes, &no].into_iter().all(is_void)
        {
            return unsupported("a conditional with empty branches");
        }
        Ok(match taken {
            Some(taken) => Conditional::new(condition, no, Tree::Concat(vec![taken, yes])),
            None => Conditional::new(condition, yes, no),
        }
        .into())
    }
}

/// Whether the tree holds nothing to match, test or capture.
fn is_void(tree: &Tree) -> bool {
    match tree {
        Tree::Concat(parts) => parts.iter().all(is_void),
        Tree::Repeat(body, repeat) => repeat.max == Some(0) || is_void(body),
        _ => false,
    }
}
