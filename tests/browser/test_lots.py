"""From sizing the lots to seeing them in the Gantt chart."""

import pytest
from playwright.sync_api import expect

from scheduling import runs
from scheduling.models import Run
from tests.scheduling.lotsizing import bakehouse

pytestmark = pytest.mark.browser


def do_the_queued_run(page):
    page.wait_for_url("**/runs/*/")
    runs.execute(Run.objects.first().pk)
    page.reload()


def series(page, card):
    script = "canvas => Chart.getChart(canvas).data.datasets.map(set => [set.label, set.data])"
    return dict(page.locator(f"#{card} canvas").evaluate(script))


def test_a_planner_sizes_lots_reads_them_and_schedules_them(page):
    bakehouse.load()
    page.goto("/lots/")
    page.get_by_label("Time limit, seconds").fill("3")
    page.get_by_role("button", name="Size the lots").click()
    do_the_queued_run(page)
    page.get_by_role("link", name="Open the result").click()
    lot_plan = page.url

    expect(page.locator("#total-cost")).to_have_text("560")
    expect(page.locator("#lot-grid td.made")).to_have_text(["50", "100", "100"])
    page.get_by_label("Product", exact=True).select_option(label="rye")
    assert series(page, "lot-stock")["Sold"][:3] == [100, 100, 0]
    assert series(page, "lot-hours")["Limit"] == [10] * 5 + [6] * 2

    page.get_by_role("button", name="Schedule these lots").click()
    page.get_by_role("button", name="Accept and schedule").click()
    do_the_queued_run(page)
    page.goto(lot_plan)
    page.get_by_role("link", name="See the lots in the Gantt chart").click()
    page.wait_for_url("**/gantt/?plan=*")
    page.goto(page.url.replace("/gantt/", "/gantt/tasks/"))
    expect(page.get_by_role("row").filter(has_text="LOT-")).to_have_count(3)
