from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from .. import engine
from .results import DOCUMENT_EXAMPLE, DOCUMENT_SCHEMA, ResultSerializer

AT = OpenApiParameter("at", str, many=True, description="Overrides a quantity: `L=4 in`.")


@extend_schema(
    request={"application/json": DOCUMENT_SCHEMA},
    responses=ResultSerializer,
    parameters=[AT],
    examples=[DOCUMENT_EXAMPLE],
)
@api_view(["POST"])
def evaluate(request: Request) -> Response:
    """The result of a budget document. Nothing is stored."""
    at = engine.parse_overrides(request.query_params.getlist("at"))
    return Response(engine.evaluate(request.data, at).as_dict())
