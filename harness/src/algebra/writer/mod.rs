//! Writing the oracle's expressions in Rust's syntax. The language is kept, and groups are not.

mod assertion;
mod class;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use rederive_oracle::{Class, Expr, Repeat, Test};
use rustc_hash::FxHashMap;

use crate::case::Options;
use crate::dialect::Dialect;
use crate::pattern::Pattern;
use crate::pattern::tree::{Bracket, ClassItem, Node, Property};

/// Each name is tried on each large class, so only so many are kept.
const MOST_PROPERTIES: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Writer {
    /// The Unicode properties that may stand for their letters, besides `\w`, `\d` and `\s`.
    properties: BTreeSet<String>,
    names: OnceCell<Vec<class::Name>>,
    written: RefCell<FxHashMap<Class, String>>,
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Alternation,
    Concatenation,
    Atom,
}

impl Writer {
    /// Lets the properties that `pattern` names stand for their letters.
    pub(crate) fn learn_names(&mut self, pattern: &Pattern) {
        pattern.tree().walk(&mut |node| match node {
            Node::Property(property) => self.learn(property),
            Node::Bracket(bracket) => self.learn_inside(bracket),
            _ => {}
        });
    }

    fn learn_inside(&mut self, bracket: &Bracket) {
        for item in bracket.set.unions().into_iter().flatten() {
            match item {
                ClassItem::Property(property) => self.learn(property),
                ClassItem::Bracket(inner) => self.learn_inside(inner),
                _ => {}
            }
        }
    }

    fn learn(&mut self, property: &Property) {
        if self.properties.len() < MOST_PROPERTIES {
            let positive = Node::Property(Property { negated: false, ..property.clone() });
            self.properties.insert(Pattern::from_tree(positive).text().to_owned());
        }
    }

    /// Intersection and complement, which Rust lacks, come out as `&` and `~`.
    pub(crate) fn expr(&self, expr: &Expr) -> String {
        let mut text = String::new();
        self.write(expr, Binding::Alternation, &mut text);
        text
    }

    pub(crate) fn class(&self, class: &Class) -> String {
        let names = || &self.names.get_or_init(|| class::names(&self.properties))[..];
        let mut written = self.written.borrow_mut();
        written.entry(class.clone()).or_insert_with(|| class::write(class, names)).clone()
    }

    /// An assertion that Rust lacks comes out as look-around.
    pub(crate) fn test(&self, test: &Test) -> String {
        assertion::write(test, self)
    }

    fn write(&self, expr: &Expr, needed: Binding, text: &mut String) {
        let binding = match expr {
            Expr::Capture(_, body) => return self.write(body, needed, text),
            Expr::Concat(parts) | Expr::Alt(parts) if parts.len() == 1 => {
                return self.write(&parts[0], needed, text);
            }
            Expr::Alt(branches) if branches.is_empty() => return text.push_str(class::NOTHING),
            Expr::Class(_) => Binding::Atom,
            Expr::Concat(_) | Expr::Test(_) | Expr::Repeat(..) => Binding::Concatenation,
            Expr::Alt(_) | Expr::And(_) | Expr::Not(_) => Binding::Alternation,
        };
        text.push_str(if binding < needed { "(?:" } else { "" });
        match expr {
            Expr::Class(class) => text.push_str(&self.class(class)),
            Expr::Test(test) => text.push_str(&self.test(test)),
            Expr::Concat(parts) => self.join(parts, "", Binding::Concatenation, text),
            Expr::Alt(branches) => self.join(branches, "|", Binding::Alternation, text),
            Expr::And(parts) => self.join(parts, "&", Binding::Concatenation, text),
            Expr::Not(body) => {
                text.push('~');
                self.write(body, Binding::Atom, text);
            }
            Expr::Repeat(body, repeat) => {
                self.write(body, Binding::Atom, text);
                text.push_str(&quantifier(*repeat));
            }
            Expr::Capture(..) => unreachable!("written as its body"),
        }
        text.push_str(if binding < needed { ")" } else { "" });
    }

    fn join(&self, parts: &[Expr], separator: &str, needed: Binding, text: &mut String) {
        for (index, part) in parts.iter().enumerate() {
            text.push_str(if index > 0 { separator } else { "" });
            self.write(part, needed, text);
        }
    }
}

fn quantifier(Repeat { min, max, greedy }: Repeat) -> String {
    let count = match (min, max) {
        (0, None) => "*".into(),
        (1, None) => "+".into(),
        (0, Some(1)) => "?".into(),
        (min, None) => format!("{{{min},}}"),
        (min, Some(max)) if min == max => format!("{{{min}}}"),
        (min, Some(max)) => format!("{{{min},{max}}}"),
    };
    if greedy { count } else { count + "?" }
}

/// What a short text means to the `regex` crate.
fn meaning_of(text: &str) -> Option<Expr> {
    let options = Options { utf8: false, ..Options::default() };
    Dialect::rust().expression(&Pattern::parse(text).ok()?, &options).ok()
}

#[cfg(test)]
mod tests {
    use rederive_oracle::automaton::Solver;
    use rederive_oracle::laws::{Via, round_trip};
    use rederive_oracle::{Budget, decide};

    use super::*;

    fn rewritten(text: &str) -> String {
        let mut writer = Writer::default();
        writer.learn_names(&Pattern::parse(text).unwrap());
        writer.expr(&meaning_of(text).unwrap())
    }

    #[test]
    fn a_pattern_in_its_plainest_spelling_is_written_as_it_was() {
        for text in [
            r"(?:a|bc)*?d{2,}e{1,3}(?:f+)?|",
            r"\w\D\s.(?s:.)\pL\P{Greek}",
            r"[\w--\d][\w\-.][^\w.][\w--a][^a-c][ab]",
            r"^$\b\B(?m:^)(?mR:$)(?-u:\b)\b{start}\b{end-half}(?:\b)*",
            r"(?-u:\xFF)(?-u:[^a])\.\n\x{200B}é",
        ] {
            assert_eq!(rewritten(text), text);
        }
    }

    #[test]
    fn what_is_written_reads_back_with_the_same_language() {
        let pieces = r"a \w \W \d [\pL--\p{Greek}] \p{Lu} (?i:k) . [\^\]\-&~] [\x20#] \x00 [a&&b]
            \b (?-u:\B) (?-u:\b{end-half}) (?mR:^) $ (?-u:[\x7F-\xC3]) [\x{D7FF}-\x{E000}]";
        let pieces: Vec<_> = pieces.split_whitespace().collect();
        let (mut rng, budget, mut checked) = (fastrand::Rng::with_seed(1), Budget::default(), 0);
        for round in 0..150 {
            let mut piece = || pieces[rng.usize(..pieces.len())];
            let text = format!("(?:{}|{}{})*{}", piece(), piece(), piece(), piece());
            let (expr, via) = (meaning_of(&text).unwrap(), Via::ALL[round % 3]);
            let small = Budget::new(2000, u64::MAX);
            let Ok(back) = round_trip(&expr, via, Solver::Elimination, &small) else { continue };
            let mut writer = Writer::default();
            writer.learn_names(&Pattern::parse(&text).unwrap());
            let written = writer.expr(&back);
            let read = meaning_of(&written).expect(&written);
            assert!(decide::equivalent(&expr, &read, &budget).unwrap().holds(), "{text} {written}");
            checked += 1;
        }
        assert!(checked > 110, "{checked}");
    }
}
