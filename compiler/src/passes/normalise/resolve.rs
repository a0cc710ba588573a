//! From a call of a predicate to the goal that makes it.

use std::rc::Rc;

use hornc_runtime::builtins;
use hornc_runtime::database::{Definition, PredicateId, is_reserved};
use hornc_runtime::machine::{Atom, Builtin, Cell, Run};

use super::Normaliser;
use super::expand::{Body, is_known_body};
use crate::ir::effects::{DEFINERS, UPDATES};
use crate::ir::{Goal, Name, Op, Term, Var, Written};

/// What `format/2` and `print/1` call for `~@` and `portray/1`. They load if they are ever needed, and so
/// add no code and no unknown goals to the many programs that never use those.
const RARE: &[(&str, usize)] = &[("$outputs", 2), ("write_portrayed", 3)];

/// The call of `name` whose arguments are just those of its goal.
fn as_written(name: Name) -> Rc<Written> {
    Rc::new(Written { name, args: (0..name.arity as u32).map(|at| Term::Var(Var(at))).collect() })
}

impl Normaliser<'_> {
    pub(super) fn predicate(&mut self, module: Atom, functor: Cell, args: &[Term]) -> Body {
        let link = Body::goal(Op::Link(module, functor), args.iter().cloned());
        let Some(id) = self.loaded.resolve(module, functor) else { return link };
        let (is_provided, symbols) = (self.loaded.is_library(id), &self.loaded.symbols);
        let text = (symbols.text(functor.name()), functor.arity());
        // A library's calls, and those of what ISO reserves, keep their meaning whatever a program defines.
        let is_fixed = is_provided && symbols.is_library(module) || is_reserved(text.0, text.1);
        let name = (!is_fixed).then_some(Name { module, name: functor.name(), arity: functor.arity() });
        let is_about_to_change = !is_fixed && self.asserted.contains(&(functor.name(), functor.arity()));
        if is_provided && (is_about_to_change || RARE.contains(&text)) {
            return link;
        }
        if let Some(body) =
            self.apply_lambda(id, module, args).or_else(|| self.without_check(id, module, args))
        {
            self.procedures[self.current.0].merged.extend(name);
            return body;
        }
        let meta = self.loaded.symbols.machine.database()[id].properties.meta.clone();
        let (mut qualified, mut goals) = (self.qualify(args, &meta, module, is_provided), Vec::new());
        // A variable may hold modules already, and the program's own predicate must see just the one.
        for (new, kind) in qualified.iter_mut().zip(meta.chars()).filter(|_| !is_provided) {
            if let (inner, given @ Term::Var(_)) = new.unqualified(module)
                && kind != '?'
                && let Some(builtin) = builtins::lookup("$qualified", 3)
            {
                let args = [Term::Atom(inner), given.clone(), Term::Var(self.loaded.symbols.new_var(""))];
                *new = args[2].clone();
                goals.push(Body::goal(Op::Builtin(builtin), args));
            }
        }
        if self.loaded.symbols.machine.database()[id].properties.is_transparent() {
            goals.extend(
                builtins::lookup("$set_context", 1)
                    .map(|it| Body::goal(Op::Builtin(it), [Term::Atom(module)])),
            );
        }
        let call = self.resolved_call(id, (module, functor), name, qualified, &meta);
        if goals.is_empty() { call } else { Body::All(goals.into_iter().chain([call]).collect()) }
    }

    /// `name` is for a call whose meaning could change.
    fn resolved_call(
        &mut self,
        id: PredicateId,
        (caller, functor): (Atom, Cell),
        name: Option<Name>,
        mut args: Vec<Term>,
        meta: &str,
    ) -> Body {
        let definition = self.loaded.symbols.machine.database()[id].definition;
        let mut lifted = Vec::new();
        let (module, called) = if name.is_some() { (caller, functor) } else { self.loaded.name(id) };
        // Control built-ins, such as `catch/3`, never look at their goals.
        for (arg, kind) in args.iter_mut().zip(meta.chars()) {
            if kind == '0' && matches!(definition, Definition::Builtin(_)) && functor.name() != Atom::CALL {
                *arg = self.lift_later(arg, &mut lifted);
            }
        }
        let goal = match definition {
            Definition::Builtin(builtin) if self.may_redefine(builtin, &args) => {
                // As a call, it ends its piece, so what follows can be withdrawn.
                self.reach.redefines = true;
                Goal::new(Op::Link(module, called), args)
            }
            // A flag may withdraw this very code, so what follows its change must be a continuation.
            Definition::Builtin(builtin) if builtin.name == "set_prolog_flag" => {
                Goal::new(Op::Link(module, called), args)
            }
            Definition::Builtin(builtin) if matches!(builtin.run, Run::Deterministic(_)) => {
                Goal { written: name.map(as_written), ..Goal::new(Op::Builtin(builtin), args) }
            }
            _ if self.is_code(id) => {
                if let Some(body) = self.unfold(id, &args, name.is_some() && self.may_name_anything) {
                    self.procedures[self.current.0].merged.extend(name);
                    return body;
                }
                let (shapes, rest) = self.take_closures(id, &args);
                let passed = args.iter().zip(meta.chars()).enumerate();
                let passed = passed.filter(|(at, _)| shapes.iter().all(|it| it.position != *at));
                passed.for_each(|(_, (arg, kind))| self.reach_goal(arg, kind, caller));
                let written = name.map(|name| {
                    Rc::new(Written { name, args: super::closures::restored(&shapes, name.arity) })
                });
                return Body::Goal(
                    Goal { written, ..Goal::new(Op::Call(self.procedure(id, shapes)), rest) },
                    lifted,
                );
            }
            _ => {
                self.reach(id);
                Goal::new(Op::Link(module, called), args)
            }
        };
        let unlifted = goal.args.iter().zip(meta.chars());
        let unlifted = unlifted.filter(|(arg, _)| lifted.iter().all(|(var, _)| arg.as_var() != Some(*var)));
        unlifted.for_each(|(arg, kind)| self.reach_goal(arg, kind, caller));
        Body::Goal(goal, lifted)
    }

    /// Whether a built-in may change what a compiled call means.
    fn may_redefine(&mut self, builtin: &Builtin, args: &[Term]) -> bool {
        if !UPDATES.contains(&builtin.name) {
            return DEFINERS.contains(&builtin.name);
        }
        let (module, clause) = args[0].unqualified(Atom::USER);
        let head = if let Some((Atom::NECK, [head, _])) = clause.callable() { head } else { clause };
        let (module, head) = head.unqualified(module);
        let Some((name, args)) =
            head.callable().filter(|(name, _)| ![Atom::COLON, Atom::SINGLE_SIDED].contains(name))
        else {
            return true;
        };
        let found = self.loaded.resolve(module, Cell::functor(name, args.len()));
        found.is_some_and(|id| !self.loaded.symbols.machine.database()[id].properties.dynamic)
    }

    /// Puts the arguments that a meta-predicate takes relative to a module under just one.
    fn qualify(&mut self, args: &[Term], meta: &str, module: Atom, is_provided: bool) -> Vec<Term> {
        let from_library = self.loaded.symbols.machine.is_library(module);
        let qualify = |(at, arg): (usize, &Term)| {
            let is_relative = meta.as_bytes().get(at).is_some_and(|kind| *kind != b'?');
            // The runtime takes an unqualified goal to be `user`'s, and a library passes on what it got.
            let is_implied = module == Atom::USER && is_provided || from_library && arg.as_var().is_some();
            match arg.unqualified(module) {
                _ if !is_relative || is_implied => arg.clone(),
                (_, inner) if matches!(inner.callable(), Some((Atom::COLON, [_, _]))) => inner.clone(),
                (module, inner) => Term::qualified(module, inner.clone()),
            }
        };
        args.iter().enumerate().map(qualify).collect()
    }

    /// A variable to stand for a known goal, which is to become a predicate of its own.
    fn lift_later(&mut self, goal: &Term, lifted: &mut Vec<(Var, Body)>) -> Term {
        // The machine looks for `'$unwinding'/2` in a cleanup.
        let stays =
            |(name, args): (Atom, &[Term])| args.is_empty() || self.loaded.symbols.text(name) == "$unwinding";
        if !is_known_body(goal) || goal.unqualified(Atom::USER).1.callable().is_some_and(stays) {
            return goal.clone();
        }
        let stand_in = self.loaded.symbols.new_var("");
        lifted.push((stand_in, self.expand(goal, Atom::USER)));
        Term::Var(stand_in)
    }
}
