"""The moves on campaigns, with a journal by which each is undone."""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import (
    Floats,
    Ints,
    Ints2,
    below,
    helper,
    uniform,
)
from scheduling.engine.search.special.kernels.playout import (
    FIRST_OPTION,
    FIRST_SLOT,
    MACHINE,
    MOST_RUNS,
    QUANTITY,
    RIGID,
    YIELD,
    Mill,
    Sequences,
    crew_work,
    length,
)

OPTION, RUNS, RANK, BIAS, FOLLOWING, PREVIOUS, WORK = range(7)


class MillState(NamedTuple):
    genes: Ints2
    """The rows of the plan and each campaign's crew work, for saving it and for undoing a move."""
    best: Ints2
    best_score: Floats
    """Its main figure, cost, delay and last end."""
    journal: Ints2
    """Row, column and old value of each change in this move; the first entry counts them."""
    loads: Floats
    """The estimate's charge for each machine."""
    ends: Floats
    """By order."""
    seed: Ints


@helper
def put(state: MillState, row: int, column: int, value: int) -> None:
    if state.genes[row, column] != value:
        state.journal[0, 0] += 1
        noted = state.journal[state.journal[0, 0]]
        noted[0], noted[1], noted[2] = row, column, state.genes[row, column]
        state.genes[row, column] = value


@helper
def undo(state: MillState) -> None:
    """Leaves the undone values in the journal, which so still tells what has changed."""
    for i in range(state.journal[0, 0], 0, -1):
        row, column, old = state.journal[i, 0], state.journal[i, 1], state.journal[i, 2]
        state.journal[i, 2], state.genes[row, column] = state.genes[row, column], old


@helper
def fill(mill: Mill, plan: Sequences, state: MillState, campaign: int) -> int:
    """Gives the slots their runs, in rank order, and tells the crew work."""
    left, work = mill.campaigns[campaign, QUANTITY], 0
    for i in range(mill.campaigns[campaign, FIRST_SLOT], mill.campaigns[campaign + 1, FIRST_SLOT]):
        slot = plan.rank[i]
        option = mill.options[plan.option[slot]]
        runs = (
            min(option[MOST_RUNS], (left + option[YIELD] - 1) // option[YIELD]) if left > 0 else 0
        )
        put(state, RUNS, slot, runs)
        left -= runs * option[YIELD]
        work += crew_work(mill, plan.option[slot], runs)
    return work


@helper
def relocate(
    mill: Mill, plan: Sequences, state: MillState, slot: int, option: int, after: int
) -> None:
    """`after` is a slot on the option's machine or its node, or -1 for any place there."""
    put(state, FOLLOWING, plan.previous[slot], plan.following[slot])
    put(state, PREVIOUS, plan.following[slot], plan.previous[slot])
    if after < 0:
        node = after = len(plan.option) + mill.options[option, MACHINE]
        each, places = plan.following[node], 1
        while each != node:
            places += plan.runs[each] > 0
            after = each if plan.runs[each] and below(state.seed, places) == 0 else after
            each = plan.following[each]
    put(state, OPTION, slot, option)
    put(state, FOLLOWING, slot, plan.following[after])
    put(state, PREVIOUS, slot, after)
    put(state, PREVIOUS, plan.following[after], slot)
    put(state, FOLLOWING, after, slot)


@helper
def any_option(mill: Mill, state: MillState, campaign: int) -> int:
    first = mill.campaigns[campaign, FIRST_OPTION]
    return int(first + below(state.seed, mill.campaigns[campaign + 1, FIRST_OPTION] - first))


@helper
def allowed(mill: Mill, plan: Sequences, slot: int, option: int) -> bool:
    if option < 0:
        return False
    same = mill.options[option, YIELD] == mill.options[plan.option[slot], YIELD]
    return bool(same or not mill.campaigns[mill.campaign_of[slot], RIGID])


@helper
def slot_on(plan: Sequences, state: MillState, machine: int) -> int:
    """One of the machine's cycles, or -1."""
    node, found, count = len(plan.option) + machine, -1, 0
    each = plan.following[node]
    while each != node:
        count += plan.runs[each] > 0
        found = each if plan.runs[each] and below(state.seed, count) == 0 else found
        each = plan.following[each]
    return found


@helper
def disturb(mill: Mill, plan: Sequences, state: MillState, slot: int, rough: bool) -> int:
    """Makes one random change around a slot. Gives a second slot that it touched, or the same."""
    seed, campaign = state.seed, mill.campaign_of[slot]
    kind, option = below(seed, 8 if rough else 12), any_option(mill, state, campaign)
    first, last = mill.campaigns[campaign, FIRST_SLOT], mill.campaigns[campaign + 1, FIRST_SLOT]
    mate = first + below(seed, last - first)
    if kind >= 10:
        reach = length(mill, plan.option[slot], plan.runs[slot])
        put(state, BIAS, slot, int((uniform(seed) - 0.5) * reach * uniform(seed) * 2))
    elif kind >= 8:
        relocate(mill, plan, state, slot, plan.option[slot], -1)
    elif kind == 7 and not mill.campaigns[campaign, RIGID]:
        other = first + below(seed, last - first)
        one, two = plan.rank[mate], plan.rank[other]
        put(state, RANK, mate, two)
        put(state, RANK, other, one)
    elif allowed(mill, plan, slot, option):
        machine, home = mill.options[option, MACHINE], mill.options[plan.option[slot], MACHINE]
        other = slot_on(plan, state, machine) if 3 <= kind < 6 and machine != home else -1
        vacated = plan.previous[slot]
        relocate(mill, plan, state, slot, option, other)
        if other >= 0:
            theirs = mill.campaign_of[other]
            back = mill.option_on[theirs, home] if kind < 5 else any_option(mill, state, theirs)
            if allowed(mill, plan, other, back):
                relocate(mill, plan, state, other, back, vacated if kind < 5 else -1)
            return other
        second = any_option(mill, state, campaign)
        if kind in (2, 6) and allowed(mill, plan, mate, second):
            relocate(mill, plan, state, mate, second, -1)
    return slot


@helper
def refill(mill: Mill, plan: Sequences, state: MillState, campaign: int) -> int:
    """The crew work that the move adds to a campaign."""
    before = state.genes[WORK, campaign]
    put(state, WORK, campaign, fill(mill, plan, state, campaign))
    return int(state.genes[WORK, campaign] - before)


@helper
def matters(plan: Sequences, state: MillState) -> bool:
    """Whether the move changed a cycle that is in use."""
    for i in range(1, state.journal[0, 0] + 1):
        row, slot = state.journal[i, 0], state.journal[i, 1]
        if row == RUNS or (
            row in (OPTION, BIAS, FOLLOWING) and slot < len(plan.option) and plan.runs[slot]
        ):
            return True
    return False
