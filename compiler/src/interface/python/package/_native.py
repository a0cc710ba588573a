"""The functions of the program's C library."""

import ctypes
import sys
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any

_FILE = {"win32": "prolog.dll", "darwin": "libprolog.dylib"}.get(sys.platform, "libprolog.so")
_PATH = str(Path(__file__).absolute().with_name(_FILE))

# What may run Prolog lets go of the interpreter's lock. The rest is too brief to be worth that.
_long = ctypes.CDLL(_PATH)
_brief = ctypes.PyDLL(_PATH)

Pointers = POINTER(c_void_p)
WriteCallback = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p, c_size_t)
PredicateCallback = ctypes.CFUNCTYPE(None, c_void_p, Pointers, c_void_p)

VARIABLE, ATOM, INTEGER, BIG_INTEGER, FLOAT, STRING, LIST, COMPOUND, RATIONAL = range(1, 10)


class Options(ctypes.Structure):
    _fields_ = [
        ("memory_limit", c_size_t),
        ("inference_limit", c_uint64),
        ("time_limit_ms", c_uint64),
        ("sandbox", c_int),
        ("input", c_char_p),
        ("output", WriteCallback),
        ("error_output", WriteCallback),
        ("context", c_void_p),
        ("reserved", c_uint64 * 8),
    ]


def _declare(library: ctypes.CDLL, name: str, result: type | None, *arguments: type) -> Any:  # noqa: ANN401
    function = library[f"prolog_{name}"]
    function.restype, function.argtypes = result, arguments
    return function


free = _declare(_brief, "free", None, c_void_p)
engine_new = _declare(_long, "engine_new", c_void_p, POINTER(Options), Pointers)
engine_free = _declare(_long, "engine_free", None, c_void_p)
engine_cancel = _declare(_brief, "engine_cancel", None, c_void_p)
engine_consult = _declare(_long, "engine_consult", c_int, c_void_p, c_char_p, Pointers)
engine_assert = _declare(_long, "engine_assert", c_int, c_void_p, c_void_p, Pointers)
engine_define = _declare(
    _long, "engine_define", c_int, c_void_p, c_char_p, c_size_t, c_size_t, c_void_p, c_void_p, Pointers
)
engine_reply_add = _declare(_brief, "engine_reply_add", None, c_void_p, Pointers)
engine_reply_fail = _declare(_brief, "engine_reply_fail", None, c_void_p)
engine_reply_throw = _declare(_brief, "engine_reply_throw", None, c_void_p, c_void_p)
query_new = _declare(_brief, "query_new", c_void_p, c_void_p, c_char_p)
query_bind = _declare(_brief, "query_bind", None, c_void_p, c_char_p, c_void_p)
query_next = _declare(_long, "query_next", c_int, c_void_p, Pointers)
query_get = _declare(_brief, "query_get", c_void_p, c_void_p, c_char_p)
query_name = _declare(_brief, "query_variable_name", c_void_p, c_void_p, c_size_t)
query_free = _declare(_long, "query_free", None, c_void_p)
error_kind_of = _declare(_brief, "error_kind_of", c_int, c_void_p)
error_message = _declare(_long, "error_message", c_char_p, c_void_p)
error_term = _declare(_brief, "error_term", c_void_p, c_void_p)
error_halt_status = _declare(_brief, "error_halt_status", c_int, c_void_p)
error_free = _declare(_brief, "error_free", None, c_void_p)
term_new_variable = _declare(_brief, "term_new_variable", c_void_p)
term_new_atom = _declare(_brief, "term_new_atom", c_void_p, c_char_p)
term_new_string = _declare(_brief, "term_new_string", c_void_p, c_char_p)
term_new_integer = _declare(_brief, "term_new_integer", c_void_p, c_int64)
term_new_float = _declare(_brief, "term_new_float", c_void_p, c_double)
term_new_list = _declare(_brief, "term_new_list", c_void_p, Pointers, c_size_t)
term_new_compound = _declare(_brief, "term_new_compound", c_void_p, c_char_p, Pointers, c_size_t)
term_parse = _declare(_brief, "term_parse", c_void_p, c_char_p, Pointers)
term_free = _declare(_brief, "term_free", None, c_void_p)
term_kind_of = _declare(_brief, "term_kind_of", c_int, c_void_p)
term_integer = _declare(_brief, "term_integer", c_int64, c_void_p)
term_float = _declare(_brief, "term_float", c_double, c_void_p)
term_variable_id = _declare(_brief, "term_variable_id", c_uint64, c_void_p)
term_text = _declare(_brief, "term_text", c_void_p, c_void_p, POINTER(c_size_t))
term_count = _declare(_brief, "term_count", c_size_t, c_void_p)
term_at = _declare(_brief, "term_at", c_void_p, c_void_p, c_size_t)


def c_text(text: str) -> bytes:
    if "\0" in text:
        raise ValueError("this text cannot hold a NUL character")
    return text.encode()


def take_text(pointer: int, length: int = -1) -> str:
    try:
        return ctypes.string_at(pointer, length).decode()
    finally:
        free(pointer)


def array(pointers: list[int]) -> "ctypes.Array[c_void_p]":
    return (c_void_p * len(pointers))(*pointers)
