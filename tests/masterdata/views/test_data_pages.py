import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from rest_framework.test import APIClient

from masterdata import demo
from masterdata.models import Calendar, Change, Parameter, Resource
from masterdata.parameters import DEFINITIONS
from masterdata.tables import removal
from tests.masterdata.office import CYCLE, inputs, stop_the_clock, store, submit


def add_machines(numbers):
    names = [str(number) for number in numbers]
    store(
        calendar=names,
        item=names,
        resource=[{"name": name, "available": name} for name in names],
        downtime=[{"resource": name} for name in names],
        operation=[{"name": name, "item": name} | CYCLE for name in names],
        operation_resource=[{"operation": name, "resource": name} for name in names],
        sales_order=[{"name": n, "item": n, "quantity": 1, "due": "2020-01-01"} for n in names],
        running_product=[
            {"machine": name, "operation": name, "order": name, "runs_left": 1}
            | {"phase": "run", "phase_end": "2020-01-01"}
            for name in names
        ],
    )


@pytest.mark.parametrize(
    "route",
    [
        "running-board",
        "machine-abilities",
        "data-check",
        "api-data-check",
        "admin:masterdata_change_changelist",
    ],
)
def test_no_page_takes_more_queries_for_a_larger_plant(viewer_client, route):
    counts = []
    for numbers in ([1], range(2, 7)):
        add_machines(numbers)
        with CaptureQueriesContext(connection) as captured:
            assert viewer_client.get(reverse(route)).status_code == 200
        counts.append(len(captured))
    assert counts[0] == counts[1]


def test_the_board_tells_running_idle_and_down_apart(viewer_client):
    stop_the_clock()
    store(
        resource=["10", "2", "3", "saw", {"name": "crew", "crew": True}],
        operation=[{"name": "spin"} | CYCLE, "cut"],
        operation_resource=[{"operation": "cut", "resource": "saw"}],
        downtime=[{"resource": "3"}, {"resource": "10", "startdate": "2026-04-01"}],
        running_product=[
            {"machine": "2", "operation": "spin", "phase": "run", "runs_left": 1}
            | {"phase_end": "2026-03-03"}
        ],
        manufacturing_order=[
            {"reference": "M1", "operation": "cut", "quantity": 1, "startdate": "2026-03-01"}
        ],
    )
    cards = viewer_client.get(reverse("running-board")).context["page"]
    states = [(card["machine"].name, card["state"]) for card in cards]
    assert states == [("2", "running"), ("3", "down"), ("10", "idle"), ("saw", "running")]
    found = viewer_client.get(reverse("running-board"), {"q": "SPIN"}).context["page"]
    assert [card["machine"].name for card in found] == ["2"]


def test_an_item_is_made_on_the_skilled_members_of_its_steps_pool(viewer_client):
    store(
        item=["frame"],
        skill=["weld"],
        resource=["cells", {"name": "A", "owner": "cells"}, {"name": "B", "owner": "cells"}],
        resource_skill=[{"resource": "B", "skill": "weld"}],
        operation=[
            {"name": "make", "type": "routing", "item": "frame"},
            {"name": "join", "owner": "make"},
        ],
        operation_resource=[{"operation": "join", "resource": "cells", "skill": "weld"}],
    )
    url = reverse("machine-abilities")
    (row,) = viewer_client.get(url).context["page"]
    assert (row["item"].name, row["operation"].name) == ("frame", "join")
    assert [machine.name for machine, load in row["cells"] if load] == ["B"]
    assert not viewer_client.get(url, {"machine": Resource.objects.get(name="A").pk}).context[
        "page"
    ]


def test_the_week_shows_a_night_shift_a_holiday_and_the_change_of_clocks(viewer_client):
    stop_the_clock("Europe/Rome")
    store(
        calendar=["nights"],
        calendar_bucket=[{"calendar": "nights", "starttime": "22:00", "endtime": "06:00"}],
        holiday=[{"calendar": "nights", "first_day": "2026-03-25", "description": "Fair"}],
    )
    url = reverse("calendar-week", args=[Calendar.objects.get().pk])
    days = viewer_client.get(url, {"day": "2026-03-26"}).context["days"]
    assert [day["hours"] for day in days] == [8, 8, 0, 8, 8, 8, 7]
    assert [bar["label"] for bar in days[2]["bars"]] == ["Fair"]
    assert str(viewer_client.get(url, {"day": "0001-01-01"}).context["monday"]) == "2026-03-02"


def test_parameters_are_all_shown_and_only_the_changed_ones_saved(planner_client):
    url = reverse("parameters")
    shown = inputs(planner_client.get(url))
    assert set(DEFINITIONS) <= set(shown)
    store(parameter=[{"name": "seed", "value": "7"}])
    planner_client.post(url, shown | {"objective": "cost"})
    assert Parameter.stored() == {"seed": "7", "objective": "cost"}
    assert Change.objects.get(user="planner").subject == "objective"


def test_one_bad_parameter_saves_none(planner_client):
    page = submit(planner_client, reverse("parameters"), objective="cost", time_units_per_day="7")
    assert list(page.context["form"].errors) == ["time_units_per_day"]
    assert Parameter.stored() == {}


def test_a_viewers_token_is_shown_once_reads_only_and_can_be_revoked(viewer_client):
    url = reverse("api-token")
    token = viewer_client.post(url, {"action": "create"}).context["new"]
    assert token not in viewer_client.get(url).text
    program = APIClient(headers={"Authorization": f"Token {token}"})
    assert program.get("/api/items/").status_code == 200
    assert program.post("/api/items/", {"name": "A"}).status_code == 403
    viewer_client.post(url, {"action": "revoke"})
    assert program.get("/api/items/").status_code == 401


def test_a_template_has_the_tables_headers(viewer_client):
    answer = viewer_client.get(reverse("table-template", args=["sales-orders", "csv"]))
    assert answer["Content-Disposition"] == 'attachment; filename="sales-orders.csv"'
    assert answer.content.decode("utf-8-sig").startswith("name,item,location,")
    assert viewer_client.get(reverse("table-template", args=["pets", "csv"])).status_code == 404


def test_starting_afresh_needs_the_word_and_keeps_the_parameters(planner_client):
    stop_the_clock()
    demo.load()
    planner_client.post(reverse("remove-data"), {"answer": "yes"})
    assert removal.has_plant()
    planner_client.post(reverse("remove-data"), {"answer": "remove"})
    assert not removal.has_plant()
    assert Parameter.objects.count() == 2


def test_the_demo_plant_is_not_mixed_into_real_data(planner_client):
    store(resource=["saw"])
    planner_client.post(reverse("load-demo"))
    assert Resource.objects.count() == 1
