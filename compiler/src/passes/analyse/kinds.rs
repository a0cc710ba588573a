//! Finds which arguments and variables are small integers or floats, over the whole program.
//!
//! Before: `sum(N, S, T) :- N > 0, M is N - 1, R is S + 0.5, sum(M, R, T).`, called as `sum(9, 0.0, T)`
//! After:  `sum` takes an integer and a float, and tests the tag of neither.
//!
//! A sum may overflow, so a kind is only what a term is expected to be. It becomes a fact by a
//! calling convention: whoever passes an argument or saves a variable that has a kind sees that it is
//! one, and otherwise leaves the call to the interpreter. So a wrong guess costs only time.

use std::collections::{BTreeMap, BTreeSet};

pub use hornc_runtime::image::Kind;
use hornc_runtime::machine::Blob;

use super::levels::widen;
use crate::ir::effects::{Leaves, leaves};
use crate::ir::graph::{callers, component_numbers};
use crate::ir::{Clause, Goal, Op, Orders, Program, Symbols, Term, TypeTest, Var, is_narrow};
use crate::options::Optimisation;

/// Functions whose operands and result are integers.
const ON_INTEGERS: &[&str] =
    &["//", "rem", "mod", "div", "<<", ">>", "/\\", "\\/", "xor", "\\", "gcd", "msb"];
/// Functions that give a float if an operand is one, and nearly always an integer for integers.
const CLOSED: &[&str] = &["+", "-", "*", "abs", "sign", "^", "**"];
const TO_INTEGER: &[&str] = &["truncate", "floor", "ceiling", "round", "integer", "random"];
const TO_FLOAT: &[&str] = &[
    "float",
    "sqrt",
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "atan2",
    "pi",
    "e",
    "random_float",
];

/// The kind that an evaluable function is expected to give.
pub fn result_kind(name: &str, operands: &[Kind]) -> Kind {
    let shared = operands.iter().copied().reduce(join).unwrap_or(Kind::Any);
    match name {
        _ if ON_INTEGERS.contains(&name) || TO_INTEGER.contains(&name) => Kind::Integer,
        _ if TO_FLOAT.contains(&name) => Kind::Float,
        _ if (name == "/" || CLOSED.contains(&name)) && operands.contains(&Kind::Float) => Kind::Float,
        "min" | "max" => shared,
        _ if CLOSED.contains(&name) && name != "**" => shared,
        _ => Kind::Any,
    }
}

fn join(this: Kind, that: Kind) -> Kind {
    if this == that { this } else { Kind::Any }
}

fn is_arithmetic(goal: &Goal) -> bool {
    matches!(goal.op.name(), "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=")
}

/// The arguments that a goal's own code computes with.
fn operands(goal: &Goal) -> &[Term] {
    match goal.op {
        _ if goal.is_wide => &[],
        Op::Is => &goal.args[1..],
        Op::Compare(_) => &goal.args,
        Op::Arg => &goal.args[..1],
        _ => &[],
    }
}

/// Whether a goal is likely to bring a float into the program.
fn may_make_float(goal: &Goal, symbols: &Symbols) -> bool {
    let is_integral = |name: &str| name == "**" || result_kind(name, &[Kind::Integer]) == Kind::Integer;
    let mut found = false;
    goal.args.iter().filter(|_| is_arithmetic(goal)).for_each(|arg| {
        arg.walk(&mut |term| {
            found |= term.callable().is_some_and(|(name, _)| !is_integral(symbols.text(name)))
        });
    });
    found
        || matches!(goal.op, Op::Builtin(builtin) if ["number", "read", "term_to", "get_time"].iter().any(|part| builtin.name.contains(part)))
}

/// The kinds in one clause.
#[derive(Clone, Default)]
pub struct Locals {
    /// Each with the position of the first goal that can count on it.
    kinds: BTreeMap<Var, (Kind, usize)>,
    /// The last goal that computes with a variable, or has another procedure do so.
    last_uses: BTreeMap<Var, usize>,
}

impl Locals {
    pub fn kind(&self, term: &Term) -> Kind {
        match term {
            Term::Var(var) => self.kinds.get(var).map_or(Kind::Any, |(kind, _)| *kind),
            Term::Number(cell) => Kind::of(*cell),
            _ => Kind::Any,
        }
    }

    /// The kind of a variable in a frame that is pushed before the goal `from`, for the goals from `to` on.
    pub fn saved(&self, var: Var, from: usize, to: usize) -> Kind {
        let is_used = self.last_uses.get(&var).is_some_and(|last| *last >= to);
        self.kinds.get(&var).filter(|(_, since)| is_used && *since <= from).map_or(Kind::Any, |it| it.0)
    }

    fn learn(&mut self, term: &Term, kind: Kind, since: usize) {
        if let Some(var) = term.as_var().filter(|_| kind != Kind::Any) {
            self.kinds.entry(var).or_insert((kind, since));
        }
    }
}

pub struct Types {
    /// For each procedure, the kinds that its callers make sure of.
    pub takes: Vec<Vec<Kind>>,
    /// The kinds that its arguments are expected to have when it succeeds.
    pub gives: Vec<Vec<Kind>>,
    /// For each of its clauses.
    pub locals: Vec<Vec<Locals>>,
}

struct Inference<'a> {
    symbols: &'a Symbols,
    /// The kind of an operand of which nothing is known. With no float in the program, that is an integer.
    operand: Kind,
    /// `None` until a call, or an exit, is found.
    calls: Vec<Option<Vec<Kind>>>,
    exits: Vec<Option<Vec<Kind>>>,
}

impl Inference<'_> {
    /// The kind of an expression, whose variables are expected to be `operand` from the goal `since` on.
    fn expression(&self, term: &Term, operand: Kind, since: usize, locals: &mut Locals) -> Kind {
        let Some((name, args)) = term.callable() else {
            locals.learn(term, operand, since);
            return match term {
                Term::Blob(blob) if matches!(**blob, Blob::Float(_)) => Kind::Float,
                _ => locals.kind(term),
            };
        };
        let operand = match self.symbols.text(name) {
            name if ON_INTEGERS.contains(&name) => Kind::Integer,
            "+" | "-" | "*" | "abs" => operand,
            _ => self.operand,
        };
        let kinds: Vec<Kind> = args.iter().map(|arg| self.expression(arg, operand, since, locals)).collect();
        result_kind(self.symbols.text(name), &kinds)
    }

    /// Takes in that the goal before `since` has succeeded. Gives `false` if it is not yet known to.
    fn after(&self, goal: &Goal, since: usize, locals: &mut Locals) -> bool {
        match (goal.op, &*goal.args) {
            (Op::Fail, _) => return false,
            (Op::Is, [result, expression]) if goal.is_wide && is_narrow(expression, self.symbols) => {
                locals.learn(result, Kind::Integer, since)
            }
            _ if goal.is_wide => {}
            (Op::Call(callee), args) => {
                let Some(kinds) = &self.exits[callee] else { return false };
                args.iter().zip(kinds).for_each(|(arg, kind)| locals.learn(arg, *kind, since));
            }
            (Op::Unify | Op::Store | Op::Order(Orders::EQUAL), [left, right]) => {
                locals.learn(left, locals.kind(right), since);
                locals.learn(right, locals.kind(left), since);
            }
            (op, [result, expression]) if op.name() == "is" => {
                let kind = self.expression(expression, self.operand, since, locals);
                locals.learn(result, kind, since);
            }
            (Op::Compare(_), args) => {
                args.iter().for_each(|arg| _ = self.expression(arg, self.operand, since, locals))
            }
            (Op::Type(TypeTest::Float), [term]) => locals.learn(term, Kind::Float, since),
            (Op::Type(TypeTest::Integer) | Op::Arg, [term, ..]) | (Op::Functor, [.., term]) => {
                locals.learn(term, Kind::Integer, since)
            }
            (op, [Term::Atom(kind), term, _])
                if op.name() == "$expect" && self.symbols.text(*kind) == "integer" =>
            {
                locals.learn(term, Kind::Integer, since)
            }
            (Op::Builtin(builtin), args) => {
                let counts = args.iter().zip(leaves(builtin));
                counts
                    .filter(|(_, it)| matches!(it, Leaves::Integer | Leaves::Count))
                    .for_each(|(arg, _)| locals.learn(arg, Kind::Integer, since));
            }
            _ => {}
        }
        true
    }

    /// Goes through a clause, and adds to `work` the callees whose calls it widens. Also tells whether it succeeds.
    fn clause(&mut self, entry: &[Kind], clause: &Clause, work: &mut BTreeSet<usize>) -> (Locals, bool) {
        let mut locals = Locals::default();
        clause.head.iter().zip(entry).for_each(|(term, kind)| locals.learn(term, *kind, 0));
        let succeeds = clause.body.iter().enumerate().all(|(at, goal)| {
            if let Op::Call(callee) = goal.op
                && widen(&mut self.calls[callee], goal.args.iter().map(|arg| locals.kind(arg)), join)
            {
                work.insert(callee);
            }
            self.after(goal, at + 1, &mut locals)
        });
        (locals, succeeds)
    }
}

pub fn infer(program: &Program, symbols: &Symbols, has_float_data: bool) -> Types {
    let procedures = &program.procedures;
    let untyped = |number: usize| vec![Kind::Any; procedures[number].modes.len()];
    let goals = || procedures.iter().flat_map(|it| &it.clauses).flat_map(|clause| &clause.body);
    let has_floats = has_float_data || goals().any(|goal| may_make_float(goal, symbols));
    let mut inference = Inference {
        symbols,
        operand: if has_floats { Kind::Any } else { Kind::Integer },
        calls: vec![None; procedures.len()],
        exits: vec![None; procedures.len()],
    };
    let mut locals: Vec<_> = procedures.iter().map(|it| vec![Locals::default(); it.clauses.len()]).collect();
    let (callers, is_wanted) = (callers(procedures), program.optimisations.has(Optimisation::Types));
    let mut work: BTreeSet<usize> =
        program.roots.iter().filter(|_| is_wanted).map(|it| it.procedure).collect();
    work.iter().for_each(|&root| inference.calls[root] = Some(untyped(root)));
    while let Some(current) = work.pop_last() {
        let Some(entry) = inference.calls[current].clone() else { continue };
        for (position, clause) in procedures[current].clauses.iter().enumerate() {
            let (found, succeeds) = inference.clause(&entry, clause, &mut work);
            if succeeds
                && widen(&mut inference.exits[current], clause.head.iter().map(|it| found.kind(it)), join)
            {
                work.extend(&callers[current]);
            }
            locals[current][position] = found;
        }
    }
    let filled = |all: Vec<Option<Vec<Kind>>>| {
        all.into_iter().enumerate().map(|(number, it)| it.unwrap_or_else(|| untyped(number))).collect()
    };
    let mut types = Types { takes: filled(inference.calls), gives: filled(inference.exits), locals };
    types.drop_carried(program);
    types.keep_used(program, &callers);
    types
}

impl Types {
    pub fn is_typed(&self, procedure: usize) -> bool {
        self.takes[procedure].iter().any(|kind| *kind != Kind::Any)
    }

    /// Takes the kind from each argument that a loop can carry round unused. It may be a big integer or
    /// a tiny float, which would keep the whole loop in the interpreter.
    fn drop_carried(&mut self, program: &Program) {
        let (procedures, groups) = (&program.procedures, component_numbers(&program.procedures));
        for (number, procedure) in procedures.iter().enumerate() {
            let goes_round = |goal: &&Goal| matches!(goal.op, Op::Call(callee) if groups[callee] == groups[number] && !procedures[callee].is_branch);
            for clause in &procedure.clauses {
                let passed = Goal::vars(clause.body.iter().filter(goes_round));
                let computed = Term::vars(clause.body.iter().flat_map(operands));
                for (term, kind) in clause.head.iter().zip(&mut self.takes[number]) {
                    if term.as_var().is_some_and(|var| passed.contains(&var) && !computed.contains(&var)) {
                        *kind = Kind::Any;
                    }
                }
            }
        }
    }

    /// Leaves a kind only on the arguments that something computes with. To pass any other along
    /// takes no test, and a big integer there keeps no procedure from its compiled code.
    fn keep_used(&mut self, program: &Program, callers: &[BTreeSet<usize>]) {
        let procedures = &program.procedures;
        let mut used: Vec<Vec<bool>> = procedures.iter().map(|it| vec![false; it.modes.len()]).collect();
        let mut work: BTreeSet<usize> = (0..procedures.len()).collect();
        while let Some(current) = work.pop_last() {
            for (clause, locals) in procedures[current].clauses.iter().zip(&mut self.locals[current]) {
                for (at, goal) in clause.body.iter().enumerate() {
                    let used_here: Vec<&Term> = match goal.op {
                        Op::Call(callee) => {
                            let kinds = self.takes[callee].iter().zip(&used[callee]);
                            let args = goal.args.iter().zip(kinds);
                            args.filter(|(_, (kind, is_used))| **kind != Kind::Any && **is_used)
                                .map(|it| it.0)
                                .collect()
                        }
                        _ => operands(goal).iter().collect(),
                    };
                    locals.last_uses.extend(Term::vars(used_here).into_iter().map(|var| (var, at)));
                }
                for (term, is_used) in clause.head.iter().zip(&mut used[current]) {
                    if !*is_used && term.as_var().is_some_and(|var| locals.last_uses.contains_key(&var)) {
                        *is_used = true;
                        work.extend(&callers[current]);
                    }
                }
            }
        }
        for (kinds, used) in self.takes.iter_mut().zip(used) {
            // The interpreter's link to a procedure has room for this many.
            let unused =
                kinds.iter_mut().zip(used).enumerate().filter(|(at, (_, it))| !it || *at >= Kind::MOST);
            unused.for_each(|(_, (kind, _))| *kind = Kind::Any);
        }
    }
}
