from typing import Any

from django import forms
from django.db.models import QuerySet
from django_filters import rest_framework as filters

from ..search import search


class SearchFilter(filters.CharFilter):  # type: ignore[misc]
    def __init__(self, field_name: str = "search_text") -> None:
        super().__init__(field_name, help_text="Words that must all occur, whatever their case and accents.")

    def filter(self, rows: QuerySet[Any], words: str | None) -> QuerySet[Any]:
        return search(rows, words or "", self.field_name)


class IdFilter(filters.NumberFilter):  # type: ignore[misc]
    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        super().__init__(field_name, min_value=0, max_value=10**15, **options)
