//! Allocating on the heap, and moving it to a block of another size.
//!
//! Memory moves only at a safe point. A built-in that outgrows the heap allocates in spills, which
//! the next safe point appends to the heap. No choice point is pushed in between, so the spilled
//! cells are rightly the youngest.

use super::Store;
use super::area::{Area, OutOfMemory, ask_for_huge_pages, distance};
use super::atoms::Atom;
use super::cell::{Cell, tag};
use super::trail::{ASSIGNMENT, NOTHING_WOKEN};

/// Cells in each area of a new engine.
pub const FIRST_SIZE: usize = 2048;
/// What one function may allocate after the last check of the fuel, on the heap and on the stack.
pub const SLACK: usize = 768;

pub struct Spill {
    area: Area,
    used: usize,
}

/// Where the heap's cells have gone: each block's old address, its length and its new address.
pub struct Moved(Vec<(*mut Cell, usize, *mut Cell)>);

impl Moved {
    fn address(&self, old: *mut Cell) -> *mut Cell {
        let inside = |&(from, len, to): &(*mut Cell, usize, *mut Cell)| {
            let index = old.addr().wrapping_sub(from.addr()) / size_of::<Cell>();
            (index < len).then(|| to.wrapping_add(index))
        };
        self.0.iter().find_map(inside).unwrap_or(old)
    }

    /// # Safety
    /// `place` holds a cell, and is given only once.
    pub unsafe fn relocate(&self, place: *mut Cell) {
        // SAFETY: the caller's promise.
        unsafe {
            if (*place).is_pointer() {
                *place = Cell::pointer(self.address((*place).address()), (*place).tag());
            }
        }
    }
}

impl Store {
    /// Cells that the caller initialises before the next safe point.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, count: usize) -> *mut Cell {
        let start = self.heap_top;
        let may_wrap = usize::BITS < 64 && start.wrapping_add(count) < start;
        if start.wrapping_add(count) > self.heap_limit || may_wrap {
            return self.allocate_past_limit(count);
        }
        self.heap_top = start.wrapping_add(count);
        start
    }

    #[cold]
    fn allocate_past_limit(&mut self, count: usize) -> *mut Cell {
        self.interrupt();
        let start = self.heap_top;
        if self.spills.is_empty() && count + SLACK <= distance(start, self.heap.end()) {
            self.heap_top = start.wrapping_add(count);
            return start;
        }
        if self.spills.last().is_none_or(|spill| spill.used + count > spill.area.len) {
            let doubled = self.spills.last().map_or(FIRST_SIZE, |spill| spill.used * 2);
            self.spills.push(Spill { area: Area::new(count.max(doubled)), used: 0 });
            self.fit_trail();
        }
        let last = self.spills.len() - 1;
        let spill = &mut self.spills[last];
        spill.used += count;
        spill.area.base.wrapping_add(spill.used - count)
    }

    #[inline(always)]
    pub(crate) fn new_variable(&mut self) -> Cell {
        let place = self.allocate(1);
        let variable = Cell::pointer(place, tag::REFERENCE);
        // SAFETY: just allocated.
        unsafe { place.write(variable) };
        variable
    }

    /// A term of that name and arity, and the slots for its arguments, which the caller fills.
    #[inline(always)]
    pub(crate) fn new_compound(&mut self, name: Atom, arity: usize) -> (Cell, *mut Cell) {
        if arity == 0 {
            return (Cell::atom(name), std::ptr::dangling_mut());
        }
        if (name, arity) == (Atom::DOT, 2) {
            let pair = self.allocate(2);
            return (Cell::pointer(pair, tag::LIST), pair);
        }
        let start = self.allocate(arity + 1);
        // SAFETY: just allocated.
        unsafe { start.write(Cell::functor(name, arity)) };
        (Cell::pointer(start, tag::STRUCTURE), start.wrapping_add(1))
    }

    /// Upholds invariant "trail room" after the heap, the spills or the assignments grew.
    pub(crate) fn fit_trail(&mut self) {
        let spilled: usize = self.spills.iter().map(|spill| spill.area.len).sum();
        if self.widen_trail(self.heap.len + spilled).is_err() {
            std::alloc::handle_alloc_error(std::alloc::Layout::new::<Cell>());
        }
    }

    /// Makes room on the trail for so many cells, and for the assignments.
    fn widen_trail(&mut self, cells: usize) -> Result<(), OutOfMemory> {
        let wanted = cells + self.assignments.len();
        if self.trail.len >= wanted {
            return Ok(());
        }
        let old = self.trail.base;
        self.trail.resize(wanted + wanted / 8)?;
        let base = self.trail.base;
        let moved = |entry: *mut Cell| base.wrapping_add(distance(old, entry));
        self.trail_top = moved(self.trail_top);
        if self.woken != NOTHING_WOKEN {
            self.woken = moved(self.woken);
        }
        for choice in self.choices() {
            // SAFETY: invariant "well-formed stack".
            let header = unsafe { choice.saved() };
            header.trail = moved(header.trail);
        }
        Ok(())
    }

    pub(crate) fn heap_used(&self) -> usize {
        distance(self.heap.base, self.heap_top)
    }

    /// Counts bytes that a bag has grown by.
    #[inline]
    pub(crate) fn charge(&mut self, bytes: usize) {
        self.stored_bytes += bytes;
        if bytes > 1 << 12 {
            self.interrupt();
        }
    }

    pub(crate) fn spilled(&self) -> usize {
        self.spills.iter().map(|spill| spill.used).sum()
    }

    /// Gives the heap `len` cells and appends the spills to it.
    ///
    /// # Safety
    /// This is a safe point, and `len` covers the heap and the spills. If cells have moved, the caller
    /// relocates its roots.
    pub(crate) unsafe fn move_heap(&mut self, len: usize) -> Result<Option<Moved>, OutOfMemory> {
        let (old_base, mut used) = (self.heap.base, self.heap_used());
        if len != self.heap.len {
            // First, since a heap with too short a trail could not be taken back.
            self.widen_trail(len)?;
            self.heap.resize(len)?;
            ask_for_huge_pages(self.heap.base, len);
        }
        let base = self.heap.base;
        let mut moved = Moved(vec![(old_base, used, base)]);
        let spills = std::mem::take(&mut self.spills);
        if base == old_base && spills.is_empty() {
            self.fit_trail();
            return Ok(None);
        }
        // SAFETY: the caller's promise. Invariant "trail below top" holds for the old addresses, which are
        // only compared.
        unsafe {
            for spill in &spills {
                base.add(used).copy_from_nonoverlapping(spill.area.base, spill.used);
                moved.0.push((spill.area.base, spill.used, base.add(used)));
                used += spill.used;
            }
            (0..used).for_each(|index| moved.relocate(base.add(index)));
            let entries =
                (0..distance(self.trail.base, self.trail_top)).map(|index| self.trail.base.add(index));
            entries.filter(|&entry| *entry != ASSIGNMENT).for_each(|entry| moved.relocate(entry));
            self.assignments
                .iter_mut()
                .for_each(|assignment| assignment.place = moved.address(assignment.place));
            self.remembered.iter_mut().for_each(|place| *place = moved.address(*place));
            let shifted = |top: *mut Cell| base.add(distance(old_base, top));
            self.choices().for_each(|choice| choice.saved().heap = shifted(choice.saved().heap));
            self.bottom_choice().saved().heap = base;
            self.heap_top = base.add(used);
            self.heap_floor = shifted(self.heap_floor);
            if std::mem::take(&mut self.ages.spills_frozen) {
                (self.heap_floor, self.ages.frozen) = (self.heap_top, used);
            }
            self.set_choice(self.choice);
        }
        self.fit_trail();
        Ok(Some(moved))
    }
}
