//! Which of the program's predicates was running when the newest exception was raised.
//!
//! Raising only notes a few numbers. They are turned into a name if the exception is reported.

use super::stack::Layout;
use super::{Atom, Cell, Machine, Step};
use crate::engine::database::PredicateId;
use crate::engine::interpreter::Environment;

/// How many frames are searched for a clause that is not a library's.
const REACH: usize = 12;

#[derive(Clone, Copy, Default)]
pub struct Blame {
    /// The caller of the built-in or link that compiled code called.
    caller: Option<Cell>,
    /// The addresses of the running interpreted bodies, innermost first, and then zeros.
    bodies: [usize; REACH / 2],
    /// Whether the debugger has heard of the exception.
    is_known: bool,
}

impl Machine {
    pub(super) fn note_blame(&mut self) {
        let (mut blame, mut frame, mut count) = (Blame::default(), self.frame, 0);
        // SAFETY: invariant "well-formed stack". The bottom frame is its own parent.
        unsafe {
            if let Step::Linked(link) = self.next
                && !matches!(frame.label().layout, Layout::Environment)
            {
                blame.caller = self.image.link_callers[link].filter(|_| self.links_by_name(link));
            }
            for _ in 0..REACH {
                if matches!(frame.label().layout, Layout::Environment) && count < blame.bodies.len() {
                    blame.bodies[count] = std::ptr::from_ref(Environment(frame).body()).addr();
                    count += 1;
                }
                frame = frame.parent();
            }
        }
        self.blame = blame;
    }

    /// Whether the ball has been raised since this was last asked.
    pub(crate) fn take_new_ball(&mut self) -> bool {
        !std::mem::replace(&mut self.blame.is_known, true)
    }

    /// Whether the debugger has heard of the newest ball.
    pub(crate) fn knows_ball(&self) -> bool {
        self.blame.is_known
    }

    fn links_by_name(&self, link: usize) -> bool {
        matches!(self.image.links[link], crate::engine::image::Link::Named { .. })
    }

    #[cold]
    pub(crate) fn blame_caller_of(&mut self, builtin: usize) {
        self.blame.caller = self.image.builtin_callers[builtin];
    }

    /// The name and arity, unless last calls have left no trace of them.
    pub(crate) fn blamed(&self) -> Option<Cell> {
        let owner = |&body: &usize| self.database.ids().find(|&id| self.has_body(id, body));
        let mut owners = self.blame.bodies.iter().take_while(|&&body| body != 0).filter_map(owner);
        self.blame.caller.or_else(|| owners.find_map(|id| self.own_name(id)))
    }

    fn has_body(&self, id: PredicateId, address: usize) -> bool {
        let entries = self.database[id].clauses.entries.iter();
        let mut bodies =
            entries.flat_map(|entry| [false, true].map(|is_counted| entry.clause.body(is_counted)));
        bodies.any(|body| body.is_some_and(|body| std::ptr::from_ref(body).addr() == address))
    }

    fn own_name(&self, id: PredicateId) -> Option<Cell> {
        let predicate = &self.database[id];
        if predicate.functor.name() == Atom::LINK {
            let link = self.database.links.iter().position(|linked| *linked == Some(id))?;
            return self.image.link_callers[link];
        }
        let is_own =
            !self.is_library(predicate.module) && !self.atoms.text(predicate.functor.name()).starts_with('$');
        is_own.then_some(predicate.functor)
    }
}
