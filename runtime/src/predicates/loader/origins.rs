//! Which file defines which predicates, for `library/system/sources.pl`.

use rustc_hash::FxHashMap;

use super::{Loader, LoaderState, Loading, Origin, Source};
use crate::engine::database::{FileId, PredicateId};
use crate::engine::image::GoalKind;
use crate::engine::machine::{Atom, Term};
use crate::text::platform::path_text;

/// A compiled program carries this knowledge only if its text has one of these.
const ASKERS: [&str; 7] = [
    "export_list",
    "current_module",
    "load_test_files",
    "source_file",
    "listing",
    "module_property",
    "predicate_property",
];

/// The directives of a compiled file know its folder only if its text has one of these.
const SEEKERS: [&str; 10] = [
    "attach_packs",
    "pack_attach",
    "unload_file",
    "prolog_load_context",
    "source_location",
    "consult",
    "ensure_loaded",
    "load_files",
    "exists_source",
    "absolute_file_name",
];

impl<'m> Loading<'_, 'm> {
    /// Says which file the compiled directives that follow came from.
    pub(crate) fn set_compiled_file(&mut self, path: Atom) {
        self.state().compiled_file = self.text(path).into();
    }

    /// The file whose load is under way, and where the term that is being expanded starts, or else `[]`.
    pub(crate) fn load_details(&mut self) -> Option<[Term<'m>; 2]> {
        let state = self.parts.existing::<LoaderState>().filter(|state| state.running.is_empty())?;
        let path = &state.loads.iter().rfind(|load| load.library_operators.is_none())?.path;
        let path = path_text(&std::path::absolute(path).ok()?);
        let counts = state.expanding.as_ref().and_then(|item| item.place()).and_then(|place| {
            let source = state.sources.get(place.source)?;
            let before = source.text.get(..place.span.start)?;
            let column = before.chars().rev().take_while(|&c| c != '\n').count();
            Some([before.chars().count(), source.line(place.span), column, before.len()])
        });
        let counts = counts.map(|counts| counts.map(|count| self.int(count as i64)));
        Some([
            self.atom(&path),
            counts.map_or(Term::NIL, |counts| self.structure("$stream_position", &counts)),
        ])
    }

    /// A `source(File, Module, Exports, Defined)` for each file that has been loaded, in order.
    pub(crate) fn loaded_sources(&mut self) -> Term<'m> {
        let Some(loader) = self.parts.existing::<LoaderState>() else { return Term::NIL };
        let database = &self.machine.database;
        let mut defined: FxHashMap<FileId, Vec<PredicateId>> = FxHashMap::default();
        for id in database.ids() {
            let clauses = database[id].clauses.entries.iter().filter(|entry| entry.is_alive());
            let mut files: Vec<FileId> = clauses.map(|entry| entry.clause.file).collect();
            files.sort_unstable();
            files.dedup();
            files.into_iter().for_each(|file| defined.entry(file).or_default().push(id));
        }
        let named = loader.files.iter().filter(|(path, _)| !path.as_os_str().is_empty());
        let mut files: Vec<_> = named.map(|(path, &(load, module))| (load, path.clone(), module)).collect();
        files.sort();
        let describe = |(load, path, module): (FileId, std::path::PathBuf, Option<Atom>)| {
            let exports = module.and_then(|module| self.state().exports.get(&module));
            let exported = exports.map_or_else(Vec::new, |exports| exports.predicates.clone());
            let parts = [
                self.atom(&path_text(&path)),
                module.unwrap_or(Atom::USER).into(),
                self.indicators(exported),
                self.indicators(defined.remove(&load).unwrap_or_default()),
            ];
            self.structure("source", &parts)
        };
        let sources: Vec<_> = files.into_iter().map(describe).collect();
        self.list(sources)
    }

    /// A list of `Module:Name/Arity`.
    fn indicators(&mut self, predicates: Vec<PredicateId>) -> Term<'m> {
        let qualified = |id: PredicateId| {
            let (module, functor) = (self.machine.database[id].module, self.machine.database[id].functor);
            let name = self.machine.written_name(functor.name());
            let indicator = self.indicator(name, functor.arity());
            self.compound(Atom::COLON, &[module.into(), indicator])
        };
        let all: Vec<_> = predicates.into_iter().map(qualified).collect();
        self.list(all)
    }
}

impl Loader<'_> {
    /// Comes before each directive that is recorded, since that keeps only its file's name.
    pub(super) fn record_file(&mut self, source: usize) {
        let is_new =
            self.state().recording.as_mut().is_some_and(|it| it.file.replace(source) != Some(source));
        let Source { path, text, .. } = &self.state().sources[source];
        if !is_new || !SEEKERS.iter().any(|name| text.contains(name)) {
            return;
        }
        let path = std::path::absolute(path).unwrap_or_else(|_| path.clone());
        let goal = self.with(|m| {
            let path = m.atom(&path_text(&path));
            let goal = m.structure("$compiled_file", &[path]);
            m.store(goal)
        });
        self.record_goal(GoalKind::Directive, &goal, Origin::default(), true);
    }

    /// Has the compiled program start by learning what its sources were.
    pub(super) fn record_sources(&mut self) {
        let asks = |text: &str| ASKERS.iter().any(|name| text.contains(name));
        if !self.state().is_recording() || !self.state().sources.iter().any(|source| asks(&source.text)) {
            return;
        }
        let goal = self.with(|m| {
            let arguments = [m.atom("$compiled_sources"), Loading(m).loaded_sources()];
            let goal = m.structure("nb_setval", &arguments);
            m.store(goal)
        });
        self.record_goal(GoalKind::Directive, &goal, Origin::default(), true);
        self.state().recording.iter_mut().for_each(|recording| recording.events.rotate_right(1));
    }
}
