"""Lot sizing as a run, and from the command line."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command
from openpyxl import load_workbook

from masterdata import models as tables
from scheduling import runs
from scheduling.lotsizing import sizing
from scheduling.models import Run, StoredLotPlan
from tests.deployment import wait_for
from tests.scheduling.lotsizing.bakehouse import MONDAY, load, sized


def test_a_run_stores_its_plan_snapshot_and_progress(lot_plan):
    run = lot_plan.run
    assert (run.status, run.objective, run.result["lot_plans"]) == ("finished", 560, [lot_plan.pk])
    assert (lot_plan.status, lot_plan.rule, lot_plan.cost) == ("optimal", "start", 560)
    assert (lot_plan.changeovers, lot_plan.physical_changeovers) == (2, 1)
    assert lot_plan.problem.lines[0].name == "oven"
    assert not sizing.is_out_of_date(lot_plan)
    tables.SalesOrder.objects.update(quantity=1)
    assert sizing.is_out_of_date(lot_plan)


def test_a_run_starts_from_the_last_plan_unless_it_is_fresh(lot_plan):
    warm, fresh = (sized(fresh=fresh).lot_plans.get().plan.effort for fresh in (False, True))
    assert (warm.warm_start, warm.first_cost) == (True, 560)
    assert not fresh.warm_start


def test_the_rules_are_compared_on_the_plans_own_data(lot_plan):
    tables.SalesOrder.objects.all().delete()
    run = sizing.compare_rules(lot_plan, None)
    runs.execute(run.pk)
    costs = {each.rule: each.cost for each in run.lot_plans.all()}
    assert costs == {"start": 560, "counting": 530, "carryover": 560, "sequence": 560}


def test_missing_data_fails_the_run_with_its_reason(plant):
    tables.Line.objects.update(labour_calendar=None)
    run = sized()
    assert (run.failure, run.message) == (
        "input",
        "Line 'oven' has no labour calendar. Give it one.",
    )


@pytest.mark.processes
def test_a_worker_reports_progress_and_keeps_the_best_plan_when_stopped(plant, worker):
    load(
        {
            "sales order": [
                {"name": f"{item} {month} {day}", "item": item, "quantity": 100 + 37 * day % 190}
                | {"due": MONDAY.replace(month=month, day=day)}
                for item in ("rye", "rolls")
                for month in range(2, 9)
                for day in range(1, 29)
            ]
        }
    )
    run = sizing.start(parameters={"lot_days": "240", "time_limit": "600", "lot_rule": "counting"})
    row = Run.objects.filter(pk=run.pk)
    wait_for(lambda: len(row.get().progress) > 1)
    runs.stop(run)
    wait_for(lambda: not row.get().is_active)
    assert row.get().message == "Stopped early; the best plan was kept."
    assert run.lot_plans.get().cost <= row.get().progress[0]["objective"]


def size_lots(*arguments):
    printed = io.StringIO()
    call_command("size_lots", *map(str, arguments), stdout=printed)
    return printed.getvalue()


def test_the_command_stores_a_run_and_writes_its_lots(plant, tmp_path):
    printed = size_lots("--rule", "carryover", "--pattern", "--output", tmp_path / "lots.csv")
    assert "carryover, weekly pattern" in printed
    assert StoredLotPlan.objects.get().pattern
    assert list(csv.reader((tmp_path / "lots.csv").read_text().splitlines()))[-1] == [
        *("2026-01-06", "oven", "2", "rolls", "50")
    ]


def test_the_command_sizes_exported_files_and_leaves_the_stored_data_alone(plant, tmp_path):
    call_command("export_data", tmp_path / "plant.xlsx", stdout=io.StringIO())
    tables.Line.objects.all().delete()
    size_lots(tmp_path / "plant.xlsx", "--output", tmp_path / "lots.json")
    assert json.loads((tmp_path / "lots.json").read_text())["costs"]["total"] == 560
    assert not tables.Line.objects.exists()
    assert not Run.objects.exists()


STUCK_SEARCH = """
import time
from planner.cli import main
from scheduling.engine.lotsizing.search import strategy

strategy.work = lambda *_: time.sleep(600)
main()
"""


def test_the_command_does_not_wait_for_a_thread_that_cannot_be_interrupted(plant, tmp_path):
    call_command("export_data", tmp_path / "plant.xml", stdout=io.StringIO())
    arguments = ["size_lots", tmp_path / "plant.xml", "--time-limit", "2"]
    printed = subprocess.check_output(
        [sys.executable, "-c", STUCK_SEARCH, *arguments],
        env=os.environ | {"PLANLOOM_DATA_DIR": str(tmp_path)},
        text=True,
        timeout=60,
    )
    assert printed.startswith("Feasible lots")


def test_the_workbook_has_the_lots_days_stock_and_costs(plant, tmp_path):
    size_lots("--output", tmp_path / "lots.xlsx")
    book = load_workbook(tmp_path / "lots.xlsx")
    assert book.sheetnames == ["Lots", "Days", "Stock", "Problems", "Costs"]
    assert list(book["Costs"].values)[-1] == ("total", 560)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--days", "0"], "lot_days is '0'"),
        (["--start-from", "99999"], "there is no lot plan 99999"),
        (["--output", "lots.txt"], "must end in"),
    ],
)
def test_bad_options_exit_with_2(plant, arguments, message):
    with pytest.raises(CommandError, match=message) as raised:
        size_lots(*arguments)
    assert raised.value.returncode == 2
