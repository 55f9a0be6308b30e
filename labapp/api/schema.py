"""The OpenAPI description."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse

from .errors import ErrorSerializer


class Schema(AutoSchema):
    """Adds the error shape to every operation."""

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        bodies = super()._get_response_bodies(direction)
        refusal = OpenApiResponse(ErrorSerializer, "Refused. `detail` says why.")
        bodies["4XX"] = self._get_response_for_code(refusal, "4XX", ["application/json"])  # type: ignore[no-untyped-call]
        return bodies
