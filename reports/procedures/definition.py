"""What a metrologist states of a procedure. The editor and the API both give it in this form."""

from typing import Any, cast

from rest_framework import serializers

from budgets.engine.points import SERIES
from labapp.api.errors import checked_by
from labapp.text import cleaned

from ..certificates.work import MAX_TESTS, RULE_CHOICES, TestSerializer, id_field, ids_field, within_limit
from ..claims.definition import text_field
from ..models.work_content import ProcedureDefinition, WrittenTest


class ProcedureDefinitionSerializer(serializers.Serializer[Any]):
    title = text_field(200)
    kind = text_field(100, help_text="With `maker` and `model`, the instruments that it is offered for.")
    maker = text_field(100)
    model = text_field(100)
    method = text_field(1000)
    rule = serializers.ChoiceField(RULE_CHOICES, default="simple")
    r = text_field(20, "1", "The guard band, as a multiple of U.")
    in_tolerance = serializers.CharField(
        max_length=30,
        allow_blank=True,
        allow_null=True,
        default="",
        help_text="The share of such items that are truly in tolerance, as `0.95` or `95 %`, for each point's risks.",
    )
    masters = ids_field("Beyond the budgets' own.")
    environment = id_field("Needed only if no budget draws on one.")
    instrument = id_field("An example, for the expected U and TUR. Default: the newest that fits.")
    tests = serializers.ListField(child=TestSerializer(), max_length=MAX_TESTS, default=list, help_text="No readings.")

    def validate_in_tolerance(self, share: str | None) -> str:
        return share or ""

    def validate_tests(self, tests: list[WrittenTest]) -> list[WrittenTest]:
        for number, test in enumerate(tests, start=1):
            if any(point.get(name) for point in test["points"] for name in (*SERIES, "serial")):
                raise serializers.ValidationError(
                    f"Test {number} has readings or serials. Those belong to a calibration."
                )
        return within_limit(tests)


def read_procedure(sent: object) -> ProcedureDefinition:
    return cast(ProcedureDefinition, checked_by(ProcedureDefinitionSerializer, cleaned(sent)))
