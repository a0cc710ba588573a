//! The links by which compiled code and the interpreter call one another, and the clauses behind them.

use std::ops::Range;
use std::rc::Rc;

use hornc_runtime::database::Word;
use hornc_runtime::image::{Kind, Link, Signature};
use hornc_runtime::machine::{Atom, Cell};
use proc_macro2::TokenStream;

use crate::emit::emitter::{Emitter, Function, Part};
use crate::emit::source::names::Numbered;
use crate::emit::source::number;
use crate::emit::tables::{Links, Target};
use crate::ir::{Goal, Mode, Op, Term, Var, Written};
use crate::passes::select::Recursion;

pub(super) fn outputs(modes: &[Mode]) -> u64 {
    modes.iter().enumerate().filter(|(_, mode)| **mode == Mode::Out).map(|(at, _)| 1 << at).sum()
}

/// A call that goes to `usual` for as long as what the compiler knew of its callee holds.
fn either(callee: usize, usual: Target, written: &Option<Rc<Written>>, is_for_compiled: bool) -> Target {
    let by_name = match written {
        Some(written) => Target::ByName(callee, written.clone(), is_for_compiled),
        None => Target::StandIn(callee, 0, is_for_compiled),
    };
    Target::Either(callee, Box::new(usual), Box::new(by_name))
}

impl Emitter<'_> {
    pub(super) fn link(&mut self, target: Target) -> usize {
        let caller = match target {
            Target::Unknown(_, _, caller) => caller,
            Target::Clauses(procedure, ..)
            | Target::Rest(procedure, ..)
            | Target::StandIn(procedure, ..)
            | Target::PieceStandIn(procedure, ..) => self.own_name(procedure),
            Target::Named(..)
            | Target::Variant(_)
            | Target::Piece(..)
            | Target::ByName(..)
            | Target::Either(..) => None,
        };
        let (Links { numbers, unwritten, .. }, writer) = (&mut self.links, &mut self.image.writer);
        *numbers.entry(target.clone()).or_insert_with(|| {
            writer.links.push(Link::Named { module: Atom::SYSTEM, functor: Cell::NIL });
            writer.link_callers.push(caller);
            unwritten.push_back((writer.links.len() - 1, target));
            writer.links.len() - 1
        })
    }

    /// For compiled code's call of something that is not compiled.
    pub fn call_link(&mut self, op: Op, written: &Option<Rc<Written>>) -> TokenStream {
        let (target, (name, arity)) = match op {
            Op::Call(callee) => (
                either(callee, Target::Clauses(callee, 0, true), written, true),
                self.procedure(callee).source.clone(),
            ),
            Op::Link(module, functor) => {
                let target = match self.loaded.resolve(module, functor) {
                    Some(_) => Target::Named(module, functor),
                    None => Target::Unknown(module, functor, self.own_name(self.current.0)),
                };
                (target, (self.loaded.symbols.text(functor.name()).to_owned(), functor.arity()))
            }
            _ => unreachable!("only calls end a piece"),
        };
        let link = self.link(target);
        self.place(link, |names| names.numbered(Numbered::Link, link, &name, arity))
    }

    pub fn restart_link(&mut self, procedure: usize, clause: usize) -> TokenStream {
        let link = self.link(Target::Clauses(procedure, clause, true));
        self.place(link, |_| number(link))
    }

    pub fn rest_link(
        &mut self,
        procedure: usize,
        clause: usize,
        position: usize,
        live: &[Var],
    ) -> TokenStream {
        let link = self.link(Target::Rest(procedure, clause, position, live.to_vec(), true));
        self.place(link, |_| number(link))
    }

    /// A goal as the interpreter takes it in a trusted clause.
    pub(super) fn goal_term(&mut self, goal: &Goal) -> Term {
        let first = match goal.op {
            Op::Call(callee) | Op::Apply(callee) => {
                // These have no compiled entry, unless some other call needs one.
                let is_interpreted = self.is_sole_branch(callee)
                    || self.program.binaries[callee].is_interpreted
                    || self.gives_up && self.program.types.is_typed(callee)
                    || goal.op == Op::Apply(callee)
                        && self.program.functions[callee].is_some_and(|it| it.recursion == Recursion::None);
                let target =
                    if is_interpreted { Target::Clauses(callee, 0, false) } else { Target::Variant(callee) };
                Term::Number(Cell::int(self.link(either(callee, target, &goal.written, false)) as i64))
            }
            Op::Link(module, functor) => {
                Term::Number(Cell::int(self.link(Target::Named(module, functor)) as i64))
            }
            _ if goal.written.is_some() => return self.stand_in_goal(goal),
            Op::Mark => Term::NIL,
            Op::Cut => Term::Atom(Atom::CUT),
            Op::Store => return Term::new(Atom::EQUALS, goal.args.clone()),
            Op::Builtin(builtin) if !builtin.meta.is_empty() => {
                let functor = Cell::functor(self.loaded.symbols.atom(builtin.name), builtin.arity);
                Term::Number(Cell::int(self.link(Target::Named(Atom::SYSTEM, functor)) as i64))
            }
            op => return self.loaded.symbols.term(op.name(), goal.args.clone()),
        };
        Term::new(Atom::LINK, [first].into_iter().chain(goal.args.iter().cloned()))
    }

    /// Writes a clause from its start, or `from` a goal, to the end of that piece. Compiled code takes over
    /// again there. `head` makes the head, given the terms for the results.
    fn write_clause(
        &mut self,
        number: usize,
        position: usize,
        from: Option<usize>,
        head: impl Fn(&[Term]) -> Vec<Term>,
    ) -> Range<usize> {
        let (procedure, binary) = (self.procedure(number), &self.program.binaries[number]);
        let (is_whole, from) = (from.is_none(), from.unwrap_or(0));
        let (clause, pieces) = (&procedure.clauses[position], &binary.clauses[position]);
        let next =
            pieces.iter().position(|piece| piece.goals.start > from).filter(|_| !binary.is_interpreted);
        let end = next.map_or(clause.body.len(), |next| pieces[next].goals.start);
        let mut body: Vec<Term> = clause.body[from..end].iter().map(|goal| self.goal_term(goal)).collect();
        if is_whole && let Some(at) = self.program.added_cut(number, position) {
            let mark = [Term::Var(self.loaded.symbols.new_var(""))];
            body.insert(at, self.goal_term(&Goal::new(Op::Cut, mark.clone())));
            body.insert(0, self.goal_term(&Goal::new(Op::Mark, mark)));
        }
        // A later clause may start long after the call.
        if is_whole && position > 0 {
            body.splice(..0, self.merged_check(number));
        }
        let mut results: Vec<Term> = procedure.results(&clause.head).into_iter().cloned().collect();
        if let Some(next) = next {
            results.fill_with(|| Term::Var(self.loaded.symbols.new_var("")));
            let target = match self.gives_up && (position + next).is_multiple_of(2) {
                true => Target::Rest(number, position, end, pieces[next].inputs(), false),
                false => Target::Piece(number, position, next),
            };
            let link = Term::Number(Cell::int(self.link(target) as i64));
            let inputs = pieces[next].inputs().into_iter().map(Term::Var);
            body.push(Term::new(Atom::LINK, [link].into_iter().chain(results.clone()).chain(inputs)));
        }
        self.write_rule(&head(&results), &body)
    }

    pub(super) fn write_rule(&mut self, head: &[Term], body: &[Term]) -> Range<usize> {
        let mut words = Vec::new();
        head.iter().for_each(|term| term.write(&mut words));
        for (position, goal) in body.iter().enumerate() {
            words.extend((position + 1 < body.len()).then_some(Word::Functor(Atom::COMMA, 2)));
            goal.write(&mut words);
        }
        self.image.writer.clause(words.into_iter())
    }

    /// Where a procedure's clauses are, from `first` on.
    fn write_procedure(&mut self, number: usize, first: usize) -> Range<usize> {
        if !self.links.written.contains_key(&number) {
            let (procedure, mut bounds) = (self.procedure(number), vec![self.image.writer.position()]);
            for (position, clause) in procedure.clauses.iter().enumerate() {
                let head = |results: &[Term]| procedure.head_with(clause, results);
                bounds.push(self.write_clause(number, position, None, head).end);
            }
            self.links.written.insert(number, bounds);
        }
        let bounds = &self.links.written[&number];
        bounds[first]..bounds[bounds.len() - 1]
    }

    /// `otherwise` is for arguments that are not of these kinds.
    fn compiled_link(
        &mut self,
        function: Function,
        outputs: u64,
        kinds: &[Kind],
        otherwise: Target,
    ) -> Link<Range<usize>> {
        let is_typed = kinds.iter().any(|kind| *kind != Kind::Any);
        Link::Compiled {
            arity: kinds.len(),
            outputs,
            is_continuation: function.1 != Part::Entry,
            entry: self.entry(function),
            signature: Signature::new(kinds),
            otherwise: if is_typed { self.link(otherwise) } else { 0 },
        }
    }

    pub fn write_linked_clauses(&mut self) {
        let program = self.program;
        let results =
            |number: usize| program.procedures()[number].results(&program.procedures()[number].modes).len();
        while let Some((link, target)) = self.links.unwritten.pop_front() {
            self.image.writer.links[link] = match target {
                Target::Named(module, functor) | Target::Unknown(module, functor, _) => {
                    Link::Named { module, functor }
                }
                Target::Variant(number) => {
                    let (outputs, kinds) =
                        (outputs(&self.procedure(number).modes), &program.types.takes[number]);
                    self.compiled_link(
                        (number, Part::Entry),
                        outputs,
                        kinds,
                        Target::Clauses(number, 0, false),
                    )
                }
                Target::Piece(number, position, index) => {
                    let piece = &program.binaries[number].clauses[position][index];
                    let untyped = |count: usize| vec![Kind::Any; count];
                    let kinds = [
                        untyped(results(number)),
                        self.saved_kinds(number, position, index),
                        untyped(piece.received.len()),
                    ];
                    let rest = Target::Rest(number, position, piece.goals.start, piece.inputs(), false);
                    self.compiled_link(
                        (number, Part::Piece(position, index)),
                        (1 << results(number)) - 1,
                        &kinds.concat(),
                        rest,
                    )
                }
                Target::Clauses(number, first, is_for_compiled) => {
                    let modes = &self.procedure(number).modes;
                    let outputs = if is_for_compiled { outputs(modes) } else { 0 };
                    Link::Clauses {
                        arity: modes.len(),
                        outputs,
                        clauses: self.write_procedure(number, first),
                    }
                }
                Target::StandIn(number, first, is_for_compiled) => {
                    self.stand_in(number, first, is_for_compiled)
                }
                Target::ByName(number, written, is_for_compiled) => {
                    self.by_name(number, written, is_for_compiled)
                }
                Target::Either(number, usual, by_name) => {
                    let modes = &self.procedure(number).modes;
                    let outputs =
                        if matches!(*usual, Target::Clauses(_, _, true)) { outputs(modes) } else { 0 };
                    Link::Either {
                        arity: modes.len(),
                        outputs,
                        usual: self.link(*usual),
                        by_name: self.link(*by_name),
                    }
                }
                Target::PieceStandIn(number, position, index, is_for_compiled) => {
                    self.piece_stand_in(number, position, index, is_for_compiled)
                }
                Target::Rest(number, position, from, live, is_for_compiled) => {
                    let head = |results: &[Term]| {
                        results.iter().cloned().chain(live.iter().copied().map(Term::Var)).collect()
                    };
                    Link::Clauses {
                        arity: results(number) + live.len(),
                        outputs: if is_for_compiled { (1 << results(number)) - 1 } else { 0 },
                        clauses: self.write_clause(number, position, Some(from), head),
                    }
                }
            };
        }
    }
}
