"""The pieces of a schedule."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from scheduling.engine.instance.modes import CrewWork, Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.problem import SetupRule


class Turn(NamedTuple):
    """One crew's unbroken visit to a machine."""

    crew: CrewWork
    start: int
    end: int


class Underway(NamedTuple):
    """What is settled of a running cycle."""

    mode: Mode
    runs: int
    turn: Turn | None
    """The visit that is going on now."""
    next_turn: int
    ready: int
    """When the next turn may start."""


@dataclass(eq=False, slots=True)
class Booking:
    """A step, or one of a campaign's cycles, in a mode and at a time. Once booked it is final."""

    step: int
    mode: Mode
    start: int
    end: int
    runs: int = 0
    turns: tuple[Turn, ...] = ()
    """A cycle's turns up to its last; a running cycle lacks those that have begun."""
    pinned: bool = False
    number: int = 0
    """Orders a campaign's cycles, so that their lots keep their names through an edit."""

    @property
    def price(self) -> float:
        return self.mode.price * (self.runs or 1)

    @property
    def output(self) -> Decimal:
        assert self.mode.cycle is not None
        return self.mode.cycle.output * self.runs


class Changeover(NamedTuple):
    old: str
    rule: SetupRule
    start: int
    end: int
    work: int
    technician: LeafResource | None
    cost: float


class Fit(NamedTuple):
    """A booking that the schedule has room for, with the changeovers into it and out of it."""

    booking: Booking
    into: Changeover | None = None
    onward: Changeover | None = None
