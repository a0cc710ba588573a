"""An engine: its options, its queries, and Python functions as predicates."""

import codecs
import contextlib
import ctypes
import inspect
import math
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, Protocol, TypedDict, Unpack

from . import _native as c
from ._terms import Compound, PrologError, String, Terms, Variable, checked

# `+`, `-` or `?`, a type, and the value if there is one.
Argument = tuple[str, str, object]

_KINDS = ["", "exception", "failed", "halt", "inference_limit", "time_limit", "cancelled", "load", "io"]


class Writable(Protocol):
    def write(self, text: str, /) -> object: ...


class Options(TypedDict, total=False):
    """By default an engine has 1 GiB of memory, no other limit, and the process's standard streams."""

    memory_limit: int | None
    inference_limit: int | None
    time_limit: float | None
    sandbox: bool
    input: str | None
    output: Writable | None
    error_output: Writable | None


def _limit(name: str, value: float | None, scale: int = 1) -> int:
    if value is None:
        return 0
    if not value > 0:
        raise ValueError(f"{name} must be above zero, or None")
    return math.ceil(min(value * scale, ctypes.c_size_t(-1).value))


def _shaped(values: Sequence[object]) -> object:
    return None if not values else values[0] if len(values) == 1 else tuple(values)


class Engine:
    """A Prolog system of its own. Threads that share one take turns."""

    _engine: int | None = None

    def __init__(self, **options: Unpack[Options]) -> None:
        for name in options.keys() - Options.__optional_keys__:
            raise TypeError(f"there is no option {name!r}")
        self._lock = threading.RLock()
        # The library may call these for as long as the engine lives.
        self._callbacks: dict[object, object] = {}
        # The last exception of a callback in the call that is running.
        self._raised: list[BaseException] = []
        given = c.Options(
            memory_limit=_limit("memory_limit", options.get("memory_limit")),
            inference_limit=_limit("inference_limit", options.get("inference_limit")),
            time_limit_ms=_limit("time_limit", options.get("time_limit"), 1000),
            sandbox=bool(options.get("sandbox")),
            input=None if (text := options.get("input")) is None else c.c_text(text),
        )
        for name, stream in ("output", options.get("output")), ("error_output", options.get("error_output")):
            if stream is not None:
                self._callbacks[name] = _writer(stream, self._raised)
                setattr(given, name, self._callbacks[name])
        self._engine = self._run(c.engine_new, given)

    def __del__(self, free: Callable[[int | None], None] = c.engine_free) -> None:
        engine, self._engine = self._engine, None
        free(engine)

    def __reduce__(self) -> str:
        raise TypeError("an engine cannot be copied or pickled")

    def query(self, goal: str, /, **bindings: object) -> Generator[dict[str, Any], None, None]:
        """Each answer of a goal, found when it is asked for. Bindings are terms, and never read as text."""
        with Terms() as terms:
            query = self._open(goal, {name: terms.make(value) for name, value in bindings.items()})
        return query.answers(_by_name)

    def consult(self, text: str) -> None:
        """Loads Prolog text, and runs its directives."""
        self._run(c.engine_consult, self._engine, c.c_text(text))

    def assertz(self, clause: object) -> None:
        """Adds a fact or a rule after the others of its predicate."""
        with Terms() as terms:
            self._run(c.engine_assert, self._engine, terms.make(clause))

    def define(
        self, name: str, function: Callable[..., object], *, inputs: int | None = None, outputs: int = 1
    ) -> None:
        """Makes a function a predicate: its parameters are the first arguments, and its result the rest.

        `None` fails, as does any false result with no outputs. Several outputs are a tuple. If the result is
        an iterator, each item is an answer.
        """
        if inputs is None:
            parameters = inspect.signature(function).parameters.values()
            inputs = sum(it.kind < it.VAR_POSITIONAL and it.default is it.empty for it in parameters)
        if inputs < 0 or outputs < 0:
            raise ValueError("inputs and outputs cannot be negative")
        self._supply(name, function, ["any"] * inputs, ["any"] * outputs, "any")

    def cancel(self) -> None:
        """Stops the query that is running, or else the next. Any thread may call this."""
        c.engine_cancel(self._engine)

    def _supply(
        self, name: str, function: Callable[..., object], inputs: list[str], outputs: list[str], how: str
    ) -> None:
        callback = _predicate(function, inputs, outputs, how, self._raised)
        with self._lock:
            try:
                self._run(
                    c.engine_define, self._engine, c.c_text(name), len(inputs), len(outputs), callback, None
                )
            except BaseException:
                # The engine may have taken it all the same.
                self._callbacks[object()] = callback
                raise
            self._callbacks[name, len(inputs) + len(outputs)] = callback

    def _run(self, function: Callable[..., int], *arguments: object) -> int:
        error = ctypes.c_void_p()
        with self._lock:
            result = function(*arguments, error)
            raised = self._raised.pop() if self._raised else None
        try:
            if raised is not None and not isinstance(raised, Exception):
                raise raised
            if error:
                kind = _KINDS[c.error_kind_of(error)]
                term = Terms().read(c.error_term(error)) if kind == "exception" else None
                term = c.error_halt_status(error) if kind == "halt" else term
                raise PrologError(c.error_message(error).decode(), term, kind) from raised
            return result
        finally:
            c.error_free(error)

    def _open(self, goal: str, bindings: dict[str, int]) -> "_Query":
        with self._lock:
            query = _Query(self, c.query_new(self._engine, c.c_text(goal)))
            for name, term in bindings.items():
                c.query_bind(query.pointer, c.c_text(name), term)
        return query

    def _answers(self, module: str, name: str, arguments: list[Argument]) -> Generator[Any, None, None]:
        values = [
            Variable() if mark != "+" and value is None else checked(kind, value)
            for mark, kind, value in arguments
        ]
        wanted = [index for index, (mark, _, _) in enumerate(arguments) if mark != "+"]
        with Terms() as terms:
            goal = Compound(":", module, Compound(name, *values))
            call = terms.make([goal, [values[index] for index in wanted]])
            query = self._open("_Call = [_Goal, Outputs], _Goal", {"_Call": call})

        def read(query: int) -> list[object]:
            terms, found = Terms(), c.query_get(query, b"Outputs")
            return [terms.read_as(arguments[it][1], c.term_at(found, n)) for n, it in enumerate(wanted)]

        return query.answers(read)

    def _first(self, module: str, name: str, arguments: list[Argument]) -> list[object] | None:
        # No other thread may start a query before this one has ended.
        with self._lock:
            answers = self._answers(module, name, arguments)
            try:
                return next(answers, None)
            finally:
                answers.close()

    def _det(self, module: str, name: str, arguments: list[Argument]) -> Any:  # noqa: ANN401
        if (answer := self._first(module, name, arguments)) is None:
            raise PrologError(f"{name}/{len(arguments)} is declared det, but failed", kind="failed")
        return _shaped(answer)

    def _semidet(self, module: str, name: str, arguments: list[Argument]) -> Any:  # noqa: ANN401
        answer = self._first(module, name, arguments)
        if all(mark == "+" for mark, _, _ in arguments):
            return answer is not None
        return None if answer is None else _shaped(answer)

    def _nondet(self, module: str, name: str, arguments: list[Argument]) -> Iterator[Any]:
        return (_shaped(answer) for answer in self._answers(module, name, arguments))


class _Query:
    """Owns a query of the library's. Freeing it cuts the goal."""

    def __init__(self, engine: Engine, pointer: int) -> None:
        self.engine, self.pointer = engine, pointer

    def __del__(self, free: Callable[[int], None] = c.query_free) -> None:
        with self.engine._lock:
            pointer, self.pointer = self.pointer, 0
            free(pointer)

    def answers(self, read: Callable[[int], object]) -> Generator[Any, None, None]:
        try:
            while self.engine._run(c.query_next, self.pointer):
                yield read(self.pointer)
        finally:
            self.__del__()


def _by_name(query: int) -> dict[str, object]:
    answer: dict[str, object] = {}
    terms = Terms()
    while pointer := c.query_name(query, len(answer)):
        name = c.take_text(pointer)
        answer[name] = terms.read(c.query_get(query, name.encode()))
    return answer


def _writer(stream: Writable, raised: list[BaseException]) -> object:
    decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def write(_context: object, start: int, count: int) -> int:
        try:
            stream.write(decoder.decode(ctypes.string_at(start, count)))
        except BaseException as error:
            raised[:] = [error]
            return 1
        return 0

    return c.WriteCallback(write)


def _rows(result: Any, outputs: int, how: str) -> Iterable[Sequence[object]]:  # noqa: ANN401
    """The outputs of each answer that a function's result stands for."""
    if how == "nondet" or isinstance(result, Iterator) and how == "any":
        answers = result
    else:
        answers = [result] if how == "det" or (result is not None if outputs else result) else []
    for answer in answers:
        if outputs > 1 and not (isinstance(answer, tuple) and len(answer) == outputs):
            raise TypeError(f"expected a tuple of {outputs} outputs, found {answer!r}")
        yield answer if outputs > 1 else [answer][:outputs]


def _predicate(
    function: Callable[..., object],
    inputs: list[str],
    outputs: list[str],
    how: str,
    raised: list[BaseException],
) -> object:
    def call(_context: object, given: Sequence[int], reply: int) -> None:
        # A signal's handler may raise before the `try`. ctypes prints that, and having no reply is an error.
        with Terms() as terms:
            try:
                result = function(*(terms.read_as(kind, given[n]) for n, kind in enumerate(inputs)))
                for row in _rows(result, len(outputs), how):
                    made = [terms.make(checked(*output)) for output in zip(outputs, row, strict=True)]
                    c.engine_reply_add(reply, c.array(made))
                c.engine_reply_fail(reply)
            except BaseException as error:
                raised[:] = [error]
                c.engine_reply_throw(reply, _ball(terms, error))

    return c.PredicateCallback(call)


def _ball(terms: Terms, error: BaseException) -> int | None:
    """With no ball the library throws one of its own, so that earlier answers never stand."""
    with contextlib.suppress(Exception):
        if isinstance(error, PrologError) and error.kind == "exception" and error.term is not None:
            return terms.make(error.term)
        formal = Compound("python_error", type(error).__name__, String(error))
        return terms.make(Compound("error", formal, Variable()))
    return None
