//! The parser of patterns, and all that follows from what it accepts.

use std::sync::LazyLock;

use rederive_oracle::search::{Input, Match, Matcher, Searcher, Tree};
use rederive_oracle::{Budget, Undecided};

use super::Fault;
use crate::case::Options;
use crate::dialect::Dialect;
use crate::engine::reference::SecondOpinion;
use crate::pattern::Pattern;

const BUDGET: Budget = Budget::new(5_000, 200_000);
/// Far below the usual limit, which printed text must keep with its added groups.
const NEST_LIMIT: u32 = 40;

/// The input is three lines: flags, a haystack and a pattern. Each dialect reads it.
///
/// Nothing may panic. What is accepted must print as text that is accepted too, and has the same
/// matches by both references.
pub(super) fn check(input: &str) -> Result<(), Fault> {
    static DIALECTS: LazyLock<Vec<Dialect>> = LazyLock::new(|| {
        Dialect::names().filter_map(Dialect::named).map(Dialect::with_every_construct).collect()
    });
    let mut lines = input.splitn(3, '\n');
    let [flags, haystack, text] = [(); 3].map(|()| lines.next().unwrap_or_default());
    DIALECTS.iter().try_for_each(|dialect| {
        in_dialect(dialect, text, flags, haystack).map_err(|fault| {
            format!("{text:?} with the flags {flags:?} in {}: {fault}", dialect.name())
        })
    })
}

fn in_dialect(dialect: &Dialect, text: &str, flags: &str, haystack: &str) -> Result<(), Fault> {
    let typed = match dialect.parse_nested(text, flags, NEST_LIMIT) {
        Ok(typed) => typed,
        Err(error) if error.to_string().is_empty() => return Err("an error without a cause".into()),
        Err(_) => return Ok(()),
    };
    let modes = typed.typing().map_or(&[][..], |typing| &typing.modes);
    let Ok(dialect) = dialect.in_modes(modes) else { return Ok(()) };
    let options = Options::default();
    let Ok(tree) = dialect.tree(&typed, &options) else { return Ok(()) };
    let Ok(expected) = matches(&dialect, tree, haystack)? else { return Ok(()) };

    // Without its text, the pattern goes through the printer.
    let bare = Pattern::from_tree(typed.tree().clone());
    let Ok((printed, flags)) = dialect.spelling(&bare, &options) else { return Ok(()) };
    let again = dialect.parse_spelling(&printed, &flags);
    let again = again.map_err(|error| format!("it prints as {printed:?}: {error}"))?;
    let Ok(tree) = dialect.tree(&again, &options) else { return Ok(()) };
    match matches(&dialect, tree, haystack)? {
        Ok(found) if found != expected => {
            Err(format!("it prints as {printed:?}, which has other matches in {haystack:?}"))
        }
        _ => Ok(()),
    }
}

fn matches(
    dialect: &Dialect,
    tree: Tree,
    haystack: &str,
) -> Result<Result<Vec<Match>, Undecided>, Fault> {
    let (trees, rules, input) = ([tree], dialect.rules_with_groups(), Input::new(haystack));
    let found = Searcher::of_trees(&trees, rules, BUDGET).and_then(|mut it| it.find_all(&input));
    match (&found, SecondOpinion::new(&trees, rules, BUDGET).find_all(&input)) {
        (Ok(found), Ok(second)) if *found != second => {
            Err(format!("the searchers differ on {haystack:?}"))
        }
        _ => Ok(found),
    }
}

#[cfg(test)]
mod tests {
    use crate::case::Options;
    use crate::dialect::Dialect;
    use crate::pattern::Pattern;

    #[test]
    fn where_every_group_captures_a_repeated_repetition_gets_none() {
        let posix = Dialect::named("posix").unwrap().with_every_construct();
        for text in ["a??", "a*+", "(a){2}{3}?(b)"] {
            let bare = Pattern::from_tree(posix.parse(text, "").unwrap().tree().clone());
            assert_eq!(posix.spelling(&bare, &Options::default()).unwrap().0, text);
            assert_eq!(super::check(&format!("\naab\n{text}")), Ok(()));
        }
    }

    #[test]
    fn no_white_space_is_printed_after_the_digits_of_an_escape() {
        for text in [r"(a)\101", r"(a)\1a", r"(a)b\1b", r"\0101a", r"b\101a"] {
            assert_eq!(super::check(&format!("x\naa01\n{text}")), Ok(()));
        }
    }

    #[test]
    fn an_empty_side_of_a_set_operation_stays_empty() {
        for text in ["[az--]", "[az&&]", "[&&a]", "[b~~]", "[b[az--]]", "[az--~~b]"] {
            assert_eq!(super::check(&format!("\nabz\n{text}")), Ok(()));
        }
    }

    #[test]
    fn scraps_of_every_syntax_are_read_soundly() {
        const SCRAPS: &str = r"a a b b ( ( ) ) ) (?: (?i) (?i: (?= (?<! (?<n> (?P<n> (?> (?| (?(1) (?1) (?# [ [^ ] - \
            | | * + ? {2} {,2} { } ^ $ . \1 \k<n> \g{-1} \b \K \G \R \Z \h \Q \E \x41 \0 \cA \q{ && é";
        let scraps: Vec<_> = SCRAPS.split_whitespace().collect();
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..600 {
            let text: String =
                (0..random.u8(1..7)).map(|_| scraps[random.usize(..scraps.len())]).collect();
            let flags = ["", "", "i", "x", "u", "v"][random.usize(..6)];
            assert_eq!(super::check(&format!("{flags}\naabAé-b\n{text}")), Ok(()));
        }
    }
}
