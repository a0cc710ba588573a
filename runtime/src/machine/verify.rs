//! The verifying mode's checks of the machine's invariants, after Börger and Rosenzweig's
//! "The WAM: Definition and Compiler Correctness". A failure is a bug in hornc, so it panics.

use rustc_hash::FxHashSet;

use super::Machine;
use super::area::distance;
use super::cell::{Cell, tag};
use super::roots::slot_count;
use super::stack::{CHOICE_HEADER, FRAME_HEADER, Layout};
use super::trail::ASSIGNMENT;
use crate::interpreter::Environment;

impl Machine {
    pub(super) unsafe fn verify(&mut self, registers: usize) {
        // SAFETY: this is a safe point. Each pointer is checked before it is followed.
        unsafe {
            self.verify_stack();
            self.verify_terms(registers);
            self.verify_trail();
        }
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
                    header.previous > choice && header.frame.0.addr() > choice.0.addr(),
                    "a link leads upwards"
                );
                assert!(header.heap <= newer.0 && header.trail <= newer.1, "choice points are out of order");
                newer = (header.heap, header.trail);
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

    /// The trail restores every older cell: one that points at a younger cell is on the trail.
    /// That covers the direction of bindings too, as only a trailed cell may lead to a younger one.
    unsafe fn verify_trail(&self) {
        let mut changed: FxHashSet<*mut Cell> = self.remembered.iter().copied().collect();
        changed.extend(self.assignments.iter().map(|assignment| assignment.place));
        // SAFETY: see `verify`.
        unsafe {
            let entries =
                (0..distance(self.trail.base, self.trail_top)).map(|index| *self.trail.base.add(index));
            for entry in entries.filter(|&entry| entry != ASSIGNMENT) {
                assert!(
                    entry.is_var() && (self.heap.base..self.heap_top).contains(&entry.address()),
                    "a stale entry"
                );
                changed.insert(entry.address());
            }
            assert_eq!(
                self.heap_mark,
                self.choice.header().heap.max(self.heap_floor),
                "the heap mark is stale"
            );
            let young = self.heap.base.add(self.memory.old)..self.heap.end();
            for place in (0..self.memory.old).map(|index| self.heap.base.add(index)) {
                let leads_up = (*place).is_pointer() && young.contains(&(*place).address());
                assert!(!leads_up || changed.contains(&place), "an older cell was bound without trailing");
            }
        }
    }
}
