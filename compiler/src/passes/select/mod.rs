//! Decides how each procedure's clauses are chosen, and which procedures are plain functions.
//!
//! Before: `p([], a).  p([X|_], b) :- X > 0.  p([X|_], c) :- X =< 0.`
//! After:  on argument 1: `[]` tries clause 1; a list tries 2 and then 3, and 2's guard excludes 3.
//!
//! Procedures are taken callees first, since a call of a function changes where a clause is cut up and
//! how it is selected.

mod fallback;
mod functions;
mod looking;
mod print;
mod tree;

use std::collections::BTreeMap;

pub use functions::{Function, Recursion};
pub use tree::{Found, Path, Selection, Tree, pattern_at};

use super::analyse::{Analysed, Analysis, Kind, Types};
use super::binarise::{Binary, binarise};
use crate::ir::{Procedure, Program, graph};
use crate::options::Optimisation;

/// The program, and what the later stages have made of each procedure.
pub struct Selected {
    pub program: Program,
    pub analysis: Analysis,
    pub types: Types,
    pub binaries: Vec<Binary>,
    pub selections: Vec<Selection>,
    pub functions: Vec<Option<Function>>,
}

impl Selected {
    /// Whether rustc would take so long that it is worth making the code a little slower.
    pub fn is_huge(&self) -> bool {
        const HUGE: usize = 8000;
        self.procedures().iter().map(Procedure::size).sum::<usize>() > HUGE
    }

    pub fn procedures(&self) -> &[Procedure] {
        &self.program.procedures
    }

    pub fn has(&self, optimisation: Optimisation) -> bool {
        self.program.optimisations.has(optimisation)
    }
}

pub fn select(Analysed { mut program, analysis, types }: Analysed) -> Selected {
    let (mut functions, mut compiled) = (vec![None; program.procedures.len()], BTreeMap::new());
    for members in &graph::components(&program.procedures) {
        for &member in members {
            let clauses = &mut program.procedures[member].clauses;
            clauses.iter_mut().for_each(|clause| functions::apply_functions(clause, &functions));
        }
        let (program, analysis) = (&program, &analysis);
        let binaries: Vec<_> = members.iter().map(|&member| binarise(program, member)).collect();
        let select = |(&member, binary)| tree::select(program, member, binary, analysis);
        let selections: Vec<_> = members.iter().zip(&binaries).map(select).collect();
        let function = functions::Group {
            program,
            analysis,
            members,
            binaries: &binaries,
            selections: &selections,
            functions: &functions,
        }
        .function();
        members.iter().for_each(|&member| functions[member] = function);
        compiled.extend(members.iter().copied().zip(binaries.into_iter().zip(selections)));
    }
    let (binaries, selections) = compiled.into_values().unzip();
    let mut selected = Selected { program, analysis, types, binaries, selections, functions };
    for number in 0..selected.procedures().len() {
        // An argument of another kind sends the whole call to the interpreter.
        if selected.types.is_typed(number) && !selected.is_as_determinate_interpreted(number) {
            selected.types.takes[number].fill(Kind::Any);
        }
    }
    selected
}
