//! Sets of integers, as two bounds and the gaps between them.

use super::integer::Integer;

/// Never empty: an operation that would empty it gives `None`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Domain<N> {
    pub min: N,
    pub max: N,
    /// The member before each gap and the member after it, in rising order.
    gaps: Vec<(N, N)>,
}

impl<N: Integer> Domain<N> {
    pub fn all() -> Domain<N> {
        Domain { min: N::LOWEST, max: N::HIGHEST, gaps: Vec::new() }
    }

    pub fn single(value: N) -> Domain<N> {
        Domain { min: value.clone(), max: value, gaps: Vec::new() }
    }

    /// The union of intervals, each of which starts no lower than the one before. Empty ones are passed over.
    pub fn from_rising(intervals: impl IntoIterator<Item = (N, N)>) -> Option<Domain<N>> {
        let mut found: Option<Domain<N>> = None;
        for (low, high) in intervals {
            match &mut found {
                _ if low > high || low == high && !low.is_finite() => {}
                None => found = Some(Domain { min: low, max: high, gaps: Vec::new() }),
                Some(domain) if low > domain.max.clone().next() => {
                    domain.gaps.push((std::mem::replace(&mut domain.max, high), low))
                }
                Some(domain) if high > domain.max => domain.max = high,
                Some(_) => {}
            }
        }
        found
    }

    pub fn union_of(mut intervals: Vec<(N, N)>) -> Option<Domain<N>> {
        intervals.sort_unstable();
        Domain::from_rising(intervals)
    }

    pub fn is_fixed(&self) -> bool {
        self.min == self.max
    }

    pub fn is_finite(&self) -> bool {
        self.min.is_finite() && self.max.is_finite()
    }

    pub fn gaps(&self) -> &[(N, N)] {
        &self.gaps
    }

    /// `change` must keep the order of the bounds, and the distances between them.
    pub fn convert<M>(&self, change: impl Fn(N) -> M) -> Domain<M> {
        let gaps = self.gaps.iter().cloned().map(|(before, after)| (change(before), change(after))).collect();
        Domain { min: change(self.min.clone()), max: change(self.max.clone()), gaps }
    }

    pub fn intervals(&self) -> impl DoubleEndedIterator<Item = (N, N)> + ExactSizeIterator {
        (0..self.gaps.len() + 1).map(|at| {
            let low = at.checked_sub(1).map_or(&self.min, |before| &self.gaps[before].1);
            (low.clone(), self.gaps.get(at).map_or(&self.max, |gap| &gap.0).clone())
        })
    }

    /// The members of a finite domain, in rising order.
    pub fn values(&self) -> impl Iterator<Item = N> {
        self.intervals().flat_map(|(low, high)| {
            std::iter::successors(Some(low), move |value| (*value < high).then(|| value.clone().next()))
        })
    }

    pub fn size(&self) -> N {
        self.intervals().fold(N::ZERO, |size, (low, high)| size + (high - low).next())
    }

    /// How many gaps end at or before `value`, and whether the next one holds it.
    fn locate(&self, value: &N) -> (usize, bool) {
        let at = self.gaps.partition_point(|(_, after)| after <= value);
        (at, self.gaps.get(at).is_some_and(|(before, _)| before < value))
    }

    pub fn contains(&self, value: &N) -> bool {
        self.min <= *value && *value <= self.max && !self.locate(value).1
    }

    /// The members on each side of `value`, which is within the bounds. Both are the value if it is one.
    pub fn around(&self, value: N) -> (N, N) {
        match self.locate(&value) {
            (at, true) => self.gaps[at].clone(),
            _ => (value.clone(), value),
        }
    }

    /// Drops what is below `bound`, which is within the bounds.
    pub fn raise_min(&mut self, bound: N) {
        let (at, is_in_gap) = self.locate(&bound);
        self.min = if is_in_gap { self.gaps[at].1.clone() } else { bound };
        self.gaps.drain(..at + usize::from(is_in_gap));
    }

    /// Drops what is above `bound`, which is within the bounds.
    pub fn lower_max(&mut self, bound: N) {
        let (at, is_in_gap) = self.locate(&bound);
        self.max = if is_in_gap { self.gaps[at].0.clone() } else { bound };
        self.gaps.truncate(at);
    }

    /// Drops a member that is not a bound.
    pub fn punch(&mut self, value: N) {
        let at = self.locate(&value).0;
        let joins_before = at > 0 && self.gaps[at - 1].1 == value;
        let joins_after = self.gaps.get(at).is_some_and(|(before, _)| *before == value);
        match (joins_before, joins_after) {
            (true, true) => self.gaps[at - 1].1 = self.gaps.remove(at).1,
            (true, false) => self.gaps[at - 1].1 = value.next(),
            (false, true) => self.gaps[at].0 = value.previous(),
            (false, false) => self.gaps.insert(at, (value.clone().previous(), value.next())),
        }
    }

    pub fn intersection(&self, other: &Domain<N>) -> Option<Domain<N>> {
        let (mut these, mut those) = (self.intervals().peekable(), other.intervals().peekable());
        Domain::from_rising(std::iter::from_fn(|| {
            let (this, that) = (these.peek()?.clone(), those.peek()?.clone());
            _ = if this.1 < that.1 { these.next() } else { those.next() };
            Some((this.0.max(that.0), this.1.min(that.1)))
        }))
    }

    pub fn complement(&self) -> Option<Domain<N>> {
        let inner = self.gaps.iter().map(|(before, after)| (before.clone().next(), after.clone().previous()));
        let (below, above) =
            ((N::LOWEST, self.min.clone().previous()), (self.max.clone().next(), N::HIGHEST));
        Domain::from_rising([below].into_iter().chain(inner).chain([above]))
    }

    /// A bit for each member from `base` to `base + 63`.
    pub fn window(&self, base: &N) -> u64 {
        let offset = |bound: N| (bound - base.clone()).clamp((-1).into(), 64.into()).small().unwrap_or(0);
        let near = self.intervals().skip(self.locate(base).0).map(|(low, high)| (offset(low), offset(high)));
        near.take_while(|&(low, _)| low < 64).fold(0, |bits, (low, high)| bits | run_of_bits(low, high))
    }
}

/// The bits from `low` to `high`, as far as a word has them.
#[inline]
pub fn run_of_bits(low: i64, high: i64) -> u64 {
    let (low, high) = (low.max(0), high.min(63));
    if low > high { 0 } else { u64::MAX << low & u64::MAX >> (63 - high) }
}

/// Shifts towards the high end, or for a negative distance, the low one.
#[inline(always)]
pub fn shifted(bits: u64, distance: i64) -> u64 {
    match distance {
        0..64 => bits << distance,
        -63..0 => bits >> -distance,
        _ => 0,
    }
}

/// The positions of the bits that are set, in rising order.
#[inline(always)]
pub fn positions(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(position)
    })
}
