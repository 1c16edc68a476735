//! The lines that a runner sends back. Everything here is a pure function of bytes.

use rederive_oracle::search::{Match, Span};

use super::offsets::Ruler;
use crate::case::Operation;
use crate::engine::{Answer, Failure, Reply};

/// How much of a runner's own words goes into a message.
pub(super) const QUOTED_CHARACTERS: usize = 300;

/// A line that breaks the protocol, with the reason.
#[derive(Clone, Debug)]
pub(super) struct Nonsense(pub(super) String);

/// What a reply is read against.
pub(super) struct Context<'a> {
    pub(super) operation: Operation,
    pub(super) ruler: &'a Ruler,
    pub(super) patterns: usize,
}

/// Splits output into its complete lines, which may end in CRLF.
pub(super) fn lines(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    let complete = output.split_inclusive(|&byte| byte == b'\n');
    complete.filter(|line| line.ends_with(b"\n")).map(<[u8]>::trim_ascii_end)
}

pub(super) fn compiled(line: &[u8]) -> Result<Result<(), Failure>, Nonsense> {
    match status(line)? {
        Ok("") => Ok(Ok(())),
        Ok(_) => Err(nonsense("`compile` is answered by `ok` alone", line)),
        Err(failure) => Ok(Err(failure)),
    }
}

pub(super) fn answered(line: &[u8], context: &Context<'_>) -> Result<Reply, Nonsense> {
    match status(line)? {
        Ok(items) => context.answer(items).map(Ok).map_err(|why| nonsense(why, line)),
        Err(failure) => Ok(Err(failure)),
    }
}

/// The items after `ok`, or the failure that the line reports.
fn status(line: &[u8]) -> Result<Result<&str, Failure>, Nonsense> {
    let (word, rest) = line.split_at(line.iter().position(|&b| b == b' ').unwrap_or(line.len()));
    let failure = match word {
        b"ok" => return str::from_utf8(rest).map(Ok).map_err(|_| nonsense("not UTF-8", line)),
        b"unsupported" => Failure::Unsupported,
        b"gave-up" => Failure::GaveUp,
        b"stalled" => Failure::Stalled,
        b"refused" => Failure::Refused,
        b"crashed" => Failure::Crashed,
        _ => return Err(nonsense("no status word", line)),
    };
    Ok(Err(failure(quote(rest))))
}

pub(super) fn nonsense(why: &str, line: &[u8]) -> Nonsense {
    Nonsense(format!("{} ({why}): {}", Failure::NONSENSE, quote(line)))
}

/// A runner's words as one short line that is safe to print.
pub(super) fn quote(bytes: &[u8]) -> String {
    let bytes = bytes.trim_ascii();
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * QUOTED_CHARACTERS + 4)]);
    let mut characters = text.chars();
    let mut quoted = String::new();
    for character in characters.by_ref().take(QUOTED_CHARACTERS) {
        match character {
            '\n' => quoted.push(' '),
            _ if character.is_control() => quoted.extend(character.escape_debug()),
            _ => quoted.push(character),
        }
    }
    if characters.next().is_some() {
        quoted.push('…');
    }
    quoted
}

pub(crate) fn unhex(field: &str) -> Option<Vec<u8>> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|value| value as u8);
    let pairs = field.strip_prefix('x')?.as_bytes().chunks(2);
    pairs.map(|pair| Some(digit(&pair[0])? << 4 | digit(pair.get(1)?)?)).collect()
}

type Read<T> = Result<T, &'static str>;

impl Context<'_> {
    fn answer(&self, items: &str) -> Read<Answer> {
        use Operation::*;
        let mut items = items.split_ascii_whitespace().peekable();
        let is_partial = matches!(self.operation, PartialSoft | PartialHard)
            && items.next_if_eq(&"partial").is_some();
        let many = matches!(
            self.operation,
            FindAll | CapturesAll | Overlapping | Which | Split | SplitAtMost
        );
        if !many && items.clone().count() > 1 {
            return Err("more than one item");
        }
        Ok(match self.operation {
            _ if is_partial => Answer::Partial(self.found(items.next().ok_or("no span")?)?.span),
            IsMatch | HitEnd => {
                Answer::Bool(items.next().and_then(|i| i.parse().ok()).ok_or("no boolean")?)
            }
            Find | Captures | FindAll | CapturesAll | NamedGroups | PartialSoft | PartialHard => {
                Answer::Matches(items.map(|item| self.found(item)).collect::<Read<_>>()?)
            }
            FindEnd | FindStart | Earliest | Overlapping => {
                let half = |item| self.tagged(item).and_then(|(id, at)| Ok((id, self.offset(at)?)));
                Answer::Offsets(items.map(half).collect::<Read<_>>()?)
            }
            Which => {
                let mut ids = items.map(|item| self.pattern(item)).collect::<Read<Vec<_>>>()?;
                ids.sort_unstable();
                Answer::Patterns(ids)
            }
            Split | SplitAtMost => {
                Answer::Pieces(items.map(|i| Ok(self.found(i)?.span)).collect::<Read<_>>()?)
            }
            Replace | ReplaceLiteral | Substitute | GroupTexts => {
                Answer::Text(items.next().and_then(unhex).ok_or("no hex text")?)
            }
        })
    }

    fn found(&self, item: &str) -> Read<Match> {
        let (pattern, offsets) = self.tagged(item)?;
        let mut offsets = offsets.split(',');
        let mut spans = std::iter::from_fn(|| Some(self.span(offsets.next()?, offsets.next())));
        let span = spans.next().transpose()?.flatten().ok_or("a match without a span")?;
        let mut groups = spans.collect::<Read<Vec<_>>>()?;
        use Operation::*;
        if matches!(self.operation, Find | FindAll | PartialSoft | PartialHard) {
            groups.clear();
        }
        Ok(Match { pattern, span, groups })
    }

    fn span(&self, start: &str, end: Option<&str>) -> Read<Option<Span>> {
        match (start, end.ok_or("an odd number of offsets")?) {
            ("-1", "-1") => Ok(None),
            (start, end) => {
                let span = Span::new(self.offset(start)?, self.offset(end)?);
                if span.start <= span.end { Ok(Some(span)) } else { Err("a backward span") }
            }
        }
    }

    /// Splits off the optional `PATTERN:` prefix.
    fn tagged<'i>(&self, item: &'i str) -> Read<(usize, &'i str)> {
        match item.split_once(':') {
            Some((pattern, rest)) => Ok((self.pattern(pattern)?, rest)),
            None => Ok((0, item)),
        }
    }

    fn pattern(&self, text: &str) -> Read<usize> {
        text.parse().ok().filter(|&id| id < self.patterns).ok_or("no such pattern")
    }

    fn offset(&self, text: &str) -> Read<usize> {
        let units = text.parse().map_err(|_| "not an offset")?;
        self.ruler.to_bytes(units).ok_or("an offset past the haystack")
    }
}
