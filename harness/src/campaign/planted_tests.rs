//! Bugs planted in an engine that is otherwise right. A campaign must find and shrink each.

use rederive_oracle::search::{Input, Iteration, Match, Preference, Rules, Searcher, Span};
use rederive_oracle::{Budget, Expr, LetterSet, Repeat, Test};

use super::*;
use crate::case::Operation::*;
use crate::case::{Case, Search};
use crate::check::{Symptom, Verdict, check};
use crate::dialect::Dialect;
use crate::engine::reference::Facts;
use crate::engine::{Abilities, Answer, EngineInfo, Failure, Job, Reply};

/// The stage at which the engine goes wrong.
#[derive(Clone, Copy)]
enum Bug {
    /// Applied to each subexpression.
    Compile(fn(&mut Expr)),
    Rules(fn(&mut Rules)),
    Input(fn(&mut Input<'_>)),
    /// Given the matches of one answer, and those of the answer before it.
    Report(fn(&mut Vec<Match>, &[Match])),
}

struct Planted(EngineInfo, Bug);

fn rewrite(expr: &mut Expr, edit: fn(&mut Expr)) {
    match expr {
        Expr::Concat(parts) | Expr::Alt(parts) => parts.iter_mut().for_each(|it| rewrite(it, edit)),
        Expr::Repeat(body, _) | Expr::Capture(_, body) => rewrite(body, edit),
        _ => {}
    }
    edit(expr);
}

impl Engine for Planted {
    fn info(&self) -> &EngineInfo {
        &self.0
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let mut exprs: Vec<Expr> =
            job.meanings.iter().map(|tree| tree.try_into().unwrap()).collect();
        let mut rules = Rules::default();
        match self.1 {
            Bug::Compile(edit) => exprs.iter_mut().for_each(|expr| rewrite(expr, edit)),
            Bug::Rules(edit) => edit(&mut rules),
            _ => {}
        }
        let gave_up = |limit: rederive_oracle::Undecided| Failure::GaveUp(limit.to_string());
        let mut searcher = Searcher::new(&exprs, rules, Budget::default()).map_err(gave_up)?;
        let mut before = Vec::new();
        let replies = job.queries.iter().map(|query| {
            let mut input = query.search.input(&job.options);
            if let Bug::Input(edit) = self.1 {
                edit(&mut input);
            }
            let mut answer = Facts::default().answer(&mut searcher, &input, query.operation);
            if let (Bug::Report(edit), Ok(Answer::Matches(matches))) = (self.1, &mut answer) {
                edit(matches, &std::mem::replace(&mut before, matches.clone()));
            }
            answer.map_err(gave_up)
        });
        Ok(replies.collect())
    }
}

/// The first finding of an unprompted campaign, which must be small.
fn find(bug: Bug) -> Finding {
    let finding = first_finding(bug);
    assert!(finding.case.patterns[0].text().chars().count() <= 12, "{finding}");
    assert!(finding.search().haystack.len() <= 6 && !finding.flaky, "{finding}");
    finding
}

fn first_finding(bug: Bug) -> Finding {
    let mut info = EngineInfo::new("planted", "1.0", Dialect::rust());
    let operations = vec![Find, IsMatch, CapturesAll];
    info.abilities = Abilities { late_start: vec![Find], operations, ..Abilities::default() };
    let plan = Arc::new(Plan::of_cases(30_000));
    let (stop, mut first) = (Arc::new(AtomicBool::new(false)), None);
    let engines = vec![vec![Box::new(Planted(info, bug)) as _]];
    let mut listen = |event: Event<'_>| {
        if let Event::Found(finding) = event {
            first.get_or_insert(*finding);
            stop.store(true, Relaxed);
        }
    };
    run(&plan, engines, &mut Progress::start(&plan), &stop, &mut listen).unwrap();
    first.expect("the bug is not found")
}

fn assert_shrinks_to(bug: Bug, pattern: &str, haystack: &str) {
    let finding = find(bug);
    let case = (finding.case.patterns[0].text(), &finding.search().haystack[..]);
    assert_eq!(case, (pattern, haystack.as_bytes()), "{finding}");
}

#[test]
fn a_late_start() {
    let late = |matches: &mut Vec<Match>, _: &[Match]| {
        let long =
            matches.iter_mut().filter(|it| it.span.start > 0 && it.span.end > it.span.start + 2);
        long.for_each(|found| found.span.start += 1);
    };
    assert_eq!(find(Bug::Report(late)).symptom, Symptom::WrongStart);
}

#[test]
fn a_lost_lazy_preference() {
    let greedy = |expr: &mut Expr| {
        if let Expr::Repeat(_, repeat @ Repeat { min: 1, max: None, .. }) = expr {
            repeat.greedy = true;
        }
    };
    assert_shrinks_to(Bug::Compile(greedy), "a+?", "aa");
}

#[test]
fn a_stale_capture() {
    let stale = |matches: &mut Vec<Match>, _: &[Match]| {
        for index in 1..matches.len() {
            let earlier = matches[index - 1].groups.clone();
            matches[index].groups.iter_mut().zip(earlier).for_each(|(own, old)| *own = own.or(old));
        }
    };
    assert_eq!(find(Bug::Report(stale)).symptom, Symptom::WrongGroup);
}

#[test]
fn a_word_boundary_that_forgets_the_underscore() {
    fn forget(test: &mut Test) {
        match test {
            Test::Previous(class) | Test::Next(class) if class.set.ranges().len() > 3 => {
                class.set = class.set.difference(&LetterSet::one('_'.into()));
            }
            Test::Not(test) => forget(test),
            Test::All(tests) | Test::Any(tests) => tests.iter_mut().for_each(forget),
            _ => {}
        }
    }
    let bug = |expr: &mut Expr| {
        if let Expr::Test(test) = expr {
            forget(test);
        }
    };
    assert!(find(Bug::Compile(bug)).search().haystack.contains(&b'_'));
}

/// The start state is made to accept, and a loop at the start of the body leads back to it.
#[test]
fn a_star_that_loops_back_without_a_fresh_start_state() {
    let bug = |expr: &mut Expr| {
        if let Expr::Repeat(body, Repeat { min: 0, max: None, greedy: true }) = &*expr
            && let Expr::Concat(parts) = &**body
            && let Some(inner @ Expr::Repeat(_, Repeat { min: 0, max: None, .. })) = parts.first()
        {
            *expr = Expr::Concat(vec![expr.clone(), inner.clone()]);
        }
    };
    find(Bug::Compile(bug));
}

#[test]
fn a_count_that_is_off_by_one() {
    let bug = |expr: &mut Expr| {
        if let Expr::Repeat(_, Repeat { min: 1.., max: Some(max @ 3..), .. }) = expr {
            *max += 1;
        }
    };
    assert_shrinks_to(Bug::Compile(bug), "a{3}", "aaaa");
}

#[test]
fn case_folding_that_knows_only_two_cases() {
    let bug = |expr: &mut Expr| {
        if let Expr::Class(class) = expr
            && let [(upper, _), (lower, _), (0x80.., _)] = *class.set.ranges()
            && upper + 32 == lower
        {
            class.set = class.set.intersection(&LetterSet::range(0, 0x7F));
        }
    };
    assert!(!find(Bug::Compile(bug)).search().haystack.is_ascii());
}

#[test]
fn a_class_that_loses_the_last_letter_of_three_bytes() {
    let bug = |expr: &mut Expr| {
        if let Expr::Class(class) = expr {
            class.set = class.set.difference(&LetterSet::one(0xFFFF));
        }
    };
    // Shrinking keeps the symptom, and a wrong end needs the `?`.
    let finding = find(Bug::Compile(bug));
    assert!([".", ".?"].contains(&finding.case.patterns[0].text()), "{finding}");
    assert_eq!(finding.search().haystack, "\u{FFFF}".as_bytes());
}

#[test]
fn branches_that_are_factored_out_of_order() {
    let bug = |expr: &mut Expr| {
        if let Expr::Alt(branches) = expr
            && let [Expr::Concat(one), Expr::Concat(other)] = &branches[..]
            && let (Some((start, one)), Some((same, other))) =
                (one.split_last(), other.split_last())
            && start == same
            && start.last_group() == 0
        {
            let rests = [other, one].map(|rest| Expr::Concat(rest.to_vec())).into();
            *expr = Expr::Concat(vec![Expr::Alt(rests), start.clone()]);
        }
    };
    find(Bug::Compile(bug));
}

#[test]
fn the_longest_match_for_the_first() {
    find(Bug::Rules(|rules| rules.preference = Preference::LeftmostLongest));
}

#[test]
fn an_empty_match_just_after_another() {
    assert_shrinks_to(Bug::Rules(|rules| rules.iteration = Iteration::Bump), "a?", "a");
}

#[test]
fn an_empty_match_inside_a_letter() {
    assert_shrinks_to(Bug::Input(|input| input.utf8 = false), "", "é");
}

#[test]
fn a_search_that_gives_up_far_from_its_start() {
    let bug = |input: &mut Input<'_>| {
        input.bounds = Span::new(input.bounds.start, input.bounds.end.min(input.bounds.start + 5));
    };
    find(Bug::Input(bug));
}

#[test]
fn an_answer_left_over_from_the_search_before() {
    let stale = |matches: &mut Vec<Match>, before: &[Match]| {
        if matches.is_empty() {
            matches.extend(before.first().cloned());
        }
    };
    let finding = find(Bug::Report(stale));
    assert_eq!((finding.case.searches.len(), finding.symptom), (2, Symptom::FalseMatch));
}

#[test]
fn a_panic() {
    let bug = |expr: &mut Expr| {
        assert!(!matches!(expr, Expr::Repeat(body, _) if matches!(**body, Expr::Test(_))));
    };
    let finding = find(Bug::Compile(bug));
    assert_eq!((finding.case.patterns[0].text(), finding.symptom), ("^?", Symptom::Crash));
}

#[test]
fn a_panic_in_a_later_search() {
    let bug = |input: &mut Input<'_>| assert!(!input.haystack.ends_with(b"bab"));
    let finding = find(Bug::Input(bug));
    assert_eq!((finding.case.searches.len(), &finding.search().haystack[..]), (1, &b"bab"[..]));
}

#[test]
fn a_fault_on_every_haystack_does_not_hide_one_in_a_plainer_operation() {
    let bug = |matches: &mut Vec<Match>, _: &[Match]| {
        matches.iter_mut().for_each(|found| found.groups.fill(None));
        matches.retain(|found| found.span.start == 0);
    };
    let mut info = EngineInfo::new("planted", "1.0", Dialect::rust());
    info.abilities.operations = vec![Find, CapturesAll];
    let mut case = Case::new("(a)".parse().unwrap(), "a");
    case.searches.push(Search::new("ba"));
    let verdict = check(&case, &mut Planted(info, Bug::Report(bug))).unwrap();
    let Verdict::Disagree(seen) = verdict else { panic!("{verdict:?}") };
    assert_eq!((seen.search, seen.operation), (1, Find));
}

#[test]
fn a_count_that_is_kept_in_six_bits() {
    let bug = |expr: &mut Expr| {
        if let Expr::Repeat(_, repeat) = expr {
            (repeat.min, repeat.max) = (repeat.min.min(63), repeat.max.map(|max| max.min(63)));
        }
    };
    let finding = first_finding(Bug::Compile(bug));
    assert!(finding.case.patterns[0].text().contains("64"), "{finding}");
    assert!(finding.search().haystack.len() <= 66, "{finding}");
}

#[test]
fn a_search_that_reads_one_page() {
    let bug = |input: &mut Input<'_>| {
        input.bounds.end = input.bounds.end.min(input.bounds.start + 4096);
    };
    let finding = first_finding(Bug::Input(bug));
    assert!((4097..4101).contains(&finding.search().haystack.len()), "{finding}");
}

#[test]
fn one_case_pair_that_is_not_folded() {
    let bug = |expr: &mut Expr| {
        if let Expr::Class(class) = expr
            && class.set.letters().eq([0x412, 0x432, 0x1C80])
        {
            class.set = LetterSet::from_ranges([(0x412, 0x412), (0x432, 0x432)]);
        }
    };
    assert_eq!(find(Bug::Compile(bug)).search().haystack, "\u{1C80}".as_bytes());
}
