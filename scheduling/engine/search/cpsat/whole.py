"""CP-SAT on all the work at once: it settles small plants, and gives the proofs."""

from collections import Counter
from math import ceil

from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import Network, StepKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.bounds import lots_are_forced
from scheduling.engine.search.cpsat.answer import Answer
from scheduling.engine.search.cpsat.cycles import crew_groups
from scheduling.engine.search.cpsat.model import Model, Outcome, TurnOverError
from scheduling.engine.search.cpsat.objective import Level
from scheduling.engine.search.cpsat.scope import Scope, is_settled, movable, other_modes
from scheduling.engine.search.slices import Effort, LowerBound, Proposal, Solution
from scheduling.engine.settings import Objective

MOST_OPTIONS = 4_000
"""Modes and turns in one model."""
MOST_ARCS = 12_000
MOST_SHIFTS = 300
"""Up to the model's horizon: each adds to the domain of every task that may start in it."""
TIE_SECONDS = 1.0
"""For each figure that only settles ties."""
FIRST_SECONDS = 2.0
"""For the first try at a proof, on one worker, which is all that a small model needs."""
PATIENCE = 1.5
"""Each later round may take this many times as long as the one before."""
FIRST_AIM = 0.06
"""The share of a figure that a leap has to gain. It halves after a leap that falls short."""


class Whole:
    """Minimises the score's figures in turn, each with those before it held at their optimum.

    From a hint, CP-SAT gains a tick at a time. So between such rounds it leaps for as long as that
    works: it asks for a much better figure at once, whose tight deadlines guide the search.
    """

    def __init__(self) -> None:
        self.done_with: Network | None = None
        self.seconds, self.aim, self.leaping = FIRST_SECONDS, FIRST_AIM, False

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        if solution.network is self.done_with:
            return Proposal(exhausted=True)
        scope, complete = whole_scope(solution)
        try:
            done = not scope or self._round(Attempt(solution, scope, effort, complete), effort)
        except TurnOverError:
            return Proposal()
        self.done_with = solution.network if done else None
        return Proposal(exhausted=done)

    def _round(self, attempt: "Attempt", effort: Effort) -> bool:
        """Whether there is no more to gain. A round that its turn cuts short teaches nothing."""
        if effort.counted:
            return attempt.run(effort.seconds)
        in_full = effort.seconds_left >= FIRST_SECONDS
        if self.leaping:
            self.leaping = attempt.leap(self.aim, PATIENCE * self.seconds)
            self.aim /= 2 if in_full and not self.leaping else 1
            return False
        if self.seconds > FIRST_SECONDS:
            attempt.model.use_workers(effort.workers)
        done = attempt.run(self.seconds)
        if in_full and not done:
            self.seconds, self.leaping = self.seconds * PATIENCE, not attempt.solution.stability
        return done


class Attempt:
    def __init__(self, solution: Solution, scope: Scope, effort: Effort, complete: bool) -> None:
        self.solution, self.effort = solution, effort
        self.model = model = Model(solution, scope, effort)
        self.claims = complete and is_a_relaxation(model) and lots_are_forced(solution)

    def run(self, seconds: float) -> bool:
        """Whether there is no more to gain from this model."""
        model, figures, effort = self.model, self.model.figures, self.effort
        if steady := self.solution.stability:
            levels = [figures.ranked()[0], Level(model.variables, figures.net_hours(steady))]
            ties = [Level(model.variables, figures.starts())]
        else:
            levels, ties = figures.ranked(), figures.ties()
        least: list[float] = []
        for level in levels:
            outcome = self.minimise(level, seconds)
            if outcome.bound is not None and self.claims and not steady:
                least.append(outcome.bound)
                effort.offer(Proposal(bound=LowerBound(*least)))
            if not outcome.proved:
                return False
        for level in ties:
            self.minimise(level, min(seconds, TIE_SECONDS))
        return not effort.interrupted

    def leap(self, aim: float, seconds: float) -> bool:
        """Whether it gained this share of the first figure that may have so much to give."""
        model = self.model
        model.parameters.stop_after_first_solution = True
        for level in model.figures.ranked():
            model.keep(level)
            if value := level.value(model.variables.hints):
                outcome = model.minimise(level, seconds, gain=ceil(aim * value))
                if outcome.improved:
                    self.hand_in(model.answer())
                if outcome.improved or not outcome.proved:
                    return outcome.improved
        return False

    def minimise(self, level: Level, seconds: float) -> Outcome:
        model, effort = self.model, self.effort
        model.keep(level)
        if not level.value(model.variables.hints):
            return Outcome(proved=True, bound=level.figure(0))
        outcome = model.minimise(level, seconds, None if effort.counted else self.hand_in)
        if outcome.improved:
            self.hand_in(model.answer())
            model.keep(level)
        return outcome

    def hand_in(self, answer: Answer) -> None:
        self.effort.offer(answer.proposal(self.solution))


def whole_scope(solution: Solution) -> tuple[Scope | None, bool]:
    """`None` if it is too large. Also says whether it takes in every better schedule."""
    schedule = solution.schedule
    if len(schedule.bookings) > MOST_OPTIONS:
        return None, False
    free = {b: [b.mode, *other_modes(schedule, b)] for b in movable(schedule)}
    stops = Counter(line for modes in free.values() for line in {m.setup_on for m in modes} if line)
    if (
        not free
        or options_of(free) > MOST_OPTIONS
        or sum(n * n for n in stops.values()) > MOST_ARCS
    ):
        return None, False
    end = max(booking.end for booking in schedule)
    last, times = horizon(solution, end), {mode.time for modes in free.values() for mode in modes}
    complete = all(len(time.spans(0, last)) <= MOST_SHIFTS for time in times)
    if not complete:
        last = min(last, 2 * end)
    complete &= all(has_every_choice(schedule, b, free.get(b)) for b in schedule)
    return Scope(free=free, last=last), complete


def options_of(free: dict[Booking, list[Mode]]) -> int:
    return sum(len(modes) + len(booking.turns) for booking, modes in free.items())


def horizon(solution: Solution, end: int) -> int:
    """No schedule that scores as well as this one needs to end later."""
    schedule, objective, score = solution.schedule, solution.objective, solution.score
    instance = schedule.instance
    links = [link for each in instance.links_out for link in each]
    limit = instance.plant.clock.horizon
    if objective.kind == Objective.MAKESPAN and not score.overdue:
        shifts = ((schedule.calendars.work_time(k.before.calendar), k.before.offset) for k in links)
        return min(limit, max([end, *(time.shift(end, ticks) for time, ticks in shifts)]))
    late = objective.lateness(schedule)
    if objective.kind == Objective.COST and not objective.hard:
        late = score.main / objective.tick_cost if objective.tick_cost else limit
    awaited = {step for each in objective.promises for step in each.steps}
    awaited.update(
        before.step
        for before, after, _, _ in links
        if before.part == before.whole and before.offset >= 0 >= after.offset
    )
    if not awaited.issuperset(schedule.bookings):
        return limit
    return min(limit, max([end, *(ceil(p.due + late / p.weight) for p in objective.promises)]))


def has_every_choice(schedule: Schedule, booking: Booking, modes: list[Mode] | None) -> bool:
    """Whether the model leaves out no lawful way to do this booking."""
    instance, step = schedule.instance, booking.step
    if modes is None:
        return is_settled(schedule, booking) or (step in instance.underway and not booking.turns)
    if any(mode.setup_on and not mode.setup_on.single for mode in modes):
        return False
    if not booking.runs:
        return True
    if instance.steps[step].kind == StepKind.RUNNING:
        fits = not any(resource.downtime for resource, _ in booking.uses)
    else:
        made = sum(each.output for each in schedule.bookings[step])
        least = made - booking.output / booking.runs < instance.steps[step].quantity
        fits = least and len(modes) >= len(instance.modes[step])
    # Unlike crews could share an unload and the next load, which the model gives to one.
    return fits and len(crew_groups(booking)) == 1


def is_a_relaxation(model: Model) -> bool:
    """Changeovers between bookings that stay could move too, and the model keeps them in place."""
    return not model.variables.rest.changeovers and not model.variables.schedule.unprepared
