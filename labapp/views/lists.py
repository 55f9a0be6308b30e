"""What every list page shares: a search box and pages."""

from typing import Any, TypeVar

from django.core.paginator import Paginator
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ..search import search

M = TypeVar("M", bound=Model)
PAGE_SIZE = 50


def list_page(
    request: HttpRequest, rows: QuerySet[M], template: str, search_field: str = "search_text", **context: Any
) -> HttpResponse:
    words = request.GET.get("search", "")
    page = Paginator(search(rows, words, search_field), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, template, {"page": page, "search": words, **context})
