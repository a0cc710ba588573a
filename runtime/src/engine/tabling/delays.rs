//! The literals that a derivation has delayed.
//!
//! They go on an open list in the nearest frame that wants them: the end of a tabled clause, or of
//! `call_delays/2`. So backtracking forgets them, a suspension keeps them, and true answers pay nothing.
//! On the list, an answer is `Table-Number` and a negation is `Table`.

use super::answers::ANSWERING;
use super::table::Literal;
use super::{TableId, Tables};
use crate::engine::machine::stack::{Label, Layout};
use crate::engine::machine::{Atom, Cell, Context, Machine, Step, Term};

/// Slot: the open list.
pub(crate) static COLLECTING_DELAYS: Label = Label::frame(pass_on, 1, Layout::Fixed);

/// `'$with_delays'(Goal, OpenList)`.
pub(super) unsafe fn with_delays(m: &mut Machine) -> Step {
    let [goal, list, ..] = m.args;
    // SAFETY: the registers hold the arguments, and invariant "reserve".
    unsafe {
        m.frame = m.push_frame(&COLLECTING_DELAYS, m.frame, [list]);
        m.call_goal(goal)
    }
}

/// What the goal has delayed, its caller has too.
unsafe fn pass_on(m: &mut Machine) -> Step {
    // SAFETY: the label's slot.
    unsafe {
        let list = m.frame.slot(0);
        m.frame = m.frame.parent();
        m.burn(1);
        for literal in Term::new(list).items().filter_map(literal_of).collect::<Vec<_>>() {
            m.delay(literal);
        }
    }
    Step::Proceed
}

fn literal_of(term: Term<'_>) -> Option<Literal> {
    let table = |term: Term<'_>| term.as_int().map(|number| TableId(number as u64));
    match term.args_of(Atom::MINUS) {
        Some([its, number]) => Some(Literal::Answer(table(its)?, number.as_int()? as u32)),
        None => table(term).map(Literal::Negation),
    }
}

impl<'m> Context<'m> {
    pub(super) fn literal_term(&mut self, literal: Literal) -> Term<'m> {
        match literal {
            Literal::Negation(table) => self.int(table.0 as i64),
            Literal::Answer(table, number) => {
                let parts = [self.int(table.0 as i64), self.int(number.into())];
                self.compound(Atom::MINUS, &parts)
            }
        }
    }
}

impl Tables {
    /// The literals of a list that are still open, unless one has become false.
    pub(super) fn condition(&self, delays: Term<'_>) -> Option<Box<[Literal]>> {
        let mut open = Vec::new();
        for literal in delays.items().filter_map(literal_of) {
            match self.truth_of(literal, usize::MAX) {
                Some(false) => return None,
                Some(true) => {}
                None => open.push(literal),
            }
        }
        Some(open.into())
    }
}

impl Machine {
    /// Goes on with the continuation, on condition of `literal`.
    #[cold]
    pub(super) unsafe fn delay(&mut self, literal: Literal) -> Step {
        let wants =
            |label: &Label| std::ptr::eq(label, &ANSWERING) || std::ptr::eq(label, &COLLECTING_DELAYS);
        // SAFETY: invariant "well-formed stack". Both labels have the list in their first slot.
        let list =
            unsafe { self.continuation_frames().find(|frame| wants(frame.label())).map(|it| it.slot(0)) };
        self.with(|m| {
            let mut items = m.term(list.unwrap_or(Cell::NIL)).items();
            if !items.any(|item| literal_of(item) == Some(literal)) && items.rest.is_var() {
                let (item, rest) = (m.literal_term(literal), m.var());
                let pair = m.pair(item, rest);
                m.unify(items.rest, pair);
            }
        });
        Step::Proceed
    }
}
