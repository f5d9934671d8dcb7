"""The parameter `search` reaches the engine, and the searches' statistics reach the planner."""

import json
from dataclasses import asdict, replace

import pytest

from scheduling import plans, snapshot
from scheduling.engine.plan import SearchStatistics
from scheduling.engine.problem import Problem
from scheduling.engine.settings import SearchMethod
from scheduling.models import Run
from tests.plants import NOW, empty_plan, stored_plan

SEARCHES = (
    SearchStatistics(name="CP-SAT windows", seconds=12.5, proposals=1400, accepted=7, gain=31.5),
    SearchStatistics(name="campaigns", seconds=0.25, failed=True),
)


@pytest.fixture
def stored(db):
    return plans.store(Problem(now=NOW), replace(empty_plan(), searches=SEARCHES))


def test_the_plan_file_and_the_run_list_each_search(stored, api):
    expected = [asdict(search) for search in SEARCHES]
    assert json.loads(api.get(f"/api/plans/{stored.pk}/file.json").content)["searches"] == expected
    assert api.get(f"/api/runs/{stored.run_id}/").json()["searches"] == expected


def test_the_runs_page_shows_them_even_after_an_edit(stored, viewer_client):
    plans.add_version(stored, empty_plan(), author=None, note="Moved")
    page = viewer_client.get(f"/runs/{stored.run_id}/").text
    table = page.partition('id="searches"')[2].partition("</table>")[0]
    assert all(text in table for text in ("CP-SAT windows", "12.5 s", "1,400", "31.5"))
    assert "failed" in table.partition("campaigns")[2].lower()


def test_a_plan_without_statistics_has_no_table(viewer_client):
    assert 'id="searches"' not in viewer_client.get(f"/runs/{stored_plan().run_id}/").text


def test_the_form_and_the_api_choose_the_search(planner_client, api):
    planner_client.post("/runs/new/", {"search": "cpsat"})
    api.post("/api/runs/", {"parameters": {"search": "local"}})
    chosen = [snapshot.take(run.parameters).problem.settings.search for run in Run.objects.all()]
    assert chosen == [SearchMethod.LOCAL, SearchMethod.CPSAT]
    assert snapshot.take().problem.settings.search is SearchMethod.AUTO


def test_an_unknown_search_is_refused(api):
    answer = api.post("/api/runs/", {"parameters": {"search": "magic"}})
    assert answer.status_code == 400
    assert "one of auto, cpsat, local" in answer.text
