"""The values of a model's variables as bookings, with the crews and the technicians named."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import LinearExprT

from scheduling.engine.instance.modes import CrewWork
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.schedule.bookings import Booking, Changeover, Turn
from scheduling.engine.schedule.replay import replay
from scheduling.engine.search.cpsat.changeovers import Tended
from scheduling.engine.search.cpsat.variables import Activity, Variables
from scheduling.engine.search.incumbent import scored
from scheduling.engine.search.slices import Proposal, Relotted, Solution

Value = Callable[[LinearExprT], int]


class Answer(NamedTuple):
    bookings: list[Booking]
    changeovers: dict[Booking, Changeover]
    """Those with a technician, who may not serve the lines in the order in which they start."""

    def decoded(self, base: Solution) -> Solution | None:
        instance, steady = base.schedule.instance, base.stability
        found = replay(
            instance, self.bookings, keep_times=bool(steady), changeovers=self.changeovers
        )
        return scored(base.network, found, base.short, steady) if found else None

    def proposal(self, base: Solution) -> Proposal:
        if not self.changeovers or base.stability:
            return Proposal(self.bookings, base=base)
        found = self.decoded(base)
        return proposal_of(found) if found else Proposal()


def proposal_of(solution: Solution) -> Proposal:
    """A schedule that has been through the decoder is handed in as it is."""
    if solution.stability:
        return Proposal(list(solution.schedule), base=solution)
    return Proposal(relotted=Relotted(solution.network, solution.schedule, solution.short))


class Roster:
    """Names equal people for tasks that come in the order of their starts."""

    def __init__(self, variables: Variables) -> None:
        self.rest = variables.rest
        self.busy_until: dict[LeafResource, int] = defaultdict(int)

    def choose(self, people: Sequence[LeafResource], start: int, end: int) -> int:
        """The position of the free one who came free last."""

        def merit(i: int) -> tuple[bool, int]:
            until = self.busy_until[people[i]]
            blocked = self.rest.timeline(people[i]).blocked_until(start, end, UNIT)
            return until <= start and not blocked, until

        chosen = max(range(len(people)), key=merit)
        self.busy_until[people[chosen]] = end
        return chosen


def answer_of(variables: Variables, tended: list[Tended], value: Value) -> Answer:
    turns: list[tuple[Turn, list[CrewWork]]] = []
    moved = {
        old: booking_of(variables, activity, value, turns)
        for old, activity in variables.activities.items()
    }
    roster = Roster(variables)
    for turn, crews in sorted(turns, key=lambda each: each[0].start):
        people = [crew.resource for crew in crews if crew.resource]
        if len(people) > 1 and turn.start < turn.end:
            turn.crew = crews[roster.choose(people, turn.start, turn.end)]
    changeovers = {
        b: change for b, change in variables.rest.changeovers.items() if change.technician
    }
    axis = variables.axis
    for booking, stretch, stop, pools in sorted(tended, key=lambda each: value(each[1].start.at)):
        for pool in (pool for pool, chosen in pools if value(chosen)):
            old = next(before.setup for before, _, flag in stop.arcs if value(flag))
            start, end = axis.start_tick(value(stretch.start.at)), value(stretch.end.at)
            person = pool[roster.choose(pool, start, axis.end_tick(end))]
            hint = Changeover(old=old, start=start, technician=person)
            changeovers[moved.get(booking, booking)] = hint
    return Answer([moved.get(booking, booking) for booking in variables.schedule], changeovers)


def booking_of(
    variables: Variables, activity: Activity, value: Value, turns: list[tuple[Turn, list[CrewWork]]]
) -> Booking:
    """Adds its turns to `turns`, each with the crews that may take it."""
    axis, old = variables.axis, activity.booking
    mode = next(option.mode for option in activity.options if value(option.chosen))
    first, last = value(activity.stretch.start.at), value(activity.stretch.end.at)
    end = axis.end_tick(last)
    start = axis.start_tick(first) if first < last else end
    start = old.start if first == activity.stretch.start.hint else start
    found = Booking(old.step, mode, start, end, old.runs, number=old.number)
    if mode is old.mode and start == old.start:
        found.taken = old.taken
    for stretch, groups in activity.visits:
        crews = next(group for group, chosen in groups if value(chosen))
        since, until = value(stretch.start.at), value(stretch.end.at)
        found.turns.append(Turn(crews[0], axis.start_tick(since), axis.end_tick(until)))
        turns.append((found.turns[-1], crews))
    return found
