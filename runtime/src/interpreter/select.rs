//! Trying a predicate's clauses in turn: to run them, for `clause/2`, or for `retract/1`.

use super::code::key;
use super::execute::Environment;
use crate::database::clauses::Cursor;
use crate::database::{Definition, Found, PredicateId};
use crate::machine::stack::{Choice, Label, Layout};
use crate::machine::{Atom, Cell, Context, Machine, Outcome, Step, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Call,
    /// The register after the arguments is unified with the body.
    Inspect,
    /// As `Inspect`, and the clause is erased.
    Retract,
}

/// Slots: the count; the predicate, purpose and index; the cursor's places and generation; the registers.
static MORE_CLAUSES: Label = Label::alternative(retry, 0, Layout::Counted);
const STATE: usize = 5;

/// What a choice point and an environment's header take of the stack, beside the registers.
const OVERHEAD: usize = 32;

unsafe fn saved(choice: Choice) -> (PredicateId, Purpose, Cursor) {
    // SAFETY: the choice point's label is `MORE_CLAUSES`.
    let [_, packed, keyed, open, generation] =
        unsafe { choice.slots().cast::<[Cell; STATE]>().read() }.map(Cell::int_value);
    let purpose = match packed >> 8 & 3 {
        0 => Purpose::Call,
        1 => Purpose::Inspect,
        _ => Purpose::Retract,
    };
    let cursor =
        Cursor { generation: generation as u64, index: packed as u8, at: [keyed as u32, open as u32] };
    (PredicateId((packed >> 10) as u32), purpose, cursor)
}

#[inline(always)]
unsafe fn save_place(choice: Choice, cursor: Cursor) {
    // SAFETY: the choice point's label is `MORE_CLAUSES`.
    unsafe { choice.slots().add(2).cast::<[Cell; 2]>().write(cursor.at.map(|at| Cell::int(at.into()))) }
}

unsafe fn retry(m: &mut Machine) -> Step {
    let choice = m.retried;
    // SAFETY: the label's slots. Nothing has been pushed since the choice point was popped.
    unsafe {
        let (id, purpose, mut cursor) = saved(choice);
        let (before, arity) = (m.mark(), m.database[id].functor.arity());
        m.set_choice(choice);
        if !m.has_room(m.database[id].clauses.room + OVERHEAD) {
            return Step::Fail;
        }
        (0..arity + usize::from(purpose != Purpose::Call))
            .for_each(|index| m.args[index] = choice.slot(STATE + index));
        let first_key = if arity == 0 { Cell::NONE } else { key(m.args[0]) };
        let position = m.database[id].clauses.take(&mut cursor, first_key);
        if cursor.is_done() {
            m.set_choice(choice.header().previous);
        } else {
            save_place(choice, cursor);
        }
        m.try_clause(id, position, purpose, before)
    }
}

impl Machine {
    /// Whether the heap and the stack each have `cells` free. If not, the next safe point sees to it.
    #[inline(always)]
    pub(super) fn has_room(&mut self, cells: usize) -> bool {
        let stack = self.stack_top(self.frame);
        let has_room = self.heap_top.wrapping_add(cells) <= self.heap_limit
            && self.stack_limit.wrapping_add(cells) <= stack;
        if !has_room {
            self.needed = cells;
            self.interrupt();
        }
        has_room
    }

    #[inline(always)]
    fn has_room_for(&mut self, id: PredicateId) -> bool {
        self.database.read_clauses(id);
        self.has_room(self.database[id].clauses.room + self.database[id].functor.arity() + OVERHEAD)
    }

    /// Starts on the clauses that can match the registers. Gives `None`, having done nothing, when
    /// a safe point has to make room first.
    #[inline(always)]
    pub(super) unsafe fn search_clauses(&mut self, id: PredicateId, purpose: Purpose) -> Option<Step> {
        if !self.has_room_for(id) {
            return None;
        }
        self.burn(1);
        let (before, generation, args) = (self.mark(), self.database.generation, &self.args);
        let (arity, clauses) = (self.database[id].functor.arity(), &mut self.database[id].clauses);
        // SAFETY: the registers hold the arguments, and there is room.
        unsafe {
            let first_key = if arity == 0 { Cell::NONE } else { key(args[0]) };
            let mut cursor = clauses.search(arity, first_key, |index| key(args[index]), generation);
            if cursor.is_done() {
                return Some(Step::Fail);
            }
            let position = clauses.take(&mut cursor, first_key);
            if !cursor.is_done() {
                let registers = arity + usize::from(purpose != Purpose::Call);
                let choice = self.open_choice(
                    &MORE_CLAUSES,
                    self.heap_top,
                    self.trail_top,
                    self.frame,
                    STATE + registers,
                );
                let packed = i64::from(id.0) << 10 | (purpose as i64) << 8 | i64::from(cursor.index);
                let state = [
                    (STATE + registers) as i64,
                    packed,
                    cursor.at[0].into(),
                    cursor.at[1].into(),
                    generation as i64,
                ];
                choice.slots().cast::<[Cell; STATE]>().write(state.map(Cell::int));
                (0..registers).for_each(|index| choice.slots().add(STATE + index).write(self.args[index]));
            }
            Some(self.try_clause(id, position, purpose, before))
        }
    }

    /// `before` is the mark that the clause's cuts go to.
    #[inline(always)]
    unsafe fn try_clause(&mut self, id: PredicateId, position: u32, purpose: Purpose, before: Cell) -> Step {
        let predicate = &self.database[id];
        let (arity, clause) =
            (predicate.functor.arity(), &predicate.clauses.entries[position as usize].clause);
        let (code, count) = (clause.code.as_ptr_range(), clause.variables as usize);
        let prepared = clause.extra.as_ref().and_then(|extra| extra.body.as_deref()).map(std::ptr::from_ref);
        let mut pc = code.start;
        // SAFETY: invariant "well-formed code", and there is room. Unifying changes no clause.
        unsafe {
            let environment = Environment::at_top(self, count);
            let variables = environment.variables();
            for index in 0..arity {
                if !self.matches(&mut pc, self.args[index], variables) {
                    return Step::Fail;
                }
            }
            if purpose != Purpose::Call {
                let truth = Cell::atom(Atom::TRUE);
                let mut body = if pc == code.end { &raw const truth } else { pc };
                if !self.matches(&mut body, self.args[arity], variables) {
                    return Step::Fail;
                }
                if purpose == Purpose::Retract {
                    self.erase(id, position);
                    self.purge_if_due(id);
                } else {
                    self.database.latest =
                        Some((id, self.database[id].clauses.entries[position as usize].born));
                }
                return Step::Proceed;
            }
            if pc == code.end {
                return Step::Proceed;
            }
            let body = prepared.unwrap_or_else(|| self.prepare(id, position));
            self.start_body(environment, body, before)
        }
    }

    pub(crate) fn erase(&mut self, id: PredicateId, position: u32) {
        if self.database.erase(id, position) {
            self.loader.note_update(
                id,
                &self.database[id].clauses.entries[position as usize].clause,
                "retract",
            );
        }
    }

    /// Reclaims a predicate's erased clauses once they outnumber the rest.
    #[inline]
    pub(crate) fn purge_if_due(&mut self, id: PredicateId) {
        if self.database[id].clauses.needs_purge() {
            self.purge(id);
        }
    }

    #[cold]
    pub(crate) fn purge(&mut self, id: PredicateId) {
        let mut effort = 0;
        // SAFETY: invariant "well-formed stack". Every cursor on the predicate is in a choice point.
        unsafe {
            let is_reader = |choice: &Choice| {
                std::ptr::eq(choice.header().label, &MORE_CLAUSES) && saved(*choice).0 == id
            };
            let readers: Vec<Choice> = self.choices().inspect(|_| effort += 1).filter(is_reader).collect();
            let mut cursors: Vec<Cursor> = readers.iter().map(|&choice| saved(choice).2).collect();
            let mut clauses = std::mem::take(&mut self.database[id].clauses);
            clauses.purge(&mut cursors, effort, |clause| self.database.discard(clause, &mut self.blobs));
            self.database[id].clauses = clauses;
            readers.into_iter().zip(cursors).for_each(|(choice, cursor)| save_place(choice, cursor));
        }
        self.watch_memory();
    }

    /// Erases every clause of a predicate.
    pub(crate) fn wipe(&mut self, id: PredicateId) {
        self.database[id].unread = &[];
        (0..self.database[id].clauses.entries.len() as u32).for_each(|position| self.erase(id, position));
        self.purge(id);
    }

    /// Starts `clause/2` or `retract/1`, of which `find` reads the arguments.
    unsafe fn inspect(
        &mut self,
        source: (&'static str, usize),
        purpose: Purpose,
        find: impl for<'m> FnOnce(&mut Context<'m>) -> Outcome<'m, Option<(PredicateId, Term<'m>, Term<'m>)>>,
    ) -> Step {
        let found = self.with(|m| match find(m) {
            Ok(found) => found.map(|(id, head, body)| (id, head.cell(), body.0)).ok_or(Step::Fail),
            Err(error) => Err(m.raise(error, Some(source))),
        });
        let (id, head, body) = match found {
            Ok(found) => found,
            Err(step) => return step,
        };
        if !self.has_room_for(id) {
            let name = self.atoms.intern(source.0);
            return Step::Call(self.database.entry(Atom::SYSTEM, Cell::functor(name, source.1)));
        }
        // SAFETY: invariant "live cell"; `head` has the predicate's arity.
        unsafe {
            let (functor, arguments) = head.parts();
            (0..functor.arity()).for_each(|index| self.args[index] = *arguments.add(index));
            self.args[functor.arity()] = body;
            self.search_clauses(id, purpose).unwrap_or(Step::Fail)
        }
    }
}

/// `clause(Head, Body)`.
pub(crate) unsafe fn clause(m: &mut Machine) -> Step {
    let [head, body, ..] = m.args;
    // SAFETY: the registers hold the arguments.
    unsafe {
        m.inspect(("clause", 2), Purpose::Inspect, |m| {
            let ((module, head, functor), body) = (m.head(m.term(head), Atom::USER)?, m.term(body));
            if !body.is_var() && !body.is_callable() {
                return Err(m.type_error("callable", body));
            }
            let readable = match m.machine.find(module, functor) {
                Found::Nothing if !m.is_reserved(functor) => return Ok(None),
                Found::Predicate(id) => Some(id).filter(|&id| {
                    let predicate = &m.machine.database[id];
                    let is_private = m.flags.iso || m.machine.is_library(predicate.module);
                    predicate.properties.dynamic
                        || !is_private && !matches!(predicate.definition, Definition::Builtin(_))
                }),
                _ => None,
            };
            readable.map(|id| Some((id, head, body))).ok_or_else(|| {
                let indicator = m.predicate_indicator(module, functor);
                m.permission_error("access", "private_procedure", indicator)
            })
        })
    }
}

/// `retract(Clause)`.
pub(crate) unsafe fn retract(m: &mut Machine) -> Step {
    let clause = m.args[0];
    // SAFETY: the register holds the argument.
    unsafe {
        m.inspect(("retract", 1), Purpose::Retract, |m| {
            let (module, clause) = m.term(clause).unqualified(Atom::USER);
            let [head, body] = clause.args_of(Atom::NECK).unwrap_or([clause, Atom::TRUE.into()]);
            let (module, head, functor) = m.head(head, module)?;
            Ok(m.updated(module, functor)?.map(|id| (id, head, body)))
        })
    }
}

impl<'m> Context<'m> {
    /// A copy of the head and the body of a clause.
    pub(crate) fn clause_at(&mut self, id: PredicateId, position: u32) -> Outcome<'m, [Term<'m>; 2]> {
        let predicate = &self.machine.database[id];
        let (functor, code) = (predicate.functor, &predicate.clauses.entries[position as usize].clause.code);
        let has_body = crate::database::clause::skip(code, 0, functor.arity()) < code.len();
        let code = &raw const **code;
        let head = self.skeleton(functor.name(), functor.arity())?;
        let body = if has_body { self.var() } else { Atom::TRUE.into() };
        let parts =
            head.as_compound().into_iter().flat_map(|head| head.args()).chain(has_body.then_some(body));
        // SAFETY: invariant "well-formed code"; unifying frees no clause.
        unsafe { self.unify_code(&*code, parts) };
        Ok([head, body])
    }

    /// Erases each clause whose head unifies with `head`.
    pub(crate) fn retract_all(&mut self, id: PredicateId, head: Term<'m>) {
        let database = &mut self.machine.database;
        database.read_clauses(id);
        let arguments: Vec<Term<'m>> = head.as_compound().into_iter().flat_map(|head| head.args()).collect();
        // SAFETY: invariant "branded".
        let keys: Vec<Cell> = arguments.iter().map(|argument| unsafe { key(argument.0) }).collect();
        let (first_key, generation) = (keys.first().copied().unwrap_or(Cell::NONE), database.generation);
        let mut cursor = database[id].clauses.search(keys.len(), first_key, |index| keys[index], generation);
        while !cursor.is_done() {
            let clauses = &self.machine.database[id].clauses;
            let position = clauses.take(&mut cursor, first_key);
            let code = &raw const *clauses.entries[position as usize].clause.code;
            // SAFETY: invariant "well-formed code"; no clause is freed before the purge.
            if self.tentatively(|m| unsafe { m.unify_code(&*code, arguments.iter().copied()) }) {
                self.machine.erase(id, position);
            }
        }
        self.machine.purge_if_due(id);
    }
}
