//! Building terms and taking them apart in generated code. The usual cases are in line.

use std::hint::cold_path;

use super::slow;
use crate::machine::area::Area;
use crate::machine::stack::Heap;
use crate::machine::{Atom, Cell, Machine, tag};

pub const fn atom(number: u32) -> Cell {
    Cell::atom(Atom(number))
}

pub const fn functor(name: u32, arity: usize) -> Cell {
    Cell::functor(Atom(name), arity)
}

#[inline(always)]
pub const fn int(value: i64) -> Cell {
    Cell::int(value)
}

/// The variable that lives `offset` cells above the heap top, in a term about to be built there.
#[inline(always)]
pub unsafe fn var_at(h: Heap, offset: usize) -> Cell {
    // SAFETY: invariant "reserve".
    Cell::pointer(unsafe { h.add(offset) }, tag::REFERENCE)
}

/// Each of these three gives the term and the new heap top.
#[inline(always)]
pub unsafe fn new_var(h: Heap) -> (Cell, Heap) {
    // SAFETY: invariant "reserve".
    unsafe {
        h.write(Cell::pointer(h, tag::REFERENCE));
        (Cell::pointer(h, tag::REFERENCE), h.add(1))
    }
}

#[inline(always)]
pub unsafe fn list(h: Heap, head: Cell, tail: Cell) -> (Cell, Heap) {
    // SAFETY: invariant "reserve".
    unsafe {
        h.write(head);
        h.add(1).write(tail);
        (Cell::pointer(h, tag::LIST), h.add(2))
    }
}

/// `cells` are the functor and then the arguments.
#[inline(always)]
pub unsafe fn structure<const N: usize>(h: Heap, cells: [Cell; N]) -> (Cell, Heap) {
    // SAFETY: invariant "reserve".
    unsafe {
        h.cast::<[Cell; N]>().write(cells);
        (Cell::pointer(h, tag::STRUCTURE), h.add(N))
    }
}

/// The most arguments that `skeleton` makes.
pub const MOST_SKELETON: usize = 12;

/// What `functor/3` makes of a dereferenced name and arity, in the usual case.
#[inline(always)]
pub unsafe fn skeleton(h: Heap, name: Cell, arity: Cell) -> Option<(Cell, Heap)> {
    let count = arity.int_value() as usize;
    if !(arity.is_int() && count <= MOST_SKELETON && (name.is_atom() || count == 0 && name.is_atomic())) {
        return None;
    }
    let functor = Cell::functor(name.name(), count);
    // SAFETY: invariant "reserve".
    unsafe {
        if count == 0 {
            return Some((name, h));
        } else if functor == Cell::functor(Atom::DOT, 2) {
            return Some(list(h, var_at(h, 0), var_at(h, 1)));
        }
        // Two variables whatever the arity, which saves most terms the loop. That is volatile
        // only so that it is not vectorised.
        structure(h, [functor, var_at(h, 1), var_at(h, 2)]);
        (3..count + 1).for_each(|index| h.add(index).write_volatile(var_at(h, index)));
        Some((Cell::pointer(h, tag::STRUCTURE), h.add(count + 1)))
    }
}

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

    /// The name and arity of a dereferenced term that is not a variable.
    #[inline(always)]
    pub unsafe fn name_and_arity(self) -> (Cell, Cell) {
        if !self.is_compound() {
            return (self, Cell::int(0));
        }
        // SAFETY: invariant "live cell".
        let functor = unsafe { self.parts() }.0;
        (Cell::atom(functor.name()), Cell::int(functor.arity() as i64))
    }

    /// Whether `arg/3` plainly fails, given that `nth` has found nothing.
    #[inline(always)]
    pub fn lacks(self, position: Cell) -> bool {
        self.is_compound() && position.is_int() && position.int_value() >= 0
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
            let ((functor, first), index) = (self.parts(), position.int_value().wrapping_sub(1) as usize);
            if index < functor.arity() { Some(*first.add(index)) } else { None }
        }
    }
}

impl Machine {
    /// One of the program's ground terms.
    #[inline(always)]
    pub unsafe fn constant(&mut self, number: usize) -> Cell {
        // SAFETY: the program has that many constants.
        let cell = unsafe { *self.constants.get_unchecked(number) };
        if cell != Cell::NONE {
            return cell;
        }
        cold_path();
        // SAFETY: as above.
        Cell(unsafe { slow::constant(self, Cell(number as u64), cell) })
    }

    /// Builds it outside the heap, where it never moves. The image owns its blobs.
    #[inline(never)]
    pub(super) unsafe fn build_constant(&mut self, number: usize) -> Cell {
        for clause in self.image.clauses(self.image.constants[number]) {
            let area = Area::new(clause.room());
            // SAFETY: invariant "well-formed code"; a ground term has no variables to set.
            self.constants[number] =
                unsafe { self.build_in(area.base, &mut clause.code.as_ptr(), std::ptr::null_mut()) };
            self.constant_areas.push(area);
        }
        self.constants[number]
    }
}
