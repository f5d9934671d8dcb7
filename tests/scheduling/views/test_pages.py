from dataclasses import replace

import pytest
from django.urls import reverse

from masterdata.models import SalesOrder
from scheduling import plans
from scheduling.models import Run, StoredPlan
from scheduling.plans import planning
from tests.scheduling.views.workshop import finish, load_workshop, planned_workshop

PLAN_PAGES = [
    *("gantt", "tasks", "dispatch", "operator-load", "machine-load", "orders", "problems"),
    *("stock", "proposals", "operation-levels", "compare", "promise", "roll-forward"),
]


@pytest.fixture
def stored(db):
    return planned_workshop()


def test_with_no_plan_each_page_says_so(viewer_client):
    for name in PLAN_PAGES:
        assert "There is no plan yet" in viewer_client.get(reverse(name)).text
    assert "Welcome to Planloom" in viewer_client.get("/").text
    assert "There is no setup matrix" in viewer_client.get(reverse("changeover-grid")).text


def test_a_plan_with_nothing_in_it_has_every_page(viewer_client):
    finish(planning.start(parameters={"time_limit": "0"}))
    for name in ["dashboard", *PLAN_PAGES]:
        assert "Published" in viewer_client.get(reverse(name)).text


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("/loads/operators/?scale=year", "is not a valid choice"),
        ("/loads/operators/?start=9999-12-31", "Enter a date in the years"),
        ("/dispatch/?days=-1", "greater than or equal to 1"),
        ("/gantt/tasks/?start=soon", "wrong format"),
    ],
)
def test_a_bad_value_in_the_address_is_named_and_left_out(stored, viewer_client, address, message):
    page = viewer_client.get(address)
    assert page.status_code == 200
    assert message in page.text


def test_what_does_not_exist_is_not_found(stored, viewer_client):
    for address in [
        "/gantt/?plan=999",
        "/gantt/?plan=x",
        "/orders/detail/?order=none",
        "/orders/detail/",
        "/materials/detail/?item=none",
        "/changeovers/?matrix=none",
    ]:
        assert viewer_client.get(address).status_code == 404


def test_orders_sort_by_any_column(stored, viewer_client):
    def names(sort):
        return [line.name for line in viewer_client.get("/orders/", {"sort": sort}).context["page"]]

    assert names("") == names("nonsense") == ["W", "B", "Y"]
    assert names("customer") == ["B", "Y", "W"]
    assert names("-planned") == ["Y", "B", "W"]


def test_pages_say_when_the_master_data_has_changed(stored, viewer_client):
    assert "Master data has changed" not in viewer_client.get("/orders/").text
    SalesOrder.objects.filter(name="W").update(quantity=2)
    assert "Master data has changed" in viewer_client.get("/orders/").text


def test_dispatch_lists_follow_the_published_plan_and_the_rest_the_newest(stored, planner_client):
    newer = finish(planning.start())
    assert planner_client.get("/dispatch/").context["stored"] == stored
    assert planner_client.get("/orders/").context["stored"] == newer
    planner_client.post(reverse("publish", args=[newer.pk]))
    assert planner_client.get("/dispatch/").context["stored"] == newer


def test_a_what_if_is_not_published(stored, planner_client):
    what_if = finish(planning.start(parameters={"operator_groups": "2"}))
    page = planner_client.post(reverse("publish", args=[what_if.pk]), follow=True)
    assert "A what-if cannot be published" in page.text
    assert StoredPlan.objects.published() == stored


def test_the_sidebar_stays_with_a_plan_that_was_picked(stored, viewer_client):
    plans.add_version(stored, stored.plan, author=None, note="")
    page = viewer_client.get(f"/gantt/?plan={stored.pk}").text
    assert f'href="/orders/?plan={stored.pk}"' in page
    assert "has saved" in page


def test_a_viewer_is_offered_no_change(stored, viewer_client, planner_client):
    assert "data-editable" in planner_client.get("/gantt/").text
    assert "data-editable" not in viewer_client.get("/gantt/").text
    assert reverse("new-run") not in viewer_client.get("/").text


def test_the_run_form_passes_on_only_what_was_filled_in(planner_client):
    load_workshop()
    page = planner_client.post("/runs/new/", {"objective": "makespan", "seed": ""}, follow=True)
    assert Run.objects.get().parameters == {"objective": "makespan"}
    assert "No worker is alive" in page.text


def test_the_run_form_names_a_bad_parameter(planner_client):
    assert "time_limit is" in planner_client.post("/runs/new/", {"time_limit": "long"}).text
    assert not Run.objects.exists()


def test_a_full_queue_is_explained(planner_client, settings):
    settings.MAX_QUEUED_RUNS = 1
    planner_client.post("/runs/new/")
    assert "runs are waiting already" in planner_client.post("/runs/new/", follow=True).text


def test_a_queued_run_can_be_cancelled(planner_client):
    run = planning.start()
    page = planner_client.post(reverse("cancel-run", args=[run.pk]), follow=True)
    assert "Cancelled before it started" in page.text


def test_a_refused_plan_shows_its_conflicts(viewer_client):
    load_workshop()
    refused = finish(planning.start(parameters={"hard_due_dates": "true"}))
    assert "See the conflicts" in viewer_client.get(reverse("run", args=[refused.run_id])).text
    for name in PLAN_PAGES:
        assert "cannot be met" in viewer_client.get(reverse(name), {"plan": refused.pk}).text


def test_a_page_takes_a_fixed_number_of_queries(
    stored, viewer_client, django_assert_max_num_queries
):
    for _ in range(15):
        plans.store(stored.problem, stored.plan)
    for name in ["dashboard", "runs", *PLAN_PAGES]:
        with django_assert_max_num_queries(20):
            viewer_client.get(reverse(name))


def test_a_plan_that_the_engine_cannot_read_back_asks_for_a_new_one(stored, viewer_client):
    plans.store(stored.problem, replace(stored.plan, network=None))
    assert "plan again" in viewer_client.get("/orders/detail/?order=B").text
