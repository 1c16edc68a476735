//! `rederive equiv` and `rederive subset`.

mod answer;
mod confirm;
mod file;
mod proofs;
mod sentence;

use std::path::PathBuf;
use std::time::Instant;

use rederive_oracle::decide::{Claim, Method, Verdict, decide};

use self::answer::Answer;
use self::confirm::Engines;
use self::proofs::Proofs;
use super::limits::Limits;
use super::notation::{NotationArgs, SidesArgs, one_of};
use super::output::Output;
use super::status::{Error, Outcome};
use crate::algebra::{
    Comparison, Decision, Groups, Question, Reading, RelationName, Rule, Sense, StoredCertificate,
    Syntax, read_sides,
};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The left expression
    #[arg(value_name = "A", required_unless_present = "file", allow_hyphen_values = true)]
    left: Option<String>,
    /// The right expression [default: A again, if the sides have different syntaxes]
    #[arg(value_name = "B", required_unless_present_any = ["file", "syntax", "flags"],
        allow_hyphen_values = true)]
    right: Option<String>,
    /// Decide each line of this file: a JSON object with "left", "right" and optionally "relation";
    /// or, between two syntaxes, a pattern to port
    #[arg(long, value_name = "PAIRS.jsonl", conflicts_with_all = ["left", "right"])]
    file: Option<PathBuf>,
    /// What is compared
    #[arg(long, value_enum, default_value_t)]
    same: Sense,
    #[command(flatten)]
    sides: SidesArgs,
    #[command(flatten)]
    notation: NotationArgs,
    /// Take these letters as placeholders for any pattern, and look for a counterexample
    #[arg(long, value_name = "LETTERS", conflicts_with_all = ["certificate", "method"])]
    for_any: Option<String>,
    /// How many instances of the placeholders to try
    #[arg(long, value_name = "N", default_value_t = 5000, requires = "for_any",
        value_parser = clap::value_parser!(u64).range(1..=Rule::MOST_INSTANCES))]
    instances: u64,
    /// How to decide a claim about words [default: antichain]
    #[arg(long, value_name = "M", value_parser = one_of(Method::ALL, Method::name))]
    method: Option<Method>,
    /// Write the proof of each true claim here, for `rederive verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Put witnesses to this engine, on the side that has its dialect [default: the installed one]
    #[arg(long, value_name = "E", requires = "syntax", conflicts_with = "no_confirm")]
    engine: Vec<String>,
    /// Do not put witnesses to the engines that --syntax names
    #[arg(long)]
    no_confirm: bool,
}

/// Answers questions under one set of flags.
struct Asker<'a> {
    args: &'a Args,
    limits: &'a Limits,
    /// `None` for a claim about words in one of the two notations.
    syntaxes: Option<[Syntax; 2]>,
    engines: Option<Engines>,
    proofs: Option<Proofs<'a>>,
}

pub(super) fn run(args: Args, relation: RelationName, limits: &Limits, output: Output) -> Outcome {
    let mut asker = Asker::new(&args, limits)?;
    let ports = asker.syntaxes.as_ref().is_some_and(|[left, right]| left != right);
    let right = args.right.clone().or(args.left.clone().filter(|_| ports));
    let (status, object) = match (&args.file, args.left.clone().zip(right)) {
        (Some(path), _) => file::run(path, relation, ports, &mut asker, output)?,
        (None, Some((left, right))) => {
            let answer = asker.ask(Question { relation, left, right })?;
            answer.error.as_deref().map_or(Ok(()), Err)?;
            output.text(&answer.sentence)?;
            (answer.status(), serde_json::json!(answer))
        }
        (None, None) => return Err("give two expressions, two syntaxes, or --file".into()),
    };
    if let Some(proofs) = asker.proofs {
        output.text(proofs.finish()?)?;
    }
    output.json(&object)?;
    Ok(status)
}

impl<'a> Asker<'a> {
    fn new(args: &'a Args, limits: &'a Limits) -> Result<Self, Error> {
        let is_plain =
            args.same == Sense::Words && !args.sides.is_given() && args.for_any.is_none();
        if !is_plain {
            args.notation.refuse_textbook()?;
        }
        if args.same != Sense::Words && args.method.is_some() {
            return Err("--method chooses among the deciders of words; matches have one".into());
        }
        let proofs =
            args.certificate.as_deref().map(|path| Proofs::new(path, args.file.as_deref()));
        let syntaxes = (!is_plain).then(|| args.sides.syntaxes(limits)).transpose()?;
        let confirmed =
            syntaxes.as_ref().filter(|_| args.sides.names_a_syntax() && !args.no_confirm);
        let engines = confirmed.map(|syntaxes| Engines::new(&args.engine, syntaxes)).transpose()?;
        Ok(Self { args, limits, syntaxes, engines, proofs: proofs.transpose()? })
    }

    fn ask(&mut self, question: Question) -> Result<Answer, Error> {
        if (question.relation, self.args.same) == (RelationName::Subset, Sense::Groups) {
            return Ok(Answer::unreadable(
                "`--same groups` is a claim of `equiv`, not of `subset`",
            ));
        }
        let (answer, certificate) = match (self.syntaxes.clone(), &self.args.for_any) {
            (None, _) => self.languages(question),
            (Some(syntaxes), None) => self.patterns(question, &syntaxes),
            (Some(syntaxes), Some(letters)) => (self.rule(&question, &syntaxes, letters), None),
        };
        if let (Some(proofs), Some(certificate)) = (&mut self.proofs, certificate) {
            proofs.add(&certificate, self.limits.max_file_bytes)?;
        }
        Ok(answer)
    }

    fn languages(&self, question: Question) -> (Answer, Option<StoredCertificate>) {
        let (started, reader) = (Instant::now(), self.args.notation.reader(self.limits));
        let (speller, [left, right]) = match reader.read([&question.left, &question.right]) {
            Ok(read) => read,
            Err(cause) => return (Answer::unreadable(cause), None),
        };
        let claim = Claim { left: &left, relation: question.relation.into(), right: &right };
        let verdict = decide(claim, self.args.method.unwrap_or_default(), &self.limits.budget());
        let seconds = started.elapsed().as_secs_f64();
        let answer = Answer::of_languages(&verdict, question.relation, &speller).after(seconds);
        match verdict {
            Ok(Verdict::Holds(proof)) if self.proofs.is_some() => {
                (answer, Some(StoredCertificate::new(question, &reader, proof.certificate())))
            }
            _ => (answer, None),
        }
    }

    fn patterns(
        &mut self,
        question: Question,
        syntaxes: &[Syntax; 2],
    ) -> (Answer, Option<StoredCertificate>) {
        let (started, same) = (Instant::now(), self.args.same);
        let readings = match read_sides(syntaxes, [&question.left, &question.right]) {
            Ok(readings) => readings,
            Err(error) => return (Answer::of_error(&error), None),
        };
        let comparison = Comparison::new(&readings[0], &readings[1], same).method(self.args.method);
        let decision = comparison.relation(question.relation.into()).decide(&self.limits.budget());
        let seconds = started.elapsed().as_secs_f64();
        let mut answer = Answer::of(&decision, question.relation, same).after(seconds);
        self.confirm(&decision, &readings, syntaxes, &mut answer);
        let certify = |_| StoredCertificate::of(question, syntaxes, same, &decision.evidence);
        (answer, self.proofs.as_ref().and_then(certify))
    }

    fn rule(&mut self, question: &Question, syntaxes: &[Syntax; 2], letters: &str) -> Answer {
        let (started, same) = (Instant::now(), self.args.same);
        let rule = match Rule::new(
            syntaxes.each_ref(),
            [&question.left, &question.right],
            letters,
            same,
        ) {
            Ok(rule) => rule.relation(question.relation.into()),
            Err(error) => return Answer::of_error(&error),
        };
        let trial = rule.try_instances(self.args.instances, &self.limits.budget());
        let seconds = started.elapsed().as_secs_f64();
        let mut answer = Answer::of_trial(&trial, question.relation, same).after(seconds);
        if let Some(found) = trial.counterexample.or(trial.changes_groups) {
            self.confirm(&found.decision, &found.readings, syntaxes, &mut answer);
        }
        answer
    }

    fn confirm(
        &mut self,
        decision: &Decision,
        readings: &[Reading; 2],
        syntaxes: &[Syntax; 2],
        answer: &mut Answer,
    ) {
        let (difference, sense) = match (decision.difference(), decision.groups()) {
            (Some(difference), _) => (difference, self.args.same),
            (None, Groups::Differ(difference)) => (difference, Sense::Groups),
            (None, _) => return,
        };
        let Some(engines) = &mut self.engines else { return };
        let budget = self.limits.budget();
        answer.add_engines([0, 1].map(|side| {
            engines.confirm(&readings[side], &syntaxes[side], sense, (difference, side), budget)
        }));
    }
}
