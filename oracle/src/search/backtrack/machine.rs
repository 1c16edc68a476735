//! What each node and each task does to a path.

use std::rc::Rc;

use super::letters;
use super::path::{Group, Groups, Mode, Path, Task};
use crate::search::rules::{
    LEFT_RECURSION, NO_GROUP_ZERO, NO_PREFERENCE, NO_SUCH_GROUP, RESET_IN_LOOK, VERB_BEHIND,
};
use crate::search::{
    Behind, Call, Choice, Condition, EmptyLoop, Input, Look, Match, Reference, Rules, Span, Tree,
};
use crate::{Budget, Repeat, Undecided};

/// Dropping a continuation takes room on the machine's stack for each of its tasks.
const LONGEST_CONTINUATION: usize = 4_000;

/// The matches of one pattern from one start, in order of preference.
pub(super) struct Machine<'e, 'h> {
    pattern: &'e Tree,
    rules: Rules,
    budget: Budget,
    input: &'h Input<'h>,
    origin: usize,
    unset: Groups,
    /// The paths that are left to try, the most preferred last.
    pub(super) untried: Vec<Path<'e>>,
    has_verbs: bool,
    /// A verb has ruled out the starts before this.
    pub(super) next_start: usize,
}

/// The path to go on with, or `None` if it has failed.
pub(super) type Outcome<'e> = Result<Option<Path<'e>>, Undecided>;

impl<'e, 'h> Machine<'e, 'h> {
    pub(super) fn new(
        pattern: &'e Tree,
        rules: Rules,
        budget: Budget,
        input: &'h Input<'h>,
        origin: usize,
    ) -> Result<Self, Undecided> {
        let groups = pattern.last_group() as usize;
        budget.allow_states(groups / 8)?;
        let unset = Rc::new(vec![Group::default(); groups + 1]);
        let (untried, has_verbs) = (Vec::new(), pattern.has_verbs());
        Ok(Self { pattern, rules, budget, input, origin, unset, untried, has_verbs, next_start: 0 })
    }

    pub(super) fn start(&mut self, at: usize) {
        let (groups, marks) = (self.unset.clone(), Rc::default());
        let path = Path { at, start: at, groups, marks, mode: Mode::default(), then: None };
        self.untried.clear();
        self.untried.push(path.matching(self.pattern));
    }

    pub(super) fn next_match(&mut self, steps: &mut u64) -> Result<Option<Match>, Undecided> {
        let mut next = None;
        while let Some(mut path) = next.take().or_else(|| self.untried.pop()) {
            let Some(link) = path.then.take() else {
                let groups = path.groups[1..].iter().map(|group| group.span).collect();
                return Ok(Some(Match { groups, ..Match::new(path.start, path.at) }));
            };
            *steps += 1;
            self.budget.allow_steps(*steps)?;
            self.budget.allow_states(self.untried.len() * (4 + self.unset.len()) / 8)?;
            if link.length > LONGEST_CONTINUATION {
                return Err(Undecided::Limit {
                    what: "nested tasks",
                    limit: LONGEST_CONTINUATION as u64,
                });
            }
            path.then = link.then.clone();
            next = self.perform(&link.task, path)?;
        }
        Ok(None)
    }

    pub(super) fn perform(&mut self, task: &Task<'e>, mut path: Path<'e>) -> Outcome<'e> {
        Ok(match *task {
            Task::Match(tree) => return self.enter(tree, path),
            Task::Parts([]) => Some(path),
            Task::Parts([rest @ .., next]) if path.mode.backwards => {
                Some(path.doing(Task::Parts(rest)).matching(next))
            }
            Task::Parts([next, rest @ ..]) => Some(path.doing(Task::Parts(rest)).matching(next)),
            Task::Branches([]) | Task::Fail => None,
            Task::Branches([first, rest @ ..]) => {
                self.untried.push(path.clone().doing(Task::Branches(rest)));
                let end = Task::Branched(self.untried.len());
                Some(if self.has_verbs { path.doing(end) } else { path }.matching(first))
            }
            Task::Branched(_) => Some(path),
            Task::Ran(scripts, began) => {
                let text = &self.input.haystack[began.min(path.at)..began.max(path.at)];
                letters::is_script_run(scripts, text).then_some(path)
            }
            Task::Backtracked(verb) => {
                self.backtrack_into(verb, &path);
                None
            }
            Task::Close { group, opened } => {
                let span = Span::new(opened.min(path.at), opened.max(path.at));
                *path.group_mut(group) = Group { span: Some(span), open: false };
                Some(path)
            }
            Task::Loop { body, repeat, done } => Some(self.choose(body, repeat, done, path)),
            Task::Iterated { body, repeat, number, began, ref groups } => {
                let goes_on = match self.rules.empty_loop {
                    _ if path.at != began => Some(true),
                    EmptyLoop::JavaScript => (number <= repeat.min).then_some(true),
                    EmptyLoop::Python => Some(number <= repeat.min),
                    EmptyLoop::Perl => Some(number < repeat.min),
                    EmptyLoop::Pcre | EmptyLoop::Nfa => {
                        Some(number < repeat.min || repeat.max.is_some())
                    }
                    EmptyLoop::Java => Some(false),
                    EmptyLoop::Onigmo if number <= repeat.min || repeat.max.is_some() => Some(true),
                    EmptyLoop::Onigmo => onigmo_goes_on(body, groups, &path.groups),
                };
                let again = Task::Loop { body, repeat, done: number };
                goes_on.map(|goes_on| if goes_on { path.doing(again) } else { path })
            }
            Task::Cut(kept, ref marks) => {
                self.untried.truncate(kept);
                Some(Path { marks: marks.clone(), ..path })
            }
            Task::Behind { body, farthest_first, tried } => {
                let end = path.at;
                if tried < end {
                    let next = Task::Behind { body, farthest_first, tried: tried + 1 };
                    self.untried.push(path.clone().doing(next));
                }
                let at = if farthest_first { tried } else { end - tried };
                let is_whole = at == end || !letters::is_inside(self.input, at);
                is_whole.then(|| Path { at, ..path }.doing(Task::EndAt(end)).matching(body))
            }
            Task::EndAt(end) => (path.at == end).then_some(path),
            Task::Looked { start, .. } if start != path.start => return Err(RESET_IN_LOOK),
            Task::Looked { at, mode, ref marks, untried, atomic, .. } => {
                if atomic {
                    self.untried.truncate(untried - 1);
                    path.marks = marks.clone();
                }
                Some(Path { at, mode, ..path })
            }
            Task::Return { call, ref groups, untried, .. } => {
                if call.atomic {
                    self.untried.truncate(untried);
                }
                Some(if call.keeps_groups { path } else { Path { groups: groups.clone(), ..path } })
            }
        })
    }

    fn enter(&mut self, tree: &'e Tree, mut path: Path<'e>) -> Outcome<'e> {
        Ok(match tree {
            Tree::Class(class) => letters::member(class, self.unread(&path), path.mode.backwards)
                .map(|len| path.moved(len)),
            Tree::Test(test) => {
                let (before, after) = self.input.haystack.split_at(path.at);
                letters::holds(test, before, after).then_some(path)
            }
            Tree::Concat(parts) => return self.perform(&Task::Parts(parts), path),
            // One branch is no alternation to `(*THEN)`.
            Tree::Alt(only) if self.has_verbs && only.len() == 1 => Some(path.matching(&only[0])),
            Tree::Alt(branches) => return self.perform(&Task::Branches(branches), path),
            Tree::Repeat(body, repeat) => Some(self.choose(body, *repeat, 0, path)),
            Tree::Capture(0, _) => return Err(NO_GROUP_ZERO),
            Tree::Capture(group, body) => {
                path.group_mut(*group).open = true;
                let close = Task::Close { group: *group, opened: path.at };
                Some(path.doing(close).matching(body))
            }
            Tree::Look(look) => Some(self.look(look, None, path)?),
            Tree::Atomic(body) => {
                let cut = Task::Cut(self.untried.len(), path.marks.clone());
                Some(path.doing(cut).matching(body))
            }
            Tree::ScriptRun(body, scripts) => {
                let end = Task::Ran(scripts, path.at);
                Some(path.doing(end).matching(body))
            }
            Tree::Verb(verb) => return self.pass(*verb, path),
            Tree::Reference(reference) => self.copy(reference, &path).map(|len| path.moved(len)),
            Tree::Conditional(conditional) => {
                let [yes, no] = &conditional.branches;
                let any_set = |groups: &[u32], closed| {
                    groups.iter().any(|&group| path.span(group, closed).is_some())
                };
                let holds = match &conditional.condition {
                    Condition::Set(groups) => any_set(groups, false),
                    Condition::SetAndClosed(groups) => any_set(groups, true),
                    Condition::Look(look) => {
                        return self.look(look, Some([yes, no]), path).map(Some);
                    }
                    Condition::InAnyCall => path.calls().next().is_some(),
                    Condition::InCallTo(groups) => {
                        path.calls().next().is_some_and(|(group, _)| groups.contains(&group))
                    }
                    Condition::Never => false,
                };
                Some(path.matching(if holds { yes } else { no }))
            }
            Tree::Call(call) => Some(self.call(*call, path)?),
            Tree::ResetStart => Some(Path { start: path.at, ..path }),
            Tree::SearchStart => (path.at == self.origin).then_some(path),
            Tree::Unordered(_) => return Err(NO_PREFERENCE),
        })
    }

    /// The bytes that the path may still take.
    fn unread(&self, path: &Path<'e>) -> &'h [u8] {
        match path.mode {
            Mode { backwards: true, .. } => &self.input.haystack[..path.at],
            Mode { looking: true, .. } => &self.input.haystack[path.at..],
            Mode { .. } => &self.input.haystack[path.at..self.input.bounds.end],
        }
    }

    /// Iterates again or stops, after `done` iterations.
    fn choose(&mut self, body: &'e Tree, repeat: Repeat, done: u32, stop: Path<'e>) -> Path<'e> {
        if repeat.max.is_some_and(|max| done >= max) {
            return stop;
        }
        let (number, began, groups) = (done.saturating_add(1), stop.at, stop.groups.clone());
        let mut again = stop.clone().doing(Task::Iterated { body, repeat, number, began, groups });
        if self.rules.iterations_clear_groups {
            body.walk(&mut |tree| {
                if let Tree::Capture(group, _) = tree {
                    again.group_mut(*group).span = None;
                }
            });
        }
        let again = again.matching(body);
        if done < repeat.min {
            return again;
        }
        let (first, second) = if repeat.greedy { (again, stop) } else { (stop, again) };
        self.untried.push(second);
        first
    }

    /// A condition has `branches`, for where it holds and where it does not.
    fn look(
        &mut self,
        look: &'e Look,
        branches: Option<[&'e Tree; 2]>,
        path: Path<'e>,
    ) -> Result<Path<'e>, Undecided> {
        if self.has_verbs && look.behind.is_some() && look.body.has_verbs() {
            return Err(VERB_BEHIND);
        }
        let [yes, no] = branches.map_or([Task::Parts(&[]), Task::Fail], |it| it.map(Task::Match));
        let (if_matched, otherwise) = if look.negated { (no, yes) } else { (yes, no) };
        self.untried.push(path.clone().doing(otherwise));
        let holds_verbs_in = look.negated || branches.is_some();
        let looked = Task::Looked {
            at: path.at,
            start: path.start,
            mode: path.mode,
            marks: path.marks.clone(),
            untried: self.untried.len(),
            atomic: look.atomic || holds_verbs_in,
            holds_verbs_in,
        };
        let mode = Mode { backwards: look.behind == Some(Behind::Backwards), looking: true };
        let path = Path { mode, ..path }.doing(if_matched).doing(looked);
        let behind = |body, farthest_first| Task::Behind { body, farthest_first, tried: 0 };
        Ok(match (look.behind, &*look.body) {
            (None | Some(Behind::Backwards), body) => path.matching(body),
            (Some(Behind::ShortestFirst), body) => path.doing(behind(body, false)),
            (Some(Behind::ByBranch), Tree::Alt(branches)) => {
                let each = branches.iter().map(|branch| path.clone().doing(behind(branch, true)));
                self.untried.extend(each.rev());
                path.doing(Task::Fail)
            }
            (Some(Behind::LongestFirst | Behind::ByBranch), body) => path.doing(behind(body, true)),
        })
    }

    /// The length of the text that the reference takes.
    fn copy(&self, reference: &Reference, path: &Path<'e>) -> Option<usize> {
        let span = |&group: &u32| path.span(group, reference.open_is_unset);
        let set: Vec<_> = reference.groups.iter().filter_map(span).collect();
        let copy = |span: &Span| {
            let (text, folding) = (&self.input.haystack[span.start..span.end], &reference.folding);
            letters::copy(text, self.unread(path), folding.as_ref(), path.mode.backwards)
        };
        match (set.first(), reference.choice) {
            (None, _) => reference.unset_is_empty.then_some(0),
            (Some(first), Choice::FirstSet) => copy(first),
            (Some(_), Choice::LastMatching) => set.iter().rev().find_map(copy),
        }
    }

    fn call(&mut self, call: Call, path: Path<'e>) -> Result<Path<'e>, Undecided> {
        let group = self.pattern.group(call.group).ok_or(NO_SUCH_GROUP)?;
        if path.calls().any(|made| made == (call.group, path.at)) {
            return Err(LEFT_RECURSION);
        }
        let untried = self.untried.len();
        let back = Task::Return { call, at: path.at, groups: path.groups.clone(), untried };
        Ok(path.doing(back).matching(group))
    }
}

/// After an empty iteration: whether the loop goes on, or `None` if the path fails.
fn onigmo_goes_on(body: &Tree, before: &[Group], after: &[Group]) -> Option<bool> {
    let (mut left, mut moved) = (vec![body], false);
    while let Some(tree) = left.pop() {
        if let Tree::Capture(group, _) = tree {
            match (before[*group as usize].span, after[*group as usize].span) {
                (old, new) if old == new => {}
                (Some(old), _) if old.start == old.end => moved = true,
                _ => return Some(true),
            }
        }
        match tree {
            Tree::Look(_) => {}
            Tree::Conditional(conditional) => left.extend(&conditional.branches),
            _ => left.extend(tree.children()),
        }
    }
    (!moved).then_some(false)
}
