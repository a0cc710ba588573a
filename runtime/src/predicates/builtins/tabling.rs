//! Declaring tables and looking at them, for `library/system/tabling.pl` and the libraries on top of it.

use super::database::declared;
use crate::engine::database::{Found, PredicateId};
use crate::engine::machine::{Atom, Context, Outcome, Term};
use crate::predicates::loader::Loading;

builtins! {
    /// abolish_all_tables: Forgets every table. One that is being evaluated goes when it is complete.
    "abolish_all_tables"/0 => |m, []| {
        m.machine.abolish_all_tables();
        Ok(true)
    };
    "$table"/4 => table;
    "$untable"/1 meta(":") => untable;
    "$held_goal"/2 => |m, [goal, held]| Ok(m.as_held(goal)).map(|goal| m.unify(held, goal));
    "$is_tabled"/1 meta(":") => |m, [goal]| {
        Ok(holder_of(m, goal)?.is_some_and(|(id, _)| m.machine.database[id].properties.tabled))
    };
    "$module_tables"/2 => |m, [module, tables]| Ok(m.tables_of(module.as_atom(), None)).map(|all| m.unify(tables, all));
    "$predicate_tables"/2 meta(":?") => predicate_tables;
    "$find_table"/2 meta(":?") => find_table;
    "$table_call"/4 => |m, [table, module, goal, template]| {
        let found = m.table_call(table);
        Ok(found.is_some_and(|found| [module, goal, template].into_iter().zip(found).all(|(a, b)| m.unify(a, b))))
    };
    "$table_state"/4 => state;
    "$table_answer"/4 => |m, [table, number, template, conditions]| {
        let number = m.expect_natural(number)?;
        Ok(m.table_answer(table, number, template).is_some_and(|found| m.unify(conditions, found)))
    };
    "$table_dependents"/2 => |m, [table, dependents]| Ok(m.table_dependents(table)).map(|all| m.unify(dependents, all));
    "$abolish_tables"/1 => |m, [tables]| {
        m.abolish_tables(tables);
        Ok(true)
    };
    "$invalidate_table"/1 => |m, [table]| {
        m.invalidate_table(table);
        Ok(true)
    };
    "$invalidate_callers"/1 meta(":") => invalidate_callers;
}

/// `'$table'(Module, Head, Body, IsIncremental)`: the predicate of the head is to run the body.
fn table<'m>(m: &mut Context<'m>, [module, head, body, incremental]: [Term<'m>; 4]) -> Outcome<'m> {
    let module = m.expect_atom(module)?;
    let ((module, head, functor), body) = (m.head(head, module)?, m.body(body)?);
    if m.machine.is_library(module) {
        return Err(m.not_modifiable(module, functor));
    }
    let id = declared(m, module, functor).map_err(|error| m.blame(error, "table", 1))?;
    let holder = Loading(m).wrap(id, head, body)?;
    let properties = &mut m.machine.database[holder].properties;
    (properties.tabled, properties.discontiguous) = (true, true);
    properties.incremental |= incremental.as_atom() == Some(Atom::TRUE);
    Ok(true)
}

fn untable<'m>(m: &mut Context<'m>, [head]: [Term<'m>; 1]) -> Outcome<'m> {
    let (module, _, functor) = m.head(head, Atom::USER)?;
    let Found::Predicate(id) = m.machine.find(module, functor) else { return Ok(true) };
    let holder = m.machine.holder(id);
    let properties = m.machine.database[holder].properties.clone();
    if !properties.tabled || m.machine.is_library(m.machine.database[id].module) {
        return Ok(true);
    }
    let tables = tables_of(m, holder);
    m.abolish_tables(tables);
    Loading(m).unwrap(id)?;
    if properties.incremental && properties.dynamic {
        Loading(m).make_incremental(id)?;
    }
    Ok(true)
}

/// The holder that a goal's predicate has if it is wrapped, and the goal without its module.
fn holder_of<'m>(m: &mut Context<'m>, goal: Term<'m>) -> Outcome<'m, Option<(PredicateId, Term<'m>)>> {
    let (module, goal, functor) = m.head(goal, Atom::USER)?;
    let Found::Predicate(id) = m.machine.find(module, functor) else { return Ok(None) };
    Ok(Some((m.machine.holder_entry(id), goal)))
}

fn tables_of<'m>(m: &mut Context<'m>, holder: PredicateId) -> Term<'m> {
    let (module, functor) = (m.machine.database[holder].module, m.machine.database[holder].functor);
    m.tables_of(Some(module), Some(functor))
}

fn predicate_tables<'m>(m: &mut Context<'m>, [goal, tables]: [Term<'m>; 2]) -> Outcome<'m> {
    let found = holder_of(m, goal)?.map_or(Term::NIL, |(holder, _)| tables_of(m, holder));
    Ok(m.unify(tables, found))
}

fn find_table<'m>(m: &mut Context<'m>, [goal, table]: [Term<'m>; 2]) -> Outcome<'m> {
    let Some((holder, goal)) = holder_of(m, goal)? else { return Ok(false) };
    let (module, goal) = (m.machine.database[holder].module, m.as_held(goal));
    Ok(m.find_table(module, goal)?.is_some_and(|found| m.unify(table, found)))
}

fn state<'m>(m: &mut Context<'m>, [table, state, count, kind]: [Term<'m>; 4]) -> Outcome<'m> {
    let Some((name, answers, is_incremental)) = m.table_state(table) else { return Ok(false) };
    let found =
        [m.atom(name), m.int(answers as i64), m.atom(if is_incremental { "incremental" } else { "plain" })];
    Ok([state, count, kind].into_iter().zip(found).all(|(wanted, found)| m.unify(wanted, found)))
}

fn invalidate_callers<'m>(m: &mut Context<'m>, [head]: [Term<'m>; 1]) -> Outcome<'m> {
    if let Some((holder, head)) = holder_of(m, head)? {
        let parts = [m.machine.database[holder].module.into(), m.as_held(head)];
        let head = m.compound(Atom::COLON, &parts);
        m.invalidate_callers(head);
    }
    Ok(true)
}
