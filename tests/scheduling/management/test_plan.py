import io
import json
import signal

import pytest
from django.core.management import CommandError, call_command

from masterdata.models import Item
from scheduling import snapshot
from scheduling.engine import solver, stopping
from scheduling.models import Run, StoredPlan
from tests.deployment import Deployment, wait_for
from tests.plants import job_shop, sawmill

TABLES = {
    "item": "name\nplank\n",
    "resource": "name\nsaw\n",
    "operation": "name,item,duration\ncut,plank,02:00:00\n",
    "operation resource": "operation,resource\ncut,saw\n",
    "sales order": "name,item,quantity,due\nA,plank,1,2026-01-05 09:00\n",
}


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def files(tmp_path):
    folder = tmp_path / "plant"
    folder.mkdir()
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def plan(*arguments, stderr=None):
    call_command("plan", "--time-limit=1", *map(str, arguments), stderr=stderr)


def refusal(*arguments):
    with pytest.raises(CommandError) as caught:
        plan(*arguments)
    return caught.value.returncode, str(caught.value)


@pytest.mark.processes
def test_files_are_planned_with_no_set_up(files, tmp_path):
    data = tmp_path / "data"
    deployment = Deployment(tmp_path, PLANLOOM_DATA_DIR=str(data))
    done = deployment.run("plan", "plant", "--now=2026-01-05T06:00", "--output=plan.json")
    assert (done.returncode, done.stderr) == (0, "")
    (task,) = json.loads((tmp_path / "plan.json").read_text())["tasks"]
    assert (task["start"], task["end"]) == ("2026-01-05T06:00:00", "2026-01-05T08:00:00")
    assert not list(data.glob("*.sqlite3"))


def test_files_are_planned_apart_from_the_stored_data(db, files, tmp_path):
    Item.objects.create(name="stored")
    output = tmp_path / "plan.json"
    plan(files, "--now=2026-01-05T08:00", "--set=timezone=Asia/Tokyo", "--output", output)
    assert json.loads(output.read_text())["summary"]["lateness_hours"] == 1
    assert [item.name for item in Item.objects.all()] == ["stored"]
    assert not Run.objects.exists()


def test_bad_files_exit_2_with_the_place_and_write_nothing(db, files, tmp_path):
    (files / "sales order.csv").write_text("name,item,quantity,due\nA,plank,lots,2026-01-05\n")
    code, message = refusal(files, "--output", tmp_path / "plan.json")
    assert code == 2
    assert "sales order.csv, row 2, column 'quantity'" in message
    assert not (tmp_path / "plan.json").exists()


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("--now=yesterday", "currentdate is 'yesterday'"),
        ("--workers=-1", "workers is '-1'"),
        ("--set=sed=1", "Did you mean 'seed'"),
        ("--output=plan.pdf", "must end in .json, .csv or .xlsx"),
        ("--output=no-such-folder/plan.json", "a folder that can be written to"),
        ("no-such-file.csv", "no-such-file.csv"),
    ],
)
def test_bad_arguments_exit_2(db, argument, cause):
    code, message = refusal(argument)
    assert code == 2
    assert cause in message


def test_a_missed_hard_due_date_exits_3_and_names_the_order(db, files, tmp_path):
    output = tmp_path / "plan.json"
    arguments = ("--now=2026-01-05T08:00", "--set=hard_due_dates=true", "--output", output)
    code, message = refusal(files, *arguments)
    assert (code, json.loads(output.read_text())["status"]) == (3, "infeasible")
    assert "\nA: " in message


def test_the_stored_data_is_planned_as_a_run_with_progress_on_a_terminal(transactional_db):
    sawmill()
    plan("--objective=makespan", "--name=Monday", stderr=(terminal := Terminal()))
    stored = StoredPlan.objects.current()
    assert (str(stored), stored.objective_name, stored.makespan_hours) == ("Monday", "makespan", 4)
    assert "best 4.0" in terminal.getvalue()


@pytest.mark.processes
def test_an_interrupt_keeps_the_best_plan(deployment, tmp_path):
    job_shop()
    process = deployment.start("plan", "--output=plan.json")
    wait_for(StoredPlan.objects.exists)
    process.popen.send_signal(signal.SIGINT)
    assert process.popen.wait(60) == 0
    assert len(json.loads((tmp_path / "plan.json").read_text())["tasks"]) == 200


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("module", "stage"), [(snapshot, "take"), (solver, "Plant")])
@pytest.mark.parametrize("stored", [False, True])
def test_an_interrupt_before_the_first_plan_says_so(files, monkeypatch, module, stage, stored):
    usual = getattr(module, stage)

    def interrupted(argument):
        signal.raise_signal(signal.SIGINT)
        return usual(argument)

    sawmill()
    monkeypatch.setattr(module, stage, interrupted)
    monkeypatch.setattr(stopping, "GRACE_SECONDS", 0)
    code, message = refusal(*([] if stored else [files]))
    assert code == 1
    assert message.endswith("Stopped before there was a plan.")
    assert [run.status for run in Run.objects.all()] == ["cancelled"] * stored
