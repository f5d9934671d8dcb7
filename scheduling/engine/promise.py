"""The earliest date for a new order. This is the import path for programs."""

from scheduling.engine.replan.promise import Promise, promise

__all__ = ["Promise", "promise"]
