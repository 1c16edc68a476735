//! From a tree and its rules to nodes.

use super::letters::{Letters, allow_nesting, looks_far, spelled};
use super::node::{Guard, Node, NodeId, Nodes, START_TAG};
use super::{Side, has};
use crate::meter::Meter;
use crate::search::{Behind, Call, Condition, Conditional, EmptyLoop, Look, Preference, Tree};
use crate::{Expr, Repeat, Test, Undecided};

/// Which tags are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tags {
    None,
    /// That of `\K`.
    Start,
    Groups,
}

/// Where in the tree a node lies.
#[derive(Clone, Copy)]
struct Scope {
    depth: usize,
    tags: Tags,
    /// Whether a kept tag would be set out of turn here: in a look-around, or a longest match.
    out_of_turn: bool,
    backwards: bool,
}

pub(super) struct Lowering<'a> {
    side: Side<'a>,
    letters: &'a Letters,
    nodes: &'a mut Nodes,
    meter: &'a mut Meter,
    /// The groups whose calls are being written out, the innermost last.
    calls: Vec<u32>,
    /// The last place given out, inside a loop whose rule tells equal copies apart; else 0.
    place: u32,
}

type Lowered = Result<NodeId, Undecided>;

const fn unsupported<T>(reason: &'static str) -> Result<T, Undecided> {
    Err(Undecided::Unsupported(reason))
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        mut side: Side<'a>,
        letters: &'a Letters,
        nodes: &'a mut Nodes,
        meter: &'a mut Meter,
    ) -> Self {
        if side.rules.empty_loop == EmptyLoop::Nfa && !side.tree.is_regular() {
            side.rules.empty_loop = EmptyLoop::Pcre;
        }
        Self { side, letters, nodes, meter, calls: Vec::new(), place: 0 }
    }

    /// The pattern, and then the end of the haystack.
    pub(super) fn whole_word(&mut self) -> Lowered {
        let scope = Scope { depth: 0, tags: Tags::None, out_of_turn: false, backwards: false };
        let parts = vec![self.tree(self.side.tree, scope)?, self.leaf(Expr::Test(Test::End))?];
        self.add(Node::Concat(parts))
    }

    /// The pattern, whose first match is the one that its rules prefer.
    pub(super) fn anchored(&mut self, tags: Tags) -> Lowered {
        let longest = match self.side.rules.preference {
            Preference::LeftmostFirst => false,
            Preference::LeftmostLongest | Preference::Posix => true,
            _ => return unsupported("only the first and the longest match are compared"),
        };
        let scope = Scope { depth: 0, tags, out_of_turn: longest, backwards: false };
        let pattern = self.tree(self.side.tree, scope)?;
        if longest { self.add(Node::Longest(pattern)) } else { Ok(pattern) }
    }

    /// The same with its groups, and with no two parts merged, as in an engine's NFA.
    pub(super) fn as_written(&mut self) -> Lowered {
        self.place = 1;
        self.anchored(Tags::Groups)
    }

    /// `(?s:.)*?\K` and the pattern: a search.
    pub(super) fn unanchored(&mut self, tags: Tags) -> Lowered {
        let any = self.add(Node::Letters(self.letters.alphabet.all().clone()))?;
        let skip = Node::Repeat(any, Repeat { min: 0, max: None, greedy: false }, None);
        let parts =
            vec![self.add(skip)?, self.add(Node::Tag(START_TAG, true))?, self.anchored(tags)?];
        self.add(Node::Concat(parts))
    }

    fn add(&mut self, node: Node) -> Lowered {
        let parts =
            if let Node::Concat(parts) | Node::Alt(parts) = &node { parts.len() } else { 0 };
        self.meter.keep(128 + 8 * parts);
        self.meter.spend(1)?;
        self.place += u32::from(self.place > 0);
        Ok(self.nodes.add(node, self.place))
    }

    fn tree(&mut self, tree: &Tree, scope: Scope) -> Lowered {
        allow_nesting(scope.depth)?;
        let scope = Scope { depth: scope.depth + 1, ..scope };
        let node = match tree {
            Tree::Class(class) => return self.leaf(Expr::Class(class.clone())),
            Tree::Test(test) => Node::Guard(self.test(test)?),
            Tree::Concat(parts) => Node::Concat(self.each(parts, scope)?),
            Tree::Alt(branches) => Node::Alt(self.each(branches, scope)?),
            Tree::Repeat(body, repeat) => return self.repetition(body, *repeat, scope),
            Tree::Capture(0, _) => return unsupported("groups are numbered from 1"),
            Tree::Capture(_, body) if scope.tags < Tags::Groups => return self.tree(body, scope),
            Tree::Capture(..) if scope.out_of_turn => {
                return unsupported("a group lies in a look-around or in a longest match");
            }
            Tree::Capture(group, body) => Node::Concat(vec![
                self.add(Node::Tag(group.saturating_mul(2) - 1, true))?,
                self.tree(body, scope)?,
                self.add(Node::Tag(group.saturating_mul(2), true))?,
            ]),
            Tree::Look(look) if !look.atomic && !look.negated && look.body.last_group() > 0 => {
                return unsupported("a group lies in a look-around that is not atomic");
            }
            Tree::Verb(_) | Tree::ScriptRun(..) => {
                return unsupported("verbs and script runs are not compared on all haystacks");
            }
            Tree::Look(look) => Node::Guard(self.look(look, scope)?),
            Tree::Atomic(_) if scope.backwards => {
                return unsupported("an atomic group is matched from right to left");
            }
            Tree::Atomic(body) => Node::First(self.tree(body, scope)?),
            Tree::Conditional(conditional) => return self.conditional(conditional, scope),
            Tree::Call(call) => return self.call(*call, scope),
            Tree::ResetStart if scope.tags == Tags::None => Node::Concat(Vec::new()),
            Tree::ResetStart if scope.out_of_turn => {
                return unsupported(r"\K lies in a look-around or in a longest match");
            }
            Tree::ResetStart => Node::Tag(START_TAG, true),
            // Every claim is about a search from the start of the haystack.
            Tree::SearchStart => return self.leaf(Expr::Test(Test::Start)),
            Tree::Reference(_) => return unsupported("a back-reference is not regular"),
            Tree::Unordered(_) => {
                return unsupported("intersection and complement have no preferred match");
            }
        };
        self.add(node)
    }

    fn each(&mut self, trees: &[Tree], scope: Scope) -> Result<Vec<NodeId>, Undecided> {
        trees.iter().map(|tree| self.tree(tree, scope)).collect()
    }

    fn leaf(&mut self, leaf: Expr) -> Lowered {
        self.unified(self.letters.in_unit(&leaf))
    }

    /// A leaf in the alphabet's unit: a class, a test, or the UTF-8 of a class.
    fn unified(&mut self, expr: &Expr) -> Lowered {
        let parts = expr.children().iter().map(|part| self.unified(part));
        let (parts, alphabet) = (parts.collect::<Result<_, _>>()?, &self.letters.alphabet);
        self.add(match expr {
            Expr::Class(class) => Node::Letters(alphabet.symbols_of(&class.set).clone()),
            Expr::Test(test) => Node::Guard(Guard::Atoms(alphabet.atoms(test))),
            Expr::Alt(_) => Node::Alt(parts),
            _ => Node::Concat(parts),
        })
    }

    fn test(&mut self, test: &Test) -> Result<Guard, Undecided> {
        let mut each = |tests: &[Test]| -> Result<Vec<Guard>, Undecided> {
            tests.iter().map(|test| self.test(test)).collect()
        };
        Ok(match test {
            Test::Not(inner) if looks_far(test) => Guard::Not(Box::new(self.test(inner)?)),
            Test::All(tests) if looks_far(test) => Guard::All(each(tests)?),
            Test::Any(tests) if looks_far(test) => Guard::Any(each(tests)?),
            Test::Rest(rest) => {
                let leaves = spelled(rest).into_iter().map(Expr::Class);
                let parts = leaves.chain([Expr::Test(Test::End)]).map(|leaf| self.leaf(leaf));
                let parts = parts.collect::<Result<_, _>>()?;
                Guard::Ahead(self.add(Node::Concat(parts))?)
            }
            _ => match self.letters.in_unit(&Expr::Test(test.clone())) {
                Expr::Test(test) => Guard::Atoms(self.letters.alphabet.atoms(test)),
                _ => unreachable!("a test is a test in either unit"),
            },
        })
    }

    /// Whether a body matches does not depend on the direction in which it is read.
    fn look(&mut self, look: &Look, scope: Scope) -> Result<Guard, Undecided> {
        let backwards = look.behind == Some(Behind::Backwards);
        let tags = if look.negated { Tags::None } else { scope.tags };
        let body = self.tree(&look.body, Scope { tags, out_of_turn: true, backwards, ..scope })?;
        let guard = match look.behind {
            None => Guard::Ahead(body),
            Some(_) => Guard::Behind(self.nodes.behind.add(body).0 as usize),
        };
        Ok(if look.negated { Guard::Not(Box::new(guard)) } else { guard })
    }

    fn repetition(&mut self, body: &Tree, repeat: Repeat, scope: Scope) -> Lowered {
        let rule = match self.side.rules.empty_loop {
            _ if !body.may_be_empty() => None,
            EmptyLoop::Nfa | EmptyLoop::Pcre | EmptyLoop::Onigmo if repeat.max.is_some() => None,
            EmptyLoop::Onigmo if has(body, |t| matches!(t, Tree::Capture(..) | Tree::Call(_))) => {
                return unsupported("a loop asks whether its groups have changed");
            }
            EmptyLoop::Onigmo => Some(EmptyLoop::Python),
            EmptyLoop::Pcre => Some(EmptyLoop::Perl),
            EmptyLoop::Java if scope.backwards => {
                return unsupported("a loop that can lose a match is read from right to left");
            }
            rule @ (EmptyLoop::Nfa
            | EmptyLoop::JavaScript
            | EmptyLoop::Python
            | EmptyLoop::Perl
            | EmptyLoop::Java) => Some(rule),
        };
        // The NFA rule speaks of states, so in such a loop equal parts are not the same part.
        let numbers_places = rule == Some(EmptyLoop::Nfa) && self.place == 0;
        self.place += u32::from(numbers_places);
        let mut cleared = Vec::new();
        if self.side.rules.iterations_clear_groups && scope.tags == Tags::Groups {
            body.walk(&mut |tree| {
                if let Tree::Capture(group @ 1.., _) = tree {
                    cleared.extend([group.saturating_mul(2) - 1, group.saturating_mul(2)]);
                }
            });
        }
        let parts = cleared.into_iter().map(|tag| self.add(Node::Tag(tag, false)));
        let mut parts: Vec<_> = parts.collect::<Result<_, _>>()?;
        parts.push(self.tree(body, scope)?);
        let body = self.add(Node::Concat(parts))?;
        if numbers_places {
            self.place = 0;
        }
        let greedy = repeat.greedy || repeat.max == Some(repeat.min);
        self.add(Node::Repeat(body, Repeat { greedy, ..repeat }, rule))
    }

    fn conditional(&mut self, conditional: &Conditional, scope: Scope) -> Lowered {
        let [yes, no] = &conditional.branches;
        let holds = match &conditional.condition {
            Condition::Never => false,
            Condition::InAnyCall => !self.calls.is_empty(),
            Condition::InCallTo(groups) => self.calls.last().is_some_and(|to| groups.contains(to)),
            Condition::Look(_) if scope.backwards => {
                return unsupported("a conditional is matched from right to left");
            }
            Condition::Look(look) => {
                // Engines differ on the groups of a negative condition, so all are out of turn.
                let matches = self.look(&look.clone().negated(false), scope)?;
                let fails = Guard::Not(Box::new(matches.clone()));
                let guards = if look.negated { [fails, matches] } else { [matches, fails] };
                let mut branches = Vec::new();
                for (guard, branch) in guards.into_iter().zip([yes, no]) {
                    let parts = vec![self.add(Node::Guard(guard))?, self.tree(branch, scope)?];
                    branches.push(self.add(Node::Concat(parts))?);
                }
                return self.add(Node::Alt(branches));
            }
            _ => return unsupported("a conditional asks whether a group is set"),
        };
        self.tree(if holds { yes } else { no }, scope)
    }

    /// A call that does not lead back to itself is its group, written out.
    fn call(&mut self, call: Call, scope: Scope) -> Lowered {
        let Some(group) = self.side.tree.group(call.group) else {
            return unsupported("a call names no group");
        };
        if self.calls.contains(&call.group) {
            return unsupported("recursion is not regular");
        }
        if scope.backwards {
            return unsupported("a call is matched from right to left");
        }
        let tags = if call.keeps_groups { scope.tags } else { scope.tags.min(Tags::Start) };
        self.calls.push(call.group);
        let body = self.tree(group, Scope { tags, ..scope })?;
        self.calls.pop();
        if call.atomic { self.add(Node::First(body)) } else { Ok(body) }
    }
}
