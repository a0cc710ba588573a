//! What a module offers, and taking it into another.

use super::requests::{Manner, Request};
use super::{Diagnostic, Loader, Loading, Origin, Place};
use crate::engine::database::{Definition, PredicateId};
use crate::engine::image::GoalKind;
use crate::engine::machine::{Atom, Cell, Outcome, Stop, Stored, Term};

#[derive(Clone, Default)]
pub(super) struct Exports {
    pub predicates: Vec<PredicateId>,
    /// Each an `op/3` term.
    pub operators: Vec<Stored>,
}

impl<'m> Loading<'_, 'm> {
    /// The goal that makes the declaration `op(Priority, Specifier, Names)` in `module`.
    pub(super) fn operator_in(&mut self, module: Atom, declaration: Term<'m>) -> Stored {
        let name = self.intern("op");
        let goal = match declaration.args_of(name).filter(|_| module != Atom::USER) {
            Some([priority, specifier, names]) => {
                let names = self.compound(Atom::COLON, &[module.into(), names]);
                self.compound(name, &[priority, specifier, names])
            }
            None => declaration,
        };
        self.store_qualified(module, goal)
    }

    /// `export/1`.
    pub(crate) fn export(&mut self, module: Atom, indicator: Term<'m>) -> Outcome<'m, ()> {
        let (module, functor) = self.indicated(indicator, module)?;
        let id = self.machine.database.entry(module, functor);
        let exported = &mut self.state().exports.entry(module).or_default().predicates;
        exported.extend((!exported.contains(&id)).then_some(id));
        Ok(())
    }

    /// `import/1`.
    pub(crate) fn import(&mut self, into: Atom, indicator: Term<'m>) -> Outcome<'m, ()> {
        let (from, functor) = self.indicated(indicator, into)?;
        let source = self.machine.database.entry(from, functor);
        Loader(self.machine).import_predicate(source, into, functor, None);
        Ok(())
    }
}

impl Loader<'_> {
    pub(super) fn import(&mut self, from: Atom, request: &Request, place: Option<Place>) -> Result<(), Stop> {
        let into = self.atoms.intern(&request.module);
        let exports = self.state().exports.get(&from).cloned().unwrap_or_default();
        let mut names: Vec<(PredicateId, Cell)> = Vec::new();
        if request.is_except {
            let is_chosen = |functor: Cell| {
                let key = (self.atoms.text(functor.name()), functor.arity());
                request.chosen.iter().any(|(name, arity, _)| (&**name, *arity) == key)
            };
            let offered = exports.predicates.iter().map(|&id| (id, self.database[id].functor));
            names.extend(offered.filter(|(_, functor)| !is_chosen(*functor)));
        }
        for (name, arity, alias) in
            request.chosen.iter().filter(|(name, _, alias)| !request.is_except || name != alias)
        {
            let [functor, alias] = [name, alias].map(|name| Cell::functor(self.atoms.intern(name), *arity));
            names.push((self.database.entry(from, functor), alias));
        }
        for (source, functor) in names {
            let id = self.import_predicate(source, into, functor, place);
            if request.manner == Manner::Reexport {
                self.state().exports.entry(into).or_default().predicates.push(id);
            }
        }
        if !request.takes_operators || from == into {
            return Ok(());
        }
        if request.manner == Manner::Reexport {
            self.state().exports.entry(into).or_default().operators.extend(exports.operators.iter().cloned());
        }
        exports.operators.iter().try_for_each(|operator| self.import_operator(operator, &request.module))
    }

    pub(super) fn import_operator(&mut self, declaration: &Stored, into: &str) -> Result<(), Stop> {
        let goal = self.with(|m| {
            let (into, declaration) = (m.intern(into), m.load(declaration));
            Loading(m).operator_in(into, declaration)
        });
        if self.state().is_recording() {
            self.record_goal(GoalKind::Directive, &goal, Origin::default(), true);
        }
        match self.succeeds(|m| m.load(&goal)) {
            // A wrong declaration was reported where it stands.
            Ok(_) | Err(Stop::Exception(_)) => Ok(()),
            Err(stop) => Err(stop),
        }
    }

    fn import_predicate(
        &mut self,
        source: PredicateId,
        into: Atom,
        functor: Cell,
        place: Option<Place>,
    ) -> PredicateId {
        let id = self.database.entry(into, functor);
        match self.database[id].definition {
            _ if id == source => {}
            Definition::None => self.define(id, Definition::Import(source)),
            Definition::Import(earlier) if earlier != source => {
                let (name, module) =
                    (self.indicator_text(functor), self.atoms.text(self.database[earlier].module));
                self.report(Diagnostic::warning(
                    format!("`{name}` is already imported from `{module}`"),
                    place,
                ));
            }
            _ => {}
        }
        id
    }
}
