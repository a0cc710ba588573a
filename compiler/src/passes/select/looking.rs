//! Goes through a clause to see how far it only takes terms apart and compares them, and so binds
//! and builds nothing.

use crate::ir::{Goal, Op, Program, Term, Vars, cells};
use crate::passes::analyse::{Analysis, Facts, Level};

pub struct Looker<'a> {
    program: &'a Program,
    analysis: &'a Analysis,
    facts: Facts,
    set: Vars,
}

impl<'a> Looker<'a> {
    /// `None` unless the head of the clause at `position` of the procedure `number` is matched by looking.
    pub fn after_head(
        program: &'a Program,
        analysis: &'a Analysis,
        number: usize,
        position: usize,
    ) -> Option<Looker<'a>> {
        let mut looker = Looker { program, analysis, facts: analysis.no_facts(), set: Vars::new() };
        let (procedure, clause) =
            (&program.procedures[number], &program.procedures[number].clauses[position]);
        let entry = analysis.before_head(number, position, clause.head.len());
        let mut inputs = procedure.inputs(&clause.head).into_iter().zip(procedure.inputs(&entry));
        inputs.all(|(pattern, level)| looker.matches(*level, pattern)).then_some(looker)
    }

    /// Whether a term is at hand, with nothing to build.
    pub fn has(&self, term: &Term) -> bool {
        term.as_var()
            .map_or_else(|| cells(term, self.program.shared_size) == 0, |var| self.set.contains(&var))
    }

    /// Whether a term of this level is unified with `pattern` by looking at it.
    fn matches(&mut self, level: Level, pattern: &Term) -> bool {
        let inner = if level >= Level::Ground { Level::Ground } else { Level::Any };
        match pattern {
            Term::Var(var) if self.set.insert(*var) => {
                self.facts.learn(pattern, level);
                true
            }
            Term::Var(_) => level.min(self.facts.level(pattern)) >= Level::Ground,
            _ => level >= Level::Bound && pattern.args().iter().all(|arg| self.matches(inner, arg)),
        }
    }

    /// Takes in the next goal, and tells whether it only looks. For a call, that depends on its callee too.
    pub fn passes(&mut self, goal: &Goal) -> bool {
        let only_looks = self.only_looks(goal);
        self.facts.after(goal, self.analysis);
        only_looks
    }

    fn only_looks(&mut self, goal: &Goal) -> bool {
        let can_evaluate = |term: &Term| Term::vars([term]).is_subset(&self.set);
        match (goal.op, &*goal.args) {
            (Op::Mark | Op::Cut | Op::Fail, _) => true,
            (Op::Call(callee) | Op::Apply(callee), args) => {
                let callee = &self.program.procedures[callee];
                let is_ready = callee.inputs(args).into_iter().all(|arg| self.has(arg));
                self.set.extend(Term::vars(callee.results(args)));
                is_ready
            }
            (Op::Compare(_), args) => args.iter().all(can_evaluate),
            (Op::Order(_) | Op::Type(_) | Op::Differ, args) => args.iter().all(|arg| self.has(arg)),
            (Op::Is, [result, expression]) => {
                !goal.is_wide
                    && can_evaluate(expression)
                    && !result.is_compound()
                    && self.matches(Level::Atomic, result)
            }
            (Op::Unify, [left, right]) => {
                let is_left = self.has(left) && (left.as_var().is_some() || !self.has(right));
                let (subject, pattern) = if is_left { (left, right) } else { (right, left) };
                self.has(subject)
                    && (subject.as_var().is_some() || pattern.as_var().is_some())
                    && self.matches(self.facts.level(subject), pattern)
            }
            (Op::OrderAtom, [order, left, right]) => {
                self.has(left)
                    && self.has(right)
                    && !order.is_compound()
                    && self.matches(Level::Atomic, order)
            }
            (Op::Functor, [term, name, arity]) => {
                self.has(term)
                    && self.facts.level(term) >= Level::Bound
                    && [name, arity]
                        .into_iter()
                        .all(|it| !it.is_compound() && self.matches(Level::Atomic, it))
            }
            (Op::Arg, [position, term, argument]) => {
                let inner = if self.facts.level(term) >= Level::Ground { Level::Ground } else { Level::Any };
                self.has(position) && self.has(term) && self.matches(inner, argument)
            }
            _ => false,
        }
    }
}
