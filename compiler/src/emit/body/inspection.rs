//! Code for the goals that test terms, compare them, or take them apart by position.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::goals::Writer;
use crate::ir::{Goal, Op, Orders, Term, TypeTest};
use crate::options::Optimisation;
use crate::passes::analyse::{Kind, Level};
use crate::passes::binarise::SKELETON_CELLS;

pub fn order_test(orders: Orders) -> TokenStream {
    match orders {
        Orders::LESS => quote!(is_lt),
        Orders::EQUAL => quote!(is_eq),
        Orders::AT_MOST => quote!(is_le),
        Orders::GREATER => quote!(is_gt),
        Orders::AT_LEAST => quote!(is_ge),
        _ => quote!(is_ne),
    }
}

impl Emitter<'_> {
    /// Fails before a head binds anything, if the body starts with a type test that a bound argument fails.
    pub(super) fn test_type_early(&mut self, registers: &[Ident], patterns: &[&Term], out: &mut Writer) {
        let body = &self.procedure(out.state.procedure).clauses[out.state.clause].body;
        if let Some(Goal { op: op @ Op::Type(test), args, .. }) = body.iter().find(|goal| goal.op != Op::Mark)
            && let Some(at) = patterns.iter().position(|pattern| **pattern == args[0])
            && *test != TypeTest::Nonvar
            && self.program.has(Optimisation::Shallow)
            && !self.program.program.has_hooks
        {
            let (term, method) = (&registers[at], quote::format_ident!("is_{}", op.name()));
            let deref = self.deref(term, false, &mut out.state);
            out.push(deref);
            let holds = (*test != TypeTest::Var).then(|| quote!(&& !#term.#method()));
            out.fail_if(quote!(!#term.is_var() #holds));
        }
    }

    /// A type test, `\=`, or a comparison in the standard order.
    pub(super) fn test(&mut self, goal: &Goal, out: &mut Writer) {
        let args: Vec<TokenStream> = goal.args.iter().map(|arg| self.dereferenced(arg, out)).collect();
        let kinds: Vec<Kind> = goal.args.iter().map(|arg| out.state.kind_of(arg)).collect();
        // An immediate term is identical only to the same word.
        let has_immediate = kinds.iter().any(|kind| *kind != Kind::Any)
            || goal.args.iter().any(|term| matches!(term, Term::Atom(_) | Term::Number(_)));
        let are_bound = goal.args.iter().all(|arg| out.state.facts.level(arg) >= Level::Bound);
        let condition = match (goal.op, &*args) {
            (Op::Type(TypeTest::Integer | TypeTest::Number), _) if kinds == [Kind::Integer] => return,
            (Op::Differ, [left, right]) if has_immediate && are_bound => {
                return out.fail_if(quote!(#left == #right));
            }
            (Op::Type(TypeTest::Nonvar), [term]) => return out.fail_if(quote!(#term.is_var())),
            (Op::Type(_), [term]) => {
                let method = quote::format_ident!("is_{}", goal.op.name());
                quote!(#term.#method())
            }
            (Op::Order(Orders::EQUAL), [left, right]) if has_immediate => {
                return out.fail_if(quote!(#left != #right));
            }
            (Op::Order(Orders::UNEQUAL), [left, right]) if has_immediate => {
                return out.fail_if(quote!(#left == #right));
            }
            (Op::Order(Orders::EQUAL), [left, right]) => quote!(m.identical(#left, #right)),
            (Op::Order(Orders::UNEQUAL), [left, right]) => {
                return out.fail_if(quote!(m.identical(#left, #right)));
            }
            (Op::Order(orders), [left, right]) => {
                let test = order_test(orders);
                match kinds == [Kind::Integer; 2] {
                    true => quote!(#left.cmp_ints(#right).#test()),
                    false => quote!(m.standard_order(#left, #right).#test()),
                }
            }
            _ => {
                let (differs, give_up) = (self.names.local("differs"), self.give_up(out));
                out.push(quote!(let Some(#differs) = m.differs(#(#args),*) else { #give_up };));
                quote!(#differs)
            }
        };
        out.fail_unless(condition);
    }

    /// `functor/3`, `arg/3` and `compare/3`.
    pub(super) fn inspect(&mut self, goal: &Goal, out: &mut Writer) {
        let [first, second, third] = &*goal.args else { return };
        if goal.op == Op::OrderAtom {
            let (left, right, order) =
                (self.dereferenced(second, out), self.dereferenced(third, out), self.names.local("outcome"));
            if first.as_var().is_some() && !self.is_new(first, &out.state)
                || first.as_var().is_none() && !matches!(first, Term::Atom(_))
            {
                let (given, give_up) = (self.dereferenced(first, out), self.give_up(out));
                out.push(quote!(if !#given.can_be_order() { #give_up }));
            }
            out.push(quote!(let #order = m.order_atom(#left, #right);));
            return self.unify_atomic(first, &order, out);
        }
        if goal.op == Op::Arg {
            let (position, term) = (self.dereferenced(first, out), self.dereferenced(second, out));
            let (argument, give_up, fail) =
                (self.names.local("argument"), self.give_up(out), out.state.fail.clone());
            out.push(quote!(let Some(#argument) = #term.nth(#position) else { if #term.lacks(#position) { #fail } #give_up };));
            let level =
                if out.state.facts.level(second) >= Level::Ground { Level::Ground } else { Level::Any };
            return self.match_term(&argument, level, third, None, out);
        }
        let can_build = [second, third].iter().all(|part| !self.is_new(part, &out.state));
        let may_build = can_build && out.state.facts.level(first) == Level::Any;
        let give_up = self.give_up(out);
        let mut build = quote!();
        if may_build {
            let (name, arity, built) =
                (self.dereferenced(second, out), self.dereferenced(third, out), self.names.local("built"));
            out.state.heap += SKELETON_CELLS;
            build = quote!(let Some((#built, h)) = skeleton(h, #name, #arity) else { #give_up };);
            if self.is_new(first, &out.state) {
                out.push(build);
                out.state.resolved.insert(built.clone());
                return self.match_term(&built, Level::Bound, first, None, out);
            }
            let term = self.dereferenced(first, out);
            let bind = self.bind(&term, &quote!(#built), &mut out.state);
            build = quote!(#build #bind (#built, h));
        }
        let (term, whole) = (self.dereferenced(first, out), self.names.local("whole"));
        let (name, arity) = (self.names.local("name"), self.names.local("arity"));
        out.push(match may_build {
            true => quote! {
                let (#whole, h) = if #term.is_var() { #build } else { (#term, h) };
                let Some((#name, #arity)) = #whole.name_and_arity() else { #give_up };
            },
            false => quote! {
                if #term.is_var() { #give_up }
                let Some((#name, #arity)) = #term.name_and_arity() else { #give_up };
            },
        });
        out.state.resolved.extend([name.clone(), arity.clone()]);
        self.match_term(&name, Level::Atomic, second, None, out);
        out.state.learn_kind(&arity, Kind::Integer);
        self.unify_atomic(third, &arity, out);
    }
}
