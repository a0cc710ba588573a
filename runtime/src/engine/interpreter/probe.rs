//! One look at a call that refuses most of the rules which it does not match, before their bodies are touched.

use super::code::key;
use crate::engine::database::clause::{Clause, LIST_WORD, skip};
use crate::engine::machine::Cell;

/// The key that a rule's head has at an argument, or at the first element of a list there.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    argument: usize,
    is_element: bool,
    key: Cell,
}

impl Probe {
    /// A grammar's terminal tells clauses apart best. The first argument's own key has been looked at already.
    pub(super) fn of(clause: &Clause, arity: usize) -> Option<Probe> {
        let starts =
            std::iter::successors(Some(0), |&at| (at < clause.code.len()).then(|| skip(&clause.code, at, 1)));
        let probes = starts.take(arity).enumerate().filter_map(|(argument, at)| {
            let is_element = clause.code[at] == LIST_WORD && !clause.code[at + 1].is_var();
            let key = clause.key_of(clause.code[at + usize::from(is_element)]);
            (key != Cell::NONE && (is_element || argument > 0)).then_some(Probe { argument, is_element, key })
        });
        probes.min_by_key(|probe| !probe.is_element)
    }

    /// # Safety
    /// `arguments` are the live cells of a call of its clause's predicate.
    #[inline(always)]
    pub(super) unsafe fn refuses(self, arguments: &[Cell]) -> bool {
        // SAFETY: the caller's promise.
        unsafe {
            let term = arguments.get_unchecked(self.argument).deref();
            let found = match self.is_element {
                true if term.is_list() => key(term.head()),
                true => return !term.is_var(),
                false => key(term),
            };
            found != self.key && found != Cell::NONE
        }
    }
}
