//! Unifying and comparing terms in generated code. The usual cases are in line.

use std::cmp::Ordering;
use std::hint::cold_path;

use super::slow;
use crate::engine::machine::stack::{Frame, Heap, Label};
use crate::engine::machine::{Atom, Cell, Machine, tag};

/// The state before a clause that is tried without a choice point (shallow backtracking).
#[derive(Clone, Copy)]
pub struct Attempt {
    trail: *mut Cell,
}

impl Machine {
    #[inline(always)]
    pub fn attempt(&self) -> Attempt {
        Attempt { trail: self.trail_top }
    }

    /// Undoes the tentative bindings of an attempt.
    #[inline(always)]
    pub unsafe fn undo(&mut self, attempt: Attempt) {
        let mut top = std::mem::replace(&mut self.trail_top, attempt.trail);
        while top != attempt.trail {
            // SAFETY: an attempt only binds, so each entry is a variable that is still on the heap.
            unsafe {
                top = top.sub(1);
                (*top).address().write(*top);
            }
        }
    }

    /// Pushes the choice point that an attempt put off. `h` is the heap top before the attempt.
    #[inline(always)]
    pub unsafe fn keep_choice<const N: usize>(
        &mut self,
        attempt: Attempt,
        label: &'static Label,
        h: Heap,
        k: Frame,
        slots: [Cell; N],
    ) {
        // SAFETY: invariant "reserve".
        unsafe { self.open_choice(label, h, attempt.trail, k, N).slots().cast::<[Cell; N]>().write(slots) }
    }

    /// Unifies any two terms. `TENTATIVE` is for a clause that has not pushed its choice point yet.
    ///
    /// It follows one binding on each side. Longer chains and attributes would only add code and registers.
    #[inline(always)]
    pub unsafe fn unify<const TENTATIVE: bool>(&mut self, mut left: Cell, mut right: Cell) -> bool {
        // SAFETY: invariant "live cell"; a reference to itself is an unbound variable.
        unsafe {
            'quick: {
                if left.tag() == tag::REFERENCE {
                    let next = *left.untagged(tag::REFERENCE);
                    if next == left {
                        if right.is_var() {
                            right = *right.address();
                            if right.is_var() {
                                break 'quick;
                            }
                        }
                        self.bind_plain_as::<TENTATIVE>(left, right);
                        return true;
                    }
                    left = next;
                }
                if right.tag() == tag::REFERENCE {
                    let next = *right.untagged(tag::REFERENCE);
                    if next == right {
                        if left.is_var() {
                            break 'quick;
                        }
                        self.bind_plain_as::<TENTATIVE>(right, left);
                        return true;
                    }
                    right = next;
                }
                if left == right {
                    return true;
                } else if left.is_immediate() && !right.is_var() {
                    return false;
                }
            }
            self.unify_slowly::<TENTATIVE>(left, right)
        }
    }

    /// Unifies a term with an atom, a small integer or an immediate float.
    #[inline(always)]
    pub unsafe fn unify_constant<const TENTATIVE: bool>(&mut self, mut term: Cell, constant: Cell) -> bool {
        // SAFETY: as in `unify`.
        unsafe {
            if term.tag() == tag::REFERENCE {
                let next = *term.untagged(tag::REFERENCE);
                if next == term {
                    self.bind_plain_as::<TENTATIVE>(term, constant);
                    return true;
                }
                term = next;
            }
            if term == constant {
                return true;
            } else if !term.is_var() {
                return false;
            }
            cold_path();
            self.unify_slowly::<TENTATIVE>(term, constant)
        }
    }

    /// `unify` as a call, for a huge program.
    #[inline(never)]
    pub unsafe fn unify_apart(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe { self.unify::<false>(left, right) }
    }

    #[inline(never)]
    pub unsafe fn unify_tentatively_apart(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe { self.unify::<true>(left, right) }
    }

    #[inline(always)]
    unsafe fn unify_slowly<const TENTATIVE: bool>(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe {
            0 != if TENTATIVE {
                slow::unify_tentatively(self, left, right)
            } else {
                slow::unify(self, left, right)
            }
        }
    }

    /// `==/2`, of dereferenced terms.
    #[inline(always)]
    pub unsafe fn identical(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        left == right
            || !left.is_immediate() && !left.is_var() && unsafe { slow::compare(self, left, right) } == 0
    }

    /// The standard order of dereferenced terms.
    #[inline(always)]
    pub unsafe fn standard_order(&mut self, left: Cell, right: Cell) -> Ordering {
        // SAFETY: invariant "live cell".
        if let Some(order) = left.order(right) {
            order
        } else {
            slow::to_order(unsafe { slow::compare(self, left, right) })
        }
    }

    /// `standard_order`, as the atom `<`, `=` or `>`.
    #[inline(always)]
    pub unsafe fn order_atom(&mut self, left: Cell, right: Cell) -> Cell {
        // SAFETY: invariant "live cell".
        Cell::atom(Atom(
            Atom::EQUALS.0.wrapping_add_signed(unsafe { self.standard_order(left, right) } as i32),
        ))
    }

    /// `\=/2`, unless the answer depends on goals that unifying would wake.
    #[inline(always)]
    pub unsafe fn differs(&mut self, left: Cell, right: Cell) -> Option<bool> {
        // SAFETY: invariant "live cell".
        if left.is_immediate() && right.is_immediate() {
            Some(left != right)
        } else {
            unsafe { self.differs_slowly(left, right) }
        }
    }

    #[inline(never)]
    unsafe fn differs_slowly(&mut self, left: Cell, right: Cell) -> Option<bool> {
        let attempt = self.attempt();
        // SAFETY: invariant "live cell".
        unsafe {
            let unified = left == right || self.unify_different::<true>(left, right);
            self.undo(attempt);
            Some(!unified).filter(|_| !(unified && self.has_woken_goals()))
        }
    }
}
