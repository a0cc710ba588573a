//! What is known while a program is written, and the queue of functions that are still to write.

use std::collections::{BTreeMap, VecDeque};

use hornc_runtime::compiled::MAX_RESULTS;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::source::names::Names;
use super::tables::{Builder, Links};
pub use super::tables::{Function, Part};
use crate::ir::{Procedure, Var};
use crate::passes::analyse::Kind;
use crate::passes::load::Loaded;
use crate::passes::select::Selected;

pub struct Emitter<'a> {
    pub loaded: &'a mut Loaded,
    pub program: &'a Selected,
    pub is_iso: bool,
    pub gives_up: bool,
    pub is_huge: bool,
    /// The places in the image that each function uses, if it reads them from a table.
    pub places: Option<BTreeMap<Ident, Vec<usize>>>,

    pub names: Names,
    pub image: Builder,
    pub links: Links,
    pub functions: BTreeMap<Function, Ident>,
    pub labels: BTreeMap<Function, Ident>,
    pub waiting: VecDeque<Function>,
    /// How many calls of each procedure the program has.
    pub call_counts: Vec<usize>,
    /// The function being written, the size of the clauses in it so far, and whether it loops.
    pub current: Function,
    pub size: usize,
    pub loops: bool,
}

impl<'a> Emitter<'a> {
    pub fn procedure(&self, number: usize) -> &'a Procedure {
        &self.program.procedures()[number]
    }

    /// The kinds of the variables in the frame of a clause's piece.
    pub fn saved_kinds(&self, procedure: usize, clause: usize, index: usize) -> Vec<Kind> {
        let (pieces, locals) = (
            &self.program.binaries[procedure].clauses[clause],
            &self.program.types.locals[procedure][clause],
        );
        let (from, to) = (pieces[index - 1].goals.end, pieces[index].goals.start);
        // In the interpreter's link to the piece, they come after the results.
        let kind = |(slot, var): (usize, &Var)| {
            if MAX_RESULTS + slot < Kind::MOST { locals.saved(*var, from, to) } else { Kind::Any }
        };
        pieces[index].saved.iter().enumerate().map(kind).collect()
    }

    /// The name of a function, which is written in its turn.
    pub fn function(&mut self, function: Function) -> Ident {
        if let Some(name) = self.functions.get(&function) {
            return name.clone();
        }
        let suffix = match &function.1 {
            Part::Entry => String::new(),
            Part::Function => "_function".to_owned(),
            Part::Chain(clauses) => format!("_try{}", clauses[0] + 1),
            Part::Retry(clauses) => format!("_retry{}", clauses[0] + 1),
            Part::Piece(clause, piece) => format!("_clause{}_part{}", clause + 1, piece + 1),
        };
        let name = self.names.function(self.procedure(function.0), &suffix);
        self.functions.insert(function.clone(), name.clone());
        self.waiting.push_back(function);
        name
    }

    /// A number in one of the image's tables. Unless it is read from a table, `spelled` writes it.
    pub fn place<T: ToTokens>(&mut self, place: usize, spelled: impl FnOnce(&mut Names) -> T) -> TokenStream {
        let Some(tables) = &mut self.places else { return spelled(&mut self.names).into_token_stream() };
        let name = format_ident!("PLACES_{}", self.functions[&self.current].to_string());
        let table = tables.entry(name.clone()).or_default();
        let index = table.iter().position(|it| *it == place).unwrap_or(table.len());
        table.extend((index == table.len()).then_some(place));
        let index = syn::Index::from(index);
        quote!(#name.#index)
    }

    pub fn label(&mut self, function: Function) -> Ident {
        let label = format_ident!("{}", self.function(function.clone()).to_string().to_uppercase());
        self.labels.insert(function, label.clone());
        label
    }

    /// Whether a procedure is a control construct that has just the one call.
    pub fn is_sole_branch(&self, procedure: usize) -> bool {
        self.procedure(procedure).is_branch && self.call_counts[procedure] == 1
    }
}
