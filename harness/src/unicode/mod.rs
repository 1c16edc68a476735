//! Unicode properties and case folding, from tables that share nothing with any engine.

mod folding;
mod table;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(crate) use folding::{case_variants, fold, fold_ascii};
use table::TABLES;
pub(crate) use table::{CURRENT, RECORDED, Table, Version};

/// Valid spellings of [`Property::query`](crate::pattern::tree::Property), the simplest first.
#[rustfmt::skip]
pub(crate) const SAMPLE_PROPERTIES: &[&str] = &[
    "L", "N", "Lu", "Ll", "Greek", "Any", "P", "Z", "M", "S", "Nd", "Lt", "Latin", "ASCII", "Han",
    "Cyrillic", "Common", "Mn", "Zs", "Cc", "Cf", "Sc", "Pc", "Lm", "Co", "C", "Cn", "LC",
    "sc=Greek", "sc:Latn", "sc!=Greek", "scx=Grek", "scx=Latin", "gc=Lu", "gc!=L", "Letter",
    "Alphabetic", "Uppercase", "Lower", "Cased", "White_Space", "Hex", "Assigned", "Emoji",
    "isGreek", "lowercase letter", "General-Category=decimal_number", "age=1.1", "age:V6_0",
    "gcb=LF", "wb=ALetter", "sb=Upper",
];

/// A table that the code names, looked up once.
pub(crate) type Builtin = LazyLock<&'static Table>;

pub(crate) static WORD: Builtin = LazyLock::new(|| builtin("derived", "word"));
pub(crate) static LETTERS_NUMBERS: Builtin =
    LazyLock::new(|| builtin("derived", "letters_numbers"));
pub(crate) static LETTERS_NUMBERS_MARKS: Builtin =
    LazyLock::new(|| builtin("derived", "letters_numbers_marks"));
pub(crate) static LETTERS_DIGITS: Builtin = LazyLock::new(|| builtin("derived", "letters_digits"));
/// The letters that full case folding turns into several, such as ß.
pub(crate) static EXPANDING: Builtin = LazyLock::new(|| builtin("derived", "expanding"));
/// The letters that have case variants. A letter moves when its orbit changes.
pub(crate) static FOLDING: Builtin = LazyLock::new(|| builtin("derived", "folding"));
pub(crate) static HAS_BIDI_CLASS: Builtin = LazyLock::new(|| builtin("derived", "has_bidi_class"));
pub(crate) static ASSIGNED: Builtin = LazyLock::new(|| builtin("gc", "Assigned"));
pub(crate) static DIGIT: Builtin = LazyLock::new(|| builtin("gc", "Nd"));
pub(crate) static CASED_LETTER: Builtin = LazyLock::new(|| builtin("gc", "LC"));
pub(crate) static CASED: Builtin = LazyLock::new(|| builtin("binary", "Cased"));
pub(crate) static WHITE_SPACE: Builtin = LazyLock::new(|| builtin("binary", "White_Space"));

static BY_NAME: LazyLock<FxHashMap<String, Vec<&'static Table>>> = LazyLock::new(|| {
    let mut by_name = FxHashMap::<_, Vec<_>>::default();
    for table in TABLES.iter() {
        for name in &table.names {
            by_name.entry(loose(name)).or_default().push(table);
        }
    }
    by_name
});

fn builtin(kind: &str, name: &str) -> &'static Table {
    find(&[kind], name).expect("the script writes every table that the code names")
}

/// The table with this name, loosely, of the first of `kinds` that has one.
pub(crate) fn find(kinds: &[&str], name: &str) -> Option<&'static Table> {
    let tables = BY_NAME.get(&loose(name))?;
    kinds.iter().find_map(|kind| tables.iter().copied().find(|table| table.kind == *kind))
}

/// The table that `\p{query}` names in Rust's syntax, and whether `!=` negates it.
pub(crate) fn lookup(query: &str) -> Option<(&'static Table, bool)> {
    let unequal = query.split_once("!=");
    let pair = unequal.or_else(|| query.split_once(':')).or_else(|| query.split_once('='));
    let Some((property, value)) = pair else {
        return Some((find(&["binary", "gc", "sc"], query)?, false));
    };
    Some((find(&[kind(property)?], value)?, unequal.is_some()))
}

/// The kind of the tables that hold the values of this property.
pub(crate) fn kind(property: &str) -> Option<&'static str> {
    Some(match loose(property).as_str() {
        "gc" | "generalcategory" => "gc",
        "sc" | "script" => "sc",
        "scx" | "scriptextensions" => "scx",
        "age" => "age",
        "bc" => "bc",
        "gcb" | "graphemeclusterbreak" => "gcb",
        "wb" | "wordbreak" => "wb",
        "sb" | "sentencebreak" => "sb",
        _ => return None,
    })
}

/// Whether this version has the table's value. Before the recorded versions, only a script and an
/// age can be dated: by the characters that the version had.
pub(crate) fn is_in_version(table: &Table, version: Version) -> bool {
    if version >= RECORDED.0 || table.since > RECORDED.0 {
        return table.since <= version;
    }
    let age = |table: &Table| table::version(table.short_name());
    let ages = TABLES.iter().filter(|it| it.kind == "age" && age(it) <= version);
    match (table.kind, find(&["sc"], table.long_name()), ages.max_by_key(|it| age(it))) {
        ("age", ..) => age(table) <= version,
        ("sc" | "scx", Some(script), Some(assigned)) => {
            !script.letters().intersection(assigned.letters()).is_empty()
        }
        _ => true,
    }
}

pub(crate) fn of_kind(kind: &'static str) -> impl Iterator<Item = &'static Table> {
    TABLES.iter().filter(move |table| table.kind == kind)
}

/// One query for each value of each property, the general categories first.
pub(crate) fn every_property() -> impl Iterator<Item = String> {
    ["gc", "sc", "binary", "scx", "age", "gcb", "wb", "sb"].into_iter().flat_map(|kind| {
        of_kind(kind).map(move |table| match kind {
            "gc" | "sc" | "binary" => table.long_name().to_owned(),
            _ => format!("{kind}={}", table.long_name()),
        })
    })
}

/// Loose matching (UAX44-LM3): case, spaces, `_`, `-` and a leading `is` do not count.
fn loose(name: &str) -> String {
    let prefixed = name.get(..2).is_some_and(|prefix| prefix.eq_ignore_ascii_case("is"));
    let rest = if prefixed { &name[2..] } else { name };
    let counts = |letter: &char| letter.is_ascii() && !matches!(letter, ' ' | '_' | '-');
    let loose: String = rest.chars().filter(counts).map(|c| c.to_ascii_lowercase()).collect();
    // `isc` is a property of its own (ISO_Comment), not the category C.
    if prefixed && loose == "c" { "isc".to_owned() } else { loose }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sample_property_exists() {
        assert_eq!(SAMPLE_PROPERTIES.iter().find(|query| lookup(query).is_none()), None);
    }

    #[test]
    fn orbits_hold_the_odd_letters() {
        assert_eq!(case_variants('k'), ['K', 'k', '\u{212A}']);
        assert_eq!(case_variants('ς'), ['Σ', 'ς', 'σ']);
        assert_eq!(case_variants('ı'), ['ı']);
    }

    #[test]
    fn moves_are_dated() {
        assert!(FOLDING.moved('\u{1FD3}', (15, 0), CURRENT));
        assert!(!FOLDING.moved('\u{1FD3}', (15, 1), CURRENT));
        assert!(ASSIGNED.moved('\u{20C1}', CURRENT, (17, 0)));
    }

    #[test]
    fn no_version_moves_an_ascii_letter_or_digit() {
        for letter in ('0'..='z').filter(char::is_ascii_alphanumeric) {
            assert!(!TABLES.iter().any(|table| table.moved(letter, RECORDED.0, RECORDED.1)));
        }
    }

    /// Both come from one version of the UCD by different roads, so each checks the other.
    #[cfg(feature = "rust-engines")]
    #[test]
    fn every_name_of_every_table_agrees_with_regex_syntax() {
        use regex_syntax::hir::{Class, HirKind};
        let scalars = rederive_oracle::Unit::Char.alphabet();
        for table in TABLES.iter().filter(|table| !matches!(table.kind, "derived" | "bc")) {
            for name in &table.names {
                let bare = ["binary", "gc", "sc"].contains(&table.kind).then(|| name.to_string());
                let full = (table.kind != "binary").then(|| format!("{}={name}", table.kind));
                for query in bare.into_iter().chain(full) {
                    let hir = regex_syntax::parse(&format!(r"\P{{{query}}}")).expect(&query);
                    let theirs = match hir.kind() {
                        HirKind::Class(Class::Unicode(class)) => class.ranges(),
                        _ => &[],
                    };
                    let theirs = theirs.iter().map(|r| (r.start().into(), r.end().into()));
                    let theirs = rederive_oracle::LetterSet::from_ranges(theirs);
                    let ours = lookup(&query).unwrap().0.set(false, true);
                    let differing = ours.symmetric_difference(&theirs).intersection(&scalars);
                    assert!(differing.is_empty(), "{query}: {differing:?}");
                }
            }
        }
    }
}
