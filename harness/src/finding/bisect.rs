//! Where in a line of releases a bug starts and ends, by halving.

/// What one release makes of a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Wrong,
    /// Wrong, but with another answer than the release that the search starts from.
    WrongOtherwise,
    Right,
    /// It lacks something that the case needs.
    Unsupported,
    /// It cannot be built, or reached a limit.
    Untried,
}

/// How many releases are tried in search of a wrong one.
const MOST_GUESSES: usize = 10;

/// Places in the line of releases.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Lifetime {
    pub(crate) first_wrong: usize,
    pub(crate) last_wrong: usize,
    /// `None` if the newest release that can be tried is wrong.
    pub(crate) first_right: Option<usize>,
}

/// Takes the bug to have come once and gone once. `None` if no release tried has it.
///
/// `ask` is called at most once for each of `0..count`, and first for `start`.
pub(crate) fn lifetime<E>(
    count: usize,
    start: usize,
    mut ask: impl FnMut(usize) -> Result<Outcome, E>,
) -> Result<Option<Lifetime>, E> {
    let mut asked = vec![None; count];
    let mut ask = |place: usize| match asked[place] {
        Some(trial) => Ok(trial),
        None => ask(place).inspect(|&trial| asked[place] = Some(trial)),
    };
    let spread = (0..count).rev().step_by(count.div_ceil(MOST_GUESSES).max(1));
    for wrong in std::iter::once(start).chain(spread) {
        if ask(wrong)? == Outcome::Wrong {
            let (first_wrong, _) =
                edge(wrong, (0..wrong).rev().collect(), &mut ask, |it| match it {
                    Outcome::Untried => None,
                    other => Some(other == Outcome::Wrong),
                })?;
            let (last_wrong, first_right) =
                edge(wrong, (wrong + 1..count).collect(), &mut ask, |it| match it {
                    Outcome::Untried | Outcome::Unsupported => None,
                    other => Some(other != Outcome::Right),
                })?;
            return Ok(Some(Lifetime { first_wrong, last_wrong, first_right }));
        }
    }
    Ok(None)
}

/// Going from `inside` along `line`, the last place that has the bug and the first that has not.
fn edge<E>(
    mut inside: usize,
    mut line: Vec<usize>,
    ask: &mut impl FnMut(usize) -> Result<Outcome, E>,
    has_it: fn(Outcome) -> Option<bool>,
) -> Result<(usize, Option<usize>), E> {
    let mut outside = None;
    while !line.is_empty() {
        let middle = line.len() / 2;
        match has_it(ask(line[middle])?) {
            Some(true) => (inside, line) = (line[middle], line.split_off(middle + 1)),
            Some(false) => {
                outside = Some(line[middle]);
                line.truncate(middle);
            }
            None => _ = line.remove(middle),
        }
    }
    Ok((inside, outside))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ends_are_found_past_releases_that_cannot_be_tried() {
        for (line, start, wanted) in [
            ("rrrwwwwrrr", 4, Some((3, 6, Some(7)))),
            ("rrrwwwwrrr", 9, Some((3, 6, Some(7)))),
            ("wwww", 2, Some((0, 3, None))),
            ("uuow?w??rr", 5, Some((3, 5, Some(8)))),
            ("rwoo?", 1, Some((1, 3, None))),
            ("rrr", 0, None),
        ] {
            let ask = |place: usize| {
                Ok::<_, ()>(match line.as_bytes()[place] {
                    b'w' => Outcome::Wrong,
                    b'o' => Outcome::WrongOtherwise,
                    b'r' => Outcome::Right,
                    b'u' => Outcome::Unsupported,
                    _ => Outcome::Untried,
                })
            };
            let found = lifetime(line.len(), start, ask).unwrap();
            assert_eq!(
                found.map(|it| (it.first_wrong, it.last_wrong, it.first_right)),
                wanted,
                "{line}"
            );
        }
    }
}
