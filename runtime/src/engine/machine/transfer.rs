//! How compiled code passes control on: to a continuation, an alternative, or the trampoline.
//!
//! Each of these ends the function that calls it. They rely on the invariants of `stack`.

use std::hint::cold_path;

use super::Machine;
use super::stack::{Frame, Heap, Label};
use super::trampoline::{Step, native_stack};
use crate::store::cell::Cell;
use crate::store::trail::ASSIGNMENT;

/// Returns to the trampoline, which then does `m.next`.
#[inline(never)]
pub(crate) unsafe fn leave(m: &mut Machine, h: Heap, k: Frame, a0: Cell, a1: Cell, a2: Cell) {
    (m.heap_top, m.frame) = (h, k);
    (m.args[0], m.args[1], m.args[2]) = (a0, a1, a2);
    m.meter.parked_at = native_stack();
}

/// The code of the runtime's frames, and the way out for a continuation with no fuel.
#[inline(never)]
pub unsafe fn park_return(m: &mut Machine, h: Heap, k: Frame, a0: Cell, a1: Cell, a2: Cell) {
    m.next = Step::Proceed;
    // SAFETY: the caller's registers.
    unsafe { leave(m, h, k, a0, a1, a2) }
}

/// The code of the runtime's choice points.
pub(crate) unsafe fn park_retry(m: &mut Machine, h: Heap, k: Frame, a0: Cell, a1: Cell, a2: Cell) {
    m.next = Step::Retry;
    // SAFETY: the caller's registers.
    unsafe { leave(m, h, k, a0, a1, a2) }
}

impl Machine {
    /// Has the trampoline refuel and then go to `label`.
    #[inline(always)]
    pub unsafe fn park(&mut self, label: &'static Label, h: Heap, k: Frame, a0: Cell, a1: Cell, a2: Cell) {
        cold_path();
        self.next = Step::Enter(label);
        // SAFETY: the caller's registers.
        unsafe { leave(self, h, k, a0, a1, a2) }
    }

    /// Has the trampoline refuel and then go to the continuation `k`.
    #[inline(always)]
    pub unsafe fn park_return(&mut self, h: Heap, k: Frame, r0: Cell, r1: Cell, r2: Cell) {
        cold_path();
        // SAFETY: the caller's registers.
        unsafe { park_return(self, h, k, r0, r1, r2) }
    }

    /// Goes to the continuation `k` with its results.
    #[inline(always)]
    pub unsafe fn proceed(&mut self, h: Heap, k: Frame, r0: Cell, r1: Cell, r2: Cell) {
        // SAFETY: invariant "well-formed stack".
        unsafe { (k.label().code)(self, h, k, r0, r1, r2) }
    }

    /// Goes to the newest choice point's alternative.
    #[inline(never)]
    pub unsafe fn fail(&mut self, h: Heap) {
        let choice = self.choice;
        // SAFETY: invariants "well-formed stack" and "trail below top". Three initialised cells
        // follow any choice point's header, if only those of the frames under it.
        unsafe {
            if self.out_of_fuel() {
                return self.park_failure(h);
            }
            let header = choice.header();
            let mut top = self.trail_top;
            while top != header.saved.trail {
                let entry = *top.sub(1);
                if entry == ASSIGNMENT {
                    self.trail_top = top;
                    return self.park_failure(h);
                }
                entry.address().write(entry);
                top = top.sub(1);
            }
            self.trail_top = top;
            self.retried = choice;
            let h = self.heap_mark;
            if !header.label.stays {
                self.store.set_choice(header.saved.previous);
            }
            (header.label.code)(self, h, header.frame, choice.slot(0), choice.slot(1), choice.slot(2))
        }
    }

    #[cold]
    #[inline(never)]
    unsafe fn park_failure(&mut self, h: Heap) {
        (self.next, self.heap_top) = (Step::Fail, h);
        self.meter.parked_at = native_stack();
    }
}
