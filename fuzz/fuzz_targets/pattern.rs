//! The reader of patterns, in every dialect.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use rederive_fuzz::{Target, run};

fuzz_target!(|bytes: &[u8]| -> Corpus { run(Target::Pattern, bytes) });
