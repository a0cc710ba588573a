//! The calls that concern a module other than their predicate's: transparent ones, `@/2`, and those that
//! `user:exception/3` is asked about.

use crate::engine::database::{NOTES_CONTEXT, PredicateId};
use crate::engine::machine::{Atom, Cell, Context, Machine, Step, Term};

/// The global variable that has the module of the newest call of a transparent predicate.
const CONTEXT: &str = "$context";

impl<'m> Context<'m> {
    pub(crate) fn context(&mut self) -> Term<'m> {
        let name = self.intern(CONTEXT);
        self.global(name)
            .map(|holder| holder.arg(0))
            .filter(|it| it.as_atom().is_some())
            .unwrap_or(Atom::USER.into())
    }

    /// Backtracking puts the earlier one back, so that each clause of a call finds the same.
    #[cold]
    pub(crate) fn set_context(&mut self, module: Atom) {
        let name = self.intern(CONTEXT);
        let holder = self.global_or_new(name);
        if holder.arg(0).as_atom() != Some(module) {
            // Only a program that has made the variable something else meets an error here.
            let _ = self.set_arg(holder, 0, module.into());
        }
    }
}

/// `'$call_in'(Context, Goal)`, where the goal is no control construct.
pub(crate) unsafe fn call_in(m: &mut Machine) -> Step {
    let [context, goal, ..] = m.args;
    // SAFETY: the registers hold the arguments.
    unsafe {
        let parts = m.with(|m| {
            let parts =
                m.expect_atom(m.term(context)).and_then(|it| Ok((it, m.head(m.term(goal), Atom::USER)?)));
            parts
                .map(|(context, (module, head, functor))| (context, module, head.cell(), functor))
                .map_err(|error| m.raise(error, None))
        });
        let (context, module, head, functor) = match parts {
            Ok(parts) => parts,
            Err(step) => return step,
        };
        if functor == Cell::functor(Atom::COLON, 2) {
            return m.call_goal(goal);
        }
        (0..functor.arity()).for_each(|index| m.args[index] = *head.parts().1.add(index));
        // As the name of a module of the database, the context is not collected while a library loads.
        m.database.entry(context, functor);
        let link = m.database.entry(module, functor);
        if let Err(step) = m.prepare_link(link, Step::Call(link)) {
            return step;
        }
        if let Some(target) = m.database[link].target {
            m.qualify_arguments(context, m.database[target].qualified);
        }
        Step::Call(link)
    }
}

impl Machine {
    /// Puts the registers of these bits under a module, or notes that as the context.
    pub(super) unsafe fn qualify_arguments(&mut self, module: Atom, mut arguments: u64) {
        if arguments == NOTES_CONTEXT {
            return self.with(|m| m.set_context(module));
        }
        while arguments != 0 {
            let index = arguments.trailing_zeros() as usize;
            arguments &= arguments - 1;
            let argument = self.args[index];
            self.args[index] = self.with(|m| m.qualified(module, m.term(argument)).0);
        }
    }

    pub(super) fn has_exception_hook(&mut self) -> bool {
        !self.world.flags.iso && self.with(|m| m.has_clauses(Atom::USER, "exception", 3))
    }

    /// The step that asks the hook about an unknown predicate, and proceeds if the call is to be made again.
    #[cold]
    pub(super) fn ask_exception_hook(&mut self, link: PredicateId) -> Step {
        let (module, functor) = (self.database[link].module, self.database[link].functor);
        let module = if self.is_library(module) { Atom::USER } else { module };
        let goal = self.with(|m| {
            let indicator = m.indicator(functor.name(), functor.arity());
            m.structure("$undefined", &[module.into(), indicator]).cell()
        });
        self.solve(goal, Atom::SYSTEM)
    }
}
