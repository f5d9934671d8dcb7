"""Lower bounds that hold for every lawful plan, whatever its lots."""

from scheduling.engine.search.bounds.forced import lots_are_forced
from scheduling.engine.search.bounds.quick import quick_bound

__all__ = ["lots_are_forced", "quick_bound"]
