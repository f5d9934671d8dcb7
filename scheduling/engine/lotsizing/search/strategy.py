"""Which thread uses which method, and for what share of the time."""

from dataclasses import replace

from scheduling.engine.lotsizing.search import structure
from scheduling.engine.lotsizing.search.incumbent import LotIncumbent
from scheduling.engine.lotsizing.search.model import LotModel
from scheduling.engine.lotsizing.search.scope import everything
from scheduling.engine.lotsizing.search.worker import LotWorker

PROVABLE_CHOICES = 320
"""Up to this many on-or-off choices, the whole model has a fair chance of a proof."""
HEAVIEST_MODEL = 60_000
"""Beyond this many variables, only windows are solved, and the plan has no bound."""


class Until:
    """When each phase ends at the latest, as a share of the search's time."""

    SMALL_RELAXATION = 0.05
    RELAXATION = 0.2
    QUICK_PROOF = 0.2
    """For a model that is too large for a likely proof, which is solved for its bound."""
    PATTERN_AS_START = 0.4
    PROOF_ON_ONE_THREAD = 0.6
    PATTERN = 0.75
    ANNEALING = 0.85
    PROOF = 0.9
    FIX_AND_OPTIMISE = 0.94


def work(incumbent: LotIncumbent, number: int, workers: int, warm: bool) -> None:
    """Thread 0 takes the whole horizon first, and so gives the bound. The others improve."""
    problem, worker = incumbent.problem, LotWorker(incumbent, number, workers)
    whole = number == 0 and structure.weight(problem) <= HEAVIEST_MODEL
    if whole:
        incumbent.model = LotModel(problem, incumbent.best.schedule, everything(problem)).mip.size
    small = whole and structure.choices(problem) <= PROVABLE_CHOICES
    proving = Until.PROOF if workers > 1 else Until.PROOF_ON_ONE_THREAD

    if structure.has_one_unit_a_day(problem):
        if whole:
            worker.prove(incumbent.moment(proving if small else Until.QUICK_PROOF))
        worker.anneal(incumbent.moment(Until.ANNEALING))
    elif small:
        incumbent.offer(worker.relax(problem, incumbent.moment(Until.SMALL_RELAXATION)))
        worker.prove(incumbent.moment(proving))
    else:
        _open(worker, whole=whole, warm=warm)

    if problem.settings.pattern and structure.repeats_weekly(problem):
        worker.search_patterns(problem, incumbent.best, incumbent.moment(Until.PATTERN))
    worker.fix_and_optimise(incumbent.moment(Until.FIX_AND_OPTIMISE))
    worker.polish()


def _open(worker: LotWorker, *, whole: bool, warm: bool) -> None:
    """Finds a start for fix-and-optimise, which is slow to improve a poor one."""
    incumbent, problem = worker.incumbent, worker.incumbent.problem
    settings = problem.settings
    if whole:
        incumbent.offer(worker.relax(problem, incumbent.moment(Until.RELAXATION)))
    wants_pattern = settings.pattern_first and not settings.pattern and not warm
    if whole and wants_pattern and structure.repeats_weekly(problem):
        weekly = replace(problem, settings=replace(settings, pattern=True))
        start = worker.relax(weekly, incumbent.moment(Until.RELAXATION))
        worker.search_patterns(weekly, start, incumbent.moment(Until.PATTERN_AS_START))
