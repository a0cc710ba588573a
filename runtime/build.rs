//! With the `sources` feature, lists this crate's own files, so that `hornc` can carry them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_SOURCES").is_none() {
        return Ok(());
    }
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets this"));
    let mut files = Vec::new();
    for part in ["src", "library", "Cargo.toml", "LICENSE-MIT", "LICENSE-APACHE"] {
        if root.join(part).exists() {
            println!("cargo::rerun-if-changed={part}");
            collect(&root, part, &mut files)?;
        }
    }
    files.retain(|file| file != "Cargo.toml");
    files.sort();

    let tables = portable_tables(&fs::read_to_string(root.join("Cargo.toml"))?);
    let mut hasher = DefaultHasher::new();
    tables.hash(&mut hasher);
    let mut entries = String::new();
    for file in &files {
        (file, fs::read(root.join(file))?).hash(&mut hasher);
        entries +=
            &format!("({file:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))),\n");
    }
    let code = format!(
        "pub const FINGERPRINT: u64 = {};\n\
         pub const MANIFEST_TABLES: &str = {tables:?};\n\
         pub static FILES: &[(&str, &[u8])] = &[\n{entries}];\n",
        hasher.finish()
    );
    fs::write(Path::new(&env::var_os("OUT_DIR").expect("cargo sets this")).join("sources.rs"), code)
}

fn collect(root: &Path, path: &str, files: &mut Vec<String>) -> io::Result<()> {
    if !root.join(path).is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    for entry in fs::read_dir(root.join(path))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && !name.contains(".snap") && name != "snapshots" {
            collect(root, &format!("{path}/{name}"), files)?;
        }
    }
    Ok(())
}

/// The tables that mean the same outside this workspace, whether or not `cargo package` rewrote them.
fn portable_tables(manifest: &str) -> String {
    let mut keep = false;
    let mut tables = String::new();
    for line in manifest.lines() {
        if line.starts_with('[') {
            keep = ["[dependencies", "[features", "[target."].iter().any(|table| line.starts_with(table))
                && !line.contains("dev-dependencies");
        }
        if keep {
            tables += line;
            tables.push('\n');
        }
    }
    tables
}
