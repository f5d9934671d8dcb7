"""What `full_clean` refuses, and so what forms and the API refuse."""

from datetime import time, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from masterdata import models

pytestmark = pytest.mark.django_db


def saved(model, **values):
    record = model(**values)
    record.full_clean()
    record.save()
    return record


def refused(record):
    with pytest.raises(ValidationError) as raised:
        record.full_clean()
    return " ".join(raised.value.messages)


@pytest.mark.parametrize(
    ("values", "error"),
    [
        ({"sizeminimum": 5, "sizemaximum": 4}, "minimum 5 is above the size maximum 4"),
        ({"sizeminimum": 11, "sizemultiple": 10, "sizemaximum": 19}, "No multiple of 10"),
        ({"cost": float("nan")}, "finite"),
        ({"duration": timedelta(hours=-1)}, "negative"),
        ({"duration": timedelta(days=40_000)}, "100 years"),
        ({"type": "cycle"}, "needs its number of runs. A cycle needs a run time"),
        ({"effective_start": "2026-02-01T00:00Z", "effective_end": "2026-01-01T00:00Z"}, "before"),
    ],
)
def test_an_operations_own_values(values, error):
    assert error in refused(models.Operation(name="mix", **values))


def test_a_missing_reference_is_reported_rather_than_raised():
    assert "cannot be null" in refused(models.Suboperation())


def test_a_loop_of_owners():
    group = saved(models.Item, name="group")
    group.owner = saved(models.Item, name="member", owner=group)
    assert "loop: group > member > group" in refused(group)


def test_a_loop_through_an_owner_and_a_suboperation():
    outer = saved(models.Operation, name="outer", type="routing")
    inner = saved(models.Operation, name="inner", type="alternate", owner=outer)
    assert "contain each other" in refused(models.Suboperation(operation=inner, suboperation=outer))
    outer.type = "fixed_time"
    assert "It has suboperations" in refused(outer)


def test_materials_may_return_as_a_by_product_but_not_form_a_loop():
    dough, bread, tray = (saved(models.Item, name=name) for name in ("dough", "bread", "tray"))
    knead = saved(models.Operation, name="knead", item=dough)
    bake = saved(models.Operation, name="bake", item=bread)
    saved(models.OperationMaterial, operation=bake, item=dough, quantity=-1)
    saved(models.OperationMaterial, operation=knead, item=tray, quantity=-1)
    saved(models.OperationMaterial, operation=bake, item=tray, quantity=1)
    circular = models.OperationMaterial(operation=knead, item=bread, quantity=-1)
    assert "made from each other in a loop" in refused(circular)


def test_two_blanks_are_the_same_key():
    leg = saved(models.Item, name="leg")
    saved(models.Buffer, item=leg)
    assert "The buffer leg exists already" in refused(models.Buffer(item=leg))


def test_patterns_must_be_regular_expressions_that_take_linear_time():
    matrix = saved(models.SetupMatrix, name="colours", syntax="regex")
    saved(
        models.SetupRule, setupmatrix=matrix, priority=1, fromsetup="(.*) light", tosetup=r"\1 dark"
    )
    rule = models.SetupRule(setupmatrix=matrix, priority=2, fromsetup=r"(a+)\1")
    assert "is not a regular expression" in refused(rule)


def test_a_matrix_cannot_take_a_syntax_that_its_rules_break():
    matrix = saved(models.SetupMatrix, name="colours")
    saved(models.SetupRule, setupmatrix=matrix, priority=1, tosetup="*white")
    matrix.syntax = "regex"
    assert "Rule 1: '*white'" in refused(matrix)


def test_values_are_tidied():
    calendar = saved(models.Calendar, name="Cre\N{COMBINING GRAVE ACCENT}me\N{NO-BREAK SPACE}A")
    assert calendar.name == "Crème A"
    assert (
        saved(models.CalendarBucket, calendar=calendar, endtime=time(23, 59, 59)).endtime == time()
    )
    assert (
        saved(models.Parameter, name="WIP.consume_capacity", value="no").name
        == "wip_consume_capacity"
    )


def test_quantities_and_durations_come_back_exactly():
    quantity, duration = Decimal("157.062500000001"), timedelta(seconds=84.375)
    saved(
        models.Operation, name="spin", yield_per_run=quantity, load_time=duration, sizeminimum=100
    )
    spin = models.Operation.objects.get()
    assert (spin.yield_per_run, spin.load_time, str(spin.sizeminimum)) == (
        quantity,
        duration,
        "100",
    )


def test_every_kind_of_write_advances_the_revision():
    items, seen = models.Item.objects, [models.Revision.current()]
    for write in (
        lambda: items.create(name="a"),
        lambda: items.bulk_create([models.Item(name="b")]),
        lambda: items.update(cost=1),
        lambda: items.bulk_update(list(items.all()), ["cost"]),
        lambda: items.first().delete(),
        lambda: items.all().delete(),
    ):
        write()
        seen.append(models.Revision.current())
    assert seen == sorted(set(seen))
