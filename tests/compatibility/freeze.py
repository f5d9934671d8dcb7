"""Records this release for the tests beside it: `python -m tests.compatibility.freeze`.

Run it once, as the last step of a release. The files of earlier releases must never change.
"""

import base64
import json
import os
import tempfile
from pathlib import Path

import django
from django.core.management import call_command

from planner import __version__

RELEASES = Path(__file__).parent / "releases"

DONE = {"quantity": 5, "status": "closed", "enddate": "2026-01-05 08:00"}
BESIDES_THE_DEMO = {
    "parameter": [{"name": "seed", "value": "7"}],
    "location": [{"name": "Annex"}, {"name": "Depot"}],
    "item": [{"name": "Sample"}],
    "skill": [{"name": "Sampling"}],
    "resource": [{"name": "Bench"}],
    "resource skill": [{"resource": "Bench", "skill": "Sampling"}],
    "operation": [{"name": "Draw"}, {"name": "Weigh"}, {"name": "Assay", "type": "routing"}],
    "suboperation": [{"operation": "Assay", "suboperation": "Weigh"}],
    "operation dependency": [{"operation": "Assay", "blockedby": "Draw"}],
    "item distribution": [{"item": "Sample", "origin": "Annex", "location": "Depot"}],
    "manufacturing order": [{"reference": "MO-0", "operation": "Draw", **DONE}],
    "distribution order": [{"reference": "DO-0", "item": "Sample", "origin": "Annex", **DONE}],
}


def fill_database():
    from django.contrib.auth.models import User

    from masterdata import demo
    from masterdata.exchange.importing import import_records
    from planner.core.access import Role, set_role
    from scheduling import plans
    from scheduling.models import StoredPlan

    demo.load()
    report = import_records(BESIDES_THE_DEMO)
    assert report.ok, report.errors
    # With no password, so that the file holds no secret.
    planner = User.objects.create_user("planner")
    set_role(planner, Role.PLANNER)
    call_command("plan", "--time-limit=1", "--name=First plan")
    call_command("size_lots", "--time-limit=1")
    first = StoredPlan.objects.current()
    plans.publish(plans.add_version(first, first.plan, author=planner, note="Reviewed"), planner)


def write_lines(part, lines):
    text = "".join(f"{name}\t{value}".rstrip() + "\n" for name, value in lines)
    (RELEASES / f"{__version__}-{part}.tsv").write_text(text)


def read_lines(version, part):
    lines = (RELEASES / f"{version}-{part}.tsv").read_text().splitlines()
    return dict(line.partition("\t")[::2] for line in lines)


def record_names():
    from tests.compatibility.signatures import offered
    from tests.compatibility.surface import field_lists

    write_lines("python", offered())
    write_lines("fields", ((owner, " ".join(names)) for owner, names in field_lists()))


def record_plans():
    """Empties the database for each plant."""
    from tests.compatibility.plants import PLANTS, plan_with_a_pin

    cases = {}
    for name, records in PLANTS.items():
        call_command("flush", interactive=False)
        stored = plan_with_a_pin(records)
        cases[name] = {
            "records": records,
            "format": stored.document.format,
            "snapshot": base64.b64encode(stored.run.snapshot.content).decode(),
            "plan": base64.b64encode(stored.document.content).decode(),
        }
    (RELEASES / f"{__version__}-plans.json").write_text(json.dumps(cases) + "\n")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(PLANLOOM_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="planner.settings")
        django.setup()
        from tests.compatibility.surface import surface

        call_command("migrate", verbosity=0)
        fill_database()
        call_command("backup", RELEASES / f"{__version__}.zip")
        (RELEASES / f"{__version__}.json").write_text(json.dumps(surface(), indent=2) + "\n")
        record_names()
        record_plans()


if __name__ == "__main__":
    main()
