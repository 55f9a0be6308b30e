"""ETag and If-Match (RFC 9110, 13.1.1)."""

from django.utils.http import parse_etags
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

IF_MATCH = OpenApiParameter(
    "If-Match", str, OpenApiParameter.HEADER, description="The ETag that was read. A stale one gets 412."
)


def accepted_tags(request: Request) -> list[str] | None:
    """The tags that the request will accept, without their quotes. None if any will do."""
    header = request.headers.get("If-Match")
    if header is None or header.strip() == "*":
        return None
    return [tag.strip('"') for tag in parse_etags(header) if not tag.startswith("W/")]
