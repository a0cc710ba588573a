//! Debug mode: each call of the program's becomes a *box* on the stack, which tells of its ports.
//!
//! A box is a frame for the exit and a choice point for the failure. A clause runs from its text, as `call/1` would run
//! its body, so that every goal is a meta-call that can be boxed. The libraries run as they always do.

mod boxes;
mod chain;
mod clauses;
mod marks;

pub(crate) use chain::{Call, Site};

use crate::engine::machine::watch::Hooks;
use crate::engine::machine::{Atom, Context, Machine, Part};

pub(crate) const HOOKS: Hooks = Hooks {
    call: boxes::watch_call,
    clauses: clauses::watch_clauses,
    unwind: boxes::unwind,
    owns: boxes::owns,
    selected: &clauses::SELECTED,
};

/// A moment in the life of a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Port {
    /// It starts.
    Call,
    /// It has an answer.
    Exit,
    /// Backtracking has come back to it, to try another clause, branch or answer.
    Redo,
    /// It has no more answers.
    Fail,
    /// An exception is leaving it.
    Exception,
}

/// What is to happen after a port.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reply {
    GoOn,
    Retry,
    Fail,
    Abort,
    Halt,
}

#[derive(Default)]
struct Watch {
    /// The names of the marks in a body, and of a box's term.
    names: Option<[Atom; 3]>,
    /// The number, in its clause, of the goal that is being called.
    goal_number: Option<i64>,
    /// How many boxes there have been.
    serial: i64,
    /// The box that starts again when its choice point is reached.
    retried: i64,
    /// The box whose clause has run a hidden goal since the last port. If that fails, its next branch is no `Redo`.
    failing_quietly: Option<i64>,
    is_reporting: bool,
    /// The serial number at which debug mode ends by itself.
    last_serial: Option<i64>,
}

impl Part for Watch {
    fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.names.into_iter().flatten().for_each(visit);
    }
}

impl Machine {
    fn watch(&mut self) -> &mut Watch {
        self.world.part()
    }

    fn debugger_names(&mut self) -> [Atom; 3] {
        let known = self.watch().names;
        let names = known.unwrap_or_else(|| ["$at", "$redo", "$box"].map(|name| self.atoms.intern(name)));
        *self.watch().names.insert(names)
    }
}

impl Context<'_> {
    /// With `most_calls`, debug mode ends by itself after so many, or once the program measures its own speed.
    pub(crate) fn start_debugging(&mut self, most_calls: Option<i64>) {
        let machine = &mut *self.machine;
        machine.watch().last_serial = most_calls.map(|most| machine.watch().serial + most);
        if std::mem::replace(&mut machine.debug_mode, machine.debugger).is_none() {
            machine.stop_running_compiled_code();
            machine.database.forget_starts();
        }
    }

    pub(crate) fn stop_debugging(&mut self) {
        if self.machine.debug_mode.take().is_some() {
            // SAFETY: invariant "well-formed stack".
            unsafe { self.machine.empty_boxes() };
        }
    }

    pub(crate) fn is_debugging(&self) -> bool {
        self.machine.debug_mode.is_some()
    }

    /// Whether debug mode is on until it is turned off.
    pub(crate) fn stays_debugging(&mut self) -> bool {
        self.is_debugging() && self.machine.watch().last_serial.is_none()
    }

    /// Brings the end of a passing debug mode nearer, for work that costs as much as so many calls.
    pub(crate) fn spend_calls(&mut self, calls: i64) {
        self.machine.watch().serial += calls;
    }

    pub(crate) fn report_ports(&mut self, is_wanted: bool) {
        self.machine.watch().is_reporting = is_wanted;
        if is_wanted {
            // A needless choice point would show as a needless `Redo`.
            self.machine.database.check_determinism();
        }
    }
}
