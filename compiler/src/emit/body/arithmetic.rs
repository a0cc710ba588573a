//! Code for arithmetic. An expression is worked out unboxed, as `Int` or `Float`, or as `Num` where it
//! may be either. Whatever those cannot do exactly goes to the interpreter.

use hornc_runtime::machine::Blob;
use hornc_runtime::number::Function;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::goals::Writer;
use super::terms::float_literal;
use crate::ir::Term;
use crate::passes::analyse::{Kind, result_kind};

/// The rounding functions, and their names in Rust.
const ROUNDING: &[(&str, &str)] = &[
    ("truncate", "trunc"),
    ("floor", "floor"),
    ("ceiling", "ceil"),
    ("round", "round"),
    ("integer", "round"),
];

/// An expression's code, whose type is `Int`, `Float`, or for any kind `Num`.
struct Value {
    code: TokenStream,
    kind: Kind,
    /// Whether it needs brackets to be an operand.
    is_loose: bool,
}

impl Value {
    fn tight(code: TokenStream, kind: Kind) -> Value {
        Value { code, kind, is_loose: false }
    }

    /// Converted to the type for `kind`.
    fn operand(&self, kind: Kind) -> TokenStream {
        let code = &self.code;
        let code = if self.is_loose { quote!((#code)) } else { quote!(#code) };
        match (self.kind, kind) {
            _ if self.kind == kind => code,
            (Kind::Float, Kind::Integer) => quote!(#code.num().int()),
            (_, Kind::Integer) => quote!(#code.int()),
            (_, Kind::Float) => quote!(#code.float()),
            (_, Kind::Any) => quote!(#code.num()),
        }
    }

    /// `operand`, where it stands alone.
    fn argument(&self, kind: Kind) -> TokenStream {
        if self.kind == kind { self.code.clone() } else { self.operand(kind) }
    }

    /// A `Num` that is expected to be of this kind, and is unknown otherwise.
    fn narrowed(code: TokenStream, kind: Kind) -> Value {
        let conversion = match kind {
            Kind::Any => quote!(),
            Kind::Integer => quote!(.int()),
            Kind::Float => quote!(.only_float()),
        };
        Value::tight(quote!(#code #conversion), kind)
    }
}

pub(super) fn operator(name: &str, arity: usize) -> Option<TokenStream> {
    Some(match (name, arity) {
        ("+", 2) => quote!(+),
        ("-", _) => quote!(-),
        ("*", 2) => quote!(*),
        ("//", 2) => quote!(/),
        ("rem", 2) => quote!(%),
        ("<<", 2) => quote!(<<),
        (">>", 2) => quote!(>>),
        ("/\\", 2) => quote!(&),
        ("\\/", 2) => quote!(|),
        ("xor", 2) => quote!(^),
        ("\\", 1) => quote!(!),
        _ => return None,
    })
}

impl Emitter<'_> {
    /// Follows the bindings of the variables, and sees that they have the kinds that are expected.
    /// One that has not even been set is an error, but the code after it still names it.
    fn load_operands(&mut self, expressions: &[&Term], out: &mut Writer) {
        for var in Term::vars(expressions.iter().copied()).into_iter().map(Term::Var) {
            let local = self.build_local(&var, out);
            match self.locals(&out.state).kind(&var) {
                _ if out.state.kind(&local) != Kind::Any => {}
                Kind::Any => {
                    let deref = self.deref(&local, true, &mut out.state);
                    out.push(deref);
                }
                kind => self.ensure_kind(&var, kind, out),
            }
            out.state.resolved.insert(local);
        }
    }

    fn value(&mut self, term: &Term, out: &mut Writer) -> Value {
        let integer = |value: i64| {
            let literal = Literal::i64_unsuffixed(value);
            Value::tight(quote!(Int::new(#literal)), Kind::Integer)
        };
        let float = |value: f64| {
            let literal = float_literal(value);
            Value::tight(quote!(Float::new(#literal)), Kind::Float)
        };
        match term {
            Term::Var(var) => {
                let (local, kind) = (self.read(*var, &out.state), out.state.kind_of(term));
                let method = match kind {
                    Kind::Any => quote!(num),
                    Kind::Integer => quote!(unbox_int),
                    Kind::Float => quote!(unbox_float),
                };
                Value::tight(quote!(#local.#method()), kind)
            }
            Term::Number(cell) if cell.is_int() => integer(cell.int_value()),
            Term::Number(cell) => float(cell.float_value()),
            Term::Blob(blob) => match **blob {
                Blob::Long(value) => integer(value),
                Blob::Float(bits) => float(f64::from_bits(bits)),
                _ => Value::tight(quote!(Num::Unknown), Kind::Any),
            },
            Term::Atom(name) | Term::Compound(name, _) => {
                let values: Vec<Value> = term.args().iter().map(|arg| self.value(arg, out)).collect();
                self.operation(self.loaded.symbols.text(*name), &values)
            }
        }
    }

    fn operation(&self, name: &str, values: &[Value]) -> Value {
        let kind = result_kind(name, &values.iter().map(|value| value.kind).collect::<Vec<_>>());
        if let (Some(symbol), Some((last, first))) = (operator(name, values.len()), values.split_last()) {
            let (first, last) = (first.iter().map(|value| value.operand(kind)), last.operand(kind));
            return Value { code: quote!(#(#first)* #symbol #last), kind, is_loose: true };
        }
        let method = |method: &str, operands: Kind, extra: TokenStream| {
            let (method, subject) = (format_ident!("{method}"), values[0].operand(operands));
            let others = values[1..].iter().map(|value| value.argument(operands));
            quote!(#subject.#method(#(#others)* #extra))
        };
        let on_integers = |name: &str| Value::tight(method(name, Kind::Integer, quote!()), Kind::Integer);
        let on_any = |name: &str, extra: TokenStream| Value::narrowed(method(name, Kind::Any, extra), kind);
        match (name, values.len(), ROUNDING.iter().find(|(its, _)| *its == name)) {
            ("mod", 2, _) => on_integers("modulo"),
            ("div", 2, _) => on_integers("floor_divide"),
            ("^", 2, _) if kind == Kind::Integer => on_integers("power"),
            ("min" | "max", 2, _) | ("abs" | "sign", 1, _) if kind == Kind::Integer => on_integers(name),
            ("min" | "max", 2, _) | ("abs", 1, _) => on_any(name, quote!()),
            ("/", 2, _) => on_any(if self.is_iso { "float_divide" } else { "divide" }, quote!()),
            ("sqrt", 1, _) => on_any("apply", quote!(f64::sqrt)),
            ("float", 1, _) => on_any("apply", quote!(std::convert::identity)),
            // ISO rounds a half upwards.
            (_, 1, Some((_, rounding))) if !(self.is_iso && *rounding == "round") => {
                let (rounding, is_iso) = (format_ident!("{rounding}"), self.is_iso);
                Value::tight(method("round_with", Kind::Any, quote!(f64::#rounding, #is_iso)), Kind::Integer)
            }
            _ => {
                let function = Function::lookup(name, values.len())
                    .map(|function| format_ident!("{}", format!("{function:?}")));
                let (args, is_iso) = (values.iter().map(|value| value.argument(Kind::Any)), self.is_iso);
                Value::narrowed(quote!(Num::call(Function::#function, [#(#args),*], #is_iso)), kind)
            }
        }
    }

    /// The cells of two operands that are both sure to be small integers.
    fn tagged_pair(&mut self, pair: [&Term; 2], out: &mut Writer) -> Option<[TokenStream; 2]> {
        let are_integers = pair.iter().all(|term| out.state.kind_of(term) == Kind::Integer);
        are_integers.then(|| pair.map(|term| self.build(term, out)))
    }

    /// The code of an `Option<Cell>`, and the kind of that cell.
    fn cell(&mut self, expression: &Term, out: &mut Writer) -> (TokenStream, Kind) {
        if let Some((name, [left, right])) = expression.callable()
            && let Some((_, method)) =
                [("+", "plus"), ("-", "minus")].iter().find(|(its, _)| *its == self.loaded.symbols.text(name))
            && let Some([left, right]) = self.tagged_pair([left, right], out)
        {
            let method = format_ident!("{method}");
            return (quote!(#left.#method(#right)), Kind::Integer);
        }
        let value = self.value(expression, out);
        let code = value.operand(value.kind);
        (quote!(#code.cell()), value.kind)
    }

    pub(super) fn evaluate(&mut self, result: &Term, expression: &Term, out: &mut Writer) {
        self.load_operands(&[expression], out);
        let ((cell, kind), give_up) = (self.cell(expression, out), self.give_up(out));
        let new = result.as_var().filter(|_| self.is_new(result, &out.state));
        let local = self.names.local(new.map_or("value", |var| self.loaded.symbols.name(var)));
        out.push(quote!(let Some(#local) = #cell else { #give_up };));
        out.state.learn_kind(&local, kind);
        self.unify_atomic(result, &local, out);
    }

    /// Gives the code of the `Ordering` of two expressions.
    pub(super) fn order_values(&mut self, left: &Term, right: &Term, out: &mut Writer) -> TokenStream {
        self.load_operands(&[left, right], out);
        if let Some([left, right]) = self.tagged_pair([left, right], out) {
            return quote!(#left.cmp_ints(#right));
        }
        let (left, right, give_up) = (self.value(left, out), self.value(right, out), self.give_up(out));
        let kind = if left.kind == right.kind { left.kind } else { Kind::Any };
        let (left, right) = (left.operand(kind), right.argument(kind));
        out.push(quote!(let Some(order) = #left.order(#right) else { #give_up };));
        quote!(order)
    }
}
