//! Cuts each clause at its calls, after Tarau's binarisation, with Lindgren's first-order
//! continuations: a label, and the variables that the rest of the clause needs.
//!
//! Before: `a(X, Z) :- b(X) -> <Y>, c(Y, Z), d(Z).`
//! After:  `a(X, Z, K) :- b(X, a_1(Z, K)).  a_1(Z, K) <- <Y> :- c(Y, Z, a_2(Z, K)).  a_2(Z, K) :- d(Z, K).`
//!
//! From here on, each piece of a clause is straight-line code that ends in one jump.

use std::ops::Range;

use crate::ir::{Clause, Goal, Op, Procedure, Program, Term, Var, cells};
use hornc_runtime::compiled::MOST_CELLS;

/// The most goals in one function, and the most variables in a frame.
const MOST_GOALS: usize = 32;
const MOST_SAVED: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// Return the clause's results.
    Proceed,
    /// The goal after the piece's own is the last call, and its results are the clause's.
    LastCall,
    /// Push the next piece's frame, and make the call that follows the piece's own goals.
    Call,
    /// Push the next piece's frame and go there, only to keep functions small.
    Pause,
}

/// One binary clause.
pub struct Piece {
    /// The variables in its frame. The first piece has the head in their place.
    pub saved: Vec<Var>,
    /// The results of the call before it.
    pub received: Vec<Var>,
    /// Its goals that are not calls.
    pub goals: Range<usize>,
    pub ending: Ending,
}

impl Piece {
    pub fn inputs(&self) -> Vec<Var> {
        [&*self.saved, &*self.received].concat()
    }
}

pub struct Binary {
    /// The pieces of each clause.
    pub clauses: Vec<Vec<Piece>>,
    /// At least the heap or stack cells that the first piece of any clause takes.
    pub cells: usize,
    /// Some goal builds too much for one function, so the interpreter has the procedure.
    pub is_interpreted: bool,
}

impl Binary {
    pub fn ends_in_last_call(&self, clause: usize) -> bool {
        self.clauses[clause].last().is_some_and(|piece| piece.ending == Ending::LastCall)
    }
}

/// The most arguments that `functor/3` builds in line.
pub const SKELETON_CELLS: usize = hornc_runtime::compiled::MOST_SKELETON + 1;

fn goal_cells(goal: &Goal, shared_size: usize) -> usize {
    match goal.op {
        Op::Is | Op::Compare(_) => cells(&goal.args[0], shared_size).min(4),
        op => {
            usize::from(op == Op::Functor) * SKELETON_CELLS
                + goal.args.iter().map(|arg| cells(arg, shared_size)).sum::<usize>()
        }
    }
}

/// The variables that are set before the goal at `position`, and needed from there on.
pub fn live_at(procedure: &Procedure, clause: &Clause, position: usize) -> Vec<Var> {
    let (before, after) = clause.body.split_at(position);
    let set = Term::vars(
        procedure.inputs(&clause.head).into_iter().chain(before.iter().flat_map(|goal| &goal.args)),
    );
    let needed = Term::vars(
        procedure.results(&clause.head).into_iter().chain(after.iter().flat_map(|goal| &goal.args)),
    );
    set.intersection(&needed).copied().collect()
}

pub fn binarise(program: &Program, number: usize) -> Binary {
    let procedure = &program.procedures[number];
    let mut binary =
        Binary { clauses: Vec::new(), cells: 0, is_interpreted: procedure.modes.len() > MOST_SAVED };
    procedure.clauses.iter().for_each(|clause| cut_up(program, procedure, clause, &mut binary));
    binary
}

fn cut_up(program: &Program, procedure: &Procedure, clause: &Clause, binary: &mut Binary) {
    let shared_size = program.shared_size;
    let total = |terms: Vec<&Term>| terms.into_iter().map(|term| cells(term, shared_size)).sum::<usize>();
    let results = procedure.results(&clause.head);
    let mut pieces = Vec::new();
    let mut piece = Piece { saved: Vec::new(), received: Vec::new(), goals: 0..0, ending: Ending::Proceed };
    let mut used = total(procedure.inputs(&clause.head));
    let mut close = |piece: Piece, used: usize, saved: usize| {
        let stack = procedure.modes.len() + saved + 8;
        binary.cells = binary.cells.max(if pieces.is_empty() { used.max(stack) } else { 0 });
        binary.is_interpreted |= used > MOST_CELLS || saved > MOST_SAVED;
        pieces.push(piece);
    };
    for (position, goal) in clause.body.iter().enumerate() {
        let more = goal_cells(goal, shared_size);
        if position > piece.goals.start && (piece.goals.len() >= MOST_GOALS || used + more > MOST_CELLS / 2) {
            let saved = live_at(procedure, clause, position);
            close(Piece { ending: Ending::Pause, ..piece }, std::mem::take(&mut used), saved.len());
            piece = Piece { saved, received: Vec::new(), goals: position..position, ending: Ending::Proceed };
        }
        used += more;
        if !goal.op.is_call() {
            piece.goals.end += 1;
            continue;
        }
        let returned = if let Op::Call(callee) = goal.op {
            program.procedures[callee].results(&goal.args)
        } else {
            Vec::new()
        };
        if position + 1 == clause.body.len() && returned == results {
            close(Piece { ending: Ending::LastCall, ..piece }, used, 0);
            return binary.clauses.push(pieces);
        }
        let received: Vec<Var> = returned.into_iter().filter_map(Term::as_var).collect();
        let mut saved = live_at(procedure, clause, position + 1);
        saved.retain(|var| !received.contains(var));
        close(Piece { ending: Ending::Call, ..piece }, std::mem::take(&mut used), saved.len());
        piece = Piece { saved, received, goals: position + 1..position + 1, ending: Ending::Proceed };
    }
    close(piece, used + total(results), 0);
    binary.clauses.push(pieces);
}
