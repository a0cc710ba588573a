#!/usr/bin/env python3
"""Times library(clpfd) beside GNU Prolog's solver, and `#=` on integers beside `is/2`."""

import argparse
import re
import tempfile
from pathlib import Path
from statistics import geometric_mean

from measure import compare, output_of

HERE = Path(__file__).parent

# As much of library(clpfd) as the models use, in GNU Prolog's terms.
FOR_GNU = """
:- op(700, xfx, [in, ins]). :- op(450, xfx, ..). :- op(760, yfx, #<==>).
X in Low..High :- fd_domain(X, Low, High).
Xs ins Low..High :- fd_domain(Xs, Low, High).
P #<==> Q :- P #<=> Q.
all_different(Xs) :- fd_all_different(Xs).
label(Xs) :- fd_labeling(Xs).
labeling([ff], Xs) :- fd_labeling(Xs, [variable_method(ff)]).
sum(Xs, #=, Total) :- added(Xs, 0, Sum), Sum #= Total.
added([], Sum, Sum).
added([X|Xs], Sum0, Sum) :- added(Xs, Sum0 + X, Sum).
:- initialization((main, halt)).
"""


def ratio(model: Path, peer: list[str], peer_text: str, hornc: str, repeats: int) -> float:
    """Prints a row of the table, and gives how many times as fast as its peer the model runs."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "peer.pl").write_text(peer_text)
        output_of([*peer, f"{scratch}/peer.pl", "-o", f"{scratch}/peer"])
        output_of([hornc, "build", model, "-o", f"{scratch}/own"])
        costs = compare(model.stem, {name: [f"{scratch}/{name}"] for name in ("peer", "own")}, repeats)
    theirs, ours = costs["peer"].seconds, costs["own"].seconds
    print(f"| `{model.stem}` | {theirs * 1000:.0f} | {ours * 1000:.0f} | {theirs / ours:.2f} |", flush=True)
    return theirs / ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hornc", default=str(HERE.parent / "target/release/hornc"))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("part", choices=["models", "loops"])
    options = parser.parse_args()
    ratios = []
    for model in sorted((HERE / "constraints" / options.part).glob("*.pl")):
        text = model.read_text()
        if options.part == "models":
            peer, text = ["gplc", "--no-top-level"], FOR_GNU + re.sub(r"(?m)^:- .*", "", text)
        else:
            peer, text = [options.hornc, "build"], text.replace(" #= ", " is ").replace(" #", " ")
        ratios.append(ratio(model, peer, text, options.hornc, options.repeats))
    print(f"| Geometric mean | | | {geometric_mean(ratios):.2f} |")


if __name__ == "__main__":
    main()
