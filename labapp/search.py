"""Search that ignores case and accents on every database. SQLite alone folds only ASCII."""

import unicodedata
from collections.abc import Sequence
from typing import TypeVar

from django.db.models import Model, QuerySet

from .search_index import candidates

M = TypeVar("M", bound=Model)


def searchable(*texts: object) -> str:
    joined = unicodedata.normalize("NFKD", " ".join(str(text) for text in texts if text)).casefold()
    return "".join(char for char in joined if not unicodedata.combining(char) and char != "\x00")


def search(rows: QuerySet[M], words: str, field: str = "search_text") -> QuerySet[M]:
    return containing(rows, searchable(words[:200]).split()[:10], f"{field}__contains")


def containing(rows: QuerySet[M], words: Sequence[str], lookup: str) -> QuerySet[M]:
    if (ids := candidates(rows.model, words)) is not None:
        rows = rows.filter(pk__in=ids)
    for word in words:
        rows = rows.filter(**{lookup: word})
    return rows
