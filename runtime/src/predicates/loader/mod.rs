//! Loading Prolog text: for `consult/1`, for the libraries, and for the compiler, which has the
//! loader record a program in place of running its directives.

mod clauses;
pub(crate) mod coverage;
mod diagnostic;
mod directives;
mod files;
mod goals;
mod imports;
pub(crate) mod libraries;
pub mod missing;
mod origins;
mod places;
mod promises;
mod recording;
mod reload;
mod requests;
mod setup;
mod text;
mod transparency;
mod wrappers;

use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

pub use diagnostic::{Diagnostic, Listener, Place, Report, Severity, Source};
pub(crate) use files::BUILTINS;
pub use goals::Initialization;
pub use libraries::has_library;
pub(crate) use places::{Written, written_rule};
pub use recording::{Event, Origin, Recording};
pub use reload::compiled_files;
pub use setup::Setup;
pub(crate) use setup::usual_pack_folders;

use crate::engine::database::{FileId, PredicateId};
use crate::engine::machine::{Atom, Context, Machine, Part, SavedPart, Stop, Stored};
use crate::text::syntax::Operators;
use imports::Exports;

/// How deep files may load and include one another.
const MOST_NESTING: usize = 40;

/// One file being loaded. Those that it includes share this.
struct Load {
    number: u32,
    file: FileId,
    /// Whether it is text that a host gave, which adds to dynamic predicates and takes nothing from them.
    is_text: bool,
    path: PathBuf,
    module: Atom,
    /// A library's own table. It has no effect on the program's, nor that on it.
    library_operators: Option<Operators>,
    conditions: Vec<directives::Condition>,
    /// Terms that expansion has made and that are still to be loaded, each as `Term-Variables`.
    expanded: VecDeque<Stored>,
    after_load: Vec<Initialization>,
    /// The predicate of the clause before, to notice scattered clauses.
    previous: Option<PredicateId>,
    /// Static predicates of `=>` rules, which end with a clause that raises an error.
    single_sided: Vec<PredicateId>,
    /// The units of `begin_tests/1` that are open, each with the module that it was opened in.
    test_units: Vec<[Atom; 2]>,
    /// Whether `module/2` leaves the module as it is.
    keeps_module: bool,
    warn_of_singletons: bool,
    warn_of_scattering: bool,
}

/// A directive that is running, which in a compiled program is outside any load.
struct Running {
    module: String,
    file: PathBuf,
    line: usize,
}

#[derive(Default)]
pub struct LoaderState {
    loads: Vec<Load>,
    load_count: u32,
    /// The files being read, outermost first.
    reading: Vec<PathBuf>,
    /// Where the newest term starts, if it was expanded.
    line: usize,
    /// The term that is being expanded.
    expanding: Option<text::Item>,
    setup: Setup,
    /// Whether the text being loaded stands for a goal, and so has no beginning or end to expand.
    is_goal: bool,
    running: Vec<Running>,
    compiled_file: PathBuf,
    /// For each file loaded: its number, and its module if it is a module file.
    files: FxHashMap<PathBuf, (FileId, Option<Atom>)>,
    file_count: u32,
    /// The files that are being loaded again, newest last.
    reloads: Vec<reload::Followers>,
    /// Each module that has imported a library that expands goals, and that library's module.
    expanders: Vec<(Atom, Atom)>,
    exports: FxHashMap<Atom, Exports>,
    initialization: VecDeque<Initialization>,
    /// Where diagnostics are gathered. Without it they are printed.
    report: Option<Report>,
    pub(crate) listener: Option<Listener>,
    sources: Vec<Source>,
    recording: Option<Recording>,
    /// How many callers hold atoms where the collector does not see them.
    atom_holds: u32,
}

impl LoaderState {
    pub(crate) fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    /// The modules that files have declared.
    pub(crate) fn modules(&self) -> impl Iterator<Item = Atom> {
        self.exports.keys().copied()
    }

    /// Whether a listener has heard of an error, after which directives are skipped.
    fn is_doomed(&self) -> bool {
        self.listener.is_some() && self.report.as_ref().is_some_and(Report::has_errors)
    }

    fn load(&mut self) -> &mut Load {
        self.loads.last_mut().expect("a file is being loaded")
    }
}

impl Part for LoaderState {
    /// The rest lasts only as long as a load.
    fn save(&mut self) -> Option<SavedPart> {
        let (counts, setup, compiled_file) =
            ((self.load_count, self.file_count), self.setup.clone(), self.compiled_file.clone());
        let (files, expanders, exports) = (self.files.clone(), self.expanders.clone(), self.exports.clone());
        SavedPart::new(move || LoaderState {
            load_count: counts.0,
            file_count: counts.1,
            setup: setup.clone(),
            compiled_file: compiled_file.clone(),
            files: files.clone(),
            expanders: expanders.clone(),
            exports: exports.clone(),
            ..LoaderState::default()
        })
    }

    /// Whether atoms must not be collected now. The compiler holds them by number.
    fn holds_atoms(&self) -> bool {
        self.is_recording() || self.atom_holds > 0
    }

    fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for load in &self.loads {
            visit(load.module);
            load.test_units.iter().flatten().for_each(|&name| visit(name));
            load.expanded.iter().for_each(|term| term.each_atom(visit));
            load.after_load.iter().for_each(|waiting| waiting.goal.each_atom(visit));
        }
        self.initialization.iter().for_each(|waiting| waiting.goal.each_atom(visit));
        self.exports.values().flat_map(|exports| &exports.operators).for_each(|term| term.each_atom(visit));
        self.expanders.iter().for_each(|&(module, _)| visit(module));
        self.exports.keys().for_each(|&name| visit(name));
    }
}

/// A machine, as the loader sees it.
pub struct Loader<'a>(pub &'a mut Machine);

/// The same while it works on terms.
pub(crate) struct Loading<'a, 'm>(pub &'a mut Context<'m>);

impl Deref for Loader<'_> {
    type Target = Machine;

    fn deref(&self) -> &Machine {
        self.0
    }
}

impl DerefMut for Loader<'_> {
    fn deref_mut(&mut self) -> &mut Machine {
        self.0
    }
}

impl<'m> Deref for Loading<'_, 'm> {
    type Target = Context<'m>;

    fn deref(&self) -> &Context<'m> {
        self.0
    }
}

impl DerefMut for Loading<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.0
    }
}

impl Loading<'_, '_> {
    fn state(&mut self) -> &mut LoaderState {
        self.part()
    }
}

impl Loader<'_> {
    pub(crate) fn state(&mut self) -> &mut LoaderState {
        self.world.part()
    }

    /// The module, the file and the line being loaded, libraries aside.
    pub(crate) fn load_context(&self) -> Option<(&str, &Path, usize)> {
        let loader = self.world.parts.existing::<LoaderState>()?;
        if let Some(running) = loader.running.last() {
            return Some((&running.module, &running.file, running.line));
        }
        let load = loader.loads.iter().rfind(|load| load.library_operators.is_none())?;
        Some((self.atoms.text(load.module), loader.reading.last().unwrap_or(&load.path), loader.line))
    }

    /// Loads a file into `user`, or `text` as if it were that file. Its `initialization` goals wait
    /// in `take_initialization`. The report also covers the files that it loads.
    pub fn consult(&mut self, path: &Path, text: Option<&str>) -> (Report, Result<(), Stop>) {
        let outer = self.state().report.replace(Report::default());
        let outer_sources = std::mem::take(&mut self.state().sources);
        let loaded = self.load_main(path, text);
        let mut report = std::mem::replace(&mut self.state().report, outer).unwrap_or_default();
        report.sources = std::mem::replace(&mut self.state().sources, outer_sources);
        report.module = loaded.as_ref().map_or(Atom::USER, |module| *module);
        (report, loaded.map(drop))
    }

    /// The same for the directive that stands for the goal of `-g`.
    pub fn consult_goal(&mut self, directive: &str) -> (Report, Result<(), Stop>) {
        self.state().is_goal = true;
        let outcome = self.consult(Path::new("-g"), Some(directive));
        self.state().is_goal = false;
        outcome
    }
}
