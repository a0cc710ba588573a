//! Random programs that do what the compiler takes a program not to do: they change terms, wake goals with
//! effects, and redefine predicates, often by names that their text does not show.
//!
//! The tree model has none of that, so the interpreter says what they write. No predicate is recursive.

use proptest::prelude::{Just, Strategy};

use super::Generator;
use crate::case::Case;

/// What a program may do. Each is shown in its text, or hidden, or left out.
const FEATURES: [Feature; 7] = [Assign, Keep, Freeze, Cleanup, Redefine, Shadow, Load];

#[derive(Clone, Copy, PartialEq)]
enum Feature {
    Assign,
    Keep,
    Freeze,
    Cleanup,
    Redefine,
    Shadow,
    Load,
}

use Feature::*;

/// Each takes two numbers, of which the second is an output. `k2` has no clause for some.
const LEAVES: &str = "\
k0(X, Y) :- Y is X + 1.
k1(X, 0) :- X < 2.
k1(X, X) :- X >= 2.
k2(0, 3).
k2(1, 1).
k2(1, 2).
m:k0(X, Y) :- Y is X * 2.
m:k3(X, Y) :- k1(X, Y).
";

const HELPERS: [(&str, &str); 9] = [
    (
        "hidden(",
        "hidden(Parts, Args) :- atomic_list_concat(Parts, Name), Goal =.. [Name|Args], call(Goal).\n",
    ),
    ("remember(", "remember(Clause) :- assertz(Clause).\n"),
    ("level(", "level(s(N, _), 0) :- N < 2.\nlevel(s(N, _), 1) :- N >= 2.\n"),
    ("pair(", "pair(1, 2).\n"),
    ("cons(", "cons([H|T], H, T).\n"),
    ("state(", "state(s(0, a)).\n"),
    ("both(", ":- meta_predicate both(2, ?, ?).\nboth(G, X, Z) :- call(G, X, Y), call(G, Y, Z).\n"),
    (
        "sized(",
        "sized(s(_, a), Y) => Y = 0.\nsized(S, Y), S = s(_, f(_)) => Y = 1.\nsized(s(N, _), Y), integer(N), N > 1 => Y = N.\n",
    ),
    (
        "saved(",
        "saved(Clause, File) :- tmp_file(open, File), open(File, write, Out), writeq(Out, Clause), write(Out, '.\\n'), close(Out).\n",
    ),
];

struct Open {
    random: Generator,
    shown: Vec<Feature>,
    hidden: Vec<Feature>,
    /// The predicates that the clause may call are those below this.
    callees: usize,
    /// The variables `N0`, `N1`, ... that have numbers by now, and how many variables there are of other names.
    numbers: usize,
    others: usize,
}

pub fn open_cases() -> impl Strategy<Value = Case> {
    let case = |(), rng| {
        let mut random = Generator::new(rng);
        let chosen = FEATURES.into_iter().filter(|_| random.chance(40)).collect::<Vec<_>>();
        let (shown, hidden) = chosen.into_iter().partition(|_| random.chance(50));
        Open { random, shown, hidden, callees: 0, numbers: 0, others: 0 }.program()
    };
    Just(()).prop_perturb(case).prop_filter("the program writes too much", |case| case.expected.len() < 4000)
}

impl Open {
    fn program(mut self) -> Case {
        let (mut text, count) = (LEAVES.to_owned(), 2 + self.random.below(2));
        for number in 0..count {
            self.callees = number;
            for _ in 0..self.random.pick(&[1, 1, 2]) {
                self.numbers = 1;
                let body = self.conjunction(4, 1);
                text += &format!("p{number}(S, N0, {}) :- {body}.\n", self.number());
            }
        }
        let queries: Vec<String> = (0..3).map(|number| format!("q{number}")).collect();
        for query in &queries {
            let (start, callee) =
                (self.random.pick(&["S = s(1, b)", "state(S)"]), self.random.below(count).max(1));
            let given = self.random.below(3);
            text += &format!("{query} :- {start}, p{callee}(S, {given}, Y), write_canonical(Y-S), nl.\n");
        }
        text += ":- initialization((true ; q0, q1, q2)).\n:- nb_setval(g, 0).\n";
        text = HELPERS
            .iter()
            .fold(text, |text, (call, helper)| if text.contains(call) { text + helper } else { text });
        let mut options = hornc::Options { library: self.random.chance(20), ..Default::default() };
        let left_out = self.random.pick(&[0, 0, 0, 15]);
        options.without =
            hornc::Optimisation::ALL.into_iter().filter(|_| self.random.chance(left_out)).collect();
        options.gives_up = self.random.chance(25);
        Case::interpreted(text, options, queries)
    }

    fn number(&mut self) -> String {
        if self.random.chance(25) {
            self.random.below(3).to_string()
        } else {
            format!("N{}", self.random.below(self.numbers))
        }
    }

    fn result(&mut self) -> String {
        self.numbers += 1;
        format!("N{}", self.numbers - 1)
    }

    fn fresh(&mut self) -> String {
        self.others += 1;
        format!("V{}", self.others)
    }

    fn conjunction(&mut self, most: usize, depth: usize) -> String {
        (0..=self.random.below(most)).map(|_| self.goal(depth)).collect::<Vec<_>>().join(", ")
    }

    /// Goals whose results what follows does not use.
    fn apart(&mut self, depth: usize) -> String {
        let (before, goals, tag) = (self.numbers, self.conjunction(2, depth), self.fresh());
        let made = (before..std::mem::replace(&mut self.numbers, before)).rev();
        made.fold(format!("({goals})"), |goals, number| {
            goals.replace(&format!("N{number}"), &format!("{tag}_{number}"))
        })
    }

    fn goal(&mut self, depth: usize) -> String {
        let features = [&*self.shown, &*self.hidden].concat();
        if !features.is_empty() && self.random.chance(35) {
            let feature = self.random.pick(&features);
            return self.feature(feature);
        }
        let given = self.number();
        match self.random.below(if depth == 0 { 12 } else { 16 }) {
            0..3 => format!("{}({given}, {})", self.closure(), self.result()),
            3 | 4 if self.callees > 0 => {
                format!("p{}(S, {given}, {})", self.random.below(self.callees), self.result())
            }
            3..6 => format!("{}(S, {})", self.random.pick(&["level", "level", "sized"]), self.result()),
            6 => format!("arg(1, S, {})", self.result()),
            7 => format!(
                "( S = s(_, {}) -> write_canonical(yes) ; write_canonical(no) )",
                self.random.pick(&["a", "f(1)"])
            ),
            8 => format!("{}_setval(g, {given})", self.random.pick(&["b", "nb"])),
            9 => format!("nb_getval(g, {})", self.result()),
            10 => format!("last([0, {given}], {})", self.result()),
            11 => format!("write_canonical({given})"),
            12 => format!("( {} ; {} )", self.apart(0), self.apart(0)),
            13 => format!("( {} -> {} ; true )", self.apart(0), self.apart(0)),
            14 => format!("forall({}, {})", self.apart(0), self.apart(0)),
            _ if self.random.chance(50) => format!("both({}, {given}, {})", self.closure(), self.result()),
            _ => format!("maplist({}, [{given}], [{}])", self.closure(), self.result()),
        }
    }

    fn closure(&mut self) -> &'static str {
        self.random.pick(&["k0", "k0", "k1", "k2", "m:k0", "m:k1", "m:k3", "succ"])
    }

    /// A call, by a name that is put together if the feature is hidden.
    fn call(&self, feature: Feature, name: &str, args: &str) -> String {
        let (first, rest) = name.split_at(2);
        if self.hidden.contains(&feature) {
            format!("hidden(['{first}', '{rest}'], [{args}])")
        } else {
            format!("{name}({args})")
        }
    }

    fn feature(&mut self, feature: Feature) -> String {
        let (given, [a, b]) = (self.number(), [(); 2].map(|()| self.fresh()));
        let (name, module) =
            self.random.pick(&[("k0", ""), ("k1", ""), ("k2", ""), ("k0", "m:"), ("k1", "m:")]);
        let fact = format!("{module}{name}(_, {})", self.random.below(4));
        match feature {
            Assign | Keep => {
                let args = self.random.pick(&[
                    format!("1, S, {given}"),
                    "1, S, 3".into(),
                    "2, S, _".into(),
                    "2, S, f(_)".into(),
                ]);
                self.call(feature, if feature == Assign { "setarg" } else { "nb_setarg" }, &args)
            }
            Freeze => {
                let woken = self
                    .random
                    .pick(&[format!("write_canonical({a}-{b})"), format!("( var({b}) -> fail ; nl )")]);
                let binding = self.random.pick(&[
                    format!("pair({a}, {b})"),
                    format!("{a}-{b} = {given}-2"),
                    format!("{a} = 1, {b} = 2"),
                    format!("cons({a}, 1, {b})"),
                    format!("( pair({a}, {given}) -> true ; {a} = {b} )"),
                    format!("{a} = 1, {b} is 1 // {given}"),
                ]);
                format!("{}, {binding}", self.call(feature, "freeze", &format!("{a}, {woken}")))
            }
            Cleanup => {
                self.call(feature, "call_cleanup", &format!("k2(1, {a}), write_canonical({given})")) + ", !"
            }
            Redefine if self.random.chance(50) => {
                format!("{}, remember({fact})", self.call(feature, "abolish", &format!("{module}{name}/2")))
            }
            Redefine => {
                format!("{}, asserta({fact})", self.call(feature, "dynamic", &format!("{module}{name}/2")))
            }
            Shadow => {
                let fact = self.random.pick(&["last(_, 2)", "succ(_, 0)", "m:k1(_, 1)", "m:succ(_, 1)"]);
                format!(
                    "catch({}, _, true)",
                    if self.hidden.contains(&feature) {
                        self.call(feature, "assertz", fact)
                    } else {
                        format!("remember({fact})")
                    }
                )
            }
            Load => {
                let clause = self.random.pick(&[&fact, "last(_, 1)", "maplist(_, _, [2])"]);
                format!("saved({clause}, {a}), {}, delete_file({a})", self.call(feature, "consult", &a))
            }
        }
    }
}
