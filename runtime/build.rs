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
    // A published crate has a lock file of its own, and a checkout has the workspace's.
    let mut lock = String::new();
    if let Some(path) =
        root.ancestors().take(2).map(|folder| folder.join("Cargo.lock")).find(|path| path.exists())
    {
        println!("cargo::rerun-if-changed={}", path.display());
        lock = locked_dependencies(&fs::read_to_string(path)?, &tables);
    }
    let mut hasher = DefaultHasher::new();
    (&tables, &lock).hash(&mut hasher);
    let mut entries = String::new();
    for file in &files {
        (file, fs::read(root.join(file))?).hash(&mut hasher);
        entries +=
            &format!("({file:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))),\n");
    }
    let code = format!(
        "pub const FINGERPRINT: u64 = {};\n\
         pub const MANIFEST_TABLES: &str = {tables:?};\n\
         pub const LOCK: &str = {lock:?};\n\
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

/// The part of a lock file that covers the crates which `tables` names, and theirs in turn.
fn locked_dependencies(lock: &str, tables: &str) -> String {
    let lock = lock.replace("\r\n", "\n");
    let mut packages = lock.split("[[package]]\n");
    let head = packages.next().unwrap_or_default();
    let packages: Vec<(&str, &str)> =
        packages.filter_map(|package| Some((package.split('"').nth(1)?, package))).collect();
    let is_direct = |name: &str| {
        tables.contains(&format!("\n{name} = ")) || tables.contains(&format!("dependencies.{name}]"))
    };
    let mut wanted: Vec<_> = packages.iter().filter(|(name, _)| is_direct(name)).collect();
    let mut done = 0;
    while let Some((_, package)) = wanted.get(done) {
        for name in package.lines().filter_map(|line| line.strip_prefix(" \"")?.split([' ', '"']).next()) {
            let new: Vec<_> = packages.iter().filter(|it| it.0 == name && !wanted.contains(it)).collect();
            wanted.extend(new);
        }
        done += 1;
    }
    wanted.iter().fold(head.to_owned(), |text, (_, package)| text + "[[package]]\n" + package)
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
