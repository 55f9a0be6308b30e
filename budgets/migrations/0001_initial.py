import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import budgets.models.validators
import labapp.models.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("labapp", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Budget",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Customer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("notes", models.TextField(blank=True, max_length=5000)),
                ("retired", models.BooleanField(default=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("key", models.CharField(editable=False, max_length=64, unique=True)),
                ("search_text", models.TextField(editable=False)),
                ("name", models.CharField(db_index=True, max_length=200)),
                ("contact", models.CharField(blank=True, max_length=200)),
                ("address", models.TextField(blank=True, max_length=500)),
            ],
            options={
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Environment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("notes", models.TextField(blank=True, max_length=5000)),
                ("retired", models.BooleanField(default=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("key", models.CharField(editable=False, max_length=64, unique=True)),
                ("search_text", models.TextField(editable=False)),
                ("name", models.CharField(max_length=200)),
                (
                    "scale",
                    models.CharField(
                        choices=[("°C", "°C"), ("°F", "°F")],
                        default="°C",
                        help_text="Of every temperature here.",
                        max_length=2,
                    ),
                ),
                (
                    "nominal",
                    models.FloatField(
                        validators=[budgets.models.validators.finite], verbose_name="nominal temperature"
                    ),
                ),
                (
                    "limit",
                    models.FloatField(
                        validators=[budgets.models.validators.finite, django.core.validators.MinValueValidator(0)],
                        verbose_name="control limit, ±",
                    ),
                ),
                (
                    "control",
                    models.CharField(
                        choices=[
                            ("on-off", "On/off (U-shaped)"),
                            ("continuous", "Continuous (triangular)"),
                            ("unknown", "Unknown (rectangular)"),
                        ],
                        default="unknown",
                        max_length=12,
                        verbose_name="how it is held",
                    ),
                ),
                (
                    "thermometer",
                    models.FloatField(
                        validators=[budgets.models.validators.finite, django.core.validators.MinValueValidator(0)],
                        verbose_name="thermometer's uncertainty, ±",
                    ),
                ),
                (
                    "gradient",
                    models.FloatField(
                        validators=[budgets.models.validators.finite, django.core.validators.MinValueValidator(0)],
                        verbose_name="largest part-to-master difference",
                    ),
                ),
                (
                    "humidity_low",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            budgets.models.validators.finite,
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="lowest humidity, %RH",
                    ),
                ),
                (
                    "humidity_high",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            budgets.models.validators.finite,
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="highest humidity, %RH",
                    ),
                ),
            ],
            options={
                "verbose_name": "environment spec",
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Master",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("notes", models.TextField(blank=True, max_length=5000)),
                ("retired", models.BooleanField(default=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("key", models.CharField(editable=False, max_length=64, unique=True)),
                ("search_text", models.TextField(editable=False)),
                (
                    "code",
                    models.CharField(
                        help_text="The lab's own, such as GB-01.", max_length=60, verbose_name="identifier"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("maker", models.CharField(blank=True, max_length=100)),
                ("serial", models.CharField(blank=True, max_length=100)),
                (
                    "out_of_tolerance_on",
                    models.DateField(
                        blank=True,
                        help_text="By a check between calibrations. It is out of use from then until its next calibration.",
                        null=True,
                        verbose_name="found out of tolerance on",
                    ),
                ),
            ],
            options={
                "ordering": ["code", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Material",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("notes", models.TextField(blank=True, max_length=5000)),
                ("retired", models.BooleanField(default=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("key", models.CharField(editable=False, max_length=64, unique=True)),
                ("search_text", models.TextField(editable=False)),
                ("name", models.CharField(max_length=200)),
                (
                    "cte",
                    models.CharField(
                        help_text="Such as 11.5 ppm/°C or 6.4 µin/in/°F.",
                        max_length=100,
                        validators=[budgets.models.validators.expansion],
                        verbose_name="CTE",
                    ),
                ),
                (
                    "cte_doubt",
                    models.CharField(
                        help_text="A half-width: 1.5 ppm/°C.",
                        max_length=100,
                        validators=[budgets.models.validators.expansion_doubt],
                        verbose_name="CTE doubt",
                    ),
                ),
            ],
            options={
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="MasterCalibration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("notes", models.TextField(blank=True, max_length=5000)),
                ("retired", models.BooleanField(default=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("key", models.CharField(editable=False, max_length=64, unique=True)),
                ("search_text", models.TextField(editable=False)),
                ("certificate_number", models.CharField(max_length=100)),
                ("calibrated_by", models.CharField(max_length=200)),
                ("calibrated_on", models.DateField()),
                ("due_on", models.DateField(db_index=True)),
                ("grade", models.CharField(blank=True, max_length=60)),
                (
                    "k",
                    models.FloatField(
                        default=2,
                        validators=[
                            budgets.models.validators.finite,
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="coverage factor k",
                    ),
                ),
                (
                    "dof",
                    models.FloatField(
                        blank=True,
                        help_text="Blank for infinite.",
                        null=True,
                        validators=[budgets.models.validators.finite, django.core.validators.MinValueValidator(1)],
                        verbose_name="degrees of freedom",
                    ),
                ),
                (
                    "value",
                    models.CharField(
                        blank=True,
                        help_text="For a single standard.",
                        max_length=100,
                        validators=[budgets.models.validators.size],
                        verbose_name="calibrated value",
                    ),
                ),
                (
                    "uncertainty",
                    models.TextField(
                        help_text="A figure with its unit, a formula in L, or lines such as “0.5 in: 5 µin”.",
                        max_length=10000,
                        validators=[budgets.models.validators.limit_by_size],
                        verbose_name="expanded uncertainty U",
                    ),
                ),
                (
                    "deviation",
                    models.TextField(
                        blank=True,
                        help_text="Actual less nominal. A figure with its unit, a formula in L, or lines such as “0.5 in: 5 µin”.",
                        max_length=10000,
                        validators=[budgets.models.validators.figure_by_size],
                    ),
                ),
                (
                    "tolerance",
                    models.TextField(
                        blank=True,
                        help_text="A half-width. A figure with its unit, a formula in L, or lines such as “0.5 in: 5 µin”.",
                        max_length=10000,
                        validators=[budgets.models.validators.limit_by_size],
                    ),
                ),
                (
                    "drift",
                    models.TextField(
                        blank=True,
                        help_text="The most that it may move before it is due. A figure with its unit, a formula in L, or lines such as “0.5 in: 5 µin”.",
                        max_length=10000,
                        validators=[budgets.models.validators.limit_by_size],
                    ),
                ),
                (
                    "found_out_of_tolerance",
                    models.BooleanField(default=False, verbose_name="it was out of tolerance as found"),
                ),
                (
                    "certificate",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="labapp.attachment",
                    ),
                ),
                (
                    "master",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="calibrations", to="budgets.master"
                    ),
                ),
            ],
            options={
                "ordering": ["-calibrated_on", "-pk"],
            },
        ),
        migrations.AddField(
            model_name="master",
            name="latest",
            field=models.OneToOneField(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="budgets.mastercalibration",
            ),
        ),
        migrations.AddField(
            model_name="master",
            name="material",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="masters",
                to="budgets.material",
            ),
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                            ("issued", "Issued"),
                            ("superseded", "Superseded"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        db_index=True,
                        default="draft",
                        max_length=12,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0)),
                ("updated_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("editors", labapp.models.fields.ExactJSONField(default=list)),
                ("search_text", models.TextField()),
                ("number", models.PositiveIntegerField(default=1)),
                ("title", models.CharField(max_length=200)),
                ("document", labapp.models.fields.ExactJSONField()),
                ("links", labapp.models.fields.ExactJSONField(default=dict)),
                ("reported", models.CharField(blank=True, max_length=200)),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="revisions", to="budgets.budget"
                    ),
                ),
                (
                    "submission",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="labapp.submission"
                    ),
                ),
                (
                    "updated_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Impact",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reasons", labapp.models.fields.ExactJSONField()),
                ("approved", models.TextField()),
                ("today", models.TextField()),
                (
                    "revision",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="impact", to="budgets.revision"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Dependency",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=20)),
                ("record_id", models.BigIntegerField()),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="dependencies", to="budgets.revision"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="budget",
            name="latest",
            field=models.OneToOneField(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="budgets.revision"
            ),
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("notes", models.TextField(blank=True, max_length=5000)),
                ("retired", models.BooleanField(default=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("key", models.CharField(editable=False, max_length=64, unique=True)),
                ("search_text", models.TextField(editable=False)),
                ("kind", models.CharField(help_text="Such as caliper, micrometer or comparator.", max_length=100)),
                ("maker", models.CharField(blank=True, max_length=100)),
                ("model", models.CharField(blank=True, max_length=100)),
                ("serial", models.CharField(max_length=100)),
                (
                    "range_from",
                    models.CharField(
                        blank=True,
                        help_text="Such as 0 in.",
                        max_length=60,
                        validators=[budgets.models.validators.size],
                    ),
                ),
                ("range_to", models.CharField(blank=True, max_length=60, validators=[budgets.models.validators.size])),
                (
                    "resolution",
                    models.CharField(
                        blank=True,
                        help_text="One step.",
                        max_length=60,
                        validators=[budgets.models.validators.step_size],
                    ),
                ),
                (
                    "tolerance",
                    models.TextField(
                        blank=True,
                        help_text="A half-width. A figure with its unit, a formula in L, or lines such as “0.5 in: 5 µin”.",
                        max_length=10000,
                        validators=[budgets.models.validators.limit_by_size],
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        help_text="Blank for the lab's own.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instruments",
                        to="budgets.customer",
                    ),
                ),
                (
                    "material",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instruments",
                        to="budgets.material",
                    ),
                ),
            ],
            options={
                "ordering": ["kind", "serial", "pk"],
                "indexes": [models.Index(fields=["kind", "serial", "id"], name="budgets_ins_kind_f2b4d3_idx")],
            },
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("series", "number"), name="revision_number_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "approved")), fields=("series",), name="revision_one_is_approved"
            ),
        ),
        migrations.AddConstraint(
            model_name="dependency",
            constraint=models.UniqueConstraint(fields=("kind", "record_id", "revision"), name="one_dependency"),
        ),
    ]
