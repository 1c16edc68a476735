//! Reads a dialect file of format 1, by writing its lists as the rules and definitions of format 2.
//!
//! The built-in files name their rules as `format1.toml` does, so that an old file can still take
//! one from its base.

use std::ops::Range;
use std::sync::LazyLock;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::quirk::Quirk;
use crate::layered::ABSENT;
use crate::pattern::feature::Feature;
use crate::sourced::Mistake;

/// What one name in a list stands for: the tables `rules` and `definitions`.
type Entry = (String, DeTable<'static>);

fn entries(text: &str) -> Vec<Entry> {
    let mut all = DeTable::parse(text).expect("a test reads each entry").into_inner();
    all.make_owned();
    let entry = |(name, tables): (Spanned<_>, Spanned<DeValue<'_>>)| {
        Some((format!("{name}"), owned(tables.get_ref().as_table()?, &(0..0))))
    };
    all.into_iter().filter_map(entry).collect()
}

/// A copy that lies at `span`, where a mistake in it would be reported.
fn owned(table: &DeTable<'_>, span: &Range<usize>) -> DeTable<'static> {
    fn value(old: &DeValue<'_>, span: &Range<usize>) -> Spanned<DeValue<'static>> {
        let new = match old {
            DeValue::Table(table) => DeValue::Table(owned(table, span)),
            DeValue::Array(all) => {
                DeValue::Array(all.iter().map(|it| value(it.get_ref(), span)).collect())
            }
            other => DeValue::String(other.as_str().unwrap_or_default().to_owned().into()),
        };
        Spanned::new(span.clone(), new)
    }
    let pair = |(key, old): (&Spanned<_>, &Spanned<DeValue<'_>>)| {
        (Spanned::new(span.clone(), format!("{key}").into()), value(old.get_ref(), span))
    };
    table.iter().map(pair).collect()
}

/// Each list of format 1, and the names in it that format 2 lacks.
static LISTS: LazyLock<[(&str, Vec<Entry>); 3]> = LazyLock::new(|| {
    let not_in = |place: &str| {
        let rule = |name: &str| {
            let keys = format!("feature = '{name}', in = '{place}', is = 'refused'");
            format!("{name}.rules.no-{name}-in-{place} = {{ {keys} }}\n")
        };
        entries(&String::from_iter(Feature::ALL.iter().map(|feature| rule(feature.name()))))
    };
    [
        ("quirks", entries(include_str!("format1.toml"))),
        ("not-in-look-behind", not_in("look-behind")),
        ("not-in-look-ahead", not_in("look-ahead")),
    ]
});

pub(super) fn migrate(table: &mut DeTable<'_>) -> Result<(), Mistake> {
    for (key, value) in table.iter_mut() {
        let layers: Vec<_> = match (key.get_ref().as_ref(), value.get_mut()) {
            ("meaning", DeValue::Table(meaning)) => {
                migrate_meaning(meaning)?;
                continue;
            }
            ("modes", DeValue::Table(modes)) => modes.iter_mut().map(|(_, mode)| mode).collect(),
            ("releases", DeValue::Array(releases)) => releases.iter_mut().collect(),
            _ => continue,
        };
        for layer in layers {
            if let DeValue::Table(layer) = layer.get_mut() {
                migrate(layer)?;
            }
        }
    }
    Ok(())
}

fn migrate_meaning(meaning: &mut DeTable<'_>) -> Result<(), Mistake> {
    if let Some(key) =
        meaning.keys().find(|key| ["rules", "definitions"].contains(&&**key.get_ref()))
    {
        return Err((key.span().start, format!("`{key}` needs `format = 2`")));
    }
    for (key, entries) in LISTS.iter() {
        let Some(mut list) = meaning.remove(*key) else { continue };
        let span = list.span();
        let not_names = || (span.start, format!("`{key}` must be a list of names"));
        let DeValue::Array(items) = list.get_mut() else { return Err(not_names()) };
        let names: Option<Vec<_>> = items.iter().map(|item| item.get_ref().as_str()).collect();
        let names = names.ok_or_else(not_names)?;
        let mut kept = Vec::new();
        if names.is_empty() || names.iter().any(|name| !name.starts_with(['+', '-'])) {
            entries.iter().for_each(|(_, tables)| set(meaning, tables, false, &span));
            kept.push("-all");
        }
        for (text, item) in names.into_iter().zip(items.iter()) {
            let name = text.strip_prefix(['+', '-']).unwrap_or(text);
            let remaining = Quirk::ALL.iter().map(|it| it.name()).filter(|_| *key == "quirks");
            let all = Vec::from_iter(entries.iter().map(|it| &*it.0).chain(remaining));
            if name != "all" && !all.contains(&name) {
                let expected = format!("expected one of `{}`", all.join("`, `"));
                return Err((item.span().start, format!("unknown name `{name}`, {expected}")));
            }
            for (_, tables) in entries.iter().filter(|it| name == "all" || it.0 == name) {
                set(meaning, tables, !text.starts_with('-'), &span);
            }
            kept.extend(entries.iter().all(|it| it.0 != name).then_some(text));
        }
        if *key == "quirks" && !kept.is_empty() {
            let item =
                |text: &&str| Spanned::new(span.clone(), DeValue::String(text.to_string().into()));
            let list = Spanned::new(span.clone(), DeValue::Array(kept.iter().map(item).collect()));
            meaning.insert(Spanned::new(span.clone(), "quirks".into()), list);
        }
    }
    Ok(())
}

/// Adds an entry's rules and definitions to `meaning`, or says there that they are absent.
fn set(meaning: &mut DeTable<'_>, tables: &DeTable<'_>, is_on: bool, span: &Range<usize>) {
    let here = |value| Spanned::new(span.clone(), value);
    for (key, mut new) in owned(tables, span) {
        let old = meaning.entry(key).or_insert_with(|| here(DeValue::Table(DeTable::new())));
        if let (DeValue::Table(old), DeValue::Table(new)) = (old.get_mut(), new.get_mut()) {
            for (name, value) in std::mem::replace(new, DeTable::new()) {
                old.insert(name, if is_on { value } else { here(DeValue::String(ABSENT.into())) });
            }
        }
    }
}
