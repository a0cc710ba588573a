//! Registers, and calls from generated code into the runtime.

use std::hint::cold_path;

use crate::engine::machine::stack::{Frame, Heap};
use crate::engine::machine::transfer::leave;
use crate::engine::machine::{Cell, MAX_OPERANDS, Machine, Run, Step};

impl Machine {
    /// A register past the third.
    #[inline(always)]
    pub fn register(&self, index: usize) -> Cell {
        self.args[index]
    }

    #[inline(always)]
    pub fn set_register(&mut self, index: usize, value: Cell) {
        self.args[index] = value;
    }

    /// Loads the registers past the third, of `N`, from the choice point that failure just popped.
    #[inline(always)]
    pub unsafe fn restore_registers<const N: usize>(&mut self) {
        // SAFETY: that choice point has `N` slots.
        unsafe { self.args.as_mut_ptr().add(3).copy_from_nonoverlapping(self.retried.slots().add(3), N - 3) }
    }

    /// Calls one of the program's links, by way of the trampoline.
    #[inline(always)]
    pub unsafe fn call_linked(&mut self, link: usize, h: Heap, k: Frame, a0: Cell, a1: Cell, a2: Cell) {
        self.next = Step::Linked(link);
        // SAFETY: the caller's registers.
        unsafe { leave(self, h, k, a0, a1, a2) }
    }

    /// `call_linked`, for a case that compiled code leaves to the interpreter: a big integer, an
    /// error, or goals that woke up.
    #[inline(always)]
    pub unsafe fn interpret(&mut self, link: usize, h: Heap, k: Frame, a0: Cell, a1: Cell, a2: Cell) {
        cold_path();
        // SAFETY: the caller's registers.
        unsafe { self.call_linked(link, h, k, a0, a1, a2) }
    }

    /// Calls a deterministic built-in, and gives the new heap top if it succeeds. If not, the caller
    /// goes to `abandon`. The caller pushes no choice point afterwards, as there may be spills.
    #[inline(always)]
    pub unsafe fn builtin<const N: usize>(
        &mut self,
        number: usize,
        h: Heap,
        k: Frame,
        operands: [Cell; N],
    ) -> Option<Heap> {
        const { assert!(N <= MAX_OPERANDS) };
        // SAFETY: as just asserted. `copy_from_slice` is not always inlined, and a pointer to a local
        // would keep the caller from ending in a jump.
        unsafe { self.operands.as_mut_ptr().cast::<[Cell; N]>().write(operands) };
        if self.run_numbered(number, h, k) { Some(self.heap_top) } else { None }
    }

    #[inline(never)]
    fn run_numbered(&mut self, number: usize, h: Heap, k: Frame) -> bool {
        (self.heap_top, self.frame) = (h, k);
        let builtin = self.image.builtins[number];
        let Run::Deterministic(function) = builtin.run else { unreachable!("the compiler links only these") };
        match self.run_builtin(builtin, function) {
            Step::Proceed => true,
            Step::Fail => {
                self.next = Step::Fail;
                false
            }
            step => {
                if let Step::Throw = step {
                    self.blame_caller_of(number);
                }
                self.next = step;
                false
            }
        }
    }

    /// Fails, throws or halts, as the last built-in asked.
    #[inline(never)]
    pub unsafe fn abandon(&mut self) {
        if let Step::Fail = self.next {
            // SAFETY: the built-in left the heap top in the machine.
            unsafe { self.fail(self.heap_top) }
        }
    }
}
