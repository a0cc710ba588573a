//! Putting a predicate behind one clause, for tabling, incremental predicates and `det/1`.
//!
//! Before: `:- table p/1.  p(1).`
//! After:  `p(X) :- '$tabled'('p tabled'(X)).  'p tabled'(1).`
//!
//! Whatever reads or changes the clauses of `p/1` goes to their holder: see `Machine::holder`.

use std::sync::Arc;

use super::{Event, Loader, Loading, Origin};
use crate::engine::database::{Clause, Definition, FileId, Parts, PredicateId, Properties};
use crate::engine::machine::{Atom, Outcome, Term};
use crate::text::syntax::{Operators, ReadOptions, Reader};

impl<'m> Loading<'_, 'm> {
    /// Moves the clauses of a predicate to another, with what else says whose they are.
    fn move_clauses(&mut self, from: PredicateId, to: PredicateId) -> Outcome<'m, ()> {
        self.machine.database.read_clauses(from);
        let (module, functor) = (self.machine.database[to].module, self.machine.database[to].functor);
        for position in self.machine.database[from].clauses.order().collect::<Vec<_>>() {
            let entry = &self.machine.database[from].clauses.entries[position];
            let Some(file) = entry.is_alive().then_some(entry.clause.file) else { continue };
            let [head, body] = self.clause_at(from, position as u32)?;
            let body = Some(body).filter(|body| body.as_atom() != Some(Atom::TRUE));
            let clause = self.pack_clause(Parts { module, functor, head, body }, None)?;
            self.machine.database.add(to, Clause { file, ..clause }, false);
        }
        self.machine.wipe(from);
        let database = &mut self.machine.database;
        (database[to].owner, database[to].load) = (database[from].owner, database[from].load);
        let state = self.state();
        for event in state.recording.iter_mut().flat_map(|recording| &mut recording.events) {
            if let Event::Clause { predicate, .. } | Event::Wipe(predicate) = event
                && *predicate == from
            {
                *predicate = to;
            }
        }
        for load in &mut state.loads {
            load.previous = load.previous.map(|it| if it == from { to } else { it });
            load.single_sided.iter_mut().filter(|it| **it == from).for_each(|it| *it = to);
        }
        Ok(())
    }

    /// Takes away a wrapped predicate's one clause.
    fn remove_wrapper(&mut self, id: PredicateId) {
        self.machine.wipe(id);
        let is_its = |event: &Event| matches!(event, Event::Clause { predicate, .. } if *predicate == id);
        self.state()
            .recording
            .iter_mut()
            .for_each(|recording| recording.events.retain(|event| !is_its(event)));
    }

    /// Makes `head :- body` the one clause of a predicate, and gives the holder of those that it had.
    pub(crate) fn wrap(
        &mut self,
        id: PredicateId,
        head: Term<'m>,
        body: Term<'m>,
    ) -> Outcome<'m, PredicateId> {
        let (module, functor) = (self.machine.database[id].module, self.machine.database[id].functor);
        let clause = self.pack_clause(Parts { module, functor, head, body: Some(body) }, None)?;
        let holder = self.machine.holder_entry(id);
        let is_same =
            |it: &crate::engine::database::clauses::Entry| it.is_alive() && it.clause.code == clause.code;
        if self.machine.database[id].properties.wrapped {
            self.machine.database.read_clauses(id);
            if self.machine.database[id].clauses.entries.iter().any(is_same) {
                return Ok(holder);
            }
            self.machine.will_change(id);
            self.remove_wrapper(id);
            self.machine.abolish_all_tables();
        } else {
            self.machine.will_change(id);
            let properties = Properties {
                meta: String::new(),
                transparent: false,
                ..self.machine.database[id].properties.clone()
            };
            self.machine.define(holder, properties.definition());
            self.machine.database[holder].properties = properties;
            self.move_clauses(id, holder)?;
        }
        let state = self.state();
        let file = state.loads.last().map_or(FileId::NONE, |load| load.file);
        if let Some(recording) = &mut state.recording {
            // The compiler takes a clause with no tree for a fact. Coming first, this is there before any directive.
            let tree =
                Reader::new("wrapper.").next_term(&Operators::standard(false), &ReadOptions::default());
            let origin = Origin { place: None, tree: tree.and_then(Result::ok).map(Arc::new) };
            let words = clause.words().collect();
            let event = Event::Clause { predicate: id, file: FileId::NONE, words, names: Vec::new(), origin };
            recording.events.insert(0, event);
        }
        let predicate = &mut self.machine.database[id];
        (predicate.properties.wrapped, predicate.properties.single_sided, predicate.owner) =
            (true, false, file);
        self.machine.define(id, Definition::Clauses);
        self.machine.database.add(id, clause, false);
        Ok(holder)
    }

    /// Gives a predicate its own clauses back, if it is wrapped.
    pub(crate) fn unwrap(&mut self, id: PredicateId) -> Outcome<'m, ()> {
        let holder = self.machine.holder(id);
        if holder == id {
            return Ok(());
        }
        [id, holder].into_iter().for_each(|it| self.machine.will_change(it));
        self.remove_wrapper(id);
        let database = &mut self.machine.database;
        let (meta, own) =
            (database[id].properties.meta.clone(), std::mem::take(&mut database[holder].properties));
        database[id].properties = Properties {
            meta,
            transparent: database[id].properties.transparent,
            tabled: false,
            incremental: false,
            ..own
        };
        self.move_clauses(holder, id)?;
        let definition = self.machine.database[id].properties.definition();
        self.machine.define(id, definition);
        self.machine.define(holder, Definition::None);
        self.machine.database[holder].owner = FileId::NONE;
        Ok(())
    }

    /// Has the incremental tables that call a dynamic predicate hear of changes to it.
    pub(crate) fn make_incremental(&mut self, id: PredicateId) -> Outcome<'m, ()> {
        let mut holder = self.machine.holder(id);
        let properties = &self.machine.database[holder].properties;
        if !properties.tabled && !properties.incremental {
            let functor = self.machine.database[id].functor;
            let head = self.skeleton(functor.name(), functor.arity())?;
            let (module, own) = (self.machine.database[id].module, self.as_held(head));
            let own = self.qualified(module, own);
            let body = self.structure("$watched", &[own]);
            holder = self.wrap(id, head, body)?;
        }
        self.machine.database[holder].properties.incremental = true;
        Ok(())
    }
}

impl Loader<'_> {
    /// Before a file is loaded again: its declarations no longer hold, nor does what was derived from its clauses.
    pub(super) fn drop_tabling_of(&mut self, file: FileId) {
        self.abolish_all_tables();
        if self.state().is_recording() {
            return;
        }
        for compiled in self.image.predicates.iter().filter(|it| it.properties.wrapped) {
            self.database.entry(compiled.module, compiled.functor);
        }
        for id in self.database.ids() {
            if self.database[id].owner == file && self.database[id].properties.wrapped {
                // With no memory to move its clauses, it is left with none, as the load is about to leave it.
                self.with(|m| Loading(m).unwrap(id).is_ok());
            }
        }
    }
}
