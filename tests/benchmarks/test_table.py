"""`python -m benchmarks`, against a checkout whose `manage.py` only writes a given plan file."""

import json

import pytest

from benchmarks.__main__ import main

MANAGE = """
import pathlib, shutil, sys
here = pathlib.Path(__file__).parent
with (here / "calls").open("a") as calls:
    print(*sys.argv[1:], file=calls)
shutil.copy(here / "plan.json", sys.argv[sys.argv.index("--output") + 1])
"""
SUMMARY = {
    "first_plan_seconds": 0.25,
    "seconds": 1,
    "unplanned_orders": 0,
    "late_orders": 0,
    "lateness_hours": 0,
    "changeover_hours": 12.5,
}
SEARCH = {"name": "local", "seconds": 1, "proposals": 9, "accepted": 4, "gain": 2.5, "failed": True}


@pytest.fixture
def run(tmp_path, capsys):
    """Returns the exit status and the output. Every plan ends 110 minutes after the start."""
    (tmp_path / "manage.py").write_text(MANAGE)

    def run(arguments, **summary):
        tasks = [{"end": "2026-01-05T01:50:00"}]
        plan = {"summary": SUMMARY | summary, "tasks": tasks, "searches": [SEARCH]}
        (tmp_path / "plan.json").write_text(json.dumps(plan))
        status = main([str(tmp_path / "data"), "--checkout", str(tmp_path), *arguments.split()])
        return status, capsys.readouterr().out

    return run


@pytest.fixture
def family(tmp_path):
    folder = tmp_path / "data" / "families"
    (folder / "hfs").mkdir(parents=True)
    (folder / "hfs" / "one.txt").write_text("1 1 1 100")
    (folder / "best.csv").write_text("family,instance,seconds,best known\nhfs,one.txt,30,100\n")


def test_generated_rows_run_without_a_folder_of_problems(run):
    status, output = run("--quick")

    rows = [line.split(" | ") for line in output.splitlines()[2:] if line.startswith("|")]
    assert [row[:2] for row in rows] == [
        ["| generated/merged", "20 s"],
        ["| generated/mixed", "20 s"],
    ]
    assert status == 0


@pytest.mark.parametrize(
    ("summary", "verdict"),
    [
        ({"lateness_hours": 3}, "3 h late"),
        ({"unplanned_orders": 2}, "2 unplanned"),
        ({"seconds": 66}, "66 s"),
    ],
)
def test_a_missed_target_is_named_and_fails_the_run(run, summary, verdict):
    status, output = run("--only generated/own", **summary)

    assert f"**missed**: {verdict} |" in output
    assert status == 1


def test_options_reach_both_runs_and_the_second_has_cpsat_alone(run, tmp_path):
    _, output = run("--only own --time-factor 0.5 --workers 1 --seed 3 --set fence=false --cpsat")

    default, alone = (tmp_path / "calls").read_text().splitlines()
    assert default.endswith("--time-limit 30.0 --workers 1 --seed 3 --set fence=false")
    assert alone == f"{default} --set search=cpsat"
    assert "| Result | CP-SAT alone |" in output


def test_searches_are_shown_when_asked_for(run):
    line = "local 1.0 s, 4/9, gain 2.5, FAILED"

    assert line in run("--only own --searches")[1]
    assert line not in run("--only own")[1]


def test_a_family_is_held_to_its_best_known_value(run, family):
    status, output = run("--only hfs")

    assert "| families/hfs/one | 30 s | makespan 110; gap 10% |" in output
    assert "mean gap to the best known 10.0%" in output
    assert status == 1


def test_a_checker_that_is_there_has_the_last_word(run, family, tmp_path):
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools" / "families.py").write_text("raise SystemExit('1 broken rule')")

    assert "**missed**: 1 broken rule" in run("--only hfs")[1]


def test_rows_are_picked_by_group_name_or_pattern(run):
    _, output = run("--list --only paint mk1* mill/snapshot --skip small*")

    titles = [line.split()[0] for line in output.splitlines()]
    assert titles == ["mill/snapshot", "paint/mid", "paint/big", "jobshop/mk10", "jobshop/mk15"]


@pytest.mark.parametrize("arguments", ["--only mk99", "--only mill", "--time-factor 0"])
def test_a_run_with_nothing_to_measure_is_refused(run, arguments):
    with pytest.raises(SystemExit, match="2"):
        run(arguments)
