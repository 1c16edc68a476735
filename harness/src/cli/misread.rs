//! Text without `--syntax` is Rust's. This finds where its author may have meant an engine's own.

use rederive_oracle::search::Tree;

use super::limits::Limits;
use super::output;
use super::status::Error;
use super::syntax::Reader;
use crate::case::Options;
use crate::dialect::{Dialect, Untranslatable};
use crate::escape;
use crate::pattern::{Pattern, PatternError};

/// Reads `text` for an engine with the dialect `own`, and says where that is not plainly right.
pub(super) fn read(
    text: &str,
    flags: &str,
    own: &Dialect,
    limits: &Limits,
) -> Result<Result<Pattern, PatternError>, Error> {
    let in_rust = Reader::new(None, flags, None);
    if own.is_rusts() {
        return in_rust?.try_read(text, limits);
    }
    let in_rust = in_rust.ok().map(|reader| reader.try_read(text, limits)).transpose()?;
    // The engine's usual mode first: for JavaScript, that is the flag `u`.
    let mut native =
        Reader::new(Some("native"), &(flags.to_owned() + &own.letters_of_modes()), Some(own))?
            .try_read(text, limits)?;
    let (name, options) = (own.name(), Options { utf8: false, ..Options::default() });
    let is_valid = |pattern: &Pattern| {
        !matches!(Dialect::rust().tree(pattern, &options), Err(Untranslatable::Invalid(_)))
    };
    if let Some(Ok(pattern)) = in_rust.as_ref().filter(|read| read.as_ref().is_ok_and(is_valid)) {
        let meaning = |pattern: &Pattern| own.tree(pattern, &Options::default()).ok().map(flat);
        if native
            .is_ok_and(|native| meaning(&native).is_some_and(|tree| Some(tree) != meaning(pattern)))
        {
            output::warn(format!(
                "`{}` is read in Rust's syntax, and means something else in that of {name}; for \
                 that meaning, add --syntax native",
                escape::line(text)
            ));
        }
        return Ok(Ok(pattern.clone()));
    }
    if native.is_err()
        && let bare @ Ok(_) =
            Reader::new(Some("native"), flags, Some(own))?.try_read(text, limits)?
    {
        native = bare;
    }
    Ok(match (in_rust, native) {
        (_, Ok(native)) => {
            let flags = if native.flags().is_empty() {
                String::new()
            } else {
                format!(" --flags {}", native.flags())
            };
            output::warn(format!(
                "Rust's syntax refuses the pattern, so it is read as by --syntax {name}{flags}"
            ));
            Ok(native)
        }
        (Some(in_rust), Err(error)) if !error.is_unsupported() => in_rust,
        (_, Err(error)) => Err(error),
    })
}

/// Warns of a pattern that still has the slashes of a program's source around it.
pub(super) fn mind_slashes(text: &str) {
    let Some((inside, flags)) = text.strip_prefix('/').and_then(|rest| rest.rsplit_once('/'))
    else {
        return;
    };
    let has_bare_slash = inside.replace(r"\/", "").contains('/');
    if !inside.is_empty()
        && !has_bare_slash
        && flags.chars().all(|flag| "adgimnsuvxy".contains(flag))
    {
        let flags = if flags.is_empty() { String::new() } else { format!(" and --flags {flags}") };
        output::warn(format!(
            "the slashes are read as a part of the pattern; if they only enclose it, pass `{}` with \
             --syntax{flags}",
            escape::line(inside)
        ));
    }
}

/// The tree without the lists that only spell it, so that equal meanings compare equal.
fn flat(tree: Tree) -> Tree {
    match tree {
        Tree::Concat(parts) => {
            let spread = |part| match flat(part) {
                Tree::Concat(inner) => inner,
                other => vec![other],
            };
            let mut parts: Vec<_> = parts.into_iter().flat_map(spread).collect();
            if parts.len() == 1 { parts.swap_remove(0) } else { Tree::Concat(parts) }
        }
        Tree::Alt(branches) => Tree::Alt(branches.into_iter().map(flat).collect()),
        Tree::Repeat(body, repeat) => Tree::Repeat(Box::new(flat(*body)), repeat),
        Tree::Capture(number, body) => flat(*body).capture(number),
        other => other,
    }
}
