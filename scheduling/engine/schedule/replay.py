"""Turning a proposed order of work into a valid schedule.

The searches work on simplified models and only propose. Replaying a proposal through `fitting`
enforces every rule, so whatever a search ignores can cost quality but never validity.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.network import StepKind
from scheduling.engine.schedule.bookings import Booking, Changeover
from scheduling.engine.schedule.fitting import Request, fit, fit_hold, force, ready, resume
from scheduling.engine.schedule.schedule import TAKE, Schedule
from scheduling.engine.time.clock import NEVER

MOST_RETRIES = 200


def is_fixed(instance: Instance, booking: Booking) -> bool:
    return booking.pinned or instance.steps[booking.step].kind == StepKind.CONFIRMED


def take_current_turn(schedule: Schedule, step: int) -> None:
    turn = schedule.instance.underway[step].turn
    if turn and turn.crew.resource:
        schedule.load(turn.crew.resource, turn.start, turn.end, UNIT, TAKE)


def replay(
    instance: Instance,
    proposal: Iterable[Booking],
    *,
    keep_times: bool = False,
    changeovers: Mapping[Booking, Changeover] | None = None,
) -> Schedule | None:
    """Places the bookings in the order of their starts, each as early as it then can be.

    With `keep_times` none moves earlier than proposed. `None` means that one found no room.
    """
    return Replay(instance, proposal, keep_times, changeovers or {}).run()


def in_order(instance: Instance, proposal: Iterable[Booking]) -> list[Booking]:
    """By start. Work whose predecessor was put off goes back with it, and pulls nothing forward."""
    turn: dict[Booking, int] = {}
    last: dict[int, int] = {}
    for booking in sorted(proposal, key=lambda booking: booking.step):
        step = booking.step
        turn[booking] = max(
            [booking.start, *(last.get(each, 0) for each in instance.predecessors(step))]
        )
        last[step] = max(turn[booking], last.get(step, 0))
    return sorted(turn, key=lambda booking: (turn[booking], booking.step, booking.start))


class Replay:
    def __init__(
        self,
        instance: Instance,
        proposal: Iterable[Booking],
        keep_times: bool,
        changeovers: Mapping[Booking, Changeover],
    ) -> None:
        self.instance, self.keep_times, self.hints = instance, keep_times, changeovers
        self.schedule = Schedule(instance)
        self.proposal = in_order(instance, proposal)
        self.by_step: dict[int, list[Booking]] = defaultdict(list)
        for booking in self.proposal:
            self.by_step[booking.step].append(booking)
        self.holds: dict[int, list[int]] = defaultdict(list)
        for position, hold in enumerate(instance.holds):
            if all(step in self.by_step for step in hold.steps):
                for step in hold.steps:
                    self.holds[step].append(position)
        self.busy_until: dict[LeafResource, int] = {}
        self.floors: dict[int, int] = {}

    def run(self) -> Schedule | None:
        schedule, instance = self.schedule, self.instance
        running = [booking for booking in self.proposal if booking.step in instance.underway]
        for booking in running:
            take_current_turn(schedule, booking.step)
        fixed = [booking for booking in self.proposal if is_fixed(instance, booking)]
        for booking in fixed:
            force(schedule, booking)
        for booking in running:
            if not booking.pinned:
                if not (rest := resume(schedule, booking.step, booking.turns)):
                    return None
                rest.number = booking.number
                force(schedule, rest)
        queue = Queue(self, {*running, *fixed}).entries
        if not self.place_all(queue):
            return None
        schedule.trail.clear()
        return schedule

    def place_all(self, queue: list[Booking | int]) -> bool:
        marks: list[int] = []
        retries: dict[int, int] = defaultdict(int)
        while len(marks) < len(queue):
            entry = queue[len(marks)]
            marks.append(self.schedule.mark())
            if isinstance(entry, Booking):
                if not self.place(entry):
                    return False
            elif later := self.place_hold(entry):
                steps = self.instance.holds[entry].steps
                retries[entry] += 1
                if later >= NEVER or retries[entry] > MOST_RETRIES:
                    return False
                self.floors |= {step: max(later, self.floors.get(step, 0)) for step in steps}
                first = len(marks) - 1
                for index, earlier in enumerate(queue[:first]):
                    if isinstance(earlier, Booking) and earlier.step in steps:
                        first = index
                        break
                self.schedule.undo(marks[first])
                del marks[first:]
        return True

    def place_hold(self, position: int) -> int:
        """0 once it is booked, else the start from which its steps are to be tried again."""
        hold = self.instance.holds[position]
        if any(step not in self.schedule.bookings for step in hold.steps):
            return NEVER
        modes = self.instance.hold_modes(hold)
        found = fit_hold(self.schedule, hold, modes)
        if isinstance(found, int) and self.instance.steps[hold.steps[0]].kind == StepKind.CONFIRMED:
            found = forced_hold(self.schedule, position)
        if isinstance(found, int):
            return found
        self.schedule.hold(position, found)
        return 0

    def place(self, wanted: Booking) -> bool:
        schedule, step, mode = self.schedule, wanted.step, wanted.mode
        if any(earlier not in schedule.bookings for earlier in self.instance.predecessors(step)):
            return False
        tick = max(ready(schedule, step, mode), self.floors.get(step, 0))
        tick = max(tick, wanted.start if self.keep_times else 0)
        queued = [resource for resource, _ in mode.uses if resource.single]
        if mode.setup_on and not mode.setup_on.single:
            queued.append(mode.setup_on)
        in_turn = max([tick, *(self.busy_until.get(resource, 0) for resource in queued)])
        request = Request(step, mode, in_turn, wanted.runs, wanted.turns, self.hints.get(wanted))
        found = fit(schedule, request)
        if found is None and not self.keep_times:
            found = fit(schedule, Request(step, mode, tick, wanted.runs))
        if found is None:
            return False
        found.booking.number = wanted.number
        booking = schedule.book(found)
        for resource in queued:
            schedule.put(self.busy_until, resource, max(booking.end, in_turn))
        return True


class Queue:
    """Each booking after those that it waits for, and each hold straight after its steps."""

    def __init__(self, replay: Replay, done: set[Booking]) -> None:
        self.instance, self.by_step, self.holds = replay.instance, replay.by_step, replay.holds
        self.entries: list[Booking | int] = []
        self._done = done
        self._opened: set[int] = set()
        self._cleared: set[int] = set()
        for booking in replay.proposal:
            self._add(booking)

    def _add_step(self, step: int) -> None:
        for booking in self.by_step[step]:
            self._add(booking)

    def _add_hold(self, position: int) -> None:
        self._opened.add(position)
        members = self.instance.holds[position].steps
        for step in members:
            for earlier in self.instance.predecessors(step):
                if earlier not in members:
                    self._add_step(earlier)
        for step in sorted(members, key=lambda step: self.by_step[step][0].start):
            self._add_step(step)
        self.entries.append(position)

    def _add(self, booking: Booking) -> None:
        # Holds are listed inner first, and the outermost must be opened first.
        for position in reversed(self.holds.get(booking.step, ())):
            if position not in self._opened:
                self._add_hold(position)
        if booking not in self._done:
            self._done.add(booking)
            if booking.step not in self._cleared:
                for earlier in self.instance.predecessors(booking.step):
                    self._add_step(earlier)
                self._cleared.add(booking.step)
            self.entries.append(booking)


def forced_hold(schedule: Schedule, position: int) -> Booking | int:
    """Confirmed work keeps its resource whether or not there is room."""
    hold = schedule.instance.holds[position]
    modes = schedule.instance.hold_modes(hold)
    start, end = min(map(schedule.start, hold.steps)), max(map(schedule.end, hold.steps))
    return Booking(-1, modes[0], start, end) if modes else NEVER
