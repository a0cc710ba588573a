//! What the compiler is asked to do.

use std::path::PathBuf;

use hornc_runtime::loader::Setup;

use crate::profile::Profile;

pub struct Input {
    pub path: PathBuf,
    /// The source, if it is not to be read from `path`.
    pub text: Option<String>,
}

#[derive(Clone, Default)]
pub struct Options {
    pub iso: bool,
    /// Further files, and where to seek libraries.
    pub setup: Setup,
    /// Runs after the program's own `initialization/1` goals.
    pub goal: Option<String>,
    /// Whether any predicate may be called from outside.
    pub library: bool,
    pub without: Vec<Optimisation>,
    /// Says which predicates are worth their code.
    pub profile: Option<Profile>,

    /// For a build that follows another and that nobody reads: the atoms to number first. A huge program's
    /// functions then read their other numbers from tables, so that an edit leaves most of them as they were.
    pub earlier_atoms: Option<Vec<String>>,
    /// Whether the code is to come with its `Outline`, for a profiler.
    pub wants_outline: bool,
    /// For tests of the slow cases: wherever code can leave for the interpreter, it does if `crate::gives_up()`.
    pub gives_up: bool,
}

/// An optimisation can be left out, to measure what it is worth and to test one against another.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Optimisation {
    /// Specialising predicates on known goals and lambdas.
    Closures,
    /// Specialising searches, such as `member/2`, on the patterns that they are given.
    Patterns,
    /// Moving the tests that follow a search into it.
    Filters,
    /// Writing small procedures in place of their calls.
    Inlining,
    /// Returning fresh output arguments in registers.
    Outputs,
    /// Knowing which arguments are bound or ground.
    Analysis,
    /// Knowing which are integers or floats.
    Types,
    /// Calling a determinate procedure that binds nothing as a plain function.
    Functions,
    /// Decision trees over clause heads.
    Switches,
    /// Matching a head and its guards before the choice point is pushed.
    Shallow,
    /// No choice point where guards exclude one another.
    Guards,
    /// Self-recursion as a loop, with every register in a local.
    Loops,
}

impl Optimisation {
    pub const ALL: [Optimisation; 12] = [
        Optimisation::Closures,
        Optimisation::Patterns,
        Optimisation::Filters,
        Optimisation::Inlining,
        Optimisation::Outputs,
        Optimisation::Analysis,
        Optimisation::Types,
        Optimisation::Functions,
        Optimisation::Switches,
        Optimisation::Shallow,
        Optimisation::Guards,
        Optimisation::Loops,
    ];

    pub fn name(self) -> &'static str {
        [
            "closures",
            "patterns",
            "filters",
            "inlining",
            "outputs",
            "analysis",
            "types",
            "functions",
            "switches",
            "shallow",
            "guards",
            "loops",
        ][self as usize]
    }
}

/// The optimisations that are in use.
#[derive(Clone, Copy)]
pub struct Optimisations(u32);

impl Optimisations {
    pub fn without(left_out: &[Optimisation]) -> Optimisations {
        Optimisations(left_out.iter().fold(u32::MAX, |bits, it| bits & !(1 << *it as u32)))
    }

    pub fn has(self, optimisation: Optimisation) -> bool {
        self.0 >> optimisation as u32 & 1 == 1
    }
}
