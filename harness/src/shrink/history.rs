//! The fewest earlier requests after which a case goes wrong.

use super::cuts;
use crate::case::History;
use crate::check::CheckError;

/// The most lists that are tried in place of one that works. Each takes a fresh process.
const EFFORT: usize = 80;

/// Whether the case goes wrong after a history.
pub(crate) type Works<'a> = dyn FnMut(&History) -> Result<bool, CheckError> + 'a;

/// The end of `whole`, four times as long each time, up to `most` requests.
pub(crate) fn ends(whole: &History, most: u32) -> impl Iterator<Item = History> {
    let longer = move |&count: &u32| (count < most).then(|| count.saturating_mul(4));
    let counts = std::iter::successors((most > 0).then_some(1), longer);
    // Nearly all take as long as all.
    counts
        .filter(move |&count| count >= most || count <= most / 2)
        .map(move |count| last(whole, count.min(most)))
}

fn last(history: &History, count: u32) -> History {
    let first = history.requests.len().saturating_sub(count as usize);
    History { requests: history.requests[first..].to_vec(), count }
}

/// A history that `works`, as `start` does, with few requests.
pub(crate) fn shrink(start: History, works: &mut Works<'_>) -> Result<History, CheckError> {
    let mut best = start;
    // A leak needs only the number of requests, so that one may be sent again and again.
    if let Some(shortest) = best.requests.iter().min_by_key(|request| request.len()) {
        let same = History { requests: vec![shortest.clone()], count: best.count };
        best = if works(&same)? { same } else { best };
    }
    let mut too_few = 0;
    while too_few + 1 < best.count {
        let fewer = last(&best, too_few.midpoint(best.count));
        match works(&fewer)? {
            true => best = fewer,
            false => too_few = fewer.count,
        }
    }
    let mut tries = 0..EFFORT;
    'again: while best.requests.len() > 1 {
        let is_cycle = best.count as usize > best.requests.len();
        for (requests, _) in cuts(&best.requests.clone()).zip(&mut tries) {
            let count = if is_cycle { best.count } else { requests.len() as u32 };
            let fewer = History { requests, count };
            if works(&fewer)? {
                best = fewer;
                continue 'again;
            }
        }
        break;
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shrunk(works: fn(&History) -> bool) -> (Vec<String>, u32) {
        let whole = History::of((0..3000).map(|number| number.to_string().into()).collect());
        let start = ends(&whole, whole.count).find(works).unwrap();
        let best = shrink(start, &mut |history| Ok(works(history))).unwrap();
        (best.requests.iter().map(ToString::to_string).collect(), best.count)
    }

    #[test]
    fn a_leak_needs_one_request_many_times() {
        assert_eq!(shrunk(|history| history.count >= 2500), (vec!["0".into()], 2500));
    }

    #[test]
    fn a_spoilt_cache_needs_the_requests_that_spoilt_it() {
        let spoils = |history: &History| {
            ["700", "1900"].iter().all(|&wanted| history.sent().any(|it| &**it == wanted))
        };
        assert_eq!(shrunk(spoils), (vec!["700".into(), "1900".into()], 2));
    }
}
