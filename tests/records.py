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


def work(user, approver, *points, rows=None, cmc=None, **fields):
    """All that a calibration needs. Unless `rows` are given, the budget's U is 18 µin from 0 to 10 in."""
    document = budget(
        *(rows or [row("9 µin")]),
        unit="µin",
        quantities={"L": "1 in"},
        range={"quantity": "L", "from": "0 in", "to": "10 in"},
    )
    key = create_budget(user, document).pk
    approve(user, approver, key)
    if cmc:
        fields["claim"] = claim(user, key, ranges=[{"range": "(2 to 6) in", "cmc": cmc}]).series_id
        approve(user, approver, fields["claim"], CLAIMS)
    customer = registers.CUSTOMERS.save(user, None, {"name": 'Société Müller <b>&"', "address": "Łódź"})
    return {
        "instrument": instrument(
            user,
            owner=customer,
            tolerance="0.001 in",
            resolution="10 µin" if rows and rows[0].get("category") == "resolution" else "",
        ).pk,
        "budget": key,
        "masters": [master(user).pk],
        "environment": environment(user).pk,
        "condition": "Good",
        "method": "Comparison",
        "received_on": str(day(-3)),
        "calibrated_on": str(day(-2)),
        "temperature": "68 °F",
        "unit": "in",
        "points": list(points) or [{"nominal": "4", "found": ["4.0000"]}],
    } | fields
