"""CP-SAT at work: on the whole of a small part, for proofs, and on windows of any part."""

from math import ceil

from ortools.sat.python.cp_model import LinearExpr

from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.cpsat.model import Model
from scheduling.engine.search.cpsat.neighbourhoods import (
    alternatives,
    covers_all_choices,
    movable,
    neighbourhood,
)
from scheduling.engine.search.cpsat.objective import SCALE, moves
from scheduling.engine.search.cpsat.variables import Scope
from scheduling.engine.search.slices import Effort, LowerBound, Proposal
from scheduling.engine.search.stability import Stability
from scheduling.engine.settings import Objective

MOST_SHIFTS = 600
"""In one model: each open span adds to the domain of every task that may start in it."""
WINDOW_SECONDS = 0.5
WINDOW_MODES = 4


class Whole:
    """Solves the objective's levels in turn, with twice the time on each attempt."""

    def __init__(self, objective: ObjectiveFunction) -> None:
        self.objective, self.seconds = objective, 1.5

    def work(self, schedule: Schedule, effort: Effort) -> Proposal:
        bookings = movable(schedule)
        if not bookings:
            return Proposal(exhausted=True)
        last, complete = self._horizon(schedule)
        complete &= all(covers_all_choices(schedule, booking) for booking in bookings)
        scope = Scope({b: alternatives(schedule, b) for b in bookings}, 0, last, most_crews=1 << 20)
        model, least = Model(schedule, self.objective, scope), []
        *scored, ends = model.levels
        proved = True
        for level in scored:
            if isinstance(level, int):
                least.append(level / SCALE)
            elif proved:
                proved = model.minimise(level, self.seconds, effort)
                least.append(model.solver.best_objective_bound / SCALE if model.answered else 0.0)
                if proved:
                    model.variables.model.add(level <= round(model.solver.objective_value))
            else:
                least.append(0.0)
        if proved:
            model.minimise(ends, 0.3, effort)
        slices, self.seconds = round(self.seconds / WINDOW_SECONDS), 2 * self.seconds
        floor = (
            self._with_the_fixed(schedule, set(bookings), LowerBound(*least)) if complete else None
        )
        return Proposal(model.found, floor, exhausted=proved, slices=slices)

    def _with_the_fixed(
        self, schedule: Schedule, free: set[object], floor: LowerBound
    ) -> LowerBound:
        """Adds the price of the bookings that the model left out."""
        price = sum(booking.price for booking in schedule if booking not in free)
        if self.objective.kind == Objective.COST:
            return floor._replace(main=floor.main + price)
        return floor._replace(price=floor.price + price)

    def _horizon(self, schedule: Schedule) -> tuple[int, bool]:
        """A last tick for the model, and whether no better schedule can reach beyond it."""
        objective, instance = self.objective, schedule.instance
        end, score = max(booking.end for booking in schedule), objective.score(schedule)
        if objective.kind == Objective.MAKESPAN and not score.overdue:
            return end, True
        late = objective.lateness(schedule)
        if objective.kind == Objective.COST and not score.overdue:
            late = (
                score.main / objective.tick_cost
                if objective.tick_cost
                else instance.plant.clock.horizon
            )
        last = max([end, *(ceil(p.due + late / p.weight) for p in objective.promises)])
        promised = {step for promise in objective.promises for step in promise.steps}
        loose = any(
            not instance.links_out[step] and step not in promised for step in schedule.bookings
        )
        last = min(instance.plant.clock.horizon, 2 * last if loose else last)
        if any(len(booking.mode.time.spans(0, last)) > MOST_SHIFTS for booking in schedule):
            return min(last, 2 * end), False
        return last, not loose


class Windows:
    """The window grows while CP-SAT solves it in time, and shrinks when it does not."""

    def __init__(self, objective: ObjectiveFunction, stability: Stability | None) -> None:
        self.objective, self.stability, self.size = objective, stability, 10.0

    def work(self, schedule: Schedule, effort: Effort) -> Proposal:
        bookings = neighbourhood(schedule, self.objective, round(self.size), effort.chance)
        if not bookings:
            return Proposal(exhausted=True)
        modes = {}
        for booking in bookings:
            others = [mode for mode in alternatives(schedule, booking) if mode is not booking.mode]
            modes[booking] = [
                booking.mode,
                *effort.chance.sample(others, min(WINDOW_MODES, len(others))),
            ]
        first, last = min(b.start for b in bookings), max(b.end for b in bookings)
        margin = (last - first) // 4 + 1
        last = min(last + margin, schedule.instance.plant.clock.horizon)
        model = Model(
            schedule, self.objective, Scope(modes, max(0, first - margin), last, most_crews=2)
        )
        proved = model.minimise(self._objective(model), WINDOW_SECONDS, effort)
        self.size = min(300.0, max(3.0, self.size * (1.15 if proved else 0.8)))
        return Proposal(model.found)

    def _objective(self, model: Model) -> LinearExpr | float:
        """Near enough to one level after another; the score decides what is kept."""
        (overdue, main, price, ends), objective = model.levels, self.objective
        if steady := self.stability:
            hours = main * (steady.main_hours / SCALE) + price * (steady.price_hours / SCALE)
            return 100 * overdue + hours + steady.hours_per_move * moves(model.variables, steady)
        ticks = 1 / (objective.tick_cost or 1) if objective.kind == Objective.COST else 1.0
        return 100 * overdue + main * ticks + price * (0.001 / objective.hours) + ends * 0.1
