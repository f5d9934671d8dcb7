import datetime
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import masterdata.models.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Calendar",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "defaultvalue",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="The value wherever no bucket applies.",
                        verbose_name="default value",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ImportJob",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField(help_text="Its files.")),
                ("user", models.CharField(max_length=150)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("size", models.BigIntegerField(help_text="Of its files, in bytes.")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("working", "Working"),
                            ("ready", "ready to import"),
                            ("refused", "has errors"),
                            ("imported", "Imported"),
                            ("interrupted", "Interrupted"),
                        ],
                        default="working",
                        max_length=20,
                    ),
                ),
                (
                    "step",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="Rises with each preview or confirmation, which outdates the former.",
                    ),
                ),
                (
                    "started_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, help_text="When this step began."
                    ),
                ),
                (
                    "confirmed",
                    models.BooleanField(
                        default=False, help_text="Whether this step saves the data."
                    ),
                ),
                (
                    "ticket",
                    models.BigIntegerField(
                        blank=True, help_text="Its number in the queue.", null=True
                    ),
                ),
                (
                    "revision",
                    models.BigIntegerField(
                        blank=True, help_text="The data's, at the preview.", null=True
                    ),
                ),
                ("stored_options", models.JSONField(default=dict)),
                ("stored_report", models.JSONField(default=dict)),
                ("message", models.TextField(blank=True)),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Omission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file", models.TextField()),
                ("message", models.TextField()),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Parameter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "name",
                    models.CharField(help_text="Which parameter.", max_length=100, unique=True),
                ),
                (
                    "value",
                    models.CharField(blank=True, help_text="Blank: the default.", max_length=300),
                ),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.BigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="SavedMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "headers",
                    models.CharField(
                        help_text="A digest of the headers.", max_length=64, unique=True
                    ),
                ),
                ("file", models.TextField(help_text="The file that it was last used for.")),
                ("table", models.CharField(max_length=50)),
                (
                    "columns",
                    models.JSONField(
                        help_text="Each header's column; blank for one that is left out."
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SetupMatrix",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "syntax",
                    models.CharField(
                        choices=[("wildcard", "wildcards"), ("regex", "regular expressions")],
                        default="wildcard",
                        help_text="How the rules' patterns are read. The wildcards are * and ?.",
                        max_length=10,
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "setup matrices",
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Skill",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CalendarBucket",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "startdate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="Applies from this moment. Blank: always.",
                        null=True,
                        verbose_name="start date",
                    ),
                ),
                (
                    "enddate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="No longer applies from this moment.",
                        null=True,
                        verbose_name="end date",
                    ),
                ),
                (
                    "value",
                    masterdata.models.fields.NumberField(
                        default=1.0, help_text="As working time, 1 is open and 0 closed."
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(
                        default=0,
                        help_text="Where buckets overlap, the lowest number wins, then the latest start.",
                    ),
                ),
                (
                    "monday",
                    models.BooleanField(
                        default=True, help_text="Whether it applies on this weekday."
                    ),
                ),
                (
                    "tuesday",
                    models.BooleanField(
                        default=True, help_text="Whether it applies on this weekday."
                    ),
                ),
                (
                    "wednesday",
                    models.BooleanField(
                        default=True, help_text="Whether it applies on this weekday."
                    ),
                ),
                (
                    "thursday",
                    models.BooleanField(
                        default=True, help_text="Whether it applies on this weekday."
                    ),
                ),
                (
                    "friday",
                    models.BooleanField(
                        default=True, help_text="Whether it applies on this weekday."
                    ),
                ),
                (
                    "saturday",
                    models.BooleanField(
                        default=True, help_text="Whether it applies on this weekday."
                    ),
                ),
                (
                    "sunday",
                    models.BooleanField(
                        default=True, help_text="Whether it applies on this weekday."
                    ),
                ),
                (
                    "starttime",
                    models.TimeField(
                        default=datetime.time(0, 0),
                        help_text="When it starts each day.",
                        verbose_name="start time",
                    ),
                ),
                (
                    "endtime",
                    models.TimeField(
                        default=datetime.time(0, 0),
                        help_text="When it ends. A time that is not after the start time is on the next day.",
                        verbose_name="end time",
                    ),
                ),
                (
                    "calendar",
                    models.ForeignKey(
                        help_text="The calendar that it belongs to.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="buckets",
                        to="masterdata.calendar",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, verbose_name="when"
                    ),
                ),
                ("user", models.CharField(blank=True, max_length=150, verbose_name="who")),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("added", "Added"),
                            ("changed", "Changed"),
                            ("removed", "Removed"),
                            ("imported", "Imported"),
                        ],
                        max_length=10,
                    ),
                ),
                ("table", models.CharField(blank=True, max_length=50)),
                ("record_id", models.BigIntegerField(blank=True, null=True)),
                ("subject", models.TextField(help_text="The record, or the files of an import.")),
                (
                    "details",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="Each column's old and new value or, for an import, each table's counts.",
                    ),
                ),
            ],
            options={
                "ordering": ("-at", "-id"),
                "indexes": [
                    models.Index(fields=["table", "record_id"], name="masterdata__table_4430e9_idx")
                ],
            },
        ),
        migrations.CreateModel(
            name="Customer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        help_text="The group that it belongs to.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="members",
                        to="masterdata.customer",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Holiday",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "first_day",
                    models.DateField(
                        help_text="The first day that is closed.",
                        validators=[masterdata.models.fields.plausible_moment],
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="The last day that is closed. Blank: just the first day.",
                        null=True,
                        validators=[masterdata.models.fields.plausible_moment],
                    ),
                ),
                (
                    "description",
                    models.CharField(blank=True, help_text="The holiday's name.", max_length=300),
                ),
                (
                    "calendar",
                    models.ForeignKey(
                        help_text="The calendar that it closes.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="holidays",
                        to="masterdata.calendar",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ImportFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("data", models.BinaryField()),
                (
                    "job",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="files",
                        to="masterdata.importjob",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "cost",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="The value of one unit, from which the cost of holding it follows.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "uom",
                    models.CharField(
                        blank=True,
                        help_text="What its quantities count, such as kg.",
                        max_length=300,
                        verbose_name="unit of measure",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        help_text="The group that it belongs to.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="members",
                        to="masterdata.item",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ItemCost",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "production_cost",
                    masterdata.models.fields.NumberField(
                        blank=True,
                        help_text="For each unit made, on top of its operation's cost.",
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "transport_cost",
                    masterdata.models.fields.NumberField(
                        blank=True,
                        help_text="For each unit sold.",
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "holding_cost",
                    masterdata.models.fields.NumberField(
                        blank=True,
                        help_text="For each unit in stock at the end of a day. Blank: from the item's cost and holding_rate.",
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "shortage_cost",
                    masterdata.models.fields.NumberField(
                        blank=True,
                        help_text="For each unit of demand that is not met on its day, and so lost.",
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "item",
                    models.OneToOneField(
                        help_text="A product, or a group of them.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lot_costs",
                        to="masterdata.item",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="LabourCalendar",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "monday",
                    models.BooleanField(
                        default=True, help_text="Whether this weekday is a fixed day."
                    ),
                ),
                (
                    "tuesday",
                    models.BooleanField(
                        default=True, help_text="Whether this weekday is a fixed day."
                    ),
                ),
                (
                    "wednesday",
                    models.BooleanField(
                        default=True, help_text="Whether this weekday is a fixed day."
                    ),
                ),
                (
                    "thursday",
                    models.BooleanField(
                        default=True, help_text="Whether this weekday is a fixed day."
                    ),
                ),
                (
                    "friday",
                    models.BooleanField(
                        default=True, help_text="Whether this weekday is a fixed day."
                    ),
                ),
                (
                    "saturday",
                    models.BooleanField(
                        default=False, help_text="Whether this weekday is a fixed day."
                    ),
                ),
                (
                    "sunday",
                    models.BooleanField(
                        default=False, help_text="Whether this weekday is a fixed day."
                    ),
                ),
                (
                    "fixed_hours",
                    masterdata.models.fields.NumberField(
                        default=8.0,
                        help_text="On a fixed day these are paid anyway, so they cost nothing.",
                        validators=[
                            masterdata.models.fields.not_negative,
                            django.core.validators.MaxValueValidator(24),
                        ],
                    ),
                ),
                (
                    "overtime_hours",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="The most overtime on a fixed day.",
                        validators=[
                            masterdata.models.fields.not_negative,
                            django.core.validators.MaxValueValidator(24),
                        ],
                    ),
                ),
                (
                    "overtime_rate",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="For an hour of overtime on a fixed day.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "other_day_hours",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="The most hours on any other day. At 0 the line is closed then.",
                        validators=[
                            masterdata.models.fields.not_negative,
                            django.core.validators.MaxValueValidator(24),
                        ],
                    ),
                ),
                (
                    "other_day_rate",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="For each hour on any other day.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "minimum_paid_hours",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="Paid on any other day on which the line opens at all.",
                        validators=[
                            masterdata.models.fields.not_negative,
                            django.core.validators.MaxValueValidator(24),
                        ],
                    ),
                ),
                (
                    "holidays",
                    models.ForeignKey(
                        blank=True,
                        help_text="The holidays of this calendar are not fixed days.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="masterdata.calendar",
                        verbose_name="holiday calendar",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="LabourDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "date",
                    models.DateField(
                        help_text="The day.", validators=[masterdata.models.fields.plausible_moment]
                    ),
                ),
                (
                    "fixed_day",
                    models.BooleanField(
                        default=False,
                        help_text="Whether it follows the weekly pattern of its weekday.",
                    ),
                ),
                (
                    "fixed_hours",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="Paid anyway, so they cost nothing.",
                        validators=[
                            masterdata.models.fields.not_negative,
                            django.core.validators.MaxValueValidator(24),
                        ],
                    ),
                ),
                (
                    "overtime_hours",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="The most hours beyond the fixed ones.",
                        validators=[
                            masterdata.models.fields.not_negative,
                            django.core.validators.MaxValueValidator(24),
                        ],
                    ),
                ),
                (
                    "overtime_rate",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="For each hour beyond the fixed ones.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "minimum_paid_hours",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="Paid at the overtime rate if the line opens at all.",
                        validators=[
                            masterdata.models.fields.not_negative,
                            django.core.validators.MaxValueValidator(24),
                        ],
                    ),
                ),
                (
                    "labour_calendar",
                    models.ForeignKey(
                        help_text="The calendar that it belongs to.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="days",
                        to="masterdata.labourcalendar",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Location",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "available",
                    models.ForeignKey(
                        blank=True,
                        help_text="Working time of everything here. Blank: always open.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="locations",
                        to="masterdata.calendar",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        help_text="The group that it belongs to.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="members",
                        to="masterdata.location",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DistributionOrder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("reference", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "quantity",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        help_text="How much.",
                        max_digits=24,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("proposed", "proposed"),
                            ("approved", "approved"),
                            ("confirmed", "confirmed"),
                            ("completed", "completed"),
                            ("closed", "closed"),
                        ],
                        default="confirmed",
                        help_text="Confirmed orders keep their dates, approved ones may move, completed ones only move their material. The plan replaces proposed ones and ignores closed ones.",
                        max_length=10,
                    ),
                ),
                (
                    "startdate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="When it starts, is ordered or is shipped.",
                        null=True,
                        verbose_name="start date",
                    ),
                ),
                (
                    "enddate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="When it ends or is received.",
                        null=True,
                        verbose_name="end date",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        help_text="What is moved.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="distribution_orders",
                        to="masterdata.item",
                    ),
                ),
                (
                    "destination",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where it is received.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="inbound_orders",
                        to="masterdata.location",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where it is shipped from.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="outbound_orders",
                        to="masterdata.location",
                    ),
                ),
            ],
            options={
                "ordering": ("reference",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Operation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "effective_start",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="In force from this moment. Blank: always.", null=True
                    ),
                ),
                (
                    "effective_end",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="No longer in force from this moment.", null=True
                    ),
                ),
                (
                    "sizeminimum",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(1),
                        help_text="A smaller lot is rounded up to this.",
                        max_digits=24,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="size minimum",
                    ),
                ),
                (
                    "sizemultiple",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="A lot is a whole number of these.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="size multiple",
                    ),
                ),
                (
                    "sizemaximum",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="A larger need becomes several lots.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="size maximum",
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("fixed_time", "fixed time"),
                            ("time_per", "time per unit"),
                            ("cycle", "cycle"),
                            ("routing", "routing"),
                            ("alternate", "alternate"),
                            ("split", "split"),
                        ],
                        default="fixed_time",
                        help_text="How long it takes, or how it combines its suboperations.",
                        max_length=20,
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(
                        default=1,
                        help_text="A step's number, a choice's rank (lower is preferred) or a split's share. 0: never used.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "duration",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="The time that a lot takes, whatever its size.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "duration_per",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Added for each unit, if the type is time per.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="duration per unit",
                    ),
                ),
                (
                    "search",
                    models.CharField(
                        choices=[
                            ("PRIORITY", "priority"),
                            ("MINCOST", "minimum cost"),
                            ("MINPENALTY", "minimum penalty"),
                            ("MINCOSTPENALTY", "minimum cost plus penalty"),
                        ],
                        default="PRIORITY",
                        help_text="How to choose among its alternates.",
                        max_length=20,
                        verbose_name="search mode",
                    ),
                ),
                (
                    "cost",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="For each unit, without materials and resources.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "fence",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Nothing new starts within this time from now.",
                        verbose_name="release fence",
                    ),
                ),
                (
                    "posttime",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="A gap after it, given up if an order would be late.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="post-op time",
                    ),
                ),
                (
                    "hard_posttime",
                    models.BooleanField(
                        default=False,
                        help_text="Makes the gaps in a routing binding.",
                        verbose_name="hard post-op time",
                    ),
                ),
                (
                    "detectproblems",
                    models.BooleanField(
                        default=True,
                        help_text="Whether the plan lists its problems.",
                        verbose_name="detect problems",
                    ),
                ),
                (
                    "hidden",
                    models.BooleanField(
                        default=False, help_text="Keeps it out of lists and charts."
                    ),
                ),
                (
                    "runs_per_cycle",
                    models.IntegerField(
                        blank=True,
                        help_text="Cycle: the runs that follow one setup.",
                        null=True,
                        validators=[masterdata.models.fields.positive],
                    ),
                ),
                (
                    "run_time",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Cycle: the clock time of one unattended run.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "yield_per_run",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(1),
                        help_text="Cycle: what one run makes.",
                        max_digits=24,
                        validators=[masterdata.models.fields.positive],
                    ),
                ),
                (
                    "setup_time",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Cycle: a crew's time to set the machine up.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "load_time",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Cycle: one person's time to load. A crew shares it.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "unload_time",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Cycle: one person's time to unload. A crew shares it.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "speed_step",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Cycle: what a run gains or loses at another speed.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "speed_cost",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="Cycle: for each run at a speed other than 0.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "available",
                    models.ForeignKey(
                        blank=True,
                        help_text="Its own working time.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="operations",
                        to="masterdata.calendar",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        blank=True,
                        help_text="What it makes.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="operations",
                        to="masterdata.item",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where. Blank: its parent's.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="operations",
                        to="masterdata.location",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        help_text="The routing, alternate or split that it is in.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="members",
                        to="masterdata.operation",
                    ),
                ),
                (
                    "sizeminimum_calendar",
                    models.ForeignKey(
                        blank=True,
                        help_text="The size minimum over time, at a lot's end.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="masterdata.calendar",
                        verbose_name="size minimum calendar",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Buffer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        choices=[("default", "default"), ("infinite", "infinite")],
                        default="default",
                        help_text="An infinite buffer supplies any quantity at once.",
                        max_length=20,
                    ),
                ),
                (
                    "onhand",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(0),
                        help_text="The stock now.",
                        max_digits=24,
                        verbose_name="on hand",
                    ),
                ),
                (
                    "minimum",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(0),
                        help_text="Safety stock, replenished once the orders are served.",
                        max_digits=24,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "maximum",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="The level to replenish up to. No storage limit.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "description",
                    models.CharField(blank=True, help_text="Free text.", max_length=300),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "minimum_calendar",
                    models.ForeignKey(
                        blank=True,
                        help_text="Safety stock over time, in place of the minimum.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="masterdata.calendar",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        help_text="What is in stock.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="buffers",
                        to="masterdata.item",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where it is.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="buffers",
                        to="masterdata.location",
                    ),
                ),
                (
                    "producing",
                    models.ForeignKey(
                        blank=True,
                        help_text="The one operation that replenishes it, in place of every other source.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="replenished_buffers",
                        to="masterdata.operation",
                        verbose_name="producing operation",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OperationDependency",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "quantity",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(1),
                        help_text="Units of the first operation for each unit of the one that waits.",
                        max_digits=24,
                        validators=[masterdata.models.fields.positive],
                    ),
                ),
                (
                    "hard_safety_leadtime",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="The least gap between the two.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="hard safety lead time",
                    ),
                ),
                (
                    "safety_leadtime",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="The gap to keep where there is time.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="soft safety lead time",
                    ),
                ),
                (
                    "blockedby",
                    models.ForeignKey(
                        help_text="The operation that goes first.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="dependents",
                        to="masterdata.operation",
                        verbose_name="blocked by operation",
                    ),
                ),
                (
                    "operation",
                    models.ForeignKey(
                        help_text="The operation that waits.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="dependencies",
                        to="masterdata.operation",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "operation dependencies",
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OperationMaterial",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "effective_start",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="In force from this moment. Blank: always.", null=True
                    ),
                ),
                (
                    "effective_end",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="No longer in force from this moment.", null=True
                    ),
                ),
                (
                    "quantity",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(1),
                        help_text="For each unit of the lot: negative consumes, positive makes.",
                        max_digits=24,
                    ),
                ),
                (
                    "quantity_fixed",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(0),
                        help_text="For each lot, whatever its size.",
                        max_digits=24,
                        verbose_name="fixed quantity",
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("start", "start"),
                            ("end", "end"),
                            ("transfer_batch", "transfer batch"),
                        ],
                        help_text="When it moves. Blank: consumed at the start, produced at the end.",
                        max_length=20,
                    ),
                ),
                (
                    "transferbatch",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="How much moves at a time, if the type is transfer batch.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="transfer batch quantity",
                    ),
                ),
                (
                    "offset",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Moves it later or, if below 0, earlier.",
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Materials with the same name are alternatives.",
                        max_length=300,
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(
                        default=1,
                        help_text="Among alternatives lower numbers are preferred; 0 is never used.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "search",
                    models.CharField(
                        choices=[
                            ("PRIORITY", "priority"),
                            ("MINCOST", "minimum cost"),
                            ("MINPENALTY", "minimum penalty"),
                            ("MINCOSTPENALTY", "minimum cost plus penalty"),
                        ],
                        default="PRIORITY",
                        help_text="How to choose among alternatives.",
                        max_length=20,
                        verbose_name="search mode",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        help_text="The material.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="materials",
                        to="masterdata.item",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where it moves. Blank: at the operation.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="masterdata.location",
                    ),
                ),
                (
                    "operation",
                    models.ForeignKey(
                        help_text="The operation.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="materials",
                        to="masterdata.operation",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Resource",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("default", "default"),
                            ("infinite", "infinite"),
                            ("buckets", "quantity per period"),
                            ("buckets_day", "hours per day"),
                            ("buckets_week", "hours per week"),
                            ("buckets_month", "hours per month"),
                        ],
                        default="default",
                        help_text="Whether capacity is limited at every moment, for each period or not at all.",
                        max_length=20,
                    ),
                ),
                (
                    "constrained",
                    models.BooleanField(default=True, help_text="If not, it has no limit."),
                ),
                (
                    "crew",
                    models.BooleanField(
                        default=False, help_text="People, as opposed to a machine."
                    ),
                ),
                (
                    "headcount",
                    models.IntegerField(
                        default=1,
                        help_text="The people in a crew, who share the work of loading and unloading.",
                        validators=[masterdata.models.fields.positive],
                    ),
                ),
                (
                    "maximum",
                    masterdata.models.fields.NumberField(
                        default=1.0,
                        help_text="How much it can do at once.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "efficiency",
                    masterdata.models.fields.NumberField(
                        default=100.0,
                        help_text="At 50, work takes twice as long.",
                        validators=[masterdata.models.fields.positive],
                        verbose_name="efficiency %",
                    ),
                ),
                (
                    "cost",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="For each unit of capacity and hour.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "maxearly",
                    masterdata.models.fields.SpanField(
                        blank=True,
                        help_text="How far ahead of need it should work at most.",
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="max early",
                    ),
                ),
                (
                    "setup",
                    models.CharField(
                        blank=True, help_text="What it is set up for now.", max_length=300
                    ),
                ),
                (
                    "available",
                    models.ForeignKey(
                        blank=True,
                        help_text="Its working time. Blank: its pool's, or always open.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="resources",
                        to="masterdata.calendar",
                    ),
                ),
                (
                    "efficiency_calendar",
                    models.ForeignKey(
                        blank=True,
                        help_text="Efficiency over time.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="masterdata.calendar",
                        verbose_name="efficiency % calendar",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where it is. Blank: its pool's.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="resources",
                        to="masterdata.location",
                    ),
                ),
                (
                    "maximum_calendar",
                    models.ForeignKey(
                        blank=True,
                        help_text="Capacity over time, in place of the maximum.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="masterdata.calendar",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        help_text="The group that it belongs to.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="members",
                        to="masterdata.resource",
                    ),
                ),
                (
                    "setupmatrix",
                    models.ForeignKey(
                        blank=True,
                        help_text="The rules for its changeovers.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="resources",
                        to="masterdata.setupmatrix",
                        verbose_name="setup matrix",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="operation",
            name="crew",
            field=models.ForeignKey(
                blank=True,
                help_text="Cycle: the crew, or pool of crews, that tends it.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="tended_operations",
                to="masterdata.resource",
            ),
        ),
        migrations.CreateModel(
            name="ManufacturingOrder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("reference", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "quantity",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        help_text="How much.",
                        max_digits=24,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("proposed", "proposed"),
                            ("approved", "approved"),
                            ("confirmed", "confirmed"),
                            ("completed", "completed"),
                            ("closed", "closed"),
                        ],
                        default="confirmed",
                        help_text="Confirmed orders keep their dates, approved ones may move, completed ones only move their material. The plan replaces proposed ones and ignores closed ones.",
                        max_length=10,
                    ),
                ),
                (
                    "startdate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="When it starts, is ordered or is shipped.",
                        null=True,
                        verbose_name="start date",
                    ),
                ),
                (
                    "enddate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="When it ends or is received.",
                        null=True,
                        verbose_name="end date",
                    ),
                ),
                (
                    "quantity_completed",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(0),
                        help_text="The part that is done and booked.",
                        max_digits=24,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="completed quantity",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        help_text="The order for the routing that it is a step of.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="steps",
                        to="masterdata.manufacturingorder",
                    ),
                ),
                (
                    "operation",
                    models.ForeignKey(
                        help_text="What is done.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="manufacturing_orders",
                        to="masterdata.operation",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        blank=True,
                        help_text="The pool's member or the alternative that it runs on.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="manufacturing_orders",
                        to="masterdata.resource",
                    ),
                ),
            ],
            options={
                "ordering": ("reference",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Line",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "startup",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Before the first lot of each day.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="startup time",
                    ),
                ),
                (
                    "shutdown",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="After the last lot of each day.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="shutdown time",
                    ),
                ),
                (
                    "changeover",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="From one product to another.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="changeover time",
                    ),
                ),
                (
                    "changeover_cost",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="For each changeover.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "labour_calendar",
                    models.ForeignKey(
                        blank=True,
                        help_text="Its hours and their cost.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="lines",
                        to="masterdata.labourcalendar",
                    ),
                ),
                (
                    "resource",
                    models.OneToOneField(
                        help_text="The machine. Its operations give the rates.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="line",
                        to="masterdata.resource",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ItemDistribution",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "effective_start",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="In force from this moment. Blank: always.", null=True
                    ),
                ),
                (
                    "effective_end",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="No longer in force from this moment.", null=True
                    ),
                ),
                (
                    "sizeminimum",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(1),
                        help_text="A smaller lot is rounded up to this.",
                        max_digits=24,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="size minimum",
                    ),
                ),
                (
                    "sizemultiple",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="A lot is a whole number of these.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="size multiple",
                    ),
                ),
                (
                    "sizemaximum",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="A larger need becomes several lots.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="size maximum",
                    ),
                ),
                (
                    "leadtime",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="From ordering or shipping to receipt.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="lead time",
                    ),
                ),
                (
                    "cost",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="For each unit.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(
                        default=1,
                        help_text="Lower numbers are preferred; 0 is never used.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "fence",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Nothing new is ordered or shipped within this time from now.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "batchwindow",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(days=7),
                        help_text="Needs this close together share one order.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="batching window",
                    ),
                ),
                (
                    "resource_qty",
                    masterdata.models.fields.NumberField(
                        default=1.0,
                        help_text="How much of the resource it takes.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="resource quantity",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        help_text="What is moved. A group covers its members.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="distributions",
                        to="masterdata.item",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        help_text="The destination. Blank: everywhere.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="inbound_distributions",
                        to="masterdata.location",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        help_text="Where it is shipped from.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="outbound_distributions",
                        to="masterdata.location",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        blank=True,
                        help_text="The capacity that it takes.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="masterdata.resource",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Downtime",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "startdate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="Blank: it is down already.",
                        null=True,
                        verbose_name="start date",
                    ),
                ),
                (
                    "enddate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="Blank: broken until further notice.",
                        null=True,
                        verbose_name="end date",
                    ),
                ),
                (
                    "reason",
                    models.CharField(blank=True, help_text="Shown on the plan.", max_length=300),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        help_text="What is down. A pool covers its members.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="downtime",
                        to="masterdata.resource",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "downtime",
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SalesOrder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "quantity",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        help_text="How much.",
                        max_digits=24,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "due",
                    masterdata.models.fields.MomentField(
                        db_index=True, help_text="A delivery after this moment is late."
                    ),
                ),
                (
                    "release",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="Work for it does not start before this moment.",
                        null=True,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("inquiry", "inquiry"),
                            ("quote", "quote"),
                            ("open", "open"),
                            ("closed", "closed"),
                            ("canceled", "canceled"),
                        ],
                        default="open",
                        help_text="Open orders and quotes are planned.",
                        max_length=10,
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(default=10, help_text="Lower numbers are served first."),
                ),
                (
                    "minshipment",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="The least delivery. Blank: a tenth of the quantity.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="minimum shipment",
                    ),
                ),
                (
                    "maxlateness",
                    masterdata.models.fields.SpanField(
                        blank=True,
                        help_text="What would be later than this is not delivered. Blank: no limit.",
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="maximum lateness",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        help_text="Who ordered it.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="sales_orders",
                        to="masterdata.customer",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        help_text="What is ordered.",
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="sales_orders",
                        to="masterdata.item",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where it ships from.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="sales_orders",
                        to="masterdata.location",
                    ),
                ),
                (
                    "operation",
                    models.ForeignKey(
                        blank=True,
                        help_text="Delivers it, in place of a shipment that takes no time.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="sales_orders",
                        to="masterdata.operation",
                        verbose_name="delivery operation",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="RunningProduct",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "phase",
                    models.CharField(
                        choices=[
                            ("setup", "setup"),
                            ("load", "load"),
                            ("run", "run"),
                            ("unload", "unload"),
                        ],
                        help_text="What is happening now.",
                        max_length=10,
                    ),
                ),
                (
                    "phase_end",
                    masterdata.models.fields.MomentField(
                        help_text="When that ends. A moment in the past means now."
                    ),
                ),
                (
                    "runs_left",
                    models.IntegerField(
                        help_text="In this cycle, the current run included.",
                        validators=[masterdata.models.fields.positive],
                    ),
                ),
                (
                    "speed",
                    models.IntegerField(
                        choices=[(-1, "slow"), (0, "normal"), (1, "fast")],
                        default=0,
                        help_text="The speed of this cycle: -1, 0 or 1.",
                    ),
                ),
                (
                    "crew",
                    models.ForeignKey(
                        blank=True,
                        help_text="The crew at work on it now.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="tended_products",
                        to="masterdata.resource",
                    ),
                ),
                (
                    "machine",
                    models.ForeignKey(
                        help_text="The machine that it holds.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="running_products",
                        to="masterdata.resource",
                    ),
                ),
                (
                    "operation",
                    models.ForeignKey(
                        help_text="The cycle operation.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="running_products",
                        to="masterdata.operation",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        help_text="The sales order that it is for.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="running_products",
                        to="masterdata.salesorder",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SetupRule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(help_text="Rules are tried from the lowest number up."),
                ),
                (
                    "fromsetup",
                    models.CharField(
                        blank=True,
                        help_text="A pattern for the setup before. Blank: any.",
                        max_length=300,
                        verbose_name="from setup",
                    ),
                ),
                (
                    "tosetup",
                    models.CharField(
                        blank=True,
                        help_text="A pattern for the setup after. Blank: any.",
                        max_length=300,
                        verbose_name="to setup",
                    ),
                ),
                (
                    "duration",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="The working time that the changeover takes.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "cost",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="For each changeover.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        blank=True,
                        help_text="A technician, or a pool of them, that it needs.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="setup_rules",
                        to="masterdata.resource",
                    ),
                ),
                (
                    "setupmatrix",
                    models.ForeignKey(
                        help_text="Its matrix.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rules",
                        to="masterdata.setupmatrix",
                        verbose_name="setup matrix",
                    ),
                ),
            ],
            options={
                "ordering": ("setupmatrix_id", "priority"),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ResourceSkill",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "effective_start",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="In force from this moment. Blank: always.", null=True
                    ),
                ),
                (
                    "effective_end",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="No longer in force from this moment.", null=True
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(
                        default=1,
                        help_text="Lower numbers are preferred; 0 is never used.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        help_text="Who has the skill.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="skills",
                        to="masterdata.resource",
                    ),
                ),
                (
                    "skill",
                    models.ForeignKey(
                        help_text="The skill.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="resources",
                        to="masterdata.skill",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OperationResource",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "effective_start",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="In force from this moment. Blank: always.", null=True
                    ),
                ),
                (
                    "effective_end",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="No longer in force from this moment.", null=True
                    ),
                ),
                (
                    "quantity",
                    masterdata.models.fields.NumberField(
                        default=1.0,
                        help_text="How much of it is held.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "quantity_fixed",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="What each lot takes besides, on a resource with a quantity per period.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="fixed quantity",
                    ),
                ),
                (
                    "setup",
                    models.CharField(
                        blank=True,
                        help_text="What the resource must be set up for.",
                        max_length=300,
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Resources with the same name are alternatives.",
                        max_length=300,
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(
                        default=1,
                        help_text="Among alternatives lower numbers are preferred; 0 is never used.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "search",
                    models.CharField(
                        choices=[
                            ("PRIORITY", "priority"),
                            ("MINCOST", "minimum cost"),
                            ("MINPENALTY", "minimum penalty"),
                            ("MINCOSTPENALTY", "minimum cost plus penalty"),
                        ],
                        default="PRIORITY",
                        help_text="How to choose among alternatives.",
                        max_length=20,
                        verbose_name="search mode",
                    ),
                ),
                (
                    "yield_per_run",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="Cycle: what one run makes on this machine. Blank: the operation's.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.positive],
                    ),
                ),
                (
                    "setup_time",
                    masterdata.models.fields.SpanField(
                        blank=True,
                        help_text="Cycle: on this machine. Blank: the operation's.",
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "load_time",
                    masterdata.models.fields.SpanField(
                        blank=True,
                        help_text="Cycle: one person's time on this machine.",
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "unload_time",
                    masterdata.models.fields.SpanField(
                        blank=True,
                        help_text="Cycle: one person's time on this machine.",
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "operation",
                    models.ForeignKey(
                        help_text="The operation.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="resources",
                        to="masterdata.operation",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        help_text="The resource. Of a pool, one member is taken.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="loads",
                        to="masterdata.resource",
                    ),
                ),
                (
                    "skill",
                    models.ForeignKey(
                        blank=True,
                        help_text="What the pool's member must be able to do.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="loads",
                        to="masterdata.skill",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Suboperation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "effective_start",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="In force from this moment. Blank: always.", null=True
                    ),
                ),
                (
                    "effective_end",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="No longer in force from this moment.", null=True
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(
                        default=1,
                        help_text="A step's number, a choice's rank (lower is preferred) or a split's share. 0: never used.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "operation",
                    models.ForeignKey(
                        help_text="The routing, alternate or split.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="suboperations",
                        to="masterdata.operation",
                    ),
                ),
                (
                    "suboperation",
                    models.ForeignKey(
                        help_text="The operation in it.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="parents",
                        to="masterdata.operation",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Supplier",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("name", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "description",
                    models.TextField(blank=True, help_text="Free text.", max_length=2000),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "subcategory",
                    models.CharField(
                        blank=True,
                        help_text="Free text, for searching and filtering.",
                        max_length=300,
                    ),
                ),
                (
                    "available",
                    models.ForeignKey(
                        blank=True,
                        help_text="The time that counts as lead time. Blank: that of a location of the same name, if any.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="suppliers",
                        to="masterdata.calendar",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        help_text="The group that it belongs to.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="members",
                        to="masterdata.supplier",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PurchaseOrder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                ("reference", models.CharField(help_text="Unique.", max_length=300, unique=True)),
                (
                    "quantity",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        help_text="How much.",
                        max_digits=24,
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("proposed", "proposed"),
                            ("approved", "approved"),
                            ("confirmed", "confirmed"),
                            ("completed", "completed"),
                            ("closed", "closed"),
                        ],
                        default="confirmed",
                        help_text="Confirmed orders keep their dates, approved ones may move, completed ones only move their material. The plan replaces proposed ones and ignores closed ones.",
                        max_length=10,
                    ),
                ),
                (
                    "startdate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="When it starts, is ordered or is shipped.",
                        null=True,
                        verbose_name="start date",
                    ),
                ),
                (
                    "enddate",
                    masterdata.models.fields.MomentField(
                        blank=True,
                        help_text="When it ends or is received.",
                        null=True,
                        verbose_name="end date",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        help_text="What is bought.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="purchase_orders",
                        to="masterdata.item",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where it is received.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="purchase_orders",
                        to="masterdata.location",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        blank=True,
                        help_text="Who delivers it.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="purchase_orders",
                        to="masterdata.supplier",
                    ),
                ),
            ],
            options={
                "ordering": ("reference",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ItemSupplier",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True,
                        help_text="Where the record came from, such as another system.",
                        max_length=300,
                    ),
                ),
                (
                    "effective_start",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="In force from this moment. Blank: always.", null=True
                    ),
                ),
                (
                    "effective_end",
                    masterdata.models.fields.MomentField(
                        blank=True, help_text="No longer in force from this moment.", null=True
                    ),
                ),
                (
                    "sizeminimum",
                    masterdata.models.fields.QuantityField(
                        decimal_places=12,
                        default=Decimal(1),
                        help_text="A smaller lot is rounded up to this.",
                        max_digits=24,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="size minimum",
                    ),
                ),
                (
                    "sizemultiple",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="A lot is a whole number of these.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="size multiple",
                    ),
                ),
                (
                    "sizemaximum",
                    masterdata.models.fields.QuantityField(
                        blank=True,
                        decimal_places=12,
                        help_text="A larger need becomes several lots.",
                        max_digits=24,
                        null=True,
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="size maximum",
                    ),
                ),
                (
                    "leadtime",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="From ordering or shipping to receipt.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="lead time",
                    ),
                ),
                (
                    "cost",
                    masterdata.models.fields.NumberField(
                        default=0.0,
                        help_text="For each unit.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "priority",
                    models.IntegerField(
                        default=1,
                        help_text="Lower numbers are preferred; 0 is never used.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "fence",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="Nothing new is ordered or shipped within this time from now.",
                        validators=[masterdata.models.fields.not_negative],
                    ),
                ),
                (
                    "batchwindow",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(days=7),
                        help_text="Needs this close together share one order.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="batching window",
                    ),
                ),
                (
                    "resource_qty",
                    masterdata.models.fields.NumberField(
                        default=1.0,
                        help_text="How much of the resource it takes.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="resource quantity",
                    ),
                ),
                (
                    "hard_safety_leadtime",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="From receipt until the stock may be used.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="hard safety lead time",
                    ),
                ),
                (
                    "extra_safety_leadtime",
                    masterdata.models.fields.SpanField(
                        default=datetime.timedelta(0),
                        help_text="How early it should arrive, where there is time.",
                        validators=[masterdata.models.fields.not_negative],
                        verbose_name="soft safety lead time",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        help_text="What is bought. A group covers its members.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="item_suppliers",
                        to="masterdata.item",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where it is received. Blank: everywhere.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="item_suppliers",
                        to="masterdata.location",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        blank=True,
                        help_text="The capacity that it takes.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="masterdata.resource",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        help_text="Who sells it.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="item_suppliers",
                        to="masterdata.supplier",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "abstract": False,
            },
        ),
    ]
