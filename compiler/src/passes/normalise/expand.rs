//! From a body term to a tree of resolved goals.

use std::collections::BTreeMap;

use crate::ir::{Goal, Op, Orders, Substitution, Term, Var, equations, is_inline_expression};
use hornc_runtime::database::{Definition, PredicateId};
use hornc_runtime::machine::{Atom, Cell, MAX_ARGUMENTS, Run};
use hornc_runtime::{builtins, database};

use super::Normaliser;
use crate::options::Optimisation;

/// What `format/2` and `print/1` call for `~@` and `portray/1`. They load if they are ever needed, and so
/// add no code and no unknown goals to the many programs that never use those.
const RARE: &[(&str, usize)] = &[("$outputs", 2), ("write_portrayed", 3)];

#[derive(Clone)]
pub(super) enum Body {
    /// Each `Var` among the goal's arguments stands for a goal that calls the `Body` with it.
    Goal(Goal, Vec<(Var, Body)>),
    /// Cuts to the start of the nearest `Scope` or condition, or else of the clause.
    Cut,
    All(Vec<Body>),
    /// Alternatives. One with a condition commits to itself once that succeeds.
    Any(Vec<(Option<Body>, Body)>),
    Scope(Box<Body>),
}

impl Body {
    pub const TRUE: Body = Body::All(Vec::new());

    pub fn goal(op: Op, args: impl IntoIterator<Item = Term>) -> Body {
        Body::Goal(Goal::new(op, args), Vec::new())
    }

    fn each_goal(&self, visit: &mut impl FnMut(&Goal)) {
        match self {
            Body::Goal(goal, lifted) => {
                visit(goal);
                lifted.iter().for_each(|(_, body)| body.each_goal(visit));
            }
            Body::Cut => {}
            Body::All(parts) => parts.iter().for_each(|part| part.each_goal(visit)),
            Body::Any(branches) => branches
                .iter()
                .flat_map(|(test, then)| test.iter().chain([then]))
                .for_each(|it| it.each_goal(visit)),
            Body::Scope(body) => body.each_goal(visit),
        }
    }

    /// How often each variable occurs.
    pub fn count(&self, counts: &mut BTreeMap<Var, usize>) {
        self.each_goal(&mut |goal| {
            goal.args.iter().flat_map(Term::occurrences).for_each(|var| *counts.entry(var).or_default() += 1);
        });
    }
}

/// `Branches, Rest`. After an if-then-else that makes no calls, a short rest is copied into each
/// branch, so that it needs no frame and a loop stays in one function.
fn join(branches: Vec<(Option<Body>, Body)>, rest: Body) -> Body {
    /// The size that the copies may add.
    const MOST_SIZE: usize = 40;
    let (mut size, mut calls, mut branches_call) = (0, 0, false);
    rest.each_goal(&mut |goal| {
        size += 2 + goal.args.iter().map(Term::size).sum::<usize>();
        calls += usize::from(goal.op.is_call());
    });
    let parts = branches.iter().flat_map(|(test, then)| test.iter().chain([then]));
    parts.for_each(|part| part.each_goal(&mut |goal| branches_call |= goal.op.is_call()));
    let commits = branches.iter().rev().skip(1).all(|(test, _)| test.is_some());
    if !commits || branches_call || calls > 2 || size * (branches.len() - 1) > MOST_SIZE {
        return Body::All(vec![Body::Any(branches), rest]);
    }
    Body::Any(branches.into_iter().map(|(test, then)| (test, Body::All(vec![then, rest.clone()]))).collect())
}

fn is_connective(term: &Term) -> bool {
    matches!(
        term.callable(),
        Some((Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW, [_, _]))
    )
}

/// Whether `call/1` of the term does just what the term does in a body, cuts aside.
pub(super) fn is_known_body(term: &Term) -> bool {
    let term = term.unqualified(Atom::USER).1;
    match term.callable() {
        None | Some((Atom::COLON, [_, _])) => false,
        Some((_, args)) => !is_connective(term) || args.iter().all(is_known_body),
    }
}

impl Normaliser<'_> {
    pub(super) fn expand(&mut self, term: &Term, module: Atom) -> Body {
        let (module, term) = term.unqualified(module);
        let Some((name, args)) = term.callable() else {
            return self.open_call(std::slice::from_ref(term), module);
        };
        match (name, args) {
            (Atom::TRUE, []) => Body::TRUE,
            (Atom::CUT, []) => Body::Cut,
            (Atom::COMMA, [first, second]) => {
                let (first, second) = (self.expand(first, module), self.expand(second, module));
                match first {
                    // The call before it is not to become a last call: see `split::keep_frame`.
                    first if matches!(&second, Body::All(goals) if goals.is_empty()) => {
                        let unused = Term::Var(self.loaded.symbols.new_var(""));
                        Body::All(vec![first, Body::goal(Op::Unify, [unused, Term::NIL])])
                    }
                    Body::Any(branches) if self.optimisations.has(Optimisation::Inlining) => {
                        join(branches, second)
                    }
                    first => Body::All(vec![first, second]),
                }
            }
            (Atom::SEMICOLON, [first, _])
                if let Some((Atom::ARROW, [Term::Atom(test), then])) = first.callable()
                    && self.loaded.symbols.text(*test) == "$is_compiled"
                    && self.loaded.symbols.is_library(module) =>
            {
                self.expand(then, module)
            }
            _ if is_connective(term) => Body::Any(self.alternatives(term, module)),
            (Atom::COLON, [_, _]) => self.open_call(std::slice::from_ref(term), module),
            (Atom::NOT_PROVABLE, [goal]) => {
                let condition = self.expand_call(std::slice::from_ref(goal), module);
                Body::Any(vec![(Some(condition), Body::goal(Op::Fail, [])), (None, Body::TRUE)])
            }
            (Atom::CALL, [_, ..]) if args.len() <= 8 => self.expand_call(args, module),
            _ if args.len() > MAX_ARGUMENTS => self.open_call(std::slice::from_ref(term), module),
            _ => match Op::primitive(self.loaded.symbols.text(name), args.len()) {
                Some(op) => self.primitive(op, args),
                None => self.predicate(module, Cell::functor(name, args.len()), args),
            },
        }
    }

    fn alternatives(&mut self, mut term: &Term, module: Atom) -> Vec<(Option<Body>, Body)> {
        let mut found = Vec::new();
        loop {
            let (first, rest) = match term.callable() {
                Some((Atom::SEMICOLON | Atom::BAR, [first, rest])) => (first, Some(rest)),
                _ => (term, None),
            };
            found.push(match first.callable() {
                Some((Atom::ARROW, [condition, then])) => {
                    (Some(self.expand(condition, module)), self.expand(then, module))
                }
                Some((Atom::SOFT_ARROW, [condition, then])) => {
                    found.push((None, self.soft_cut(condition, then, rest, module)));
                    return found;
                }
                _ => (None, self.expand(first, module)),
            });
            let Some(rest) = rest else { return found };
            term = rest;
        }
    }

    /// `Condition *-> Then ; Otherwise`. The soft cut is rare, so a built-in does that part: it runs the
    /// compiled condition, and tells which branch to take.
    fn soft_cut(&mut self, condition: &Term, then: &Term, otherwise: Option<&Term>, module: Atom) -> Body {
        let (condition, then) = (self.expand(condition, module), self.expand(then, module));
        let Some(otherwise) = otherwise else {
            return Body::All(vec![Body::Scope(Box::new(condition)), then]);
        };
        let (stand_in, holds) =
            (self.loaded.symbols.new_var(""), Term::Var(self.loaded.symbols.new_var("Holds")));
        let functor = Cell::functor(self.loaded.symbols.atom("$has_answer"), 2);
        let ask = Goal::new(Op::Link(Atom::SYSTEM, functor), [Term::Var(stand_in), holds.clone()]);
        let test = Body::goal(Op::Order(Orders::EQUAL), [holds, Term::TRUE]);
        let branches = vec![(Some(test), then), (None, self.expand(otherwise, module))];
        Body::All(vec![Body::Goal(ask, vec![(stand_in, condition)]), Body::Any(branches)])
    }

    /// `call/N`.
    fn expand_call(&mut self, args: &[Term], module: Atom) -> Body {
        let (inner, closure) = args[0].unqualified(module);
        let goal =
            closure.callable().map(|(name, own)| Term::new(name, own.iter().chain(&args[1..]).cloned()));
        match goal
            .filter(|goal| is_known_body(goal) && !matches!(closure.callable(), Some((Atom::COLON, [_, _]))))
        {
            Some(goal) => Body::Scope(Box::new(self.expand(&goal, inner))),
            None => self.open_call(args, module),
        }
    }

    /// `call/N` of a goal that is known only at run time.
    fn open_call(&mut self, args: &[Term], module: Atom) -> Body {
        self.predicate(module, Cell::functor(Atom::CALL, args.len()), args)
    }

    fn primitive(&mut self, op: Op, args: &[Term]) -> Body {
        let decided = |holds: bool| if holds { Body::TRUE } else { Body::goal(Op::Fail, []) };
        let is_inline = |term: &Term| is_inline_expression(term, &self.loaded.symbols);
        let as_builtin = match (op, args) {
            (Op::Unify, [left, right]) => {
                let goals = |all: Vec<(Term, Term)>| {
                    Body::All(all.into_iter().map(|(a, b)| Body::goal(op, [a, b])).collect())
                };
                return equations(left, right).map_or(decided(false), goals);
            }
            (Op::Type(test), [term]) if term.as_var().is_none() => return decided(test.holds_of(term)),
            (Op::Is, [_, expression]) => !is_inline(expression),
            (Op::Compare(_), _) => !args.iter().all(is_inline),
            // Anything else there is an error.
            (Op::OrderAtom, [order, ..]) => {
                !matches!(order, Term::Var(_) | Term::Atom(Atom::LESS | Atom::EQUALS | Atom::GREATER))
            }
            _ => false,
        };
        let builtin = builtins::lookup(op.name(), args.len()).filter(|_| as_builtin);
        Body::goal(builtin.map_or(op, Op::Builtin), args.iter().cloned())
    }

    pub(super) fn predicate(&mut self, module: Atom, functor: Cell, args: &[Term]) -> Body {
        let link = Body::goal(Op::Link(module, functor), args.iter().cloned());
        let Some(id) = self.loaded.resolve(module, functor) else { return link };
        let is_provided = self.loaded.is_library(id);
        if is_provided
            && self.asserted.contains(&(functor.name(), functor.arity()))
            && !self.loaded.symbols.machine.is_library(module)
            && !database::is_reserved(self.loaded.symbols.text(functor.name()), functor.arity())
        {
            // The program may be about to make a predicate of its own by this name.
            return link;
        }
        if self.loads_files
            && self.loaded.is_replaceable(id)
            && !self.loaded.symbols.machine.is_library(module)
        {
            // A file that it loads as it runs may define this name.
            self.reach(id);
            return link;
        }
        if is_provided && RARE.contains(&(self.loaded.symbols.text(functor.name()), functor.arity())) {
            return link;
        }
        if let Some(body) = self.apply_lambda(id, module, args) {
            return body;
        }
        let meta = self.loaded.symbols.machine.database()[id].properties.meta.clone();
        let (mut qualified, mut goals) = (self.qualify(args, &meta, module, is_provided), Vec::new());
        // A variable may hold a module already, and the program's own predicate must see just the one.
        for (new, given) in qualified.iter_mut().zip(args).filter(|_| !is_provided) {
            if given.as_var().is_some()
                && new != given
                && let Some(builtin) = builtins::lookup("$qualified", 3)
            {
                *new = Term::Var(self.loaded.symbols.new_var(""));
                goals
                    .push(Body::goal(Op::Builtin(builtin), [Term::Atom(module), given.clone(), new.clone()]));
            }
        }
        let call = self.resolved_call(id, functor, qualified, &meta, module);
        if goals.is_empty() { call } else { Body::All(goals.into_iter().chain([call]).collect()) }
    }

    fn resolved_call(
        &mut self,
        id: PredicateId,
        functor: Cell,
        mut args: Vec<Term>,
        meta: &str,
        caller: Atom,
    ) -> Body {
        let definition = self.loaded.symbols.machine.database()[id].definition;
        let mut lifted = Vec::new();
        // Control built-ins, such as `catch/3`, never look at their goals.
        for (arg, kind) in args.iter_mut().zip(meta.chars()) {
            if kind == '0' && matches!(definition, Definition::Builtin(_)) && functor.name() != Atom::CALL {
                *arg = self.lift_later(arg, &mut lifted);
            }
        }
        let goal = match definition {
            Definition::Builtin(builtin) if matches!(builtin.run, Run::Deterministic(_)) => {
                Goal::new(Op::Builtin(builtin), args)
            }
            _ if self.is_code(id) => {
                if let Some(body) = self.unfold(id, &args) {
                    return body;
                }
                let (shapes, rest) = self.take_closures(id, &args);
                let passed = args
                    .iter()
                    .zip(meta.chars())
                    .enumerate()
                    .filter(|(at, _)| shapes.iter().all(|it| it.position != *at));
                passed.for_each(|(_, (arg, kind))| self.reach_goal(arg, kind, caller));
                return Body::goal(Op::Call(self.procedure(id, shapes)), rest);
            }
            _ => {
                self.reach(id);
                let (home, functor) = self.loaded.name(id);
                Goal::new(
                    Op::Link(
                        if matches!(definition, Definition::Builtin(_)) { Atom::SYSTEM } else { home },
                        functor,
                    ),
                    args,
                )
            }
        };
        let unlifted = goal
            .args
            .iter()
            .zip(meta.chars())
            .filter(|(arg, _)| lifted.iter().all(|(var, _)| arg.as_var() != Some(*var)));
        unlifted.for_each(|(arg, kind)| self.reach_goal(arg, kind, caller));
        Body::Goal(goal, lifted)
    }

    /// Puts the arguments that a meta-predicate takes relative to a module under the caller's.
    fn qualify(&mut self, args: &[Term], meta: &str, module: Atom, is_provided: bool) -> Vec<Term> {
        let from_library = self.loaded.symbols.machine.is_library(module);
        let qualify = |(at, arg): (usize, &Term)| {
            let is_relative = meta.as_bytes().get(at).is_some_and(|kind| *kind != b'?');
            // The runtime takes an unqualified goal to be `user`'s, and a library passes on what it got.
            let is_implied = module == Atom::USER && is_provided || from_library && arg.as_var().is_some();
            let is_qualified = matches!(arg.callable(), Some((Atom::COLON, [_, _])));
            if is_relative && !is_implied && !is_qualified {
                Term::qualified(module, arg.clone())
            } else {
                arg.clone()
            }
        };
        args.iter().enumerate().map(qualify).collect()
    }

    /// A variable to stand for a known goal, which is to become a predicate of its own.
    fn lift_later(&mut self, goal: &Term, lifted: &mut Vec<(Var, Body)>) -> Term {
        if !is_known_body(goal) || matches!(goal.unqualified(Atom::USER).1, Term::Atom(_)) {
            return goal.clone();
        }
        let stand_in = self.loaded.symbols.new_var("");
        lifted.push((stand_in, self.expand(goal, Atom::USER)));
        Term::Var(stand_in)
    }

    /// Puts the one clause of a library's meta-predicate, such as `findall/3`, in place of a call,
    /// so that the variables of its goal stay local to the goal.
    fn unfold(&mut self, id: PredicateId, args: &[Term]) -> Option<Body> {
        let closures = if self.loaded.is_library(id) { self.closure_arguments(id) } else { return None };
        let [(head, body)] = &*self.source_clauses(id) else { return None };
        let cost = Term::vars([body]).len();
        let parameters: Vec<Var> = head.iter().map(Term::as_var).collect::<Option<_>>()?;
        if !closures.iter().any(|&at| args[at].callable().is_some()) || Term::vars(head).len() < head.len() {
            return None;
        }
        self.unfolding_budget = self.unfolding_budget.checked_sub(cost)?;
        let mut known: Substitution = parameters.iter().copied().zip(args.iter().cloned()).collect();
        let body = self.choose_branch(body, &mut known);
        let is_closure = |var: &Var| closures.iter().any(|&at| parameters[at] == *var);
        let mut goals = Vec::new();
        for (var, term) in &mut known {
            if !is_closure(var) && term.is_compound() && Term::count(*var, [body]) > 1 {
                goals
                    .push(Body::goal(Op::Unify, [Term::Var(*var), std::mem::replace(term, Term::Var(*var))]));
            }
        }
        let module = self.loaded.name(id).0;
        let body = self.substitute_in_library(body, module, &known);
        goals.push(Body::Scope(Box::new(self.expand(&body, module))));
        Some(Body::All(goals))
    }

    /// Puts what a library was given into its text. Where that is called, it is `user`'s.
    pub(super) fn substitute_in_library(&mut self, goal: &Term, module: Atom, known: &Substitution) -> Term {
        let as_goal = |term: &Term| {
            let given = term.substitute(known);
            let is_bare = given.callable().is_some_and(|(name, args)| (name, args.len()) != (Atom::COLON, 2));
            if term.as_var().is_some() && is_bare { Term::qualified(Atom::USER, given) } else { given }
        };
        let Some((name, args)) = goal.callable() else { return as_goal(goal) };
        let meta = match (name, args.len()) {
            (Atom::NOT_PROVABLE, 1) => "0".to_owned(),
            _ if is_connective(goal) => "00".to_owned(),
            _ if Op::primitive(self.loaded.symbols.text(name), args.len()).is_some() => String::new(),
            (_, arity) => {
                let callee = self.loaded.resolve(module, Cell::functor(name, arity));
                callee.map_or_else(String::new, |id| {
                    self.loaded.symbols.machine.database()[id].properties.meta.clone()
                })
            }
        };
        let substitute = |(at, arg): (usize, &Term)| match meta.as_bytes().get(at) {
            Some(b'0') => self.substitute_in_library(arg, module, known),
            None | Some(b'?') => arg.substitute(known),
            Some(_) => as_goal(arg),
        };
        Term::new(name, args.iter().enumerate().map(substitute))
    }

    /// The part of an if-then-else that must run, given what some of its variables stand for.
    fn choose_branch<'t>(&self, body: &'t Term, known: &mut Substitution) -> &'t Term {
        if let Some((Atom::SEMICOLON, [first, otherwise])) = body.callable()
            && let Some((Atom::ARROW, [condition, then])) = first.callable()
        {
            let mut extended = known.clone();
            match self.decide(condition, &mut extended) {
                Some(true) => {
                    *known = extended;
                    return self.choose_branch(then, known);
                }
                Some(false) => return self.choose_branch(otherwise, known),
                None => {}
            }
        }
        body
    }

    /// The outcome of a test that the source decides. Variables that are not `known` are unbound.
    fn decide(&self, test: &Term, known: &mut Substitution) -> Option<bool> {
        let (name, args) = test.callable()?;
        let value = |at: usize| args[at].substitute(known);
        match (self.loaded.symbols.text(name), args) {
            (",", [first, second]) => Some(self.decide(first, known)? && self.decide(second, known)?),
            ("nonvar", [_]) => value(0).as_var().is_none().then_some(true),
            ("==", [_, _]) => {
                equations(&value(0), &value(1)).map_or(Some(false), |rest| rest.is_empty().then_some(true))
            }
            ("=", [_, pattern]) => {
                let Some(equations) = equations(&value(1), &value(0)) else { return Some(false) };
                for (var, term) in equations {
                    let var = var
                        .as_var()
                        .filter(|&var| Term::count(var, [pattern]) == 1 && !known.contains_key(&var))?;
                    known.insert(var, term);
                }
                Some(true)
            }
            ("$dcg_control", [_]) => {
                let body = value(0);
                let name = self.loaded.symbols.text(body.unqualified(Atom::USER).1.callable()?.0);
                (name.starts_with(char::is_alphabetic) && name != "call").then_some(false)
            }
            _ => None,
        }
    }
}
