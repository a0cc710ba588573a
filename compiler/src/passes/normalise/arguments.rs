//! Has the library's `arg/3` try the positions in turn where a clause gives none. The primitive would
//! leave that to the interpreter.

use hornc_runtime::machine::{Atom, Cell};

use super::Normaliser;
use super::expand::Body;
use crate::ir::{Op, Term, Vars};

impl Normaliser<'_> {
    /// `seen` has the variables that may have values before `body`, and gains the rest of its own.
    pub(super) fn enumerate_arguments(&mut self, body: &mut Body, seen: &mut Vars) {
        match body {
            Body::Goal(goal, lifted) => {
                let is_search =
                    goal.op == Op::Arg && goal.args[0].as_var().is_some_and(|it| !seen.contains(&it));
                lifted.iter_mut().for_each(|(_, inner)| self.enumerate_arguments(inner, seen));
                seen.extend(Term::vars(&goal.args));
                if is_search {
                    let functor = Cell::functor(self.loaded.symbols.atom("arg"), 3);
                    *body = self.predicate(Atom::SYSTEM, functor, &goal.args.clone());
                }
            }
            Body::Cut => {}
            Body::All(parts) => parts.iter_mut().for_each(|part| self.enumerate_arguments(part, seen)),
            Body::Any(branches) => {
                let parts = branches.iter_mut().flat_map(|(test, then)| test.iter_mut().chain([then]));
                parts.for_each(|part| self.enumerate_arguments(part, seen));
            }
            Body::Scope(inner) => self.enumerate_arguments(inner, seen),
        }
    }
}
