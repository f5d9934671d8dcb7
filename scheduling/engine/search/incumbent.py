"""The best schedule and the best bound so far, for each independent part and for the whole."""

from collections.abc import Collection

from scheduling.engine.schedule.objective import BROKEN, ObjectiveFunction, Score
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.bounds import floor_of
from scheduling.engine.search.parts import split
from scheduling.engine.search.slices import LowerBound
from scheduling.engine.search.stability import Stability
from scheduling.engine.settings import Objective

CLOSE = 1e-3
"""A score this near to its floor has reached it; CP-SAT rounds each term by as much."""


class Part:
    def __init__(
        self, schedule: Schedule, objective: ObjectiveFunction, known: Collection[int]
    ) -> None:
        self.schedule, self.objective, self.score = schedule, objective, objective.score(schedule)
        self.floor = floor_of(schedule, objective)
        steady = known and schedule.instance.plant.settings.stability > 0
        self.stability = Stability(objective, schedule, known) if steady else None
        self.size = sum(len(booking.turns) or 1 for booking in schedule if booking.mode.picks) + 1

    def offer(self, schedule: Schedule, score: Score) -> bool:
        if score.faults >= BROKEN:
            return False
        if self.stability:
            better = self.stability.net(schedule, score) < self.stability.net(
                self.schedule, self.score
            )
        else:
            better = score < self.score
        if better:
            self.schedule, self.score = schedule, score
        return better

    def reaches_floor(self, last_end: float) -> bool:
        """Under `makespan` it is enough to end by `last_end`, before which some part cannot."""
        score, floor = self.score, self.floor
        if score.faults or score.overdue > floor.overdue + CLOSE:
            return False
        if self.objective.kind == Objective.MAKESPAN:
            return score.main <= max(last_end, floor.main) + CLOSE
        rounding = CLOSE * self.size
        return score.main <= floor.main + rounding and score.price <= floor.price + rounding


class Incumbent:
    def __init__(
        self, schedule: Schedule, objective: ObjectiveFunction, known: Collection[int] = ()
    ) -> None:
        """`known` are the steps that stability wants to keep in place."""
        self.instance, self.objective = schedule.instance, objective
        self.parts = [
            Part(part, its_objective, known) for part, its_objective in split(schedule, objective)
        ]

    def schedule(self) -> Schedule:
        """A copy of its own."""
        return Schedule.joined([part.schedule for part in self.parts], self.instance)

    def score(self) -> Score:
        return self.objective.total(part.score for part in self.parts)

    def floor(self) -> LowerBound:
        return LowerBound(
            *self.objective.total(Score(0, *part.floor, 0) for part in self.parts)[1:4]
        )

    def open_parts(self) -> list[Part]:
        """Those that may yet improve; none, once hard dates are missed by the least possible."""
        floor = self.floor()
        if floor.overdue > CLOSE and self.score().overdue <= floor.overdue + CLOSE:
            return []
        return [part for part in self.parts if not part.reaches_floor(floor.main)]
