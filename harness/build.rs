//! Embeds the folders `engines` and `starters`, so that a new engine needs no line of Rust.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn files_in(folder: &Path, all: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files_in(&path, all)?;
        // What an editor or a trial build has left there is no source.
        } else if fs::read_to_string(&path).is_ok() {
            all.push(path);
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let variable = |name| PathBuf::from(env::var_os(name).expect("cargo sets it"));
    for name in ["engines", "starters"] {
        println!("cargo::rerun-if-changed={name}");
        let (folder, mut files) = (variable("CARGO_MANIFEST_DIR").join(name), Vec::new());
        files_in(&folder, &mut files)?;
        files.sort();
        let mut table = String::new();
        for file in files {
            let inside = file.strip_prefix(&folder).unwrap_or(&file);
            let inside = inside.to_string_lossy().replace('\\', "/");
            _ = writeln!(table, "({inside:?}, include_str!({file:?})),");
        }
        fs::write(variable("OUT_DIR").join(format!("{name}.rs")), format!("&[\n{table}]"))?;
    }
    Ok(())
}
