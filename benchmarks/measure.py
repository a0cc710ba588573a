"""Runs commands and measures them."""

import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage
from statistics import median_low

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def output_of(command: Command) -> str:
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    except FileNotFoundError:
        sys.exit(f"{command[0]} is not installed: see docs/performance.md")
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr[-2000:]}")
    return done.stdout


def _processor_time() -> float:
    usage = getrusage(RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _run(command: Command) -> tuple[Cost, str]:
    # GNU time reports the memory: a child of this process would start from Python's own peak.
    with tempfile.NamedTemporaryFile("r") as peak:
        before = _processor_time()
        output = output_of(["time", "--format=%M", f"--output={peak.name}", *command])
        return Cost(_processor_time() - before, int(peak.read()) / 1024), output


def compare(name: str, commands: Mapping[str, Command], repeats: int) -> dict[str, Cost]:
    """The median cost of each command. They take turns, and must all print the same."""
    costs: dict[str, list[Cost]] = {system: [] for system in commands}
    answers: dict[str, str] = {}
    for _ in range(repeats):
        for system, command in commands.items():
            cost, output = _run(command)
            costs[system].append(cost)
            answers[system] = re.sub(r"\b_\w+", "_", output)
    if len(set(answers.values())) > 1:
        sys.exit(f"{name}: the answers differ: { {system: text[-200:] for system, text in answers.items()} }")
    return {
        system: sorted(runs, key=lambda cost: cost.seconds)[(repeats - 1) // 2]
        for system, runs in costs.items()
    }


def elapsed(command: Command, repeats: int, prepare: Callable[[], object] = lambda: None) -> float:
    """The median wall-clock time of a command, in seconds."""
    times = []
    for _ in range(repeats):
        prepare()
        start = time.perf_counter()
        output_of(command)
        times.append(time.perf_counter() - start)
    return median_low(times)
