//! Remembers which executable a source file led to, so that running it again compiles nothing.

use std::fs;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::cache::{Cache, Shelf};
use super::failure::{During, Result};
use super::files::{fingerprint, fingerprint_of_file, is_fingerprint};
use super::toolchain::Flags;

/// What an earlier compilation gave.
pub struct Record {
    /// The cache entry that holds the executable.
    pub program: PathBuf,
    /// The warnings, as they were shown.
    pub warnings: String,
}

/// Covers all but the contents of the sources: this very build of hornc, where files are sought, and the options.
pub fn key(file: &Path, options: impl Hash) -> Option<String> {
    let hornc = std::env::current_exe().ok()?.metadata().ok()?;
    let place = (file, std::env::current_dir().ok(), crate::Setup::VARIABLES.map(std::env::var_os));
    Some(fingerprint((hornc.len(), hornc.modified().ok()?, place, options, Flags::from_environment())))
}

/// A record is the program's key, a line for each source, an empty line, and the warnings.
pub fn find(cache: &Cache, key: &str) -> Option<Record> {
    let text = fs::read_to_string(cache.get(Shelf::Records, key)?).ok()?;
    let (head, warnings) = text.split_once("\n\n")?;
    let mut lines = head.lines();
    let program = lines.next().filter(|name| is_fingerprint(name))?;
    for line in lines {
        let (print, path) = line.split_once(' ')?;
        state_of(path.as_ref()).filter(|found| found == print)?;
    }
    Some(Record { program: cache.get(Shelf::Programs, program)?, warnings: warnings.to_owned() })
}

/// What a file holds, the names in a folder, or that nothing is there. A search for a library looks at all three.
fn state_of(path: &Path) -> Option<String> {
    match path.metadata() {
        Ok(metadata) if metadata.is_file() => fingerprint_of_file(path),
        Ok(_) => {
            let mut names: Vec<_> = fs::read_dir(path).ok()?.flatten().map(|it| it.file_name()).collect();
            names.sort();
            Some(fingerprint(("folder", names)))
        }
        Err(_) => (path != Path::new("")).then(|| "absent".into()),
    }
}

/// The lines that identify the sources, or nothing if one has no such state or has changed since `read_at`.
pub fn describe_sources<'a>(paths: impl Iterator<Item = &'a Path>, read_at: SystemTime) -> Option<String> {
    let describe = |path: &Path| {
        let print = state_of(path)?;
        let modified = path.metadata().map_or(Ok(SystemTime::UNIX_EPOCH), |it| it.modified()).ok()?;
        let name = path.to_str().filter(|name| !name.contains(['\n', '\r']))?;
        (!(read_at..=SystemTime::now()).contains(&modified)).then(|| format!("{print} {name}\n"))
    };
    paths.map(describe).collect()
}

pub fn store(cache: &Cache, key: &str, sources: &str, record: &Record) -> Result<()> {
    let program = record.program.file_name().unwrap_or_default().display();
    let scratch = cache.scratch()?;
    let path = scratch.0.join("record");
    fs::write(&path, format!("{program}\n{sources}\n{}", record.warnings)).during("write", &path)?;
    cache.put(Shelf::Records, key, &path).map(drop)
}
