//! Taking cells apart in line, for compiled code and the interpreter.

use std::hint::cold_path;

use super::atoms::Atom;
use super::cell::{Cell, tag};

impl Cell {
    /// Follows bindings to a cell with the tag `wanted`, which it usually has already.
    #[inline(always)]
    unsafe fn expect(self, wanted: u64) -> Option<Cell> {
        if self.0.wrapping_sub(wanted) & 7 == 0 {
            return Some(self);
        }
        cold_path();
        // SAFETY: invariant "live cell".
        let found = unsafe { self.deref_compactly() };
        if found.0.wrapping_sub(wanted) & 7 == 0 { Some(found) } else { None }
    }

    /// The small integer that a term is bound to.
    #[inline(always)]
    pub unsafe fn as_int(self) -> Option<Cell> {
        // SAFETY: invariant "live cell".
        unsafe { self.expect(tag::INTEGER) }
    }

    /// The finite, immediate float that a term is bound to.
    #[inline(always)]
    pub unsafe fn as_float(self) -> Option<Cell> {
        // SAFETY: invariant "live cell".
        unsafe { self.expect(tag::FLOAT) }.filter(|found| found.float_value().is_finite())
    }

    /// The list cell that a term is bound to.
    #[inline(always)]
    pub unsafe fn as_list(self) -> Option<Cell> {
        // SAFETY: invariant "live cell".
        unsafe { self.expect(tag::LIST) }
    }

    /// The structure that a term is bound to, if it has this functor.
    #[inline(always)]
    pub unsafe fn as_structure(self, functor: Cell) -> Option<Cell> {
        // SAFETY: invariant "live cell".
        unsafe {
            if let Some(found) = self.expect(tag::STRUCTURE)
                && found.header() == functor
            {
                Some(found)
            } else {
                None
            }
        }
    }

    /// Whether a dereferenced cell is a structure with this functor.
    #[inline(always)]
    pub unsafe fn has(self, functor: Cell) -> bool {
        // SAFETY: invariant "live cell".
        self.is_structure() && unsafe { self.header() } == functor
    }

    /// The name and arity of a dereferenced term that is not a variable, unless it has the form `name()`.
    #[inline(always)]
    pub unsafe fn name_and_arity(self) -> Option<(Cell, Cell)> {
        if !self.is_compound() {
            return Some((self, Cell::int(0)));
        }
        // SAFETY: invariant "live cell".
        let functor = unsafe { self.parts() }.0;
        if functor == Cell::NO_ARGUMENTS {
            cold_path();
            return None;
        }
        Some((Cell::atom(functor.name()), Cell::int(functor.arity() as i64)))
    }

    /// Whether `arg/3` plainly fails, given that `nth` has found nothing.
    #[inline(always)]
    pub unsafe fn lacks(self, position: Cell) -> bool {
        // SAFETY: invariant "live cell".
        self.is_compound()
            && position.is_int()
            && position.int_value() >= 0
            && !unsafe { self.has(Cell::NO_ARGUMENTS) }
    }

    /// Whether a dereferenced cell is right as the first argument of `compare/3`.
    #[inline(always)]
    pub fn can_be_order(self) -> bool {
        self.is_var() || [Atom::LESS, Atom::EQUALS, Atom::GREATER].map(Cell::atom).contains(&self)
    }

    /// The argument at `position`, from 1, if both cells are dereferenced and there is one.
    #[inline(always)]
    pub unsafe fn nth(self, position: Cell) -> Option<Cell> {
        if !(position.is_int() && self.is_compound()) {
            return None;
        }
        // SAFETY: invariant "live cell", and the index is checked.
        unsafe {
            let ((functor, first), index) = (self.parts(), position.int_value().wrapping_sub(1) as u64);
            if index < functor.arity() as u64 && functor != Cell::NO_ARGUMENTS {
                Some(*first.add(index as usize))
            } else {
                None
            }
        }
    }
}
