"""Compiled simulated annealing for a line that makes one unit a day, so a plan is a sequence.

Each unit is made as late as its due day and the units after it allow, so only their order is
searched. A unit that is pushed before the first day is short.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from scheduling.engine.lotsizing.construct import whole_needs
from scheduling.engine.lotsizing.line import LineRules, Schedule
from scheduling.engine.lotsizing.plan import Lot
from scheduling.engine.lotsizing.problem import LotProblem
from scheduling.engine.lotsizing.search.structure import changeover_costs

REACH = 30
"""How many places apart a move's two ends may be."""
HOT, COLD = 0.4, 0.03
"""Temperatures, as shares of the mean changeover cost."""
FORBIDDEN_FACTOR = 10
"""A forbidden changeover costs this many times the dearest unit and changeover together."""


class Units(NamedTuple):
    """The units to make, numbered by product and then by due day. A slot is an open day."""

    product: np.ndarray
    due_slot: np.ndarray
    cost: np.ndarray
    """Of each unit in each slot; the last column, which slot -1 reads, is for being short."""
    changeover: np.ndarray


class Annealer:
    def __init__(self, problem: LotProblem, seed: int) -> None:
        self.rules = rules = LineRules(problem, problem.lines[0])
        self.names = list(rules.recipes)
        self.days = np.array(
            [day for day in range(len(problem.days)) if any(rules.most(p, day) for p in self.names)]
        )
        self.random = np.random.default_rng(seed)
        self.units = self._units(problem)
        allowed = changeover_costs(rules)
        allowed = allowed[np.isfinite(allowed) & (allowed > 0)]
        self.scale = float(allowed.mean()) if allowed.size else 1.0
        self.order = np.argsort(self.units.due_slot, kind="stable")
        self.best = self.order.copy()
        self.best_cost = np.inf

    def _units(self, problem: LotProblem) -> Units:
        products = {product.name: product for product in problem.products}
        kinds: list[int] = []
        slots, costs = [], []
        for kind, name in enumerate(self.names):
            product = products[name]
            saved = product.shortage_cost - product.transport_cost - self.rules.recipes[name].cost
            first = len(kinds)
            for due, count in enumerate(whole_needs(product, [0] * len(problem.days))):
                slot = int(np.searchsorted(self.days, due, side="right")) - 1
                room = slot + 1 - (len(kinds) - first)
                for _ in range(min(count, room) if saved > 0 else 0):
                    kinds.append(kind)
                    slots.append(slot)
                    costs.append([*(float(product.holding_cost) * (due - self.days)), float(saved)])
        table = np.array(costs, dtype=float).reshape(len(kinds), len(self.days) + 1)
        changeover = changeover_costs(self.rules)
        allowed = np.isfinite(changeover)
        changeover[~allowed] = FORBIDDEN_FACTOR * (
            table.max(initial=1.0) + changeover[allowed].max(initial=0.0)
        )
        return Units(np.array(kinds, np.int64), np.array(slots, np.int64), table, changeover)

    def run(self, moves: int, progress: float) -> bool:
        """Anneals at the temperature for `progress` from 0 to 1. True if it beat its best."""
        temperature = self.scale * HOT * (COLD / HOT) ** progress
        before, seed = self.best_cost, int(self.random.integers(2**31))
        self.best_cost = _anneal(
            self.units, self.order, self.best, self.best_cost, temperature, moves, seed
        )
        return bool(self.best_cost < before)

    def schedule(self) -> Schedule:
        """The best sequence so far."""
        days: list[tuple[Lot, ...]] = [()] * len(self.rules.days)
        slot = len(self.days)
        for unit in self.best[::-1]:
            slot = min(slot - 1, self.units.due_slot[unit])
            if slot >= 0:
                days[self.days[slot]] = (Lot(self.names[self.units.product[unit]], 1),)
        return {self.rules.name: days}


@njit(cache=True, nogil=True)
def _anneal(
    units: Units,
    order: np.ndarray,
    best: np.ndarray,
    best_cost: float,
    temperature: float,
    moves: int,
    seed: int,
) -> float:
    np.random.seed(seed)
    count = len(order)
    slots = np.full(count + 1, units.cost.shape[1] - 1)
    cost = _changeovers(units, order, 0, count)
    for place in range(count - 1, -1, -1):
        slots[place] = max(-1, min(slots[place + 1] - 1, units.due_slot[order[place]]))
        cost += units.cost[order[place], slots[place]]
    trial, trial_slots = order.copy(), slots.copy()
    latest = np.zeros(len(units.changeover), np.int64)
    for _ in range(moves):
        if cost < best_cost - 1e-9:
            best_cost = cost
            _copy(order, best, 0, count)
        low, high = _propose(units.product, order, trial, latest)
        allowed = -temperature * np.log(1.0 - np.random.random())
        change = _changeovers(units, trial, low, high) - _changeovers(units, order, low, high)
        place = high
        trial_slots[high] = slots[high]
        while place > 0 and (place > low or trial_slots[place] != slots[place]):
            place -= 1
            slot = max(-1, min(trial_slots[place + 1] - 1, units.due_slot[trial[place]]))
            trial_slots[place] = slot
            change += units.cost[trial[place], slot] - units.cost[order[place], slots[place]]
        if change <= allowed:
            cost += change
            _copy(trial, order, low, high)
            _copy(trial_slots, slots, place, high)
        else:
            _copy(order, trial, low, high)
    return best_cost


@njit(cache=True, nogil=True, inline="always")
def _propose(
    product: np.ndarray, order: np.ndarray, trial: np.ndarray, latest: np.ndarray
) -> tuple[int, int]:
    """Moves the run at one end of a stretch to its other end, or swaps the runs at both ends."""
    count, draw = len(order), np.random.randint(0, 2**62)
    low = (draw >> 32) % count
    reach = REACH if draw & 1 else REACH // 4
    high = min(count, low + 2 + ((draw >> 16) & 0xFFFF) % reach)
    head, tail = low + 1, high - 1
    while draw & 6 and head < tail and product[order[head]] == product[order[low]]:
        head += 1
    while draw & 24 and tail > head and product[order[tail - 1]] == product[order[high - 1]]:
        tail -= 1
    kind = ((draw >> 5) & 0xFF) % 3
    if kind == 0 or tail < head:
        tail = head
    elif kind == 1:
        head = tail

    # A product's units keep their order, so the places are filled by product, last unit first.
    for place in range(low, high):
        latest[product[order[place]]] = order[place]
    place = high
    for start, stop in ((low, head), (head, tail), (tail, high)):
        for source in range(stop - 1, start - 1, -1):
            place -= 1
            trial[place] = latest[product[order[source]]]
            latest[product[order[source]]] -= 1
    return low, high


@njit(cache=True, nogil=True, inline="always")
def _changeovers(units: Units, order: np.ndarray, low: int, high: int) -> float:
    """The cost of the changeovers into, within and out of the places `low` to `high`."""
    cost = 0.0
    before = units.product[order[low - 1]] if low else len(units.changeover) - 1
    for place in range(low, min(high + 1, len(order))):
        cost += units.changeover[before, units.product[order[place]]]
        before = units.product[order[place]]
    return cost


@njit(cache=True, nogil=True, inline="always")
def _copy(source: np.ndarray, target: np.ndarray, low: int, high: int) -> None:
    for place in range(low, high):
        target[place] = source[place]
