from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from .. import engine
from ..engine.findings import review_result
from .results import DOCUMENT_EXAMPLE, DOCUMENT_SCHEMA, ResultSerializer

AT = OpenApiParameter("at", str, many=True, description="Overrides a quantity: `L=4 in`.")
REVIEW = OpenApiParameter("review", bool, description="Adds the actual coverage and the findings to the result.")


def wants_review(request: Request) -> bool:
    return request.query_params.get("review", "").lower() in ("true", "1")


@extend_schema(
    request={"application/json": DOCUMENT_SCHEMA},
    responses=ResultSerializer,
    parameters=[AT, REVIEW],
    examples=[DOCUMENT_EXAMPLE],
)
@api_view(["POST"])
def evaluate(request: Request) -> Response:
    """The result of a budget document. Nothing is stored."""
    at = engine.parse_overrides(request.query_params.getlist("at"))
    result = engine.evaluate(request.data, at)
    return Response(result.as_dict() | ({"review": review_result(result).as_dict()} if wants_review(request) else {}))
