"""Which searches a run has. Each is imported at its first turn, which may never come."""

from collections.abc import Iterator
from functools import partial

from scheduling.engine.search.driver import Contender
from scheduling.engine.search.local.replenishment import Replenishment
from scheduling.engine.search.slices import Searcher, Solution
from scheduling.engine.search.special.suitability import (
    crew_pools,
    is_due_date_shop,
    is_job_shop,
    is_line_shop,
)
from scheduling.engine.settings import SearchMethod
from scheduling.engine.supply.orders import Supplied

LEAST_SHARE, SHARE_BESIDE_ACCELERATOR, SHARE_AMONG_CYCLES = 0.05, 0.25, 0.5


def contenders(supplied: Supplied, first: Solution) -> list[Contender]:
    method = first.schedule.instance.plant.settings.search
    local = [] if first.stability else list(accelerators(first))
    if not first.stability:
        general = partial(local_search, Replenishment(supplied))
        local.insert(
            0, Contender("Local search", general, SHARE_BESIDE_ACCELERATOR if local else 1)
        )
    # CP-SAT gains only in long turns, which a small share does not give it. It is worth them
    # among cycles, whose turns have fixed lengths in working time.
    share = SHARE_AMONG_CYCLES if crew_pools(first.schedule) else LEAST_SHARE
    whole = 1.0 if method == SearchMethod.CPSAT else share
    exact = [
        Contender("CP-SAT, whole model", whole_model, whole, most_copies=1),
        Contender("CP-SAT, neighbourhoods", neighbourhoods, share),
    ]
    return {SearchMethod.LOCAL: local, SearchMethod.CPSAT: exact}.get(method, [*local, *exact])


def accelerators(first: Solution) -> Iterator[Contender]:
    """Each is far quicker than the local search on plants of its shape, with the lots in hand."""
    if is_line_shop(first.schedule):
        yield Contender("Line sequencing", partial(line_sequencing, first), 1.0, most_copies=1)
    elif is_job_shop(first):
        yield Contender("Tabu search", tabu_search, 1.0)
    if is_due_date_shop(first):
        yield Contender("Job-shop annealing", job_shop_annealing, 2.0)
    if crew_pools(first.schedule):
        yield Contender("Campaign annealing", campaign_annealing, 1.0)


def local_search(replenishment: Replenishment) -> Searcher:
    from scheduling.engine.search.local.searcher import LocalSearch

    return LocalSearch(replenishment)


def tabu_search() -> Searcher:
    from scheduling.engine.search.special.critical_path import TabuSearch

    return TabuSearch()


def job_shop_annealing() -> Searcher:
    from scheduling.engine.search.special.late_jobs import JobShopAnnealer

    return JobShopAnnealer()


def campaign_annealing() -> Searcher:
    from scheduling.engine.search.special.campaigns import CampaignAnnealer

    return CampaignAnnealer()


def line_sequencing(first: Solution) -> Searcher:
    from scheduling.engine.search.special.lines import LineAnnealer

    return LineAnnealer(first)


def whole_model() -> Searcher:
    from scheduling.engine.search.cpsat.whole import Whole

    return Whole()


def neighbourhoods() -> Searcher:
    from scheduling.engine.search.cpsat.neighbourhoods import Neighbourhoods

    return Neighbourhoods()
