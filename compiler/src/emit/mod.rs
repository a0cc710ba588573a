//! Writes the program as Rust functions, and the image that goes with them.
//!
//! A procedure has an entry function, with its decision tree and the first piece of each clause
//! that the tree reaches directly; a function for each chain of clauses that is tried later; and one
//! for each continuation. Functions are made as they are first called for.

// Each uses only those before it.
mod source;

mod tables;

mod emitter;

mod image;

mod body;

use std::collections::{BTreeMap, VecDeque};

use quote::quote;

pub use source::code::Code;
#[cfg(feature = "cli")]
pub use source::outline::{Name, Outline};

use crate::ir::Procedure;
use crate::options::Options;
use crate::passes::load::Loaded;
use crate::passes::select::Selected;
use emitter::{Emitter, Part};
use source::{code, names, number};

pub fn emit(loaded: &mut Loaded, program: &Selected, options: &Options) -> Code {
    let mut call_counts = vec![0; program.procedures().len()];
    let roots = program.program.roots.iter().map(|root| root.procedure);
    program
        .procedures()
        .iter()
        .flat_map(Procedure::callees)
        .chain(roots)
        .for_each(|callee| call_counts[callee] += 1);
    let is_huge = program.is_huge();
    let mut emitter = Emitter {
        loaded,
        program,
        is_iso: options.iso,
        gives_up: options.gives_up,
        is_huge,
        places: (is_huge && options.earlier_atoms.is_some()).then(BTreeMap::new),
        names: names::Names::default(),
        image: tables::Builder::default(),
        links: tables::Links::default(),
        functions: BTreeMap::new(),
        labels: BTreeMap::new(),
        waiting: VecDeque::new(),
        call_counts,
        current: (0, Part::Entry),
        size: 0,
        loops: false,
    };
    emitter.describe_predicates();
    let mut written = BTreeMap::new();
    while !emitter.waiting.is_empty() {
        while let Some(function) = emitter.waiting.pop_front() {
            written.insert(function.clone(), (emitter.write_function(&function), emitter.size));
        }
        emitter.write_linked_clauses();
    }
    emitter.describe_dependencies();
    // The program's own predicates come before the libraries', each with all of its variants.
    let mut firsts = BTreeMap::new();
    let mut written: Vec<_> = written.into_iter().collect();
    written.sort_by_cached_key(|((procedure, _), _)| {
        let first = *firsts.entry(&program.procedures()[*procedure].source).or_insert(*procedure);
        (emitter.own_name(*procedure).is_none(), first)
    });
    let items = written.into_iter().map(|(function, (tokens, size))| {
        let label = emitter.label_items(&function);
        code::Item {
            source: program.procedures()[function.0].source.clone(),
            tokens: quote!(#tokens #label),
            size,
        }
    });
    let items = items.collect();
    let outline = if options.wants_outline { emitter.outline() } else { Default::default() };
    let (entries, image) = emitter.finish_image();
    let mut constants = emitter.names.constants();
    for (name, places) in emitter.places.iter().flatten() {
        let (types, places) = (places.iter().map(|_| quote!(usize)), places.iter().copied().map(number));
        constants.extend(quote!(static #name: (#(#types,)*) = (#(#places,)*);));
    }
    let is_read = emitter.places.is_none();
    let atoms = loaded.symbols.machine.atom_texts().filter(|_| !is_read).map(Into::into).collect();
    Code { constants, items, entries: quote!(&[#(&#entries),*]), image, is_read, is_huge, atoms, outline }
}
