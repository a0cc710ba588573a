//! Dicts: looking up, updating and matching them.

use crate::engine::image::Assumption;
use crate::engine::machine::{Atom, Compound, Context, Error, Outcome, Term};
use crate::predicates::terms::dict::{self, Dict, expect_key, missing_key};
use crate::predicates::terms::has_functor;

builtins! {
    /// is_dict(@Term): Term is a dict.
    "is_dict"/1 => |_, [term]| Ok(Dict::of(term).is_some());
    /// is_dict(@Term, ?Tag): Term is a dict with Tag.
    "is_dict"/2 => |m, [term, tag]| Ok(Dict::of(term).is_some_and(|dict| m.unify(tag, dict.tag())));
    /// get_dict(+Key, +Dict, ?Value, -New, ?NewValue): Key has Value in Dict, and NewValue in its copy New.
    "get_dict"/5 => exchange;
    /// get_dict_ex(+Key, +Dict, ?Value): As get_dict/3, but a missing key is an existence error.
    "get_dict_ex"/3 => |m, [key, dict, value]| Dict::expect(m, dict).and_then(|_| field(m, [dict, key, value]));
    /// put_dict(+Entries, +Dict, -New): New is Dict with the entries of another dict, or of a list.
    "put_dict"/3 => put_all;
    /// put_dict(+Key, +Dict, ?Value, -New): New is Dict with Value for Key.
    "put_dict"/4 => put;
    /// dict_pairs(?Dict, ?Tag, ?Pairs): Pairs is the `Key-Value` entries of Dict, in the standard order.
    "dict_pairs"/3 => dict_pairs;
    /// dict_create(-Dict, ?Tag, +Entries): Makes a dict of `Key=Value`, `Key-Value`, `Key:Value` or `Key(Value)` entries.
    "dict_create"/3 => create;
    /// :<(+Select, +From): The tags unify, and each entry of Select unifies with one of From.
    ":<"/2 => |m, [select, from]| is_selection(m, select, from).map(|matched| matched.is_some());
    /// select_dict(+Select, +From, -Rest): As `:<`, and Rest has the other entries of From.
    "select_dict"/3 => select;
    /// >:<(+A, +B): The tags of two dicts unify, and so do the values of the keys that they share.
    ">:<"/2 => unify_shared;
    /// b_set_dict(+Key, +Dict, ?Value): Replaces the value of a key until backtracking.
    "b_set_dict"/3 => |m, args| replace(m, args, Assumption::NoAssignment, Context::set_arg);
    /// nb_set_dict(+Key, +Dict, ?Value): Replaces the value of a key with a copy that survives backtracking.
    "nb_set_dict"/3 => |m, args| replace(m, args, Assumption::NoLastingChange, Context::keep_arg);
    /// nb_link_dict(+Key, +Dict, ?Value): The same with no copy.
    "nb_link_dict"/3 => |m, args| replace(m, args, Assumption::NoLastingChange, Context::link_arg);
    "$get_dict"/3 => |m, args| get(m, args).map_err(|error| m.blame(error, "get_dict", 3));
    "$del_dict"/4 => |m, args| delete(m, args).map_err(|error| m.blame(error, "del_dict", 4));
    // These serve functional notation, which takes a list for a dict too.
    "$dict_field"/3 => |m, args| field(m, args).map_err(|error| without_source(m, error));
    "$dict_get"/3 => |m, args| optional_field(m, args).map_err(|error| without_source(m, error));
    "$dict_put"/4 => |m, [dict, key, value, new]| {
        let made = Dict::from_data(m, dict, "dict").and_then(|_| put(m, [key, dict, value, new]));
        made.map_err(|error| without_source(m, error))
    };
    "$has_dots"/1 => |_, [term]| Ok(has_functor(term, Atom::FUNCTION, 2));
    "$has_quotations"/1 => |m, [term]| Ok(has_functor(term, m.intern("$quasi_quotation"), 2));
}

/// An error of functional notation, which has no predicate to name.
#[cold]
fn without_source<'m>(m: &mut Context<'m>, error: Error<'m>) -> Error<'m> {
    let Error::Formal(formal) = error else { return error };
    let context = m.var();
    Error::Ball(m.compound(Atom::ERROR, &[formal, context]))
}

#[inline]
fn get<'m>(m: &mut Context<'m>, [key, dict, value]: [Term<'m>; 3]) -> Outcome<'m> {
    match Dict::expect(m, dict)?.get(m, key) {
        Some(found) => Ok(m.unify(value, found)),
        None => expect_key(m, key).map(|_| false),
    }
}

#[inline]
fn field<'m>(m: &mut Context<'m>, [data, key, value]: [Term<'m>; 3]) -> Outcome<'m> {
    match Dict::from_data(m, data, "dict")?.get(m, key) {
        Some(found) => Ok(m.unify(value, found)),
        None => expect_key(m, key).and_then(|key| Err(missing_key(m, key, data))),
    }
}

#[inline]
fn optional_field<'m>(m: &mut Context<'m>, [data, key, value]: [Term<'m>; 3]) -> Outcome<'m> {
    match Dict::from_data(m, data, "dict")?.get(m, key) {
        Some(found) => Ok(m.unify(value, found)),
        None => expect_key(m, key).map(|_| false),
    }
}

fn exchange<'m>(m: &mut Context<'m>, [key, data, old, new, value]: [Term<'m>; 5]) -> Outcome<'m> {
    let (key, dict) = (expect_key(m, key)?, Dict::from_data(m, data, "dict-data")?);
    if !dict.get(m, key).is_some_and(|found| m.unify(old, found)) {
        return Ok(false);
    }
    dict.with(m, key, value).map(|made| m.unify(new, made))
}

fn put<'m>(m: &mut Context<'m>, [key, data, value, new]: [Term<'m>; 4]) -> Outcome<'m> {
    let (key, dict) = (expect_key(m, key)?, Dict::from_data(m, data, "dict-data")?);
    dict.with(m, key, value.resolved()).map(|made| m.unify(new, made))
}

fn put_all<'m>(m: &mut Context<'m>, [added, data, new]: [Term<'m>; 3]) -> Outcome<'m> {
    let (added, dict) = (Dict::from_data(m, added, "dict-data")?, Dict::from_data(m, data, "dict-data")?);
    m.reserve(2 * (added.len() + dict.len()))?;
    let mut entries = Vec::with_capacity(added.len() + dict.len());
    added.join(m, dict, |_, key, [first, second]| {
        entries.extend(first.or(second).map(|value| (key, value)));
        true
    });
    let made = dict::from_sorted(m, dict.tag(), &entries);
    Ok(m.unify(new, made))
}

fn delete<'m>(m: &mut Context<'m>, [key, data, value, new]: [Term<'m>; 4]) -> Outcome<'m> {
    let (key, dict) = (expect_key(m, key)?, Dict::from_data(m, data, "dict-data")?);
    let Some(at) = dict.find(m, key).filter(|&at| m.unify(value, dict.value(at))) else { return Ok(false) };
    m.reserve(2 * dict.len())?;
    let made =
        dict::build(m, dict.tag(), dict.len() - 1, |index| dict.entry(index + usize::from(index >= at)));
    Ok(m.unify(new, made))
}

fn dict_pairs<'m>(m: &mut Context<'m>, [data, tag, pairs]: [Term<'m>; 3]) -> Outcome<'m> {
    if data.is_var() {
        let pair = |m: &mut Context<'m>, item: Term<'m>| {
            item.args_of(Atom::MINUS).map(<(_, _)>::from).ok_or_else(|| m.not_a("pair", item))
        };
        return dict::from_list(m, tag, pairs, pair).map(|made| m.unify(data, made));
    }
    let dict = Dict::from_data(m, data, "dict-data")?;
    m.reserve(5 * dict.len())?;
    let list = dict.entries().rev().fold(Term::NIL, |rest, (key, value)| {
        let pair = m.compound(Atom::MINUS, &[key, value]);
        m.pair(pair, rest)
    });
    Ok(m.unify(tag, dict.tag()) && m.unify(pairs, list))
}

fn create<'m>(m: &mut Context<'m>, [new, tag, data]: [Term<'m>; 3]) -> Outcome<'m> {
    let made = match Dict::of(data) {
        Some(_) => data,
        None if data.is_nil() || data.as_pair().is_some() => {
            dict::from_list(m, tag, data, dict::expect_entry)?
        }
        None => return Err(m.not_a("dict-data", data)),
    };
    Ok(m.unify(new, made))
}

/// Gives the two dicts, if they match.
fn is_selection<'m>(
    m: &mut Context<'m>,
    select: Term<'m>,
    from: Term<'m>,
) -> Outcome<'m, Option<[Dict<'m>; 2]>> {
    let (select, from) = (Dict::from_data(m, select, "dict-data")?, Dict::from_data(m, from, "dict-data")?);
    let matches = m.unify(select.tag(), from.tag())
        && select.entries().all(|(key, value)| from.get(m, key).is_some_and(|found| m.unify(value, found)));
    Ok(matches.then_some([select, from]))
}

fn select<'m>(m: &mut Context<'m>, [select, from, rest]: [Term<'m>; 3]) -> Outcome<'m> {
    let Some([select, from]) = is_selection(m, select, from)? else { return Ok(false) };
    m.reserve(2 * from.len())?;
    let others: Vec<_> = from.entries().filter(|(key, _)| select.find(m, *key).is_none()).collect();
    let tag = m.var();
    let made = dict::from_sorted(m, tag, &others);
    Ok(m.unify(rest, made))
}

fn unify_shared<'m>(m: &mut Context<'m>, [left, right]: [Term<'m>; 2]) -> Outcome<'m> {
    let (left, right) = (Dict::from_data(m, left, "dict-data")?, Dict::from_data(m, right, "dict-data")?);
    Ok(m.unify(left.tag(), right.tag())
        && left.join(m, right, |m, _, [a, b]| a.zip(b).is_none_or(|(a, b)| m.unify(a, b))))
}

fn replace<'m>(
    m: &mut Context<'m>,
    [key, term, value]: [Term<'m>; 3],
    broken: Assumption,
    assign: fn(&mut Context<'m>, Compound<'m>, usize, Term<'m>) -> Outcome<'m, ()>,
) -> Outcome<'m> {
    let (dict, key) = (Dict::expect(m, term)?, expect_key(m, key)?);
    let (compound, index) = dict.place(dict.find(m, key).ok_or_else(|| missing_key(m, key, term))?);
    m.machine.drop_assumption(broken);
    assign(m, compound, index, value).map(|()| true)
}
