//! The debugger as people see it: the tracer, backtraces, and the commands of `library/system/debugger.pl`.

mod backtrace;
mod sites;
mod tracer;

pub(crate) use backtrace::latest_backtrace;
pub(crate) use tracer::{Keys, Listener, Tracer};

use crate::engine::debugger::HOOKS;
use crate::engine::machine::{Builtin, Context, Debugger, Outcome, Part, Run, Term};

/// Only what asks for a debugger names this, so other programs do without its code.
pub(crate) static DEBUGGER: Debugger =
    Debugger { hooks: HOOKS, port: tracer::port, raised: backtrace::raised, obey };

/// How many calls of a query the toplevel records before it goes on at full speed.
const CALLS_AT_THE_TOPLEVEL: i64 = 100_000;

pub(crate) static BUILTINS: &[Builtin] = &[
    Builtin { name: "$debugger", arity: 1, meta: "", doc: "", run: Run::Deterministic(command) },
    Builtin { name: "$debugging_advice", arity: 1, meta: "", doc: "", run: Run::Deterministic(advice) },
];

/// How to get a backtrace here. It is said once.
#[derive(Default)]
pub(crate) struct Advice(pub Option<&'static str>);

impl Part for Advice {}

fn advice<'m>(m: &mut Context<'m>) -> Outcome<'m> {
    let [words] = m.operands();
    let Some(advice) = m.part::<Advice>().0.take() else { return Ok(false) };
    let advice = m.string(advice);
    Ok(m.unify(words, advice))
}

/// Fails in an engine that has no debugger.
fn command<'m>(m: &mut Context<'m>) -> Outcome<'m> {
    let [command] = m.operands();
    m.machine.debugger.map_or(Ok(false), |debugger| (debugger.obey)(m, command))
}

/// Changes the tracer, and turns debug mode on if that needs it.
pub(crate) fn adjust<R>(m: &mut Context<'_>, change: impl FnOnce(&mut Tracer) -> R) -> R {
    let tracer = m.part::<Tracer>();
    let result = change(tracer);
    let wants_ports = tracer.wants_ports();
    if wants_ports {
        m.start_debugging(None);
    }
    m.report_ports(wants_ports && m.is_debugging());
    result
}

fn stop(m: &mut Context<'_>) {
    m.part::<Tracer>().is_tracing = false;
    if !m.part::<Tracer>().has_listener() {
        m.report_ports(false);
        m.stop_debugging();
    }
}

/// Unifies `old` with a setting, and then sets that to `new`.
fn exchange<'m>(
    m: &mut Context<'m>,
    [old, new]: [Term<'m>; 2],
    setting: fn(&mut Tracer) -> &mut u8,
) -> Outcome<'m> {
    let before = Term::small((*setting(m.part())).into());
    if !m.unify(old, before) {
        return Ok(false);
    }
    *setting(m.part()) = m.expect_natural(new)? as u8;
    Ok(true)
}

fn give_lines<'m>(m: &mut Context<'m>, wanted: Term<'m>, lines: Vec<String>) -> bool {
    let lines: Vec<_> = lines.into_iter().map(|line| m.string(line)).collect();
    let lines = m.list(lines);
    m.unify(wanted, lines)
}

fn obey<'m>(m: &mut Context<'m>, command: Term<'m>) -> Outcome<'m> {
    let name = command.functor().map_or("", |(name, _)| m.text(name));
    let arguments: Vec<_> = command.as_compound().into_iter().flat_map(|it| it.args()).collect();
    match (name, &arguments[..]) {
        ("trace", []) => adjust(m, Tracer::creep),
        ("notrace", []) => m.part::<Tracer>().is_tracing = false,
        ("tracing", []) => return Ok(m.part::<Tracer>().is_tracing),
        ("debug", []) => {
            m.start_debugging(None);
            adjust(m, |_| ());
        }
        ("nodebug", []) => stop(m),
        ("is_debugging", []) => return Ok(m.is_debugging()),
        ("stays_debugging", []) => return Ok(m.stays_debugging()),
        ("query", []) => {
            m.part::<Advice>().0 =
                Some("This query was not recorded to its end. After `debug.`, it would show its calls.");
            m.part::<Tracer>().begin_query();
            if !m.stays_debugging() {
                m.start_debugging(Some(CALLS_AT_THE_TOPLEVEL));
            }
        }
        ("spy" | "nospy", &[predicate, arity]) => {
            let predicate = m.expect_atom(predicate)?;
            let point = (m.text(predicate).to_owned(), m.expect_natural(arity)?);
            match name {
                "spy" => adjust(m, |tracer| tracer.spied.insert(point)),
                _ => m.part::<Tracer>().spied.remove(&point),
            };
        }
        ("spied", &[wanted]) => {
            let points = m.part::<Tracer>().spied.clone().into_iter();
            let points: Vec<_> = points.map(|(name, arity)| (m.intern(&name), arity)).collect();
            let points: Vec<_> = points.into_iter().map(|(name, arity)| m.indicator(name, arity)).collect();
            let points = m.list(points);
            return Ok(m.unify(wanted, points));
        }
        ("leash", &[old, new]) => return exchange(m, [old, new], |tracer| &mut tracer.leashed),
        ("visible", &[old, new]) => return exchange(m, [old, new], |tracer| &mut tracer.visible),
        ("hush", &[old, new]) => return exchange(m, [old, new], |tracer| &mut tracer.hush),
        ("calls", &[most, wanted]) => {
            let most = m.expect_natural(most)?;
            let lines = backtrace::describe_calls(m, most);
            return Ok(give_lines(m, wanted, lines));
        }
        ("raised", &[wanted]) => {
            return Ok(latest_backtrace(m).is_some_and(|lines| give_lines(m, wanted, lines)));
        }
        _ => return Err(m.domain_error("debugger_command", command)),
    }
    Ok(true)
}
