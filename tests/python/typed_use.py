"""What mypy must accept, and what it must refuse."""

from collections.abc import Iterator
from itertools import islice
from typing import assert_type

import door
import rules


class Staff:
    def banned(self, user: str) -> bool:
        return user == "bob"

    def group(self, user: str) -> Iterator[str]:
        yield "staff"


def refused(engine: rules.Rules) -> None:
    engine.total(["1"])  # type: ignore[list-item]
    engine.totl([1])  # type: ignore[attr-defined]
    rules.Rules(time_limit="1")  # type: ignore[arg-type]
    door.Door(object())  # type: ignore[arg-type]


engine = rules.Rules(sandbox=True, time_limit=5)
assert_type(engine.stock("tea"), tuple[int, bool] | None)
numbers = assert_type(engine.count(1, None), Iterator[int])
print(assert_type(engine.total([1, 2]), int), list(islice(numbers, 2)), door.Door(Staff()).allowed("ann"))
