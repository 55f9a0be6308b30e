"""What a metrologist states of a claim. The editor and the API both give it in this form."""

from typing import Any, cast

from rest_framework import serializers

from budgets.engine.document import CATEGORIES
from budgets.engine.ranges import FORMS
from labapp.api.errors import checked_by

from ..models.claim_content import Definition, PrintedClaim
from ..models.scope_content import ListedClaim

MAX_RANGES = 200
MAX_QUERIES = 10_000
REQUIRED_CATEGORIES = tuple(category for category in CATEGORIES if category != "other")
SITES = {"lab": "In the lab", "on-site": "On site", "both": "In the lab and on site"}
SITE_CHOICES = list(SITES)
DEVICE = {"included": "Included", "footnote": "Left out, with a footnote", "r-term": "Left out, with an R term"}
FORM_NAMES = dict(zip(FORMS, ["b + mL", "Q[a, bL]", "Relative, with a floor", "Constant"], strict=True))


def title_of(stated: Definition | PrintedClaim | ListedClaim) -> str:
    """Of a definition, or of what it prints."""
    return ", ".join(filter(None, [stated["parameter"], stated.get("sub_parameter")]))


def text_field(limit: int, default: str = "", help_text: str | None = None) -> serializers.CharField:
    return serializers.CharField(max_length=limit, allow_blank=True, default=default, help_text=help_text)


class SubRangeSerializer(serializers.Serializer[Any]):
    range = text_field(
        300, help_text="As on a scope. Or a word, such as Low, or `none`. Blank for all that the budgets cover."
    )
    band = serializers.CharField(
        max_length=300, allow_blank=True, required=False, help_text="As on a scope. Blank for all of the budget's."
    )
    cmc = text_field(300, help_text="As on a scope. Blank for the fit.")

    def validate(self, row: dict[str, str]) -> dict[str, str]:
        return {name: text for name, text in row.items() if text or name != "band"}


class DefinitionSerializer(serializers.Serializer[Any]):
    discipline = text_field(100, "Dimensional")
    parameter = text_field(200, help_text="The parameter or equipment.")
    sub_parameter = text_field(100, help_text="Such as Type K, or Measure.")
    method = text_field(1000, help_text="The method and the standards.")
    comments = text_field(1000)
    site = serializers.ChoiceField(SITE_CHOICES, default="lab")
    budgets = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=10**15),
        max_length=50,
        default=list,
        help_text="Ids: one budget with a range, or several at single sizes.",
    )
    quantity = text_field(60, "L", "In budgets at single sizes, the quantity that is the size.")
    form = serializers.ChoiceField(FORMS, default="line", help_text="What to fit where `cmc` is blank.")
    device = serializers.ChoiceField(list(DEVICE), default="included")
    letter_unit = text_field(30, help_text="The unit of a bare L in a stated `cmc`.")
    ranges = serializers.ListField(child=SubRangeSerializer(), max_length=MAX_RANGES, default=list)
    reasons = serializers.DictField(
        child=text_field(500), default=dict, help_text="Category → why the budgets have no row for it."
    )

    def validate_reasons(self, reasons: dict[str, str]) -> dict[str, str]:
        if not reasons.keys() <= set(REQUIRED_CATEGORIES):
            raise serializers.ValidationError(f"The categories are {', '.join(REQUIRED_CATEGORIES)}.")
        return {category: reason for category, reason in reasons.items() if reason}


def read_definition(sent: object) -> Definition:
    """Raises `RefusalError`."""
    return cast(Definition, checked_by(DefinitionSerializer, sent))


class QuerySerializer(serializers.Serializer[Any]):
    parameter = serializers.CharField(
        max_length=300, allow_blank=True, help_text="Words of the parameter and its sub-parameter."
    )
    at = text_field(100, help_text="A size in any unit of its kind, as `5 V`; or a range's word, as `Low`.")
    band = text_field(100, help_text="For a claim with bands: `1 kHz`.")
    sub_parameter = text_field(100)
    site = serializers.ChoiceField(
        ["lab", "on-site"], allow_blank=True, default="", help_text="Where the work is done."
    )
    resolution = text_field(100, help_text="R, for a CMC with an R term. Default: the best device's.")
