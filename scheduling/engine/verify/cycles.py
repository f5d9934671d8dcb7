"""Cycles, their crews, their campaigns and the ones that are running already."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from scheduling.engine.plan import TaskKind
from scheduling.engine.problem import Cycle, Load, Operation, OperationType, Phase, Running
from scheduling.engine.verify.case import Case, TimedTask, Work
from scheduling.engine.verify.clock import in_force
from scheduling.engine.verify.loads import is_eligible
from scheduling.engine.verify.operations import total
from scheduling.engine.verify.plant import lineage
from scheduling.engine.verify.timing import bar_fault

ONE_RUN = [TaskKind.LOAD, TaskKind.RUN, TaskKind.UNLOAD]


def _cycles(case: Case) -> Iterator[tuple[Work, Operation, Cycle]]:
    for work, operation in case.of_type(OperationType.CYCLE):
        if operation.cycle and work.bars and not work.frozen:
            yield work, operation, operation.cycle


def current_turn(work: Work) -> list[TimedTask]:
    """The phases for which a running cycle's crew is at the machine already."""
    if not work.activity.running:
        return []
    return work.bars[: 2 if work.bars[0].task.kind is TaskKind.UNLOAD else 1]


def cycles_run_their_phases(case: Case) -> Iterator[str]:
    for work, operation, cycle in _cycles(case):
        activity = work.activity
        machine = work.bars[0].task.resource
        held = [use.resource for use in activity.uses]
        if held != ([machine] if machine else []) or any(
            bar.task.resource != machine for bar in work.bars
        ):
            yield f"{work} does not hold one machine throughout"
            continue
        if activity.runs < 1 or (activity.runs > cycle.runs_per_cycle and not activity.running):
            yield f"{work} has {activity.runs} runs, of at most {cycle.runs_per_cycle}"
        if activity.speed not in (-1, 0, 1) or (
            activity.speed and not cycle.speed_step and not activity.running
        ):
            yield f"{work} has speed {activity.speed}, which its operation lacks"
        loads = _loads(case, work, operation, machine)
        attempts = [list(_phase_faults(case, work, cycle, load)) for load in loads]
        faults = min(attempts, key=len, default=[f"may not run on {machine or 'no machine'}"])
        yield from (f"{work} {fault}" for fault in faults)


def _loads(case: Case, work: Work, operation: Operation, machine: str | None) -> list[Load]:
    """The rows that allow this machine: its own, or its pool's."""
    if machine is None:
        return []
    family = set(lineage(case.plant.resources, machine))
    loads = [load for load in operation.loads if load.resource in family]
    if work.activity.running:
        return loads or [Load(resource=machine)]
    return [
        load
        for load in loads
        if load.priority
        and in_force(load, work.start)
        and is_eligible(case, load, machine, work.start)
    ]


def _phase_faults(case: Case, work: Work, cycle: Cycle, load: Load) -> Iterator[str]:
    activity = work.activity
    kinds = [bar.task.kind for bar in work.bars]
    expected = [TaskKind.SETUP, *ONE_RUN * activity.runs]
    if activity.running and kinds[0] in expected:
        expected = expected[expected.index(kinds[0]) :]
    if kinds != expected:
        yield "is not a setup and then load, run and unload for each run"
        return
    if activity.quantity != activity.runs * (load.yield_per_run or cycle.yield_per_run):
        yield "does not yield what its runs do"
    if load.setup != activity.setup and any(case.plant.matrix(u.resource) for u in activity.uses):
        yield "does not have the setup that its load names"
    for bar in work.bars[1:] if activity.running else work.bars:
        if fault := _length_fault(case, work, cycle, load, bar):
            yield f"has a {bar.task.kind} at {case.clock.show(bar.start)} that {fault}"
    for before, after in pairwise(work.bars):
        if fault := _sequence_fault(case, work, before, after):
            yield f"has a {after.task.kind} at {case.clock.show(after.start)} that {fault}"


def _length_fault(case: Case, work: Work, cycle: Cycle, load: Load, bar: TimedTask) -> str | None:
    kind, crew = bar.task.kind, bar.task.operator
    if kind is TaskKind.RUN:
        needed = case.clock.length(cycle.run_time - work.activity.speed * cycle.speed_step)
        return bar_fault(bar, case.clock.open_time(()), max(0, needed))
    own, standard = {
        TaskKind.SETUP: (load.setup_time, cycle.setup_time),
        TaskKind.LOAD: (load.load_time, cycle.load_time),
        TaskKind.UNLOAD: (load.unload_time, cycle.unload_time),
    }[kind]
    effort = standard if own is None else own
    stays = bar in current_turn(work) and crew == work.bars[0].task.operator
    if cycle.crew and effort and not (crew and (stays or case.plant.serves_as(crew, cycle.crew))):
        return f"is not done by {cycle.crew}"
    people = case.plant.resources[crew].headcount if crew and kind is not TaskKind.SETUP else 1
    return bar_fault(bar, case.working_time(work, crew), case.clock.length(effort, people))


def _sequence_fault(case: Case, work: Work, before: TimedTask, after: TimedTask) -> str | None:
    if after.start < before.end:
        return f"starts before the {before.task.kind} ends"
    if after.task.kind is TaskKind.RUN and after.start != before.end:
        return "does not start when its load ends"
    if before.task.kind is TaskKind.UNLOAD and case.working_time(work, after.task.operator).work(
        before.end, after.start
    ):
        return "does not follow its unload at once"
    return None


def campaigns_yield_what_is_required(case: Case) -> Iterator[str]:
    campaigns: dict[int | None, list[tuple[Work, Operation, Cycle]]] = defaultdict(list)
    for work, operation, cycle in _cycles(case):
        if not work.activity.running:
            campaigns[work.activity.campaign].append((work, operation, cycle))
    for number, members in campaigns.items():
        first, operation, cycle = members[0]
        works = [work for work, _, _ in members]
        required = first.activity.required
        shared = {(work.activity.operation, work.activity.required) for work in works}
        if number is None or required is None or len(shared) > 1:
            yield f"{first} is not in a campaign of one operation and one requirement"
            continue
        if sum(work.activity.runs < cycle.runs_per_cycle for work in works) > 1:
            yield f"{first}: its campaign has more than one partial cycle"
        yields = (load.yield_per_run or cycle.yield_per_run for load in operation.loads)
        best = cycle.runs_per_cycle * max(yields, default=cycle.yield_per_run)
        if not required <= total(works) < required + best:
            yield f"{first}: its campaign yields {total(works)} for {required}"


def running_products_carry_on(case: Case) -> Iterator[str]:
    resumed = defaultdict(list)
    for work in case.works:
        if work.activity.running and work.bars:
            resumed[work.activity.operation, work.bars[0].task.resource].append(work)
    for running in case.problem.running:
        if works := resumed[running.operation, running.machine]:
            work = works.pop(0)
            yield from (f"{work} {fault}" for fault in _running_faults(case, running, work))
        else:
            yield f"The product running on {running.machine} is not in the plan"
    for works in resumed.values():
        yield from (f"{work} is not running" for work in works)


def _running_faults(case: Case, running: Running, work: Work) -> Iterator[str]:
    current = work.bars[0]
    if (work.activity.runs, work.activity.speed) != (running.runs_left, running.speed):
        yield "does not keep its remaining runs and its speed"
    if current.task.kind.value != running.phase.value or current.start != case.clock.now:
        yield "does not carry on with its phase from now"
    if current.end != case.clock.from_now(running.phase_end):
        yield "does not keep its phase end"
    if running.crew and running.phase is not Phase.RUN and current.task.operator != running.crew:
        yield "does not keep its crew"
