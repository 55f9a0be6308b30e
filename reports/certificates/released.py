"""What engine 1 froze, in today's shape. Its figures and its words stay as they were signed."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, cast

from ..models.certificate_content import Content
from .columns import Column

_MARKS = {
    "outside_scope": "* Outside the laboratory’s scope: this result is not accredited.",
    "raised_to_cmc": "† The evaluated uncertainty is smaller than the laboratory’s CMC, so the CMC is reported.",
    "nothing_can_pass": "‡ The guard bands meet, so no result could pass at this point.",
}


def is_single_table(frozen: Mapping[str, Any]) -> bool:
    return "tests" not in frozen


def implied_work(frozen: Mapping[str, Any]) -> dict[str, bool]:
    """Engine 1 took readings as left to mean an adjustment, and certified one. Today's work must state it."""
    return {"adjusted": frozen["printed"]["adjusted"]} if is_single_table(frozen) else {}


def opened(frozen: Mapping[str, Any]) -> Content:
    return cast(Content, _of_engine_1(frozen) if is_single_table(frozen) else dict(frozen))


def _of_engine_1(frozen: Mapping[str, Any]) -> dict[str, Any]:
    inputs = frozen["inputs"]
    return {
        **frozen,
        "tests": [{"name": "", "budget": frozen["budget"], "claim": frozen["claim"]}],
        "inputs": {
            "item": {"tolerance": inputs["tolerance"], "resolution": inputs["resolution"], "range": ""},
            "footings": [{"document": inputs["document"]}],
        },
        "points": [_point(point) for point in frozen["points"]],
        "printed": _printed(frozen),
    }


def _point(point: Mapping[str, Any]) -> dict[str, Any]:
    series = {
        name: own and own | {"combined": own["budget_expanded"] / own["k"]}
        for name in ("found", "left")
        for own in [point[name]]
    }
    return {"test": 0, "label": "", **point, **series}


def _printed(frozen: Mapping[str, Any]) -> dict[str, Any]:
    was, is_judged = frozen["printed"], frozen["rule"] != "none"
    meaning = "Error is the mean reading less the reference value."
    meaning += " TUR is the width of the tolerance divided by 2U." * is_judged
    adjusted = "The item was adjusted. Results are given before and after."
    return {
        "sections": [{"heading": "Results", "notes": [meaning], "has_chart": True}],
        "tables": [own | {"test": 0, "columns": _columns(own, is_judged)} for own in was["tables"]],
        "footnotes": [words for mark, words in _MARKS.items() if was[mark]],
        "accredited": was["accredited"],
        "statement": "{} Budget: {title}, revision {revision}.".format(was["statement"], **frozen["budget"]),
        "rules": [was["rule"]],
        "conformity": was["conformity"],
        "adjustment": adjusted if was["adjusted"] else "The item was not adjusted.",
    }


def _columns(table: Mapping[str, Any], is_judged: bool) -> list[dict[str, Any]]:
    unit, errors = table["unit"], table["error_unit"]
    verdict = [
        Column("tur", "TUR"),
        Column("conformance", "Conforms", "%", "limits", on_paper=False),
        Column("outcome", "Outcome", kind="outcome"),
    ]
    columns = [
        Column("number", "No."),
        Column("nominal", "Nominal", unit),
        Column("reference", "Reference", unit),
        Column("readings", "Readings", kind="words", on_paper=False),
        Column("mean", "Mean reading", unit),
        Column("error", "Error", errors),
        Column("tolerance", "Tolerance", errors, "limits"),
        Column("expanded", "U", table["uncertainty_unit"], "symbol"),
        *([Column("converted", "U", errors, "symbol")] if table["lines"][0]["converted"] else []),
        Column("k", "k", kind="symbol"),
        *(verdict if is_judged else []),
    ]
    return [asdict(column) for column in columns]
