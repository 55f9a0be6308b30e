"""Rows that are slow to make through the services: made once, and copied into each test that wants them."""

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

from labapp import guards


def _columns(model):
    return ", ".join(connection.ops.quote_name(field.column) for field in model._meta.local_concrete_fields)


def stored_rows():
    """Each model's rows, as the database holds them."""
    rows, quote = {}, connection.ops.quote_name
    with connection.cursor() as cursor:
        for model in apps.get_models(include_auto_created=True):
            table, key = quote(model._meta.db_table), quote(model._meta.pk.column)
            cursor.execute(f"SELECT {_columns(model)} FROM {table} ORDER BY {key}")
            rows[model] = cursor.fetchall()
    return rows


def _count_on_from_rows(models):
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models)):
            cursor.execute(statement)


def take(fill):
    """The tables that `fill` changes, as it leaves them. The database stays as it was."""
    with transaction.atomic():
        before = stored_rows()
        _count_on_from_rows(before)  # PostgreSQL's counters outlive a rollback, so ids would depend on earlier tests
        fill()
        after = stored_rows()
        transaction.set_rollback(True)
    return {model: rows for model, rows in after.items() if rows != before[model]}


@transaction.atomic
def put_back(snapshot):
    guards.remove()  # they let no row start its life approved
    with connection.cursor() as cursor:
        for model, rows in snapshot.items():
            table = connection.ops.quote_name(model._meta.db_table)
            marks = ", ".join(["%s"] * len(model._meta.local_concrete_fields))
            cursor.execute(f"DELETE FROM {table}")
            cursor.executemany(f"INSERT INTO {table} ({_columns(model)}) VALUES ({marks})", rows)
    _count_on_from_rows(snapshot)
    connection.check_constraints()  # PostgreSQL changes no trigger while checks are pending
    guards.install()
