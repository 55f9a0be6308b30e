from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from ..models import Role, User
from ..views.context import actor


class MeSerializer(serializers.Serializer[User]):
    username = serializers.CharField()
    role = serializers.ChoiceField(Role.choices)


@extend_schema(responses=MeSerializer)
@api_view(["GET"])
def me(request: Request) -> Response:
    """Whose token this is."""
    user = actor(request)
    return Response({"username": user.username, "role": user.role})
