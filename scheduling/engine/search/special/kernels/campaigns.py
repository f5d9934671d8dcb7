"""Annealing campaigns: which machines their cycles take, in which order, and which is partial.

A move is first judged on crew work and machine time alone, which takes no playing out. Early in
a round that estimate is all that counts; later it only spares hopeless moves the full judgement.
"""

from math import exp, log
from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import (
    below,
    helper,
    tolerance,
)
from scheduling.engine.search.special.kernels.campaign_moves import (
    FOLLOWING,
    OPTION,
    RUNS,
    MillState,
    disturb,
    matters,
    refill,
    undo,
)
from scheduling.engine.search.special.kernels.playout import (
    COST,
    CREW_WORK,
    DEADLINE,
    DUE,
    FIRST_TURN,
    LONG,
    MACHINE,
    ORDER,
    OVERLAP,
    RELEASE,
    TURNS,
    URGENCY,
    WEIGHT,
    Mill,
    Playout,
    Sequences,
    length,
    play_out,
)

LAST_END = 3
"""In a score."""
LATE_ESTIMATE, END_ESTIMATE = 0.5, 0.3
"""What the estimate charges for a tick late, and for one by which a machine misses the target."""
LENIENCE = 4
"""A move is played out unless its estimate is this many times worse than would be accepted."""
BREACH = 2
"""The ticks late that count for one beyond a deadline, or in blocked time."""
TURNS_PER_ESTIMATE = 10
"""An estimate is as much work as playing out this many turns."""


class MillWeights(NamedTuple):
    """What the annealing cost counts, in ticks."""

    temperature: float
    crew_rate: float
    """For a tick of crew work."""
    late_rate: float
    cost_rate: float
    softness: float
    """Ends within about this many ticks of the last count too. With 0 not even the last does."""
    target: float
    """By when the estimate wants each machine to be done."""
    cost_worth: float
    end_worth: float
    """These two are what cost and the last end add to the main figure of a score."""
    rough: bool
    """Whether moves are judged by the estimate alone."""


@helper
def machine_load(mill: Mill, plan: Sequences, weights: MillWeights, machine: int) -> float:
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
            charge += weights.cost_rate * mill.costs[plan.option[slot]] * plan.runs[slot]
            if not weights.end_worth:
                charge += LATE_ESTIMATE * mill.orders[row[ORDER], WEIGHT] * max(0, end - row[DUE])
        slot = plan.following[slot]
    return charge + (END_ESTIMATE * max(0.0, end - weights.target) if weights.softness else 0.0)


@helper
def reload(mill: Mill, plan: Sequences, state: MillState, weights: MillWeights) -> float:
    """Updates the charge of each machine that the journal bears on, and gives the change."""
    change = 0.0
    for i in range(1, state.journal[0, 0] + 1):
        row, slot, old = state.journal[i, 0], state.journal[i, 1], state.journal[i, 2]
        if row in (OPTION, RUNS, FOLLOWING) and slot < len(plan.option):
            for side in range(1 + (row == OPTION)):
                machine = mill.options[old if side else plan.option[slot], MACHINE]
                load = machine_load(mill, plan, weights, machine)
                change += load - state.loads[machine]
                state.loads[machine] = load
    return change


@helper
def keep_if_best(state: MillState, main: float, cost: float, delay: float, last: int) -> None:
    best = state.best_score
    if (main, cost, delay) < (best[0], best[1], best[2]):
        best[0], best[1], best[2], best[LAST_END] = main, cost, delay, last
        for row in range(state.genes.shape[0]):
            for column in range(state.genes.shape[1]):
                state.best[row, column] = state.genes[row, column]


@helper
def judge(
    mill: Mill, plan: Sequences, playout: Playout, state: MillState, weights: MillWeights
) -> float:
    """Plays the plan out, keeps it if it is the best, and gives its cost for annealing."""
    play_out(mill, plan, playout)
    last, late, delay, cost = 0, BREACH * playout.totals[OVERLAP], 0.0, playout.totals[COST]
    for order in range(len(state.ends)):
        state.ends[order] = -LONG
    for slot in range(len(plan.option)):
        if plan.runs[slot]:
            row, end = mill.campaigns[mill.campaign_of[slot]], playout.end[slot]
            state.ends[row[ORDER]] = max(state.ends[row[ORDER]], end - row[DUE])
            late += BREACH * max(0, end - row[DEADLINE])
            last = max(last, end)
    for order in range(len(state.ends)):
        late += mill.orders[order, WEIGHT] * max(0.0, state.ends[order])
        delay += mill.orders[order, URGENCY] * state.ends[order]
    main = late + weights.cost_worth * cost + weights.end_worth * last
    keep_if_best(state, main, cost, delay + last, last)
    total = (
        weights.late_rate * late
        + weights.cost_rate * cost
        + weights.crew_rate * playout.totals[CREW_WORK]
    )
    if weights.softness:
        near = 0.0
        for slot in range(len(plan.option)):
            if plan.runs[slot] and playout.end[slot] > last - 8 * weights.softness:
                near += exp((playout.end[slot] - last) / weights.softness)
        total += last + weights.softness * log(near) + delay
    return float(total)


def anneal(
    mill: Mill,
    plan: Sequences,
    playout: Playout,
    state: MillState,
    weights: MillWeights,
    moves: int,
) -> None:
    """`moves` counts playouts, or as much work in estimates."""
    for campaign in range(len(mill.campaigns) - 1):
        state.journal[0, 0] = 0
        refill(mill, plan, state, campaign)
    for machine in range(len(mill.running)):
        state.loads[machine] = machine_load(mill, plan, weights, machine)
    cost = judge(mill, plan, playout, state, weights)
    playout_work = 1 + playout.totals[TURNS] / TURNS_PER_ESTIMATE
    credit = moves * playout_work
    while credit > 0:
        credit -= 1
        slot = below(state.seed, len(plan.option))
        campaign = mill.campaign_of[slot]
        if mill.campaigns[campaign, FIRST_TURN]:
            continue
        state.journal[0, 0] = 0
        other = mill.campaign_of[disturb(mill, plan, state, slot, weights.rough)]
        work = refill(mill, plan, state, campaign) + refill(mill, plan, state, other)
        limit = tolerance(state.seed, weights.temperature)
        estimate = weights.crew_rate * work + reload(mill, plan, state, weights)
        taken = estimate <= (limit if weights.rough else LENIENCE * limit)
        if taken and not weights.rough and matters(plan, state):
            credit -= playout_work
            trial = judge(mill, plan, playout, state, weights)
            taken = trial <= cost + limit
            cost = trial if taken else cost
        if not taken:
            undo(state)
            reload(mill, plan, state, weights)
    judge(mill, plan, playout, state, weights)
