"""Moving and pinning lots in the Gantt chart."""

import pytest
from playwright.sync_api import expect

from scheduling import plans
from scheduling.engine import editing
from scheduling.engine.verify import verify
from scheduling.models import Document, StoredPlan
from tests.browser.gantt import Gantt
from tests.scheduling.engine.builder import at
from tests.scheduling.views.workshop import activity, finish, planned_workshop

pytestmark = pytest.mark.browser

FIRST_HOURS = "?start=2026-01-05T00:00&end=2026-01-05T18:00"


@pytest.fixture
def chart(page):
    planned_workshop()
    return Gantt(page, FIRST_HOURS)


def work(chart, row):
    return [(start, end) for kind, _, start, end in chart.bars(row) if kind == "process"]


def figure(chart, name):
    return chart.panel.get_by_role("row").filter(has_text=name).get_by_role("cell")


def test_a_drag_shows_its_effect_first_and_can_be_undone_and_redone(chart, page):
    chart.drag(("line 1", 4), ("line 2", 9))
    expect(figure(chart, "Hours late")).to_have_text(["6", "+5"])
    expect(figure(chart, "Changeover hours")).to_have_text(["5", "+4"])
    assert StoredPlan.objects.count() == 1

    chart.press("Confirm the move")
    chart.wait_for_version(2)
    assert (work(chart, "line 2"), work(chart, "packer")) == ([(8, 11)], [(11, 12)])
    edited = StoredPlan.objects.current()
    assert verify(edited.problem, edited.plan) == []

    chart.press("Undo")
    chart.wait_for_version(3)
    assert work(chart, "line 2") == []
    page.keyboard.press("Control+y")
    chart.wait_for_version(4)
    assert work(chart, "line 2") == [(8, 11)]


def test_an_impossible_move_says_why_and_changes_nothing(chart):
    chart.drag(("line 1", 1), ("packer", 1))
    expect(chart.panel.get_by_role("alert")).to_contain_text("packer")
    chart.press("Back")
    expect(chart.panel).to_contain_text("Operationmix white")
    assert StoredPlan.objects.count() == 1


def test_a_cycle_moved_with_the_keyboard_follows_the_crews_calendar(chart, page):
    chart.select("frame", 10)
    page.keyboard.press("m")
    page.locator(":focus").fill("2026-01-05T14:00")
    page.keyboard.press("Enter")
    expect(page.locator(":focus")).to_have_text("Confirm the move")
    page.keyboard.press("Enter")
    chart.wait_for_version(2)
    assert chart.bars("frame")[0] == ("setup", "Y", 14, 34)


def test_a_new_plan_keeps_the_pins_until_they_are_taken_out(chart, page):
    def replanned():
        chart.press("Re-plan around my pins")
        page.wait_for_url("/runs/*/")
        finish()
        page.get_by_role("link", name="Open the plan").click()
        return Gantt(page, None)

    chart.drag(("packer", 6.5), ("packer", 12.5))
    chart.press("Confirm the move")
    chart.wait_for_version(2)
    assert work(replanned(), "packer") == [(12, 13)]

    chart.select("packer", 12.5)
    chart.press("Unpin")
    chart.wait_for_version(2)
    assert work(replanned(), "packer") == [(6, 7)]


def test_two_planners_do_not_overwrite_each_other(chart, visit, administrator):
    other = Gantt(visit(administrator), FIRST_HOURS)
    other.drag(("packer", 6.5), ("packer", 9.5))
    expect(other.panel).to_contain_text("Confirm the move")

    chart.select("line 1", 1)
    chart.press("Pin")
    chart.wait_for_version(2)

    other.press("Confirm the move")
    expect(other.page.locator("#gantt-error")).to_contain_text("planner saved version 2")
    assert StoredPlan.objects.count() == 2
    other.page.get_by_role("link", name="version 2").click()
    other.wait_for_version(2)
    other.select("line 1", 1)
    expect(other.panel).to_contain_text("Pinned")


def test_the_chart_follows_a_run_and_can_be_edited_when_that_ends(page):
    first = planned_workshop()
    problem, plan = first.problem, first.plan
    worse = editing.move(problem, plan, activity(first, "pack").id, at(12))
    plans.store_result(first.run, problem, worse, Document.of(worse), provisional=True)
    chart = Gantt(page, f"{FIRST_HOURS}&plan={first.pk}")
    assert work(chart, "packer") == [(12, 13)]

    plans.store_result(first.run, problem, plan, Document.of(plan))
    expect(page.locator("#plan-notices")).to_be_hidden()
    expect(page.locator("#gantt")).to_have_attribute("aria-busy", "false")
    chart.select("packer", 6.5)
    expect(chart.panel.get_by_role("button", name="Pin")).to_be_visible()


def test_on_a_touch_screen_only_the_selected_lot_is_dragged(visit, planner):
    planned_workshop()
    page = visit(planner, viewport={"width": 768, "height": 1024}, has_touch=True)
    chart, screen = Gantt(page, FIRST_HOURS), page.context.new_cdp_session(page)

    def swipe(start, end):
        points = [chart.point("packer", hour) for hour in (start, (start + end) / 2, end)]
        for kind, (x, y) in zip(("touchStart", "touchMove", "touchMove"), points, strict=True):
            screen.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    swipe(6.5, 4.5)
    assert chart.read("viewport.start") == pytest.approx(2 * 3600, abs=120)
    page.touchscreen.tap(*chart.point("packer", 6.5))
    expect(chart.panel).to_contain_text("Operationpack")
    swipe(6.5, 9.5)
    expect(chart.panel).to_contain_text("to 2026-01-05 09:00 on packer")
