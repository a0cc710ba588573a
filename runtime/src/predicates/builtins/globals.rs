//! Destructive assignment and global variables.

use crate::engine::image::Assumption;
use crate::engine::machine::{Atom, Compound, Context, Outcome, Term};

builtins! {
    /// Replaces an argument of a compound term until backtracking.
    "setarg"/3 => |m, args| replace(m, args, Some(Assumption::NoAssignment), Context::set_arg);
    /// Replaces an argument of a compound term with a copy that survives backtracking.
    "nb_setarg"/3 => |m, args| replace(m, args, Some(Assumption::NoLastingChange), Context::keep_arg);
    /// The same with no copy. Backtracking may still undo bindings inside the value.
    "nb_linkarg"/3 => |m, args| replace(m, args, Some(Assumption::NoLastingChange), Context::link_arg);
    // For a library's own term, which is never ground and which no program sees, so that no assumption falls.
    "$set_arg"/3 => |m, args| replace(m, args, None, Context::set_arg);
    "$keep_arg"/3 => |m, args| replace(m, args, None, Context::keep_arg);
    /// Sets a global variable until backtracking.
    "b_setval"/2 => set_value;
    /// Sets a global variable to a copy that survives backtracking.
    "nb_setval"/2 => |m, [name, value]| lasting(m, name).and_then(|it| m.keep_arg(it, VALUE, value)).map(|()| true);
    /// The same with no copy. Backtracking may still undo bindings inside the value.
    "nb_linkval"/2 => |m, [name, value]| lasting(m, name).and_then(|it| m.link_arg(it, VALUE, value)).map(|()| true);
    /// Gives the value of a global variable.
    "b_getval"/2 => get_value;
    /// The same as `b_getval/2`.
    "nb_getval"/2 => get_value;
    /// Removes a global variable.
    "nb_delete"/1 => |m, [name]| m.expect_atom(name).map(|name| m.remove_global(name)).map(|()| true);
    "$global_value"/2 => |m, [name, value]| Ok(name.as_atom().and_then(|it| value_of(m, it)).is_some_and(|it| m.unify(value, it)));
    "$global_names"/1 => |m, [names]| {
        let set: Vec<_> = m.global_names().into_iter().filter(|&name| value_of(m, name).is_some()).collect();
        let list = m.list(set.into_iter().map(Term::from));
        Ok(m.unify(names, list))
    };
}

/// The arguments of a global variable's holder. The state is `[]`, `UNSET` or `PASSING`.
const VALUE: usize = 0;
const STATE: usize = 1;
/// Backtracking has undone the first `b_setval/2`.
const UNSET: Atom = Atom::FALSE;
/// Backtracking would put an earlier value back.
const PASSING: Atom = Atom::TRUE;

#[inline(always)]
fn replace<'m>(
    m: &mut Context<'m>,
    [position, term, value]: [Term<'m>; 3],
    broken: Option<Assumption>,
    assign: impl FnOnce(&mut Context<'m>, Compound<'m>, usize, Term<'m>) -> Outcome<'m, ()>,
) -> Outcome<'m> {
    let (position, compound) = (m.expect_natural(position)?, m.expect_compound(term)?);
    if !(1..=compound.arity()).contains(&position) || compound.name() == Atom::NO_ARGUMENTS {
        return Ok(false);
    }
    broken.into_iter().for_each(|assumption| m.machine.drop_assumption(assumption));
    assign(m, compound, position - 1, value).map(|()| true)
}

fn set_value<'m>(m: &mut Context<'m>, [name, value]: [Term<'m>; 2]) -> Outcome<'m> {
    let name = m.expect_atom(name)?;
    let holder = match m.global(name) {
        Some(holder) => holder,
        None => {
            let holder = m.global_or_new(name);
            m.keep_arg(holder, STATE, UNSET.into()).map(|()| holder)?
        }
    };
    if holder.arg(STATE).as_atom() != Some(PASSING) {
        m.set_arg(holder, STATE, PASSING.into())?;
    }
    m.set_arg(holder, VALUE, value).map(|()| true)
}

/// A holder for the variable, to which backtracking will restore nothing.
#[inline]
fn lasting<'m>(m: &mut Context<'m>, name: Term<'m>) -> Outcome<'m, Compound<'m>> {
    let name = m.expect_atom(name)?;
    Ok(m.global(name).filter(|holder| holder.arg(STATE).is_nil()).unwrap_or_else(|| {
        m.remove_global(name);
        m.global_or_new(name)
    }))
}

fn get_value<'m>(m: &mut Context<'m>, [name, value]: [Term<'m>; 2]) -> Outcome<'m> {
    let key = m.expect_atom(name)?;
    let found = value_of(m, key).ok_or_else(|| m.existence_error("variable", name))?;
    Ok(m.unify(value, found))
}

#[inline]
fn value_of<'m>(m: &Context<'m>, name: Atom) -> Option<Term<'m>> {
    m.global(name).filter(|holder| holder.arg(STATE).as_atom() != Some(UNSET)).map(|holder| holder.arg(VALUE))
}
