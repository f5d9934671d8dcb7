from datetime import UTC, date, datetime, time, timedelta

import pytest
from django.utils import timezone

from masterdata.models import Parameter
from scheduling import runs
from scheduling.models import Document, Run, StoredPlan, Worker
from scheduling.runs import lifecycle, upkeep
from tests.plants import stored_plan

pytestmark = pytest.mark.django_db


def test_a_worker_is_alive_only_while_it_keeps_saying_so():
    upkeep.Upkeep().once()
    assert runs.workers_alive() == 1
    Worker.objects.update(seen_at=timezone.now() - timedelta(minutes=1))
    assert runs.workers_alive() == 0


def test_only_an_idle_worker_sends_a_waiting_run_again(monkeypatch):
    sent = []
    monkeypatch.setattr(lifecycle, "send", sent.append)
    oldest = Run.objects.create(created_at=timezone.now() - timedelta(minutes=2))
    Run.objects.create(created_at=timezone.now() - timedelta(minutes=1))
    upkeep.resend_if_idle()
    runs.claim(oldest.pk)
    upkeep.resend_if_idle()
    assert sent == [oldest.pk]


def test_the_nightly_run_is_queued_once_a_day_on_the_plants_clock(settings, monkeypatch):
    settings.NIGHTLY_AT = time(2)
    Parameter.objects.create(name="timezone", value="Asia/Tokyo")
    queued_by = {}
    for hour in (16, 17, 18):
        monkeypatch.setattr(timezone, "now", lambda h=hour: datetime(2026, 1, 5, h, tzinfo=UTC))
        upkeep.queue_nightly_run()
        queued_by[hour] = list(Run.objects.values_list("scheduled_for", flat=True))
    assert queued_by == {16: [], 17: [date(2026, 1, 6)], 18: [date(2026, 1, 6)]}


def test_pruning_spares_the_newest_the_active_the_published_and_the_current():
    published, _, current = stored_plan(), stored_plan(), stored_plan()
    waiting = Run.objects.create()
    stored_plan(is_what_if=True)
    newest = stored_plan(is_what_if=True)
    assert upkeep.prune(keep=1) == 2
    assert set(StoredPlan.objects.all()) == {published, current, newest}
    assert set(Run.objects.filter(plans=None)) == {waiting}
    assert Document.objects.count() == 6
