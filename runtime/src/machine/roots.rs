//! Finding the terms that the machine holds outside the heap.

use super::Machine;
use super::area::distance;
use super::cell::Cell;
use super::stack::{Frame, Label, Layout};
use crate::interpreter::Environment;

/// One bit for each cell of a block.
pub struct Bitmap(pub Vec<u64>);

impl Bitmap {
    /// Has a bit for `len` itself too.
    pub fn new(len: usize) -> Bitmap {
        Bitmap(vec![0; len / 64 + 1])
    }

    #[inline(always)]
    pub fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// Sets the bit, and tells whether it was clear.
    #[inline(always)]
    pub fn insert(&mut self, index: usize) -> bool {
        let (word, bit) = (&mut self.0[index / 64], 1 << (index % 64));
        let was_clear = *word & bit == 0;
        *word |= bit;
        was_clear
    }

    /// Sets `count` bits, at least one, and tells whether any was clear.
    #[inline(always)]
    pub fn insert_run(&mut self, first: usize, count: usize) -> bool {
        if first % 64 + count > 64 {
            std::hint::cold_path();
            return (first..first + count).fold(false, |any, index| self.insert(index) | any);
        }
        let (word, bits) = (&mut self.0[first / 64], u64::MAX >> (64 - count) << (first % 64));
        let was_clear = *word & bits != bits;
        *word |= bits;
        was_clear
    }
}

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
                    let live = Environment(frame.parent()).live_variables(frame.slot(0).int_value() as usize);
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
