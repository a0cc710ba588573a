//! What a propagator sees of the variables, whether they are on the heap or in a search.

use super::domain::{Domain, positions};
use super::integer::Integer;

/// A variable's position in its store. A constant is a variable with one value.
pub type Var = u32;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Failure {
    NoSolution,
    /// A number would not fit in memory.
    TooLarge,
}

pub type Pruned<T = ()> = Result<T, Failure>;

#[inline(always)]
pub fn require(holds: bool) -> Pruned {
    if holds { Ok(()) } else { Err(Failure::NoSolution) }
}

/// A change to a domain. Each is also a case of those after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Event {
    Fixed,
    Bounds,
    Any,
}

pub trait Store {
    type N: Integer;

    fn min(&self, x: Var) -> Self::N;
    fn max(&self, x: Var) -> Self::N;
    fn contains(&self, x: Var, value: &Self::N) -> bool;
    fn domain(&self, x: Var) -> Domain<Self::N>;
    fn size(&self, x: Var) -> Self::N;
    fn has_holes(&self, x: Var) -> bool;
    /// A bit for each value from `base` to `base + 63`.
    fn window(&self, x: Var, base: &Self::N) -> u64;

    fn at_least(&mut self, x: Var, bound: Self::N) -> Pruned;
    fn at_most(&mut self, x: Var, bound: Self::N) -> Pruned;
    fn fix(&mut self, x: Var, value: Self::N) -> Pruned;
    fn remove(&mut self, x: Var, value: Self::N) -> Pruned;
    fn restrict(&mut self, x: Var, domain: &Domain<Self::N>) -> Pruned;

    /// Makes two variables one, if this store can.
    fn alias(&mut self, _x: Var, _y: Var) -> bool {
        false
    }

    /// How many items the running propagator has moved to the front, as dealt with. Backtracking restores it.
    fn progress(&self) -> usize {
        0
    }

    fn set_progress(&mut self, _count: usize) {}

    /// Removes the values that `bits` stands for, as in `window`.
    fn remove_window(&mut self, x: Var, base: &Self::N, bits: u64) -> Pruned {
        let present = bits & self.window(x, base);
        positions(present).try_for_each(|offset| self.remove(x, base.clone() + (offset as i64).into()))
    }

    #[inline(always)]
    fn bounds(&self, x: Var) -> (Self::N, Self::N) {
        (self.min(x), self.max(x))
    }

    #[inline(always)]
    fn value(&self, x: Var) -> Option<Self::N> {
        let (min, max) = self.bounds(x);
        (min == max).then_some(min)
    }

    #[inline(always)]
    fn is_fixed(&self, x: Var) -> bool {
        self.min(x) == self.max(x)
    }

    /// Whether a window from the least value shows them all.
    #[inline(always)]
    fn is_narrow(&self, x: Var) -> bool {
        self.max(x) - self.min(x) < 64.into()
    }

    #[inline(always)]
    fn within(&mut self, x: Var, low: Self::N, high: Self::N) -> Pruned {
        self.at_least(x, low)?;
        self.at_most(x, high)
    }

    /// Keeps the union of some intervals.
    fn keep(&mut self, x: Var, intervals: Vec<(Self::N, Self::N)>) -> Pruned {
        self.restrict(x, &Domain::union_of(intervals).ok_or(Failure::NoSolution)?)
    }

    /// Removes the values from `low` to `high`.
    fn remove_between(&mut self, x: Var, low: Self::N, high: Self::N) -> Pruned {
        let (min, max) = self.bounds(x);
        if low > high || high < min || low > max {
            Ok(())
        } else if low <= min {
            self.at_least(x, high.next())
        } else if high >= max {
            self.at_most(x, low.previous())
        } else if let Some(span @ ..64) = (high.clone() - low.clone()).small() {
            self.remove_window(x, &low, u64::MAX >> (63 - span))
        } else {
            self.keep(x, vec![(min, low.previous()), (high.next(), max)])
        }
    }

    fn have_common_value(&self, x: Var, y: Var) -> bool {
        let low = self.min(x).max(self.min(y));
        if self.is_narrow(x) || self.is_narrow(y) {
            self.window(x, &low) & self.window(y, &low) != 0
        } else {
            self.domain(x).intersection(&self.domain(y)).is_some()
        }
    }
}
