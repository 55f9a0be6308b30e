import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from budgets.services import registers
from budgets.services.budgets import BUDGETS
from labapp.jobs.runner import run_due
from reports.services.calibrations import CALIBRATIONS
from reports.services.claims import CLAIMS
from tests import records
from tests.test_routes import ROUTES


def add_rows(users, blocks, numbers):
    author, approver = users["metrologist"], users["quality"]
    for number in numbers:
        material = registers.MATERIALS.save(author, None, {"name": f"M{number}", "cte": "1e-6/K", "cte_doubt": "0/K"})
        owner = registers.CUSTOMERS.save(author, None, {"name": f"C{number}"})
        CALIBRATIONS.create(author, {"instrument": records.instrument(author, owner=owner, material=material).pk})
        records.environment(author, name=f"E{number}")
        records.master(author, code=f"M{number}", due_in=-1)
        key = records.linked_budget(author, blocks).pk
        if number % 3:
            BUDGETS.submit(author, key)
        if number % 3 == 2:
            BUDGETS.sign(approver, key, None, None)
            CLAIMS.submit(author, claim := records.claim(author, key).series_id)
            CLAIMS.sign(approver, claim, None, None)
    records.calibrate(author, blocks, "9 µin")
    run_due()  # a change that reaches many budgets is finished by a job


@pytest.mark.parametrize("many", [20, pytest.param(500, marks=pytest.mark.slow)])  # 500 take a minute to make
def test_lists_make_as_many_queries_for_many_rows_as_for_5(demo, pages_as, clock, many):
    client, blocks = pages_as(demo["admin"]), records.master(demo["metrologist"])
    urls = [
        reverse(name) for name in ROUTES if name.endswith(("-list", "-options")) or name in ("home", "audit", "scope")
    ]
    urls.append(blocks.get_absolute_url())

    def counts():
        found = {}
        for url in urls:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url).status_code == 200
            found[url] = len(queries)
        return found

    client.get("/")  # the first page of a minute also saves the session, and `clock` stays in that minute
    add_rows(demo, blocks, range(5))
    few = counts()
    add_rows(demo, blocks, range(5, many))
    assert counts() == few
