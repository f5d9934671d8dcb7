"""The variables of each free booking, all hinted from the schedule in hand."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntervalVar, IntVar

from scheduling.engine.instance.modes import CrewWork, Mode
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.schedule.bookings import Booking, Turn
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.time.calendars import WorkTime


class Scope(NamedTuple):
    """What is free, with the modes to consider, and between which ticks."""

    modes: dict[Booking, list[Mode]]
    first: int
    last: int
    most_crews: int


class Stretch(NamedTuple):
    start: IntVar
    size: IntVar
    end: IntVar


@dataclass(slots=True)
class Free:
    booking: Booking
    start: IntVar
    end: IntVar
    modes: dict[Mode, IntVar]
    turns: list[tuple[Stretch, dict[CrewWork, IntVar]]] = field(default_factory=list)


class Variables:
    def __init__(self, schedule: Schedule, scope: Scope) -> None:
        self.schedule, self.scope = schedule, scope
        self.model = cp_model.CpModel()
        self.true = self.model.new_constant(1)
        self.loads: dict[LeafResource, list[tuple[IntervalVar, int]]] = defaultdict(list)
        self.lengths = cache(self._lengths)
        self.free = [self._free(booking, modes) for booking, modes in scope.modes.items()]
        self.by_step: dict[int, list[Free]] = defaultdict(list)
        for free in self.free:
            self.by_step[free.booking.step].append(free)

    def number(self, low: int, high: int, hint: int) -> IntVar:
        variable = self.model.new_int_var(low, max(low, high), "")
        self.model.add_hint(variable, hint)
        return variable

    def flag(self, hint: bool) -> IntVar:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable

    def one_of(self, hints: list[bool]) -> list[IntVar]:
        if len(hints) == 1:
            return [self.true]
        flags = [self.flag(hint) for hint in hints]
        self.model.add_exactly_one(flags)
        return flags

    def _stretch(self, start: int, end: int, shortest: int = 0) -> Stretch:
        first, last = self.scope.first, self.scope.last
        stretch = Stretch(
            self.number(min(first, start), last, start),
            self.number(min(shortest, end - start), last, end - start),
            self.number(min(first, start), last, end),
        )
        self.model.new_interval_var(*stretch, "")
        return stretch

    def _free(self, booking: Booking, modes: list[Mode]) -> Free:
        whole = self._stretch(booking.start, booking.end, min(mode.work for mode in modes))
        flags = self.one_of([mode is booking.mode for mode in modes])
        free = Free(booking, whole.start, whole.end, dict(zip(modes, flags, strict=True)))
        if booking.runs:
            self._turns(free)
        for mode, chosen in free.modes.items():
            if booking.runs:
                interval = self.model.new_optional_interval_var(*whole, chosen, "")
            else:
                hint = booking.start if mode is booking.mode else None
                interval = self._working(whole, mode.time, mode.work, chosen, hint)
            for resource, units in mode.uses:
                self.loads[resource].append((interval, units))
        return free

    def _turns(self, free: Free) -> None:
        """A cycle's turns, each with one crew and a run's time after the one before."""
        booking, model = free.booking, self.model
        cycle, underway = booking.mode.cycle, self.schedule.instance.underway.get(booking.step)
        assert cycle is not None
        run = sum(mode.cycle.run * chosen for mode, chosen in free.modes.items() if mode.cycle)
        ready: cp_model.LinearExprT = underway.ready if underway else free.start
        for number, turn in enumerate(booking.turns, booking.runs + 2 - len(booking.turns)):
            stretch, crews = self._stretch(turn.start, turn.end), self._crews(cycle.crews, turn)
            flags = self.one_of([crew == turn.crew for crew in crews])
            for crew, chosen in zip(crews, flags, strict=True):
                work, hint = (
                    crew.turn(number, booking.runs),
                    turn.start if crew == turn.crew else None,
                )
                interval = self._working(stretch, crew.time, work, chosen, hint)
                if crew.resource and work:
                    self.loads[crew.resource].append((interval, UNIT))
            model.add(stretch.start >= ready)
            free.turns.append((stretch, dict(zip(crews, flags, strict=True))))
            ready = stretch.end + run if number else stretch.end
        model.add(free.start == (0 if underway else free.turns[0][0].start))
        model.add(free.end == free.turns[-1][0].end)

    def _crews(self, crews: tuple[CrewWork, ...], turn: Turn) -> list[CrewWork]:
        at = crews.index(turn.crew)
        return [*crews[at:], *crews[:at]][: self.scope.most_crews]

    def _working(
        self, stretch: Stretch, time: WorkTime, work: int, chosen: IntVar, hint: int | None
    ) -> IntervalVar:
        """Pausing over closed time gives work a handful of lengths, with a flag for each."""
        model = self.model
        if time.unbroken or not work:
            model.add(stretch.size == work).only_enforce_if(chosen)
            return model.new_optional_fixed_size_interval_var(stretch.start, work, chosen, "")
        flags = []
        for length, starts in self.lengths(time, work).items():
            flags.append(self.flag(hint is not None and starts.contains(hint)))
            model.add_linear_expression_in_domain(stretch.start, starts).only_enforce_if(flags[-1])
            model.add(stretch.size == length).only_enforce_if(flags[-1])
        model.add(sum(flags) == chosen)
        return model.new_optional_interval_var(*stretch, chosen, "")

    def _lengths(self, time: WorkTime, work: int) -> dict[int, cp_model.Domain]:
        """The starts that give each length."""
        starts = defaultdict(list)
        for start, closing in time.spans(self.scope.first, self.scope.last):
            tick = start
            while tick < closing and (end := time.add(tick, work)) <= self.scope.last:
                until = min(closing - 1, tick + time.closing_after(end - 1) - end)
                starts[end - tick].append([tick, until])
                tick = until + 1
        return {length: cp_model.Domain.from_intervals(each) for length, each in starts.items()}
