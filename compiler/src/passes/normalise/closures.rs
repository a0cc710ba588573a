//! Specialising a predicate on the closures that it is called with, and compiling lambdas.

use hornc_runtime::database::{Definition, PredicateId};
use hornc_runtime::machine::{Atom, Cell};

use super::Normaliser;
use super::expand::{Body, is_known_body};
use crate::ir::{Substitution, Term, Var, Vars};
use crate::options::Optimisation;
use crate::passes::load::calls::extra_arguments;

/// Past these, a closure is passed as a term. They also end a recursion that keeps wrapping one.
const MOST_DEPTH: usize = 10;
const MOST_WORDS: usize = 120;
const MOST_PARAMETERS: usize = 16;
const MOST_COPIES: usize = 200;

/// What is known of the argument at `position`. Its variables are numbered from 0: first those that
/// become arguments, then those that are local to a lambda.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub position: usize,
    term: Term,
    pub parameters: usize,
}

pub(super) type Shapes = Vec<Shape>;

/// The shared variables, the parameters and the body of `Shared/Parameters>>Body`.
fn lambda_parts(args: &[Term]) -> Option<(Option<&Term>, Vec<&Term>, &Term)> {
    let [parameters, body, ..] = args else { return None };
    match parameters.callable() {
        Some((Atom::SLASH, [shared, own])) => Some((Some(shared), own.items()?, body)),
        _ => Some((None, parameters.items()?, body)),
    }
}

fn is_lambda(term: &Term) -> bool {
    matches!(term.callable(), Some((Atom::SHIFT_RIGHT, args)) if lambda_parts(args).is_some())
}

/// The arguments of a call before `take_closures`, in terms of those after it: see `Written`.
pub(super) fn restored(shapes: &Shapes, arity: usize) -> Vec<Term> {
    let numbered = |number: usize| Term::Var(Var(number as u32));
    let (mut plain, mut parameter) = (0.., arity - shapes.len());
    let mut local = parameter + shapes.iter().map(|shape| shape.parameters).sum::<usize>();
    let argument = |position| {
        let Some(shape) = shapes.iter().find(|shape| shape.position == position) else {
            return numbered(plain.next().unwrap_or_default());
        };
        let place =
            |var: Var| if (var.0 as usize) < shape.parameters { parameter } else { local } + var.0 as usize;
        let closure = shape.term.map_vars(&mut |var| numbered(place(var)));
        (parameter, local) = (parameter + shape.parameters, local + shape.term.size());
        closure
    };
    (0..arity).map(argument).collect()
}

impl Normaliser<'_> {
    /// The arguments that a predicate calls, or passes to one that does, and that no head looks at.
    pub(super) fn closure_arguments(&mut self, id: PredicateId) -> Vec<usize> {
        if let Some(known) = self.closure_arguments.get(&id) {
            return known.clone();
        }
        // A long chain of calls is cut short, to bound the recursion.
        if !self.is_code(id) || self.reach.searches >= 32 || !self.optimisations.has(Optimisation::Closures) {
            return Vec::new();
        }
        self.closure_arguments.insert(id, Vec::new());
        self.reach.searches += 1;
        let ((module, functor), clauses) = (self.loaded.name(id), self.source_clauses(id));
        let is_library = self.loaded.is_library(id);
        let is_closure = |&at: &usize| {
            let parameter = |head: &[Term]| head[at].as_var().filter(|&var| Term::count(var, head) == 1);
            clauses.iter().all(|(head, _)| parameter(head).is_some()) && {
                let uses = |(head, body): &(Vec<Term>, Term)| {
                    let var = parameter(head)?;
                    Some((self.calls_of(body, var, module, (id, at)), Term::count(var, [body])))
                };
                let uses: Vec<((usize, usize), usize)> = clauses.iter().filter_map(uses).collect();
                // A copy of a closure in each place would not be the same term, which a program could tell.
                uses.iter().any(|((calls, _), _)| *calls > 0)
                    && (is_library || uses.iter().all(|((calls, passes), all)| calls + passes == *all))
            }
        };
        let found: Vec<usize> = (0..functor.arity()).filter(is_closure).collect();
        self.reach.searches -= 1;
        self.closure_arguments.insert(id, found.clone());
        found
    }

    /// How often `goal` calls `var`, and how often it passes that on as the very argument `own`.
    fn calls_of(&mut self, goal: &Term, var: Var, module: Atom, own: (PredicateId, usize)) -> (usize, usize) {
        let (module, goal) = goal.unqualified(module);
        let Some((name, args)) = goal.callable().filter(|_| Term::count(var, [goal]) > 0) else {
            return (usize::from(goal.as_var() == Some(var)), 0);
        };
        let positions = match (name, args.len()) {
            (Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW, 2) => vec![0, 1],
            (Atom::NOT_PROVABLE, 1) => vec![0],
            _ if crate::ir::Op::primitive(self.loaded.symbols.text(name), args.len()).is_some() => Vec::new(),
            (_, arity) => match self.loaded.resolve(module, Cell::functor(name, arity)) {
                Some(id) if id == own.0 => return (0, usize::from(args[own.1].as_var() == Some(var))),
                found => found.map_or_else(Vec::new, |id| self.goal_arguments(id)),
            },
        };
        let counts = positions.into_iter().map(|at| self.calls_of(&args[at], var, module, own));
        counts.fold((0, 0), |sum, more| (sum.0 + more.0, sum.1 + more.1))
    }

    /// The arguments of a predicate in which it pays to know the goal.
    fn goal_arguments(&mut self, id: PredicateId) -> Vec<usize> {
        let predicate = &self.loaded.symbols.machine.database()[id];
        let Definition::Builtin(builtin) = predicate.definition else { return self.closure_arguments(id) };
        builtin
            .meta
            .char_indices()
            .filter(|(_, kind)| extra_arguments(*kind).is_some())
            .map(|(at, _)| at)
            .collect()
    }

    /// The shapes of a call's known closures, and the arguments that are left to pass.
    pub(super) fn take_closures(&mut self, id: PredicateId, args: &[Term]) -> (Shapes, Vec<Term>) {
        let (mut shapes, mut rest, mut parameters) = (Shapes::new(), Vec::new(), Vec::new());
        let positions = if args.iter().any(|arg| arg.callable().is_some()) {
            self.closure_arguments(id)
        } else {
            Vec::new()
        };

        for (position, arg) in args.iter().enumerate() {
            let is_known =
                positions.contains(&position) && arg.unqualified(Atom::USER).1.callable().is_some();
            let shape = is_known.then(|| self.shape(arg));
            match shape.filter(|(term, own)| {
                term.size() <= MOST_WORDS && parameters.len() + own.len() <= MOST_PARAMETERS
            }) {
                Some((term, own)) => {
                    shapes.push(Shape { position, term, parameters: own.len() });
                    parameters.extend(own);
                }
                None => rest.push(arg.clone()),
            }
        }
        let is_affordable = || {
            self.current.1 < MOST_DEPTH
                && self.by_source.keys().filter(|(its, _)| *its == id).count() < MOST_COPIES
        };
        if !shapes.is_empty() && !self.by_source.contains_key(&(id, shapes.clone())) && !is_affordable() {
            return (Shapes::new(), args.to_vec());
        }
        rest.extend(parameters);
        (shapes, rest)
    }

    /// The pattern of a closure, and the terms that fill it.
    fn shape(&mut self, closure: &Term) -> (Term, Vec<Term>) {
        let (inner_module, inner) = closure.unqualified(Atom::USER);
        let numbered = |number: usize| Term::Var(Var(number as u32));
        if let Some((name, args)) = inner.callable()
            && self.loaded.symbols.text(name).starts_with(char::is_alphabetic)
            && !args.iter().any(|arg| self.may_be_goal(arg))
        {
            // The arguments of a plain closure stay data, so that calls with other data share the code.
            let pattern = Term::new(name, (0..args.len()).map(numbered));
            return (
                if closure == inner { pattern } else { Term::qualified(inner_module, pattern) },
                args.to_vec(),
            );
        }
        let mut order = Vec::new();
        closure
            .occurrences()
            .into_iter()
            .for_each(|var| order.extend((!order.contains(&var)).then_some(var)));
        order.sort_by_key(|var| self.lambda_locals.contains(var));
        let numbers: Substitution =
            order.iter().enumerate().map(|(number, var)| (*var, numbered(number))).collect();
        let parameters = order.into_iter().filter(|var| !self.lambda_locals.contains(var)).map(Term::Var);
        (closure.substitute(&numbers), parameters.collect())
    }

    /// Whether an argument of a closure looks like a closure itself.
    fn may_be_goal(&self, term: &Term) -> bool {
        let is_control =
            matches!(term.callable(), Some((Atom::COMMA | Atom::SEMICOLON | Atom::COLON, [_, _])));
        is_lambda(term) || is_control && is_known_body(term)
    }

    pub(super) fn role(&self, shapes: &Shapes) -> String {
        let name = |shape: &Shape| match shape.term.unqualified(Atom::USER).1 {
            term if is_lambda(term) => "lambda",
            term => term
                .callable()
                .map(|(name, _)| self.loaded.symbols.text(name))
                .filter(|name| name.starts_with(char::is_alphabetic))
                .unwrap_or("goal"),
        };
        shapes.iter().map(name).collect::<Vec<_>>().join("_")
    }

    /// A clause with each shape in place of its argument, and the shapes' parameters as last arguments.
    pub(super) fn specialise(
        &mut self,
        mut head: Vec<Term>,
        body: Term,
        module: Atom,
        shapes: &Shapes,
    ) -> (Vec<Term>, Term) {
        let (mut known, mut parameters) = (Substitution::new(), Vec::new());
        for shape in shapes {
            let count = Term::vars([&shape.term]).len();
            let vars: Vec<Var> = (0..count).map(|_| self.loaded.symbols.new_var("")).collect();
            parameters.extend(vars[..shape.parameters].iter().copied().map(Term::Var));
            self.lambda_locals.extend(&vars[shape.parameters..]);
            let closure = shape.term.map_vars(&mut |number| Term::Var(vars[number.0 as usize]));

            known.extend(head[shape.position].as_var().map(|var| (var, closure)));
        }
        shapes.iter().rev().for_each(|shape| _ = head.remove(shape.position));
        head.extend(parameters);
        let is_for_library = !shapes.is_empty() && self.loaded.symbols.machine.is_library(module);
        (
            head,
            if is_for_library {
                self.substitute_in_library(&body, module, &known)
            } else {
                body.substitute(&known)
            },
        )
    }

    /// Notes the variables that occur only in one of the lambdas of `body`.
    pub(super) fn mark_lambda_locals(&mut self, head: &[Term], body: &Term) {
        body.walk(&mut |term| {
            if let Some((shared, ..)) = lambda_parts(term.args()).filter(|_| is_lambda(term)) {
                let inside = &term.args()[..2];
                let is_local = |var: &Var| {
                    Term::count(*var, head.iter().chain([body]).chain(shared)) == Term::count(*var, inside)
                };
                self.lambda_locals.extend(Term::vars(inside).into_iter().filter(is_local));
            }
        });
    }

    /// A call of library(yall)'s `>>`, in line. Only the variables that the lambda shares with its
    /// clause are copied, and only when they are not atomic.
    pub(super) fn apply_lambda(&mut self, id: PredicateId, module: Atom, args: &[Term]) -> Option<Body> {
        if self.loaded.name(id).1.name() != Atom::SHIFT_RIGHT || !self.loaded.is_library(id) {
            return None;
        }
        let (shared, parameters, body) = lambda_parts(args)?;
        let (given, extra) = args[2..].split_at_checked(parameters.len())?;
        let (vars, shared) = (Term::vars(&args[..2]), Term::vars(shared));
        self.unfolding_budget = self.unfolding_budget.checked_sub(vars.len())?;
        let globals: Vars = vars
            .into_iter()
            .filter(|var| !self.lambda_locals.contains(var) && !shared.contains(var))
            .collect();
        let symbols = &mut self.loaded.symbols;
        let mut renaming: Substitution = shared.iter().map(|&var| (var, Term::Var(var))).collect();
        let call = Term::new(
            Atom::CALL,
            [symbols.rename(body, &mut renaming)].into_iter().chain(extra.iter().cloned()),
        );
        let bind = |(parameter, arg): (&&Term, &Term)| {
            Term::new(Atom::EQUALS, [symbols.rename(parameter, &mut renaming), arg.clone()])
        };
        let mut goals: Vec<Term> = parameters.iter().zip(given).map(bind).chain([call]).collect();
        let conjunction = |goals: Vec<Term>| {
            goals.into_iter().rev().reduce(|rest, goal| Term::new(Atom::COMMA, [goal, rest]))
        };
        if let Some(all_atomic) =
            conjunction(globals.iter().map(|&var| Term::new(Atom::ATOMIC, [Term::Var(var)])).collect())
        {
            let originals = Term::new(Atom::CURLY, globals.iter().chain(&shared).copied().map(Term::Var));
            let pair = [originals.clone(), originals.substitute(&renaming)];
            let same = Term::new(Atom::ARROW, [all_atomic, Term::new(Atom::EQUALS, pair.clone())]);
            goals.insert(
                0,
                Term::new(
                    Atom::SEMICOLON,
                    [same, Term::qualified(Atom::SYSTEM, symbols.term("copy_term_nat", pair))],
                ),
            );
        }
        let goal = conjunction(goals)?;
        let outside: Vec<Term> = args.iter().cloned().chain(shared.iter().copied().map(Term::Var)).collect();
        self.mark_lambda_locals(&outside, &goal);
        Some(self.expand(&goal, module))
    }
}
