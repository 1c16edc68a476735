//! Radio buttons that show one engine's groups. They work by CSS alone, since no script may run.

use std::collections::BTreeMap;

use crate::report::markup::line;
use crate::report::merged::Group;

/// The engines that get some group wrong, each with how many.
pub(super) struct Filter<'a>(BTreeMap<&'a str, usize>);

fn wrong_engines(group: &Group) -> impl Iterator<Item = &str> {
    let finding = &group.finding;
    let others = finding.wrong_engines.iter().filter(|name| **name != finding.engine);
    [&finding.engine].into_iter().chain(others).map(String::as_str)
}

impl<'a> Filter<'a> {
    pub(super) fn of(groups: &'a [Group]) -> Self {
        let mut engines = BTreeMap::new();
        groups
            .iter()
            .flat_map(wrong_engines)
            .for_each(|name| *engines.entry(name).or_default() += 1);
        Filter(engines)
    }

    /// For an element that is about `group`. Engines go by number, since a name may be any text.
    pub(super) fn classes(&self, group: &Group) -> String {
        let is_wrong = |(_, name): &(usize, &&str)| wrong_engines(group).any(|it| it == **name);
        let own = self.0.keys().enumerate().filter(is_wrong);
        own.fold("group".to_owned(), |classes, (number, _)| format!("{classes} of-{number}"))
    }

    pub(super) fn style(&self) -> String {
        let hide_others = |number| {
            let other = format!(".group:not(.of-{number})");
            format!(
                "main:has(#only-{number}:checked) :is({other}, tr:has({other})) {{ display: none; }}\n"
            )
        };
        (0..self.0.len()).map(hide_others).collect()
    }

    pub(super) fn buttons(&self) -> String {
        if self.0.len() < 2 {
            return String::new();
        }
        let button = |(number, (name, count)): (usize, (&&str, &usize))| {
            let name = line(name);
            format!(
                "<label><input type=radio name=engine id=only-{number}> {name} ({count})</label>\n"
            )
        };
        format!(
            "<fieldset><legend>Wrong on</legend>\n\
             <label><input type=radio name=engine checked> any engine</label>\n{}</fieldset>\n",
            self.0.iter().enumerate().map(button).collect::<String>()
        )
    }
}
