import pytest

from masterdata.models import Change, Parameter, Resource, RunningProduct, SalesOrder, SetupMatrix
from scheduling.plans import planning
from tests.scheduling.engine.builder import hours
from tests.scheduling.views.workshop import finish, planned_workshop


@pytest.fixture
def stored(db):
    return planned_workshop()


@pytest.fixture
def ask(api, stored):
    def answer(report, **query):
        response = api.get(f"/api/plans/{stored.pk}/{report}/", query)
        assert response.status_code == 200, response.text
        return response.json().get("results", response.json())

    return answer


def column(rows, name):
    return [row[name] for row in rows]


def test_orders_and_their_supply(ask):
    (late,) = ask("orders", state="late")
    assert (late["name"], late["hours_late"], late["planned"]) == ("B", 1, "2026-01-05T07:00:00Z")
    assert column(ask("problems"), "order") == ["B"]
    assert set(column(ask("pegging", order="B"), "item")) == {"tin of black", "black", "tin"}
    assert column(ask("supply-path", order="W"), "name") == ["white", "mix white"]
    assert column(ask("operations", q="mix black"), "level") == [1]


def test_tasks_dispatch_lists_and_loads(ask):
    assert column(ask("tasks", resource="line 1"), "kind") == ["process", "changeover", "process"]
    assert column(ask("dispatch-lists", group="operators"), "resource") == ["crew A"]
    report = ask("loads", group="operators", scale="day", days=3)
    assert report["bottleneck"] == "crew A"
    assert column(report["resources"][0]["periods"], "hours") == [6, 3, 1]


def test_materials(ask):
    assert column(ask("stock", q="yarn"), "received") == [20]
    assert column(ask("projected-stock", item="tin"), "onhand") == [1, 0]
    assert column(ask("proposals", kind="purchase"), "source") == ["Tinsmith"]


def test_two_plans_are_compared(ask):
    Resource.objects.filter(name="line 2").update(setup="black")
    better = finish(planning.start(fresh=True))
    (order,) = ask("compare", base=better.pk)["orders"]
    assert (order["order"], order["state_before"], order["hours"]) == ("B", "on_time", 2)


def test_a_matrix_gives_the_winning_rule_for_each_pair(api, stored):
    address = f"/api/setup-matrices/{SetupMatrix.objects.get().pk}/changeovers/"
    cells = api.get(address, {"from_setup": "white"}).json()["results"]
    assert [(cell["to_setup"], cell["allowed"], cell["rule"]) for cell in cells] == [
        ("black", True, 1),
        ("red", False, None),
        ("white", True, None),
    ]


@pytest.mark.parametrize(
    ("report", "status"),
    [
        ("pegging/?order=none", 404),
        ("pegging/", 400),
        ("projected-stock/?item=none", 404),
        ("loads/?days=1000", 400),
        ("compare/?base=999", 404),
    ],
)
def test_bad_questions_are_refused(api, stored, report, status):
    assert api.get(f"/api/plans/{stored.pk}/{report}").status_code == status


def test_the_proposed_state_can_be_saved_and_planned_from(api, stored, ask):
    state = ask("roll-forward", at="2026-01-06T10:00")
    assert api.post(f"/api/plans/{stored.pk}/roll-forward/", state).status_code == 204

    product = RunningProduct.objects.get()
    assert (product.phase, product.runs_left, product.order.name) == ("load", 1, "Y")
    assert set(SalesOrder.objects.values_list("name", "status", "quantity")) == {
        ("W", "closed", 1),
        ("B", "closed", 1),
        ("Y", "open", 10),
    }
    assert Resource.objects.get(name="line 1").setup == "black"
    assert Parameter.stored()["currentdate"] == "2026-01-06 10:00:00"
    assert Change.objects.first().user == "planner"
    # The second run is all that is left, and it is unloaded when it was going to be.
    tasks = finish(planning.start()).plan.tasks
    assert [(task.kind, hours(task.end)) for task in tasks] == [
        ("load", 35),
        ("run", 41),
        ("unload", 57),
    ]


def test_a_mistake_in_the_state_changes_nothing(api, stored, ask):
    address = f"/api/plans/{stored.pk}/roll-forward/"
    api.post(address, ask("roll-forward", at="2026-01-05T09:00"))
    state = ask("roll-forward", at="2026-01-06T10:00")
    state["running"][0]["machine"] = "frane"
    response = api.post(address, state)
    assert response.status_code == 400
    assert "frane" in response.json()["detail"]
    assert RunningProduct.objects.get().phase == "setup"
    assert SalesOrder.objects.get(name="Y").quantity == 20
