from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from budgets.models import Revision
from budgets.services.budgets import BUDGETS, create_budget
from labapp import guards
from labapp.canonical import digest
from labapp.models import AuditEntry, Submission
from tests import records
from tests.support import budget, row

TAMPERING = {
    "UPDATE budgets_revision SET document = '{}'": "differs from what was submitted",
    "UPDATE budgets_revision SET state = 'draft'": "made a draft again",
    "UPDATE budgets_revision SET state = 'approved'": "last decision left it submitted",
    "DELETE FROM budgets_revision WHERE state = 'approved'": "lost the row",
    "UPDATE labapp_submission SET content = replace(content, '2.0', '1.0')": "frozen hash",
    "UPDATE labapp_decision SET by_name = 'other'": "Decision",
    "DELETE FROM labapp_decision": "is missing",
    "UPDATE labapp_auditentry SET who = 'other' WHERE id >= 2": "FAILED: Audit entry 2 ",
    "DELETE FROM labapp_auditentry WHERE id = 3": "Audit entry 3 is missing",
    "DELETE FROM labapp_auditentry WHERE id > 6": "Audit entry 7 is missing",
}


@pytest.fixture
def frozen(metrologist, quality):
    first, second = (create_budget(metrologist, budget(row("1 mm"))).pk for _ in range(2))
    records.approve(metrologist, quality, first)
    BUDGETS.submit(metrologist, second)
    connection.check_constraints()  # PostgreSQL drops no trigger while checks are pending


def run(sql):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


def failed_verification():
    with pytest.raises(CommandError):
        call_command("verify", stdout=(output := StringIO()))
    return output.getvalue()


def test_sound_records_verify(demo):
    call_command("verify", stdout=(output := StringIO()))
    assert "Verified" in output.getvalue()


@pytest.mark.parametrize("sql", TAMPERING)
def test_sql_cannot_alter_frozen_rows_or_the_trail(frozen, sql):
    with pytest.raises(DatabaseError, match="frozen"):
        run(sql)


def test_nor_can_the_orm_or_the_back_doors(frozen):
    for rows, change in ((Revision.objects, {"title": "x"}), (AuditEntry.objects, {"who": "x"})):
        with pytest.raises(DatabaseError, match="frozen"), transaction.atomic():
            rows.update(**change)
    replace = "INSERT OR REPLACE INTO labapp_auditentry SELECT * FROM labapp_auditentry"
    with pytest.raises(DatabaseError, match="frozen"):
        run(replace if connection.vendor == "sqlite" else "TRUNCATE labapp_auditentry")


@pytest.mark.parametrize(("sql", "words"), TAMPERING.items())
def test_verify_catches_an_edit_made_with_the_triggers_dropped(frozen, sql, words):
    guards.remove()
    run("UPDATE budgets_budget SET latest_id = NULL")
    run(sql)
    connection.check_constraints()
    guards.install()
    assert words in failed_verification()


def test_verify_catches_a_forged_hash_and_missing_triggers(frozen):
    guards.remove()
    for submission in Submission.objects.all():
        submission.content["result"]["expanded"] = 0.1
        submission.hash = digest(submission.content)
        submission.save()
    report = failed_verification()
    assert "Triggers are missing" in report
    assert "not what the audit trail sealed" in report


def test_the_trail_exports_whole_with_text_kept_as_text(metrologist, pages):
    create_budget(metrologist, budget(row("1 mm"), title="=1+1"))
    assert ",'=1+1," in pages.get("/audit/?export=csv&kind=budget").getvalue().decode()
    assert "=1+1" not in pages.get("/audit/?who=nobody").text
