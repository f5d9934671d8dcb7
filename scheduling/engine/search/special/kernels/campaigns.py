"""Annealing campaigns: which machines their cycles take, in which order, and which is partial.

A move is first judged on crew work and machine time alone, which takes no dispatching. Early in
a round that estimate is all that counts; later it only spares hopeless moves the full judgement.
"""

from math import exp, log
from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import (
    Floats,
    Ints,
    Ints2,
    below,
    entry,
    helper,
    tolerance,
    uniform,
)
from scheduling.engine.search.special.kernels.dispatching import (
    DEADLINE,
    DUE,
    FIRST_OPTION,
    FIRST_SLOT,
    FIRST_TURN,
    MACHINE,
    MOST_RUNS,
    ORDER,
    QUANTITY,
    RELEASE,
    RIGID,
    YIELD,
    Floor,
    Mill,
    Plan,
    crew_work,
    dispatch,
    length,
)

OPTION, RUNS, RANK, BIAS, FOLLOWING, PREVIOUS, WORK = range(7)


class State(NamedTuple):
    genes: Ints2
    """The rows of the plan and each campaign's crew work, for saving it and for undoing a move."""
    best: Ints2
    best_score: Floats
    journal: Ints2
    """Row, column and old value of each change in this move; the first entry counts them."""
    loads: Floats
    """The estimate's charge for each machine."""
    ends: Floats
    """By order."""
    seed: Ints


class Mood(NamedTuple):
    temperature: float
    crew_rate: float
    """What a tick of crew work counts as."""
    softness: float
    """Under `makespan`, ends within about this many ticks of the last count too; else 0."""
    target: float
    """Under `makespan`, by when the estimate wants each machine to be done."""
    price_rate: float
    price_worth: float
    """What a unit of price counts as on the way, and in judging the best."""
    rough: bool


@helper
def put(state: State, row: int, column: int, value: int) -> None:
    if state.genes[row, column] != value:
        state.journal[0, 0] += 1
        noted = state.journal[state.journal[0, 0]]
        noted[0], noted[1], noted[2] = row, column, state.genes[row, column]
        state.genes[row, column] = value


@helper
def undo(state: State) -> None:
    """Leaves the undone values in the journal, which so still tells what has changed."""
    for i in range(state.journal[0, 0], 0, -1):
        row, column, old = state.journal[i, 0], state.journal[i, 1], state.journal[i, 2]
        state.journal[i, 2], state.genes[row, column] = state.genes[row, column], old


@helper
def fill(mill: Mill, plan: Plan, state: State, campaign: int) -> int:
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
def relocate(mill: Mill, plan: Plan, state: State, slot: int, option: int, after: int) -> None:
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
def any_option(mill: Mill, state: State, campaign: int) -> int:
    first = mill.campaigns[campaign, FIRST_OPTION]
    return int(first + below(state.seed, mill.campaigns[campaign + 1, FIRST_OPTION] - first))


@helper
def allowed(mill: Mill, plan: Plan, slot: int, option: int) -> bool:
    if option < 0:
        return False
    same = mill.options[option, YIELD] == mill.options[plan.option[slot], YIELD]
    return bool(same or not mill.campaigns[mill.campaign_of[slot], RIGID])


@helper
def slot_on(plan: Plan, state: State, machine: int) -> int:
    """One of the machine's cycles, or -1."""
    node, found, count = len(plan.option) + machine, -1, 0
    each = plan.following[node]
    while each != node:
        count += plan.runs[each] > 0
        found = each if plan.runs[each] and below(state.seed, count) == 0 else found
        each = plan.following[each]
    return found


@helper
def disturb(mill: Mill, plan: Plan, state: State, slot: int, rough: bool) -> int:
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
def machine_load(mill: Mill, plan: Plan, mood: Mood, machine: int) -> float:
    """The estimate's charge for a machine's cycles, were crews never waited for."""
    node, end, charge = len(plan.option) + machine, 0, 0.0
    slot = mill.running[machine]
    if slot >= 0:
        row = mill.campaigns[mill.campaign_of[slot]]
        end = row[RELEASE] + length(
            mill, plan.option[slot], plan.runs[slot] - max(0, row[FIRST_TURN] - 1)
        )
    slot = plan.following[node]
    while slot != node:
        if plan.runs[slot]:
            row = mill.campaigns[mill.campaign_of[slot]]
            end = max(end, row[RELEASE]) + length(mill, plan.option[slot], plan.runs[slot])
            charge += mood.price_rate * mill.prices[plan.option[slot]] * plan.runs[slot]
            if not mood.softness:
                charge += 0.5 * mill.weights[row[ORDER]] * max(0, end - row[DUE])
        slot = plan.following[slot]
    return charge + (0.3 * max(0.0, end - mood.target) if mood.softness else 0.0)


@helper
def reload(mill: Mill, plan: Plan, state: State, mood: Mood) -> float:
    """Updates the charge of each machine that the journal bears on, and gives the change."""
    change = 0.0
    for i in range(1, state.journal[0, 0] + 1):
        row, slot, old = state.journal[i, 0], state.journal[i, 1], state.journal[i, 2]
        if row in (OPTION, RUNS, FOLLOWING) and slot < len(plan.option):
            for side in range(1 + (row == OPTION)):
                machine = mill.options[old if side else plan.option[slot], MACHINE]
                load = machine_load(mill, plan, mood, machine)
                change += load - state.loads[machine]
                state.loads[machine] = load
    return change


@helper
def judge(mill: Mill, plan: Plan, floor: Floor, state: State, mood: Mood) -> float:
    """Dispatches the plan, keeps it if it is the best, and gives its cost for annealing."""
    dispatch(mill, plan, floor)
    last, late, total = 0, 2 * floor.totals[3], 0.0
    for order in range(len(state.ends)):
        state.ends[order] = 0
    for slot in range(len(plan.option)):
        if plan.runs[slot]:
            row, end = mill.campaigns[mill.campaign_of[slot]], floor.end[slot]
            state.ends[row[ORDER]] = max(state.ends[row[ORDER]], end - row[DUE])
            late += 2 * max(0, end - row[DEADLINE])
            last = max(last, end)
    for order in range(len(state.ends)):
        late += mill.weights[order] * state.ends[order]
    score = late + mood.price_worth * floor.totals[1] + (last if mood.softness else 0)
    if score < state.best_score[0]:
        state.best_score[0] = score
        for row in range(state.genes.shape[0]):
            for column in range(state.genes.shape[1]):
                state.best[row, column] = state.genes[row, column]
    if mood.softness:
        for slot in range(len(plan.option)):
            if plan.runs[slot] and floor.end[slot] > last - 8 * mood.softness:
                total += exp((floor.end[slot] - last) / mood.softness)
        late += last + mood.softness * log(total)
    return float(late + mood.price_rate * floor.totals[1] + mood.crew_rate * floor.totals[2])


@helper
def refill(mill: Mill, plan: Plan, state: State, campaign: int) -> int:
    """The crew work that the move adds to a campaign."""
    before = state.genes[WORK, campaign]
    put(state, WORK, campaign, fill(mill, plan, state, campaign))
    return int(state.genes[WORK, campaign] - before)


@helper
def matters(plan: Plan, state: State) -> bool:
    """Whether the move changed a cycle that is in use."""
    for i in range(1, state.journal[0, 0] + 1):
        row, slot = state.journal[i, 0], state.journal[i, 1]
        if row == RUNS or (
            row in (OPTION, BIAS, FOLLOWING) and slot < len(plan.option) and plan.runs[slot]
        ):
            return True
    return False


@entry
def search(mill: Mill, plan: Plan, floor: Floor, state: State, mood: Mood, moves: int) -> None:
    """`moves` counts dispatches; a rough move is as much work as dispatching ten turns."""
    for campaign in range(len(mill.campaigns) - 1):
        state.journal[0, 0] = 0
        refill(mill, plan, state, campaign)
    for machine in range(len(mill.running)):
        state.loads[machine] = machine_load(mill, plan, mood, machine)
    cost = judge(mill, plan, floor, state, mood)
    dispatch_work = 1 + floor.totals[0] / 10
    credit = moves * dispatch_work
    while credit > 0:
        credit -= 1
        slot = below(state.seed, len(plan.option))
        campaign = mill.campaign_of[slot]
        if mill.campaigns[campaign, FIRST_TURN]:
            continue
        state.journal[0, 0] = 0
        other = mill.campaign_of[disturb(mill, plan, state, slot, mood.rough)]
        work = refill(mill, plan, state, campaign) + refill(mill, plan, state, other)
        limit = tolerance(state.seed, mood.temperature)
        estimate = mood.crew_rate * work + reload(mill, plan, state, mood)
        taken = estimate <= (limit if mood.rough else 4 * limit)
        if taken and not mood.rough and matters(plan, state):
            credit -= dispatch_work
            trial = judge(mill, plan, floor, state, mood)
            taken = trial <= cost + limit
            cost = trial if taken else cost
        if not taken:
            undo(state)
            reload(mill, plan, state, mood)
    judge(mill, plan, floor, state, mood)
