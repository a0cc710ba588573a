//! What the interpreter runs in place of code that has been withdrawn, and which code counts on which names.
//!
//! A stand-in is a procedure's clauses as data. Unlike the clauses for slow cases, it never returns to
//! compiled code, whose knowledge of its arguments may no longer hold, and it calls predicates by name.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

use hornc_runtime::image::{Dependencies, Link, Resolved, Role, StandIn};
use hornc_runtime::machine::{Atom, Cell};

use super::links::outputs;
use crate::emit::emitter::{Emitter, Part};
use crate::emit::tables::Target;
use crate::ir::{Goal, Name, Op, Procedure, Substitution, Term, Var, Written, graph};

fn link_term(link: usize, args: impl IntoIterator<Item = Term>) -> Term {
    Term::new(Atom::LINK, [Term::Number(Cell::int(link as i64))].into_iter().chain(args))
}

impl Emitter<'_> {
    pub(super) fn stand_in_goal(&mut self, goal: &Goal) -> Term {
        if let Some(written) = &goal.written {
            let mut known: Substitution = (0..).map(Var).zip(goal.args.iter().cloned()).collect();
            let symbols = &mut self.loaded.symbols;
            let mut place = |var| known.entry(var).or_insert_with(|| Term::Var(symbols.new_var(""))).clone();
            let args = written.args.iter().map(|arg| arg.map_vars(&mut place));
            return Term::qualified(written.name.module, Term::new(written.name.name, args));
        }
        match goal.op.callee() {
            Some(callee) => link_term(self.link(Target::StandIn(callee, 0, false)), goal.args.clone()),
            None => self.goal_term(goal),
        }
    }

    /// For a procedure with other predicates merged into it, the goal that checks that none of those has changed.
    pub(super) fn merged_check(&mut self, number: usize) -> Option<Term> {
        let has_merged = !self.procedure(number).merged.is_empty();
        has_merged
            .then(|| self.loaded.symbols.term("$check_stand_in", [Term::Number(Cell::int(number as i64))]))
    }

    pub(super) fn by_name(
        &mut self,
        number: usize,
        written: Rc<Written>,
        is_for_compiled: bool,
    ) -> Link<Range<usize>> {
        let modes = &self.procedure(number).modes;
        let head: Vec<Term> = modes.iter().map(|_| Term::Var(self.loaded.symbols.new_var(""))).collect();
        let call =
            self.stand_in_goal(&Goal { written: Some(written), ..Goal::new(Op::Call(number), head.clone()) });
        let outputs = if is_for_compiled { outputs(modes) } else { 0 };
        Link::Clauses { arity: modes.len(), outputs, clauses: self.write_rule(&head, &[call]) }
    }

    /// The procedures that are made from the program's own predicates, each with a call of that predicate.
    fn own_calls(&mut self) -> BTreeMap<usize, Rc<Written>> {
        let mut calls = BTreeMap::new();
        for goal in self.program.procedures().iter().flat_map(Procedure::goals) {
            if let (Some(callee), Some(written)) = (goal.op.callee(), &goal.written)
                && !calls.contains_key(&callee)
                && let Name { module, name, arity } = written.name
                && let Some(id) = self.loaded.resolve(module, Cell::functor(name, arity))
                && !self.loaded.is_library(id)
            {
                let (module, functor) = self.loaded.name(id);
                let name = Name { module, name: functor.name(), arity };
                calls.insert(callee, Rc::new(Written { name, args: written.args.clone() }));
            }
        }
        calls
    }

    /// Writes a piece of a clause, which ends by calling the stand-in for the next.
    fn write_stand_in(&mut self, number: usize, position: usize, index: usize) -> Range<usize> {
        let (procedure, pieces) = (self.procedure(number), &self.program.binaries[number].clauses[position]);
        let clause = &procedure.clauses[position];
        let next = pieces.get(index + 1).filter(|_| !self.program.binaries[number].is_interpreted);
        let goals = pieces[index].goals.start..next.map_or(clause.body.len(), |next| next.goals.start);
        let mut body: Vec<Term> = clause.body[goals].iter().map(|goal| self.stand_in_goal(goal)).collect();
        body.splice(..0, self.merged_check(number));
        let mut results: Vec<Term> = procedure.results(&clause.head).into_iter().cloned().collect();
        let with_inputs = |results: &[Term], inputs: Vec<Var>| {
            results.iter().cloned().chain(inputs.into_iter().map(Term::Var)).collect::<Vec<_>>()
        };
        if let Some(next) = next {
            results.fill_with(|| Term::Var(self.loaded.symbols.new_var("")));
            let link = self.link(Target::PieceStandIn(number, position, index + 1, false));
            body.push(link_term(link, with_inputs(&results, next.inputs())));
        }
        let head = match index {
            0 => procedure.head_with(clause, &results),
            _ => with_inputs(&results, pieces[index].inputs()),
        };
        self.write_rule(&head, &body)
    }

    pub(super) fn stand_in(
        &mut self,
        number: usize,
        first: usize,
        is_for_compiled: bool,
    ) -> Link<Range<usize>> {
        let procedure = self.procedure(number);
        if !self.links.stand_ins.contains_key(&number) {
            let mut bounds = vec![self.image.writer.position()];
            bounds.extend((0..procedure.clauses.len()).map(|at| self.write_stand_in(number, at, 0).end));
            self.links.stand_ins.insert(number, bounds);
        }
        let (bounds, modes) = (&self.links.stand_ins[&number], &procedure.modes);
        let outputs = if is_for_compiled { outputs(modes) } else { 0 };
        Link::Clauses { arity: modes.len(), outputs, clauses: bounds[first]..bounds[bounds.len() - 1] }
    }

    pub(super) fn piece_stand_in(
        &mut self,
        number: usize,
        position: usize,
        index: usize,
        is_for_compiled: bool,
    ) -> Link<Range<usize>> {
        let (key, procedure) = ((number, position, index), self.procedure(number));
        let known = self.links.piece_stand_ins.get(&key).cloned();
        let clauses = known.unwrap_or_else(|| self.write_stand_in(number, position, index));
        self.links.piece_stand_ins.insert(key, clauses.clone());
        let results = procedure.results(&procedure.modes).len();
        Link::Clauses {
            arity: results + self.program.binaries[number].clauses[position][index].inputs().len(),
            outputs: if is_for_compiled { (1 << results) - 1 } else { 0 },
            clauses,
        }
    }

    /// Makes every label an entry with a stand-in. No function is written after this.
    pub fn describe_dependencies(&mut self) {
        self.labels
            .keys()
            .cloned()
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|function| _ = self.entry(function));
        let own_calls = self.own_calls();
        let stand_in = |(procedure, part): (usize, Part)| {
            let (target, role) = match part {
                // A woken goal may redefine the predicate that is about to be entered.
                Part::Entry if let Some(written) = own_calls.get(&procedure) => {
                    (Target::ByName(procedure, written.clone(), true), Role::Entry)
                }
                Part::Entry | Part::Function => (Target::StandIn(procedure, 0, true), Role::Entry),
                Part::Chain(rest) | Part::Retry(rest) => {
                    (Target::StandIn(procedure, rest[0], true), Role::Alternative)
                }
                Part::Piece(clause, piece) => {
                    (Target::PieceStandIn(procedure, clause, piece, true), Role::Continuation)
                }
            };
            (procedure, target, role)
        };
        let targets: Vec<_> = self.image.entries.iter().cloned().map(stand_in).collect();
        let stand_ins = targets.into_iter().map(|(procedure, target, role)| StandIn {
            procedure,
            link: self.link(target),
            role,
        });
        let stand_ins = stand_ins.collect();
        self.write_linked_clauses();

        let procedures = self.program.procedures();
        let mut users = BTreeMap::<Name, BTreeSet<usize>>::new();
        for (number, procedure) in procedures.iter().enumerate() {
            let called = procedure.goals().filter_map(|goal| Some(goal.written.as_ref()?.name));
            called
                .chain(procedure.merged.iter().copied())
                .chain(own_calls.get(&number).map(|it| it.name))
                .for_each(|name| _ = users.entry(name).or_default().insert(number));
        }
        let resolved = users.into_iter().filter_map(|(called, callers)| {
            let name = (called.module, Cell::functor(called.name, called.arity));
            let home = self.loaded.resolve(name.0, name.1).map(|id| self.loaded.name(id))?;
            let merged_into =
                callers.iter().copied().filter(|&it| procedures[it].merged.contains(&called)).collect();
            Some(Resolved { name, home, callers: callers.into_iter().collect(), merged_into })
        });
        let callers = graph::callers(procedures).into_iter().map(|all| all.into_iter().collect()).collect();
        self.image.writer.dependencies = Dependencies { resolved: resolved.collect(), callers, stand_ins };
    }
}
