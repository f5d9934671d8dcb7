"""Failures that a planner can mend, as opposed to bugs."""


class InputError(Exception):
    """The data cannot be planned as it stands. The message names the record and the cause."""


class InvalidPlanError(Exception):
    """The verifier rejected a plan that the engine made: a bug, never shown as a plan."""


class StoppedError(Exception):
    """The run was told to stop before it had a plan."""

    def __str__(self) -> str:
        return "Stopped before there was a plan."
