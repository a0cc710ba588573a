//! Rust names for Prolog's. They hold only ASCII letters, digits and underscores, and never clash:
//! a function's name has an underscore before a digit, and a local's has none.

use std::collections::BTreeMap;

use hornc_runtime::machine::Atom;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::number;
use crate::ir::{Procedure, Symbols};

/// Rust's keywords, and the names that generated code has in scope.
const TAKEN: &str = "abstract as async await become box break const continue crate do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super trait \
    true try type typeof unsafe unsized use virtual where while yield \
    m h k depth next again attempt start saved it order atom functor int list structure skeleton new_var var_at";

/// Each name in use, with the last number that has been put after it.
type Taken = BTreeMap<String, usize>;

/// What the program's image has a table of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Numbered {
    Builtin,
    Link,
}

#[derive(Default)]
pub struct Names {
    globals: Taken,
    locals: Taken,
    constants: BTreeMap<(Atom, usize), Ident>,
    numbers: BTreeMap<(Numbered, usize), Ident>,
}

fn symbol_name(symbol: char) -> &'static str {
    const NAMES: &[(char, &str)] = &[
        ('+', "plus"),
        ('-', "minus"),
        ('*', "star"),
        ('/', "slash"),
        ('\\', "not"),
        ('^', "caret"),
        ('<', "less"),
        ('>', "greater"),
        ('=', "equal"),
        (':', "colon"),
        ('.', "dot"),
        (',', "comma"),
        (';', "or"),
        ('!', "cut"),
        ('?', "query"),
        ('@', "at"),
        ('#', "hash"),
        ('&', "and"),
        ('|', "bar"),
        ('{', "curly"),
        ('(', "open"),
        (')', "close"),
    ];
    NAMES.iter().find(|(its, _)| *its == symbol).map_or("", |(_, name)| name)
}

/// `text` in snake case, starting with a letter; or else `fallback`.
pub fn snake_case(text: &str, fallback: &str) -> String {
    let (mut spelled, mut previous) = (String::new(), ' ');
    let has_letters = text.contains(|c: char| c.is_ascii_alphanumeric());
    for c in text.chars().take(40) {
        if !c.is_ascii_alphanumeric() || c.is_ascii_uppercase() && previous.is_ascii_lowercase() {
            spelled.push('_');
        }
        spelled.extend(c.is_ascii_alphanumeric().then(|| c.to_ascii_lowercase()));
        spelled.push_str(if has_letters { "" } else { symbol_name(c) });
        previous = c;
    }
    let name = spelled.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("{fallback}{name}") }
}

/// `name`, or the first that is free with `joint` and a number after it.
fn claim(taken: &mut Taken, name: &str, joint: &str, is_reserved: impl Fn(&str) -> bool) -> Ident {
    let (mut count, mut free) = (taken.get(name).copied().unwrap_or(1), name.to_owned());
    while is_reserved(&free) || taken.contains_key(&free) {
        count += 1;
        free = format!("{name}{joint}{count}");
    }
    let ident = format_ident!("{free}");
    taken.extend([(free, 1), (name.to_owned(), count)]);
    ident
}

impl Names {
    pub fn function(&mut self, procedure: &Procedure, suffix: &str) -> Ident {
        let (name, arity) = &procedure.source;
        let rest = snake_case(&procedure.name()[name.len()..], "");
        let name = format!(
            "{}_{arity}{}{rest}{suffix}",
            snake_case(name, "predicate"),
            if rest.is_empty() { "" } else { "_" }
        );
        // Its label is the same name in capitals, and its wrapper has a suffix.
        let name = if name.starts_with("atom_") || name.starts_with("functor_") || name.ends_with("_restored")
        {
            format!("p_{name}_x")
        } else {
            name
        };
        claim(&mut self.globals, &name, "_v", |_| false)
    }

    pub fn start_function(&mut self) {
        self.locals.clear();
    }

    pub fn local(&mut self, hint: &str) -> Ident {
        let words = snake_case(hint, "v");
        let join = |name: String, word: &str| {
            format!(
                "{name}{}{word}",
                if name.is_empty() || word.starts_with(|c: char| c.is_ascii_digit()) { "" } else { "_" }
            )
        };
        let name = words.split('_').fold(String::new(), join);
        let joint = if name.ends_with(|c: char| c.is_ascii_digit()) { "_n" } else { "" };
        claim(&mut self.locals, &name, joint, |name| TAKEN.split_whitespace().any(|it| it == name))
    }

    /// The constant for an atom, or for a functor.
    pub fn constant(&mut self, name: Atom, arity: usize, symbols: &Symbols) -> Ident {
        if (name, arity) == (Atom::NIL, 0) {
            return format_ident!("NIL");
        }
        let constant = self.constants.entry((name, arity)).or_insert_with(|| {
            let text = snake_case(symbols.text(name), "x");
            let name = if arity == 0 { format!("atom_{text}") } else { format!("functor_{text}_{arity}") };
            format_ident!("{}", claim(&mut self.globals, &name, "_v", |_| false).to_string().to_uppercase())
        });
        constant.clone()
    }

    /// The constant for a predicate's place in a table of the image.
    pub fn numbered(&mut self, table: Numbered, number: usize, name: &str, arity: usize) -> Ident {
        let constant = self.numbers.entry((table, number)).or_insert_with(|| {
            let kind = if table == Numbered::Builtin { "builtin" } else { "link" };
            let name = format!("{kind}_{}_{arity}", snake_case(name, "x"));
            format_ident!("{}", claim(&mut self.globals, &name, "_v", |_| false).to_string().to_uppercase())
        });
        constant.clone()
    }

    pub fn constants(&self) -> TokenStream {
        let definition = |((name, arity), constant): (&(Atom, usize), &Ident)| {
            let (name, count) = (Literal::u32_unsuffixed(name.0), number(*arity));
            let value = if *arity == 0 { quote!(atom(#name)) } else { quote!(functor(#name, #count)) };
            quote!(const #constant: Cell = #value;)
        };
        let place = |(&(_, value), constant): (&(Numbered, usize), &Ident)| {
            let value = number(value);
            quote!(const #constant: usize = #value;)
        };
        self.constants.iter().map(definition).chain(self.numbers.iter().map(place)).collect()
    }
}
