"""Records for tests, made through the services."""

from datetime import timedelta

from django.utils import timezone

from budgets.services import registers
from budgets.services.budgets import BUDGETS, create_budget
from reports.claims.definition import REQUIRED_CATEGORIES
from reports.services.claims import CLAIMS

from .support import PASSWORD, budget, row


def day(offset=0):
    return timezone.localdate() + timedelta(days=offset)


def calibrate(user, master, uncertainty, days_ago=0, due_in=365, **fields):
    values = {
        "master": master,
        "certificate_number": f"C-{master.calibrations.count() + 1}",
        "calibrated_by": "Reference Lab",
        "calibrated_on": day(-days_ago),
        "due_on": day(due_in),
        "uncertainty": uncertainty,
    }
    return registers.MASTER_CALIBRATIONS.save(user, None, values | fields)


def master(user, uncertainty="6 µin", code="GB", **calibration):
    made = registers.MASTERS.save(user, None, {"code": code, "name": "Gage blocks"})
    calibrate(user, made, uncertainty, **({"days_ago": 400} | calibration))
    return made


def environment(user, **fields):
    values = {"name": "Room", "nominal": 20, "limit": 1, "thermometer": 0.2, "gradient": 0.1}
    return registers.ENVIRONMENTS.save(user, None, values | fields)


def instrument(user, **fields):
    return registers.INSTRUMENTS.save(user, None, {"kind": "Caliper", "serial": "1", "resolution": "1 µin"} | fields)


def linked_budget(user, blocks, *rows, **fields):
    """The master's certificate and, unless other rows are given, 4 µin: u_c = 5 µin for U = 6 µin at k = 2."""
    document = budget(row("U"), *(rows or [row("4 µin")]), unit="µin", quantities={"L": "1 in", "U": ""}, **fields)
    link = {"record": "master", "id": blocks.pk}
    links = {"quantities": {"U": link | {"field": "uncertainty", "size": "L"}}, "contributors": {"a": link}}
    return create_budget(user, document, links)


def approve(author, approver, key, workflow=BUDGETS):
    item = workflow.submit(author, key)
    return workflow.approve(approver, key, PASSWORD, acknowledged=workflow.cautions(item))


def claim(user, *budgets, **definition):
    reasons = dict.fromkeys(REQUIRED_CATEGORIES, "Negligible.")
    return CLAIMS.create(
        user, {"definition": {"parameter": "Gages", "budgets": budgets, "reasons": reasons} | definition}
    )
