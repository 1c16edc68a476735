//! Look-around, references and the rest: the derivatives against the backtracker, and both against
//! the answers of engines.

use fastrand::Rng;
use rederive_oracle::search::*;
use rederive_oracle::{Budget, Class, LetterSet, Repeat, Test, Undecided, Unit};

const LOOPS: [EmptyLoop; 6] = [
    EmptyLoop::JavaScript,
    EmptyLoop::Python,
    EmptyLoop::Perl,
    EmptyLoop::Pcre,
    EmptyLoop::Java,
    EmptyLoop::Onigmo,
];
const BEHIND: [Behind; 4] =
    [Behind::Backwards, Behind::ShortestFirst, Behind::LongestFirst, Behind::ByBranch];

fn folding() -> Folding {
    Folding::new([('A', 'a'), ('é', 'a')].map(|(from, to)| (from.into(), to.into())))
}

fn scripts() -> Scripts {
    let sets = |sets: &[&str]| sets.iter().map(|it| it.chars().map(u32::from).collect()).collect();
    Scripts::new([sets(&["aA", "bA"]), sets(&["abé", "aA", "bA"])])
}

struct Maker<'r> {
    rng: &'r mut Rng,
    groups: u32,
    /// Numbers of the groups that are open.
    open: Vec<u32>,
    /// One bit for each kind of node that may be made.
    kinds: u32,
    /// Whether it makes verbs, script runs and look-around that is not atomic.
    is_late: bool,
}

impl Maker<'_> {
    fn some_groups(&mut self) -> Vec<u32> {
        (0..1 + self.rng.u8(..4) / 3).map(|_| self.rng.u32(1..=self.groups)).collect()
    }

    fn look(&mut self, depth: u32) -> Look {
        let body = self.tree(depth);
        let look = match self.rng.usize(..7) {
            rule @ ..4 => Look::behind(BEHIND[rule], body),
            _ => Look::ahead(body),
        };
        look.negated(self.rng.u8(..3) == 0).atomic(!self.is_late || self.rng.bool())
    }

    fn leaf(&mut self) -> Tree {
        use Verb::*;
        if self.is_late && self.kinds >> 20 & 3 > 0 && self.rng.u8(..4) == 0 {
            let name = self.rng.u32(..4) / 3;
            let verbs = [Accept, Commit, Prune, Skip, Then, Then, Mark(name), SkipToMark(name)];
            return verbs[self.rng.usize(..verbs.len())].into();
        }
        match self.rng.u32(..16) {
            kind if kind >= 10 && self.kinds >> kind & 1 == 0 => self.leaf(),
            0..=3 => Tree::char('a'),
            4 | 5 => Tree::char('b'),
            6 => Tree::Class(Class::chars(LetterSet::one('b'.into())).complement()),
            7 => Tree::EPSILON,
            8..=10 => {
                let choice = [Choice::FirstSet, Choice::LastMatching][self.rng.usize(..2)];
                let reference = Reference::to(self.some_groups()).choice(choice);
                let reference =
                    reference.unset_is_empty(self.rng.bool()).open_is_unset(self.rng.bool());
                match self.rng.u8(..6) {
                    0 => reference.caseless(folding(), Unit::Char).into(),
                    1 => reference.caseless(folding(), Unit::Byte).into(),
                    _ => reference.into(),
                }
            }
            11 => {
                let call = Call::to(self.rng.u32(..=self.groups)).keeps_groups(self.rng.bool());
                let call = call.atomic(self.rng.u8(..4) == 0).into();
                if self.rng.bool() { call } else { Tree::Concat(vec![Tree::char('a'), call]) }
            }
            12 => Tree::ResetStart,
            13 => Tree::SearchStart,
            14 => Tree::Class(Class::bytes(LetterSet::range(b'b'.into(), 0xFF))),
            _ => Tree::Test(match self.rng.u8(..3) {
                0 => Test::End,
                1 => Test::Start,
                _ => Test::word_boundary(&Class::chars("aé".chars().map(u32::from).collect())),
            }),
        }
    }

    fn tree(&mut self, depth: u32) -> Tree {
        let Some(below) = depth.checked_sub(1) else { return self.leaf() };
        match self.rng.u32(..14) {
            kind if kind >= 10 && self.kinds >> (kind - 10) & 1 == 0 => self.tree(depth),
            0..=2 => Tree::Concat((0..self.rng.u8(2..4)).map(|_| self.tree(below)).collect()),
            3 | 4 => Tree::Alt(vec![self.tree(below), self.tree(below)]),
            5 | 6 => {
                let min = self.rng.u32(..5) / 2;
                let max = self.rng.bool().then(|| min + self.rng.u32(..3));
                let repeat = Repeat { min, max, greedy: self.rng.u8(..3) > 0 };
                Tree::Repeat(Box::new(self.tree(below)), repeat)
            }
            7 | 8 => {
                let group = self.rng.u32(1..=self.groups);
                if self.open.contains(&group) {
                    return self.tree(below);
                }
                self.open.push(group);
                let body = self.tree(below);
                self.open.pop();
                body.capture(group)
            }
            9 if self.is_late && self.rng.bool() => {
                Tree::ScriptRun(Box::new(self.tree(below)), scripts())
            }
            9 => self.leaf(),
            10 | 11 => self.look(below).into(),
            12 => self.tree(below).atomic(),
            _ => {
                let condition = match self.rng.u8(..8) {
                    0 | 1 => Condition::Set(self.some_groups()),
                    2 => Condition::SetAndClosed(self.some_groups()),
                    3 | 4 => Condition::Look(self.look(below)),
                    5 => Condition::InAnyCall,
                    6 => Condition::InCallTo(self.some_groups()),
                    _ => Condition::Never,
                };
                Conditional::new(condition, self.tree(below), self.tree(below)).into()
            }
        }
    }

    /// A tree that is not regular and has each of its groups.
    fn pattern(rng: &mut Rng, is_late: bool) -> Tree {
        let (groups, kinds, depth) = (rng.u32(1..4), rng.u32(..), rng.u32(2..5));
        let mut maker = Maker { rng, groups, open: Vec::new(), kinds, is_late };
        let mut parts = vec![maker.tree(depth)];
        for group in 1..=groups {
            if parts.iter().all(|part| part.group(group).is_none()) {
                maker.open = vec![group];
                let part = maker.tree(1).capture(group).repeat(maker.rng.u32(..2), Some(1));
                parts.insert(maker.rng.usize(..=parts.len()), part);
            }
        }
        let (tree, mut has_late) = (Tree::Concat(parts), false);
        tree.walk(&mut |tree| {
            has_late |= matches!(tree, Tree::Verb(_) | Tree::ScriptRun(..))
                || matches!(tree, Tree::Look(look) if !look.atomic && !look.negated);
        });
        if !tree.is_regular() && has_late == is_late { tree } else { Self::pattern(rng, is_late) }
    }
}

/// `REDERIVE_SEARCHES=10000000 cargo test -p rederive-oracle references_agree -- --nocapture`
#[test]
fn references_agree_on_random_patterns_that_are_not_regular() {
    compare_references(false);
}

#[test]
fn references_agree_on_verbs_script_runs_and_look_around_that_is_not_atomic() {
    compare_references(true);
}

fn compare_references(is_late: bool) {
    let wanted: u64 = std::env::var("REDERIVE_SEARCHES").map_or(40_000, |n| n.parse().unwrap());
    let (rng, budget) = (&mut Rng::with_seed(1), Budget::new(100_000, 200_000));
    let (mut agreed, mut matched, mut undecided) = (0, 0, 0);
    let pool: [&[u8]; 10] =
        [b"a", b"a", b"a", b"a", b"b", b"b", b"b", b"A", "é".as_bytes(), b"\xA9"];
    while agreed < wanted {
        let count = if is_late { 1 } else { 1 + rng.u8(..8) / 7 };
        let patterns: Vec<_> = (0..count).map(|_| Maker::pattern(rng, is_late)).collect();
        let empty_loop = LOOPS[rng.usize(..6)];
        let rules = Rules {
            empty_loop,
            iterations_clear_groups: empty_loop != EmptyLoop::Onigmo && rng.u8(..4) == 0,
            iteration: [Iteration::Skip, Iteration::Bump, Iteration::Retry][rng.usize(..3)],
            ..Rules::default()
        };
        let mut fast = match Searcher::of_trees(&patterns, rules, budget) {
            Err(Undecided::Unsupported(why)) if why.contains("verb in a look-behind") => continue,
            fast => fast.unwrap(),
        };
        let mut plain = Backtracker::new(&patterns, rules, budget);
        for round in 0..8 {
            let haystack: Vec<u8> =
                (0..rng.u8(..7)).flat_map(|_| pool[rng.usize(..pool.len())]).copied().collect();
            let mut input = Input::new(&haystack);
            (input.utf8, input.anchored) = (rng.bool(), rng.u8(..8) == 0);
            if rng.u8(..8) == 0 {
                input.bounds =
                    Span::new(rng.usize(..=haystack.len()), rng.usize(..=haystack.len()));
            }
            let Ok((found, expected)) =
                fast.find_all(&input).and_then(|found| Ok((found, plain.find_all(&input)?)))
            else {
                undecided += 1;
                continue;
            };
            assert_eq!(found, expected, "{patterns:?} {rules:?} {input:?}");
            if is_late && let Ok(allowed) = fast.find_with_any_starts(&input, usize::MAX) {
                assert!(allowed.contains(&found), "{patterns:?} {rules:?} {input:?}");
            }
            if let Ok(is_match) = fast.is_match(&input) {
                assert_eq!(is_match, !found.is_empty(), "{patterns:?} {rules:?} {input:?}");
            }
            if round == 0
                && let (Ok(ends), Ok(expected)) =
                    (fast.match_ends(&input), plain.match_ends(&input))
            {
                assert_eq!(ends, expected, "{patterns:?} {rules:?} {input:?}");
            }
            (agreed, matched) = (agreed + 1, matched + u64::from(!found.is_empty()));
        }
    }
    println!("{agreed} searches agree, {matched} of them with a match; {undecided} undecided");
    assert!(undecided < agreed / 5 && (agreed / 4..agreed * 3 / 4).contains(&matched));
}

fn w(text: &str) -> Tree {
    Tree::word(text)
}

fn cat<const N: usize>(parts: [Tree; N]) -> Tree {
    Tree::Concat(parts.into())
}

fn alt<const N: usize>(branches: [Tree; N]) -> Tree {
    Tree::Alt(branches.into())
}

fn opt(tree: Tree) -> Tree {
    tree.repeat(0, Some(1))
}

fn again(group: u32) -> Tree {
    Reference::to([group]).into()
}

fn rule(empty_loop: EmptyLoop) -> Rules {
    let iterations_clear_groups = empty_loop == EmptyLoop::JavaScript;
    Rules { empty_loop, iterations_clear_groups, iteration: Iteration::Retry, ..Rules::default() }
}

/// Every match by both references, each as its span and its groups.
fn all_under(rules: Rules, tree: Tree, haystack: &str) -> Vec<String> {
    let (patterns, input) = ([tree], Input::new(haystack));
    let mut searcher = Searcher::of_trees(&patterns, rules, Budget::default()).unwrap();
    let all = searcher.find_all(&input).unwrap();
    assert_eq!(
        Backtracker::new(&patterns, rules, Budget::default()).find_all(&input).unwrap(),
        all
    );
    assert_eq!(searcher.is_match(&input), Ok(!all.is_empty()));
    let show = |span: &Option<Span>| span.map_or("-".into(), |span| format!("{span:?}"));
    let spans = |found: Match| [Some(found.span)].iter().chain(&found.groups).map(show).collect();
    all.into_iter().map(spans).map(|spans: Vec<String>| spans.join(" ")).collect()
}

fn first_under(empty_loop: EmptyLoop, tree: Tree, haystack: &str) -> String {
    all_under(rule(empty_loop), tree, haystack).into_iter().next().unwrap_or("none".into())
}

fn first(tree: Tree, haystack: &str) -> String {
    first_under(EmptyLoop::Pcre, tree, haystack)
}

#[test]
fn repeats_are_dropped_by_the_spans_and_open_starts_of_groups_too() {
    let tree = cat([alt([w("a"), w("ab")]).capture(1), opt(w("b")), again(1), w("c")]);
    assert_eq!(first(tree, "ababc"), "0..5 0..2");
    let tree = cat([opt(w("a")), cat([opt(w("a")), w("b")]).capture(1), again(1)]);
    assert_eq!(first(tree, "abab"), "0..4 0..2");
}

#[test]
fn a_group_is_set_when_it_closes() {
    let twice = |inner: Reference| cat([w("a"), opt(inner.into())]).capture(1).repeat(2, Some(2));
    assert_eq!(first(twice(Reference::to([1])), "aaa"), "0..3 1..3");
    assert_eq!(first(twice(Reference::to([1]).open_is_unset(true)), "aaa"), "0..2 1..2");
    let javascript = twice(Reference::to([1]).unset_is_empty(true));
    assert_eq!(first_under(EmptyLoop::JavaScript, javascript, "aaa"), "0..2 1..2");
    let loop_on = |condition| {
        cat([w("a"), Conditional::new(condition, w("b"), w("c")).into()]).capture(1).repeat(1, None)
    };
    assert_eq!(first(loop_on(Condition::Set(vec![1])), "acab"), "0..4 2..4");
    assert_eq!(first(loop_on(Condition::SetAndClosed(vec![1])), "acab"), "0..2 0..2");
}

#[test]
fn existence_on_a_long_haystack_reads_the_groups() {
    let tree = || cat([alt([w("a"), w("b")]).capture(1), again(1)]);
    assert_eq!(first(tree(), &"ab".repeat(300)), "none");
    assert_eq!(first(tree(), &("ab".repeat(300) + "b")), "599..601 599..600");
}

#[test]
fn preference_decides_whether_there_is_a_match() {
    assert_eq!(first(cat([alt([w("a"), w("ab")]).atomic(), w("c")]), "abc"), "none");
    assert_eq!(first(cat([alt([w("ab"), w("a")]).atomic(), w("c")]), "abc"), "0..3");
    assert_eq!(first(cat([w("a").star().atomic(), w("a")]), "aaa"), "none");
    let look = Look::ahead(alt([w("a"), w("a").capture(1)]));
    assert_eq!(first(cat([look.into(), again(1)]), "a"), "none");
}

#[test]
fn each_rule_for_look_behind_gives_its_engines_answers() {
    let answers = |body: Tree, haystack| {
        BEHIND.map(|rule| first(cat([Look::behind(rule, body.clone()).into(), w("b")]), haystack))
    };
    let (short, long) = ("2..3 1..2", "2..3 0..2");
    assert_eq!(answers(alt([w("a"), w("aa")]).capture(1), "aab"), [short, short, long, long]);
    assert_eq!(answers(alt([w("aa"), w("a")]).capture(1), "aab"), [long, short, long, long]);
    let branches = alt([w("a").capture(1), w("aa").capture(1)]);
    assert_eq!(answers(branches, "aab"), [short, short, long, short]);
    let twice = w("a").capture(1).repeat(2, Some(2));
    assert_eq!(answers(twice, "aab"), ["2..3 0..1", short, short, short]);
    assert_eq!(answers(cat([again(1), w("a").capture(1)]), "aab"), [short, "none", "none", "none"]);
}

#[test]
fn groups_of_an_abandoned_look_around_are_forgotten() {
    let ahead = |body| Look::ahead(body);
    let negative = ahead(cat([w("a").capture(1), w("b")])).negated(true);
    assert_eq!(first(cat([negative.into(), w("a")]), "ac"), "0..1 -");
    let left = alt([cat([ahead(w("a").capture(1)).into(), w("b")]), w("a")]);
    assert_eq!(first(left, "a"), "0..1 -");
    // PCRE2 keeps them where a negative condition fails, since the match goes on from there.
    let condition = Condition::Look(ahead(w("a").capture(1)).negated(true));
    assert_eq!(first(Conditional::new(condition, w("b"), w("a")).into(), "a"), "0..1 0..1");
}

#[test]
fn a_reference_picks_among_its_groups_and_folds_by_its_table() {
    let tree = |choice| {
        cat([w("a").capture(1), w("b").capture(2), Reference::to([1, 2]).choice(choice).into()])
    };
    assert_eq!(first(tree(Choice::FirstSet), "abb"), "none");
    assert_eq!(first(tree(Choice::LastMatching), "abb"), "0..3 0..1 1..2");
    assert_eq!(first(tree(Choice::LastMatching), "aba"), "0..3 0..1 1..2");
    let caseless = Reference::to([1]).caseless(folding(), Unit::Char);
    assert_eq!(first(cat([w("aa").capture(1), caseless.into()]), "aaéA"), "0..5 0..2");
}

#[test]
fn onigmos_loop_goes_on_while_a_group_changes() {
    let tree = || alt([cat([again(1), w("a")]), Tree::EPSILON.capture(1)]).star();
    assert_eq!(first(tree(), "aa"), "0..0 0..0");
    assert_eq!(first_under(EmptyLoop::Onigmo, tree(), "aa"), "0..2 0..0");
    let look = Tree::from(Look::ahead(w("a").capture(1))).star();
    assert_eq!(first_under(EmptyLoop::Onigmo, cat([look, w("a")]), "a"), "0..1 0..1");
}

#[test]
fn calls_restore_or_keep_groups_and_may_be_atomic() {
    let tree = |call: Call| cat([alt([w("a"), w("ab")]).capture(1), call.into(), w("c")]);
    assert_eq!(first(tree(Call::to(1)), "aabc"), "0..4 0..1");
    assert_eq!(first(tree(Call::to(1).keeps_groups(true)), "aabc"), "0..4 1..3");
    assert_eq!(first(tree(Call::to(1).atomic(true)), "aabc"), "none");
    let nested = |call: Call| cat([w("a"), opt(call.into()), w("b")]);
    assert_eq!(first(nested(Call::to(0)), "aaabb"), "1..5");
    assert_eq!(first(nested(Call::to(1).keeps_groups(true)).capture(1), "aabb"), "0..4 0..4");
    let inside = Conditional::new(Condition::InAnyCall, w("a"), cat([w("b"), Call::to(0).into()]));
    assert_eq!(first(inside.into(), "aba"), "1..3");
}

#[test]
fn the_start_can_be_reset_and_tied_to_the_last_match() {
    let all = |tree, haystack| all_under(rule(EmptyLoop::Pcre), tree, haystack);
    assert_eq!(all(cat([w("a"), Tree::ResetStart, w("b")]), "abab"), ["1..2", "3..4"]);
    assert_eq!(all(cat([w("a"), Tree::ResetStart]), "aa"), ["1..1", "2..2"]);
    assert_eq!(all(cat([Tree::SearchStart, w("a")]), "aaba"), ["0..1", "1..2"]);
    assert_eq!(all_under(Rules::default(), cat([w("a"), Tree::ResetStart]), "aa"), ["1..1"]);
    let bump = Rules { iteration: Iteration::Bump, ..Rules::default() };
    assert_eq!(all_under(bump, Tree::SearchStart, "ab"), ["0..0"]);
}

#[test]
fn endless_and_deep_recursion_is_undecided() {
    let deep = "a".repeat(100_000);
    let left = cat([Call::to(0).into(), w("a")]);
    for (tree, haystack) in [(left, "aa"), (cat([w("a"), opt(Call::to(0).into())]), &deep)] {
        let (patterns, input, rules) = ([tree], Input::new(haystack), Rules::default());
        let mut searcher = Searcher::of_trees(&patterns, rules, Budget::default()).unwrap();
        assert!(searcher.find(&input).is_err());
        assert!(Backtracker::new(&patterns, rules, Budget::default()).find(&input).is_err());
    }
}

#[test]
fn a_long_match_needs_no_deep_stack() {
    let tree = cat([alt([w("a"), w("b")]).capture(1).star(), Look::ahead(w("c")).into()]);
    assert_eq!(first(tree, &("ab".repeat(50_000) + "c")), "0..100000 99999..100000");
}

#[test]
fn the_backtracker_counts_exponential_work_and_stops_at_its_budget() {
    let patterns = [cat([alt([w("a"), w("a")]).star(), w("b")])];
    let mut plain = Backtracker::new(&patterns, Rules::default(), Budget::new(1000, 1_000_000));
    let mut steps = |len| (plain.find(&Input::new(&"a".repeat(len))), plain.steps());
    let ((_, eight), (_, nine)) = (steps(8), steps(9));
    assert!(nine > 2 * eight, "{eight} {nine}");
    assert_eq!(steps(40).0, Err(Undecided::Limit { what: "steps", limit: 1_000_000 }));
}

/// The examples are those of `pcre2pattern`, "Backtracking control".
#[test]
fn each_verb_rules_out_what_pcre2_documents() {
    use Verb::*;
    let plus = || w("a").repeat(1, None);
    let between = |verb: Verb| cat([plus(), verb.into(), w("b")]);
    assert_eq!(first(between(Commit), "xxaab"), "2..5");
    assert_eq!(first(between(Commit), "aacaab"), "none");
    let or_else = |verb| alt([between(verb), cat([w("a"), w("c")])]);
    assert_eq!([Prune, Skip, Then].map(|it| first(or_else(it), "aac")), ["none", "none", "1..3"]);
    let late = |verb: Verb| alt([cat([w("aa"), verb.into(), w("b")]), cat([plus(), w("c")])]);
    assert_eq!([Prune, Skip].map(|it| first(late(it), "aaaac")), ["3..5", "none"]);
    let inner = alt([w("A"), cat([w("B"), Accept.into()]), w("C")]).capture(2);
    assert_eq!(first(cat([w("A"), inner, w("D")]).capture(1), "AB"), "0..2 0..2 1..2");
    let marked = |mark: Tree| {
        alt([cat([w("a"), mark, SkipToMark(0).into(), Tree::NOTHING]), alt([w("a"), w("b")])])
    };
    assert_eq!(first(marked(Mark(0).into()), "abc"), "1..2");
    assert_eq!(first(marked(Tree::from(Mark(0)).atomic()), "abc"), "0..1");
    // The verb that is backtracked onto first is the one that acts.
    let both = alt([cat([w("a"), Commit.into(), w("b"), Then.into(), w("c")]), w("ab")]);
    assert_eq!(first(both, "abd"), "0..2");
}

#[test]
fn a_look_around_that_is_not_atomic_gives_each_of_its_matches() {
    let tree = |atomic| {
        let look = Look::ahead(w("a").repeat(1, None).capture(1)).atomic(atomic);
        cat([Tree::Test(Test::Start), look.into(), again(1), again(1), w("b")])
    };
    assert_eq!([true, false].map(|it| first(tree(it), "aab")), ["none", "0..3 0..1"]);
}

#[test]
fn a_script_run_is_backtracked_into_until_its_text_is_one() {
    let any = Tree::Class(Class::chars(LetterSet::empty()).complement());
    let run = Tree::ScriptRun(Box::new(any.repeat(1, None)), scripts());
    assert_eq!(all_under(rule(EmptyLoop::Pcre), run, "aAbbzz"), ["0..2", "2..4", "4..5", "5..6"]);
}

#[test]
fn posix_groups_by_derivatives_are_those_of_the_definition() {
    let wanted: u64 = std::env::var("REDERIVE_SEARCHES").map_or(20_000, |n| n.parse().unwrap());
    let (rng, budget) = (&mut Rng::with_seed(1), Budget::new(100_000, 200_000));
    let rules = Rules { preference: Preference::Posix, ..Rules::default() };
    let (mut agreed, mut unlike_perl) = (0, 0);
    while agreed < wanted {
        let (depth, mut groups) = (rng.u32(3..7), 0);
        let patterns = [regular(rng, depth, &mut groups)];
        let mut fast = Searcher::of_trees(&patterns, rules, budget).unwrap();
        let longest = Rules { preference: Preference::LeftmostLongest, ..rules };
        let mut other = Searcher::of_trees(&patterns, longest, budget).unwrap();
        let expressions = [(&patterns[0]).try_into().unwrap()];
        let mut plain = NaiveSearcher::new(&expressions, rules, budget);
        for _ in 0..8 {
            let haystack: String =
                (0..rng.u8(..8)).map(|_| ['a', 'a', 'b', 'é'][rng.usize(..4)]).collect();
            let input = Input::new(&haystack);
            if let (Ok(found), Ok(expected)) = (fast.find(&input), plain.find(&input)) {
                assert_eq!(found, expected, "{patterns:?} {haystack}");
                (agreed, unlike_perl) =
                    (agreed + 1, unlike_perl + u64::from(other.find(&input) != Ok(found)));
            }
        }
    }
    println!("{agreed} searches agree; in {unlike_perl}, the first path has other groups");
    assert!(unlike_perl > agreed / 100, "{unlike_perl}");
}

fn regular(rng: &mut Rng, depth: u32, groups: &mut u32) -> Tree {
    let Some(below) = depth.checked_sub(1) else {
        let other = Tree::Class(Class::chars(LetterSet::one('b'.into())).complement());
        let tests = [Test::Start, Test::End].map(Tree::Test);
        let leaves = [[w("a"), w("a")], [w("b"), other], [Tree::EPSILON, w("a")], tests];
        return leaves.concat().swap_remove(rng.usize(..8));
    };
    match rng.u8(..10) {
        0 | 1 => Tree::Concat((0..rng.u8(2..4)).map(|_| regular(rng, below, groups)).collect()),
        2 | 3 => alt([(); 2].map(|()| regular(rng, below, groups))),
        4 | 5 => {
            let min = rng.u32(..7) / 2;
            let max = rng.bool().then(|| min + rng.u32(..3));
            regular(rng, below, groups).repeat(min, max)
        }
        _ => {
            *groups += 1;
            let number = *groups;
            regular(rng, below, groups).capture(number)
        }
    }
}
