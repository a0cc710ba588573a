//! Adding a source's clauses to their predicates.

use rustc_hash::FxHashMap;

use super::text::Item;
use super::{Diagnostic, Event, Loader, Loading, Origin};
use crate::engine::database::{Definition, Found, Parts, PredicateId};
use crate::engine::machine::{Atom, Cell, Error, Outcome, Term};

impl<'m> Loading<'_, 'm> {
    /// Adds a clause, or reports why not. `variables` are those of the item's tree.
    pub(super) fn load_clause(&mut self, clause: Term<'m>, variables: &[Term<'m>], item: &Item) {
        let module = self.state().load().module;
        let marker = self.intern("$rule");
        let (clause, is_rule) = clause.args_of(marker).map_or((clause, false), |[rule]| (rule, true));
        let added = self.clause_parts(clause, module).and_then(|parts| {
            let parts = self.with_guards(parts);
            let parts = self.with_context(parts);
            let parts = self.as_unit_test(parts, item);
            let Some(id) = Loader(self.machine).claim(parts.module, parts.functor, item) else {
                return Ok(());
            };
            if !Loader(self.machine).admits_kind(id, is_rule, item) {
                return Ok(());
            }
            let parts = self.with_count(id, parts, is_rule, item);
            self.add_clause(id, parts, variables, item)
        });
        if let Err(Error::Formal(formal)) = added {
            let culprit = formal.as_compound().map(|formal| formal.arg(formal.arity() - 1));
            let message = match formal.functor().map(|(name, _)| self.text(name)) {
                Some("instantiation_error") => "the head of a clause cannot be a variable",
                Some("representation_error") => "a predicate can have at most 255 arguments",
                Some("resource_error") => "this clause does not fit in the memory limit",
                _ if formal.as_compound().is_some_and(|it| {
                    it.arg(0).as_atom().is_some_and(|kind| self.text(kind) == "acyclic_term")
                }) =>
                {
                    "a clause cannot be a cyclic term"
                }
                _ if clause
                    .args_of(Atom::NECK)
                    .zip(culprit)
                    .is_some_and(|([_, body], it)| body.identity() == it.identity()) =>
                {
                    "a goal in this clause's body is not callable"
                }
                _ => "the head of this clause is not callable",
            };
            Loader(self.machine).report(Diagnostic::error(message, item.place()));
        }
    }

    /// Adds a clause that an expansion needs, and tells whether one is running.
    pub(crate) fn add_auxiliary(&mut self, clause: Term<'m>) -> bool {
        let Some(item) = self.state().expanding.clone().filter(|_| !self.state().loads.is_empty()) else {
            return false;
        };
        let load = self.state().load();
        let before = (load.previous, std::mem::take(&mut load.warn_of_scattering));
        self.load_clause(clause, &[], &item);
        let load = self.state().load();
        (load.previous, load.warn_of_scattering) = before;
        true
    }

    pub(super) fn add_clause(
        &mut self,
        id: PredicateId,
        parts: Parts<'m>,
        named: &[Term<'m>],
        item: &Item,
    ) -> Outcome<'m, ()> {
        let (mut variables, file) = (Vec::new(), self.state().load().file);
        let is_recording = self.state().is_recording();
        let clause = self.pack_clause(parts, is_recording.then_some(&mut variables))?;
        self.state().record(|| {
            let named = named.iter().zip(item.tree.variables()).rev();
            let names: FxHashMap<_, _> =
                named.map(|(term, variable)| (term.identity(), &variable.name)).collect();
            let name = |variable: &Term<'m>| {
                names.get(&variable.identity()).map_or_else(String::new, |name| (*name).clone())
            };
            let origin = Origin { place: item.place(), tree: parts.body.map(|_| item.tree.clone()) };
            Event::Clause {
                predicate: id,
                file,
                words: clause.words().collect(),
                names: variables.iter().map(name).collect(),
                origin,
            }
        });
        Loader(self.machine).add_from(file, id, clause);
        if let Some(place) = item.place().filter(|_| self.machine.debugger.is_some() && parts.body.is_some())
        {
            Loader(self.machine).note_place(place);
        }
        Ok(())
    }

    /// Within a unit, a clause of `test/1,2` is the fact
    /// `user:'$unit_test'(Unit, Name, Module:Options, File:Line, Module:Body)`.
    fn as_unit_test(&mut self, parts: Parts<'m>, item: &Item) -> Parts<'m> {
        let (Some([unit, _]), Some(head), Some(place)) =
            (self.state().load().test_units.last().copied(), parts.head.as_compound(), item.place())
        else {
            return parts;
        };
        if self.text(head.name()) != "test" || head.arity() > 2 {
            return parts;
        }
        let source = &self.state().sources[place.source];
        let (file, line) = (source.path.display().to_string(), source.line(place.span));
        let [options, place, body] = [
            [parts.module.into(), head.args().nth(1).unwrap_or(Term::NIL)],
            [self.atom(&file), self.int(line as i64)],
            [parts.module.into(), parts.body.unwrap_or(Atom::TRUE.into())],
        ]
        .map(|pair| self.compound(Atom::COLON, &pair));
        let name = self.intern("$unit_test");
        let head = self.compound(name, &[unit.into(), head.arg(0), options, place, body]);
        let functor = Cell::functor(name, 5);
        Parts { module: Atom::USER, functor, head, body: None }
    }
}

impl Loader<'_> {
    /// The predicate that a clause of this name goes to, made ready for it. `None` if the clause is
    /// refused, or the compiled program has it already.
    pub(super) fn claim(&mut self, module: Atom, functor: Cell, item: &Item) -> Option<PredicateId> {
        let mut id = self.database.entry(module, functor);
        let load = self.state().load();
        let (number, previous, is_library) = (load.number, load.previous, load.library_operators.is_some());
        let (file, is_text) = (load.file, load.is_text);
        if previous == Some(self.holder(id)) {
            return previous;
        }
        if is_library && self.image.predicate(module, functor).is_some() {
            return None;
        }
        if !self.database[id].is_defined()
            && let Found::Predicate(shared) = self.find_in(module, functor)
            && self.database[shared].properties.multifile
        {
            id = shared;
        }
        id = self.holder(id);
        let (name, place) = (self.indicator_text(functor), item.place());
        if matches!(&*name, "$unit/2" | "$unit_test/5" | "file_search_path/2" | "library_directory/1") {
            // These gather clauses from every file.
            self.database[id].properties.multifile = true;
            self.database[id].properties.dynamic = true;
        }
        if matches!(&*name, "goal_expansion/2" | "term_expansion/2" | "goal_expansion/4" | "term_expansion/4")
        {
            // Each file adds to these, as does `arithmetic_function/1`.
            self.database[id].properties.multifile = true;
        }
        let (predicate, mut warning) = (&self.database[id], None);
        let properties = &predicate.properties;
        if !is_library
            && crate::engine::database::is_reserved(self.atoms.text(functor.name()), functor.arity())
        {
            let hint = match functor.name() {
                Atom::COMMA => "a full stop ends each clause; is there a comma in its place?",
                _ => "ISO reserves this name; choose another",
            };
            self.report(Diagnostic::error(format!("cannot define the built-in `{name}`"), place).hint(hint));
            return None;
        } else if !is_library
            && self.is_library(predicate.module)
            && predicate.is_defined()
            && !properties.multifile
        {
            self.report(Diagnostic::error(format!("cannot add to the library's `{name}`"), place));
            return None;
        } else if predicate.load == Some(number) {
            if !(properties.discontiguous || properties.dynamic || properties.multifile)
                && self.state().load().warn_of_scattering
            {
                let scattered =
                    Diagnostic::warning(format!("the clauses of `{name}` are not together"), place);
                warning =
                    Some(scattered.hint(format!("if that is meant, declare `:- discontiguous {name}.`")));
            }
        } else if self.take_over(id, file, is_text) {
            let redefined =
                Diagnostic::warning(format!("this replaces the clauses that `{name}` had"), place);
            warning =
                Some(redefined.hint(format!("to share it between files, declare `:- multifile {name}.`")));
        }
        if let Some(warning) = warning.filter(|_| !is_library) {
            self.report(warning);
        }
        if !self.database[id].is_defined() {
            self.define(id, Definition::Clauses);
            self.note_new_predicate(id);
        }
        (self.database[id].load, self.state().load().previous) = (Some(number), Some(id));
        Some(id)
    }

    /// Whether a predicate can take a `=>` rule, or with no `is_rule`, a plain clause.
    fn admits_kind(&mut self, id: PredicateId, is_rule: bool, item: &Item) -> bool {
        if is_rule != self.database[id].properties.single_sided && !self.take_kind(id, is_rule) {
            let functor = self.database[id].functor;
            let written = self.written_name(functor.name());
            let name = self.indicator_text(Cell::functor(written, functor.arity()));
            self.report(Diagnostic::error(
                format!("`{name}` has both `=>` rules and plain clauses"),
                item.place(),
            ));
            return false;
        }
        let is_static_rule = is_rule && !self.database[id].properties.dynamic;
        let open = &mut self.state().load().single_sided;
        open.extend((is_static_rule && !open.contains(&id)).then_some(id));
        true
    }

    /// Ends each static predicate of `=>` rules with a clause for the calls that no rule matches.
    pub(super) fn close_single_sided(&mut self) {
        let file = self.state().load().file;
        for id in std::mem::take(&mut self.state().load().single_sided) {
            let (module, functor) = (self.database[id].module, self.database[id].functor);
            let clause = self.with(|m| {
                let head = m.skeleton(functor.name(), functor.arity()).ok()?;
                let ball = m.no_matching_rule(id, head);
                let body = Some(m.structure("throw", &[ball]));
                m.pack_clause(Parts { module, functor, head, body }, None).ok()
            });
            let Some(clause) = clause else { continue };
            let (words, names, origin) = (clause.words().collect(), Vec::new(), Origin::default());
            self.state().record(|| Event::Clause { predicate: id, file, words, names, origin });
            self.add_from(file, id, clause);
        }
    }
}
