"""Keeps this release away from a database whose tables a later one has changed."""

from functools import cache
from typing import Any

from django.conf import settings
from django.db import DatabaseError
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from .backups.archive import APPS, Migration

# The release is noted among the migrations, the one table that every release can read. Django passes over the row.
_NOTE = "gaugebook"


class UnusableDatabaseError(DatabaseError):
    """It answers, but this installation must not use it. The text gives the cure."""


@cache
def _known() -> set[Migration]:
    on_disk = MigrationLoader(None).disk_migrations
    return {*on_disk, *(replaced for migration in on_disk.values() for replaced in migration.replaces)}


def note_release(connection: BaseDatabaseWrapper) -> None:
    MigrationRecorder(connection).migration_qs.update_or_create(app=_NOTE, defaults={"name": settings.VERSION})


def refuse_later(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """Runs as each connection opens, so it covers Django's own commands, and a worker that reconnects."""
    recorder = MigrationRecorder(connection)
    if not recorder.has_table():
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT app, name FROM django_migrations ORDER BY id")
        applied: list[Migration] = cursor.fetchall()
    if unknown := [f"{app}.{name}" for app, name in applied if app in APPS and (app, name) not in _known()]:
        connection.close()  # or the next query would find it open, and go ahead
        release = dict(applied).get(_NOTE, settings.VERSION)
        later = "a later Gaugebook" if release == settings.VERSION else f"a later Gaugebook, {release}"
        raise UnusableDatabaseError(
            f"The database {connection.settings_dict['NAME']} is from {later}. This one, {settings.VERSION}, does not "
            f"know its migration {unknown[-1]}, and has changed nothing. Install that release again, or restore a "
            "backup from before the upgrade into an empty database."
        )
