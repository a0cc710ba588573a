//! Finds, over the whole program, how instantiated each argument is and which are numbers.
//!
//! Before: `len([], N, N).  len([_|T], A, N) :- B is A + 1, len(T, B, N).`, called as `len([a], 0, N)`
//! After:  the first argument is ground at each call, and the second is an integer.

mod kinds;
mod levels;

use hornc_runtime::database::Word;
use hornc_runtime::machine::Blob;

pub use kinds::{Kind, Locals, Types, result_kind};
pub use levels::{Analysis, Facts, Level};

use super::load::Loaded;
use crate::ir::Program;
use crate::options::Options;

pub struct Analysed {
    pub program: Program,
    pub analysis: Analysis,
    pub types: Types,
}

pub fn analyse(program: Program, loaded: &Loaded, options: &Options) -> Analysed {
    let is_float = |word: &Word| match word {
        Word::Number(cell) => !cell.is_int(),
        Word::Blob(blob) => matches!(**blob, Blob::Float(_)),
        _ => false,
    };
    let has_floats = options.library || loaded.own_texts().any(|(_, _, words, _)| words.iter().any(is_float));
    let (analysis, types) = (levels::infer(&program), kinds::infer(&program, &loaded.symbols, has_floats));
    Analysed { program, analysis, types }
}
