"""A setup matrix as the decoder reads it: setups by number, and rules in ticks."""

from array import array
from collections import defaultdict
from collections.abc import Callable, MutableSequence
from dataclasses import dataclass
from threading import Lock

from scheduling.engine.compiler import python_only, struct
from scheduling.engine.instance.setups import FREE, Matrix
from scheduling.engine.problem import SetupRule
from scheduling.engine.time.clock import Clock

UNKNOWN, NOT_NEEDED, FORBIDDEN = -1, 0, 1
"""In place of a transition's position."""


@struct
@dataclass(eq=False, slots=True)
class Transition:
    """What a rule asks for."""

    rule: SetupRule
    work: int = 0
    cost: float = 0.0
    pool: int = -1
    """Of its technicians; -1 if it needs none."""


@struct
class ChangeoverTable:
    """Setups that match the same rules share a row or a column."""

    row: list[int]
    """By setup, where its row begins in `cells`."""
    column: list[int]
    cells: MutableSequence[int]
    transitions: list[Transition]

    def __init__(self, matrix: Matrix, setups: list[str], clock: Clock) -> None:
        self.matrix, self.setups, self.clock = matrix, setups, clock
        self.numbers = {setup: number for number, setup in enumerate(setups)}
        self.pools = list(dict.fromkeys(rule.resource for rule in matrix.rules if rule.resource))
        rows, self.column = matrix.classes(setups)
        width = max(self.column) + 1
        self.row = [row * width for row in rows]
        self.cells = array("q", [UNKNOWN]) * (max(self.row) + width)
        self.transitions = [Transition(FREE), Transition(FREE)]
        self._positions: dict[tuple[object, ...], int] = {}
        self._lock = Lock()

    def between(self, old: int, new: int) -> int:
        """The position of the transition from one setup to another."""
        if old == new:
            return NOT_NEEDED
        found = self.cells[self.row[old] + self.column[new]]
        return self.look_up(old, new) if found == UNKNOWN else found

    @python_only
    def look_up(self, old: int, new: int) -> int:
        """Fills a cell when it is first read. Compiled code gets a table that is `complete`."""
        found = self._position(self.matrix.changeover(self.setups[old], self.setups[new]))
        self.cells[self.row[old] + self.column[new]] = found
        return found

    def complete(self, poll: Callable[[], None]) -> None:
        """Fills every cell, calling `poll` for each row."""
        columns: dict[int, list[int]] = defaultdict(list)
        for setup, column in enumerate(self.column):
            columns[column].append(setup)
        rows: dict[int, list[int]] = defaultdict(list)
        for setup, row in enumerate(self.row):
            rows[row].append(setup)
        for row, olds in rows.items() if UNKNOWN in self.cells else ():
            poll()
            for column, news in columns.items():
                if self.cells[row + column] == UNKNOWN:
                    self.between(olds[0], news[0])
                    self.between(olds[0], news[-1])
                    self.between(olds[-1], news[0])

    def _position(self, rule: SetupRule | None) -> int:
        if rule is None or rule is FREE:
            return FORBIDDEN if rule is None else NOT_NEEDED
        key = rule.duration, rule.cost, rule.resource
        if key not in self._positions:
            work = self.clock.ticks(rule.duration)
            pool = self.pools.index(rule.resource) if rule.resource and work else -1
            transition = Transition(rule, work, rule.cost, pool)
            with self._lock:
                self.transitions.append(transition)
                self._positions[key] = len(self.transitions) - 1
        return self._positions[key]
