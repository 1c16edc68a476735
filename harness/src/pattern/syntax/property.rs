//! Each engine's names for Unicode properties, read and written.

use super::Properties::{self, *};
use crate::pattern::tree::{Bracket, ClassItem, ClassSet, Literal, POSIX_NAMES, Property};
use crate::unicode::{self, Table};

/// The binary properties that ECMAScript, PCRE2 and Perl share, by their short names.
const COMMON_BINARY: &str = "AHex Alpha Bidi_C CI Cased CWCF CWCM CWL CWT CWU Dash DI Dep Dia \
    Emoji EComp EMod EBase EPres ExtPict Ext Gr_Base Gr_Ext Hex IDSB IDST IDC IDS Ideo Join_C LOE \
    Lower Math NChar Pat_Syn Pat_WS QMark Radical RI STerm SD Term UIdeo Upper VS WSpace XIDC XIDS";
const JAVA_BINARY: &str = "Alpha Ideo Lower Upper WSpace Join_C NChar";

/// What goes between the braces of `\p{}` for `table`, if the engine has it.
pub(crate) fn name(style: Properties, table: &Table) -> Option<String> {
    let (long, short) = (table.long_name(), table.short_name());
    let among = |list: &str| list.split(' ').any(|name| name == short);
    Some(match (table.kind, short, style) {
        (_, _, Absent) => return None,
        // RE2's `C` leaves out the unassigned letters.
        ("gc", "C" | "Cn" | "LC", Re2) => return None,
        ("gc", "ASCII" | "Assigned", Re2 | OldPcre | Pcre) => return None,
        ("gc", "LC", OldPcre | Pcre) => "L&".to_owned(),
        ("gc", "Any", Java) => "all".to_owned(),
        ("gc", "Assigned", Java) => "IsAssigned".to_owned(),
        ("gc", ..) => short.to_owned(),
        ("sc", _, Re2 | OldPcre | Oniguruma) => long.to_owned(),
        ("sc", ..) => format!("sc={long}"),
        // PCRE2 documents scx as the script itself or an extension, which differs for these two.
        ("scx", "Zyyy" | "Zinh", Pcre) => return None,
        ("scx", _, Pcre | Perl | Javascript | PythonRegex) => format!("scx={short}"),
        ("binary", _, Pcre | Perl | Javascript | Oniguruma | PythonRegex)
            if among(COMMON_BINARY) =>
        {
            long.to_owned()
        }
        ("binary", _, Java) if among(JAVA_BINARY) => format!("Is{long}"),
        ("bc", _, Pcre | Perl | PythonRegex) => format!("bc={short}"),
        ("age", _, Perl) => format!("In={short}"),
        _ => return None,
    })
}

/// Java's name for a POSIX class, as in `\p{Alpha}`.
pub(crate) fn java_posix_name(name: &str) -> String {
    match name {
        "ascii" => "ASCII".to_owned(),
        "xdigit" => "XDigit".to_owned(),
        _ => name[..1].to_ascii_uppercase() + &name[1..],
    }
}

/// The class that `\p{query}` is to the engine. `None` if we have no table for it.
pub(crate) fn read(style: Properties, query: &str, negated: bool) -> Option<ClassItem> {
    if let Some(item) = special(style, query, negated) {
        return Some(item);
    }
    let table = table(style, query)?;
    let query = match table.kind {
        "gc" => table.short_name().to_owned(),
        "binary" => table.long_name().to_owned(),
        kind => format!("{kind}={}", table.long_name()),
    };
    Some(property(&query, negated))
}

fn property(query: &str, negated: bool) -> ClassItem {
    ClassItem::Property(Property { query: query.to_owned(), braces: true, negated })
}

fn loose(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, ' ' | '\t' | '_' | '-')).collect::<String>().to_lowercase()
}

/// The classes that are no table of Unicode's.
fn special(style: Properties, query: &str, negated: bool) -> Option<ClassItem> {
    let union = |items| Some(ClassItem::Bracket(Bracket { negated, set: ClassSet::Union(items) }));
    let of = |query| property(query, false);
    let letter = |letter| ClassItem::Literal(Literal::plain(letter));
    let range = |low, high| ClassItem::Range(Literal::plain(low), Literal::plain(high));
    let posix = |is_it: &dyn Fn(&str) -> bool| {
        let name = POSIX_NAMES.into_iter().find(|name| is_it(name))?;
        Some(ClassItem::Posix { name, negated })
    };
    match (style, loose(query).as_str()) {
        (Java, _) => posix(&|name| name != "word" && java_posix_name(name) == query),
        (Perl | Oniguruma, "punct") => Some(property("P", negated)),
        // Perl's are hexadecimal digits of any width.
        (Perl, "xdigit") => Some(property("Hex_Digit", negated)),
        (Perl | Oniguruma, "ascii" | "upper" | "lower") => None,
        (Perl | Oniguruma | PythonRegex, loose) => posix(&|name| name == loose),
        (OldPcre | Pcre, "xan") => union(vec![of("L"), of("N")]),
        (OldPcre | Pcre, "xsp" | "xps") => {
            union(vec![of("Z"), range('\t', '\r'), letter('\u{85}'), letter('\u{180E}')])
        }
        (OldPcre | Pcre, "xuc") => {
            union(vec![letter('$'), letter('@'), letter('`'), range('\u{A0}', char::MAX)])
        }
        (Javascript, _) if query == "Emoji_Keycap_Sequence" && !negated => {
            let keycap = |key| [key, '\u{FE0F}', '\u{20E3}'].map(Literal::plain).to_vec();
            Some(ClassItem::Strings("#*0123456789".chars().map(keycap).collect()))
        }
        _ => None,
    }
}

fn table(style: Properties, query: &str) -> Option<&'static Table> {
    let (key, value) = match query.split_once(['=', ':']) {
        Some((key, value)) => (Some(key), value),
        _ => (None, query),
    };
    let value = match (style, value.trim()) {
        (OldPcre | Pcre | Perl | PythonRegex, "L&" | "l&") | (Perl, "L_") => "LC",
        (Java, "all") => "Any",
        _ => value,
    };
    let kinds: &[&str] = match (style, key.map(loose).as_deref()) {
        (Re2 | OldPcre, None) => &["gc", "sc"],
        // A script's bare name takes in its extensions.
        (Pcre | Perl, None) => &["gc", "binary", "scx"],
        (Javascript, None) => &["gc", "binary"],
        (Java, None) if !value.starts_with("Is") => &["gc"],
        (_, None) => &["gc", "binary", "sc"],
        (Re2 | OldPcre, _) => &[],
        (Perl, Some("in" | "presentin")) | (Oniguruma, Some("age")) => &["age"],
        (Oniguruma, _) => &[],
        (_, Some("gc" | "generalcategory")) if style != Pcre => &["gc"],
        (_, Some("bc" | "bidiclass")) => &["bc"],
        (_, Some("sc" | "script")) => &["sc"],
        (_, Some("scx" | "scriptextensions")) if style != Java => &["scx"],
        _ => &[],
    };
    let mut table = unicode::find(kinds, value)?;
    if style == Pcre && table.kind == "scx" && matches!(table.short_name(), "Zyyy" | "Zinh") {
        table = unicode::find(&["sc"], value)?;
    }
    let own = name(style, table);
    let is_spelled_right = match (style, table.kind) {
        (Re2 | OldPcre, _) => own.is_some_and(|own| own == query),
        (Pcre, "gc") => {
            table.short_name() == "ASCII" || own.is_some_and(|own| loose(&own) == loose(query))
        }
        (Javascript, _) => {
            let keys = ["gc", "General_Category", "sc", "Script", "scx", "Script_Extensions"];
            let is_exact = key.is_none_or(|key| keys.contains(&key)) && !query.contains(':');
            (own.is_some() || table.short_name() == "Bidi_M")
                && is_exact
                && table.names.contains(&value)
        }
        (Java, "gc") if query == "all" => true,
        (Java, _) => is_java_spelling(table, query),
        _ => own.is_some() || table.kind == "age",
    };
    is_spelled_right.then_some(table)
}

/// Java promises no loose matching, but for the case of a script's or a binary property's name.
fn is_java_spelling(table: &Table, query: &str) -> bool {
    let after = |keys: &[&str]| keys.iter().find_map(|key| query.strip_prefix(key));
    let (long, short) = (table.long_name(), table.short_name());
    match table.kind {
        "gc" => {
            after(&["Is", "gc=", "general_category=", ""]) == Some(short)
                || ["IsLetter", "IsAssigned"].contains(&query)
        }
        "sc" => after(&["Is", "sc=", "script="])
            .is_some_and(|it| it.eq_ignore_ascii_case(long) || it.eq_ignore_ascii_case(short)),
        _ => {
            name(Java, table).is_some()
                && after(&["Is"]).is_some_and(|it| it.eq_ignore_ascii_case(long))
        }
    }
}
