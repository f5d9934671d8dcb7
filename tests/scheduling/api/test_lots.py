"""Lot sizing through the API."""

import pytest

from masterdata.models import ManufacturingOrder
from scheduling import runs
from tests.scheduling.lotsizing import bakehouse

pytestmark = pytest.mark.django_db(transaction=True)


def finished(api, response):
    assert response.status_code == 201, response.data
    runs.execute(response.data["id"])
    return api.get(f"/api/runs/{response.data['id']}/").data


def test_from_a_run_to_its_file_the_other_rules_and_its_orders(api):
    bakehouse.load()
    run = finished(api, api.post("/api/lot-runs/", {"parameters": {"lot_rule": "counting"}}))
    assert (run["kind"], run["status"]) == ("lot_sizing", "finished")
    address = f"/api/lot-plans/{run['result']['lot_plans'][0]}/"
    assert (api.get(address).data["rule"], api.get(address).data["cost"]) == ("counting", 530)

    document = api.get(f"{address}file.json").json()
    assert document["lots"][0] == (
        {"date": "2026-01-05", "line": "oven", "position": 1, "product": "rye", "quantity": 100}
    )
    assert (document["days"][0]["minutes"], document["stock"][1]["demand"]) == (120, 50)
    assert api.get(f"{address}file.pdf").status_code == 404

    compared = finished(api, api.post(f"{address}compare/"))
    assert api.get("/api/lot-plans/", {"run": compared["id"]}).data["count"] == 4

    assert api.post(f"{address}schedule/", {"until": "2025-01-01"}).status_code == 409
    assert api.post(f"{address}schedule/").data["kind"] == "schedule"
    assert ManufacturingOrder.objects.count() == 3


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"parameters": {"lot_rule": "guess"}}, "parameters"),
        ({"rule": "start"}, "rule"),
        ({"what_if": {}}, "what_if"),
        ({"base_plan": 99999}, "base_plan"),
    ],
)
def test_a_bad_request_names_its_field(api, body, field):
    response = api.post("/api/lot-runs/", body)
    assert (response.status_code, list(response.data)) == (400, [field])
