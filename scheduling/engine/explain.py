"""Why an order is late or unplanned. This is the import path for programs."""

from scheduling.engine.replan.explain import Cause, Explanation, Reason, explain, in_an_empty_plant

__all__ = ["Cause", "Explanation", "Reason", "explain", "in_an_empty_plant"]
