import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Document",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("format", models.PositiveSmallIntegerField(default=1)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("name", models.CharField(max_length=300, primary_key=True, serialize=False)),
                ("seen_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("schedule", "Schedule"),
                            ("lot_sizing", "Lot sizing"),
                            ("import", "Import"),
                        ],
                        default="schedule",
                        max_length=20,
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("finished", "Finished"),
                            ("cancelled", "Cancelled"),
                            ("failed", "Failed"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=20,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "scheduled_for",
                    models.DateField(
                        blank=True, help_text="The day of a nightly run.", null=True, unique=True
                    ),
                ),
                (
                    "parameters",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="Plan parameters that replace the stored ones.",
                    ),
                ),
                (
                    "arguments",
                    models.JSONField(
                        blank=True, default=dict, help_text="What its kind needs besides."
                    ),
                ),
                (
                    "is_what_if",
                    models.BooleanField(
                        default=False,
                        help_text="It plans a plant that differs from the master data.",
                    ),
                ),
                (
                    "data_revision",
                    models.BigIntegerField(
                        blank=True,
                        help_text="The master data's revision in the snapshot.",
                        null=True,
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("worker", models.CharField(blank=True, max_length=300)),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("heartbeat_at", models.DateTimeField(blank=True, null=True)),
                (
                    "missed_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="When the sweeper noticed that the heartbeat had stopped.",
                        null=True,
                    ),
                ),
                (
                    "stop",
                    models.CharField(
                        blank=True,
                        choices=[("keep", "Stop and keep the best"), ("discard", "Cancel")],
                        max_length=20,
                    ),
                ),
                ("stage", models.CharField(blank=True, max_length=200)),
                ("objective", models.FloatField(blank=True, null=True)),
                ("bound", models.FloatField(blank=True, null=True)),
                (
                    "progress",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="The best objective and the bound over time.",
                    ),
                ),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                (
                    "failure",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("input", "Bad input"),
                            ("infeasible", "Hard constraints cannot be met"),
                            ("lost", "Worker lost"),
                            ("crash", "Internal error"),
                        ],
                        max_length=20,
                    ),
                ),
                ("message", models.TextField(blank=True)),
                ("result", models.JSONField(blank=True, default=dict)),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "snapshot",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="scheduling.document",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="StoredLotPlan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "rule",
                    models.CharField(
                        choices=[
                            ("start", "Start tracking"),
                            ("counting", "Counting"),
                            ("carryover", "Setup carry-over"),
                            ("sequence", "Sequence-dependent"),
                        ],
                        max_length=20,
                    ),
                ),
                ("pattern", models.BooleanField()),
                ("status", models.CharField(max_length=20)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("cost", models.FloatField()),
                ("bound", models.FloatField(blank=True, null=True)),
                ("changeovers", models.PositiveIntegerField(help_text="As the rule charges them.")),
                (
                    "physical_changeovers",
                    models.PositiveIntegerField(help_text="As the floor would do them."),
                ),
                (
                    "accepted_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="Set while its lots are the ones released as orders.",
                        null=True,
                    ),
                ),
                (
                    "accepted_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="scheduling.document",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lot_plans",
                        to="scheduling.run",
                    ),
                ),
                (
                    "scheduled_by",
                    models.ForeignKey(
                        blank=True,
                        help_text="The scheduling run that its acceptance started.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="scheduling.run",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="StoredPlan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("note", models.CharField(blank=True, max_length=500)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "provisional",
                    models.BooleanField(
                        default=False,
                        help_text="The best plan so far of a run that is still improving it.",
                    ),
                ),
                ("is_published", models.BooleanField(default=False)),
                ("published_at", models.DateTimeField(null=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("optimal", "optimal"),
                            ("feasible", "feasible"),
                            ("infeasible", "infeasible"),
                        ],
                        max_length=20,
                    ),
                ),
                ("now", models.DateTimeField()),
                ("objective_name", models.CharField(max_length=20)),
                ("objective", models.FloatField()),
                ("bound", models.FloatField(null=True)),
                ("gap", models.FloatField(null=True)),
                ("makespan_hours", models.FloatField()),
                ("lateness_hours", models.FloatField()),
                ("late_orders", models.PositiveIntegerField()),
                ("unplanned_orders", models.PositiveIntegerField()),
                ("changeovers", models.PositiveIntegerField()),
                ("changeover_hours", models.FloatField()),
                ("task_count", models.PositiveIntegerField()),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="scheduling.document",
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="children",
                        to="scheduling.storedplan",
                    ),
                ),
                (
                    "published_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "redo_to",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="scheduling.storedplan",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="plans",
                        to="scheduling.run",
                    ),
                ),
                (
                    "undo_to",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="scheduling.storedplan",
                    ),
                ),
            ],
            options={
                "verbose_name": "plan",
                "ordering": ["-created_at", "-id"],
            },
        ),
        migrations.AddField(
            model_name="run",
            name="base_plan",
            field=models.ForeignKey(
                blank=True,
                help_text="The plan that it starts from and whose pins it keeps.",
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="scheduling.storedplan",
            ),
        ),
        migrations.AddConstraint(
            model_name="storedplan",
            constraint=models.UniqueConstraint(
                fields=("run", "version"), name="plan_version_stored_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="storedplan",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_published", True)),
                fields=("is_published",),
                name="one_published_plan",
            ),
        ),
    ]
