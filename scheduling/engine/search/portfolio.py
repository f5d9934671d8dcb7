"""Which searches a run has. Each is imported at its first turn, which may never come."""

from scheduling.engine.search.driver import Contender
from scheduling.engine.search.slices import Searcher, Solution
from scheduling.engine.settings import SearchMethod
from scheduling.engine.supply.orders import Supplied


def contenders(supplied: Supplied, first: Solution) -> list[Contender]:
    method = first.schedule.instance.plant.settings.search
    local: list[Contender] = []
    exact = [
        Contender("CP-SAT, whole model", whole_model, 0.05, most_copies=1),
        Contender("CP-SAT, neighbourhoods", neighbourhoods, 0.05),
    ]
    return {SearchMethod.LOCAL: local, SearchMethod.CPSAT: exact}.get(method, [*local, *exact])


def whole_model() -> Searcher:
    from scheduling.engine.search.cpsat.searches import Whole

    return Whole()


def neighbourhoods() -> Searcher:
    from scheduling.engine.search.cpsat.searches import Windows

    return Windows()
