"""Every function that is compiled. Running this module compiles them ahead of the first run."""

from scheduling.engine.compiler.loading import compiled
from scheduling.engine.search.local import annealing
from scheduling.engine.search.special.kernels import (
    campaigns,
    line_moves,
    priority_rules,
    projection,
    shop_annealing,
    tabu,
)

ENTRY_POINTS = (
    annealing.advance,
    tabu.search,
    shop_annealing.anneal_shop,
    priority_rules.dispatch,
    projection.iterate,
    campaigns.anneal,
    line_moves.resequence,
)


def warm_up() -> None:
    """Fills the cache, so that every run has the compiled searches from its start."""
    # Asking for all before waiting for any has them compiled side by side.
    for function in [each for each in ENTRY_POINTS if not compiled(each)]:
        compiled(function, wait=True)


if __name__ == "__main__":
    warm_up()
