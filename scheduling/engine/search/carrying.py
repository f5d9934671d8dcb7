"""Carrying a stored plan's times, resources and pins over to a shop's steps."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from scheduling.engine.network import Network, StepKind
from scheduling.engine.plan import Activity, Plan, Task, TaskKind
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking, Changeover, Turn
from scheduling.engine.search.modes import Mode
from scheduling.engine.search.replay import is_fixed
from scheduling.engine.search.shop import Shop
from scheduling.engine.setups import FREE


def step_keys(network: Network) -> list[tuple[object, ...]]:
    """What makes a step the same one in another plan: its order, its operation and its turn."""
    seen: Counter[tuple[object, ...]] = Counter()
    keys: list[tuple[object, ...]] = []
    for step in network.steps:
        key = step.kind, step.cause, network.ways[step.ways[0]].path[0] if step.ways else None
        seen[key] += 1
        keys.append((*key, seen[key]))
    return keys


class Carried:
    """A plan's work as bookings to replay. `steps` maps the plan's steps to the shop's."""

    def __init__(self, shop: Shop, plan: Plan, steps: dict[int, int]) -> None:
        self.shop, self.clock = shop, shop.plant.clock
        self.bookings: dict[int, Booking] = {}
        """By activity."""
        self.changeovers: dict[Booking, Changeover] = {}
        tasks = defaultdict(list)
        for task in plan.tasks:
            tasks[task.activity].append(task)
        for activity in plan.activities:
            if activity.step in steps and activity.step is not None:
                self._carry(steps[activity.step], activity, tasks[activity.id])

    def _carry(self, step: int, activity: Activity, tasks: list[Task]) -> None:
        mode = next((m for m in self.shop.modes[step] if self._is_mode_of(m, activity)), None)
        if mode is None:
            return
        start, end = (max(0, self.clock.up(moment)) for moment in (activity.start, activity.end))
        runs = self.shop.underway[step].runs if step in self.shop.underway else activity.runs
        turns = tuple(self._turns(mode, tasks))
        if underway := self.shop.underway.get(step):
            turns = (
                turns[len(turns) - (runs + 2 - underway.next_turn) :]
                if runs == activity.runs
                else ()
            )
        pinned = activity.pinned and activity.start >= self.clock.origin
        booking = Booking(step, mode, start, end, runs, turns, pinned, activity.id)
        self.bookings[activity.id] = booking
        for task in tasks:
            if task.kind == TaskKind.CHANGEOVER:
                tick = max(0, self.clock.up(task.start))
                self.changeovers[booking] = Changeover(
                    task.from_setup, FREE, tick, tick, 0, None, 0.0
                )

    def _is_mode_of(self, mode: Mode, activity: Activity) -> bool:
        return (
            self.shop.ways[mode.way].path[-1] == activity.operation
            and (mode.cycle.speed if mode.cycle else 0) == activity.speed
            and {pick.station.name for pick in mode.picks}
            == {use.resource for use in activity.uses}
            and (
                activity.running
                or mode.window.start_min
                <= max(0, self.clock.up(activity.start))
                <= mode.window.start_max
                or activity.status != "proposed"
            )
        )

    def _turns(self, mode: Mode, tasks: list[Task]) -> Iterator[Turn]:
        """A load that follows an unload is part of its turn."""
        crews = (
            {crew.station.name if crew.station else None: crew for crew in mode.cycle.crews}
            if mode.cycle
            else {}
        )
        manual = [t for t in tasks if t.kind in (TaskKind.SETUP, TaskKind.LOAD, TaskKind.UNLOAD)]
        turn = None
        for before, task in zip([None, *manual], manual, strict=False):
            start, end = (max(0, self.clock.up(moment)) for moment in (task.start, task.end))
            if turn and before and before.kind == TaskKind.UNLOAD:
                turn = turn._replace(end=end)
                continue
            if turn:
                yield turn
            turn = Turn(crews.get(task.operator) or next(iter(crews.values())), start, end)
        if turn:
            yield turn

    def over(self, board: Board) -> list[Booking]:
        """The carried bookings wherever they still do for their step, and the board's elsewhere."""
        by_step = defaultdict(list)
        for booking in self.bookings.values():
            by_step[booking.step].append(booking)
        self.kept = [
            step for step, carried in by_step.items() if self._will_do(board, step, carried)
        ]
        chosen = board.bookings | {step: tuple(by_step[step]) for step in self.kept}
        # What loads nothing simply follows, rather than keeping the first schedule's time.
        timed = {*by_step, *(b.step for b in board if is_fixed(self.shop, b))}
        return [
            b if b.mode.picks or b.runs or b.step in timed else replace(b, start=0)
            for each in chosen.values()
            for b in each
        ]

    def _will_do(self, board: Board, step: int, carried: list[Booking]) -> bool:
        record = self.shop.steps[step]
        if record.kind != StepKind.CAMPAIGN:
            return record.kind != StepKind.CONFIRMED and len(carried) == 1
        cycles = [booking.mode.cycle for booking in carried if booking.mode.cycle]
        spare = [cycle.most_runs - b.runs for cycle, b in zip(cycles, carried, strict=True)]
        made = sum(booking.output for booking in carried)
        if record.rigid and sorted(b.output for b in carried) != sorted(
            b.output for b in board.bookings[step]
        ):
            return False
        enough = record.quantity <= made < record.quantity + max(cycle.output for cycle in cycles)
        return enough and min(spare) >= 0 and sum(map(bool, spare)) <= 1
