//! Each function that is compiled in line, on every pair of numbers at which a representation ends.

use hornc_semantics::case::Case;
use hornc_semantics::compare::{agree, compiled};
use hornc_semantics::native::Rustc;

const NUMBERS: &str = "0, 1, -1, -3, 61, 64, 4294967296, 9007199254740993, 1152921504606846975, -1152921504606846976, \
    1152921504606846976, -9223372036854775808, -0.0, -2.5, 9007199254740992.0, 1.0e308";
const ON_INTEGERS: &str = "X+Y X-Y X*Y X//Y mod(X,Y) rem(X,Y) div(X,Y) min(X,Y) max(X,Y) X<<Y X>>Y X/\\Y X\\/Y xor(X,Y) \
    gcd(X,Y) X^Y X**Y abs(X*Y) -(X*Y) \\(X*Y) sign(X*Y) msb(X*Y) (X*Y)//(-1) (X*8+Y)>>3 truncate(X+Y)";
const ON_FLOATS: &str =
    "X/Y sqrt(X+Y) float(X+Y) round(X/Y) ceiling(X*Y) floor(X+Y) X*X-X*X Y/(X*X) X*Y*0 sin(X*Y)";

/// A program with no float in it is compiled for integers alone, and a `guard` tells the compiler more.
fn case(guard: &str, expressions: &str, library: bool) -> Case {
    let evaluations = expressions.split_whitespace().map(|expression| format!("Z is {expression}"));
    let order = "( X < Y -> Z = less ; X + 0 =:= Y -> Z = equal ; Z = greater )".to_owned();
    let goals: Vec<String> = evaluations.chain([order]).collect();
    let text =
        goals.iter().enumerate().map(|(at, goal)| format!("p{at}(X, Y, Z) :- {guard}, {goal}.\n")).collect();
    // A power or a shift can be too large to work out, which would cost the model the whole query.
    let query = |(at, goal): (usize, &String), x| {
        let skip =
            if ["^", "**", "<<", ">>Y"].iter().any(|it| goal.contains(it)) { "abs(Y) > 64" } else { "fail" };
        let call = format!("catch(p{at}({x}, Y, Z), error(Z, _), true)");
        format!("member(Y, [{NUMBERS}]), \\+ {skip}, {call}, write_canonical(Z), nl, fail")
    };
    let queries =
        goals.iter().enumerate().flat_map(|goal| NUMBERS.split(", ").map(move |x| query(goal, x))).collect();
    Case::new(text, hornc::Options { library, ..Default::default() }, queries)
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn compiled_arithmetic_is_exact() {
    let all = format!("{ON_INTEGERS} {ON_FLOATS}");
    let guards = ["true", "float(X)", "float(X), float(Y)", "integer(X), float(Y)"];
    let cases =
        guards.map(|guard| case(guard, &all, true)).into_iter().chain([case("true", ON_INTEGERS, false)]);
    agree(cases, 5, |cases| compiled(cases, Rustc::Optimising));
}
