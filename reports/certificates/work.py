"""What is recorded of a calibration. The worksheet and the API both give it in this form."""

from collections.abc import Mapping
from typing import Any, cast

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from budgets.engine import RULES
from budgets.engine.corrections import MAX_DEGREE
from budgets.engine.points import READS
from labapp.api.errors import checked_by

from ..claims.definition import SITES, text_field
from ..models.work_content import Work, WrittenTest

MAX_POINTS = 500
MAX_TESTS = 30
MAX_COLUMNS = 10
RULE_NAMES = dict(
    zip(("none", *RULES), ["None", "Simple acceptance", "Guarded", "Non-binary", "Method 6"], strict=True)
)
AT_THE_LAB = "At the laboratory"
SITE_NAMES = {name: SITES[name] for name in ("lab", "on-site")}
RULE_CHOICES, SITE_CHOICES = list(RULE_NAMES), list(SITE_NAMES)
_TEXTS = {"type": "array", "items": {"type": "string", "maxLength": 60}, "maxItems": 100}


def id_field(help_text: str | None = None) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=10**15, default=None, allow_null=True, help_text=help_text)


def ids_field(help_text: str) -> serializers.ListField:
    child = serializers.IntegerField(min_value=1, max_value=10**15)
    return serializers.ListField(child=child, max_length=30, default=list, help_text=help_text)


def within_limit(tests: list[WrittenTest]) -> list[WrittenTest]:
    if (count := sum(len(test["points"]) for test in tests)) > MAX_POINTS:
        raise serializers.ValidationError(f"There are {count:,} points; the limit is {MAX_POINTS}. Split the work.")
    return tests


def _texts(help_text: str = "As text, to keep trailing zeros.", most: int = 100) -> serializers.ListField:
    child = serializers.CharField(max_length=60)
    return serializers.ListField(child=child, max_length=most, default=list, help_text=help_text)


class _NamedField(serializers.DictField):
    """A few short names, each with a value."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and (
            len(data) > MAX_COLUMNS or not all(name.isprintable() and len(name) <= 60 for name in map(str, data))
        ):
            raise serializers.ValidationError(f"Give at most {MAX_COLUMNS} names, each of up to 60 characters.")
        return super().to_internal_value(data)


def _named(help_text: str) -> _NamedField:
    return _NamedField(child=serializers.CharField(max_length=60), default=dict, help_text=help_text)


@extend_schema_field({"oneOf": [_TEXTS, {"type": "object", "additionalProperties": _TEXTS}]})
class ReadingsField(serializers.Field[Any, Any, Any, Any]):
    """A list of readings, or column → list."""

    _list, _columns = _texts(), _NamedField(child=_texts())

    def to_internal_value(self, data: Any) -> Any:
        return (self._columns if isinstance(data, dict) else self._list).run_validation(data)

    def to_representation(self, value: Any) -> Any:
        return value


class Strict(serializers.Serializer[Any]):
    """A misspelt `tolerance` must not fall back on the instrument's in silence."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            raise serializers.ValidationError({name: ["There is no such field. Remove it."] for name in unknown[:10]})
        # A null stands for the default, as it does in a budget.
        stated = {name: value for name, value in data.items() if value is not None} if isinstance(data, dict) else data
        return super().to_internal_value(stated)


class PointSerializer(serializers.Serializer[Any]):
    label = text_field(120)  # type: ignore[assignment]
    nominal = text_field(60)
    serial = text_field(60, help_text="Of this piece of a set, such as a gage block.")
    found: serializers.Field[Any, Any, Any, Any] = _texts()
    left: serializers.Field[Any, Any, Any, Any] = _texts()
    tolerance = text_field(300, help_text="As on a datasheet. `none` for information.")
    lower = text_field(60, help_text="The limit of error, in place of a tolerance.")
    upper = text_field(60)
    resolution = text_field(60)
    range = text_field(60)
    reference = text_field(60, help_text="Blank for the nominal, with the master's deviation where that applies.")
    stack = _texts("The nominals of the blocks that make it up.", 20)
    at = _named("Other quantities of the budget at this point.")


class TestPointSerializer(Strict, PointSerializer):
    found = ReadingsField(default=list, help_text="A reading is in the test's unit unless it has its own.")
    left = ReadingsField(default=list)


class TestSerializer(Strict):
    name = text_field(200)
    id = text_field(60, help_text="A key for a later test's `sets`.")
    reads = serializers.ChoiceField(list(READS), allow_blank=True, default="", help_text="Needed to submit.")
    gives = serializers.ChoiceField(["size", "error"], allow_blank=True, default="", help_text="What a model gives.")
    columns = _texts("The model's quantities that the worksheet asks for.", MAX_COLUMNS)
    corrected = serializers.BooleanField(default=False, help_text="The readings hold the model's corrections.")
    budget = id_field("With none it is an observation.")
    claim = id_field("For accredited work.")
    master = id_field("The one that the item is compared with, if the budget has several.")
    quantity = text_field(60, "L", "In a budget with no range, the quantity that is its size.")
    unit = text_field(30)
    tolerance = text_field(2000, help_text="Default: the instrument's, as for the next two.")
    resolution = text_field(2000)
    range = text_field(60)
    tolerance_source = text_field(200, help_text="Where the tolerance comes from, for the certificate.")
    rule = serializers.ChoiceField(RULE_CHOICES, allow_blank=True, default="", help_text="Default: the calibration's.")
    r = text_field(20)
    report_in = text_field(30, help_text="The printed unit of error and U. % is of the reference value.")
    scatter = serializers.ChoiceField(["point", "pooled"], default="point")
    series = serializers.ChoiceField(["repeat", "up-down"], default="repeat")
    judge = serializers.ChoiceField(["mean", "each"], default="mean")
    fit = serializers.IntegerField(
        min_value=1,
        max_value=MAX_DEGREE,
        required=False,
        allow_null=True,
        help_text="The degree of a curve of corrections, which the certificate then prints.",
    )
    sets = _named("A quantity of the budget → a fact.")
    points = serializers.ListField(child=TestPointSerializer(), max_length=MAX_POINTS, default=list)


class WorkSerializer(serializers.Serializer[Any]):
    instrument = id_field()
    customer = id_field("Default: the instrument's owner.")
    order = text_field(100, help_text="The customer's reference.")
    procedure = id_field("With no `tests`, the draft gets a copy of its approved ones.")
    procedure_revision = id_field("Default: the one in force when the procedure is named.")
    budget = id_field("With `claim`, `unit` and `points`: one test that reads the item.")
    claim = id_field("For accredited work.")
    masters = ids_field("Beyond the budgets' own.")
    environment = id_field("Needed only if no budget draws on one.")
    condition = text_field(500, help_text="Of the instrument, as received.")
    method = text_field(1000)
    place = text_field(300, AT_THE_LAB)
    site = serializers.ChoiceField(
        SITE_CHOICES, allow_blank=True, default="", help_text="Which kind of place that is, as claims name it."
    )
    received_on = text_field(10, help_text="YYYY-MM-DD")
    calibrated_on = text_field(10)
    next_due = text_field(10, help_text="Only if the customer has agreed to one. Blank for their standing agreement.")
    temperature = text_field(60, help_text="`20.2 °C`, or `(19.8 to 20.3) °C`.")
    humidity = text_field(60, help_text="`45 %RH`")
    unit = text_field(30, help_text="Of every figure in `points`.")
    quantity = text_field(60, "L", "In a budget with no range, the quantity that is its size.")
    rule = serializers.ChoiceField(RULE_CHOICES, default="simple")
    r = text_field(20, "1", "The guard band, as a multiple of U.")
    adjusted = serializers.BooleanField(default=False, help_text="Only then does the certificate say so.")
    departures = text_field(1000, help_text="From the method.")
    remarks = text_field(2000)
    reason = text_field(1000, help_text="For an amendment: why it is made.")
    latest_budget = serializers.BooleanField(
        default=False, help_text="For an amendment: use the budgets and claims now in force, not the original's."
    )
    points = serializers.ListField(child=PointSerializer(), max_length=MAX_POINTS, default=list)
    tests = serializers.ListField(
        child=TestSerializer(), max_length=MAX_TESTS, default=list, help_text="Each is one table on the certificate."
    )

    def validate_tests(self, tests: list[WrittenTest]) -> list[WrittenTest]:
        return within_limit(tests)

    def validate(self, work: Work) -> Work:
        for name in ("points", "budget", "claim") if work["tests"] else ():
            if work[name] and (name == "points" or all(test[name] != work[name] for test in work["tests"])):
                raise serializers.ValidationError({name: "With `tests`, each test has its own. Move it into one."})
        return work


def read_work(sent: object) -> Work:
    return cast(Work, checked_by(WorkSerializer, sent))
