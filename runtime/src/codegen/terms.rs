//! Building, unifying and comparing terms in generated code. The usual cases are in line.

use std::cmp::Ordering;
use std::hint::cold_path;

use super::slow;
use crate::machine::area::Area;
use crate::machine::stack::{Frame, Heap, Label};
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

/// The state before a clause that is tried without a choice point (shallow backtracking).
#[derive(Clone, Copy)]
pub struct Attempt {
    trail: *mut Cell,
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
    #[inline(always)]
    pub fn attempt(&self) -> Attempt {
        Attempt { trail: self.trail_top }
    }

    /// Undoes the tentative bindings of an attempt.
    #[inline(always)]
    pub unsafe fn undo(&mut self, attempt: Attempt) {
        let mut top = std::mem::replace(&mut self.trail_top, attempt.trail);
        while top != attempt.trail {
            // SAFETY: an attempt only binds, so each entry is a variable that is still on the heap.
            unsafe {
                top = top.sub(1);
                (*top).address().write(*top);
            }
        }
    }

    /// Pushes the choice point that an attempt put off. `h` is the heap top before the attempt.
    #[inline(always)]
    pub unsafe fn keep_choice<const N: usize>(
        &mut self,
        attempt: Attempt,
        label: &'static Label,
        h: Heap,
        k: Frame,
        slots: [Cell; N],
    ) {
        // SAFETY: invariant "reserve".
        unsafe { self.open_choice(label, h, attempt.trail, k, N).slots().cast::<[Cell; N]>().write(slots) }
    }

    /// Unifies any two terms. `TENTATIVE` is for a clause that has not pushed its choice point yet.
    #[inline(always)]
    pub unsafe fn unify<const TENTATIVE: bool>(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe {
            let (left, right) = (left.deref(), right.deref());
            let (variable, value) = match (left.is_var(), right.is_var()) {
                (true, false) => (left, right),
                (false, true) => (right, left),
                _ if left == right => return true,
                _ if left.is_immediate() => return false,
                _ if TENTATIVE => return slow::unify_tentatively(self, left, right) != 0,
                _ => return slow::unify(self, left, right) != 0,
            };
            if TENTATIVE { self.bind_tentatively(variable, value) } else { self.bind(variable, value) }
        }
        true
    }

    /// Unifies a term with an atom, a small integer or an immediate float.
    #[inline(always)]
    pub unsafe fn unify_constant<const TENTATIVE: bool>(&mut self, term: Cell, constant: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe {
            let term = term.deref();
            if !term.is_var() {
                return term == constant;
            }
            if TENTATIVE { self.bind_tentatively(term, constant) } else { self.bind(term, constant) }
        }
        true
    }

    /// `==/2`, of dereferenced terms.
    #[inline(always)]
    pub unsafe fn identical(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        left == right
            || !left.is_immediate() && !left.is_var() && unsafe { slow::compare(self, left, right) } == 0
    }

    /// The standard order of dereferenced terms.
    #[inline(always)]
    pub unsafe fn standard_order(&mut self, left: Cell, right: Cell) -> Ordering {
        // SAFETY: invariant "live cell".
        if let Some(order) = left.order(right) {
            order
        } else {
            slow::to_order(unsafe { slow::compare(self, left, right) })
        }
    }

    /// `standard_order`, as the atom `<`, `=` or `>`.
    #[inline(always)]
    pub unsafe fn order_atom(&mut self, left: Cell, right: Cell) -> Cell {
        // SAFETY: invariant "live cell".
        Cell::atom(Atom(
            Atom::EQUALS.0.wrapping_add_signed(unsafe { self.standard_order(left, right) } as i32),
        ))
    }

    /// `\=/2`, unless the answer depends on goals that unifying would wake.
    #[inline(always)]
    pub unsafe fn differs(&mut self, left: Cell, right: Cell) -> Option<bool> {
        // SAFETY: invariant "live cell".
        if left.is_immediate() && right.is_immediate() {
            Some(left != right)
        } else {
            unsafe { self.differs_slowly(left, right) }
        }
    }

    #[inline(never)]
    unsafe fn differs_slowly(&mut self, left: Cell, right: Cell) -> Option<bool> {
        let attempt = self.attempt();
        // SAFETY: invariant "live cell".
        unsafe {
            let unified = left == right || self.unify_different::<true>(left, right);
            self.undo(attempt);
            Some(!unified).filter(|_| !(unified && self.has_woken_goals()))
        }
    }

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
