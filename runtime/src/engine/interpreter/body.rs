//! A rule as the interpreter runs it: instructions on the slots of its environment.

use std::ops::Range;
use std::sync::Arc;

use super::probe::Probe;
use crate::engine::database::PredicateId;
use crate::engine::machine::{Atom, Blob, Cell};

/// A cell of an environment. The first three are its own, and then come the call's arguments.
pub(super) type Slot = u32;

/// Holds the body's address. That is known when the body is prepared, so a `Part` can cancel it out.
pub(super) const BODY: Slot = 0;
/// The mark that the clause's cuts go to.
pub(super) const CUT: Slot = 1;
/// The heap top while a template is filled, and a place for what nobody wants.
pub(super) const SCRATCH: Slot = 2;
pub(super) const FIRST_ARGUMENT: Slot = 3;

/// How many instructions a jump passes over.
pub(super) type Distance = u32;
/// Where a test goes when it fails, if not to another instruction.
pub(super) const BACKTRACK: Distance = u32::MAX;

/// One cell that a template makes: `add` plus what is in the slot `from`. So constants, variables and
/// pointers into the new term are all made alike, with no branch.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub add: u64,
    pub from: Slot,
    /// The slot that it goes to, unless it is for the heap or a register.
    pub to: Slot,
}

/// Parts for so many new heap cells, then for so many slots, and then for a call's registers.
#[derive(Clone, Copy)]
pub(super) struct Template {
    /// While the body is being prepared, a position among its parts.
    pub parts: *const Part,
    pub cells: u32,
    pub slots: u32,
}

/// Offsets named `at` are into `Body::code`.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub(super) enum Instruction {
    /// Takes a list cell apart. If the term is unbound, binds it to what the template makes and
    /// passes over the instructions for what is inside.
    MatchList {
        from: Slot,
        head: Slot,
        tail: Slot,
        inside: Distance,
        template: Template,
    },
    /// The same for a structure. After the template's parts come `loads` more, each of an argument's place.
    MatchStructure {
        functor: Cell,
        from: Slot,
        loads: u32,
        inside: Distance,
        template: Template,
    },
    MatchConstant {
        from: Slot,
        value: Cell,
    },
    Unify {
        left: Slot,
        right: Slot,
    },
    Build(Template),
    /// `passed_on` has a bit for each argument that is a variable.
    Call {
        link: PredicateId,
        passed_on: u16,
        is_last: bool,
        is_counted: bool,
        template: Template,
    },
    /// Goes to `otherwise`, which does the same in line, if the name means what the library has.
    IfProvided {
        link: PredicateId,
        otherwise: Distance,
    },
    /// Sets `to` to the value of the expression at `at`. These two know it to be a sum, if it has small integers.
    Evaluate {
        to: Slot,
        at: u32,
    },
    AddConstant {
        to: Slot,
        at: u32,
        from: Slot,
        value: Cell,
    },
    Add {
        to: Slot,
        at: u32,
        left: Slot,
        right: Slot,
    },
    /// `orders` has a bit for each of less, equal and greater that passes.
    Compare {
        name: Atom,
        at: u32,
        otherwise: Distance,
    },
    CompareConstant {
        name: Atom,
        at: u32,
        otherwise: Distance,
        orders: u8,
        from: Slot,
        value: Cell,
    },
    CompareSlots {
        name: Atom,
        at: u32,
        otherwise: Distance,
        orders: u8,
        left: Slot,
        right: Slot,
    },
    /// A type test.
    Test {
        name: Atom,
        from: Slot,
        otherwise: Distance,
    },
    Identical {
        left: Slot,
        right: Slot,
        is_wanted: bool,
        otherwise: Distance,
    },
    /// Goes to `otherwise` if the term is bound and has another index key.
    MayMatch {
        from: Slot,
        key: Cell,
        otherwise: Distance,
    },
    /// The usual cases of `\=` and `arg/3`, which pass over the call that comes next.
    Differ {
        left: Slot,
        right: Slot,
    },
    Argument {
        position: Slot,
        term: Slot,
        to: Slot,
    },
    /// Runs the goals that have woken.
    Wake,
    /// The head and the guards have passed, so the clauses after this one get their choice point.
    Neck,
    /// The same place in a clause that cuts there, and so needs none.
    NeckCut,
    /// Has the cuts of a dynamic `=>` rule remove the choice point for no rule matching too.
    CutFurther,
    /// Keeps the newest choice point's mark in `before`, and pushes one for the branch `otherwise`.
    Try {
        before: Slot,
        otherwise: Distance,
    },
    Mark {
        to: Slot,
    },
    Cut {
        mark: Slot,
    },
    SoftCut {
        mark: Slot,
    },
    /// Fails if a goal here would pass the depth limit.
    Descend {
        otherwise: Distance,
    },
    Jump(Distance),
    Fail,
    /// Keeps the call before it from being the last, so that `p :- p, true` runs out of memory.
    Nothing,
    Proceed,
    TooManyArguments,
    /// In no body: leaves the interpreter, with the step in `Machine::next`.
    Exit,
}

#[derive(Default)]
#[repr(align(8))]
pub(crate) struct Body {
    pub(super) instructions: Vec<Instruction>,
    pub(super) parts: Vec<Part>,
    /// The clause's words. In its arithmetic, a variable's number is its slot.
    pub code: Vec<Cell>,
    pub blobs: Vec<Arc<Blob>>,
    /// For each slot, the instructions before which it holds a term that is needed.
    pub(super) live: Vec<Range<u32>>,
    /// Under a depth limit, the slot that says how many levels are left.
    pub(super) depth: Slot,
    /// The most heap, or stack, that one pass through it takes.
    pub(super) room: usize,
    pub(super) probe: Option<Probe>,
}

// SAFETY: its pointers lead into its own `parts`.
unsafe impl Send for Body {}
// SAFETY: as above, and nothing changes it once it is prepared.
unsafe impl Sync for Body {}

impl Body {
    pub fn bytes(&self) -> usize {
        let code = size_of_val(&*self.instructions) + size_of_val(&*self.parts) + size_of_val(&*self.code);
        size_of::<Body>() + code + size_of_val(&*self.live)
    }

    /// The cells of its environment, after the frame's header.
    #[inline(always)]
    pub fn slots(&self) -> usize {
        self.live.len()
    }
}
