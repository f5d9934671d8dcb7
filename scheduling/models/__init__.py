"""Runs, the plans that they make and the workers that do them."""

from scheduling.models.documents import Document
from scheduling.models.lots import StoredLotPlan
from scheduling.models.plans import StoredPlan
from scheduling.models.runs import Run
from scheduling.models.workers import Worker

__all__ = ["Document", "Run", "StoredLotPlan", "StoredPlan", "Worker"]
