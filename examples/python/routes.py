"""Calls Prolog from Python, through ctypes.

hornc build ../c/routes.pl --lib -o out
python3 routes.py out/libroutes.so
"""

import sys
from collections.abc import Iterator
from ctypes import CDLL, POINTER, byref, c_char_p, c_int64, c_size_t, c_void_p


class PrologError(Exception):
    pass


class Routes:
    """One engine. The signatures are those of routes.h."""

    def __init__(self, path: str) -> None:
        self.lib = CDLL(path)
        self.lib.routes_engine_new.restype = c_void_p
        self.lib.routes_neighbour.restype = c_void_p
        self.lib.routes_error_message.restype = c_char_p
        error = c_void_p()
        self.engine = c_void_p(self.lib.routes_engine_new(None, byref(error)))
        self.check(error)

    def close(self) -> None:
        self.lib.routes_engine_free(self.engine)
        self.engine = c_void_p()

    def check(self, error: c_void_p) -> None:
        if error:
            message = self.lib.routes_error_message(error).decode()
            self.lib.routes_error_free(error)
            raise PrologError(message)

    def shortest(self, start: str, end: str) -> tuple[list[str], int] | None:
        towns, count, km, error = POINTER(c_char_p)(), c_size_t(), c_int64(), c_void_p()
        found = self.lib.routes_shortest(
            self.engine, start.encode(), end.encode(), byref(towns), byref(count), byref(km), byref(error)
        )
        self.check(error)
        if not found:
            return None
        names = [town.decode() for town in towns[: count.value]]
        self.lib.routes_free(towns)
        return names, km.value

    def neighbours(self, town: str) -> Iterator[tuple[str, int]]:
        query = c_void_p(self.lib.routes_neighbour(self.engine, town.encode()))
        other, km, error = c_char_p(), c_int64(), c_void_p()
        try:
            while self.lib.routes_neighbour_next(query, byref(other), byref(km), byref(error)) == 1:
                name = (other.value or b"").decode()
                self.lib.routes_free(other)
                yield name, km.value
            self.check(error)
        finally:
            self.lib.routes_query_free(query)


if __name__ == "__main__":
    routes = Routes(sys.argv[1])
    print(routes.shortest("bath", "york"))
    print(routes.shortest("bath", "atlantis"))
    print(dict(routes.neighbours("york")))
    routes.close()
