"""Moving and pinning work by hand. This is the import path for programs."""

from scheduling.engine.replan.editing import MoveError, allowed_resources, editable, move, pin

__all__ = ["MoveError", "allowed_resources", "editable", "move", "pin"]
