"""What migrations do not look after: the guards and the search indexes."""

from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from . import fitness, guards, releases, search_index


def pending_migrations() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def remove_triggers() -> None:
    """SQLite drops a rebuilt table's triggers in silence, and trips over those that name it."""
    guards.remove()
    search_index.remove()


def before_migrating(plan: Any = None, **_: Any) -> None:
    fitness.require_fit()
    if plan:
        remove_triggers()


def after_migrating(**_: Any) -> None:
    if not pending_migrations():
        guards.install()
        search_index.install()
        releases.note_release(connection)
