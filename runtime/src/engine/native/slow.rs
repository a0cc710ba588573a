//! The out-of-line halves of tests that generated code does in line.
//!
//! An ordinary call clobbers the six registers that hold a function's arguments, so any function
//! that might make one saves others on entry, even when the call is not reached. On x86-64 Unix these
//! go through a stub that saves the six instead, as Clang's `preserve_most` would.
//!
//! The stub takes its operands in r10 and r11, which a dynamic linker may clobber when it binds a call
//! lazily. So the call goes through the global offset table, which is bound at load time.

use std::cmp::Ordering;

use crate::engine::machine::{Cell, Machine};

/// Defines a method on two cells, whose body gives a word.
macro_rules! out_of_line {
    ($(#[$doc:meta])* $name:ident($m:ident, $left:ident, $right:ident) $body:block) => {
        #[cfg(all(unix, target_arch = "x86_64", target_pointer_width = "64", not(target_feature = "avx512f")))]
        $(#[$doc])*
        #[inline(always)]
        pub(super) unsafe fn $name(m: &mut Machine, left: Cell, right: Cell) -> u64 {
            unsafe extern "sysv64" fn work($m: &mut Machine, $left: Cell, $right: Cell) -> u64 {
                // SAFETY: invariant "live cell".
                #[allow(unused_unsafe)]
                unsafe { $body }
            }
            // SAFETY: it aligns the stack itself, since LLVM may place a caller's prologue after its `asm!`.
            #[unsafe(naked)]
            unsafe extern "sysv64" fn stub() {
                std::arch::naked_asm!(
                    ".cfi_startproc",
                    "push rbp", ".cfi_def_cfa_offset 16", ".cfi_offset rbp, -16",
                    "mov rbp, rsp", ".cfi_def_cfa_register rbp",
                    "and rsp, -16",
                    "push rdi", "push rsi", "push rdx", "push rcx", "push r8", "push r9",
                    "mov rdi, rax", "mov rsi, r10", "mov rdx, r11",
                    "call {work}",
                    "pop r9", "pop r8", "pop rcx", "pop rdx", "pop rsi", "pop rdi",
                    "leave", ".cfi_def_cfa rsp, 8",
                    "ret",
                    ".cfi_endproc",
                    work = sym work,
                )
            }
            let result;
            // SAFETY: the stub changes only the registers named here, and `work` cannot unwind.
            unsafe {
                std::arch::asm!(
                    "call qword ptr [rip + {stub}@GOTPCREL]",
                    stub = sym stub,
                    inout("rax") std::ptr::from_mut(m) => result, inout("r10") left.0 => _, inout("r11") right.0 => _,
                    out("xmm0") _, out("xmm1") _, out("xmm2") _, out("xmm3") _,
                    out("xmm4") _, out("xmm5") _, out("xmm6") _, out("xmm7") _,
                    out("xmm8") _, out("xmm9") _, out("xmm10") _, out("xmm11") _,
                    out("xmm12") _, out("xmm13") _, out("xmm14") _, out("xmm15") _,
                );
            }
            result
        }

        #[cfg(not(all(unix, target_arch = "x86_64", target_pointer_width = "64", not(target_feature = "avx512f"))))]
        $(#[$doc])*
        #[inline]
        pub(super) unsafe fn $name($m: &mut Machine, $left: Cell, $right: Cell) -> u64 {
            // SAFETY: invariant "live cell".
            #[allow(unused_unsafe)]
            unsafe { $body }
        }
    };
}

out_of_line! {
    /// 1 if they unify.
    unify(m, left, right) { m.unify_as::<false>(left, right).into() }
}

out_of_line! {
    /// `unify`, with every binding trailed.
    unify_tentatively(m, left, right) { m.unify_as::<true>(left, right).into() }
}

out_of_line! {
    /// Their standard order, for `to_order`.
    compare(m, left, right) { m.compare_cells(left, right) as i64 as u64 }
}

out_of_line! {
    /// The constant whose number is the first cell, which is built now.
    constant(m, number, _unused) { m.build_constant(number.0 as usize).0 }
}

out_of_line! {
    /// 1 if a function may go on.
    settle_overdraft(m, _unused, _also_unused) { m.settle_overdraft().into() }
}

#[inline(always)]
pub(super) fn to_order(word: u64) -> Ordering {
    (word as i64).cmp(&0)
}
