//! Test sets from elsewhere, which are not part of the project. The unit tests use this file too.

use std::io::Write;
use std::path::{Path, PathBuf};

/// A path in the folder that `REDERIVE_SUITES` names, or else in `../shared`. If there is no such
/// folder, `None` after saying that the test is skipped. A folder that is there must be whole.
pub fn shared(relative: &str) -> Option<PathBuf> {
    let named = std::env::var_os("REDERIVE_SUITES").filter(|it| !it.is_empty());
    let top = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folder = top.join(named.as_deref().unwrap_or("../shared".as_ref()));
    if named.is_none() && !folder.exists() {
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let _ = writeln!(std::io::stderr(), "skipped {test}: ../shared is not there");
        return None;
    }
    let path = folder.join(relative);
    assert!(path.exists(), "{} is missing", path.display());
    Some(path)
}
