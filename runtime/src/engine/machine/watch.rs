//! Where a debugger joins the machine. An engine is handed one only if it is wanted, so other programs do not link it.

use super::stack::Label;
use super::{Context, Machine, Outcome, Step, Term};
use crate::engine::database::PredicateId;
use crate::engine::debugger::{Call, Port, Reply};

pub struct Debugger {
    pub(crate) hooks: Hooks,
    /// Hears of each port, while that is asked for.
    pub(crate) port: for<'m> fn(&mut Context<'m>, Port, Call<'m>) -> Reply,
    /// Hears of each new ball, before anything is undone.
    pub(crate) raised: for<'m> fn(&mut Context<'m>),
    /// Does the work of the debugger's predicates.
    pub(crate) obey: for<'m> fn(&mut Context<'m>, Term<'m>) -> Outcome<'m>,
}

/// The first three run only in debug mode. One that gives no step leaves the machine to go on as usual.
pub(crate) struct Hooks {
    /// A meta-call of an entry, with the registers.
    pub call: unsafe fn(&mut Machine, PredicateId) -> Option<Step>,
    /// A call that is about to search a predicate's clauses.
    pub clauses: unsafe fn(&mut Machine, PredicateId) -> Option<Step>,
    /// An exception that is about to leave for the nearest `catch/3`.
    pub unwind: unsafe fn(&mut Machine) -> Option<Step>,
    /// Whether a frame or a choice point is only the debugger's, and so no part of the program's work.
    pub owns: fn(&Label) -> bool,
    /// The frame of a clause whose head has matched. Its slots start as those of a conjunction's do.
    pub selected: &'static Label,
}

impl Machine {
    #[inline(always)]
    pub(crate) fn debug_hooks(&self) -> Option<&'static Hooks> {
        self.debug_mode.map(|debugger| &debugger.hooks)
    }

    pub(crate) fn is_debuggers(&self, label: &Label) -> bool {
        self.debugger.is_some_and(|debugger| (debugger.hooks.owns)(label))
    }
}
