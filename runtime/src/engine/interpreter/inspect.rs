//! Reading and erasing clauses: `clause/2`, `retract/1` and `retractall/1`.

use super::arguments::Arguments;

use super::select::{OVERHEAD, Purpose, Visit};
use crate::engine::database::clause::{Clause, functor_word};
use crate::engine::database::index::Call;
use crate::engine::database::{Definition, FileId, Found, PredicateId};
use crate::engine::machine::{Atom, Cell, Context, Machine, Outcome, Step, Term, tag};

/// How many words at the start of a body only count its entries, for coverage. They hold no variable.
#[inline]
fn count_words(body: &[Cell]) -> usize {
    const START: [Cell; 2] =
        [functor_word(Cell::functor(Atom::COMMA, 2)), functor_word(Cell::functor(Atom::ENTERED, 1))];
    if body.starts_with(&START) && body[2].tag() == tag::INTEGER { 3 } else { 0 }
}

impl Machine {
    /// Unifies the registers with the head and the body of a clause.
    #[inline(never)]
    pub(super) unsafe fn matches_with_body(&mut self, clause: &Clause, registers: usize) -> bool {
        let (code, truth) = (clause.code.as_ptr_range(), Cell::atom(Atom::TRUE));
        let (mut pc, variables) = (code.start, self.scratch_variables(clause));
        (0..registers).all(|index| {
            if pc == code.end {
                pc = &raw const truth;
            } else if index + 1 == registers {
                pc = pc.wrapping_add(count_words(
                    &clause.code[(pc.addr() - code.start.addr()) / size_of::<Cell>()..],
                ));
            }
            // SAFETY: invariant "well-formed code", and there is room. Unifying changes no clause.
            unsafe { self.matches(&mut pc, self.args[index], variables) }
        })
    }

    /// Whether there is room for `inspect_clauses`, and `more` cells.
    pub(crate) fn has_room_to_inspect(&mut self, id: PredicateId, more: usize) -> bool {
        self.database.read_clauses(id);
        self.has_room(self.database[id].clauses.room + 3 * OVERHEAD + more)
    }

    /// The step that matches a call with each clause's head in turn, and binds `body` where the call would run it.
    pub(crate) unsafe fn inspect_clauses(&mut self, id: PredicateId, body: Cell) -> Step {
        if let Definition::Rules = self.database[id].definition {
            // SAFETY: the registers hold the arguments, and there is room.
            unsafe { self.expect_a_rule(id) };
        }
        self.args[self.database[id].functor.arity()] = body;
        Step::Visit(Visit::new(id, Purpose::Inspect))
    }

    /// Erases the clause that has matched, if that is the purpose.
    #[inline(never)]
    pub(super) fn finish_inspection(&mut self, id: PredicateId, position: u32, purpose: Purpose) {
        if purpose == Purpose::Retract {
            self.database.erase(id, position);
            self.purge_if_due(id);
        } else {
            self.database.latest = Some((id, self.database[id].clauses.entries[position as usize].born));
        }
    }

    /// Reclaims a predicate's erased clauses once they outnumber the rest.
    #[inline]
    pub(crate) fn purge_if_due(&mut self, id: PredicateId) {
        if self.database[id].clauses.needs_purge() {
            self.purge(id, None);
        }
    }

    /// Erases every clause of a predicate.
    pub(crate) fn wipe(&mut self, id: PredicateId) {
        self.database[id].unread = &[];
        (0..self.database[id].clauses.entries.len() as u32)
            .for_each(|position| self.database.erase(id, position));
        self.purge(id, None);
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
        // SAFETY: the predicate is one of this machine's.
        if !unsafe { self.has_room_for(id) } {
            let name = self.atoms.intern(source.0);
            return Step::Call(self.database.entry(Atom::SYSTEM, Cell::functor(name, source.1)));
        }
        // SAFETY: invariant "live cell"; `head` has the predicate's arity.
        unsafe {
            let (functor, arguments) = head.parts();
            (0..functor.arity()).for_each(|index| self.args[index] = *arguments.add(index));
            self.args[functor.arity()] = body;
            Step::Visit(Visit::new(id, purpose))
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
            let found = m.machine.find(module, functor);
            if let Some(library) =
                m.machine.library_of(&found).filter(|_| !m.flags.iso && !m.machine.is_library(module))
            {
                return m.library_clause(library, [head, body]);
            }
            let readable = match found {
                Found::Nothing if !m.is_reserved(functor) => return Ok(None),
                Found::Predicate(id) => Some(id).filter(|&id| {
                    let predicate = &m.machine.database[id];
                    let is_private = m.flags.iso
                        || m.machine.is_library(predicate.module) && predicate.owner == FileId::NONE;
                    predicate.properties.dynamic
                        || !is_private && !matches!(predicate.definition, Definition::Builtin(_))
                }),
                _ => None,
            };
            readable.map(|id| Some((m.machine.holder(id), head, body))).ok_or_else(|| {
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
    /// A library's predicate shows one clause, `Head :- call(Library:Head)`, so that a meta-interpreter can
    /// run it. It is the answer of the fact `'$library_clause'(Body, Body)`.
    #[cold]
    fn library_clause(
        &mut self,
        library: &str,
        [head, body]: [Term<'m>; 2],
    ) -> Outcome<'m, Option<(PredicateId, Term<'m>, Term<'m>)>> {
        let (name, library) = (self.intern("$library_clause"), self.atom(library));
        let id = self.dynamic(Atom::SYSTEM, Cell::functor(name, 2))?;
        if !self.machine.database[id].has_clauses() {
            let same = self.var();
            let fact = self.compound(name, &[same, same]);
            let fact =
                self.clause_parts(fact, Atom::SYSTEM).and_then(|parts| self.pack_clause(parts, None))?;
            self.machine.database.add(id, fact, false);
        }
        let qualified = self.compound(Atom::COLON, &[library, head]);
        let call = self.compound(Atom::CALL, &[qualified]);
        Ok(Some((id, self.compound(name, &[call, body]), Atom::TRUE.into())))
    }

    /// A copy of the head and the body of a clause.
    pub(crate) fn clause_at(&mut self, id: PredicateId, position: u32) -> Outcome<'m, [Term<'m>; 2]> {
        let predicate = &self.machine.database[id];
        let (functor, code) = (predicate.functor, &predicate.clauses.entries[position as usize].clause.code);
        let has_body = !predicate.clauses.entries[position as usize].clause.is_fact;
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
        let cells: Vec<Cell> = arguments.iter().map(|argument| argument.0).collect();
        // SAFETY: invariant "branded".
        let call = unsafe { Arguments::new(&cells) };
        let (first_key, generation) =
            (if cells.is_empty() { Cell::NONE } else { call.key(0) }, database.generation);
        let mut cursor = database[id].clauses.cursor(call, first_key, generation);
        while !cursor.is_done() {
            let clauses = &self.machine.database[id].clauses;
            let position = clauses.take(&mut cursor, first_key);
            let code = &raw const *clauses.entries[position as usize].clause.code;
            // SAFETY: invariant "well-formed code"; no clause is freed before the purge.
            if self.tentatively(|m| unsafe { m.unify_code(&*code, arguments.iter().copied()) }) {
                self.machine.database.erase(id, position);
            }
        }
        self.machine.purge_if_due(id);
    }
}
