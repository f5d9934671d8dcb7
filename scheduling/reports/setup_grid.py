"""A setup matrix as a from/to grid, with the rule that wins in each cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from scheduling.engine.instance.setups import Matrix
from scheduling.engine.problem import SetupMatrix
from scheduling.reports.index import HOUR, mentions


@dataclass(frozen=True, slots=True, kw_only=True)
class SetupCell:
    from_setup: str
    to_setup: str
    allowed: bool = True
    rule: int | None = None
    """The winning rule's priority; `None` if no rule is needed or none matches."""
    hours: float = 0.0
    cost: float = 0.0
    technician: str | None = None


class SetupGrid:
    """Its rows are the setups that mention `from_setup`, and its columns likewise."""

    def __init__(
        self, matrix: SetupMatrix, setups: Sequence[str], from_setup: str = "", to_setup: str = ""
    ) -> None:
        self._rules = Matrix(matrix)
        self.rows = [setup for setup in setups if mentions(from_setup, setup)]
        self.columns = [setup for setup in setups if mentions(to_setup, setup)]

    def pairs(self) -> list[tuple[str, str]]:
        return list(product(self.rows, self.columns))

    def cell(self, old: str, new: str) -> SetupCell:
        rule = None if old == new else self._rules.rule(old, new)
        if rule is None:
            allowed = self._rules.changeover(old, new) is not None
            return SetupCell(from_setup=old, to_setup=new, allowed=allowed)
        return SetupCell(
            from_setup=old,
            to_setup=new,
            rule=rule.priority,
            hours=rule.duration / HOUR,
            cost=rule.cost,
            technician=rule.resource,
        )
