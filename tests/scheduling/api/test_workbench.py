from dataclasses import replace

import pytest

from scheduling.engine import editing
from scheduling.models import StoredPlan
from scheduling.plans import planning
from tests.scheduling.engine.builder import hours
from tests.scheduling.views.workshop import activity, finish, planned_workshop


@pytest.fixture
def stored(db):
    return planned_workshop()


def post(api, stored, action, **body):
    return api.post(f"/api/plans/{stored.pk}/{action}/", body)


def edit(api, stored, action, **body):
    response = post(api, stored, action, **body)
    assert response.status_code == 201, response.text
    return StoredPlan.objects.get(pk=response.json()["id"])


def pack_at(api, stored, hour):
    move = {"activity": activity(stored, "pack").id, "start": f"2026-01-05T{hour:02}:00"}
    return edit(api, stored, "move", **move)


def packing(stored):
    return hours(activity(stored, "pack").start)


def test_an_activity_has_its_allowed_resources_and_its_chain(api, stored):
    black = activity(stored, "mix black")
    details = api.get(f"/api/plans/{stored.pk}/activities/{black.id}/").json()
    assert details["allowed_resources"] == ["line 1", "line 2"]
    assert set(details["chain"]) == {black.lot, activity(stored, "pack").lot}
    assert api.get(f"/api/plans/{stored.pk}/activities/99/").status_code == 404


def test_a_preview_has_the_effect_and_saves_nothing(api, stored):
    black = activity(stored, "mix black")
    move = {"activity": black.id, "start": "2026-01-05T08:00", "resource": "line 2"}
    effect = post(api, stored, "preview-move", **move).json()
    changes = {f["name"]: f["change"] for f in effect["comparison"]["figures"]}
    assert (changes["lateness_hours"], changes["changeover_hours"]) == (5, 4)
    assert {black.id, activity(stored, "pack").id} <= {each["id"] for each in effect["moved"]}
    assert activity(stored, "spin").id not in {each["id"] for each in effect["moved"]}
    assert StoredPlan.objects.count() == 1


def test_a_move_is_a_new_version_and_the_published_plan_stays(api, stored):
    moved = pack_at(api, stored, 9)
    assert (moved.version, moved.author.username, moved.lateness_hours) == (2, "planner", 4)
    assert moved.note.endswith("to 2026-01-05 09:00 on packer")
    assert activity(moved, "pack").pinned
    assert (StoredPlan.objects.current(), StoredPlan.objects.published()) == (moved, stored)


def test_undo_and_redo_walk_through_the_edits_until_a_new_one(api, stored):
    version, seen = pack_at(api, pack_at(api, stored, 9), 10), []
    for action in ("undo", "undo", "redo", "redo", "undo"):
        version = edit(api, version, action)
        seen.append(packing(version))
    assert seen == [9, 6, 9, 10, 9]
    version = pack_at(api, version, 11)
    assert post(api, version, "redo").status_code == 409
    version = edit(api, edit(api, version, "undo"), "undo")
    assert packing(version) == 6
    assert post(api, version, "undo").json() == {"detail": "There is nothing to undo."}


def test_an_edit_of_an_overtaken_version_is_refused(api, stored):
    overtaken = pack_at(api, stored, 9)
    pack_at(api, overtaken, 10)
    body = {"activity": activity(stored, "pack").id, "start": "2026-01-05T12:00"}
    for action in ("preview-move", "move", "pin", "undo"):
        response = post(api, overtaken, action, **body)
        assert response.status_code == 409
        assert "planner saved version 3" in response.json()["detail"]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"start": "2026-01-04T00:00"}, "before now"),
        ({"start": "2026-01-05T01:00"}, "waits for"),
        ({"resource": "frame"}, "cannot run on frame"),
        ({"activity": 99}, "no such task"),
        ({"start": "9999-01-01T00:00"}, "Enter a date"),
    ],
)
def test_an_impossible_move_says_why(api, stored, change, reason):
    move = {"activity": activity(stored, "pack").id, "start": "2026-01-05T09:00"} | change
    response = post(api, stored, "move", **move)
    assert response.status_code == 400
    assert reason in response.text
    assert StoredPlan.objects.count() == 1


def test_an_edit_that_breaks_a_rule_is_never_stored(api, stored, monkeypatch):
    monkeypatch.setattr(editing, "move", lambda _, plan, *__: replace(plan, tasks=plan.tasks[1:]))
    response = post(api, stored, "move", activity=0, start="2026-01-05T09:00")
    assert "would break a rule" in response.json()["detail"]
    assert StoredPlan.objects.count() == 1


def test_why_late_names_the_order_ahead_and_the_date_in_an_empty_plant(api, stored):
    why = api.get(f"/api/plans/{stored.pk}/why-late/", {"order": "B"}).json()
    assert why["earliest"] == "2026-01-05T05:00:00Z"
    assert any("line 1 is busy with W" in reason["message"] for reason in why["reasons"])


def test_a_promise_waits_for_the_current_orders(api, stored):
    address = f"/api/plans/{stored.pk}/promise/"
    answer = api.get(address, {"item": "yarn", "quantity": 10}).json()
    assert answer["date"] == "2026-01-08T09:00:00Z"
    assert [task["kind"] for task in answer["tasks"]] == ["setup", "load", "run", "unload"]
    assert "Did you mean 'yarn'?" in api.get(address, {"item": "yern", "quantity": 1}).text
    assert api.get(address, {"item": "yarn", "quantity": 0}).status_code == 400


def test_a_refused_plan_can_be_neither_edited_nor_promised_from(api, stored):
    refused = finish(planning.start(parameters={"hard_due_dates": "true"}))
    assert post(api, refused, "pin", activity=0).status_code == 409
    assert post(api, refused, "roll-forward", at="2026-01-06T00:00", running=[]).status_code == 409
    asked = {"item": "yarn", "quantity": 1}
    assert api.get(f"/api/plans/{refused.pk}/promise/", asked).status_code == 400
