from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.services.budgets import all_budgets
from labapp.api.jobs import JobSerializer, accepted
from labapp.models import Paper
from labapp.views.context import actor

from ..budget_report import request_report


class ReportSerializer(serializers.Serializer[Any]):
    paper = serializers.ChoiceField(Paper.choices, required=False, help_text="Default: the lab's.")


@extend_schema(request=ReportSerializer, responses={202: JobSerializer})
@api_view(["POST"])
def report(request: Request, pk: int) -> Response:
    """Start a PDF of the budget's latest revision. 409 if it has errors."""
    revision = get_object_or_404(all_budgets(), pk=pk).current
    options = ReportSerializer(data=request.data)
    options.is_valid(raise_exception=True)
    return accepted(request, request_report(actor(request), revision, options.validated_data.get("paper")))
