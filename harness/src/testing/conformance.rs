//! One engine against the oracle, as a test or as a fuzz target.

use std::path::PathBuf;

use rederive_oracle::Budget;

use super::adapter::Adapter;
use super::window::Window;
use super::{Failed, Passed, Regex, variables};
use crate::case::Case;
use crate::check::{Verdict, add_reason, check};
use crate::dialect::Dialect;
use crate::engine::{Allowance, Engine};
use crate::finding::{Finding, KnownList, Panel, Store, failed_probe};
use crate::generate::{self, Bytes, Scope};
use crate::textfile;

/// A test that an engine answers as its dialect says.
///
/// It asks the stored findings again, and then new cases. The first wrong answer that is not a
/// known finding is shrunk and stored, and fails the test.
///
/// | variable | overrides |
/// | --- | --- |
/// | `REDERIVE_CASES` | [`cases`](Self::cases) |
/// | `REDERIVE_SEED` | [`seed`](Self::seed) |
/// | `REDERIVE_OUT` | [`folder`](Self::folder) |
/// | `REDERIVE_NO_KNOWN=1` | the built-in list of known findings, with an empty one |
#[must_use = "nothing is tested until `assert`, `run` or `fuzz` is called"]
pub struct Conformance {
    engine: Box<dyn Engine>,
    cases: u64,
    seed: u64,
    folder: PathBuf,
    known_files: Vec<PathBuf>,
    /// Until it goes to the known list.
    baseline: Option<Box<dyn Engine>>,
    /// Where the case in hand is shown, if the engine is watched.
    window: Option<Window>,
    /// Read at the first disagreement, since a fuzz target starts afresh for each input.
    known: Option<KnownList>,
}

impl Conformance {
    /// A test of `R`, which findings call by the name of its type.
    pub fn of<R: Regex>(dialect: Dialect) -> Self {
        Self::of_engine(Box::new(Adapter::<R>::new(dialect)))
    }

    /// A test of an engine with the full interface, or of one from [`open`](crate::engine::open).
    pub fn of_engine(engine: Box<dyn Engine>) -> Self {
        let folder = "rederive-failures".into();
        Self {
            engine,
            cases: 2000,
            seed: 0,
            folder,
            known_files: Vec::new(),
            baseline: None,
            window: None,
            known: None,
        }
    }

    /// How many cases to make, each with about ten haystacks. The default is 2,000.
    pub fn cases(self, cases: u64) -> Self {
        Self { cases, ..self }
    }

    /// The default is 0, so that a test makes the same cases each time.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Where findings are stored; commit it. The default is `rederive-failures` in the working
    /// folder, which under `cargo test` is the package's. Engines can share one.
    pub fn folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), ..self }
    }

    /// Excuses the findings of this list, beside those of the built-in one.
    pub fn known(mut self, file: impl Into<PathBuf>) -> Self {
        self.known_files.push(file.into());
        self
    }

    /// Excuses each wrong answer that `engine`, such as the last release, gives too.
    ///
    /// ```
    /// use rederive::{engine::open, testing::Conformance};
    /// let [new, old] = ["oracle", "oracle"].map(|spec| open(spec).unwrap().remove(0));
    /// Conformance::of_engine(new).baseline(old).cases(20).assert();
    /// ```
    pub fn baseline(self, engine: Box<dyn Engine>) -> Self {
        Self { baseline: Some(engine), ..self }
    }

    /// The same for `R`, in the dialect of this test.
    pub fn baseline_of<R: Regex>(self) -> Self {
        let dialect = self.engine.info().dialect.clone();
        self.baseline(Box::new(Adapter::<R>::new(dialect)))
    }

    /// Runs the test, and prints what it covered.
    ///
    /// # Panics
    ///
    /// If the test fails.
    #[track_caller]
    pub fn assert(self) {
        match self.run() {
            Ok(passed) => println!("{passed}"),
            Err(failed) => panic!("{failed}"),
        }
    }

    /// Runs the test.
    ///
    /// An engine in this process that hangs on an easy case fails it after 10 seconds. That case is
    /// stored as it is, and the thread is left behind: only a process can be stopped and shrunk.
    pub fn run(mut self) -> Result<Passed, Failed> {
        if self.engine.allow(Allowance::Usual) {
            return self.run_here();
        }
        let (folder, window) = (variables::out_or(&self.folder), Window::default());
        let info = self.engine.info().clone();
        let test = Self { engine: window.watch(self.engine), window: Some(window.clone()), ..self };
        window
            .attend(&info, move || test.run_here())
            .unwrap_or_else(|hang| Err(Failed::wrong(*hang, &folder)))
    }

    fn run_here(mut self) -> Result<Passed, Failed> {
        let cases = variables::number("REDERIVE_CASES")?.unwrap_or(self.cases);
        let seed = variables::number("REDERIVE_SEED")?.unwrap_or(self.seed);
        let folder = variables::out_or(&self.folder);
        self.known = Some(self.read_known()?);

        let mut passed = Passed::default();
        for (file, stored) in Store::load_all(&folder)? {
            if stored.engine == self.engine.info().name {
                passed.replayed += 1;
                if let Some(finding) = self.ask(&stored.case, &mut passed)? {
                    return Err(Failed::Wrong { finding: Box::new(finding), file: Ok(file) });
                }
            }
        }
        if let Some(probe) = failed_probe(self.engine.info())
            && let Some(finding) = self.ask(&probe, &mut passed)?
        {
            return Err(Failed::wrong(finding, &folder));
        }
        let (scope, random) = (self.scope(), &mut fastrand::Rng::with_seed(seed));
        for _ in 0..cases {
            if let Some(finding) = self.ask(&generate::case(random, &scope), &mut passed)? {
                return Err(Failed::wrong(finding, &folder));
            }
        }
        if passed.agreed == 0 { Err(Failed::NothingCompared(passed)) } else { Ok(passed) }
    }

    /// Asks the one case that `bytes` stand for: the body of a fuzz target. A finding is stored
    /// where [`run`](Self::run) will ask it again.
    ///
    /// # Panics
    ///
    /// On a wrong answer that is not a known finding.
    #[track_caller]
    pub fn fuzz(mut self, bytes: &[u8]) {
        let case = generate::case(&mut Bytes::new(bytes), &self.scope());
        match self.ask(&case, &mut Passed::default()) {
            Ok(None) => {}
            Ok(Some(finding)) => {
                panic!("{}", Failed::wrong(finding, &variables::out_or(&self.folder)))
            }
            Err(failed) => panic!("{failed}"),
        }
    }

    fn scope(&self) -> Scope {
        Scope::of(&[self.engine.info()])
    }

    fn read_known(&mut self) -> Result<KnownList, Failed> {
        let mut list = variables::known();
        self.known_files.iter().try_for_each(|file| list.add_file(file, textfile::MOST_BYTES))?;
        self.baseline.take().into_iter().for_each(|engine| list.add_baseline(engine));
        Ok(list)
    }

    /// The finding, unless the case is one to count in `passed`.
    fn ask(&mut self, case: &Case, passed: &mut Passed) -> Result<Option<Finding>, Failed> {
        self.window.iter().for_each(|window| window.show(case, None));
        match check(case, &mut *self.engine)? {
            Verdict::Agree => passed.agreed += 1,
            Verdict::Unsupported(reason) | Verdict::Undecided(reason) => {
                add_reason(&mut passed.skipped, &reason, 1);
            }
            Verdict::Disagree(seen) => {
                let known = self.known.take().map_or_else(|| self.read_known(), Ok)?;
                let (known, engines) =
                    (self.known.insert(known), std::slice::from_mut(&mut self.engine));
                self.window.iter().for_each(|window| window.show(case, Some(&seen)));
                match Panel::new(engines, known, Budget::default()).look_into(case, *seen, 0)? {
                    Some(Finding { known: Some(id), .. }) => {
                        add_reason(&mut passed.excused, &id, 1)
                    }
                    None => add_reason(&mut passed.skipped, "the naive matcher gave up", 1),
                    new => return Ok(new),
                }
            }
        }
        Ok(None)
    }
}
