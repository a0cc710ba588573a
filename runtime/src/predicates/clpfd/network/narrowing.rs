//! A `Network` as the store of its propagators.

use super::super::domain::Domain;
use super::super::integer::{Integer, Wide};
use super::super::store::{Event, Failure, Pruned, Store, Var, require};
use super::{Network, is_alive};

/// How often an unbounded variable may wake its propagators in one built-in. With no such limit,
/// `X #> Y, Y #> X, X #> 0` would never end.
const MOST_CREEP: u32 = 24;

impl Network<'_, '_> {
    #[inline]
    fn of(&self, x: Var) -> &Domain<Wide> {
        &self.variables[x as usize].domain
    }

    /// `change` makes the domain smaller.
    fn narrow(&mut self, x: Var, change: impl FnOnce(&mut Domain<Wide>)) -> Pruned {
        let variable = &mut self.variables[x as usize];
        let bounds = (variable.domain.min.clone(), variable.domain.max.clone());
        change(&mut variable.domain);
        (variable.is_changed, variable.written) = (true, None);
        let domain = &variable.domain;
        let words = domain.min.bits().max(domain.max.bits()) / 64;
        self.work += (words + domain.gaps().len()) / 16;
        if !domain.is_finite() {
            // A big bound may double in length each time.
            variable.creep = variable.creep.saturating_add(if words > 0 { MOST_CREEP / 2 } else { 1 });
            if variable.creep > MOST_CREEP {
                return Ok(());
            }
        }
        let event = match () {
            _ if domain.is_fixed() => Event::Fixed,
            _ if (&domain.min, &domain.max) != (&bounds.0, &bounds.1) => Event::Bounds,
            _ => Event::Any,
        };
        self.changes += 1;
        for at in event as usize..3 {
            let list = self.variables[x as usize].watchers[at];
            if self.wake(list) && event != Event::Fixed {
                self.variables[x as usize].watchers[at] =
                    self.m.list(list.items().filter(|&it| is_alive(it)));
            }
        }
        Ok(())
    }
}

impl Store for Network<'_, '_> {
    type N = Wide;

    #[inline]
    fn min(&self, x: Var) -> Wide {
        self.of(x).min.clone()
    }

    #[inline]
    fn max(&self, x: Var) -> Wide {
        self.of(x).max.clone()
    }

    #[inline]
    fn is_fixed(&self, x: Var) -> bool {
        self.of(x).is_fixed()
    }

    fn contains(&self, x: Var, value: &Wide) -> bool {
        self.of(x).contains(value)
    }

    fn domain(&self, x: Var) -> Domain<Wide> {
        self.of(x).clone()
    }

    fn size(&self, x: Var) -> Wide {
        self.of(x).size()
    }

    fn has_holes(&self, x: Var) -> bool {
        !self.of(x).gaps().is_empty()
    }

    fn window(&self, x: Var, base: &Wide) -> u64 {
        self.of(x).window(base)
    }

    fn at_least(&mut self, x: Var, bound: Wide) -> Pruned {
        require(bound <= self.of(x).max && bound != Wide::Sup)?;
        if bound <= self.of(x).min { Ok(()) } else { self.narrow(x, |domain| domain.raise_min(bound)) }
    }

    fn at_most(&mut self, x: Var, bound: Wide) -> Pruned {
        require(bound >= self.of(x).min && bound != Wide::Inf)?;
        if bound >= self.of(x).max { Ok(()) } else { self.narrow(x, |domain| domain.lower_max(bound)) }
    }

    fn fix(&mut self, x: Var, value: Wide) -> Pruned {
        require(self.contains(x, &value))?;
        if self.is_fixed(x) { Ok(()) } else { self.narrow(x, |domain| *domain = Domain::single(value)) }
    }

    fn remove(&mut self, x: Var, value: Wide) -> Pruned {
        match self.of(x) {
            domain if !domain.contains(&value) => Ok(()),
            domain if domain.min == value => self.at_least(x, value.next()),
            domain if domain.max == value => self.at_most(x, value.previous()),
            _ => self.narrow(x, |domain| domain.punch(value)),
        }
    }

    fn restrict(&mut self, x: Var, domain: &Domain<Wide>) -> Pruned {
        if self.is_fixed(x) {
            return require(domain.contains(&self.of(x).min));
        }
        let common = self.of(x).intersection(domain).ok_or(Failure::NoSolution)?;
        if common == *self.of(x) { Ok(()) } else { self.narrow(x, |domain| *domain = common) }
    }

    fn alias(&mut self, x: Var, y: Var) -> bool {
        let are_open = !self.is_fixed(x) && !self.is_fixed(y);
        self.aliases.extend(are_open.then_some([x, y]));
        are_open
    }
}
