//! The verifying mode's checks of the machine's invariants, after Börger and Rosenzweig's
//! "The WAM: Definition and Compiler Correctness". A failure is a bug in hornc, so it panics.

use rustc_hash::FxHashSet;

use super::Machine;
use super::roots::slot_count;
use super::stack::{CHOICE_HEADER, FRAME_HEADER, Layout};
use crate::engine::interpreter::Environment;
use crate::store::area::distance;
use crate::store::cell::{Cell, tag};
use crate::store::trail::ASSIGNMENT;

unsafe fn is_unbound(place: *mut Cell) -> bool {
    // SAFETY: the caller has checked that the cell is on the heap.
    unsafe { (*place).is_var() && (*place).address() == place }
}

impl Machine {
    pub(super) unsafe fn verify(&mut self, registers: usize) {
        // SAFETY: this is a safe point. Each pointer is checked before it is followed.
        unsafe {
            self.verify_stack();
            self.verify_terms(registers);
            self.verify_trail();
            self.verify_bindings();
        }
    }

    /// Notes the variables that a collection has left, all of which must be trailed when they are bound.
    pub(super) unsafe fn note_unbound(&mut self) {
        let base = self.heap.base;
        // SAFETY: the heap is initialised up to its top.
        let is_unbound = |&index: &usize| unsafe { is_unbound(base.add(index)) };
        self.ages.unbound = (0..self.ages.old).filter(is_unbound).collect();
    }

    unsafe fn trailed_variables(&self) -> impl Iterator<Item = Cell> {
        // SAFETY: the trail is initialised up to its top.
        let entry = |index| unsafe { *self.trail.base.add(index) };
        (0..distance(self.trail.base, self.trail_top)).map(entry).filter(|&entry| entry != ASSIGNMENT)
    }

    /// No live frame is overwritten: frames and choice points do not overlap, and links lead to older ones.
    unsafe fn verify_stack(&self) {
        let mut extents = Vec::new();
        // SAFETY: see `verify`.
        unsafe {
            let mut newer = (self.heap_top, self.trail_top);
            for choice in self.choices() {
                let header = choice.header();
                assert!(
                    header.saved.previous > choice && header.frame.0.addr() > choice.0.addr(),
                    "a link leads upwards"
                );
                assert!(
                    header.saved.heap <= newer.0 && header.saved.trail <= newer.1,
                    "choice points are out of order"
                );
                newer = (header.saved.heap, header.saved.trail);
                extents.push((
                    choice.0.cast::<Cell>(),
                    CHOICE_HEADER + slot_count(header.label, choice.slots()),
                ));
            }
            self.each_frame(|frame| {
                assert!(frame.parent().0 >= frame.0, "a frame's parent is younger than it");
                let slots = match frame.label().layout {
                    Layout::Environment => Environment(frame).body().slots(),
                    Layout::Position => 1,
                    _ => slot_count(frame.label(), frame.slots()),
                };
                extents.push((frame.0.cast(), FRAME_HEADER + slots));
            });
        }
        extents.sort_unstable();
        let apart = extents.windows(2).all(|pair| pair[0].0.wrapping_add(pair[0].1) <= pair[1].0);
        assert!(apart && extents[0].0 >= self.stack.base, "a live frame was overwritten");
    }

    /// Every reachable cell is well formed, and each chain of bindings ends.
    unsafe fn verify_terms(&mut self, registers: usize) {
        let mut work = Vec::new();
        let mut seen = FxHashSet::default();
        // SAFETY: see `verify`.
        unsafe {
            self.each_root(registers, |place| work.push(*place));
            while let Some(cell) = work.pop() {
                assert!(!cell.is_atom() || cell.arity() == 0, "a functor stands for a term");
                assert!(!cell.is_atom() || (cell.name().0 as usize) < self.atoms.len(), "an unknown atom");
                let place = cell.address();
                let is_constant =
                    || self.constant_areas.iter().any(|area| (area.base..area.end()).contains(&place));
                if !cell.is_pointer() || !seen.insert(cell) {
                    continue;
                }
                if !(self.heap.base..self.heap_top).contains(&place) {
                    assert!(cell.is_compound() && is_constant(), "{cell:?} points outside the heap");
                    continue;
                }
                match cell.tag() {
                    tag::STRUCTURE => {
                        assert!(
                            cell.header().is_atom() && cell.header().arity() > 0,
                            "a structure has no functor"
                        );
                        work.extend((0..cell.header().arity()).map(|index| cell.arg(index)));
                    }
                    tag::REFERENCE => {
                        assert!(
                            *place == cell || !(*place).is_var() || *(*place).address() != cell,
                            "a binding loop"
                        );
                        work.push(*place);
                    }
                    _ => work.extend([*place, *place.add(1)]),
                }
            }
        }
    }

    /// The trail restores every older cell: one that has been bound since the last safe point is on it,
    /// and so is any that points at a younger cell.
    unsafe fn verify_trail(&self) {
        let mut changed: FxHashSet<*mut Cell> = self.remembered.iter().copied().collect();
        changed.extend(self.assignments.iter().map(|assignment| assignment.place));
        // SAFETY: see `verify`.
        unsafe {
            for entry in self.trailed_variables() {
                assert!(
                    entry.is_var() && (self.heap.base..self.heap_top).contains(&entry.address()),
                    "a stale entry"
                );
                changed.insert(entry.address());
            }
            assert_eq!(
                self.heap_mark,
                self.choice.saved().heap.max(self.heap_floor),
                "the heap mark is stale"
            );
            let young = self.heap.base.add(self.ages.old)..self.heap.end();
            for place in (0..self.ages.old).map(|index| self.heap.base.add(index)) {
                let leads_up = (*place).is_pointer() && young.contains(&(*place).address());
                assert!(!leads_up || changed.contains(&place), "an older cell leads to a younger one");
            }
            for place in self.ages.unbound.iter().map(|&index| self.heap.base.add(index)) {
                assert!(
                    is_unbound(place) || changed.contains(&place),
                    "an older cell was bound without trailing"
                );
            }
        }
    }

    /// A variable is on the trail once, and of two that are unified, the younger points to the older.
    /// Compiled code may store a younger variable in a destination, which nothing has yet compared.
    unsafe fn verify_bindings(&self) {
        let assigned: FxHashSet<*mut Cell> = self.assignments.iter().map(|it| it.place).collect();
        let mut seen = FxHashSet::default();
        // SAFETY: `verify_trail` has checked the entries, and the heap's own cells are read.
        unsafe {
            for place in self.trailed_variables().map(Cell::address) {
                assert!(
                    seen.insert(place) && !is_unbound(place),
                    "a variable is trailed twice, or is unbound"
                );
                let (value, younger) = (*place, place.add(1)..self.heap_top);
                let leads_up = value.tag() == tag::REFERENCE
                    && younger.contains(&value.address())
                    && is_unbound(value.address());
                assert!(
                    !leads_up || assigned.contains(&place) || !self.image.entries.is_empty(),
                    "an older variable was bound to a younger"
                );
            }
        }
    }
}
