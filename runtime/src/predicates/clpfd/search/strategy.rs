//! The options of `labeling/2`: which variable to try next, and how to divide its values.

use std::cmp::Reverse;

use super::super::integer::Integer;
use super::super::store::{Store, Var};
use crate::engine::machine::{Context, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Selection {
    Leftmost,
    Smallest,
    MostConstrained,
    LeastMin,
    GreatestMax,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Branching {
    Step,
    /// Tries all the values of a variable before it chooses again.
    Enumerate,
    Bisect,
}

#[derive(Clone, Copy)]
pub struct Strategy {
    selection: Selection,
    pub is_down: bool,
    pub branching: Branching,
}

impl Strategy {
    /// From a list of options that the library has checked.
    pub fn read<'m>(m: &Context<'m>, options: Term<'m>) -> Strategy {
        let mut strategy =
            Strategy { selection: Selection::Leftmost, is_down: false, branching: Branching::Step };
        for option in options.items().filter_map(Term::as_atom) {
            match m.text(option) {
                "ff" => strategy.selection = Selection::Smallest,
                "ffc" => strategy.selection = Selection::MostConstrained,
                "min" => strategy.selection = Selection::LeastMin,
                "max" => strategy.selection = Selection::GreatestMax,
                "down" => strategy.is_down = true,
                "enum" => strategy.branching = Branching::Enumerate,
                "bisect" => strategy.branching = Branching::Bisect,
                _ => {}
            }
        }
        strategy
    }

    pub fn is_leftmost(self) -> bool {
        self.selection == Selection::Leftmost
    }

    /// Of equal variables, it takes the first.
    #[inline]
    pub fn choose<S: Store>(self, store: &S, vars: &[Var], degree: impl Fn(Var) -> i64) -> Option<Var> {
        let mut open = vars.iter().copied().filter(|&x| !store.is_fixed(x));
        match self.selection {
            Selection::Leftmost => open.next(),
            Selection::Smallest => open.min_by_key(|&x| store.size(x)),
            Selection::MostConstrained => open.min_by_key(|&x| (store.size(x), Reverse(degree(x)))),
            Selection::LeastMin => open.min_by_key(|&x| store.min(x)),
            Selection::GreatestMax => open.min_by_key(|&x| Reverse(store.max(x))),
        }
    }

    /// The values are divided into those up to this one, and those above it.
    #[inline]
    pub fn divide<S: Store>(self, store: &S, x: Var) -> S::N {
        let (min, max) = store.bounds(x);
        match self.branching {
            Branching::Bisect => {
                let (sum, two) = (min + max.clone(), S::N::from(2));
                if sum < S::N::ZERO { sum.ceil_div(two) } else { sum.floor_div(two) }.min(max.previous())
            }
            _ if self.is_down => max.previous(),
            _ => min,
        }
    }
}
