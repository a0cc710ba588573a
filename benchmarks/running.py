"""How fast programs run: beside other systems, and with each optimisation left out."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import report
from measure import Command, Cost, compare, output_of
from suites import Suite

OPTIMISATIONS = (
    "outputs switches shallow guards analysis types functions inlining closures patterns filters loops"
).split()
FULL_NAMES = {"gplc": "GNU Prolog", "swipl": "SWI-Prolog", "hornc": "hornc", "interpret": "hornc --interpret"}


def swipl(suite: Suite, program: Path) -> Command:
    return ["swipl", *(["--traditional"] if suite.is_portable else []), "-O", "-q", program]


@dataclass(frozen=True)
class Bench:
    hornc: Path
    scratch: Path
    repeats: int

    def built(self, program: Path, without: str = "") -> Command:
        executable = self.scratch / f"hornc-{without}"
        output_of(
            [self.hornc, "build", program, "-o", executable, *(["--without", without] if without else [])]
        )
        return [executable]

    def systems(self, suite: Suite, program: Path) -> dict[str, Command]:
        commands: dict[str, Command] = {}
        if suite.is_portable:
            # It has no collector, and this is only address space.
            os.environ["GLOBALSZ"] = "500000"
            output_of(["gplc", "--no-top-level", "-o", self.scratch / "gplc", program])
            commands["gplc"] = [self.scratch / "gplc"]
        commands["swipl"] = swipl(suite, program)
        commands["hornc"] = self.built(program)
        commands["interpret"] = [self.hornc, "run", "--interpret", program]
        return commands

    def speed(self, suite: Suite) -> dict[str, float]:
        """Prints the suite's table, and gives each system's speed with SWI-Prolog as 1."""
        peers = [FULL_NAMES[peer] for peer in suite.peers]
        memory = [] if suite.is_portable else ["SWI-Prolog (MB)", "hornc (MB)"]
        report.heading(
            suite.title,
            "Program",
            *(f"{system} (ms)" for system in [*peers, "hornc"]),
            *(f"× {peer}" for peer in peers),
            "Interpreted, × SWI-Prolog",
            *memory,
        )
        pairs = [*((peer, "hornc") for peer in suite.peers), ("swipl", "interpret")]
        results: list[dict[str, Cost]] = []

        def gain(costs: Sequence[dict[str, Cost]], peer: str, system: str) -> float:
            return geometric_mean(each[peer].seconds / each[system].seconds for each in costs)

        for program in suite.programs:
            costs = compare(program.stem, self.systems(suite, program), self.repeats)
            results.append(costs)
            report.row(
                f"`{program.stem}`",
                *(f"{costs[system].seconds * 1000:.0f}" for system in [*suite.peers, "hornc"]),
                *(f"{gain([costs], *pair):.1f}" for pair in pairs),
                *(f"{costs[system].megabytes:.0f}" for system in ["swipl", "hornc"] if memory),
            )
        means = [f"**{gain(results, *pair):.1f}**" for pair in pairs]
        report.row("Geometric mean", *[""] * (len(peers) + 1), *means, *[""] * len(memory))
        return {FULL_NAMES[system]: gain(results, "swipl", system) for system in results[0]}

    def web(self, suite: Suite) -> None:
        """Times hornc's WebAssembly beside native SWI-Prolog. Node's start and its compiling count."""
        # Node would read all of these certificates at each start.
        os.environ.pop("NODE_EXTRA_CA_CERTS", None)
        report.heading(suite.title, "Program", "SWI-Prolog (ms)", "hornc in Node (ms)", "× SWI-Prolog")
        script, gains = self.scratch / "program.js", []
        for program in suite.programs:
            output_of([self.hornc, "build", program, "--target", "wasm32-unknown-unknown", "-o", script])
            costs = compare(
                program.stem, {"swipl": swipl(suite, program), "node": ["node", script]}, self.repeats
            )
            gains.append(costs["swipl"].seconds / costs["node"].seconds)
            times = (f"{cost.seconds * 1000:.0f}" for cost in costs.values())
            report.row(f"`{program.stem}`", *times, f"{gains[-1]:.1f}")
        report.row("Geometric mean", "", "", f"**{geometric_mean(gains):.1f}**")

    def worth(self, programs: Sequence[Path]) -> None:
        losses: dict[str, dict[str, float]] = {name: {} for name in OPTIMISATIONS}
        for program in programs:
            commands = {without: self.built(program, without) for without in ["", *OPTIMISATIONS]}
            costs = compare(program.stem, commands, self.repeats)
            for name, loss in losses.items():
                loss[program.stem] = costs[name].seconds / costs[""].seconds
        report.heading("Time without each optimisation", "Left out", "Geometric mean", "Most", "`expr`")
        for name, loss in losses.items():
            worst = max(loss, key=loss.__getitem__)
            expr = f"{loss['expr']:.2f}" if "expr" in loss else ""
            report.row(
                f"`{name}`", f"{geometric_mean(loss.values()):.2f}", f"{loss[worst]:.1f} (`{worst}`)", expr
            )
