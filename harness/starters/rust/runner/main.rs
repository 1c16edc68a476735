//! Puts rederive's questions to a regex engine.

use std::io::{self, BufRead, Write};

/// The span of a match, and then each group's, in bytes.
type Spans = Vec<Option<(usize, usize)>>;

// YOUR ENGINE STARTS HERE. The crate `regex` stands in for it.

const VERSION: &str = "0.1";

struct Engine(regex::Regex);

impl Engine {
    /// `Err` is a reply such as "refused WHY", "gave-up WHY" or "unsupported WHAT". `flags` has
    /// letters such as `i`.
    fn compile(pattern: &str, flags: &str) -> Result<Engine, String> {
        let flags = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
        regex::Regex::new(&(flags + pattern)).map(Engine).map_err(|error| match error.to_string() {
            why if why.contains("exceed") => format!("gave-up {why:?}"),
            why => format!("refused {why:?}"),
        })
    }

    /// The first match. Empty if there is none.
    fn search(&self, haystack: &str) -> Result<Spans, String> {
        let groups = self.0.captures(haystack);
        Ok(groups.iter().flat_map(|all| all.iter()).map(|it| it.map(|m| (m.start(), m.end()))).collect())
    }
}

// YOUR ENGINE ENDS HERE.

fn unhex(field: &str) -> String {
    let byte = |at| u8::from_str_radix(&field[at..at + 2], 16).expect("hex digits");
    String::from_utf8((1..field.len()).step_by(2).map(byte).collect()).expect("UTF-8")
}

/// The rust dialect keeps two settings out of the pattern.
fn flags(letters: &str, options: &str) -> String {
    let has = |name| options.split(',').any(|option| option == name);
    let ignore_case = if has("case-insensitive") { "i" } else { "" };
    format!("{}{ignore_case}{}", letters.trim_matches('-'), if has("no-unicode") { "-u" } else { "" })
}

fn main() -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "rederive-runner 1\nversion {VERSION}\noperations find captures\nready")?;
    out.flush()?;
    let mut engine = Err(String::new());
    for line in io::stdin().lock().lines() {
        let line = line?;
        let reply = match line.split(' ').collect::<Vec<_>>()[..] {
            ["compile", pattern, letters, options, _] => {
                engine = Engine::compile(&unhex(pattern), &flags(letters, options));
                engine.as_ref().map(|_| "ok".to_owned()).map_err(String::clone)
            }
            [operation, haystack, ..] => {
                let found = engine.as_ref().map_err(String::clone).and_then(|it| it.search(&unhex(haystack)));
                found.map(|spans| {
                    let wanted = spans.iter().take(if operation == "captures" { usize::MAX } else { 1 });
                    let each = wanted.map(|span| span.map_or("-1,-1".into(), |(start, end)| format!("{start},{end}")));
                    format!("ok {}", each.collect::<Vec<_>>().join(",")).trim_end().to_owned()
                })
            }
            _ => Ok("end".to_owned()),
        };
        writeln!(out, "{}", reply.unwrap_or_else(|failure| failure))?;
        if line == "end" {
            out.flush()?;
        }
    }
    Ok(())
}
