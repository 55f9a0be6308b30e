"""What is recorded of a calibration. The worksheet and the API both give it in this form."""

from typing import Any

from rest_framework import serializers

from budgets.engine.decision import RULES

from ..claims.definition import text_field

MAX_POINTS = 500
RULE_NAMES = dict(
    zip(("none", *RULES), ["None", "Simple acceptance", "Guarded", "Non-binary", "Method 6"], strict=True)
)
SERIES = {"found": "As found", "left": "As left"}


def _id(help_text: str | None = None) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=10**15, default=None, allow_null=True, help_text=help_text)


def _readings() -> serializers.ListField:
    child = serializers.CharField(max_length=60)
    return serializers.ListField(
        child=child, max_length=100, default=list, help_text="As text, to keep trailing zeros."
    )


class PointSerializer(serializers.Serializer[Any]):
    nominal = text_field(60)
    found = _readings()
    left = _readings()
    lower = text_field(60, help_text="The limit of error. With both blank, the instrument's tolerance.")
    upper = text_field(60)
    reference = text_field(60, help_text="Blank for the nominal, with the master's deviation where that applies.")


class WorkSerializer(serializers.Serializer[Any]):
    instrument = _id()
    customer = _id("Default: the instrument's owner.")
    budget = _id()
    claim = _id("For accredited work.")
    masters = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=10**15),
        max_length=30,
        default=list,
        help_text="Beyond the budget's own.",
    )
    environment = _id("Needed only if the budget draws on none.")
    condition = text_field(500, help_text="Of the instrument, as received.")
    method = text_field(1000)
    place = text_field(300, "At the laboratory")
    received_on = text_field(10, help_text="YYYY-MM-DD")
    calibrated_on = text_field(10)
    next_due = text_field(10, help_text="Only if the customer has agreed to one.")
    temperature = text_field(60, help_text="`20.2 °C`, or `(19.8 to 20.3) °C`.")
    humidity = text_field(60, help_text="`45 %RH`")
    unit = text_field(30, help_text="Of every figure in the points.")
    quantity = text_field(60, "L", "In a budget with no range, the quantity that is its size.")
    rule = serializers.ChoiceField(list(RULE_NAMES), default="simple")
    r = text_field(20, "1", "The guard band, as a multiple of U.")
    departures = text_field(1000, help_text="From the method.")
    remarks = text_field(2000)
    reason = text_field(1000, help_text="For an amendment: why it is made.")
    latest_budget = serializers.BooleanField(
        default=False, help_text="For an amendment: use the budget and claim now in force, not the original's."
    )
    points = serializers.ListField(child=PointSerializer(), max_length=MAX_POINTS, default=list)
