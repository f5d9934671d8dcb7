"""The Celery app, where `celery --app planner.celery` and programs look for it."""

from planner.core.celery import app

__all__ = ["app"]
