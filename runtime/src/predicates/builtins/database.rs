//! Changing the database and declaring predicates (ISO 7.4.2, 8.9).

use crate::engine::database::{Definition, Found, PredicateId};
use crate::engine::machine::{Atom, Cell, Context, Outcome, Term, View};
use crate::predicates::loader::{Loader, Loading};

builtins! {
    /// Adds a clause before the others of its predicate. ISO 8.9.1.
    "asserta"/1 meta(":") => |m, [clause]| m.assert(clause, true).map(|()| true);
    /// Adds a clause after the others of its predicate. ISO 8.9.2.
    "assertz"/1 meta(":") => |m, [clause]| m.assert(clause, false).map(|()| true);
    /// The same as `assertz/1`.
    "assert"/1 meta(":") => |m, [clause]| m.assert(clause, false).map(|()| true);
    /// Removes each clause whose head unifies with a term. ISO 8.9.5.
    "retractall"/1 meta(":") => retract_all;
    /// Removes a predicate, which under `--iso` must be dynamic. ISO 8.9.4.
    "abolish"/1 meta(":") => abolish;
    /// Declares predicates whose clauses may change. ISO 7.4.2.1.
    "dynamic"/1 meta(":") => dynamic;
    /// The same, with options, of which only `incremental(true)` changes anything here.
    "dynamic"/2 meta(":?") => |m, [all, options]| {
        let all = m.structure("as", &[all, options]);
        dynamic(m, [all])
    };
    /// The same as `dynamic/1`, since an engine has one thread.
    "thread_local"/1 meta(":") => dynamic;
    /// Declares predicates whose clauses need not stand together. ISO 7.4.2.3.
    "discontiguous"/1 meta(":") => |m, [all]| declare(m, all, |it| it.discontiguous = true);
    /// Declares predicates whose clauses may come from several files. ISO 7.4.2.2.
    "multifile"/1 meta(":") => |m, [all]| declare(m, all, |it| it.multifile = true);
    /// Declares which arguments are goals or other terms that are relative to the caller's module.
    "meta_predicate"/1 meta(":") => meta_predicate;
    /// Declares predicates that must succeed and leave no choice point. One that does not raises a `determinism_error`.
    "det"/1 meta(":") => det;
    /// Declares predicates whose clauses, from here on in the file, take their caller's module for their context.
    "module_transparent"/1 meta(":") => module_transparent;
}

/// The members of a declaration's lists and conjunctions, each with its module, and whether it is
/// declared `as incremental`.
fn members<'m>(m: &mut Context<'m>, all: Term<'m>) -> Outcome<'m, Vec<(Atom, Term<'m>, bool)>> {
    let (mut found, mut work, with_options) = (Vec::new(), vec![(Atom::USER, all, false)], m.intern("as"));
    for _ in 0..1 << 20 {
        let Some((module, term, is_incremental)) = work.pop() else { return Ok(found) };
        let (module, term) = term.unqualified(module);
        if let Some([first, rest]) = term.args_of(Atom::COMMA).or_else(|| term.args_of(Atom::DOT)) {
            work.extend([(module, rest, is_incremental), (module, first, is_incremental)]);
        } else if let Some([inner, options]) = term.args_of(with_options) {
            work.push((module, inner, is_incremental || asks_for_increments(m, options)));
        } else if !term.is_nil() {
            found.push((module, term, is_incremental));
        }
    }
    Err(m.type_error("predicate_indicator", all))
}

/// `options` is a conjunction or a list. A monotonic predicate is taken for an incremental one.
fn asks_for_increments<'m>(m: &Context<'m>, options: Term<'m>) -> bool {
    let pair = |term: Term<'m>| term.args_of(Atom::COMMA).or_else(|| term.args_of(Atom::DOT));
    let rests = std::iter::successors(Some(options), |rest| pair(*rest).map(|[_, rest]| rest)).take(64);
    rests.map(|rest| pair(rest).map_or(rest, |[first, _]| first)).any(|option| {
        let is_on = option.as_compound().is_none_or(|it| it.arg(0).as_atom() == Some(Atom::TRUE));
        is_on && option.functor().is_some_and(|(name, _)| matches!(m.text(name), "incremental" | "monotonic"))
    })
}

fn retract_all<'m>(m: &mut Context<'m>, [head]: [Term<'m>; 1]) -> Outcome<'m> {
    let (module, head, functor) = m.head(head, Atom::USER)?;
    let id = m.dynamic(module, functor)?;
    m.retract_all(id, head);
    Ok(true)
}

fn abolish<'m>(m: &mut Context<'m>, [indicator]: [Term<'m>; 1]) -> Outcome<'m> {
    let (module, functor) = m.indicated(indicator, Atom::USER)?;
    let own = match m.machine.find_in(module, functor) {
        Found::Predicate(id) if !m.flags.iso && !m.machine.is_library(m.machine.database[id].module) => {
            Some(id)
        }
        _ => m.updated(module, functor)?,
    };
    if let Some(id) = own
        && !m.machine.postpone(id)
    {
        m.machine.undefine(id);
    }
    Ok(true)
}

fn dynamic<'m>(m: &mut Context<'m>, [all]: [Term<'m>; 1]) -> Outcome<'m> {
    for (module, indicator, is_incremental) in members(m, all)? {
        let (module, functor) = m.indicated(indicator, module)?;
        let id = declared(m, module, functor)?;
        if !m.machine.database[id].properties.dynamic {
            make_dynamic(m, module, id)?;
        }
        if is_incremental {
            Loading(m).make_incremental(id)?;
        }
    }
    Ok(true)
}

fn make_dynamic<'m>(m: &mut Context<'m>, module: Atom, id: PredicateId) -> Outcome<'m, ()> {
    let (functor, holder) = (m.machine.database[id].functor, m.machine.holder(id));
    let predicate = &m.machine.database[holder];
    let is_provided = m.machine.is_library(module) && m.machine.image.predicate(module, functor).is_some();
    if is_provided && !predicate.properties.multifile || m.flags.iso && predicate.has_clauses() {
        return Err(m.not_modifiable(module, functor));
    }
    for id in [id, holder] {
        m.machine.will_change(id);
        let properties = &mut m.machine.database[id].properties;
        // Static rules end in a clause for the calls that none matches, so they go on as plain clauses.
        (properties.dynamic, properties.single_sided) = (true, false);
    }
    Ok(())
}

/// The predicate that a declaration is about. Once declared, it fails rather than being unknown.
pub(super) fn declared<'m>(m: &mut Context<'m>, module: Atom, functor: Cell) -> Outcome<'m, PredicateId> {
    if m.is_reserved(functor) {
        return Err(m.not_modifiable(Atom::USER, functor));
    }
    let id = match m.machine.find_in(module, functor) {
        Found::Predicate(shared) if m.machine.database[shared].properties.multifile => shared,
        _ => m.machine.database.entry(module, functor),
    };
    if !m.machine.database[id].properties.dynamic && !m.machine.database[id].properties.multifile {
        m.machine.postpone(id);
    }
    if !m.machine.database[id].is_defined() {
        m.machine.define(id, Definition::Clauses);
        m.machine.note_new_predicate(id);
    }
    Loader(m.machine).note_declaration(id);
    Ok(id)
}

fn declare<'m>(
    m: &mut Context<'m>,
    all: Term<'m>,
    set: fn(&mut crate::engine::database::Properties),
) -> Outcome<'m> {
    for (module, indicator, _) in members(m, all)? {
        let (module, functor) = m.indicated(indicator, module)?;
        let id = declared(m, module, functor)?;
        [id, m.machine.holder(id)].into_iter().for_each(|id| set(&mut m.machine.database[id].properties));
    }
    Ok(true)
}

fn det<'m>(m: &mut Context<'m>, [all]: [Term<'m>; 1]) -> Outcome<'m> {
    for (module, indicator, _) in members(m, all)? {
        let (module, functor) = m.indicated(indicator, module)?;
        let id = declared(m, module, functor)?;
        Loading(m).declare_determinate(id)?;
    }
    Ok(true)
}

fn module_transparent<'m>(m: &mut Context<'m>, [all]: [Term<'m>; 1]) -> Outcome<'m> {
    for (module, indicator, _) in members(m, all)? {
        let (module, functor) = m.indicated(indicator, module)?;
        if m.is_reserved(functor) || m.machine.is_library(module) {
            return Err(m.not_modifiable(module, functor));
        }
        let id = m.machine.database.entry(module, functor);
        if !m.machine.database[id].properties.transparent {
            m.machine.will_change(id);
            m.machine.database[id].properties.transparent = true;
            m.machine.define(id, m.machine.database[id].definition);
        }
    }
    Ok(true)
}

fn meta_predicate<'m>(m: &mut Context<'m>, [all]: [Term<'m>; 1]) -> Outcome<'m> {
    for (module, head, _) in members(m, all)? {
        let (module, head, functor) = m.head(head, module)?;
        let kind = |argument: Term<'m>| match argument.view() {
            View::Int(extra @ 0..=9) => char::from(b'0' + extra as u8),
            View::Atom(Atom::COLON) => ':',
            View::Atom(Atom::CARET) => '^',
            View::Atom(Atom::INT_DIVIDE) => '/',
            _ => '?',
        };
        let meta: String = head.as_compound().into_iter().flat_map(|head| head.args()).map(kind).collect();
        let id = m.machine.database.entry(module, functor);
        if m.machine.database[id].properties.meta != meta {
            m.machine.will_change(id);
            m.machine.database[id].properties.meta = meta;
            m.machine.define(id, m.machine.database[id].definition);
        }
    }
    Ok(true)
}
