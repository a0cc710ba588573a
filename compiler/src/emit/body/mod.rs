//! Writes the body of each function. It asks `image` for links and constants, and `emitter` for the
//! names of other functions.

mod arithmetic;
mod calls;
mod functions;
mod goals;
mod inspection;
mod state;
mod terms;
mod tree;
mod wide;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::emitter::{Emitter, Function, Part};
use super::source::number;
use crate::ir::Var;
use crate::options::Optimisation;
use crate::passes::analyse::Locals;
use crate::passes::binarise::Ending;
use state::State;

impl<'a> Emitter<'a> {
    pub(in crate::emit) fn label_items(&self, function: &Function) -> TokenStream {
        let (Some(label), name) = (self.labels.get(function), &self.functions[function]) else {
            return quote!();
        };
        let registers = self.procedure(function.0).registers().len();
        let count = number(registers);
        let stays = matches!(function.1, Part::Retry(_)).then(|| quote!(.staying()));
        match &function.1 {
            Part::Piece(clause, piece) => {
                let piece = &self.program.binaries[function.0].clauses[*clause][*piece];
                let (results, slots) = (number(piece.received.len()), number(piece.saved.len()));
                quote!(pub(super) static #label: Label = Label::continuation(#name, #results, #slots);)
            }
            Part::Chain(_) | Part::Retry(_) if registers > 3 => {
                let retry = format_ident!("{name}_restored");
                quote! {
                    unsafe fn #retry(m: &mut Machine, h: Heap, k: Frame, a0: Cell, a1: Cell, a2: Cell) {
                        m.restore_registers::<#count>();
                        #name(m, h, k, a0, a1, a2)
                    }
                    pub(super) static #label: Label = Label::entry(#retry, #count) #stays;
                }
            }
            _ => quote!(pub(super) static #label: Label = Label::entry(#name, #count) #stays;),
        }
    }

    pub(in crate::emit) fn write_function(&mut self, function: &Function) -> TokenStream {
        (self.current, self.size, self.loops) = (function.clone(), 4, false);
        self.names.start_function();
        let (procedure, name) = (function.0, self.function(function.clone()));
        let registers = self.register_names(function);
        let loads = registers.iter().zip(0..).skip(3).map(|(name, index)| (name, number(index)));
        let loads: TokenStream =
            loads.map(|(name, index)| quote!(let mut #name = m.register(#index);)).collect();
        let passed = (0..3).map(|index| registers.get(index).map_or(quote!(NONE), |name| quote!(#name)));
        let passed = quote!(#(#passed),*);
        let mut state = State::new(procedure, self.program.analysis.no_facts());
        if !matches!(function.1, Part::Piece(..)) {
            let kinds = self.procedure(procedure).inputs(&self.program.types.takes[procedure]);
            registers.iter().zip(kinds).for_each(|(local, kind)| state.learn_kind(local, *kind));
        }
        state.registers = registers.iter().cloned().zip(0..).skip(3).collect();
        state.mutable = registers.iter().cloned().collect();
        let documentation = self.documentation(function);
        let body = match &function.1 {
            Part::Function => {
                let function = self.plain_function(&name, &registers, state);
                return quote!(#documentation #function);
            }
            Part::Entry if self.program.binaries[procedure].is_interpreted => {
                let link = self.call_link(crate::ir::Op::Call(procedure), &None);
                quote!(m.call_linked(#link, h, k, #passed))
            }
            Part::Entry => {
                let label = self.label(function.clone());
                if self.may_loop() {
                    state.registers.clear();
                }
                let tree = self.tree(procedure, &registers, state);
                let run = match self.loops {
                    true => {
                        quote!(let mut next = (h, k, #(#registers),*); 'again: loop { let (h, k, #(mut #registers),*) = next; #tree })
                    }
                    false => tree,
                };
                quote!(if m.out_of_fuel() { return m.park(&#label, h, k, #passed); } #loads #run)
            }
            Part::Chain(clauses) | Part::Retry(clauses) => {
                state.has_choice = matches!(function.1, Part::Retry(_));
                let chain = self.whole_chain(clauses, &registers, state);
                quote!(#loads #chain)
            }
            Part::Piece(clause, piece) => {
                let piece = self.continuation(*clause, *piece, &registers, state);
                quote!(if m.out_of_fuel() { return m.park_return(h, k, #passed); } #loads #piece)
            }
        };
        let parameters = (0..3).map(|index| registers.get(index).map_or(quote!(_), |name| quote!(mut #name)));
        quote! {
            #documentation
            pub(super) unsafe fn #name(m: &mut Machine, h: Heap, k: Frame, #(#parameters: Cell),*) { #body }
        }
    }

    /// A local for each register, named after a variable that a clause has there.
    fn register_names(&mut self, (number, part): &Function) -> Vec<Ident> {
        let procedure = self.procedure(*number);
        let candidates: Vec<Vec<Var>> = match part {
            Part::Piece(clause, piece) => self.program.binaries[*number].clauses[*clause][*piece]
                .received
                .iter()
                .map(|var| vec![*var])
                .collect(),
            _ => {
                let heads: Vec<_> =
                    procedure.clauses.iter().take(8).map(|it| procedure.inputs(&it.head)).collect();
                let column = |at: usize| heads.iter().filter_map(|head| head[at].as_var()).collect();
                (0..procedure.registers().len()).map(column).collect()
            }
        };
        let name = |(at, vars): (usize, &Vec<Var>)| {
            let given = vars.iter().map(|var| self.loaded.symbols.name(*var)).find(|name| !name.is_empty());
            self.names.local(&given.map_or_else(|| format!("arg{}", at + 1), str::to_owned))
        };
        candidates.iter().enumerate().map(name).collect()
    }

    /// The clauses that a function comes from, as a comment that no text can escape from.
    fn documentation(&self, (number, part): &Function) -> TokenStream {
        const MOST_LINES: usize = 24;
        let (procedure, symbols) = (self.procedure(*number), &self.loaded.symbols);
        let printed = |position: usize| {
            let clause = &procedure.clauses[position];
            match clause.place {
                Some(place) => format!(
                    "{}.",
                    &self.loaded.report.sources[place.source].text[place.span.start..place.span.end]
                ),
                None => symbols.printer(self.program.procedures()).clause(procedure, clause),
            }
        };
        let texts: Vec<String> = match part {
            Part::Entry | Part::Function => {
                (0..procedure.clauses.len().min(MOST_LINES + 1)).map(printed).collect()
            }
            Part::Chain(clauses) | Part::Retry(clauses) => vec![printed(clauses[0])],
            Part::Piece(clause, piece) => vec![self.program.piece_text(symbols, *number, *clause, *piece)],
        };
        let is_plain = |c: char| c.is_ascii_graphic() || c == ' ' || c.is_alphanumeric();
        let line = |line: &str| {
            let characters = line.trim_end().replace('\t', "    ").chars().take(160).collect::<Vec<char>>();
            let escaped = characters
                .into_iter()
                .map(|c| if is_plain(c) { c.to_string() } else { c.escape_unicode().to_string() });
            format!("     {}", escaped.collect::<String>())
        };
        let mut lines: Vec<String> =
            texts.iter().flat_map(|text| text.lines()).take(MOST_LINES + 1).map(line).collect();
        if let Some(last) = lines.get_mut(MOST_LINES) {
            *last = line("...");
        }
        quote!(#[doc = " ```text"] #(#[doc = #lines])* #[doc = " ```"])
    }

    /// Whether the entry being written keeps its registers in locals, to loop without storing them.
    fn may_loop(&self) -> bool {
        let (own, mut work) = (self.current.0, vec![self.current.0]);
        let mut is_recursive = false;
        while let Some(caller) = work.pop() {
            let firsts = self.procedure(caller).clauses.iter().zip(&self.program.binaries[caller].clauses);
            let calls =
                firsts.filter(|(_, pieces)| matches!(pieces[0].ending, Ending::LastCall | Ending::Call));
            for (clause, pieces) in calls {
                if let crate::ir::Op::Call(callee) = clause.body[pieces[0].goals.end].op {
                    is_recursive |= callee == own;
                    work.extend((callee != own && self.is_sole_branch(callee)).then_some(callee));
                }
            }
        }
        is_recursive
            && self.program.has(Optimisation::Loops)
            && self.current.1 == Part::Entry
            && (4..=8).contains(&self.procedure(own).registers().len())
    }

    /// The kinds that are expected in the clause being written.
    fn locals(&self, state: &State) -> &'a Locals {
        &self.program.types.locals[state.procedure][state.clause]
    }
}
