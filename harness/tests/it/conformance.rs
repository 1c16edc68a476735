//! The library as an engine's author uses it, and our own pull-request suite.

use std::ops::Range;
use std::path::Path;

use rederive::dialect::Dialect;
use rederive::engine::{self, Failure};
use rederive::finding::Finding;
use rederive::testing::{Conformance, Failed, Groups, Regex};

#[expect(dead_code, reason = "its `main` is not called here")]
#[path = "../../examples/toy_engine.rs"]
pub mod toy_engine;
use toy_engine::Toy;

/// `REDERIVE_CASES=100000 cargo test --release pull_request` makes these longer.
fn pull_request(spec: &str, cases: u64) {
    let regressions = Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus/regressions");
    for engine in engine::open(spec).unwrap() {
        Conformance::of_engine(engine).cases(cases).folder(&regressions).assert();
    }
}

#[test]
fn pull_request_regex() {
    pull_request("regex", 200);
}

#[test]
fn pull_request_regex_automata() {
    pull_request("regex-automata", 50);
}

#[test]
fn pull_request_regex_syntax() {
    pull_request("regex-syntax", 100);
}

fn toy<const MENDED: bool>(folder: &Path) -> Conformance {
    Conformance::of::<Toy<MENDED>>(toy_engine::dialect()).cases(300).folder(folder)
}

fn wrong(test: Conformance) -> Finding {
    match test.run() {
        Err(Failed::Wrong { finding, file, .. }) => {
            assert_eq!(Finding::read(&file.unwrap()).unwrap()[0].case, finding.case);
            *finding
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_toys_bug_is_shrunk_and_stored_and_then_asked_first() {
    let folder = tempfile::tempdir().unwrap();
    let finding = wrong(toy::<false>(folder.path()));
    assert_eq!(finding.engine, "Toy<false>");
    assert_eq!((&*finding.spelled[0], &*finding.search().haystack), ("a*a", &b"a"[..]));
    assert_eq!(wrong(toy::<false>(folder.path()).cases(0)).case, finding.case);

    let passed = toy::<true>(folder.path()).run().unwrap();
    assert!(passed.agreed > 50 && passed.replayed == 0, "{passed}");
}

#[test]
fn a_known_finding_is_excused_and_counted() {
    let folder = tempfile::tempdir().unwrap();
    let list = folder.path().join("known.toml");
    assert!(matches!(toy::<true>(folder.path()).known(&list).run(), Err(Failed::File(_))));
    std::fs::write(
        &list,
        r#"format = 1
        [[known]]
        id = "star-keeps-all"
        reason = "A star never gives a letter back."
        affects = { "Toy<false>" = "*" }
        example = { regex = 'a*a', haystack = 'a' }
        when = [{ symptoms = ["missed-match", "wrong-start"], needs = ["loop"], allows = ["dot"] }]"#,
    )
    .unwrap();
    let passed = toy::<false>(folder.path()).known(&list).run().unwrap();
    assert!(passed.excused["star-keeps-all"] > 0, "{passed}");
}

#[test]
fn a_test_that_compares_nothing_fails() {
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(toy::<true>(folder.path()).cases(0).run(), Err(Failed::NothingCompared(_))));
}

#[test]
fn a_fuzz_input_stores_its_finding_for_the_test() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let failed = (0..1000).any(|_| {
        let bytes: Vec<_> = (0..200).map(|_| random.u8(..)).collect();
        std::panic::catch_unwind(|| toy::<false>(folder.path()).fuzz(&bytes)).is_err()
    });
    assert!(failed);
    assert_eq!(wrong(toy::<false>(folder.path()).cases(0)).spelled, ["a*a"]);
}

/// With `LOSSY`, only `captures` is wrong.
struct Wrapped<const LOSSY: bool>(regex::Regex);

impl<const LOSSY: bool> Regex for Wrapped<LOSSY> {
    fn compile(pattern: &str, _: &str) -> Result<Self, Failure> {
        regex::Regex::new(pattern).map(Self).map_err(|error| Failure::GaveUp(error.to_string()))
    }

    fn find(&mut self, haystack: &str) -> Result<Option<Range<usize>>, Failure> {
        Ok(self.0.find(haystack).map(|found| found.range()))
    }

    fn is_match(&mut self, haystack: &str) -> Result<bool, Failure> {
        Ok(self.0.is_match(haystack))
    }

    fn captures(&mut self, haystack: &str) -> Result<Option<Groups>, Failure> {
        let kept = if LOSSY { 1 } else { usize::MAX };
        let spans =
            |all: regex::Captures| all.iter().take(kept).map(|m| Some(m?.range())).collect();
        Ok(self.0.captures(haystack).map(spans))
    }

    fn find_all(&mut self, haystack: &str) -> Result<Vec<Range<usize>>, Failure> {
        Ok(self.0.find_iter(haystack).map(|found| found.range()).collect())
    }
}

#[test]
fn the_optional_methods_are_asked_too() {
    let folder = tempfile::tempdir().unwrap();
    Conformance::of::<Wrapped<false>>(Dialect::rust()).cases(200).folder(folder.path()).assert();
    let finding = wrong(Conformance::of::<Wrapped<true>>(Dialect::rust()).folder(folder.path()));
    assert_eq!((finding.operation.name(), &*finding.spelled[0]), ("captures", "()"));
}
