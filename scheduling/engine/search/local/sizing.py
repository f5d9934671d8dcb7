"""The sizes that a lot may have, on the options that its tasks have."""

from math import ceil, floor, inf

from scheduling.engine.compiler import kernel
from scheduling.engine.search.local.state import SearchLot, Sizes

PER_UNIT = 1e6
"""Sizes are whole millionths."""
SLACK = 1e-7
"""A share of a step in size that floating point may have added or lost."""
MOST_MULTIPLES = 50
"""Tried for a size that suits the multiples of all a routing's steps."""


@kernel
def tidy(size: float) -> float:
    return floor(size * PER_UNIT + 0.5) / PER_UNIT


@kernel
def is_whole(size: float) -> bool:
    return abs(size - floor(size + 0.5)) < 0.1 / PER_UNIT


@kernel
def allows(sizes: Sizes, size: float) -> bool:
    if size < sizes.smallest or size > sizes.largest:
        return False
    return (
        not sizes.multiple
        or abs(size / sizes.multiple - floor(size / sizes.multiple + 0.5)) < SLACK
    )


@kernel
def limits_of(lot: SearchLot) -> tuple[float, float, float]:
    """The smallest size, the largest, and the largest of the multiples."""
    assert lot.recipe
    smallest, largest, multiple, own = 0.0, inf, 0.0, lot.recipe.sizes
    for i in range(len(own) + len(lot.tasks)):
        sizes = own[i] if i < len(own) else lot.tasks[i - len(own)].option.sizes
        smallest, largest = max(smallest, sizes.smallest), min(largest, sizes.largest)
        multiple = max(multiple, sizes.multiple)
    return smallest, largest, multiple


@kernel
def is_lawful(lot: SearchLot, size: float) -> bool:
    assert lot.recipe
    for task in lot.tasks:
        if not allows(task.option.sizes, size):
            return False
    for sizes in lot.recipe.sizes:
        if not allows(sizes, size):
            return False
    return size > 0


@kernel
def size_for(lot: SearchLot, output: float) -> float:
    """The smallest size that makes this much, or else the largest; 0 if the lot has no size."""
    assert lot.output
    smallest, largest, multiple = limits_of(lot)
    per_unit = lot.output.per_unit
    wanted = max(smallest, (output - lot.output.fixed) / per_unit if per_unit else 0.0)
    step = multiple or 1 / PER_UNIT
    size = (
        tidy(max(1.0, ceil(wanted / step - 1e-4) * 1.0) * step) if wanted > 0 else multiple or 1.0
    )
    if size > largest:
        size, step = tidy(floor(largest / step + SLACK) * step), -step
    for _ in range(MOST_MULTIPLES if multiple else 1):
        if is_lawful(lot, size):
            return size
        size = tidy(size + step)
    return 0.0


@kernel
def output_at(lot: SearchLot, size: float) -> float:
    assert lot.output
    return lot.output.fixed + lot.output.per_unit * size if size else 0.0


@kernel
def most_output(lot: SearchLot) -> float:
    largest = limits_of(lot)[1]
    return output_at(lot, largest) if largest < inf else inf
