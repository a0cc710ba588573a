//! The constraints. Each is a function that narrows the domains of any `Store`, and that fails once
//! its variables are fixed to values that break it.

mod arithmetic;
mod bits;
mod distinct;
mod graph;
mod linear;
mod power;
mod relations;
mod schedule;

pub use linear::{at_most_pair, normalise};

use super::integer::{Integer, Wide};
use super::store::{Event, Pruned, Store, Var};

/// The most bits in a product or a power.
const MOST_BITS: usize = 1 << 27;

/// An equation with more variables is not woken by holes, even when only two are left.
const SHORT_SUM: usize = 8;

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $name:literal,)*) => {
        /// What a propagator does with its variables and numbers.
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub enum Kind { $($(#[$doc])* $kind,)* }

        /// Each kind at its own number, with its name in the Prolog library.
        pub const KINDS: &[(Kind, &str)] = &[$((Kind::$kind, $name),)*];
    };
}

kinds! {
    /// A weighted sum. The numbers are the weights, then the constant that it is compared with.
    Equal "eq",
    Unequal "ne",
    AtMost "le",
    /// The same, with a last variable that is 1 if it holds, and else 0.
    IfEqual "if_eq",
    IfUnequal "if_ne",
    IfAtMost "if_le",
    /// A variable and a truth value. The numbers are the ends of intervals.
    IfIn "if_in",
    /// A function: its operands, then its result.
    Times "*",
    Quotient "//",
    Div "div",
    Mod "mod",
    Rem "rem",
    Power "^",
    Min "min",
    Max "max",
    And "/\\",
    Or "\\/",
    Xor "xor",
    Shift "<<",
    Abs "abs",
    Msb "msb",
    Lsb "lsb",
    Popcount "popcount",
    AllDifferent "all_different",
    AllDistinct "all_distinct",
    /// The variables, then a count for each of the numbers, which rise.
    Counts "counts",
    /// The same, with every value that is left part of a solution.
    Cardinality "cardinality",
    /// Successors that make no short cycle.
    Circuit "circuit",
    /// An index, a value, and the items.
    Element "element",
    /// The numbers are the rows, one after another.
    Table "table",
    /// Two lists, of which the first is not the greater.
    Lex "lex",
    /// Two starts, and the numbers are the durations.
    Apart "apart",
    /// A start, a duration and a use for each task. The number is the limit.
    Cumulative "cumulative",
}

impl Kind {
    pub fn is_linear(self) -> bool {
        self as u8 <= Kind::IfAtMost as u8
    }

    /// Whether its last variable is a truth value.
    pub fn is_reified(self) -> bool {
        matches!(self, Kind::IfEqual | Kind::IfUnequal | Kind::IfAtMost | Kind::IfIn)
    }

    /// How many operands it has, if it is a function.
    pub fn operands(self) -> Option<usize> {
        let is_among = |first: Kind, last: Kind| (first as u8..=last as u8).contains(&(self as u8));
        is_among(Kind::Times, Kind::Popcount).then(|| 1 + usize::from(is_among(Kind::Times, Kind::Shift)))
    }

    /// Whether it should wait until the cheap ones have run.
    pub fn is_costly(self) -> bool {
        use Kind::*;
        matches!(self, AllDistinct | Counts | Cardinality | Circuit | Table | Cumulative)
    }
}

/// How a run of a propagator leaves it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    /// It holds whatever happens next.
    Done,
    /// Running it again would change nothing.
    Stable,
    /// The same, even after a hole is made in a domain.
    StableInBounds,
    /// If it has changed a domain, it must run again.
    Unsettled,
}

#[derive(Clone, Debug)]
pub struct Propagator<N> {
    pub kind: Kind,
    pub vars: Vec<Var>,
    pub numbers: Vec<N>,
}

impl Propagator<Wide> {
    /// A program can forge a propagator's term, so its shape is checked before it runs.
    pub fn is_well_formed(&self) -> bool {
        let (vars, numbers) = (self.vars.len(), self.numbers.len());
        let has_shape = match self.kind {
            Kind::Equal | Kind::Unequal | Kind::AtMost => numbers == vars + 1,
            Kind::IfEqual | Kind::IfUnequal | Kind::IfAtMost => numbers == vars && vars > 0,
            Kind::IfIn => return vars == 2 && numbers % 2 == 0,
            Kind::AllDifferent | Kind::AllDistinct | Kind::Circuit => true,
            Kind::Counts | Kind::Cardinality => numbers <= vars && self.numbers.is_sorted_by(|a, b| a < b),
            Kind::Element => vars >= 2,
            Kind::Table => vars > 0 && numbers % vars == 0,
            Kind::Lex => vars % 2 == 0,
            Kind::Apart => (vars, numbers) == (2, 2),
            Kind::Cumulative => vars % 3 == 0 && numbers == 1,
            function => function.operands().is_some_and(|operands| vars == operands + 1),
        };
        has_shape && self.numbers.iter().all(Wide::is_finite)
    }

    /// Whether all that it computes fits `i64`, given the greatest magnitude of each variable.
    pub fn fits_words(&self, magnitude: impl Fn(Var) -> i64) -> bool {
        let of = |at: usize| magnitude(self.vars[at]) as f64 + 1.0;
        let size = |number: &Wide| number.small().map_or(f64::MAX, |small| small.unsigned_abs() as f64);
        let plain: f64 = (0..self.vars.len()).map(of).sum();
        let more = match self.kind {
            Kind::IfIn => 0.0,
            Kind::Times => of(0) * of(1),
            Kind::Quotient | Kind::Div => of(1) * of(2),
            kind if kind.is_linear() => {
                let weighted =
                    self.numbers.iter().zip(0..self.numbers.len() - 1).map(|(it, at)| size(it) * of(at));
                weighted.sum::<f64>() + self.numbers.last().map_or(0.0, size)
            }
            _ => self.numbers.iter().map(size).fold(0.0, f64::max),
        };
        plain + more < (1_u64 << 60) as f64
    }
}

impl<N: Integer> Propagator<N> {
    /// About how many inferences a run is worth.
    pub fn cost(&self) -> usize {
        1 + (self.vars.len() + self.numbers.len()) / if self.kind.is_costly() { 1 } else { 16 }
    }

    /// The changes to the variable at `position` that wake it.
    pub fn event(&self, position: usize) -> Event {
        use Kind::*;
        let count = self.vars.len();
        match self.kind {
            kind if kind.is_reified() && position + 1 == count => Event::Fixed,
            Unequal | AllDifferent => Event::Fixed,
            Equal | IfEqual | IfUnequal if count > SHORT_SUM => Event::Bounds,
            Counts | Cardinality if position + self.numbers.len() >= count => Event::Bounds,
            AtMost | IfAtMost | Lex | Apart | Cumulative => Event::Bounds,
            Quotient | Div | Mod | Rem | And | Or | Xor | Shift | Msb | Lsb | Popcount => Event::Bounds,
            _ => Event::Any,
        }
    }

    #[inline(always)]
    pub fn run<S: Store<N = N>>(&mut self, store: &mut S) -> Pruned<Status> {
        let (vars, numbers) = (&mut self.vars[..], &mut self.numbers[..]);
        match self.kind {
            Kind::Equal => linear::equal(store, vars, numbers),
            Kind::Unequal => linear::unequal(store, vars, numbers),
            Kind::AtMost => linear::at_most(store, vars, numbers, false),
            Kind::IfEqual => linear::if_equal(store, vars, numbers, true),
            Kind::IfUnequal => linear::if_equal(store, vars, numbers, false),
            Kind::IfAtMost => linear::if_at_most(store, vars, numbers),
            _ => self.run_nonlinear(store),
        }
    }

    #[inline(never)]
    fn run_nonlinear<S: Store<N = N>>(&mut self, store: &mut S) -> Pruned<Status> {
        let (kind, vars, numbers) = (self.kind, &mut self.vars[..], &mut self.numbers[..]);
        match (kind, &*vars) {
            (Kind::IfIn, &[x, truth]) => relations::if_in(store, x, truth, numbers),
            (Kind::Times, &[x, y, z]) => arithmetic::times(store, x, y, z),
            (Kind::Quotient | Kind::Div, &[x, y, z]) => arithmetic::divide(store, x, y, z, kind == Kind::Div),
            (Kind::Mod | Kind::Rem, &[x, y, z]) => arithmetic::remainder(store, x, y, z, kind == Kind::Mod),
            (Kind::Min | Kind::Max, &[x, y, z]) => arithmetic::extreme(store, x, y, z, kind == Kind::Max),
            (Kind::Abs, &[x, z]) => arithmetic::abs(store, x, z),
            (Kind::Power, &[x, y, z]) => power::power(store, x, y, z),
            (Kind::And | Kind::Or | Kind::Xor, &[x, y, z]) => bits::combine(store, kind, x, y, z),
            (Kind::Shift, &[x, y, z]) => bits::shift(store, x, y, z),
            (Kind::Msb | Kind::Lsb | Kind::Popcount, &[x, z]) => bits::measure(store, kind, x, z),
            (Kind::AllDifferent, _) => distinct::all_different(store, vars),
            (Kind::AllDistinct, _) => distinct::all_distinct(store, vars),
            (Kind::Counts | Kind::Cardinality, _) => {
                distinct::counts(store, vars, numbers, kind == Kind::Cardinality)
            }
            (Kind::Circuit, _) => distinct::circuit(store, vars),
            (Kind::Element, &[index, value, ref items @ ..]) => {
                relations::element(store, index, value, items)
            }
            (Kind::Table, _) => relations::table(store, vars, numbers),
            (Kind::Lex, _) => relations::lex(store, vars),
            (Kind::Apart, &[x, y]) => schedule::apart(store, x, y, numbers),
            (Kind::Cumulative, _) => schedule::cumulative(store, vars, &numbers[0]),
            _ => Ok(Status::Done),
        }
    }
}
