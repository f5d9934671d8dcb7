"""Fixtures for every test: users of each role, their clients, and real processes."""

import os

import pytest
from django.contrib.auth.models import User
from django.test import Client
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from planner.core.access import Role, set_role
from tests.deployment import Deployment

hypothesis_settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("repeatable")

PASSWORD = "only-for-tests"


def make_user(role):
    user = User.objects.create_user(role.name.lower(), password=PASSWORD)
    set_role(user, role)
    return user


def logged_in(user, kind=Client):
    client = kind()
    client.force_login(user)
    return client


@pytest.fixture
def viewer(db):
    return make_user(Role.VIEWER)


@pytest.fixture
def planner(db):
    return make_user(Role.PLANNER)


@pytest.fixture
def administrator(db):
    return make_user(Role.ADMINISTRATOR)


@pytest.fixture
def viewer_client(viewer):
    return logged_in(viewer)


@pytest.fixture
def planner_client(planner):
    return logged_in(planner)


@pytest.fixture
def administrator_client(administrator):
    return logged_in(administrator)


@pytest.fixture
def api(planner):
    """A planner's client that sends JSON."""
    return logged_in(planner, APIClient)


@pytest.fixture(scope="session", autouse=True)
def _product_settings_for_child_processes():
    os.environ["DJANGO_SETTINGS_MODULE"] = "planner.settings"


@pytest.fixture
def deployment(transactional_db, tmp_path):
    """Starts real processes on the test's database and broker, and ends them afterwards."""
    with Deployment.on_test_database(tmp_path) as processes:
        yield processes


@pytest.fixture
def worker(deployment):
    """A real Celery worker that is ready for runs."""
    return deployment.worker()
