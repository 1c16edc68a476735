//! The keys `source` and `observed`, with which a dialect file says where each choice comes from.
//!
//! Any table may have them. A single value, or some items of a list, take them in the form
//! `{ value = ..., source = "..." }`. They change nothing, so they are checked and taken out.

use toml::Spanned;
use toml::de::{DeArray, DeTable, DeValue};

/// An offset in the file, and what is wrong there.
pub(crate) type Mistake = (usize, String);

pub(crate) const NOTES: [&str; 2] = ["source", "observed"];

pub(crate) fn mistake(error: toml::de::Error) -> Mistake {
    (error.span().map_or(0, |span| span.start), error.message().trim_end().to_owned())
}

/// Leaves the choices alone in `table`.
pub(crate) fn strip(table: &mut DeTable<'_>) -> Result<(), Mistake> {
    for key in NOTES {
        let Some(note) = table.remove(key) else { continue };
        let is_text = |value: &Spanned<DeValue<'_>>| value.get_ref().is_str();
        if !is_text(&note) && !note.get_ref().as_array().is_some_and(|it| it.iter().all(is_text)) {
            return Err((note.span().start, format!("`{key}` must be a text, or a list of texts")));
        }
    }
    table.iter_mut().try_for_each(|(_, value)| unwrap(value))
}

fn unwrap(value: &mut Spanned<DeValue<'_>>) -> Result<(), Mistake> {
    match value.get_mut() {
        DeValue::Table(table) => {
            strip(table)?;
            if table.get("value").is_some_and(|inner| !inner.get_ref().is_table())
                && let Some(inner) = table.remove("value")
            {
                if let Some(key) = table.keys().next() {
                    let expected = "beside `value`, expected `source` or `observed`";
                    return Err((key.span().start, format!("unknown key `{key}` {expected}")));
                }
                *value = inner;
            }
        }
        DeValue::Array(items) => {
            let mut flat = Vec::new();
            for mut item in std::mem::replace(items, DeArray::new()) {
                let is_wrapped = item.get_ref().is_table();
                unwrap(&mut item)?;
                match item.get_mut() {
                    DeValue::Array(inner) if is_wrapped => flat.extend(inner.iter().cloned()),
                    _ => flat.push(item),
                }
            }
            *items = flat.into_iter().collect();
        }
        _ => {}
    }
    Ok(())
}
