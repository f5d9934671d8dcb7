"""The import path that programs use for `scheduling.plans.workbench`."""

from scheduling.plans.workbench import MovedActivity, MoveEffect, move, pin, preview_move

__all__ = ["MoveEffect", "MovedActivity", "move", "pin", "preview_move"]
