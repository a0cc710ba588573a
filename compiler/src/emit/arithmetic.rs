//! Code for arithmetic. An expression is worked out unboxed, as `Int` or, where a float can occur,
//! as `Num`; whatever those cannot do exactly goes to the interpreter.

use hornc_runtime::machine::Blob;
use hornc_runtime::number::Function;
use proc_macro2::{Literal, TokenStream};
use quote::ToTokens;
use quote::{format_ident, quote};

use super::Emitter;
use super::goals::Writer;
use super::terms::float_literal;
use crate::ir::{Goal, Op, Symbols, Term};

/// A longer expression is left to `is/2` itself.
const MOST_WORDS: usize = 80;

/// Functions whose operands and result are integers.
const ON_INTEGERS: &[&str] =
    &["//", "rem", "mod", "div", "<<", ">>", "/\\", "\\/", "xor", "\\", "gcd", "msb"];
/// Functions that give an integer for integers.
const CLOSED: &[&str] = &["+", "-", "*", "min", "max", "abs", "sign", "^", "**"];
const ROUNDING: &[(&str, &str)] = &[
    ("truncate", "trunc"),
    ("floor", "floor"),
    ("ceiling", "ceil"),
    ("round", "round"),
    ("integer", "round"),
];

pub fn is_inline_expression(expression: &Term, symbols: &Symbols) -> bool {
    let mut is_inline = expression.size() <= MOST_WORDS;
    expression.walk(&mut |term| {
        is_inline &= match term {
            Term::Var(_) | Term::Number(_) => true,
            Term::Blob(blob) => {
                matches!(**blob, Blob::Long(_))
                    || matches!(**blob, Blob::Float(bits) if f64::from_bits(bits).is_finite())
            }
            _ => term
                .callable()
                .and_then(|(name, args)| Function::lookup(symbols.text(name), args.len()))
                .is_some_and(Function::is_pure),
        };
    });
    is_inline
}

/// Whether a goal is likely to bring a float into the program. A wrong "no" costs only speed.
pub fn may_make_float(goal: &Goal, symbols: &Symbols) -> bool {
    let is_integral = |name: &str| {
        ON_INTEGERS.contains(&name)
            || CLOSED.contains(&name)
            || ROUNDING.iter().any(|(its, _)| *its == name)
            || name == "random"
    };
    let mut found = false;
    let is_arithmetic = matches!(goal.op.name(), "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=");
    goal.args.iter().filter(|_| is_arithmetic).for_each(|arg| {
        arg.walk(&mut |term| {
            found |= term.callable().is_some_and(|(name, _)| !is_integral(symbols.text(name)))
        });
    });
    found
        || matches!(goal.op, Op::Builtin(builtin) if ["number", "read", "term_to", "get_time"].iter().any(|part| builtin.name.contains(part)))
}

/// An expression's code, which has the type `Int`, or else `Num`.
struct Value {
    code: TokenStream,
    is_int: bool,
    /// Whether it needs brackets to be an operand.
    is_loose: bool,
}

impl Value {
    fn tight(code: TokenStream, is_int: bool) -> Value {
        Value { code, is_int, is_loose: false }
    }

    fn operand(&self, as_int: bool) -> TokenStream {
        let code = &self.code;
        let code = if self.is_loose { quote!((#code)) } else { quote!(#code) };
        match (self.is_int, as_int) {
            (true, false) => quote!(#code.num()),
            (false, true) => quote!(#code.int()),
            _ => code,
        }
    }

    /// `operand`, where it stands alone.
    fn argument(&self, as_int: bool) -> TokenStream {
        if self.is_int == as_int { self.code.clone() } else { self.operand(as_int) }
    }
}

impl Emitter<'_> {
    /// Follows the bindings of the variables. Gives `false` if one has not even been set.
    fn load_operands(&mut self, expressions: &[&Term], out: &mut Writer) -> bool {
        for var in Term::vars(expressions.iter().copied()) {
            let Some(local) = out.state.values.get(&var).cloned() else { return false };
            if self.program.analysis.floats {
                let deref = self.deref(&local, true, &mut out.state);
                out.push(deref);
            } else if out.state.integers.insert(local.clone()) {
                let give_up = self.give_up(out);
                self.expect(&local, quote!(as_int()), &give_up, out);
            }
            out.state.resolved.insert(local);
        }
        true
    }

    /// The cell of an operand that is most likely a small integer.
    fn tagged(&mut self, term: &Term, out: &mut Writer) -> Option<TokenStream> {
        let local = term.as_var().and_then(|var| out.state.values.get(&var));
        let is_likely =
            local.is_some_and(|local| !self.program.analysis.floats || out.state.integers.contains(local));
        (is_likely || term.as_int().is_some()).then(|| {
            out.state.integers.extend(term.as_var().and_then(|var| out.state.values.get(&var)).cloned());
            self.build(term, out)
        })
    }

    /// `must_be_int` is for an operand of a function that takes only integers.
    fn value(&mut self, term: &Term, must_be_int: bool, out: &mut Writer) -> Value {
        let integer = |value: i64| (Literal::i64_unsuffixed(value).into_token_stream(), true);
        let float = |value: f64| (float_literal(value), false);
        let (literal, is_int) = match term {
            Term::Var(var) => {
                let local = out.state.values[var].clone();
                let is_int =
                    must_be_int || !self.program.analysis.floats || out.state.integers.contains(&local);
                out.state.integers.extend(is_int.then(|| local.clone()));
                return Value::tight(
                    if is_int { quote!(#local.to_int()) } else { quote!(#local.num()) },
                    is_int,
                );
            }
            Term::Number(cell) if cell.is_int() => integer(cell.int_value()),
            Term::Number(cell) if cell.float_value().is_finite() => float(cell.float_value()),
            Term::Blob(blob) => match **blob {
                Blob::Long(value) => integer(value),
                Blob::Float(bits) => float(f64::from_bits(bits)),
                _ => return Value::tight(quote!(Num::Unknown), false),
            },
            Term::Number(_) => return Value::tight(quote!(Num::Unknown), false),
            Term::Atom(name) | Term::Compound(name, _) => {
                let name = self.loaded.symbols.text(*name).to_owned();
                return self.operation(&name, term.args(), must_be_int, out);
            }
        };
        Value::tight(if is_int { quote!(Int::new(#literal)) } else { quote!(Num::Float(#literal)) }, is_int)
    }

    fn operation(&mut self, name: &str, args: &[Term], must_be_int: bool, out: &mut Writer) -> Value {
        let takes_ints =
            ON_INTEGERS.contains(&name) || must_be_int && matches!(name, "+" | "-" | "*" | "abs");
        let values: Vec<Value> = args.iter().map(|arg| self.value(arg, takes_ints, out)).collect();
        let is_int = takes_ints || CLOSED.contains(&name) && values.iter().all(|value| value.is_int);
        let symbol = match (name, args.len()) {
            ("+", 2) => Some(quote!(+)),
            ("-", _) => Some(quote!(-)),
            ("*", 2) => Some(quote!(*)),
            ("//", 2) => Some(quote!(/)),
            ("rem", 2) => Some(quote!(%)),
            ("<<", 2) => Some(quote!(<<)),
            (">>", 2) => Some(quote!(>>)),
            ("/\\", 2) => Some(quote!(&)),
            ("\\/", 2) => Some(quote!(|)),
            ("xor", 2) => Some(quote!(^)),
            ("\\", 1) => Some(quote!(!)),
            _ => None,
        };
        if let (Some(symbol), Some((last, first))) = (symbol, values.split_last()) {
            let (first, last) = (first.iter().map(|value| value.operand(is_int)), last.operand(is_int));
            return Value { code: quote!(#(#first)* #symbol #last), is_int, is_loose: true };
        }
        let method = |method: &str, as_int: bool, extra: TokenStream| {
            let (method, subject) = (format_ident!("{method}"), values[0].operand(as_int));
            let others = values[1..].iter().map(|value| value.argument(as_int));
            quote!(#subject.#method(#(#others)* #extra))
        };
        match (name, args.len(), ROUNDING.iter().find(|(its, _)| *its == name)) {
            ("mod", 2, _) => Value::tight(method("modulo", true, quote!()), true),
            ("div", 2, _) => Value::tight(method("floor_divide", true, quote!()), true),
            ("^", 2, _) if is_int => Value::tight(method("power", true, quote!()), true),
            ("min" | "max", 2, _) | ("abs", 1, _) => Value::tight(method(name, is_int, quote!()), is_int),
            ("/", 2, _) => Value::tight(
                method(if self.is_iso { "float_divide" } else { "divide" }, false, quote!()),
                false,
            ),
            ("sqrt", 1, _) => Value::tight(method("apply", false, quote!(f64::sqrt)), false),
            ("float", 1, _) => Value::tight(method("apply", false, quote!(std::convert::identity)), false),
            // ISO rounds a half upwards.
            (_, 1, Some((_, rounding))) if !(self.is_iso && *rounding == "round") => {
                let (rounding, is_iso) = (format_ident!("{rounding}"), self.is_iso);
                Value::tight(method("round_with", false, quote!(f64::#rounding, #is_iso)), true)
            }
            _ => {
                let function = Function::lookup(name, args.len())
                    .map(|function| format_ident!("{}", format!("{function:?}")));
                let (args, is_iso) = (values.iter().map(|value| value.argument(false)), self.is_iso);
                Value::tight(quote!(Num::call(Function::#function, [#(#args),*], #is_iso)), false)
            }
        }
    }

    /// Writes `let Some(target) = value else` leave for the interpreter.
    fn settle(
        &mut self,
        target: TokenStream,
        value: Option<TokenStream>,
        kind: TokenStream,
        out: &mut Writer,
    ) {
        let (value, give_up) = (value.unwrap_or(quote!(None::<#kind>)), self.give_up(out));
        out.push(quote!(let Some(#target) = #value else { #give_up };));
    }

    pub(super) fn evaluate(&mut self, result: &Term, expression: &Term, out: &mut Writer) {
        let mut is_int = true;
        let value = self.load_operands(&[expression], out).then(|| {
            if let Some((name, [left, right])) = expression.callable()
                && let Some(method) = [("+", "plus"), ("-", "minus")]
                    .iter()
                    .find(|(its, _)| *its == self.loaded.symbols.text(name))
                && let Some((left, right)) = self.tagged_pair(left, right, out)
            {
                let method = format_ident!("{}", method.1);
                return quote!(#left.#method(#right));
            }
            let value = self.value(expression, false, out);
            is_int = value.is_int;
            let code = value.operand(is_int);
            quote!(#code.cell())
        });
        self.set_missing(&[expression], out);
        let local = self.names.local(
            result
                .as_var()
                .filter(|_| self.is_new(result, &out.state))
                .map_or("value", |var| self.loaded.symbols.name(var)),
        );
        self.settle(quote!(#local), value, quote!(Cell), out);
        out.state.integers.extend(is_int.then(|| local.clone()));
        out.state.resolved.insert(local.clone());
        match result.as_var().filter(|_| self.is_new(result, &out.state)) {
            Some(var) => _ = out.state.values.insert(var, local),
            None => self.unify_atomic(result, &local, out),
        }
    }

    /// Sets the local `order` to the order of two expressions.
    pub(super) fn order_values(&mut self, left: &Term, right: &Term, out: &mut Writer) {
        let value = self.load_operands(&[left, right], out).then(|| {
            if let Some((left, right)) = self.tagged_pair(left, right, out) {
                return quote!(#left.order(#right));
            }
            let (left, right) = (self.value(left, false, out), self.value(right, false, out));
            let is_int = left.is_int && right.is_int;
            let (left, right) = (left.operand(is_int), right.argument(is_int));
            quote!(#left.order(#right))
        });
        self.set_missing(&[left, right], out);
        self.settle(quote!(order), value, quote!(Ordering), out);
    }

    fn tagged_pair(
        &mut self,
        left: &Term,
        right: &Term,
        out: &mut Writer,
    ) -> Option<(TokenStream, TokenStream)> {
        let known = out.state.integers.clone();
        let pair = self.tagged(left, out).zip(self.tagged(right, out));
        if pair.is_none() {
            out.state.integers = known;
        }
        pair
    }

    /// An operand that is a new variable is an error, but the code after it still names it.
    fn set_missing(&mut self, expressions: &[&Term], out: &mut Writer) {
        Term::vars(expressions.iter().copied())
            .into_iter()
            .for_each(|var| _ = self.build(&Term::Var(var), out));
    }
}
