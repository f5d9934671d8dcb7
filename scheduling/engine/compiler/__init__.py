"""One source for the decoder and the local search, run by Python or as machine code.

A `@struct` is an ordinary class, and a `@kernel` an ordinary function. Python runs both as they
are. For the search, `memory` lays the objects out as C would, and `expressions` and `statements`
translate the functions for LLVM. Numba cannot take their place: its classes and lists count
references on each access and cannot be cached, and it needs minutes for this much code.

Compiled code sees the fields that are an int, a float, a bool, a struct or a list of these. It
makes no object, passes no keyword, tests for `None` by truth, uses no negative index and keeps
its integers within 64 bits. Anything else is refused when it is compiled, with its line.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

STRUCTS: dict[str, type] = {}
KERNELS: set[Callable[..., Any]] = set()
PYTHON_ONLY: set[Callable[..., Any]] = set()


def struct(kind: Class) -> Class:
    """Lets compiled code use a class's fields and methods."""
    STRUCTS[kind.__name__] = kind
    return kind


def kernel(function: Function) -> Function:
    """Lets compiled code call a function."""
    KERNELS.add(function)
    return function


def prefetch(first: object, lines: int) -> None:
    """Has compiled code ask for so many cache lines from this struct on. `lines` is a constant."""


def python_only(method: Function) -> Function:
    """Marks a method that compiled code names but never reaches. There it gives 0."""
    PYTHON_ONLY.add(method)
    return method
