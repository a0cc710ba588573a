//! Clause references, for `library/system/references.pl`.
//!
//! A reference is `'$clause'(Module:Name/Arity, Generation)`. It holds nothing alive: once the clause
//! is erased, no other is ever found by it.

use crate::engine::database::PredicateId;
use crate::engine::machine::{Atom, Context, Outcome, Term};

builtins! {
    "$latest_clause"/1 => latest_clause;
    "$erase_clause"/1 => erase_clause;
    "$referenced_clause"/3 => referenced_clause;
}

/// The clause that was last added, or found by `clause/2`.
fn latest_clause<'m>(m: &mut Context<'m>, [reference]: [Term<'m>; 1]) -> Outcome<'m> {
    let Some((id, born)) = m.machine.database.latest else { return Ok(false) };
    let (module, functor) = (m.machine.database[id].module, m.machine.database[id].functor);
    let name = m.machine.written_name(functor.name());
    let indicator = m.indicator(name, functor.arity());
    let parts = [m.compound(Atom::COLON, &[module.into(), indicator]), m.int(born as i64)];
    let built = m.structure("$clause", &parts);
    Ok(m.unify(reference, built))
}

/// The predicate of a reference, and the clause's position unless it has been erased.
fn locate<'m>(m: &mut Context<'m>, reference: Term<'m>) -> Outcome<'m, Option<(PredicateId, u32)>> {
    let name = m.intern("$clause");
    let [indicator, born] = reference.args_of(name).ok_or_else(|| m.not_a("db_reference", reference))?;
    let ((module, functor), born) =
        (m.indicated(indicator, Atom::USER)?, m.expect_natural(born).and_then(|_| m.expect_int(born))?);
    let Some(id) = m.machine.database.existing(module, functor) else { return Ok(None) };
    let id = m.machine.holder(id);
    let predicate = &m.machine.database[id];
    if !predicate.properties.dynamic && (m.flags.iso || m.machine.is_library(module)) {
        return Err(m.permission_error("access", "private_procedure", indicator));
    }
    Ok(predicate.clauses.position_of(born as u64).map(|position| (id, position)))
}

fn erase_clause<'m>(m: &mut Context<'m>, [reference]: [Term<'m>; 1]) -> Outcome<'m> {
    let found = locate(m, reference).map_err(|error| m.blame(error, "erase", 1))?;
    let Some((id, position)) = found else { return Ok(false) };
    let predicate = &m.machine.database[id];
    if !predicate.properties.dynamic {
        let error = m.not_modifiable(predicate.module, predicate.functor);
        return Err(m.blame(error, "erase", 1));
    }
    m.machine.database.erase(id, position);
    m.machine.purge_if_due(id);
    Ok(true)
}

/// A copy of the clause's head, under its module unless that is `user`, and of its body.
fn referenced_clause<'m>(m: &mut Context<'m>, [reference, head, body]: [Term<'m>; 3]) -> Outcome<'m> {
    let found = locate(m, reference).map_err(|error| m.blame(error, "clause", 3))?;
    let Some((id, position)) = found else { return Ok(false) };
    let module = m.machine.database[id].module;
    let [found_head, found_body] = m.clause_at(id, position)?;
    let is_count = |[first, _]: &[Term; 2]| first.args_of::<1>(Atom::ENTERED).is_some();
    let found_body = found_body.args_of(Atom::COMMA).filter(is_count).map_or(found_body, |[_, rest]| rest);
    let found_head = m.as_written(found_head);
    let found_head =
        if module == Atom::USER { found_head } else { m.compound(Atom::COLON, &[module.into(), found_head]) };
    Ok(m.unify(head, found_head) && m.unify(body, found_body))
}
