//! Goals, clauses and procedures, once control constructs are gone.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::rc::Rc;

use hornc_runtime::loader::Place;
use hornc_runtime::machine::{Atom, Builtin, Cell};

use super::{Substitution, Symbols, Term, Vars, equations};

/// The outcomes of a comparison for which a test holds.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Orders(u8);

impl Orders {
    pub const LESS: Orders = Orders(1);
    pub const EQUAL: Orders = Orders(2);
    pub const AT_MOST: Orders = Orders(3);
    pub const GREATER: Orders = Orders(4);
    pub const UNEQUAL: Orders = Orders(5);
    pub const AT_LEAST: Orders = Orders(6);

    pub fn contains(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 == 1
    }

    /// The same test with its operands swapped.
    pub fn mirrored(self) -> Orders {
        Orders(self.0 & 2 | self.0 >> 2 | (self.0 & 1) << 2)
    }

    pub fn excludes(self, other: Orders) -> bool {
        self.0 & other.0 == 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TypeTest {
    Var,
    Nonvar,
    Atom,
    Atomic,
    Integer,
    Number,
    Float,
    Compound,
    Callable,
}

impl TypeTest {
    /// Whether it holds of a term that is not a variable.
    pub fn holds_of(self, term: &Term) -> bool {
        use hornc_runtime::machine::Blob;
        let blob = if let Term::Blob(blob) = term { Some(&**blob) } else { None };
        let is_integer = term.as_int().is_some() || matches!(blob, Some(Blob::Long(_) | Blob::Big(_)));
        let is_number = term.callable().is_none() && !matches!(blob, Some(Blob::String(_)));
        match self {
            TypeTest::Var => false,
            TypeTest::Nonvar => true,
            TypeTest::Atom => matches!(term, Term::Atom(_)),
            TypeTest::Atomic => !term.is_compound(),
            TypeTest::Integer => is_integer,
            TypeTest::Number => is_number,
            TypeTest::Float => is_number && !is_integer && !matches!(blob, Some(Blob::Rational(_))),
            TypeTest::Compound => term.is_compound(),
            TypeTest::Callable => term.callable().is_some(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Op {
    /// A procedure of the same stage, by its position.
    Call(usize),
    /// The first answer of a procedure that is a function, which needs no continuation.
    Apply(usize),
    /// Whatever the name means at run time.
    Link(Atom, Cell),
    Builtin(&'static Builtin),
    Unify,
    Differ,
    Is,
    Compare(Orders),
    /// A comparison in the standard order.
    Order(Orders),
    Type(TypeTest),
    /// `compare/3`.
    OrderAtom,
    Functor,
    Arg,
    /// Sets a variable to the newest choice point at the clause's entry. Only ever the first goal.
    Mark,
    /// Cuts back to a mark.
    Cut,
    /// Binds a destination argument.
    Store,
    Fail,
}

/// The goals that are compiled in line, by the names that ISO gives them.
const PRIMITIVES: &[(&str, usize, Op)] = &[
    ("=", 2, Op::Unify),
    ("\\=", 2, Op::Differ),
    ("is", 2, Op::Is),
    ("<", 2, Op::Compare(Orders::LESS)),
    ("=:=", 2, Op::Compare(Orders::EQUAL)),
    ("=<", 2, Op::Compare(Orders::AT_MOST)),
    (">", 2, Op::Compare(Orders::GREATER)),
    ("=\\=", 2, Op::Compare(Orders::UNEQUAL)),
    (">=", 2, Op::Compare(Orders::AT_LEAST)),
    ("@<", 2, Op::Order(Orders::LESS)),
    ("==", 2, Op::Order(Orders::EQUAL)),
    ("@=<", 2, Op::Order(Orders::AT_MOST)),
    ("@>", 2, Op::Order(Orders::GREATER)),
    ("\\==", 2, Op::Order(Orders::UNEQUAL)),
    ("@>=", 2, Op::Order(Orders::AT_LEAST)),
    ("var", 1, Op::Type(TypeTest::Var)),
    ("nonvar", 1, Op::Type(TypeTest::Nonvar)),
    ("atom", 1, Op::Type(TypeTest::Atom)),
    ("atomic", 1, Op::Type(TypeTest::Atomic)),
    ("integer", 1, Op::Type(TypeTest::Integer)),
    ("number", 1, Op::Type(TypeTest::Number)),
    ("float", 1, Op::Type(TypeTest::Float)),
    ("compound", 1, Op::Type(TypeTest::Compound)),
    ("callable", 1, Op::Type(TypeTest::Callable)),
    ("compare", 3, Op::OrderAtom),
    ("functor", 3, Op::Functor),
    ("arg", 3, Op::Arg),
    ("fail", 0, Op::Fail),
    ("false", 0, Op::Fail),
];

impl Op {
    pub fn primitive(name: &str, arity: usize) -> Option<Op> {
        PRIMITIVES.iter().find(|(its, count, _)| (*its, *count) == (name, arity)).map(|(_, _, op)| *op)
    }

    /// The name of anything but a call.
    pub fn name(self) -> &'static str {
        match self {
            Op::Builtin(builtin) => builtin.name,
            Op::Mark => "mark",
            Op::Cut => "cut",
            Op::Store => "store",
            _ => PRIMITIVES.iter().find(|(_, _, op)| *op == self).map_or("call", |(name, _, _)| name),
        }
    }

    pub fn callee(self) -> Option<usize> {
        if let Op::Call(callee) | Op::Apply(callee) = self { Some(callee) } else { None }
    }

    /// Whether control leaves the function, so that what follows is a continuation.
    pub fn is_call(self) -> bool {
        matches!(self, Op::Call(_) | Op::Link(..))
    }

    /// Whether it can be undone or done again, and so may come before its clause's choice point.
    pub fn is_pure(self) -> bool {
        !self.is_call() && !matches!(self, Op::Builtin(_) | Op::Cut | Op::Store)
    }
}

#[derive(Clone, PartialEq, Eq)]
pub struct Goal {
    pub op: Op,
    pub args: Vec<Term>,
    /// The call as the program has it, if a later definition could give that another meaning.
    pub written: Option<Rc<Written>>,
    /// Whether it is arithmetic on integers that are expected not to be small.
    pub is_wide: bool,
}

/// A predicate's name, in the module that calls it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    pub module: Atom,
    pub name: Atom,
    pub arity: usize,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Written {
    pub name: Name,
    /// `Var(n)` in these is the goal's argument at `n`, or past its last, a variable of its own.
    pub args: Vec<Term>,
}

impl Goal {
    /// Whether its callee's clauses may take its place, given `Program::redefines`.
    pub fn may_merge(&self, redefines: bool) -> bool {
        !redefines || self.written.is_none()
    }

    pub fn new(op: Op, args: impl IntoIterator<Item = Term>) -> Goal {
        Goal { op, args: args.into_iter().collect(), written: None, is_wide: false }
    }

    /// The same goal with each argument mapped.
    pub fn map(&self, map: impl FnMut(&Term) -> Term) -> Goal {
        Goal { args: self.args.iter().map(map).collect(), written: self.written.clone(), ..*self }
    }

    /// Equations, each with a variable on the left, as one step: goals that they wake run after the last.
    pub fn unifying(mut equations: Vec<(Term, Term)>) -> Option<Goal> {
        if equations.len() < 2 {
            return equations.pop().map(|(var, term)| Goal::new(Op::Unify, [var, term]));
        }
        let (vars, terms): (Vec<_>, Vec<_>) = equations.into_iter().unzip();
        Some(Goal::new(Op::Unify, [vars, terms].map(|side| Term::new(Atom::EQUALS, side))))
    }

    /// A unification as its equations, which stay one step if that can be told. Any other goal stays as it is.
    pub fn simplified(self, is_one_step: bool) -> Vec<Goal> {
        let (Op::Unify, [left, right]) = (self.op, &*self.args) else { return vec![self] };
        match equations(left, right) {
            None => vec![Goal::new(Op::Fail, [])],
            Some(all) if is_one_step => Goal::unifying(all).into_iter().collect(),
            Some(all) => all.into_iter().map(|(var, term)| Goal::new(Op::Unify, [var, term])).collect(),
        }
    }

    /// A test that holds. A call before it is not the last.
    pub fn idle() -> Goal {
        Goal::new(Op::Type(TypeTest::Atom), [Term::NIL])
    }

    /// A goal that does nothing, and that `split` removes unless the call before it is recursive: see `keep_frame`.
    pub fn placeholder(symbols: &mut Symbols) -> Goal {
        Goal::new(Op::Unify, [Term::Var(symbols.new_var("")), Term::NIL])
    }

    pub fn substitute(&self, substitution: &Substitution) -> Goal {
        self.map(|arg| arg.substitute(substitution))
    }

    /// Ends a body at its first `fail`.
    pub fn drop_unreachable(body: &mut Vec<Goal>) {
        body.truncate(body.iter().position(|goal| goal.op == Op::Fail).map_or(body.len(), |at| at + 1));
    }

    pub fn vars<'a>(goals: impl IntoIterator<Item = &'a Goal>) -> Vars {
        Term::vars(goals.into_iter().flat_map(|goal| &goal.args))
    }
}

#[derive(Clone)]
pub struct Clause {
    pub head: Vec<Term>,
    pub body: Vec<Goal>,
    /// The source clause, if this is all of it.
    pub place: Option<Place>,
}

impl Clause {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.head.iter().chain(self.body.iter().flat_map(|goal| &goal.args))
    }

    /// A measure of the code that it makes.
    pub fn size(&self) -> usize {
        self.body.len() * 2
            + self.terms().map(|term| if term.is_ground() { 1 } else { term.size() }).sum::<usize>()
    }
}

/// How an argument is passed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Mode {
    /// Any term.
    In,
    /// Not passed: the callee returns it to the continuation.
    Out,
    /// An unbound variable that no other argument reaches. The callee binds it once, untested.
    Destination,
}

#[derive(Clone)]
pub struct Procedure {
    /// The predicate that it comes from, as `name` and arity.
    pub source: (String, usize),
    /// That predicate's.
    pub module: Atom,
    /// What sets it apart from that predicate, such as `or1` or the name of a closure. Maybe empty.
    pub role: String,
    pub modes: Vec<Mode>,
    pub clauses: Vec<Clause>,
    /// Lifted out of one clause.
    pub is_branch: bool,
    /// The calls whose clauses have been merged into its own.
    pub merged: BTreeSet<Name>,
}

impl Procedure {
    /// A procedure like this one, with other arguments and clauses.
    pub fn with(&self, modes: Vec<Mode>, clauses: Vec<Clause>) -> Procedure {
        let Procedure { source, module, role, is_branch, merged, .. } = self;
        Procedure {
            source: source.clone(),
            module: *module,
            role: role.clone(),
            modes,
            clauses,
            is_branch: *is_branch,
            merged: merged.clone(),
        }
    }

    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.clauses.iter().flat_map(|clause| &clause.body)
    }

    /// The members of `args`, which are a head's or a call's, that are passed in registers.
    pub fn inputs<'a, T>(&self, args: &'a [T]) -> Vec<&'a T> {
        args.iter().zip(&self.modes).filter(|(_, mode)| **mode != Mode::Out).map(|(arg, _)| arg).collect()
    }

    /// The members of `args` that are returned.
    pub fn results<'a, T>(&self, args: &'a [T]) -> Vec<&'a T> {
        args.iter().zip(&self.modes).filter(|(_, mode)| **mode == Mode::Out).map(|(arg, _)| arg).collect()
    }

    /// A clause's head, with other terms for its results.
    pub fn head_with(&self, clause: &Clause, results: &[Term]) -> Vec<Term> {
        let (mut results, terms) = (results.iter(), clause.head.iter().zip(&self.modes));
        terms
            .filter_map(|(term, mode)| if *mode == Mode::Out { results.next() } else { Some(term) })
            .cloned()
            .collect()
    }

    /// The modes of the registers.
    pub fn registers(&self) -> Vec<Mode> {
        self.inputs(&self.modes).into_iter().copied().collect()
    }

    pub fn callees(&self) -> impl Iterator<Item = usize> {
        self.goals().filter_map(|goal| goal.op.callee())
    }

    pub fn size(&self) -> usize {
        self.clauses.iter().map(Clause::size).sum()
    }
}
