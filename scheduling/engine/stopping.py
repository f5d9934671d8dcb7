"""Heeding a request to stop while there is no plan to keep yet."""

import math
import time
from collections.abc import Callable

from scheduling.engine.errors import StoppedError

GRACE_SECONDS = 1.0
"""A stopped run has this long to finish its first plan, so a small problem always gets one."""
ASKING_SECONDS = 0.05
"""The caller is asked no more often than this."""

Poll = Callable[[], None]
"""Called often during long work, which it ends by raising."""


def never() -> bool:
    return False


def carry_on() -> None:
    """The poll of work that cannot be stopped."""


class StopRequest:
    """Wraps a caller's `should_stop`, so that it is cheap to poll in any loop."""

    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self.has_plan = False
        self._should_stop = should_stop
        self._asked_at, self._give_up_at = -math.inf, math.inf

    def is_overdue(self) -> bool:
        now = time.monotonic()
        if now >= self._asked_at + ASKING_SECONDS:
            self._asked_at = now
            if self._should_stop():
                self._give_up_at = min(self._give_up_at, now + GRACE_SECONDS)
        return now >= self._give_up_at

    def poll(self) -> None:
        """With a plan in hand the work goes on, unless `should_stop` itself raises."""
        if self.is_overdue() and not self.has_plan:
            raise StoppedError
