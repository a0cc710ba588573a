//! Which files make a program to test, and which hold its tests.

use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::failure::{During, Result};
use crate::cli::input;

pub const WHERE_TESTS_ARE: &str = "tests stand between `:- begin_tests(Unit).` and `:- end_tests(Unit).`, \
    in a source or in NAME.plt, NAME_test.plt, NAME_tests.plt or test_NAME.plt beside it";

/// What stands before and after a source's name in that of its tests.
const NAMINGS: [(&str, &str); 4] = [("", ""), ("", "_test"), ("", "_tests"), ("test_", "")];

/// One program.
pub struct Suite {
    /// Loaded in order. There is at least one.
    pub sources: Vec<PathBuf>,
    /// Each `.plt` file that was named, with its source, or else with itself.
    named: Vec<(PathBuf, PathBuf)>,
    /// Whether a source was named, so that the tests beside each loaded file are wanted.
    takes_neighbours: bool,
    /// The working folder, which loading may change.
    start: PathBuf,
}

/// The files are one program, and each `.plt` file under a folder is another.
pub fn find(paths: &[PathBuf]) -> Result<Vec<Suite>> {
    let (folders, files): (Vec<_>, Vec<_>) = paths.iter().cloned().partition(|path| path.is_dir());
    files.iter().try_for_each(|file| input(file).map(drop))?;
    let mut suites = Vec::from_iter((!files.is_empty()).then(|| Suite::of(&files)));
    let mut found = Vec::new();
    folders.iter().try_for_each(|folder| gather(folder, &mut found))?;
    suites.extend(found.into_iter().map(|file| Suite::of(&[file])));
    Ok(suites)
}

fn gather(folder: &Path, found: &mut Vec<PathBuf>) -> Result<()> {
    let mut entries =
        fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>).during("read", folder)?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        let path = entry.path();
        // A link to a folder is not followed, as it may lead back here.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            gather(&path, found)?;
        } else if is_tests(&path) && path.is_file() {
            found.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
        }
    }
    Ok(())
}

fn is_tests(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "plt")
}

fn source_of(tests: &Path) -> Option<PathBuf> {
    let stem = tests.file_stem()?.to_str().filter(|_| is_tests(tests))?;
    let names = NAMINGS.iter().filter_map(|(before, after)| stem.strip_prefix(before)?.strip_suffix(after));
    names.map(|name| tests.with_file_name(format!("{name}.pl"))).find(|path| path.is_file())
}

fn tests_of(source: &Path) -> impl Iterator<Item = PathBuf> {
    let stem = source.file_stem().unwrap_or_default().to_string_lossy();
    let paths = NAMINGS
        .iter()
        .map(move |(before, after)| source.with_file_name(format!("{before}{stem}{after}.plt")));
    paths.filter(move |path| path.is_file() && !is_tests(source))
}

impl Suite {
    fn of(files: &[PathBuf]) -> Suite {
        let takes_neighbours = !files.iter().all(|file| is_tests(file));
        let start = std::env::current_dir().unwrap_or_default();
        let mut suite = Suite { sources: Vec::new(), named: Vec::new(), takes_neighbours, start };
        for file in files {
            match source_of(file) {
                Some(source) => {
                    suite.sources.push(source.clone());
                    suite.named.push((file.clone(), source));
                }
                None if is_tests(file) && !suite.sources.is_empty() => {
                    suite.named.push((file.clone(), file.clone()))
                }
                None => suite.sources.push(file.clone()),
            }
        }
        suite
    }

    pub fn name(&self) -> String {
        self.named.first().map_or(&self.sources[0], |(tests, _)| tests).display().to_string()
    }

    /// The module and the whole path of each file of tests, given the path and the module of each loaded file.
    pub fn test_files(&self, loaded: &[(String, String)]) -> Vec<(String, String)> {
        let whole = |path: &Path| self.start.join(path).canonicalize().unwrap_or_else(|_| path.into());
        let module_of = |source: &Path| {
            let found = loaded.iter().find(|(file, _)| whole(file.as_ref()) == whole(source));
            found.map_or("user", |(_, module)| module)
        };
        let mut files: Vec<_> =
            self.named.iter().map(|(tests, source)| (module_of(source), whole(tests))).collect();
        for (source, module) in loaded.iter().filter(|_| self.takes_neighbours) {
            files.extend(tests_of(source.as_ref()).map(|tests| (&**module, tests)));
        }
        files.into_iter().map(|(module, path)| (module.into(), path.display().to_string())).collect()
    }
}
