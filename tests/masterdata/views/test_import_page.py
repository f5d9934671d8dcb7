from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from masterdata.exchange import import_jobs
from masterdata.models import Change, ImportFile, ImportJob, Item, RunningProduct, SalesOrder
from scheduling import runs
from scheduling.models import Run
from scheduling.runs import lifecycle
from tests.deployment import wait_for
from tests.masterdata.mill_files import FILES
from tests.masterdata.office import inputs, store, submit

ITEMS = {"items.csv": "name,cost\nA,2\nB,3\n"}


def upload(client, files, **values):
    sent = [SimpleUploadedFile(name, text.encode()) for name, text in files.items()]
    return client.post(reverse("import"), {"files": sent, **values}).url


def status():
    return ImportJob.objects.first().status


def test_the_mills_files_are_saved_only_once_confirmed(planner_client):
    url = upload(planner_client, FILES)
    submit(planner_client, url, action="preview")
    assert (status(), SalesOrder.objects.count()) == ("ready", 0)
    submit(planner_client, url, action="confirm")
    assert (status(), SalesOrder.objects.count(), RunningProduct.objects.count()) == (
        "imported",
        4,
        1,
    )
    assert Change.objects.get().user == "planner"
    assert not ImportFile.objects.exists()


def test_the_preview_of_pasted_cells_shows_old_and_new_values(planner_client):
    store(item=[{"name": "Caffè", "cost": 1}])
    url = upload(planner_client, {}, pasted="name\tcost\r\nCaffè\t2\r\n<b>\t3", table="item")
    page = planner_client.get(url)
    assert page.context["totals"] == {"added": 1, "changed": 1, "removed": 0, "unchanged": 0}
    assert "<del>1</del> → 2" in page.text
    assert "&lt;b&gt;" in page.text


def test_bad_rows_block_the_import_until_they_are_knowingly_skipped(planner_client):
    url = upload(planner_client, {"items.csv": "name,cost\nA,2\nB,-3\n"})
    (error,) = planner_client.get(url).context["errors"]
    assert error.place == ("items.csv", 3, "cost")
    submit(planner_client, url, action="confirm")
    assert not Item.objects.exists()
    submit(planner_client, url, action="skip-rows")
    submit(planner_client, url, action="confirm")
    assert [item.name for item in Item.objects.all()] == ["A"]
    assert "cannot be negative" in planner_client.get(f"{url}skipped/").text


def test_an_ambiguous_date_asks_for_the_option_that_settles_it(planner_client):
    store(item=["A"])
    url = upload(planner_client, {"orders.csv": "name,item,quantity,due\nO1,A,1,03/04/2026\n"})
    assert planner_client.get(url).context["doubts"] == {"date_order"}
    submit(planner_client, url, date_order="day")
    submit(planner_client, url, action="confirm")
    assert SalesOrder.objects.get().due == datetime(2026, 4, 3, tzinfo=UTC)


def test_a_mapping_is_suggested_corrected_and_remembered(planner_client):
    store(item=["A"])
    files = {"erp.csv": 'Rif,Articolo,Quantità,Data consegna\nK7,A,"1.200,5",30/04/2026\n'}
    url = upload(planner_client, files)
    shown = inputs(planner_client.get(url))
    assert (shown["sheet0-table"], shown["sheet0-column1"]) == ("sales order", "item")
    submit(planner_client, url, {"sheet0-column0": "name"})
    submit(planner_client, url, action="confirm")
    assert list(SalesOrder.objects.values_list("name", "quantity")) == [("K7", 1200.5)]
    again = planner_client.get(upload(planner_client, files))
    assert again.context["totals"]["unchanged"] == 1


def test_a_file_can_be_left_out_and_taken_back(planner_client):
    url = upload(planner_client, ITEMS | {"skills.csv": "name\nweld\n"})
    for table, added in (("", 1), ("item", 3)):
        submit(planner_client, url, {"sheet0-table": table})
        submit(planner_client, url)
        assert planner_client.get(url).context["totals"]["added"] == added


@pytest.mark.parametrize(("edited", "outcome"), [("A", "ready"), ("Z", "imported")])
def test_an_edit_that_alters_the_effect_calls_for_a_new_look(planner_client, edited, outcome):
    url = upload(planner_client, ITEMS)
    store(item=[edited])
    submit(planner_client, url, action="confirm")
    assert status() == outcome


def test_an_old_tab_cannot_confirm_a_newer_preview(planner_client):
    url = upload(planner_client, ITEMS)
    old = inputs(planner_client.get(url))
    submit(planner_client, url, decimal=",")
    assert "out of date" in planner_client.post(url, old | {"action": "confirm"}, follow=True).text
    assert not Item.objects.exists()


def test_an_upload_needs_a_file_within_the_limit(planner_client, monkeypatch):
    assert "Choose a file or paste" in planner_client.post(reverse("import")).text
    monkeypatch.setattr(import_jobs, "FILE_BYTES", 5)
    page = planner_client.post(reverse("import"), {"files": SimpleUploadedFile("a.csv", b"123456")})
    assert "a.csv is beyond the limit" in page.text


@pytest.mark.parametrize("text", ["", "\0\0\1", "name,a\0b\nA,1", "<plan>", '{"\\ud800": []}'])
def test_a_broken_file_gets_a_page_not_a_crash(planner_client, text):
    url = upload(planner_client, {"data.txt": text})
    assert "Nothing is saved" in planner_client.get(url).text
    assert status() == "refused"


def test_an_import_whose_web_process_died_does_not_stay_working(planner_client):
    url = upload(planner_client, ITEMS)
    long_ago = timezone.now() - import_jobs.LONGEST_REQUEST
    ImportJob.objects.update(status="working", started_at=long_ago)
    assert "The server stopped" in planner_client.get(url).text
    submit(planner_client, url)
    assert status() == "ready"


class TestLargeImports:
    @pytest.fixture(autouse=True)
    def _every_file_is_large(self, monkeypatch):
        monkeypatch.setattr(import_jobs, "SMALL_BYTES", 0)

    @pytest.fixture
    def queued(self, planner_client, monkeypatch):
        monkeypatch.setattr(lifecycle, "workers_alive", lambda: 1)
        url = upload(planner_client, ITEMS)
        assert planner_client.get(f"{url}progress/").json()["waiting"]
        return url

    def test_with_no_worker_the_web_process_does_it(self, planner_client):
        upload(planner_client, ITEMS)
        assert (status(), Run.objects.count()) == ("ready", 0)

    def test_the_queue_can_be_skipped(self, planner_client, queued):
        submit(planner_client, queued, action="skip-queue")
        assert (status(), Run.objects.get().status) == ("ready", "cancelled")

    def test_a_cancelled_run_imports_nothing(self, planner_client, queued):
        runs.execute(Run.objects.first().pk)
        submit(planner_client, queued, action="confirm")
        submit(planner_client, queued, action="cancel")
        runs.execute(Run.objects.first().pk)
        assert "Cancelled" in planner_client.get(queued).text
        assert (status(), Item.objects.count()) == ("interrupted", 0)

    def test_it_ends_when_its_workers_keep_dying(self, planner_client, queued):
        silent = datetime(2020, 1, 1, tzinfo=UTC)
        Run.objects.update(
            status="running", attempts=runs.MAX_ATTEMPTS, heartbeat_at=silent, missed_at=silent
        )
        assert "worker died" in planner_client.get(queued).text
        assert status() == "interrupted"

    @pytest.mark.processes
    def test_a_real_worker_previews_and_imports(self, worker, planner_client):
        url = upload(planner_client, ITEMS)
        wait_for(lambda: status() == "ready")
        submit(planner_client, url, action="confirm")
        wait_for(lambda: Run.objects.filter(kind="import", status="finished").count() == 2)
        assert (status(), Item.objects.count()) == ("imported", 2)
