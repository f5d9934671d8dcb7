"""From the mill's files to its Gantt chart and operator load, through a real worker."""

import pytest
from playwright.sync_api import expect

from tests.browser.gantt import Gantt
from tests.conftest import PASSWORD
from tests.masterdata.mill_files import NOW, write_mill
from tests.plants import job_shop

pytestmark = [pytest.mark.browser, pytest.mark.processes]


def follow(page, name):
    page.get_by_role("navigation", name="Main").get_by_role("link", name=name, exact=True).click()


def test_a_planner_imports_edits_plans_and_reads_the_result(visit, planner, worker, tmp_path):
    page = visit()
    page.goto("/")
    page.get_by_label("Username").fill(planner.username)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Log in").click()

    page.get_by_role("link", name="Import your data").click()
    page.set_input_files("input[name=files]", list(write_mill(tmp_path / "mill").iterdir()))
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Confirm import").click()
    expect(page.locator(".notice.success")).to_contain_text("Imported")

    # Order N3 needs 7 runs of 6 kg, and cannot have them by the next day.
    follow(page, "Sales orders")
    page.get_by_role("link", name="N3", exact=True).click()
    page.fill("[name=due_0]", "2026-03-03")
    page.click("button[name=_save]")

    follow(page, "Dashboard")
    page.get_by_role("link", name="Plan with options").click()
    page.get_by_label("Plan from").fill(NOW)
    page.get_by_label("Time limit").fill("1")
    page.get_by_role("button", name="Plan", exact=True).click()
    expect(page.locator("#run-status")).to_have_text("Finished")
    page.get_by_role("link", name="Open the plan").click()

    chart = Gantt(page, None)
    assert chart.rows == ["1", "2", "3"]
    # The running product's run ends at 21:30, which the grid of hours makes 22:00.
    assert chart.bars("1")[0] == ("run", "R1", 0, 13)
    chart.hover("1", 6)
    expect(chart.tooltip).to_contain_text("Mon 2 Mar 2026 22:00")
    for_n3 = [kind for kind, order, _, _ in chart.bars("3") if order == "N3"]
    assert (for_n3.count("setup"), for_n3.count("run")) == (2, 7)
    chart.press("Crews")
    assert chart.rows == ["Group 1", "Group 2"]
    setups = sum(bar[0] == "setup" for crew in chart.rows for bar in chart.bars(crew))

    follow(page, "Operator load")
    expect(page.locator("#heat-map tbody th")).to_have_text(["Group 1", "Group 2"])
    expect(page.locator("#kinds")).to_contain_text(f"Setup {4 * setups} h")
    follow(page, "Orders")
    expect(page.get_by_role("row").filter(has_text="N3")).to_contain_text("Late")


def test_a_run_shows_its_progress_and_keeps_its_best_plan_when_stopped(page, worker):
    job_shop()
    page.goto("/")
    page.get_by_role("button", name="Plan", exact=True).click()
    expect(page.get_by_role("link", name="Open the best plan so far")).to_be_visible()
    expect(page.locator("#progress canvas")).to_be_visible()
    page.get_by_role("button", name="Stop and keep the best").click()
    expect(page.locator("#run-status")).to_have_text("Finished")
    expect(page.locator("#run-state")).to_contain_text("Stopped early")
    follow(page, "Runs")
    expect(page.locator("#runs tbody tr")).to_contain_text("Published")
