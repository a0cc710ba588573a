//! The program's image: its predicates as data, its constants, and its startup.

mod links;
mod outline;
mod stand_ins;

use std::collections::BTreeMap;
use std::ops::Range;

use hornc_runtime::database::{Definition, FileId, PredicateId, Properties};
use hornc_runtime::image::{Assumption, Assumptions};
use hornc_runtime::image::{CompiledPredicate, Startup};
use hornc_runtime::loader::compiled_files;
use hornc_runtime::machine::{Builtin, Cell};
use proc_macro2::{Ident, TokenStream};

use crate::emit::emitter::{Emitter, Function, Part};
use crate::emit::source::names::Numbered;
use crate::emit::source::number;
use crate::emit::tables::Builder;
use crate::ir::Term;
use crate::passes::load::Step;

impl Emitter<'_> {
    /// The predicate that a procedure comes from, unless that is a library's.
    pub fn own_name(&mut self, procedure: usize) -> Option<Cell> {
        let (name, arity) = &self.procedure(procedure).source;
        Some(Cell::functor(self.loaded.symbols.atom(name), *arity)).filter(|it| self.image.own.contains(it))
    }

    pub fn builtin(&mut self, builtin: &'static Builtin) -> TokenStream {
        let caller = self.own_name(self.current.0);
        let Builder { builtins, writer, .. } = &mut self.image;
        let place = *builtins.entry((builtin.name, builtin.arity, caller)).or_insert_with(|| {
            writer.builtins.push((builtin.name, builtin.arity));
            writer.builtin_callers.push(caller);
            writer.builtins.len() - 1
        });
        self.place(place, |names| names.numbered(Numbered::Builtin, place, builtin.name, builtin.arity))
    }

    pub fn constant(&mut self, term: &Term) -> TokenStream {
        if !self.image.constants.contains_key(term) {
            let extent = self.write_terms([term]);
            self.image.constants.insert(term.clone(), self.image.writer.constants.len());
            self.image.writer.constants.push(extent);
        }
        let place = self.image.constants[term];
        self.place(place, |_| number(place))
    }

    fn write_terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Range<usize> {
        let mut words = Vec::new();
        terms.into_iter().for_each(|term| term.write(&mut words));
        self.image.writer.clause(words.into_iter())
    }

    /// The number of a function's label among the program's entries.
    pub fn entry(&mut self, function: Function) -> usize {
        self.label(function.clone());
        let Builder { entries, entry_numbers, .. } = &mut self.image;
        *entry_numbers.entry(function.clone()).or_insert_with(|| {
            entries.push(function);
            entries.len() - 1
        })
    }

    fn describe(
        &mut self,
        id: PredicateId,
        entry: Option<usize>,
    ) -> CompiledPredicate<Range<usize>, Vec<u8>> {
        let (loaded, writer) = (&*self.loaded, &mut self.image.writer);
        let predicate = &loaded.symbols.machine.database()[id];
        let is_private = loaded.is_library(id) && !predicate.properties.multifile;
        let all = loaded.clauses.get(&id).into_iter().flatten().enumerate();
        let early = all.filter(|(position, _)| !is_private && !loaded.is_late(id, *position));
        let early: Vec<_> = early.map(|(_, clause)| clause).collect();
        let (clauses, indexes) = writer.clauses(predicate.functor.arity(), early.iter().map(|it| &*it.words));
        let files = early.chunk_by(|a, b| a.file == b.file).map(|run| (run[0].file, run.len())).collect();
        let (owner, since) = (predicate.owner, early.first().map_or(0, |clause| clause.step));
        let import =
            if let Definition::Import(from) = predicate.definition { Some(loaded.name(from)) } else { None };
        let (module, functor, properties) =
            (predicate.module, predicate.functor, predicate.properties.clone());
        CompiledPredicate {
            module,
            functor,
            properties,
            import,
            entry,
            clauses,
            files,
            owner,
            since,
            indexes,
        }
    }

    /// Every predicate of the program's own, and those of the libraries that are compiled or added to.
    pub fn describe_predicates(&mut self) {
        self.image.own = self.loaded.own_predicates().into_iter().map(|id| self.loaded.name(id).1).collect();
        let mut entries = BTreeMap::new();
        for root in &self.program.program.roots {
            entries.insert((root.module, root.functor.0), self.entry((root.procedure, Part::Entry)));
        }
        for id in self.loaded.symbols.machine.database().ids() {
            let (module, functor) = self.loaded.name(id);
            let entry = entries.remove(&(module, functor.0));
            let is_own = match self.loaded.is_library(id) {
                true => self
                    .loaded
                    .clauses
                    .get(&id)
                    .is_some_and(|all| all.iter().any(|clause| clause.origin.place.is_some())),
                false => !matches!(self.loaded.symbols.machine.database()[id].definition, Definition::None),
            };
            if is_own || entry.is_some() {
                let described = self.describe(id, entry);
                self.image.writer.predicates.push(described);
            }
        }
        for ((module, functor), entry) in entries {
            let (functor, properties) = (Cell(functor), Properties::default());
            let lifted = CompiledPredicate {
                module,
                functor,
                properties,
                import: None,
                entry: Some(entry),
                clauses: 0..0,
                files: Vec::new(),
                owner: FileId::NONE,
                since: 0,
                indexes: Vec::new(),
            };
            self.image.writer.predicates.push(lifted);
        }
    }

    /// The labels of the entries, and the image.
    pub fn finish_image(&mut self) -> (Vec<Ident>, Vec<u8>) {
        let (Builder { mut writer, entries, .. }, loaded) = (std::mem::take(&mut self.image), &*self.loaded);
        for step in &loaded.startup {
            let step = match step {
                Step::Nothing => Startup::Nothing,
                &Step::Reload { file, is_over } => Startup::Reload { file, is_over },
                Step::Add(id, position) => {
                    let (module, functor) = loaded.name(*id);
                    Startup::Add {
                        module,
                        functor,
                        file: loaded.clauses[id][*position].file,
                        clauses: writer.clause(loaded.clauses[id][*position].words.iter().cloned()),
                    }
                }
                Step::Goal { kind, module, words, origin } => {
                    // Only the file's name, so that the output is the same wherever the source lies.
                    let (file, line) = origin.place.map_or_else(Default::default, |place| {
                        let source = &loaded.report.sources[place.source];
                        let name = source.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                        (name, source.line(place.span))
                    });
                    Startup::Goal {
                        kind: *kind,
                        module: *module,
                        goal: writer.clause(words.iter().cloned()),
                        file,
                        line,
                    }
                }
            };
            writer.startup.push(step);
        }
        let program = &self.program.program;
        writer.files = compiled_files(&loaded.symbols.machine, program.loads_files);
        writer.assumptions = Assumptions::default()
            .with(Assumption::NoAssignment, !program.assigns)
            .with(Assumption::NoLastingChange, !(program.assigns && program.keeps_changes))
            .with(Assumption::QuietHooks, !program.has_hooks);
        (
            entries.into_iter().map(|function| self.labels[&function].clone()).collect(),
            writer.finish(&loaded.symbols.machine, self.is_iso),
        )
    }
}
