//! Code for wide arithmetic, which is worked out as `Wide`.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::arithmetic::operator;
use super::goals::Writer;
use crate::ir::{Term, is_narrow, wide_constant};
use crate::passes::analyse::{Kind, Level};

impl Emitter<'_> {
    /// The code of an expression, and whether that needs brackets to be an operand. With `is_masked`,
    /// only its low bits are wanted.
    fn wide(&mut self, term: &Term, is_masked: bool, out: &mut Writer) -> (TokenStream, bool) {
        let constant = |term: &Term| wide_constant(term, &self.loaded.symbols);
        if let Some(value) = constant(term) {
            let literal = Literal::i128_unsuffixed(value);
            return (quote!(Wide::new(#literal)), false);
        }
        let Some((name, args)) = term.callable() else {
            let value = self.dereferenced(term, out);
            return (quote!(#value.wide()), false);
        };
        let name = self.loaded.symbols.text(name).to_owned();
        let is_mask = |term: &Term| constant(term).is_some_and(|it| it >= 0);
        let masks: [bool; 2] = match (&*name, args) {
            ("/\\", [left, right]) => [is_masked || is_mask(right), is_masked || is_mask(left)],
            ("mod", [_, right]) => [constant(right).is_some_and(|it| it > 0 && it.count_ones() == 1), false],
            ("+" | "-" | "*" | "\\/" | "xor" | "\\", _) => [is_masked; 2],
            ("<<", _) => [is_masked, false],
            _ => [false; 2],
        };
        let method = match (&*name, args.len()) {
            ("mod", _) => Some("modulo"),
            ("+", 2) if is_masked => Some("wrapping_add"),
            ("-", 2) if is_masked => Some("wrapping_sub"),
            ("*", _) if is_masked => Some("wrapping_mul"),
            ("<<", _) if is_masked => Some("wrapping_shl"),
            _ => None,
        };
        let values: Vec<_> = args.iter().zip(masks).map(|(arg, mask)| self.wide(arg, mask, out)).collect();
        let (first, last) = (operand(&values[0]), &values[values.len() - 1]);
        if let Some(method) = method {
            let (method, last) = (format_ident!("{method}"), &last.0);
            return (quote!(#first.#method(#last)), false);
        }
        let (symbol, last) = (operator(&name, args.len()), operand(last));
        (if args.len() == 1 { quote!(#symbol #last) } else { quote!(#first #symbol #last) }, true)
    }

    pub(super) fn evaluate_wide(&mut self, result: &Term, expression: &Term, out: &mut Writer) {
        let (value, give_up) = (self.wide(expression, false, out), self.give_up(out));
        let new = result.as_var().filter(|_| self.is_new(result, &out.state));
        let local = self.names.local(new.map_or("value", |var| self.loaded.symbols.name(var)));
        if is_narrow(expression, &self.loaded.symbols) {
            let value = operand(&value);
            out.push(quote!(let Some(#local) = #value.cell() else { #give_up };));
            out.state.learn_kind(&local, Kind::Integer);
            return self.unify_atomic(result, &local, out);
        }
        let value = value.0;
        out.push(quote!(let Some(#local) = m.wide_cell(#value) else { #give_up };));
        out.state.resolved.insert(local.clone());
        self.match_term(&local, Level::Atomic, result, None, out);
    }

    /// Gives the code of the `Ordering` of two expressions.
    pub(super) fn order_wide(&mut self, left: &Term, right: &Term, out: &mut Writer) -> TokenStream {
        let (left, (right, _)) = (operand(&self.wide(left, false, out)), self.wide(right, false, out));
        let give_up = self.give_up(out);
        out.push(quote!(let Some(order) = #left.order(#right) else { #give_up };));
        quote!(order)
    }
}

fn operand((code, is_loose): &(TokenStream, bool)) -> TokenStream {
    if *is_loose { quote!((#code)) } else { code.clone() }
}
