//! What compiled code takes for granted. The operation that would make any of it false checks, and has
//! the machine withdraw the code that counts on it.

use super::read::Input;
use super::write::Output;
use crate::engine::machine::{Atom, Cell};

/// What the whole program is taken not to do.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Assumption {
    /// No term is changed in place, so ground terms stay ground and can be shared.
    NoAssignment,
    /// No such change outlasts backtracking, so a term may be built late, and guards exclude one another.
    NoLastingChange,
    /// No woken goal or cleanup has effects, so it may wait for unifications and arithmetic.
    QuietHooks,
}

/// The built-ins that break `NoLastingChange`.
pub const LASTING_CHANGES: &[&str] = &["nb_setarg", "nb_linkarg", "nb_set_dict", "nb_link_dict"];

/// A set of assumptions.
#[derive(Clone, Copy, Default)]
pub struct Assumptions(pub(super) u8);

impl Assumptions {
    pub fn with(self, assumption: Assumption, is_made: bool) -> Assumptions {
        Assumptions(self.0 | u8::from(is_made) << assumption as u8)
    }

    #[inline(always)]
    pub fn has(self, assumption: Assumption) -> bool {
        self.0 >> assumption as u8 & 1 == 1
    }
}

/// Whether the hooks of an attribute only bind and test: those of `dif/2` and of the solvers.
pub fn is_quiet_attribute(module: &str) -> bool {
    matches!(module, "dif" | "clpfd")
}

/// A module, and the name and arity of a predicate.
pub type Name = (Atom, Cell);

/// A call that was resolved when the program was compiled.
pub struct Resolved {
    pub name: Name,
    /// The predicate that it reached. Unless that is a built-in, the code has a copy of its clauses.
    pub home: Name,
    /// The procedures that make the call.
    pub callers: Vec<usize>,
    /// Those of them in which the callee has been merged, so that no call is left to make by name.
    pub merged_into: Vec<usize>,
}

/// What the interpreter runs in place of one of the program's labels.
#[derive(Clone, Copy)]
pub struct StandIn {
    pub procedure: usize,
    pub link: usize,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Entry,
    Alternative,
    Continuation,
}

/// Which code counts on which names. An engine reads this only once a program defines something.
#[derive(Default)]
pub struct Dependencies {
    pub resolved: Vec<Resolved>,
    /// For each procedure, those that call it.
    pub callers: Vec<Vec<usize>>,
    /// For each of the program's entries.
    pub stand_ins: Vec<StandIn>,
}

impl Dependencies {
    pub(super) fn write(&self, out: &mut Output) {
        let numbers = |out: &mut Output, all: &Vec<usize>| out.list(all, |out, it| out.sizes([*it]));
        out.list(&self.resolved, |out, Resolved { name, home, callers, merged_into }| {
            [name, home].into_iter().for_each(|&(module, functor)| out.name(module, functor));
            [callers, merged_into].into_iter().for_each(|all| numbers(out, all));
        });
        out.list(&self.callers, numbers);
        out.list(&self.stand_ins, |out, it| out.sizes([it.procedure, it.link, it.role as usize]));
    }

    pub(super) fn read(input: &mut Input) -> Dependencies {
        let numbers = |input: &mut Input| input.list(Input::size);
        Dependencies {
            resolved: input.list(|input| Resolved {
                name: input.name(),
                home: input.name(),
                callers: numbers(input),
                merged_into: numbers(input),
            }),
            callers: input.list(numbers),
            stand_ins: input.list(|input| StandIn {
                procedure: input.size(),
                link: input.size(),
                role: [Role::Entry, Role::Alternative, Role::Continuation][input.size()],
            }),
        }
    }
}
