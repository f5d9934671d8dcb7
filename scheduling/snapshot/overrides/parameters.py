"""The parameters that speak for the whole plant, such as the number of crews."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

from masterdata.parameters import OVERRIDES
from scheduling.engine.problem import Calendar, Operation, Problem, Resource
from scheduling.snapshot.overrides import crews, shifts

CREW_CALENDAR = "Crew shift (parameters)"


def apply_parameters(problem: Problem, values: Mapping[str, Any]) -> Problem:
    given = [each.name for each in OVERRIDES if values[each.name] is not None]
    if not given:
        return problem
    pools = _crew_pools(problem)
    if not (pools or any(each.crew for each in problem.resources)):
        return _warned(problem, f"{', '.join(given)}: no effect, as the plant has no crews.")
    if (groups := values["operator_groups"]) is not None:
        for pool in pools:
            problem = crews.resize(problem, pool, groups)
    if (headcount := values["operators_per_group"]) is not None:
        problem = _with_headcount(problem, headcount)
    hours = values["shift_start"], values["shift_end"], values["working_days"]
    if any(value is not None for value in hours):
        problem = _with_shift(problem, *hours)
    if (setup_time := values["setup_hours"]) is not None:
        operations = (_with_setup(operation, setup_time) for operation in problem.operations)
        problem = replace(problem, operations=tuple(operations))
    if (step := values["speed_step_hours"]) is not None:
        problem = _with_speed_step(problem, step)
    return problem


def _crew_pools(problem: Problem) -> list[str]:
    """What cycles name as their crew, unless it is within another such pool."""
    named = {op.cycle.crew for op in problem.operations if op.cycle and op.cycle.crew}
    owners = {each.name: each.owner for each in problem.resources}
    return sorted(name for name in named if owners[name] not in named)


def _crew_names(problem: Problem) -> set[str]:
    flagged = [each.name for each in problem.resources if each.crew]
    pools = [*_crew_pools(problem), *flagged]
    return {crew.name for pool in pools for crew in crews.members(problem, pool)}


def _with_headcount(problem: Problem, headcount: int) -> Problem:
    names = _crew_names(problem)
    changed = (replace(r, headcount=headcount) if r.name in names else r for r in problem.resources)
    return replace(problem, resources=tuple(changed))


def _with_shift(
    problem: Problem, start: timedelta | None, end: timedelta | None, days: tuple[int, ...] | None
) -> Problem:
    worked = {name: _calendar_of(problem, name) for name in _crew_names(problem)}
    calendars, resources = problem.calendars, problem.resources
    if always_open := {name for name, calendar in worked.items() if calendar is None}:
        calendars += (Calendar(name=CREW_CALENDAR, default=1.0),)
        resources = tuple(
            replace(r, calendar=CREW_CALENDAR) if r.name in always_open else r for r in resources
        )
    changed = {*worked.values(), CREW_CALENDAR}
    calendars = tuple(
        shifts.reshape(each, start, end, days) if each.name in changed else each
        for each in calendars
    )
    return replace(problem, calendars=calendars, resources=resources)


def _calendar_of(problem: Problem, crew: str) -> str | None:
    """The crew's own, else its pool's, else that of its location."""
    by_name: dict[str | None, Resource] = {each.name: each for each in problem.resources}
    chain = [by_name[crew]]
    while owner := by_name.get(chain[-1].owner):
        chain.append(owner)
    place = next((each.location for each in chain if each.location), None)
    at_place = next((each.calendar for each in problem.locations if each.name == place), None)
    return next((each.calendar for each in chain if each.calendar), at_place)


def _with_setup(operation: Operation, setup_time: timedelta) -> Operation:
    if operation.cycle is None:
        return operation
    loads = (x if x.setup_time is None else replace(x, setup_time=None) for x in operation.loads)
    cycle = replace(operation.cycle, setup_time=setup_time)
    return replace(operation, cycle=cycle, loads=tuple(loads))


def _with_speed_step(problem: Problem, step: timedelta) -> Problem:
    operations = tuple(
        replace(op, cycle=replace(op.cycle, speed_step=step))
        if op.cycle and step < op.cycle.run_time
        else op
        for op in problem.operations
    )
    problem = replace(problem, operations=operations)
    if short := [op.name for op in operations if op.cycle and step >= op.cycle.run_time]:
        message = f"speed_step_hours does not apply to {len(short)} cycles whose run is no longer"
        return _warned(problem, f"{message} than the step, such as '{short[0]}'.")
    return problem


def _warned(problem: Problem, warning: str) -> Problem:
    return replace(problem, warnings=(*problem.warnings, warning))
