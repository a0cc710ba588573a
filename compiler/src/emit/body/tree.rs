//! Code for decision trees, and for trying clauses in turn.
//!
//! A clause with alternatives is only attempted: its head and guards run with no choice point, and
//! failure there is a jump. The choice point is pushed at the neck, and not at all if the clause
//! cuts there or its guards exclude the alternatives.

use std::collections::BTreeMap;

use hornc_runtime::machine::Atom;
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote;
use syn::Lifetime;

use super::goals::Neck;
use super::{Emitter, Part, State};
use crate::ir::{Key, Term};
use crate::options::Optimisation;
use crate::passes::analyse::Kind;
use crate::passes::select::{Found, Path, Tree, pattern_at};

/// Past this size, a function calls its further clauses rather than containing them.
pub const FULL_SIZE: usize = 600;
const LONGEST_CHAIN: usize = 12;
/// This many clauses that a switch tells apart are seldom called with a variable in its place.
const MANY_CLAUSES: usize = 5;

/// For each path that has been switched on: its dereferenced local, and what it was found to be.
pub type Switched = BTreeMap<Path, (Ident, Found)>;

/// A call of a procedure, whose tree is being written.
#[derive(Clone, Copy)]
pub struct Site<'s> {
    pub registers: &'s [Ident],
    pub switched: &'s Switched,
}

impl Emitter<'_> {
    pub(super) fn block_label(&mut self, hint: &str) -> Lifetime {
        Lifetime::new(&format!("'{}", self.names.local(hint)), Span::call_site())
    }

    pub(super) fn tree(&mut self, procedure: usize, registers: &[Ident], state: State) -> TokenStream {
        let site = Site { registers, switched: &Switched::new() };
        self.subtree(&self.program.selections[procedure].tree, site, State { procedure, ..state }, true)
    }

    pub(super) fn whole_chain(
        &mut self,
        clauses: &[usize],
        registers: &[Ident],
        state: State,
    ) -> TokenStream {
        self.chain(clauses, Site { registers, switched: &Switched::new() }, state, true)
    }

    /// `is_usual` is for the way that a term with none of the keys takes, which is worth a copy.
    fn subtree(&mut self, tree: &Tree, site: Site, mut state: State, is_usual: bool) -> TokenStream {
        let (path, arms, unbound, otherwise) = match tree {
            Tree::Chain(clauses) if self.is_in_function() => {
                return self.function_chain(clauses, site, state);
            }
            Tree::Chain(clauses) if self.is_left_to_interpreter(clauses, site) => {
                let link = self.restart_link(state.procedure, clauses[0]);
                let (setup, registers) = self.pass(site.registers, &state);
                return quote!(#setup return m.interpret(#link, h, k, #registers););
            }
            Tree::Chain(clauses) => return self.chain(clauses, site, state, is_usual),
            Tree::Switch { path, arms, unbound, otherwise } => (path, arms, unbound, otherwise),
        };
        let (mut load, subject) = match path.split_last() {
            Some((&index, outer @ [_, ..])) => {
                let ((parent, found), local) = (&site.switched[outer], self.names.local("inner"));
                let child =
                    super::terms::child(parent, *found == Found::Key(Key::Functor(Atom::DOT, 2)), index);
                (quote!(let #local = #child;), local)
            }
            _ => (quote!(), site.registers[path[0]].clone()),
        };
        load.extend(self.deref(&subject, unbound.is_none() || path == &[0], &mut state));
        let below = |emitter: &mut Self, tree: &Tree, found: Found| {
            let (mut switched, mut state) = (site.switched.clone(), state.clone());
            switched.insert(path.clone(), (subject.clone(), found));
            state.resolved.extend((found != Found::Var).then(|| subject.clone()));
            if let Found::Key(Key::Int(_)) = found {
                state.learn_kind(&subject, Kind::Integer);
            }
            emitter.subtree(
                tree,
                Site { switched: &switched, ..site },
                state,
                is_usual && found == Found::Other,
            )
        };
        let (mut list, mut structures, mut atoms, mut integers, mut hashed) =
            (quote!(), Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let kind = state.kind(&subject);
        let is_possible = |key: &Key| {
            matches!(
                (kind, key),
                (Kind::Any, _) | (Kind::Integer, Key::Int(_)) | (Kind::Float, Key::Hashed(_))
            )
        };
        for (key, tree) in arms.iter().filter(|(key, _)| is_possible(key)) {
            let code = below(self, tree, Found::Key(*key));
            match *key {
                Key::Functor(Atom::DOT, 2) => list = quote!(if #subject.is_list() { #code }),
                Key::Functor(name, arity) => {
                    let constant = self.names.constant(name, arity, &self.loaded.symbols);
                    if arity == 0 { &mut atoms } else { &mut structures }.push((quote!(#constant), code));
                }
                Key::Int(value) => {
                    let value = Literal::i64_unsuffixed(value);
                    integers.push((quote!(#value), code));
                }
                Key::Hashed(hash) => {
                    let hash = Literal::u32_unsuffixed(hash);
                    hashed.push((quote!(Some(#hash)), code));
                }
            }
        }
        let table = |guard: Option<TokenStream>, key: TokenStream, arms: Vec<(TokenStream, TokenStream)>| {
            let (keys, code): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
            let guards = guard.iter();
            match (&*keys, &guard) {
                ([], _) => quote!(),
                ([only], _) => quote!(if #(#guards &&)* #key == #only { #(#code)* }),
                (_, None) => quote!(match #key { #(#keys => { #code })* _ => {} }),
                (_, Some(guard)) => quote!(if #guard { match #key { #(#keys => { #code })* _ => {} } }),
            }
        };
        let structures = table(Some(quote!(#subject.is_structure())), quote!(#subject.header()), structures);
        let integers = table(
            (kind == Kind::Any).then(|| quote!(#subject.is_int())),
            quote!(#subject.int_value()),
            integers,
        );
        let atoms = table(None, quote!(#subject), atoms);
        let hashed = table(None, quote!(#subject.hashed_key()), hashed);
        let unbound = unbound
            .as_ref()
            .filter(|_| !state.resolved.contains(&subject))
            .map(|tree| below(self, tree, Found::Var))
            .map(|code| quote!(if #subject.is_var() { #code }));
        let otherwise = below(self, otherwise, Found::Other);
        quote!(#load #list #structures #atoms #integers #hashed #unbound #otherwise)
    }

    /// Whether a chain is unlikely to run, and not worth its code in a large program.
    fn is_left_to_interpreter(&self, clauses: &[usize], site: Site) -> bool {
        self.program.program.is_large
            && clauses.len() >= MANY_CLAUSES
            && site.switched.values().any(|(_, found)| *found == Found::Var)
    }

    /// Whether the first of `clauses` is worth writing here, rather than in a function that others share.
    fn is_worth_a_copy(&self, clauses: &[usize], site: Site, state: &State) -> bool {
        let procedure = self.procedure(state.procedure);
        let inputs = procedure.inputs(&procedure.clauses[clauses[0]].head);
        let is_keyed = |(path, (_, found)): (&Path, &(Ident, Found))| {
            matches!(found, Found::Key(_))
                && pattern_at(&inputs, path).is_some_and(|pattern| Key::of(pattern).is_some())
        };
        let uses = || {
            self.program.selections[state.procedure]
                .tree
                .chains()
                .iter()
                .filter(|it| it.ends_with(clauses))
                .count()
        };
        let is_cheap = !self.program.program.is_large
            || clauses.len() == 1
            || procedure.clauses[clauses[0]].size() <= 16;
        self.size < FULL_SIZE && (is_cheap && site.switched.iter().any(is_keyed) || uses() <= 1)
    }

    fn chain(&mut self, mut clauses: &[usize], site: Site, state: State, is_usual: bool) -> TokenStream {
        let mut code = TokenStream::new();
        let mut is_here = !clauses.is_empty() && (is_usual || self.is_worth_a_copy(clauses, site, &state));
        for _ in 0..LONGEST_CHAIN {
            let ([first, rest @ ..], true) = (clauses, is_here) else { break };
            let mut state = State {
                clause: *first,
                values: BTreeMap::new(),
                implicit_mark: None,
                bindings: 0,
                ..state.clone()
            };
            self.size += self.procedure(state.procedure).clauses[*first].size();
            if rest.is_empty() {
                state.fail = quote!(return m.fail(h););
                code.extend(self.first_piece(site, &[], state).0);
                return code;
            }
            let outer = state.clone();
            let (attempt, neck) = self.attempt(rest, site, state);
            code.extend(attempt);
            if !neck.may_fail {
                return code;
            }
            (clauses, is_here) = (
                rest,
                !neck.has_choice
                    && (is_usual && self.size < FULL_SIZE || self.is_worth_a_copy(rest, site, &outer)),
            );
        }
        if clauses.is_empty() {
            return quote!(return m.fail(h););
        }
        let function = self.function((state.procedure, Part::Chain(clauses.to_vec())));
        let (setup, registers) = self.pass(site.registers, &state);
        quote!(#code #setup return #function(m, h, k, #registers);)
    }

    /// The label of a choice point that has these clauses left.
    pub(super) fn alternative(&mut self, number: usize, clauses: Vec<usize>) -> Ident {
        let (procedure, selection, first) =
            (self.procedure(number), &self.program.selections[number], clauses[0]);
        let stays = clauses.len() > 1
            && selection.necks[first] == 0
            && !selection.commits[first]
            && Term::are_distinct_vars(&procedure.inputs(&procedure.clauses[first].head));
        self.label((number, if stays { Part::Retry(clauses) } else { Part::Chain(clauses) }))
    }

    /// Tries a clause that has alternatives, and falls through if it fails before its neck.
    fn attempt(&mut self, rest: &[usize], site: Site, mut state: State) -> (TokenStream, Neck) {
        if !self.program.has(Optimisation::Shallow) {
            return (self.under_choice(site, rest, state), Neck::default());
        }
        let label = self.block_label(&format!("clause{}", state.clause + 1));
        (state.fail, state.is_tentative) = (quote!(break #label;), true);
        let (body, neck) = self.first_piece(site, rest, state);
        let registers = site.registers;
        let start = match (neck.needs_attempt, neck.has_choice) {
            (false, _) => quote!(),
            (true, false) => quote!(let attempt = m.attempt();),
            (true, true) => quote!(let (attempt, start, saved) = (m.attempt(), h, [#(#registers),*]);),
        };
        let (undo, may_fail) =
            (neck.has_bound.then(|| quote!(m.undo(attempt);)), mentions(&body, &label.ident));
        let code = if may_fail { quote!(#start #label: { #body } #undo) } else { quote!(#start #body) };
        (code, Neck { may_fail, ..neck })
    }
}

pub fn mentions(code: &TokenStream, name: &Ident) -> bool {
    code.clone().into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(&group.stream(), name),
        TokenTree::Ident(ident) => ident == *name,
        _ => false,
    })
}
