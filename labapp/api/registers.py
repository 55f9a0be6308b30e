"""The API of any register, and of the lab's own record."""

from typing import Any, ClassVar

from django.db.models import Model
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ..models import Lab
from ..services.records import Register, editable_fields, save_lab
from ..views.context import actor
from .conditional import IF_MATCH, accepted_tags
from .filters import SearchFilter
from .tagged import TaggedViewSet, validated


def field_names(model: type[Model], leaving_out: tuple[str, ...] = ()) -> list[str]:
    return ["id", *(field.name for field in editable_fields(model) if field.name not in leaving_out)]


class RecordFilter(filters.FilterSet):  # type: ignore[misc]
    search = SearchFilter()
    retired = filters.BooleanFilter()


class RegisterViewSet(TaggedViewSet[Any]):
    register: ClassVar[Register[Any]]
    filterset_class: Any = RecordFilter

    def create(self, request: Request) -> Response:
        return self.reply(self._save(request, None), status=201)

    @extend_schema(parameters=[IF_MATCH])
    def update(self, request: Request, pk: str) -> Response:
        return self.reply(self._save(request, int(pk)))

    @extend_schema(parameters=[IF_MATCH])
    def partial_update(self, request: Request, pk: str) -> Response:
        return self.reply(self._save(request, int(pk), partial=True))

    @extend_schema(parameters=[IF_MATCH])
    def destroy(self, request: Request, pk: str) -> Response:
        """409 if it is in use: set `retired` instead."""
        self.register.delete(actor(request), int(pk), accepted_tags(request))
        return Response(status=204)

    def _save(self, request: Request, key: int | None, partial: bool = False) -> int:
        self.require_editor(request)
        values = validated(self.get_serializer_class(), request, partial=partial)
        return int(self.register.save(actor(request), key, values, accepted_tags(request)).pk)


class LabSerializer(serializers.ModelSerializer[Lab]):
    class Meta:
        model = Lab
        fields = field_names(Lab, leaving_out=("logo",))[1:]


class LabView(generics.GenericAPIView[Lab]):
    """The lab's name, address and settings."""

    serializer_class = LabSerializer

    def get(self, _request: Request) -> Response:
        lab = Lab.current()
        return Response(LabSerializer(lab).data, headers={"ETag": f'"{lab.tag}"'})

    @extend_schema(parameters=[IF_MATCH])
    def patch(self, request: Request) -> Response:
        save_lab(actor(request), validated(LabSerializer, request, partial=True), accepted_tags(request))
        return self.get(request)
