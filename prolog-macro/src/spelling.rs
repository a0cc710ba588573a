//! Other spellings for the Prolog that Rust's lexer rejects.
//!
//! Before: `p(X) :- not q(X), X != "New York"atom.`
//! After:  `p(X) :-  \+ q(X), X \= 'New York'.`
//!
//! Only a clause that is an error as it stands is respelt, so that no clause which a `.pl` file would
//! accept changes its meaning: a program may declare `not` as an operator of its own.

use std::collections::HashSet;

use hornc::{Diagnostic, Severity};

use crate::block::{Block, Token};

const SYMBOLS: &str = r"+-*/\^<>=~:.?@#&$";

/// Gives the new text for the token at an index.
type Spelling = fn(&[Token], usize) -> Option<String>;

/// Runs of punctuation, each with the text of as many characters that it stands for.
const SIGNS: &[(&str, &str)] = &[("!=", r"\="), ("#!", r"#\"), ("||", r"\/"), ("#&&", r"#/\")];

/// `check` reports what is wrong with a text.
pub fn respell(block: &mut Block, check: impl Fn(String) -> Vec<Diagnostic>) {
    let clauses = clause_numbers(&block.tokens);
    for spelling in [symbol as Spelling, negation] {
        let tokens = &block.tokens;
        let code = (0..tokens.len()).filter(|&index| !tokens[index].in_comment);
        let changes: Vec<_> = code.filter_map(|index| Some((index, spelling(tokens, index)?))).collect();
        if changes.is_empty() {
            continue;
        }
        let errors =
            check(block.text()).into_iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        let places = errors.filter_map(|error| error.place).filter(|place| place.source == 0);
        let broken: HashSet<_> = places.map(|place| clauses[block.index_at(place.span.start)]).collect();
        for (index, text) in changes.into_iter().filter(|(index, _)| broken.contains(&clauses[*index])) {
            block.tokens[index].text = text;
        }
    }
}

/// Which clause each token is in.
fn clause_numbers(tokens: &[Token]) -> Vec<usize> {
    let mut clause = 0;
    let number = |(index, token): (usize, &Token)| {
        let joined =
            token.text == "." && token.before.is_empty() && index > 0 && is_symbolic(&tokens[index - 1].text);
        let spaced = tokens.get(index + 1).is_none_or(|next| !next.before.is_empty() || next.in_comment);
        let own = clause;
        clause += usize::from(!token.in_comment && token.text.ends_with('.') && spaced && !joined);
        own
    };
    tokens.iter().enumerate().map(number).collect()
}

fn is_symbolic(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| SYMBOLS.contains(c))
}

/// The character for a token that is part of one of `SIGNS`.
fn sign(tokens: &[Token], index: usize) -> Option<String> {
    let within = |(written, meant): &(&str, &str), offset: usize| {
        let run = tokens.get(index.checked_sub(offset)?..)?.get(..written.len())?;
        let is_whole = run[1..].iter().all(|token| token.before.is_empty());
        let is_written = run.iter().enumerate().all(|(at, token)| token.text == written[at..=at]);
        (is_whole && is_written).then(|| meant[offset..=offset].to_owned())
    };
    SIGNS.iter().find_map(|sign| (0..sign.0.len()).find_map(|offset| within(sign, offset)))
}

/// A sign, or `"..."atom`.
fn symbol(tokens: &[Token], index: usize) -> Option<String> {
    sign(tokens, index).or_else(|| atom(&tokens[index], tokens.get(index + 1)))
}

fn atom(token: &Token, next: Option<&Token>) -> Option<String> {
    let touching = next.filter(|next| next.before.is_empty()).map(|next| &*next.text);
    let literal = token.text.ends_with("atom").then(|| syn::parse_str::<syn::LitStr>(&token.text).ok())??;
    let name = (literal.suffix() == "atom").then(|| literal.value())?;
    // Quoted, it would no longer be an operator.
    if is_symbolic(&name) && name != "." && !name.starts_with("/*") {
        return Some(format!(" {name}{}", if touching == Some("(") { "" } else { " " }));
    }
    let escape = |c: char| match c {
        '\\' | '\'' => format!("\\{c}"),
        _ if c.is_control() => format!("\\x{:x}\\", u32::from(c)),
        _ => c.to_string(),
    };
    Some(format!(" '{}'", name.chars().map(escape).collect::<String>()))
}

/// `not`, then layout, then the start of a goal.
fn negation(tokens: &[Token], index: usize) -> Option<String> {
    let (token, next) = (&tokens[index], tokens.get(index + 1));
    let starts_goal =
        |next: &Token| next.text.starts_with(|c: char| c.is_alphanumeric() || "_([{!\"'% ".contains(c));
    (token.text == "not" && next.is_some_and(|next| !next.before.is_empty() && starts_goal(next)))
        .then(|| r" \+".into())
}
