//! Adding and removing clauses, with ISO's checks (8.9).

use super::{Clause, Definition, Found, PredicateId, Update, is_reserved};

use crate::engine::machine::{Atom, Cell, Context, Error, MAX_ARGUMENTS, Outcome, Term};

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
        self.pack(arguments.chain(parts.body), variables, |code, count, blobs| {
            Clause::new(code, count, blobs)
        })
    }

    /// `Name/Arity`, under its module unless that is `user` or the runtime's.
    pub(crate) fn predicate_indicator(&mut self, module: Atom, functor: Cell) -> Term<'m> {
        let indicator = self.indicator(functor.name(), functor.arity());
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
            return Ok(Some(entry));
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
            Ok(Some(id))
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
        database.define(id, Definition::Clauses);
        Ok(id)
    }

    /// `assertz/1`, or with `in_front`, `asserta/1`.
    pub fn assert(&mut self, clause: Term<'m>, in_front: bool) -> Outcome<'m, ()> {
        let mut parts = self.clause_parts(clause, Atom::USER)?;
        if parts.functor == Cell::functor(Atom::SINGLE_SIDED, 2) && !self.flags.iso {
            parts = self.single_sided(parts)?;
        }
        let id = self.dynamic(parts.module, parts.functor)?;
        let clause = self.pack_clause(parts, None)?;
        // Stopping short of the limit leaves the engine room to go on, and to retract.
        let limit = self.limits.memory;
        if self.machine.database.bytes + clause.bytes() > limit - limit / 4 {
            return Err(self.resource_error("memory"));
        }
        if let Some(journal) = &mut self.machine.database.journal {
            let action = if in_front { "asserta" } else { "assertz" };
            journal.push(Update { action, predicate: id, words: clause.words().collect() });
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
        let tests =
            [self.structure("subsumes_term", &[head, call]), self.compound(Atom::EQUALS, &[head, call])];
        let goals = tests.into_iter().chain([guard, Atom::CUT.into()]);
        let body = goals.rev().fold(body, |rest, goal| self.compound(Atom::COMMA, &[goal, rest]));
        Ok(Parts { module, functor, head: call, body: Some(self.body(body)?) })
    }

    /// Whether `module` defines or imports the predicate, and it has clauses.
    pub fn has_clauses(&mut self, module: Atom, name: &str, arity: usize) -> bool {
        let functor = Cell::functor(self.intern(name), arity);
        let database = &mut self.machine.database;
        database.existing(module, functor).is_some_and(|id| match database[id].definition {
            Definition::Import(from) => database[from].has_clauses(),
            _ => database[id].has_clauses(),
        })
    }
}
