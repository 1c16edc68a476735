//! Rewritten and unrelated pairs, on the decider of matches and its certificates.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};
use rederive_fuzz::{Target, mutate, run};

fuzz_target!(|bytes: &[u8]| -> Corpus { run(Target::Matches, bytes) });
fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    mutate(bytes, size, most, seed)
});
