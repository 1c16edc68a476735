//! Unicode's grapheme clusters and script runs.

use std::sync::LazyLock;

use rederive_oracle::search::{Scripts, Tree};
use rederive_oracle::{LetterSet, Unit};

use super::Reader;
use super::class::listed;
use super::defined::Reading;
use crate::dialect::construct::reference_pattern;
use crate::dialect::translation::Result;
use crate::pattern::tree::{Flag, Node, Token};
use crate::unicode;

/// The places between two characters where UAX #29 puts no break. Its rules GB3 to GB13 stand in
/// their order. GB9c is missing, since engines of one Unicode version differ on it.
const JOINT: &str = r"(?x:
      (?<=\r) (?=\n)
    | (?<![\r\n\p{gcb=Control}]) (?![\r\n\p{gcb=Control}]) (?:
          (?<=\p{gcb=L}) (?=[\p{gcb=L}\p{gcb=V}\p{gcb=LV}\p{gcb=LVT}])
        | (?<=[\p{gcb=LV}\p{gcb=V}]) (?=[\p{gcb=V}\p{gcb=T}])
        | (?<=[\p{gcb=LVT}\p{gcb=T}]) (?=\p{gcb=T})
        | (?=[\p{gcb=Extend}\p{gcb=ZWJ}\p{gcb=SpacingMark}])
        | (?<=\p{gcb=Prepend})
        | (?=\p{ExtPict}) (?<=\p{ExtPict}\p{gcb=Extend}*\p{gcb=ZWJ})
        | (?=\p{gcb=RI}) (?<=(?<!\p{gcb=RI})(?:\p{gcb=RI}{2})*\p{gcb=RI})
    ) )";

/// The characters that GB9c joins consonants with, up to Unicode 17.
const LINKERS: &str = "\u{94D}\u{9CD}\u{ACD}\u{B4D}\u{C4D}\u{D4D}\u{1039}\u{17D2}\u{1A60}\u{1B44}\
    \u{1BAB}\u{A9C0}\u{AAF6}\u{10A3F}\u{11133}\u{113D0}\u{1193E}\u{11A47}\u{11A99}\u{11F42}";

/// UTS #39, "Mixed-Script Detection": these go together in Japanese, Chinese and Korean.
const WRITING_SYSTEMS: [&[&str]; 3] =
    [&["Han", "Hiragana", "Katakana"], &["Han", "Bopomofo"], &["Han", "Hangul"]];

impl Reader<'_> {
    pub(super) fn leave_out_conjuncts(&mut self) {
        self.leave_out(listed(LINKERS), "an Indic conjunct, which not every engine keeps whole");
    }

    /// `\X`, `\y` or `\Y`. Both ends of a text are breaks, unless it is empty.
    pub(super) fn by_clusters(&mut self, token: Token) -> Result<Tree> {
        static TREES: LazyLock<[Node; 3]> = LazyLock::new(|| {
            let inside = format!(r"\A\z|(?!\A|\z){JOINT}");
            [format!("(?s)(?>.(?:{JOINT}.)*)"), format!("(?!{inside})"), format!("(?={inside})")]
                .map(|text| reference_pattern(&text).expect("a test reads it"))
        });
        let (tree, measured) = match token {
            Token::Cluster => (&TREES[0], self.class(Unit::Char.alphabet()).repeat(1, None)),
            Token::Boundary => (&TREES[1], Tree::EPSILON),
            _ => (&TREES[2], Tree::EPSILON),
        };
        self.uses_definition = true;
        if self.reading == Reading::Undefined {
            // An engine that measures a look-behind knows no more of it.
            return Ok(measured);
        }
        self.leave_out_conjuncts();
        self.in_file(Reading::Undefined, tree, |inner| {
            inner.flags.set(Flag::Unicode, true);
            inner.node(tree)
        })
    }

    pub(super) fn script_run(&mut self, body: Tree) -> Tree {
        static SCRIPTS: LazyLock<Scripts> = LazyLock::new(|| Scripts::new([scripts(), digits()]));
        unicode::of_kind("scx").chain([*unicode::DIGIT]).for_each(|it| self.rely_on(it, false));
        Tree::ScriptRun(Box::new(body), SCRIPTS.clone())
    }
}

/// Each script or writing system, with the characters that go with every script.
fn scripts() -> Vec<LetterSet> {
    let all_of = |names: &[&str]| {
        let tables = names.iter().filter_map(|name| unicode::find(&["scx"], name));
        tables.fold(LetterSet::empty(), |all, table| all.union(table.letters()))
    };
    let common = all_of(&["Common", "Inherited"]);
    let alone = unicode::of_kind("scx").filter(|table| table.long_name() != "Unknown");
    let alone = alone.map(|table| table.letters().clone());
    alone.chain(WRITING_SYSTEMS.map(all_of)).map(|own| own.union(&common)).collect()
}

/// Each set of ten digits, with all that is no digit.
fn digits() -> Vec<LetterSet> {
    let digits = unicode::DIGIT.letters();
    let others = Unit::Char.alphabet().difference(digits);
    digits
        .letters()
        .step_by(10)
        .map(|zero| others.union(&LetterSet::range(zero, zero + 9)))
        .collect()
}
