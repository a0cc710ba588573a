//! The stages, in their order. Each folder opens with what it does to a small program, and uses only
//! `ir`, `options` and the stages before it.

pub mod load;

pub mod normalise;

mod split;

pub mod analyse;

pub mod binarise;

pub mod select;

use crate::options::Options;

/// From a loaded program to one that is ready to emit. `select` binarises each procedure as it goes.
pub fn run(loaded: &mut load::Loaded, options: &Options) -> select::Selected {
    let normalised = normalise::normalise(loaded, options);
    let split = split::split(&normalised, &mut loaded.symbols);
    let analysed = analyse::analyse(split, loaded, options);
    select::select(analysed)
}
