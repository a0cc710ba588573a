//! Operators and character conversion. ISO 8.14.3 to 8.14.6.

use std::sync::Arc;

use super::access::on_behalf_of;
use super::options::matching;
use super::text::{as_char, char_atom};
use crate::engine::machine::{Atom, Context, Outcome, Term};
use crate::text::syntax::{Operator, OperatorError, Specifier};

builtins! {
    /// Declares one operator or a list of them. Priority 0 removes them.
    "op"/3 => op;
    "$current_operators"/4 => current_operators;
    /// Makes the reader take one character for another, while the flag `char_conversion` is on.
    "char_conversion"/2 => char_conversion;
    "$current_conversions"/3 => current_conversions;
}

fn expect_priority<'m>(m: &mut Context<'m>, priority: Term<'m>) -> Outcome<'m, u16> {
    match priority.as_int() {
        Some(value @ 0..=1200) => Ok(value as u16),
        _ => Err(m.domain_error("operator_priority", priority)),
    }
}

fn expect_specifier<'m>(m: &mut Context<'m>, specifier: Term<'m>) -> Outcome<'m, Specifier> {
    let known = specifier.as_atom().and_then(|name| Specifier::from_name(m.text(name)));
    known.ok_or_else(|| m.domain_error("operator_specifier", specifier))
}

/// A name under a module other than `user` is an operator only there.
fn op<'m>(m: &mut Context<'m>, [priority, specifier, names]: [Term<'m>; 3]) -> Outcome<'m> {
    let (iso, (module, names)) = (m.flags.iso, m.strip_module(names));
    m.expect_int(priority)?;
    // Brackets can be a postfix operator. Otherwise `[]` is a list of no names.
    let is_postfix = m.expect_atom(specifier).map(|name| matches!(m.text(name), "xf" | "yf"))?;
    let names = if names.as_atom().is_some() && (iso || is_postfix || !names.is_nil()) {
        vec![names]
    } else {
        m.expect_list(names)?
    };
    let names = names
        .into_iter()
        .map(|name| name.unqualified(module))
        .map(|(module, name)| Ok((module, m.expect_atom(name)?)))
        .collect::<Outcome<'m, Vec<_>>>()?;
    let (value, specifier) = (expect_priority(m, priority)?, expect_specifier(m, specifier)?);
    let refusal = |m: &mut Context<'m>, error, name: Atom| match error {
        OperatorError::Priority => m.domain_error("operator_priority", priority),
        OperatorError::Modify => m.permission_error("modify", "operator", name.into()),
        OperatorError::Create => m.permission_error("create", "operator", name.into()),
    };
    // All are declared, or none.
    for &(_, name) in &names {
        m.operators.check(m.text(name), value, specifier, iso).map_err(|error| refusal(m, error, name))?;
    }
    for (module, name) in names {
        let (text, scope) = (m.text(name), m.text(module));
        if module == Atom::USER || module == Atom::SYSTEM {
            m.operators.define(text, value, specifier, iso).map_err(|error| refusal(m, error, name))?;
        } else {
            m.local_operators.define(scope, text, value, specifier);
        }
    }
    Ok(true)
}

/// Gives the `op(Priority, Specifier, Name)` terms that match.
fn current_operators<'m>(
    m: &mut Context<'m>,
    [priority, specifier, name, answers]: [Term<'m>; 4],
) -> Outcome<'m> {
    on_behalf_of(m, ("current_op", 3), |m| {
        if !priority.is_var() {
            if !m.flags.iso {
                m.expect_int(priority)?;
            }
            expect_priority(m, priority)?;
        }
        if !specifier.is_var() {
            if !m.flags.iso {
                m.expect_atom(specifier)?;
            }
            expect_specifier(m, specifier)?;
        }
        let (module, bare) = m.strip_module(name);
        let (qualifier, module) = (module.into(), m.text(module));
        let operators = m.operators_of(module);
        let mut found: Vec<(&str, Operator)> = if bare.is_var() {
            operators.iter().collect()
        } else {
            let text = m.expect_atom(bare).map(|atom| m.text(atom))?;
            operators.lookup(text).iter().map(|operator| (text, operator)).collect()
        };
        found.sort_by_key(|&(text, operator)| (operator.priority, text));
        let as_term = |(text, operator): (&str, Operator)| {
            let [specifier, own] = [operator.specifier.name(), text].map(|text| m.atom(text));
            let own =
                if name.as_compound().is_some() { m.compound(Atom::COLON, &[qualifier, own]) } else { own };
            m.structure("op", &[Term::small(operator.priority.into()), specifier, own])
        };
        let candidates = found.into_iter().map(as_term).collect();
        let pattern = m.structure("op", &[priority, specifier, name]);
        matching(m, pattern, candidates, answers)
    })
}

fn char_conversion<'m>(m: &mut Context<'m>, [from, to]: [Term<'m>; 2]) -> Outcome<'m> {
    if from.is_var() || to.is_var() {
        return Err(m.instantiation_error());
    }
    let (from, to) =
        as_char(m, from).zip(as_char(m, to)).ok_or_else(|| m.representation_error("character"))?;
    let table = Arc::make_mut(m.flags.conversions.get_or_insert_default());
    if from == to {
        table.remove(&from);
    } else {
        table.insert(from, to);
    }
    Ok(true)
}

/// Gives the `From-To` pairs that match, of the characters asked about, those converted, and Latin-1.
fn current_conversions<'m>(m: &mut Context<'m>, [from, to, answers]: [Term<'m>; 3]) -> Outcome<'m> {
    on_behalf_of(m, ("current_char_conversion", 2), |m| {
        let table = m.flags.conversions.clone().unwrap_or_default();
        let mut characters: Vec<char> = ('\0'..='\u{ff}').chain(table.keys().copied()).collect();
        for given in [from, to].into_iter().filter(|given| !given.is_var()) {
            characters.push(as_char(m, given).ok_or_else(|| m.type_error("character", given))?);
        }
        characters.sort_unstable();
        characters.dedup();
        let as_pair = |c: char| {
            let pair = [c, table.get(&c).copied().unwrap_or(c)].map(|c| char_atom(m, c));
            m.compound(Atom::MINUS, &pair)
        };
        let candidates = characters.into_iter().map(as_pair).collect();
        let pattern = m.compound(Atom::MINUS, &[from, to]);
        matching(m, pattern, candidates, answers)
    })
}
