//! The passes, in their order. Each file opens with what it does to a small program.

pub mod analyse;
pub mod binarise;
mod calls;
pub mod determinism;
pub mod effects;
mod fallback;
mod filters;
mod graph;
mod inline;
pub mod load;
pub mod normalise;
mod patterns;
mod reader;
pub mod select;
mod split;
pub mod types;

use std::collections::BTreeMap;

use hornc_runtime::database::Word;
use hornc_runtime::machine::Blob;

use crate::ir::Procedure;
use crate::{Optimisation, Options};
use load::Loaded;
use normalise::Program;

/// The program with its outputs split off, and what the later passes have made of each procedure.
pub struct Analysed {
    pub program: Program,
    pub analysis: analyse::Analysis,
    pub types: types::Types,
    pub binaries: Vec<binarise::Binary>,
    pub selections: Vec<select::Selection>,
    pub functions: Vec<Option<determinism::Function>>,
}

impl Analysed {
    pub fn procedures(&self) -> &[Procedure] {
        &self.program.procedures
    }

    pub fn has(&self, optimisation: Optimisation) -> bool {
        self.program.optimisations.has(optimisation)
    }
}

pub fn normalised(loaded: &mut Loaded, options: &Options) -> Program {
    let mut program = normalise::normalise(loaded, options);
    if program.optimisations.has(Optimisation::Inlining) {
        inline::inline(&mut program, &mut loaded.symbols);
    }
    if program.optimisations.has(Optimisation::Patterns) {
        patterns::specialise(&mut program, &mut loaded.symbols);
    }
    if program.optimisations.has(Optimisation::Filters) {
        filters::move_into_searches(&mut program, &mut loaded.symbols);
    }
    program
}

pub fn analysed(loaded: &mut Loaded, options: &Options) -> Analysed {
    let mut program = split::split(&normalised(loaded, options), &mut loaded.symbols);
    let is_float = |word: &Word| match word {
        Word::Number(cell) => !cell.is_int(),
        Word::Blob(blob) => matches!(**blob, Blob::Float(_)),
        _ => false,
    };
    let has_floats = options.library || loaded.own_texts().any(|(_, _, words, _)| words.iter().any(is_float));
    let analysis = analyse::analyse(&program);
    let types = types::infer(&program, &loaded.symbols, has_floats);
    let (mut functions, mut compiled) = (vec![None; program.procedures.len()], BTreeMap::new());
    for members in &graph::components(&program.procedures) {
        for &member in members {
            let clauses = &mut program.procedures[member].clauses;
            clauses.iter_mut().for_each(|clause| determinism::apply_functions(clause, &functions));
        }
        let (program, analysis) = (&program, &analysis);
        let binaries: Vec<_> = members.iter().map(|&member| binarise::binarise(program, member)).collect();
        let select = |(&member, binary)| select::select(program, member, binary, analysis);
        let selections: Vec<_> = members.iter().zip(&binaries).map(select).collect();
        let function = determinism::Group {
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
    let mut analysed = Analysed { program, analysis, types, binaries, selections, functions };
    for number in 0..analysed.procedures().len() {
        // An argument of another kind sends the whole call to the interpreter.
        if analysed.types.is_typed(number) && !analysed.is_as_determinate_interpreted(number) {
            analysed.types.takes[number].fill(types::Kind::Any);
        }
    }
    analysed
}
