"""Turns the master data into the engine's problem, in a fixed number of queries."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from masterdata import models as tables
from masterdata.parameters import ENGINE, ParameterError, resolve
from masterdata.plant.clock import start_of_plan
from planner.core.database import consistent_reading
from scheduling.engine.errors import InputError
from scheduling.engine.instance.locations import with_sole_location
from scheduling.engine.problem import Problem
from scheduling.engine.settings import Settings
from scheduling.snapshot import records
from scheduling.snapshot.overrides import apply_parameters


@dataclass(frozen=True, slots=True)
class Snapshot:
    problem: Problem
    revision: int
    """The master data's, so that a plan can tell when it is out of date."""


def take(overrides: Mapping[str, str] | None = None) -> Snapshot:
    """The plant as it is now, with `overrides` in place of the stored parameters."""
    with consistent_reading():
        revision = tables.Revision.current()
        values = parameter_values(overrides or {})
        zone = ZoneInfo(values["timezone"])
        settings = {each.name: values[each.name] for each in ENGINE}
        problem = Problem(
            now=start_of_plan(values["currentdate"], zone),
            timezone=zone.key,
            settings=Settings(**records.typed(Settings, settings)),
            calendars=records.calendars(zone),
            locations=records.locations(),
            items=records.items(),
            buffers=records.buffers(),
            matrices=records.matrices(),
            resources=records.resources(),
            operations=records.operations(),
            sources=records.sources(),
            orders=records.orders(),
            open_orders=records.open_orders(),
            running=records.running(),
            warnings=tuple(map(str, tables.Omission.objects.all())),
        )
    return Snapshot(apply_parameters(with_sole_location(problem), values), revision)


def parameter_values(overrides: Mapping[str, str]) -> dict[str, Any]:
    try:
        return resolve(tables.Parameter.stored(), overrides)
    except ParameterError as error:
        raise InputError(str(error)) from None
