"""How long programs take to build and to start, each beside a peer."""

from pathlib import Path

import report
from measure import elapsed, output_of
from suites import classic_program

FACTS = 100_000
STARTS = 200


def _line(work: str, seconds: float, peer: str, its_seconds: float) -> None:
    times = [f"{time * 1000:.{1 if time < 0.1 else 0}f}" for time in (seconds, its_seconds)]
    report.row(work, times[0], peer, times[1], f"{seconds / its_seconds:.2f}")


def empty_crate_time(scratch: Path, repeats: int) -> float:
    main, manifest = scratch / "empty/src/main.rs", scratch / "empty/Cargo.toml"
    main.parent.mkdir(parents=True)
    main.write_text("fn main() {}\n")
    manifest.write_text('[package]\nname = "empty"\nedition = "2024"\n[workspace]\n')
    build = ["cargo", "build", "--release", f"--manifest-path={manifest}", f"--target-dir={scratch}/target"]
    output_of(build)
    return elapsed(build, repeats, main.touch)


def measure(hornc: Path, scratch: Path, repeats: int) -> None:
    line, facts, executable = scratch / "line.pl", scratch / "facts.pl", scratch / "program"
    line.write_text(":- initialization((write(hello), nl, halt)).\n")
    rows = "".join(f"edge(n{number}, n{number * 7919 % FACTS}, {number % 97}).\n" for number in range(FACTS))
    facts.write_text(f"{rows}:- initialization((edge(n5, To, _), write(To), nl, halt)).\n")

    def build_time(program: Path) -> float:
        def change() -> None:
            # A new fact, so that no cache can have the program.
            text = program.read_text()
            program.write_text(f"{text}edit_{scratch.name}({len(text)}).\n")

        return elapsed([hornc, "build", program, "-o", executable], repeats, change)

    output_of([hornc, "run", line])
    empty = empty_crate_time(scratch, repeats)
    report.heading("Building and starting", "Work", "hornc (ms)", "Peer", "Peer (ms)", "Ratio")
    _line("Build `chat_parser`", build_time(classic_program("chat_parser", scratch)), "An empty crate", empty)
    loading = elapsed(["swipl", "-q", facts], repeats)
    _line(f"Build {FACTS:,} facts", build_time(facts), "`swipl` loads them", loading)
    _line("Start, and look one up", elapsed([executable], STARTS), "`swipl` loads them", loading)
    _line("Build one line", build_time(line), "An empty crate", empty)
    output_of(["gplc", "--no-top-level", "-o", scratch / "gplc", line])
    _line(
        "Start it", elapsed([executable], STARTS), "`gplc`'s executable", elapsed([scratch / "gplc"], STARTS)
    )
    cached, peer = elapsed([hornc, "run", line], STARTS), elapsed(["swipl", "-q", line], STARTS)
    _line("`hornc run` it, cached", cached, "`swipl`", peer)
    print(f"\nThe one-line executable is {executable.stat().st_size / 1e6:.1f} MB.")
