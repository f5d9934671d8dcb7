"""Opens stored plans and setup matrices for the reports."""

from functools import lru_cache
from uuid import UUID

from masterdata.models import OperationResource
from scheduling.engine.instance.plant import lineage
from scheduling.engine.plan import Plan
from scheduling.engine.problem import Problem, SetupMatrix
from scheduling.models import Document, StoredPlan
from scheduling.reports.index import PlanIndex, natural
from scheduling.snapshot import records


def index_of(stored: StoredPlan) -> PlanIndex:
    return _index(stored.run.snapshot_id, stored.document_id)


@lru_cache(maxsize=4)
def _index(problem: UUID, plan: UUID) -> PlanIndex:
    return PlanIndex(Document.read(problem, Problem), Document.read(plan, Plan))


def setups_of(matrix: SetupMatrix) -> list[str]:
    """The setups that a matrix's resources are in or are asked for, or that its rules name."""
    resources = {resource.name: resource for resource in records.resources()}
    using = [resource for resource in resources.values() if resource.setup_matrix == matrix.name]
    loaded = {name for resource in using for name in lineage(resources, resource.name)}
    loads = OperationResource.objects.values_list("resource__name", "setup").order_by().distinct()
    special = set(".*?+|()[]{}\\^$" if matrix.regex else "*?")
    patterns = {side for rule in matrix.rules for side in (rule.from_setup, rule.to_setup)}
    setups = {
        *(resource.setup for resource in using),
        *(setup for resource, setup in loads if resource in loaded),
        *(pattern for pattern in patterns if special.isdisjoint(pattern)),
    }
    return sorted(setups - {""}, key=natural)
