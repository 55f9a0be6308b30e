"""Search that ignores case and accents on every database. SQLite alone folds only ASCII."""

import unicodedata
from typing import TypeVar

from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)


def searchable(*texts: object) -> str:
    joined = unicodedata.normalize("NFKD", " ".join(str(text) for text in texts if text)).casefold()
    return "".join(char for char in joined if not unicodedata.combining(char) and char != "\x00")


def search(rows: QuerySet[M], words: str, field: str = "search_text") -> QuerySet[M]:
    for word in searchable(words[:200]).split()[:10]:
        rows = rows.filter(**{f"{field}__contains": word})
    return rows
