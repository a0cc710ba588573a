//! Unification under the flag `occurs_check`. Only the interpreter and the built-ins ask for it.

use rustc_hash::FxHashSet;

use super::cell::Cell;
use super::{Atom, Store, Stored};

/// What happens when a variable would be bound to a term that has it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OccursCheck {
    Off,
    Fail,
    /// Unification cannot throw. It fails, and leaves the error for the next safe point, which comes before any effect.
    Error,
}

/// Whether the unbound `variable` is in `term`, which may share or cycle.
unsafe fn occurs(variable: Cell, term: Cell) -> bool {
    /// Most terms are small, and are walked with no table.
    const UNWATCHED: usize = 1 << 10;
    let (mut next, mut later, mut visited, mut steps) = (Some(term), Vec::new(), FxHashSet::default(), 0);
    while let Some(term) = next.take().or_else(|| later.pop()) {
        steps += 1;
        if steps > UNWATCHED && !visited.insert(term) {
            continue;
        }
        // SAFETY: invariant "live cell", and each index is below the arity.
        unsafe {
            let (functor, arguments) = term.parts();
            for argument in (0..functor.arity()).map(|index| (*arguments.add(index)).deref()) {
                if argument == variable {
                    return true;
                } else if argument.is_compound() {
                    later.extend(next.replace(argument));
                }
            }
        }
    }
    false
}

impl Store {
    /// Whether an unbound variable may be bound to a compound.
    #[inline(always)]
    pub(crate) unsafe fn may_bind(&mut self, variable: Cell, compound: Cell) -> bool {
        // SAFETY: invariant "live cell".
        self.occurs_check == OccursCheck::Off || unsafe { self.passes_check(variable, compound) }
    }

    #[cold]
    #[inline(never)]
    unsafe fn passes_check(&mut self, variable: Cell, compound: Cell) -> bool {
        // SAFETY: invariant "live cell". The error's two arguments are set before it is copied.
        unsafe {
            if !occurs(variable, compound) {
                return true;
            } else if self.occurs_check == OccursCheck::Error && self.cycle.is_none() {
                // It is made outside the heap, where the interpreter has counted its cells.
                let mut cells = [Cell::functor(Atom::EQUALS, 2), variable, compound];
                let mut equation = Stored::default();
                self.store_into(
                    &mut equation,
                    Cell::pointer(cells.as_mut_ptr(), super::tag::STRUCTURE),
                    false,
                );
                self.cycle = Some(Box::new(equation));
                self.interrupt();
            }
        }
        false
    }
}
