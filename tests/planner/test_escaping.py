"""Opens every page on a plant whose every name holds markup."""

from django.db.models import F, Value
from django.db.models.functions import Concat

from masterdata import demo
from masterdata.models.base import Named
from masterdata.tables import TABLES
from scheduling import plans, snapshot
from scheduling.engine.solver import solve
from tests.routes import all_routes

MARKUP = "<u>\"'&</script>"


def test_names_show_as_text_on_every_page(viewer, viewer_client):
    demo.load()
    for table in TABLES:
        if issubclass(table.model, Named):
            table.model.objects.update(name=Concat(F("name"), Value(MARKUP)), description=MARKUP)
    problem = snapshot.take({"time_limit": "0"}).problem
    stored = plans.store(problem, solve(problem), name=MARKUP, message=MARKUP)

    paths = [
        r.template for r in all_routes() if "{" not in r.template and "/api/" not in r.template
    ]
    pages = {path: viewer_client.get(path) for path in [*paths, f"/runs/{stored.run_id}/"]}
    html = {path: page.text for path, page in pages.items() if "html" in page["Content-Type"]}
    assert [path for path, text in html.items() if "<u>" in text] == []
    assert {"/", "/orders/", "/admin/masterdata/item/"} <= {
        path for path, text in html.items() if "&lt;u&gt;" in text
    }
