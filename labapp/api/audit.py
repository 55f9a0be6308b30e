from datetime import date, datetime, time

from django import forms
from django.apps import apps
from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.timezone import make_aware
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, viewsets

from ..models import AuditEntry, Lab, Record, Series, User
from ..models.approval import Controlled, SeriesRevision
from ..search import containing
from ..services.audit import kind_of
from ..services.history import entries_about
from .filters import IdFilter


def _kinds() -> list[tuple[str, str]]:
    audited = (Record, Series, Controlled, Lab, User)
    models = [
        model for model in apps.get_models() if issubclass(model, audited) and not issubclass(model, SeriesRevision)
    ]
    return sorted((kind_of(model), capfirst(str(model._meta.verbose_name))) for model in models)


class AuditFilter(filters.FilterSet):  # type: ignore[misc]
    search = filters.CharFilter(method="matching", label="Subject", max_length=200)
    who = filters.CharFilter(label="Username")
    kind = filters.ChoiceFilter(choices=_kinds, empty_label="Any", method="about")
    subject_id = extend_schema_field(int)(IdFilter(label="Id", method="about"))
    since = filters.DateFilter(method="on_days", label="From", widget=forms.DateInput({"type": "date"}))
    until = filters.DateFilter(method="on_days", label="To", widget=forms.DateInput({"type": "date"}))

    def on_days(self, rows: QuerySet[AuditEntry], end: str, day: date) -> QuerySet[AuditEntry]:
        """By moments, not by each entry's date, so that the index serves."""
        day = min(max(day, date(1900, 1, 1)), date(9000, 1, 1))
        moment = make_aware(datetime.combine(day, time.min if end == "since" else time.max))
        return rows.filter(at__gte=moment) if end == "since" else rows.filter(at__lte=moment)

    def about(self, rows: QuerySet[AuditEntry], name: str, value: object) -> QuerySet[AuditEntry]:
        kind, key = (self.form.cleaned_data.get(own) for own in ("kind", "subject_id"))
        if not (kind and key):
            return rows.filter(**{name: value})
        return rows.filter(entries_about(kind, int(key))) if name == "kind" else rows

    def matching(self, rows: QuerySet[AuditEntry], _name: str, text: str) -> QuerySet[AuditEntry]:
        return containing(rows, [text], "subject__icontains")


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
