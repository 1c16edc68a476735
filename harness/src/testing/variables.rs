//! The environment variables that steer tests and fuzz targets, which have no flags of their own.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::Failed;
use crate::finding::KnownList;

fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

pub(super) fn number(name: &'static str) -> Result<Option<u64>, Failed> {
    let parse = |value: OsString| {
        let value = value.to_string_lossy().into_owned();
        value.replace('_', "").parse().map_err(|_| Failed::Variable { name, value })
    };
    variable(name).map(parse).transpose()
}

/// Where to save findings.
pub(crate) fn out_or(usual: &Path) -> PathBuf {
    variable("REDERIVE_OUT").map_or_else(|| usual.to_owned(), PathBuf::from)
}

pub(super) fn is_on(name: &str) -> bool {
    variable(name).is_some_and(|value| value != "0")
}

pub(crate) fn known() -> KnownList {
    if is_on("REDERIVE_NO_KNOWN") { KnownList::empty() } else { KnownList::builtin() }
}
