import base64
import json
import os
import tempfile
from datetime import date
from io import TextIOWrapper
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Model
from django.utils import timezone

from ..errors import RefusalError
from ..snapshot import consistent_reading
from . import counters
from .archive import APPS, FORMAT, MANIFEST, holds_data, manifest_of, models_at


def back_up(path: Path) -> int:
    """Gives the number of rows. An earlier backup of that name is replaced only once the new one is whole."""
    if path.exists() and path.stat().st_size and not manifest_of(path):
        raise RefusalError(f"{path} exists and is not a backup, so it will not be replaced. Choose another name.")
    if not holds_data():
        raise RefusalError(
            f"The database holds no lab. Check DATABASE_URL, and GAUGEBOOK_DATA ({settings.DATA_FOLDER})."
        )
    try:
        handle, name = tempfile.mkstemp(".part", f"{path.name}.", path.parent)  # readable by its owner alone
    except OSError as error:
        raise RefusalError(f"Cannot write in {path.parent}: {error.strerror}. Choose another folder.") from None
    try:
        with os.fdopen(handle, "wb") as file:
            rows = _write(file)
            file.flush()
            os.fsync(handle)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
    return rows


def _write(file: IO[bytes]) -> int:
    with ZipFile(file, "w", ZIP_DEFLATED) as archive, consistent_reading():
        loader = MigrationLoader(connection)
        migrations = sorted(own for own in loader.applied_migrations if own[0] in APPS)
        if not set(migrations) <= loader.graph.nodes.keys():
            raise RefusalError("The database is from a later version of Gaugebook. Back it up with that version.")
        models = models_at(loader, migrations)
        tables = {model._meta.db_table: _write_table(archive, model) for model in models}
        about = {"gaugebook": settings.VERSION, "format": FORMAT, "made_at": timezone.now().isoformat()}
        contents = {"migrations": migrations, "tables": tables, "counters": counters.read(models)}
        archive.writestr(MANIFEST, json.dumps(about | contents, indent=1))
    return sum(table["rows"] for table in tables.values())


def _write_table(archive: ZipFile, model: type[Model]) -> dict[str, Any]:
    fields = model._meta.concrete_fields
    columns, count = [field.attname for field in fields], 0
    at_a_time = 20 if any(isinstance(field, BinaryField) for field in fields) else 500
    with TextIOWrapper(
        archive.open(f"{model._meta.db_table}.jsonl", "w", force_zip64=True), "utf-8", newline=""
    ) as lines:
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(at_a_time):
            lines.write(json.dumps(row, default=_as_text, separators=(",", ":")) + "\n")
            count += 1
    return {"columns": columns, "rows": count}


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date) else str(value)
