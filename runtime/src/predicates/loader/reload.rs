//! Which file has which clauses: loading a file again, and a file that takes a predicate over.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::imports::Exports;
use super::{Event, Loader, LoaderState};
use crate::engine::database::{Clause, FileId, PredicateId, Properties};
use crate::engine::image::CompiledFile;
use crate::engine::machine::Machine;

/// For each predicate that has some, the clauses that stood after the first of a file's, by when they were added.
pub(super) type Followers = Vec<(PredicateId, FxHashSet<u64>)>;

/// The files that a machine has loaded, for a compiled program to know of. A path is given only `with_paths`.
pub fn compiled_files(machine: &Machine, with_paths: bool) -> Vec<CompiledFile<String>> {
    let Some(state) = machine.world.parts.existing::<LoaderState>() else { return Vec::new() };
    let name = |id: &PredicateId| (machine.database[*id].module, machine.database[*id].functor);
    let exports =
        |module| state.exports.get(&module).into_iter().flat_map(|it| &it.predicates).map(name).collect();
    let described = state.files.iter().map(|(path, &(id, module))| CompiledFile {
        id,
        path: if with_paths { path.to_string_lossy().into_owned() } else { String::new() },
        module: module.map(|module| (module, exports(module))),
    });
    let mut files: Vec<_> = described.collect();
    files.sort_by_key(|file| file.id);
    files
}

impl Loader<'_> {
    /// Takes the files that a program was compiled from to be loaded.
    pub(super) fn adopt_compiled_files(&mut self) {
        for file in &self.image.files {
            self.state().file_count = file.id.0;
            if file.path.is_empty() {
                continue;
            }
            self.state().files.insert(file.path.into(), (file.id, file.module.as_ref().map(|it| it.0)));
            if let Some((module, exports)) = &file.module {
                let predicates =
                    exports.iter().map(|&(module, functor)| self.database.entry(module, functor)).collect();
                self.state().exports.insert(*module, Exports { predicates, operators: Vec::new() });
            }
        }
    }

    /// A predicate belongs to the first file that declares it.
    pub(crate) fn note_declaration(&mut self, id: PredicateId) {
        // A compiled program does not know which file a directive or a goal is from.
        let file = self.state().loads.last().map_or(FileId(u32::MAX), |load| load.file);
        if self.database[id].owner == FileId::NONE {
            self.database[id].owner = file;
        }
    }

    /// Readies a predicate for clauses from `file`, and tells whether that took away those that it had.
    pub(super) fn take_over(&mut self, id: PredicateId, file: FileId, is_text: bool) -> bool {
        if !self.database[id].properties.dynamic {
            self.will_change(id);
        }
        let predicate = &self.database[id];
        let is_shared = predicate.properties.multifile
            || predicate.properties.dynamic
                && (is_text || self.world.flags.iso || self.is_library(predicate.module));
        let replaces = !is_shared && predicate.owner != file && predicate.has_clauses();
        if replaces {
            // One that only an assertion made is now the file's.
            self.database[id].properties.dynamic &= self.database[id].owner != FileId::NONE;
            self.state().record(|| Event::Wipe(id));
            self.wipe(id);
        }
        if !is_shared || self.database[id].owner == FileId::NONE {
            self.database[id].owner = file;
        }
        replaces
    }

    pub(super) fn add_from(&mut self, file: FileId, id: PredicateId, clause: Clause) {
        self.database.add(id, Clause { file, ..clause }, false);
    }

    /// Erases the clauses that a file gave when it was last loaded.
    pub(super) fn begin_reload(&mut self, file: FileId) {
        self.state().record(|| Event::Reload { file, is_over: false });
        if self.is_started() {
            self.drop_tabling_of(file);
            self.drop_meta_declarations_of(file);
        }
        for compiled in self.image.predicates.iter().filter(|it| it.files.iter().any(|run| run.0 == file)) {
            // While a program starts, its static predicates are already as the last load left them.
            if self.is_started() || compiled.properties.dynamic || compiled.properties.multifile {
                let id = self.database.entry(compiled.module, compiled.functor);
                self.database.read_clauses(id);
            }
        }
        let mut followers = Followers::new();
        for id in self.database.ids() {
            let (clauses, properties) = (&self.database[id].clauses, &self.database[id].properties);
            let is_settled = !(self.is_started() || properties.dynamic || properties.multifile);
            let alive = clauses.order().filter(|&at| clauses.entries[at].is_alive() && !is_settled);
            let (own, others): (Vec<usize>, Vec<usize>) = alive
                .skip_while(|&at| clauses.entries[at].clause.file != file)
                .partition(|&at| clauses.entries[at].clause.file == file);
            if !others.is_empty() {
                followers.push((id, others.into_iter().map(|at| clauses.entries[at].born).collect()));
            }
            if !own.is_empty() && !properties.dynamic {
                self.will_change(id);
            }
            own.into_iter().for_each(|at| self.database.erase(id, at as u32));
            self.purge_if_due(id);
        }
        self.state().reloads.push(followers);
    }

    /// Gives the file's new clauses the place of its old ones.
    pub(super) fn end_reload(&mut self, file: FileId) {
        self.state().record(|| Event::Reload { file, is_over: true });
        for (id, followers) in self.state().reloads.pop().into_iter().flatten() {
            self.purge(id, Some(&|entry| followers.contains(&entry.born)));
        }
        // A static predicate that the file no longer has is unknown.
        for id in self.database.ids() {
            let predicate = &self.database[id];
            let is_declared = predicate.properties.dynamic
                || predicate.properties.multifile
                || predicate.properties.discontiguous;
            if predicate.owner == file && !is_declared && !predicate.has_clauses() && self.is_started() {
                self.undefine(id);
            }
        }
    }

    fn drop_meta_declarations_of(&mut self, file: FileId) {
        self.database.mention_all();
        for id in self.database.ids() {
            let Properties { meta, transparent, .. } = &self.database[id].properties;
            if self.database[id].owner == file && (*transparent || !meta.is_empty()) {
                self.will_change(id);
                self.database[id].properties.meta.clear();
                self.database[id].properties.transparent = false;
                let definition = self.database[id].definition;
                self.define(id, definition);
            }
        }
    }

    /// Takes away the clauses that a file gave, and forgets that it was loaded.
    pub(super) fn unload(&mut self, identity: &Path) {
        let Some((file, module)) = self.state().files.remove(identity) else { return };
        self.begin_reload(file);
        self.end_reload(file);
        module.and_then(|module| self.state().exports.remove(&module));
    }

    fn is_started(&self) -> bool {
        self.database.startup_step >= self.image.startup.len()
    }
}
