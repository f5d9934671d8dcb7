import zipfile

import pytest
from django.core.management import CommandError, call_command
from rest_framework.authtoken.models import Token

from masterdata.models import Item, SalesOrder
from scheduling import snapshot
from scheduling.models import StoredPlan
from tests.plants import sawmill, stored_plan

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def backup(tmp_path, planner):
    sawmill()
    stored_plan(created_by=planner)
    Token.objects.create(user=planner)
    call_command("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def state():
    stored = StoredPlan.objects.published()
    return snapshot.take(), bytes(stored.document.content), stored.author, *Token.objects.values()


def test_a_restore_brings_everything_back(backup):
    before = state()
    SalesOrder.objects.all().delete()
    StoredPlan.objects.all().delete()
    Item.objects.create(name="later")
    call_command("restore", backup, "--replace")
    assert state() == before
    assert Item.objects.create(name="next").pk not in Item.objects.exclude(name="next").values("pk")


def test_only_its_owner_can_read_a_backup(backup):
    assert backup.stat().st_mode & 0o077 == 0


def test_data_is_overwritten_only_on_request(backup):
    with pytest.raises(CommandError, match="--replace"):
        call_command("restore", backup)


@pytest.mark.parametrize(
    ("member", "old", "new", "cause"),
    [
        ("scheduling.run.jsonl", b"}\n", b"", "cannot be read"),
        ("manifest.json", b"0001_roles", b"0099_future", "later release"),
    ],
)
def test_a_backup_that_cannot_be_used_changes_nothing(backup, tmp_path, member, old, new, cause):
    with zipfile.ZipFile(backup) as good, zipfile.ZipFile(tmp_path / "bad.zip", "w") as bad:
        for name in good.namelist():
            content = good.read(name)
            bad.writestr(name, content.replace(old, new) if name == member else content)
    Item.objects.create(name="later")
    before = state()
    with pytest.raises(CommandError, match=cause):
        call_command("restore", tmp_path / "bad.zip", "--replace")
    assert state() == before
