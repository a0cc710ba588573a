//! Where the clauses of a wrapped predicate are: with its *holder*, whose name has a suffix.

use super::PredicateId;
use crate::engine::machine::{Atom, Cell, Context, Machine, Term};

const SUFFIX: &str = " tabled";

impl Machine {
    /// The predicate that has the clauses which the program gave this one.
    #[inline(always)]
    pub(crate) fn holder(&mut self, id: PredicateId) -> PredicateId {
        if self.database[id].properties.wrapped { self.holder_entry(id) } else { id }
    }

    /// The holder that a predicate has if it is wrapped.
    #[inline(never)]
    pub(crate) fn holder_entry(&mut self, id: PredicateId) -> PredicateId {
        if let Some(&holder) = self.database.holders.get(&id) {
            return holder;
        }
        let (module, functor) = (self.database[id].module, self.database[id].functor);
        let name = self.held_name(functor.name());
        let holder = self.database.entry(module, Cell::functor(name, functor.arity()));
        self.database.holders.insert(id, holder);
        holder
    }

    pub(crate) fn held_name(&mut self, name: Atom) -> Atom {
        let name = [self.atoms.text(name), SUFFIX].concat();
        self.atoms.intern(&name)
    }

    /// The name that the program knows a predicate by, which is another only for a holder.
    pub fn written_name(&mut self, name: Atom) -> Atom {
        let written = self.atoms.text(name).strip_suffix(SUFFIX).map(str::to_owned);
        written.map_or(name, |written| self.atoms.intern(&written))
    }

    pub(crate) fn is_holder(&self, id: PredicateId) -> bool {
        self.atoms.text(self.database[id].functor.name()).ends_with(SUFFIX)
    }
}

impl<'m> Context<'m> {
    fn renamed(&mut self, goal: Term<'m>, rename: fn(&mut Machine, Atom) -> Atom) -> Term<'m> {
        let Some((name, _)) = goal.functor() else { return goal };
        let arguments: Vec<Term<'m>> = goal.as_compound().into_iter().flat_map(|goal| goal.args()).collect();
        let name = rename(self.machine, name);
        self.compound(name, &arguments)
    }

    /// A goal of a wrapped predicate, as one of its holder.
    pub(crate) fn as_held(&mut self, goal: Term<'m>) -> Term<'m> {
        self.renamed(goal, Machine::held_name)
    }

    /// The reverse. Any other goal stays as it is.
    pub(crate) fn as_written(&mut self, goal: Term<'m>) -> Term<'m> {
        self.renamed(goal, Machine::written_name)
    }
}
