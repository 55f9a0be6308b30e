"""The last id that each table gave out. An id given twice would hand a new record a deleted one's history."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.apps.registry import Apps
from django.db import connection, transaction
from django.db.models import AutoField, Max, Model

from .archive import APPS

Counters = dict[str, int]  # by table
_before_migrating: Counters = {}


def _counted(models: Sequence[type[Model]]) -> list[type[Model]]:
    return [model for model in models if isinstance(model._meta.pk, AutoField)]


def read(models: Sequence[type[Model]]) -> Counters:
    counters = {}
    with connection.cursor() as cursor:
        for model in _counted(models):
            table = model._meta.db_table
            if connection.vendor == "sqlite":
                cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
            else:
                query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)"
                cursor.execute(query, [table, model._meta.pk.column])
            counters[table] = cursor.fetchone()[0] or 0
    return counters


def _named(models: Mapping[str, type[Model]]) -> Iterator[tuple[str, int]]:
    """Each kind and id that a row names with no foreign key, and so goes on naming after a deletion."""
    for name, column in (("auditentry", "subject_id"), ("dependency", "record_id")):
        if name in models:
            yield from models[name]._base_manager.order_by().values_list("kind").annotate(last=Max(column))
    for name in ("submission", "job"):
        if name in models:
            for subject in models[name]._base_manager.values_list("subject", flat=True).iterator():
                kind, _, rest = subject.partition(":")
                if (key := rest.partition(":")[0]).isdecimal():
                    yield kind, int(key)


def evident(models: Sequence[type[Model]]) -> Counters:
    """The highest ids that the rows themselves show, for a database or a backup that has lost its counters."""
    by_kind = {str(model._meta.model_name): model for model in models}
    last = {own._meta.db_table: own._base_manager.aggregate(last=Max("pk"))["last"] or 0 for own in _counted(models)}
    for kind, key in _named(by_kind):
        if kind in by_kind and (table := by_kind[kind]._meta.db_table) in last:
            last[table] = max(last[table], key)
    return last


@transaction.atomic
def advance(models: Sequence[type[Model]], counters: Mapping[str, int]) -> None:
    """None is ever moved back."""
    now = read(models)
    with connection.cursor() as cursor:
        for model in _counted(models):
            table = model._meta.db_table
            if (last := counters.get(table, 0)) <= now[table]:
                continue
            if connection.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
            else:
                cursor.execute(
                    "SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, model._meta.pk.column, last]
                )


def _own_models(apps: Apps) -> list[type[Model]]:
    return [model for model in apps.get_models(include_auto_created=True) if model._meta.app_label in APPS]


def note_before_migrating(apps: Apps, plan: Any = None, **_: Any) -> None:
    """SQLite alters a table by copying its rows to a new one, which counts on from the last row that is left."""
    _before_migrating.clear()
    if plan:
        models = _own_models(apps)
        advance(models, evident(models))  # an earlier upgrade or restore may have lost some
        _before_migrating.update(read(models))


def keep_after_migrating(apps: Apps | None = None, plan: Any = None, **_: Any) -> None:
    if plan and apps:
        advance(_own_models(apps), _before_migrating)
