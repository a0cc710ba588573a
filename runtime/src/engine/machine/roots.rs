//! Finding the terms that the machine holds outside the heap.

use super::Machine;
use super::stack::{Frame, Label, Layout};
use crate::engine::interpreter::Environment;
use crate::store::area::distance;
use crate::store::bitmap::Bitmap;
use crate::store::cell::Cell;

/// The number of terms at `slots`, which belong to a frame or choice point of that label.
pub(super) unsafe fn slot_count(label: &Label, slots: *mut Cell) -> usize {
    match label.layout {
        Layout::Fixed => label.slots.into(),
        // SAFETY: invariant "well-formed stack".
        Layout::Counted => unsafe { *slots }.int_value() as usize,
        Layout::Environment | Layout::Position => 0,
    }
}

impl Machine {
    /// Visits each frame that execution can still reach, once.
    pub(crate) unsafe fn each_frame(&self, mut visit: impl FnMut(Frame)) {
        let mut seen = Bitmap::new(self.stack_used());
        // SAFETY: invariant "well-formed stack"; the bottom frame is its own parent.
        unsafe {
            for mut frame in self.choices().map(|choice| choice.header().frame).chain([self.frame]) {
                while seen.insert(distance(frame.0.cast(), self.stack.end())) {
                    visit(frame);
                    frame = frame.parent();
                }
            }
        }
    }

    /// Visits, once each, the places outside the heap and the trail that hold live terms.
    pub(crate) unsafe fn each_root(&mut self, registers: usize, mut visit: impl FnMut(*mut Cell)) {
        let mut seen = Bitmap::new(self.stack_used());
        let end = self.stack.end();
        // SAFETY: invariant "well-formed stack".
        unsafe {
            self.each_frame(|frame| {
                if let Layout::Position = frame.label().layout {
                    // Several positions can share an environment.
                    let live = Environment(frame.parent()).live_variables(frame.slot(0));
                    live.filter(|&place| seen.insert(distance(place, end))).for_each(&mut visit);
                }
                (0..slot_count(frame.label(), frame.slots()))
                    .for_each(|index| visit(frame.slots().add(index)));
            });
            for choice in self.choices() {
                (0..slot_count(choice.header().label, choice.slots()))
                    .for_each(|index| visit(choice.slots().add(index)));
            }
        }
        (0..registers).for_each(|index| visit(&raw mut self.args[index]));
        self.cleanups.iter_mut().for_each(|cleanup| visit(&raw mut cleanup.goal));
        self.assignments.iter_mut().for_each(|assignment| visit(&raw mut assignment.old));
        self.globals.values_mut().for_each(|holder| visit(holder));
    }
}
