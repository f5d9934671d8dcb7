"""A plan's problems, the gravest first."""

from dataclasses import dataclass

from scheduling.engine.plan import FindingKind
from scheduling.reports.index import PlanIndex, mentions

GRAVITY = (
    FindingKind.CONFLICT,
    FindingKind.UNPLANNED,
    FindingKind.CLASH,
    FindingKind.SHORTAGE,
    FindingKind.LATE,
    FindingKind.SAFETY_STOCK,
    FindingKind.WARNING,
)
ABOUT_ORDERS = (FindingKind.CONFLICT, FindingKind.UNPLANNED, FindingKind.LATE)


@dataclass(frozen=True, slots=True)
class ProblemLine:
    kind: FindingKind
    subject: str
    message: str
    order: str | None
    """The subject, if that is a sales order."""


def find_problems(index: PlanIndex, q: str = "", kind: str = "") -> list[ProblemLine]:
    lines = []
    for finding in sorted(index.plan.problems, key=lambda each: GRAVITY.index(each.kind)):
        if kind in ("", finding.kind) and mentions(q, finding.subject, finding.message):
            is_order = finding.kind in ABOUT_ORDERS and finding.subject in index.orders
            order = finding.subject if is_order else None
            lines.append(ProblemLine(finding.kind, finding.subject, finding.message, order))
    return lines
