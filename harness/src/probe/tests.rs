use super::*;
use crate::case::Operation;
use crate::engine::{self, Answer, EngineInfo, Failure, Job, Query, Redialect, Reply};

/// The engine, or `None` after saying that it cannot run here.
fn open(name: &str) -> Option<Box<dyn Engine>> {
    let opened = engine::open(name).map(|mut engines| engines.remove(0));
    let skip = |error: &engine::OpenError| {
        assert!(std::env::var_os("CI").is_none(), "{error}");
        let _ = std::io::Write::write_all(
            &mut std::io::stderr(),
            format!("skipped: {error}\n").as_bytes(),
        );
    };
    opened.inspect_err(skip).ok()
}

fn probed(engine: &mut dyn Engine) -> (Dialect, Probed) {
    let probed = probe(engine, "probed").unwrap();
    (Dialect::from_toml(&probed.file).unwrap(), probed)
}

#[test]
fn an_engine_that_claims_a_wrong_dialect_gets_its_own() {
    let Some(python) = open("python") else { return };
    let own = python.info().dialect.clone();
    let (found, file) = probed(&mut Redialect::new(python, &Dialect::named("go").unwrap()));
    assert_eq!((found.syntax(), found.rules()), (own.syntax(), own.rules()), "{}", file.file);
}

/// An engine with one more fault: its digits include `٣`, but only for `\d` and not for `\D`.
struct Faulty(Box<dyn Engine>);

impl Engine for Faulty {
    fn info(&self) -> &EngineInfo {
        self.0.info()
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let patterns = if job.patterns == [r"\d"] { &[r"[\d٣]"] } else { job.patterns };
        self.0.run(&Job { patterns, ..*job })
    }
}

#[test]
fn a_wrong_answer_is_not_learnt() {
    let Some(go) = open("go") else { return };
    let (found, file) = probed(&mut Faulty(go));
    assert_eq!(found.axes().digit, crate::dialect::axes::Digit::Ascii);
    assert!(file.unexplained.iter().any(|answer| answer.starts_with(r"\d on")), "{}", file.file);
}

/// The oracle for a dialect, with a change to each job before it gets it.
struct Changed<F>(Box<dyn Engine>, F);

impl<F: Fn(&mut dyn Engine, &Job<'_>) -> Result<Vec<Reply>, Failure> + Send> Engine for Changed<F> {
    fn info(&self) -> &EngineInfo {
        self.0.info()
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        (self.1)(&mut *self.0, job)
    }
}

#[test]
fn an_ignored_flag_is_listed_and_teaches_nothing() {
    for (dialect, letter, inline_too, listed) in [
        ("go", "i", false, r#"a with i on "A" gives no match, as if the flag were not there"#),
        ("go", "i", true, r#"é with i on "É" gives no match in find"#),
        ("python", "m", true, r#"^ with m on "a\n" gives 0..0 in find_all"#),
        ("rust", "x", true, r#"(?x)a b on "ab" gives no match, as if the flag were not there"#),
    ] {
        let ignore = move |engine: &mut dyn Engine, job: &Job<'_>| {
            let inline = format!("(?{letter})");
            let text = job.patterns[0].strip_prefix(&inline).filter(|_| inline_too);
            let (patterns, flags) =
                (&[text.unwrap_or(job.patterns[0])], &job.flags.replace(letter, ""));
            engine.run(&Job { patterns, flags, ..*job })
        };
        let (found, file) =
            probed(&mut Changed(open(&format!("oracle/{dialect}")).unwrap(), ignore));
        let own = Dialect::named(dialect).unwrap();
        assert_eq!((found.syntax(), found.axes()), (own.syntax(), own.axes()), "{}", file.file);
        assert!(file.unexplained.iter().any(|answer| answer == listed), "{}", file.file);
    }
}

#[test]
fn the_quoted_answer_is_the_one_that_was_not_predicted() {
    let miss_in_find = |engine: &mut dyn Engine, job: &Job<'_>| {
        let mut replies = engine.run(job)?;
        for (query, reply) in job.queries.iter().zip(&mut replies) {
            if job.patterns == ["(?i)é"] && query.operation == Operation::Find {
                *reply = Ok(Answer::Matches(Vec::new()));
            }
        }
        Ok(replies)
    };
    let file = probed(&mut Changed(open("oracle").unwrap(), miss_in_find)).1;
    assert_eq!(file.unexplained, [r#"(?i)é on "É" gives no match in find"#], "{}", file.file);
}

/// Go's engine in its mode `longest`, of which it says nothing.
struct Longest(Box<dyn Engine>);

impl Engine for Longest {
    fn info(&self) -> &EngineInfo {
        self.0.info()
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        self.0.run(&Job { modes: &["longest".to_owned()], ..*job })
    }
}

#[test]
fn a_choice_that_no_base_has_comes_with_its_question() {
    let Some(go) = open("go") else { return };
    let file = probed(&mut Longest(go)).1.file;
    assert!(
        file.contains(
            r#"preference = { value = "leftmost-longest", observed = 'a|ab on "ab" gives 0..2' }"#
        ),
        "{file}"
    );
}

/// RE2 in its mode `longest`, which lists all matches by a rule of its own, and does nothing else.
struct Lister(Box<dyn Engine>, EngineInfo);

impl Engine for Lister {
    fn info(&self) -> &EngineInfo {
        &self.1
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let mut list = |query: &Query<'_>| {
            let (mut all, mut search) = (Vec::new(), query.search.clone());
            while search.bounds.start <= search.bounds.end {
                let queries = &[Query::new(Operation::Find, &search)];
                let job = Job { modes: &["longest".to_owned()], queries, ..*job };
                let Answer::Matches(mut found) = self.0.run(&job)?.remove(0)? else { break };
                let Some(found) = found.pop() else { break };
                search.bounds.start =
                    found.span.end + usize::from(found.span.start == found.span.end);
                all.push(found);
            }
            Ok(Answer::Matches(all))
        };
        Ok(job.queries.iter().map(&mut list).collect())
    }
}

#[test]
fn two_choices_that_hide_each_other_are_both_found() {
    let Some(re2) = open("re2") else { return };
    let mut info = EngineInfo::new("lister", "1", Dialect::named("re2").unwrap());
    info.abilities.operations = vec![Operation::FindAll];
    let file = probed(&mut Lister(re2, info)).1.file;
    assert!(file.contains("\"leftmost-longest\"") && file.contains("\"bump\""), "{file}");
}

const TOKENS: &str = r"a a b A 1 2 0 8 - - ^ $ . | ( ( ) ) ) [ [ ] ] { } , * + ? \ \\ : && -- # ' < >
    (a) (b) (?x) (?i) (?: (? (?i: (?-i) (?^) (?P<n> (?<n> (?'m' (?= (?! (?<= (?<! (?> (?| (?#c) (?(1) (?(<n>) (?(?=a)
    [^ [a [:alpha:] [:^digit:] [: :] [.a.] [a] {1} {1,2} {2,} {,1} {2,1} {,} (?1) (?&n) (?P=n) (?-1)
    \d \W \s \b \B \A \z \Z \G \K \h \H \v \V \R \N \O \< \x \x61 \x{61} \u \u0061 \u{61} \U00000061 \o{141}
    \p \pL \P{Lu} \p{^L} \p{Alpha} \n \a \e \c \cA \- \% \j \1 \2 \0 \01 \141 \18 \Q \E \g \g1 \g{-1} \g<1> \k \k<n> \q{ab}";

/// Whatever we read as valid, the engine takes and reads alike. `REDERIVE_TEXTS` asks for more texts,
/// and prints those that only the engine takes too.
#[test]
fn engines_read_odd_text_as_their_syntax_tables_do() {
    let asked = std::env::var("REDERIVE_TEXTS").ok().and_then(|count| count.parse().ok());
    let tokens: Vec<_> = TOKENS.split_whitespace().chain([" "]).collect();
    let names =
        "pcre2 perl python node java go re2 posix oniguruma ruby python-regex fancy-regex regress";
    let mut differing = Vec::new();
    for (name, mut engine) in names.split(' ').filter_map(|name| Some((name, open(name)?))) {
        let (dialect, mut rng) = (engine.info().dialect.clone(), fastrand::Rng::with_seed(5));
        let flags: &[_] =
            if dialect.syntax().typed_modes.is_empty() { &[""] } else { &["", "u", "v"] };
        let mut compared = 0;
        for _ in 0..asked.unwrap_or(400) {
            let text: String =
                (0..rng.u8(1..6)).map(|_| tokens[rng.usize(..tokens.len())]).collect();
            let flags = flags[rng.usize(..flags.len())];
            let haystack = format!("aab A1\n\t\x01{text}");
            let pattern = match dialect.parse(&text, flags) {
                Ok(pattern) => pattern,
                Err(error) => {
                    let taken = asked.is_some()
                        && flags.is_empty()
                        && !error.is_unsupported()
                        && matches!(trial::ask(&mut *engine, (&text, "", "")), Ok(Ok(_)));
                    if taken {
                        println!("only {name} takes {text}  : {}", error.cause());
                    }
                    continue;
                }
            };
            let case = dialect.fit(crate::case::Case::new(pattern, haystack));
            let case = crate::case::Case { operations: vec![Operation::FindAll], ..case };
            match crate::check::check(&case, &mut *engine).unwrap() {
                crate::check::Verdict::Disagree(seen) => {
                    let show =
                        |reply: &Result<Answer, _>| crate::report::words::reply(reply, false);
                    let (right, wrong) = (show(&Ok(seen.expected)), show(&seen.actual));
                    differing
                        .push(format!("{name} {text}  /{flags}: {right:.40}, not {wrong:.80}"));
                }
                verdict => compared += usize::from(verdict == crate::check::Verdict::Agree),
            }
        }
        assert!(compared > 30, "{name}: {compared}");
    }
    assert!(differing.is_empty(), "{}", differing.join("\n"));
}
