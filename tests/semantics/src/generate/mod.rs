//! Random programs, aimed at what the compiler does.
//!
//! Arguments have loose types and modes, which the generator now and then ignores. Most clauses are tried on
//! the tree model, and written again until one of the predicate's sample calls runs to the clause's end. So
//! most of the code that rustc is given also runs.

mod clauses;
mod functions;
mod goals;
mod open;
mod terms;

use proptest::prelude::{Just, Rng, Strategy};
use proptest::test_runner::TestRng;

pub use open::open_cases;

use crate::case::Case;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Term,
    Number,
    List,
}

#[derive(Clone, Copy)]
struct Parameter {
    kind: Kind,
    is_output: bool,
}

#[derive(Clone)]
struct Variable {
    kind: Kind,
    /// Whether the clause has given it a value by now, if all went as meant.
    is_set: bool,
    is_visible: bool,
}

/// What a program may use. The compiler treats one that lacks a feature differently.
#[derive(Default)]
struct Features {
    floats: bool,
    big_numbers: bool,
    database: bool,
    exceptions: bool,
    closures: bool,
    coroutines: bool,
    difference_lists: bool,
    /// Partly bound inputs, which keep the analysis from finding much.
    holes: bool,
}

struct Predicate {
    signature: Vec<Parameter>,
    /// Whether a difference list follows its other arguments.
    is_threaded: bool,
    samples: Vec<String>,
}

struct Generator {
    rng: TestRng,
    features: Features,
    /// A predicate calls itself and those before it.
    predicates: Vec<Predicate>,
    /// Whether this is a clause, and not a query.
    in_clause: bool,
    variables: Vec<Variable>,
    /// The argument of a recursive call that makes it end, and its position.
    smaller: Option<(usize, String)>,
}

/// The calls of each predicate that its clauses are written to suit.
const SAMPLES: usize = 5;

/// Stands for the two ends of a part of a difference list, until the clause is whole.
const THREAD: &str = "THREAD";

const HELPERS: [(&str, &str); 6] = [
    ("twice(", "twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z).\n"),
    ("run(", "run(G) :- G.\nrun(G) :- \\+ G.\n"),
    ("token(", "token(X, [X|S], S).\n"),
    ("take(", "take(X, [X|L], L).\ntake(X, [Y|L], [Y|M]) :- take(X, L, M).\n"),
    (
        "candidate(",
        "candidate(0, _).\ncandidate(X, X).\ncandidate(2.5, 1).\ncandidate(3, _) :- !.\ncandidate(a, _).\n",
    ),
    (" d(", ":- dynamic(d/2).\nd(0, a).\nd(1, f(_)).\nd(2, []).\n"),
];

pub fn cases() -> impl Strategy<Value = Case> {
    let case = |(), rng| {
        let mut generator = Generator::new(rng);
        let gives_up = generator.chance(35);
        let mut case = if generator.chance(25) {
            functions::Functions::program(&mut generator)
        } else {
            generator.program()
        };
        case.options.gives_up = gives_up;
        case
    };
    Just(()).prop_perturb(case).prop_filter("no query is defined", |case| !case.queries.is_empty())
}

fn call(name: &str, args: &[String]) -> String {
    if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
}

fn with_helpers(text: &str) -> String {
    let called =
        HELPERS.iter().filter(|(call, _)| text.contains(call) || text.contains(&call.replace(' ', "(")));
    called.fold(text.to_owned(), |text, (_, helper)| text + helper)
}

impl Generator {
    fn new(rng: TestRng) -> Generator {
        let (features, predicates, variables) = Default::default();
        Generator { rng, features, predicates, in_clause: false, variables, smaller: None }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.rng.next_u32() as usize % bound.max(1)
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    fn kind(&mut self) -> Kind {
        self.pick(&[Kind::Term, Kind::Number, Kind::List])
    }

    fn program(mut self) -> Case {
        self.features = Features {
            floats: self.chance(20),
            big_numbers: self.chance(30),
            database: self.chance(15),
            exceptions: self.chance(25),
            closures: self.chance(25),
            coroutines: self.chance(10),
            difference_lists: self.chance(25),
            holes: self.chance(50),
        };
        let mut text = String::new();
        // rustc's time is the cost of a run, so most programs are short.
        let enough = self.pick(&[150, 150, 200, 250, 250, 700]);
        while text.len() < enough && self.predicates.len() < 3 {
            text += &self.predicate(&text);
        }
        let mut queries: Vec<String> =
            self.predicates.iter().rev().flat_map(|it| it.samples.clone()).collect();
        let mut options = hornc::Options::default();
        let left_out = self.pick(&[0, 0, 0, 0, 0, 0, 15, 15, 50, 100]);
        options.without = hornc::Optimisation::ALL.into_iter().filter(|_| self.chance(left_out)).collect();
        if self.chance(15) {
            // The compiler takes the program to be large, and writes no code for this.
            text += &format!("ballast(large({}X)).\n:- true ; ballast(_).\n", "X,".repeat(2100));
        }
        if self.chance(60) {
            // Only these clauses are called from outside, so the analysis knows every other call.
            for (number, query) in queries.iter_mut().enumerate().take(SAMPLES) {
                let words = query.split(|c: char| !c.is_alphanumeric());
                let shown: Vec<String> =
                    words.filter(|word| word.starts_with('V')).map(str::to_owned).collect();
                text += &format!("q{number} :- {query}, write_canonical({}), nl.\n", call("r", &shown));
                *query = format!("q{number}");
            }
            queries.truncate(SAMPLES);
            text += &format!(":- initialization((true ; {})).\n", queries.join(", "));
        } else {
            options.library = self.chance(50);
            queries.extend((0..SAMPLES).map(|at| self.query(at % self.predicates.len(), None)));
        }
        if self.chance(4) {
            // With this anywhere, the compiler takes no term to stay as it was built.
            text += "unused(setarg).\n";
        }
        Case::new(with_helpers(&text), options, queries)
    }

    fn query(&mut self, callee: usize, given: Option<(usize, String)>) -> String {
        (self.variables, self.in_clause) = (Vec::new(), false);
        let before =
            if self.features.coroutines { format!("{}, ", self.suspension()) } else { String::new() };
        let goal = before + &self.call_of(callee, given);
        let ends = match self.below(4) {
            0 => format!("{}, {}", self.input(Kind::List, 3), self.output(Kind::List)),
            1 => format!("{}, {}", self.output(Kind::List), self.output(Kind::List)),
            _ => format!("{}, []", self.output(Kind::List)),
        };
        goal.replace(THREAD, &ends)
    }

    /// A call of a predicate, maybe with one argument given.
    fn call_of(&mut self, callee: usize, given: Option<(usize, String)>) -> String {
        call(&format!("p{callee}"), &self.arguments(callee, given))
    }

    fn arguments(&mut self, callee: usize, given: Option<(usize, String)>) -> Vec<String> {
        let signature = self.predicates[callee].signature.clone();
        let mut args = vec![String::new(); signature.len()];
        for outputs in [false, true] {
            for (arg, parameter) in args.iter_mut().zip(&signature).filter(|(_, it)| it.is_output == outputs)
            {
                *arg = if outputs { self.output(parameter.kind) } else { self.input(parameter.kind, 3) };
            }
        }
        given.into_iter().for_each(|(at, term)| args[at] = term);
        args.extend(self.predicates[callee].is_threaded.then(|| THREAD.to_owned()));
        args
    }
}
