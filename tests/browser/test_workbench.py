"""Why late, loads, what-if, promising, publishing and rolling forward."""

import io

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from masterdata.models import Revision, RunningProduct, SalesOrder
from scheduling.plans import planning
from tests.scheduling.engine.builder import at
from tests.scheduling.views.workshop import finish, planned_workshop

pytestmark = pytest.mark.browser


@pytest.fixture(autouse=True)
def stored(transactional_db):
    return planned_workshop()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def row(page, text):
    return page.get_by_role("row").filter(has_text=text)


def test_a_late_order_says_what_holds_it_back(page):
    page.goto("/orders/")
    page.get_by_role("link", name="Why?").click()
    why = page.locator("#why")
    expect(why).to_contain_text("line 1")
    # Alone in the plant: the changeover 0-1, black 1-4 and packing 4-5.
    expect(why).to_contain_text("5 Jan 2026 05:00")
    expect(page.locator("#pegging")).to_contain_text("Tinsmith")
    expect(page.locator("#supply-path")).to_contain_text("Buy from Tinsmith")


def test_the_heat_map_names_the_bottleneck_and_leads_to_the_tasks(page):
    page.goto("/loads/operators/")
    expect(page.locator("#bottleneck")).to_have_text("crew A")
    expect(page.locator("#kinds li")).to_have_text(["Setup 4 h", "Load 4 h", "Unload 2 h"])
    cells = page.locator("#heat-map td a")
    page.get_by_role("link", name="Week").click()
    expect(cells).to_have_text(["25%"])
    page.get_by_role("link", name="Shift").click()
    expect(cells).to_have_text(["75%", "38%", "12%"])
    cells.first.click()
    expect(page.locator("tbody td:nth-child(3)")).to_have_text(["Setup", "Load"])


def test_a_what_if_leaves_the_master_data_alone_and_is_compared(page):
    revision = Revision.current()
    page.goto("/what-if/")
    for change in ("Another crew", "A different shift", "A machine down", "A rush order"):
        press(page, change)
    page.get_by_label("Ends at").fill("22:00")
    page.locator("[name=resource]").select_option("packer")
    page.get_by_label("Until").fill("2026-01-05T10:00")
    page.get_by_label("Item", exact=True).fill("tim")
    page.get_by_label("Quantity").fill("1")
    page.get_by_label("Due").fill("2026-01-09T00:00")
    press(page, "Run the what-if")
    expect(page.get_by_role("alert")).to_contain_text("There is no item 'tim'")

    page.get_by_label("Item", exact=True).fill("tin")
    press(page, "Run the what-if")
    page.wait_for_url("/runs/*/")
    finish()
    page.get_by_role("link", name="Compare", exact=True).click()
    expect(row(page, "Hours late").get_by_role("cell")).to_have_text(["1", "5", "+4"])
    expect(page.locator("#moved-orders tbody th")).to_have_text(["Rush 1", "Y", "B"])
    expect(page.get_by_role("button", name="Publish")).to_have_count(0)
    assert Revision.current() == revision


def test_a_date_is_promised_behind_the_current_orders(page):
    page.goto("/promise/")
    page.get_by_label("Item", exact=True).fill("yarn")
    page.get_by_label("Quantity").fill("10")
    press(page, "Find the date")
    # The frame is free on Wednesday at 09:00: setup to 13:00, load, a run, and the unload next day.
    expect(page.locator("#promised")).to_contain_text("8 Jan 2026 09:00")


def test_publishing_staleness_dispatch_lists_and_exports(page):
    SalesOrder.objects.filter(name="Y").update(release=at(24))
    page.goto("/dispatch/?group=operators")
    expect(page.locator("#plan-notices")).to_contain_text("Master data has changed")
    expect(row(page, "Setup")).to_contain_text("Mon 5 Jan 08:00")

    finish(planning.start())
    page.goto("/orders/")
    press(page, "Publish")
    expect(page.locator("#plan-menu summary")).to_contain_text("Published")
    page.goto("/dispatch/?group=operators")
    expect(page.locator("#plan-notices")).to_be_hidden()
    expect(row(page, "Setup")).to_contain_text("Tue 6 Jan 08:00")

    page.get_by_text("Export").click()
    files = []
    for name in ("Excel workbook", "Tasks as CSV"):
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        files.append(download.value.path().read_bytes())
    assert load_workbook(io.BytesIO(files[0])).worksheets[0].max_row > 1
    assert b"2026-01-06" in files[1]

    page.emulate_media(media="print")
    expect(page.get_by_role("navigation", name="Main")).to_be_hidden()
    expect(page.get_by_role("heading", name="crew A")).to_be_visible()


def test_rolling_forward_proposes_running_products_to_correct(page):
    page.goto("/roll-forward/?at=2026-01-05T15:00")
    expect(page.get_by_label("Phase", exact=True)).to_have_value("run")
    expect(page.get_by_label("Phase ends")).to_have_value("2026-01-05T20:00")
    page.get_by_label("Phase ends").fill("2026-01-05T23:00")
    row(page, "B").filter(has=page.get_by_label("Left to make")).get_by_label("Remove").click()
    press(page, "Save to the master data")
    expect(page.locator("#saved")).to_be_visible()
    assert RunningProduct.objects.get().phase_end == at(23)
    assert SalesOrder.objects.get(status="closed").name == "W"


def test_every_page_fits_a_tablet(visit, planner):
    page = visit(planner, viewport={"width": 768, "height": 1024}, has_touch=True)
    for address in [
        *("/", "/gantt/", "/gantt/tasks/", "/loads/machines/", "/orders/", "/problems/"),
        *("/materials/", "/materials/detail/?item=tin", "/materials/proposals/"),
        *("/materials/operations/", "/changeovers/", "/dispatch/", "/runs/", "/compare/"),
    ]:
        assert page.goto(address).ok
        assert page.evaluate("document.documentElement.scrollWidth") == 768, address
