"""Calibrations whose right answers come from closed forms, made into records."""

import copy
import json
from pathlib import Path

from budgets.services.budgets import create_budget
from tests import records

CASES = json.loads((Path(__file__).parent / "cases.json").read_text(encoding="utf-8"))


class Case:
    def __init__(self, user, approver, words, master=None, instrument=None, edit=None):
        """`master` and `instrument` add to the case's own. `edit` may change each budget before it is stored."""
        (case,) = copy.deepcopy([own for own in CASES if words in own["name"]])
        figures = case["master"] | (master or {})
        self.master = records.master(user, **figures)
        self.instrument = records.instrument(user, **({"resolution": ""} | case["instrument"] | (instrument or {})))
        keys = {}
        for name, budget in case["budgets"].items():
            links = {key: link | {"id": getattr(self, link["record"]).pk} for key, link in budget["links"].items()}
            if edit:
                edit(budget["document"], links)
            keys[name] = create_budget(user, budget["document"], {"quantities": links}).pk
            records.approve(user, approver, keys[name])
        self.tests = [test | {"budget": keys.get(test.get("budget"))} for test in case["tests"]]
        self.work = {
            "instrument": self.instrument.pk,
            "masters": [self.master.pk],
            "environment": records.environment(user).pk,
            "condition": "Good",
            "method": "Comparison",
            "received_on": str(records.day(-3)),
            "calibrated_on": str(records.day(-2)),
            "temperature": "20 °C",
            "tests": self.tests,
        } | case.get("work", {})

    def with_test(self, *points, **fields):
        """The work with only its first test, changed."""
        return self.work | {"tests": [self.tests[0] | fields | ({"points": list(points)} if points else {})]}

    def as_single_table(self, *points):
        test = self.tests[0]
        table = {"budget": test["budget"], "unit": test["unit"], "points": list(points) or test["points"]}
        return self.work | table | {"tests": [], "rule": test.get("rule", "simple")}
