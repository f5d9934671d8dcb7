"""A planner gets data in and corrects it."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from masterdata.exchange import import_jobs
from masterdata.models import Item, Operation, SalesOrder
from masterdata.tables.display import admin_url
from scheduling import runs
from scheduling.models import Run
from scheduling.runs import lifecycle
from tests.masterdata.office import CYCLE, stop_the_clock, store

pytestmark = pytest.mark.browser

ORDER = {"item": "A", "quantity": 1, "due": "2026-04-01"}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def pick(page, select, name):
    page.locator(f"{select} + .select2").click()
    page.locator(".select2-search__field").fill(name)
    page.locator(".select2-results").get_by_role("option", name=name, exact=True).click()


def test_an_office_export_is_mapped_and_its_bad_rows_are_downloaded(page, tmp_path):
    store(item=["A"])
    export = tmp_path / "export.csv"
    rows = "Rif;Articolo;Quantità;Data consegna\nK1;A;1.200,5;30/04/2026\nK2;Z;3;30/04/2026\n"
    export.write_bytes(rows.encode("cp1252"))
    page.goto(admin_url(SalesOrder))
    page.locator("#header-inner").get_by_role("link", name="Import").click()
    page.set_input_files("input[name=files]", export)
    expect(page.locator("#chosen-files")).to_have_text("export.csv")
    press(page, "Preview")
    expect(page.get_by_label("Articolo")).to_have_value("item")
    page.get_by_label("Rif").select_option("name")
    press(page, "Preview with these columns")
    expect(page.locator("#errors")).to_contain_text("There is no item 'Z'")
    press(page, "Preview without the bad rows")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download with reasons").click()
    assert "K2,Z," in download.value.path().read_text()

    page.get_by_label("Dates").select_option("day")
    expect(page.locator("#confirm-import")).to_be_disabled()
    press(page, "Preview again")
    press(page, "Confirm import")
    expect(page.locator(".notice.success")).to_contain_text(
        "1 added, 0 changed, 0 removed, 1 skipped"
    )
    assert list(SalesOrder.objects.values_list("name", "quantity")) == [("K1", 1200.5)]


def test_the_page_follows_an_import_that_waits_for_a_worker(page, monkeypatch):
    monkeypatch.setattr(import_jobs, "SMALL_BYTES", 0)
    monkeypatch.setattr(lifecycle, "workers_alive", lambda: 1)
    monkeypatch.setattr(lifecycle, "send", lambda _: None)
    page.goto("/data/import/?table=items")
    page.get_by_label("Or paste cells").fill("name\tcost\nA\t2")
    press(page, "Preview")
    expect(page.locator("#stage")).to_contain_text("Waiting for a worker")
    runs.execute(Run.objects.get().pk)
    press(page, "Confirm import")
    press(page, "Do it without a worker")
    expect(page.locator(".notice.success")).to_contain_text("1 added")
    assert Item.objects.get().cost == 2


def test_an_operations_form_follows_its_type_and_takes_new_rows(page):
    store(resource=["frame 1", "frame 2"], operation=["spin"])
    page.goto(admin_url(Operation, "change", Operation.objects.get().pk))
    expect(page.locator("#id_run_time")).to_be_hidden()
    expect(page.locator("#tabs-items").get_by_text("Steps")).to_be_hidden()
    page.select_option("#id_type", "cycle")
    expect(page.locator("#id_duration")).to_be_hidden()
    page.fill("#id_runs_per_cycle", "3")
    page.fill("#id_run_time", "1 d 4h")
    page.locator("#tabs-items").get_by_text("Resources").click()
    page.locator("#resources-group").get_by_text("Add another").click()
    pick(page, "#id_resources-0-resource", "frame 2")
    page.fill("#id_resources-0-load_time", "1:30")
    press(page, "Save and continue editing")
    expect(page.get_by_text("was changed successfully")).to_be_visible()
    press(page, "Copy")
    expect(page.locator("#header-inner h1")).to_contain_text("Spin (copy)")
    copy = Operation.objects.get(name="spin (copy)")
    load = copy.resources.get()
    assert (copy.run_time, load.load_time) == (timedelta(hours=28), timedelta(minutes=90))
    assert load.resource.name == "frame 2"


def test_ticked_orders_get_one_customer(page):
    store(item=["A"], customer=["<b>North</b>"], sales_order=[{"name": n} | ORDER for n in "123"])
    page.goto(admin_url(SalesOrder))
    for position in (0, 2):
        page.locator("#result_list tbody .action-select").nth(position).check()
    page.select_option("select[name=action]", "set_column")
    page.locator("button[name=index]").click()
    page.select_option("#id_column", "customer")
    expect(page.locator("#id_quantity")).to_be_hidden()
    pick(page, "#id_customer", "<b>North</b>")
    press(page, "Apply")
    expect(page.locator("#result_list .field-customer")).to_have_text(
        ["<b>North</b>", "", "<b>North</b>"]
    )


def test_a_finding_is_mended_from_the_grid_of_items_and_machines(page):
    stop_the_clock()
    store(
        item=["A"],
        resource=["frame", {"name": "crew", "crew": True}],
        operation=[{"name": "spin", "item": "A", "crew": "crew"} | CYCLE],
        sales_order=[{"name": "O1"} | ORDER],
    )
    page.goto("/data/check/")
    expect(page.locator(".findings")).to_contain_text("No machine can run this cycle.")
    page.get_by_role("link", name="Items and machines").click()
    page.get_by_title("Add frame").click()
    press(page, "Save")
    page.get_by_role("link", name="Data check").click()
    expect(page.get_by_text("Nothing to report")).to_be_visible()


def test_the_api_reference_needs_no_other_host(page):
    page.goto("/api/docs/")
    page.get_by_role("link", name="buffers", exact=True).click()
    expect(page.get_by_role("link", name="/api/buffers/bulk/")).to_be_visible()
