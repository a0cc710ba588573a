//! Binding variables, and undoing that.
//!
//! An entry is the variable's own cell, so undoing is storing it at its address. An integer entry
//! stands for the newest `Assignment`. Invariant "trail room": a variable is on the trail at most
//! once, so a trail as long as the heap, the spills and the assignments cannot overflow.

use std::hint::cold_path;

use super::Store;
use super::cell::{Cell, tag};

/// A destructive update that backtracking reverts.
pub(crate) struct Assignment {
    pub place: *mut Cell,
    pub old: Cell,
}

pub(crate) const ASSIGNMENT: Cell = Cell::int(0);

/// The value of `woken` while nothing waits to run.
pub(crate) const NOTHING_WOKEN: *mut Cell = std::ptr::without_provenance_mut(usize::MAX);

impl Store {
    #[inline(always)]
    unsafe fn push_trail(&mut self, entry: Cell) {
        debug_assert!(self.trail_top < self.trail.end());
        // SAFETY: invariant "trail room".
        unsafe {
            self.trail_top.write(entry);
            self.trail_top = self.trail_top.add(1);
        }
    }

    /// Makes the next safe point run goals that a binding woke or a cut released.
    #[inline(always)]
    pub(crate) fn request_wake(&mut self) {
        self.woken = self.woken.min(self.trail_top);
        self.interrupt();
    }

    /// Whether goals must run before the next test, cut or built-in.
    #[inline(always)]
    pub fn has_woken_goals(&self) -> bool {
        self.woken != NOTHING_WOKEN
    }

    /// Binds an unbound variable that has no attributes.
    #[inline(always)]
    pub unsafe fn bind_plain(&mut self, variable: Cell, value: Cell) {
        // SAFETY: the caller's.
        unsafe { self.bind_plain_as::<false>(variable, value) }
    }

    /// `bind_plain`, which with `TENTATIVE` trails the variable however young it is.
    #[inline(always)]
    pub(crate) unsafe fn bind_plain_as<const TENTATIVE: bool>(&mut self, variable: Cell, value: Cell) {
        debug_assert_eq!(variable.tag(), tag::REFERENCE);
        let place = variable.untagged(tag::REFERENCE);
        // SAFETY: invariants "live cell" and "trail room".
        unsafe {
            place.write(value);
            if TENTATIVE || place < self.heap_mark {
                self.push_trail(variable);
            }
        }
    }

    /// Binds an unbound variable to a value that is not a variable.
    #[inline(always)]
    pub unsafe fn bind(&mut self, variable: Cell, value: Cell) {
        // SAFETY: invariants "live cell" and "trail room".
        unsafe {
            if variable.0 & tag::ATTRIBUTED != 0 {
                cold_path();
                return self.bind_tentatively(variable, value);
            }
            self.bind_plain(variable, value);
        }
    }

    /// `bind` for a clause that has not pushed its choice point yet: it trails every variable.
    #[inline(always)]
    pub unsafe fn bind_tentatively(&mut self, variable: Cell, value: Cell) {
        if variable.0 & tag::ATTRIBUTED != 0 {
            cold_path();
            self.request_wake();
        }
        // SAFETY: invariants "live cell" and "trail room".
        unsafe {
            variable.address().write(value);
            self.push_trail(variable);
        }
    }

    /// Overwrites a heap cell until backtracking restores it.
    pub(crate) unsafe fn assign(&mut self, place: *mut Cell, value: Cell) {
        // SAFETY: invariant "live cell"; `fit_trail` upholds "trail room".
        unsafe {
            // A spill lies at any address, so the mark says nothing of it.
            if place < self.heap_mark || self.ages.spills_frozen {
                self.assignments.push(Assignment { place, old: *place });
                self.fit_trail();
                self.push_trail(ASSIGNMENT);
            }
            place.write(value);
        }
    }

    /// Undoes the bindings and assignments made since the trail ended at `mark`.
    #[inline(always)]
    pub(crate) unsafe fn unwind_trail(&mut self, mark: *mut Cell) {
        while self.trail_top != mark {
            // SAFETY: invariant "trail below top": each trailed cell is still on the heap, since
            // the trail unwinds before the heap top falls.
            unsafe {
                self.trail_top = self.trail_top.sub(1);
                let entry = *self.trail_top;
                if entry != ASSIGNMENT {
                    entry.address().write(entry);
                } else if let Some(Assignment { place, old }) = self.assignments.pop() {
                    cold_path();
                    place.write(old);
                }
            }
        }
    }
}

impl Store {
    /// Overwrites a heap cell with `value`, which backtracking then does not free.
    pub(crate) unsafe fn assign_for_good(&mut self, place: *mut Cell, value: Cell) {
        // SAFETY: invariant "live cell".
        unsafe {
            if value.is_pointer() {
                self.freeze();
            }
            if (value.is_pointer() || self.is_verifying)
                && place < self.heap.base.add(self.ages.old)
                && self.remembered.last() != Some(&place)
            {
                self.remembered.push(place);
            }
            place.write(value);
        }
    }

    /// Keeps all that is on the heap now from being freed by backtracking.
    pub(crate) fn freeze(&mut self) {
        (self.heap_floor, self.heap_mark) = (self.heap_top, self.heap_mark.max(self.heap_top));
        self.ages.frozen = self.heap_used();
        self.ages.spills_frozen = !self.spills.is_empty();
    }
}
