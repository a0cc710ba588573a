//! `prolog_cut_to/1`: a cut to a mark that the program holds, and so may be any number.
//!
//! Code in the continuation may be about to cut to a newer choice point, and counts on finding it. Such a one stays
//! on the stack with those under it, and loses only its alternative.

use std::ptr;

use crate::engine::machine::control::SPENT;
use crate::engine::machine::exceptions::{CATCHER, CLEANUP};
use crate::engine::machine::query::BARRIER;
use crate::engine::machine::stack::{Choice, Layout};
use crate::engine::machine::{Cell, Machine, Step};

pub(super) unsafe fn current_choice(m: &mut Machine) -> Step {
    let (wanted, mark) = (m.args[0], m.mark());
    // SAFETY: the register holds the argument.
    if unsafe { m.store.unify_cells(wanted, mark) } { Step::Proceed } else { Step::Fail }
}

pub(super) unsafe fn cut_to(m: &mut Machine) -> Step {
    // SAFETY: the register holds the argument, and invariant "well-formed stack". `kept` is in the chain.
    unsafe {
        let mark = m.args[0].deref();
        if !mark.is_int() {
            return m.raise(|m| m.not_a("choice", m.term(mark)));
        } else if mark.0 > m.mark().0 {
            return m.raise(|m| m.existence_error("choice", m.term(mark)));
        }
        let newer: Vec<Choice> = m.choices().take_while(|&it| m.mark_of(it).0 > mark.0).collect();
        let Some(oldest) = newer.last() else { return Step::Proceed };
        if m.is_tabling_above(mark) || newer.iter().any(|it| ptr::eq(it.header().label, &BARRIER)) {
            return m.raise(|m| m.permission_error("cut", "choice", m.term(mark)));
        }
        let target = oldest.saved().previous;
        let needed = m.newest_mark_in_use(target);
        let kept = newer.iter().rev().find(|&&it| m.mark_of(it).0 >= needed.0 && needed.0 > mark.0);
        for choice in newer.iter().filter(|&&it| kept.is_some_and(|&kept| it >= kept)) {
            let label = choice.header().label;
            if ![&CATCHER, &CLEANUP].iter().any(|it| ptr::eq(label, *it)) && !super::commits::owns(label) {
                choice.header().label = &SPENT;
            }
        }
        m.cut(m.mark_of(kept.copied().unwrap_or(target)));
    }
    Step::Proceed
}

impl Machine {
    /// The newest choice point that a frame may name. Any integer that could be a mark is taken for one.
    unsafe fn newest_mark_in_use(&mut self, target: Choice) -> Cell {
        let (mut found, newest) = (self.mark_of(target), self.mark());
        let mut note = |cell: Cell| {
            if cell.is_int() && (found.0..=newest.0).contains(&cell.0) {
                found = cell;
            }
        };
        // SAFETY: invariant "well-formed stack". A frame that is older than `target` names nothing newer, but for
        // an environment, whose slots a newer `Position` says are live.
        unsafe {
            for frame in self.continuation_frames().take_while(|it| it.0.addr() < target.0.addr()) {
                let count = match frame.label().layout {
                    Layout::Fixed => frame.label().slots.into(),
                    Layout::Counted => frame.slot(0).int_value() as usize,
                    Layout::Environment => 0,
                    Layout::Position => {
                        let shape = self.position_shape(frame);
                        shape.marks.iter().for_each(|mark| note(frame.parent().slot(mark.place).deref()));
                        0
                    }
                };
                (0..count).for_each(|index| note(frame.slot(index)));
            }
        }
        found
    }
}
