//! The rows of a certificate, written and read.

use rustc_hash::FxHashMap;

use super::condition::{Condition, Fact};
use super::goal::Goal;
use super::node::NodeId;
use super::system::{Past, System};
use super::term::{List, Shape, Term};
use crate::Undecided;

/// How deeply a row may nest what a derivative recurses into.
const MAX_NESTING: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Value {
    Term(Term),
    Condition(Condition),
    List(List),
    Past(Past),
}

/// A number in a row.
#[derive(Clone, Copy)]
enum Part {
    Number(u32),
    Row(Value),
}

pub(super) struct Writer<'a> {
    system: &'a System,
    pub(super) rows: Vec<String>,
    numbers: FxHashMap<Value, usize>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        Self { system, rows: Vec::new(), numbers: FxHashMap::default() }
    }

    pub(super) fn goal(&mut self, goal: Goal) -> String {
        let (name, values) = match goal {
            Goal::Everywhere(past) => ("everywhere", vec![Value::Past(past)]),
            Goal::Agree(past, left, right) => {
                ("agree", vec![Value::Past(past), Value::List(left), Value::List(right)])
            }
            Goal::Never(past, breach) => {
                ("never", vec![Value::Past(past), Value::Condition(breach)])
            }
        };
        values.iter().for_each(|&value| self.add(value));
        self.spell(name, &values.into_iter().map(Part::Row).collect::<Vec<_>>())
    }

    /// Writes the value after its parts. A term is as deep as its pattern is long, so no recursion.
    fn add(&mut self, value: Value) {
        let mut pending = vec![value];
        while let Some(&value) = pending.last() {
            if self.numbers.contains_key(&value) {
                pending.pop();
                continue;
            }
            let ((name, parts), waiting) = (self.parts(value), pending.len());
            pending.extend(parts.iter().filter_map(|part| match part {
                Part::Row(value) if !self.numbers.contains_key(value) => Some(*value),
                _ => None,
            }));
            if pending.len() == waiting {
                self.numbers.insert(value, self.rows.len());
                self.rows.push(self.spell(name, &parts));
            }
        }
    }

    fn spell(&self, name: &str, parts: &[Part]) -> String {
        parts.iter().fold(name.to_owned(), |row, part| match part {
            Part::Number(number) => row + " " + &number.to_string(),
            Part::Row(value) => row + " " + &self.numbers[value].to_string(),
        })
    }

    fn parts(&self, value: Value) -> (&'static str, Vec<Part>) {
        let term = |term| Part::Row(Value::Term(term));
        let condition = |condition| Part::Row(Value::Condition(condition));
        let list = |list| Part::Row(Value::List(list));
        match value {
            Value::Term(own) => match self.system.terms.shape(own) {
                Shape::Accept => ("accept", vec![]),
                Shape::Then(node, rest) => ("then", vec![Part::Number(node.0), term(rest)]),
                Shape::Loop(node, done, rest) => {
                    ("loop", vec![Part::Number(node.0), Part::Number(done), term(rest)])
                }
                Shape::Leave { if_empty, otherwise } => {
                    ("leave", [otherwise].into_iter().chain(if_empty).map(term).collect())
                }
                Shape::Cut(first, rest) => ("cut", vec![term(first), term(rest)]),
                Shape::Longest(members) => ("longest", vec![list(members)]),
            },
            Value::Condition(own) => match self.system.conditions.branch(own) {
                None => (if own == Condition::TRUE { "true" } else { "false" }, vec![]),
                Some(branch) => {
                    let parts =
                        [term(branch.fact.term), condition(branch.yes), condition(branch.no)];
                    ("if", parts.into_iter().chain(branch.fact.keeps.map(Part::Number)).collect())
                }
            },
            Value::List(own) => {
                let members = self.system.terms.members(own);
                ("list", members.iter().flat_map(|&(t, when)| [term(t), condition(when)]).collect())
            }
            Value::Past(own) => {
                let (context, lists) = &self.system.pasts[own.0];
                let lists = lists.iter().copied().map(list);
                ("past", [Part::Number(*context as u32)].into_iter().chain(lists).collect())
            }
        }
    }
}

pub(super) struct Reader<'a> {
    system: &'a mut System,
    /// Each with how deeply a derivative of it recurses.
    rows: Vec<(Value, usize)>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(system: &'a mut System) -> Self {
        Self { system, rows: Vec::new() }
    }

    /// Reads the next row; `None` if it is malformed.
    pub(super) fn add(&mut self, row: &str) -> Option<Result<(), Undecided>> {
        let (name, numbers) = split(row)?;
        let value = match (name, &numbers[..]) {
            ("false" | "true", []) => Value::Condition(Condition::of(name == "true")),
            ("if", &[term, yes, no, ref tag @ ..]) if tag.len() <= 1 => {
                let fact = Fact { term: self.term(term)?, keeps: tag.first().copied() };
                let (yes, no) = (self.condition(yes)?, self.condition(no)?);
                let test = self.system.conditions.fact(fact);
                match self.system.conditions.choose(test, yes, no) {
                    Ok(condition) => Value::Condition(condition),
                    Err(why) => return Some(Err(why)),
                }
            }
            ("list", _) if numbers.len().is_multiple_of(2) => {
                let member = |pair: &[u32]| self.term(pair[0]).zip(self.condition(pair[1]));
                let members: Vec<_> = numbers.chunks(2).map(member).collect::<Option<_>>()?;
                Value::List(self.system.terms.list(&members))
            }
            ("past", &[context, ref lists @ ..]) => Value::Past(self.past(context, lists)?),
            _ => {
                let shape = self.shape(name, &numbers)?;
                Value::Term(self.system.terms.add(shape))
            }
        };
        let depth_of = |row: &u32| self.rows.get(*row as usize).map_or(0, |row| row.1);
        let depth = match (name, &numbers[..]) {
            ("cut", [first, rest]) => (depth_of(first) + 1).max(depth_of(rest)),
            ("longest", [list]) => depth_of(list) + 1,
            ("then" | "loop", [.., rest]) => depth_of(rest),
            ("if", _) => numbers[..3].iter().map(depth_of).max().unwrap_or(0),
            _ => numbers.iter().map(depth_of).max().unwrap_or(0),
        };
        self.rows.push((value, depth));
        (depth <= MAX_NESTING).then(|| self.system.spend(row.len()))
    }

    pub(super) fn goal(&self, row: &str) -> Option<Goal> {
        let (name, numbers) = split(row)?;
        let Value::Past(past) = self.value(*numbers.first()?)? else { return None };
        match (name, &numbers[1..]) {
            ("everywhere", []) => Some(Goal::Everywhere(past)),
            ("agree", &[left, right]) => {
                Some(Goal::Agree(past, self.list(left)?, self.list(right)?))
            }
            ("never", &[breach]) => Some(Goal::Never(past, self.condition(breach)?)),
            _ => None,
        }
    }

    fn shape(&mut self, name: &str, numbers: &[u32]) -> Option<Shape> {
        let node = |id: u32| ((id as usize) < self.system.terms.nodes.len()).then_some(NodeId(id));
        Some(match (name, numbers) {
            ("accept", []) => Shape::Accept,
            ("then", &[id, rest]) => Shape::Then(node(id)?, self.term(rest)?),
            ("loop", &[id, done, rest]) => Shape::Loop(node(id)?, done, self.term(rest)?),
            ("leave", &[rest]) => Shape::Leave { if_empty: None, otherwise: self.term(rest)? },
            ("leave", &[rest, exit]) => {
                Shape::Leave { if_empty: Some(self.term(exit)?), otherwise: self.term(rest)? }
            }
            ("cut", &[first, rest]) => Shape::Cut(self.term(first)?, self.term(rest)?),
            ("longest", &[list]) => Shape::Longest(self.set(list)?),
            _ => return None,
        })
    }

    fn past(&mut self, context: u32, lists: &[u32]) -> Option<Past> {
        let fits = (context as usize) < self.system.alphabet.contexts().len()
            && lists.len() == self.system.terms.nodes.behind.all().len();
        let lists = lists.iter().map(|&list| self.set(list)).collect::<Option<_>>()?;
        fits.then(|| Past(self.system.pasts.add((context as usize, lists)).0))
    }

    /// A list whose order means nothing. Terms are numbered afresh, so it is sorted afresh.
    fn set(&mut self, row: u32) -> Option<List> {
        let mut members = self.system.terms.members(self.list(row)?).to_vec();
        members.sort_unstable();
        self.system.conditions.meter.note(members.len());
        Some(self.system.terms.list(&members))
    }

    fn value(&self, row: u32) -> Option<Value> {
        self.rows.get(row as usize).map(|row| row.0)
    }

    fn term(&self, row: u32) -> Option<Term> {
        if let Value::Term(term) = self.value(row)? { Some(term) } else { None }
    }

    fn condition(&self, row: u32) -> Option<Condition> {
        if let Value::Condition(condition) = self.value(row)? { Some(condition) } else { None }
    }

    fn list(&self, row: u32) -> Option<List> {
        if let Value::List(list) = self.value(row)? { Some(list) } else { None }
    }
}

fn split(row: &str) -> Option<(&str, Vec<u32>)> {
    let mut words = row.split(' ');
    Some((words.next()?, words.map(|word| word.parse().ok()).collect::<Option<_>>()?))
}
