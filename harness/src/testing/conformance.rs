//! One engine against the oracle, as a test or as a fuzz target.

use std::path::PathBuf;

use rederive_oracle::Budget;

use super::adapter::Adapter;
use super::window::Window;
use super::{Failed, Passed, Regex, variables};
use crate::case::Case;
use crate::check::{Stalls, Tally, Verdict, add_reason, judge};
use crate::dialect::Dialect;
use crate::engine::{Allowance, Engine};
use crate::finding::{Finding, KnownList, Panel, Store, accept, failed_probe};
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
/// | `REDERIVE_ACCEPT=1` | [`accept`](Self::accept) |
#[must_use = "nothing is tested until `assert`, `run` or `fuzz` is called"]
pub struct Conformance {
    engine: Box<dyn Engine>,
    cases: u64,
    seed: u64,
    folder: PathBuf,
    known_files: Vec<PathBuf>,
    accepts: bool,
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
            accepts: false,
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

    /// Excuses the bugs of this list. The built-in list excuses only those of a published engine
    /// from [`open`](crate::engine::open).
    pub fn known(mut self, file: impl Into<PathBuf>) -> Self {
        self.known_files.push(file.into());
        self
    }

    /// Writes each new finding to the last list given to [`known`](Self::known), which is created
    /// if need be, and goes on. A test that does this cannot fail for a wrong answer, so turn it on
    /// for one run, best by setting `REDERIVE_ACCEPT=1`.
    pub fn accept(self, accepts: bool) -> Self {
        Self { accepts, ..self }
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
        self.accepts |= variables::is_on("REDERIVE_ACCEPT");
        if self.accepts {
            accept(
                &[],
                self.known_files.last().ok_or(Failed::NoList)?,
                None,
                textfile::MOST_BYTES,
            )?;
        }
        let mut passed = Passed { remarks: self.review()?, ..Passed::default() };

        let mut stored = Store::load_all(&folder)?;
        stored.retain(|(_, finding)| finding.engine == self.engine.info().name);
        passed.replayed = stored.len() as u64;
        let stored = stored.into_iter().map(|(file, finding)| (Some(file), finding.case));
        let (scope, random) = (self.scope(), &mut fastrand::Rng::with_seed(seed));
        let new = (0..cases).map(|_| generate::case(random, &scope));
        let new = failed_probe(self.engine.info()).into_iter().chain(new).map(|case| (None, case));
        for (file, case) in stored.chain(new) {
            match (self.ask(&case, &mut passed)?, file) {
                (None, _) => {}
                (Some(finding), _) if self.accepts => self.list(finding, &mut passed)?,
                (Some(finding), None) => return Err(Failed::wrong(finding, &folder)),
                (Some(finding), Some(file)) => {
                    return Err(Failed::Wrong { finding: Box::new(finding), file: Ok(file) });
                }
            }
        }
        if passed.agreed == 0 { Err(Failed::NothingCompared(passed)) } else { Ok(passed) }
    }

    /// Reads the lists, and says what the user should know of them and of the baseline.
    fn review(&mut self) -> Result<Vec<String>, Failed> {
        let known = self.read_known()?;
        let known = self.known.insert(known);
        let is_given = known.given_baseline(self.engine.info()).is_some();
        let stock = known.baseline_for(&*self.engine).filter(|_| !is_given);
        let stock =
            stock.map(|it| format!("compared with the stock {} {}", it.info.name, it.info.version));
        let engines = std::slice::from_mut(&mut self.engine);
        let notices = known.review(&mut Panel::new(engines, known, Budget::default()))?;
        Ok(stock.into_iter().chain(notices.iter().map(ToString::to_string)).collect())
    }

    fn list(&mut self, mut finding: Finding, passed: &mut Passed) -> Result<(), Failed> {
        let (Some(file), Some(known)) = (self.known_files.last(), &mut self.known) else {
            return Ok(());
        };
        let variants = std::mem::take(&mut finding.evidence.variants);
        let findings = Vec::from_iter([finding].into_iter().chain(variants));
        for accepted in accept(&findings, file, None, textfile::MOST_BYTES)? {
            add_reason(&mut passed.accepted, &accepted.id, 1);
        }
        Ok(known.add_file(file, textfile::MOST_BYTES)?)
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
        if !variables::is_on("REDERIVE_NO_KNOWN") {
            list.add_list_of(self.engine.info(), textfile::MOST_BYTES)?;
        }
        self.known_files.iter().try_for_each(|file| list.add_file(file, textfile::MOST_BYTES))?;
        self.baseline.take().into_iter().for_each(|engine| list.add_baseline(engine));
        Ok(list)
    }

    /// The finding, unless the case is one to count in `passed`.
    fn ask(&mut self, case: &Case, passed: &mut Passed) -> Result<Option<Finding>, Failed> {
        self.window.iter().for_each(|window| window.show(case, None));
        let (budget, tally) = (Budget::default(), &mut Tally::default());
        let judged = judge(case, &mut *self.engine, budget, Stalls::Confirm, tally)?;
        let (declined, verdict) = (judged.declined, judged.verdict());
        let mut wrong = None;
        match verdict {
            Verdict::Agree => passed.agreed += 1,
            Verdict::Unsupported(reason) | Verdict::Undecided(reason) => {
                add_reason(&mut passed.skipped, &reason, 1);
            }
            Verdict::Disagree(seen) => wrong = Some((case.clone(), *seen)),
        }
        // A fuzz target must not read the lists for every input that its engine lacks a part of.
        let may_have_baseline = self.known.is_some() || self.baseline.is_some();
        if wrong.is_none() && (declined == 0 || !may_have_baseline) {
            return Ok(None);
        }
        let known = self.known.take().map_or_else(|| self.read_known(), Ok)?;
        let engines = std::slice::from_mut(&mut self.engine);
        let mut panel = Panel::new(engines, self.known.insert(known), budget);
        if wrong.is_none() {
            wrong = panel.answered_by_baseline(case, declined, 0)?;
        }
        let Some((case, seen)) = wrong else { return Ok(None) };
        self.window.iter().for_each(|window| window.show(&case, Some(&seen)));
        match panel.look_into(&case, seen, 0)? {
            Some(Finding { known: Some(id), evidence, .. }) => {
                let remark = format!("the entry `{id}` passed a case that the baseline gets right");
                if evidence.is_regression && !passed.remarks.contains(&remark) {
                    passed.remarks.push(remark);
                }
                add_reason(&mut passed.excused, &id, 1);
            }
            None => {
                add_reason(&mut passed.skipped, "a disagreement that could not be confirmed", 1)
            }
            new => return Ok(new),
        }
        Ok(None)
    }
}
