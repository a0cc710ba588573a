//! Writes the program as Rust functions, and the image that goes with them.
//!
//! A procedure has an entry function, with its decision tree and the first piece of each clause
//! that the tree reaches directly; a function for each chain of clauses that is tried later; and one
//! for each continuation. Functions are made as they are first called for.

mod arithmetic;
mod calls;
mod code;
mod functions;
mod goals;
mod image;
mod inspection;
mod links;
mod names;
mod state;
mod terms;
mod tree;

use std::collections::{BTreeMap, VecDeque};

use hornc_runtime::codegen::MAX_RESULTS;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

pub use arithmetic::is_inline_expression;
pub use code::Code;

use crate::ir::{Procedure, Var};
use crate::passes::Analysed;
use crate::passes::binarise::Ending;
use crate::passes::load::Loaded;
use crate::passes::types::{Kind, Locals};
use crate::{Optimisation, Options};
use state::State;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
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
type Function = (usize, Part);

struct Emitter<'a> {
    loaded: &'a mut Loaded,
    program: &'a Analysed,
    is_iso: bool,
    gives_up: bool,
    names: names::Names,
    image: image::Builder,
    links: links::Links,
    functions: BTreeMap<Function, Ident>,
    labels: BTreeMap<Function, Ident>,
    waiting: VecDeque<Function>,
    /// How many calls of each procedure the program has.
    call_counts: Vec<usize>,
    /// The function being written, the size of the clauses in it so far, and whether it loops.
    current: Function,
    size: usize,
    loops: bool,
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

pub fn emit(loaded: &mut Loaded, program: &Analysed, options: &Options) -> Code {
    let mut call_counts = vec![0; program.procedures().len()];
    let roots = program.program.roots.iter().map(|root| root.procedure);
    program
        .procedures()
        .iter()
        .flat_map(Procedure::callees)
        .chain(roots)
        .for_each(|callee| call_counts[callee] += 1);
    let mut emitter = Emitter {
        loaded,
        program,
        is_iso: options.iso,
        gives_up: options.gives_up,
        names: names::Names::default(),
        image: image::Builder::default(),
        links: links::Links::default(),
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
    let (entries, image) = emitter.finish_image();
    Code::new(emitter.names.constants(), items, &entries, image)
}

impl<'a> Emitter<'a> {
    fn procedure(&self, number: usize) -> &'a Procedure {
        &self.program.procedures()[number]
    }

    /// The kinds that are expected in the clause being written.
    fn locals(&self, state: &State) -> &'a Locals {
        &self.program.types.locals[state.procedure][state.clause]
    }

    /// The kinds of the variables in the frame of a clause's piece.
    fn saved_kinds(&self, procedure: usize, clause: usize, index: usize) -> Vec<Kind> {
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
    fn function(&mut self, function: Function) -> Ident {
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

    fn label(&mut self, function: Function) -> Ident {
        let label = format_ident!("{}", self.function(function.clone()).to_string().to_uppercase());
        self.labels.insert(function, label.clone());
        label
    }

    fn label_items(&self, function: &Function) -> TokenStream {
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

    fn write_function(&mut self, function: &Function) -> TokenStream {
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
                let link = self.call_link(crate::ir::Op::Call(procedure));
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

    /// Whether a procedure is a control construct that has just the one call.
    fn is_sole_branch(&self, procedure: usize) -> bool {
        self.procedure(procedure).is_branch && self.call_counts[procedure] == 1
    }
}
