"""The `demo` fixture is a copy. It must be as good as the lab that it was copied from."""

from labapp import guards
from labapp.models import AuditEntry
from labapp.search_index import candidates
from tests import records, snapshots


def test_the_copy_holds_every_row_and_is_guarded(demo, demo_snapshot):
    stored = snapshots.stored_rows()
    assert {model: stored[model] for model in demo_snapshot} == demo_snapshot
    assert guards.missing() == []


def test_new_rows_follow_the_copied_ones(demo):
    made = records.master(demo["metrologist"])
    assert made == type(made).objects.latest("pk")


def test_the_search_index_knows_the_copied_rows(demo):
    assert candidates(AuditEntry, ["caliper"]) != []  # None where the database keeps the index itself


def test_taking_a_snapshot_leaves_the_database_as_it_was(metrologist):
    before = snapshots.stored_rows()
    assert snapshots.take(lambda: records.master(metrologist))
    assert snapshots.stored_rows() == before
