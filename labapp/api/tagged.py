from typing import Any, TypeVar

from django.db.models import Model
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from ..models import Role
from ..services.access import require_role
from ..views.context import actor

M = TypeVar("M", bound=Model)


def validated(serializer: type[serializers.BaseSerializer[Any]], request: Request, **options: Any) -> Any:
    sent = serializer(data=request.data, context={"request": request}, **options)
    sent.is_valid(raise_exception=True)
    return sent.validated_data


class TaggedViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[M]):
    lookup_value_regex = "[0-9]{1,18}"

    def require_editor(self, request: Request) -> None:
        """The service checks this too, but a viewer should hear it before any fault in what they sent."""
        require_role(actor(request), Role.METROLOGIST, "change this")

    def tag(self, item: Any) -> str:
        return str(item.tag)

    def reply(self, key: int | str, status: int = 200) -> Response:
        item = self.get_queryset().get(pk=key)
        headers = {"ETag": f'"{self.tag(item)}"'}
        if status == 201:
            headers["Location"] = reverse(f"{self.basename}-detail", [key], request=self.request)
        return Response(self.get_serializer(item).data, status=status, headers=headers)

    def retrieve(self, _request: Request, pk: str) -> Response:
        return self.reply(self.get_object().pk)
