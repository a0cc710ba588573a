//! The passes, in their order. Each file opens with what it does to a small program.

pub mod analyse;
pub mod binarise;
mod calls;
mod graph;
mod inline;
pub mod load;
pub mod normalise;
mod patterns;
pub mod select;
mod split;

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
    pub binaries: Vec<binarise::Binary>,
    pub selections: Vec<select::Selection>,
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
    program
}

pub fn analysed(loaded: &mut Loaded, options: &Options) -> Analysed {
    let program = split::split(&normalised(loaded, options), &mut loaded.symbols);
    let is_float = |word: &Word| match word {
        Word::Number(cell) => !cell.is_int(),
        Word::Blob(blob) => matches!(**blob, Blob::Float(_)),
        _ => false,
    };
    let has_floats = options.library || loaded.own_texts().any(|(_, _, words, _)| words.iter().any(is_float));
    let analysis = analyse::analyse(&program, &loaded.symbols, has_floats);
    let binaries = binarise::binarise(&program);
    let selections = select::select(&program, &binaries, &analysis);
    Analysed { program, analysis, binaries, selections }
}
