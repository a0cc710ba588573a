//! Code for the procedures that are functions (see `determinism`), and for calls of them.
//!
//! A function returns its results, `FAILED`, or `UNSURE` for whatever other code would leave to the
//! interpreter. It has changed nothing by then, so its caller can leave the whole call to that.

use std::collections::BTreeMap;

use hornc_runtime::compiled::FUNCTION_RESULTS;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::goals::Writer;
use super::tree::{FULL_SIZE, Site, mentions};
use super::{Emitter, Part, State};
use crate::ir::{Goal, Op, Term};

/// A function up to this size is offered to rustc for inlining.
const SMALL: usize = 120;

impl Emitter<'_> {
    pub(super) fn is_in_function(&self) -> bool {
        self.current.1 == Part::Function
    }

    /// The signature and the body, given the names of the arguments.
    pub(super) fn plain_function(
        &mut self,
        name: &Ident,
        arguments: &[Ident],
        mut state: State,
    ) -> TokenStream {
        let procedure = state.procedure;
        state.registers.clear();
        state.fail = quote!(return FAILED;);
        let tree = self.tree(procedure, arguments, state);
        let makes_calls = self.procedure(procedure).callees().next().is_some();
        let check = makes_calls.then(|| {
            quote!(if m.must_stop(depth) {
                return UNSURE;
            })
        });
        let body = match self.loops {
            true => quote! {
                let mut next = (#(#arguments,)*);
                'again: loop { let (#(mut #arguments,)*) = next; #check #tree }
            },
            false => quote!(#check #tree),
        };
        let inline = (self.size <= SMALL).then(|| quote!(#[inline]));
        quote! {
            #inline
            pub(super) unsafe fn #name(m: &mut Machine, depth: u32, #(mut #arguments: Cell),*) -> Reply { #body }
        }
    }

    /// Tries clauses in turn. `state` says how the whole call fails, and whether anything is tried after that.
    pub(super) fn function_chain(&mut self, clauses: &[usize], site: Site, state: State) -> TokenStream {
        let mut code = TokenStream::new();
        for (at, &clause) in clauses.iter().enumerate() {
            let label = self.block_label(&format!("clause{}", clause + 1));
            let mut inner = State { clause, values: BTreeMap::new(), ..state.clone() };
            (inner.fail, inner.is_tentative) = (quote!(break #label;), true);
            let body = self.function_clause(site, &clauses[at + 1..], inner, &state);
            if !mentions(&body, &label.ident) {
                return quote!(#code #body);
            }
            code.extend(quote!(#label: { #body }));
        }
        let fail = &state.fail;
        quote!(#code #fail)
    }

    /// A clause fails as its `call` does, from the point where `rest` are cut or excluded.
    fn function_clause(&mut self, site: Site, rest: &[usize], state: State, call: &State) -> TokenStream {
        let (number, position) = (state.procedure, state.clause);
        let (procedure, selection) = (self.procedure(number), &self.program.selections[number]);
        let clause = &procedure.clauses[position];
        self.size += clause.size();
        let mut out = Writer::within(State { facts: self.program.analysis.no_facts(), ..state });
        let settle = |passed: usize, out: &mut Writer| {
            if clause.body[..passed].iter().any(|goal| goal.op == Op::Cut)
                || rest.iter().all(|&later| selection.excludes(position, passed, later))
            {
                (out.state.fail, out.state.is_tentative) = (call.fail.clone(), call.is_tentative);
            }
        };
        settle(0, &mut out);
        self.head(site, &mut out);
        out.state.facts = self.program.analysis.after_head(number, position, clause);
        let is_last_call = self.program.binaries[number].ends_in_last_call(position);
        for (at, goal) in clause.body.iter().enumerate() {
            match goal.op {
                Op::Mark | Op::Cut => {}
                Op::Call(callee)
                    if is_last_call && at + 1 == clause.body.len() && self.jump(callee, goal, &mut out) =>
                {
                    return out.into_code();
                }
                _ => self.goal(at, &mut out),
            }
            settle(at + 1, &mut out);
        }
        if clause.body.last().is_none_or(|goal| goal.op != Op::Fail) {
            let mut results: Vec<TokenStream> = procedure
                .results(&clause.head)
                .into_iter()
                .map(|result| self.build(result, &mut out))
                .collect();
            results.resize(FUNCTION_RESULTS, quote!(NIL));
            out.push(quote!(return Reply(#(#results),*);));
        }
        debug_assert_eq!((out.state.bindings, out.state.heap), (0, 0), "{} is no function", procedure.name());
        out.into_code()
    }

    /// Makes a last call by going round again or by writing the callee here, if it can.
    fn jump(&mut self, callee: usize, goal: &Goal, out: &mut Writer) -> bool {
        let procedure = self.procedure(callee);
        let loops = callee == self.current.0 && !out.state.is_tentative;
        let is_inlined = procedure.is_branch && !out.state.inside.contains(&callee) && self.size < FULL_SIZE;
        if !loops && !is_inlined {
            return false;
        }
        self.ensure_arguments(callee, goal, out);
        let arguments: Vec<Ident> =
            procedure.inputs(&goal.args).into_iter().map(|arg| self.build_local(arg, out)).collect();
        self.loops |= loops;
        out.state.inside.push(callee);
        let code = match loops {
            true => quote!(next = (#(#arguments,)*); continue 'again;),
            false => self.tree(callee, &arguments, out.state.clone()),
        };
        out.push(code);
        true
    }

    /// Calls a function, from code of either sort.
    pub(super) fn apply(&mut self, callee: usize, goal: &Goal, out: &mut Writer) {
        self.ensure_arguments(callee, goal, out);
        let procedure = self.procedure(callee);
        let arguments: Vec<TokenStream> =
            procedure.inputs(&goal.args).into_iter().map(|arg| self.build(arg, out)).collect();
        let (function, reply) = (self.function((callee, Part::Function)), self.names.local("reply"));
        let depth = if self.is_in_function() { quote!(depth + 1) } else { quote!(0) };
        let (give_up, fail) = (self.give_up(out), out.state.fail.clone());
        let results = procedure.results(&goal.args).into_iter().filter_map(Term::as_var);
        let results: Vec<Ident> = results.map(|var| self.new_local(var, &mut out.state)).collect();
        let named = (!results.is_empty()).then(|| quote!(let Reply(#(#results,)* ..) = #reply;));
        out.push(quote! {
            let #reply = #function(m, #depth, #(#arguments),*);
            if !#reply.is_answer() { if #reply.is_failure() { #fail } #give_up }
            #named
        });
    }
}
