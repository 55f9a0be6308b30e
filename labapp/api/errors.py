"""The one shape of an API error."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError as ModelValidationError
from django.http import Http404
from rest_framework import serializers, views
from rest_framework.exceptions import APIException, NotFound, ValidationError
from rest_framework.response import Response

from ..errors import RefusalError


class ProblemSerializer(serializers.Serializer[Any]):
    path = serializers.ListField(child=serializers.JSONField(), help_text="The keys and indexes that lead to it.")
    where = serializers.CharField(allow_blank=True, help_text="The same place in words.")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    detail = serializers.CharField()
    errors = ProblemSerializer(many=True)  # type: ignore[assignment]


def handle_exception(exception: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(exception, RefusalError):
        body = {"code": exception.code, "detail": str(exception), "errors": exception.errors}
        return Response(body, status=exception.status)
    if isinstance(exception, ModelValidationError):
        exception = ValidationError(serializers.as_serializer_error(exception))
    if isinstance(exception, Http404):
        exception = NotFound("There is nothing at this address. Check the id.")
    response = views.exception_handler(exception, context)
    if response is None or not isinstance(exception, APIException):
        return response
    problems = list(_flatten(exception.detail, [])) if isinstance(exception, ValidationError) else []
    response.data = {"code": exception.default_code, "detail": _lines(problems) or str(exception), "errors": problems}
    return response


def _flatten(detail: Any, path: list[str | int]) -> Iterator[dict[str, Any]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _flatten(inner, path if key in ("non_field_errors", "__all__") else [*path, key])
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else [*path, index])
    else:
        yield {"path": path, "where": ", ".join(map(str, path)), "message": str(detail)}


def checked_by(serializer: type[serializers.Serializer[Any]], data: Any) -> dict[str, Any]:
    """For a service, whose caller may be a page: the checked data, or a `RefusalError`."""
    sent = serializer(data=data)
    if not sent.is_valid():
        problems = list(_flatten(sent.errors, []))
        raise RefusalError(_lines(problems), problems)
    return dict(sent.validated_data)


def _lines(problems: list[dict[str, Any]]) -> str:
    return "\n".join(": ".join(filter(None, [problem["where"], problem["message"]])) for problem in problems)
