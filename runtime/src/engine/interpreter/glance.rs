//! What a profiler sees of a machine: the labels and the rules on its stack, as addresses.

use std::ops::Range;
use std::ptr;

use super::body::BODY;
use super::environment::{ENVIRONMENT, POSITION};
use crate::engine::database::PredicateId;
use crate::engine::machine::stack::{FRAME_HEADER, Frame};
use crate::engine::machine::{Cell, Machine, Step, tag};

/// So that a deep recursion costs no more than this to look at.
const MOST_FRAMES: usize = 2000;

/// Gives the address of each compiled frame's label and of each interpreted frame's body, newest first. Tells
/// whether it reached the bottom. The frames may be stale, so it reads nothing outside `stack`, which is allocated.
unsafe fn walk(mut frame: Frame, stack: Range<usize>, mut visit: impl FnMut(usize)) -> bool {
    for _ in 0..MOST_FRAMES {
        let header = frame.0.addr()..frame.0.addr().saturating_add(FRAME_HEADER * size_of::<Cell>());
        if !frame.0.is_aligned() || header.start < stack.start || header.end > stack.end {
            return false;
        }
        // SAFETY: the header is in the stack, and its label is read as a number.
        let (label, parent) = unsafe {
            (
                (&raw const (*frame.0).label).cast::<usize>().read_volatile(),
                (&raw const (*frame.0).parent).read_volatile(),
            )
        };
        if label == ptr::from_ref(&ENVIRONMENT).addr() && header.end < stack.end {
            // SAFETY: the first slot is in the stack.
            let body = unsafe { frame.slots().add(BODY as usize).read_volatile() };
            visit(body.0.wrapping_sub(tag::INTEGER) as usize);
        } else if label != ptr::from_ref(&POSITION).addr() {
            visit(label);
        }
        if parent.0 <= frame.0 {
            return parent == frame;
        }
        frame = parent;
    }
    false
}

impl Machine {
    /// From a signal handler: walks the continuation as it was last stored.
    ///
    /// # Safety
    /// `machine` is allocated, is this thread's, and has `stack`. It may be in use: only single words are read.
    pub(crate) unsafe fn glance(
        machine: *const Machine,
        stack: Range<usize>,
        visit: impl FnMut(usize),
    ) -> Glance {
        // SAFETY: the caller's promise.
        unsafe {
            let tried = (&raw const (*machine).scratch.trial.visit).read_volatile();
            let is_whole = walk((&raw const (*machine).frame).read_volatile(), stack, visit);
            Glance { tried: tried.id(), is_inspection: tried.purpose().is_inspection(), is_whole }
        }
    }

    /// At a safe point: walks what `step` goes to and then its continuation. Gives the predicate, if it is a call.
    pub(crate) fn survey(&self, step: Step, mut visit: impl FnMut(usize)) -> (Option<PredicateId>, bool) {
        let (mut frame, mut called) = (self.frame, None);
        // SAFETY: invariant "well-formed stack".
        unsafe {
            match step {
                Step::Enter(label) => visit(ptr::from_ref(label).addr()),
                Step::Call(link) => called = Some(self.database[link].target.unwrap_or(link)),
                Step::Fail => {
                    visit(ptr::from_ref(self.choice.header().label).addr());
                    frame = self.choice.header().frame;
                }
                _ => {}
            }
            (called, walk(frame, self.stack_extent(), visit))
        }
    }

    /// The address of each of a predicate's rules that has been prepared.
    pub(crate) fn body_addresses(&self, id: PredicateId) -> impl Iterator<Item = usize> {
        let clauses = self.database[id].clauses.entries.iter().map(|entry| &entry.clause);
        let bodies = clauses
            .filter(|it| !it.is_fact)
            .flat_map(|it| [false, true].map(|is_counted| it.body(is_counted)));
        bodies.flatten().map(|body| ptr::from_ref(body).addr())
    }
}

pub(crate) struct Glance {
    /// The predicate whose clauses were last gone through, and whether that was for `clause/2` or `retract/1`.
    pub tried: PredicateId,
    pub is_inspection: bool,
    /// Whether the walk reached the bottom of the stack.
    pub is_whole: bool,
}
