//! What each pass makes of small programs. After a change, `INSTA_UPDATE=always cargo test -p hornc
//! --test passes` rewrites the snapshots; read their diff before committing it.

use hornc::{Input, Optimisation, Options, Stage};

fn explained(stage: Stage, source: &str, without: &[Optimisation]) -> String {
    let input = Input { path: "example.pl".into(), text: Some(source.to_owned()) };
    let options = Options { goal: Some("main".into()), without: without.to_vec(), ..Options::default() };
    let explanation = hornc::explain(&input, &options, Some(stage), None);
    assert!(explanation.diagnostics.is_empty(), "{}", explanation.diagnostics[0].message);
    explanation.text
}

/// The source, and then the program after the pass.
fn after(stage: Stage, source: &str) -> String {
    let lines: Vec<&str> = source.trim().lines().map(str::trim).collect();
    let source = lines.join("\n");
    format!("{source}\n\n% After {}:\n\n{}", stage.name(), explained(stage, &source, &[]))
}

macro_rules! snapshots {
    ($($name:ident: $stage:ident, $source:expr;)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(after(Stage::$stage, $source));
            });
        }
    )*};
}

const APPEND: &str = "
    app([], Ys, Ys).
    app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
    main :- app([1, 2, 3], [4, 5, 6], L), write(L).";

const EXPR: &str = "
    expr(t(T)) --> [t(T)].
    expr(node(TL, TR)) --> [op], expr(TL), expr(TR).
    main :- phrase(expr(T), [op, t(1), t(2)], Rest), write(T-Rest).";

const FIBONACCI: &str = "
    fib(N, 1) :- N < 2.
    fib(N, F) :- N >= 2, A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.
    main :- fib(20, F), write(F).";

const SEARCH: &str = "
    in(X, [X|_]).
    in(X, [_|Xs]) :- in(X, Xs).
    scale(X, Factor, Y) :- in(X, [a, b, c]), !, Y is Factor * 2.0.
    scale(_, Factor, f(Factor)).
    main :- scale(b, 0.5, Y), write(Y).";

snapshots! {
    load_expands_grammar_rules: Load, EXPR;
    load_keeps_dynamic_predicates_as_data: Load, "
        :- dynamic seen/1.
        seen(a).
        main :- seen(X), write(X).";
    normalise_lifts_control: Normalise, "
        p(X) :- ( q(X), ! ; \\+ q(1) ), q(X).
        q(1). q(2).
        main :- p(_).";
    normalise_specialises_closures: Normalise, "
        twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z).
        twice(_, X, X).
        main :- twice([A, B]>>(B is A * 2), 3, R), write(R).";
    normalise_specialises_patterns: Normalise, "
        in(X, [X|_]).
        in(X, [_|Xs]) :- in(X, Xs).
        main :- atom_codes(abc, L), in(k-V-_, L), write(V).";
    normalise_moves_tests_into_searches: Normalise, "
        in(X, [X|_]).
        in(X, [_|Xs]) :- in(X, Xs).
        main :- atom_codes(abc, L), read(N), in(X, L), X > N, write(X).";
    normalise_inlines_and_joins: Normalise, "
        is_even(N) :- N mod 2 =:= 0.
        step(N) :- ( N > 9 -> M is N // 2 ; M is N + 3 ), is_even(M), step(M).
        main :- step(7).";
    split_returns_outputs: Split, APPEND;
    split_threads_a_difference_list: Split, EXPR;
    analyse_finds_ground_arguments: Analyse, APPEND;
    analyse_finds_numbers: Analyse, FIBONACCI;
    analyse_finds_functions: Analyse, SEARCH;
    binarise_saves_only_live_variables: Binarise, "
        sum([], 0).
        sum([X|Xs], s(Sum)) :- sum(X, A), write(A), sum(Xs, B), Sum = A + B.
        main :- read(L), sum(L, S), write(S).";
    binarise_compacts_continuations: Binarise, EXPR;
    select_switches_inside_any_argument: Select, "
        token(open) --> \"(\".
        token(close) --> \")\".
        token(number(N)) --> [n(N)].
        main :- read(L), token(T, L, _), write(T).";
    select_sees_exclusive_guards: Select, FIBONACCI;
    emit_keeps_one_choice_point_for_facts: Emit, "
        digit(1). digit(2). digit(3).
        main :- digit(D), write(D), D > 2.";
    emit_append: Emit, APPEND;
    emit_fibonacci: Emit, FIBONACCI;
    emit_a_function_as_a_guard: Emit, SEARCH;
}

/// Neumerkel's result: the label and two more cells, in place of the label and four.
#[test]
fn splitting_shrinks_the_continuation_of_expr() {
    assert!(
        explained(Stage::Binarise, EXPR, &[Optimisation::Outputs]).contains("expr_2_2(TR, V2, V3, K) :-")
    );
    assert!(explained(Stage::Binarise, EXPR, &[]).contains("expr_dio_2_2(Destination, K)<TL, V3> :-"));
    assert!(!explained(Stage::Emit, EXPR, &[]).contains("new_var"));
}

#[test]
fn a_big_constant_makes_wide_only_the_arithmetic_that_it_leads_to() {
    let source = "
        next(X, Y) :- Y is (X * 6364136223846793005 + 1) /\\ 0xFFFFFFFFFFFFFFFF.
        roll(0, _) :- !.
        roll(N, X) :- next(X, Y), D is (Y >> 33) mod 6, write(D), M is N - 1, roll(M, Y).
        main :- roll(9, 42).";
    let code = explained(Stage::Emit, source, &[]);
    assert!(code.contains("wrapping_mul") && code.contains("y.wide() >>"), "{code}");
    assert!(!code.contains("BUILTIN_IS_2") && !code.contains("n.wide()"), "{code}");
}
