from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from masterdata.models import Parameter
from scheduling import runs
from scheduling.models import Run, StoredPlan
from tests.plants import sawmill, stored_plan


def test_a_what_if_goes_from_the_queue_to_its_plan_file(transactional_db, api):
    sawmill()
    Parameter.objects.create(name="timezone", value="Europe/Rome")
    rush = {"item": "beam", "quantity": 1, "due": "2026-01-05T03:00"}
    what_if = {"downtime": [{"resource": "saw", "end": "2026-01-05T01:00"}], "orders": [rush]}
    started = api.post("/api/runs/", {"parameters": {"fence": False}, "what_if": what_if})
    assert (started.status_code, started.data["status"]) == (201, "queued")
    assert (started.data["is_what_if"], started.data["workers_alive"]) == (True, 0)

    runs.execute(started.data["id"])
    run = api.get(f"/api/runs/{started.data['id']}/").data
    assert (run["status"], run["created_by"]) == ("finished", "planner")
    file = api.get(f"/api/plans/{run['plan']}/file.json").json()
    dates = {delivery["order"]: delivery["date"] for delivery in file["deliveries"]}
    assert dates["Rush 1"] == "2026-01-05T03:00:00+01:00"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"parameters": {"objective": "speed"}}, "one of lateness, makespan, cost"),
        ({"time_limit": 5}, "inside 'parameters'"),
        ({"base_plan": 10**30}, "does not exist"),
        ({"what_if": {"crews": [{"like": "nobody"}]}}, "no resource 'nobody'"),
        ({"what_if": {"crew": []}}, "Unknown field"),
        ({"what_if": {"orders": [{"item": "beam", "quantity": "NaN"}]}}, "valid number"),
        ([], "Expected a dictionary"),
    ],
)
def test_a_bad_request_says_why_and_queues_nothing(api, body, cause):
    sawmill()
    response = api.post("/api/runs/", body)
    assert response.status_code == 400
    assert cause in response.text
    assert not Run.objects.exists()


def test_a_full_queue_is_429_until_a_run_is_cancelled(api, settings):
    settings.MAX_QUEUED_RUNS = 1
    first = api.post("/api/runs/").data["id"]
    assert api.post("/api/runs/").status_code == 429
    assert api.post(f"/api/runs/{first}/cancel/").data["status"] == "cancelled"
    assert api.post("/api/runs/").status_code == 201


def test_a_dead_run_does_not_show_as_running_when_no_worker_is_left(api):
    long_ago = timezone.now() - timedelta(hours=1)
    job = runs.claim_new(Run.Kind.SCHEDULE)
    job.claimed.update(heartbeat_at=long_ago, missed_at=long_ago)
    assert api.get(f"/api/runs/{job.run.pk}/").data["status"] == "queued"


def test_publishing(api):
    assert api.get("/api/plans/published/").status_code == 404
    _, second, what_if = stored_plan(), stored_plan(), stored_plan(is_what_if=True)
    assert api.post(f"/api/plans/{what_if.pk}/publish/").status_code == 409
    assert api.post(f"/api/plans/{second.pk}/publish/").data["published_by"] == "planner"
    assert api.get("/api/plans/published/").data["id"] == second.pk


def test_a_replan_starts_from_the_plan_with_its_parameters(api):
    stored = stored_plan(parameters={"objective": "cost"})
    run = api.post(f"/api/plans/{stored.pk}/replan/").data
    assert (run["base_plan"], run["parameters"]) == (stored.pk, {"objective": "cost"})
    StoredPlan.objects.update(provisional=True)
    assert api.post(f"/api/plans/{stored.pk}/replan/").status_code == 400


def test_the_extension_chooses_the_format_whatever_is_accepted(api):
    address = f"/api/plans/{stored_plan().pk}/file"
    assert api.get(f"{address}.csv", HTTP_ACCEPT="text/csv").text.startswith("lot,operation,kind")
    assert api.get(f"{address}.pdf").status_code == 404


@pytest.mark.parametrize("address", ["/api/runs/", "/api/plans/"])
def test_a_longer_list_takes_no_more_queries(api, planner, address):
    counts = []
    for _ in range(2):
        stored_plan(created_by=planner), stored_plan(created_by=planner)
        with CaptureQueriesContext(connection) as queries:
            assert api.get(address).data["count"] == 2 + 2 * len(counts)
        counts.append(len(queries))
    assert counts[0] == counts[1]
