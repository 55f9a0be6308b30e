"""Sessions in the database, which never make a reader wait for SQLite's write lock."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.backends.base import UpdateError
from django.db import OperationalError, connection


@contextmanager
def _without_waiting() -> Iterator[None]:
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA busy_timeout")
        (usual,) = cursor.fetchone()
        cursor.execute("PRAGMA busy_timeout = 0")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual:d}")


class SessionStore(db.SessionStore):
    _loaded: dict[str, Any] | None = None

    def load(self) -> dict[str, Any]:
        self._loaded = super().load()
        return deepcopy(self._loaded)

    def save(self, must_create: bool = False) -> None:
        if must_create or connection.vendor != "sqlite" or not self._only_notes_activity():
            super().save(must_create)
            return
        try:
            with _without_waiting():
                super().save()
        except UpdateError as error:  # if the database is busy, the next request notes it
            if not isinstance(error.__context__, OperationalError):
                raise

    def _only_notes_activity(self) -> bool:
        return bool(self._loaded and {**self._loaded, "active": 0} == dict(self.items()) | {"active": 0})
