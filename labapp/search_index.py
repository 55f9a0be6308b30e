"""Trigram indexes for the tables that grow without bound. They only speed a search up, and it works without them.

They live outside the migrations, as the guards do: SQLite drops a rebuilt table's triggers, and either
database may lack the extension.
"""

from collections.abc import Sequence
from contextlib import suppress

from django.apps import apps
from django.db import DatabaseError, connection, transaction
from django.db.models import Model

PREFIX = "search_"
# With more matches than this, a plain scan fills its page sooner.
_FEW = 2000
_EVENTS = {"insert": ("INSERT", "NEW"), "delete": ("DELETE", "OLD"), "update": ("UPDATE OF {column}", "OLD NEW")}


def _indexed() -> dict[str, str]:
    return {
        model._meta.db_table: column for model in apps.get_models() if (column := getattr(model, "indexed_text", ""))
    }


def _statements(table: str, column: str) -> list[str]:
    index = PREFIX + table
    if connection.vendor != "sqlite":
        compared = column if column == "search_text" else f"upper({column})"  # as icontains has it
        return [
            "CREATE EXTENSION IF NOT EXISTS pg_trgm",
            f"CREATE INDEX IF NOT EXISTS {index} ON {table} USING gin ({compared} gin_trgm_ops)",
        ]
    steps = {
        "OLD": f"DELETE FROM {index} WHERE rowid = OLD.id;",
        "NEW": f"INSERT INTO {index} (rowid, words) VALUES (NEW.id, NEW.{column});",
    }
    triggers = [
        f"CREATE TRIGGER {index}_{name} AFTER {event.format(column=column)} ON {table} "
        f"BEGIN {' '.join(steps[row] for row in rows.split())} END"
        for name, (event, rows) in _EVENTS.items()
    ]
    return [
        *_removal(table),
        f"CREATE VIRTUAL TABLE {index} USING fts5(words, tokenize = 'trigram')",
        f"INSERT INTO {index} (rowid, words) SELECT id, {column} FROM {table}",
        *triggers,
    ]


def _removal(table: str) -> list[str]:
    if connection.vendor != "sqlite":
        return [f"DROP INDEX IF EXISTS {PREFIX}{table}"]
    return [
        *(f"DROP TRIGGER IF EXISTS {PREFIX}{table}_{name}" for name in _EVENTS),
        f"DROP TABLE IF EXISTS {PREFIX}{table}",
    ]


def _run(statements: Sequence[str]) -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def _is_kept_current(table: str) -> bool:
    if connection.vendor != "sqlite":
        return False
    with connection.cursor() as cursor:
        cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = %s", [table])
        return {f"{PREFIX}{table}_{name}" for name in _EVENTS} <= {name for (name,) in cursor.fetchall()}


def install() -> None:
    for table, column in _indexed().items():
        if not _is_kept_current(table):
            with suppress(DatabaseError):  # no FTS5, or no right to pg_trgm
                _run(_statements(table, column))


def remove() -> None:
    _run([statement for table in _indexed() for statement in _removal(table)])


def candidates(model: type[Model], words: Sequence[str]) -> list[int] | None:
    """The ids of the rows that hold all the words, where they are few. PostgreSQL's planner does this itself."""
    phrases = " ".join('"' + word.replace('"', '""') + '"' for word in words if len(word) >= 3)
    if not (phrases and hasattr(model, "indexed_text") and _is_kept_current(model._meta.db_table)):
        return None
    index = PREFIX + model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT rowid FROM {index} WHERE {index} MATCH %s LIMIT {_FEW + 1}", [phrases])
        ids = [key for (key,) in cursor.fetchall()]
    return ids if len(ids) <= _FEW else None
