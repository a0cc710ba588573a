//! The control stack. Frames and choice points share it, and it grows downwards, so its top is the
//! lower of the newest frame and the newest choice point.
//!
//! Invariant "well-formed stack": each frame and choice point reachable from the registers has
//! a label, and holds what the label says. Invariant "reserve": the trampoline grants no more
//! fuel than the free heap and stack cover. Every `unsafe fn` here relies on the two.

use std::hint::cold_path;

use super::trampoline::Step;
use super::{Machine, transfer};
use crate::store::cell::Cell;
use crate::store::choice::Saved;
pub use crate::store::choice::{Choice, Heap};

/// The one signature of compiled code: the machine, the heap top, the continuation and three
/// registers. Further registers are in the machine.
pub type Code = unsafe fn(&mut Machine, Heap, Frame, Cell, Cell, Cell);

/// What the runtime does on reaching one of its own frames or choice points.
pub type Action = unsafe fn(&mut Machine) -> Step;

#[derive(Clone, Copy)]
pub enum Layout {
    /// `slots` cells.
    Fixed,
    /// The first slot counts the slots, itself included.
    Counted,
    /// The variables of an interpreted clause. The `Position` frames above it say which are live.
    Environment,
    /// A place in an interpreted clause, whose environment is the parent.
    Position,
}

/// A place that control can go to.
#[repr(align(8))]
pub struct Label {
    pub(crate) code: Code,
    pub(crate) action: Option<Action>,
    /// How many registers hold terms on entry.
    pub(crate) registers: u16,
    /// How many terms its frame or choice point holds.
    pub(crate) slots: u16,
    pub(crate) layout: Layout,
    /// Whether failure leaves its choice point on the stack, for the code to give it the next label.
    pub(crate) stays: bool,
}

impl Label {
    /// The entry of a predicate, or the alternative of a choice point.
    pub const fn entry(code: Code, arguments: u16) -> Label {
        Label {
            code,
            action: None,
            registers: arguments,
            slots: arguments,
            layout: Layout::Fixed,
            stays: false,
        }
    }

    /// The same alternative, with code that starts by calling `retry_with`.
    pub const fn staying(self) -> Label {
        Label { stays: true, ..self }
    }

    /// A continuation that takes `results` in registers and has `slots` variables in its frame.
    pub const fn continuation(code: Code, results: u16, slots: u16) -> Label {
        Label { code, action: None, registers: results, slots, layout: Layout::Fixed, stays: false }
    }

    pub(crate) const fn frame(action: Action, slots: u16, layout: Layout) -> Label {
        Label { code: transfer::park_return, action: Some(action), registers: 0, slots, layout, stays: false }
    }

    pub(crate) const fn alternative(action: Action, slots: u16, layout: Layout) -> Label {
        Label { code: transfer::park_retry, action: Some(action), registers: 0, slots, layout, stays: false }
    }
}

#[repr(C)]
pub struct FrameHeader {
    pub(crate) label: &'static Label,
    pub(crate) parent: Frame,
}

/// A continuation: a label, the continuation after it, and the variables that it needs.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Frame(pub(crate) *mut FrameHeader);

/// The state to go back to, and the alternative. Its arguments follow.
#[repr(C)]
pub struct ChoiceHeader {
    pub(crate) saved: Saved,
    pub(crate) label: &'static Label,
    pub(crate) frame: Frame,
}

pub(crate) const FRAME_HEADER: usize = size_of::<FrameHeader>().div_ceil(size_of::<Cell>());
pub(crate) const CHOICE_HEADER: usize = size_of::<ChoiceHeader>().div_ceil(size_of::<Cell>());

impl Frame {
    #[inline(always)]
    pub(crate) unsafe fn label(self) -> &'static Label {
        // SAFETY: invariant "well-formed stack".
        unsafe { (*self.0).label }
    }

    #[inline(always)]
    pub unsafe fn parent(self) -> Frame {
        // SAFETY: invariant "well-formed stack".
        unsafe { (*self.0).parent }
    }

    #[inline(always)]
    pub(crate) fn slots(self) -> *mut Cell {
        self.0.cast::<Cell>().wrapping_add(FRAME_HEADER)
    }

    #[inline(always)]
    pub unsafe fn slot(self, index: usize) -> Cell {
        // SAFETY: invariant "well-formed stack".
        unsafe { *self.slots().add(index) }
    }
}

impl Choice {
    #[inline(always)]
    pub(crate) unsafe fn header<'a>(self) -> &'a mut ChoiceHeader {
        // SAFETY: invariant "well-formed stack"; callers drop the borrow before the next use.
        unsafe { &mut *self.0.cast() }
    }

    #[inline(always)]
    pub(crate) fn slots(self) -> *mut Cell {
        self.0.cast::<Cell>().wrapping_add(CHOICE_HEADER)
    }

    #[inline(always)]
    pub(crate) unsafe fn slot(self, index: usize) -> Cell {
        // SAFETY: invariant "well-formed stack".
        unsafe { *self.slots().add(index) }
    }
}

impl Machine {
    #[inline(always)]
    pub(crate) fn stack_top(&self, k: Frame) -> *mut Cell {
        k.0.cast::<Cell>().min(self.choice.0.cast())
    }

    /// Starts a frame whose `slots` the caller fills before the next safe point.
    #[inline(always)]
    pub(crate) unsafe fn open_frame(&mut self, label: &'static Label, parent: Frame, slots: usize) -> Frame {
        // SAFETY: invariant "reserve".
        unsafe {
            let frame = self.stack_top(parent).sub(FRAME_HEADER + slots).cast::<FrameHeader>();
            debug_assert!(frame.cast() >= self.stack.base);
            frame.write(FrameHeader { label, parent });
            Frame(frame)
        }
    }

    /// Pushes a continuation. It takes the place of a finished frame that no choice point protects.
    #[inline(always)]
    pub unsafe fn push_frame<const N: usize>(
        &mut self,
        label: &'static Label,
        parent: Frame,
        slots: [Cell; N],
    ) -> Frame {
        // SAFETY: invariant "reserve".
        unsafe {
            let frame = self.open_frame(label, parent, N);
            frame.slots().cast::<[Cell; N]>().write(slots);
            frame
        }
    }

    /// Starts a choice point that goes back to the heap top `heap` and the trail top `trail`.
    #[inline(always)]
    pub(crate) unsafe fn open_choice(
        &mut self,
        label: &'static Label,
        heap: Heap,
        trail: *mut Cell,
        frame: Frame,
        slots: usize,
    ) -> Choice {
        // SAFETY: invariant "reserve".
        unsafe {
            let choice = self.stack_top(frame).sub(CHOICE_HEADER + slots).cast::<ChoiceHeader>();
            debug_assert!(choice.cast() >= self.stack.base);
            choice.write(ChoiceHeader { saved: Saved { previous: self.choice, heap, trail }, label, frame });
            self.choice = Choice(choice.cast());
            self.heap_mark = heap;
            self.choice
        }
    }

    /// Pushes a choice point that goes back to the present state.
    #[inline(always)]
    pub unsafe fn push_choice<const N: usize>(
        &mut self,
        label: &'static Label,
        h: Heap,
        k: Frame,
        slots: [Cell; N],
    ) {
        // SAFETY: invariant "reserve".
        unsafe { self.open_choice(label, h, self.trail_top, k, N).slots().cast::<[Cell; N]>().write(slots) }
    }

    /// Gives the newest choice point another alternative, which has the same slots.
    #[inline(always)]
    pub unsafe fn retry_with(&mut self, label: &'static Label) {
        // SAFETY: invariant "well-formed stack".
        unsafe { self.choice.header() }.label = label;
    }

    /// Names the newest choice point, as an integer that stays true when the stack moves.
    #[inline(always)]
    pub fn mark(&self) -> Cell {
        self.mark_of(self.choice)
    }

    #[inline(always)]
    pub(crate) fn mark_of(&self, choice: Choice) -> Cell {
        Cell((self.mark_origin - choice.0.addr()) as u64)
    }

    #[inline(always)]
    pub(crate) fn choice_at(&self, mark: Cell) -> Choice {
        Choice(std::ptr::with_exposed_provenance_mut(self.mark_origin - mark.0 as usize))
    }

    /// Removes every choice point newer than `mark`, which names one that is still in the chain.
    #[inline(always)]
    pub unsafe fn cut(&mut self, mark: Cell) {
        let choice = self.choice_at(mark);
        // SAFETY: invariant "well-formed stack".
        unsafe { self.store.set_choice(choice) };
        if choice > self.guarded {
            cold_path();
            self.deepest_cut = self.deepest_cut.min(mark.0);
            self.request_wake();
        }
    }
}
