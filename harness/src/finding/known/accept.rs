//! Writes findings into a list as examples, and leaves all else in the file as it is.

use std::collections::BTreeMap;
use std::path::Path;

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::affects::family;
use super::example::Example;
use super::{FORMAT, KnownList};
use crate::atomic::write_atomically;
use crate::finding::file::quote;
use crate::finding::{Bug, Finding, group, kin};
use crate::{FileError, textfile};

/// What has become of one group.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Accepted {
    pub(crate) group: String,
    pub(crate) id: String,
    pub(crate) is_new_entry: bool,
    /// Those that the entry did not have.
    pub(crate) examples: usize,
}

/// Adds `findings` to the list in `path`, which is created if need be: to the entry `into`, or else
/// to one for each group.
pub(crate) fn accept(
    findings: &[Finding],
    path: &Path,
    into: Option<&str>,
    most_bytes: u64,
) -> Result<Vec<Accepted>, FileError> {
    let refuse = |cause: String| FileError::new(path, None, cause);
    let old = if path.exists() { textfile::read(path, most_bytes)? } else { String::new() };
    let text = if old.trim().is_empty() { format!("format = {FORMAT}\n") } else { old.clone() };
    let mut list = KnownList::empty();
    list.add_text(path, &text)?;
    let mut document: DocumentMut = text.parse().map_err(|error| refuse(format!("{error}")))?;
    let mut tables = upgraded(&mut document);

    let mut accepted: Vec<Accepted> = Vec::new();
    let mut bugs = BTreeMap::<_, Vec<Bug>>::new();
    // A case that is like the earlier ones of its group in every way would only make the list longer.
    let teaches =
        |it: &&Finding| Bug::of_finding(it).join(bugs.entry(it.group.clone()).or_default());
    for finding in findings.iter().filter(teaches) {
        let place = accepted.iter().position(|it| it.group == finding.group).unwrap_or_else(|| {
            let id = into.map_or_else(|| id_for(finding, &list, &accepted), str::to_owned);
            accepted.push(Accepted {
                group: finding.group.clone(),
                id,
                is_new_entry: false,
                examples: 0,
            });
            accepted.len() - 1
        });
        let outcome = &mut accepted[place];
        let is_it = |table: &Table| table.get("id").and_then(Item::as_str) == Some(&outcome.id);
        if !tables.iter().any(is_it) {
            tables.push(new_entry(&outcome.id, finding));
            outcome.is_new_entry = true;
        }
        let table = tables.iter_mut().find(|table| is_it(table));
        let is_added = table.and_then(|table| add(table, finding)).ok_or_else(|| {
            refuse(format!("`{}` has `when` rules, so it takes no more examples", outcome.id))
        })?;
        outcome.examples += usize::from(is_added);
    }
    document["known"] = Item::ArrayOfTables(tables);
    let new = document.to_string();
    // What cannot be read again must not take the place of what can.
    KnownList::empty().add_text(path, &new)?;
    if old.is_empty() || accepted.iter().any(|it| it.examples > 0) {
        let has_crlf = std::fs::read(path).is_ok_and(|it| it.windows(2).any(|end| end == b"\r\n"));
        let new = if has_crlf { new.replace('\n', "\r\n") } else { new };
        write_atomically(&path.canonicalize().unwrap_or(path.to_owned()), new.as_bytes())?;
    }
    Ok(accepted)
}

/// Takes the entries out of `document`. Each of an older list keeps the format that it is in.
fn upgraded(document: &mut DocumentMut) -> ArrayOfTables {
    let known = document.remove("known").and_then(|it| it.into_array_of_tables().ok());
    let mut tables = known.unwrap_or_default();
    if let Some(format) = document["format"].as_value_mut()
        && let Some(old) = format.as_integer().filter(|&old| old < FORMAT as i64)
    {
        tables.iter_mut().for_each(|table| table["format"] = toml_edit::value(old));
        let decor = format.decor().clone();
        *format = Value::from(FORMAT as i64);
        *format.decor_mut() = decor;
    }
    tables
}

/// The group's cause with a number: that of the entry which an earlier group with this cause on
/// this engine went to, or else a free one.
fn id_for(finding: &Finding, list: &KnownList, taken: &[Accepted]) -> String {
    let cause = group::cause_in(finding).replace(|it: char| !it.is_ascii_alphanumeric(), "-");
    let fits = |id: &String| match list.entries.iter().find(|entry| entry.id == *id) {
        Some(entry) => entry.rules.is_none() && entry.affects(&finding.engine, &finding.version),
        None => taken.iter().all(|it| it.id != *id),
    };
    (1..).map(|number| format!("{cause}-{number}")).find(fits).unwrap_or(cause)
}

fn new_entry(id: &str, finding: &Finding) -> Table {
    let mut table = Table::new();
    table["id"] = toml_edit::value(id);
    table["reason"] = toml_edit::value("");
    table["affects"] = toml_edit::value(InlineTable::new());
    let wrong = Array::from_iter([text(finding.version.split(" (").next().unwrap_or_default())]);
    table["seen"] = toml_edit::value(InlineTable::from_iter([("wrong", wrong)]));
    table["examples"] = toml_edit::value(Array::new());
    table
}

/// Whether the entry lacked the example. `None` if it has no `examples`.
fn add(table: &mut Table, finding: &Finding) -> Option<bool> {
    table.get("examples")?;
    let affects = table.get_mut("affects")?.as_table_like_mut()?;
    let first_of = |it: &dyn TableLike| it.iter().map(|(key, _)| key.to_owned()).min();
    let implied = first_of(affects);
    // Which engine of one code gets a finding depends on which of them are run.
    let kin = finding.wrong_engines.iter().filter(|it| kin(it) == kin(&finding.engine));
    for engine in [&finding.engine].into_iter().chain(kin).map(|it| family(it)) {
        let whole = engine.split_once('/').map_or(engine, |(whole, _)| whole);
        let key = if engine.starts_with("exec:") { "exec" } else { engine };
        if !affects.contains_key(key) && !affects.contains_key(whole) {
            affects.insert(key, toml_edit::value("*"));
            affects.fmt();
        }
    }
    let mut example = Example::of(finding);
    let only = affects.iter().next().filter(|_| affects.len() == 1).map(|(key, _)| key);
    let own = family(&finding.engine);
    example.engine = (only != Some(own) && !own.starts_with("exec:")).then(|| own.to_owned());
    if let Some(implied) =
        implied.filter(|it| it != "exec" && first_of(affects).as_ref() != Some(it))
    {
        name_engine(&mut table["examples"], &implied);
    }
    let new = example.to_toml();
    let is_it = |old: &InlineTable| {
        let read = format!("it = {}", Value::from(old.clone()).decorated("", ""))
            .parse::<toml::Table>()
            .ok();
        let read = read.and_then(|mut table| table.remove("it")?.try_into::<Example>().ok());
        read.is_some_and(|old| Example::is_same_case(&old, &example))
    };
    match &mut table["examples"] {
        Item::ArrayOfTables(tables) => {
            let is_new = !tables.iter().any(|old| is_it(&old.clone().into_inline_table()));
            tables.extend(is_new.then(|| new.into_table()));
            Some(is_new)
        }
        item => {
            let examples = item.as_array_mut()?;
            let is_new = !examples.iter().filter_map(Value::as_inline_table).any(is_it);
            if is_new {
                // A comment after the last example stays on its line.
                let end = examples.trailing().as_str().unwrap_or_default().trim_end().to_owned();
                examples.push_formatted(Value::from(new).decorated(end + "\n    ", ""));
                examples.set_trailing("\n");
                examples.set_trailing_comma(true);
            }
            Some(is_new)
        }
    }
}

/// An example without `engine` is about the first of `affects`, and must stay so when that changes.
fn name_engine(examples: &mut Item, engine: &str) {
    let tables: Vec<&mut dyn TableLike> = match examples {
        Item::ArrayOfTables(tables) => tables.iter_mut().map(|it| it as _).collect(),
        item => (item.as_array_mut().into_iter().flat_map(Array::iter_mut))
            .filter_map(|it| Some(it.as_inline_table_mut()? as _))
            .collect(),
    };
    for table in tables.into_iter().filter(|it| !it.contains_key("engine")) {
        table.insert("engine", Item::Value(text(engine)));
        table.fmt();
    }
}

/// A string in which every character can be seen.
fn text(text: &str) -> Value {
    quote(text).parse().unwrap_or_else(|_| text.into())
}

pub(super) fn value(plain: &toml::Value) -> Value {
    match plain {
        toml::Value::String(string) => text(string),
        toml::Value::Array(items) => items.iter().map(value).collect(),
        toml::Value::Table(keys) => keys.iter().map(|(key, it)| (key, value(it))).collect(),
        other => other.to_string().parse().unwrap_or_else(|_| false.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::file::tests::sample;

    #[test]
    fn an_example_keeps_its_engine_when_the_entry_gains_another() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("known.toml");
        for (engine, pattern) in [("re2", "a+"), ("go", "b+")] {
            let finding = Finding { engine: engine.into(), ..sample(pattern, "ab") };
            accept(&[finding], &path, Some("it"), u64::MAX).unwrap();
        }
        let mut list = KnownList::empty();
        list.add_file(&path, u64::MAX).unwrap();
        let engines = list.entries()[0].examples.iter().map(|it| it.engine.as_deref());
        assert_eq!(Vec::from_iter(engines), [Some("re2"), Some("go")]);
    }
}
