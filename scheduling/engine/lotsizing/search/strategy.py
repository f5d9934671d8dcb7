"""Which thread uses which method, and for what share of the time."""

from dataclasses import replace

from scheduling.engine.lotsizing.search import structure
from scheduling.engine.lotsizing.search.board import Board
from scheduling.engine.lotsizing.search.model import LotModel
from scheduling.engine.lotsizing.search.scope import everything
from scheduling.engine.lotsizing.search.worker import Worker

PROVABLE_CHOICES = 320
"""Up to this many on-or-off choices, the whole model has a fair chance of a proof."""
HEAVIEST_MODEL = 60_000
"""Beyond this many variables, only windows are solved, and the plan has no bound."""


def work(board: Board, number: int, workers: int, warm: bool) -> None:
    """Thread 0 takes the whole horizon first, and so gives the bound. The others improve."""
    problem, worker = board.problem, Worker(board, number, workers)
    whole = number == 0 and structure.weight(problem) <= HEAVIEST_MODEL
    if whole:
        board.model = LotModel(problem, board.best.schedule, everything(problem)).mip.size
    small = whole and structure.choices(problem) <= PROVABLE_CHOICES
    proving = 0.9 if workers > 1 else 0.6

    if structure.has_one_unit_a_day(problem):
        if whole:
            worker.prove(board.moment(proving if small else 0.2))
        worker.anneal(board.moment(0.85))
    elif small:
        board.offer(worker.relax(problem, board.moment(0.05)))
        worker.prove(board.moment(proving))
    else:
        _open(worker, whole=whole, warm=warm)

    if problem.settings.pattern and structure.repeats_weekly(problem):
        worker.search_patterns(problem, board.best, board.moment(0.75))
    worker.fix_and_optimise(board.moment(0.94))
    worker.polish()


def _open(worker: Worker, *, whole: bool, warm: bool) -> None:
    """Looks for a good start for windows, which alone are slow to mend a poor one."""
    board, problem = worker.board, worker.board.problem
    settings = problem.settings
    if whole:
        board.offer(worker.relax(problem, board.moment(0.2)))
    wants_pattern = settings.pattern_first and not settings.pattern and not warm
    if whole and wants_pattern and structure.repeats_weekly(problem):
        weekly = replace(problem, settings=replace(settings, pattern=True))
        start = worker.relax(weekly, board.moment(0.2))
        worker.search_patterns(weekly, start, board.moment(0.4))
