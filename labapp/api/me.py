from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from ..models import ApiToken, Role, User
from ..views.context import actor


class MeSerializer(serializers.Serializer[User]):
    username = serializers.CharField()
    role = serializers.ChoiceField(Role.choices)
    read_only = serializers.BooleanField(help_text="Whether the token is.")  # type: ignore[assignment]
    expires_at = serializers.DateTimeField(allow_null=True, help_text="When the token does; null for never.")


@extend_schema(responses=MeSerializer)
@api_view(["GET"])
def me(request: Request) -> Response:
    """Whose token this is."""
    user = actor(request)
    token = user.by_token or ApiToken()  # a session has no such limits
    limits = {"read_only": token.read_only, "expires_at": token.expires_at}
    return Response({"username": user.username, "role": user.role, **limits})
