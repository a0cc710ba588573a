"""The programs that are timed."""

import sys
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
GNU_EXAMPLES = Path("/usr/share/doc/gprolog-doc/examples/ExamplesPl")

# Enough for GNU Prolog to take about half a second.
CLASSIC_ROUNDS = {
    "boyer": 40,
    "browse": 40,
    "cal": 240,
    "chat_parser": 150,
    "crypt": 10000,
    "ham": 50,
    "meta_qsort": 2500,
    "nand": 1000,
    "nrev": 30,
    "poly_10": 450,
    "qsort": 25000,
    "queens": 25,
    "queensn": 10,
    "query": 5000,
    "reducer": 800,
    "sendmore": 350,
    "tak": 200,
    "zebra": 500,
}

CLASSIC_CHANGES = {
    # SWI-Prolog reserves string/1.
    "chat_parser": ("string(", "sentence_text("),
    # GNU Prolog would use its own append/3, which is written in C.
    "nrev": ("\tappend(", "\tmy_append("),
    # Otherwise its silent rounds fail at once.
    "query": ("query(fail)", "query(false)"),
}


@dataclass(frozen=True)
class Suite:
    title: str
    programs: list[Path]
    # Whether GNU Prolog can run it. The first of the peers is the one that the ratios refer to.
    is_portable: bool

    @property
    def peers(self) -> list[str]:
        return ["gplc", "swipl"] if self.is_portable else ["swipl"]


def classic_program(name: str, scratch: Path) -> Path:
    if not GNU_EXAMPLES.is_dir():
        sys.exit(f"{GNU_EXAMPLES} is missing: install gprolog-doc")
    text = (GNU_EXAMPLES / f"{name}.pl").read_text()
    if name in CLASSIC_CHANGES:
        text = text.replace(*CLASSIC_CHANGES[name])
    driver = f"timed_rounds({CLASSIC_ROUNDS[name]}).\n{(HERE / 'classic_driver.pl').read_text()}"
    path = scratch / f"{name}.pl"
    path.write_text(text.replace(":- include(common).", driver))
    return path


def load(name: str, scratch: Path) -> Suite:
    if name == "classic":
        return Suite("Classic programs", [classic_program(each, scratch) for each in CLASSIC_ROUNDS], True)
    if name == "papers":
        programs = sorted(path for path in (HERE / "programs").glob("*.pl") if path.stem != "harness")
        return Suite("Programs from the papers", programs, True)
    if name == "dicts":
        programs = sorted(path for path in (HERE / "dicts").glob("*.pl") if path.stem != "orders")
        return Suite("Dicts and JSON", programs, False)
    return Suite("Everyday programs", sorted((HERE.parent / "tests/programs/speed").glob("*.pl")), False)


# What runs unless suites are named, and what the chart shows.
USUAL = ["classic", "papers", "everyday"]
NAMES = [*USUAL, "dicts"]
