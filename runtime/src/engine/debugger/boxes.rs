//! Opening a box, and passing its ports.

use std::ptr;

use super::clauses::{RUNNING, SELECTED};
use super::marks::QUIET;
use super::{Call, Port, Reply};
use crate::engine::database::PredicateId;
use crate::engine::interpreter::copy_few;
use crate::engine::machine::control::{OR, SPENT};
use crate::engine::machine::exceptions::{CATCHER, CATCHING, CLEANUP};
use crate::engine::machine::query::ANSWER;
use crate::engine::machine::stack::{Choice, Frame, Label, Layout};
use crate::engine::machine::{Atom, Cell, Error, Machine, Step, Term};
use crate::engine::tabling::NEGATING;

/// Register: the box's term.
static OPEN: Label = Label { registers: 1, ..Label::frame(open, 1, Layout::Fixed) };
/// Slots: the box's term, and the mark of its `FAILING`.
pub(super) static CALLING: Label = Label::frame(exit, 2, Layout::Fixed);
/// Slot: the box's term.
static FAILING: Label = Label::alternative(fail, 1, Layout::Fixed);
/// Lies on a choice point of the box's own. Slots: as `CALLING`'s.
pub(super) static REDOING: Label = Label::alternative(redo, 2, Layout::Fixed);

/// Past so many last calls in a row, a loop takes no more stack.
const MOST_LAST_CALLS: i64 = 32;
/// The cells that a box, and qualifying its arguments, may take.
pub(super) const ROOM: usize = 256;

/// Predicates of the runtime's that have no box: they only pass a goal on, read the stack, or work the debugger.
const UNBOXED: [&str; 10] = [
    "call",
    "attr_unify_hook",
    "call_continuation",
    "prolog_current_choice",
    "prolog_cut_to",
    "trace",
    "notrace",
    "nodebug",
    "get_prolog_backtrace",
    "backtrace",
];
/// Those whose results a passing debug mode would spoil.
const MEASURING: [&str; 4] = ["time", "call_time", "statistics", "call_with_inference_limit"];

pub(super) fn owns(label: &Label) -> bool {
    [&CALLING, &FAILING, &REDOING, &RUNNING].iter().any(|it| ptr::eq(label, *it))
}

pub(super) unsafe fn watch_call(m: &mut Machine, entry: PredicateId) -> Option<Step> {
    let (module, functor, [at, redo, _]) =
        (m.database[entry].module, m.database[entry].functor, m.debugger_names());
    // SAFETY: the registers hold the arguments, and invariant "well-formed stack".
    unsafe {
        // A tabled call looks for the frame of its negation right above it.
        if m.is_library(module) || ptr::eq(m.frame.label(), &NEGATING) {
            return None;
        } else if functor == Cell::functor(at, 2) {
            return Some(m.call_marked(module));
        } else if functor == Cell::atom(redo) {
            let frame = m.nearest_box().filter(|_| m.watch().is_reporting);
            return Some(
                frame.and_then(|it| m.pass(Port::Redo, it.slot(0), it.slot(1))).unwrap_or(Step::Proceed),
            );
        }
        let is_provided = m.database[entry].target.is_some_and(|it| m.is_library(m.database[it].module));
        let (last_serial, name) = (m.watch().last_serial, m.atoms.text(functor.name()));
        if is_provided && (name.starts_with('$') || UNBOXED.contains(&name)) {
            return None;
        } else if last_serial.is_some() && is_provided && MEASURING.contains(&name) {
            m.with(|m| m.stop_debugging());
            return None;
        }
        m.new_box(entry, true)
    }
}

unsafe fn open(m: &mut Machine) -> Step {
    if !m.has_free(ROOM) {
        return Step::Enter(&OPEN);
    }
    m.burn_uncounted();
    let term = m.args[0];
    // SAFETY: the label's register, and there is room. A box's goal has its entry's arity.
    unsafe {
        let Some(call) = Call::of(Term::new(term)) else { return Step::Fail };
        m.push_choice(&FAILING, m.heap_top, m.frame, [term]);
        m.frame = m.push_frame(&CALLING, m.frame, [term, m.mark()]);
        if let Some(step) = m.pass(Port::Call, term, m.mark()) {
            return step;
        }
        let (functor, arguments) = call.goal().cell().parts();
        copy_few(arguments, m.args.as_mut_ptr(), functor.arity());
        if call.is_by_name() { m.call_entry(call.entry()) } else { Step::Call(call.entry()) }
    }
}

unsafe fn exit(m: &mut Machine) -> Step {
    m.burn_uncounted();
    // SAFETY: the label's slots, and invariant "reserve".
    unsafe {
        let (frame, [term, mark]) = (m.frame, [0, 1].map(|index| m.frame.slot(index)));
        if let Some(step) = m.pass(Port::Exit, term, mark) {
            return step;
        }
        m.frame = frame.parent();
        let newest = m.choice.header().label;
        let is_live = |it: &Choice| m.mark_of(*it).0 <= mark.0 || !ptr::eq(it.header().label, &SPENT);
        if let Some(own) = m.choices().find(is_live).filter(|&it| m.mark_of(it) == mark) {
            m.cut(m.mark_of(own.saved().previous));
        } else if ![&REDOING, &FAILING, &OR, &SPENT, &CATCHER, &CLEANUP].iter().any(|it| ptr::eq(newest, *it))
        {
            // A library's predicate has more answers.
            m.push_choice(&REDOING, m.heap_top, m.frame, [term, mark]);
        }
    }
    Step::Proceed
}

unsafe fn fail(m: &mut Machine) -> Step {
    m.discount();
    // SAFETY: the label's slot.
    unsafe {
        let term = m.retried.slot(0);
        let is_retried = Call::of(Term::new(term)).is_some_and(|it| it.serial() == m.watch().retried);
        match if is_retried { Reply::Retry } else { m.report(Port::Fail, term) } {
            Reply::Retry => {
                (m.args[0], m.watch().retried) = (term, 0);
                Step::Enter(&OPEN)
            }
            reply => m.end_run(reply).unwrap_or(Step::Fail),
        }
    }
}

unsafe fn redo(m: &mut Machine) -> Step {
    m.discount();
    // SAFETY: the label's slots, which are older than the choice point under it.
    unsafe {
        let [term, mark] = [0, 1].map(|index| m.retried.slot(index));
        // The goal shows as it will be tried again.
        m.restore_state();
        m.pass(Port::Redo, term, mark).unwrap_or(Step::Fail)
    }
}

pub(super) unsafe fn unwind(m: &mut Machine) -> Option<Step> {
    if m.take_new_ball() {
        let raised = m.debug_mode?.raised;
        m.with(raised);
    }
    // SAFETY: invariant "well-formed stack". The continuation has an `ANSWER`.
    unsafe {
        while m.watch().is_reporting && ![&CATCHING, &ANSWER].iter().any(|it| ptr::eq(m.frame.label(), *it)) {
            if ptr::eq(m.frame.label(), &CALLING)
                && let Some(step) = m.pass(Port::Exception, m.frame.slot(0), m.frame.slot(1))
            {
                return Some(step);
            }
            m.frame = m.frame.parent();
        }
    }
    None
}

impl Machine {
    /// `'$at'(Number, Goal)`: see `marks`.
    unsafe fn call_marked(&mut self, module: Atom) -> Step {
        // SAFETY: the registers hold the arguments.
        unsafe {
            let (number, goal) = (Term::new(self.args[0]).as_int(), self.args[1].deref());
            if number == Some(QUIET.into()) {
                let call = self.nearest_box().and_then(|frame| Call::of(Term::new(frame.slot(0))));
                self.watch().failing_quietly = call.map(Call::serial);
                return self.solve(goal, Atom::SYSTEM);
            }
            self.watch().goal_number = number;
            if number != Some(0) {
                // The conjunction before it.
                self.discount();
            }
            if goal == Cell::atom(Atom::TRUE) {
                let entry = self.database.entry(module, goal);
                return self.new_box(entry, true).unwrap_or(Step::Proceed);
            }
            let step = self.solve(goal, module);
            self.discount();
            step
        }
    }

    /// The step that opens a box for a call with the registers, unless debug mode has just run out.
    pub(super) unsafe fn new_box(&mut self, entry: PredicateId, is_by_name: bool) -> Option<Step> {
        let (functor, [.., name], watch) =
            (self.database[entry].functor, self.debugger_names(), self.watch());
        watch.serial += 1;
        let (serial, number) = (watch.serial, watch.goal_number.take().unwrap_or(-1));
        if watch.last_serial.is_some_and(|last| serial > last) {
            self.with(|m| m.stop_debugging());
            return None;
        }
        // SAFETY: the registers hold the arguments, and invariant "well-formed stack".
        unsafe {
            let caller = self.nearest_box().and_then(|frame| Call::of(Term::new(frame.slot(0))));
            let depth = caller.map_or(0, Call::depth) + usize::from(!self.is_holder(entry));
            let last_calls = self.shorten_loop(entry);
            let (goal, slots) = self.new_compound(functor.name(), functor.arity());
            slots.copy_from_nonoverlapping(self.args.as_ptr(), functor.arity());
            let numbers =
                [entry.0 as i64, depth.max(1) as i64, serial, number, last_calls, is_by_name.into()];
            let (term, slots) = self.new_compound(name, 1 + numbers.len());
            slots.write(goal);
            slots.add(1).cast::<[Cell; 6]>().write(numbers.map(Cell::int));
            self.args[0] = term;
        }
        Some(Step::Enter(&OPEN))
    }

    /// The box that has nothing to do after `frame` but exit, if `newest` is its own choice point.
    unsafe fn finished_box<'m>(&self, frame: Frame, newest: Choice) -> Option<(Frame, Call<'m>)> {
        // SAFETY: invariant "well-formed stack", and the slots of a `CALLING`.
        unsafe {
            let frame = if ptr::eq(frame.label(), &RUNNING) { frame.parent() } else { frame };
            let is_finished = ptr::eq(frame.label(), &CALLING) && frame.slot(1) == self.mark_of(newest);
            Some(frame).filter(|_| is_finished).and_then(|it| Some((it, Call::of(Term::new(it.slot(0)))?)))
        }
    }

    /// Drops the last round of a long loop that is about to call `entry` again. Gives the new box's count of last calls.
    unsafe fn shorten_loop(&mut self, entry: PredicateId) -> i64 {
        // SAFETY: invariant "well-formed stack". Nothing is left to run in the frames that go.
        unsafe {
            let (mut frame, mut choice) = (self.frame, self.choice);
            let Some((_, caller)) = self.finished_box(frame, choice) else { return 0 };
            while !self.watch().is_reporting
                && let Some((own, call)) = self.finished_box(frame, choice)
                && call.last_calls() >= MOST_LAST_CALLS
            {
                (frame, choice) = (own.parent(), choice.saved().previous);
                if call.entry() == entry {
                    self.frame = frame;
                    self.cut(self.mark_of(choice));
                    return call.last_calls();
                }
            }
            caller.last_calls() + 1
        }
    }

    unsafe fn report(&mut self, port: Port, term: Cell) -> Reply {
        let Some(debugger) = self.debug_mode.filter(|_| self.watch().is_reporting) else {
            return Reply::GoOn;
        };
        let quiet = self.watch().failing_quietly.take();
        self.with(|m| {
            let call =
                Call::of(m.term(term)).filter(|call| port != Port::Redo || quiet != Some(call.serial()));
            call.map_or(Reply::GoOn, |call| (debugger.port)(m, port, call))
        })
    }

    /// Tells of a port of an open box. Gives a step if the reply leads elsewhere.
    unsafe fn pass(&mut self, port: Port, term: Cell, mark: Cell) -> Option<Step> {
        // SAFETY: invariant "well-formed stack". The mark is looked for in the chain.
        unsafe {
            let reply = self.report(port, term);
            if !matches!(reply, Reply::Retry | Reply::Fail) {
                return self.end_run(reply);
            }
            let own = self.choices().find(|&it| self.mark_of(it).0 <= mark.0)?;
            if !ptr::eq(own.header().label, &FAILING) || own.slot(0) != term {
                return None;
            } else if reply == Reply::Retry {
                self.watch().retried = Call::of(Term::new(term))?.serial();
            }
            self.drop_bags(mark);
            self.abandon_tables(mark);
            self.frame = own.header().frame;
            self.cut(mark);
            Some(self.fail_after_cut())
        }
    }

    fn end_run(&mut self, reply: Reply) -> Option<Step> {
        match reply {
            Reply::Abort => Some(self.raise(|m| Error::Ball(m.atom("$aborted")))),
            Reply::Halt => Some(Step::Halt(1)),
            _ => None,
        }
    }

    /// Lets go of the terms that the boxes hold, so that those can be collected.
    pub(super) unsafe fn empty_boxes(&mut self) {
        // SAFETY: invariant "well-formed stack", and the slots of these labels.
        unsafe {
            self.each_frame(|frame| {
                for (label, slot) in [(&CALLING, 0), (&RUNNING, 1), (&SELECTED, 3)] {
                    if ptr::eq(frame.label(), label) {
                        frame.slots().add(slot).write(Cell::NIL);
                    }
                }
            });
            self.choices().filter(|it| owns(it.header().label)).for_each(|it| it.slots().write(Cell::NIL));
        }
    }
}
