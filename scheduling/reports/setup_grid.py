"""A setup matrix as a from/to grid, with the rule that wins in each cell."""

from collections.abc import Sequence
from dataclasses import dataclass

from scheduling.engine.problem import SetupMatrix
from scheduling.engine.setups import Matrix
from scheduling.reports.index import HOUR


@dataclass(frozen=True, slots=True, kw_only=True)
class Changeover:
    from_setup: str
    to_setup: str
    allowed: bool = True
    rule: int | None = None
    """The winning rule's priority; `None` if no rule is needed or none matches."""
    hours: float = 0.0
    cost: float = 0.0
    technician: str | None = None


def setup_grid(
    matrix: SetupMatrix, rows: Sequence[str], columns: Sequence[str]
) -> list[list[Changeover]]:
    rules = Matrix(matrix)
    return [[_cell(rules, old, new) for new in columns] for old in rows]


def _cell(rules: Matrix, old: str, new: str) -> Changeover:
    rule = None if old == new else rules.rule(old, new)
    if rule is None:
        allowed = rules.changeover(old, new) is not None
        return Changeover(from_setup=old, to_setup=new, allowed=allowed)
    return Changeover(
        from_setup=old,
        to_setup=new,
        rule=rule.priority,
        hours=rule.duration / HOUR,
        cost=rule.cost,
        technician=rule.resource,
    )
