"""Records this release for test_releases.py: `python -m tests.compatibility.freeze`.

Run it once, as the last step of a release. The files of earlier releases must never change.
"""

import json
import os
import tempfile
import tomllib
from pathlib import Path

import django
from django.core.management import call_command

RELEASES = Path(__file__).parent / "releases"


def fill_database():
    from django.contrib.auth.models import User

    from masterdata import demo
    from planner.access import Role, set_role
    from scheduling import plans
    from scheduling.models import StoredPlan

    demo.load()
    # With no password, so that the file holds no secret.
    planner = User.objects.create_user("planner")
    set_role(planner, Role.PLANNER)
    call_command("plan", "--time-limit=1", "--name=First plan")
    first = StoredPlan.objects.current()
    plans.publish(plans.add_version(first, first.plan, author=planner, note="Reviewed"), planner)


def main():
    version = tomllib.loads(Path("pyproject.toml").read_text())["project"]["version"]
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(PLANLOOM_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="planner.settings")
        django.setup()
        from tests.compatibility.surface import surface

        call_command("migrate", verbosity=0)
        fill_database()
        RELEASES.mkdir(exist_ok=True)
        call_command("backup", RELEASES / f"{version}.zip")
        (RELEASES / f"{version}.json").write_text(json.dumps(surface(), indent=2) + "\n")


if __name__ == "__main__":
    main()
