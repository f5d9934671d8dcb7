"""Reading the Gantt chart and finding things in it."""

import pytest
from django.db.models import F, Value
from django.db.models.functions import Concat
from playwright.sync_api import expect

from masterdata.models import Customer, Item, Operation, Parameter, Resource, SalesOrder
from scheduling.plans import planning
from tests.browser.gantt import Gantt
from tests.scheduling.views.workshop import finish, load_workshop, planned_workshop

pytestmark = pytest.mark.browser

FIRST_HOURS = "?start=2026-01-05T00:00&end=2026-01-05T18:00"
MACHINES = ["frame", "line 1", "line 2", "packer", "Purchases"]
PRODUCTION, LATE, CLOSED = "#0072b2", "#c2270a", "#e8ebf0"


@pytest.fixture
def chart(page):
    planned_workshop()
    return Gantt(page, FIRST_HOURS)


def test_phases_closed_time_and_late_orders_are_told_apart(chart):
    assert chart.rows == MACHINES
    assert chart.bars("line 1") == [
        ("process", "W", 0, 2),
        ("changeover", "B", 2, 3),
        ("process", "B", 3, 6),
    ]
    phases = [chart.colour("frame", hour, below=-5) for hour in (11.5, 13.5, 17.5)]
    assert phases == ["#cc79a7", "#009e73", "#9fd3f2"]
    assert [chart.colour("line 1", hour, below=25) for hour in (1.5, 5.5)] == [PRODUCTION, LATE]
    chart.press("Crews")
    assert [chart.colour("crew A", hour) for hour in (4.5, 15.5)] == [CLOSED, "#ffffff"]
    chart.press("Orders")
    assert chart.rows == ["W", "B", "Y"]


def test_zoom_and_pan_keep_bars_and_times_in_step(chart, page):
    before = chart.point("line 1", 4)
    page.mouse.move(*before)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.wait_for_url(lambda url: "end=2026-01-05T14" in url.replace("%3A", ":"))
    assert chart.point("line 1", 4) == pytest.approx(before, abs=1)
    chart.drag(("line 2", 6), ("line 2", 5))
    assert chart.point("line 1", 5) == pytest.approx(before, abs=2)
    chart.hover("line 1", 4)
    expect(chart.tooltip).to_contain_text("StartMon 5 Jan 2026 03:00")


def test_search_and_filters_narrow_the_rows_and_the_table_agrees(chart, page):
    page.get_by_label("Search").fill("knit")
    assert chart.rows == ["frame"]
    page.get_by_label("Search").fill("")
    page.locator("#gantt-filter summary").click()
    for field, name, rows in [
        ("Order", "W", ["line 1"]),
        ("Item", "yarn", ["frame"]),
        ("Resource", "line 2", ["line 2"]),
        ("Customer", "Boats", ["line 1", "packer", "Purchases"]),
    ]:
        chart.press("Clear")
        page.get_by_label(field, exact=True).fill(name)
        assert chart.rows == rows
    expect(page.locator("#gantt-count")).to_have_text("3 rows, 4 tasks")
    page.get_by_role("link", name="Table of the same tasks").click()
    expect(page.locator("tbody tr")).to_have_count(4)


def test_selecting_a_bar_shows_its_details_and_lights_its_chain(chart):
    chart.select("packer", 6.5)
    expect(chart.panel).to_contain_text("1 h late")
    assert chart.colour("line 1", 5.5, below=-5) == PRODUCTION
    assert chart.colour("line 1", 1.5, below=-5) != PRODUCTION
    chart.panel.get_by_role("listitem").filter(has_text="1 black").get_by_role("button").click()
    expect(chart.panel).to_contain_text("mix black")


def test_a_link_keeps_the_view_and_a_viewer_cannot_edit(chart, page, visit, viewer):
    chart.press("Orders")
    page.get_by_label("Search").fill("boats")
    chart.press("Zoom in")
    chart.select("B", 6.5)
    page.wait_for_url(lambda url: "activity=" in url)
    other = Gantt(visit(viewer), "?" + page.url.partition("?")[2])
    assert other.rows == ["B"]
    expect(other.panel).to_contain_text("pack")
    assert other.read("viewport.span") == pytest.approx(chart.read("viewport.span"), abs=60)
    expect(other.panel.get_by_role("button", name="Pin")).to_have_count(0)


def test_the_keyboard_walks_through_the_bars(chart, page):
    page.locator("#gantt").focus()
    for keys, operation in [
        (["ArrowDown"], "spin"),
        (["ArrowDown"], "mix black"),
        (["ArrowLeft", "ArrowLeft"], "mix white"),
        (["ArrowDown"], "pack"),
    ]:
        for key in keys:
            page.keyboard.press(key)
        expect(chart.panel).to_contain_text(f"Operation{operation}")
    page.keyboard.press("Escape")
    expect(chart.panel).to_be_hidden()
    page.keyboard.press("0")
    assert chart.read("viewport.end") > 57 * 3600


def test_times_and_the_now_line_follow_the_plants_clock(page):
    load_workshop()
    Parameter.objects.create(name="timezone", value="Asia/Kolkata")
    finish(planning.start())
    page.clock.set_fixed_time("2026-01-05T09:00:00+05:30")
    chart = Gantt(page, FIRST_HOURS)
    chart.hover("frame", 10)
    expect(chart.tooltip).to_contain_text("StartMon 5 Jan 2026 08:00")
    assert "#2563eb" in {chart.colour("line 2", 9 + step / 60) for step in (-1, 0, 1)}


def test_hidden_operations_show_only_when_asked_for(page):
    load_workshop()
    Operation.objects.filter(name="pack").update(hidden=True)
    finish(planning.start())
    assert Gantt(page).bars("packer") == []
    assert Gantt(page, "?hidden=1").bars("packer") == [("process", "B", 6, 7)]


def test_names_with_markup_and_quotes_show_as_text(page):
    markup = '<img src=x onerror="throw 1">\'&amp;'
    load_workshop()
    for table in (Customer, Item, Operation, Resource, SalesOrder):
        table.objects.update(name=Concat(F("name"), Value(markup)))
    finish(planning.start())

    def shows_as_text(part):
        expect(part).to_contain_text(markup)
        expect(page.locator("main img")).to_have_count(0)

    chart = Gantt(page, FIRST_HOURS)
    packer = f"packer{markup}"
    chart.hover(packer, 6.5)
    shows_as_text(chart.tooltip)
    chart.drag((packer, 6.5), (packer, 9.5))
    shows_as_text(chart.panel)
    chart.press("Cancel")
    chart.panel.get_by_role("link", name=f"B{markup}").click()
    shows_as_text(page.get_by_role("heading", level=1))
    page.get_by_role("link", name=f"tin{markup}", exact=True).click()
    shows_as_text(page.get_by_role("heading", level=1))
