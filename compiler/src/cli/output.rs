//! Puts results where the user asked, and never over a file that is someone else's.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use super::failure::{During, Failure, Result};
use super::files::{self, Files};
use crate::interface::javascript::SCRIPT_START;

/// Lists, in a crate or a package, the files that hornc wrote and their fingerprints.
const LEDGER: &str = ".hornc-files";

/// Refuses, before any long work, a folder that `write_project` would.
pub fn check_project_folder(folder: &Path) -> Result<()> {
    read_ledger(folder).map(drop)
}

/// Writes a crate or a package into a folder that is new, empty, or written by hornc before.
pub fn write_project(folder: &Path, new: &Files) -> Result<()> {
    let old = read_ledger(folder)?;
    let untouched = |name: &str| files::fingerprint_of_file(&folder.join(name)).as_ref() == old.get(name);
    for (name, contents) in new {
        let path = folder.join(name);
        let exists = path.symlink_metadata().is_ok();
        let ours = old.contains_key(name) && untouched(name);
        if exists && !ours && !fs::read(&path).is_ok_and(|found| found == *contents) {
            return Err(Failure::new(format!("`{}` has changes that hornc did not make", path.display()))
                .hint("nothing was written: move that file away, or choose another folder"));
        }
    }
    for name in old.keys() {
        if !new.iter().any(|(kept, _)| kept == name) && untouched(name) {
            fs::remove_file(folder.join(name)).during("remove", &folder.join(name))?;
        }
    }
    // An interrupted first write must still leave a folder that is recognised as ours.
    if old.is_empty() {
        files::write_all(folder, &vec![(LEDGER.to_owned(), Vec::new())])?;
    }
    files::write_all(folder, new)?;
    let ledger: String =
        new.iter().map(|(name, contents)| format!("{} {name}\n", files::fingerprint(contents))).collect();
    files::write_all(folder, &vec![(LEDGER.to_owned(), ledger.into_bytes())])
}

fn read_ledger(folder: &Path) -> Result<BTreeMap<String, String>> {
    if let Ok(ledger) = fs::read_to_string(folder.join(LEDGER)) {
        let inside =
            |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        let entries = ledger.lines().filter_map(|line| line.split_once(' ')).filter(|(_, name)| inside(name));
        return Ok(entries.map(|(print, name)| (name.to_owned(), print.to_owned())).collect());
    }
    if folder.exists()
        && let Some(entry) = fs::read_dir(folder).during("write in", folder)?.flatten().next()
    {
        let (folder, example) = (folder.display(), entry.file_name());
        return Err(Failure::new(format!(
            "`{folder}` holds files that hornc did not write, such as `{}`",
            example.display()
        ))
        .hint("nothing was written: choose a new or empty folder"));
    }
    Ok(BTreeMap::new())
}

/// An executable may replace an earlier one or an empty file, but not a source or a document.
pub fn check_executable_target(path: &Path) -> Result<()> {
    let Ok(metadata) = path.metadata() else { return Ok(()) };
    let problem = if metadata.is_dir() {
        "is a folder"
    } else if !metadata.is_file() || (metadata.len() > 0 && !is_program(path)) {
        "exists and is not an executable"
    } else {
        return Ok(());
    };
    Err(Failure::new(format!("`{}` {problem}", path.display()))
        .hint("nothing was written: give `-o` the name for the new executable"))
}

fn is_program(path: &Path) -> bool {
    const STARTS: [&[u8]; 6] =
        [b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xce\xfa\xed\xfe", b"MZ", b"\0asm", SCRIPT_START.as_bytes()];
    let mut start = Vec::new();
    fs::File::open(path).and_then(|file| file.take(SCRIPT_START.len() as u64).read_to_end(&mut start)).is_ok()
        && STARTS.iter().any(|magic| start.starts_with(magic))
}

/// A C library may share its folder, but replaces only files that came with a header of ours.
pub fn check_library_targets(header: &Path, banner: &str, libraries: &[PathBuf]) -> Result<()> {
    if fs::read_to_string(header).is_ok_and(|text| text.starts_with(banner)) {
        return Ok(());
    }
    match libraries.iter().map(PathBuf::as_path).chain([header]).find(|path| path.symlink_metadata().is_ok())
    {
        Some(path) => Err(Failure::new(format!("`{}` exists, and hornc did not write it", path.display()))
            .hint("nothing was written: choose another folder, or another `--name`")),
        None => Ok(()),
    }
}

/// Copies through a temporary file, so that `to` is never half written and may be running.
pub fn install(from: &Path, to: &Path) -> Result<()> {
    if let Some(parent) = to.parent() {
        fs::create_dir_all(parent).during("create", parent)?;
    }
    let partial = to.with_file_name(format!(".hornc-{}.partial", std::process::id()));
    let copied = fs::copy(from, &partial).and_then(|_| fs::rename(&partial, to));
    if copied.is_err() {
        let _ = fs::remove_file(&partial);
    }
    copied.during("write", to)
}

/// Refuses, before a run, to write over any file but an empty one or one that starts with `start`. Gives a whole
/// path, since the program may change the working folder.
pub fn report_target(path: &Path, start: &str, kind: &str) -> Result<PathBuf> {
    if path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) {
        let mut found = Vec::new();
        let file = fs::File::open(path).during("read", path)?;
        file.take(start.len() as u64).read_to_end(&mut found).during("read", path)?;
        if found != start.as_bytes() {
            return Err(Failure::new(format!("`{}` exists, and is not {kind}", path.display()))
                .hint("nothing was written: choose another name"));
        }
    }
    fs::OpenOptions::new().append(true).create(true).open(path).during("write", path)?;
    std::path::absolute(path).during("write", path)
}

/// Writes to standard output, whose reader may have gone.
pub fn print(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.during("write to", Path::new("standard output")),
    }
}

/// Text from a program, with its control characters spelled out, so that it cannot drive a terminal or break a line.
pub fn harmless(text: &str) -> String {
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.chars().map(|c| if is_unsafe(c) { format!("\\x{:x}\\", u32::from(c)) } else { c.into() }).collect()
}
