//! How the solver's state is written as terms. All of it is on the heap, so backtracking, copying and
//! collection need to know nothing of it.
//!
//! A variable's `clpfd` attribute is `fd(Min, Max, Gaps, Degree, OnFixed, OnBounds, OnAny)`. The last three
//! list the propagators that each `Event` wakes. A propagator is `p(Done, Kind, Vars, Numbers)`, and `Done` is
//! bound once it has no more to do. Neither term is ever changed in place.

use super::super::domain::Domain;
use super::super::integer::Wide;
use crate::engine::machine::{Atom, Context, Outcome, Term, View};
use crate::predicates::terms::is_acyclic;

#[derive(Clone, Copy)]
pub struct Names {
    pub module: Atom,
    pub attribute: Atom,
    pub propagator: Atom,
    pub inf: Atom,
    pub sup: Atom,
    /// Of the global variable that `call_residue_vars/2` reads.
    residue: Atom,
}

impl Names {
    pub fn new(m: &mut Context<'_>) -> Names {
        let [module, attribute, propagator, inf, sup, residue] =
            ["clpfd", "fd", "p", "inf", "sup", "$attributed"].map(|name| m.intern(name));
        Names { module, attribute, propagator, inf, sup, residue }
    }

    pub fn all(self) -> [Atom; 6] {
        [self.module, self.attribute, self.propagator, self.inf, self.sup, self.residue]
    }

    #[inline]
    pub fn read_bound(&self, term: Term<'_>) -> Option<Wide> {
        match term.as_atom() {
            Some(name) if name == self.inf => Some(Wide::Inf),
            Some(name) if name == self.sup => Some(Wide::Sup),
            _ => read_integer(term),
        }
    }

    #[inline]
    pub fn write_bound<'m>(&self, m: &mut Context<'m>, bound: &Wide) -> Term<'m> {
        match bound {
            Wide::Inf => self.inf.into(),
            Wide::Small(small) => m.int(*small),
            Wide::Big(_) => m.number(bound.big().into()),
            Wide::Sup => self.sup.into(),
        }
    }

    pub fn write_bounds<'m>(
        &self,
        m: &mut Context<'m>,
        bounds: impl DoubleEndedIterator<Item = Wide>,
    ) -> Term<'m> {
        bounds.rev().fold(Term::NIL, |rest, bound| {
            let bound = self.write_bound(m, &bound);
            m.pair(bound, rest)
        })
    }

    /// From the first three arguments of an attribute.
    pub fn read_domain(&self, [min, max, gaps]: [Term<'_>; 3]) -> Option<Domain<Wide>> {
        if gaps.is_nil() {
            return Domain::from_rising([(self.read_bound(min)?, self.read_bound(max)?)]);
        }
        let inner = gaps.items().filter_map(read_integer);
        let mut ends = [self.read_bound(min)?].into_iter().chain(inner).chain([self.read_bound(max)?]);
        Domain::from_rising(std::iter::from_fn(|| ends.next().zip(ends.next())))
    }

    pub fn write_domain<'m>(&self, m: &mut Context<'m>, domain: &Domain<Wide>) -> [Term<'m>; 3] {
        let gaps = self.write_bounds(m, domain.gaps().iter().flat_map(|gap| [gap.0.clone(), gap.1.clone()]));
        [self.write_bound(m, &domain.min), self.write_bound(m, &domain.max), gaps]
    }

    /// The arguments of a variable's attribute, and whether it has any other.
    #[inline]
    pub fn attribute_of<'m>(&self, m: &Context<'m>, variable: Term<'m>) -> (Option<[Term<'m>; 7]>, bool) {
        m.attributes(variable).attribute_chain().fold((None, false), |(own, has_other), (module, value)| {
            if module.as_atom() == Some(self.module) {
                (value.args_of(self.attribute), has_other)
            } else {
                (own, true)
            }
        })
    }

    pub fn put_attribute<'m>(
        &self,
        m: &mut Context<'m>,
        variable: Term<'m>,
        value: Term<'m>,
    ) -> Outcome<'m, ()> {
        let is_own = |module: Term<'m>| module.as_atom() == Some(self.module);
        let all = match m.attributes(variable).args_of(Atom::ATT) {
            Some([module, _, more]) if is_own(module) => m.compound(Atom::ATT, &[module, value, more]),
            Some(_) => {
                let mut chain: Vec<_> = m.attributes(variable).attribute_chain().collect();
                match chain.iter_mut().find(|(module, _)| is_own(*module)) {
                    Some((_, old)) => *old = value,
                    None => chain.push((self.module.into(), value)),
                }
                chain
                    .iter()
                    .rfold(Term::NIL, |more, &(module, value)| m.compound(Atom::ATT, &[module, value, more]))
            }
            None => {
                if let Some(noted) = m.global(self.residue).filter(|noted| noted.arg(0).as_pair().is_some()) {
                    let list = m.pair(variable, noted.arg(0));
                    m.set_arg(noted, 0, list)?;
                }
                m.compound(Atom::ATT, &[self.module.into(), value, Term::NIL])
            }
        };
        m.set_attributes(variable, all);
        Ok(())
    }

    /// Reads a domain as a program writes it: integers and `Low..High`, joined by `\/`, or under `\`.
    pub fn parse_domain<'m>(
        &self,
        m: &mut Context<'m>,
        whole: Term<'m>,
    ) -> Outcome<'m, Option<Domain<Wide>>> {
        // `None` in the work list ends the operand of a `\`.
        let (mut work, mut intervals, mut outer, mut steps) = (Vec::new(), Vec::new(), Vec::new(), 0);
        let mut first = Some(Some(whole));
        while let Some(next) = first.take().or_else(|| work.pop()) {
            let Some(part) = next else {
                let inner =
                    Domain::union_of(std::mem::replace(&mut intervals, outer.pop().unwrap_or_default()));
                let complement = inner.map_or(Some(Domain::all()), |inner| inner.complement());
                intervals.extend(complement.iter().flat_map(Domain::intervals));
                continue;
            };
            steps += 1;
            m.reserve(intervals.len() * 4)?;
            match (part.as_compound().map(|it| (m.text(it.name()), it.arity(), it)), read_integer(part)) {
                _ if steps == 1 << 10 && !is_acyclic(whole) => {
                    return Err(m.domain_error("clpfd_domain", whole));
                }
                (_, Some(value)) => intervals.push((value.clone(), value)),
                (Some(("\\/", 2, union)), _) => work.extend(union.args().map(Some)),
                (Some(("\\", 1, complement)), _) => {
                    outer.push(std::mem::take(&mut intervals));
                    work.extend([None, Some(complement.arg(0))]);
                }
                (Some(("..", 2, range)), _) => {
                    match (self.read_bound(range.arg(0)), self.read_bound(range.arg(1))) {
                        (Some(low), Some(high)) if low != Wide::Sup && high != Wide::Inf => {
                            intervals.push((low, high))
                        }
                        _ if range.args().any(Term::is_var) => return Err(m.instantiation_error()),
                        _ => return Err(m.domain_error("clpfd_domain", whole)),
                    }
                }
                _ if part.is_var() => return Err(m.instantiation_error()),
                _ => return Err(m.domain_error("clpfd_domain", whole)),
            }
        }
        Ok(Domain::union_of(intervals))
    }
}

#[inline]
pub fn read_integer(term: Term<'_>) -> Option<Wide> {
    match term.view() {
        View::Int(small) => Some(small.into()),
        View::Big(big) => Some(big.clone().into()),
        _ => None,
    }
}
