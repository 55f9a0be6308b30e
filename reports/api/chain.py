"""A certificate's chain, and the recall from a master."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from budgets.models import Master
from labapp.api.errors import checked_by
from labapp.api.pagination import Pagination
from labapp.models import State

from ..chain.links import Chain, Link, Standard, chain_of
from ..chain.recall import Asked, Recall, Recalled, recall_of
from ..chain.turning import Effect
from ..models import Certificate


class ChainMasterSerializer(serializers.Serializer[Standard]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    serial = serializers.CharField(allow_blank=True)
    certificate_number = serializers.CharField()
    calibrated_by = serializers.CharField()
    calibrated_on = serializers.DateField()
    due_on = serializers.DateField()
    uncertainty = serializers.CharField(source="figures.uncertainty", allow_blank=True, help_text="U, as written.")
    k = serializers.FloatField(source="figures.k", allow_null=True)
    has_specs = serializers.BooleanField(source="figures.has_specs", help_text="A calibrator may have these and no U.")
    frozen_by = serializers.ChoiceField(
        ["certificate", "budget", "nothing"],
        source="figures.frozen_by",
        help_text="What kept U and k. The first release froze them only with a budget.",
    )
    in_house = serializers.IntegerField(allow_null=True, help_text="The id of the lab's own certificate of it.")


class ChainLinkSerializer(serializers.Serializer[Link]):
    id = serializers.IntegerField()
    number = serializers.CharField()
    calibration = serializers.IntegerField()
    item = serializers.CharField()
    calibrated_on = serializers.DateField()
    state = serializers.ChoiceField(State.choices, help_text="Today's.")
    amended_by = serializers.CharField(allow_null=True, help_text="The number of the certificate that replaced it.")
    amendment_state = serializers.ChoiceField(State.choices, allow_null=True, help_text="That one's, today.")
    masters = ChainMasterSerializer(many=True)


class ChainSerializer(serializers.Serializer[Chain]):
    certificates = ChainLinkSerializer(many=True, help_text="Each once: this one, and then the nearest first.")
    is_whole = serializers.BooleanField(help_text="False if it goes further than is given. Ask again from its end.")


@extend_schema(responses=ChainSerializer)
@api_view(["GET"])
def chain(_request: Request, pk: int) -> Response:
    """Each master as it stood on the day of the work, up through in-house certificates to the outside labs."""
    return Response(ChainSerializer(chain_of(get_object_or_404(Certificate, pk=pk))).data)


class AskedSerializer(serializers.Serializer[Any]):
    found_on = serializers.DateField(required=False, help_text="The day of a finding. Default: the newest.")
    error = serializers.CharField(
        required=False,
        max_length=2000,
        help_text="The most by which the master was off, either way, from the value taken for it, such as 20 µin.",
    )
    as_found = serializers.BooleanField(
        required=False, help_text="Declares that the failed calibration's recorded figures are as found."
    )
    customer = serializers.IntegerField(required=False, min_value=1, max_value=10**15)


class RecalledSerializer(serializers.Serializer[Recalled]):
    id = serializers.IntegerField(help_text="The certificate's.")
    number = serializers.CharField()
    calibration = serializers.IntegerField()
    item = serializers.CharField()
    calibrated_on = serializers.DateField()
    outcome = serializers.CharField(allow_blank=True, help_text="The worst, as left.")
    customer = serializers.IntegerField(allow_null=True)
    customer_name = serializers.CharField(allow_blank=True)
    is_direct = serializers.BooleanField(help_text="It used the master itself on one of the days in doubt.")
    through = serializers.ListField(child=serializers.CharField(), help_text="The in-house masters that it used.")
    effect = serializers.ChoiceField(Effect.choices, source="judgement.effect")
    reason = serializers.CharField(source="judgement.reason")


class RecallSerializer(serializers.Serializer[Any]):
    found_on = serializers.DateField()
    since = serializers.DateField(allow_null=True, help_text="The day of the last good calibration.")
    until = serializers.DateField(allow_null=True, help_text="Null while the master has not been calibrated again.")
    other_findings = serializers.ListField(child=serializers.DateField())
    error_from = serializers.ChoiceField(["stated", "as-found", "unknown"])
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = RecalledSerializer(many=True, help_text="The most urgent first.")


def _outline(recall: Recall) -> dict[str, object]:
    days = {name: getattr(recall.finding, name) for name in ("found_on", "since", "until")}
    return days | {"other_findings": [own.found_on for own in recall.others], "error_from": recall.error_from}


class RecallView(APIView):
    @extend_schema(
        parameters=[AskedSerializer, *(OpenApiParameter(name, OpenApiTypes.INT) for name in ("page", "page_size"))],
        responses=RecallSerializer,
    )
    def get(self, request: Request, pk: int) -> Response:
        """The certificates in force since its last good calibration. 409 if it was never found out of tolerance."""
        recall = recall_of(get_object_or_404(Master, pk=pk), Asked(**checked_by(AskedSerializer, request.GET)))
        pages = Pagination()
        page = pages.paginate_queryset(recall.certificates, request)  # type: ignore[arg-type, var-annotated]
        paged = pages.get_paginated_response(RecalledSerializer(page, many=True).data)  # type: ignore[arg-type]
        return Response(_outline(recall) | paged.data)
