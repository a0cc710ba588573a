#!/usr/bin/env python3
"""Times Datalog workloads on hornc, SWI-Prolog and ascent, and prints the table of docs/tabling.md."""

import argparse
import tempfile
from pathlib import Path

from measure import Command, compare, output_of

HERE = Path(__file__).resolve().parent
SIZES = {"closure": 2000, "same_generation": 1000, "chain": 500_000, "distances": 300_000}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="take the median of this many runs")
    parser.add_argument("--hornc", type=Path, default=HERE.parent / "target/release/hornc")
    options = parser.parse_args()
    source, peer = HERE / "datalog/workloads.pl", HERE / "datalog/target/release/hornc-datalog-peer"
    output_of(["cargo", "build", "--release", "--manifest-path", HERE / "datalog/Cargo.toml"])
    with tempfile.TemporaryDirectory() as folder:
        executable = Path(folder, "workloads")
        output_of([options.hornc, "build", source, "-o", executable])
        systems: dict[str, Command] = {
            "hornc": [executable],
            "SWI-Prolog": ["swipl", "-O", "--table-space=4g", source],
            "ascent": [peer],
        }
        print("| Workload | Size |", " | ".join(systems), "|")
        print("| --- |" + " ---: |" * (len(systems) + 1))
        for name, size in SIZES.items():
            commands = {system: [*command, name, str(size)] for system, command in systems.items()}
            costs = compare(name, commands, options.repeats).values()
            cells = " | ".join(f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB" for cost in costs)
            print(f"| `{name}` | {size:,} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
