//! Which clauses the tests entered, as a report and as LCOV.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use hornc_runtime::executable::Process;

use crate::cli::output::harmless;
use crate::report::shown_path;

pub const LCOV_START: &str = "TN:";

/// A clause's line, its predicate, and how many of that predicate start on the line before it.
type Clause = (usize, String, usize);

pub struct Coverage {
    /// Only files under these count, and so no installed pack.
    folders: Vec<PathBuf>,
    /// How often each clause of each file was entered.
    files: BTreeMap<PathBuf, BTreeMap<Clause, u64>>,
}

impl Coverage {
    pub fn new(here: &Path, named: &[PathBuf]) -> Coverage {
        let whole =
            named.iter().map(PathBuf::as_path).chain([here]).filter_map(|path| path.canonicalize().ok());
        let folder = |path: PathBuf| if path.is_dir() { path } else { path.with_file_name("") };
        Coverage { folders: whole.map(folder).collect(), files: BTreeMap::new() }
    }

    pub fn add(&mut self, process: &Process) {
        for run in process.coverage().chunk_by(|a, b| a.file == b.file) {
            let Ok(path) = run[0].file.canonicalize() else { continue };
            if path.extension().is_some_and(|it| it == "plt")
                || !self.folders.iter().any(|it| path.starts_with(it))
            {
                continue;
            }
            // A file that is loaded again, or by another program, adds to the same counts.
            let clauses = self.files.entry(path).or_default();
            for line in run.chunk_by(|a, b| (a.line, &a.predicate) == (b.line, &b.predicate)) {
                for (place, clause) in line.iter().enumerate() {
                    *clauses.entry((clause.line, clause.predicate.clone(), place)).or_default() +=
                        clause.entries;
                }
            }
        }
    }

    pub fn report(&self) -> String {
        let (mut missed, mut shares) = (String::new(), String::new());
        for (path, clauses) in &self.files {
            let (path, mut numbers) = (harmless(&shown_path(path)), BTreeMap::<&str, usize>::new());
            for ((line, predicate, _), &entries) in clauses {
                let number = numbers.entry(predicate).and_modify(|it| *it += 1).or_insert(1);
                if entries == 0 {
                    let _ = writeln!(missed, "  {path}:{line}: clause {number} of {}", harmless(predicate));
                }
            }
            let (entered, all) = (clauses.values().filter(|&&entries| entries > 0).count(), clauses.len());
            let _ = writeln!(shares, "  {:>3}%  {entered} of {all} in {path}", 100 * entered / all);
        }
        let section = |heading: &str, lines: String| {
            if lines.is_empty() { lines } else { format!("{heading}\n{lines}") }
        };
        section("Never entered:", missed) + &section("Clauses entered:", shares)
    }

    /// A predicate is a function. A line has the fewest entries of the clauses that start on it.
    pub fn lcov(&self) -> String {
        let mut text = String::new();
        for (path, clauses) in &self.files {
            let (mut lines, mut functions) =
                (BTreeMap::<usize, u64>::new(), BTreeMap::<String, (usize, u64)>::new());
            for ((line, predicate, _), &entries) in clauses {
                lines.entry(*line).and_modify(|it| *it = entries.min(*it)).or_insert(entries);
                // A comma would end the name.
                functions.entry(harmless(predicate).replace(',', "\\x2c\\")).or_insert((*line, 0)).1 +=
                    entries;
            }
            let _ = writeln!(text, "{LCOV_START}\nSF:{}", harmless(&path.to_string_lossy()));
            text.extend(functions.iter().map(|(name, (line, _))| format!("FN:{line},{name}\n")));
            text.extend(functions.iter().map(|(name, (_, entries))| format!("FNDA:{entries},{name}\n")));
            let hit = functions.values().filter(|(_, entries)| *entries > 0).count();
            let _ = writeln!(text, "FNF:{}\nFNH:{hit}", functions.len());
            text.extend(lines.iter().map(|(line, entries)| format!("DA:{line},{entries}\n")));
            let hit = lines.values().filter(|&&entries| entries > 0).count();
            let _ = writeln!(text, "LF:{}\nLH:{hit}\nend_of_record", lines.len());
        }
        text
    }
}
