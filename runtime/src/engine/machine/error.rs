//! How a built-in ends abnormally: ISO's error terms, and argument readers that raise them.

use super::context::Context;
use crate::store::atoms::Atom;
use crate::store::term::{Compound, Term, View};
use crate::text::number::ArithError;

#[derive(Debug, Clone, Copy)]
pub enum Error<'m> {
    /// Throws `error(Formal, context(Name/Arity, _))`, naming the built-in: outside ISO mode, under `system:`.
    Formal(Term<'m>),
    /// Throws `error(Formal, context(Name/Arity, Message))`.
    Explained(Term<'m>, Term<'m>),
    /// Throws the term as it is.
    Ball(Term<'m>),
    /// Ends the run with this status. `catch/3` does not see it.
    Halt(i32),
}

/// `Ok(true)` succeeds and `Ok(false)` fails.
pub type Outcome<'m, T = bool> = Result<T, Error<'m>>;

impl<'m> Context<'m> {
    /// The formal term `name(atoms..., terms...)`.
    #[cold]
    pub fn formal(&mut self, name: &str, atoms: &[&str], terms: &[Term<'m>]) -> Error<'m> {
        let mut args: Vec<Term<'m>> = atoms.iter().map(|text| self.atom(text)).collect();
        args.extend(terms);
        Error::Formal(self.structure(name, &args))
    }

    pub fn instantiation_error(&mut self) -> Error<'m> {
        self.formal("instantiation_error", &[], &[])
    }

    pub fn uninstantiation_error(&mut self, culprit: Term<'m>) -> Error<'m> {
        self.formal("uninstantiation_error", &[], &[culprit])
    }

    pub fn type_error(&mut self, expected: &str, culprit: Term<'m>) -> Error<'m> {
        self.formal("type_error", &[expected], &[culprit])
    }

    /// An instantiation error if `culprit` is unbound, and else a type error.
    pub fn not_a(&mut self, expected: &str, culprit: Term<'m>) -> Error<'m> {
        if culprit.is_var() { self.instantiation_error() } else { self.type_error(expected, culprit) }
    }

    pub fn domain_error(&mut self, domain: &str, culprit: Term<'m>) -> Error<'m> {
        self.formal("domain_error", &[domain], &[culprit])
    }

    pub fn existence_error(&mut self, kind: &str, culprit: Term<'m>) -> Error<'m> {
        self.formal("existence_error", &[kind], &[culprit])
    }

    pub fn permission_error(&mut self, action: &str, kind: &str, culprit: Term<'m>) -> Error<'m> {
        self.formal("permission_error", &[action, kind], &[culprit])
    }

    pub fn representation_error(&mut self, limit: &str) -> Error<'m> {
        self.formal("representation_error", &[limit], &[])
    }

    pub fn evaluation_error(&mut self, cause: &str) -> Error<'m> {
        self.formal("evaluation_error", &[cause], &[])
    }

    pub fn resource_error(&mut self, resource: &str) -> Error<'m> {
        self.formal("resource_error", &[resource], &[])
    }

    pub fn syntax_error(&mut self, message: &str) -> Error<'m> {
        self.formal("syntax_error", &[message], &[])
    }

    #[cold]
    pub fn arithmetic_error(&mut self, error: ArithError) -> Error<'m> {
        match error {
            ArithError::Type(expected, culprit) => {
                let culprit = self.number(culprit);
                self.type_error(expected, culprit)
            }
            ArithError::Domain(domain, culprit) => {
                let culprit = self.number(culprit);
                self.domain_error(domain, culprit)
            }
            ArithError::Evaluation(cause) | ArithError::Infinite { cause, .. } => {
                self.evaluation_error(cause)
            }
            ArithError::Resource => self.resource_error("memory"),
        }
    }

    /// The term that `error` throws when it comes from `source`, a predicate indicator or a
    /// variable; or the status of a halt.
    pub fn ball(&mut self, error: Error<'m>, source: Term<'m>) -> Result<Term<'m>, i32> {
        let (formal, message) = match error {
            Error::Formal(formal) => (formal, self.var()),
            Error::Explained(formal, message) => (formal, message),
            Error::Ball(ball) => return Ok(ball),
            Error::Halt(status) => return Err(status),
        };
        let is_plain = self.flags.iso || source.args_of::<2>(Atom::SLASH).is_none();
        let source =
            if is_plain { source } else { self.compound(Atom::COLON, &[Atom::SYSTEM.into(), source]) };
        let context = self.compound(Atom::CONTEXT, &[source, message]);
        Ok(self.compound(Atom::ERROR, &[formal, context]))
    }

    /// `error(Formal, context(Source, _))`, for a source that is no built-in predicate.
    #[cold]
    pub fn error_from(&mut self, formal: Term<'m>, source: Term<'m>) -> Term<'m> {
        let message = self.var();
        let context = self.compound(Atom::CONTEXT, &[source, message]);
        self.compound(Atom::ERROR, &[formal, context])
    }

    /// Has an error name the predicate that the user called, when a `$` primitive raises it.
    #[cold]
    pub fn blame(&mut self, error: Error<'m>, name: &str, arity: usize) -> Error<'m> {
        let name = self.intern(name);
        let source = self.indicator(name, arity);
        self.ball(error, source).map_or_else(Error::Halt, Error::Ball)
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, name: Atom, arity: usize) -> Term<'m> {
        let arity = self.int(arity as i64);
        self.compound(Atom::SLASH, &[name.into(), arity])
    }

    #[inline]
    pub fn expect_atom(&mut self, term: Term<'m>) -> Outcome<'m, Atom> {
        term.as_atom().ok_or_else(|| self.not_a("atom", term))
    }

    /// An integer. One outside `i64` counts as the nearest `i64`, which no size or index reaches.
    #[inline]
    pub fn expect_int(&mut self, term: Term<'m>) -> Outcome<'m, i64> {
        match term.view() {
            View::Int(value) => Ok(value),
            View::Big(value) => {
                Ok(if value.sign() == dashu_int::Sign::Negative { i64::MIN } else { i64::MAX })
            }
            _ => Err(self.not_a("integer", term)),
        }
    }

    /// An integer that is not negative, or else ISO's `domain_error(not_less_than_zero, _)`.
    pub fn expect_natural(&mut self, term: Term<'m>) -> Outcome<'m, usize> {
        match self.expect_int(term)? {
            ..0 => Err(self.domain_error("not_less_than_zero", term)),
            value => Ok(usize::try_from(value).unwrap_or(usize::MAX)),
        }
    }

    #[inline]
    pub fn expect_compound(&mut self, term: Term<'m>) -> Outcome<'m, Compound<'m>> {
        term.as_compound().ok_or_else(|| self.not_a("compound", term))
    }

    /// The elements of a proper list.
    pub fn expect_list(&mut self, list: Term<'m>) -> Outcome<'m, Vec<Term<'m>>> {
        let mut walk = list.items();
        let items = walk.by_ref().map(Term::resolved).collect();
        match walk.rest {
            rest if rest.is_nil() => Ok(items),
            rest if rest.is_var() => Err(self.instantiation_error()),
            _ => Err(self.type_error("list", list)),
        }
    }

    /// Accepts a list or a partial list, as ISO asks of a list that is an output.
    #[inline]
    pub fn expect_partial_list(&mut self, list: Term<'m>) -> Outcome<'m, ()> {
        let mut walk = list.items();
        walk.by_ref().for_each(drop);
        if walk.rest.is_nil() || walk.rest.is_var() { Ok(()) } else { Err(self.type_error("list", list)) }
    }

    /// Takes the qualifiers off `Module:Term`. With none, the module is `user`.
    #[inline]
    pub fn strip_module(&mut self, term: Term<'m>) -> (Atom, Term<'m>) {
        term.unqualified(Atom::USER)
    }

    /// A term under one module: its innermost qualifier, or else `module`.
    pub fn qualified(&mut self, module: Atom, term: Term<'m>) -> Term<'m> {
        match term.args_of(Atom::COLON) {
            Some([first, rest]) if first.as_atom().is_none() || rest.args_of::<2>(Atom::COLON).is_none() => {
                term
            }
            _ => match term.unqualified(module) {
                (_, inner) if inner.args_of::<2>(Atom::COLON).is_some() => inner,
                (module, inner) => self.compound(Atom::COLON, &[module.into(), inner]),
            },
        }
    }
}
