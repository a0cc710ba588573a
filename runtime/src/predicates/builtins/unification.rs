//! Unification, type tests, comparison, and taking terms apart (ISO 8.2 to 8.5).

use std::cmp::Ordering;

use crate::engine::machine::{Atom, Context, Outcome, Term, View};
use crate::predicates::terms::renaming::{copy_sharing, rename};

builtins! {
    /// Unifies two terms. ISO 8.2.1.
    "="/2 => |m, [left, right]| Ok(m.unify(left, right));
    /// Is an unbound variable. ISO 8.3.1.
    "var"/1 => |_, [term]| Ok(term.is_var());
    /// Is not an unbound variable. ISO 8.3.7.
    "nonvar"/1 => |_, [term]| Ok(!term.is_var());
    /// Is an atom. ISO 8.3.2.
    "atom"/1 => |_, [term]| Ok(term.as_atom().is_some());
    /// Is an integer. ISO 8.3.3.
    "integer"/1 => |_, [term]| Ok(matches!(term.view(), View::Int(_) | View::Big(_)));
    /// Is a float. ISO 8.3.4.
    "float"/1 => |_, [term]| Ok(matches!(term.view(), View::Float(_)));
    /// Is a rational or a float. ISO 8.3.8.
    "number"/1 => |_, [term]| Ok(matches!(term.view(), View::Int(_) | View::Big(_) | View::Rational(_) | View::Float(_)));
    /// Is an integer, or a fraction such as `1r3`.
    "rational"/1 => |_, [term]| Ok(matches!(term.view(), View::Int(_) | View::Big(_) | View::Rational(_)));
    /// Is a string.
    "string"/1 => |_, [term]| Ok(matches!(term.view(), View::Str(_)));
    /// Is an atom, a number or a string. ISO 8.3.5.
    "atomic"/1 => |_, [term]| Ok(term.is_atomic());
    /// Is a compound term. ISO 8.3.6.
    "compound"/1 => |_, [term]| Ok(term.as_compound().is_some());
    /// Is an atom or a compound term. ISO 8.3.9.
    "callable"/1 => |_, [term]| Ok(term.is_callable());
    /// The terms are identical. ISO 8.4.1.
    "=="/2 => |m, [left, right]| Ok(m.compare(left, right).is_eq());
    /// The terms are not identical. ISO 8.4.1.
    "\\=="/2 => |m, [left, right]| Ok(m.compare(left, right).is_ne());
    /// Comes before, in the standard order. ISO 8.4.1.
    "@<"/2 => |m, [left, right]| Ok(m.compare(left, right).is_lt());
    /// Comes after, in the standard order. ISO 8.4.1.
    "@>"/2 => |m, [left, right]| Ok(m.compare(left, right).is_gt());
    /// Does not come after, in the standard order. ISO 8.4.1.
    "@=<"/2 => |m, [left, right]| Ok(m.compare(left, right).is_le());
    /// Does not come before, in the standard order. ISO 8.4.1.
    "@>="/2 => |m, [left, right]| Ok(m.compare(left, right).is_ge());
    /// Gives `<`, `=` or `>` for the standard order of two terms. ISO 8.4.2.
    "compare"/3 => compare;
    /// Relates a term to its name and arity. ISO 8.5.1.
    "functor"/3 => functor;
        /// Copies a term, with new variables that keep their attributes. It may share a large term's ground parts. ISO 8.5.4.
    "copy_term"/2 => |m, [term, copy]| Ok(copy_sharing(m, term)).map(|made| m.unify(copy, made));
    /// The same, but the copy shares nothing with the original, so that `setarg/3` can change just one.
    "duplicate_term"/2 => duplicate;
    /// Copies a term, with new variables that have no attributes. It may share the parts that are ground.
    "copy_term_nat"/2 => |m, [term, copy]| Ok(rename(m, Term::NIL, term)).map(|made| m.unify(copy, made));
    "$rename_lambda"/3 => |m, [shared, term, copy]| Ok(rename(m, shared, term)).map(|made| m.unify(copy, made));
    "$arg"/3 => arg;
}

fn compare<'m>(m: &mut Context<'m>, [order, left, right]: [Term<'m>; 3]) -> Outcome<'m> {
    if !order.is_var() && !matches!(m.expect_atom(order)?, Atom::LESS | Atom::EQUALS | Atom::GREATER) {
        return Err(m.domain_error("order", order));
    }
    let name = match m.compare(left, right) {
        Ordering::Less => Atom::LESS,
        Ordering::Equal => Atom::EQUALS,
        Ordering::Greater => Atom::GREATER,
    };
    Ok(m.unify(order, name.into()))
}

fn functor<'m>(m: &mut Context<'m>, [term, name, arity]: [Term<'m>; 3]) -> Outcome<'m> {
    if !term.is_var() {
        super::inspection::expect_arguments(m, term)?;
        let (its_name, its_arity) = term.as_compound().map_or((term, 0), |it| (it.name().into(), it.arity()));
        let its_arity = m.int(its_arity as i64);
        return Ok(m.unify(name, its_name) && m.unify(arity, its_arity));
    }
    if name.is_var() || arity.is_var() {
        return Err(m.instantiation_error());
    }
    m.expect_int(arity)?;
    if !name.is_atomic() {
        return Err(m.type_error("atomic", name));
    }
    let built = match m.expect_natural(arity)? {
        0 => name,
        count if count >= u32::MAX as usize => return Err(m.representation_error("max_arity")),
        count => {
            let expected = if m.flags.iso { "atom" } else { "callable" };
            let name = name.as_atom().ok_or_else(|| m.type_error(expected, name))?;
            m.skeleton(name, count)?
        }
    };
    Ok(m.unify(term, built))
}

/// `arg/3` for a position that is given.
fn arg<'m>(m: &mut Context<'m>, [position, term, argument]: [Term<'m>; 3]) -> Outcome<'m> {
    let read = |m: &mut Context<'m>| {
        if term.is_var() {
            return Err(m.instantiation_error());
        }
        let (number, compound) = (m.expect_int(position)?, m.expect_compound(term)?);
        if m.flags.iso {
            m.expect_natural(position)?;
        }
        Ok(usize::try_from(number)
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&it| it < compound.arity() && term.as_empty_compound().is_none())
            .map(|it| compound.arg(it)))
    };
    let found = read(m).map_err(|error| m.blame(error, "arg", 3))?;
    Ok(found.is_some_and(|found| m.unify(argument, found)))
}

fn duplicate<'m>(m: &mut Context<'m>, [term, copy]: [Term<'m>; 2]) -> Outcome<'m> {
    let made = m.copy(term, true);
    Ok(m.unify(copy, made))
}
