//! What the store knows of a choice point: how far the heap and the trail went when it was made.
//!
//! Invariant "chained": the newest choice point leads through older ones to the bottom one, which is
//! its own predecessor.

use super::Store;
use super::cell::Cell;

/// The first free cell of the heap.
pub type Heap = *mut Cell;

/// The start of every choice point. The engine keeps the alternative after it.
#[repr(C)]
pub struct Saved {
    pub(crate) previous: Choice,
    pub(crate) heap: Heap,
    pub(crate) trail: *mut Cell,
}

/// A choice point. Newer ones compare as less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Choice(pub(crate) *mut Saved);

impl Choice {
    /// Stands above every real choice point.
    pub(crate) const NEVER: Choice = Choice(std::ptr::without_provenance_mut(usize::MAX));

    #[inline(always)]
    pub(crate) unsafe fn saved<'a>(self) -> &'a mut Saved {
        // SAFETY: invariant "chained"; callers drop the borrow before the next use.
        unsafe { &mut *self.0 }
    }
}

impl Store {
    /// Makes `choice`, which is in the chain, the newest choice point.
    #[inline(always)]
    pub(crate) unsafe fn set_choice(&mut self, choice: Choice) {
        self.choice = choice;
        // SAFETY: invariant "chained".
        self.heap_mark = unsafe { choice.saved() }.heap.max(self.heap_floor);
    }

    /// The choice points, newest first, without the one at the bottom of the stack.
    pub(crate) fn choices(&self) -> impl Iterator<Item = Choice> + use<> {
        // SAFETY: invariant "chained"; the bottom choice point is its own predecessor.
        let previous = |choice: Choice| unsafe { choice.saved() }.previous;
        std::iter::successors(Some(self.choice), move |&choice| Some(previous(choice)))
            .take_while(move |&choice| previous(choice) != choice)
    }

    pub(crate) fn bottom_choice(&self) -> Choice {
        // SAFETY: invariant "chained".
        self.choices().last().map_or(self.choice, |oldest| unsafe { oldest.saved() }.previous)
    }
}
