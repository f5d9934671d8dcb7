"""Array types, a heap and random numbers, for every kernel."""

from collections.abc import Callable, Iterable, Sized
from itertools import accumulate
from math import log
from typing import Annotated, Any, TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

from scheduling.engine.compiler.arrays import OPTIONS

Ints = Annotated[NDArray[np.int64], 1, np.int64]
Ints2 = Annotated[NDArray[np.int64], 2, np.int64]
Floats = Annotated[NDArray[np.float64], 1, np.float64]
Floats2 = Annotated[NDArray[np.float64], 2, np.float64]

Function = TypeVar("Function", bound=Callable[..., Any])

INLINED: dict[str, Any] = {**OPTIONS, "forceinline": True, "no_cpython_wrapper": True}


def helper(function: Function) -> Function:
    """Compiles a function into its callers, so that passing it a tuple of arrays is free."""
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


@helper
def push(heap: Ints, size: int, value: int) -> int:
    at = size
    while at and heap[(at - 1) >> 1] > value:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = value
    return size + 1


@helper
def pop(heap: Ints, size: int) -> int:
    size, at = size - 1, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and heap[child + 1] < heap[child]
        if heap[child] >= heap[size]:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = heap[size]
    return size
