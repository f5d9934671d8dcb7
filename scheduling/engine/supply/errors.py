"""Why supply gives up, on one requirement or on the whole problem."""

MOST_LOTS = 5_000
"""For one requirement. More than this is a slip in a size limit, not a plan."""
MOST_STEPS = 50_000
"""For one order, over all its levels."""
MOST_RUNS = 50_000
"""For one campaign."""
DEEPEST = 60
"""Levels of operations and materials below one order."""

MOST_REASONS = 3
JOINT = "; and "


class UnavailableError(Exception):
    """This alternative cannot supply the need. The message is the reason, for a planner."""

    @classmethod
    def of(cls, reasons: list[str]) -> "UnavailableError":
        """For several alternatives that all fail: the first few different reasons."""
        each = dict.fromkeys(part for reason in reasons for part in reason.split(JOINT))
        return cls(JOINT.join(list(each)[:MOST_REASONS]))
