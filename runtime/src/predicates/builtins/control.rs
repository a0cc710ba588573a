//! Control that needs no goal to be called (ISO 7.8, 8.17), and the bags of `findall/3`.

use std::time::Duration;

use crate::engine::machine::{Atom, Context, Error, Outcome, Term};
use crate::text::platform::Instant;

builtins! {
    /// Succeeds. ISO 7.8.1.
    "true"/0 => |_, []| Ok(true);
    /// Succeeds.
    "otherwise"/0 => |_, []| Ok(true);
    /// Fails. ISO 7.8.2.
    "fail"/0 => |_, []| Ok(false);
    /// Fails. ISO 8.15.5.
    "false"/0 => |_, []| Ok(false);
    /// Throws a copy of a term to the nearest `catch/3` that matches it. ISO 7.8.10.
    "throw"/1 => |m, [ball]| Err(if ball.is_var() { m.instantiation_error() } else { Error::Ball(ball) });
    /// Ends the program with status 0. ISO 8.17.3.
    "halt"/0 => |_, []| Err(Error::Halt(0));
    /// Ends the program with a status. ISO 8.17.4.
    "halt"/1 => |m, [status]| Err(Error::Halt(m.expect_int(status)? as i32));
    /// Collects the heap's garbage before the next call.
    "garbage_collect"/0 => collect::<false>;
    /// The same, and frees the atoms that nothing refers to.
    "garbage_collect_atoms"/0 => collect::<true>;
    "$check_stand_in"/1 => |m, [procedure]| m.expect_natural(procedure).and_then(|it| m.check_stand_in(it)).map(|()| true);
    // Whether nothing that the compiler could not see, a woken goal or a new definition, can leave a choice point.
    "$runs_as_written"/0 => |m, []| Ok(!m.machine.database.may_wake && !m.machine.has_withdrawn());
    "$raised_in"/1 => raised_in;
    "$open_bag"/1 => open_bag;
    "$add_to_bag"/1 => add_to_bag;
    "$close_bag"/2 => close_bag;
    "$start_alarm"/1 => start_alarm;
    "$stop_alarm"/0 => stop_alarm;
    "$inference_alarm"/2 => inference_alarm;
}

fn collect<'m, const WITH_ATOMS: bool>(m: &mut Context<'m>, []: [Term<'m>; 0]) -> Outcome<'m> {
    m.request_collection(WITH_ATOMS);
    Ok(true)
}

/// The predicate that was running when the newest exception was raised, or `[]`.
fn raised_in<'m>(m: &mut Context<'m>, [predicate]: [Term<'m>; 1]) -> Outcome<'m> {
    let found = m.machine.blamed().map_or(Term::NIL, |it| m.predicate_indicator(Atom::USER, it));
    Ok(m.unify(predicate, found))
}

/// `answers` is what the list will be unified with.
fn open_bag<'m>(m: &mut Context<'m>, [answers]: [Term<'m>; 1]) -> Outcome<'m> {
    if m.flags.iso {
        m.expect_partial_list(answers)?;
    }
    m.open_bag();
    Ok(true)
}

/// Always fails, to ask for the next answer.
fn add_to_bag<'m>(m: &mut Context<'m>, [answer]: [Term<'m>; 1]) -> Outcome<'m> {
    m.add_to_bag(answer);
    Ok(false)
}

fn close_bag<'m>(m: &mut Context<'m>, [answers, tail]: [Term<'m>; 2]) -> Outcome<'m> {
    let list = m.close_bag(tail);
    Ok(m.unify(answers, list))
}

/// Has `time_limit_exceeded` thrown after so many seconds, unless `'$stop_alarm'` comes first.
fn start_alarm<'m>(m: &mut Context<'m>, [seconds]: [Term<'m>; 1]) -> Outcome<'m> {
    let seconds = m.evaluate(seconds)?.to_float().map_err(|error| m.arithmetic_error(error))?;
    super::process::expect_clock(m)?;
    let time =
        Duration::try_from_secs_f64(seconds.max(0.0)).ok().and_then(|wait| Instant::now().checked_add(wait));
    m.limits.alarms.push(time);
    Ok(true)
}

fn stop_alarm<'m>(m: &mut Context<'m>, []: [Term<'m>; 0]) -> Outcome<'m> {
    m.limits.alarms.pop();
    Ok(true)
}

/// Gets and sets the count of inferences at which `inference_limit_exceeded` is thrown, or `none`.
fn inference_alarm<'m>(m: &mut Context<'m>, [old, new]: [Term<'m>; 2]) -> Outcome<'m> {
    let before = match m.limits.inference_alarm {
        Some(due) => m.int(due as i64),
        None => m.atom("none"),
    };
    let is_unified = m.unify(old, before);
    m.limits.inference_alarm = new.as_int().map(|due| due.max(0) as u64);
    m.check_limits_soon();
    Ok(is_unified)
}
