//! The solver behind `library(clpfd)`. `docs/constraints.md` has its design.
//!
//! The `propagators` are written once, for any `store::Store`. A `network` is the store of the constraints on the
//! heap, and takes any integers. A `search` is a copy of them in machine words, for labelling.

mod domain;
mod integer;
mod labelling;
mod network;
mod posting;
mod propagators;
mod search;
mod store;

use std::sync::OnceLock;

use super::builtins::builtins;
use crate::engine::machine::{Atom, Builtin, Context, Part};
use crate::text::platform::IS_LEAN;
use labelling::Searches;
use network::{Names, Network};

builtins! {
    "$fd_compare"/3 => posting::compare;
    "$fd_reify"/4 => posting::reify;
    "$fd_post"/3 => posting::post;
    "$fd_in"/2 => posting::restrict;
    "$fd_unified"/2 => |m, [attribute, other]| Network::solve(m, |network| network.unified(attribute, other));
    "$fd_expect"/2 => posting::expect;
    "$fd_ends"/2 => posting::ends_of_range;
    "$fd_domain"/2 => posting::ends_of_variable;
    "$fd_bounds"/5 => posting::bounds;
    "$fd_take_propagators"/3 => posting::take_propagators;
    "$fd_begin"/1 => labelling::begin;
    "$fd_step"/4 => labelling::step;
    "$fd_choose"/3 => labelling::choose;
    "$fd_advance"/4 => labelling::advance;
    "$fd_close"/1 => labelling::close;
}

macro_rules! libraries {
    ($($name:literal),*) => {
        /// The solver's Prolog text, as in `library::LIBRARIES`.
        const LIBRARIES: &[(&str, &str)] =
            &[$(($name, include_str!(concat!("../../../library/", $name, ".pl")))),*];
    };
}

libraries!["clpfd", "clpfd/automata", "clpfd/reify", "clpfd/residuals", "clpfd/search", "clp/bounds"];

/// All that leads to the solver's code.
#[derive(Clone, Copy, Default)]
pub struct Tables {
    pub builtins: &'static [Builtin],
    pub libraries: &'static [(&'static str, &'static str)],
}

static WHOLE: Tables = Tables { builtins: BUILTINS, libraries: LIBRARIES };
static LINKED: OnceLock<Tables> = OnceLock::new();

/// A lean module has the solver only if it calls this, before it makes an engine.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub fn link() {
    LINKED.get_or_init(|| WHOLE);
}

pub fn linked() -> Tables {
    if IS_LEAN { LINKED.get().copied().unwrap_or_default() } else { WHOLE }
}

/// What an engine keeps for the solver. No constraint is here: see `network::terms`.
#[derive(Default)]
struct Solver {
    names: Option<Names>,
    searches: Searches,
}

impl Solver {
    #[inline]
    fn names(m: &mut Context<'_>) -> Names {
        m.part::<Solver>().names.unwrap_or_else(|| {
            let names = Names::new(m);
            *m.part::<Solver>().names.insert(names)
        })
    }

    #[inline]
    fn earn(&mut self, credit: usize) {
        self.searches.credit = self.searches.credit.saturating_add(credit);
    }
}

impl Part for Solver {
    fn bytes(&self) -> usize {
        self.searches.bytes()
    }

    fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.names.into_iter().flat_map(Names::all).for_each(visit);
    }

    fn begin_run(&mut self) {
        self.searches.begin_run();
    }

    fn end_run(&mut self, is_stopped: bool) {
        self.searches.end_run(is_stopped);
    }
}
