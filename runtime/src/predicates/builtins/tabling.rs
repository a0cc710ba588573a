//! The steps of tabled evaluation, for `library/system/tabling.pl`.
//!
//! A call is two terms: `[]` or the `Values-Modes` of its moded arguments, and then the goal.
//! A template is a term `-(X1, ..., Xn)` of a call's variables, the moded ones last, and an answer
//! is what they are bound to.

use rustc_hash::FxHashSet;

use crate::engine::machine::{Atom, Context, Outcome, Term};
use crate::predicates::tables::encoding::{decode, encode};
use crate::predicates::tables::{Status, TableId, Tables};
use crate::predicates::terms::Numbering;

builtins! {
    /// abolish_all_tables: Forgets the answers of tabled predicates, except those being computed.
    "abolish_all_tables"/0 => abolish_all_tables;
    "$table_enter"/4 => enter;
    "$table_begin"/1 => begin;
    "$table_status"/3 => status;
    "$table_add"/2 => add;
    "$table_answers"/4 => answers;
    "$table_next_run"/5 => next_run;
    "$table_values"/3 => values;
    "$table_replace"/3 => replace;
    "$table_derived"/2 => derived;
    "$table_abandon"/1 => abandon;
    "$table_hold"/1 => hold;
    "$table_release"/1 => release;
    "$table_mark"/1 => |m, [mark]| Ok(m.part::<Tables>().clock as i64).map(|now| m.int(now)).map(|clock| m.unify(mark, clock));
    "$table_independent"/1 => |m, [mark]| m.expect_natural(mark).map(|clock| m.part::<Tables>().is_independent_since(clock));
    "$table_idle"/0 => |m, []| Ok(m.part::<Tables>().depth() == 0);
    "$table_calls"/1 => calls;
    "$table_abolish"/1 => abolish;
}

/// How many answers are built at a time: at first, and at most.
const FEW: usize = 8;
const MOST: usize = 32;

/// Lends `work` an empty buffer.
#[inline]
fn with_buffer<'m, R>(m: &mut Context<'m>, work: impl FnOnce(&mut Context<'m>, &mut Vec<u8>) -> R) -> R {
    let mut buffer = std::mem::take(&mut m.part::<Tables>().scratch);
    let result = work(m, &mut buffer);
    if buffer.capacity() < 1 << 16 {
        buffer.clear();
        m.part::<Tables>().scratch = buffer;
    }
    result
}

#[inline]
fn check_memory<'m>(m: &mut Context<'m>) -> Outcome<'m, ()> {
    if m.part::<Tables>().has_grown() { m.reserve(1 << 15) } else { Ok(()) }
}

#[inline]
fn table_id<'m>(m: &mut Context<'m>, table: Term<'m>) -> Outcome<'m, TableId> {
    Some(m.expect_natural(table)?)
        .filter(|&id| m.part::<Tables>().exists(id))
        .ok_or_else(|| m.existence_error("table", table))
}

fn parts(template: Term<'_>) -> impl Iterator<Item = Term<'_>> {
    template.as_compound().into_iter().flat_map(|compound| compound.args())
}

/// The variables of the moded arguments come first in a call.
fn template_of<'m>(m: &mut Context<'m>, mut variables: Vec<Term<'m>>, outputs: usize) -> Term<'m> {
    let outputs = outputs.min(variables.len());
    variables.rotate_left(outputs);
    m.compound(Atom::MINUS, &variables)
}

/// The status is `new(Depth)` if the call has no table, and otherwise as `report` gives it.
fn enter<'m>(m: &mut Context<'m>, [moded, goal, template, status]: [Term<'m>; 4]) -> Outcome<'m> {
    let (mut outputs, mut names) = (0, Numbering::default());
    let found = with_buffer(m, |m, buffer| {
        encode(m, moded, buffer, &mut names)?;
        outputs = names.variables.len();
        encode(m, goal, buffer, &mut names).map(|()| m.part::<Tables>().enter(buffer, outputs))
    })?;
    let variables = template_of(m, names.variables, outputs);
    let Some(id) = found else {
        let depth = m.part::<Tables>().depth();
        let depth = m.int(depth as i64);
        let new = m.structure("new", &[depth]);
        return Ok(m.unify(template, variables) && m.unify(status, new));
    };
    Ok(m.unify(template, variables) && report(m, id, variables, status))
}

/// Separate from `enter`, so that it runs inside the `catch/3` that abandons the table.
fn begin<'m>(m: &mut Context<'m>, [table]: [Term<'m>; 1]) -> Outcome<'m> {
    let Some(id) = m.part::<Tables>().begin() else { return Ok(false) };
    check_memory(m)?;
    let id = m.int(id as i64);
    Ok(m.unify(table, id))
}

fn status<'m>(m: &mut Context<'m>, [table, template, status]: [Term<'m>; 3]) -> Outcome<'m> {
    table_id(m, table).map(|id| report(m, id, template, status))
}

/// Gives `incomplete(Table)`, `complete(Table)` or `few(Answers)`; or an only answer and `true`.
fn report<'m>(m: &mut Context<'m>, id: TableId, template: Term<'m>, status: Term<'m>) -> bool {
    let (name, argument) = match m.part::<Tables>().status(id) {
        Status::Incomplete => ("incomplete", m.int(id as i64)),
        Status::Complete(0) => return false,
        Status::Complete(1) => {
            let only = read(m, id, 0, 1).0.pop();
            return only.is_some_and(|only| m.unify(template, only)) && m.unify(status, Atom::TRUE.into());
        }
        Status::Complete(count @ ..=FEW) => {
            let all = read(m, id, 0, count).0;
            ("few", m.list(all))
        }
        Status::Complete(_) => ("complete", m.int(id as i64)),
    };
    let found = m.structure(name, &[argument]);
    m.unify(status, found)
}

/// Builds up to `most` answers, and gives the number to go on from.
#[inline]
fn read<'m>(m: &mut Context<'m>, id: TableId, from: usize, most: usize) -> (Vec<Term<'m>>, Option<usize>) {
    with_buffer(m, |m, buffer| {
        let (mut ends, mut count) = ([0; MOST + 1], 0);
        let next = m.part::<Tables>().read(id, from, most, |bytes| {
            buffer.extend_from_slice(bytes);
            count += 1;
            ends[count] = buffer.len();
        });
        let (mut built, mut variables) = (Vec::with_capacity(count + 4), Vec::new());
        for number in 0..count {
            variables.clear();
            decode(m, &buffer[ends[number]..ends[number + 1]], &mut built, &mut variables);
            let answer = m.compound(Atom::MINUS, &built[number..]);
            built.truncate(number);
            built.push(answer);
        }
        (built, next)
    })
}

/// Gives some answers, the more the further the caller has come. `next` is `[]` after the last.
fn answers<'m>(m: &mut Context<'m>, [table, from, answers, next]: [Term<'m>; 4]) -> Outcome<'m> {
    let (id, from) = (table_id(m, table)?, m.expect_natural(from)?);
    let (found, later) = read(m, id, from, from.clamp(FEW, MOST));
    let (found, later) = (m.list(found), later.map_or(Term::NIL, |number| m.int(number as i64)));
    Ok(m.unify(answers, found) && m.unify(next, later))
}

#[inline]
fn check_room<'m>(m: &mut Context<'m>, id: TableId, answer: &[u8]) -> Outcome<'m, ()> {
    if m.part::<Tables>().has_room(id, answer.len()) {
        check_memory(m)
    } else {
        Err(m.resource_error("table_space"))
    }
}

/// Succeeds only if the call has no variables, so that it can have no other answer.
fn add<'m>(m: &mut Context<'m>, [table, template]: [Term<'m>; 2]) -> Outcome<'m> {
    let id = table_id(m, table)?;
    with_buffer(m, |m, buffer| {
        let mut names = Numbering::default();
        if let Some(values) = template.as_compound() {
            for index in 0..values.arity() {
                encode(m, values.arg(index), buffer, &mut names)?;
            }
        }
        check_room(m, id, buffer)?;
        m.part::<Tables>().add(id, buffer);
        Ok(buffer.is_empty())
    })
}

/// Encodes the values of the variables that have no mode.
fn encode_key<'m>(
    m: &mut Context<'m>,
    id: TableId,
    template: Term<'m>,
    buffer: &mut Vec<u8>,
    names: &mut Numbering<'m>,
) -> Outcome<'m, ()> {
    let width = parts(template).count().saturating_sub(m.part::<Tables>().outputs(id).unwrap_or(0));
    parts(template).take(width).try_for_each(|part| encode(m, part, buffer, names))
}

/// The moded values of the answer that agrees with `template` on the others.
fn values<'m>(m: &mut Context<'m>, [table, template, values]: [Term<'m>; 3]) -> Outcome<'m> {
    let id = table_id(m, table)?;
    with_buffer(m, |m, buffer| {
        let mut names = Numbering::default();
        encode_key(m, id, template, buffer, &mut names)?;
        let key = buffer.len();
        let Some(answer) = m.part::<Tables>().lookup(id, buffer) else { return Ok(false) };
        buffer.extend_from_slice(&answer[key..]);
        let mut old = Vec::new();
        decode(m, &buffer[key..], &mut old, &mut names.variables);
        let old = m.list(old);
        Ok(m.unify(values, old))
    })
}

fn replace<'m>(m: &mut Context<'m>, [table, template, values]: [Term<'m>; 3]) -> Outcome<'m> {
    let id = table_id(m, table)?;
    with_buffer(m, |m, buffer| {
        let mut names = Numbering::default();
        encode_key(m, id, template, buffer, &mut names)?;
        let key = buffer.len();
        values.items().try_for_each(|value| encode(m, value, buffer, &mut names))?;
        check_room(m, id, buffer)?;
        m.part::<Tables>().replace(id, buffer, key);
        Ok(true)
    })
}

fn derived<'m>(m: &mut Context<'m>, [table, template]: [Term<'m>; 2]) -> Outcome<'m> {
    let id = table_id(m, table)?;
    with_buffer(m, |m, buffer| {
        encode(m, template, buffer, &mut Numbering::default())?;
        Ok(m.part::<Tables>().note_derivation(id, buffer))
    })
}

fn next_run<'m>(m: &mut Context<'m>, [leader, table, moded, goal, template]: [Term<'m>; 5]) -> Outcome<'m> {
    let leader = table_id(m, leader)?;
    let Some((id, bytes, outputs)) = m.part::<Tables>().next_run(leader) else { return Ok(false) };
    let (bytes, mut built, mut variables) = (bytes.to_vec(), Vec::new(), Vec::new());
    decode(m, &bytes, &mut built, &mut variables);
    let (number, variables) = (m.int(id as i64), template_of(m, variables, outputs));
    Ok(m.unify(table, number)
        && m.unify(moded, built[0])
        && m.unify(goal, built[1])
        && m.unify(template, variables))
}

fn abandon<'m>(m: &mut Context<'m>, [depth]: [Term<'m>; 1]) -> Outcome<'m> {
    m.expect_natural(depth).map(|depth| m.part::<Tables>().abandon_from(depth)).map(|()| true)
}

fn hold<'m>(m: &mut Context<'m>, [table]: [Term<'m>; 1]) -> Outcome<'m> {
    table_id(m, table).map(|id| m.part::<Tables>().hold(id)).map(|()| true)
}

fn release<'m>(m: &mut Context<'m>, [table]: [Term<'m>; 1]) -> Outcome<'m> {
    table_id(m, table).map(|id| m.part::<Tables>().release(id)).map(|()| true)
}

fn abolish_all_tables<'m>(m: &mut Context<'m>, []: [Term<'m>; 0]) -> Outcome<'m> {
    m.part::<Tables>().abolish(|_| true);
    Ok(true)
}

/// The call of every table, as `Moded-Goal`.
fn calls<'m>(m: &mut Context<'m>, [calls]: [Term<'m>; 1]) -> Outcome<'m> {
    let encoded: Vec<Box<[u8]>> = m.part::<Tables>().calls().map(Box::from).collect();
    m.reserve(encoded.iter().map(|call| call.len() * 2).sum())?;
    let mut built = Vec::new();
    encoded.iter().for_each(|call| decode(m, call, &mut built, &mut Vec::new()));
    let built: Vec<Term<'m>> = built.chunks(2).map(|call| m.compound(Atom::MINUS, call)).collect();
    let built = m.list(built);
    Ok(m.unify(calls, built))
}

fn abolish<'m>(m: &mut Context<'m>, [calls]: [Term<'m>; 1]) -> Outcome<'m> {
    let mut chosen = FxHashSet::default();
    for call in m.expect_list(calls)? {
        let (mut bytes, mut names) = (Vec::new(), Numbering::default());
        parts(call).try_for_each(|part| encode(m, part, &mut bytes, &mut names))?;
        chosen.insert(bytes);
    }
    m.part::<Tables>().abolish(|call| chosen.contains(call));
    Ok(true)
}
