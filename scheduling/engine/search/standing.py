"""The best schedule and the best bound so far, for each independent part and for the whole."""

from collections.abc import Collection

from scheduling.engine.search.board import Board
from scheduling.engine.search.bounds import floor_of
from scheduling.engine.search.goal import BROKEN, Goal, Score
from scheduling.engine.search.lanes import Floor
from scheduling.engine.search.parts import split
from scheduling.engine.search.stability import Stability
from scheduling.engine.settings import Objective

CLOSE = 1e-3
"""A score this near to its floor has reached it; CP-SAT rounds each term by as much."""


class Part:
    def __init__(self, board: Board, goal: Goal, known: Collection[int]) -> None:
        self.board, self.goal, self.score = board, goal, goal.score(board)
        self.floor = floor_of(board, goal)
        steady = known and board.shop.plant.settings.stability > 0
        self.stability = Stability(goal, board, known) if steady else None
        self.size = sum(len(booking.turns) or 1 for booking in board if booking.mode.picks) + 1

    def offer(self, board: Board, score: Score) -> bool:
        if score.faults >= BROKEN:
            return False
        if self.stability:
            better = self.stability.net(board, score) < self.stability.net(self.board, self.score)
        else:
            better = score < self.score
        if better:
            self.board, self.score = board, score
        return better

    def reaches_floor(self, last_end: float) -> bool:
        """Under `makespan` it is enough to end by `last_end`, before which some part cannot."""
        score, floor = self.score, self.floor
        if score.faults or score.overdue > floor.overdue + CLOSE:
            return False
        if self.goal.objective == Objective.MAKESPAN:
            return score.main <= max(last_end, floor.main) + CLOSE
        rounding = CLOSE * self.size
        return score.main <= floor.main + rounding and score.price <= floor.price + rounding


class Standing:
    def __init__(self, board: Board, goal: Goal, known: Collection[int] = ()) -> None:
        """`known` are the steps that stability wants to keep in place."""
        self.shop, self.goal = board.shop, goal
        self.parts = [Part(part, its_goal, known) for part, its_goal in split(board, goal)]

    def board(self) -> Board:
        """A copy of its own."""
        return Board.joined([part.board for part in self.parts], self.shop)

    def score(self) -> Score:
        return self.goal.total(part.score for part in self.parts)

    def floor(self) -> Floor:
        return Floor(*self.goal.total(Score(0, *part.floor, 0) for part in self.parts)[1:4])

    def open_parts(self) -> list[Part]:
        """Those that may yet improve; none, once hard dates are missed by the least possible."""
        floor = self.floor()
        if floor.overdue > CLOSE and self.score().overdue <= floor.overdue + CLOSE:
            return []
        return [part for part in self.parts if not part.reaches_floor(floor.main)]
