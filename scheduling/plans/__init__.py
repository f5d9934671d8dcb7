"""Making, storing, editing and publishing plans, and the plan file."""

from scheduling.plans.versions import (
    EditConflictError,
    PlanError,
    add_version,
    newest_version,
    publish,
    redo,
    require_editable,
    store,
    store_result,
    undo,
)

__all__ = [
    "EditConflictError",
    "PlanError",
    "add_version",
    "newest_version",
    "publish",
    "redo",
    "require_editable",
    "store",
    "store_result",
    "undo",
]
