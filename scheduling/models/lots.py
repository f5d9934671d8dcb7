"""The plans of lot-sizing runs."""

from dataclasses import replace
from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone

from scheduling.engine.lotsizing.plan import LotPlan
from scheduling.engine.lotsizing.problem import LotProblem, Rule
from scheduling.models.documents import Document
from scheduling.models.runs import Run

RULE_LABELS = {
    Rule.START: "Start tracking",
    Rule.COUNTING: "Counting",
    Rule.CARRYOVER: "Setup carry-over",
    Rule.SEQUENCE: "Sequence-dependent",
}


class StoredLotPlan(models.Model):
    """A run has one, or one for each rule if it compares them. The columns repeat its figures."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="lot_plans")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    rule = models.CharField(max_length=20, choices=[(r.value, n) for r, n in RULE_LABELS.items()])
    pattern = models.BooleanField()
    status = models.CharField(max_length=20)
    first_day = models.DateField()
    last_day = models.DateField()
    cost = models.FloatField()
    bound = models.FloatField(null=True, blank=True)
    changeovers = models.PositiveIntegerField(help_text="As the rule charges them.")
    physical_changeovers = models.PositiveIntegerField(help_text="As the floor would do them.")

    accepted_at = models.DateTimeField(
        null=True, blank=True, help_text="Set while its lots are the ones released as orders."
    )
    accepted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    scheduled_by = models.ForeignKey(
        Run,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The scheduling run that its acceptance started.",
    )

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Lot plan {self.pk}"

    @property
    def mode(self) -> str:
        return "weekly pattern" if self.pattern else "flexible"

    @cached_property
    def plan(self) -> LotPlan:
        return Document.read(self.document_id, LotPlan)

    @cached_property
    def problem(self) -> LotProblem:
        assert self.run.snapshot_id is not None
        problem = Document.read(self.run.snapshot_id, LotProblem)
        return replace(problem, settings=replace(problem.settings, rule=Rule(self.rule)))
