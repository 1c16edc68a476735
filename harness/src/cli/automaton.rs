//! `rederive automaton`.

use rederive_oracle::automaton::{Automaton, Construction, Minimizer, Solver};
use rederive_oracle::ordered::{self, Same};
use rederive_oracle::{Budget, Expr, Undecided};
use serde_json::json;

use super::limits::Limits;
use super::notation::{NotationArgs, SidesArgs, explain, one_of};
use super::output::{self, Output};
use super::status::{Error, Outcome, Status};
use crate::algebra::{Reading, Speller, Writer};
use crate::dialect::Specified;
use crate::report::automaton::Diagram;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The expression, whose whole words the automaton accepts
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    #[command(flatten)]
    notation: NotationArgs,
    #[command(flatten)]
    syntax: SidesArgs,
    /// Accept the pattern's whole words, or each haystack with its match between ⟨ and ⟩
    #[arg(long, default_value = "words", value_parser = one_of(&[Same::Words, Same::Matches], name_of))]
    same: Same,
    /// How to build it
    #[arg(long, value_name = "C", default_value = Construction::default().name(),
        value_parser = one_of(Construction::ALL, Construction::name))]
    construction: Construction,
    /// Give the minimal deterministic automaton, whose states are the Myhill–Nerode classes
    #[arg(long)]
    minimize: bool,
    /// How to minimize
    #[arg(long, requires = "minimize", default_value = Minimizer::default().name(),
        value_parser = one_of(Minimizer::ALL, Minimizer::name))]
    minimizer: Minimizer,
    /// How to print it
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// How `--format regex` finds its expression
    #[arg(long, default_value = Solver::default().name(),
        value_parser = one_of(Solver::ALL, Solver::name))]
    solver: Solver,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A row for each state, with its moves and its derivative
    Table,
    /// For Graphviz
    Dot,
    /// A picture
    Svg,
    /// The states and their edges
    Json,
    /// An expression for the automaton
    Regex,
}

enum Rendered {
    Diagram(Diagram),
    /// The key that it has in JSON, and the text.
    Text(&'static str, String),
}

/// What an automaton is built from.
enum Source {
    Language(Expr),
    /// A pattern that only ordered derivatives take.
    Ordered(Box<Reading>),
}

fn name_of(same: Same) -> &'static str {
    if same == Same::Words { "words" } else { "matches" }
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let (speller, source) = read(&args, limits)?;
    let output = Output { json: output.json || args.format == Format::Json };
    match render(&args, &source, &speller, &limits.budget()) {
        Ok(Rendered::Diagram(diagram)) if output.json => output.json(&diagram)?,
        Ok(Rendered::Diagram(diagram)) => output.text(diagram.table())?,
        Ok(Rendered::Text(key, text)) => {
            output.text(&text)?;
            output.json(&json!({ key: text }))?;
        }
        Err(why) => {
            // Standard output is often a file that should hold a picture or nothing.
            output::complain(format!("undecided: {}", explain(&why)));
            output.json(&json!({ "undecided": explain(&why) }))?;
            return Ok(Status::Undecided);
        }
    }
    Ok(Status::Holds)
}

fn read(args: &Args, limits: &Limits) -> Result<(Speller, Source), Error> {
    if args.same == Same::Words && !args.syntax.is_given() {
        let (speller, [expr]) = args.notation.reader(limits).read([&args.pattern])?;
        return Ok((speller, Source::Language(expr)));
    }
    args.notation.refuse_textbook()?;
    let [syntax] = args.syntax.syntaxes(limits)?;
    let (reading, mut writer) = (syntax.read(&args.pattern)?, Writer::default());
    writer.learn_names(&reading.pattern);
    for (_, reason) in reading.translation.open_letters() {
        output::warn(format!("the engine may differ from the automaton where {reason}"));
    }
    let language = reading.language().filter(|_| args.same == Same::Words);
    Ok((Speller::Rust(writer), language.map_or(Source::Ordered(reading.into()), Source::Language)))
}

fn build(args: &Args, source: &Source, budget: &Budget) -> Result<Automaton, Undecided> {
    let reading = match source {
        Source::Language(expr) => return args.construction.build(expr, budget),
        Source::Ordered(reading) => reading,
    };
    if args.same == Same::Matches && reading.translation.specified == Specified::Existence {
        return Err(Undecided::Unsupported(
            "the dialect leaves open which match this pattern prefers",
        ));
    }
    let dfa = ordered::automaton(reading.side(), args.same, budget)?;
    if args.construction == Construction::Brzozowski {
        return Ok(Automaton::Dfa(dfa));
    }
    // The other constructions start from an expression, so they get one for the same words.
    let minimal = dfa.minimize(args.minimizer, budget)?;
    args.construction.build(&minimal.to_nfa().to_expr(args.solver, budget)?, budget)
}

fn render(
    args: &Args,
    source: &Source,
    speller: &Speller,
    budget: &Budget,
) -> Result<Rendered, Undecided> {
    let mut automaton = build(args, source, budget)?;
    if args.minimize {
        automaton = Automaton::Dfa(automaton.minimize(args.minimizer, budget)?);
    }
    let diagram = |automaton| Diagram::of(&args.pattern, automaton, speller, budget);
    Ok(match args.format {
        Format::Table | Format::Json => Rendered::Diagram(diagram(automaton)?),
        Format::Dot => Rendered::Text("dot", diagram(automaton)?.dot()),
        Format::Svg => Rendered::Text("svg", diagram(automaton)?.svg()?),
        Format::Regex => {
            let graph = match automaton {
                Automaton::Dfa(dfa) => dfa.to_nfa(),
                Automaton::Nfa(nfa) => nfa,
            };
            Rendered::Text("regex", speller.source(&graph.to_expr(args.solver, budget)?))
        }
    })
}
