//! File name patterns, with `?`, `*`, `[a-z]`, `{one,other}` and `\` before a plain character.

use std::str::Chars;

use crate::engine::machine::{Context, Outcome, Term};
use crate::predicates::builtins::io::options::settings;
use crate::predicates::terms::text;

builtins! {
    /// wildcard_match(+Pattern, +Text): Text matches Pattern, with `?`, `*`, `[a-z]` and `{one,other}`.
    "wildcard_match"/2 => |m, [pattern, name]| wildcard_match(m, [pattern, name, Term::NIL]);
    /// wildcard_match(+Pattern, +Text, +Options): As wildcard_match/2, with `case_sensitive(false)`.
    "wildcard_match"/3 => wildcard_match;
}

fn wildcard_match<'m>(m: &mut Context<'m>, [pattern, name, options]: [Term<'m>; 3]) -> Outcome<'m> {
    let (mut pattern, mut name) = (text::expect_any(m, pattern, "text")?, text::expect_any(m, name, "text")?);
    for setting in settings(m, options, "wildcard_option")? {
        if setting.name == "case_sensitive" && !setting.boolean(m)? {
            (pattern, name) = (pattern.to_lowercase().into(), name.to_lowercase().into());
        }
    }
    matches(&pattern, &name).map_err(|mistake| m.syntax_error(mistake))
}

/// Follows every way of matching at once, so that no pattern takes more than quadratic time.
/// The error is SWI-Prolog's name for the mistake in the pattern.
pub(super) fn matches(pattern: &str, text: &str) -> Result<bool, &'static str> {
    let text: Vec<char> = text.chars().collect();
    let advance = |reached: &[bool], accepts: &dyn Fn(char) -> bool| -> Vec<bool> {
        std::iter::once(false).chain(text.iter().zip(reached).map(|(&c, &here)| here && accepts(c))).collect()
    };
    // Which lengths of prefix the pattern so far matches; and for each open brace, those before it and after it.
    let mut reached: Vec<bool> = (0..=text.len()).map(|length| length == 0).collect();
    let mut braces: Vec<(Vec<bool>, Vec<bool>)> = Vec::new();
    let mut rest = pattern.chars();
    while let Some(symbol) = rest.next() {
        match (symbol, braces.last_mut()) {
            ('*', _) => (1..reached.len()).for_each(|length| reached[length] |= reached[length - 1]),
            ('?', _) => reached = advance(&reached, &|_| true),
            ('[', _) => {
                let ranges = ranges(&mut rest).ok_or("Unmatched '['")?;
                reached = advance(&reached, &|c| ranges.iter().any(|&(low, high)| (low..=high).contains(&c)));
            }
            ('{', _) => braces.push((reached.clone(), vec![false; reached.len()])),
            (',' | '}', Some((before, after))) => {
                after.iter_mut().zip(&reached).for_each(|(after, here)| *after |= here);
                reached.clone_from(if symbol == ',' { before } else { after });
                braces.pop_if(|_| symbol == '}');
            }
            _ => {
                let literal = if symbol == '\\' { rest.next().unwrap_or(symbol) } else { symbol };
                reached = advance(&reached, &|c| c == literal);
            }
        }
    }
    if braces.is_empty() { Ok(reached[text.len()]) } else { Err("Unmatched '{'") }
}

/// Reads what follows a `[`, up to and with its `]`.
fn ranges(rest: &mut Chars<'_>) -> Option<Vec<(char, char)>> {
    let plain = |c, rest: &mut Chars<'_>| if c == '\\' { rest.next() } else { Some(c) };
    let mut ranges = Vec::new();
    loop {
        let low = match rest.next()? {
            ']' => return Some(ranges),
            c => plain(c, rest)?,
        };
        let is_range = rest.as_str().starts_with('-') && !rest.as_str().starts_with("-]");
        ranges.push((low, if is_range { plain(rest.nth(1)?, rest)? } else { low }));
    }
}
