#!/usr/bin/env python3
"""Times hornc beside SWI-Prolog and GNU Prolog, and prints the tables of docs/performance.md."""

import argparse
import tempfile
from pathlib import Path

import building
import large
import report
import suites
from running import Bench


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "what",
        choices=["speed", "web", "worth", "build", "large"],
        help="run times, those in Node, what each optimisation is worth, build times, or a large program",
    )
    parser.add_argument("--suite", action="append", choices=suites.NAMES, help="only this suite")
    parser.add_argument("--repeats", type=int, default=3, help="take the median of this many runs")
    parser.add_argument("--hornc", type=Path, default=suites.HERE.parent / "target/release/hornc")
    parser.add_argument("--chart", type=Path, help="with `speed`, draw the means in this SVG file")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.hornc.resolve(), Path(folder), options.repeats)
        if options.what in ("build", "large"):
            measure = building.measure if options.what == "build" else large.measure
            measure(bench.hornc, bench.scratch, bench.repeats)
            return
        chosen = [suites.load(name, bench.scratch) for name in options.suite or suites.USUAL]
        if options.what == "worth":
            bench.worth([program for suite in chosen for program in suite.programs])
            return
        if options.what == "web":
            for suite in chosen:
                bench.web(suite)
            return
        groups = [(suite.title, bench.speed(suite)) for suite in chosen]
        if options.chart:
            options.chart.write_text(report.chart(groups))


if __name__ == "__main__":
    main()
