"""Fixtures for every test: users of each role, and clients that are logged in as them."""

import pytest
from django.contrib.auth.models import Group, User
from django.test import Client
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from planner.access import Role

hypothesis_settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("repeatable")

PASSWORD = "only-for-tests"


def make_user(role):
    user = User.objects.create_user(role.name.lower(), password=PASSWORD)
    user.groups.add(Group.objects.get_or_create(name=role.group)[0])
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
