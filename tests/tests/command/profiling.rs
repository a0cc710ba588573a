//! `hornc profile`. One program has a goal for each case, so that it is compiled once.

use crate::support::{Folder, Ran, Run};

/// Each case goes on for a fixed share of processor time, and not a fixed count, so that any machine gets enough samples.
const PROGRAM: &str = r#":- initialization(main, main).
:- dynamic rule/1.
main :- current_prolog_flag(argv, [Case]), statistics(cputime, Now), End is Now + 0.4, until(End, Case), writeln(done).
until(End, Case) :- ( statistics(cputime, Now), Now > End -> true ; \+ \+ work(Case), until(End, Case) ).
work(hot) :- outer(100000), cold(1000).
work(function) :- fib(22, F), F > 0.
work(builtin) :- numlist(1, 20000, L), forall(between(1, 30, _), sorts(L)).
work(dynamic) :- rule(100000).
work(table) :- forall(between(1, 200, _), \+ ( row(A, B), A == B )).
work(slow) :- N is 1 << 200, big(N, 50000).
work(garbage) :- numlist(1, 300000, L), grow(20, L).
work(name) :- '<script>&\e[2J"'(100000).
work(halt) :- outer(20000000), halt(7).
outer(0) :- !.
outer(N) :- hot(N, []), nb_setval(outer, N).
hot(0, _) :- !.
hot(N, _) :- M is N - 1, hot(M, [N]).
cold(0) :- !.
cold(N) :- M is N - 1, cold(M).
fib(N, 1) :- N < 2.
fib(N, F) :- N >= 2, A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.
sorts([]).
sorts([X|L]) :- sort(0, @>=, [X|L], _), nb_setval(sorts, X).
rule(0) :- !.
rule(N) :- M is N - 1, rule(M).
big(_, 0) :- !.
big(X, N) :- Y is X + 1, M is N - 1, big(Y, M).
grow(0, _) :- !.
grow(N, L) :- garbage_collect, M is N - 1, grow(M, L), L = [_|_].
'<script>&\e[2J"'(0) :- !.
'<script>&\e[2J"'(N) :- M is N - 1, '<script>&\e[2J"'(M).
"#;

fn folder() -> Folder {
    let rows: String = (0..300).map(|n| format!("row({n}, r{n}).\n")).collect();
    Folder::with(&[("p.pl", &format!("{PROGRAM}{rows}"))])
}

fn profile(folder: &Folder, options: &[&str], case: &str) -> Ran {
    folder.hornc(&[&["profile", "p.pl"], options, &["--", case]].concat()).ran()
}

/// The first row after the heading, with single spaces and no shares.
fn first_row(ran: &Ran) -> String {
    let row = ran.out.lines().skip_while(|line| !line.contains("Predicate")).nth(1).unwrap_or_default();
    row.split_whitespace().skip(2).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_hot_spot_comes_first() {
    let folder = folder();
    for (case, row) in [
        ("hot", "hot/2 p.pl:16"),
        ("function", "fib/2 p.pl:20"),
        ("builtin", "sort/4 built-in under sorts/1"),
        ("dynamic", "rule/1 p.pl:24 interpreted: dynamic"),
        ("table", "row/2 p.pl:32 interpreted: a table of facts"),
        ("slow", "big/2 p.pl:26 "),
        ("garbage", "(garbage collector)"),
    ] {
        let ran = profile(&folder, &[], case).exits(0);
        assert!(ran.out.starts_with("done\n") && first_row(&ran).starts_with(row), "{case}:\n{}", ran.out);
        assert!(case != "slow" || first_row(&ran).contains("interpreted: a slow case"), "{}", ran.out);
    }
    assert!(first_row(&profile(&folder, &[], "halt").exits(7)).starts_with("hot/2"));

    profile(&folder, &["-o", "out.svg", "--record-profile", "out.profile"], "hot").exits(0);
    let (svg, recorded) = (folder.read("out.svg"), folder.read("out.profile"));
    // A few samples may stand on the caller of a safe point nearby, so the widest box counts.
    let height = |name: &str| {
        let number = |group: &str, at| group.split('"').nth(at).unwrap().parse::<f64>().unwrap();
        let groups = svg.lines().filter(|line| line.contains(&format!("<title>{name}, ")));
        number(groups.max_by(|a, b| number(a, 5).total_cmp(&number(b, 5))).unwrap(), 3)
    };
    assert!(height("main/0") > height("outer/1") && height("outer/1") > height("hot/2"), "{svg}");
    assert!(recorded.lines().nth(1).is_some_and(|line| line.ends_with("\tuser\thot\t2")), "{recorded}");
    folder.hornc(&["explain", "p.pl", "--profile", "out.profile", "hot/2"]).ok();

    let ran = profile(&folder, &["-o", "out.svg"], "name").exits(0);
    assert_eq!(first_row(&ran), r#"'<script>&\x1B\[2J"'/1 p.pl:30"#);
    let svg = folder.read("out.svg");
    assert!(
        svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script") && !svg.contains('\x1b'),
        "{svg}"
    );
}

#[test]
fn only_a_flame_graph_is_written_over() {
    let folder = folder();
    profile(&folder, &["-o", "p.pl"], "hot").exits(1).complains("is not a flame graph");
    profile(&folder, &["--record-profile", "p.pl"], "hot").exits(1).complains("only a profile");
    assert!(folder.read("p.pl").starts_with(PROGRAM));
}
