//! The frame of a running rule, and places in it.

use super::body::{BODY, Body, Instruction, Part, Slot};
use crate::engine::machine::stack::{Frame, Label, Layout};
use crate::engine::machine::{Cell, Step, tag};

pub(super) static ENVIRONMENT: Label = Label::frame(|_| Step::Fail, 0, Layout::Environment);
/// Slot: the instruction to go on from.
pub(super) static POSITION: Label = Label::frame(|_| Step::Proceed, 1, Layout::Position);
/// The choice point of a branch, whose continuation is the branch's `POSITION`.
pub(super) static BRANCH: Label = Label::alternative(|_| Step::Proceed, 0, Layout::Fixed);

/// The frame of a running rule. A slot is set before it is live, and may be stale at any other time.
#[derive(Clone, Copy)]
pub(crate) struct Environment(pub Frame);

impl Environment {
    /// Invariant "retired bodies": a body is freed only when no environment on the stack has it.
    #[inline(always)]
    pub unsafe fn body<'a>(self) -> &'a Body {
        // SAFETY: invariants "well-formed stack" and "retired bodies".
        unsafe { &*self.0.slot(BODY as usize).untagged(tag::INTEGER).cast() }
    }

    /// The slots that are live at a `POSITION`, given that frame's slot.
    pub unsafe fn live_variables(self, position: Cell) -> impl Iterator<Item = *mut Cell> {
        // SAFETY: the caller's promise that this is the position's environment.
        let body = unsafe { self.body() };
        let position =
            (position.address().addr() - body.instructions.as_ptr().addr()) / size_of::<Instruction>();
        let live = body.live.iter().enumerate().filter(move |(_, live)| live.contains(&(position as u32)));
        live.map(move |(slot, _)| self.0.slots().wrapping_add(slot))
    }

    #[inline(always)]
    pub(super) fn place(self, slot: Slot) -> *mut Cell {
        self.0.slots().wrapping_add(slot as usize)
    }

    #[inline(always)]
    pub(super) unsafe fn get(self, slot: Slot) -> Cell {
        // SAFETY: a body reads only the slots that it has, once they are set.
        unsafe { *self.place(slot) }
    }

    /// The write is volatile only so that loops of a few rounds are not unrolled.
    #[inline(always)]
    pub(super) unsafe fn make(self, part: *const Part, to: *mut Cell) {
        // SAFETY: as in `get`.
        unsafe { to.write_volatile(Cell((*part).add.wrapping_add(self.get((*part).from).0))) }
    }
}

/// An instruction of a running rule.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub environment: Environment,
    pub next: *const Instruction,
}

impl Place {
    /// These two are in no rule, and their instructions read no slot.
    pub const FAILURE: Place = Place::outside(&Instruction::Fail);
    pub const EXIT: Place = Place::outside(&Instruction::Exit);

    const fn outside(instruction: &'static Instruction) -> Place {
        Place { environment: Environment(Frame(std::ptr::null_mut())), next: instruction }
    }

    #[inline(always)]
    pub unsafe fn is_exit(self) -> bool {
        // SAFETY: invariant "retired bodies".
        matches!(unsafe { &*self.next }, Instruction::Exit)
    }
}
