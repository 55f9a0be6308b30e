from django import forms
from django.apps import apps
from django.utils.text import capfirst
from django_filters import rest_framework as filters
from rest_framework import serializers, viewsets

from ..models import AuditEntry, Lab, Record, Series, User
from ..models.approval import Controlled, SeriesRevision
from ..services.audit import kind_of
from .filters import IdFilter


def _kinds() -> list[tuple[str, str]]:
    audited = (Record, Series, Controlled, Lab, User)
    models = [
        model for model in apps.get_models() if issubclass(model, audited) and not issubclass(model, SeriesRevision)
    ]
    return sorted((kind_of(model), capfirst(str(model._meta.verbose_name))) for model in models)


class AuditFilter(filters.FilterSet):  # type: ignore[misc]
    search = filters.CharFilter("subject", "icontains", label="Subject")
    who = filters.CharFilter(label="Username")
    kind = filters.ChoiceFilter(choices=_kinds, empty_label="Any")
    subject_id = IdFilter(label="Id")
    since = filters.DateFilter("at", "date__gte", label="From", widget=forms.DateInput({"type": "date"}))
    until = filters.DateFilter("at", "date__lte", label="To", widget=forms.DateInput({"type": "date"}))


class AuditEntrySerializer(serializers.ModelSerializer[AuditEntry]):
    changes = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(allow_blank=True)),
        help_text="Each is [what, old, new].",
    )

    class Meta:
        model = AuditEntry
        fields = [*AuditEntry.sealed_fields, "hash"]


class AuditViewSet(viewsets.ReadOnlyModelViewSet[AuditEntry]):
    """The audit trail, newest first. `kind` and `subject_id` give one record's history."""

    queryset = AuditEntry.objects.order_by("-pk")
    serializer_class = AuditEntrySerializer
    filterset_class = AuditFilter
