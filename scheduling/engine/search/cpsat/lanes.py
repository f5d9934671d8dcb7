"""CP-SAT at work: on the whole of a small part, for proofs, and on windows of any part."""

from math import ceil

from ortools.sat.python.cp_model import LinearExpr

from scheduling.engine.search.board import Board
from scheduling.engine.search.cpsat.model import Model
from scheduling.engine.search.cpsat.objective import SCALE, moves
from scheduling.engine.search.cpsat.variables import Scope
from scheduling.engine.search.goal import Goal
from scheduling.engine.search.lanes import Effort, Floor, Proposal
from scheduling.engine.search.scopes import alternatives, covers_all_choices, movable, neighbourhood
from scheduling.engine.search.stability import Stability
from scheduling.engine.settings import Objective

MOST_SHIFTS = 600
"""In one model: each open span adds to the domain of every task that may start in it."""
WINDOW_SECONDS = 0.5
WINDOW_MODES = 4


class Whole:
    """Solves the objective's levels in turn, with twice the time on each attempt."""

    def __init__(self, goal: Goal) -> None:
        self.goal, self.seconds = goal, 1.5

    def work(self, board: Board, effort: Effort) -> Proposal:
        bookings = movable(board)
        if not bookings:
            return Proposal(exhausted=True)
        last, complete = self._horizon(board)
        complete &= all(covers_all_choices(board, booking) for booking in bookings)
        scope = Scope({b: alternatives(board, b) for b in bookings}, 0, last, most_crews=1 << 20)
        model, least = Model(board, self.goal, scope), []
        *scored, ends = model.levels
        proved = True
        for level in scored:
            if isinstance(level, int):
                least.append(level / SCALE)
            elif proved:
                proved = model.minimise(level, self.seconds, effort)
                least.append(model.solver.best_objective_bound / SCALE if model.answered else 0.0)
                if proved:
                    model.variables.model.add(level <= round(model.solver.objective_value))
            else:
                least.append(0.0)
        if proved:
            model.minimise(ends, 0.3, effort)
        slices, self.seconds = round(self.seconds / WINDOW_SECONDS), 2 * self.seconds
        floor = self._with_the_fixed(board, set(bookings), Floor(*least)) if complete else None
        return Proposal(model.found, floor, exhausted=proved, slices=slices)

    def _with_the_fixed(self, board: Board, free: set[object], floor: Floor) -> Floor:
        """Adds the price of the bookings that the model left out."""
        price = sum(booking.price for booking in board if booking not in free)
        if self.goal.objective == Objective.COST:
            return floor._replace(main=floor.main + price)
        return floor._replace(price=floor.price + price)

    def _horizon(self, board: Board) -> tuple[int, bool]:
        """A last tick for the model, and whether no better schedule can reach beyond it."""
        goal, shop = self.goal, board.shop
        end, score = max(booking.end for booking in board), goal.score(board)
        if goal.objective == Objective.MAKESPAN and not score.overdue:
            return end, True
        late = goal.lateness(board)
        if goal.objective == Objective.COST and not score.overdue:
            late = score.main / goal.tick_cost if goal.tick_cost else shop.plant.clock.horizon
        last = max([end, *(ceil(p.due + late / p.weight) for p in goal.promises)])
        promised = {step for promise in goal.promises for step in promise.steps}
        loose = any(not shop.links_out[step] and step not in promised for step in board.bookings)
        last = min(shop.plant.clock.horizon, 2 * last if loose else last)
        if any(len(booking.mode.time.spans(0, last)) > MOST_SHIFTS for booking in board):
            return min(last, 2 * end), False
        return last, not loose


class Windows:
    """The window grows while CP-SAT solves it in time, and shrinks when it does not."""

    def __init__(self, goal: Goal, stability: Stability | None) -> None:
        self.goal, self.stability, self.size = goal, stability, 10.0

    def work(self, board: Board, effort: Effort) -> Proposal:
        bookings = neighbourhood(board, self.goal, round(self.size), effort.chance)
        if not bookings:
            return Proposal(exhausted=True)
        modes = {}
        for booking in bookings:
            others = [mode for mode in alternatives(board, booking) if mode is not booking.mode]
            modes[booking] = [
                booking.mode,
                *effort.chance.sample(others, min(WINDOW_MODES, len(others))),
            ]
        first, last = min(b.start for b in bookings), max(b.end for b in bookings)
        margin = (last - first) // 4 + 1
        last = min(last + margin, board.shop.plant.clock.horizon)
        model = Model(board, self.goal, Scope(modes, max(0, first - margin), last, most_crews=2))
        proved = model.minimise(self._objective(model), WINDOW_SECONDS, effort)
        self.size = min(300.0, max(3.0, self.size * (1.15 if proved else 0.8)))
        return Proposal(model.found)

    def _objective(self, model: Model) -> LinearExpr | float:
        """Near enough to one level after another; the score decides what is kept."""
        (overdue, main, price, ends), goal = model.levels, self.goal
        if steady := self.stability:
            hours = main * (steady.main_hours / SCALE) + price * (steady.price_hours / SCALE)
            return 100 * overdue + hours + steady.hours_per_move * moves(model.variables, steady)
        ticks = 1 / (goal.tick_cost or 1) if goal.objective == Objective.COST else 1.0
        return 100 * overdue + main * ticks + price * (0.001 / goal.hours) + ends * 0.1
