//! Running goals between two steps: those of attributed variables, and cleanups released by a cut.

use super::Machine;
use super::stack::{Label, Layout};
use super::trampoline::Step;
use crate::engine::database::PredicateId;
use crate::store::area::distance;
use crate::store::atoms::Atom;
use crate::store::cell::{Cell, tag};
use crate::store::term::Term;
use crate::store::trail::NOTHING_WOKEN;

/// Slots: the count, the step's kind and operand, and its registers.
pub(super) static SUSPENDED: Label = Label::frame(resume, 0, Layout::Counted);

unsafe fn resume(m: &mut Machine) -> Step {
    let frame = m.frame;
    // SAFETY: `suspend` laid this frame out.
    unsafe {
        let registers = frame.slot(0).int_value() as usize - 3;
        m.args.as_mut_ptr().copy_from_nonoverlapping(frame.slots().add(3), registers);
        m.frame = frame.parent();
        match frame.slot(1).int_value() {
            0 => m.step_to(&*frame.slot(2).address().cast::<Label>()),
            1 => Step::Call(PredicateId(frame.slot(2).int_value() as usize)),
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
            Step::Call(predicate) => (1, Cell::int(predicate.0 as i64)),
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
        // SAFETY: `from..trail_top` are entries, and an attributed variable has two cells.
        unsafe {
            let proceeding = matches!(step, Step::Enter(_) | Step::Call(_) | Step::Proceed);
            let count = if proceeding && from < self.trail_top { distance(from, self.trail_top) } else { 0 };
            let mut hooks = std::mem::take(&mut self.hooks);
            for variable in (0..count).map(|at| *from.add(at)).filter(|entry| entry.tag() == tag::ATTRIBUTED)
            {
                let chain = Term::new(*variable.address().add(1)).attribute_chain();
                hooks.extend(chain.map(|(module, value)| [module.0, value.0, variable.deref()]));
            }
            // An exception runs the released cleanups itself, as it unwinds.
            let runs_cleanups = proceeding || matches!(step, Step::Fail);
            let cleanups = if runs_cleanups { self.released_cleanups() } else { Vec::new() };
            let next = self.run_woken(&hooks, &cleanups, step);
            hooks.clear();
            self.hooks = hooks;
            next
        }
    }

    /// Runs the hooks, each a module and its two arguments, then the cleanups, and then `step`.
    unsafe fn run_woken(&mut self, hooks: &[[Cell; 3]], cleanups: &[Cell], step: Step) -> Step {
        // SAFETY: invariants "live cell" and "reserve".
        unsafe {
            if let (&[[module, value, other]], []) = (hooks, cleanups)
                && module.deref().is_atom()
            {
                let link = self.database.entry(module.deref().name(), Cell::functor(Atom::UNIFY_HOOK, 2));
                // The usual case needs no goal on the heap.
                if self.database[link].target.is_some() && self.database[link].qualified == 0 {
                    self.suspend(step);
                    (self.args[0], self.args[1]) = (value, other);
                    return Step::Call(link);
                }
            }
            let goal = self.with(|m| {
                let mut goals: Vec<Term> = Vec::new();
                for &[module, value, other] in hooks {
                    let hook = m.compound(Atom::UNIFY_HOOK, &[m.term(value), m.term(other)]);
                    goals.push(m.compound(Atom::COLON, &[m.term(module), hook]));
                }
                goals.extend(cleanups.iter().map(|&goal| m.term(goal)));
                let conjoin = |rest, goal| m.compound(Atom::COMMA, &[goal, rest]);
                goals.into_iter().rev().reduce(conjoin).map(|goal| goal.0)
            });
            let Some(goal) = goal else { return step };
            self.suspend(step);
            self.solve(goal, Atom::USER)
        }
    }
}
