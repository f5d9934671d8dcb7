"""A proposed purchase or transfer keeps the terms of its row."""

from collections.abc import Iterator

from scheduling.engine.plan import TaskKind
from scheduling.engine.problem import NO_TIME, Load, Source
from scheduling.engine.verify.case import Case, Work
from scheduling.engine.verify.clock import within
from scheduling.engine.verify.loads import load_faults
from scheduling.engine.verify.plant import lineage
from scheduling.engine.verify.sizes import size_faults
from scheduling.engine.verify.timing import duration_faults


def purchases_and_transfers_follow_their_source(case: Case) -> Iterator[str]:
    for work in case.bought_or_moved:
        if not work.proposed:
            continue
        if work.activity.source is None:
            yield f"{work} has no source"
            continue
        source = case.problem.sources[work.activity.source]
        if not source.priority or not _covers(case, source, work):
            yield f"{work} uses a source that does not supply it"
        if not within(source, work.end, work.end):
            yield f"{work} arrives outside its source's effective dates"
        yield from size_faults(work, source, source.size_minimum)
        yield from duration_faults(case, work, source.lead_time, NO_TIME)
        loads = [
            Load(resource=r, quantity=source.resource_quantity) for r in [source.resource] if r
        ]
        yield from load_faults(case, work, loads)


def _covers(case: Case, source: Source, work: Work) -> bool:
    activity, plant = work.activity, case.plant
    kind = TaskKind.TRANSFER if source.origin else TaskKind.PURCHASE
    return (
        (activity.supplier, activity.origin) == (source.supplier, source.origin)
        and work.bars[0].task.kind is kind
        and source.item in lineage(plant.items, activity.item)
        and source.location in (None, *lineage(plant.locations, activity.location))
        and (activity.item, activity.location) not in plant.producing
    )
