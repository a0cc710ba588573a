//! Building terms in generated code. The usual cases are in line.

use std::hint::cold_path;

use super::slow;
use crate::engine::machine::stack::Heap;
use crate::engine::machine::{Atom, Cell, Machine, tag};
use crate::store::area::Area;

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
    let count = usize::try_from(arity.int_value() as u64).unwrap_or(usize::MAX);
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
