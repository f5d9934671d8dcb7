"""Schemathesis sends every operation of the API good and bad requests: none may end in a 500.

The suite sends a few to each. To look harder:

    PLANLOOM_FUZZ_EXAMPLES=100 scripts/test tests/planner/test_api_fuzz.py
"""

import os

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from rest_framework.authtoken.models import Token

from planner.wsgi import application
from scheduling import plans, snapshot
from scheduling.engine.solver import solve
from tests.plants import sawmill

EXAMPLES = int(os.environ.get("PLANLOOM_FUZZ_EXAMPLES", "3"))


@pytest.fixture
def schema(db):
    # As Django's test client does, so that requests stay inside the test's transaction.
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_dict(SchemaGenerator().get_schema(public=True))
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def call(case, headers):
    return case.call(app=application, headers=headers, base_url="http://localhost")


def crashes(operation, headers, existing):
    found = []
    kinds = (operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode)

    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=HealthCheck)
    @given(case=st.one_of(*kinds), missing=st.booleans())
    def send(case, missing):
        if existing and not missing and "id" in case.path_parameters:
            case.path_parameters["id"] = existing
        with transaction.atomic():
            response = call(case, headers)
            transaction.set_rollback(True)
        assert response.status_code != 401
        if response.status_code >= 500:
            found.append((operation.label, case.path_parameters, case.query, case.body))

    send()
    return found[:1]


def test_no_request_crashes_the_api(schema, planner):
    sawmill()
    problem = snapshot.take({"time_limit": "0"}).problem
    plans.store(problem, solve(problem))
    token = Token.objects.create(user=planner)
    headers = {"Authorization": f"Token {token.key}", "Accept-Encoding": "identity"}
    operations = [result.ok() for result in schema.get_all_operations()]
    assert [c for op in operations for c in crashes(op, headers, first_id(op, headers))] == []


def first_id(operation, headers):
    """Of a record in the list that the operation's address is under, since few guesses hit one."""
    listing, _, _ = operation.path.partition("{id}")
    if listing == operation.path or "get" not in list(operation.schema[listing]):
        return None
    records = call(operation.schema[listing]["GET"].Case(), headers).json()["results"]
    return records[0]["id"] if records else None
