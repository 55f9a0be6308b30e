"""A small lab whose certificates have U = 10 µin, and masters that it calibrates itself."""

import pytest

from budgets.models import Master, MasterCalibration
from budgets.services import registers
from budgets.services.budgets import create_budget
from reports.services.calibrations import CALIBRATIONS
from tests import records
from tests.support import budget, row

LENGTHS = {"quantity": "L", "from": "0 in", "to": "10 in"}


class Bench:
    def __init__(self, user, approver):
        self.user, self.approver = user, approver
        self.room = records.environment(user).pk
        self.plain = self.approved(budget(row("5 µin"), unit="µin", quantities={"L": "1 in"}, range=LENGTHS))
        self.item = records.instrument(user, resolution="").pk

    def approved(self, document, links=None):
        key = create_budget(self.user, document, links or {}).pk
        records.approve(self.user, self.approver, key)
        return key

    def master(self, code="GB", **calibration):
        return records.master(self.user, code=code, **calibration)

    def budget_on(self, master, **fields):
        """With the master's U of 6 µin at k = 2, and 4 µin."""
        rows = row("U", **fields), row("4 µin")
        link = {"record": "master", "id": master.pk}
        links = {"quantities": {"U": link | {"field": "uncertainty", "size": "L"}}, "contributors": {"a": link}}
        return self.approved(budget(*rows, unit="µin", quantities={"L": "1 in", "U": ""}, range=LENGTHS), links)

    def customer(self, name, **fields):
        return registers.CUSTOMERS.save(self.user, None, {"name": name} | fields).pk

    def issue(self, *masters, error=0, days_ago=20, customer=None, point=None, work=None, **test):
        """One point at 1 in, which reads `error` µin high and has limits of ±100 µin."""
        point = {"nominal": "1", "found": [f"{1 + error / 1e6:.6f}"]} | (point or {})
        test = {"reads": "item", "budget": self.plain, "unit": "in", "tolerance": "100 µin", "points": [point]} | test
        stated = {
            "instrument": self.item,
            "customer": customer,
            "masters": [own.pk for own in masters],
            "environment": self.room,
            "condition": "Good",
            "method": "Comparison",
            "received_on": str(records.day(-days_ago)),
            "calibrated_on": str(records.day(-days_ago)),
            "temperature": "20 °C",
            "tests": [test],
        }
        return self.sign(CALIBRATIONS.create(self.user, stated | (work or {})))

    def sign(self, draft):
        return records.approve(self.user, self.approver, draft.pk, CALIBRATIONS).certificate

    def in_house(self, master, certificate, **fields):
        """Records that certificate as a calibration of the master, which is made if only its code is given."""
        if not isinstance(master, Master):
            master = registers.MASTERS.save(self.user, None, {"code": master, "name": "Working blocks"})
        days_ago = (records.day() - certificate.calibration.calibrated_on).days
        named = {"certificate_number": certificate.number, "calibrated_by": "Test Lab"}
        made = records.calibrate(self.user, master, "10 µin", days_ago, **named, **fields)
        MasterCalibration.objects.filter(pk=made.pk).update(issued_as=certificate.pk)
        return master

    def amend(self, certificate):
        draft = CALIBRATIONS.amend(self.user, certificate.calibration_id, "A slip.")
        work = draft.work | {"remarks": f"Correction {draft.pk}."}
        return self.sign(CALIBRATIONS.edit(self.user, draft.pk, {"work": work}))

    def withdraw(self, certificate):
        CALIBRATIONS.withdraw(self.approver, certificate.calibration_id, "Wrong item.")

    def fail(self, master, days_ago=5, **fields):
        return records.calibrate(self.user, master, "6 µin", days_ago, found_out_of_tolerance=True, **fields)

    def fail_a_check(self, master, days_ago=5):
        registers.MASTERS.save(self.user, master.pk, {"out_of_tolerance_on": records.day(-days_ago)})


@pytest.fixture
def bench(metrologist, quality):
    return Bench(metrologist, quality)
