"""The materials that a new lab starts with."""

from labapp.models import User

from .registers import MATERIALS

_TYPICAL = [
    ("Steel, gage", 11.5, 1.1),  # two of them give no less than the 1.5 of A2LA G103
    ("Steel, stainless (austenitic)", 16.5, 1.5),
    ("Cast iron", 10.5, 1.5),
    ("Tungsten carbide", 4.5, 1.0),
    ("Chromium carbide", 8.4, 1.0),
    ("Zirconia ceramic", 9.5, 1.0),
    ("Aluminium alloy", 23.0, 1.5),
    ("Brass", 19.0, 1.5),
    ("Granite", 6.5, 2.0),
]


def supply(user: User) -> None:
    for name, cte, doubt in _TYPICAL:
        figures = {"cte": f"{cte} ppm/°C", "cte_doubt": f"{doubt} ppm/°C"}
        MATERIALS.save(
            user, None, {"name": name, **figures, "notes": "Typical. Use the maker's figure if you have it."}
        )
