"""The values of a model's variables as bookings, with the crews and the technicians named."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from scheduling.engine.instance.modes import CrewWork, Mode
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.schedule.bookings import Booking, Changeover, Turn
from scheduling.engine.schedule.replay import is_fixed, replay
from scheduling.engine.search.cpsat.changeovers import Tended
from scheduling.engine.search.cpsat.pools import machine_of, terms_of
from scheduling.engine.search.cpsat.variables import BookingVariables, Variables
from scheduling.engine.search.cpsat.work import chooses_a_machine
from scheduling.engine.search.incumbent import scored
from scheduling.engine.search.slices import Proposal, Relotted, Solution

Unnamed = tuple[Turn, list[CrewWork], LeafResource | None]
"""A turn, the crews that may take it, and the one that had it if it has not moved."""


class Answer(NamedTuple):
    bookings: list[Booking]
    changeovers: dict[Booking, Changeover]
    """Those with a technician, who may not serve the lines in the order in which they start."""
    narrowed: dict[Booking, Mode]
    """For a booking whose members the model chose, its mode with only those."""

    def decoded(self, base: Solution) -> Solution | None:
        instance, steady = base.schedule.instance, base.stability
        twins = {each: replace(each, mode=mode) for each, mode in self.narrowed.items()}
        hints = {twins.get(each, each): hint for each, hint in self.changeovers.items()}
        bookings = [twins.get(each, each) for each in self.bookings]
        found = replay(instance, bookings, keep_times=bool(steady), changeovers=hints)
        if found is None:
            return None
        for each in self.narrowed:
            found.bookings[each.step][0].mode = each.mode
        return scored(base.network, found, base.short, steady)

    def proposal(self, base: Solution) -> Proposal:
        """Bookings cannot tell the driver of technicians and members, so those are decoded here."""
        if not (self.changeovers or self.narrowed):
            return Proposal(self.bookings, base=base)
        found = self.decoded(base)
        return proposal_of(found) if found else Proposal()


def proposal_of(solution: Solution) -> Proposal:
    """A schedule that has been through the decoder is handed in as it is."""
    if solution.stability:
        return Proposal(list(solution.schedule), base=solution)
    return Proposal(relotted=Relotted(solution.network, solution.schedule, solution.short))


class Roster:
    """Names equal people or machines for tasks that come in the order of their starts."""

    def __init__(self, variables: Variables) -> None:
        self.rest = variables.rest
        self.busy_until: dict[LeafResource, int] = defaultdict(int)

    def choose(
        self,
        people: Sequence[LeafResource],
        start: int,
        end: int,
        usual: LeafResource | None = None,
    ) -> int:
        """The position of a free one: the usual one, or else the one that came free last."""

        def merit(i: int) -> tuple[bool, bool, int]:
            until = self.busy_until[people[i]]
            blocked = self.rest.timeline(people[i]).blocked_until(start, end, UNIT)
            return until <= start and not blocked, people[i] is usual, until

        chosen = max(range(len(people)), key=merit)
        self.busy_until[people[chosen]] = end
        return chosen


def answer_of(variables: Variables, tended: list[Tended], values: Sequence[int]) -> Answer:
    turns: list[Unnamed] = []
    moved = {
        old: booking_of(variables, activity, values, turns)
        for old, activity in variables.activities.items()
    }
    roster = Roster(variables)
    name_machines(variables, moved, roster)
    for turn, crews, usual in sorted(turns, key=lambda each: each[0].start):
        people = [crew.resource for crew in crews if crew.resource]
        if len(people) > 1 and turn.start < turn.end:
            turn.crew = crews[roster.choose(people, turn.start, turn.end, usual)]
    changeovers = {
        b: change for b, change in variables.rest.changeovers.items() if change.technician
    }
    axis = variables.axis
    for booking, stretch, stop, pools in sorted(
        tended, key=lambda each: each[1].start.value(values)
    ):
        for pool in (pool for pool, chosen in pools if values[chosen.index]):
            old = next(before.setup for before, _, flag in stop.arcs if values[flag.index])
            start, end = axis.start_tick(stretch.start.value(values)), stretch.end.value(values)
            was = variables.schedule.changeovers.get(booking)
            usual = was.technician if was and was.start == start else None
            person = pool[roster.choose(pool, start, axis.end_tick(end), usual)]
            hint = Changeover(old=old, start=start, technician=person)
            changeovers[moved.get(booking, booking)] = hint
    bookings = [moved.get(booking, booking) for booking in variables.schedule]
    return Answer(bookings, changeovers, dict(narrowed_modes(variables, moved, values)))


def narrowed_modes(
    variables: Variables, moved: dict[Booking, Booking], values: Sequence[int]
) -> Iterator[tuple[Booking, Mode]]:
    leaves = variables.instance.plant.leaves
    for old in variables.schedule if variables.contested else ():
        if activity := variables.activities.get(old):
            named = next(each.named for each in activity.options if values[each.chosen.index])
        else:
            named = () if is_fixed(variables.instance, old) or old.runs else tuple(old.taken)
        booking = moved.get(old, old)
        if named and any(len(use.members) > 1 for use in booking.mode.uses):
            names = {leaves[number].name for number in named if number is not None}
            yield booking, booking.mode.only(names)


def name_machines(variables: Variables, moved: dict[Booking, Booking], roster: Roster) -> None:
    choosing = [old for old in moved if chooses_a_machine(variables, variables.activities[old])]
    for old in moved.keys() - choosing if variables.machines else ():
        for resource, _ in old.uses:
            if resource in variables.machines:
                roster.busy_until[resource] = moved[old].end
    for old in sorted(choosing, key=lambda each: moved[each].start):
        new = moved[old]
        if pool := variables.machines.get(machine_of(new.mode)):
            # A cycle that has not moved keeps its machine if it can.
            usual = machine_of(old.mode) if new.start == old.start else None
            machine, terms = (
                pool[roster.choose(pool, new.start, new.end, usual)],
                terms_of(new.mode),
            )
            modes = variables.scope.free[old]
            new.mode = next(m for m in modes if machine_of(m) is machine and terms_of(m) == terms)
            new.taken = []


def booking_of(
    variables: Variables, activity: BookingVariables, values: Sequence[int], turns: list[Unnamed]
) -> Booking:
    """Adds its turns to `turns`."""
    axis, old = variables.axis, activity.booking
    mode = next(option.mode for option in activity.options if values[option.chosen.index])
    first, last = activity.stretch.start.value(values), activity.stretch.end.value(values)
    end = axis.end_tick(last)
    start = axis.start_tick(first) if first < last else end
    start = old.start if first == activity.stretch.start.hint else start
    found = Booking(old.step, mode, start, end, old.runs, number=old.number)
    if mode is old.mode and start == old.start:
        found.taken = old.taken
    for (stretch, groups), was in zip(activity.visits, old.turns, strict=True):
        crews = next(group for group, chosen in groups if values[chosen.index])
        since, until = stretch.start.value(values), stretch.end.value(values)
        found.turns.append(Turn(crews[0], axis.start_tick(since), axis.end_tick(until)))
        usual = was.crew.resource if since == stretch.start.hint else None
        turns.append((found.turns[-1], crews, usual))
    return found
