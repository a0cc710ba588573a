//! Code for the jump that ends a piece: a call, a return, or a callee's own code in its place.

use hornc_runtime::compiled::{CELLS_PER_FUEL, MOST_CELLS};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::goals::Writer;
use super::tree::FULL_SIZE;
use super::{Emitter, Part, State, number};
use crate::ir::{Goal, Op, Term};
use crate::options::Optimisation;
use crate::passes::binarise::Ending;

/// A procedure up to this size is written in place of each of its calls.
const SMALL: usize = 36;
const MOST_NESTING: usize = 8;

impl Emitter<'_> {
    /// Burns the fuel for what has been allocated, and stores the values past the third. Also gives
    /// the three that are passed directly.
    pub(super) fn pass_values(&self, values: Vec<TokenStream>, state: &State) -> (TokenStream, TokenStream) {
        let mut setup = burn(state);
        for (index, value) in values.iter().enumerate().skip(3) {
            // A context argument that is only passed along is in its register already.
            if !state.registers.iter().any(|(local, its)| *its == index && *local == value.to_string()) {
                let index = number(index);
                setup.extend(quote!(m.set_register(#index, #value);));
            }
        }
        let direct = (0..3).map(|index| values.get(index).cloned().unwrap_or(quote!(NONE)));
        (setup, quote!(#(#direct),*))
    }

    pub(super) fn pass(&self, locals: &[Ident], state: &State) -> (TokenStream, TokenStream) {
        self.pass_values(locals.iter().map(|local| quote!(#local)).collect(), state)
    }

    /// Sees that a call's arguments have the kinds that the callee counts on.
    pub(super) fn ensure_arguments(&mut self, callee: usize, goal: &Goal, out: &mut Writer) {
        let kinds = &self.program.types.takes[callee];
        goal.args.iter().zip(kinds).for_each(|(arg, kind)| self.ensure_kind(arg, *kind, out));
    }

    fn is_inlined(&self, callee: usize, state: &State) -> bool {
        let (procedure, binary) = (self.procedure(callee), &self.program.binaries[callee]);
        let commits = &self.program.selections[callee].commits;
        let is_determinate = commits.iter().rev().skip(1).all(|commits| *commits);
        let is_small =
            procedure.size() <= SMALL && is_determinate && procedure.callees().all(|other| other != callee);
        // A chain of clauses checks no fuel, so it must not add to what it has allocated.
        let allowed =
            if matches!(self.current.1, Part::Chain(_) | Part::Retry(_)) { 0 } else { MOST_CELLS / 2 };
        (is_small || self.is_sole_branch(callee))
            && self.program.has(Optimisation::Inlining)
            && !binary.is_interpreted
            && !state.inside.contains(&callee)
            && state.inside.len() < MOST_NESTING
            && self.size + procedure.size() < FULL_SIZE
            && (is_determinate || !state.may_spill)
            && state.heap.max(state.stack) <= allowed
    }

    /// Ends the piece at `index` of the clause.
    pub(super) fn ending(&mut self, index: usize, out: &mut Writer) {
        let (own, position) = (out.state.procedure, out.state.clause);
        let (procedure, pieces) = (self.procedure(own), &self.program.binaries[own].clauses[position]);
        let (clause, piece) = (&procedure.clauses[position], &pieces[index]);
        if piece.goals.clone().any(|at| clause.body[at].op == Op::Fail) {
            return;
        }
        if piece.ending == Ending::Proceed {
            let results =
                procedure.results(&clause.head).into_iter().map(|result| self.build(result, out)).collect();
            return self.proceed(results, out);
        }
        let goal = clause.body.get(piece.goals.end).filter(|_| piece.ending != Ending::Pause);
        let callee = goal.and_then(|goal| goal.op.callee());
        let args: Vec<&Term> = match (goal, callee) {
            (Some(goal), Some(callee)) => self.procedure(callee).inputs(&goal.args),
            _ => goal.iter().flat_map(|goal| &goal.args).collect(),
        };
        if let Some((callee, goal)) = callee.zip(goal) {
            self.ensure_arguments(callee, goal, out);
        }
        if piece.ending != Ending::LastCall {
            let saved = pieces[index + 1].saved.iter().zip(self.saved_kinds(own, position, index + 1));
            saved.for_each(|(var, kind)| self.ensure_kind(&Term::Var(*var), kind, out));
        }
        let mut ahead = out.state.clone();
        ahead.heap += args
            .iter()
            .filter(|arg| arg.as_var().is_none() || self.is_new(arg, &ahead))
            .map(|arg| arg.size() * 2)
            .sum::<usize>();
        ahead.stack += usize::from(piece.ending == Ending::Call)
            * (2 + pieces.get(index + 1).map_or(0, |next| next.saved.len()));
        let inlined = callee.filter(|&callee| self.is_inlined(callee, &ahead));
        if inlined.is_some() {
            self.check_woken(self.program.program.has_hooks, out);
        }
        // Compounds first, so that a new variable lives in one if it can.
        let compounds: Vec<Option<Ident>> =
            args.iter().map(|arg| arg.is_compound().then(|| self.build_local(arg, out))).collect();
        let value = |(arg, built): (&&Term, Option<Ident>)| match built {
            Some(local) => quote!(#local),
            None if inlined.is_some() => quote::ToTokens::into_token_stream(self.build_local(arg, out)),
            None => self.build(arg, out),
        };
        let values: Vec<TokenStream> = args.iter().zip(compounds).map(value).collect();
        if piece.ending != Ending::LastCall {
            let next = (own, Part::Piece(position, index + 1));
            let (label, saved) = (self.label(next.clone()), &pieces[index + 1].saved);
            let slots: Vec<TokenStream> = saved.iter().map(|var| self.read(*var, &out.state)).collect();
            out.push(quote!(let k = m.push_frame(&#label, k, [#(#slots),*]);));
            out.state.stack += 2 + saved.len();
            out.state.continuation = Some(self.function(next));
        }
        let code = match (goal, inlined) {
            (_, Some(callee)) => {
                let registers: Vec<Ident> =
                    values.into_iter().filter_map(|value| syn::parse2(value).ok()).collect();
                out.state.inside.push(callee);
                self.tree(callee, &registers, out.state.clone())
            }
            (Some(&Goal { op: Op::Call(callee), .. }), _)
                if !self.program.binaries[callee].is_interpreted =>
            {
                self.call(callee, values, &out.state)
            }
            (Some(goal), _) => {
                let (link, (setup, registers)) =
                    (self.call_link(goal.op, &goal.written), self.pass_values(values, &out.state));
                quote!(#setup return m.call_linked(#link, h, k, #registers);)
            }
            (None, _) => return self.proceed(Vec::new(), out),
        };
        out.push(code);
    }

    fn call(&mut self, callee: usize, values: Vec<TokenStream>, state: &State) -> TokenStream {
        let function = self.function((callee, Part::Entry));
        let mut again = quote!();
        let mut state = state.clone();
        if callee == self.current.0 && self.may_loop() {
            self.loops = true;
            let burn = burn(&state);
            again = quote!(#burn if !m.out_of_fuel() { next = (h, k, #(#values),*); continue 'again; });
            (state.heap, state.stack) = (0, 0);
        }
        let (setup, registers) = self.pass_values(values, &state);
        quote!(#again #setup return #function(m, h, k, #registers);)
    }

    fn proceed(&mut self, results: Vec<TokenStream>, out: &mut Writer) {
        let (setup, registers) = self.pass_values(results, &out.state);
        out.push(match &out.state.continuation {
            Some(function) => quote!(#setup return #function(m, h, k, #registers);),
            None => quote!(#setup return m.proceed(h, k, #registers);),
        });
    }
}

/// The call that led here paid for the first unit.
fn burn(state: &State) -> TokenStream {
    match state.heap.max(state.stack).saturating_sub(1) / CELLS_PER_FUEL {
        0 => quote!(),
        units => {
            let units = number(units);
            quote!(m.burn(#units);)
        }
    }
}
