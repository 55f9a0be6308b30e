"""What an amendment changes, in the certificate's own terms."""

from collections.abc import Mapping
from typing import Any

from labapp.services.audit import Change, differences

_DETAILS = {
    "condition": "condition", "method": "method", "place": "place", "received_on": "date of receipt",
    "calibrated_on": "date of calibration", "next_due": "next due", "temperature": "temperature",
    "humidity": "humidity", "remarks": "remarks",
}  # fmt: skip
_COLUMNS = {
    "reference": "reference", "mean": "mean", "size": "size", "error": "error", "worst": "worst error",
    "hysteresis": "hysteresis", "range": "range", "tolerance": "tolerance", "expanded": "U", "k": "k",
    "outcome": "outcome",
}  # fmt: skip


def _said(content: Mapping[str, Any]) -> dict[str, str]:
    said = {label: content[name] for name, label in _DETAILS.items()}
    said |= {f"customer's {name}": text for name, text in content["customer"].items()}
    said |= {f"item's {name.replace('_', ' ')}": text for name, text in content["instrument"].items()}
    said |= {
        f"laboratory's {name.replace('_', ' ')}": content["lab"][name]
        for name in ("name", "address", "accreditation_number")
    }
    for name in ("budget", "claim"):
        cited = ("{title}, revision {revision}".format(**test[name]) for test in content["tests"] if test[name])
        said[name] = "; ".join(dict.fromkeys(cited))
    said["departures"] = " ".join([*content["departures"], *content["accepted_departures"]])
    said["standards used"] = "; ".join(
        f"{own['name']} ({own['calibration']['certificate_number']})"
        for own in content["masters"]
        if own["calibration"]
    )
    printed = content["printed"]
    said["decision rule"] = " ".join(printed["rules"])
    said["tests"] = "; ".join(section["heading"] for section in printed["sections"])
    said["units of error"] = ", ".join(
        dict.fromkeys(filter(None, (table["error_unit"] for table in printed["tables"])))
    )
    said["adjustment"] = printed["adjustment"]
    return said


def _lines(content: Mapping[str, Any], by_test: bool) -> dict[str, dict[str, str]]:
    """By nominal, so that taking one point out does not make all the later ones seem changed."""
    lines: dict[str, dict[str, str]] = {}
    for table in content["printed"]["tables"]:
        shown = {column["key"] for column in table["columns"]}
        test = f"in {content['printed']['sections'][table['test']]['heading']}" * by_test
        for index, line in enumerate(table["lines"]):
            at = f"at {table['marks'][index]['nominal']:.12g} {table['unit']}" if table["marks"] else ""
            label = f"“{line['label']}”" if line.get("label") else ""
            place = " ".join(filter(None, [test, label, at, f"as {table['series']}"]))
            while place in lines:
                place += " again"
            lines[place] = {label: line[name] for name, label in _COLUMNS.items() if name in shown}
    return lines


def _notes(content: Mapping[str, Any]) -> dict[str, str]:
    sections = content["printed"]["sections"]
    return {f"notes on {section['heading']}": " ".join(section["notes"]) for section in sections}


def changes(original: Mapping[str, Any], amended: Mapping[str, Any]) -> list[Change]:
    by_test = max(len(own["tests"]) for own in (original, amended)) > 1
    found = differences(_said(original), _said(amended))
    before, after = _lines(original, by_test), _lines(amended, by_test)
    for place in {**before, **after}:
        if place in before and place in after:
            found += differences(before[place], after[place], f"{place}, ")
        else:
            found.append(Change(f"Point {place}", *(("", "added") if place in after else ("given", "removed"))))
    # These follow from the figures and the budget, so they are listed only where they are the whole correction.
    return found or differences(_notes(original), _notes(amended))
