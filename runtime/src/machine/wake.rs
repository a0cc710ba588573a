//! Running goals between two steps: those of attributed variables, and cleanups released by a cut.

use super::Machine;
use super::atoms::Atom;
use super::cell::{Cell, tag};
use super::stack::{Label, Layout};
use super::trail::NOTHING_WOKEN;
use super::trampoline::Step;
use crate::database::PredicateId;

/// Slots: the count, the step's kind and operand, and its registers.
static SUSPENDED: Label = Label::frame(resume, 0, Layout::Counted);

unsafe fn resume(m: &mut Machine) -> Step {
    let frame = m.frame;
    // SAFETY: `suspend` laid this frame out.
    unsafe {
        let registers = frame.slot(0).int_value() as usize - 3;
        m.args.as_mut_ptr().copy_from_nonoverlapping(frame.slots().add(3), registers);
        m.frame = frame.parent();
        match frame.slot(1).int_value() {
            0 => Step::Enter(&*frame.slot(2).address().cast::<Label>()),
            1 => Step::Call(PredicateId(frame.slot(2).int_value() as u32)),
            2 => Step::Proceed,
            _ => Step::Fail,
        }
    }
}

impl Machine {
    /// Makes `step` and its registers the continuation. It is a call, a return or a failure.
    pub(crate) unsafe fn suspend(&mut self, step: Step) {
        let (kind, operand) = match step {
            Step::Enter(label) => (0, Cell::opaque(label)),
            Step::Call(predicate) => (1, Cell::int(predicate.0.into())),
            Step::Proceed => (2, Cell::NIL),
            _ => (3, Cell::NIL),
        };
        // SAFETY: invariant "reserve": the slack has room for every register.
        unsafe {
            let registers = self.registers(step);
            self.frame = self.open_frame(&SUSPENDED, self.frame, registers + 3);
            self.frame.slots().cast::<[Cell; 3]>().write([
                Cell::int(registers as i64 + 3),
                Cell::int(kind),
                operand,
            ]);
            self.frame.slots().add(3).copy_from_nonoverlapping(self.args.as_ptr(), registers);
        }
        self.interrupt();
    }

    /// The step that runs what has woken, and then `step`.
    pub(super) unsafe fn wake(&mut self, step: Step) -> Step {
        let from = std::mem::replace(&mut self.woken, NOTHING_WOKEN);
        let mut goals = Vec::new();
        // SAFETY: `from..trail_top` are entries, and an attributed variable has two cells.
        unsafe {
            let proceeding = matches!(step, Step::Enter(_) | Step::Call(_) | Step::Proceed);
            let entries = std::iter::successors(Some(from), |entry| Some(entry.wrapping_add(1)));
            let entries =
                entries.take_while(|&entry| proceeding && entry < self.trail_top).map(|entry| *entry);
            let bound: Vec<Cell> = entries.filter(|entry| entry.tag() == tag::ATTRIBUTED).collect();
            for variable in bound {
                self.with(|m| {
                    for (module, value) in m.term(*variable.address().add(1)).attribute_chain() {
                        let hook = m.structure("attr_unify_hook", &[value, m.term(variable.deref())]);
                        goals.push(m.compound(Atom::COLON, &[module, hook]).0);
                    }
                });
            }
            // An exception runs the released cleanups itself, as it unwinds.
            if proceeding || matches!(step, Step::Fail) {
                goals.extend(self.released_cleanups());
            }
            let conjoin = |rest: Cell, goal: Cell| {
                self.with(|m| m.compound(Atom::COMMA, &[m.term(goal), m.term(rest)]).0)
            };
            let Some(goal) = goals.into_iter().rev().reduce(conjoin) else { return step };
            self.suspend(step);
            self.solve(goal, Atom::USER)
        }
    }
}
