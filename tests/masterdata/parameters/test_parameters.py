from dataclasses import fields
from datetime import datetime, timedelta

import pytest

from masterdata.parameters import ENGINE, OVERRIDES, ParameterError, resolve
from scheduling.engine.settings import Settings


def test_the_parameters_are_the_engines_settings_with_the_same_defaults():
    values = resolve()
    assert {each.name: values[each.name] for each in ENGINE} == {
        field.name: field.default for field in fields(Settings)
    }
    assert {values[each.name] for each in OVERRIDES} == {None}


@pytest.mark.parametrize(
    ("name", "text", "known_as", "value"),
    [
        ("plan.autoFenceOperations", "1.5", "auto_fence", timedelta(hours=36)),
        ("wip.consume_material", "False", "wip_consume_material", False),
        ("currentdate", "2026-01-05T08:00", "currentdate", datetime(2026, 1, 5, 8)),
        ("timezone", "europe/rome", "timezone", "Europe/Rome"),
        ("shift_start", "6:30", "shift_start", timedelta(hours=6.5)),
        ("shift_end", "24", "shift_end", timedelta(hours=24)),
        ("working_days", "Fri-Mon, wed", "working_days", (0, 2, 4, 5, 6)),
    ],
)
def test_spellings(name, text, known_as, value):
    assert resolve({name: text})[known_as] == value


def test_a_later_layer_wins_and_a_blank_is_the_default():
    values = resolve({"seed": "1", "objective": "cost"}, {"seed": "2", "objective": ""})
    assert (values["seed"], values["objective"]) == (2, "lateness")


@pytest.mark.parametrize(
    ("name", "text", "error"),
    [
        ("time_limt", "1", "Did you mean 'time_limit'"),
        ("time_limit", "nan", "must be a number from 0"),
        ("operator_groups", "1.5", "must be a whole number"),
        ("time_units_per_day", "35", "divide a day"),
        ("working_days", "someday", "must be weekdays"),
    ],
)
def test_refusals(name, text, error):
    with pytest.raises(ParameterError, match=error):
        resolve({name: text})
