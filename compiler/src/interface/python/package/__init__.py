"""A Prolog program, compiled by hornc."""

from collections.abc import Iterable, Iterator, Sequence  # noqa: F401
from typing import Any, Protocol, Unpack  # noqa: F401

from ._engine import Engine, Options
from ._terms import Compound, PrologError, String, Variable

__all__ = ["Compound", "Engine", "Options", "PrologError", "String", "Variable"]
