//! Substitutions and unification. Each node of the tree has its own copy, so there is no trail.

use rpds::RedBlackTreeMap;

use super::{Step, Stop};
use crate::term::Term;

#[derive(Clone, Default)]
pub struct Substitution(RedBlackTreeMap<usize, Term>);

impl Substitution {
    fn walk<'a>(&'a self, term: &'a Term) -> &'a Term {
        match term {
            Term::Var(var) => self.0.get(var).map_or(term, |it| self.walk(it)),
            _ => term,
        }
    }

    /// The term with every binding applied. Each word of it costs one of `budget`.
    pub fn apply(&self, term: &Term, budget: &mut usize) -> Step<Term> {
        *budget = budget.checked_sub(1).ok_or(Stop::TooLong)?;
        match self.walk(term) {
            Term::App(name, args) if !args.is_empty() => Ok(Term::App(
                name.clone(),
                args.iter().map(|arg| self.apply(arg, budget)).collect::<Step<_>>()?,
            )),
            other => Ok(other.clone()),
        }
    }

    fn occurs(&self, var: usize, term: &Term) -> bool {
        let term = self.walk(term);
        *term == Term::Var(var) || term.args().iter().any(|arg| self.occurs(var, arg))
    }

    pub fn unify(&mut self, left: &Term, right: &Term) -> Step<bool> {
        match (self.walk(left).clone(), self.walk(right).clone()) {
            (Term::Var(a), Term::Var(b)) if a == b => Ok(true),
            (Term::Var(var), term) | (term, Term::Var(var)) => {
                if self.occurs(var, &term) {
                    return Err(Stop::Undefined("a cyclic term"));
                }
                self.0.insert_mut(var, term);
                Ok(true)
            }
            (Term::App(f, these), Term::App(g, those)) if f == g && these.len() == those.len() => {
                these.iter().zip(those.iter()).try_fold(true, |all, (a, b)| Ok(all && self.unify(a, b)?))
            }
            (left, right) => Ok(left == right),
        }
    }
}
