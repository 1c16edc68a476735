//! The runner for a release of `regex-lite`.

mod protocol;

use protocol::{COMPANIONS, Fault, Items, Query, Setup, VERSION};
use regex_lite::{Captures, NoExpand, Regex};

fn main() -> std::io::Result<()> {
    let hello = format!(
        "version {VERSION}{COMPANIONS}\ndialect regex-lite {VERSION}\n\
         operations find is_match captures find_all captures_all earliest split replace \
         replace_literal substitute split_at_most named_groups\nany-text\nknobs escaped-dollar\n\
         late-start find is_match captures earliest\n"
    );
    protocol::serve(&hello, compile, ask)
}

fn compile(setup: &Setup) -> Result<Regex, Fault> {
    Regex::new(&setup.patterns[0]).map_err(|error| {
        let message = error.to_string();
        if message.contains("size limit") {
            setup.too_large(message)
        } else if ["too much", "too many"].iter().any(|limit| message.contains(limit)) {
            Fault::GaveUp(message)
        } else {
            Fault::Refused(message)
        }
    })
}

fn ask(regex: &mut Regex, setup: &Setup, query: &Query, items: &mut Items) -> Result<(), Fault> {
    let (text, start) = (query.text()?, query.start);
    match query.operation {
        "is_match" => items.push(regex.is_match_at(text, start)),
        "find" => regex.find_at(text, start).iter().for_each(|m| items.span(0, m.start(), m.end())),
        "captures" => regex.captures_at(text, start).iter().for_each(|all| groups(all, items)),
        "earliest" => regex.shortest_match_at(text, start).iter().for_each(|&e| items.offset(0, e)),
        "find_all" => regex.find_iter(text).for_each(|m| items.span(0, m.start(), m.end())),
        "captures_all" => regex.captures_iter(text).for_each(|all| groups(&all, items)),
        "split" => {
            regex.split(text).for_each(|piece| items.piece(text.as_bytes(), piece.as_bytes()))
        }
        "split_at_most" => regex
            .splitn(text, query.limit() + 1)
            .for_each(|piece| items.piece(text.as_bytes(), piece.as_bytes())),
        "named_groups" => regex.captures(text).iter().for_each(|all| {
            let named = query.names().into_iter().map(|name| all.name(&name));
            items.groups(0, [all.get(0)].into_iter().chain(named).map(|g| g.map(|m| (m.start(), m.end()))));
        }),
        "substitute" => items.text(regex.replacen(text, query.limit(), query.template()).as_bytes()),
        "replace" => items.text(regex.replace_all(text, "<$0|${1}>").as_bytes()),
        "replace_literal" if setup.has_knob("escaped-dollar") => {
            items.text(regex.replace_all(text, "$$").as_bytes())
        }
        "replace_literal" => items.text(regex.replace_all(text, NoExpand("$")).as_bytes()),
        _ => return query.unsupported(),
    }
    Ok(())
}

fn groups(all: &Captures, items: &mut Items) {
    items.groups(0, all.iter().map(|group| group.map(|m| (m.start(), m.end()))));
}
