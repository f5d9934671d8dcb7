"""Walks every route as each kind of visitor."""

import base64

import pytest
from django.contrib.auth.models import User
from django.urls import Resolver404, resolve
from rest_framework.authtoken.models import Token

from planner.core.access import Role, role_of
from tests.conftest import PASSWORD, logged_in
from tests.routes import all_routes

pytestmark = pytest.mark.django_db

OPEN_TO_ALL = {"login", "logout"}
VIEWERS_MAY_POST = {"password_change", "api-token"}
"""These change nothing in the plant. A new one must be added here, on purpose."""


def answers(client, method, skip=(), only=""):
    routes = [r for r in all_routes() if r.name not in {*OPEN_TO_ALL, *skip} and only in r.template]
    assert routes
    return {route.example: client.generic(method, route.example) for route in routes}


def let_in(responses):
    return [path for path, response in responses.items() if response.status_code != 403]


def test_the_walk_reaches_every_route():
    for route in all_routes():
        try:
            resolve(route.example)
        except Resolver404:
            pytest.fail(f"{route.example} is not an address of {route.template}")


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_a_stranger_is_sent_to_log_in(client, method):
    assert [
        path
        for path, response in answers(client, method).items()
        if response.status_code != 401 and not response.get("Location", "").startswith("/login/")
    ] == []


def test_a_user_with_no_role_sees_nothing():
    client = logged_in(User.objects.create_user("new", is_staff=True))
    assert let_in(answers(client, "GET")) == []


@pytest.mark.parametrize("method", ["POST", "DELETE"])
def test_a_viewer_changes_nothing(viewer_client, method):
    assert let_in(answers(viewer_client, method, skip=VIEWERS_MAY_POST)) == []


@pytest.mark.parametrize("path", ["/api/runs/", "/admin/", "/admin/masterdata/item/", "/password/"])
def test_a_viewer_reads(viewer_client, path):
    assert viewer_client.get(path).status_code == 200


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_a_planner_manages_neither_users_nor_tokens(planner_client, method):
    assert let_in(answers(planner_client, method, only="/admin/auth")) == []


def test_an_administrator_adds_a_user_with_a_role(administrator_client):
    secret = "a long and unusual phrase"
    form = {"username": "ann", "role": "PLANNER", "password1": secret, "password2": secret}
    assert administrator_client.post("/admin/auth/user/add/", form).status_code == 302
    assert role_of(User.objects.get(username="ann")) == Role.PLANNER


def test_the_only_administrator_cannot_step_down(administrator, administrator_client):
    form = {"username": administrator.username, "role": "VIEWER", "is_active": "on"}
    response = administrator_client.post(f"/admin/auth/user/{administrator.pk}/change/", form)
    assert "the only administrator" in response.text


def test_a_token_has_its_users_role_while_the_user_is_active(client, viewer):
    headers = {"Authorization": f"Token {Token.objects.create(user=viewer).key}"}
    assert client.get("/api/runs/", headers=headers).status_code == 200
    assert client.post("/api/runs/", headers=headers).status_code == 403
    User.objects.update(is_active=False)
    assert client.get("/api/runs/", headers=headers).status_code == 401


def test_five_wrong_passwords_lock_that_user_out_and_no_other(client, planner, viewer):
    def log_in(username, password):
        return client.post("/login/", {"username": username, "password": password}).status_code

    assert [log_in("planner", "wrong") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert (log_in("planner", PASSWORD), log_in("viewer", PASSWORD)) == (429, 302)


def test_passwords_sent_to_the_api_are_throttled_too(client, planner):
    def ask(password):
        credentials = base64.b64encode(f"planner:{password}".encode()).decode()
        return client.get("/api/runs/", headers={"Authorization": f"Basic {credentials}"})

    assert ask(PASSWORD).status_code == 200
    for _ in range(5):
        ask("wrong")
    assert ask(PASSWORD).status_code in (401, 429)
