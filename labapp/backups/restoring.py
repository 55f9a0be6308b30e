import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from ..errors import RefusalError
from ..migrating import remove_triggers
from . import counters
from .archive import APPS, FORMAT, Migration, holds_data, manifest_of, models_at

_BATCH_BYTES = 4_000_000
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, ValidationError, IntegrityError)


def restore(path: Path) -> int:
    """Gives the number of rows. If it fails, the database is left empty."""
    manifest = manifest_of(path)
    if manifest is None:
        raise RefusalError(
            f"{path} is not a whole Gaugebook backup. Check the name, and that it was copied to its end."
        )
    migrations: list[Migration] = [(app, name) for app, name in manifest["migrations"]]
    loader = MigrationLoader(None)
    if manifest["format"] > FORMAT or not set(migrations) <= loader.graph.nodes.keys():
        raise RefusalError(f"The backup is from a later Gaugebook, {manifest['gaugebook']}. Upgrade this one first.")
    _require_empty()
    _migrate_to(migrations)
    try:
        with ZipFile(path) as archive, transaction.atomic():  # foreign keys are checked at its end
            _require_empty()  # a running server may have been set up meanwhile
            models = models_at(loader, migrations)
            rows = sum(_load(archive, model, manifest["tables"][model._meta.db_table]) for model in models)
            counters.advance(models, _counters_of(manifest))
            counters.advance(models, counters.evident(models))
    except _DAMAGE as error:
        raise RefusalError(f"{path} is damaged ({error}), so nothing was restored. Use another backup.") from None
    finally:
        call_command("migrate", verbosity=0, interactive=False)  # to today's tables, with their triggers
    return rows


def _counters_of(manifest: Mapping[str, Any]) -> counters.Counters:
    stated = dict(manifest.get("counters", {}))
    if not all(isinstance(last, int) and last < 2**63 for last in stated.values()):
        raise ValueError("a counter is not a whole number")
    return stated


def _require_empty() -> None:
    if holds_data():
        raise RefusalError(
            "The database holds data already, and a restore never overwrites. "
            "Point GAUGEBOOK_DATA at a new folder, or DATABASE_URL at an empty database."
        )


def _migrate_to(migrations: list[Migration]) -> None:
    """Forwards in a new database, or backwards in one that a server has migrated already."""
    remove_triggers()
    for app in APPS:
        last = max((name for own, name in migrations if own == app), default=None)
        MigrationExecutor(connection).migrate([(app, last)])


def _load(archive: ZipFile, model: type[Model], table: Mapping[str, Any]) -> int:
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields, quote, count = [by_name[name] for name in table["columns"]], connection.ops.quote_name, 0
    columns, marks = ", ".join(quote(str(field.column)) for field in fields), ", ".join(["%s"] * len(fields))
    with archive.open(f"{model._meta.db_table}.jsonl") as lines, connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {quote(model._meta.db_table)}")  # an empty trail may have its head
        while batch := lines.readlines(_BATCH_BYTES):
            # Not through the ORM, which would stamp some rows with today's date.
            rows = [
                [
                    field.get_db_prep_save(field.to_python(value), connection)
                    for field, value in zip(fields, json.loads(line), strict=True)
                ]
                for line in batch
            ]
            try:
                cursor.executemany(f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({marks})", rows)
            except DataError as error:
                raise ValueError(f"in {model._meta.db_table}, {error}") from None
            count += len(rows)
    if count != table["rows"]:
        raise ValueError(f"{model._meta.db_table} has {count} of its {table['rows']} rows")
    return count
