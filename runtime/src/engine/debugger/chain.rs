//! The calls that are under way, as the layers above see them.

use std::ptr;

use super::boxes::CALLING;
use super::clauses::RUNNING;
use crate::engine::database::PredicateId;
use crate::engine::machine::stack::Frame;
use crate::engine::machine::{Atom, Cell, Compound, Context, Machine, Term};

/// A box's term: `'$box'(Goal, Entry, Depth, Serial, GoalNumber, LastCalls, IsByName)`. No program can reach one.
#[derive(Clone, Copy)]
pub(crate) struct Call<'m>(Compound<'m>);

/// The clause that a call is running.
#[derive(Clone, Copy)]
pub(crate) struct Site<'m> {
    /// The generation in which it was added.
    pub born: u64,
    pub(super) body: Term<'m>,
}

impl<'m> Call<'m> {
    /// `None` for a box that has been emptied.
    pub(super) fn of(term: Term<'m>) -> Option<Call<'m>> {
        term.as_compound().map(Call)
    }

    fn number(self, index: usize) -> i64 {
        self.0.arg(index).as_int().unwrap_or(-1)
    }

    pub fn goal(self) -> Term<'m> {
        self.0.arg(0)
    }

    /// The name, in the caller's module, that was called.
    pub fn entry(self) -> PredicateId {
        PredicateId(self.number(1) as usize)
    }

    /// From 1.
    pub fn depth(self) -> usize {
        self.number(2) as usize
    }

    /// No two calls have the same.
    pub fn serial(self) -> i64 {
        self.number(3)
    }

    /// Its number among the goals of the caller's clause, unless it is a meta-argument.
    pub fn goal_number(self) -> Option<i64> {
        Some(self.number(4)).filter(|&number| number >= 0)
    }

    /// How many last calls in a row have led to it.
    pub(super) fn last_calls(self) -> i64 {
        self.number(5)
    }

    /// Whether its meta-arguments are still to be qualified.
    pub(super) fn is_by_name(self) -> bool {
        self.number(6) == 1
    }
}

impl Machine {
    /// The frames of the continuation, innermost first, through those of outer queries.
    pub(super) unsafe fn frames_outwards(&self) -> impl Iterator<Item = Frame> + use<> {
        // SAFETY: invariant "well-formed stack", which the caller keeps while it iterates. The bottom frame is its own parent.
        std::iter::successors(Some(self.frame), |&frame| {
            Some(unsafe { frame.parent() }).filter(|&it| it != frame)
        })
    }

    /// The frame of the innermost box. The search is bounded, as a library may recurse deeply between its calls.
    pub(super) unsafe fn nearest_box(&self) -> Option<Frame> {
        // SAFETY: invariant "well-formed stack".
        unsafe { self.frames_outwards().take(256).find(|frame| ptr::eq(frame.label(), &CALLING)) }
    }
}

impl<'m> Context<'m> {
    /// Up to `most` of the calls that are under way, innermost first.
    pub(crate) fn open_calls(&self, most: usize) -> Vec<(Call<'m>, Option<Site<'m>>)> {
        let (mut calls, mut site) = (Vec::new(), None);
        // SAFETY: invariant "well-formed stack", and the slots of these labels.
        unsafe {
            for frame in self.machine.frames_outwards().take(most.saturating_mul(256)) {
                if ptr::eq(frame.label(), &RUNNING) {
                    site =
                        Some(Site { born: frame.slot(0).int_value() as u64, body: self.term(frame.slot(1)) });
                } else if ptr::eq(frame.label(), &CALLING) {
                    calls.extend(Call::of(self.term(frame.slot(0))).map(|call| (call, site.take())));
                    if calls.len() == most {
                        break;
                    }
                }
            }
        }
        calls
    }

    /// The module and the functor of what a call reaches, or else of its name.
    pub(crate) fn callee(&self, call: Call<'m>) -> (Atom, Cell) {
        let database = &self.machine.database;
        let predicate = &database[database[call.entry()].target.unwrap_or(call.entry())];
        (predicate.module, predicate.functor)
    }
}
