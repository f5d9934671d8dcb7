import pytest
from django.db import IntegrityError

from scheduling import plans
from scheduling.models import Document, StoredPlan
from tests.plants import empty_plan, stored_plan

pytestmark = pytest.mark.django_db


def test_the_first_real_plan_is_published_and_later_ones_wait():
    stored_plan(is_what_if=True)
    first, second = stored_plan(), stored_plan()
    stored_plan(is_what_if=True)
    assert (StoredPlan.objects.published(), StoredPlan.objects.current()) == (first, second)


def test_publishing_replaces_the_published_plan(planner):
    stored_plan()
    plans.publish(second := stored_plan(), planner)
    assert StoredPlan.objects.get(is_published=True, published_by=planner) == second


def test_the_database_itself_allows_only_one_published_plan():
    stored_plan(), stored_plan()
    with pytest.raises(IntegrityError):
        StoredPlan.objects.update(is_published=True)


def test_a_what_if_cannot_be_published():
    with pytest.raises(plans.PlanError, match="what-if"):
        plans.publish(stored_plan(is_what_if=True), None)


def test_the_second_of_two_edits_of_one_version_is_refused(planner):
    original = stored_plan()
    edited = plans.add_version(original, empty_plan(late_orders=3), author=planner, note="Moved")
    assert (edited.version, edited.late_orders, original.plan.summary.late_orders) == (2, 3, 0)
    with pytest.raises(plans.EditConflictError, match="planner saved version 2"):
        plans.add_version(original, empty_plan(), author=None, note="Moved too")


def test_a_plan_is_decoded_once(django_assert_num_queries):
    stored = stored_plan()
    with django_assert_num_queries(1):
        assert stored.plan is stored.plan


def test_a_document_from_a_later_release_is_not_misread():
    stored = stored_plan()
    Document.objects.update(format=99)
    with pytest.raises(ValueError, match="later release"):
        _ = stored.plan
