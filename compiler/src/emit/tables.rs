//! The tables of the image, as they fill up.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::rc::Rc;

use hornc_runtime::image::Writer;
use hornc_runtime::machine::{Atom, Cell};

use crate::ir::{Term, Var, Written};

#[derive(Default)]
pub struct Builder {
    pub writer: Writer,
    pub constants: HashMap<Term, usize>,
    /// A built-in has a number for each caller, so that its errors can name that at no cost to a call.
    pub builtins: HashMap<(&'static str, usize, Option<Cell>), usize>,
    /// The names of the program's own predicates.
    pub own: HashSet<Cell>,
    pub entries: Vec<Function>,
    pub entry_numbers: BTreeMap<Function, usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Target {
    Named(Atom, Cell),
    /// A predicate that is not known, and its caller.
    Unknown(Atom, Cell, Option<Cell>),
    /// A compiled procedure, for the interpreter to call.
    Variant(usize),
    /// A procedure's clauses from this one on, and whether the caller is compiled.
    Clauses(usize, usize, bool),
    /// A procedure's clause from a goal on, the variables that are live there, and whether the caller is compiled.
    Rest(usize, usize, usize, Vec<Var>, bool),
    /// A piece of a procedure's clause, at which the interpreter goes back to compiled code.
    Piece(usize, usize, usize),
    /// What stands in for a procedure's clauses from this one on, and whether the caller is compiled.
    StandIn(usize, usize, bool),
    /// The same for a piece of one of its clauses, and all after it.
    PieceStandIn(usize, usize, usize, bool),
    /// The call that a procedure was made for, as it was written, and whether the caller is compiled.
    ByName(usize, Rc<Written>, bool),
    /// A call of a procedure, and what takes its place once any code has been withdrawn.
    Either(usize, Box<Target>, Box<Target>),
}

#[derive(Default)]
pub struct Links {
    pub numbers: HashMap<Target, usize>,
    /// Links whose entry in the writer is not yet filled in.
    pub unwritten: VecDeque<(usize, Target)>,
    /// Where each clause of a procedure starts, and where the last ends.
    pub written: BTreeMap<usize, Vec<usize>>,
    /// The same for stand-ins, and where the stand-in for each piece is.
    pub stand_ins: BTreeMap<usize, Vec<usize>>,
    pub piece_stand_ins: BTreeMap<(usize, usize, usize), std::ops::Range<usize>>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Entry,
    /// These clauses in turn, with no fuel to pay.
    Chain(Vec<usize>),
    /// The same, under the choice point that led there. The first clause cannot fail before it needs that again.
    Retry(Vec<usize>),
    /// A clause, and one of its pieces after the first.
    Piece(usize, usize),
    /// The whole procedure as a plain function.
    Function,
}

/// A part of the procedure with this number.
pub type Function = (usize, Part);
