//! Adding and removing clauses, with ISO's checks (8.9).

use super::{Clause, Definition, FileId, Found, PredicateId, Properties, Update, is_reserved};

use crate::engine::machine::{Atom, Cell, Context, Error, MAX_ARGUMENTS, Machine, Outcome, Term};

/// A clause term, taken apart and checked.
#[derive(Clone, Copy)]
pub(crate) struct Parts<'m> {
    pub module: Atom,
    pub functor: Cell,
    pub head: Term<'m>,
    /// `None` for a fact.
    pub body: Option<Term<'m>>,
}

impl<'m> Context<'m> {
    /// The module, the plain term and the functor of a head.
    #[inline]
    pub(crate) fn head(&mut self, head: Term<'m>, module: Atom) -> Outcome<'m, (Atom, Term<'m>, Cell)> {
        let (module, head) = head.unqualified(module);
        match head.functor() {
            None => Err(self.not_a("callable", head)),
            Some((_, arity)) if arity > MAX_ARGUMENTS => {
                Err(self.representation_error("max_procedure_arity"))
            }
            Some((Atom::NO_ARGUMENTS, 1)) if !self.machine.is_library(module) => {
                let name = head.as_empty_compound().ok_or_else(|| self.type_error("callable", head))?;
                Ok((module, name.into(), Cell::atom(name)))
            }
            Some((name, arity)) => Ok((module, head, Cell::functor(name, arity))),
        }
    }

    #[inline]
    pub(crate) fn clause_parts(&mut self, clause: Term<'m>, module: Atom) -> Outcome<'m, Parts<'m>> {
        let (outer, clause) = clause.unqualified(module);
        let [head, body] = clause.args_of(Atom::NECK).unwrap_or([clause, Atom::TRUE.into()]);
        let (module, head, functor) = self.head(head, outer)?;
        let body = match body.as_atom() {
            Some(Atom::TRUE) => None,
            _ if outer == module => Some(self.body(body)?),
            _ => {
                let body = self.body(body)?;
                Some(self.compound(Atom::COLON, &[outer.into(), body]))
            }
        };
        Ok(Parts { module, functor, head, body })
    }

    pub(crate) fn pack_clause(
        &mut self,
        parts: Parts<'m>,
        variables: Option<&mut Vec<Term<'m>>>,
    ) -> Outcome<'m, Clause> {
        let arguments = parts.head.as_compound().into_iter().flat_map(|head| head.args());
        // Opaque, or the optimiser tests a body that is not there, which valgrind reports to C programs.
        let body = std::hint::black_box(parts.body.as_slice());
        self.pack(arguments.chain(body.iter().copied()), variables, |code, count, blobs| {
            Clause::new(code, count, blobs)
        })
    }

    /// `Name/Arity`, under its module unless that is `user` or the runtime's.
    pub(crate) fn predicate_indicator(&mut self, module: Atom, functor: Cell) -> Term<'m> {
        let name = self.machine.written_name(functor.name());
        let indicator = self.indicator(name, functor.arity());
        let is_plain = module == Atom::USER || self.machine.is_library(module);
        if is_plain { indicator } else { self.compound(Atom::COLON, &[module.into(), indicator]) }
    }

    pub(crate) fn not_modifiable(&mut self, module: Atom, functor: Cell) -> Error<'m> {
        let indicator = self.predicate_indicator(module, functor);
        self.permission_error("modify", "static_procedure", indicator)
    }

    /// The module and functor that `Name/Arity` or `Name//Arity` stands for.
    pub(crate) fn indicated(&mut self, indicator: Term<'m>, module: Atom) -> Outcome<'m, (Atom, Cell)> {
        let (module, indicator) = indicator.unqualified(module);
        let plain = indicator.args_of(Atom::SLASH).map(|parts| (parts, 0));
        let Some(([name, arity], extra)) = plain.or_else(|| Some((indicator.args_of(Atom::INT_DIVIDE)?, 2)))
        else {
            return Err(self.not_a("predicate_indicator", indicator));
        };
        let (module, name) = name.unqualified(module);
        if name.is_var() || arity.is_var() {
            return Err(self.instantiation_error());
        }
        match (self.expect_atom(name)?, self.expect_natural(arity)?.saturating_add(extra)) {
            (_, arity) if arity > MAX_ARGUMENTS => Err(self.representation_error("max_arity")),
            (name, arity) => Ok((module, Cell::functor(name, arity))),
        }
    }

    pub(crate) fn is_reserved(&self, functor: Cell) -> bool {
        is_reserved(self.text(functor.name()), functor.arity())
    }

    /// The predicate that an update of this name in `module` concerns, if it exists. A built-in or
    /// library predicate that the program may define for itself does not count.
    #[inline]
    pub(crate) fn updated(&mut self, module: Atom, functor: Cell) -> Outcome<'m, Option<PredicateId>> {
        let database = &mut self.machine.database;
        let entry = database.entry(module, functor);
        if database[entry].properties.dynamic {
            return Ok(Some(self.machine.holder(entry)));
        }
        if self.is_reserved(functor) {
            return Err(self.not_modifiable(Atom::USER, functor));
        }
        let is_import = matches!(self.machine.database[entry].definition, Definition::Import(_));
        let id = match self.machine.find(module, functor) {
            Found::Predicate(id) => id,
            Found::InLibrary(_) | Found::Nothing => return Ok(None),
        };
        let (home, is_dynamic) =
            (self.machine.database[id].module, self.machine.database[id].properties.dynamic);
        let is_provided = self.machine.is_library(home) && home != module;
        if is_dynamic && (is_import || is_provided || home == module) {
            Ok(Some(self.machine.holder(id)))
        } else if self.machine.postpone(id) {
            Ok(None)
        } else if home == module || is_import && !is_provided {
            Err(self.not_modifiable(home, functor))
        } else {
            Ok(None)
        }
    }

    /// The dynamic predicate of this name, made if there is none.
    #[inline]
    pub(crate) fn dynamic(&mut self, module: Atom, functor: Cell) -> Outcome<'m, PredicateId> {
        if let Some(id) = self.updated(module, functor)? {
            return Ok(id);
        }
        let database = &mut self.machine.database;
        let id = database.entry(module, functor);
        database[id].properties.dynamic = true;
        self.machine.define(id, Definition::Clauses);
        self.machine.note_new_predicate(id);
        Ok(id)
    }

    /// `assertz/1`, or with `in_front`, `asserta/1`.
    pub fn assert(&mut self, written: Term<'m>, in_front: bool) -> Outcome<'m, ()> {
        let mut parts = self.clause_parts(written, Atom::USER)?;
        let is_rule = parts.functor == Cell::functor(Atom::SINGLE_SIDED, 2) && !self.flags.iso;
        if is_rule {
            parts = self.single_sided(parts)?;
        }
        let id = self.dynamic(parts.module, parts.functor)?;
        if is_rule != self.machine.database[id].properties.single_sided
            && !self.machine.take_kind(id, is_rule)
        {
            let indicator = self.predicate_indicator(parts.module, parts.functor);
            return Err(self.permission_error("assert", "procedure", indicator));
        }
        let clause = self.pack_clause(parts, None)?;
        // Stopping short of the limit leaves the engine room to go on, and to retract.
        let limit = self.limits.memory;
        if self.machine.database.bytes + clause.bytes() > limit - limit / 4 {
            return Err(self.resource_error("memory"));
        }
        if self.machine.database.journal.is_some() {
            let written = self.clause_parts(written, Atom::USER)?;
            let (name, words) =
                ((written.module, written.functor), self.pack_clause(written, None)?.words().collect());
            let action = if in_front { "asserta" } else { "assertz" };
            self.machine.database.journal.get_or_insert_default().push(Update { action, name, words });
        }
        self.machine.database.add(id, clause, in_front);
        Ok(())
    }

    /// Before: `Head, Guard => Body`.
    /// After:  `Call :- subsumes_term(Head, Call), Head = Call, Guard, !, Body`.
    #[cold]
    fn single_sided(&mut self, rule: Parts<'m>) -> Outcome<'m, Parts<'m>> {
        let Some([left, body]) = rule.head.args_of(Atom::SINGLE_SIDED) else { return Ok(rule) };
        let [head, guard] = left.args_of(Atom::COMMA).unwrap_or([left, Atom::TRUE.into()]);
        let (module, head, functor) = self.head(head, rule.module)?;
        let call = self.skeleton(functor.name(), functor.arity())?;
        let mut goals =
            vec![self.structure("subsumes_term", &[head, call]), self.compound(Atom::EQUALS, &[head, call])];
        // A guard's leading unifications of the head's arguments are part of the match.
        let mut free: Vec<_> =
            head.as_compound().into_iter().flat_map(|it| it.args()).filter(|it| it.is_var()).collect();
        let mut rest = guard;
        loop {
            let [first, more] = rest.args_of(Atom::COMMA).unwrap_or([rest, Atom::TRUE.into()]);
            let Some([left, right]) = first.args_of(Atom::EQUALS) else { break };
            let [argument, pattern] = if left.is_var() { [left, right] } else { [right, left] };
            let place = free.iter().position(|it| it.identity() == argument.identity() && !pattern.is_var());
            let Some(place) = place else { break };
            free.remove(place);
            let pair = [pattern, argument].map(|it| self.compound(Atom::MINUS, &[it, call]));
            goals.extend([self.structure("subsumes_term", &pair), first]);
            rest = more;
        }
        goals.extend([rest, Atom::CUT.into()]);
        let body = goals.into_iter().rev().fold(body, |rest, goal| self.compound(Atom::COMMA, &[goal, rest]));
        let body = if module == rule.module {
            body
        } else {
            self.compound(Atom::COLON, &[rule.module.into(), body])
        };
        Ok(Parts { module, functor, head: call, body: Some(self.body(body)?) })
    }

    /// The error for a goal that none of its predicate's `=>` rules matches.
    pub(crate) fn no_matching_rule(&mut self, id: PredicateId, goal: Term<'m>) -> Term<'m> {
        let (module, functor) = (self.machine.database[id].module, self.machine.database[id].functor);
        let (kind, source) = (self.atom("matching_rule"), self.predicate_indicator(module, functor));
        let goal = self.as_written(goal);
        let goal = if module == Atom::USER { goal } else { self.structure(":", &[module.into(), goal]) };
        let formal = self.structure("existence_error", &[kind, goal]);
        self.error_from(formal, source)
    }

    /// Whether `module` defines or imports the predicate, and it has clauses.
    pub fn has_clauses(&mut self, module: Atom, name: &str, arity: usize) -> bool {
        let functor = Cell::functor(self.intern(name), arity);
        self.machine.database.has_clauses(module, functor)
    }
}

impl super::Database {
    pub(crate) fn has_clauses(&mut self, module: Atom, functor: Cell) -> bool {
        self.existing(module, functor).is_some_and(|id| match self[id].definition {
            Definition::Import(from) => self[from].has_clauses(),
            _ => self[id].has_clauses(),
        })
    }
}

impl Machine {
    /// Makes a predicate one of `=>` rules, or of plain clauses, unless it has some of the other kind.
    #[cold]
    pub(crate) fn take_kind(&mut self, id: PredicateId, single_sided: bool) -> bool {
        if self.database[id].has_clauses() {
            return false;
        }
        self.database[id].properties.single_sided = single_sided;
        self.database.define(id, self.database[id].properties.definition());
        true
    }

    /// A compiled predicate is there from the start. If a directive above its clauses is about to change it,
    /// this takes it away until their turn, and tells that it did.
    #[cold]
    pub(crate) fn postpone(&mut self, id: PredicateId) -> bool {
        let compiled = self.image.predicate(self.database[id].module, self.database[id].functor);
        let is_early = compiled.is_some_and(|it| it.since > self.database.startup_step);
        if !is_early || self.database.postponed.contains(&id) {
            return false;
        }
        self.database.postponed.push(id);
        self.undefine(id);
        true
    }

    /// Takes a predicate away, as `abolish/1` does.
    pub(crate) fn undefine(&mut self, id: PredicateId) {
        if self.database[id].properties.wrapped {
            let holder = self.holder(id);
            self.undefine(holder);
            self.abolish_all_tables();
        }
        if !self.database[id].properties.dynamic {
            self.will_change(id);
        }
        self.wipe(id);
        let predicate = &mut self.database[id];
        predicate.properties =
            Properties { meta: std::mem::take(&mut predicate.properties.meta), ..Default::default() };
        (predicate.owner, predicate.load) = (FileId::NONE, None);
        self.define(id, Definition::None);
    }
}
