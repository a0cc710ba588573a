//! Programs that are large in one way each, for showing that the cost of a build grows as its input does.

use crate::case::Case;

pub struct Shape {
    pub name: &'static str,
    /// A size far above what people write.
    pub size: usize,
    /// Whether it all becomes Rust. Otherwise what is large stays data.
    pub is_all_code: bool,
    /// A program whose `size/1` works the size out.
    text: fn(usize) -> String,
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

pub const SHAPES: &[Shape] = &[
    Shape {
        name: "elements of a list",
        size: 100_000,
        is_all_code: false,
        text: |n| format!("size(N) :- length([{}z], M), N is M - 1.\n", each(n, |i| format!("a{i}, "))),
    },
    Shape {
        name: "variables of a clause",
        size: 100_000,
        is_all_code: false,
        text: |n| format!("size(N) :- length([{}z], M), N is M - 1.\n", each(n, |i| format!("X{i}-X{i}, "))),
    },
    Shape {
        name: "levels of a term",
        size: 100_000,
        is_all_code: false,
        text: |n| format!("size(N) :- N is {}0{}.\n", "(1 + ".repeat(n), ")".repeat(n)),
    },
    Shape {
        name: "goals of a body",
        size: 2000,
        is_all_code: false,
        text: |n| {
            let goals = each(n, |i| format!("next(N{i}, N{}), ", i + 1));
            format!("size(N{n}) :- N0 = 0, {goals}true.\nnext(M, N) :- N is M + 1.\n")
        },
    },
    Shape {
        name: "arms of a disjunction",
        size: 2000,
        is_all_code: false,
        text: |n| format!("size(N) :- K = {n}, ( {}N = K ).\n", each(n, |i| format!("K = {i} -> N = no ; "))),
    },
    Shape {
        name: "facts of a predicate",
        size: 10_000,
        is_all_code: false,
        text: |n| format!("size(N) :- fact(k{n}, N).\n{}", each(n + 1, |i| format!("fact(k{i}, {i}).\n"))),
    },
    Shape {
        name: "rules of a predicate",
        size: 10_000,
        is_all_code: false,
        text: |n| {
            let rules = each(n, |i| format!("rule({i}, N) :- rule({}, M), N is M + 1.\n", i + 1));
            format!("size(N) :- rule(0, N).\n{rules}rule({n}, 0).\n")
        },
    },
    Shape {
        name: "clauses, two to a predicate",
        size: 10_000,
        is_all_code: true,
        text: |n| {
            let predicate = |i| {
                let next = format!("p{}(T, M, N)", i + 1);
                format!("p{i}([], N, N).\np{i}([X|T], L, N) :- ( X > 0 -> M is L + X ; M = L ), {next}.\n")
            };
            let start = format!("size(N) :- findall(2, between(1, {}, _), L), p0(L, 0, N).\n", n / 2);
            format!("{start}{}p{}(_, N, N).\n", each(n / 2, predicate), n / 2)
        },
    },
    Shape {
        name: "predicates named outside ASCII",
        size: 4000,
        is_all_code: true,
        text: |n| {
            let name = |i: usize| char::from_u32(0x4e00 + i as u32).unwrap_or_default();
            let predicate = |i| format!("{0}(stop, _).\n{0}(go, N) :- {1}(go, N).\n", name(i), name(i + 1));
            format!("size(N) :- {}(go, N).\n{}{}(_, {n}).\n", name(0), each(n, predicate), name(n))
        },
    },
    Shape {
        name: "directives",
        size: 10_000,
        is_all_code: false,
        text: |n| {
            let directives = each(n, |i| format!(":- assertz(seen({i})).\n"));
            format!("size(N) :- findall(X, seen(X), L), length(L, N).\n{directives}")
        },
    },
    Shape {
        name: "calls of unknown predicates",
        size: 4000,
        is_all_code: false,
        text: |n| format!("size({n}).\n{}", each(n, |i| format!("caller{i}(Singleton) :- missing{i}.\n"))),
    },
    Shape {
        name: "expanded terms",
        size: 10_000,
        is_all_code: false,
        text: |n| {
            let hooks = "term_expansion(old(X), (new(X) :- yes)).\ngoal_expansion(yes, true).\n";
            let terms = each(n, |i| format!("old({i}).\n"));
            format!("{hooks}size(N) :- findall(X, new(X), L), length(L, N).\n{terms}")
        },
    },
];

impl Shape {
    pub fn case(&self, size: usize) -> Case {
        let (text, options) =
            ((self.text)(size) + ":- initialization((true ; size(_))).\n", Default::default());
        Case {
            text,
            options,
            queries: vec!["size(_)".into()],
            expected: format!("size({size})\ndone\n"),
            is_open: false,
        }
    }
}
