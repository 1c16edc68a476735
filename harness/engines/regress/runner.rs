//! The runner for a release of `regress`, with the flag `u` unless a mode says otherwise.

mod protocol;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use protocol::{COMPANIONS, Fault, Items, Query, Setup, VERSION};
use regress::{Flags, Match, Regex};

/// Ends the runner when one block outgrows [`MOST_BYTES`]. A search of regress that never ends fills
/// its stack, and this tells so sooner than the clock would.
struct Capped;

#[global_allocator]
static ALLOCATOR: Capped = Capped;
static MOST_BYTES: AtomicUsize = AtomicUsize::new(usize::MAX);

// SAFETY: each call goes on to the system's allocator unchanged, or does not return.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if size > MOST_BYTES.load(Relaxed) {
            MOST_BYTES.store(usize::MAX, Relaxed);
            eprintln!("out of memory");
            std::process::exit(1);
        }
        unsafe { System.realloc(block, layout, size) }
    }
}

/// It grows with the timeout, and so is out of reach on the try that decides about a hang.
fn most_bytes(haystack: &str) -> usize {
    let timeout = protocol::timeout_ms();
    if haystack.len() <= 256 { timeout.max(100).saturating_mul(20_000) } else { usize::MAX }
}

fn main() -> std::io::Result<()> {
    let mut hello = format!(
        "version {VERSION}{COMPANIONS}\ndialect regress {VERSION}\nsyntax full\nany-text\n\
         late-start find is_match captures find_all captures_all\n\
         operations find is_match captures find_all captures_all"
    );
    hello += if cfg!(feature = "since-0-11") { " replace\n" } else { "\n" };
    hello += "knobs no-optimize";
    hello += if cfg!(feature = "with-utf16") { " utf16-input\n" } else { "\n" };
    hello += if cfg!(feature = "since-0-11") { "modes legacy v\n" } else { "modes legacy\n" };
    if let Some(Ok(letter)) = protocol::may_probe().then(|| Regex::with_flags(r"\p{L}", "u")) {
        hello += &protocol::unicode_line(|text| letter.find(text).is_some());
    }
    protocol::serve(&hello, compile, ask)
}

fn compile(setup: &Setup) -> Result<Regex, Fault> {
    MOST_BYTES.store(usize::MAX, Relaxed);
    let unicode = match () {
        () if setup.has_mode("v") => "v",
        () if setup.has_mode("legacy") => "",
        () => "u",
    };
    let mut flags = Flags::from(format!("{unicode}{}", setup.flags).as_str());
    flags.no_opt = setup.has_knob("no-optimize");
    Regex::with_flags(&setup.patterns[0], flags).map_err(|error| {
        let message = error.to_string();
        if message.contains("limit exceeded") || message.contains("too deeply") {
            Fault::GaveUp(message)
        } else {
            Fault::Refused(message)
        }
    })
}

fn ask(regex: &mut Regex, setup: &Setup, query: &Query, items: &mut Items) -> Result<(), Fault> {
    MOST_BYTES.store(most_bytes(query.text()?), Relaxed);
    let outcome = search(regex, setup, query, items);
    MOST_BYTES.store(usize::MAX, Relaxed);
    outcome
}

fn search(regex: &Regex, setup: &Setup, query: &Query, items: &mut Items) -> Result<(), Fault> {
    let text = query.text()?;
    #[cfg(feature = "since-0-11")]
    if query.operation == "replace" {
        items.text(regex.replace_all(text, "<$0|$1>").as_bytes());
        return Ok(());
    }
    match setup.has_knob("utf16-input") {
        #[cfg(feature = "with-utf16")]
        true => {
            let units: Vec<u16> = text.encode_utf16().collect();
            let start = text[..query.start].encode_utf16().count();
            // Between the halves of a surrogate pair is the middle of the letter's four bytes.
            let offsets =
                text.char_indices().flat_map(|(at, c)| (at..).step_by(2).take(c.len_utf16()));
            let offsets: Vec<usize> = offsets.chain([text.len()]).collect();
            write(regex.find_from_utf16(&units, start), |at| offsets[at], query, items)
        }
        _ => write(regex.find_from(text, query.start), |at| at, query, items),
    }
}

fn write(
    matches: impl Iterator<Item = Match>,
    to_bytes: impl Fn(usize) -> usize,
    query: &Query,
    items: &mut Items,
) -> Result<(), Fault> {
    let matches = matches.take(if query.operation.ends_with("_all") { usize::MAX } else { 1 });
    let span = |range: std::ops::Range<usize>| (to_bytes(range.start), to_bytes(range.end));
    match query.operation {
        "is_match" => items.push(matches.count() > 0),
        "find" | "find_all" => {
            matches.map(|found| span(found.range)).for_each(|(from, to)| items.span(0, from, to));
        }
        "captures" | "captures_all" => {
            matches.for_each(|found| items.groups(0, found.groups().map(|group| group.map(span))));
        }
        _ => return query.unsupported(),
    }
    Ok(())
}
