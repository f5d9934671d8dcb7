"""Carrying a stored plan's times, resources and pins over to an instance's steps."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.modes import CycleWork, Mode
from scheduling.engine.network import Network, StepKind
from scheduling.engine.plan import Activity, Plan, Task, TaskKind
from scheduling.engine.problem import OrderStatus
from scheduling.engine.schedule.bookings import Booking, Changeover, Placement, Turn
from scheduling.engine.schedule.fitting import blank
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule


def step_keys(network: Network) -> list[tuple[object, ...]]:
    """What makes a step the same one in another plan: its order, its operation and its turn."""
    seen: Counter[tuple[object, ...]] = Counter()
    keys: list[tuple[object, ...]] = []
    for step in network.steps:
        key = step.kind, step.cause, network.ways[step.ways[0]].path[0] if step.ways else None
        seen[key] += 1
        keys.append((*key, seen[key]))
    return keys


def used_by(activity: Activity) -> set[str]:
    return {use.resource for use in activity.uses}


def is_mode_of(instance: Instance, mode: Mode, activity: Activity) -> bool:
    exists, used = activity.status != OrderStatus.PROPOSED, used_by(activity)
    return (
        instance.ways[mode.alternative].path[-1] == activity.operation
        and (mode.cycle.speed if mode.cycle else 0) == activity.speed
        and (exists or mode.window.may_start(max(0, instance.plant.clock.up(activity.start))))
        and all(map(mode.takes, used))
        and used == {pick.resource.name for pick in mode.only(used).picks}
    )


class StoredWork:
    """A plan's work as bookings to replay. `steps` maps the plan's steps to the instance's."""

    def __init__(self, instance: Instance, plan: Plan, steps: dict[int, int]) -> None:
        self.instance, self.clock = instance, instance.plant.clock
        self.bookings: dict[int, Booking] = {}
        """By activity."""
        self.changeovers: dict[Booking, Changeover] = {}
        tasks = defaultdict(list)
        for task in plan.tasks:
            tasks[task.activity].append(task)
        for activity in plan.activities:
            if activity.step in steps and activity.step is not None:
                self._carry(steps[activity.step], activity, tasks[activity.id])

    def _tick(self, moment: datetime) -> int:
        return max(0, self.clock.up(moment))

    def _carry(self, step: int, activity: Activity, tasks: list[Task]) -> None:
        modes = self.instance.modes[step]
        mode = next((each for each in modes if is_mode_of(self.instance, each, activity)), None)
        if mode is None:
            return
        underway = self.instance.underway.get(step)
        runs = underway.runs if underway else activity.runs
        booking = self.bookings[activity.id] = blank(Placement, self.instance, step, mode, runs)
        booking.start, booking.end = self._tick(activity.start), self._tick(activity.end)
        booking.pinned = activity.pinned and activity.start >= self.clock.origin
        booking.taken = [use.members[0] for use in mode.only(used_by(activity)).uses]
        booking.number, booking.turns = activity.id, self._turns(mode.cycle, tasks) if runs else []
        if mode.efficiencies:
            booking.work = mode.time.between(booking.start, booking.end)
        if underway:
            begun = len(booking.turns) - (runs + 2 - underway.next_turn)
            booking.turns = booking.turns[begun:] if runs == activity.runs else []
        for task in tasks:
            if task.kind == TaskKind.CHANGEOVER and mode.setup_on and mode.setup_on.changeovers:
                old = mode.setup_on.changeovers.numbers.get(task.from_setup, -1)
                person = self.instance.plant.resources.get(task.operator or "")
                self.changeovers[booking] = Changeover(
                    old=old,
                    start=self._tick(task.start),
                    technician=self.instance.plant.leaf(person.name) if person else None,
                )

    def _turns(self, cycle: CycleWork | None, tasks: list[Task]) -> list[Turn]:
        """A load that follows an unload is part of its turn."""
        assert cycle is not None
        crews = {crew.resource.name if crew.resource else None: crew for crew in cycle.crews}
        turns: list[Turn] = []
        for before, task in zip([None, *tasks], tasks, strict=False):
            if task.kind == TaskKind.LOAD and before and before.kind == TaskKind.UNLOAD:
                turns[-1].end = self._tick(task.end)
            elif task.kind in (TaskKind.SETUP, TaskKind.LOAD, TaskKind.UNLOAD):
                crew = crews.get(task.operator, cycle.crews[0])
                turns.append(Turn(crew, self._tick(task.start), self._tick(task.end)))
        return turns

    def over(self, schedule: Schedule) -> tuple[list[Booking], list[int]]:
        """The stored bookings where they still suit their step, and the schedule's elsewhere.

        With them come the steps that were carried.
        """
        by_step = defaultdict(list)
        for booking in self.bookings.values():
            by_step[booking.step].append(booking)
        kept = [step for step, each in by_step.items() if self._will_do(schedule, step, each)]
        chosen = schedule.bookings | {step: tuple(by_step[step]) for step in kept}
        # What loads nothing simply follows, rather than keeping the first schedule's time.
        timed = {*by_step, *(b.step for b in schedule if is_fixed(self.instance, b))}
        return [
            b if b.mode.picks or b.runs or b.step in timed else replace(b, start=0)
            for each in chosen.values()
            for b in each
        ], kept

    def _will_do(self, schedule: Schedule, step: int, carried: list[Booking]) -> bool:
        record = self.instance.steps[step]
        if record.kind != StepKind.CAMPAIGN:
            return record.kind != StepKind.CONFIRMED and len(carried) == 1
        cycles = [booking.mode.cycle for booking in carried if booking.mode.cycle]
        spare = [cycle.most_runs - b.runs for cycle, b in zip(cycles, carried, strict=True)]
        made = sum(booking.output for booking in carried)
        then, now = (sorted(b.output for b in each) for each in (carried, schedule.bookings[step]))
        if record.rigid and then != now:
            return False
        enough = record.quantity <= made < record.quantity + max(cycle.output for cycle in cycles)
        return enough and min(spare) >= 0 and sum(map(bool, spare)) <= 1
