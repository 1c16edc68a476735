//! What Oniguruma and Onigmo do in a way of their own.

use rederive_oracle::search::{Behind, Look, Tree};
use rederive_oracle::{LetterSet, Repeat};

use super::Reader;
use super::class::{listed, past};
use super::open::any;
use super::validity::{check_look_behinds, fixed_width};
use crate::dialect::axes::{EmptyLoop, Width};
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{Result, Specified, unsupported};
use crate::pattern::tree::{Bracket, ClassItem, ClassSet, Flag};
use crate::unicode;

impl Reader<'_> {
    /// A bracket under `i`: its items are combined as they are, then folded, and then negated.
    pub(super) fn bracket_folded_whole(&mut self, bracket: &Bracket) -> Result<LetterSet> {
        self.flags.set(Flag::IgnoreCase, false);
        let members = self.set(&bracket.set);
        self.flags.set(Flag::IgnoreCase, true);
        let members = members?;
        let folded = self.fold_with_strings(&members, bracket.negated)?;
        let is_plain =
            |item: &ClassItem| matches!(item, ClassItem::Literal(_) | ClassItem::Range(..));
        if !matches!(&bracket.set, ClassSet::Union(items) if items.iter().all(is_plain)) {
            self.leave_out_folds_across_ascii(&members, &folded);
        }
        self.negate_if(bracket.negated, folded)
    }

    /// Onigmo keeps some named classes from folding across the edge of ASCII.
    pub(super) fn leave_out_folds_across_ascii(&mut self, members: &LetterSet, folded: &LetterSet) {
        let crosses =
            |&letter: &char| folded.contains(letter.into()) != members.contains(letter.into());
        if FOLDS_ACROSS_ASCII.iter().any(crosses) {
            self.leave_out(
                FOLDS_ACROSS_ASCII.map(u32::from).into_iter().collect(),
                "a named class folded across ASCII's edge",
            );
        }
    }

    /// A class with ß in it also matches ss, unless it is negated.
    pub(super) fn fold_with_strings(
        &mut self,
        set: &LetterSet,
        negated: bool,
    ) -> Result<LetterSet> {
        if !negated && !set.intersection(unicode::EXPANDING.letters()).is_empty() {
            if self.behinds > 0 && self.axes().look_behind_width != Width::Any {
                return unsupported(
                    "a class that full case folding gives strings, in a look-behind",
                );
            }
            let may_be_part = past('\x7F').union(&listed("sSfF"));
            self.leave_out(may_be_part, "a class that full case folding gives strings");
        }
        Ok(self.fold(set.clone()))
    }

    /// Their `\w` is Alphabetic, marks, Nd and Pc.
    pub(super) fn alphabetic_word(&mut self) -> LetterSet {
        // The manual has all numbers in `\w`, and only the decimal ones in `[[:word:]]`.
        self.leave_out(listed("²³¹¼½¾"), r"the manual is of two minds on numbers in \w");
        let word = self.table(&unicode::WORD, false, false);
        match self.has(Quirk::JoinersAreWordLetters) {
            true => word,
            false => word.difference(&LetterSet::range(0x200C, 0x200D)),
        }
    }

    /// Only the groups can tell, so a look-behind without any stays whole.
    pub(super) fn split_look_behind(&self, look: Look) -> Tree {
        if let Look { behind: Some(_), negated: false, body, .. } = &look
            && self.has(Quirk::SplitsLookBehind)
            && body.last_group() > 0
            && let Tree::Alt(branches) = &**body
            && let Some(widths) = branches.iter().map(fixed_width).collect::<Option<Vec<_>>>()
            && widths.iter().any(|width| *width != widths[0])
        {
            let own = |it: &Tree| Look::behind(Behind::ByBranch, Tree::Concat(vec![it.clone()]));
            return Tree::Alt(branches.iter().map(|it| own(it).into()).collect());
        }
        look.into()
    }

    /// Refuses the look-behinds that any engine does for their width, and those that these two do.
    pub(super) fn check_look_behinds(&self, meaning: &Tree) -> Result<()> {
        let axes = self.outer.axes();
        check_look_behinds(meaning, axes)?;
        // Onigmo measures a count and not its body. Oniguruma has no `(?<!` inside `(?<=`.
        let is_refused = |it: &Tree, negated: bool| match (it, axes.look_behind_width) {
            (Tree::Repeat(_, repeat), Width::FixedBranches) => repeat.max != Some(repeat.min),
            (Tree::Look(inner), Width::Any) => inner.negated && !negated,
            _ => false,
        };
        let holds_refused = |it: &Tree| match it {
            Tree::Look(Look { behind: Some(_), negated, body, .. }) => {
                any(body, &|it| is_refused(it, *negated))
            }
            _ => false,
        };
        if axes.empty_loop == EmptyLoop::Onigmo && any(meaning, &holds_refused) {
            return unsupported("a look-behind that the engine refuses");
        }
        Ok(())
    }

    /// After an empty iteration, the groups and the size of the compiled body decide whether a
    /// loop goes on, by no documented rule.
    pub(super) fn mind_empty_loops(&mut self, meaning: &Tree) {
        if self.axes().empty_loop != EmptyLoop::Onigmo {
            return;
        }
        let calls_empty_group = |it: &Tree| {
            matches!(it, Tree::Call(call) if call.group > 0
                && meaning.group(call.group).is_some_and(Tree::may_be_empty))
        };
        meaning.walk(&mut |tree| {
            if let Tree::Repeat(body, Repeat { min, max, .. }) = tree
                && max.is_none_or(|max| max > 1)
                && body.may_be_empty()
                && (*min > 0
                    || max.is_some()
                    || body.last_group() > 0
                    || any(body, &calls_empty_group))
            {
                self.specified = Specified::Existence;
            }
        });
    }
}

const FOLDS_ACROSS_ASCII: [char; 6] = ['k', 'K', '\u{212A}', 's', 'S', 'ſ'];
