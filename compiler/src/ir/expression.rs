//! Which arithmetic is compiled in line.

use hornc_runtime::machine::Blob;
use hornc_runtime::number::Function;

use super::{Symbols, Term};

/// A longer expression is left to `is/2` itself.
const MOST_WORDS: usize = 80;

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
