//! Calling a tabled predicate, or its negation: finding the table, and starting its generator.
//!
//! A tabled predicate has one clause, which passes the goal for its own clauses to `'$tabled'`.

use std::sync::Arc;

use super::answers::ANSWERING;
use super::components::{Mode, Moded};
use super::consumers::GENERATOR;
use super::delays::with_delays;
use super::plain::WIDEST;
use super::table::State;
use super::{TableId, Tables};
use crate::engine::database::clause::{functor_word, variable_word, word};
use crate::engine::database::{Changes, PredicateId};
use crate::engine::machine::stack::{Label, Layout};
use crate::engine::machine::{
    Atom, Blob, Builtin, Cell, Context, MAX_ARGUMENTS, Machine, Outcome, Step, Term, control, tag,
};

// A goal is marked `^`, so that the compiler follows it and still leaves it as it is written.
pub(crate) static CONTROLS: &[Builtin] = &[
    control("$tabled", "^", "", tabled),
    control("$tabled", "^???3", "", tabled_with_modes),
    control("$tnot", "^", "", negation),
    control("$watched", "^", "", watched),
    control("$with_delays", "0?", "", with_delays),
];

/// On top of the continuation of a tabled call that is negated.
pub(crate) static NEGATING: Label = Label::frame(not_tabled, 0, Layout::Fixed);

/// The arguments of `'$tabled'/5` after the goal.
#[derive(Clone, Copy)]
struct Modes<'m> {
    /// The goal's fresh variables for the moded arguments, and the caller's terms for those.
    values: Term<'m>,
    results: Term<'m>,
    /// The name of the mode, if there is just one.
    mode: Term<'m>,
    combine: Term<'m>,
}

enum Entered {
    /// With the template for the table's answers, and how to choose among them.
    New(Cell, Option<Box<Moded>>),
    Known,
}

unsafe fn tabled(m: &mut Machine) -> Step {
    // SAFETY: the register holds the goal.
    unsafe { m.call_tabled(false) }
}

unsafe fn tabled_with_modes(m: &mut Machine) -> Step {
    // SAFETY: the registers hold the goal and the modes.
    unsafe { m.call_tabled(true) }
}

/// `'$tnot'(Goal)`, for a goal whose predicate is tabled.
unsafe fn negation(m: &mut Machine) -> Step {
    // SAFETY: the register holds the goal, and invariant "reserve".
    unsafe {
        m.frame = m.push_frame(&NEGATING, m.frame, []);
        m.call_goal(m.args[0])
    }
}

unsafe fn not_tabled(m: &mut Machine) -> Step {
    m.raise(|m| m.formal("permission_error", &["tnot", "non_tabled_procedure", "$tnot"], &[]))
}

/// `'$watched'(Goal)` calls an incremental predicate's own clauses.
unsafe fn watched(m: &mut Machine) -> Step {
    let goal = m.args[0];
    if let Some(owner) = m.world.parts.existing::<Tables>().and_then(Tables::incremental_owner) {
        m.with(|m| m.watch_clauses(owner, m.term(goal)));
    }
    // SAFETY: the register holds the goal.
    unsafe { m.call_goal(goal) }
}

impl Machine {
    /// An incremental table also follows a dynamic predicate that is not declared so, taking any change to matter.
    #[cold]
    pub(crate) fn watch_undeclared(&mut self, id: PredicateId) {
        let predicate = &self.database[id];
        if predicate.properties.dynamic
            && !predicate.properties.incremental
            && !self.is_library(predicate.module)
            && let Some(owner) = self.world.parts.existing::<Tables>().and_then(Tables::incremental_owner)
        {
            self.database[id].is_watched = true;
            self.take_in_changes();
            self.tabling().depend_on_clauses(owner, id, &[]);
        }
    }
}

impl<'m> Context<'m> {
    /// The predicate of a goal, and the index key of each argument. A string or a large number has none.
    pub(super) fn call_keys(&mut self, goal: Term<'m>) -> Option<(PredicateId, Vec<Cell>)> {
        let (module, goal) = goal.unqualified(Atom::USER);
        let (name, arity) = goal.functor().filter(|(_, arity)| *arity <= MAX_ARGUMENTS)?;
        let key = |argument: Term<'m>| match argument.functor() {
            Some((name, arity)) => functor_word(Cell::functor(name, arity)),
            None => Some(argument.cell()).filter(|cell| cell.is_immediate()).unwrap_or(Cell::NONE),
        };
        let keys = goal.as_compound().into_iter().flat_map(|goal| goal.args()).map(key).collect();
        Some((self.machine.database.entry(module, Cell::functor(name, arity)), keys))
    }

    fn watch_clauses(&mut self, owner: TableId, goal: Term<'m>) {
        let Some((predicate, keys)) = self.call_keys(goal) else { return };
        self.machine.take_in_changes();
        self.machine.tabling().depend_on_clauses(owner, predicate, &keys);
    }

    /// Packs terms for a table, into its scratch buffer, which the caller gives back. Their variables go to `variables`.
    #[inline]
    pub(super) fn pack_for_table(
        &mut self,
        terms: impl IntoIterator<Item = Term<'m>>,
        whole: Term<'m>,
        variables: &mut Vec<Term<'m>>,
    ) -> Outcome<'m, (Vec<Cell>, Vec<Arc<Blob>>)> {
        let mut words = std::mem::take(&mut self.machine.tabling().scratch);
        words.clear();
        let blobs = self.pack(terms, Some(variables), |packed, _, blobs| {
            words.extend_from_slice(packed);
            blobs
        })?;
        if variables.iter().any(|variable| variable.is_attributed()) {
            return Err(self.type_error("free_of_attvar", whole));
        }
        Ok((words, blobs))
    }

    /// The words that `pack_for_table` would make of a call whose arguments are atoms, small numbers and
    /// variables, and its template.
    #[inline]
    fn pack_flat_call(&mut self, module: Atom, goal: Term<'m>) -> Option<(Vec<Cell>, Cell)> {
        let goal = goal.as_compound().filter(|goal| goal.arity() <= WIDEST)?;
        let (mut words, mut variables, mut count) = ([Cell::NIL; WIDEST], [Term::NIL; WIDEST], 0);
        for (word, argument) in words.iter_mut().zip(goal.args().map(Term::resolved)) {
            *word = match variables[..count].iter().position(|known| known.0 == argument.0) {
                _ if argument.0.is_immediate() => argument.0,
                _ if argument.0.tag() != tag::REFERENCE => return None,
                Some(number) => variable_word(number, word::AGAIN),
                None => {
                    (variables[count], count) = (argument, count + 1);
                    variable_word(count - 1, word::FIRST)
                }
            };
        }
        let mut call = std::mem::take(&mut self.machine.tabling().scratch);
        call.clear();
        call.extend([Cell::atom(module), functor_word(Cell::functor(goal.name(), goal.arity()))]);
        words[..goal.arity()].iter().for_each(|&word| call.push(word));
        Some((call, self.compound(Atom::MINUS, &variables[..count]).0))
    }

    #[inline(always)]
    pub(super) fn check_table_space(&mut self) -> Outcome<'m, ()> {
        if self.machine.tabling().has_grown() { self.reserve(super::STEP) } else { Ok(()) }
    }

    /// Finds or makes the table of a call. Also gives the template that the caller reads it with.
    #[inline]
    fn enter_table(
        &mut self,
        goal: Term<'m>,
        modes: Option<Modes<'m>>,
    ) -> Outcome<'m, (TableId, Cell, Entered)> {
        let (module, plain, functor) = self.head(goal, Atom::USER)?;
        self.machine.take_in_changes();
        self.check_table_space()?;
        let flat = if modes.is_none() { self.pack_flat_call(module, plain) } else { None };
        let (mut blobs, mut outputs, mut own_template) = (Vec::new(), Vec::new(), None);
        let (mut call, reader) = match flat {
            Some(packed) => packed,
            None => {
                let (mut variables, call) = (Vec::new(), [module.into(), plain]);
                let (words, its_blobs) = self.pack_for_table(call, plain, &mut variables)?;
                let place =
                    |value: Term<'m>| variables.iter().position(|it| it.identity() == value.identity());
                (blobs, outputs) =
                    (its_blobs, modes.iter().flat_map(|it| it.values.items()).filter_map(place).collect());
                let keys = (0..variables.len()).filter(|at| !outputs.contains(at)).map(|at| variables[at]);
                let mut template = |last: Term<'m>| {
                    let parts: Vec<Term<'m>> = keys.clone().chain(last.items()).collect();
                    self.compound(Atom::MINUS, &parts).0
                };
                own_template = modes.map(|modes| template(modes.values));
                (words, template(modes.map_or(Term::NIL, |modes| modes.results)))
            }
        };

        let tables = self.machine.tabling();
        if !blobs.is_empty() {
            tables.call_blobs.intern(&mut call, &mut blobs);
        }
        let found = tables.by_call.get(&*call).map(|id| &tables.slots[id.slot()]);
        match found.map(|table| (table.id, table.state, table.is_invalid, table.is_incremental)) {
            Some((id, State::Complete, true, _)) => tables.retire(id),
            Some((id, _, _, is_incremental)) => {
                tables.scratch = call;
                if is_incremental {
                    tables.depend_on_table(id);
                }
                return Ok((id, reader, Entered::Known));
            }
            None => {}
        }
        let id = tables.create(&call, blobs);
        tables.scratch = call;
        let predicate = self.machine.database.entry(module, functor);
        let properties = &self.machine.database[predicate].properties;
        let (is_incremental, is_dynamic) = (properties.incremental, properties.dynamic);
        if is_incremental {
            self.machine.tabling().slots[id.slot()].is_incremental = true;
            self.machine.database.changes.are_wanted = true;
            self.machine.tabling().depend_on_table(id);
            if is_dynamic {
                self.watch_clauses(id, goal);
            }
        }
        let moded = modes.filter(|_| !outputs.is_empty()).map(|modes| self.moded(modes));
        if moded.is_some() {
            self.machine.tabling().slots[id.slot()].extra().outputs = outputs.into();
        }
        Ok((id, reader, Entered::New(own_template.unwrap_or(reader), moded)))
    }

    fn moded(&mut self, Modes { mode, combine, .. }: Modes<'m>) -> Box<Moded> {
        let mode = match mode.as_atom().map(|name| self.text(name)) {
            Some("first") => Mode::First,
            Some("last") => Mode::Last,
            Some("min") => Mode::Min,
            Some("max") => Mode::Max,
            _ => Mode::Other,
        };
        Box::new(Moded { mode, combine: self.store(combine), changes: Vec::new(), latest: Vec::new() })
    }
}

impl Machine {
    /// Invalidates the tables that depend on clauses which have come or gone.
    #[inline(always)]
    pub(super) fn take_in_changes(&mut self) {
        if !self.database.changes.is_empty() {
            let fresh = Changes { are_wanted: true, ..Changes::default() };
            let changes = std::mem::replace(&mut self.database.changes, fresh);
            self.tabling().take_in(changes);
        }
    }

    #[inline(always)]
    unsafe fn call_tabled(&mut self, has_modes: bool) -> Step {
        let [goal, values, results, mode, combine, ..] = self.args;
        // SAFETY: the registers hold the arguments, and invariant "reserve": this burns a second unit.
        unsafe {
            let is_negated = std::ptr::eq(self.frame.label(), &NEGATING);
            if is_negated {
                self.frame = self.frame.parent();
            }
            let retired = self.tabling().retired.len();
            let entered = self.with(|m| {
                let modes = has_modes.then(|| {
                    let [values, results, mode, combine] =
                        [values, results, mode, combine].map(|it| m.term(it));
                    Modes { values, results, mode, combine }
                });
                m.enter_table(m.term(goal), modes).map_err(|error| m.raise(error, None))
            });
            let (id, reader, template, moded) = match entered {
                Ok((id, reader, Entered::New(template, moded))) => (id, reader, template, moded),
                Ok((id, reader, Entered::Known)) => return self.use_table(id, reader, is_negated),
                Err(step) => return step,
            };
            self.burn(1);
            let slots = [id.cell(), reader, Cell::int(is_negated.into())];
            self.push_choice(&GENERATOR, self.heap_top, self.frame, slots);
            let (mark, bags) = (self.mark(), self.bags.len());
            self.tabling().begin(id, moded, mark, bags);
            if self.tabling().retired.len() > retired {
                self.free_tables();
            }
            let delays = self.new_variable();
            self.frame = self.push_frame(&ANSWERING, self.frame, [delays, template]);
            self.call_goal(goal)
        }
    }
}
