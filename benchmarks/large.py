"""Build and run times of a large generated program: many small languages, of which a run uses few."""

import random
from pathlib import Path

import report
from building import empty_crate_time
from measure import compare, elapsed, output_of

LANGUAGES = 100
BUSY = 8
WORDS = 30
ROUNDS = 20_000

# A grammar, a simplifier, an evaluator, and error handling that never runs. `@` stands for the language.
LANGUAGE = """
sum@(Tree) --> product@(First), more_sum@(First, Tree).
more_sum@(Left, Tree) --> [plus], !, product@(Right), more_sum@(add(Left, Right), Tree).
more_sum@(Tree, Tree) --> [].
product@(Tree) --> factor@(First),
    ( [times] -> product@(Rest), { Tree = mul(First, Rest) } ; { Tree = First } ).
factor@(Tree) --> [open], sum@(Tree), [close].
factor@(word(Word, Features)) --> [Word], { word@(Word, _, Features) }.
factor@(number(N)) --> [N], { integer(N) }.

simple@(add(A, B), Tree) :- !, simple@(A, X), simple@(B, Y), rewrite@(add(X, Y), Tree).
simple@(mul(A, B), Tree) :- !, simple@(A, X), simple@(B, Y), rewrite@(mul(X, Y), Tree).
simple@(Tree, Tree).
rewrite@(add(number(0), X), X) :- !.
rewrite@(mul(number(1), X), X) :- !.
rewrite@(add(number(A), number(B)), number(C)) :- !, C is A + B.
rewrite@(mul(X, add(Y, Z)), add(mul(X, Y), mul(X, Z))) :- X = number(_), !.
rewrite@(Tree, Tree).

:- dynamic bonus@/2.
bonus@(noun, 1).
bonus@(verb, 2).
value@(number(N), N).
value@(word(Word, f(Kind, _, _)), Value) :-
    word@(Word, Weight, _), bonus@(Kind, Bonus), Value is Weight + Bonus.
value@(add(A, B), Value) :- value@(A, X), value@(B, Y), Value is (X + Y) mod 10007.
value@(mul(A, B), Value) :- value@(A, X), value@(B, Y), Value is (X * Y) mod 10007.

complain@(unknown(Word, Place)) :-
    findall(Near, ( word@(Near, _, _), sub_atom(Near, 0, 2, _, Word) ), All),
    format("~w: no word ~q; try one of ~w~n", [Place, Word, All]).
complain@(unbalanced(Tokens)) :- include(==(open), Tokens, Open), length(Open, N), format("~d open~n", [N]).
complain@(other(Term)) :- print_message(error, format("cannot read ~q", [Term])).

language(@, Tokens, Value) :- run@(Tokens, Value).
run@(Tokens, Value) :-
    (   phrase(sum@(Tree), Tokens) -> simple@(Tree, Simple), value@(Simple, Value)
    ;   complain@(unbalanced(Tokens)), Value = 0
    ).
"""
MAIN = f"""
:- discontiguous language/3, text/2.
:- initialization(main, main).
main :-
    aggregate_all(sum(V), ( between(1, {ROUNDS}, _), text(Id, Tokens), language(Id, Tokens, V) ), Sum),
    edition(Edition),
    print(Edition-Sum), nl.
"""


def _tokens(chance: random.Random, depth: int) -> list[str]:
    if depth == 0:
        return [chance.choice([f"w{chance.randrange(WORDS)}", str(chance.randrange(4))])]
    left, right = _tokens(chance, depth - 1), _tokens(chance, chance.randrange(depth))
    return ["open", *left, chance.choice(["plus", "times"]), *right, "close"]


def _text(edition: int) -> str:
    """Each edition has another atom in one clause, ahead of all the others."""
    chance = random.Random(1)
    parts = [f"edition(edition_{edition}).\n", MAIN]
    for language in range(LANGUAGES):
        parts.append(LANGUAGE.replace("@", str(language)))
        for word in range(WORDS):
            features = f"f({chance.choice(['noun', 'verb'])}, {chance.choice(['one', 'many'])}, _)"
            parts.append(f"word{language}(w{word}, {chance.randrange(100)}, {features}).\n")
    for language in chance.sample(range(LANGUAGES), BUSY):
        parts.append(f"text({language}, [{', '.join(_tokens(chance, 5))}]).\n")
    return "".join(parts)


def measure(hornc: Path, scratch: Path, repeats: int) -> None:
    program, profile = scratch / "large.pl", scratch / "large.profile"
    editions = iter(range(random.randrange(10**9), 2 * 10**9))

    def edit() -> None:
        program.write_text(_text(next(editions)))

    program.write_text(":- initialization(halt).\n")
    output_of([hornc, "run", program])
    empty = empty_crate_time(scratch, repeats)
    edit()
    output_of([hornc, "run", "--record-profile", profile, program])
    builds: dict[str, list[str | Path]] = {"Plain": [], "With a profile": ["--profile", profile]}
    commands: dict[str, list[str | Path]] = {"Interpreted": [hornc, "run", "--interpret", program]}
    seconds = {}
    for name, options in builds.items():
        commands[name] = [scratch / name]
        seconds[name] = [
            elapsed([hornc, "build", program, *options, "-o", scratch / name], 1, edit) for _ in "12"
        ]
    for name, options in builds.items():
        output_of([hornc, "build", program, *options, "-o", scratch / name])
    costs = compare("large", {"SWI-Prolog": ["swipl", "-O", program], **commands}, repeats)
    title = f"A generated program of {len(program.read_text().splitlines()):,} lines"
    report.heading(title, "Build", "First, in empty crates", "After an edit", "× SWI-Prolog")
    for name in commands:
        units = [f"{time / empty:.0f}" for time in seconds.get(name, [])] or ["", ""]
        report.row(name, *units, f"{costs['SWI-Prolog'].seconds / costs[name].seconds:.1f}")
