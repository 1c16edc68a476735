//! The runner's side of the protocol, for an engine in this process.

use std::io::{self, BufRead, Write};

use rederive_oracle::search::{Match, Span};

use crate::case::{Operation, Options, Search};
use crate::engine::runner::request::hex;
use crate::engine::runner::{GREETING, operation, unhex};
use crate::engine::{Answer, Engine, EngineInfo, Failure, Job, Query, Reply, panics};

/// A `compile` request, and every query since.
#[derive(Default)]
struct Session {
    patterns: Vec<String>,
    options: Options,
    knobs: Vec<String>,
    asked: Vec<Asked>,
    answered: usize,
}

/// Answers requests until the input ends. Only for engines of Rust's dialect.
pub(crate) fn serve(
    engine: &mut dyn Engine,
    input: impl BufRead,
    mut output: impl Write,
) -> io::Result<()> {
    output.write_all(handshake(engine.info()).as_bytes())?;
    output.flush()?;
    let (mut session, mut replies) = (Session::default(), String::new());
    for line in input.lines() {
        let line = line?;
        let not_a_request = || io::Error::other(format!("not a request: {line}"));
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["end"] => {
                replies += &(session.answer(engine) + "end\n");
                output.write_all(std::mem::take(&mut replies).as_bytes())?;
                output.flush()?;
            }
            // An engine compiles what its queries need, so a failure to compile is their reply.
            ["compile", patterns, _, options, knobs] => {
                replies += &(session.answer(engine) + "ok\n");
                session = Session::read(patterns, options, knobs).ok_or_else(not_a_request)?;
            }
            ref fields => {
                let query = read_query(fields).filter(|_| !session.patterns.is_empty());
                session.asked.push(query.ok_or_else(not_a_request)?);
            }
        }
    }
    Ok(())
}

impl Session {
    fn read(patterns: &str, settings: &str, knobs: &str) -> Option<Self> {
        let patterns = list(patterns).map(|field| String::from_utf8(unhex(field)?).ok());
        let mut options = Options::default();
        for setting in list(settings) {
            match setting {
                "case-insensitive" => options.case_insensitive = true,
                "no-unicode" => options.unicode = false,
                "bytes" => options.utf8 = false,
                _ => {
                    options.line_terminator =
                        setting.strip_prefix("line-terminator=")?.parse().ok()?
                }
            }
        }
        let knobs = list(knobs).map(str::to_owned).collect();
        Some(Self { patterns: patterns.collect::<Option<_>>()?, options, knobs, ..Self::default() })
    }

    /// The replies that are due. An engine keeps nothing between jobs, so earlier queries are
    /// asked again for the state that they leave.
    fn answer(&mut self, engine: &mut dyn Engine) -> String {
        let answered = std::mem::replace(&mut self.answered, self.asked.len());
        if answered == self.asked.len() {
            return String::new();
        }
        let patterns: Vec<_> = self.patterns.iter().map(String::as_str).collect();
        let queries: Vec<_> = self
            .asked
            .iter()
            .map(|Asked { operation, search, template, limit, names }| Query {
                operation: *operation,
                search,
                template,
                limit: *limit,
                names,
            })
            .collect();
        let job = Job {
            patterns: &patterns,
            flags: "",
            options: self.options,
            modes: &[],
            tuning: &self.knobs,
            queries: &queries,
            meanings: &[],
        };
        let replies = panics::run_job(engine, &job);
        let replies = replies.unwrap_or_else(|failure| vec![Err(failure); queries.len()]);
        replies.iter().skip(answered).map(|reply| reply_line(reply) + "\n").collect()
    }
}

fn list(field: &str) -> impl Iterator<Item = &str> {
    field.split(',').filter(|item| *item != "-")
}

/// A query that owns its parts.
struct Asked {
    operation: Operation,
    search: Search,
    template: String,
    limit: u32,
    names: Vec<String>,
}

fn read_query(fields: &[&str]) -> Option<Asked> {
    let [name, haystack, start, end, mode, ref more @ ..] = *fields else { return None };
    let bounds = Span::new(start.parse().ok()?, end.parse().ok()?);
    let search = Search { haystack: unhex(haystack)?, bounds, anchored: mode == "anchored" };
    let text = |field| String::from_utf8(unhex(field)?).ok();
    let operation = operation(name)?;
    let (limit, template, names) = match (operation, more) {
        (Operation::Substitute, [limit, template]) => (*limit, text(template)?, "-"),
        (Operation::SplitAtMost, [limit]) => (*limit, String::new(), "-"),
        (Operation::NamedGroups, [names]) => ("0", String::new(), *names),
        (_, []) => ("0", String::new(), "-"),
        _ => return None,
    };
    let (limit, names) = (limit.parse().ok()?, list(names).map(text).collect::<Option<_>>()?);
    Some(Asked { operation, search, template, limit, names })
}

fn handshake(info: &EngineInfo) -> String {
    let can = &info.abilities;
    let names = |all: &[Operation]| all.iter().map(|o| o.name()).collect::<Vec<_>>().join(" ");
    let mut lines = vec![
        GREETING.to_owned(),
        format!("version {}", info.version),
        format!("dialect {}", info.dialect.name()),
        format!("operations {}", names(&can.operations)),
        format!("set-operations {}", names(&can.set_operations)),
        format!("late-start {}", names(&can.late_start)),
        format!("knobs {}", can.knobs.join(" ")),
    ];
    let switches = [
        (can.early_end, "early-end"),
        (can.anchored, "anchored"),
        (can.bytes, "bytes"),
        (can.any_text, "any-text"),
        (can.line_terminator, "line-terminator"),
    ];
    lines.extend(switches.iter().filter(|(is_on, _)| *is_on).map(|(_, line)| (*line).to_owned()));
    lines.join("\n") + "\nready\n"
}

fn reply_line(reply: &Reply) -> String {
    let span = |span: &Span| format!("{},{}", span.start, span.end);
    let found = |found: &Match| {
        let groups = found.groups.iter().map(|group| group.as_ref().map_or("-1,-1".into(), span));
        let groups: String = groups.map(|group| format!(",{group}")).collect();
        format!("{}:{}{groups}", found.pattern, span(&found.span))
    };
    let (status, items): (_, Vec<String>) = match reply {
        Ok(Answer::Bool(value)) => ("ok", vec![value.to_string()]),
        Ok(Answer::Matches(all)) => ("ok", all.iter().map(found).collect()),
        Ok(Answer::Offsets(all)) => {
            ("ok", all.iter().map(|(id, at)| format!("{id}:{at}")).collect())
        }
        Ok(Answer::Patterns(all)) => ("ok", all.iter().map(usize::to_string).collect()),
        Ok(Answer::Pieces(all)) => ("ok", all.iter().map(span).collect()),
        Ok(Answer::Text(text)) => ("ok", vec![hex(text)]),
        Ok(Answer::Partial(found)) => ("ok", vec!["partial".to_owned(), span(found)]),
        Ok(Answer::Refusal(_) | Answer::Unspecified) => ("crashed", vec!["no answer".to_owned()]),
        Err(Failure::Unsupported(why)) => ("unsupported", vec![why.clone()]),
        Err(Failure::GaveUp(why) | Failure::Stalled(why) | Failure::Unavailable(why)) => {
            ("gave-up", vec![why.clone()])
        }
        Err(Failure::Refused(why)) => ("refused", vec![why.clone()]),
        Err(Failure::Crashed(why)) => ("crashed", vec![why.clone()]),
    };
    format!("{status} {}", items.join(" ").replace(['\n', '\r'], " "))
}
