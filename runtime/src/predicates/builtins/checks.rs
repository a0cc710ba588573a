//! Checks on lists and other arguments, for the predicates that are written in Prolog.

use crate::engine::machine::{Atom, Context, Error, Identity, Outcome, Term};

builtins! {
    "$choice"/1 => |m, [mark]| Ok(m.term(m.machine.mark())).map(|newest| m.unify(mark, newest));
    /// is_list(@Term): Term is a list that ends in `[]`.
    "is_list"/1 => is_list;
    "$skip_list"/3 => skip_list;
    "$skip_cells"/4 => skip_cells;
    "$skip_clashes"/3 => skip_clashes;
    "$is_compiled"/0 => is_compiled;
    "$length"/3 => length;
    "$expect"/3 => expect;
    "$dcg_control"/1 => is_grammar_control;
}

/// The number of list cells, and what follows them.
#[inline]
fn skip(list: Term<'_>) -> (usize, Term<'_>) {
    let mut walk = list.items();
    (walk.by_ref().count(), walk.rest)
}

fn is_list<'m>(_: &mut Context<'m>, [term]: [Term<'m>; 1]) -> Outcome<'m> {
    Ok(skip(term).1.is_nil())
}

fn skip_list<'m>(m: &mut Context<'m>, [length, list, tail]: [Term<'m>; 3]) -> Outcome<'m> {
    let (count, rest) = skip(list);
    let count = m.int(count as i64);
    Ok(m.unify(length, count) && m.unify(tail, rest))
}

/// Passes up to `count` list cells. `left` is how many of those were not there.
fn skip_cells<'m>(m: &mut Context<'m>, [count, list, left, rest]: [Term<'m>; 4]) -> Outcome<'m> {
    let (count, mut walk) = (m.expect_natural(count)?, list.items());
    let missing = count - walk.by_ref().take(count).count();
    let missing = m.int(missing as i64);
    Ok(m.unify(left, missing) && m.unify(rest, walk.rest))
}

/// Fails. As the condition of a library's if-then-else, the compiler takes it to be true.
fn is_compiled<'m>(_: &mut Context<'m>, []: [Term<'m>; 0]) -> Outcome<'m> {
    Ok(false)
}

/// The keys of a term and of its first arguments, a few levels down, as far as it has them.
fn first_keys(term: Term<'_>) -> [Option<Identity>; 4] {
    let mut firsts = std::iter::successors(Some(term), |it| Some(it.as_compound()?.arg(0)));
    std::array::from_fn(|_| firsts.next()?.key())
}

/// Whether a term plainly does not unify with one of these `first_keys`.
#[inline(always)]
fn clashes(keys: &[Option<Identity>; 4], mut term: Term<'_>) -> bool {
    for &key in keys {
        term = term.resolved();
        let own = term.key();
        if own != key {
            return own.is_some() && key.is_some();
        }
        let Some(compound) = term.as_compound() else { break };
        term = compound.arg(0);
    }
    false
}

/// Passes the elements that clash with `wanted`.
fn skip_clashes<'m>(m: &mut Context<'m>, [wanted, list, rest]: [Term<'m>; 3]) -> Outcome<'m> {
    let (keys, mut walk) = (first_keys(wanted), list.items());
    loop {
        let here = walk.rest;
        match walk.next() {
            Some(item) if clashes(&keys, item) => {}
            None if here.as_pair().is_some() => {
                let error = m.type_error("list", list);
                return Err(m.blame(error, "memberchk", 2));
            }
            _ => return Ok(!here.is_nil() && m.unify(rest, here)),
        }
    }
}

/// `length/2`, but where there are many answers, `open` is `open(Tail, Seen)` in place of `[]`.
fn length<'m>(m: &mut Context<'m>, args: [Term<'m>; 3]) -> Outcome<'m> {
    measure(m, args).map_err(|error| m.blame(error, "length", 2))
}

#[inline]
fn measure<'m>(m: &mut Context<'m>, [list, length, open]: [Term<'m>; 3]) -> Outcome<'m> {
    let wanted = if length.is_var() { None } else { Some(m.expect_natural(length)?) };
    let (count, tail) = skip(list);
    let seen = m.int(count as i64);
    let holds = match wanted {
        _ if tail.is_nil() => m.unify(length, seen),
        _ if !tail.is_var() => return Err(m.type_error("list", list)),
        None => {
            let state = m.structure("open", &[tail, seen]);
            return Ok(tail.identity() != length.identity() && m.unify(open, state));
        }
        Some(wanted) => {
            let Some(missing) = wanted.checked_sub(count) else { return Ok(false) };
            let fresh = m.fresh_list(missing)?;
            m.unify(tail, fresh)
        }
    };
    Ok(holds && m.unify(open, Term::NIL))
}

/// Raises the usual error, as from `caller`, unless `term` is of the kind that is named.
fn expect<'m>(m: &mut Context<'m>, [kind, term, caller]: [Term<'m>; 3]) -> Outcome<'m> {
    check(m, kind, term)
        .map(|()| true)
        .map_err(|error| m.ball(error, caller).map_or_else(Error::Halt, Error::Ball))
}

fn check<'m>(m: &mut Context<'m>, kind: Term<'m>, term: Term<'m>) -> Outcome<'m, ()> {
    let name = m.expect_atom(kind)?;
    let (holds, expected) = match m.text(name) {
        "integer" => return m.expect_int(term).map(drop),
        "natural" => return m.expect_natural(term).map(drop),
        "atom" => return m.expect_atom(term).map(drop),
        "partial_list" => return m.expect_partial_list(term),
        "iso_partial_list" => return if m.flags.iso { m.expect_partial_list(term) } else { Ok(()) },
        "var" => return if term.is_var() { Ok(()) } else { Err(m.uninstantiation_error(term)) },
        "list" => match skip(term).1 {
            tail if tail.is_var() => return Err(m.instantiation_error()),
            tail => (tail.is_nil(), "list"),
        },
        "list_start" => (term.is_var() || term.is_nil() || term.as_pair().is_some(), "list"),
        "nonvar" => (!term.is_var(), "nonvar"),
        "callable" => (term.is_callable(), "callable"),
        _ => return Err(m.domain_error("kind_of_term", kind)),
    };
    if holds { Ok(()) } else { Err(m.not_a(expected, term)) }
}

/// Whether a grammar body is anything but a single non-terminal.
fn is_grammar_control<'m>(m: &mut Context<'m>, [body]: [Term<'m>; 1]) -> Outcome<'m> {
    let body = m.strip_module(body).1;
    Ok(match body.functor() {
        Some((Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW | Atom::DOT, 2))
        | Some((Atom::NOT_PROVABLE, 1) | (Atom::CURLY, 0 | 1) | (Atom::CUT | Atom::NIL, 0)) => true,
        Some(_) => false,
        None => !body.is_var(),
    })
}
