//! Destructive assignment and global variables.

use crate::engine::machine::{Atom, Compound, Context, Outcome, Term};

builtins! {
    /// Replaces an argument of a compound term until backtracking.
    "setarg"/3 => |m, [position, term, value]| match place(m, position, term)? {
        Some((compound, index)) => m.set_arg(compound, index, value).map(|()| true),
        None => Ok(false),
    };
    /// Replaces an argument of a compound term with a copy that survives backtracking.
    "nb_setarg"/3 => keep_arg;
    /// The same as `nb_setarg/3`.
    "nb_linkarg"/3 => keep_arg;
    // For a library's own term that is never ground, so that the compiler need not doubt those that are.
    "$keep_arg"/3 => keep_arg;
    /// Sets a global variable until backtracking.
    "b_setval"/2 => |m, [name, value]| {
        let name = m.expect_atom(name)?;
        let holder = match m.global(name) {
            Some(holder) => holder,
            None => unset(m, name)?,
        };
        m.set_arg(holder, 0, value).map(|()| true)
    };
    /// Sets a global variable to a copy that survives backtracking.
    "nb_setval"/2 => keep_value;
    /// The same as `nb_setval/2`.
    "nb_linkval"/2 => keep_value;
    /// Gives the value of a global variable.
    "b_getval"/2 => get_value;
    /// The same as `b_getval/2`.
    "nb_getval"/2 => get_value;
    /// Removes a global variable.
    "nb_delete"/1 => |m, [name]| m.expect_atom(name).map(|name| m.remove_global(name)).map(|()| true);
    "$global_names"/1 => |m, [names]| {
        let set: Vec<_> = m.global_names().into_iter().filter(|&name| value_of(m, name).is_some()).collect();
        let list = m.list(set.into_iter().map(Term::from));
        Ok(m.unify(names, list))
    };
}

#[inline]
fn place<'m>(
    m: &mut Context<'m>,
    position: Term<'m>,
    term: Term<'m>,
) -> Outcome<'m, Option<(Compound<'m>, usize)>> {
    let (position, compound) = (m.expect_natural(position)?, m.expect_compound(term)?);
    Ok((1..=compound.arity()).contains(&position).then(|| (compound, position - 1)))
}

fn keep_arg<'m>(m: &mut Context<'m>, [position, term, value]: [Term<'m>; 3]) -> Outcome<'m> {
    let Some((compound, index)) = place(m, position, term)? else { return Ok(false) };
    m.keep_arg(compound, index, value).map(|()| true)
}

fn keep_value<'m>(m: &mut Context<'m>, [name, value]: [Term<'m>; 2]) -> Outcome<'m> {
    let name = m.expect_atom(name)?;
    let holder = m.global_or_new(name);
    m.keep_arg(holder, 0, value).map(|()| true)
}

fn get_value<'m>(m: &mut Context<'m>, [name, value]: [Term<'m>; 2]) -> Outcome<'m> {
    let key = m.expect_atom(name)?;
    let found = value_of(m, key).ok_or_else(|| m.existence_error("variable", name))?;
    Ok(m.unify(value, found))
}

/// What a variable holds once backtracking has undone its first `b_setval/2`: a name that only hornc uses.
const UNSET: Atom = Atom::LINK;

#[cold]
fn unset<'m>(m: &mut Context<'m>, name: Atom) -> Outcome<'m, Compound<'m>> {
    let holder = m.global_or_new(name);
    m.keep_arg(holder, 0, UNSET.into()).map(|()| holder)
}

#[inline]
fn value_of<'m>(m: &Context<'m>, name: Atom) -> Option<Term<'m>> {
    m.global(name).map(|holder| holder.arg(0)).filter(|value| value.as_atom() != Some(UNSET))
}
