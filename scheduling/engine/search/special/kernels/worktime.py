"""Working time and blocked time, looked up in tables."""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import Ints, Ints2, helper


class Times(NamedTuple):
    position: Ints2
    """By calendar, the open ticks before each tick."""
    tick: Ints2
    """By calendar, the tick at each position."""
    first_block: Ints
    blocks: Ints2
    """Start and end of what else occupies each resource."""


@helper
def done_at(times: Times, calendar: int, start: int, work: int) -> int:
    """When work that may begin at `start` ends. Beyond the tables, time is always open."""
    last = times.position.shape[1] - 1
    if work == 0 or start >= last:
        return start + work
    position = times.position[calendar, start] + work - 1
    return int(times.tick[calendar, position] + 1) if position < last else int(position + 1)


@helper
def clear_of_blocks(times: Times, resource: int, start: int, ticks: int) -> int:
    for block in range(times.first_block[resource], times.first_block[resource + 1]):
        if start < times.blocks[block, 1] and start + ticks > times.blocks[block, 0]:
            start = times.blocks[block, 1]
    return start
