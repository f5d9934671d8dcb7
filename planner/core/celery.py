"""The Celery app. Its tasks are in each app's tasks.py."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.settings")

app = Celery("planloom")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
