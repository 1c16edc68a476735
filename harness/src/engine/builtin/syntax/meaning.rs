//! An HIR as the oracle's expression, node for node.

use rederive_oracle::{Class, Expr, LetterSet, Repeat, Unit};
use regex_syntax::hir::{self, Hir, HirKind, Look};

use crate::case::Options;
use crate::dialect::Dialect;
use crate::engine::Failure;
use crate::pattern::Pattern;

/// `groups` gives each capture its number, in the order that they open.
pub(super) fn expr(
    hir: &Hir,
    groups: &mut impl Iterator<Item = u32>,
    options: &Options,
) -> Result<Expr, Failure> {
    let mut each = |parts: &[Hir]| -> Result<Vec<Expr>, Failure> {
        parts.iter().map(|part| expr(part, groups, options)).collect()
    };
    Ok(match hir.kind() {
        HirKind::Empty => Expr::EPSILON,
        HirKind::Literal(hir::Literal(bytes)) => literal(bytes),
        HirKind::Class(hir::Class::Unicode(class)) => {
            let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
            let set = LetterSet::from_ranges(ranges).intersection(&Unit::Char.alphabet());
            Expr::Class(Class::chars(set))
        }
        HirKind::Class(hir::Class::Bytes(class)) => {
            let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
            Expr::Class(Class::bytes(LetterSet::from_ranges(ranges)))
        }
        HirKind::Look(look) => assertion(*look, options)?,
        HirKind::Repetition(hir::Repetition { min, max, greedy, sub }) => {
            let repeat = Repeat { min: *min, max: *max, greedy: *greedy };
            Expr::Repeat(Box::new(expr(sub, groups, options)?), repeat)
        }
        HirKind::Capture(capture) => {
            let number = groups.next().unwrap_or(capture.index);
            Expr::Capture(number, Box::new(expr(&capture.sub, groups, options)?))
        }
        HirKind::Concat(parts) => Expr::Concat(each(parts)?),
        HirKind::Alternation(branches) => Expr::Alt(each(branches)?),
    })
}

/// The numbers of the captures, in the order that they open. The HIR drops those under `{0}`.
pub(super) fn groups(hir: &Hir) -> Vec<u32> {
    let own = if let HirKind::Capture(capture) = hir.kind() { Some(capture.index) } else { None };
    own.into_iter().chain(hir.kind().subs().iter().flat_map(groups)).collect()
}

pub(crate) fn literal(bytes: &[u8]) -> Expr {
    let byte = |&byte: &u8| Expr::Class(Class::bytes(LetterSet::one(byte.into())));
    let letters = bytes.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(Expr::char).chain(chunk.invalid().iter().map(byte))
    });
    Expr::Concat(letters.collect())
}

/// An HIR only names its assertions. Each means what the dialect says of its documented spelling.
pub(super) fn assertion(look: Look, options: &Options) -> Result<Expr, Failure> {
    let spelling = match look {
        Look::Start => r"\A",
        Look::End => r"\z",
        Look::StartLF => "(?m:^)",
        Look::EndLF => "(?m:$)",
        Look::StartCRLF => "(?mR:^)",
        Look::EndCRLF => "(?mR:$)",
        Look::WordAscii => r"(?-u:\b)",
        Look::WordAsciiNegate => r"(?-u:\B)",
        Look::WordUnicode => r"(?u:\b)",
        Look::WordUnicodeNegate => r"(?u:\B)",
        Look::WordStartAscii => r"(?-u:\b{start})",
        Look::WordEndAscii => r"(?-u:\b{end})",
        Look::WordStartUnicode => r"(?u:\b{start})",
        Look::WordEndUnicode => r"(?u:\b{end})",
        Look::WordStartHalfAscii => r"(?-u:\b{start-half})",
        Look::WordEndHalfAscii => r"(?-u:\b{end-half})",
        Look::WordStartHalfUnicode => r"(?u:\b{start-half})",
        Look::WordEndHalfUnicode => r"(?u:\b{end-half})",
    };
    let pattern = Pattern::parse(spelling).ok();
    let meaning = pattern.and_then(|pattern| Dialect::rust().expression(&pattern, options).ok());
    let lacking = || Failure::Unsupported(format!("the assertion {spelling} with these options"));
    meaning.ok_or_else(lacking)
}
