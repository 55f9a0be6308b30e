"""The example lab's records and budgets."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from labapp.models import Lab, Role, User
from labapp.services.workflow import Workflow

from .examples import load_examples
from .links.starters import STARTERS
from .models import Master, Material
from .services import registers
from .services.budgets import BUDGETS, create_budget

Users = Mapping[Role, User]

_GRADE_0 = "1 in: 3 µin\n4 in: 8 µin\n6 in: 16 µin\n10 in: 24 µin"


def approve(users: Users, workflow: Workflow[Any], key: int) -> None:
    item = workflow.submit(users[Role.METROLOGIST], key)
    workflow.sign(users[Role.QUALITY], key, None, workflow.cautions(item))


def load(users: Users) -> None:
    user, examples = users[Role.METROLOGIST], load_examples()
    steel = registers.MATERIALS.save(
        user, None, {"name": "Steel, tool", "cte": "6.5 ppm/°F", "cte_doubt": "0.9 ppm/°F"}
    )
    hardened = registers.MATERIALS.save(
        user, None, {"name": "Steel, hardened", "cte": "6 ppm/°F", "cte_doubt": "0.9 ppm/°F"}
    )
    blocks = _master(
        user,
        "GB-01",
        "Gage block set",
        steel,
        days_ago=120,
        grade="0",
        tolerance=_GRADE_0,
        drift="1 µin + 0.2 ppm * L",
        uncertainty="0.5 in: 5 µin\n10 in: 10 µin",
        deviation="0.5 in: 1 µin\n1 in: -2 µin\n2 in: 3 µin\n4 in: 2 µin\n6 in: -5 µin\n10 in: 8 µin",
    )
    _master(user, "TW-10", "Thread wires, 10 TPI", steel, days_ago=345, uncertainty="20 µin", value="0.057735 in")
    registers.CUSTOMERS.save(user, None, {"name": "Example Machining", "address": "2 Example Road\nExample Town"})
    built = {
        "ring-gage-half-inch": (
            "plain-ring",
            {
                "instrument": _instrument(user, "Comparator", "C-1001", "12 in", "1 µin"),
                "environment": _room(user, "Gage room", limit=2, thermometer=0.2, gradient=0.2),
            },
        ),
        "micrometer-1-inch-repeatability": (
            "micrometer",
            {
                "instrument": _instrument(user, "Micrometer", "M-2001", "1 in", "50 µin"),
                "environment": _room(user, "Hand tool bench", limit=1, thermometer=0.5, gradient=0.1),
                "material": hardened.pk,
            },
        ),
    }
    for name, example in reversed(examples.items()):
        if name not in built:
            create_budget(user, example.document)
    for name, (starter_name, chosen) in reversed(built.items()):
        starter, published = STARTERS[starter_name], examples[name].document
        assembly = starter.build(
            {"master": blocks.pk, **chosen}, {key: asked.suggested for key, asked in starter.questions().items()}
        )
        settings = {field: published[field] for field in ("title", "rounding", "coverage") if field in published}
        approve(users, BUDGETS, create_budget(user, assembly.document | settings, assembly.links).pk)


def _master(user: User, code: str, name: str, material: Material, days_ago: int, **figures: str) -> Master:
    master = registers.MASTERS.save(user, None, {"code": code, "name": name, "material": material})
    day = Lab.current().today() - timedelta(days=days_ago)
    certificate = {"certificate_number": f"REF-{code}-1", "calibrated_by": "Example Reference Lab"}
    dates = {"calibrated_on": day, "due_on": day + timedelta(days=365)}
    registers.MASTER_CALIBRATIONS.save(user, None, {"master": master, **certificate, **dates, **figures})
    return master


def _instrument(user: User, kind: str, serial: str, largest: str, resolution: str) -> int:
    values = {"kind": kind, "serial": serial, "range_from": "0 in", "range_to": largest, "resolution": resolution}
    return registers.INSTRUMENTS.save(user, None, values).pk


def _room(user: User, name: str, **limits: float) -> int:
    values = {"name": name, "scale": "°F", "nominal": 68, "humidity_low": 20, "humidity_high": 55, **limits}
    return registers.ENVIRONMENTS.save(user, None, values).pk
