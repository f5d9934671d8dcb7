import pytest
from django.db import OperationalError, connection

from masterdata.models import Parameter
from scheduling.models import Run
from tests.plants import NOW

pytestmark = pytest.mark.django_db


def test_health_needs_no_login_and_no_known_host(client):
    Run.objects.create()
    response = client.get("/health/", headers={"Host": "balancer.example"})
    assert response.json() == {"status": "no worker", "workers": 0, "queued_runs": 1}


def test_health_is_503_without_a_database(client):
    def refuse(*_):
        raise OperationalError

    with connection.execute_wrapper(refuse):
        assert client.get("/health/").status_code == 503


def test_moments_are_shown_on_the_plants_clock(api):
    Parameter.objects.create(name="timezone", value="Asia/Tokyo")
    run = Run.objects.create(created_at=NOW)
    assert api.get(f"/api/runs/{run.pk}/").data["created_at"] == "2026-01-05T09:00:00+09:00"


def test_too_large_an_upload_is_refused_with_the_limit(api, settings):
    settings.MAX_REQUEST_BYTES = 2**20
    response = api.post("/api/runs/", {"name": "x" * 2**21})
    assert response.status_code == 413
    assert response.json()["detail"] == "This upload is 2 MB, and the limit is 1 MB."


def test_a_null_character_in_an_address_is_refused(planner_client):
    assert planner_client.get("/admin/masterdata/item/?q=%00").status_code == 400


def test_pages_may_run_no_inline_or_foreign_script(client):
    policy = dict(
        directive.split(" ", 1)
        for directive in client.get("/login/")["Content-Security-Policy"].split("; ")
    )
    assert policy["default-src"] == "'self'"
    assert set(policy["script-src"].split()) <= {"'self'", "'unsafe-eval'"}
