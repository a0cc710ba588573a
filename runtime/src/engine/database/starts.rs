//! Where the latest calls of a small predicate began, so that the next with the same key need not search.

use std::ptr::NonNull;

use crate::engine::interpreter::Body;
use crate::engine::machine::Cell;

/// The first rule that a key can match, and the position of the clause after it.
#[derive(Clone, Copy)]
pub struct Start {
    pub key: Cell,
    /// Invariant "current starts": the predicate's clauses have not changed since, so it still owns this.
    pub body: NonNull<Body>,
    pub next: u32,
    /// Whether the body is the one for calls under a depth limit.
    pub is_counted: bool,
}

#[derive(Default)]
pub struct Starts([Option<Start>; 4]);

// SAFETY: its pointers lead to bodies that the same predicate owns.
unsafe impl Send for Starts {}
// SAFETY: as above, and nothing changes a body once it is prepared.
unsafe impl Sync for Starts {}

impl Starts {
    #[inline(always)]
    fn place(key: Cell) -> usize {
        (key.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 62) as usize
    }

    #[inline(always)]
    pub fn get(&self, key: Cell, is_counted: bool) -> Option<Start> {
        self.0[Self::place(key)].filter(|start| start.key == key && start.is_counted == is_counted)
    }

    #[inline(always)]
    pub fn set(&mut self, start: Start) {
        self.0[Self::place(start.key)] = Some(start);
    }
}
