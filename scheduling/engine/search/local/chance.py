"""Random numbers that are the same in Python and compiled: Park and Miller's generator."""

from math import log

from scheduling.engine.compiler import kernel
from scheduling.engine.search.local.state import SearchState

MODULUS, MULTIPLIER = 2**31 - 1, 48271


@kernel
def uniform(search: SearchState) -> float:
    """Strictly between 0 and 1."""
    search.random_state = search.random_state * MULTIPLIER % MODULUS
    return search.random_state * (1 / MODULUS)


@kernel
def below(search: SearchState, count: int) -> int:
    return int(uniform(search) * count)


@kernel
def coin(search: SearchState) -> bool:
    return uniform(search) < 0.5


@kernel
def distance(search: SearchState, mean: float) -> int:
    """From 1 up, and mostly small."""
    return 1 + int(-mean * log(uniform(search)))


@kernel
def offset(search: SearchState, mean: float) -> int:
    """A distance in either direction."""
    return distance(search, mean) * (1 if coin(search) else -1)
