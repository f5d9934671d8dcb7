"""Array types, the compiler's settings and random numbers, for every kernel."""

from collections.abc import Callable, Iterable, Sized
from itertools import accumulate
from math import log
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numpy as np
from numba import njit
from numpy.typing import NDArray

Ints = Annotated[NDArray[np.int64], 1, np.int64]
Ints2 = Annotated[NDArray[np.int64], 2, np.int64]
Floats = Annotated[NDArray[np.float64], 1, np.float64]
Floats2 = Annotated[NDArray[np.float64], 2, np.float64]

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing. Without Numba's reference counting (`_nrt`), passing a tuple of arrays
# to a helper costs nothing either; with it, that is most of the running time.
OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy"}
INLINED: dict[str, Any] = {**OPTIONS, "forceinline": True, "no_cpython_wrapper": True}


def entry(function: Function) -> Function:
    return cast(Function, njit(cache=True, **OPTIONS)(function))


def helper(function: Function) -> Function:
    return cast(Function, njit(**INLINED)(function))


def ints(values: object, columns: int = 0) -> Ints:
    array = np.array(values, np.int64)
    return array.reshape(-1, columns) if columns else array


def floats(values: object, columns: int = 0) -> Floats:
    array = np.array(values, np.float64)
    return array.reshape(-1, columns) if columns else array


def offsets(groups: Iterable[Sized]) -> Ints:
    """Where each group begins when they are laid end to end, and where the last one ends."""
    return ints([0, *accumulate(map(len, groups))])


def specimen(kind: Any) -> object:
    """A value of an annotated type, from which Numba can tell what to compile."""
    if get_origin(kind) is Annotated:
        _, dimensions, element = get_args(kind)
        return np.zeros((2,) * dimensions, element)
    if issubclass(kind, tuple):
        return kind(*map(specimen, get_type_hints(kind, include_extras=True).values()))
    return kind()


@helper
def draw(seed: Ints) -> int:
    """31 random bits, from Knuth's 64-bit linear congruential generator."""
    # Unsigned, since the compiler takes signed arithmetic never to overflow.
    state = np.uint64(seed[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    seed[0] = np.int64(state)
    return int(np.int64(state >> np.uint64(33)))


@helper
def below(seed: Ints, count: int) -> int:
    return draw(seed) * count >> 31


@helper
def uniform(seed: Ints) -> float:
    return (draw(seed) + 0.5) / 2147483648.0


@helper
def tolerance(seed: Ints, temperature: float) -> float:
    """How much worse a move may be and still be taken. Drawn first, it lets a trial stop early."""
    return -temperature * log(uniform(seed))
