//! What a mode says of the whole search: which letters it can take, and where a match must lie.

use rederive_oracle::Test;
use rederive_oracle::search::{Tree, Verb};

use super::Reader;
use super::class::past;
use super::open::needs_order;
use crate::dialect::axes::{Extent, Letters, Newline, Preference};
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{Result, unsupported};
use crate::pattern::tree::Flag;

impl Reader<'_> {
    pub(super) fn check_letter(&self, letter: char) -> Result<()> {
        match self.axes().letters {
            _ if self.is_in_file => Ok(()),
            Letters::Latin1 if letter > '\u{FF}' => unsupported("a character past U+00FF"),
            Letters::AsciiOnLatin1 if !letter.is_ascii() => unsupported("a character past ASCII"),
            _ => Ok(()),
        }
    }

    /// A comment ends at a newline, and is read and written as if that were `\n`.
    pub(super) fn check_comments(&self) -> Result<()> {
        if self.flags.has(Flag::Verbose) && self.axes().newline != Newline::Lf {
            return unsupported("the x flag where a newline is not LF");
        }
        Ok(())
    }

    /// The meaning of a search for the pattern with this `meaning`.
    pub(super) fn whole_search(&mut self, meaning: Tree) -> Result<Tree> {
        let (letters, extent) = (self.axes().letters, self.axes().extent);
        let (mut recurses, mut is_ordered, mut reads_start) = (false, false, false);
        let mut accepts = false;
        meaning.walk(&mut |tree| {
            recurses |= matches!(tree, Tree::Call(call) if call.group == 0);
            reads_start |= *tree == Tree::SearchStart;
            is_ordered |= needs_order(tree) || matches!(tree, Tree::Call(_));
            accepts |= *tree == Tree::Verb(Verb::Accept);
        });
        if is_ordered && self.axes().preference != Preference::LeftmostFirst {
            return unsupported("a construct that needs an order, where the longest match wins");
        }
        if letters != Letters::Unicode {
            self.leave_out(past('\u{FF}'), "a character past U+00FF");
        }
        let may_be_empty = || accepts || meaning.may_be_empty();
        if !self.options.utf8 && self.has(Quirk::SkipsInvalidUtf8) && may_be_empty() {
            return unsupported("an empty match beside invalid UTF-8");
        }
        if !self.options.utf8 && self.has(Quirk::SkipsInvalidUtf8) && reads_start {
            return unsupported(r"\G, which moves past invalid UTF-8");
        }
        self.mind_crlf(&meaning);
        match extent {
            Extent::Anywhere => Ok(meaning),
            _ if recurses => unsupported("a recursion where a match must reach the end"),
            _ if accepts => unsupported("(*ACCEPT) where a match must reach the end"),
            Extent::ToEnd => Ok(Tree::Concat(vec![meaning, Tree::Test(Test::End)])),
            Extent::Whole => {
                Ok(Tree::Concat(vec![Tree::Test(Test::Start), meaning, Tree::Test(Test::End)]))
            }
        }
    }
}
