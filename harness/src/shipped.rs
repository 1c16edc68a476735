//! The files of the engines that come with rederive: `harness/engines`, embedded by `build.rs`.

/// Each path inside that folder and its text, in the order of the paths.
pub(crate) const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/engines.rs"));

/// The file at `path`, which may pass through `..`.
pub(crate) fn file(path: &str) -> Option<&'static str> {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            ".." => drop(parts.pop()?),
            "." => {}
            name => parts.push(name),
        }
    }
    let path = parts.join("/");
    FILES.iter().find(|file| file.0 == path).map(|file| file.1)
}

/// The files whose names end so.
pub(crate) fn ending(end: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().copied().filter(move |(path, _)| path.ends_with(end))
}
