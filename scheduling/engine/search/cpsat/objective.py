"""The figures of a `Score`, as sums of variables with whole coefficients."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from math import floor, isfinite

from ortools.sat.python.cp_model import IntVar, LinearExpr

from scheduling.engine.network import STOCK, StepKind
from scheduling.engine.schedule.objective import ObjectiveFunction, is_chosen, node_terms
from scheduling.engine.schedule.stability import Stability
from scheduling.engine.search.cpsat.variables import Moment, Variables
from scheduling.engine.settings import Objective

LARGEST_SUM = float(1 << 52)
"""Far from overflow, and exact in the floating point in which CP-SAT reports its bound."""
SCALES = (1, 3, 10, 60, 600, 6_000, 60_000, 6_000_000)
"""The first that makes all coefficients whole is taken. Rates by the hour give sixtieths."""
ROUNDING = 1e-7

Terms = list[tuple[IntVar, float]]


@dataclass(slots=True)
class Sum:
    """No variable is negative, so that coefficients which are rounded down keep a bound true."""

    terms: Terms = field(default_factory=list)
    constant: float = 0.0

    def add(self, other: "Sum", weight: float = 1.0) -> "Sum":
        self.terms += ((variable, factor * weight) for variable, factor in other.terms)
        self.constant += other.constant * weight
        return self


class Level:
    """A sum, scaled to whole numbers as finely as its size allows."""

    def __init__(
        self, variables: Variables, total: Sum, unit: Callable[[float], float] = float
    ) -> None:
        """`unit` turns the sum into the score's figure."""
        fixed = sum(factor for each, factor in total.terms if each is variables.true)
        terms = [(each, f) for each, f in total.terms if f and each is not variables.true]
        self.constant, self.unit = total.constant + fixed, unit
        largest = sum(abs(f) * max(1, variables.highs[each.index]) for each, f in terms)
        if not isfinite(largest):
            raise OverflowError("the costs are too large for CP-SAT to add up")
        factors = {factor for _, factor in terms}
        whole = (s for s in SCALES if all(abs(f * s - round(f * s)) < ROUNDING for f in factors))
        self.scale = min(next(whole, SCALES[-1]), LARGEST_SUM / (largest or 1))
        self.terms = [(each, floor(factor * self.scale + ROUNDING)) for each, factor in terms]
        self.expression = LinearExpr.weighted_sum(
            [each for each, _ in self.terms], [factor for _, factor in self.terms]
        )

    def value(self, values: list[int]) -> int:
        """`values` are by variable index."""
        return sum(factor * values[each.index] for each, factor in self.terms)

    def figure(self, value: float) -> float:
        return self.unit(self.constant + value / self.scale)


class Figures:
    """Each is built when first asked for, since it may add variables."""

    def __init__(self, variables: Variables, objective: ObjectiveFunction) -> None:
        self.variables, self.objective = variables, objective
        self.moving = {booking.step for booking in variables.activities}
        self.staying = [each for each in variables.rest if each.mode.alternative >= 0]
        self.fixed_end = max((booking.end for booking in self.staying), default=0)

    def ranked(self) -> list[Level]:
        """Overdue, main, rank and cost."""
        variables, objective = self.variables, self.objective
        overdue = Level(variables, self.lateness if objective.hard else Sum())
        if objective.kind == Objective.MAKESPAN:
            main = Level(variables, self.main, self._in_ticks)
        else:
            main = Level(variables, self.main)
        cost = Sum() if objective.kind == Objective.COST else self.cost
        return [overdue, main, Level(variables, self.rank), Level(variables, cost)]

    def ties(self) -> list[Level]:
        return [Level(self.variables, each) for each in (self.units_late, self.effort, self.delay)]

    def _in_ticks(self, position: float) -> float:
        return max(self.fixed_end, self.variables.axis.end_tick(round(position)))

    @cached_property
    def main(self) -> Sum:
        if self.objective.kind == Objective.MAKESPAN:
            return self.last_end
        if self.objective.kind == Objective.COST:
            return Sum().add(self.lateness, self.objective.tick_cost).add(self.cost)
        return self.lateness

    @cached_property
    def last_end(self) -> Sum:
        variables = self.variables
        ends = [a.stretch.end for b, a in variables.activities.items() if b.mode.alternative >= 0]
        last = self._latest([*ends, Moment.fixed(variables.axis.position(self.fixed_end))])
        return Sum([(last.variable, 1.0)])

    @cached_property
    def lateness(self) -> Sum:
        total = Sum()
        for each in self.objective.promises:
            total.add(self._ticks_late(each.steps, each.due), each.weight)
        return total

    @cached_property
    def rank(self) -> Sum:
        instance = self.variables.instance
        terms = [
            (chosen, mode.rank * booking.quantity)
            for booking, activity in self.variables.activities.items()
            if is_chosen(instance, booking.step)
            for mode, _, chosen, _ in activity.options
        ]
        fixed = sum(b.mode.rank * b.quantity for b in self.staying if is_chosen(instance, b.step))
        return Sum(terms, fixed + self._node_terms[0])

    @cached_property
    def cost(self) -> Sum:
        rest = self.variables.rest
        fixed = sum(booking.cost for booking in self.staying) + self._node_terms[1]
        fixed += sum(hold.money for hold in rest.held.values())
        return Sum(self.variables.costs, fixed + sum(c.cost for c in rest.changeovers.values()))

    @cached_property
    def _node_terms(self) -> tuple[float, float]:
        return node_terms(self.variables.instance)

    @cached_property
    def units_late(self) -> Sum:
        total = Sum()
        for each in self.objective.promises:
            for shipment in each.shipments:
                total.add(self._ticks_late(shipment.steps, each.due), float(shipment.quantity))
        return total

    @cached_property
    def effort(self) -> Sum:
        options = (option for each in self.variables.activities.values() for option in each.options)
        return Sum([(chosen, work) for mode, work, chosen, _ in options if mode.uses])

    @cached_property
    def delay(self) -> Sum:
        """In the axis's positions, which is near enough for a tie."""
        objective = self.objective
        total = Sum().add(self.last_end, objective.end_share)
        for each in objective.promises:
            if ends := self._ends(each.steps):
                weight = objective.urgency_share * objective.urgency(each.due, each.weight)
                total.terms.append((self._latest(ends).variable, weight))
        return total

    def starts(self, weight: Callable[[], float] = lambda: 1.0) -> Sum:
        """Of all work and turns. It draws them forward, which the decoder does not do for turns."""
        activities = self.variables.activities.values()
        stretches = (s for a in activities for s in [v.stretch for v in a.visits] or [a.stretch])
        return Sum([(stretch.start.variable, weight()) for stretch in stretches])

    def overhang(self, share: float) -> Sum:
        """How far each piece of work reaches into this last share of the schedule."""
        ends = [a.stretch.end for b, a in self.variables.activities.items() if b.mode.picks]
        since = round((1 - share) * max((end.hint for end in ends), default=0))
        return Sum([(self._latest([e], since).variable, 1.0) for e in ends if e.high > since])

    def net_hours(self, stability: Stability) -> Sum:
        """What `Stability.net` counts: the main figure and the cost, and a charge for each move."""
        variables, total = self.variables, Sum().add(self.main, stability.main_hours)
        if self.objective.kind != Objective.COST:
            total.add(self.cost, stability.cost_hours)
        for booking, activity in variables.activities.items():
            if booking.mode.picks and not stability.has_moved(booking):
                moved, start = variables.flag(False), activity.stretch.start
                if not isinstance(start.at, int):
                    variables.model.add(start.at == start.hint).only_enforce_if(~moved)
                own = [option.chosen for option in activity.options if option.mode is booking.mode]
                variables.model.add_bool_or([moved, *own])
                total.terms.append((moved, stability.hours_per_move))
        return total

    def _ends(self, steps: Iterable[int]) -> list[Moment]:
        variables = self.variables
        bookings = (b for s in steps if s in self.moving for b in variables.schedule.bookings[s])
        return [variables.activities[b].stretch.end for b in bookings if b in variables.activities]

    def _latest(self, moments: list[Moment], since: int = 0) -> Moment:
        """How far the latest of these lies beyond a position, if at all."""
        columns = zip(*((each.low, each.high, each.hint) for each in moments), strict=True)
        found = self.variables.moment(*(max(0, max(column) - since) for column in columns))
        for moment in moments:
            self.variables.in_order(moment, found.plus(since))
        return found

    def _ticks_late(self, steps: tuple[int, ...], due: float) -> Sum:
        """In clock time: the positions beyond the due date, and the closed time among them."""
        variables, axis = self.variables, self.variables.axis
        since = max(due, *map(self._not_before, steps))
        total, position = Sum(constant=since - due), axis.position(floor(since))
        if not (ends := [end for end in self._ends(steps) if end.high > position]):
            return total
        beyond = self._latest(ends, position)
        first, steps_up = axis.start_tick(position) + 1 - since, []
        if first == 1:
            total.terms.append((beyond.variable, 1.0))
        else:
            total.terms.append((self._latest([beyond], 1).variable, 1.0))
            steps_up.append((position, first))
        for edge, ticks in (*steps_up, *axis.gaps(position, position + beyond.high)):
            crossed = variables.flag(position + beyond.hint > edge)
            variables.model.add(beyond.at <= edge - position).only_enforce_if(~crossed)
            total.terms.append((crossed, ticks))
        return total

    def _not_before(self, step: int) -> int:
        """The tick before which the step does not end, whatever the model does."""
        rest, instance = self.variables.rest, self.variables.instance
        ticks = [booking.end for booking in rest.bookings.get(step, ())]
        if step in self.moving and instance.steps[step].kind == StepKind.SHIPMENT:
            anchors = (link.before for link in instance.links_in[step])
            fixed = (a for a in anchors if a.step == STOCK or a.step not in self.moving)
            ticks += [instance.steps[step].window.start_min, *map(rest.moment, fixed)]
        return max(ticks, default=0)
