"""Database triggers that keep sealed and frozen rows as they are. A guard in Python would not stop SQL."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.apps import apps
from django.db import connection, transaction
from django.db.models import Model

from .models import Controlled, Decision, Sealed

PREFIX = "guard_"
REFUSAL = "This row is frozen and cannot be changed."


@dataclass(frozen=True)
class Guard:
    table: str
    event: str
    when: str

    @property
    def name(self) -> str:
        return f"{PREFIX}{self.table}_{self.event.lower()}"

    @property
    def definition(self) -> str:
        """The text that the database keeps, so that a guard swapped for an empty one is noticed."""
        if connection.vendor == "sqlite":
            return (
                f"CREATE TRIGGER {self.name} BEFORE {self.event} ON {self.table} WHEN {self.when} "
                f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
            )
        return (
            f"BEGIN IF {self.when} THEN RAISE EXCEPTION '{REFUSAL}' USING ERRCODE = 'integrity_constraint_violation'; "
            f"END IF; RETURN {'OLD' if self.event == 'DELETE' else 'NEW'}; END"
        )

    def statements(self) -> list[str]:
        if connection.vendor == "sqlite":
            return [self.definition]
        each = "STATEMENT" if self.event == "TRUNCATE" else "ROW"
        return [
            f"CREATE FUNCTION {self.name}() RETURNS trigger LANGUAGE plpgsql AS $${self.definition}$$",
            f"CREATE TRIGGER {self.name} BEFORE {self.event} ON {self.table} FOR EACH {each} "
            f"EXECUTE FUNCTION {self.name}()",
        ]


def _frozen_update(model: type[Model]) -> str:
    differs = "IS NOT" if connection.vendor == "sqlite" else "IS DISTINCT FROM"
    columns = sorted(
        str(field.column) for field in model._meta.concrete_fields if field.name not in ("state", "version")
    )
    edited = " OR ".join(f'NEW."{column}" {differs} OLD."{column}"' for column in columns)
    decided = (
        f"EXISTS (SELECT 1 FROM {Decision._meta.db_table} d WHERE d.submission_id = OLD.submission_id "
        "AND d.from_state = OLD.state AND d.to_state = NEW.state)"
    )
    return (
        "(OLD.state = 'draft' AND NEW.state NOT IN ('draft', 'submitted')) OR "
        f"(OLD.state <> 'draft' AND ({edited} OR (NEW.state <> OLD.state AND NOT {decided})))"
    )


def _guards() -> Iterator[Guard]:
    for model in apps.get_models():
        table = model._meta.db_table
        if issubclass(model, Sealed):
            events = {"INSERT": "1 = 0", "UPDATE": "1 = 1", "DELETE": "1 = 1"}
        elif issubclass(model, Controlled):
            events = {
                "INSERT": "NEW.state <> 'draft'",
                "UPDATE": _frozen_update(model),
                "DELETE": "OLD.state <> 'draft'",
            }
        else:
            continue
        if connection.vendor == "sqlite":
            # INSERT OR REPLACE deletes without firing the delete trigger.
            events["INSERT"] += f" OR EXISTS (SELECT 1 FROM {table} WHERE id = NEW.id)"
        else:
            events["TRUNCATE"] = "1 = 1"
        yield from (Guard(table, event, when) for event, when in events.items() if when != "1 = 0")


def _installed() -> dict[str, str]:
    query = (
        "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
        if connection.vendor == "sqlite"
        else "SELECT p.proname, CASE WHEN t.tgenabled IN ('O', 'A') THEN p.prosrc ELSE '' END FROM pg_proc p "
        "LEFT JOIN pg_trigger t ON t.tgfoid = p.oid WHERE p.pronamespace = current_schema()::regnamespace"
    )
    with connection.cursor() as cursor:
        cursor.execute(query)
        return {name: text for name, text in cursor.fetchall() if name.startswith(PREFIX)}


def missing() -> list[str]:
    installed = _installed()
    return [guard.name for guard in _guards() if installed.get(guard.name) != guard.definition]


def remove() -> None:
    with connection.cursor() as cursor:
        for name in _installed():
            cursor.execute(f"DROP TRIGGER {name}" if connection.vendor == "sqlite" else f"DROP FUNCTION {name} CASCADE")


@transaction.atomic
def install() -> None:
    if missing():
        remove()
        with connection.cursor() as cursor:
            for guard in _guards():
                for statement in guard.statements():
                    cursor.execute(statement)
