"""Whatever a release offered or stored must go on working. freeze.py records a release."""

import json
import zipfile

import pytest

from tests.compatibility.freeze import RELEASES, read_lines
from tests.compatibility.signatures import describe, keeps
from tests.compatibility.surface import field_lists, surface
from tests.deployment import Deployment

VERSIONS = sorted(path.stem for path in RELEASES.glob("*.zip"))

USE_THE_DATABASE = """
from scheduling import planfile
from scheduling.engine.verify import verify
for stored in StoredPlan.objects.all():
    assert len(stored.plan.tasks) == stored.task_count > 0
    assert verify(stored.problem, stored.plan) == []
    planfile.render(stored.problem, stored.plan, "json")
assert StoredLotPlan.objects.get().plan.days
print(StoredPlan.objects.published().now.isoformat())
"""


def rows(backup):
    with zipfile.ZipFile(backup) as zip_:
        return {
            (name, row.get("id", number)): row
            for name in zip_.namelist()
            if name.endswith(".jsonl")
            for number, row in enumerate(map(json.loads, zip_.read(name).splitlines()))
        }


def succeeds(deployment, *arguments):
    done = deployment.run(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_release_is_recorded():
    assert "1.0.0" in VERSIONS


@pytest.mark.parametrize("version", VERSIONS)
def test_its_routes_flags_parameters_and_plan_file_keys_remain(version):
    then, now = json.loads((RELEASES / f"{version}.json").read_text()), surface()
    assert [(part, name) for part in then for name in then[part] if name not in now[part]] == []


@pytest.mark.parametrize("version", VERSIONS)
def test_its_api_fields_columns_and_tasks_remain(version):
    now = dict(field_lists())
    lost = [
        (owner, name)
        for owner, names in read_lines(version, "fields").items()
        for name in names.split()
        if name not in now.get(owner, ())
    ]
    assert lost == []


@pytest.mark.parametrize("version", VERSIONS)
def test_its_python_names_import_and_take_the_same_arguments(version):
    then = read_lines(version, "python")
    assert {name: describe(name) for name in then if not keeps(then[name], describe(name))} == {}


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        ("(a, b=..., *, c)", True),
        ("(a=..., b=..., d=..., *, e=..., c)", True),
        ("(a, *, c)", False),
        ("(a, b, *, c)", False),
        ("(a, d=..., b=..., *, c)", False),
        ("(a, *, b=..., c)", False),
        ("(a, b=..., *, c, d)", False),
        ("", False),
    ],
)
def test_a_signature_may_gain_only_optional_arguments(now, kept):
    assert keeps("(a, b=..., *, c)", now) == kept


@pytest.mark.processes
@pytest.mark.parametrize("version", VERSIONS)
def test_its_database_opens_whole_after_the_later_migrations(version, tmp_path):
    old, new = RELEASES / f"{version}.zip", tmp_path / "migrated.zip"
    with Deployment.fresh(tmp_path) as deployment:
        succeeds(deployment, "restore", old)
        succeeds(deployment, "backup", new)
        now = succeeds(deployment, "shell", "--verbosity=0", "--command", USE_THE_DATABASE)
        succeeds(deployment, "plan", f"--now={now}", "--time-limit=0")
    migrated = rows(new)
    lost = [
        key for key, row in rows(old).items() if not row.items() <= migrated.get(key, {}).items()
    ]
    assert lost == []
