//! Specialises a search on the pattern that it is given, so that the pattern is matched by code of
//! its own and never built.
//!
//! Before: `p(L, V) :- in(k-V-_, L).  in(X, [X|_]).  in(X, [_|L]) :- in(X, L).`
//! After:  `p(L, V) :- in_k(L, V).  in_k([k-V-_|_], V).  in_k([_|L], V) :- in_k(L, V).`
//!
//! A clause uses such an argument at most once, so each solution still has just one copy of it.

use std::collections::{BTreeSet, HashMap};

use crate::ir::graph::visit_reachable;
use crate::ir::{Clause, Goal, Mode, Op, Procedure, Program, SHARED_SIZE, Substitution, Symbols, Term, Var};

const MOST_WORDS: usize = 16;
const MOST_ARGUMENTS: usize = 12;
/// The size of the procedures that one pattern passes through.
const MOST_SIZE: usize = 160;
/// The size of all the copies, in a small program and in a large one.
const BUDGETS: [usize; 2] = [1000, 200];

/// A procedure, and one of its arguments.
type Parameter = (usize, usize);

/// A pattern whose variables are numbered from 0: first `parameters` that the caller knows, and then
/// those that occur nowhere else.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    term: Term,
    parameters: usize,
}

struct Specialiser<'a> {
    procedures: &'a mut Vec<Procedure>,
    symbols: &'a mut Symbols,
    copies: &'a mut HashMap<(Parameter, Shape), usize>,
    budget: &'a mut usize,
    has_hooks: bool,
    redefines: bool,
}

pub fn specialise(program: &mut Program, symbols: &mut Symbols) {
    // With assignment, a program can tell when a term was built.
    if program.assigns || program.keeps_changes {
        return;
    }
    let (mut copies, mut budget) = (HashMap::new(), BUDGETS[usize::from(program.is_large)]);
    let (has_hooks, redefines) = (program.has_hooks, program.redefines);
    visit_reachable(program, |procedures, caller| {
        let mut it = Specialiser {
            procedures,
            symbols,
            copies: &mut copies,
            budget: &mut budget,
            has_hooks,
            redefines,
        };
        for position in 0..it.procedures[caller].clauses.len() {
            for at in 0..it.procedures[caller].clauses[position].body.len() {
                while let Some(goal) = it.better_call(caller, position, at) {
                    it.procedures[caller].clauses[position].body[at] = goal;
                }
            }
        }
    });
}

impl Specialiser<'_> {
    /// A clause's goal at `at`, with one more pattern moved into its callee.
    fn better_call(&mut self, caller: usize, position: usize, at: usize) -> Option<Goal> {
        let clause = &self.procedures[caller].clauses[position];
        let goal @ Goal { op: Op::Call(callee), args, written, .. } = &clause.body[at] else { return None };
        let name = goal.may_merge(self.redefines).then(|| written.as_ref().map(|it| it.name))?;
        let is_pattern = |term: &Term| {
            term.is_compound()
                && term.size() <= if term.is_ground() { SHARED_SIZE - 1 } else { MOST_WORDS }
                && args.len() + Term::vars([term]).len() <= MOST_ARGUMENTS
        };
        let index = (0..args.len())
            .find(|&index| is_pattern(&args[index]) && self.is_searched_for((*callee, index)))?;

        let mut vars = Vec::new();
        args[index]
            .occurrences()
            .into_iter()
            .for_each(|var| vars.extend((!vars.contains(&var)).then_some(var)));
        let (known, unused): (Vec<Var>, Vec<Var>) =
            vars.iter().partition(|&&var| Term::count(var, clause.terms()) > 1);
        let numbers: Substitution = known
            .iter()
            .chain(&unused)
            .zip(0..)
            .map(|(var, number)| (*var, Term::Var(Var(number))))
            .collect();
        let shape = Shape { term: args[index].substitute(&numbers), parameters: known.len() };
        let mut args = args.clone();
        args.remove(index);
        args.extend(known.iter().copied().map(Term::Var));
        let copy = self.copy((*callee, index), shape, &known)?;
        self.procedures[caller].merged.extend(name);
        Some(Goal::new(Op::Call(copy), args))
    }

    /// Whether each clause uses an argument at most once, to unify it or to pass it on.
    fn is_used_once(&self, (procedure, index): Parameter) -> bool {
        self.procedures[procedure].clauses.iter().all(|clause| {
            let given = &clause.head[index];
            let is_user =
                |goal: &&Goal| (goal.op == Op::Unify || goal.op.is_call()) && goal.args.contains(given);
            given.as_var().is_some_and(|var| {
                let uses = Term::count(var, clause.terms());
                uses <= 2
                    && uses == Term::count(var, &clause.head) + clause.body.iter().filter(is_user).count()
            })
        })
    }

    /// Whether an argument is passed along, by way of small procedures, to where it is unified.
    fn is_searched_for(&self, first: Parameter) -> bool {
        let (mut seen, mut waiting) = (BTreeSet::from([first]), vec![first]);
        let (mut size, mut is_matched) = (0, false);
        while let Some((procedure, index)) = waiting.pop() {
            if !self.is_used_once((procedure, index)) {
                continue;
            }
            size += self.procedures[procedure].size();
            if size > MOST_SIZE {
                return false;
            }
            for clause in &self.procedures[procedure].clauses {
                let given = &clause.head[index];
                is_matched |= given.as_var().is_some_and(|var| Term::count(var, &clause.head) > 1);
                for goal in &clause.body {
                    match (goal.op, goal.args.iter().position(|arg| arg == given)) {
                        (Op::Call(callee), Some(at)) if seen.insert((callee, at)) => {
                            waiting.push((callee, at))
                        }
                        (Op::Unify, Some(_)) => is_matched = true,
                        _ => {}
                    }
                }
            }
        }
        is_matched
    }

    /// The procedure with `shape` in place of an argument, and its parameters, which are named
    /// after `names`, as the last arguments.
    fn copy(&mut self, parameter: Parameter, shape: Shape, names: &[Var]) -> Option<usize> {
        let (key, (original, index)) = ((parameter, shape), parameter);
        if let Some(&known) = self.copies.get(&key) {
            return Some(known);
        }
        let (original, shape) = (&self.procedures[original], &key.1);
        *self.budget = self.budget.checked_sub(original.size() + shape.term.size())?;
        let clause = |clause: &Clause| {
            let mut vars: Vec<Var> = names.iter().map(|name| self.symbols.twin(*name)).collect();
            vars.resize_with(Term::vars([&shape.term]).len(), || self.symbols.new_var(""));
            let pattern = shape.term.map_vars(&mut |number| Term::Var(vars[number.0 as usize]));
            let mut head = clause.head.clone();
            let given: Substitution =
                head.remove(index).as_var().map(|var| (var, pattern)).into_iter().collect();
            let head = head.iter().map(|term| term.substitute(&given));
            let mut body: Vec<Goal> = clause
                .body
                .iter()
                .flat_map(|goal| goal.substitute(&given).simplified(self.has_hooks))
                .collect();
            Goal::drop_unreachable(&mut body);
            Clause {
                head: head.chain(vars[..shape.parameters].iter().copied().map(Term::Var)).collect(),
                body,
                place: None,
            }
        };
        let clauses = original.clauses.iter().map(clause).collect();
        let name = shape.term.callable().map(|(name, _)| self.symbols.text(name));
        let name = name.filter(|name| name.starts_with(char::is_alphabetic)).unwrap_or("pattern");
        let namesakes =
            self.copies.keys().filter(|((its, _), _)| self.procedures[*its].source == original.source);
        let joint = if original.role.is_empty() { "" } else { "_" };
        let role = format!("{}{joint}{name}{}", original.role, namesakes.count() + 1);
        let copy = original.with(vec![Mode::In; original.modes.len() - 1 + shape.parameters], clauses);
        self.procedures.push(Procedure { role, ..copy });
        self.copies.insert(key, self.procedures.len() - 1);
        Some(self.procedures.len() - 1)
    }
}
