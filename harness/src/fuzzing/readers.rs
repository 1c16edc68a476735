//! The readers that we wrote. None may panic, and what each accepts must make sense.

use std::path::Path;

use rederive_oracle::decide;
use rederive_oracle::textbook;

use super::Fault;
use crate::algebra::{Reader, StoredCertificate};
use crate::engine::read_runner_output;
use crate::finding::Finding;
use crate::pattern::tree::is_visible;
use crate::prove::CAMPAIGN_BUDGET as BUDGET;
use crate::report::words;

/// Far below the usual limit, which printed text must keep with its added brackets.
const NEST_LIMIT: u32 = 40;

/// What is read must print as text with the same language.
pub(super) fn textbook(text: &str) -> Result<(), Fault> {
    let Ok((signature, [expr])) = textbook::read_nested([text], "", NEST_LIMIT as usize) else {
        return Ok(());
    };
    let printed = signature.print(&expr);
    let fault = |cause: &dyn std::fmt::Display| format!("{text:?} prints as {printed:?}: {cause}");
    let (_, [first, second]) = textbook::read([text, &printed], "").map_err(|e| fault(&e))?;
    match decide::equivalent(&first, &second, &BUDGET) {
        Ok(verdict) if !verdict.holds() => Err(fault(&"another language")),
        _ => Ok(()),
    }
}

/// What is read must show as safe text, and read back the same once it is written.
pub(super) fn finding(text: &str) -> Result<(), Fault> {
    let path = Path::new("input");
    for finding in Finding::parse(path, text).unwrap_or_default() {
        let written = finding.to_toml();
        visible(&finding.to_string())?;
        visible(&written)?;
        if Finding::parse(path, &written).as_deref() != Ok(std::slice::from_ref(&finding)) {
            return Err(format!("{finding:?} does not read back from\n{written}"));
        }
    }
    Ok(())
}

/// A certificate that is accepted must be of a true claim.
pub(super) fn certificate(text: &str) -> Result<(), Fault> {
    for stored in StoredCertificate::parse_all(text).flatten() {
        let (notation, alphabet) = (stored.notation, &*stored.alphabet);
        let reader = Reader { notation, alphabet, nest_limit: NEST_LIMIT, most_bytes: 1 << 10 };
        if stored.check(reader, &BUDGET).is_ok() && stored.is_refuted(reader, &BUDGET) {
            return Err(format!(
                "a certificate is accepted for the false claim {}",
                stored.question
            ));
        }
    }
    Ok(())
}

/// The first line is the haystack. Whatever a runner says of it must show as safe text.
pub(super) fn runner(bytes: &[u8]) -> Result<(), Fault> {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    let (haystack, output) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    read_runner_output(output, haystack).iter().try_for_each(|answer| {
        visible(&words::answer(answer, true))?;
        visible(&words::marked(haystack, &words::spans(answer)))
    })
}

fn visible(text: &str) -> Result<(), Fault> {
    match text.chars().all(|letter| letter == '\n' || is_visible(letter)) {
        true => Ok(()),
        false => Err(format!("this would reach a terminal: {text:?}")),
    }
}
