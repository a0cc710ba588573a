//! For the procedures that are compiled as plain functions: they bind and build nothing, so they
//! need no safe points.

use std::hint::cold_path;

use super::slow;
use crate::engine::machine::{Cell, Machine};

/// The results of a function, which come back in registers. The first is no term if it has no answer.
#[derive(Clone, Copy)]
pub struct Reply(pub Cell, pub Cell);

pub const FUNCTION_RESULTS: usize = 2;

pub const FAILED: Reply = Reply(Cell(0), Cell::NONE);
/// The call is one for the interpreter.
pub const UNSURE: Reply = Reply(Cell(1), Cell::NONE);

/// How many functions may be on the native stack, of which a thread may have little.
const MOST_DEPTH: u32 = if cfg!(debug_assertions) { 16 } else { 128 };

impl Reply {
    #[inline(always)]
    pub fn is_answer(self) -> bool {
        self.0.0 > UNSURE.0.0
    }

    #[inline(always)]
    pub fn is_failure(self) -> bool {
        self.0 == FAILED.0
    }
}

impl Machine {
    /// Burns a unit of fuel, and tells whether a function that has `depth` others below it must give up.
    #[inline(always)]
    pub unsafe fn must_stop(&mut self, depth: u32) -> bool {
        self.burn(1);
        if self.is_overdrawn() {
            cold_path();
            // SAFETY: it reads neither cell.
            return unsafe { slow::settle_overdraft(self, Cell::NIL, Cell::NIL) } == 0 || depth > MOST_DEPTH;
        }
        depth > MOST_DEPTH
    }
}
