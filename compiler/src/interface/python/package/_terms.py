"""Python values as Prolog terms, and back. Both directions keep sharing, and neither recurses."""

import ctypes
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from . import _native as c


class String(str):
    """A Prolog string. A plain `str` is an atom."""

    __slots__ = ()


class Variable:
    """An unbound variable. Within one call or one answer, the same object is the same variable."""

    __slots__ = ()


@dataclass(frozen=True, init=False)
class Compound:
    """`Compound("point", 1, 2)` is `point(1, 2)`."""

    name: str
    args: tuple[Any, ...]

    def __init__(self, name: str, *args: object) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "args", args)


class PrologError(Exception):
    """Why a query gave no answer, other than that there is none. The engine stays usable.

    `kind` is "exception", "failed", "halt", "inference_limit", "time_limit", "cancelled", "load" or "io".
    `term` is what was thrown, or the status of `halt`.
    """

    def __init__(self, message: str, term: object = None, kind: str = "exception") -> None:
        super().__init__(message)
        self.term: Any = term
        self.kind = kind


_CONSTANTS = {"true": True, "false": False, "null": None}
_SCALARS: dict[str, Any] = {"atom": str, "string": str, "integer": int, "float": int | float, "boolean": bool}


def checked(kind: str, value: object) -> object:
    """What to pass for an argument that has this type in a mode line."""
    if kind == "any":
        return value
    if kind == "codes" and isinstance(value, str):
        return [ord(character) for character in value]
    if kind.startswith("list ") and isinstance(value, Sequence) and not isinstance(value, str):
        return [checked(kind.removeprefix("list "), item) for item in value]
    if isinstance(value, _SCALARS.get(kind, ())) and isinstance(value, bool) == (kind == "boolean"):
        convert: Any = {"atom": str.__str__, "string": String, "float": float}.get(kind)
        return convert(value) if convert else value
    raise TypeError(f"expected {kind.replace(' ', ' of ')}, found {value!r}")


def _digits(number: int) -> str:
    # `str` and `int` refuse very long numbers.
    return format(Decimal(number), "f")


class Terms:
    """Converts the terms of one call, and frees those that it has made when the `with` block ends."""

    def __init__(self) -> None:
        self._owned: list[int] = []
        # The term of each `Variable`, by its `id`. The entry keeps the object, and so that `id`, alive.
        self._made: dict[int, tuple[object, int]] = {}
        self._variables: dict[int, Variable] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        while self._owned:
            c.term_free(self._owned.pop())

    def make(self, value: object) -> int:
        built: list[int] = []
        unfinished: set[int] = set()
        made: dict[int, tuple[object, int]] = {}
        # Each entry is a value, and its parts if they are on `built` already.
        pending: list[tuple[object, Sequence[object] | None]] = [(value, None)]
        while pending:
            value, parts = pending.pop()
            if parts is not None:
                start = len(built) - len(parts)
                built[start:] = [self._whole(value, built[start:])]
                made[id(value)] = (value, built[-1])
                unfinished.remove(id(value))
            elif known := made.get(id(value)) or self._made.get(id(value)):
                built.append(known[1])
            elif (parts := _parts(value)) is None:
                built.append(self._own(self._leaf(value)))
                if isinstance(value, Variable):
                    self._made[id(value)] = (value, built[-1])
            elif id(value) in unfinished:
                raise ValueError("a value that contains itself cannot be a term")
            else:
                unfinished.add(id(value))
                pending.append((value, parts))
                pending.extend((part, None) for part in reversed(parts))
        return built[0]

    def _own(self, term: int) -> int:
        self._owned.append(term)
        return term

    def _whole(self, value: object, parts: list[int]) -> int:
        if isinstance(value, Compound | Mapping):
            name = value.name if isinstance(value, Compound) else "$dict"
            return self._own(c.term_new_compound(c.c_text(name), c.array(parts), len(parts)))
        return self._own(c.term_new_list(c.array(parts), len(parts)))

    def _leaf(self, value: object) -> int:
        if value is None or isinstance(value, bool):
            term = c.term_new_atom(b"null" if value is None else b"true" if value else b"false")
        elif isinstance(value, int) and -(2**63) <= value < 2**63:
            term = c.term_new_integer(value)
        elif isinstance(value, int | Fraction):
            below = "" if value.denominator == 1 else f"r{_digits(value.denominator)}"
            term = c.term_parse((_digits(value.numerator) + below).encode(), None)
        elif isinstance(value, float):
            term = c.term_new_float(value)
        elif isinstance(value, str) and "\0" in value:
            quote = '"' if isinstance(value, String) else "'"
            term = c.term_parse((quote + "".join(f"\\{ord(it):o}\\" for it in value) + quote).encode(), None)
        elif isinstance(value, str):
            term = (c.term_new_string if isinstance(value, String) else c.term_new_atom)(value.encode())
        elif isinstance(value, Variable):
            term = c.term_new_variable()
        else:
            raise TypeError(f"a {type(value).__name__} cannot be a Prolog term")
        if not term:
            raise ValueError(f"{value!r} cannot be a Prolog term")
        return int(term)

    def read_as(self, kind: str, term: int) -> object:
        """Reads an argument that has this type in a mode line."""
        found = c.term_kind_of(term)
        if kind.startswith("list ") and kind != "list any" and found == c.LIST:
            element = kind.removeprefix("list ")
            return [self.read_as(element, c.term_at(term, index)) for index in range(c.term_count(term))]
        if kind in ("atom", "string") and found in (c.ATOM, c.STRING):
            return _text(term)
        value = self.read(term)
        if kind in ("atom", "string") and value == []:
            return "[]"
        if kind == "float" and type(value) is int and abs(value) <= 2**53:
            return float(value)
        exact = {"integer": int, "float": float, "boolean": bool, "list any": list}
        if kind == "any" or type(value) is exact.get(kind):
            return value
        expected = kind.split()[0]
        formal = "instantiation_error" if found == c.VARIABLE else Compound("type_error", expected, value)
        message = f"Type error: expected {expected}, found {value!r}"
        raise PrologError(message, Compound("error", formal, Variable()))

    def read(self, term: int) -> object:
        built: list[Any] = []
        # A list or compound is known by the address of its first part.
        seen: dict[int, object] = {}
        # Each entry is a term, and the number of its parts if they are on `built` already.
        pending = [(term, 0)]
        while pending:
            term, count = pending.pop()
            kind = c.term_kind_of(term)
            if count:
                parts = built[-count:]
                built[-count:] = [parts if kind == c.LIST else _compound(term, parts)]
                seen[c.term_at(term, 0)] = built[-1]
            elif kind not in (c.LIST, c.COMPOUND) or not (count := c.term_count(term)):
                built.append(self._read_leaf(kind, term))
            elif c.term_at(term, 0) in seen:
                built.append(seen[c.term_at(term, 0)])
            else:
                pending.append((term, count))
                pending.extend((c.term_at(term, index), 0) for index in reversed(range(count)))
        return built[0]

    def _read_leaf(self, kind: int, term: int) -> object:
        match kind:
            case c.INTEGER:
                return c.term_integer(term)
            case c.ATOM:
                name = _text(term)
                return _CONSTANTS.get(name, name)
            case c.FLOAT:
                return c.term_float(term)
            case c.STRING:
                return String(_text(term))
            case c.BIG_INTEGER:
                return int(Decimal(_text(term)))
            case c.RATIONAL:
                above, below = _text(term).split("r")
                return Fraction(int(Decimal(above)), int(Decimal(below)))
            case c.LIST:
                return []
        number = c.term_variable_id(term)
        if number not in self._variables:
            variable = self._variables[number] = Variable()
            self._made[id(variable)] = (variable, term)
        return self._variables[number]


def _text(term: int) -> str:
    length = ctypes.c_size_t()
    return c.take_text(c.term_text(term, length), length.value)


def _parts(value: object) -> Sequence[object] | None:
    if isinstance(value, int | str):
        return None
    if isinstance(value, list | tuple | range):
        return value
    if isinstance(value, Compound):
        return value.args
    if not isinstance(value, Mapping):
        return None
    for key in value:
        if not isinstance(key, str) and not (type(key) is int and -(2**60) <= key < 2**60):
            raise TypeError(f"a dict's key must be a str or a small int, not {key!r}")
    # A dict is '$dict'(Tag, Value, Key, ...), with its keys in the standard order.
    parts: list[object] = [Variable()]
    for key in sorted(value, key=lambda key: (isinstance(key, str), key)):
        parts += [value[key], str.__str__(key) if isinstance(key, str) else key]
    return parts


def _compound(term: int, parts: list[Any]) -> object:
    name = _text(term)
    if name != "$dict" or len(parts) % 2 == 0:
        return Compound(name, *parts)
    entries = {}
    for index in range(2, len(parts), 2):
        key = parts[index]
        if key == []:
            key = "[]"
        elif key is None or isinstance(key, bool):
            key = _text(c.term_at(term, index))
        entries[key] = parts[index - 1]
    return entries
